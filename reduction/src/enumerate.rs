//! Every process over given atoms and membranes, smallest first, each once.

use indexmap::IndexSet;
use lmno_budget::{Budget, Limit, deeper};
use lmno_congruence::graph::{Graph, NodeId, PortId, ROOT};
use lmno_congruence::label::{Class, Label, Labels, Meaning};
use lmno_congruence::named::Named;
use lmno_kernel::guard::{Constraint, Expression, Relation, Type};
use lmno_kernel::name::{Float, Ident, Name, Symbol};
use lmno_kernel::rule::Rule;
use lmno_kernel::term::{Kind, Term};
use lmno_syntax::Fresh;
use rustc_hash::FxBuildHasher;

use crate::Key;

/// Atoms with their arities, and names of membranes.
#[derive(Clone, Debug, Default)]
pub struct Signature {
    atoms: IndexSet<(Name, usize)>,
    membranes: IndexSet<Option<Symbol>>,
}

impl Signature {
    /// Adds the atoms and membranes of a process or a template. Connectors are not atoms here.
    pub fn add_term(&mut self, term: &Term) {
        for part in term.parts() {
            match part.kind() {
                Kind::Atom(atom) if atom.as_connector().is_none() => {
                    self.atoms.extend([(atom.name.clone(), atom.links.len())])
                }
                Kind::Aggregate(name, bundles) => {
                    self.atoms.extend([(name.clone(), bundles.len())])
                }
                Kind::Membrane(m) => self.membranes.extend([m.name]),
                Kind::Rule(rule) => deeper(|| self.add_rule(rule)),
                _ => {}
            }
        }
    }

    /// Adds those of a rule, and for its guard a few unary atoms: its constants, their neighbours, and samples of its types.
    pub fn add_rule(&mut self, rule: &Rule) {
        self.add_term(&rule.head);
        self.add_term(&rule.body);
        let ints = || vec![Name::Int(0.into()), Name::Int(1.into())];
        let floats = || vec![Name::Float(Float::new(0.0)), Name::Float(Float::new(1.0))];
        for constraint in &rule.guard {
            let (mut samples, operands): (Vec<Name>, Vec<&Expression>) = match constraint {
                Constraint::Type(Type::Float, e) => (floats(), vec![e]),
                Constraint::Type(Type::String, e) => (vec![Name::String("s".into())], vec![e]),
                Constraint::Compare(Relation::Float(_), x, y) => (floats(), vec![x, y]),
                Constraint::Type(_, e) | Constraint::Assign(_, e) => (ints(), vec![e]),
                Constraint::Compare(_, x, y) => (ints(), vec![x, y]),
                Constraint::New(..) => continue,
                Constraint::Uniq(names) => (
                    if names.is_empty() { Vec::new() } else { ints() },
                    Vec::new(),
                ),
                Constraint::Unlike(_, template) => {
                    self.add_term(template);
                    continue;
                }
            };
            operands
                .into_iter()
                .for_each(|operand| constants(operand, &mut samples));
            self.atoms.extend(samples.into_iter().map(|name| (name, 1)));
        }
    }

    pub fn atoms(&self) -> impl Iterator<Item = (&Name, usize)> {
        self.atoms.iter().map(|(name, arity)| (name, *arity))
    }

    pub fn membranes(&self) -> impl Iterator<Item = Option<Symbol>> {
        self.membranes.iter().copied()
    }

    /// The atoms as `name/arity`, then the membranes.
    pub fn describe(&self) -> Vec<String> {
        let atoms = self
            .atoms
            .iter()
            .map(|(name, arity)| format!("{name}/{arity}"));
        atoms
            .chain(
                self.membranes
                    .iter()
                    .map(|name| Term::membrane(*name, Term::null()).to_string()),
            )
            .collect()
    }
}

fn constants(expression: &Expression, found: &mut Vec<Name>) {
    match expression {
        Expression::Constant(Name::Int(n)) => {
            found.extend([n - 1, n.clone(), n + 1].map(Name::Int))
        }
        Expression::Constant(name) => found.push(name.clone()),
        Expression::Context(_) => {}
        Expression::Unary(_, x) => constants(x, found),
        Expression::Binary(_, x, y) => [x, y]
            .into_iter()
            .for_each(|operand| constants(operand, found)),
    }
}

/// The processes of a signature by size, each once up to ≡ and the names of its free links. None has a connector.
pub struct Processes {
    labels: Labels,
    items: Vec<(Label, u32)>,
    /// All free links have this label, so that their names do not tell processes apart.
    loose: Label,
    current: Vec<Key>,
    /// More processes of one size than this are not listed: the answer is "undecided".
    pub most: usize,
}

impl Processes {
    /// Starts at the null process.
    pub fn new(signature: &Signature) -> Processes {
        let labels = Labels::default();
        let atoms = signature
            .atoms
            .iter()
            .map(|(name, arity)| (labels.of_atom(name, *arity), *arity as u32));
        let membranes = signature
            .membranes
            .iter()
            .map(|name| (labels.label(Meaning::Membrane(*name)), 0));
        let items = atoms
            .chain(membranes)
            .filter(|(label, _)| label.class() != Class::Connector)
            .collect();
        Processes {
            loose: labels.label(Meaning::Free(Ident::new("X"))),
            labels,
            items,
            current: vec![Key::default()],
            most: 2_000_000,
        }
    }

    /// The processes of the present size.
    pub fn current(&self) -> impl Iterator<Item = Term> + '_ {
        self.current.iter().map(|key| {
            let (mut graph, mut fresh) = (Graph::from_key(key, &self.labels), Fresh::default());
            for end in graph
                .nodes()
                .filter(|node| graph.class(*node) == Class::Free)
                .collect::<Vec<NodeId>>()
            {
                graph.set_label(
                    end,
                    self.labels
                        .label(Meaning::Free(fresh.like(Ident::new("X")))),
                );
            }
            Named::new(graph, &[], &self.labels).term(&self.labels)
        })
    }

    /// Drops the present processes that `keep` refuses, and with them those that could grow from no other.
    pub fn retain(&mut self, keep: impl Fn(&Term) -> bool) {
        let mut kept = Vec::from_iter(self.current().map(|term| keep(&term))).into_iter();
        self.current.retain(|_| kept.next() == Some(true));
    }

    /// Moves on to one more atom or membrane. Each such process is a smaller one with a leaf added.
    pub fn grow(&mut self, budget: &Budget) -> Result<(), Limit> {
        let mut next: IndexSet<Key, FxBuildHasher> = IndexSet::default();
        for key in &self.current {
            let smaller = Graph::from_key(key, &self.labels);
            let membranes = smaller
                .nodes()
                .filter(|node| smaller.class(*node) == Class::Membrane);
            for (parent, &(label, arity)) in [ROOT]
                .into_iter()
                .chain(membranes)
                .flat_map(|parent| self.items.iter().map(move |item| (parent, item)))
            {
                let mut graph = smaller.clone();
                let node = graph.add(label, parent, arity);
                let ports = graph.ports(node);
                self.connect(graph, ports, budget, &mut next)?;
            }
        }
        self.current = next.into_iter().collect();
        Ok(())
    }

    /// Leaves each of the new `ports` free, or joins it to a link that was free.
    fn connect(
        &self,
        mut graph: Graph,
        mut ports: std::ops::Range<PortId>,
        budget: &Budget,
        found: &mut IndexSet<Key, FxBuildHasher>,
    ) -> Result<(), Limit> {
        budget.check()?;
        let Some(port) = ports.next() else {
            found.insert(lmno_congruence::key(graph, false, budget)?);
            return if found.len() > self.most {
                Err(Limit::States)
            } else {
                Ok(())
            };
        };
        let ends: Vec<NodeId> = graph
            .nodes()
            .filter(|node| graph.class(*node) == Class::Free)
            .collect();
        let mut loose = graph.clone();
        let end = loose.add(self.loose, ROOT, 1);
        loose.link(port, loose.port(end, 0));
        deeper(|| self.connect(loose, ports.clone(), budget, found))?;
        for end in ends {
            let (before, far) = (graph.clone(), graph.peer(graph.port(end, 0)));
            graph.link(port, far);
            graph.remove(end);
            deeper(|| {
                self.connect(
                    std::mem::replace(&mut graph, before),
                    ports.clone(),
                    budget,
                    found,
                )
            })?;
        }
        Ok(())
    }
}
