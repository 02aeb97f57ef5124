//! The items at which a search may begin, indexed by the nodes that they fit.

use std::cell::OnceCell;
use std::ops::Range;

use crate::compile::{Code, Item, OWN_LEVEL, Op, Pattern, Register};
use crate::graph::{Graph, NodeId};
use crate::label::{Label, Tag};
use crate::machine::Machine;

/// The position of an anchor.
pub type AnchorId = u32;

/// An atom or a membrane of a head, at the rule's own level and under no quantifier.
pub struct Anchor {
    pub code: u32,
    item: Register,
    pub label: Option<Label>,
    /// For each of its ports that the head links to an atom: that atom, and its port.
    neighbours: Vec<(u32, Tag, u32)>,
    plan: OnceCell<Vec<Op>>,
}

impl Anchor {
    /// Whether a match may have `node`, which has the right label, for this item.
    #[inline]
    pub fn may_fit(&self, graph: &Graph, node: NodeId) -> bool {
        let first = graph[node].port;
        self.neighbours.iter().all(|&(near, tag, far)| {
            let port = graph.link(first + near);
            let other = &graph[graph.owner(port)];
            other.tag() == tag && other.port + far == port
        })
    }

    #[inline]
    pub fn plan(&self, code: &Code) -> &[Op] {
        self.plan.get_or_init(|| code.plan_from(0, Some(self.item)))
    }
}

pub struct Anchors {
    pub all: Vec<Anchor>,
    /// Those of each code.
    of_code: Vec<Range<AnchorId>>,
    /// Those that a changed node wakes, by the position of its label,
    by_label: Vec<Vec<AnchorId>>,
    /// and if it is a unary atom.
    unary: Vec<AnchorId>,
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

impl Anchors {
    pub fn new(machine: &Machine) -> Anchors {
        let mut anchors = Anchors {
            all: Vec::new(),
            of_code: Vec::new(),
            by_label: vec![Vec::new(); machine.labels.count()],
            unary: Vec::new(),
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
                    anchors.add((number, code), register);
                }
            }
            anchors.of_code.push(first..anchors.all.len() as AnchorId);
        }
        anchors
    }

    fn add(&mut self, (number, code): (u32, &Code), register: Register) {
        let item = &code.items[register];
        let woken = item.label().map_or(&mut self.unary, |label| {
            &mut self.by_label[label.index() as usize]
        });
        woken.extend((!hangs(code, item)).then_some(self.all.len() as AnchorId));
        let neighbours = (0..).zip(&item.partners).filter_map(|(near, end)| {
            match code.items[end.as_ref()?.item].pattern {
                Pattern::Atom(tag) => Some((near, tag, end.as_ref()?.index)),
                _ => None,
            }
        });
        self.all.push(Anchor {
            code: number,
            item: register,
            label: item.label(),
            neighbours: neighbours.collect(),
            plan: OnceCell::new(),
        });
    }

    /// The anchors that a change to `node` wakes.
    #[inline]
    pub fn woken_by(&self, graph: &Graph, node: NodeId) -> [&[AnchorId]; 2] {
        let unary = if graph[node].arity == 1 {
            &self.unary[..]
        } else {
            &[]
        };
        [&self.by_label[graph[node].label.index() as usize], unary]
    }

    /// The anchor of a code with the fewest candidates in `membrane`, after their number.
    pub fn rarest(&self, code: u32, graph: &Graph, membrane: NodeId) -> Option<(u32, AnchorId)> {
        let own = self.of_code[code as usize].clone();
        own.filter_map(|id| Some((graph.count(membrane, self.all[id as usize].label?), id)))
            .min()
    }
}
