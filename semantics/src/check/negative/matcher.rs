//! Tries every place for each atom, membrane and connector of a head.

use super::flat::{Flat, Port, ROOT, Sort};
use super::unroll::Task;
use crate::budget::{Limit, Meter};
use crate::check::rq::NegCond;
use crate::deeper;
use crate::name::Fresh;
use crate::program::Semantics;
use crate::renaming::Variable;
use crate::rule::Rule;
use crate::term::{Kind, Term};

/// What an exhaustive search for a redex found.
#[derive(Default)]
pub(in crate::check) struct Search {
    /// The atoms and membranes of a redex, if the rule applies.
    pub witness: Option<Term>,
    /// The first (NegCond) that spoiled a match.
    pub inner: Option<Box<NegCond>>,
}

/// Decides whether `rule` applies to `process` at its top level.
pub(in crate::check) fn search(
    process: &Term,
    rule: &Rule,
    semantics: Semantics,
    meter: &Meter,
) -> Result<Search, Limit> {
    let world = Flat::of_process(process, meter)?;
    let mut fresh = Fresh::default();
    fresh.extend(rule.variables().filter_map(Variable::name));
    let mut matcher = Matcher {
        rule,
        semantics,
        meter,
        shapes: world.shapes(),
        gates: (0..world.0.len())
            .filter(|node| world.is_gate(*node))
            .count(),
        owner: (0..world.0.len())
            .map(|node| (node == ROOT).then_some(ROOT))
            .collect(),
        world,
        head: Flat::new(),
        image: vec![Some(ROOT)],
        trail: Vec::new(),
        tasks: Vec::new(),
        fresh,
        found: Search::default(),
    };
    deeper(|| {
        matcher.extend(
            &[(Some(ROOT), rule.head.clone()), (None, rule.body.clone())],
            None,
        )
    })?;
    Ok(matcher.found)
}

pub(super) struct Matcher<'a> {
    pub rule: &'a Rule,
    pub semantics: Semantics,
    pub meter: &'a Meter<'a>,
    /// The process that is searched.
    pub world: Flat,
    /// The head, as far as it is unrolled.
    pub head: Flat,
    /// From nodes of the head to nodes of the world.
    pub image: Vec<Option<usize>>,
    /// The converse. The atoms of a typed context are owned by it.
    pub owner: Vec<Option<usize>>,
    pub found: Search,
    shapes: Vec<Option<usize>>,
    /// How many gates the world has.
    pub gates: usize,
    /// The owned nodes of the world, in order.
    pub trail: Vec<usize>,
    pub tasks: Vec<Task>,
    pub fresh: Fresh,
}

impl Matcher<'_> {
    /// Tries every image for the next node of the head that has none.
    pub fn choose(&mut self, from: usize, copy_of: Option<usize>) -> Result<bool, Limit> {
        let open = |node: &usize| {
            self.image[*node].is_none() && (self.head.is_solid(*node) || self.head.is_gate(*node))
        };
        let Some(node) = (from..self.head.0.len()).find(open) else {
            return deeper(|| self.next_task());
        };
        let floor = copy_of.map_or(ROOT, |task| self.swap_floor(task, ROOT));
        let parent = self.image_of(self.head.0[node].parent);
        let mut tried: Vec<usize> = Vec::new();
        let mut found = false;
        for index in 0..self.world.0[parent].children.len() {
            let candidate = self.world.0[parent].children[index];
            let shape = self.shapes[candidate];
            if candidate <= floor
                || self.owner[candidate].is_some()
                || shape.is_some_and(|s| tried.contains(&s))
            {
                continue;
            }
            self.meter.spend(1)?;
            tried.extend(shape);
            let mark = self.trail.len();
            if self.bind(node, candidate) {
                copy_of.map(|task| self.swap_floor(task, candidate));
                found = deeper(|| self.choose(node + 1, None))?;
            }
            self.undo(mark);
            if found {
                break;
            }
        }
        copy_of.map(|task| self.swap_floor(task, floor));
        Ok(found)
    }

    pub fn image_of(&self, node: usize) -> usize {
        self.image[node].unwrap_or(ROOT)
    }

    pub fn own(&mut self, node: usize, owner: usize) {
        self.owner[node] = Some(owner);
        self.trail.push(node);
    }

    fn undo(&mut self, mark: usize) {
        for node in self.trail.drain(mark..) {
            if let Some(owner) = self.owner[node].take() {
                self.image[owner] = None;
            }
        }
    }

    /// Maps a node of the head, and with it whatever its parent and its links force.
    fn bind(&mut self, node: usize, candidate: usize) -> bool {
        let mut pending = vec![(node, candidate)];
        while let Some((node, candidate)) = pending.pop() {
            if self.image[node] == Some(candidate) {
                continue;
            }
            if self.image[node].is_some()
                || self.owner[candidate].is_some()
                || !self.alike(node, candidate)
            {
                return false;
            }
            self.image[node] = Some(candidate);
            self.own(candidate, node);
            pending.push((self.head.0[node].parent, self.world.0[candidate].parent));
            for port in 0..self.head.0[node].peers.len() {
                match (
                    self.head.firm_peer((node, port)),
                    self.world.peer((candidate, port)),
                ) {
                    (None, _) => {}
                    (Some(wanted), Some(found)) if wanted.1 == found.1 => {
                        pending.push((wanted.0, found.0))
                    }
                    _ => return false,
                }
            }
        }
        true
    }

    fn alike(&self, node: usize, candidate: usize) -> bool {
        match (self.head.kind(node), self.world.kind(candidate)) {
            (Kind::Atom(a), Kind::Atom(b)) => a.name == b.name && a.links.len() == b.links.len(),
            (Kind::Membrane(a), Kind::Membrane(b)) => {
                let solids = |flat: &Flat, of: usize| {
                    flat.0[of]
                        .children
                        .iter()
                        .filter(|c| flat.is_solid(**c))
                        .count()
                };
                let elastic =
                    |item: &Term| matches!(item.kind(), Kind::Context(_) | Kind::Quantified(..));
                let has_rule = b
                    .contents
                    .items()
                    .any(|item| matches!(item.kind(), Kind::Rule(_)));
                a.name == b.name
                    && (!has_rule
                        || a.contents
                            .items()
                            .any(|item| matches!(item.kind(), Kind::RuleContext(_))))
                    && (a.contents.items().any(elastic)
                        || solids(&self.head, node) == solids(&self.world, candidate))
            }
            _ => self.head.is_gate(node) && self.world.is_gate(candidate),
        }
    }

    /// Tries each cut of the head on every span of its membrane that the head has not taken, and on a new loop.
    pub fn place_cuts(&mut self, from: usize) -> Result<bool, Limit> {
        let mark = self.trail.len();
        let Some(node) = (from..self.head.0.len())
            .find(|node| matches!(self.head.0[*node].sort, Sort::Cut { .. }))
        else {
            self.meter.spend(self.world.0.len() / 8)?;
            let found = self.rest_fits()?;
            self.undo(mark);
            return Ok(found);
        };
        let area = self.image_of(self.head.0[node].parent);
        let mut spans: Vec<(Option<Port>, Option<Port>)> = vec![(None, None)];
        for port in self
            .world
            .ports()
            .filter(|port| self.world.area(*port) == area)
        {
            if self.owner[port.0].is_none_or(|owner| self.head.firm_peer((owner, port.1)).is_none())
            {
                let peer = self.world.peer(port);
                spans.push((Some(port), peer));
                spans.extend(peer.is_none().then_some((None, Some(port))));
            }
        }
        for (a, b) in spans {
            self.meter.spend(1)?;
            let cut = self.world.cut(area, a, b);
            if (a, b) == (None, None) {
                self.world.join(Some((cut, 0)), Some((cut, 1)));
            }
            self.owner.push(None);
            self.own(cut, node);
            self.image[node] = Some(cut);
            let found = deeper(|| self.place_cuts(node + 1))?;
            self.undo(mark);
            self.owner.pop();
            self.world.truncate(cut);
            self.world.join(a, b);
            if found {
                return Ok(true);
            }
        }
        Ok(false)
    }
}
