//! Assumed laws as further entries of the table. Their links and contexts are the variables of the pattern.

use egg::{ENodeOrVar, Id, Language, PatternAst, Var};
use lmno_kernel::assumption::{Law, Move, Use};
use lmno_kernel::name::{Ident, Link};
use lmno_kernel::renaming::Variable;
use lmno_kernel::term::{Form, Kind, Term};
use rustc_hash::FxHashMap;

use super::entry::{Entry, Redex, Tier};
use super::language::{Calculus, Node, link, name};
use super::lmntal::{Graph, Lmntal, Reason, Rewriting, absent, is_open};

/// Each law in both directions, or unless `growing`, in those that make no term larger.
pub(super) fn entries(graph: &mut Graph, laws: &[Law], growing: bool) -> Vec<Entry<Lmntal>> {
    let mut entries = Vec::new();
    for (index, law) in laws.iter().enumerate() {
        for (backward, [from, to]) in [(false, [0, 1]), (true, [1, 0])] {
            let [from, to] = [from, to].map(|side| Lmntal::add(graph, &law.0[side]));
            let (old, new) = (&graph[from].data, &graph[to].data);
            // A context that only the result has could stand for anything.
            let is_known =
                |id: &Id| old.count(*id) > 0 || matches!(name(graph, *id), Variable::Link(_));
            if !new.names.iter().all(is_known) || new.size > old.size && !growing {
                continue;
            }
            let tier = match old.names == new.names {
                true => Tier::Regroup,
                false => Tier::Explore,
            };
            let mut direction = Direction {
                law: law.clone(),
                index,
                backward,
                variables: FxHashMap::default(),
            };
            let mut ast = PatternAst::default();
            direction.compile(graph, from, &mut ast);
            let name = format!(
                "law {}{}",
                index + 1,
                ["", " backward"][usize::from(backward)]
            );
            let right = move |graph: &Graph, redex: &Redex| direction.rewritings(graph, redex);
            entries.push(Entry::computed(&name, tier, ast.into(), right));
        }
    }
    entries
}

/// A law, read one way.
struct Direction {
    law: Law,
    index: usize,
    backward: bool,
    /// The variable of the pattern for each context, and for each link of an atom.
    variables: FxHashMap<Variable, Var>,
}

impl Direction {
    /// Adds to `ast` the template that was added as `id`.
    fn compile(&mut self, graph: &Graph, id: Id, ast: &mut PatternAst<Node>) -> Id {
        let node = graph.id_to_node(id);
        match (node, graph.analysis.item(node).map(Term::kind)) {
            (Node::Name(_), _) => {
                let variable = Var::from_u32(usize::from(id) as u32);
                self.variables.insert(name(graph, id), variable);
                ast.add(ENodeOrVar::Var(variable))
            }
            (_, Some(Kind::Context(_))) => self.compile(graph, node.children()[0], ast),
            _ => {
                let node = (node.clone()).map_children(|child| self.compile(graph, child, ast));
                ast.add(ENodeOrVar::ENode(node))
            }
        }
    }

    fn rewritings(&self, graph: &Graph, redex: &Redex) -> Vec<Rewriting> {
        let matched = |variable| Some(redex.subst[*self.variables.get(&variable)?]);
        let from = &self.law.0[usize::from(self.backward)];
        let mut links = Vec::new();
        for x in from.link_counts().into_keys() {
            links.extend(matched(Variable::Link(x)).map(|id| (x, link(graph, id))));
        }
        // A link that only contexts list may be any free link of their processes.
        let (mut choices, mut contexts) = (vec![links], Vec::<(Ident, Vec<Link>, Term)>::new());
        for part in from.parts() {
            let Kind::Context(context) = part.kind() else {
                continue;
            };
            let class = matched(Variable::Context(context.name));
            let Some(class) =
                class.filter(|id| context.form == Form::Plain || !is_open(graph, *id))
            else {
                return Vec::new();
            };
            let process = Lmntal::term(graph, class);
            for x in &context.links {
                let free = process.free_links();
                choices = (choices.iter().flat_map(|links| chosen(links, *x, &free))).collect();
                choices.truncate(graph.analysis.spend(choices.len()));
            }
            if contexts.iter().all(|(name, ..)| *name != context.name) {
                contexts.push((context.name, context.links.clone(), process));
            }
        }
        let rewriting = |mut links: Vec<(Link, Link)>| {
            let mut new = absent(graph, redex.whole);
            for x in self.law.0.iter().flat_map(Term::links) {
                if image(&links, x).is_none() {
                    links.push((x, new.next()?));
                }
            }
            let mut contexts = contexts.clone();
            for x in contexts.iter_mut().flat_map(|(_, listed, _)| listed) {
                *x = image(&links, *x)?;
            }
            let used = Use {
                index: self.index,
                backward: self.backward,
                depth: 0,
                links,
                contexts,
            };
            let [from, to] = self.law.instance(&used).ok()?;
            Some((from, Reason::Moves(vec![Move::Law(used.into())]), to))
        };
        choices.into_iter().filter_map(rewriting).collect()
    }
}

fn image(links: &[(Link, Link)], x: Link) -> Option<Link> {
    links.iter().find(|pair| pair.0 == x).map(|pair| pair.1)
}

/// The ways to have `links` take `x` to one of `free`, and no two links to one.
fn chosen(links: &[(Link, Link)], x: Link, free: &[Link]) -> Vec<Vec<(Link, Link)>> {
    if let Some(y) = image(links, x) {
        return Vec::from_iter(free.contains(&y).then(|| links.to_vec()));
    }
    let unused = free
        .iter()
        .filter(|y| links.iter().all(|pair| pair.1 != **y));
    unused.map(|y| [links, &[(x, *y)]].concat()).collect()
}
