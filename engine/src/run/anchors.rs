//! The items at which a search may begin, indexed by the nodes that they fit.

use std::cell::OnceCell;
use std::ops::Range;

use crate::compile::{Code, Item, OWN_LEVEL, Op, Pattern, Register};
use crate::graph::{Graph, NodeId};
use crate::label::{Label, Labels};
use crate::machine::Machine;

/// The position of an anchor.
pub type AnchorId = u32;

/// An atom or a membrane of a head, at the rule's own level and under no quantifier.
pub struct Anchor<'a> {
    pub code: u32,
    item: Register,
    pattern: &'a Item,
    pub label: Option<Label>,
    plan: OnceCell<Vec<Op>>,
}

impl Anchor<'_> {
    /// Whether a match may have `node`, which has the right label, for this item.
    #[inline(always)]
    pub fn may_fit(&self, graph: &Graph, node: NodeId) -> bool {
        self.pattern.has_neighbours(graph, node)
    }

    #[inline]
    pub fn plan(&self, code: &Code) -> &[Op] {
        self.plan.get_or_init(|| code.plan_from(0, Some(self.item)))
    }
}

pub struct Anchors<'a> {
    pub all: Vec<Anchor<'a>>,
    /// Those of each code.
    of_code: Vec<Range<AnchorId>>,
    /// Those that a changed node wakes, by the position of its label.
    by_label: Vec<Vec<AnchorId>>,
}

/// Whether `item` is unary and hangs on an atom with more links. That one is woken in its place.
fn hangs(code: &Code, item: &Item) -> bool {
    let [Some(end)] = item.partners[..] else {
        return false;
    };
    let holder = &code.items[end.item];
    matches!(holder.pattern, Pattern::Atom(_))
        && holder.place == OWN_LEVEL
        && holder.partners.len() > 1
}

impl<'a> Anchors<'a> {
    pub fn new(machine: &'a Machine) -> Anchors<'a> {
        let mut anchors = Anchors {
            all: Vec::new(),
            of_code: Vec::new(),
            by_label: vec![Vec::new(); machine.labels.count()],
        };
        for (number, code) in (0..).zip(&machine.codes) {
            let first = anchors.all.len() as AnchorId;
            for &register in code.scopes[0]
                .items
                .iter()
                .filter(|_| code.crossing.is_none())
            {
                let item = &code.items[register];
                if item.place == OWN_LEVEL && item.is_node() {
                    anchors.add((number, code), register, &machine.labels);
                }
            }
            anchors.of_code.push(first..anchors.all.len() as AnchorId);
        }
        anchors
    }

    fn add(&mut self, (number, code): (u32, &'a Code), register: Register, labels: &Labels) {
        let item = &code.items[register];
        let fitting = match item.label() {
            _ if hangs(code, item) => 0..0,
            Some(label) => label.index()..label.index() + 1,
            None => 0..labels.count() as u32,
        };
        for index in fitting.filter(|index| item.label().is_some() || labels.at(*index).1 == 1) {
            self.by_label[index as usize].push(self.all.len() as AnchorId);
        }
        self.all.push(Anchor {
            code: number,
            item: register,
            label: item.label(),
            pattern: item,
            plan: OnceCell::new(),
        });
    }

    /// The anchors that a change to a node with this label wakes.
    #[inline]
    pub fn woken_by(&self, label: Label) -> &[AnchorId] {
        &self.by_label[label.index() as usize]
    }

    /// The anchor of a code with the fewest candidates in `membrane`, after their number.
    pub fn rarest(&self, code: u32, graph: &Graph, membrane: NodeId) -> Option<(u32, AnchorId)> {
        let own = self.of_code[code as usize].clone();
        own.filter_map(|id| Some((graph.count(membrane, self.all[id as usize].label?), id)))
            .min()
    }
}
