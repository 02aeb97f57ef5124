//! The successors of a state: each of its steps, and then zero-step rules until none applies.

use lmno_budget::{Limit, Meter};
use lmno_kernel::role::Timing;
use rustc_hash::FxHashMap;

use super::direct::{Direct, Job};
use super::memo::Memo;
use super::outcome::{Outcomes, Span};
use super::table::Candidates;
use crate::Stop;
use crate::graph::ROOT;
use crate::label::Label;
use crate::machine::Machine;
use crate::molecule::Reach;
use crate::rules::NO_RULES;
use crate::state::Bag;

/// What keeping one unsettled state costs beyond its bytes, in choices.
const PER_STATE: usize = 32;

/// Finds successors, for one thread.
#[derive(Default)]
pub struct Successors {
    memo: Memo,
    spans: Vec<Span>,
    /// For states that must be worked on whole.
    direct: Direct,
    outcomes: Outcomes,
}

impl Successors {
    /// Appends the successors of `state`, perhaps with repetitions. Says whether those are all.
    pub fn of(
        &mut self,
        machine: &Machine,
        meter: &Meter,
        state: &Bag,
        found: &mut Candidates,
    ) -> Result<bool, Stop> {
        let job = |timing| Job {
            machine,
            meter,
            timing,
        };
        if machine.zero_steps.is_empty() {
            return self.steps(job(Timing::Counted), state, found);
        }
        let (mut next, mut bag) = (Candidates::default(), Bag::default());
        let mut complete = self.steps(job(Timing::Counted), state, &mut next)?;
        // A search in depth, which meets each state once to enter it and once to leave it.
        let mut pending: Vec<(Vec<u8>, bool)> = Vec::new();
        let mut is_left: FxHashMap<Vec<u8>, bool> = FxHashMap::default();
        loop {
            pending.extend(
                next.iter()
                    .map(|state| (state.as_flattened().to_vec(), false)),
            );
            next.clear();
            let Some((state, leaving)) = pending.pop() else {
                return Ok(complete);
            };
            match is_left.get_mut(&state) {
                Some(is_left) if leaving || *is_left => *is_left = true,
                Some(_) => return Err(Limit::Silent.into()),
                None => {
                    meter.spend(PER_STATE + state.len())?;
                    bag.read(&state);
                    for &timing in &machine.zero_steps {
                        if next.len() == 0 {
                            complete &= self.steps(job(timing), &bag, &mut next)?;
                        }
                    }
                    if next.len() == 0 {
                        found.bytes.extend(&state);
                        found.finish();
                    }
                    is_left.insert(state.clone(), false);
                    pending.push((state, true));
                }
            }
        }
    }

    /// Appends what the steps with the job's timing make of `state`. Says whether those are all.
    fn steps(&mut self, job: Job, state: &Bag, found: &mut Candidates) -> Result<bool, Stop> {
        self.spans.clear();
        let (outcomes, rules) = if job.machine.is_entangled {
            self.outcomes.clear();
            self.direct
                .load(job, (state.rules, &state.entries), Reach::ALL)?;
            self.direct.steps_from(job, ROOT, &mut self.outcomes)?;
            self.spans.push(self.outcomes.distinct_since(0));
            (&self.outcomes, NO_RULES)
        } else {
            self.memo.tidy();
            self.memo.steps(job, state, &mut self.spans)?;
            (self.memo.outcomes(), state.rules)
        };
        let mut endless = false;
        for outcome in self
            .spans
            .iter()
            .flat_map(|span| &outcomes.all[span.range()])
        {
            job.meter.spend(1)?;
            endless |= outcome.endless;
            let membrane = Label::UNNAMED.with(rules.into());
            outcomes.apply(outcome, (membrane, state), job.machine, &mut found.bytes)?;
            found.finish();
        }
        Ok(!endless)
    }
}
