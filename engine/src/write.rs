//! From a graph back to terms.

use lmno_budget::deeper;
use lmno_kernel::guard;
use lmno_kernel::name::Link;
use lmno_kernel::program::Program;
use lmno_kernel::rule::{Rule, RuleParts};
use lmno_kernel::term::{Kind, Term};
use lmno_syntax::{Fresh, ProgramExt};
use rustc_hash::FxHashMap;

use crate::graph::{Graph, NONE, NodeId, Port, ROOT};
use crate::label::{Meaning, Tag};
use crate::machine::Machine;
use crate::rules::{NO_HISTORY, RuleCopy};
use crate::value::Value;

/// The program that `graph` stands for. It must hold no packed molecules.
pub fn write(machine: &Machine, graph: &Graph) -> Program {
    Program::split(&Writer::new(machine, graph).contents(ROOT))
}

struct Writer<'a> {
    machine: &'a Machine,
    graph: &'a Graph,
    /// The names of the links of which one end is written, by the port of the other.
    open: FxHashMap<Port, Link>,
    fresh: Fresh,
    model: Link,
}

impl<'a> Writer<'a> {
    fn new(machine: &'a Machine, graph: &'a Graph) -> Writer<'a> {
        let mut fresh = Fresh::default();
        fresh.extend(machine.labels.free_links());
        Writer {
            machine,
            graph,
            open: FxHashMap::default(),
            fresh,
            model: Link::new("L"),
        }
    }

    fn contents(&mut self, membrane: NodeId) -> Term {
        let (graph, machine) = (self.graph, self.machine);
        let mut items = Vec::new();
        for member in graph.members(membrane) {
            let node = &graph[member];
            items.push(match machine.labels.meaning(node.label) {
                Meaning::FreeLink(_) => continue,
                Meaning::Membrane(name) => Term::membrane(*name, deeper(|| self.contents(member))),
                Meaning::Atom(..) | Meaning::Valued => {
                    let links = node.ports().map(|port| self.link(port)).collect();
                    Term::atom(machine.labels.name(node.tag()), links)
                }
            });
        }
        let rules = machine.rules.members(graph[membrane].rules()).iter();
        items.extend(rules.map(|copy| Term::from(Kind::Rule(self.rule(*copy)))));
        Term::list(items)
    }

    fn link(&mut self, port: Port) -> Link {
        let other = self.graph.link(port);
        if other != NONE {
            let label = self.graph[self.graph.owner(other)].label;
            if let Meaning::FreeLink(link) = self.machine.labels.meaning(label) {
                return *link;
            }
        }
        self.open.remove(&port).unwrap_or_else(|| {
            let name = self.fresh.like(self.model);
            // A link that leaves a value of a history is asked for twice at its one port.
            self.open
                .insert(if other == NONE { port } else { other }, name);
            name
        })
    }

    fn rule(&self, copy: RuleCopy) -> Rule {
        let source = &self.machine.code(copy).source;
        if copy.history == NO_HISTORY {
            return source.clone();
        }
        let tuples = self.machine.rules.tuples(copy.history).into_iter();
        let tuple = |values: &[Value]| values.iter().filter_map(|v| self.value(v)).collect();
        let is_alive = |end: Tag| self.graph.hyperlinks.count(end.hyperlink()) > 0;
        let tuples = tuples.filter(|values| values.iter().flat_map(Value::ends).all(is_alive));
        Rule::from(RuleParts {
            history: tuples.map(tuple).collect(),
            ..RuleParts::clone(source)
        })
    }

    fn value(&self, value: &Value) -> Option<guard::Value> {
        match value {
            Value::Unary(tag) => Some(guard::Value::Unary(self.machine.labels.name(*tag))),
            Value::Graph(fragment) => {
                let mut graph = Graph::new();
                let border = fragment.paste(&mut graph, ROOT, &mut Vec::new());
                let mut writer = Writer::new(self.machine, &graph);
                let links: Vec<Link> = border.iter().map(|port| writer.link(*port)).collect();
                guard::Value::of(&writer.contents(ROOT), &links)
            }
            Value::TooBig => None,
        }
    }
}
