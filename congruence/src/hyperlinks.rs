//! Whole states up to (lmno-EH): a canonical numbering of their hyperlinks.
//!
//! Elsewhere a hyperlink's name is a constant like any other. Here each becomes a membrane with a link
//! to each place that holds it, and the canonical order of that graph numbers them.

use indexmap::IndexMap;
use lmno_budget::{Budget, Limit};
use lmno_kernel::extension::hyperlinks::rename;
use lmno_kernel::guard::Value;
use lmno_kernel::name::{Hyperlink, Ident, Name};
use lmno_kernel::rule::RuleParts;
use lmno_kernel::term::{Kind, Term};
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::canonical::Order;
use crate::graph::{Graph, NodeId, PortId, ROOT};
use crate::label::{Label, Labels, Meaning};
use crate::named::Named;

/// Bytes that are equal exactly for states that are congruent, (lmno-EH) included. See [`key`](crate::key).
pub fn state_key(
    mut graph: Graph,
    silent: bool,
    labels: &Labels,
    budget: &Budget,
) -> Result<Box<[u8]>, Limit> {
    if holders(&graph).next().is_some() {
        graph.normalise(silent);
        let numbers = (1..).map(|number| Ident::numbered("H".into(), number));
        let names = in_order(&graph, labels, budget)?
            .into_iter()
            .zip(numbers)
            .collect();
        for node in holders(&graph).collect::<Vec<NodeId>>() {
            graph.set_label(node, renamed(graph[node].label, &names, labels));
        }
    }
    crate::key(graph, silent, budget)
}

/// `state` by (lmno-EH), with its hyperlinks called as in `model`. If the two are congruent, they now are without that rule.
pub fn renamed_like(state: &Term, model: &Term, budget: &Budget) -> Result<Term, Limit> {
    let labels = Labels::default();
    let [own, wanted] = [state, model].map(|term| {
        let mut graph = Named::read(term, &labels).graph;
        graph.normalise(false);
        match holders(&graph).next() {
            Some(_) => in_order(&graph, &labels, budget),
            None => Ok(Vec::new()),
        }
    });
    let (own, wanted) = (own?, wanted?);
    if own.len() != wanted.len() {
        return Ok(state.clone());
    }
    Ok(with_names(state, &own.into_iter().zip(wanted).collect()))
}

/// What tells apart two states that are not congruent, whatever their hyperlinks are called.
pub fn difference(left: &Term, right: &Term, budget: &Budget) -> Result<String, Limit> {
    let [left, right] = [left, right].map(|side| with_names(side, &FxHashMap::default()));
    let shared = "both sides have the same ends, but no renaming of hyperlinks joins them alike";
    Ok(crate::difference(&left, &right, budget)?.unwrap_or(shared.into()))
}

/// A hyperlink that `names` does not have becomes `!H`.
fn with_names(term: &Term, names: &FxHashMap<Ident, Ident>) -> Term {
    rename(term, &|hyperlink| Hyperlink {
        id: names
            .get(&hyperlink.id)
            .copied()
            .unwrap_or_else(|| Ident::new("H")),
        attribute: hyperlink.attribute.clone(),
    })
}

fn renamed(label: Label, names: &FxHashMap<Ident, Ident>, labels: &Labels) -> Label {
    let term = match labels.meaning(label) {
        Meaning::Atom(name) => Term::atom(name, Vec::new()),
        Meaning::Rule(rule) => Kind::Rule(rule).into(),
        _ => return label,
    };
    match with_names(&term, names).kind() {
        Kind::Atom(end) => labels.of_atom(&end.name, 1),
        Kind::Rule(rule) => labels.label(Meaning::Rule(rule.clone())),
        _ => label,
    }
}

/// The ends, and the rules whose histories hold hyperlinks.
fn holders(graph: &Graph) -> impl Iterator<Item = NodeId> {
    (graph.nodes()).filter(|node| graph[*node].label.has_hyperlinks())
}

/// The hyperlinks of a graph without needless connectors, in an order that does not depend on their names.
fn in_order(graph: &Graph, labels: &Labels, budget: &Budget) -> Result<Vec<Ident>, Limit> {
    let mut hubs = Hubs {
        graph: graph.with_room(2 * graph.node_count()),
        hubs: IndexMap::default(),
        spoke: marker("hub", labels),
        labels,
    };
    let end = marker("end", labels);
    for node in holders(graph) {
        hubs.graph.remove(node);
        match labels.meaning(graph[node].label) {
            Meaning::Atom(Name::Hyperlink(hyperlink)) => {
                let new = hubs.graph.add(end, graph[node].parent, 2);
                // Its peer may be an end that has been replaced already.
                let peer = hubs.graph.peer(graph.port(node, 0));
                hubs.graph.link(hubs.graph.port(new, 0), peer);
                hubs.attach(hubs.graph.port(new, 1), &hyperlink);
            }
            Meaning::Rule(rule) => hubs.history(&rule, graph[node].parent),
            _ => {}
        }
    }
    let order = Order::of(&hubs.graph, budget)?;
    hubs.hubs
        .sort_by_cached_key(|_, hub| order.rank[*hub as usize]);
    Ok(hubs.hubs.into_keys().collect())
}

/// The label of an atom that no program has.
fn marker(text: &str, labels: &Labels) -> Label {
    labels.of_atom(&Name::Id(Ident::new(text)), 0)
}

struct Hubs<'a> {
    graph: Graph,
    /// The membrane of each hyperlink.
    hubs: IndexMap<Ident, NodeId, FxBuildHasher>,
    spoke: Label,
    labels: &'a Labels,
}

impl Hubs<'_> {
    fn membrane(graph: &mut Graph, parent: NodeId, labels: &Labels) -> NodeId {
        graph.add(labels.label(Meaning::Membrane(None)), parent, 0)
    }

    fn attach(&mut self, port: PortId, hyperlink: &Hyperlink) {
        let (graph, labels) = (&mut self.graph, self.labels);
        let hub = *self.hubs.entry(hyperlink.id).or_insert_with(|| {
            let hub = Hubs::membrane(graph, ROOT, labels);
            if let Some(attribute) = &hyperlink.attribute {
                graph.add(labels.of_atom(attribute, 0), hub, 0);
            }
            hub
        });
        let spoke = graph.add(self.spoke, hub, 1);
        graph.link(port, graph.port(spoke, 0));
    }

    /// A membrane with the rule, less its history, and an atom for each tuple, with a link for each hyperlink.
    fn history(&mut self, rule: &RuleParts, parent: NodeId) {
        let membrane = Hubs::membrane(&mut self.graph, parent, self.labels);
        let mut unused = rule.clone();
        for tuple in std::mem::take(&mut unused.history) {
            let nameless = |value: &Value| with_names(&value.process().0, &FxHashMap::default());
            let shape: Vec<Term> = tuple.iter().map(nameless).collect();
            let held: Vec<&Hyperlink> = tuple.iter().flat_map(Value::hyperlinks).collect();
            let label = marker(&format!("{shape:#?}"), self.labels);
            let atom = self.graph.add(label, membrane, held.len() as u32);
            (self.graph.ports(atom).zip(held)).for_each(|(port, own)| self.attach(port, own));
        }
        (self.graph).add(self.labels.label(Meaning::Rule(unused.into())), membrane, 0);
    }
}
