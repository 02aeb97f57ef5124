//! Foretells what the Coq checker will settle, so that the export needs no Coq.
//!
//! Each function is the one of the same name in `Graph.v`, `Absent.v`, `Present.v` or `Negation.v`,
//! and must change with it. A search that would take Coq too long counts as unsettled.

use std::collections::{HashMap, HashSet};

use indexmap::IndexSet;
use lmno_budget::deeper;
use lmno_kernel::name::{Ident, Link, Name};
use lmno_kernel::quantifier::{self, gamma, global_membrane, neg, outermost, simp};
use lmno_kernel::rule::Rule;
use lmno_kernel::term::{Kind, Quantity, Term};

/// How many comparisons of nodes one premise may cost. Coq makes about 100,000 in a second.
const MOST_WORK: usize = 2_000_000;

/// Whether Coq proves `~ reducible cxt neg`.
pub fn irreducible(cxt: &Term, neg: &Term) -> bool {
    stuck(&Rule::new(neg.clone(), Term::null()), cxt)
}

pub fn stuck(rule: &Rule, process: &Term) -> bool {
    let mut search = Search::default();
    let forest = search.port_graph(process);
    search.absent(rule, &forest) && search.work <= MOST_WORK
}

pub fn fires(process: &Term, head: &Term) -> bool {
    let mut search = Search::default();
    let forest = search.port_graph(process);
    let by_name = process.parts().all(|part| part.as_connector().is_none());
    search.present(by_name, head, &forest) && search.work <= MOST_WORK
}

fn quantities(rule: &Rule) -> impl Iterator<Item = Quantity> {
    let both = [&rule.head, &rule.body].into_iter().flat_map(outermost);
    both.map(|(q, _)| q.quantity)
}

pub fn card_cond(rule: &Rule) -> bool {
    quantities(rule).all(|quantity| match quantity {
        Quantity::Cardinality(z1, z2) => quantifier::card_cond(z1, z2),
        Quantity::NonExistence => true,
    })
}

/// The labels of the outermost `<^>`.
pub fn negations(head: &Term) -> IndexSet<Option<Ident>> {
    let all = outermost(head).into_iter().map(|(q, _)| q);
    let negative = all.filter(|q| q.quantity == Quantity::NonExistence);
    negative.map(|q| q.label).collect()
}

#[derive(Clone, PartialEq, Eq, Hash)]
enum Node {
    Atom(Name, Vec<Link>),
    Membrane(Forest),
}

/// Indices of [`Search::nodes`].
type Forest = Vec<usize>;
type Bindings = Vec<(Ident, Forest)>;

#[derive(Clone, Default)]
struct Found {
    rest: Forest,
    /// Links of the head, each with its colour.
    colours: Vec<(Link, Link)>,
    given: Bindings,
}

impl Found {
    fn with_rest(&self, rest: Forest) -> Found {
        let (colours, given) = (self.colours.clone(), self.given.clone());
        Found {
            rest,
            colours,
            given,
        }
    }

    fn unify(&mut self, links: &[Link], colours: &[Link]) -> bool {
        let mut agrees = |pair: (Link, Link)| {
            let known = self.colours.iter().find(|(link, _)| *link == pair.0);
            known.copied().map_or_else(
                || {
                    self.colours.push(pair);
                    true
                },
                |known| known == pair,
            )
        };
        links.len() == colours.len() && links.iter().zip(colours).all(|(x, c)| agrees((*x, *c)))
    }
}

/// The context of a membrane's contents, if no other and no cardinality lies beside it.
fn sole_context(contents: &Term) -> Option<Ident> {
    let mut wild = contents.items().filter_map(|item| match item.kind() {
        Kind::Context(p) => Some(Some(p.name)),
        Kind::Quantified(q, _) if q.quantity != Quantity::NonExistence => Some(None),
        _ => None,
    });
    wild.next()?.filter(|_| wild.next().is_none())
}

fn fewest(z1: i64) -> i64 {
    z1.clamp(0, 64)
}

fn slack(all: bool, template: &Term, node: &Node) -> bool {
    template.items().any(|item| match (item.kind(), node) {
        (Kind::Context(_), _) => true,
        (Kind::Atom(atom), Node::Atom(name, _)) => all && atom.name == *name,
        (Kind::Membrane(_), Node::Membrane(_)) => all,
        (Kind::Quantified(q, inside), _) => match q.quantity {
            Quantity::Cardinality(z1, z2) => {
                let allows_more = z2.is_none_or(|z2| fewest(z1) < z2);
                deeper(|| slack(all || allows_more, inside, node))
            }
            Quantity::NonExistence => false,
        },
        _ => false,
    })
}

fn distinct(links: impl IntoIterator<Item = Link>) -> bool {
    let mut seen = HashSet::new();
    links.into_iter().all(|link| seen.insert(link))
}

fn nameable(by_name: bool, pairs: &[(Link, Link)]) -> bool {
    let mut pairs = pairs.to_vec();
    if by_name {
        pairs.sort();
        pairs.dedup();
    }
    distinct(pairs.iter().map(|pair| pair.0)) && distinct(pairs.iter().map(|pair| pair.1))
}

#[derive(Default)]
struct Search {
    nodes: IndexSet<Node>,
    work: usize,
}

impl Search {
    fn node(&mut self, node: Node) -> usize {
        self.nodes.insert_full(node).0
    }

    fn port_graph(&mut self, process: &Term) -> Forest {
        let mut merged: HashMap<Link, Link> = HashMap::new();
        let colour = |merged: &HashMap<Link, Link>, link| {
            let way = std::iter::successors(Some(link), |link| merged.get(link).copied());
            way.last().unwrap_or(link)
        };
        for (x, y) in process.parts().filter_map(Term::as_connector) {
            let (x, y) = (colour(&merged, x), colour(&merged, y));
            merged.extend((x != y).then_some((x, y)));
        }
        self.picture(&|link| colour(&merged, link), process)
    }

    fn picture(&mut self, colour: &dyn Fn(Link) -> Link, process: &Term) -> Forest {
        let mut forest = Vec::new();
        for item in process.items().filter(|item| item.as_connector().is_none()) {
            let node = match item.kind() {
                Kind::Atom(atom) => {
                    let colours = atom.links.iter().copied().map(colour).collect();
                    Node::Atom(atom.name.clone(), colours)
                }
                Kind::Membrane(m) => Node::Membrane(deeper(|| self.picture(colour, &m.contents))),
                _ => continue,
            };
            forest.push(self.node(node));
        }
        forest
    }

    /// Each distinct node of `forest` that resembles `item`, with the forest without it.
    fn each_node(&mut self, item: &Term, forest: &Forest) -> Vec<(Node, Forest)> {
        let resembles = |at: &usize| match (item.kind(), &self.nodes[forest[*at]]) {
            (Kind::Atom(atom), Node::Atom(name, _)) => atom.name == *name,
            (Kind::Membrane(_), Node::Membrane(_)) => true,
            _ => false,
        };
        let mut seen = HashSet::new();
        let mut places: Vec<usize> = (0..forest.len()).filter(resembles).collect();
        places.retain(|at| seen.insert(forest[*at]));
        self.work += (1 + places.len()) * forest.len();
        places.retain(|_| self.work <= MOST_WORK);
        let without = |at: usize| [&forest[..at], &forest[at + 1..]].concat();
        let pair = |at: usize| (self.nodes[forest[at]].clone(), without(at));
        places.into_iter().map(pair).collect()
    }

    /// `take`, or with `exact` the `seek` of `Present.v`.
    fn take(&mut self, exact: bool, template: &Term, start: Found) -> Vec<Found> {
        template.items().fold(vec![start], |found, item| {
            let further = |one| deeper(|| self.take_item(exact, item, one));
            found.into_iter().flat_map(further).collect()
        })
    }

    fn take_item(&mut self, exact: bool, item: &Term, start: Found) -> Vec<Found> {
        let mut found = Vec::new();
        match item.kind() {
            Kind::Atom(atom) if exact || atom.as_connector().is_none() => {
                for (node, rest) in self.each_node(item, &start.rest) {
                    let Node::Atom(_, colours) = node else {
                        continue;
                    };
                    if colours.len() != atom.links.len() {
                        continue;
                    }
                    let mut next = start.with_rest(rest);
                    if exact {
                        next.colours.extend(atom.links.iter().copied().zip(colours));
                    } else if !next.unify(&atom.links, &colours) {
                        continue;
                    }
                    found.push(next);
                }
            }
            Kind::Membrane(m) => {
                let context = sole_context(&m.contents);
                for (node, rest) in self.each_node(item, &start.rest) {
                    let (Node::Membrane(inside), true) = (node, context.is_some() || !exact) else {
                        continue;
                    };
                    for mut next in self.take(exact, &m.contents, start.with_rest(inside)) {
                        let left = std::mem::replace(&mut next.rest, rest.clone());
                        if (left.iter()).all(|node| slack(false, &m.contents, &self.nodes[*node])) {
                            next.given.extend(context.map(|p| (p, left)));
                            found.push(next);
                        }
                    }
                }
            }
            Kind::Quantified(q, inside) => {
                let Quantity::Cardinality(z1, _) = q.quantity else {
                    return vec![start];
                };
                let mut rests = vec![start.rest.clone()];
                for _ in 0..fewest(z1) {
                    self.work += rests.len();
                    let copy = |rest| self.take(exact, inside, Found::default().with_rest(rest));
                    rests = rests.into_iter().flat_map(copy).map(|t| t.rest).collect();
                }
                found.extend(rests.into_iter().map(|rest| start.with_rest(rest)));
            }
            _ => found.push(start),
        }
        found
    }

    fn residue(&mut self, given: &Bindings, template: &Term) -> Option<Forest> {
        let mut forest = Vec::new();
        for item in template.items() {
            let node = match item.kind() {
                Kind::Membrane(m) => Node::Membrane(deeper(|| self.residue(given, &m.contents))?),
                Kind::Context(p) => {
                    forest.extend(&given.iter().find(|(name, _)| *name == p.name)?.1);
                    Node::Atom(Name::Id(p.name), Vec::new())
                }
                _ => continue,
            };
            forest.push(self.node(node));
        }
        Some(forest)
    }

    /// For a match of `head`, what `ask` says of each `neg` and the `cxt`. Coq asks all, whatever the first says.
    fn inner(
        &mut self,
        head: &Term,
        given: &Bindings,
        ask: fn(&mut Search, Term, &Forest) -> bool,
    ) -> Option<Vec<bool>> {
        let global = global_membrane(head, false);
        let forest = self.residue(given, &global)?;
        let ask = |l| deeper(|| ask(self, neg(l, &global), &forest));
        Some(negations(head).into_iter().map(ask).collect())
    }

    fn absent(&mut self, rule: &Rule, forest: &Forest) -> bool {
        let whole = vec![self.node(Node::Membrane(forest.clone()))];
        let global = global_membrane(&rule.head, false);
        let matches = self.take(false, &global, Found::default().with_rest(whole));
        let rigid = quantities(rule).all(|quantity| quantity == Quantity::NonExistence);
        matches.iter().all(|found| {
            let present = |search: &mut Search, neg, cxt: &Forest| search.present(false, &neg, cxt);
            let answers = rigid.then(|| self.inner(&rule.head, &found.given, present));
            answers.flatten().is_some_and(|all| all.contains(&true))
        })
    }

    fn present(&mut self, by_name: bool, head: &Term, forest: &Forest) -> bool {
        let mut seen = false;
        for mut found in self.take(
            true,
            &simp(head),
            Found::default().with_rest(forest.clone()),
        ) {
            found.given.push((gamma(), found.rest));
            if nameable(by_name, &found.colours) && distinct(found.given.iter().map(|own| own.0)) {
                let absent = |search: &mut Search, neg, cxt: &Forest| {
                    search.absent(&Rule::new(neg, Term::null()), cxt)
                };
                let answers = self.inner(head, &found.given, absent);
                seen |= answers.is_some_and(|all| !all.contains(&false));
            }
        }
        seen && card_cond(&Rule::new(head.clone(), Term::null()))
    }
}
