//! Claims in a certificate. The types here are the format.

use lmno_budget::Budget;
use rustc_hash::FxHashSet;
use serde::Deserialize;
use serde_json::value::RawValue;

use super::claim::{Judgement, Proof};
use super::conditions::Process;
use super::derivation::{Alias, Axiom, Inference, RENAME, Step};
use super::print::is_link_name;
use super::term::{Kind, Name, Rule, Term};
use crate::error::{Checked, wrong};
use crate::json::{Table, integer, parse};
use crate::name::{Link, Symbol};

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Stored<'a> {
    #[serde(rename = "calculus")]
    _calculus: String,
    #[serde(borrow)]
    terms: Vec<&'a RawValue>,
    statements: Vec<Statement>,
}

#[derive(Deserialize)]
#[serde(rename_all = "lowercase")]
enum Entry {
    Null,
    Atom(Link, AtomName, Vec<Link>),
    Indirection(Link, Link),
    Molecule(usize, usize),
    Creation(Link, usize),
    Rule(Option<Symbol>, usize, usize),
}

#[derive(Deserialize)]
#[serde(untagged, deny_unknown_fields)]
enum AtomName {
    Symbol(Symbol),
    Int { int: String },
    String { string: Symbol },
}

#[derive(Deserialize)]
#[serde(rename_all = "lowercase", deny_unknown_fields)]
enum Statement {
    Congruent {
        left: usize,
        right: usize,
        steps: Vec<StoredStep>,
    },
    Reduces {
        left: usize,
        right: usize,
        derivation: Vec<StoredInference>,
    },
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct StoredStep {
    rule: Symbol,
    depth: u32,
    #[serde(default)]
    backward: bool,
    /// `X`, and `Y` if the rule has one.
    #[serde(default)]
    links: Vec<Link>,
    #[serde(default)]
    tails: Vec<u32>,
    /// The two rules of (lmno-Rename).
    #[serde(default)]
    terms: Vec<usize>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct StoredInference {
    rule: Symbol,
    #[serde(default)]
    before: Vec<StoredStep>,
    #[serde(default)]
    after: Vec<StoredStep>,
}

/// The judgements that `json` holds, once the checker has accepted them.
pub fn replay(json: &RawValue, budget: &Budget) -> Checked<Vec<Judgement>> {
    let stored: Stored = parse(json)?;
    // Only rules are written once for many places, so a term is at most quadratic in its table.
    let most = stored.terms.len().saturating_mul(json.get().len());
    let terms = Table::read(&stored.terms, most.min(100_000_000), budget, entry)?;
    let process = |index: usize| {
        let process = Process::new(terms.get(index)?);
        process.or_else(|broken| wrong(format_args!("in term {index}, {}", broken[0])))
    };
    let mut reached = FxHashSet::default();
    let mut judgement = |statement: &Statement| {
        budget.check()?;
        let (&left, proof, &right) = match statement {
            Statement::Congruent { left, right, steps } => {
                (left, Proof::Congruence(read_steps(steps, &terms)?), right)
            }
            Statement::Reduces {
                left,
                right,
                derivation,
            } => {
                let derivation = derivation.iter().map(|stored| inference(stored, &terms));
                (
                    left,
                    Proof::Reduction(derivation.collect::<Checked<_>>()?),
                    right,
                )
            }
        };
        if !reached.is_empty() && !reached.contains(&left) {
            return wrong("it starts at a term that no earlier one has reached");
        }
        reached.extend([left, right]);
        Judgement::check(process(left)?, proof, process(right)?, budget)
    };
    let numbered = (1..).zip(&stored.statements);
    (numbered.map(|(n, s)| judgement(s).map_err(|e| e.within(format_args!("statement {n}")))))
        .collect()
}

fn spelled(mut links: impl Iterator<Item = Link>) -> Checked<()> {
    let stray = links.find(|link| !is_link_name(&link.stem()));
    stray.map_or(Ok(()), |x| {
        wrong(format_args!(
            "{:?} is not the name of a link",
            x.to_string()
        ))
    })
}

fn entry(stored: Entry, terms: &Table<Term>) -> Checked<Term> {
    let term = match stored {
        Entry::Null => Term::null(),
        Entry::Atom(x, AtomName::Symbol(p), outgoing) => Term::atom(x, Name::Symbol(p), outgoing),
        Entry::Atom(.., outgoing) if !outgoing.is_empty() => {
            return wrong("a number or a string has no arguments");
        }
        Entry::Atom(x, AtomName::Int { int }, none) => {
            Term::atom(x, Name::Int(integer(&int)?), none)
        }
        Entry::Atom(x, AtomName::String { string }, none) => {
            Term::atom(x, Name::String(string), none)
        }
        Entry::Indirection(x, y) => Term::indirection(x, y),
        Entry::Molecule(p, q) => Term::molecule(terms.part(p)?, terms.part(q)?),
        Entry::Creation(x, p) => Term::creation(x, terms.part(p)?),
        Entry::Rule(name, left, right) => {
            let (left, right) = (terms.part(left)?, terms.part(right)?);
            Kind::Rule(Rule { name, left, right }).into()
        }
    };
    spelled(term.own_links())?;
    Ok(term)
}

fn inference(stored: &StoredInference, terms: &Table<Term>) -> Checked<Inference> {
    Ok(
        match (stored.rule.as_str(), &stored.before[..], &stored.after[..]) {
            ("R1", [], []) => Inference::R1,
            ("R2", [], []) => Inference::R2,
            ("R3", before, after) => {
                Inference::R3(read_steps(before, terms)?, read_steps(after, terms)?)
            }
            ("R4", [], []) => Inference::R4,
            (other, ..) => {
                return wrong(format_args!(
                    "no reduction rule {other:?} has such premises"
                ));
            }
        },
    )
}

fn read_steps(stored: &[StoredStep], terms: &Table<Term>) -> Checked<Vec<Step>> {
    let rule = |index: usize| match terms.get(index)?.kind() {
        Kind::Rule(rule) => Ok(rule.clone()),
        _ => wrong(format_args!("term {index} is not a rule")),
    };
    let step = |step: &StoredStep| {
        spelled(step.links.iter().copied())?;
        let axiom = match (
            step.rule.as_str(),
            &step.links[..],
            &step.tails[..],
            &step.terms[..],
        ) {
            ("E1", [], [], []) => Axiom::E1,
            ("E2", [], [], []) => Axiom::E2,
            ("E3", [], [], []) => Axiom::E3,
            ("E5", &[x, y], [], []) => Axiom::E5 { x, y },
            ("E6", &[x, y], tails, []) => Axiom::E6(Box::new(Alias {
                x,
                y,
                tails: tails.into(),
            })),
            ("E7", &[x], [], []) => Axiom::E7 { x },
            ("E8", [], [], []) => Axiom::E8,
            ("E9", [], [], []) => Axiom::E9,
            (RENAME, [], [], &[from, to]) => Axiom::Rename(Box::new([rule(from)?, rule(to)?])),
            (other, ..) => {
                return wrong(format_args!(
                    "no congruence rule {other:?} has such parameters"
                ));
            }
        };
        let (backward, depth) = (step.backward, step.depth);
        Ok(Step {
            axiom,
            backward,
            depth,
        })
    };
    stored.iter().map(step).collect()
}
