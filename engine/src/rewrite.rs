//! Replaces a match by the rule's body.
//!
//! A removed node keeps its ports. A new port takes over a link by asking the
//! old port where it leads at that moment, so the order of linking does not matter.

use lmno_kernel::role::Place;

use crate::compile::body::{Body, Make, Strand, Wire};
use crate::compile::guard::Slot;
use crate::compile::{Code, End, OWN_LEVEL, Register};
use crate::faults::planted;
use crate::graph::{Fragment, Graph, NONE, NodeId, Port, ROOT, Trail};
use crate::label::{Label, Tag};
use crate::machine::Machine;
use crate::rules::{History, RuleCopy, RuleSet};
use crate::search::Match;
use crate::value::Value;

/// A process context that has been taken out of the graph.
struct Lifted {
    fragment: Fragment,
    /// The old ports of its bundle.
    bundle: Vec<Port>,
}

/// The end of a bundle that waits for the other.
enum Waiting {
    /// Old ports, whose links are to be taken over.
    Old(Vec<Port>),
    New(Vec<Port>),
}

/// Working memory for rewriting.
#[derive(Default)]
pub struct Rewriter {
    pub trail: Trail,
    /// Whether the root stands for a membrane whose name and rules the graph lacks.
    pub partial: bool,
    /// After a step: the modules to load, each with its membrane. Only those of a partial root are left to do.
    pub loads: Vec<(NodeId, u32)>,
    /// The `><` atoms that the body has made.
    fusions: Vec<NodeId>,
    sites: Vec<NodeId>,
    /// The first end of each new link.
    strands: Vec<Port>,
    bundles: Vec<Option<Waiting>>,
    lifted: Vec<Lifted>,
    /// The rules that each matched membrane held.
    held: Vec<RuleSet>,
}

/// The history that `rule` has after the step of `found`.
pub fn history_after(machine: &Machine, rule: RuleCopy, found: &Match) -> History {
    let code = found.instance.as_deref().unwrap_or(machine.code(rule));
    if !code.has_uniq || planted!(machine.fault, UniqForgets) {
        return rule.history;
    }
    code.uniq().fold(rule.history, |history, slots| {
        let tuple: Vec<Value> = slots
            .iter()
            .map(|slot| found.values[*slot].clone())
            .collect();
        machine.rules.remember(history, &tuple)
    })
}

impl Rewriter {
    /// Takes the step of `found` and updates the history of `rule`, if the graph holds it.
    pub fn apply(&mut self, machine: &Machine, rule: RuleCopy, found: &Match, graph: &mut Graph) {
        let code = found.instance.as_deref().unwrap_or(machine.code(rule));
        let own = found.registers[OWN_LEVEL];
        let history = history_after(machine, rule, found);
        if history != rule.history {
            let holder = if code.role.place == Place::Here {
                own
            } else {
                ROOT
            };
            let rules = machine
                .rules
                .with_history(graph[holder].rules(), rule, history);
            graph[holder].value = rules.into();
        }
        self.trail.clear();
        for claim in &found.claims {
            let old = &mut graph[claim.node];
            let parent = old.parent;
            old.claim = 0;
            graph.interior_mut(parent).unclaimed += 1;
            if !code.items[claim.item].is_reused {
                self.trail.remove(graph, claim.node);
            }
        }
        (0..code.new_hyperlinks).for_each(|_| _ = graph.hyperlinks.make());
        self.loads.clear();
        self.lifted.clear();
        self.sites.resize(code.sites, NONE);
        self.sites[0] = own;
        self.strands.resize(code.strands, NONE);
        self.held.resize(code.items.len(), 0);

        let mut step = Step {
            machine,
            code,
            found,
            graph,
            memory: self,
            registers: &[],
            first_lifted: 0,
        };
        let frames = || {
            found
                .frames
                .iter()
                .zip(found.registers.chunks_exact(code.items.len()))
        };
        for (frame, registers) in frames() {
            step.registers = registers;
            step.lift(&code.scopes[frame.scope].body);
        }
        for (frame, registers) in frames() {
            step.registers = registers;
            step.build(&code.scopes[frame.scope].body);
        }
        let silent =
            machine.semantics.silent_connectors && !planted!(machine.fault, SilentOnlyAtStart);
        graph.normalise(silent, machine, &mut self.trail);
        for sign in self.fusions.drain(..) {
            graph.fuse(sign, machine, &mut self.trail);
        }
        for &(membrane, module) in &self.loads {
            if membrane != ROOT || !self.partial {
                let node = &mut graph[membrane];
                node.value = machine.with_module(node.rules(), node.label, module).into();
            }
        }
    }
}

struct Step<'a> {
    machine: &'a Machine,
    code: &'a Code,
    found: &'a Match,
    graph: &'a mut Graph,
    memory: &'a mut Rewriter,
    /// Those of the frame at hand.
    registers: &'a [NodeId],
    /// Where the lifted contexts of the frame at hand begin.
    first_lifted: usize,
}

impl Step<'_> {
    /// Where the link at a port of the head now leads.
    fn beyond(&self, end: End) -> Port {
        self.graph
            .link(self.graph[self.registers[end.item]].port + end.index)
    }

    fn lift(&mut self, body: &Body) {
        let first = self.memory.lifted.len();
        for context in &body.lifted {
            let (graph, membrane) = (&*self.graph, self.registers[context.membrane]);
            let nodes = graph.descendants(membrane, |_| true);
            let listed = self.code.items[context.membrane].listed.iter();
            let mut border: Vec<Port> = listed.map(|end| self.beyond(*end)).collect();
            let inside = |port| {
                graph
                    .ancestors(graph.neighbour(port))
                    .any(|m| m == membrane)
            };
            let ports = nodes.iter().flat_map(|node| graph[*node].ports());
            let bundle: Vec<Port> = match context.joined_to {
                Some(earlier) => {
                    let others = self.memory.lifted[first + earlier].bundle.iter();
                    others.map(|port| graph.link(*port)).collect()
                }
                None => ports
                    .filter(|p| !inside(*p) && !border.contains(p))
                    .collect(),
            };
            border.extend(&bundle);
            let fragment = Fragment::of(graph, &nodes, &border);
            for node in nodes {
                self.memory.trail.remove(self.graph, node);
            }
            self.memory.lifted.push(Lifted { fragment, bundle });
        }
    }

    fn build(&mut self, body: &Body) {
        for &(strand, end) in &body.noted {
            self.memory.strands[strand] = self.beyond(end);
        }
        for &membrane in &body.rule_holders {
            self.memory.held[membrane] = self.graph[self.registers[membrane]].rules();
        }
        for (at, context) in (self.first_lifted..).zip(&body.lifted) {
            if let Some(strand) = context.bundle {
                let ports = std::mem::take(&mut self.memory.lifted[at].bundle);
                *self.waiting(strand) = Some(Waiting::Old(ports));
            }
        }
        for (site, make) in &body.makes {
            self.make(self.memory.sites[*site], make);
        }
        self.first_lifted += body.lifted.len();
    }

    fn make(&mut self, parent: NodeId, make: &Make) {
        match make {
            Make::Atom(tag, wires) => _ = self.atom(parent, *tag, wires),
            Make::Fusion(tag, wires) => {
                let sign = self.atom(parent, *tag, wires);
                self.memory.fusions.push(sign);
            }
            Make::Rewire(item, tag, wires) => self.rewire(self.registers[*item], *tag, wires),
            &Make::Revalue(item, slot, wire) => {
                let old = self.registers[item];
                match self.found.values[slot] {
                    Value::Unary(tag)
                        if tag.label == self.graph[old].label && tag.label != Label::END =>
                    {
                        self.rewire(old, tag, &[wire])
                    }
                    _ => {
                        self.memory.trail.remove(self.graph, old);
                        self.value(parent, slot, &[wire]);
                    }
                }
            }
            Make::Value(slot, wires) => self.value(parent, *slot, wires),
            &Make::Membrane {
                site,
                label,
                reused,
            } => {
                let membrane = match reused {
                    Some(matched) => self.reuse(self.registers[matched], parent, label.into()),
                    None => self.graph.add(parent, label.into(), 0),
                };
                self.memory.sites[site] = membrane;
                self.memory.trail.stirred.push(membrane);
            }
            Make::Move(item, wires) => self.move_context(*item, parent, wires),
            Make::Paste(lifted, wires, bundle) => {
                let fragment = &self.memory.lifted[self.first_lifted + lifted].fragment;
                let border = fragment.paste(self.graph, parent, &mut self.memory.trail.stirred);
                border
                    .iter()
                    .zip(wires)
                    .for_each(|(port, wire)| self.wire(*port, *wire));
                if let Some(strand) = bundle {
                    self.bundle(*strand, border[wires.len()..].to_vec());
                }
            }
            Make::Aggregate(tag, strands) => self.aggregate(parent, *tag, strands),
            Make::Load(module) => self.memory.loads.push((parent, *module)),
            Make::Rules(set) => self.add_rules(parent, *set),
            Make::RulesOf(_) if planted!(self.machine.fault, RuleContextDropped) => {}
            Make::RulesOf(item) => self.add_rules(parent, self.memory.held[*item]),
        }
    }

    #[inline]
    fn atom(&mut self, parent: NodeId, tag: Tag, wires: &[Wire]) -> NodeId {
        let atom = self.graph.add(parent, tag, wires.len() as u32);
        self.rewire(atom, tag, wires);
        atom
    }

    #[inline(always)]
    fn rewire(&mut self, atom: NodeId, tag: Tag, wires: &[Wire]) {
        self.graph[atom].value = tag.value;
        for (port, wire) in (self.graph[atom].port..).zip(wires) {
            self.wire(port, *wire);
        }
        self.memory.trail.stirred.push(atom);
    }

    fn value(&mut self, parent: NodeId, slot: Slot, wires: &[Wire]) {
        match &self.found.values[slot] {
            Value::Unary(tag) => _ = self.atom(parent, *tag, wires),
            Value::Graph(fragment) => {
                let border = fragment.paste(self.graph, parent, &mut self.memory.trail.stirred);
                for (port, wire) in border.into_iter().zip(wires) {
                    self.wire(port, *wire);
                }
            }
            Value::TooBig => unreachable!("a match with such a value is declined"),
        }
    }

    #[inline(always)]
    fn wire(&mut self, port: Port, wire: Wire) {
        match wire {
            Wire::Head(end) => self.graph.connect(port, self.beyond(end)),
            Wire::First(strand) => self.memory.strands[strand] = port,
            Wire::Second(strand) => self.graph.connect(port, self.memory.strands[strand]),
        }
    }

    fn reuse(&mut self, membrane: NodeId, parent: NodeId, tag: Tag) -> NodeId {
        let node = &mut self.graph[membrane];
        let label = if planted!(self.machine.fault, OldNameKept) {
            node.label
        } else {
            tag.label
        };
        (node.label, node.value) = (label, tag.value);
        self.graph.attach(membrane, parent);
        membrane
    }

    fn move_context(&mut self, item: Register, parent: NodeId, wires: &[Wire]) {
        let membrane = self.registers[item];
        while membrane != parent && self.graph.interior(membrane).first != NONE {
            let member = self.graph.interior(membrane).first;
            self.memory.trail.stirred.push(member);
            self.graph.detach(member);
            self.graph.attach(member, parent);
        }
        for (end, wire) in self.code.items[item].listed.iter().zip(wires) {
            let port = self.beyond(*end);
            self.memory.trail.stirred.push(self.graph.owner(port));
            self.wire(port, *wire);
        }
    }

    fn waiting(&mut self, strand: Strand) -> &mut Option<Waiting> {
        let bundles = &mut self.memory.bundles;
        bundles.resize_with(bundles.len().max(strand + 1), || None);
        &mut bundles[strand]
    }

    /// Makes `ports` one end of a bundle.
    fn bundle(&mut self, strand: Strand, ports: Vec<Port>) {
        match self.waiting(strand).take() {
            None => *self.waiting(strand) = Some(Waiting::New(ports)),
            Some(Waiting::New(others)) => {
                ports
                    .into_iter()
                    .zip(others)
                    .for_each(|(a, b)| self.graph.connect(a, b));
            }
            Some(Waiting::Old(others)) => {
                for (port, old) in ports.into_iter().zip(others) {
                    self.graph.connect(port, self.graph.link(old));
                }
            }
        }
    }

    fn aggregate(&mut self, parent: NodeId, tag: Tag, strands: &[Strand]) {
        let length = strands
            .iter()
            .find_map(|strand| match self.waiting(*strand) {
                Some(Waiting::Old(ports) | Waiting::New(ports)) => Some(ports.len()),
                None => None,
            });
        let atoms =
            (0..length.unwrap_or(0)).map(|_| self.graph.add(parent, tag, strands.len() as u32));
        let atoms: Vec<NodeId> = atoms.collect();
        self.memory.trail.stirred.extend(&atoms);
        for (index, strand) in (0..).zip(strands) {
            self.bundle(
                *strand,
                atoms
                    .iter()
                    .map(|atom| self.graph[*atom].port + index)
                    .collect(),
            );
        }
    }

    fn add_rules(&mut self, membrane: NodeId, set: RuleSet) {
        let union = self.machine.rules.union(self.graph[membrane].rules(), set);
        self.graph[membrane].value = union.into();
    }
}
