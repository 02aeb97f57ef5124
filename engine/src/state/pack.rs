//! From a graph to molecules.

use lmno_budget::{Limit, Meter, deeper};

use super::{Bag, Entry, MoleculeId, put};
use crate::faults::planted;
use crate::graph::{Graph, NONE, NodeId, ROOT};
use crate::label::Label;
use crate::machine::{MOST_NODES, Machine};
use crate::molecule::{Molecule, Summary};

/// What packing knows of a node.
#[derive(Clone, Copy)]
pub(super) struct Note {
    /// When a membrane was entered. Those inside it are entered later.
    entered: u32,
    /// The last walk that met it.
    pub met: u32,
    /// Whether it is in the bag of a membrane already.
    pub packed: bool,
    /// Whether a connector is written with its ends swapped.
    pub flipped: bool,
    /// The number of an atom's first port, or of a membrane; [`NONE`] until it is visited.
    pub number: u32,
    /// Where a membrane's bag lies among the encoded bags.
    bag: (u32, u32),
}

impl Note {
    /// The encoding of a membrane's bag.
    pub fn bag<'a>(&self, bags: &'a [u8]) -> &'a [u8] {
        &bags[self.bag.0 as usize..self.bag.1 as usize]
    }
}

const BLANK: Note = Note {
    entered: 0,
    met: 0,
    packed: false,
    flipped: false,
    number: NONE,
    bag: (0, 0),
};

/// What packing knows of a hyperlink.
#[derive(Clone, Copy)]
pub(super) struct HyperlinkNote {
    /// The last walk that met it.
    met: u32,
    /// [`NONE`] until one of its ends is written.
    pub number: u32,
    /// A hash of the colours of its ends.
    pub colour: u64,
}

const UNMET: HyperlinkNote = HyperlinkNote {
    met: 0,
    number: NONE,
    colour: 0,
};

/// How many membranes, the home included, and how many hyperlinks have a number.
#[derive(Clone, Copy)]
pub(super) struct Numbered {
    pub membranes: u32,
    pub hyperlinks: u32,
}

/// Working memory for packing.
#[derive(Default)]
pub struct Packer {
    pub(super) notes: Vec<Note>,
    pub(super) hyperlinks: Vec<HyperlinkNote>,
    /// The encoded bags of the membranes.
    pub(super) bags: Vec<u8>,
    pub(super) output: Vec<u8>,
    /// The visited nodes of the molecule at hand, in order.
    pub(super) order: Vec<NodeId>,
    pub(super) colours: Vec<u64>,
    nodes: Vec<NodeId>,
    /// For each part of the graph to be packed next: the molecule that it still is, or [`NONE`].
    pub intact: Vec<MoleculeId>,
    /// What was packed last.
    pub bag: Bag,
    clock: u32,
}

/// The packing of one graph.
pub(super) struct Packing<'a> {
    pub memory: &'a mut Packer,
    pub machine: &'a Machine,
    pub graph: &'a Graph,
    pub meter: &'a Meter<'a>,
    /// The membrane whose molecules are being found.
    pub home: NodeId,
    pub numbered: Numbered,
    depth: u32,
}

impl Packer {
    /// Makes [`Packer::bag`] the state that `graph` stands for. The graph is of no use afterwards.
    pub fn pack(
        &mut self,
        machine: &Machine,
        graph: &mut Graph,
        meter: &Meter,
    ) -> Result<(), Limit> {
        if machine.remembers_hyperlinks {
            graph.open_ledgers(machine);
        }
        self.hyperlinks.clear();
        self.hyperlinks.resize(graph.hyperlinks.bound(), UNMET);
        self.notes.clear();
        self.notes.resize(graph.size() as usize, BLANK);
        self.bags.clear();
        self.order.clear();
        self.clock = 0;
        let mut packing = Packing {
            memory: self,
            machine,
            graph,
            meter,
            home: ROOT,
            depth: 0,
            numbered: Numbered {
                membranes: 1,
                hyperlinks: 0,
            },
        };
        let spent = meter.spend(graph.size() as usize / 8);
        let packed = spent.and_then(|()| packing.contents(ROOT));
        self.intact.clear();
        packed
    }

    /// The molecule that is one membrane around the encoded `bag`.
    pub fn membrane(
        &mut self,
        machine: &Machine,
        label: Label,
        bag: &[u8],
    ) -> Result<MoleculeId, Limit> {
        self.output.clear();
        put(&mut self.output, label.index().into());
        self.output.push(0);
        self.output.extend(bag);
        self.output.extend([0, 0]);
        self.intern(machine, || {
            let mut summary = Summary {
                size: 1,
                is_membrane: true,
                ..Summary::default()
            };
            summary.labels.add(label, true);
            summary.add_bag(bag, machine);
            summary
        })
    }

    fn intern(
        &self,
        machine: &Machine,
        summary: impl FnOnce() -> Summary,
    ) -> Result<MoleculeId, Limit> {
        let number = machine.molecules.intern(&self.output[..], || Molecule {
            bytes: self.output[..].into(),
            summary: summary(),
            restless: false.into(),
        });
        match machine.molecules[number].summary.size {
            ..=MOST_NODES => Ok(number),
            _ => Err(Limit::Size),
        }
    }
}

/// In place of an intact molecule that is in a bag already.
const COUNTED: MoleculeId = NONE - 1;

impl Packing<'_> {
    #[inline]
    pub fn note(&mut self, node: NodeId) -> &mut Note {
        &mut self.memory.notes[node as usize]
    }

    pub fn tick(&mut self) -> u32 {
        self.memory.clock += 1;
        self.memory.clock
    }

    #[inline]
    fn intact(&mut self, node: NodeId) -> Option<&mut MoleculeId> {
        let molecule = self.memory.intact.get_mut(self.graph[node].part as usize);
        molecule.filter(|molecule| **molecule != NONE)
    }

    /// Puts the molecules of `membrane` in the packer's bag.
    fn contents(&mut self, membrane: NodeId) -> Result<(), Limit> {
        let graph = self.graph;
        self.note(membrane).entered = self.tick();
        for child in graph.members(membrane) {
            if graph[child].label.is_membrane() && self.intact(child).is_none() {
                self.depth += 1;
                match self.depth % 16 {
                    0 => deeper(|| self.contents(child))?,
                    _ => self.contents(child)?,
                }
                self.depth -= 1;
                let Packer { bag, bags, .. } = &mut *self.memory;
                let start = bags.len() as u32;
                bag.write(bags);
                self.note(child).bag = (start, self.memory.bags.len() as u32);
            }
        }

        self.home = membrane;
        self.memory.bag.rules = graph[membrane].rules();
        self.memory.bag.entries.clear();
        let mut nodes = std::mem::take(&mut self.memory.nodes);
        let begun = self.memory.clock;
        for member in graph.members(membrane) {
            if self.note(member).met > begun {
                continue;
            }
            let entry = if graph[member].label == Label::PACKED {
                self.note(member).packed = true;
                Entry::unpacked(graph[member].value)
            } else if let Some(intact) = self.intact(member) {
                let molecule = std::mem::replace(intact, COUNTED);
                self.note(member).packed = true;
                if molecule == COUNTED {
                    continue;
                }
                Entry { molecule, count: 1 }
            } else if !self.leaves_home(member) && self.gather(member, &mut nodes) {
                let molecule = self.molecule(&nodes)?;
                Entry { molecule, count: 1 }
            } else {
                continue;
            };
            self.memory.bag.entries.push(entry);
        }
        self.memory.nodes = nodes;
        self.memory.bag.tidy()?;
        if planted!(self.machine.fault, CopiesCountedToTwo) {
            self.memory
                .bag
                .entries
                .iter_mut()
                .for_each(|entry| entry.count = entry.count.min(2));
        }
        Ok(())
    }

    /// Whether a link of `node` leads out of the home.
    #[inline]
    fn leaves_home(&self, node: NodeId) -> bool {
        let entered = |membrane: NodeId| self.memory.notes[membrane as usize].entered;
        let mut far = self.graph[node]
            .ports()
            .map(|port| self.graph[self.graph.neighbour(port)].parent);
        far.any(|parent| entered(parent) < entered(self.home))
    }

    /// Makes `nodes` all that links, unnumbered hyperlinks and unvisited membranes tie to `start`. Says whether it all lies in the home.
    pub fn gather(&mut self, start: NodeId, nodes: &mut Vec<NodeId>) -> bool {
        let walk = self.tick();
        nodes.clear();
        nodes.push(start);
        gather(self.graph, self.memory, (self.home, walk), nodes)
    }

    fn molecule(&mut self, nodes: &[NodeId]) -> Result<MoleculeId, Limit> {
        self.memory.output.clear();
        self.piece(nodes, true)?;
        nodes.iter().for_each(|node| self.note(*node).packed = true);
        self.memory.intern(self.machine, || {
            let mut summary = Summary {
                size: nodes.len() as u32,
                is_membrane: nodes.len() == 1 && self.graph[nodes[0]].label.is_membrane(),
                ..Summary::default()
            };
            for &at in nodes {
                let node = &self.graph[at];
                summary.labels.add(node.label, node.parent == self.home);
                summary.lively |= node.label == Label::CONNECTOR;
                if node.label.is_membrane() {
                    summary.add_bag(
                        self.memory.notes[at as usize].bag(&self.memory.bags),
                        self.machine,
                    );
                }
            }
            summary
        })
    }
}

/// Extends `nodes` as [`Packing::gather`] says, and marks them as met on `walk`.
fn gather(
    graph: &Graph,
    memory: &mut Packer,
    (home, walk): (NodeId, u32),
    nodes: &mut Vec<NodeId>,
) -> bool {
    let notes = &mut memory.notes[..];
    let entered = notes[home as usize].entered;
    notes[nodes[0] as usize].met = walk;
    let (mut next, mut closed) = (0, true);
    while let Some(&at) = nodes.get(next) {
        next += 1;
        let node = &graph[at];
        let mut meet = |notes: &mut [Note], other: NodeId| {
            notes[other as usize].met = walk;
            nodes.push(other);
        };
        if node.parent != home {
            let around = &notes[node.parent as usize];
            if around.number == NONE && around.met != walk {
                meet(notes, node.parent);
            }
        }
        let mut reach = |other: NodeId| {
            if notes[other as usize].met != walk {
                let parent = graph[other].parent;
                if parent != home && notes[parent as usize].entered <= entered {
                    return false;
                }
                meet(notes, other);
            }
            true
        };
        for port in node.ports() {
            closed &= reach(graph.neighbour(port));
        }
        if node.label.is_end() {
            let hyperlink = node.tag().hyperlink();
            let note = &mut memory.hyperlinks[hyperlink as usize];
            if note.number == NONE && std::mem::replace(&mut note.met, walk) != walk {
                closed &= graph.hyperlinks.ends(hyperlink).all(reach);
            }
        }
        if node.label.is_membrane() {
            for member in graph.members(at) {
                if !notes[member as usize].packed && notes[member as usize].met != walk {
                    meet(notes, member);
                }
            }
        }
    }
    closed
}
