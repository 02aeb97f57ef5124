//! Cardinality quantifiers: (EQ) and (CardCond), as a loop that matches one copy after another.

use lmno_budget::{Limit, deeper};

use super::{Search, Then};
use crate::Stop;
use crate::compile::{Greed, Op, Pattern, Register, ScopeId};
use crate::faults::planted;
use crate::graph::{NONE, NodeId};

/// The most copies in one match.
const MOST_COPIES: usize = 1 << 18;

/// How many copies that take nothing are tried, beyond those needed, when there is no upper bound.
const ENDLESS_SAMPLE: i64 = 3;

/// How much of a cut shows: nothing, that a link is no longer whole, or each connector that it leaves to a context.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Sight {
    Nothing,
    WholeLinks,
    Connectors,
}

/// One copy of a scope.
#[derive(Clone, Copy, Default)]
pub struct Frame {
    pub scope: ScopeId,
    /// The loop that made it, as it stood before.
    series: Series,
    /// Its first claim.
    claim: usize,
    /// Whether it takes nothing, makes something, and could be repeated for ever.
    pub(super) endless: bool,
}

/// The copies so far of one quantifier under one frame.
#[derive(Clone, Copy, Default)]
struct Series {
    parent: usize,
    /// Which of the parent's cardinality quantifiers it is.
    position: usize,
    count: i64,
    /// How many of the copies took nothing.
    idle: i64,
    /// The first node of the last copy. Copies come in the order of their first nodes.
    last: NodeId,
}

impl Series {
    fn start(parent: usize, position: usize) -> Series {
        Series {
            parent,
            position,
            ..Series::default()
        }
    }
}

impl Search<'_> {
    /// Goes on with the quantifiers under `frame`, whose own items are matched.
    pub(super) fn quantifiers(&mut self, frame: usize) -> Result<(), Stop> {
        if self.code.scopes.len() == 1 {
            return self.finish();
        }
        self.found.looked_far = true;
        self.repeat(Series::start(frame, 0))
    }

    /// Adds a frame for a copy of `scope` under `parent`, for as long as `search` runs.
    pub(super) fn with_frame(
        &mut self,
        scope: ScopeId,
        parent: usize,
        search: impl FnOnce(&mut Self, usize) -> Result<(), Stop>,
    ) -> Result<(), Stop> {
        let (frame, width) = (self.found.frames.len(), self.code.items.len());
        if frame >= MOST_COPIES {
            return Err(Limit::Size.into());
        }
        self.meter.spend(1)?;
        let found = &mut *self.found;
        found
            .registers
            .extend_from_within(parent * width..(parent + 1) * width);
        found.frames.push(Frame {
            scope,
            claim: found.claims.len(),
            ..Frame::default()
        });
        let result = search(self, frame);
        if !self.is_chosen {
            self.found.frames.pop();
            self.found.registers.truncate(frame * width);
        }
        result
    }

    /// Tries both to end `series` here and to add a copy to it.
    fn repeat(&mut self, series: Series) -> Result<(), Stop> {
        let code = self.code;
        let parent = &code.scopes[self.found.frames[series.parent].scope];
        let Some(&number) = parent.repeated.get(series.position) else {
            return self.completed(series.parent);
        };
        let (scope, fault) = (&code.scopes[number], self.machine.fault);
        let (least, most) = scope.bounds;
        let least = least.max(planted!(fault, ZeroCopiesRefused).into());
        let least = if planted!(fault, LowerBoundIsOne) {
            least.min(1)
        } else {
            least
        };
        let most = most.saturating_add(planted!(fault, OneCopyTooMany).into());
        let end = |search: &mut Self| match (least..=most).contains(&series.count) {
            true => deeper(|| search.repeat(Series::start(series.parent, series.position + 1))),
            false => Ok(()),
        };
        if series.count >= most || least > most {
            return end(self);
        }
        if let [Op::Find(anchor), ..] = scope.plan[..] {
            let passed = self.found.passed.len();
            let may_end = self.add_at_anchor(series, number, anchor);
            self.found.passed.truncate(passed);
            let may_end = may_end?;
            return if may_end { end(self) } else { Ok(()) };
        }
        end(self)?;
        self.with_frame(number, series.parent, |search, frame| {
            search.found.frames[frame].series = series;
            search.run(&scope.plan, frame, Then::Quantifiers)
        })
    }

    /// Tries a further copy at each node after the last one. Says whether all of them may be passed over.
    fn add_at_anchor(
        &mut self,
        series: Series,
        number: ScopeId,
        anchor: Register,
    ) -> Result<bool, Stop> {
        let scope = &self.code.scopes[number];
        let this = (number, series.parent);
        if let Greed::Contested(_, plans) = &scope.greed
            && self.is_lost(this, plans)?
        {
            return Ok(false);
        }
        let mut node = match (series.count, self.code.items[anchor].label()) {
            (0, Some(label)) => self
                .graph
                .first_with(self.place(series.parent, anchor), label),
            _ => self.graph.next_like(series.last),
        };
        while node != NONE {
            self.meter.spend(1)?;
            if self.graph[node].claim == 0 && !self.has_idle_twin(node) {
                let mut fitted = false;
                self.with_frame(number, series.parent, |search, frame| {
                    search.found.frames[frame].series = series;
                    fitted = search.take(frame, anchor, node);
                    if !fitted {
                        return Ok(());
                    }
                    let result = search.run(&scope.plan[1..], frame, Then::Quantifiers);
                    search.release(search.found.frames[frame].claim);
                    result
                })?;
                let compulsory = match &scope.greed {
                    Greed::Free => planted!(self.machine.fault, CardinalityIsGreedy) && fitted,
                    Greed::Exact => true,
                    Greed::Contested(twin, plans) => {
                        self.pass_over(this, *twin, node)? && self.is_lost(this, plans)?
                    }
                    Greed::Witness(twin, tokens) => {
                        self.outlast(tokens, series.parent, node)?
                            && self.witness(*twin, series.parent, Some(node))?
                    }
                };
                if compulsory {
                    return Ok(false);
                }
            }
            node = self.graph.next_like(node);
        }
        Ok(true)
    }

    /// Whether each of `tokens` fits more unclaimed nodes than there are anchors after `anchor`.
    fn outlast(&self, tokens: &[Register], frame: usize, anchor: NodeId) -> Result<bool, Stop> {
        let unclaimed_from = |start: NodeId| {
            let some = |node: NodeId| (node != NONE).then_some(node);
            let nodes =
                std::iter::successors(some(start), move |at| some(self.graph.next_like(*at)));
            nodes
                .map(|node| &self.graph[node])
                .filter(|node| node.claim == 0)
        };
        for &token in tokens {
            let Pattern::Atom(tag) = self.code.items[token].pattern else {
                return Ok(false);
            };
            let anchors = unclaimed_from(self.graph.next_like(anchor)).count();
            self.meter.spend(anchors)?;
            let first = self.graph.first_with(self.place(frame, token), tag.label);
            if unclaimed_from(first)
                .filter(|node| node.tag() == tag)
                .count()
                <= anchors
            {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// What the negative conditions of this level can notice of a cut.
    fn sight(&self) -> Sight {
        let (code, own) = (self.code, self.found.frames[self.level.frame].scope);
        let is_denied = |mut scope: ScopeId| {
            let mut denied = false;
            while scope > own {
                let parent = code.scopes[scope].parent;
                denied |= code.scopes[parent].negated.contains(&scope);
                scope = parent;
            }
            denied && scope == own
        };
        let denied = code.items.iter().filter(|item| is_denied(item.scope));
        let links = denied.flat_map(|item| {
            item.partners
                .iter()
                .flatten()
                .map(move |end| [item, &code.items[end.item]])
        });
        let sights = links.map(|ends| match ends.map(|item| item.pattern) {
            [Pattern::Connector, Pattern::Connector] => Sight::Connectors,
            _ => Sight::WholeLinks,
        });
        let guard = (own == 0 && !code.unlike.is_empty()).then_some(Sight::Connectors);
        sights.chain(guard).max().unwrap_or(Sight::Nothing)
    }

    /// How many links the process has, uncut.
    fn link_count(&self) -> i64 {
        (0..self.first_cut)
            .map(|node| self.graph[node].ports().len() as i64)
            .sum::<i64>()
            / 2
    }

    /// Goes on after the copy in `frame` and all the copies under it are matched.
    fn completed(&mut self, frame: usize) -> Result<(), Stop> {
        if frame == self.level.frame {
            return self.close(0, frame);
        }
        let copy = self.found.frames[frame];
        let (scope, mut series) = (&self.code.scopes[copy.scope], copy.series);
        let claims = &self.found.claims[copy.claim..];
        let first = claims.first().map(|claim| claim.node);
        let first = first.filter(|node| *node < self.first_cut).unwrap_or(NONE);
        let anchored = matches!(scope.plan[..], [Op::Find(_), ..]);
        if !anchored && first < series.last {
            return Ok(());
        }
        series.last = first;
        series.count += 1;

        let (least, most) = scope.bounds;
        let mut endless = false;
        if claims.iter().all(|claim| claim.node >= self.first_cut) {
            let mut bodies = self.found.frames[frame..]
                .iter()
                .map(|f| &self.code.scopes[f.scope].body);
            let makes = bodies.any(|body| !body.makes.is_empty());
            series.idle += 1;
            let sight = if claims.is_empty() {
                Sight::Nothing
            } else {
                self.sight()
            };
            if self.level.frame == 0 && (makes || !claims.is_empty()) || sight != Sight::Nothing {
                endless = most == i64::MAX;
                // Each copy may have to cut another of the links that a `<^>` would find.
                let links = if sight == Sight::Nothing {
                    0
                } else {
                    self.link_count()
                };
                if endless && series.idle > least.saturating_add(ENDLESS_SAMPLE.max(links)) {
                    self.level.gave_up |= sight == Sight::Connectors;
                    return Ok(());
                }
            } else if series.count > least {
                // A copy that nothing can notice only helps to reach the lower bound.
                return Ok(());
            } else if claims.is_empty() {
                series.count = least;
            }
        }
        self.found.frames[frame].endless = endless;
        let result = deeper(|| self.repeat(series));
        self.found.frames[frame].endless = false;
        result
    }
}
