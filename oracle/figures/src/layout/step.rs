//! Lays out both sides of a step as one picture, so that only what changes moves.

use unicode_width::UnicodeWidthStr;

use super::geometry::Rectangle;
use super::nested;
use crate::alignment::predecessors;
use crate::picture::{Edge, Node, Picture, Shape};

/// A box for each node of each side. A node shares the place of the one that it continues.
pub fn boxes(before: &Picture, after: &Picture) -> [Vec<Rectangle>; 2] {
    let (mut union, mut places) = (before.clone(), Vec::<usize>::new());
    for (node, old) in after.nodes.iter().zip(predecessors(before, after)) {
        let parent = node.parent.map(|parent| places[parent]);
        let shared = old.filter(|old| before.nodes[*old].parent == parent);
        places.push(shared.unwrap_or(union.nodes.len()));
        match shared.map(|old| &mut union.nodes[old].text) {
            Some(text) if text.width() < node.text.width() => text.clone_from(&node.text),
            Some(_) => {}
            None => union.nodes.push(Node {
                parent,
                ..node.clone()
            }),
        }
    }
    for link in &after.links {
        let [from, to] = [link.from, link.to].map(|(node, port)| (places[node], port));
        let is_this = |old: &Edge| [(from, to), (to, from)].contains(&(old.from, old.to));
        if !before.links.iter().any(is_this) {
            union.links.push(Edge { from, to, ..*link });
        }
    }
    let boxes = nested::boxes(&union);
    let fitted = |(node, place): (&Node, usize)| match node.shape {
        Shape::Membrane => boxes[place],
        _ => Rectangle {
            size: nested::label_size(&node.label()),
            ..boxes[place]
        },
    };
    [
        before.nodes.iter().zip(0..).map(fitted).collect(),
        after.nodes.iter().zip(places).map(fitted).collect(),
    ]
}
