//! What the checker has accepted.

use std::fmt;

use lmno_figures::document::Block;
use lmno_figures::tree::Detail;
use lmno_space::calculi::rulebook;
use lmno_space::interface::claim::Claim;
use lmno_space::{Error, Options};

use crate::derivation::Derivation;
use crate::render::{Render, Style};

/// Derivations that the checker has accepted. There is no other way to get one.
///
/// ```
/// use lmno::{Certificate, Options, Program};
///
/// let options = Options::default();
/// let json = Program::parse("a. a :- b.", &options)?.step()?.certificate().to_json();
/// assert_eq!(Certificate::verify(&json, &options)?.statements().len(), 1);
/// assert!(Certificate::verify(&json.replace("R6", "R4"), &options).is_err());
/// # Ok::<(), lmno::Error>(())
/// ```
pub struct Certificate(pub(crate) lmno_space::Certificate);

impl Certificate {
    /// Replays a stored certificate with the checker alone. Of the options, only the limits on time and memory apply.
    ///
    /// [`Error::Invalid`] means that it does not prove what it states, and [`Error::Input`] that it is no certificate at all.
    pub fn verify(json: &str, options: &Options) -> Result<Certificate, Error> {
        lmno_space::Certificate::verify(json, options).map(Certificate)
    }

    /// What it proves, one line for each judgement.
    pub fn statements(&self) -> Vec<String> {
        self.0.statements()
    }

    /// Its trees, each built when it is asked for.
    pub fn derivations(&self) -> impl Iterator<Item = Derivation> {
        let claims = self.claims().iter();
        claims
            .flat_map(|claim| claim.sections(Detail::Full))
            .map(Derivation)
    }

    /// The JSON that [`verify`](Certificate::verify) reads.
    pub fn to_json(&self) -> String {
        self.0.to_json()
    }

    /// The derivation trees, for a terminal of 100 columns.
    pub fn to_text(&self) -> String {
        Style::default().show("", || self.blocks(Detail::Folded), String::new)
    }

    pub(crate) fn new(claims: Vec<Box<dyn Claim>>) -> Certificate {
        Certificate(lmno_space::Certificate::new(claims, None))
    }

    pub(crate) fn claims(&self) -> &[Box<dyn Claim>] {
        &self.0.claims
    }

    /// Every derivation.
    pub(crate) fn blocks(&self, detail: Detail) -> Vec<Block> {
        let sections = self
            .claims()
            .iter()
            .flat_map(|claim| claim.sections(detail));
        sections.map(Block::Derivation).collect()
    }

    /// The same, with the calculus named wherever it changes.
    pub(crate) fn headed(&self, detail: Detail) -> Vec<Block> {
        let mut blocks = Vec::new();
        for claims in self.claims().chunk_by(|a, b| a.calculus() == b.calculus()) {
            blocks.push(Block::Calculus(rulebook(claims[0].calculus())));
            let sections = claims.iter().flat_map(|claim| claim.sections(detail));
            blocks.extend(sections.map(Block::Derivation));
        }
        blocks
    }
}

impl Render for Certificate {
    fn render(&self, style: impl Into<Style>) -> Result<String, Error> {
        let style = style.into();
        Ok(style.show(
            "Certificate",
            || self.headed(style.detail()),
            || self.to_json(),
        ))
    }
}

impl fmt::Debug for Certificate {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Certificate")
            .field("statements", &self.statements())
            .finish_non_exhaustive()
    }
}
