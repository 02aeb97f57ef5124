//! From the stored form to a claim, by way of the checker.

use lmno_semantics::budget::{Budget, Limit};
use lmno_semantics::check::CheckError;
use lmno_semantics::dhl::derivation::{Alias, Axiom, Inference, RENAME, Step};
use lmno_semantics::dhl::syntax::is_link_name;
use lmno_semantics::dhl::{Kind, Name, Process, Rule, Term};
use lmno_semantics::name::Link;
use lmno_semantics::syntax::MAX_DIGITS;
use rustc_hash::FxHashSet;
use serde_json::value::RawValue;

use super::{Stored, StoredInference, StoredName, StoredStatement, StoredStep, StoredTerm};
use crate::dhl::claim::{Proof, Proofs, Statement};
use crate::interface::claim::Claim;
use crate::{Calculus, Error};

/// The most constructors and characters of names that one term may have once its shared parts are written out.
const MAX_SIZE: usize = 100_000_000;

fn invalid(why: impl ToString) -> Error {
    Error::Invalid(why.to_string())
}

/// The claim that `json` holds, once the checker has accepted it.
pub(crate) fn read_claim(json: &RawValue, budget: &Budget) -> Result<Box<dyn Claim>, Error> {
    let stored: Stored = serde_json::from_str(json.get()).map_err(invalid)?;
    if stored.calculus != Calculus::Dhlmntal {
        return Err(invalid("this is no claim about DHLMNtal"));
    }
    // Only rules are written once for many places, so a term is at most quadratic in its table.
    let most = stored
        .terms
        .len()
        .saturating_mul(json.get().len())
        .min(MAX_SIZE);
    let mut reader = Reader { terms: Vec::new() };
    for term in stored.terms {
        let (term, size) = reader.read(term)?;
        if size > most {
            return Err(Limit::Size.into());
        }
        reader.terms.push((term, size));
    }
    let (mut statements, mut reached) = (Vec::new(), FxHashSet::default());
    for (number, statement) in (1..).zip(&stored.statements) {
        let (&left, proof, &right) = match statement {
            StoredStatement::Congruent { left, right, steps } => {
                (left, Proof::Congruence(reader.steps(steps)?), right)
            }
            StoredStatement::Reduces {
                left,
                right,
                derivation,
            } => {
                let derivation = derivation
                    .iter()
                    .map(|inference| reader.inference(inference));
                (
                    left,
                    Proof::Reduction(derivation.collect::<Result<_, _>>()?),
                    right,
                )
            }
        };
        if number > 1 && !reached.contains(&left) {
            return Err(invalid(format!(
                "statement {number} starts at a term that no earlier one has reached"
            )));
        }
        reached.extend([left, right]);
        budget.check()?;
        let checked =
            Statement::check(reader.process(left)?, proof, reader.process(right)?, budget);
        statements.push(checked.map_err(|error| match error {
            CheckError::Rejected(why) => invalid(format!("statement {number}: {why}")),
            CheckError::Undecided(limit) => limit.into(),
        })?);
    }
    Ok(Box::new(Proofs(statements)))
}

struct Reader {
    /// Each with its size.
    terms: Vec<(Term, usize)>,
}

fn link(name: &str) -> Result<Link, Error> {
    match is_link_name(name) {
        true => Ok(Link::new(name)),
        false => Err(invalid(format!("{name:?} is not the name of a link"))),
    }
}

impl Reader {
    fn term(&self, position: usize) -> Result<&(Term, usize), Error> {
        self.terms
            .get(position)
            .ok_or_else(|| invalid(format!("term {position} is used before it is defined")))
    }

    fn process(&self, position: usize) -> Result<Process, Error> {
        let process = Process::new(self.term(position)?.0.clone());
        process.map_err(|broken| invalid(format!("in term {position}, {}", broken[0])))
    }

    fn read(&self, stored: StoredTerm) -> Result<(Term, usize), Error> {
        let mut size = 1 + stored.characters();
        let mut part = |position| {
            self.term(position)
                .map(|(term, more)| (size += more, term.clone()).1)
        };
        let term = match stored {
            StoredTerm::Null => Term::null(),
            StoredTerm::Atom(x, name, outgoing) => {
                if !outgoing.is_empty() && !matches!(name, StoredName::Symbol(_)) {
                    return Err(invalid("a number or a string has no arguments"));
                }
                let name = match name {
                    StoredName::Symbol(name) => Name::Symbol(name.into()),
                    StoredName::String { string } => Name::String(string.into()),
                    StoredName::Int { int } if int.len() > 2 * MAX_DIGITS => {
                        return Err(Limit::Size.into());
                    }
                    StoredName::Int { int } => Name::Int(int.parse().map_err(invalid)?),
                };
                Term::atom(
                    link(&x)?,
                    name,
                    outgoing.iter().map(|y| link(y)).collect::<Result<_, _>>()?,
                )
            }
            StoredTerm::Indirection(x, y) => Term::indirection(link(&x)?, link(&y)?),
            StoredTerm::Molecule(p, q) => Term::molecule(part(p)?, part(q)?),
            StoredTerm::Creation(x, p) => Term::creation(link(&x)?, part(p)?),
            StoredTerm::Rule(name, left, right) => Kind::Rule(Rule {
                name: name.map(Into::into),
                left: part(left)?,
                right: part(right)?,
            })
            .into(),
        };
        Ok((term, size))
    }

    fn inference(&self, stored: &StoredInference) -> Result<Inference, Error> {
        let bare = stored.before.is_empty() && stored.after.is_empty();
        Ok(match &stored.rule[..] {
            "R1" if bare => Inference::R1,
            "R2" if bare => Inference::R2,
            "R3" => Inference::R3(self.steps(&stored.before)?, self.steps(&stored.after)?),
            "R4" if bare => Inference::R4,
            other => {
                return Err(invalid(format!(
                    "no reduction rule {other:?} has such premises"
                )));
            }
        })
    }

    fn steps(&self, stored: &[StoredStep]) -> Result<Vec<Step>, Error> {
        stored.iter().map(|step| self.step(step)).collect()
    }

    fn step(&self, stored: &StoredStep) -> Result<Step, Error> {
        let rule = |position| match self.term(position)?.0.kind() {
            Kind::Rule(rule) => Ok(rule.clone()),
            _ => Err(invalid(format!("term {position} is not a rule"))),
        };
        let axiom = match (
            &stored.rule[..],
            &stored.links[..],
            &stored.tails[..],
            &stored.terms[..],
        ) {
            ("E1", [], [], []) => Axiom::E1,
            ("E2", [], [], []) => Axiom::E2,
            ("E3", [], [], []) => Axiom::E3,
            ("E5", [x, y], [], []) => Axiom::E5 {
                x: link(x)?,
                y: link(y)?,
            },
            ("E6", [x, y], tails, []) => Axiom::E6(Box::new(Alias {
                x: link(x)?,
                y: link(y)?,
                tails: tails.into(),
            })),
            ("E7", [x], [], []) => Axiom::E7 { x: link(x)? },
            ("E8", [], [], []) => Axiom::E8,
            ("E9", [], [], []) => Axiom::E9,
            (RENAME, [], [], &[from, to]) => Axiom::Rename(Box::new([rule(from)?, rule(to)?])),
            (other, ..) => {
                return Err(invalid(format!(
                    "no congruence rule {other:?} has such parameters"
                )));
            }
        };
        Ok(Step {
            axiom,
            backward: stored.backward,
            depth: stored.depth,
        })
    }
}

impl StoredTerm {
    /// The length of the names in this constructor.
    fn characters(&self) -> usize {
        match self {
            StoredTerm::Null | StoredTerm::Molecule(..) => 0,
            StoredTerm::Atom(x, name, outgoing) => {
                let (StoredName::Symbol(name)
                | StoredName::Int { int: name }
                | StoredName::String { string: name }) = name;
                [x, name].into_iter().chain(outgoing).map(String::len).sum()
            }
            StoredTerm::Indirection(x, y) => x.len() + y.len(),
            StoredTerm::Creation(x, _) => x.len(),
            StoredTerm::Rule(name, ..) => name.as_ref().map_or(0, String::len),
        }
    }
}
