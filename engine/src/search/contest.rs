//! `<*>` and `<+>` whose copies compete for nodes: only the maximal sets of copies are tried.
//!
//! A node that is passed over, although a copy could begin there, leaves a match of the `<^>`. A later
//! copy must take one of its nodes. Once none can, (NegCond) is bound to fail.

use smallvec::SmallVec;

use super::{Search, Then, has_witness};
use crate::Stop;
use crate::compile::{Op, Register, ScopeId};
use crate::graph::NodeId;

/// A node that a quantifier has passed over.
pub struct Passed {
    /// The quantifier, and the frame that it is under.
    series: (ScopeId, usize),
    anchor: NodeId,
    /// The match of the `<^>` that begins there.
    witness: SmallVec<[NodeId; 4]>,
}

impl<'a> Search<'a> {
    /// Notes that no copy begins at `anchor`. Says whether that leaves a match of `twin`.
    pub(super) fn pass_over(
        &mut self,
        series: (ScopeId, usize),
        twin: ScopeId,
        anchor: NodeId,
    ) -> Result<bool, Stop> {
        let leaves_match = self.witness(twin, series.1, Some(anchor))?;
        if leaves_match {
            let witness = self.found.witnessed.clone();
            self.found.passed.push(Passed {
                series,
                anchor,
                witness,
            });
        }
        Ok(leaves_match)
    }

    /// Whether a match of the `<^>` is left that no later copy can spoil. `plans` match a copy from each of its outermost items.
    pub(super) fn is_lost(
        &mut self,
        series: (ScopeId, usize),
        plans: &'a [Vec<Op>],
    ) -> Result<bool, Stop> {
        self.meter.spend(self.found.passed.len())?;
        'passed: for at in (0..self.found.passed.len()).rev() {
            let passed = &self.found.passed[at];
            if passed.series != series
                || passed
                    .witness
                    .iter()
                    .any(|node| self.graph[*node].claim != 0)
            {
                continue;
            }
            for node in passed.witness.clone() {
                for plan in plans {
                    if self.may_take(series, plan, node)? {
                        continue 'passed;
                    }
                }
            }
            return Ok(true);
        }
        Ok(false)
    }

    /// Whether `plan` finds a later copy from `node`.
    fn may_take(
        &mut self,
        (scope, parent): (ScopeId, usize),
        plan: &'a [Op],
        node: NodeId,
    ) -> Result<bool, Stop> {
        let ([Op::Find(item), ..], [Op::Find(anchor), ..]) =
            (plan, &self.code.scopes[scope].plan[..])
        else {
            return Ok(true);
        };
        if self.graph[node].parent != self.place(parent, *item) {
            return Ok(false);
        }
        // Of two equal molecules, one may have been passed over and the other not.
        let skips_twins = std::mem::replace(&mut self.skips_twins, false);
        let result = self.with_frame(scope, parent, |search, frame| {
            search.run_from(plan, Some(node), frame, Then::Later(*anchor, parent))
        });
        self.skips_twins = skips_twins;
        has_witness(result)
    }

    /// Ends the search if the copy in `frame` begins at a node that has not been passed over.
    pub(super) fn stop_if_later(
        &self,
        frame: usize,
        anchor: Register,
        parent: usize,
    ) -> Result<(), Stop> {
        let this = (
            (self.found.frames[frame].scope, parent),
            self.node(frame, anchor),
        );
        match self
            .found
            .passed
            .iter()
            .rev()
            .any(|passed| (passed.series, passed.anchor) == this)
        {
            true => Ok(()),
            false => Err(Stop::Enough),
        }
    }
}
