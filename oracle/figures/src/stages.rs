//! A step as Appendix A.1 of the paper tells it: stage by stage, and up to ≡.

use crate::phrase::Phrase;

/// One stage, such as the match or (NegCond).
pub struct Stage {
    /// Words, or the name of a rule in brackets.
    pub name: String,
    pub rows: Vec<Row>,
}

/// One statement of a stage.
#[derive(Clone)]
pub struct Row {
    /// `≡` or `→` if it goes on from the term above, or else nothing.
    pub sign: &'static str,
    /// The words before the body.
    pub lead: String,
    pub body: Body,
    /// False for a premise that the checker refuted.
    pub holds: bool,
}

/// What a [`Row`] states after its words.
#[derive(Clone)]
pub enum Body {
    Nothing,
    Term(Phrase),
    /// A side condition, such as `-1 ≤ 0 ∧ ∞ ≥ 0`.
    Condition(String),
    /// The `cxt` term is not reducible by the `neg` term.
    Irreducible(Phrase, Phrase),
}

impl Stage {
    pub fn new(name: &str, rows: impl IntoIterator<Item = Row>) -> Stage {
        Stage {
            name: name.into(),
            rows: rows.into_iter().collect(),
        }
    }

    /// Its rows, of which only those that `fit` on a line have two terms.
    pub(crate) fn spread(&self, fit: impl Fn(&Row) -> bool) -> Vec<Row> {
        let (mut rows, mut known) = (Vec::new(), None);
        for row in &self.rows {
            let (Body::Irreducible(cxt, neg), false) = (&row.body, fit(row)) else {
                rows.push(row.clone());
                continue;
            };
            let is_new = known.replace(cxt.to_string()) != Some(cxt.to_string());
            let verb = if row.holds {
                "does not match"
            } else {
                "matches"
            };
            let object = if is_new { "cxt" } else { "the same cxt" };
            let words = format!("{} {}, as neg {verb} {object}", row.lead, row.verdict());
            rows.push(Row::new(words, Body::Nothing, row.holds));
            rows.extend(is_new.then(|| Row::note("cxt =", cxt.clone())));
            rows.push(Row::note("neg =", neg.clone()));
        }
        rows
    }
}

impl Row {
    pub fn new(lead: impl Into<String>, body: Body, holds: bool) -> Row {
        Row {
            sign: "",
            lead: lead.into(),
            body,
            holds,
        }
    }

    pub fn words(words: impl Into<String>) -> Row {
        Row::new(words, Body::Nothing, true)
    }

    /// A term after a sign, which may be empty.
    pub fn term(sign: &'static str, phrase: Phrase) -> Row {
        Row {
            sign,
            ..Row::note("", phrase)
        }
    }

    /// A term after some words.
    pub fn note(lead: impl Into<String>, phrase: Phrase) -> Row {
        Row::new(lead, Body::Term(phrase), true)
    }

    pub(crate) fn verdict(&self) -> &'static str {
        if self.holds { "holds" } else { "FAILS" }
    }
}
