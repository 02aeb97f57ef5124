//! Where the match that got furthest was stopped.

use std::fmt;
use std::rc::Rc;

use lmno_congruence::graph::{NodeId, ROOT};
use lmno_congruence::label::Meaning;
use lmno_kernel::name::Link;
use lmno_kernel::term::{Context, Form, Kind, Term};
use lmno_syntax::TermExt;
use rustc_hash::FxHashMap;

use super::{Flow, Matcher, NONE};
use crate::pattern::{Cell, LEVEL, Role};

/// What keeps a head from matching. Terms and links are spelled as in the rule.
#[derive(Clone, Debug)]
pub enum Obstacle {
    /// Nothing is left for this atom or membrane.
    Missing(Term),
    /// This link does not lead to this atom.
    Link(Link, Term),
    /// No ground process is there for this typed context.
    Typed(Term),
    /// This link does not lead into this context.
    Listed(Link, Term),
    /// A free link ends within its membrane: at another free link of the head if true, else in a context.
    FreeLink(Link, bool),
    /// A membrane with no process context also holds this.
    Leftover(Term),
    /// A membrane with no rule context holds rules.
    Rules,
    /// This context would have a free link that it does not list.
    Unlisted(Term),
}

impl fmt::Display for Obstacle {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Obstacle::Missing(item) => write!(f, "nothing is left to match `{item}`"),
            Obstacle::Link(link, atom) => {
                write!(f, "link {link} does not lead to `{atom}` in its membrane")
            }
            Obstacle::Typed(context) => write!(
                f,
                "`{context}` is not a connected graph of atoms within its membrane (reading 16)"
            ),
            Obstacle::Listed(link, context) => {
                write!(f, "link {link} does not lead into `{context}`")
            }
            Obstacle::FreeLink(link, true) => {
                write!(
                    f,
                    "link {link} meets another free link of the head, and no context can take the connector (reading 3)"
                )
            }
            Obstacle::FreeLink(link, false) => write!(
                f,
                "link {link} leads into a context that does not list it (reading 4)"
            ),
            Obstacle::Leftover(rest) => write!(
                f,
                "the membrane also holds `{rest}`, and the head gives it no process context"
            ),
            Obstacle::Rules => write!(
                f,
                "the membrane holds rules, and the head gives it no rule context (reading 17)"
            ),
            Obstacle::Unlisted(context) => write!(
                f,
                "`{context}` would have a free link that it does not list, and that no shared bundle takes"
            ),
        }
    }
}

/// A partial match, and what stops it. The terms of the process have the same links throughout.
#[derive(Clone, Debug)]
pub struct Miss {
    /// What the head has taken.
    pub matched: Term,
    pub obstacle: Obstacle,
    /// The whole process.
    pub process: Term,
    /// The membrane in which an item was sought, unless that is the top level, and whether the head has matched it.
    pub level: Option<Term>,
    pub level_is_matched: bool,
    /// The atom that a link leads to instead, and whether it lies on that level.
    pub instead: Option<(Term, bool)>,
    /// If this is a copy that fails: what it was to take, and its membrane has no context for.
    pub left_over: Option<Term>,
}

/// How far a match has come.
#[derive(Clone)]
pub(crate) struct Progress {
    /// The length of the trail, or a little more.
    pub length: usize,
    /// The nodes of the items that are under no quantifier.
    pub frame: Vec<NodeId>,
}

/// A [`Miss`] in nodes.
struct Stop {
    progress: Progress,
    obstacle: Obstacle,
    taken: Vec<NodeId>,
    level: NodeId,
    instead: Option<NodeId>,
    /// What is left in membranes without a context, each with the slot of its membrane.
    left_over: Vec<(NodeId, usize)>,
}

/// The partial matches that got furthest.
#[derive(Default)]
pub(crate) struct Nearest {
    furthest: Option<Rc<Stop>>,
    /// Among those that took a node from a slot's membrane, if that has no context.
    taking: FxHashMap<(NodeId, usize), Rc<Stop>>,
}

impl Matcher<'_> {
    pub fn progress(&self) -> Progress {
        Progress {
            length: self.trail.len(),
            frame: self.image[..self.compiled.pattern.slots.len()].into(),
        }
    }

    /// Notes what the match needs next, in case it gets no further.
    pub(super) fn miss(&mut self, obstacle: impl FnOnce(&Matcher) -> Obstacle) -> Flow {
        let Some(mut nearest) = self.nearest.take() else {
            return Ok(());
        };
        let mut stop = self.stopped_by(obstacle(self));
        // What a copy has begun to take is nearly matched.
        let begun = stop
            .left_over
            .iter()
            .filter(|own| nearest.taking.contains_key(own));
        stop.progress.length += 2 * begun.count();
        let stop = Rc::new(stop);
        let keep_further = |known: &mut Rc<Stop>| {
            if stop.progress.length >= known.progress.length {
                *known = stop.clone();
            }
        };
        keep_further(nearest.furthest.get_or_insert_with(|| stop.clone()));
        for node in self
            .taken()
            .filter(|_| !self.compiled.uncopied.nested.is_empty())
        {
            let parent = self.slot_of(self.graph[node].parent);
            if let Some(slot) = parent.filter(|slot| self.is_exact(*slot)) {
                keep_further(
                    nearest
                        .taking
                        .entry((node, slot))
                        .or_insert_with(|| stop.clone()),
                );
            }
        }
        self.nearest = Some(nearest);
        Ok(())
    }

    /// Whether a slot is that of a membrane without a process context.
    fn is_exact(&self, slot: usize) -> bool {
        matches!(self.pattern.slots[slot].role, Role::Membrane(cell) if cell.context.is_none())
    }

    fn stopped_by(&self, obstacle: Obstacle) -> Stop {
        let (slots, level) = (0..self.pattern.slots.len(), self.image(LEVEL));
        let sought = match &obstacle {
            Obstacle::Missing(item) | Obstacle::Link(_, item) => slots.clone().find(|&slot| {
                let is_placed = self.image(self.pattern.slots[slot].parent) != NONE;
                let may_follow = matches!(obstacle, Obstacle::Link(..));
                self.image(slot) == NONE
                    && (is_placed || may_follow)
                    && self.describe(slot) == *item
            }),
            _ => None,
        };
        let instead = sought.and_then(|slot| {
            let Obstacle::Link(link, _) = obstacle else {
                return None;
            };
            let ends = self.pattern.slots[slot].ends.clone();
            let port = ends
                .filter(|end| self.pattern.ends[*end].link == link)
                .find_map(|end| self.anchor(end));
            Some(self.graph.neighbour(port?))
        });
        let exact =
            slots.filter(|slot| matches!(obstacle, Obstacle::Leftover(_)) && self.is_exact(*slot));
        let is_own = |node: &NodeId| (*node as usize) < self.site.graph.node_count();
        Stop {
            progress: self.progress(),
            taken: self
                .taken()
                .filter(|node| self.graph[*node].parent == level)
                .filter(is_own)
                .collect(),
            level: sought.map_or(level, |slot| self.image(self.pattern.slots[slot].parent)),
            instead: instead.filter(is_own),
            left_over: exact
                .flat_map(|slot| self.leftover(slot).map(move |node| (node, slot)))
                .collect(),
            obstacle,
        }
    }

    /// After a search, the match that got furthest. If it left something over that a further copy
    /// was to take, what stops that copy is the reason. `names` are those of the links of the site's graph.
    pub fn nearest_miss(&self, names: &[Link]) -> Option<(Progress, Miss)> {
        let nearest = self.nearest.as_ref()?;
        let furthest = nearest.furthest.as_ref()?;
        let copies = furthest.left_over.iter();
        let copies = copies.filter_map(|place| Some((place.0, nearest.taking.get(place)?)));
        let copy = copies.filter(|(_, stop)| stop.left_over.is_empty());
        let copy = copy.max_by_key(|(_, stop)| stop.progress.length);
        let stop = copy.map_or(furthest, |(_, stop)| stop);
        let name = |port| names[port as usize];
        let terms = |nodes: &[NodeId]| {
            self.writer(&name)
                .terms(nodes.iter().copied())
                .without_rules()
        };
        let is_within = |node: NodeId| self.graph[node].parent == stop.level || stop.level == NONE;
        let miss = Miss {
            matched: terms(&stop.taken),
            obstacle: stop.obstacle.clone(),
            process: terms(self.site.children.of(ROOT)),
            level: (stop.level != ROOT && stop.level != NONE).then(|| terms(&[stop.level])),
            level_is_matched: stop.level != self.image(LEVEL),
            instead: stop.instead.map(|node| (terms(&[node]), is_within(node))),
            left_over: copy.map(|(node, _)| terms(&[node])),
        };
        Some((furthest.progress.clone(), miss))
    }

    /// A slot's item of the head, without the contents of a membrane.
    pub(super) fn describe(&self, slot: usize) -> Term {
        let slot = &self.pattern.slots[slot];
        let links: Vec<Link> = slot
            .ends
            .clone()
            .map(|end| self.pattern.ends[end].link)
            .collect();
        let context = |name, form, links| Kind::Context(Context { name, links, form }).into();
        match slot.role {
            Role::Atom(label) | Role::Membrane(Cell { label, .. }) => {
                match self.reducer.labels.meaning(label) {
                    Meaning::Atom(name) => Term::atom(name, links),
                    Meaning::Membrane(name) => Term::membrane(name, Term::null()),
                    _ => Term::null(),
                }
            }
            Role::Connector => Term::connector(links[0], links[1]),
            Role::Context(name, form) => context(name, form, links),
            Role::Typed(name, _) => context(name, Form::Typed, links),
            Role::Level => Term::null(),
        }
    }
}
