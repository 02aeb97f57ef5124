//! `why-not`: the premise that stops each rule.

use lmno_budget::Limit;
use lmno_figures::document::Block;
use lmno_space::Error;
use lmno_space::certificate::with_evidence;
use serde_json::{Value, json};

use super::{captioned, named_terms};
use crate::certificate::Certificate;
use crate::program::{Heading, Program};
use crate::render::{Render, Style};
use crate::terms::Term;

/// The answer of [`Program::why_not`].
#[derive(Debug)]
pub struct WhyNot {
    heading: Heading,
    /// A finding for each rule.
    pub rules: Vec<Finding>,
}

/// Whether one rule fires, and if not, why.
#[derive(Debug)]
#[non_exhaustive]
pub struct Finding {
    /// The rule.
    pub rule: Term,
    /// The membrane that holds it, unless it is at the top.
    pub place: Option<Term>,
    /// Whether it fires, unless a limit was reached first.
    pub fires: Result<bool, Limit>,
    /// What stops it, in a sentence.
    pub reason: Option<String>,
    /// Terms that go with the reason, each under a name such as `nearest match` or `witness`.
    pub terms: Vec<(String, Term)>,
    /// The refutation of a whole match, if the head has one.
    pub certificate: Option<Certificate>,
}

impl Program {
    /// For each rule, whether it fires in the initial state, and if not, the premise that stops it.
    pub fn why_not(&self) -> Result<WhyNot, Error> {
        let found = self.0.workbench().why_not(&self.0.options().budget())?;
        let rules = found.into_iter().map(|found| Finding {
            rule: Term(found.rule),
            place: found.place.map(Term),
            fires: found.fires,
            reason: Some(found.reason).filter(|reason| !reason.is_empty()),
            terms: named_terms(found.exhibits),
            certificate: (!found.claims.is_empty()).then(|| Certificate::new(found.claims)),
        });
        Ok(WhyNot {
            heading: self.heading(),
            rules: rules.collect(),
        })
    }
}

impl Finding {
    pub(crate) fn blocks(&self, number: usize, style: &Style) -> Vec<Block> {
        let verdict = match self.fires {
            Ok(true) => "fires".into(),
            Ok(false) => "does not fire".into(),
            Err(limit) => format!("is undecided: {limit}"),
        };
        let mut blocks = vec![
            Block::Heading(format!("Rule {number} {verdict}")),
            captioned("rule", [&self.rule]),
        ];
        blocks.extend(self.place.iter().map(|place| captioned("in", [place])));
        blocks.extend(
            self.reason
                .iter()
                .map(|why| Block::Line(format!("why: {why}"))),
        );
        blocks.extend(
            self.terms
                .iter()
                .map(|(name, term)| captioned(name, [term])),
        );
        blocks.extend(
            self.certificate
                .iter()
                .flat_map(|proof| style.derivations(proof.claims())),
        );
        blocks
    }

    fn json(&self) -> Value {
        let terms = self
            .terms
            .iter()
            .map(|(name, term)| (name.clone(), term.to_string()));
        json!({
            "rule": self.rule.to_string(),
            "in": self.place.as_ref().map(ToString::to_string),
            "fires": self.fires.ok(),
            "reason": self.reason,
            "terms": terms.collect::<Value>(),
        })
    }
}

impl WhyNot {
    /// The limit that left some rule undecided, if one did.
    pub fn limit(&self) -> Option<Limit> {
        self.rules.iter().find_map(|finding| finding.fires.err())
    }
}

impl Render for WhyNot {
    fn render(&self, style: impl Into<Style>) -> Result<String, Error> {
        let style = style.into();
        let blocks = || match &self.rules[..] {
            [] => Block::lines("the program has no rule"),
            rules => (1..)
                .zip(rules)
                .flat_map(|(number, rule)| rule.blocks(number, &style))
                .collect(),
        };
        let json = || {
            let rules: Value = self.rules.iter().map(Finding::json).collect();
            let proofs = self.rules.iter().flat_map(|rule| &rule.certificate);
            let claims: Vec<_> = proofs
                .flat_map(Certificate::claims)
                .map(|claim| &**claim)
                .collect();
            let (calculus, complete) = (self.heading.calculus, self.limit().is_none());
            with_evidence(Some(calculus), complete, &json!({"rules": rules}), &claims)
        };
        Ok(self.heading.show(&style, blocks, json))
    }
}
