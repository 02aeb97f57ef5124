//! Never claims, as ltl2ba and SPIN write them and SLIM reads them.

use lmno_syntax::source::{Diagnostic, Span};
use rustc_hash::FxHashMap;

use super::formula::{Id, Reader, is_letter};

/// A state of a claim.
pub(super) struct Location {
    pub accepts: bool,
    /// Each condition, and where it leads. To lead nowhere is to end the claim, which makes the run bad at once.
    pub branches: Vec<(Id, Option<usize>)>,
}

/// A condition, and the label after its `goto`.
type Branch<'a> = (Id, Option<(&'a str, Span)>);

/// The states of the claim, the initial one first.
pub(super) fn read(reader: &mut Reader) -> Result<Vec<Location>, Diagnostic> {
    reader.expect("never")?;
    reader.expect("{")?;
    let (mut numbers, mut bodies) = (FxHashMap::default(), Vec::new());
    while bodies.is_empty() || !reader.eat("}") {
        let mut accepts = false;
        loop {
            let (label, span) = name(reader)?;
            reader.expect(":")?;
            accepts |= label.contains("accept");
            if numbers.insert(label, bodies.len()).is_some() {
                let twice = format!("the claim has two states called `{label}`");
                return Err(Diagnostic::error(twice).label(span, "the second"));
            }
            if ["if", "do", "skip", "false"].contains(&reader.peek().0) {
                break;
            }
        }
        bodies.push((accepts, body(reader)?));
        reader.eat(";");
    }
    if !reader.peek().0.is_empty() {
        return Err(reader.unexpected("the end"));
    }
    let target = |(label, span): &(&str, Span)| match numbers.get(label) {
        Some(&number) => Ok(bodies[number].1.is_some().then_some(number)),
        None => Err(
            Diagnostic::error(format!("the claim has no state called `{label}`"))
                .label(span.clone(), ""),
        ),
    };
    let ends = [(reader.formulas.truth().yes, None)];
    let location = |(accepts, branches): &(bool, Option<Vec<Branch>>)| {
        let branches = branches.as_deref().unwrap_or(&ends).iter();
        let branches = branches
            .map(|(condition, label)| Ok((*condition, label.as_ref().map_or(Ok(None), target)?)));
        Ok(Location {
            accepts: *accepts,
            branches: branches.collect::<Result<_, Diagnostic>>()?,
        })
    };
    bodies.iter().map(location).collect()
}

fn name<'a>(reader: &mut Reader<'a>) -> Result<(&'a str, Span), Diagnostic> {
    match reader.peek().0.starts_with(is_letter) {
        true => Ok(reader.advance()),
        false => Err(reader.unexpected("the name of a state")),
    }
}

/// The branches of a state; `None` for `skip`.
fn body<'a>(reader: &mut Reader<'a>) -> Result<Option<Vec<Branch<'a>>>, Diagnostic> {
    let end = match reader.advance().0 {
        "skip" => return Ok(None),
        "false" => return Ok(Some(Vec::new())),
        "if" => "fi",
        _ => "od",
    };
    let mut branches = Vec::new();
    while reader.eat("::") {
        // SPIN ends a claim with `atomic { (c) -> assert(!(c)) }`.
        let asserts = reader.eat("atomic") && reader.eat("{");
        let condition = reader.formula()?;
        reader.expect("->")?;
        if asserts {
            reader.expect("assert")?;
            let span = reader.peek().1;
            if reader.formula()?.yes != condition.no {
                let other = "an assertion must deny the condition before it";
                return Err(Diagnostic::error(other).label(span, ""));
            }
            reader.expect("}")?;
            branches.push((condition.yes, None));
        } else {
            reader.expect("goto")?;
            branches.push((condition.yes, Some(name(reader)?)));
        }
        reader.eat(";");
    }
    reader.expect(end).map(|()| Some(branches))
}
