//! Holds two semantics against each other, one state at a time.

use lmno_budget::{Budget, Limit};
use lmno_kernel::program::Program;
use lmno_reduction::Reducer;
use lmno_syntax::ProgramExt;
use lmno_syntax::source::Source;

use super::load::load;
use super::{Lmntal, small};
use crate::explore::{Exploration, explore};
use crate::interface::contrast::{Among, Behaviour, Contrast, Found, State};
use crate::interface::system::{Key, System, Wanted};
use crate::interface::workbench::Workbench;
use crate::{Error, Options};

/// The choices allowed in one search of a small program.
const EFFORT: u64 = 100_000;

/// Unless the user limits the states, their keys may outgrow the first one's by this many bytes.
const GROWTH: usize = 500;

/// Where a semantics has no successor of its own, so many of the others are derived.
const SHOWN: usize = 3;

/// The first program or state on which the two semantics take different steps.
pub(crate) fn contrast(semantics: [&Options; 2], among: Among) -> Result<Contrast, Error> {
    let budget = semantics[0].budget();
    match among {
        Among::States(source) => among_states(semantics, source, &budget),
        Among::Small(most, progress) => {
            let mut contrast = Contrast::default();
            match among_small(semantics, most, progress, &mut contrast, &budget) {
                Err(Error::Undecided(limit)) => contrast.limit = Some(limit),
                done => done?,
            }
            Ok(contrast)
        }
    }
}

fn lmntal(loaded: &dyn Workbench) -> &Lmntal {
    loaded.downcast().expect("this calculus has read it")
}

fn among_small(
    semantics: [&Options; 2],
    most: usize,
    progress: &dyn Fn(usize),
    contrast: &mut Contrast,
    budget: &Budget,
) -> Result<(), Error> {
    let [a, b] = semantics.map(|options| load(&Source::new("program", ""), options));
    let (a, b) = (a?, b?);
    let (systems, wanted) = ([lmntal(&*a), lmntal(&*b)], Wanted::all(semantics[0], false));
    let meanings = systems.map(|system| system.reducer.semantics());
    let rules = small::rules(most, meanings.iter().all(|own| own.quantified), budget)?;
    let rules = rules
        .into_iter()
        .map(|rules| rules.into_iter().map(Some).collect());
    let mut rules: Vec<Vec<_>> = rules.collect();
    rules[0].insert(0, None);
    let budget = &budget.with_search(EFFORT);
    let processes = small::processes(most, budget)?;
    let sizes = (0..=2 * most).flat_map(|size| (0..=size).map(move |head| (head, size - head)));
    for (rules, processes) in
        sizes.filter_map(|(head, rest)| rules.get(head).zip(processes.get(rest)))
    {
        for rule in rules {
            budget.check()?;
            progress(contrast.tried);
            let mut program = Program {
                rules: Vec::from_iter(rule.clone()),
                ..Program::default()
            };
            let reducers = meanings.map(|meaning| Reducer::new(&program, meaning));
            for process in processes {
                program.process = process.clone();
                contrast.tried += 1;
                match differ(reducers.each_ref(), &program, wanted, budget) {
                    Ok(false) => {}
                    Ok(true) => {
                        contrast.found =
                            Some(Found::State(describe(systems, &program, wanted, budget)?));
                        return Ok(());
                    }
                    Err(limit) => contrast.limit = budget.check().and(Ok(Some(limit)))?,
                }
            }
        }
    }
    Ok(())
}

fn among_states(
    semantics: [&Options; 2],
    source: &Source,
    budget: &Budget,
) -> Result<Contrast, Error> {
    let only = |found| Contrast {
        tried: 1,
        found: Some(found),
        limit: None,
    };
    let refusal = |error: Error| {
        error
            .to_string()
            .lines()
            .next()
            .unwrap_or_default()
            .replace("error: ", "")
    };
    let (a, b) = match semantics.map(|options| load(source, options)) {
        [Ok(a), Ok(b)] => (a, b),
        [Err(error @ Error::Source(_)), Ok(_)] => {
            return Ok(only(Found::Refused(0, refusal(error))));
        }
        [Ok(_), Err(error @ Error::Source(_))] => {
            return Ok(only(Found::Refused(1, refusal(error))));
        }
        [Err(error), _] | [_, Err(error)] => return Err(error),
    };
    let (systems, wanted) = ([lmntal(&*a), lmntal(&*b)], Wanted::all(semantics[0], false));
    let ([first, _], reducers) = (systems, systems.map(|system| &*system.reducer));
    let start = &first.parsed.program;
    if systems[1].initial(budget)? != reducers[1].key(start, budget)? {
        let why = "its `initial_ruleset` leads to another initial state";
        return Ok(only(Found::Refused(1, why.into())));
    }
    // The program as it is written comes first, since silent connectors change it.
    if differ(reducers, start, wanted, budget) == Ok(true) {
        return Ok(only(Found::State(describe(
            systems, start, wanted, budget,
        )?)));
    }
    let largest = 4 * first.initial(budget)?.len() + GROWTH;
    let has_run_away = |state: &[u8]| semantics[0].max_states.is_none() && state.len() > largest;
    let goal = |state: &[u8], _| {
        Ok(has_run_away(state) || differ(reducers, &reducers[0].program(state), wanted, budget)?)
    };
    let exploration = Exploration {
        goal: Some(&goal),
        ..Exploration::new(semantics[0])
    };
    let space = explore(first, &exploration, budget)?;
    let (found, limit) = match space.found {
        Some(state) if has_run_away(space.key(state)) => (None, Some(Limit::Growth)),
        found => (found, space.limit),
    };
    let described = |state: usize| {
        let mut found = describe(
            systems,
            &reducers[0].program(space.key(state)),
            wanted,
            budget,
        )?;
        let path = space.keyed(&space.path_to(state));
        found.path = (path.len(), Some(first.derive(&path, budget)?));
        Ok::<_, Error>(Found::State(found))
    };
    Ok(Contrast {
        tried: space.found.map_or(space.state_count(), |state| state + 1),
        found: found.map(described).transpose()?,
        limit,
    })
}

/// The successors of one state in one semantics.
struct Successors {
    /// Those that the other semantics is known to lack.
    only: Vec<Key>,
    shared: Vec<Key>,
    limit: Option<Limit>,
}

fn successors(
    reducers: [&Reducer; 2],
    program: &Program,
    wanted: Wanted,
    budget: &Budget,
) -> Result<[Successors; 2], Limit> {
    let [a, b] = reducers.map(|reducer| {
        let state = reducer.key(program, budget)?;
        Ok::<_, Limit>(reducer.successors(&state, wanted.most, wanted.most_endless, budget))
    });
    let found = [a?, b?];
    let [a, b] = [(0, 1), (1, 0)].map(|(this, other)| {
        let ((keys, limit), (others, cut_short)) = (&found[this], &found[other]);
        let others: rustc_hash::FxHashSet<&Key> = others.iter().collect();
        let (mut only, mut shared) = (Vec::new(), Vec::new());
        for key in keys {
            let there = reducers[other].key(&reducers[this].program(key), budget)?;
            match cut_short.is_none() && !others.contains(&there) {
                true => only.push(key.clone()),
                false => shared.push(key.clone()),
            }
        }
        let limit = *limit;
        Ok::<_, Limit>(Successors {
            only,
            shared,
            limit,
        })
    });
    Ok([a?, b?])
}

fn differ(
    reducers: [&Reducer; 2],
    program: &Program,
    wanted: Wanted,
    budget: &Budget,
) -> Result<bool, Limit> {
    let sides = successors(reducers, program, wanted, budget)?;
    match sides.iter().find_map(|side| side.limit) {
        _ if sides.iter().any(|side| !side.only.is_empty()) => Ok(true),
        Some(limit) => Err(limit),
        None => Ok(false),
    }
}

/// What each of the `systems`' semantics does with `program`, with checked derivations.
fn describe(
    systems: [&Lmntal; 2],
    program: &Program,
    wanted: Wanted,
    budget: &Budget,
) -> Result<Box<State>, Error> {
    let systems = systems.map(|system| system.with_program(program.clone()));
    let steps = successors(
        systems.each_ref().map(|system| &*system.reducer),
        program,
        wanted,
        budget,
    )?;
    let findings = [systems[0].why_not(budget)?, systems[1].why_not(budget)?];
    let fire = findings
        .each_ref()
        .map(|rules| Vec::from_iter(rules.iter().map(|rule| rule.fires)));
    let mut sides = Vec::new();
    for (side, findings) in findings.into_iter().enumerate() {
        let (system, Successors { only, shared, .. }) = (&systems[side], &steps[side]);
        let rules = findings.into_iter().zip(&fire[1 - side]);
        let stopped = rules.filter(|(rule, there)| rule.fires == Ok(false) && **there == Ok(true));
        let stopped = Vec::from_iter(stopped.map(|(rule, _)| rule));
        let derived = match only.first() {
            Some(first) => std::slice::from_ref(first),
            None if stopped.is_empty() => &shared[..shared.len().min(SHOWN)],
            None => &[],
        };
        let initial = system.initial(budget)?;
        let fan = Vec::from_iter(derived.iter().map(|target| (&*initial, &**target)));
        let [only, shared] =
            [only, shared].map(|keys| keys.iter().map(|key| system.phrase(key)).collect());
        sides.push(Behaviour {
            only,
            shared,
            claim: (!fan.is_empty())
                .then(|| system.derive(&fan, budget))
                .transpose()?,
            stopped,
        });
    }
    let rules = program.all_rules();
    let templates = rules.iter().flat_map(|rule| [&rule.head, &rule.body]);
    let process = (!program.process.is_null()).then(|| format!("{}.", program.process));
    let text = process
        .into_iter()
        .chain(program.rules.iter().map(|rule| format!("{rule}.")));
    Ok(Box::new(State {
        size: templates
            .chain([&program.process])
            .map(|term| term.parts().count())
            .sum(),
        program: Vec::from_iter(text).join("\n"),
        path: (0, None),
        sides: sides
            .try_into()
            .unwrap_or_else(|_| unreachable!("there are two")),
    }))
}
