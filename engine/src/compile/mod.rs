//! Compiled rules.
//!
//! Every atom, membrane and ground context of a head is an [`Item`] with a
//! register. The templates under one quantifier form a [`Scope`], and a match
//! holds one frame of registers for each copy of a scope.

pub mod body;
pub mod crossing;
mod greed;
pub mod guard;
mod head;
pub mod join;
mod plan;
mod read;
mod reader;
mod reuse;

use lmno_kernel::role::Role;
use lmno_kernel::rule::Rule;
use lmno_kernel::term::{Form, Quantifier, Term};

pub use self::reader::{Module, Reader};

use self::body::{Body, Make};
use self::crossing::Crossing;
use self::guard::{Slot, Test};
use self::join::Component;
use crate::graph::{Graph, NodeId};
use crate::label::{Label, Tag};
use crate::molecule::Reach;

/// The position of an item, and of the register that holds its node.
pub type Register = usize;

/// The register of the membrane that holds the rule.
pub const OWN_LEVEL: Register = 0;

/// The position of a scope. Scope 0 is the part of the rule under no quantifier.
pub type ScopeId = usize;

/// A port of an item.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct End {
    pub item: Register,
    pub index: u32,
}

/// Something in a head that matches nodes.
pub struct Item {
    pub scope: ScopeId,
    /// The membrane that it lies in.
    pub place: Register,
    pub pattern: Pattern,
    /// For each port, the port of the head that it is linked to.
    pub partners: Vec<Option<End>>,
    /// For each port that is linked to an atom of the head: its position, that atom, and the position there.
    neighbours: Vec<(u32, Tag, u32)>,
    /// For a ground context, or a membrane with a process context: the ports at which the listed links end.
    pub listed: Vec<End>,
    /// For an end of a hyperlink: a number that it shares with the items that must match ends of the same one.
    pub hyperlink: Option<Slot>,
    /// Whether the body takes care of its node.
    pub is_reused: bool,
}

/// What an item matches.
#[derive(Clone, Copy)]
pub enum Pattern {
    OwnLevel,
    Atom(Tag),
    /// A typed context that can only be a unary atom.
    Unary(Slot),
    /// Any other typed context.
    Ground(Slot),
    Membrane(Cell),
    Connector,
    /// A connector that the compiler adds where a link listed by this item's
    /// context ends at no atom of the head, to mark where the context ends.
    Marker(Register),
}

/// A membrane of a head.
#[derive(Clone, Copy)]
pub struct Cell {
    pub label: Label,
    pub stable: bool,
    /// Whether it has a rule context.
    pub any_rules: bool,
    /// Its process context.
    pub context: Option<Form>,
    /// The membrane whose context has the same bundle.
    pub bundled_with: Option<Register>,
}

impl Item {
    pub fn cell(&self) -> Option<&Cell> {
        match &self.pattern {
            Pattern::Membrane(cell) => Some(cell),
            _ => None,
        }
    }

    /// The label of every node that it can match, if there is one.
    pub fn label(&self) -> Option<Label> {
        match self.pattern {
            Pattern::Atom(Tag { label, .. }) | Pattern::Membrane(Cell { label, .. }) => Some(label),
            _ => None,
        }
    }

    /// Whether it is a membrane whose members must all be matched.
    pub fn is_exact(&self) -> bool {
        self.cell().is_some_and(|cell| cell.context.is_none())
    }

    pub fn is_stable(&self) -> bool {
        self.cell().is_some_and(|cell| cell.stable)
    }

    /// Whether `node`, which has the right label, is linked to the atoms that this item is linked to.
    #[inline(always)]
    pub fn has_neighbours(&self, graph: &Graph, node: NodeId) -> bool {
        let first = graph[node].port;
        self.neighbours.iter().all(|&(near, tag, far)| {
            let port = graph.link(first + near);
            let other = &graph[graph.owner(port)];
            other.tag() == tag && other.port + far == port
        })
    }

    /// Whether it matches one node that the process already has.
    pub fn is_node(&self) -> bool {
        self.label().is_some() || matches!(self.pattern, Pattern::Unary(_))
    }

    fn is_cut(&self) -> bool {
        matches!(self.pattern, Pattern::Connector | Pattern::Marker(_))
    }
}

/// One instruction of a search.
#[derive(Clone, Copy, Debug)]
pub enum Op {
    /// Tries each fitting member of the item's place.
    Find(Register),
    /// Binds the item of the second end to what the first is linked to.
    Follow(End, End),
    /// Tries for the second item each end of the hyperlink that the first is an end of.
    Share(Register, Register),
    /// Checks that the first item's node comes before the second's.
    Before(Register, Register),
    Fail,
    /// Binds the item's place to the membrane around its node.
    Climb(Register),
    /// Checks that the item's node lies in its place.
    Within(Register),
    Linked(End, End),
    /// Runs one test of the guard.
    Test(usize),
    /// Checks that every member of a membrane is matched.
    Exhausted(Register),
    /// Tries each way to have a connector at the first end, on the link at the second if given.
    Cut(End, Option<End>),
    Ground(Register),
    /// Makes a listed link enter the process context of a membrane.
    Enter(Register, End),
    /// Gives a free link of the head the connector that it needs, if any.
    Free(End),
    /// Checks that a process context has only the links that it lists.
    Closed(Register),
    /// Checks that two process contexts have the same bundle.
    Bundled(Register, Register),
}

/// Why a quantifier may not leave out a node that the first item of a copy could match.
#[derive(Default)]
pub enum Greed {
    /// It may.
    #[default]
    Free,
    /// Nothing else could match the node, and its membrane has no process context.
    Exact,
    /// If this `<^>` matches there now, it still will when the match is complete,
    /// provided that further copies cannot use up the nodes for any of these unlinked atoms.
    Witness(ScopeId, Vec<Register>),
    /// If this `<^>` matches there now, it still will unless a later copy takes a node of that match.
    /// With a plan for a copy from each of its outermost items.
    Contested(ScopeId, Vec<Vec<Op>>),
}

/// How many rounds of checks follow the last copy of a match.
pub const ROUNDS: usize = 4;

/// The templates of a rule that are under one quantifier, and under no deeper one.
#[derive(Default)]
pub struct Scope {
    pub parent: ScopeId,
    quantifier: Option<Quantifier>,
    /// Its templates in the head, with the membranes that they lie in.
    pub templates: Vec<(Register, Term)>,
    /// The least and the greatest number of copies; [`i64::MAX`] is ∞.
    pub bounds: (i64, i64),
    /// The cardinality quantifiers directly under it.
    pub repeated: Vec<ScopeId>,
    /// The non-existence quantifiers directly under it.
    pub negated: Vec<ScopeId>,
    pub items: Vec<Register>,
    /// The ports of its free links.
    free: Vec<End>,
    /// Matches one copy.
    pub plan: Vec<Op>,
    /// What can only be checked once all copies are matched. A round covers every copy before the next begins.
    pub closing: [Vec<Op>; ROUNDS],
    pub greed: Greed,
    /// What the [hints](crossing::Hint) of an instance say.
    never: bool,
    pub endless: bool,
    pub body: Body,
}

/// A compiled rule.
pub struct Code {
    /// The rule, without a history.
    pub source: Rule,
    pub role: Role,
    /// Whether its body is compiled too.
    pub fires: bool,
    /// If it has one, the rest describes one of its instances.
    pub crossing: Option<Crossing>,
    /// Pairs of items whose nodes must be in this order.
    pub ordered: Vec<[Register; 2]>,
    pub items: Vec<Item>,
    pub scopes: Vec<Scope>,
    pub tests: Vec<Test>,
    /// How many values the guard handles.
    pub slots: usize,
    /// How many membranes the body builds in, the rule's own included.
    pub sites: usize,
    /// How many new links the body has.
    pub strands: usize,
    pub new_hyperlinks: usize,
    /// For each `\+`, the membrane of its process context and the head that must not match.
    pub unlike: Vec<(Register, Code)>,
    /// Whether process contexts may hold the rule's own links (reading 4).
    pub plain_substitution: bool,
    /// Whether (NegCond) may mistake one of its membranes for another (reading 9).
    pub mistakable: bool,
    pub has_uniq: bool,
    /// Whether it has a `/`.
    pub asks_stability: bool,
    /// Whether it has one on a membrane that is not outermost.
    pub asks_inner_stability: bool,
    /// What it can see of a state, but for stability.
    pub reach: Reach,
    /// The connected parts of its head; none if its matches cannot be found part by part.
    pub components: Vec<Component>,
}

impl Code {
    /// Whether its body has a process context more than once.
    pub fn copies_context(&self) -> bool {
        self.scopes.iter().any(|scope| {
            let pastes = scope
                .body
                .makes
                .iter()
                .filter(|make| matches!(make.1, Make::Paste(..)));
            pastes.count() > 1
        })
    }

    /// The tuples of the `uniq` constraints.
    pub fn uniq(&self) -> impl Iterator<Item = &[Slot]> {
        self.tests.iter().filter_map(|test| match test {
            Test::Uniq(slots) => Some(&slots[..]),
            _ => None,
        })
    }
}
