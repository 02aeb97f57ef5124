//! Claims of congruence, and the search for them.

use lmno_budget::{Budget, Limit};
use lmno_congruence::egraph::{self, RuleVerdict};
use lmno_congruence::{difference, prove};
use lmno_figures::tree::{Detail, Section};
use lmno_kernel::check;
use lmno_kernel::check::CheckError;
use lmno_kernel::claim::{Congruence, RuleCongruence};
use lmno_kernel::derivation::Step;
use lmno_kernel::program::{Program, Semantics};
use lmno_kernel::rule::Rule;
use lmno_kernel::term::{Kind, Term};
use lmno_syntax::source::Source;
use lmno_syntax::{ProgramExt, TermExt, parse};
use serde_json::value::RawValue;

use super::{calculus, chain, stored};
use crate::interface::claim::{Claim, Decision, Sections, own, rules_named};
use crate::{Calculus, Error, Options};

/// The congruence rules that `--without` can name.
const CONGRUENCE_RULES: [&str; 11] = [
    "E1", "E2", "E3", "E4", "E5", "E6", "E7", "E8", "E9", "E10", "EQ",
];

/// Goals with at most this many atoms and membranes go to egg whole, for its shorter proofs.
const SMALL: usize = 6;

/// `left ≡ right`, and the calculus in which that was asked.
pub(crate) struct CongruenceClaim {
    pub semantics: Semantics,
    pub proved: Congruence,
}

impl CongruenceClaim {
    pub fn check(
        calculus: Calculus,
        left: Term,
        right: Term,
        steps: Vec<Step>,
        budget: &Budget,
    ) -> Result<CongruenceClaim, CheckError> {
        Ok(CongruenceClaim {
            semantics: Semantics {
                quantified: calculus == Calculus::Qlmntal,
                ..Semantics::default()
            },
            proved: Congruence::check(left, steps, right, budget)?,
        })
    }

    /// Whether the proof uses none of these rules, (E5) and (E6) included.
    fn avoids(&self, without: &[&str], budget: &Budget) -> Result<bool, CheckError> {
        let (left, steps, _) = self.proved.parts();
        let mut at = left.clone();
        for step in steps
            .iter()
            .filter(|_| without.contains(&"E5") || without.contains(&"E6"))
        {
            if chain::structural_rules(&at, step.depth)
                .iter()
                .any(|rule| without.contains(rule))
            {
                return Ok(false);
            }
            at = check::congruence(&at, &[*step], budget)?;
        }
        Ok(!steps
            .iter()
            .any(|step| without.contains(&step.axiom.name())))
    }
}

/// Decides `left ≡ right`, with a proof that uses none of the rules in `without`.
pub(crate) fn equiv(
    left: &Source,
    right: &Source,
    without: &[&str],
    options: &Options,
) -> Result<Decision, Error> {
    let (calculus, budget) = (options.calculus, &options.budget());
    let without = &rules_named(without, &CONGRUENCE_RULES)?;
    let (left, right) = (parse(left)?, parse(right)?);
    let quantified = [&left, &right]
        .iter()
        .any(|term| Program::split(term).has_quantifier());
    if quantified && calculus == Some(Calculus::Lmntal) {
        return Err(Error::Input("LMNtal has no quantifiers".into()));
    }
    let calculus = calculus.unwrap_or(if quantified {
        Calculus::Qlmntal
    } else {
        Calculus::Lmntal
    });
    if let (Kind::Rule(left), Kind::Rule(right), Calculus::Qlmntal) =
        (left.kind(), right.kind(), calculus)
        && left != right
    {
        return rules(left, right, without, budget);
    }

    let Some(planned) = prove(&left, &right, budget)? else {
        // Rules that differ as processes may still be congruent by (EQ), which the canonical form does not know.
        let (left, right) = if quantified {
            (left.without_rules(), right.without_rules())
        } else {
            (left, right)
        };
        return difference(&left, &right, budget)?.map(Decision::No).ok_or_else(|| {
            Error::Input("these differ only in rules; to prove quantified rules congruent, give one rule on each side".into())
        });
    };
    let checked = |steps: Vec<Step>| {
        CongruenceClaim::check(calculus, left.clone(), right.clone(), steps, budget).map_err(own)
    };
    let first = checked(planned.clone())?;
    let mut best = first.avoids(without, budget).map_err(own)?.then_some(first);
    if best.is_none()
        || planned.len() > 1 && left.parts().count().max(right.parts().count()) <= SMALL
    {
        let found = match egraph::search(&left, &right, without, budget) {
            Err(Limit::Search) if best.is_none() => egraph::avoid(&left, &planned, without, budget),
            found => found,
        };
        match found {
            Ok(steps) if best.is_none() || steps.len() < planned.len() => {
                best = Some(checked(steps)?)
            }
            Err(limit) if best.is_none() => return Err(limit.into()),
            _ => {}
        }
    }
    match best {
        Some(claim) if claim.avoids(without, budget).map_err(own)? => {
            Ok(Decision::Yes(Box::new(claim)))
        }
        _ => Err(Error::Internal(
            "the proof that was found uses a forbidden rule".into(),
        )),
    }
}

fn rules(left: &Rule, right: &Rule, without: &[&str], budget: &Budget) -> Result<Decision, Error> {
    Ok(match egraph::search_rules(left, right, without, budget)? {
        RuleVerdict::Distinct(difference) => Decision::No(difference.to_string()),
        RuleVerdict::Congruent(from_left, from_right) => {
            let sides = [(left.clone(), from_left), (right.clone(), from_right)];
            Decision::Yes(Box::new(RuleCongruence::check(sides, budget).map_err(own)?))
        }
    })
}

impl Claim for CongruenceClaim {
    fn calculus(&self) -> Calculus {
        calculus(self.semantics)
    }

    fn statements(&self) -> Vec<String> {
        vec![self.proved.statement()]
    }

    fn sections(&self, detail: Detail) -> Sections<'_> {
        let (left, steps, _) = self.proved.parts();
        Box::new(
            [Section {
                title: "Congruence".into(),
                tree: chain::congruence(left, steps, detail),
            }]
            .into_iter(),
        )
    }

    fn to_json(&self) -> Box<RawValue> {
        stored::congruence(self.semantics, &self.proved)
    }
}

impl Claim for RuleCongruence {
    fn calculus(&self) -> Calculus {
        Calculus::Qlmntal
    }

    fn statements(&self) -> Vec<String> {
        vec![self.statement()]
    }

    fn sections(&self, detail: Detail) -> Sections<'_> {
        let titles = ["From the first rule", "From the second rule"];
        let sides = titles
            .into_iter()
            .zip(self.sides())
            .filter(|(_, (_, steps))| !steps.is_empty());
        Box::new(sides.map(move |(title, (rule, steps))| Section {
            title: title.into(),
            tree: chain::congruence(rule, steps, detail),
        }))
    }

    fn to_json(&self) -> Box<RawValue> {
        stored::rules(self)
    }
}
