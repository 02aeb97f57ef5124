//! The states of one program as keys, and the rules that they hold.

use std::sync::{Arc, PoisonError, RwLock};

use lmno_budget::{Budget, Limit};
use lmno_congruence::graph::{Graph, NodeId, ROOT};
use lmno_congruence::hyperlinks::state_key;
use lmno_congruence::label::{Class, Label, Labels, Meaning};
use lmno_congruence::named::Named;
use lmno_kernel::program::{Program, Semantics};
use lmno_kernel::role::Timing;
use lmno_kernel::world::World;
use lmno_syntax::ProgramExt;
use rustc_hash::FxHashMap;

use crate::compiled::Compiled;
use crate::pattern::Setting;

/// A state up to ≡. The keys of one [`Reducer`] are equal exactly when the states are congruent.
pub type Key = Box<[u8]>;

/// The reduction relation under one choice of semantics. Threads share it.
#[derive(Debug)]
pub struct Reducer {
    pub(crate) semantics: Semantics,
    pub(crate) labels: Labels,
    compiled: RwLock<FxHashMap<Label, Arc<Compiled>>>,
    /// The position of each rule in the program, which is the order in which rules are tried.
    positions: FxHashMap<Label, usize>,
    has_initial_rules: bool,
}

impl Reducer {
    /// A reducer that tries the rules of `program` in the order written. It takes any other state too.
    pub fn new(program: &Program, semantics: Semantics) -> Reducer {
        let (labels, mut positions) = (Labels::default(), FxHashMap::default());
        for (position, rule) in program.all_rules().into_iter().enumerate() {
            positions
                .entry(labels.label(Meaning::Rule(rule)))
                .or_insert(position);
        }
        Reducer {
            semantics,
            labels,
            compiled: RwLock::default(),
            positions,
            has_initial_rules: World::of(program).is_starting(),
        }
    }

    pub fn semantics(&self) -> Semantics {
        self.semantics
    }

    /// The key of a well-formed program.
    pub fn key(&self, program: &Program, budget: &Budget) -> Result<Key, Limit> {
        self.key_of(Named::read(&program.joined(), &self.labels).graph, budget)
    }

    pub(crate) fn key_of(&self, graph: Graph, budget: &Budget) -> Result<Key, Limit> {
        let silent = self.has_silent_connectors(&graph);
        state_key(graph, silent, &self.labels, budget)
    }

    /// Whatever the semantics, they are silent while initial rules are at work.
    pub(crate) fn has_silent_connectors(&self, graph: &Graph) -> bool {
        let is_initial = |label: Label| matches!(self.labels.meaning(label), Meaning::Rule(rule) if matches!(rule.role.timing, Timing::Initial(_)));
        let mut labels = graph.nodes().map(|node| graph[node].label);
        self.semantics.silent_connectors
            || self.has_initial_rules && labels.any(|label| label.is_marked() && is_initial(label))
    }

    /// The key of a state with its rules left out, and with its connectors silent if `silent`.
    pub fn outline(&self, state: &[u8], silent: bool, budget: &Budget) -> Result<Key, Limit> {
        let mut graph = Graph::from_key(state, &self.labels);
        graph.remove_rules();
        state_key(graph, silent, &self.labels, budget)
    }

    /// A program with this key.
    pub fn program(&self, state: &[u8]) -> Program {
        self.named_program(state).0
    }

    /// The same, with the graph of its process.
    pub(crate) fn named_program(&self, state: &[u8]) -> (Program, Named) {
        let (mut graph, mut rules) = (Graph::from_key(state, &self.labels), Vec::new());
        for node in 1..graph.node_count() as NodeId {
            if graph.class(node) == Class::Rule
                && graph[node].parent == ROOT
                && let Meaning::Rule(rule) = self.labels.meaning(graph[node].label)
            {
                rules.push(rule);
                graph.remove(node);
            }
        }
        let named = Named::new(graph, &[], &self.labels);
        let process = named.term(&self.labels);
        (Program { process, rules }, named)
    }

    pub(crate) fn position(&self, rule: Label) -> usize {
        self.positions.get(&rule).copied().unwrap_or(usize::MAX)
    }

    pub(crate) fn setting(&self) -> Setting<'_> {
        Setting {
            labels: &self.labels,
            semantics: self.semantics,
        }
    }

    pub(crate) fn compiled(&self, label: Label) -> Option<Arc<Compiled>> {
        if let Some(compiled) = self
            .compiled
            .read()
            .unwrap_or_else(PoisonError::into_inner)
            .get(&label)
        {
            return Some(compiled.clone());
        }
        let Meaning::Rule(rule) = self.labels.meaning(label) else {
            return None;
        };
        let compiled = Arc::new(Compiled::new(rule, self.setting()));
        self.compiled
            .write()
            .unwrap_or_else(PoisonError::into_inner)
            .insert(label, compiled.clone());
        Some(compiled)
    }
}
