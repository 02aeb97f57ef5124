//! Terms and rules as e-nodes, and what is known of each e-class.

use std::cell::{Cell, OnceCell};

use egg::{Analysis, DidMerge, EGraph, Id, Language, Symbol, define_language, merge_min};
use indexmap::IndexSet;
use lmno_kernel::name::Link;
use lmno_kernel::renaming::Variable;
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;

define_language! {
    /// An e-node of any of the calculi.
    pub(super) enum Node {
        "0" = Null,
        "," = Par([Id; 2]),
        "=" = Connector([Id; 2]),
        // `(membrane m P)` is `P` inside `m`, an item that is the empty membrane.
        "membrane" = Membrane([Id; 2]),
        // `(new x P)` is DHLMNtal's `\X.P`.
        "new" = Creation([Id; 2]),
        // `(:- g T U)`, where the item `g` holds the rule's name and guard.
        ":-" = Rule([Id; 3]),
        "top" = Top(Id),
        // A link, a context or a label, by its index.
        Name(usize),
        // An atom, or whatever else no congruence rule reaches into: the index of its shape, and its names.
        Item(usize, Vec<Id>),
    }
}

/// How the terms of a calculus go into an e-graph and come out again.
pub(super) trait Calculus: Default + 'static {
    type Term: Clone + PartialEq;
    /// The steps that a union stands for.
    type Reason: Clone + Send + Sync;

    /// Adds `term`. The id stands for this very term in explanations.
    fn add(graph: &mut Graph<Self>, term: &Self::Term) -> Id;

    /// A smallest term of the e-class.
    fn term(graph: &Graph<Self>, id: Id) -> Self::Term;
}

pub(super) type Graph<C> = EGraph<Node, Goal<C>>;

/// What the terms of an e-class have in common. A `top` class has neither.
#[derive(Clone, Debug, Default)]
pub(super) struct Facts {
    /// Each occurrence of a name that no creation binds, sorted.
    pub names: SmallVec<[Id; 6]>,
    /// The items, connectors, `()`s and creations of the smallest one.
    pub size: usize,
}

impl Facts {
    /// How often `name` occurs.
    pub fn count(&self, name: Id) -> usize {
        self.names.iter().filter(|other| **other == name).count()
    }
}

/// A whole term that is congruent to one side of the goal.
#[derive(Clone, Copy)]
pub(super) struct Whole {
    pub id: Id,
    pub side: usize,
    /// Whether rewrites still start from it.
    pub live: bool,
}

/// The analysis, with all that the rewrites know of the goal.
pub(super) struct Goal<C: Calculus> {
    pub calculus: C,
    /// The two sides, and then what they have been rewritten to.
    pub wholes: Vec<Whole>,
    /// For each name of a union: its steps, and the depth at which they are taken.
    pub reasons: FxHashMap<Symbol, (C::Reason, u32)>,
    /// Whether a step may be taken in the left operand of a comma, and within a membrane or a creation.
    pub reach: [bool; 2],
    /// The size of the larger side when nothing was left but to explore.
    pub settled: OnceCell<usize>,
    effort: Cell<usize>,
    names: IndexSet<Variable, FxBuildHasher>,
    shapes: Vec<C::Term>,
    items: FxHashMap<Node, C::Term>,
}

impl<C: Calculus> Goal<C> {
    pub fn new(calculus: C, reach: [bool; 2], effort: usize) -> Goal<C> {
        Goal {
            calculus,
            wholes: Vec::new(),
            reasons: FxHashMap::default(),
            reach,
            settled: OnceCell::new(),
            effort: effort.into(),
            names: IndexSet::default(),
            shapes: Vec::new(),
            items: FxHashMap::default(),
        }
    }

    /// Pays for this many matches, and says for how many more there is effort left.
    pub fn spend(&self, matches: usize) -> usize {
        self.effort.update(|left| left.saturating_sub(matches));
        self.effort.get()
    }

    /// The term of a [`Node::Item`].
    pub fn item(&self, node: &Node) -> Option<&C::Term> {
        matches!(node, Node::Item(..)).then(|| &self.items[node])
    }
}

impl<C: Calculus> Analysis<Node> for Goal<C> {
    type Data = Facts;

    fn make(graph: &mut Graph<C>, node: &Node, id: Id) -> Facts {
        let mut names = SmallVec::new();
        match *node {
            Node::Top(_) => return Facts::default(),
            Node::Name(_) => names.push(id),
            Node::Creation([x, p]) => {
                names.extend(graph[p].data.names.iter().copied().filter(|y| *y != x));
            }
            _ => node.for_each(|child| names.extend_from_slice(&graph[child].data.names)),
        }
        names.sort_unstable();
        let size = size(graph, node);
        Facts { names, size }
    }

    fn merge(&mut self, kept: &mut Facts, other: Facts) -> DidMerge {
        debug_assert_eq!(kept.names, other.names, "a subterm has changed its links");
        merge_min(&mut kept.size, other.size)
    }
}

fn size<C: Calculus>(graph: &Graph<C>, node: &Node) -> usize {
    let own = !matches!(node, Node::Par(_) | Node::Membrane(_) | Node::Name(_));
    node.fold(usize::from(own), |sum, child| sum + graph[child].data.size)
}

/// The root of a smallest term of the e-class: the one that was added as `id`, if that will do.
pub(super) fn smallest<C: Calculus>(graph: &Graph<C>, id: Id) -> &Node {
    let written = graph.id_to_node(id);
    if size(graph, written) <= graph[id].data.size {
        return written;
    }
    let least = graph[id].iter().min_by_key(|node| size(graph, node));
    least.unwrap_or(written)
}

/// Adds a name. Its e-class is never united with another, so its id is the name's for good.
pub(super) fn add_name<C: Calculus>(graph: &mut Graph<C>, name: Variable) -> Id {
    let (index, _) = graph.analysis.names.insert_full(name);
    graph.add_uncanonical(Node::Name(index))
}

/// Adds `item`, which is `shape` with these `names` in its blanks.
pub(super) fn add_item<C: Calculus>(
    graph: &mut Graph<C>,
    item: &C::Term,
    shape: C::Term,
    names: impl Iterator<Item = Variable>,
) -> Id {
    let names = names.map(|name| add_name(graph, name)).collect();
    let Goal { shapes, items, .. } = &mut graph.analysis;
    let known = shapes.iter().position(|other| *other == shape);
    let node = Node::Item(known.unwrap_or(shapes.len()), names);
    shapes.extend(known.is_none().then_some(shape));
    items.entry(node.clone()).or_insert_with(|| item.clone());
    graph.add_uncanonical(node)
}

/// The name with this id.
pub(super) fn name<C: Calculus>(graph: &Graph<C>, id: Id) -> Variable {
    match graph.id_to_node(id) {
        Node::Name(index) => graph.analysis.names[*index],
        node => unreachable!("`{node}` stands where a name belongs"),
    }
}

/// The link with this id.
pub(super) fn link<C: Calculus>(graph: &Graph<C>, id: Id) -> Link {
    name(graph, id).name().expect("only a label can be empty")
}

/// The items among the terms of an e-class.
pub(super) fn items<C: Calculus>(graph: &Graph<C>, id: Id) -> impl Iterator<Item = &C::Term> {
    graph[id]
        .iter()
        .filter_map(|node| graph.analysis.item(node))
}
