//! Processes as graphs.

use std::hash::BuildHasher;

use lmno_figures::picture::{Edge, Node, Picture, Shape};
use lmno_kernel::name::Link;
use lmno_kernel::term::{Kind, Term};
use rustc_hash::{FxBuildHasher, FxHashMap};

/// A node for each of the process's [`parts`](Term::parts), in their order, and then one for each free link.
pub(super) fn picture(process: &Term) -> Picture {
    let mut picture = Picture::default();
    let mut open: FxHashMap<Link, (usize, Option<usize>)> = FxHashMap::default();
    let edge = |from, to| Edge {
        from,
        to,
        directed: false,
    };
    let mut pending = vec![(None, process)];
    while let Some((parent, term)) = pending.pop() {
        let index = picture.nodes.len();
        let (shape, text) = match term.kind() {
            Kind::Null => continue,
            Kind::Par(p, q) => {
                pending.extend([(parent, q), (parent, p)]);
                continue;
            }
            Kind::Atom(atom) => {
                let is_connector = atom.as_connector().is_some();
                let ordered = atom.links.len() > 1 && !is_connector;
                for (port, link) in atom.links.iter().enumerate() {
                    let to = (index, ordered.then_some(port));
                    picture
                        .links
                        .extend(open.insert(*link, to).map(|from| edge(from, to)));
                }
                (
                    Shape::Atom,
                    if is_connector {
                        CONNECTOR.into()
                    } else {
                        atom.name.to_string()
                    },
                )
            }
            Kind::Membrane(m) => {
                pending.push((Some(index), &m.contents));
                (
                    Shape::Membrane,
                    m.name.map(|name| name.to_string()).unwrap_or_default(),
                )
            }
            Kind::Rule(rule) => (Shape::Rule, rule.to_string()),
            _ => (Shape::Atom, term.to_string()),
        };
        picture.nodes.push(Node {
            links: FxBuildHasher.hash_one(term.own_links()),
            ..Node::new(shape, text, parent)
        });
    }
    for link in process.free_links() {
        let end = (picture.nodes.len(), None);
        picture
            .links
            .extend(open.get(&link).map(|from| edge(*from, end)));
        picture
            .nodes
            .push(Node::new(Shape::FreeLink, link.to_string(), None));
    }
    picture
}

/// No other atom is drawn with this text: the name `=` is quoted.
const CONNECTOR: &str = "=";

/// The graph with these marks on its leading parts, and without the connectors that ≡ can remove.
pub(super) fn marked_picture(process: &Term, marks: &[bool]) -> Picture {
    let mut picture = picture(process);
    for (node, marked) in picture.nodes.iter_mut().zip(marks) {
        node.marked = *marked;
    }
    without_idle_connectors(picture)
}

/// Joins the two links of each connector that (E7), (E9) and (E10) can remove: those at which no link turns back.
fn without_idle_connectors(Picture { nodes, links }: Picture) -> Picture {
    let mut incident = vec![Vec::new(); nodes.len()];
    for (index, link) in links.iter().enumerate() {
        incident[link.from.0].push(index);
        incident[link.to.0].push(index);
    }
    let mut links: Vec<Option<Edge>> = links.into_iter().map(Some).collect();
    let mut kept = vec![true; nodes.len()];
    for (index, node) in nodes.iter().enumerate() {
        if node.shape != Shape::Atom || node.text != CONNECTOR {
            continue;
        }
        let [a, b] = incident[index][..] else {
            continue;
        };
        let far = |link: &Edge| {
            if link.from.0 == index {
                link.to
            } else {
                link.from
            }
        };
        let [Some(from), Some(to)] = [a, b].map(|link| links[link].as_ref().map(far)) else {
            continue;
        };
        // The node beside the connector through which a link goes on; `None` if it leaves their membrane.
        let way = |end: usize| {
            let mut around = std::iter::successors(Some(end), |inner| nodes[*inner].parent);
            around.find(|n| nodes[*n].parent == node.parent && nodes[*n].shape != Shape::FreeLink)
        };
        if way(from.0) == way(to.0) && way(from.0) != Some(from.0) {
            continue;
        }
        kept[index] = false;
        links[a] = Some(Edge {
            from,
            to,
            directed: false,
        });
        links[b] = None;
        incident[to.0]
            .iter_mut()
            .filter(|link| **link == b)
            .for_each(|link| *link = a);
    }

    let numbers = kept.iter().scan(0, |next, kept| {
        Some(std::mem::replace(next, *next + usize::from(*kept)))
    });
    let numbers: Vec<usize> = numbers.collect();
    let nodes = nodes.into_iter().zip(kept).filter(|(_, kept)| *kept);
    let nodes = nodes.map(|(node, _)| Node {
        parent: node.parent.map(|parent| numbers[parent]),
        ..node
    });
    let links = links.into_iter().flatten().map(|link| Edge {
        from: (numbers[link.from.0], link.from.1),
        to: (numbers[link.to.0], link.to.1),
        ..link
    });
    Picture {
        nodes: nodes.collect(),
        links: links.collect(),
    }
}
