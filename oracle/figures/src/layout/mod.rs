//! Where the boxes and curves of a drawing go.

mod geometry;
mod layers;
mod nested;
mod stress;
mod wires;

pub(super) use geometry::{Point, Rectangle, point};
pub(super) use layers::states;
pub(super) use wires::{ROUNDING, Wire};

use unicode_width::UnicodeWidthStr;

use crate::picture::Picture;

/// The width of a column of a label, in a monospaced font of 13 pixels.
const COLUMN: f64 = 7.9;

/// A process with more nodes or links than this is not laid out.
const MOST_NODES: usize = 150;
const MOST_LINKS: usize = 400;
/// What all the drawings of a document may cost, where one costs the square of its nodes and links.
const EFFORT: usize = 4_000_000;

/// Lays out the processes of one document.
#[derive(Default)]
pub(super) struct Drafter {
    spent: usize,
}

impl Drafter {
    /// The drawing, or why there is none.
    pub fn process(&mut self, picture: &Picture) -> Result<Drawing, String> {
        let (nodes, links) = (picture.nodes.len(), picture.links.len());
        if nodes > MOST_NODES || links > MOST_LINKS {
            return Err(format!(
                "Too large to draw: {nodes} atoms and membranes, {links} links."
            ));
        }
        if self.spent > EFFORT {
            return Err("Not drawn: there are as many drawings as one document may have.".into());
        }
        self.spent += (nodes + links).pow(2);
        Ok(nested::process(picture))
    }
}

/// A box for each node and a curve for each link, in their order.
pub(super) struct Drawing {
    pub boxes: Vec<Rectangle>,
    pub wires: Vec<Wire>,
}

impl Drawing {
    /// The same drawing with its frame's centre there.
    pub fn centred_at(&self, centre: Point) -> Drawing {
        let shift = centre - self.frame().centre;
        let moved = |old: &Rectangle| Rectangle {
            centre: old.centre + shift,
            ..*old
        };
        Drawing {
            boxes: self.boxes.iter().map(moved).collect(),
            wires: (self
                .wires
                .iter()
                .map(|wire| Wire(wire.0.map(|p| p + shift))))
            .collect(),
        }
    }

    /// All that is drawn, with a margin.
    pub fn frame(&self) -> Rectangle {
        let wires = self.wires.iter().map(|wire| wire.bounds());
        Rectangle::around(self.boxes.iter().copied().chain(wires)).grown(10.0)
    }
}

/// The size of a box around one line of text.
fn label_size(label: &str) -> Point {
    let height = 2.0 * ROUNDING;
    point((label.width() as f64 * COLUMN + 16.0).max(height), height)
}

#[cfg(test)]
mod tests {
    use proptest::collection::vec;
    use proptest::prelude::*;
    use proptest::sample::Index;
    use proptest::test_runner::TestRunner;

    use super::*;
    use crate::picture::{Edge, Node, Shape};

    fn pictures() -> impl Strategy<Value = Picture> {
        let nodes = vec((0..4, 0..12usize, any::<Index>()), 0..25);
        (nodes, vec(any::<[Index; 2]>(), 0..30)).prop_map(|(nodes, links)| {
            let (mut picture, mut membranes, mut atoms) =
                (Picture::default(), vec![None], Vec::new());
            for (index, (kind, length, parent)) in nodes.into_iter().enumerate() {
                let (text, parent) = ("n".repeat(length), *parent.get(&membranes));
                let shape = if kind == 0 {
                    Shape::Membrane
                } else {
                    Shape::Atom
                };
                membranes.extend((kind == 0).then_some(Some(index)));
                atoms.extend((kind != 0).then_some(index));
                picture.nodes.push(Node {
                    shape,
                    text,
                    parent,
                    marked: false,
                });
            }
            for ends in links.into_iter().filter(|_| !atoms.is_empty()) {
                let [from, to] = ends.map(|end| (*end.get(&atoms), Some(0)));
                picture.links.push(Edge {
                    from,
                    to,
                    directed: false,
                });
            }
            picture
        })
    }

    #[test]
    fn boxes_nest_as_membranes_do_and_wires_meet_their_atoms() {
        let outcome = TestRunner::deterministic().run(&pictures(), |picture| {
            let Drawing { boxes, wires } = Drafter::default().process(&picture).unwrap();
            for (index, (node, place)) in picture.nodes.iter().zip(&boxes).enumerate() {
                let corners = [place.corner(), place.corner() + place.size];
                prop_assert!(
                    node.parent
                        .is_none_or(|m| corners.iter().all(|c| boxes[m].contains(*c)))
                );
                for other in (0..index).filter(|other| picture.nodes[*other].parent == node.parent)
                {
                    let overlap = place.overlap(boxes[other]);
                    prop_assert!(overlap.x.min(overlap.y) < 0.0);
                }
            }
            for (link, Wire([start, .., end])) in picture.links.iter().zip(wires) {
                prop_assert!(boxes[link.from.0].grown(1.0).contains(start));
                prop_assert!(boxes[link.to.0].grown(1.0).contains(end));
            }
            Ok(())
        });
        outcome.unwrap();
    }
}
