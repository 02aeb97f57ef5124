//! Laws of the reduction relation, each held against the kernel, the oracle and the fast engine.
//! `LMNO_PROGRAMS` sets on how many generated programs.

use std::collections::BTreeSet;

use lmno_budget::Budget;
use lmno_engine::{Engine, Limits};
use lmno_kernel::check;
use lmno_kernel::crosswise::Crossing;
use lmno_kernel::derivation::{Axiom, RuleStep, Side, Step};
use lmno_kernel::name::{Ident, Name};
use lmno_kernel::program::{Program, Semantics};
use lmno_kernel::quantifier::outermost;
use lmno_kernel::renaming::{Renaming, Variable};
use lmno_kernel::rule::{Rule, RuleParts};
use lmno_kernel::term::{Kind, Quantifier, Quantity, Term};
use lmno_kernel::wellformed;
use lmno_reduction::{Key, Reducer};
use lmno_syntax::source::Source;
use lmno_syntax::{Fresh, ProgramExt, parse_program};

use super::Lmntal;
use crate::languages::language::generated;

/// A process, and the means to ask what a rule does to it.
struct Bench {
    process: Term,
    semantics: Semantics,
    keys: Reducer,
    budget: Budget,
}

/// Whether the rule applies by the kernel, and the successors by the oracle and by the fast engine. `None` is undecided.
#[derive(Clone, Debug)]
struct Answers(Option<bool>, [Option<BTreeSet<Key>>; 2]);

impl Bench {
    fn ask(&self, process: &Term, rule: &Rule) -> Answers {
        let (semantics, budget) = (self.semantics, &self.budget);
        let program = Program {
            process: process.clone(),
            rules: vec![rule.clone()],
        };
        let key = |state: Program| {
            self.keys
                .key(
                    &Program {
                        rules: Vec::new(),
                        ..state
                    },
                    budget,
                )
                .unwrap()
        };

        let reducer = Reducer::new(&program, semantics);
        let (states, limit) =
            reducer.successors(&reducer.key(&program, budget).unwrap(), 40, 2, budget);
        let oracle = limit.is_none().then(|| {
            states
                .iter()
                .map(|state| key(reducer.program(state)))
                .collect()
        });

        let limits = Limits {
            max_states: 40,
            budget: budget.clone(),
            ..Limits::default()
        };
        let space = Engine::new(&program, semantics)
            .keep_transitions()
            .explore(&limits)
            .ok();
        let fast = space
            .filter(|space| space.state_count() > 0 && !space.unfinished().contains(&0))
            .map(|space| {
                let first = space.transitions().iter().filter(|(from, _)| *from == 0);
                first.map(|(_, to)| key(space.state(*to))).collect()
            });
        Answers(
            check::applies(process, rule, semantics, &budget.meter()).ok(),
            [oracle, fast],
        )
    }

    /// What each of the three says about whether a rule that makes `fired` does fire.
    fn fires(&self, process: &Term, rule: &Rule) -> [Option<bool>; 3] {
        let Answers(kernel, [oracle, fast]) = self.ask(process, rule);
        let has_fired = |key: &Key| {
            self.keys
                .program(key)
                .process
                .items()
                .any(|item| *item == fired())
        };
        let any = |keys: Option<BTreeSet<Key>>| Some(keys?.iter().any(has_fired));
        [kernel, any(oracle), any(fast)]
    }
}

fn fired() -> Term {
    Term::atom(Name::symbol("fired"), Vec::new())
}

fn read(text: &str) -> Program {
    parse_program(&Source::new("generated", text))
        .unwrap()
        .program
}

/// Runs a law on the first rule of each program. It returns the two sides for each of the three that it asked.
fn holds<T: PartialEq + std::fmt::Debug>(
    law: impl Fn(&Bench, &Rule) -> Option<[Option<(T, T)>; 3]>,
) {
    let count = std::env::var("LMNO_PROGRAMS").map_or(500, |count| count.parse().unwrap());
    let mut decided = [0; 3];
    // A law is about one counted rule and the process alone.
    let without = [
        "system-rules",
        "zero-steps",
        "initial-rules",
        "modules",
        "builtin-rules",
        "fusion",
    ];
    for subject in generated(&Lmntal, count, &without.map(String::from)) {
        let (program, options) = (read(subject.text()), subject.options(&Default::default()));
        let semantics = Semantics {
            quantified: program.has_quantifier()
                || options.calculus == Some(lmno_space::Calculus::Qlmntal),
            anchor_membranes: options.anchor_membranes,
            silent_connectors: false,
        };
        let bench = Bench {
            keys: Reducer::new(&program, semantics),
            process: program.process,
            semantics,
            budget: Budget::default().with_search(100_000),
        };
        for (who, sides) in law(&bench, &program.rules[0])
            .into_iter()
            .flatten()
            .enumerate()
        {
            if let Some((left, right)) = sides {
                let name = ["the kernel", "the oracle", "the fast engine"][who];
                assert!(
                    left == right,
                    "{name} breaks the law on\n{}\n{semantics:?}",
                    subject.text()
                );
                decided[who] += 1;
            }
        }
    }
    assert!(
        decided.iter().all(|n| 25 * n > count),
        "too few were decided: {decided:?}"
    );
}

/// The kernel's verdict and the two sets of successors, side by side.
fn paired(left: Answers, right: Answers) -> [Option<(BTreeSet<Key>, BTreeSet<Key>)>; 3] {
    let all = |Answers(kernel, [oracle, fast])| {
        [
            kernel.map(|applies| applies.then(Key::default).into_iter().collect()),
            oracle,
            fast,
        ]
    };
    let mut right = all(right).into_iter();
    all(left).map(|left| left.zip(right.next().flatten()))
}

/// The rule with its first outermost range held to each count in turn, if that range is short.
fn each_count(rule: &Rule) -> Option<Vec<Rule>> {
    fn held(template: &Term, range: Quantifier, n: i64) -> Term {
        let quantity = Quantity::Cardinality(n, Some(n));
        match template.kind() {
            Kind::Quantified(q, t) if *q == range => Kind::Quantified(
                Quantifier {
                    label: Some(Ident::new("Held")),
                    quantity,
                },
                t.clone(),
            )
            .into(),
            Kind::Quantified(..) => template.clone(),
            _ => template.map(|t| held(t, range, n)),
        }
    }
    let is_range = |q: &Quantifier| q.quantity != Quantity::NonExistence;
    let range = outermost(&rule.head)
        .into_iter()
        .map(|(q, _)| q)
        .find(is_range)?;
    let (Quantity::Cardinality(z1, Some(z2)), None) = (range.quantity, Crossing::of(rule, range))
    else {
        return None;
    };
    let at = |n| RuleParts {
        head: held(&rule.head, range, n),
        body: held(&rule.body, range, n),
        ..RuleParts::clone(rule)
    };
    Some((z1.max(0)..=z2).map(|n| at(n).into()).collect())
        .filter(|rules: &Vec<Rule>| !rules.is_empty())
}

#[test]
fn a_range_is_the_union_of_its_counts() {
    holds(|bench, rule| {
        let each = each_count(rule)?
            .into_iter()
            .map(|rule| bench.ask(&bench.process, &rule));
        let union = each.reduce(|Answers(a, left), Answers(b, right)| {
            let joined = |at: usize| Some(left[at].as_ref()? | right[at].as_ref()?);
            Answers(a.zip(b).map(|(a, b)| a || b), [joined(0), joined(1)])
        });
        Some(paired(bench.ask(&bench.process, rule), union?))
    });
}

#[test]
fn a_range_is_the_union_of_its_counts_under_non_existence_too() {
    holds(|bench, rule| {
        let denial = |rule: &Rule| {
            let none = Quantifier {
                label: Some(Ident::new("None")),
                quantity: Quantity::NonExistence,
            };
            let denial = Rule::new(Kind::Quantified(none, rule.head.clone()).into(), fired());
            wellformed::rule(&denial)
                .ok()
                .map(|()| bench.fires(&bench.process, &denial))
        };
        let each: Vec<_> = each_count(rule)?
            .iter()
            .map(denial)
            .collect::<Option<_>>()?;
        let (whole, all) = (denial(rule)?, |who: usize| {
            each.iter().try_fold(true, |all, one| Some(all & one[who]?))
        });
        Some([0, 1, 2].map(|who| whole[who].zip(all(who))))
    });
}

#[test]
fn a_process_steps_just_when_a_membrane_around_it_and_the_rule_is_not_stable() {
    let flag = read("{$p, @p}/ :- fired, {$p}.").rules.remove(0);
    holds(|bench, rule| {
        let cell = Term::membrane(
            None,
            Term::par(bench.process.clone(), Kind::Rule(rule.clone()).into()),
        );
        let Answers(_, [oracle, fast]) = bench.ask(&bench.process, rule);
        // The kernel lists no successors, so it is held against the oracle's.
        let is_final = [&oracle, &oracle, &fast].map(|keys| keys.as_ref().map(BTreeSet::is_empty));
        let stable = bench.fires(&cell, &flag);
        Some([0, 1, 2].map(|who| stable[who].zip(is_final[who])))
    });
}

#[test]
fn congruent_rules_take_the_same_steps() {
    holds(|bench, written| {
        let mut fresh = Fresh::default();
        fresh.extend(written.variables().filter_map(Variable::name));
        let mut rule = written.clone();
        let mut take = |step: &dyn Fn(&Rule, &mut Fresh) -> Option<RuleStep>| {
            let next = step(&rule, &mut fresh)
                .map(|step| check::rule_congruence(&rule, &[step], &bench.budget));
            rule = next.and_then(Result::ok).unwrap_or(rule.clone());
        };
        // (R3') does not roll a rule up again, so only the copies that every step needs are made (reading 25).
        let unroll = |rule: &Rule, fresh: &mut Fresh| {
            let all = [outermost(&rule.head), outermost(&rule.body)].concat();
            let (q, _) = all
                .iter()
                .filter(|(q, _)| Crossing::of(rule, *q).is_none())
                .find(|(q, _)| matches!(q.quantity, Quantity::Cardinality(1.., _)))?;
            let templates = all.iter().filter(|(other, _)| other == q).map(|(_, t)| *t);
            Some(RuleStep::Eq(*q, fresh.renaming(templates)))
        };
        // Labels that are alike make bounds meet, and the kernel must then refuse.
        let relabel = |rule: &Rule, _: &mut Fresh| {
            let labels = outermost(&rule.head)
                .into_iter()
                .map(|(q, _)| (Variable::Label(q), Ident::new("M")));
            Some(RuleStep::E4(Renaming(labels.collect())))
        };
        take(&relabel);
        (0..2).for_each(|_| take(&unroll));
        take(&|rule, fresh| Some(RuleStep::E4(fresh.renaming([&rule.head, &rule.body]))));
        take(&|_, _| Some(RuleStep::Within(Side::Head, Step::forward(Axiom::E2, 0))));
        let unrolled = rule.head.parts().count() + rule.body.parts().count()
            > written.head.parts().count() + written.body.parts().count();
        unrolled.then(|| {
            paired(
                bench.ask(&bench.process, written),
                bench.ask(&bench.process, &rule),
            )
        })
    });
}
