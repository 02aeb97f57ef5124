//! `equiv` and `law`: from source text to a checked proof of congruence, or to what tells the sides apart.

use lmno_budget::{Budget, Limit};
use lmno_congruence::decide::{self, Prover, Verdict};
use lmno_congruence::hyperlinks::{difference, renamed_like};
use lmno_congruence::law::{self, LawError};
use lmno_kernel::assumption::{self, Assuming, Move};
use lmno_kernel::claim::{Congruence, RuleCongruence};
use lmno_kernel::program::{Program, Semantics};
use lmno_kernel::term::Term;
use lmno_syntax::source::Source;
use lmno_syntax::{ProgramExt, TermExt, parse, parse_template};

use super::congruence_claims::{AssumingClaim, CongruenceClaim};
use super::{calculus, of_term};
use crate::interface::claim::{Claim, Decision, own, rules_named};
use crate::interface::workbench::{Law, Method};
use crate::{Calculus, Error, Options};

/// The congruence rules that `--without` can name.
const CONGRUENCE_RULES: [&str; 11] = [
    "E1", "E2", "E3", "E4", "E5", "E6", "E7", "E8", "E9", "E10", "EQ",
];

/// Decides `left ≡ right`.
pub(crate) fn equiv(
    left: &Source,
    right: &Source,
    method: &Method,
    options: &Options,
) -> Result<Decision, Error> {
    let goal = Goal::new([parse(left)?, parse(right)?], method, options)?;
    if let Some(decision) = goal.as_rules()? {
        return Ok(decision);
    }
    let [left, right] = goal.sides.clone();
    let renamed = renamed_like(&right, &left, &goal.budget)?;
    let has_ends = left.parts().any(|part| part.as_end().is_some());
    match decide::processes(&left, &renamed, goal.method(), &goal.budget) {
        // Under a law, some other renaming of the hyperlinks might join the two.
        Ok(Verdict::Distinct(_)) if has_ends && !goal.with.is_empty() => Err(Limit::Search.into()),
        Ok(Verdict::Distinct(_)) if has_ends => {
            Ok(Decision::No(difference(&left, &right, &goal.budget)?))
        }
        Ok(Verdict::Congruent(steps)) => Ok(Decision::Yes(goal.claim(left, steps, right)?)),
        Ok(Verdict::Distinct(difference)) => Ok(Decision::No(difference)),
        Err(limit) => Err(goal.undecided(limit)),
    }
}

/// Derives or refutes the law `left ≡ right`.
pub(crate) fn law(
    left: &Source,
    right: &Source,
    method: &Method,
    options: &Options,
) -> Result<Law, Error> {
    let goal = Goal::new(
        [parse_template(left)?, parse_template(right)?],
        method,
        options,
    )?;
    let refuted = |theta: &[(Term, Term)], sides: [&Term; 2], difference| Law::Refuted {
        calculus: calculus(goal.semantics),
        theta: (theta.iter())
            .map(|(context, process)| (context.to_string(), of_term(process)))
            .collect(),
        sides: sides.map(of_term),
        difference,
    };
    let [left, right] = &goal.sides;
    match goal.as_rules()? {
        Some(Decision::Yes(claim)) => return Ok(Law::Derived(claim)),
        Some(Decision::No(difference)) => return Ok(refuted(&[], [left, right], difference)),
        None => {}
    }
    match law::decide(left, right, goal.method(), &goal.budget) {
        Ok(law::Verdict::Derived(proof)) => Ok(Law::Derived(goal.claim(
            proof.left,
            proof.steps,
            proof.right,
        )?)),
        Ok(law::Verdict::Refuted(found)) => Ok(refuted(
            &found.theta,
            [&found.left, &found.right],
            found.why,
        )),
        Err(LawError::Undecided(limit)) => Err(goal.undecided(limit)),
        Err(malformed) => Err(Error::Input(malformed.to_string())),
    }
}

/// The law that `source` spells as `P == Q`, if it may be assumed. A guard or a name may hold a `==` too.
fn assumed(source: &Source) -> Result<assumption::Law, Error> {
    let text = source.text();
    let refuse = |why: &dyn std::fmt::Display| {
        Error::Input(format!("`{}` cannot be assumed: {why}", text.trim()))
    };
    let side = |which: &str, text| {
        parse_template(&Source::new(
            format!("{} ({which} side)", source.name()),
            text,
        ))
    };
    let signs = text.match_indices("==").chain(text.match_indices('≡'));
    let readings = signs.take(MOST_SIGNS).map(|(at, sign)| {
        let [left, right] = [&text[..at], &text[at + sign.len()..]];
        if left.trim().is_empty() || right.trim().is_empty() {
            return Err(refuse(&"a side is missing; the null process is `()`"));
        }
        Ok((side("left", left)?, side("right", right)?))
    });
    let (read, unread): (Vec<_>, Vec<_>) = readings.partition(Result::is_ok);
    if read.len() > 1 {
        return Err(refuse(&"it has several `==`, and a law has two sides"));
    }
    let only = read.into_iter().chain(unread).next();
    let (left, right) = only.ok_or_else(|| refuse(&"a law is written `P == Q`"))??;
    law::admit(left, right).map_err(|error| refuse(&error))
}

/// So many `==` are tried as the one between the sides.
const MOST_SIGNS: usize = 64;

/// Two terms or templates, and the rules by which they are to be compared.
struct Goal {
    sides: [Term; 2],
    semantics: Semantics,
    by: Option<Prover>,
    without: Vec<&'static str>,
    with: Vec<assumption::Law>,
    budget: Budget,
}

impl Goal {
    fn new(sides: [Term; 2], method: &Method, options: &Options) -> Result<Goal, Error> {
        let with = method.with.iter().map(|source| assumed(source));
        let with = with.collect::<Result<Vec<_>, _>>()?;
        let mut terms = sides.iter().chain(with.iter().flat_map(|law| &law.0));
        let quantified = terms.any(|term| Program::split(term).has_quantifier());
        if quantified && options.calculus == Some(Calculus::Lmntal) {
            return Err(Error::Input("LMNtal has no quantifiers".into()));
        }
        Ok(Goal {
            semantics: Semantics {
                quantified: quantified || options.calculus == Some(Calculus::Qlmntal),
                ..Semantics::default()
            },
            by: method.by,
            without: rules_named(&method.without, &CONGRUENCE_RULES)?,
            budget: options.budget(),
            sides,
            with,
        })
    }

    fn method(&self) -> decide::Method<'_> {
        decide::Method {
            by: self.by,
            without: &self.without,
            with: &self.with,
        }
    }

    /// The answer of Section 5.1, if these are two rules of QLMNtal. An assumed law may still join two that it tells apart.
    fn as_rules(&self) -> Result<Option<Decision>, Error> {
        let rules = self.sides[0].as_rule().zip(self.sides[1].as_rule());
        let Some((left, right)) =
            rules.filter(|(left, right)| self.semantics.quantified && left != right)
        else {
            return Ok(None);
        };
        Ok(
            match decide::rules(left, right, self.method(), &self.budget) {
                Ok(Verdict::Congruent([down, up])) => {
                    let sides = [(left.clone(), down), (right.clone(), up)];
                    Some(Decision::Yes(Box::new(
                        RuleCongruence::check(sides, &self.budget).map_err(own)?,
                    )))
                }
                Ok(Verdict::Distinct(_)) | Err(Limit::Search) if !self.with.is_empty() => None,
                Ok(Verdict::Distinct(difference)) => Some(Decision::No(difference)),
                Err(limit) => return Err(limit.into()),
            },
        )
    }

    /// The claim assumes the laws only if the proof uses one.
    fn claim(&self, left: Term, steps: Vec<Move>, right: Term) -> Result<Box<dyn Claim>, Error> {
        let (semantics, budget) = (self.semantics, &self.budget);
        if steps.iter().any(|step| step.axiom().is_none()) {
            let proved =
                Assuming::check(self.with.clone(), left, steps, right, budget).map_err(own)?;
            return Ok(Box::new(AssumingClaim { semantics, proved }));
        }
        let steps = steps.into_iter().filter_map(|step| step.axiom()).collect();
        let proved = Congruence::check(left, steps, right, budget).map_err(own)?;
        Ok(Box::new(CongruenceClaim { semantics, proved }))
    }

    /// As processes, quantified rules are not unrolled. If nothing else is in the way, says how to ask.
    fn undecided(&self, limit: Limit) -> Error {
        let has_quantifier = |side: &Term| Program::split(side).has_quantifier();
        let is_open =
            limit == Limit::Search && self.with.is_empty() && self.by != Some(Prover::Egraph);
        let congruent =
            |[left, right]: &[Term; 2]| lmno_congruence::congruent(left, right, &self.budget);
        if is_open
            && self.sides.iter().any(has_quantifier)
            && congruent(&self.sides) == Ok(false)
            && congruent(&self.sides.each_ref().map(Term::without_rules)) == Ok(true)
        {
            return Error::Input(
                "these differ only in rules; to prove quantified rules congruent, give one rule on each side".into(),
            );
        }
        limit.into()
    }
}
