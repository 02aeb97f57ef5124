//! The papers' examples, derived from their files.
//!
//! A file starts with a comment that gives its title, and further comments that describe it.
//! Comments that start with `%!` say what to derive, in order:
//!
//! | Directive | Derives |
//! |---|---|
//! | `step` | every successor |
//! | `run` | a path to a final state |
//! | `reject N…` | the refutation of the first rule with its quantifiers unrolled `N…` times |
//! | `congruent TEXT` | that the file's text is congruent to `TEXT` |
//!
//! `%! anchor-membranes` switches that option on for the directives after it.

use lmno_budget::Limit;
use lmno_figures::document::Block;
use lmno_figures::tree::Detail;
use lmno_paper_examples::EXAMPLES;
use lmno_space::calculi::rulebook;
use lmno_space::lmntal::Lmntal;
use lmno_space::{Error, Options};

use super::congruence::{Equivalence, Method};
use super::steps::Steps;
use crate::certificate::Certificate;
use crate::program::Program;
use crate::source::Source;

/// One of the papers' examples.
///
/// ```
/// let example = lmno::Example::all().find(|example| example.name() == "program-5").unwrap();
/// assert!(example.derive()?.statements()[0].contains("(NegCond) for M<^> fails"));
/// # Ok::<(), lmno::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Example {
    file: &'static str,
    text: &'static str,
}

/// An example's derivations.
pub(crate) struct Shown {
    pub certificate: Certificate,
    /// Its text and its derivations.
    pub blocks: Vec<Block>,
    /// What it comes to, each after its sign.
    pub results: Vec<String>,
}

impl Example {
    /// Every example, in the order of the papers.
    pub fn all() -> impl Iterator<Item = Example> {
        EXAMPLES.iter().map(|(file, text)| Example { file, text })
    }

    /// The name by which `lmno paper` knows it.
    pub fn name(&self) -> &'static str {
        self.file
            .rsplit_once('.')
            .map_or(self.file, |(name, _)| name)
    }

    /// Where it comes from, and what it shows.
    pub fn title(&self) -> &'static str {
        self.comments("% ").next().unwrap_or_default()
    }

    /// Its source text.
    pub fn text(&self) -> &'static str {
        self.text
    }

    /// Its derivations, and the refutations of the cases that the paper rejects.
    pub fn derive(&self) -> Result<Certificate, Error> {
        Ok(self.show(&Options::default(), Detail::Folded)?.certificate)
    }

    fn comments(&self, marker: &'static str) -> impl Iterator<Item = &'static str> + use<> {
        self.text
            .lines()
            .filter_map(move |line| line.strip_prefix(marker))
    }

    /// `limits` gives only time and memory.
    pub(crate) fn show(&self, limits: &Options, detail: Detail) -> Result<Shown, Error> {
        let source = Source::new(self.file, self.text);
        let mut options = Options::default().with(|options| {
            options.timeout = limits.timeout;
            options.max_memory = limits.max_memory;
        });
        let mut blocks = vec![Block::Heading(format!("{}: {}", self.name(), self.title()))];
        blocks.push(Block::Paragraph(
            self.comments("% ").skip(1).collect::<Vec<&str>>().join(" "),
        ));
        blocks.push(Block::Listing(
            self.text
                .lines()
                .filter(|line| !line.starts_with('%'))
                .collect::<Vec<&str>>()
                .join("\n")
                .trim()
                .into(),
        ));
        let (mut claims, mut results) = (Vec::new(), Vec::new());
        for directive in self.comments("%! ") {
            let wrong = || {
                Error::Internal(format!(
                    "the example {} does not bear out `{directive}`",
                    self.file
                ))
            };
            let (verb, operand) = directive.split_once(' ').unwrap_or((directive, ""));
            let program = Program::load(source.clone(), &options)?;
            let (closing, certificate) = match (verb, program.0.workbench().downcast::<Lmntal>()) {
                ("anchor-membranes", _) => {
                    options.anchor_membranes = true;
                    blocks.push(Block::Line("With --anchor-membranes:".into()));
                    continue;
                }
                ("step", _) => {
                    let steps = complete(program.step()?)?;
                    results.extend(steps.results().map(|state| format!("→ {state}")));
                    results.extend(steps.results().next().is_none().then(|| "no step".into()));
                    (steps.closing(true), steps.certificate)
                }
                ("run", _) => {
                    let steps = complete(program.run()?)?;
                    results.extend(
                        steps
                            .results()
                            .next_back()
                            .map(|state| format!("→* {state}")),
                    );
                    (steps.closing(true), steps.certificate)
                }
                ("congruent", _) => {
                    match Method::default().equiv(
                        source.clone(),
                        Source::new(self.file, operand),
                        &options,
                    )? {
                        Equivalence::Congruent(certificate) => {
                            results.push(format!("≡ {operand}"));
                            (Vec::new(), certificate)
                        }
                        Equivalence::Different(_) => return Err(wrong()),
                    }
                }
                ("reject", Some(system)) => {
                    let counts: Vec<usize> = operand
                        .split_whitespace()
                        .map(str::parse)
                        .collect::<Result<_, _>>()
                        .map_err(|_| wrong())?;
                    let claim = system.refute(&counts, &options.budget())?;
                    (Vec::new(), Certificate::new(vec![claim.ok_or_else(wrong)?]))
                }
                _ => return Err(wrong()),
            };
            if claims.is_empty() {
                blocks.extend(certificate.0.calculus().map(rulebook).map(Block::Calculus));
            }
            blocks.extend(certificate.blocks(detail).into_iter().chain(closing));
            claims.extend(certificate.0.claims);
        }
        Ok(Shown {
            certificate: Certificate::new(claims),
            blocks,
            results,
        })
    }
}

/// An example is shown whole or not at all.
fn complete(steps: Steps) -> Result<Steps, Limit> {
    steps.limit().map_or(Ok(steps), Err)
}
