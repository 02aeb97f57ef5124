//! (NegCond) and `\+`.
//!
//! (NegCond) is decided in place. The atoms that the head has claimed stay
//! claimed, which hides them, and a membrane that would get an id atom stays
//! where it is. One that would get none is given up (reading 9): if a `<^>` lies
//! in it, it is searched for again; otherwise only room for it must be left.

use std::rc::Rc;

use lmno_budget::deeper;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Claim, Level, Match, Scene, Search, Then, has_witness};
use crate::Stop;
use crate::compile::{Item, Op, Register, ScopeId};
use crate::faults::planted;
use crate::graph::{Direction, Fragment, Graph, NONE, Node, NodeId, Port, ROOT, Trail};
use crate::label::Label;
use crate::rules::{NO_HISTORY, NO_RULES};

/// What `neg` leaves of a membrane of the head that holds no context and no `<^>` in question.
#[derive(Clone)]
struct Shell {
    label: Label,
    any_rules: bool,
    inner: Rc<[Shell]>,
}

impl Drop for Shell {
    fn drop(&mut self) {
        let inner = std::mem::take(&mut self.inner);
        deeper(|| drop(inner));
    }
}

/// The shells that the unclaimed members of a membrane must match.
pub struct Room {
    membrane: NodeId,
    /// Whether they must be all of those members.
    exact: bool,
    shells: Vec<Shell>,
}

type Shells = FxHashMap<NodeId, Vec<Shell>>;

impl Search<'_> {
    /// Whether the match of this level, otherwise complete, stands.
    pub(super) fn negative_conditions_hold(&mut self) -> Result<bool, Stop> {
        let (code, fault) = (self.code, self.machine.fault);
        for room in &self.level.rooms {
            if !self.has_room(room.membrane, &room.shells, room.exact)? {
                return Ok(false);
            }
        }
        if self.level.frame > 0 && planted!(fault, NestedNegationIgnored) {
            return Ok(true);
        }
        if code.scopes.len() > 1 {
            let bypassed = self.bypass_cuts();
            let found = self.any_witness();
            for (port, ends) in bypassed.into_iter().rev() {
                self.graph.connect(port, ends[0]);
                self.graph.connect(port + 1, ends[1]);
            }
            if found? {
                return Ok(false);
            }
        }
        if self.level.frame == 0 && !planted!(fault, UnlikeAlwaysHolds) {
            for number in 0..code.unlike.len() {
                if self.is_like(number)? {
                    return Ok(false);
                }
            }
        }
        Ok(true)
    }

    /// Joins the links that were cut only to delimit or fill a process context, since `cxt` leaves
    /// those whole, unless they turn there. Gives each such connector's first port and old neighbours.
    fn bypass_cuts(&mut self) -> Vec<(Port, [Port; 2])> {
        let mut bypassed = Vec::new();
        for markers in [true, false] {
            for connector in self.first_cut..self.graph.size() {
                let port = self.graph[connector].port;
                let is_absorbed = match markers {
                    true => self.listed_by(port).is_some(),
                    false => self.graph[connector].claim == 0 && !self.turns_in_cxt(connector),
                };
                if is_absorbed {
                    let ends = [self.graph.link(port), self.graph.link(port + 1)];
                    self.graph.connect(ends[0], ends[1]);
                    self.graph.connect(port, port + 1);
                    bypassed.push((port, ends));
                }
            }
        }
        bypassed
    }

    /// Whether the link turns at a connector once the head's atoms are gone, and their links lead outside.
    fn turns_in_cxt(&self, connector: NodeId) -> bool {
        let Node { port, parent, .. } = self.graph[connector];
        let [a, b] = [port, port + 1].map(|port| match self.graph.neighbour(port) {
            node if self.graph[node].claim != 0 => Direction::Up,
            node => self.graph.direction(parent, node),
        });
        !a.passes(b)
    }

    /// Whether any `<^>` of this level's copies matches.
    fn any_witness(&mut self) -> Result<bool, Stop> {
        let code = self.code;
        for frame in self.level.frame..self.found.frames.len() {
            for &negated in &code.scopes[self.found.frames[frame].scope].negated {
                if deeper(|| self.witness(negated, frame, None))? {
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }

    /// Whether the context of a `\+` matches its template.
    fn is_like(&self, number: usize) -> Result<bool, Stop> {
        let (item, head) = &self.code.unlike[number];
        let is_at_hand = |label: Label| {
            let members = self.graph.members(self.node(0, *item));
            members
                .map(|member| &self.graph[member])
                .any(|node| node.label == label && node.claim == 0)
        };
        // The first item of the head is the membrane around the template.
        let outermost = head
            .items
            .iter()
            .filter(|item| (item.scope, item.place) == (0, 1));
        if head.crossing.is_none() && !outermost.filter_map(Item::label).all(is_at_hand) {
            return Ok(false);
        }
        let listed = self.code.items[*item].listed.iter();
        let mut border: Vec<Port> = listed
            .map(|end| self.graph.link(self.port(0, *end)))
            .collect();
        border.extend(self.bundle(0, *item));
        let context = Fragment::of(self.graph, &self.context(self.node(0, *item)), &border);

        let mut graph = Graph::new();
        let membrane = graph.add(ROOT, Label::UNNAMED.into(), 0);
        for port in context.paste(&mut graph, membrane, &mut Vec::new()) {
            let outside = graph.add(ROOT, Label::OUTSIDE.into(), 1);
            graph.connect(port, graph[outside].port);
        }
        graph.normalise(false, self.machine, &mut Trail::default());
        let mut scene = Scene {
            machine: self.machine,
            graph: &mut graph,
            meter: self.meter,
            found: &mut Match::default(),
        };
        scene.applies((head, NO_HISTORY), ROOT)
    }

    /// Whether the templates of a `<^>` under `parent` match, starting at `anchor` if that is given.
    pub(super) fn witness(
        &mut self,
        scope: ScopeId,
        parent: usize,
        anchor: Option<NodeId>,
    ) -> Result<bool, Stop> {
        let mistakes = self.code.mistakable && anchor.is_none();
        let loose = if mistakes { self.loose()? } else { Vec::new() };
        let (sought, shells) = self.skeleton(&loose, scope, parent);
        let marks: Vec<u32> = loose.iter().map(|c| self.graph[c.node].claim).collect();
        loose
            .iter()
            .for_each(|claim| self.graph.set_claim(claim.node, 0, 0));

        let level = Level {
            frame: self.found.frames.len(),
            claim: self.found.claims.len(),
            ..Level::default()
        };
        let outer = std::mem::replace(&mut self.level, level);
        let plan = &self.code.scopes[scope].plan;
        let result = self.with_frame(scope, parent, |search, frame| match (anchor, &plan[..]) {
            (Some(_), [Op::Find(_), ..]) => search.run_from(plan, anchor, frame, Then::Quantifiers),
            _ => search.seek(&sought, 0, &shells, parent, frame),
        });
        let result = result.and_then(|()| self.level.settled());
        self.release(self.level.claim);
        self.level = outer;

        for (claim, mark) in loose.iter().zip(marks) {
            self.graph.set_claim(claim.node, mark, 0);
        }
        has_witness(result)
    }

    /// The matched membranes that get no id atom and hold none that does, inner ones first.
    fn loose(&self) -> Result<Vec<Claim>, Stop> {
        self.meter.spend(self.found.claims.len())?;
        let standing = (1..).zip(&self.found.claims).filter(|(number, claim)| {
            self.graph[claim.node].claim == *number && self.code.items[claim.item].cell().is_some()
        });
        let (mut loose, anchored): (Vec<Claim>, Vec<Claim>) = standing
            .map(|(_, claim)| *claim)
            .partition(|claim| self.code.items[claim.item].is_exact());
        let around = anchored
            .iter()
            .flat_map(|claim| self.graph.ancestors(claim.node));
        let pinned: FxHashSet<NodeId> = around.collect();
        loose.retain(|claim| !pinned.contains(&claim.node));
        // A membrane's item comes after the item of the membrane around it.
        loose.sort_by_key(|claim| std::cmp::Reverse(claim.item));
        Ok(loose)
    }

    /// The loose membranes around the templates of `scope`, outer ones first, and the shells of the others.
    fn skeleton(&self, loose: &[Claim], scope: ScopeId, frame: usize) -> (Vec<Register>, Shells) {
        let mut shells = Shells::default();
        for room in &self.level.rooms {
            shells.insert(room.membrane, room.shells.clone());
        }
        let mut sought = Vec::new();
        for &(mut place, _) in &self.code.scopes[scope].templates {
            while loose
                .iter()
                .any(|claim| claim.node == self.node(frame, place))
            {
                sought.push(place);
                place = self.code.items[place].place;
            }
        }
        sought.sort_unstable();
        sought.dedup();
        for claim in loose {
            if let Some(cell) = self.code.items[claim.item].cell()
                && !sought
                    .iter()
                    .any(|item| self.node(frame, *item) == claim.node)
            {
                let shell = Shell {
                    label: cell.label,
                    any_rules: cell.any_rules,
                    inner: shells.remove(&claim.node).unwrap_or_default().into(),
                };
                shells
                    .entry(self.graph[claim.node].parent)
                    .or_default()
                    .push(shell);
            }
        }
        (sought, shells)
    }

    /// Binds the membranes `sought[next..]` anew in every way, then matches the templates of `frame`.
    fn seek(
        &mut self,
        sought: &[Register],
        next: usize,
        shells: &Shells,
        parent: usize,
        frame: usize,
    ) -> Result<(), Stop> {
        let code = self.code;
        let Some((item, cell)) = sought
            .get(next)
            .and_then(|i| Some((*i, code.items[*i].cell()?)))
        else {
            let mut shells = shells.clone();
            let room = |membrane, exact, shells| Room {
                membrane,
                exact,
                shells,
            };
            let moved = sought.iter().map(|item| {
                let inner = shells.remove(&self.node(parent, *item)).unwrap_or_default();
                room(self.node(frame, *item), true, inner)
            });
            let mut rooms: Vec<Room> = moved.collect();
            rooms.extend(shells.into_iter().map(|(at, inner)| room(at, false, inner)));
            self.level.rooms = rooms;
            let plan = &code.scopes[self.found.frames[frame].scope].plan;
            return self.run(plan, frame, Then::Quantifiers);
        };
        let mut node = self.graph.first_with(self.place(frame, item), cell.label);
        while node != NONE {
            self.meter.spend(1)?;
            if self.can_stand_for(node, cell.label, cell.any_rules) {
                self.claim(frame, item, node);
                let result = deeper(|| self.seek(sought, next + 1, shells, parent, frame));
                self.release(self.found.claims.len() - 1);
                result?;
            }
            node = self.graph.next_like(node);
        }
        Ok(())
    }

    fn can_stand_for(&self, node: NodeId, label: Label, any_rules: bool) -> bool {
        let node = &self.graph[node];
        node.claim == 0 && node.label == label && (any_rules || node.rules() == NO_RULES)
    }

    /// Whether each shell can have an unclaimed member of `membrane` to itself.
    fn has_room(&self, membrane: NodeId, shells: &[Shell], exact: bool) -> Result<bool, Stop> {
        if exact && self.graph.interior(membrane).unclaimed as usize != shells.len() {
            return Ok(false);
        }
        let members: Vec<NodeId> = self.graph.members(membrane).collect();
        let mut fitting = Vec::new();
        for shell in shells {
            self.meter.spend(members.len())?;
            let mut fit = Vec::new();
            for (position, &node) in members.iter().enumerate() {
                if self.can_stand_for(node, shell.label, shell.any_rules)
                    && deeper(|| self.has_room(node, &shell.inner, true))?
                {
                    fit.push(position);
                }
            }
            fitting.push(fit);
        }
        let mut holders = vec![None; members.len()];
        let mut seat = |shell| {
            seat(
                shell,
                &fitting,
                &mut holders,
                &mut vec![false; members.len()],
            )
        };
        Ok((0..shells.len()).all(&mut seat))
    }
}

/// Finds `shell` a member, moving other shells if it must: an augmenting path of a bipartite matching.
fn seat(
    shell: usize,
    fitting: &[Vec<usize>],
    holders: &mut [Option<usize>],
    tried: &mut [bool],
) -> bool {
    let vacant = fitting[shell]
        .iter()
        .find(|member| holders[**member].is_none());
    let found = vacant.or_else(|| {
        fitting[shell].iter().find(|&&member| {
            !std::mem::replace(&mut tried[member], true)
                && holders[member]
                    .is_some_and(|other| deeper(|| seat(other, fitting, holders, tried)))
        })
    });
    found.is_some_and(|&member| {
        holders[member] = Some(shell);
        true
    })
}
