//! The derivation of a step: (R3) around (R2)s, at most one (R1), and (R4).

use lmno_budget::{Budget, Limit};
use lmno_congruence::dhl::{Graph, Head, Net, Node};
use lmno_kernel::dhl::derivation::{Derivation, Inference, Step};
use lmno_kernel::dhl::scopes::Scopes;
use lmno_kernel::dhl::{Kind, Term};
use lmno_kernel::name::Link;

use super::Rules;
use super::redex::{Entry, Pointer, Redex};

/// Proves two processes congruent, if they are.
pub type Prover = fn(&Term, &Term, &Budget) -> Result<Option<Vec<Step>>, Limit>;

/// A state, written so that (R4) applies: `\X1 ... Xn.((P, (P :- Q)), Rest)`.
pub struct Site {
    /// The state.
    pub before: Term,
    /// The same with `Q` for `P`.
    pub after: Term,
    /// The (R2)s, (R1) and (R4) that lead from the one to the other.
    inferences: Derivation,
}

impl Rules {
    /// The site of `redex` in `state`. The links outside the match take their names from `names`, a net of the same shape.
    pub fn site(&self, state: &Graph, names: &Net, redex: &Redex) -> Site {
        let (rule, left) = (
            self.signature.rule(redex.rule),
            &self.patterns[redex.rule as usize].left,
        );
        let count = state.vertices.len() as u32;
        // `Rest` is a net whose free links are the rule's: first a node for each vertex, then one for each link of `P`.
        let mut rest = self.signature.net(state);
        (rest.nodes.iter_mut().zip(&names.nodes)).for_each(|(node, named)| node.link = named.link);
        let unused = |node: &Node| Node {
            link: node.link.filter(|_| node.free),
            ..Node::outside(Link::new("_"))
        };
        rest.nodes.extend(left.iter().map(unused));
        let node = |entry| match entry {
            Entry::Vertex(vertex) => vertex,
            Entry::Link(link) => count + link,
        };
        let target = redex.targets();
        for (from, vertex) in (0..count).zip(&mut rest.nodes) {
            match redex.owners[from as usize] {
                Some(_) => *vertex = unused(vertex),
                None => (0..)
                    .zip(&mut vertex.ports)
                    .for_each(|(port, to)| *to = node(target((from, port), *to))),
            }
        }
        // The first link to stand for an atom outside the match becomes its name, and any other an alias.
        for &(pointer, entry) in &redex.entries {
            let Pointer::Link(link) = pointer else {
                continue;
            };
            let to = &mut rest.nodes[node(entry) as usize];
            if to.free {
                let alias = &mut rest.nodes[(count + link) as usize];
                alias.head = Head::Indirection;
                alias.ports.push(node(entry));
            } else {
                (to.free, to.link) = (true, left[link as usize].link);
            }
        }
        let copy = state.rules.iter().position(|&held| held == redex.rule);
        rest.rules.remove(copy.expect("the state holds the rule"));

        let (shared, items) = rest.items();
        let free = Scopes::of(&rule.left);
        let links: Vec<Link> = free.free().map(|(link, _)| link).chain(shared).collect();
        let rest = (!items.is_empty()).then(|| Term::list(items));
        let around = |side: &Term| {
            let redex = Term::molecule(side.clone(), Kind::Rule(rule.clone()).into());
            Term::creations(&links, Term::list([redex].into_iter().chain(rest.clone())))
        };
        let mut inferences = vec![Inference::R2; links.len()];
        inferences.extend(rest.as_ref().map(|_| Inference::R1));
        inferences.push(Inference::R4);
        Site {
            before: around(&rule.left),
            after: around(&rule.right),
            inferences,
        }
    }
}

impl Site {
    /// A derivation of `source ~> target`, if the two are congruent to this site before and after its step.
    pub fn derivation(
        &self,
        source: &Term,
        target: &Term,
        prove: Prover,
        budget: &Budget,
    ) -> Result<Option<Derivation>, Limit> {
        let proofs = prove(source, &self.before, budget)?.zip(prove(&self.after, target, budget)?);
        Ok(proofs.map(|(before, after)| {
            let r3 =
                (!before.is_empty() || !after.is_empty()).then_some(Inference::R3(before, after));
            r3.into_iter().chain(self.inferences.clone()).collect()
        }))
    }
}
