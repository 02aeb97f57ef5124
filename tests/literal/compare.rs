//! Asks the transcription, the kernel, the oracle and the fast engine about one program.

use std::collections::BTreeSet;
use std::ops::ControlFlow;

use lmno_budget::Budget;
use lmno_engine::{Engine, Limits};
use lmno_kernel::check::{self, CheckError};
use lmno_kernel::derivation::{Derivation, Substitution, Transition};
use lmno_kernel::guard::Constraint;
use lmno_kernel::name::{Ident, Name};
use lmno_kernel::program::{Program, Semantics};
use lmno_kernel::quantifier::gamma;
use lmno_kernel::renaming::Renaming;
use lmno_kernel::rule::{self, RuleParts};
use lmno_kernel::term::{Kind, Membrane, Term};
use lmno_kernel::wellformed::{self, Condition};
use lmno_reduction::{End, Key, Reducer};

use crate::congruence::connector_steps;
use crate::matching::Match;
use crate::rules::{Rule, Rules, result};
use crate::term::{Item, Sort, context_name, link_name, links, parts, term};

/// What was compared, and where there was a difference.
#[derive(Debug, Default)]
pub struct Tally {
    programs: usize,
    firing: usize,
    /// Further ones, which need more connectors than the transcription has room for.
    too_large: usize,
    /// Those on which the transcription reaches its size, so that the others may find more successors.
    partial: usize,
    /// Of the others, those on which the kernel, the oracle and the fast engine reach a limit.
    undecided: [usize; 3],
    faults: Vec<String>,
}

impl Tally {
    pub fn judge(self, size: usize) {
        let Tally {
            programs,
            too_large,
            firing,
            partial,
            undecided,
            faults,
        } = self;
        println!(
            "size {size}: {programs} programs, {firing} fire, {partial} partial, {undecided:?} undecided; {too_large} too large"
        );
        let shown = faults[..faults.len().min(25)].join("\n");
        assert!(faults.is_empty(), "{} differences:\n{shown}", faults.len());
        assert!(
            50 * firing > programs
                && too_large < programs
                && undecided.iter().all(|n| 50 * n < programs)
        );
    }
}

fn go() -> Term {
    Term::atom(Name::symbol("go"), Vec::new())
}

fn kernel_rule(rule: &Rule) -> RuleParts {
    let unlike =
        |(p, template): &(u32, Vec<Item>)| Constraint::Unlike(context_name(*p), term(template));
    RuleParts {
        head: term(&rule.head),
        guard: rule.unlike.iter().map(unlike).collect(),
        body: term(&rule.body),
        ..RuleParts::default()
    }
}

/// Compares each rule on one process, under each semantics that could matter to it.
pub fn all<'a>(process: &[Item], rules: impl Iterator<Item = &'a Rule>, tally: &mut Tally) {
    let mut literal = Rules::default();
    for rule in rules {
        let parts = parts(&rule.head);
        let guard_quantifies = rule.unlike.iter().any(|(_, t)| {
            crate::term::parts(t)
                .iter()
                .any(|item| item.is_quantified())
        });
        let is_lmntal = !parts.iter().any(|item| item.is_quantified()) && !guard_quantifies;
        let is_bare = |item: &&Item| {
            item.sort == Sort::Membrane && item.items.iter().all(|item| item.context().is_none())
        };
        let may_anchor =
            parts.iter().any(|item| matches!(item.sort, Sort::Not(_))) && parts.iter().any(is_bare);
        for (quantified, anchor_membranes, matters) in [
            (true, false, true),
            (false, false, is_lmntal),
            (true, true, may_anchor),
        ] {
            let semantics = Semantics {
                quantified,
                anchor_membranes,
                silent_connectors: false,
            };
            if matters && let Err(fault) = one(process, rule, semantics, &mut literal, tally) {
                let rule = rule::Rule::from(kernel_rule(rule));
                tally.faults.push(format!(
                    "{}. {rule}. {fault} ({quantified}, {anchor_membranes})",
                    term(process)
                ));
            }
        }
    }
}

fn one(
    process: &[Item],
    rule: &Rule,
    semantics: Semantics,
    literal: &mut Rules,
    tally: &mut Tally,
) -> Result<(), String> {
    let budget = &Budget::default().with_search(200_000);
    // With `go`, the rule fires at most once, and the fast engine's exploration ends.
    let mut once = kernel_rule(rule);
    once.head = Term::par(go(), once.head);
    let program = Program {
        process: Term::par(go(), term(process)),
        rules: vec![once.into()],
    };
    match wellformed::rule(&program.rules[0]) {
        // A member of a crossing that lies inside itself.
        Err(violations) if violations[0].condition == Condition::MutualNesting => return Ok(()),
        verdict => verdict.map_err(|violations| violations[0].to_string())?,
    }
    let reducer = Reducer::new(&program, semantics);
    let key = |process: Term| {
        reducer
            .key(
                &Program {
                    process,
                    rules: program.rules.clone(),
                },
                budget,
            )
            .unwrap()
    };

    let (mut steps, mut accepted, mut refused) = (BTreeSet::new(), BTreeSet::new(), None);
    (literal.anchor_membranes, literal.is_partial) = (semantics.anchor_membranes, false);
    literal.is_too_large = false;
    literal.each_match(
        process,
        rule,
        semantics.quantified,
        &mut |rule, at, is_step| {
            let verdict = kernel_accepts(rule, at, semantics, budget);
            match (is_step, verdict) {
                (true, Some(false)) => refused = Some(term(&at.term)),
                (true, _) => drop(steps.insert(result(rule, at))),
                (false, Some(true)) => drop(accepted.insert(result(rule, at))),
                (false, _) => {}
            }
            false
        },
    );
    if literal.is_too_large {
        tally.too_large += 1;
        return Ok(());
    }
    let keys = |terms: &BTreeSet<Vec<Item>>| {
        terms
            .iter()
            .map(|t| key(term(t)))
            .collect::<BTreeSet<Key>>()
    };
    let (mut expected, fires) = (keys(&steps), !steps.is_empty());
    tally.programs += 1;
    tally.firing += usize::from(fires);
    tally.partial += usize::from(literal.is_partial);
    if let Some(at) = refused {
        return Err(format!("the kernel refuses a step at {at}"));
    }
    if !keys(&accepted).is_subset(&expected) {
        return Err("the kernel accepts a step that is none".into());
    }

    let moves: BTreeSet<Key> = connector_steps(process)
        .iter()
        .map(|t| key(Term::par(go(), term(t))))
        .collect();
    let applies = check::applies(
        &program.process,
        &program.rules[0],
        semantics,
        &budget.meter(),
    );
    tally.undecided[0] += usize::from(applies.is_err());
    if applies == Ok(!fires)
        || is_stable(&program, semantics, budget) == Some(fires || !moves.is_empty())
    {
        return Err(format!(
            "the kernel denies that the rule's firing is {fires}"
        ));
    }
    expected.extend(moves.iter().cloned());

    let engines = [
        ("the oracle", oracle(&reducer, &program, budget)?),
        ("the fast engine", fast(&program, semantics, budget, &key)?),
    ];
    for ((name, (found, complete)), undecided) in engines.into_iter().zip(&mut tally.undecided[1..])
    {
        *undecided += usize::from(!(complete || (literal.is_partial && fires)));
        let extra = found
            .difference(&expected)
            .next()
            .filter(|_| !(literal.is_partial && fires));
        let missing = expected.difference(&found).next().filter(|_| complete);
        if let Some(key) = extra.or(missing) {
            let what = if extra.is_some() { "invents" } else { "misses" };
            return Err(format!("{name} {what} {}", reducer.program(key).process));
        }
    }
    Ok(())
}

/// The kernel's verdict on the (RQ) or (R6) of one match. `None` if it reaches a limit.
fn kernel_accepts(rule: &Rule, at: &Match, semantics: Semantics, budget: &Budget) -> Option<bool> {
    let all = links(&rule.head).into_iter().chain(links(&rule.body));
    let names = all.map(|x| (link_name(x), link_name(at.link(x).unwrap_or(x + 10_000))));
    let mut theta = Substitution {
        renaming: Renaming::of_links(names),
        ..Substitution::default()
    };
    for (context, process) in at.contexts() {
        theta.contexts.extend(
            context
                .and_then(Item::context)
                .map(|p| (context_name(p), term(&process))),
        );
    }
    theta
        .contexts
        .extend(semantics.quantified.then(|| (gamma(), term(&at.gamma()))));
    let rule: rule::Rule = kernel_rule(rule).into();
    let step = check::instance(
        &rule,
        &theta,
        semantics.quantified,
        &Default::default(),
        budget,
    )
    .and_then(|instance| {
        let derivation = if semantics.quantified {
            Derivation::Rq(theta)
        } else {
            Derivation::R6(theta)
        };
        let program = Program {
            process: instance.source,
            rules: vec![rule],
        };
        check::transition(
            &program,
            Transition {
                rule: Some(0),
                derivation,
            },
            semantics,
            budget,
        )
    });
    verdict(step)
}

fn verdict<T>(checked: Result<T, CheckError>) -> Option<bool> {
    match checked {
        Err(CheckError::Undecided(_)) => None,
        checked => Some(checked.is_ok()),
    }
}

/// The kernel's verdict on whether `{$p, @p}/` matches a membrane that holds the program.
fn is_stable(program: &Program, semantics: Semantics, budget: &Budget) -> Option<bool> {
    let (p, rules): (Ident, Term) = (Ident::new("p"), Kind::Rule(program.rules[0].clone()).into());
    let contents = Term::par(Term::context(p), Kind::RuleContext(p).into());
    let head = Kind::Membrane(Membrane {
        name: None,
        contents,
        stable: true,
    })
    .into();
    let mut theta = Substitution::default();
    theta.contexts.insert(p, program.process.clone());
    theta.rule_contexts.insert(p, rules.clone());
    let mut process = Term::membrane(None, Term::par(program.process.clone(), rules));
    let derivation = match semantics.quantified {
        true => {
            theta.contexts.insert(gamma(), Term::null());
            process = Term::par(process, Term::null());
            Derivation::Rq(theta)
        }
        false => Derivation::R6(theta),
    };
    let program = Program {
        process,
        rules: vec![rule::Rule::new(head, Term::context(p))],
    };
    verdict(check::transition(
        &program,
        Transition {
            rule: Some(0),
            derivation,
        },
        semantics,
        budget,
    ))
}

/// The oracle's successors, each with a derivation that the kernel accepts, and whether they are all.
fn oracle(
    reducer: &Reducer,
    program: &Program,
    budget: &Budget,
) -> Result<(BTreeSet<Key>, bool), String> {
    let mut found = BTreeSet::new();
    let limit = reducer.each_successor(&reducer.respelled(program), 2, budget, &mut |successor| {
        let target = successor.derive(End::Arranged(|_, target| target))?[0]
            .target()
            .clone();
        assert_eq!(reducer.key(&target, budget)?, successor.key, "{program}");
        found.insert(successor.key.clone());
        Ok(ControlFlow::Continue(()))
    });
    Ok((
        found,
        limit
            .map_err(|error| format!("the oracle's derivation is wrong: {error}"))?
            .is_none(),
    ))
}

fn fast(
    program: &Program,
    semantics: Semantics,
    budget: &Budget,
    key: &dyn Fn(Term) -> Key,
) -> Result<(BTreeSet<Key>, bool), String> {
    let limits = Limits {
        budget: budget.clone(),
        max_states: 300,
        ..Limits::default()
    };
    let space = Engine::new(program, semantics)
        .keep_transitions()
        .explore(&limits);
    let space = space.map_err(|why| why.to_string())?;
    let first = space.transitions().iter().filter(|(from, _)| *from == 0);
    let found = first.map(|(_, to)| key(space.state(*to).process)).collect();
    Ok((found, !space.unfinished().contains(&0)))
}
