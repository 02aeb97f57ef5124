//! Processes as graphs.

use std::hash::BuildHasher;

use lmno_figures::picture::{Edge, Node, Picture, Shape};
use lmno_figures::tree::Phrase;
use lmno_kernel::name::{Link, Name, Request};
use lmno_kernel::role::Timing;
use lmno_kernel::rule::{Rule, RuleParts};
use lmno_kernel::term::{Kind, Term};
use rustc_hash::{FxBuildHasher, FxHashMap};

/// A node for each of the process's [`parts`](Term::parts), in their order, and then one for each free link.
pub(super) fn picture(process: &Term) -> Picture {
    let mut picture = Picture::default();
    let mut open: FxHashMap<Link, (usize, Option<usize>)> = FxHashMap::default();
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
                match &atom.name {
                    _ if is_connector => (Shape::Atom, CONNECTOR.into()),
                    end @ Name::Hyperlink(_) => (Shape::Hyperlink, end.to_string()),
                    Name::Request(Request::Fuse(_, sign)) => (Shape::Atom, sign.to_string()),
                    name => (Shape::Atom, name.to_string()),
                }
            }
            Kind::Membrane(m) => {
                pending.push((Some(index), &m.contents));
                (
                    Shape::Membrane,
                    m.name.map(|name| name.to_string()).unwrap_or_default(),
                )
            }
            Kind::Rule(rule) => (Shape::Rule, label(rule, None)),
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

/// A rule, as it was `written` if that is known, and with a word in place of the membrane that spells its role.
fn label(rule: &Rule, written: Option<String>) -> String {
    let (role, parts) = (Default::default(), RuleParts::clone(rule));
    let plain = written.unwrap_or_else(|| Rule::from(RuleParts { role, ..parts }).to_string());
    match rule.role.timing {
        Timing::Counted => plain,
        Timing::ZeroStep(_) => format!("zero-step: {plain}"),
        Timing::Initial(_) => format!("initial: {plain}"),
    }
}

/// No other atom is drawn with this text: the name `=` is quoted.
const CONNECTOR: &str = "=";

/// The graph with these marks on its leading parts, and without the connectors that ≡ can remove.
///
/// `written` is the source text of its leading rules.
pub(super) fn marked_picture(process: &Term, marks: &[bool], written: &[Phrase]) -> Picture {
    let mut picture = picture(process);
    let nodes = process.parts().zip(&mut picture.nodes);
    let rules = nodes.filter_map(|(part, node)| Some((part.as_rule()?, node)));
    for ((rule, node), text) in rules.zip(written) {
        node.text = label(rule, Some(text.to_string()));
    }
    for (node, marked) in picture.nodes.iter_mut().zip(marks) {
        node.marked = *marked;
    }
    with_ends_joined(without_idle_connectors(picture))
}

/// Draws each hyperlink as one node, in the innermost membrane that holds all its ends.
///
/// An end that lies apart from the atom on its link matches no head beside that atom, so it stays in sight, with a link to that node.
fn with_ends_joined(
    Picture {
        mut nodes,
        mut links,
    }: Picture,
) -> Picture {
    let mut apart = vec![false; nodes.len()];
    for (a, b) in links.iter().map(|link| (link.from.0, link.to.0)) {
        let is_beside = nodes[a].parent == nodes[b].parent && nodes[a].shape != nodes[b].shape;
        (apart[a], apart[b]) = (!is_beside, !is_beside);
    }
    let (mut hubs, mut places) = (FxHashMap::default(), Vec::from_iter(0..nodes.len()));
    let mut kept = vec![true; nodes.len()];
    for end in 0..nodes.len() {
        if nodes[end].shape != Shape::Hyperlink {
            continue;
        }
        let hub = *hubs.entry(nodes[end].text.clone()).or_insert(nodes.len());
        if hub == nodes.len() {
            nodes.push(Node {
                links: 0,
                ..nodes[end].clone()
            });
        }
        // A membrane comes before its contents, so the later of two is not around the other.
        let mut around = [nodes[hub].parent, nodes[end].parent];
        while around[0] != around[1] {
            around.sort();
            around[1] = around[1].and_then(|inner| nodes[inner].parent);
        }
        nodes[hub].parent = around[0];
        nodes[hub].marked |= nodes[end].marked;
        if apart[end] {
            nodes[end].text = "!".into();
            links.push(edge((end, None), (hub, None)));
        } else {
            (places[end], kept[end]) = (hub, false);
        }
    }
    for end in links
        .iter_mut()
        .flat_map(|link| [&mut link.from.0, &mut link.to.0])
    {
        *end = places.get(*end).copied().unwrap_or(*end);
    }
    kept.resize(nodes.len(), true);
    retained(nodes, links, kept)
}

fn edge(from: (usize, Option<usize>), to: (usize, Option<usize>)) -> Edge {
    let directed = false;
    Edge { from, to, directed }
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
        links[a] = Some(edge(from, to));
        links[b] = None;
        incident[to.0]
            .iter_mut()
            .filter(|link| **link == b)
            .for_each(|link| *link = a);
    }
    retained(nodes, links.into_iter().flatten().collect(), kept)
}

/// The picture of the nodes that are `kept`, to which all the links lead.
fn retained(nodes: Vec<Node>, links: Vec<Edge>, kept: Vec<bool>) -> Picture {
    let numbers = kept.iter().scan(0, |next, kept| {
        Some(std::mem::replace(next, *next + usize::from(*kept)))
    });
    let numbers: Vec<usize> = numbers.collect();
    let nodes = nodes.into_iter().zip(kept).filter(|(_, kept)| *kept);
    let nodes = nodes.map(|(node, _)| Node {
        parent: node.parent.map(|parent| numbers[parent]),
        ..node
    });
    let links = links.into_iter().map(|link| Edge {
        from: (numbers[link.from.0], link.from.1),
        to: (numbers[link.to.0], link.to.1),
        ..link
    });
    Picture {
        nodes: nodes.collect(),
        links: links.collect(),
    }
}
