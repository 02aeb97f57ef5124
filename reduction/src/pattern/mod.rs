//! A head, compiled to slots and a plan for filling them.

pub(crate) mod body;
pub(crate) mod copy;
pub(crate) mod group;
mod plan;

use std::cell::LazyCell;
use std::ops::Range;
use std::sync::Arc;

use lmno_congruence::label::{Label, Labels, Meaning};
use lmno_kernel::guard::{Constraint, Expression, Relation, Type};
use lmno_kernel::name::{Ident, Link};
use lmno_kernel::program::Semantics;
use lmno_kernel::quantifier::outermost;
use lmno_kernel::term::{Form, Kind, Membrane, Quantity, Term};
use lmno_syntax::TermExt;
use rustc_hash::FxHashMap;

use self::group::negation::Negation;
use self::group::{Group, Sides, Templates};

/// The slot of the membrane in which the rule works.
pub(crate) const LEVEL: usize = 0;

/// An item of the head.
#[derive(Clone, Debug)]
pub(crate) struct Slot {
    pub role: Role,
    pub parent: usize,
    /// Its links, as indices of [`Pattern::ends`].
    pub ends: Range<usize>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Role {
    Level,
    Atom(Label),
    Connector,
    Membrane(Cell),
    Context(Ident, Form),
    Typed(Ident, Demand),
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Cell {
    pub label: Label,
    pub stable: bool,
    /// The slot of its untyped context.
    pub context: Option<usize>,
    pub rule_context: Option<Ident>,
    /// How many atoms and membranes it must hold, if the head says.
    pub size: Option<usize>,
    /// It has no membrane and no rule context, under a quantifier or not.
    pub flat: bool,
}

/// How much the guard asks of a typed context.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Demand {
    Ground,
    /// Its structure, to compare or to remember.
    Value,
    Unary,
}

/// One occurrence of a link.
#[derive(Clone, Copy, Debug)]
pub(crate) struct End {
    pub slot: usize,
    pub link: Link,
    /// The other occurrence, unless the link is free in the head.
    pub peer: Option<usize>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Op {
    /// Try each fitting child of the parent's image.
    Pick(usize),
    /// Fill the slot from the link at an end that is filled.
    Follow(usize, usize),
    Connector(usize),
    Typed(usize),
    /// Run the constraint with this index.
    Guard(usize),
    /// Go on with the quantifiers.
    Unroll,
    /// Go on with the untyped contexts.
    Contexts,
}

/// A head, as far as it has been unrolled.
#[derive(Clone, Debug, Default)]
pub(crate) struct Pattern {
    pub slots: Vec<Slot>,
    pub ends: Vec<End>,
    pub ops: Vec<Op>,
    /// What must wait until every quantifier is unrolled, because it may cut links.
    pub late: Vec<Op>,
    /// Its outermost `<^>`.
    pub negations: Vec<Arc<Negation>>,
    /// The slots of each two contexts that share a bundle.
    pub shared: Vec<[usize; 2]>,
    /// Whether the head has a connector, under a quantifier or not. It may cut any link.
    pub has_connector: bool,
    /// Whether a context of the head lists a link, which it may have to cut.
    pub lists_links: bool,
}

/// The lengths of a pattern's lists, to go back to.
#[derive(Clone, Copy)]
pub(crate) struct Extent {
    pub slots: usize,
    pub ends: usize,
    pub ops: usize,
    late: usize,
    pub negations: usize,
    shared: usize,
}

/// What compiling needs besides the templates.
#[derive(Clone, Copy)]
pub(crate) struct Setting<'a> {
    pub labels: &'a Labels,
    pub semantics: Semantics,
}

impl Pattern {
    /// The pattern of a head without its quantified templates, and their groups.
    pub fn new(
        head: &Term,
        guard: &[Constraint],
        body: &Term,
        setting: Setting,
    ) -> (Pattern, Vec<Arc<Group>>) {
        let lists = |part: &Term| matches!(part.kind(), Kind::Context(p) if !p.links.is_empty());
        let mut pattern = Pattern {
            has_connector: head.has_connector(),
            lists_links: head.parts().any(lists),
            ..Pattern::default()
        };
        pattern.slots.push(Slot {
            role: Role::Level,
            parent: LEVEL,
            ends: 0..0,
        });
        let (head, body) = (vec![(LEVEL, head.clone())], vec![body.clone()]);
        let sides = pattern.extend(&Templates { head, body }, guard, setting);
        let groups = Group::all(&mut pattern, sides, setting);
        (pattern, groups)
    }

    pub fn extent(&self) -> Extent {
        Extent {
            slots: self.slots.len(),
            ends: self.ends.len(),
            ops: self.ops.len(),
            late: self.late.len(),
            negations: self.negations.len(),
            shared: self.shared.len(),
        }
    }

    pub fn truncate(&mut self, extent: Extent) {
        self.slots.truncate(extent.slots);
        self.ends.truncate(extent.ends);
        self.ops.truncate(extent.ops);
        self.late.truncate(extent.late);
        self.negations.truncate(extent.negations);
        self.shared.truncate(extent.shared);
    }

    /// What has been added since it had this extent.
    fn since(&self, extent: Extent) -> Pattern {
        Pattern {
            slots: self.slots[extent.slots..].to_vec(),
            ends: self.ends[extent.ends..].to_vec(),
            ops: self.ops[extent.ops..].to_vec(),
            late: self.late[extent.late..].to_vec(),
            negations: self.negations[extent.negations..].to_vec(),
            shared: self.shared[extent.shared..].to_vec(),
            ..*self
        }
    }

    /// Adds that again.
    fn append(&mut self, added: &Pattern) {
        self.slots.extend_from_slice(&added.slots);
        self.ends.extend_from_slice(&added.ends);
        self.ops.extend_from_slice(&added.ops);
        self.late.extend_from_slice(&added.late);
        self.negations.extend_from_slice(&added.negations);
        self.shared.extend_from_slice(&added.shared);
    }

    /// Whether a typed context is placed after the quantifiers, and so may take what they have left.
    pub fn has_late_typed(&self) -> bool {
        self.late.iter().any(|op| matches!(op, Op::Typed(_)))
    }

    pub fn cell(&self, slot: usize) -> Option<&Cell> {
        match &self.slots[slot].role {
            Role::Membrane(cell) => Some(cell),
            _ => None,
        }
    }

    /// The form of the untyped context of a membrane's slot. The level has the rest of the process.
    pub fn context_form(&self, membrane: usize) -> Option<Form> {
        match self
            .cell(membrane)
            .map(|cell| cell.context.map(|slot| self.slots[slot].role))
        {
            None => Some(Form::Plain),
            Some(Some(Role::Context(_, form))) => Some(form),
            Some(_) => None,
        }
    }

    /// Adds templates that share their links, each in the slot of a membrane, and plans how to match them.
    /// Returns those of the quantifiers that this lays bare.
    fn extend(&mut self, templates: &Templates, guard: &[Constraint], setting: Setting) -> Sides {
        let Templates { head, body } = templates;
        let start = self.slots.len();
        let demands = LazyCell::new(|| demands(head, guard));
        let mut open: FxHashMap<Link, usize> = FxHashMap::default();
        let mut bundles: FxHashMap<Ident, usize> = FxHashMap::default();
        let mut sides = Sides::default();
        let mut pending: Vec<(usize, &Term)> = head
            .iter()
            .rev()
            .map(|(slot, term)| (*slot, term))
            .collect();
        while let Some((parent, term)) = pending.pop() {
            let slot = self.slots.len();
            let (role, links): (Role, &[Link]) = match term.kind() {
                Kind::Atom(atom) if atom.as_connector().is_some() => (Role::Connector, &atom.links),
                Kind::Atom(atom) => (
                    Role::Atom(setting.labels.label(Meaning::Atom(atom.name.clone()))),
                    &atom.links,
                ),
                Kind::Context(p) if p.form == Form::Typed => {
                    (Role::Typed(p.name, demands[&p.name]), &p.links)
                }
                Kind::Context(p) => {
                    if let Role::Membrane(cell) = &mut self.slots[parent].role {
                        cell.context = Some(slot);
                    }
                    if let Form::Bundle(bundle) = p.form {
                        (self.shared).extend(bundles.insert(bundle, slot).map(|p| [p, slot]));
                    }
                    (Role::Context(p.name, p.form), &p.links)
                }
                Kind::Membrane(m) => {
                    pending.push((slot, &m.contents));
                    (Role::Membrane(Cell::new(m, setting.labels)), &[])
                }
                Kind::Par(p, q) => {
                    pending.extend([(parent, q), (parent, p)]);
                    continue;
                }
                Kind::Quantified(quantifier, template) => {
                    sides
                        .entry(*quantifier)
                        .or_default()
                        .head
                        .push((parent, template.clone()));
                    continue;
                }
                Kind::Null | Kind::RuleContext(_) | Kind::Aggregate(..) | Kind::Rule(_) => continue,
            };
            let first = self.ends.len();
            for (end, link) in (first..).zip(links) {
                let peer = open.insert(*link, end);
                self.ends.push(End {
                    slot,
                    link: *link,
                    peer,
                });
                if let Some(peer) = peer {
                    self.ends[peer].peer = Some(end);
                }
            }
            self.slots.push(Slot {
                role,
                parent,
                ends: first..self.ends.len(),
            });
        }
        self.plan(start, guard);
        for (quantifier, template) in body.iter().flat_map(outermost) {
            sides
                .entry(quantifier)
                .or_default()
                .body
                .push(template.clone());
        }
        sides
    }
}

impl Cell {
    fn new(membrane: &Membrane, labels: &Labels) -> Cell {
        let mut cell = Cell {
            label: labels.label(Meaning::Membrane(membrane.name)),
            stable: membrane.stable,
            context: None,
            rule_context: None,
            size: Some(0),
            flat: (membrane.contents.parts())
                .all(|part| !matches!(part.kind(), Kind::Membrane(_) | Kind::RuleContext(_))),
        };
        for item in membrane.contents.items() {
            match item.kind() {
                Kind::RuleContext(name) => cell.rule_context = Some(*name),
                Kind::Atom(_) | Kind::Membrane(_) if item.as_connector().is_none() => {
                    cell.size = cell.size.map(|size| size + 1)
                }
                _ => cell.size = None,
            }
        }
        cell
    }
}

/// The demand on each typed context of `head`.
fn demands(head: &[(usize, Term)], guard: &[Constraint]) -> FxHashMap<Ident, Demand> {
    let mut demands = FxHashMap::default();
    for part in head.iter().flat_map(|(_, term)| term.parts()) {
        if let Kind::Context(p) = part.kind() {
            // One that occurs twice is compared with itself.
            (demands.entry(p.name))
                .and_modify(|demand| *demand = Demand::Value)
                .or_insert(Demand::Ground);
        }
    }
    for constraint in guard {
        let asked = match constraint {
            Constraint::Type(Type::Ground, Expression::Context(_)) => Demand::Ground,
            Constraint::Compare(Relation::SameGraph | Relation::OtherGraph, ..)
            | Constraint::Uniq(_) => Demand::Value,
            _ => Demand::Unary,
        };
        for input in constraint.inputs() {
            (demands.entry(input)).and_modify(|demand| *demand = asked.max(*demand));
        }
    }
    demands
}

/// Whether there is a `<^>` in `template`, at any depth.
pub(crate) fn has_negation(template: &Term) -> bool {
    template.parts().any(
        |part| matches!(part.kind(), Kind::Quantified(q, _) if q.quantity == Quantity::NonExistence),
    )
}
