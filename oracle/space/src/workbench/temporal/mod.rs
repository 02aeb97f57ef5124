//! Temporal properties. A run starts with the initial state, a final state repeats for ever, and nothing is fair.

mod automaton;
mod formula;
mod never_claim;
mod propositions;
mod search;

use lmno_budget::Budget;
use lmno_figures::notation::count;
use lmno_syntax::source::{Diagnostic, Diagnostics, Source};

use self::automaton::{Automaton, Bad};
use self::formula::{Formulas, Reader};
use self::search::{Run, Search};
use super::verdict::{Counterexample, Moment, Searched, Verdict, Warning};
use crate::explore::{Exploration, Model};
use crate::interface::system::Wanted;
use crate::{Error, Program};

/// A property of all runs, with the propositions that it speaks of.
pub struct Temporal {
    formulas: Formulas,
    bad: Bad,
    /// The definitions of the propositions that it uses.
    pub(super) patterns: Vec<Source>,
    /// For each proposition, its place among those. One that has none is false.
    places: Vec<Option<usize>>,
    pub(super) warnings: Vec<Warning>,
}

impl Temporal {
    /// The formula that is to hold, or if `is_claim`, the never claim that describes the bad runs.
    pub fn read(
        source: &Source,
        is_claim: bool,
        definitions: &[Source],
    ) -> Result<Temporal, Error> {
        source.check_size()?;
        let definitions = propositions::read(definitions)?;
        let defined = |name: &str| definitions.contains_key(name);
        let mut reader = Reader::new(source.text(), &defined, is_claim);
        let bad = match is_claim {
            true => never_claim::read(&mut reader).map(Bad::Claimed),
            false => reader.formula().and_then(|formula| match reader.peek().0 {
                "" => Ok(Bad::Satisfying(formula.no)),
                _ => Err(reader.unexpected("an operator")),
            }),
        };
        let at_source = |diagnostic| Diagnostics::one(source, diagnostic);
        let grouping = reader.warnings.into_iter();
        let mut temporal = Temporal {
            bad: bad.map_err(at_source)?,
            formulas: reader.formulas,
            patterns: Vec::new(),
            places: Vec::new(),
            warnings: grouping.map(|own| ("grouping", at_source(own))).collect(),
        };
        for (name, span) in &temporal.formulas.propositions {
            let pattern = definitions.get(name);
            temporal
                .places
                .push(pattern.and(Some(temporal.patterns.len())));
            temporal.patterns.extend(pattern.cloned());
            if pattern.is_none() {
                let error = Diagnostic::error(format!("the proposition `{name}` is not defined"))
                    .label(span.clone(), "")
                    .note(format!("define it as `{name} = HEAD :- GUARD |`"));
                if !is_claim {
                    return Err(at_source(error).into());
                }
                let mut warning = error.note("as in SLIM, it is taken to be false");
                warning.warning = true;
                (temporal.warnings).push(("undefined-proposition", at_source(warning)));
            }
        }
        Ok(temporal)
    }

    /// Searches `model`, which has this property's [`patterns`](Temporal::patterns), up to the first bad run.
    pub(super) fn decide(
        &self,
        program: &Program,
        model: &dyn Model,
        exploration: Exploration,
        budget: &Budget,
    ) -> Result<(Verdict, Searched), Error> {
        let automaton = Automaton::new(&self.formulas.nodes, &self.bad);
        let mut search = Search::new(model, &self.places, automaton, exploration, budget)?;
        let verdict = match (search.run()?, search.limit) {
            (Some(run), _) => {
                Verdict::Fails(self.counterexample(program, model, &search, &run, budget)?)
            }
            (None, Some(limit)) => Verdict::Undecided(limit),
            (None, None) => Verdict::Holds(search.keys.len()),
        };
        let held = |number: usize| search.automaton.letters.iter().any(|own| own[number]);
        let places = self.places.iter().enumerate();
        let searched = Searched {
            unmatched: places
                .filter_map(|(n, at)| at.filter(|_| !held(n)))
                .collect(),
            is_all: search.is_complete(),
            states: search.keys,
        };
        Ok((verdict, searched))
    }

    fn counterexample(
        &self,
        program: &Program,
        model: &dyn Model,
        search: &Search,
        run: &Run,
        budget: &Budget,
    ) -> Result<Counterexample, Error> {
        let (system, budget) = (program.system(), &budget.or_grace());
        let last = run.states.len() - 1;
        let is_final = search.states[run.states[last]].is_final;
        let back = run.cycle.filter(|_| !is_final).map(|at| run.states[at]);
        let states = Vec::from_iter(run.states.iter().copied().chain(back));
        let key = |state: &usize| model.key(&search.keys[*state], budget);
        let keys = states.iter().map(key).collect::<Result<Vec<_>, _>>()?;
        let steps = Vec::from_iter(keys.windows(2).map(|step| (&*step[0], &*step[1])));
        let claim = system.derive(&steps, budget)?;
        let rule = |&(source, target): &(&[u8], &[u8])| {
            let (moves, _) = system.moves(source, Wanted::all(program.options(), false), budget);
            Some(moves.into_iter().find(|own| *own.key == *target)?.rule)
        };
        let rules = [None].into_iter().chain(steps.iter().map(rule));
        let moments = states.iter().zip(&keys).zip(rules);
        let moments = Vec::from_iter(moments.map(|((state, key), rule)| {
            let letter = search.states[*state].letter;
            let values = letter
                .iter()
                .flat_map(|own| &search.automaton.letters[*own]);
            let holding = values.zip(&self.formulas.propositions).filter(|own| *own.0);
            Moment {
                rule,
                state: system.phrase(key),
                holding: holding.map(|(_, (name, _))| name.clone()).collect(),
            }
        }));
        let end = run.cycle.unwrap_or(last);
        let after = format!("after {},", count(end, "step"));
        Ok(Counterexample {
            summary: match run.cycle {
                None => format!("{after} no way of going on can satisfy it, in"),
                Some(_) if is_final => format!("{after} the run stays for ever in the final state"),
                Some(_) => {
                    let cycle = count(steps.len() - end, "step");
                    format!("{after} a cycle of {cycle} starts and ends at")
                }
            },
            states: vec![moments[end].state.clone()],
            claim,
            run: moments,
            cycle: run.cycle,
        })
    }
}
