//! Finds the matches of a rule by running its plans, with backtracking.
//!
//! A match claims the nodes that it takes. What lies unclaimed in a claimed
//! membrane is that membrane's process context; the rest is `$γ`.

mod claims;
mod contest;
mod copies;
pub mod guard;
mod instances;
mod links;
mod negation;
mod stability;

use lmno_budget::{Limit, Meter, deeper};

pub use self::claims::{Claim, Match};

use self::copies::Frame;
use self::guard::{Census, Verdict};
use self::negation::Room;
use crate::compile::guard::Test;
use crate::compile::{Code, Op, ROUNDS, Register};
use crate::graph::{Graph, NONE, NodeId};
use crate::label::Label;
use crate::machine::Machine;
use crate::rules::History;
use crate::value::Value;
use crate::{Declined, Stop};

/// Receives each match. An error ends the search.
pub type Sink<'a> = &'a mut dyn FnMut(&Graph, &Match) -> Result<(), Stop>;

/// What to do when a list of instructions has succeeded.
#[derive(Clone, Copy)]
enum Then {
    /// Match the quantifiers under the frame.
    Quantifiers,
    /// Go on with this closing round.
    Close(usize),
    Report,
    /// Ask whether the copy with this anchor, under this frame, is still to come.
    Later(Register, usize),
}

/// The head of the rule, or the head that one (NegCond) asks about.
#[derive(Default)]
struct Level {
    /// Its first frame.
    frame: usize,
    /// Its first claim. The atoms of earlier claims are not part of the process that it sees.
    claim: usize,
    rooms: Vec<Room>,
    /// Whether copies were left untried that might have made a match.
    gave_up: bool,
}

impl Level {
    /// The end of a search that has gone through all its choices.
    fn settled(&self) -> Result<(), Stop> {
        match self.gave_up {
            true => Err(Limit::Search.into()),
            false => Ok(()),
        }
    }
}

/// A search for the matches of one rule in one membrane.
pub struct Search<'a> {
    machine: &'a Machine,
    code: &'a Code,
    history: History,
    graph: &'a mut Graph,
    meter: &'a Meter<'a>,
    found: &'a mut Match,
    sink: Sink<'a>,
    level: Level,
    /// The nodes from here on are connectors that the search has cut.
    first_cut: NodeId,
    /// How many tests were passed only because an integer was too big to tell.
    doubts: u32,
    depth: u32,
    /// Whether, of equal molecules that are untouched, only the first is entered.
    skips_twins: bool,
    /// Whether the sink has chosen the match, which then stays as it is.
    is_chosen: bool,
}

/// What every search needs besides the rule.
pub struct Scene<'a> {
    pub machine: &'a Machine,
    pub graph: &'a mut Graph,
    pub meter: &'a Meter<'a>,
    /// Working memory.
    pub found: &'a mut Match,
}

impl Scene<'_> {
    /// The same, for a shorter time.
    #[inline]
    pub fn again(&mut self) -> Scene<'_> {
        Scene {
            graph: self.graph,
            found: self.found,
            ..*self
        }
    }
}

impl<'a> Search<'a> {
    /// A search for `code` as a rule of `membrane`.
    #[inline]
    pub fn new(
        on: Scene<'a>,
        (code, history): (&'a Code, History),
        membrane: NodeId,
        sink: Sink<'a>,
    ) -> Search<'a> {
        let found = on.found;
        found.claims.clear();
        found.frames.clear();
        found.frames.push(Frame::default());
        found.registers.clear();
        found.registers.resize(code.items.len(), membrane);
        if found.values.len() < code.slots {
            found.values.resize(code.slots, Value::TooBig);
        }
        Search {
            machine: on.machine,
            code,
            history,
            first_cut: on.graph.size(),
            graph: on.graph,
            meter: on.meter,
            found,
            sink,
            level: Level::default(),
            doubts: 0,
            depth: 0,
            skips_twins: code.ordered.is_empty(),
            is_chosen: false,
        }
    }

    /// Reports every match, up to the order of copies and the choice among equal molecules.
    /// The plan's first item is matched only with `start`, if that is given.
    pub fn matches(&mut self, plan: &'a [Op], start: Option<NodeId>) -> Result<(), Stop> {
        self.run_from(plan, start, 0, Then::Quantifiers)?;
        self.level.settled()
    }

    /// Reports every way to run the plan of a component.
    pub fn probe(&mut self, plan: &'a [Op]) -> Result<(), Stop> {
        self.run(plan, 0, Then::Report)
    }

    #[inline]
    fn run_from(
        &mut self,
        plan: &'a [Op],
        start: Option<NodeId>,
        frame: usize,
        then: Then,
    ) -> Result<(), Stop> {
        match (start, plan) {
            (Some(node), [Op::Find(item), rest @ ..]) => {
                self.try_node(*item, node, rest, frame, then)
            }
            _ => self.run(plan, frame, then),
        }
    }

    /// Runs `rest` with `node` for `item`, if it fits.
    #[inline(always)]
    fn try_node(
        &mut self,
        item: Register,
        node: NodeId,
        rest: &'a [Op],
        frame: usize,
        then: Then,
    ) -> Result<(), Stop> {
        if !self.take(frame, item, node) {
            return Ok(());
        }
        let result = self.run(rest, frame, then);
        self.release(self.found.claims.len() - 1);
        result
    }

    /// Runs `ops` in `frame`, and leaves the claims as they were.
    fn run(&mut self, ops: &'a [Op], frame: usize, then: Then) -> Result<(), Stop> {
        let (claims, doubts) = (self.found.claims.len(), self.doubts);
        self.depth += 1;
        let result = match self.depth % 16 {
            0 => deeper(|| self.step(ops, frame, then)),
            _ => self.step(ops, frame, then),
        };
        self.depth -= 1;
        self.release(claims);
        self.doubts = doubts;
        result
    }

    fn step(&mut self, mut ops: &'a [Op], frame: usize, then: Then) -> Result<(), Stop> {
        let code = self.code;
        while let [op, rest @ ..] = ops {
            let holds = match *op {
                Op::Find(item) => return self.find(item, rest, frame, then),
                Op::Follow(from, to) => {
                    let port = self.graph.link(self.port(frame, from));
                    let node = self.graph.owner(port);
                    port - self.graph[node].port == to.index && self.take(frame, to.item, node)
                }
                Op::Share(from, to) => return self.share(from, to, rest, frame, then),
                Op::Before(a, b) => self.node(frame, a) < self.node(frame, b),
                Op::Fail => false,
                Op::Bundled(a, b) => self.is_bundled(frame, a, b),
                Op::Climb(item) => {
                    let parent = self.graph[self.node(frame, item)].parent;
                    parent != NONE && self.take(frame, code.items[item].place, parent)
                }
                Op::Within(item) => {
                    self.graph[self.node(frame, item)].parent == self.place(frame, item)
                }
                Op::Linked(a, b) => self.graph.link(self.port(frame, a)) == self.port(frame, b),
                Op::Test(number) => self.test(&code.tests[number]),
                Op::Exhausted(item) => self.is_exhausted(self.node(frame, item)),
                Op::Closed(item) => self.is_closed(frame, item),
                Op::Cut(end, from) => return self.cut(end, from, rest, frame, then),
                Op::Ground(item) => return self.ground(item, rest, frame, then),
                Op::Enter(item, end) => return self.enter(item, end, rest, frame, then),
                Op::Free(end) if self.leads_to_plain_atom(frame, end) => true,
                Op::Free(end) if self.splits_connector(self.port(frame, end)) => false,
                Op::Free(end) if self.needs_no_connector(self.port(frame, end)) => true,
                Op::Free(end) => return self.free(end, rest, frame, then),
            };
            if !holds {
                return Ok(());
            }
            ops = rest;
        }
        match then {
            Then::Quantifiers => self.quantifiers(frame),
            Then::Close(round) => self.close(round, frame + 1),
            Then::Report => (self.sink)(self.graph, self.found),
            Then::Later(anchor, parent) => self.stop_if_later(frame, anchor, parent),
        }
    }

    fn find(
        &mut self,
        item: Register,
        rest: &'a [Op],
        frame: usize,
        then: Then,
    ) -> Result<(), Stop> {
        let pattern = &self.code.items[item];
        let (place, label) = (self.place(frame, item), pattern.label());
        let mut node = match label {
            Some(label) => self.graph.first_with(place, label),
            None => self.graph.interior(place).first,
        };
        while node != NONE {
            self.meter.spend(1)?;
            if (label.is_none() || pattern.has_neighbours(self.graph, node))
                && !self.has_idle_twin(node)
            {
                self.try_node(item, node, rest, frame, then)?;
            }
            node = match label {
                Some(_) => self.graph.next_like(node),
                None => self.graph[node].next,
            };
        }
        Ok(())
    }

    /// [`Op::Share`].
    fn share(
        &mut self,
        from: Register,
        to: Register,
        rest: &'a [Op],
        frame: usize,
        then: Then,
    ) -> Result<(), Stop> {
        let known = self.graph[self.node(frame, from)].tag();
        let mut end = match known.label {
            Label::END => self.graph.hyperlinks.first(known.hyperlink()),
            _ => NONE,
        };
        while end != NONE {
            self.meter.spend(1)?;
            self.try_node(to, end, rest, frame, then)?;
            end = self.graph.hyperlinks.next(end);
        }
        Ok(())
    }

    /// Runs the closing rounds from `round` and `frame` on, then the negative conditions.
    fn close(&mut self, mut round: usize, mut frame: usize) -> Result<(), Stop> {
        while round < ROUNDS {
            while let Some(copy) = self.found.frames.get(frame) {
                let ops = &self.code.scopes[copy.scope].closing[round];
                if !ops.is_empty() {
                    return self.run(ops, frame, Then::Close(round));
                }
                frame += 1;
            }
            (round, frame) = (round + 1, self.level.frame);
        }
        self.finish()
    }

    /// Reports the match of this level, if its negative conditions hold.
    fn finish(&mut self) -> Result<(), Stop> {
        let is_plain = self.code.scopes.len() == 1 && self.code.unlike.is_empty();
        if !is_plain && !self.negative_conditions_hold()? {
            Ok(())
        } else if self.level.frame > 0 {
            let claims = &self.found.claims[self.level.claim..];
            self.found.witnessed = claims.iter().map(|claim| claim.node).collect();
            Err(Stop::Enough)
        } else if self.doubts > 0 {
            Err(Declined::BigInteger.into())
        } else {
            let is_endless = |copy: &Frame| copy.endless || self.code.scopes[copy.scope].endless;
            self.found.endless = self.found.frames.iter().any(is_endless);
            let result = (self.sink)(self.graph, self.found);
            self.is_chosen = result == Err(Stop::Chosen);
            result
        }
    }

    fn test(&mut self, test: &Test) -> bool {
        if let Test::Uniq(slots) = test {
            let tuple: Vec<Value> = slots
                .iter()
                .map(|s| self.found.values[*s].clone())
                .collect();
            return !self.machine.rules.remembers(self.history, &tuple);
        }
        let census = Census {
            graph: self.graph,
            used: false.into(),
        };
        let verdict = guard::run(test, &mut self.found.values, self.machine, Some(&census));
        if census.used.get() {
            (self.found.looked_far, self.found.counted) = (true, true);
        }
        self.doubts += u32::from(verdict == Verdict::TooBig);
        verdict != Verdict::Fails
    }
}

/// Whether a search that stops at its first match found one.
fn has_witness(result: Result<(), Stop>) -> Result<bool, Stop> {
    match result {
        Ok(()) => Ok(false),
        Err(Stop::Enough) => Ok(true),
        Err(stop) => Err(stop),
    }
}
