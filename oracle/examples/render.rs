//! Writes answers in each format, as `--format` does.

use lmno::{Certificate, Error, Format, Options, Program, Render, Style};

fn main() -> Result<(), Error> {
    let options = Options::default();
    let program = Program::parse("a, a. a :- b.", &options)?;
    let steps = program.step()?;
    print!("{}", steps.render(Format::Text)?);
    print!("{}", program.state_space(false)?.render(Format::Dot)?);

    let mut for_a_paper = Style::from(Format::Latex);
    (for_a_paper.fragment, for_a_paper.width) = (true, Some(48));
    assert!(steps.render(for_a_paper)?.contains(r"\begin{prooftree}"));
    assert!(steps.render(Format::Html)?.starts_with("<!DOCTYPE html>"));
    // The JSON is a certificate.
    Certificate::verify(&steps.render(Format::Json)?, &options)?;
    Ok(())
}
