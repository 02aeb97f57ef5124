//! Where the boxes and curves of a drawing go.

mod geometry;
mod nested;
mod step;
mod stress;
mod wires;

pub(super) use geometry::{Point, Rectangle, point};
pub(super) use wires::{ROUNDING, Wire};

use crate::picture::Picture;

/// A process with more nodes or links than this is not laid out.
const MOST_NODES: usize = 150;
const MOST_LINKS: usize = 400;
/// What all the drawings of a document may cost, where one costs the square of its nodes and links.
const EFFORT: usize = 4_000_000;

/// Lays out the processes of one document.
#[derive(Default)]
pub(crate) struct Drafter {
    spent: usize,
}

impl Drafter {
    /// The drawing, or why there is none.
    pub fn process(&mut self, picture: &Picture) -> Result<Drawing, String> {
        self.afford(picture)?;
        Ok(Drawing::around(picture, nested::boxes(picture)))
    }

    /// The two sides of a step, in one frame, with what they share in the same places.
    pub fn step(&mut self, before: &Picture, after: &Picture) -> Result<[Drawing; 2], String> {
        self.afford(before)?;
        self.afford(after)?;
        let [first, second] = step::boxes(before, after);
        let mut sides = [
            Drawing::around(before, first),
            Drawing::around(after, second),
        ];
        let drawn = sides.iter().filter(|side| !side.boxes.is_empty());
        let frame = Rectangle::around(drawn.map(|side| side.frame));
        sides.iter_mut().for_each(|side| side.frame = frame);
        Ok(sides)
    }

    fn afford(&mut self, picture: &Picture) -> Result<(), String> {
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
        Ok(())
    }
}

/// A box for each node and a curve for each link, in their order.
pub(super) struct Drawing {
    pub boxes: Vec<Rectangle>,
    pub wires: Vec<Wire>,
    /// All that is drawn, with a margin.
    pub frame: Rectangle,
}

impl Drawing {
    /// These boxes, and wires that keep clear of all but the membranes around their ends.
    fn around(picture: &Picture, boxes: Vec<Rectangle>) -> Drawing {
        let ends = picture.links.iter().map(|link| [link.from.0, link.to.0]);
        let holds = |membrane: usize, node: usize| {
            std::iter::successors(Some(node), |n| picture.nodes[*n].parent).any(|n| n == membrane)
        };
        let wires = wires::route(&boxes, &ends.collect::<Vec<_>>(), |ends, other| {
            !ends.iter().any(|end| holds(other, *end))
        });
        let bounds = wires.iter().map(|wire| wire.bounds());
        let frame = Rectangle::around(boxes.iter().copied().chain(bounds)).grown(10.0);
        Drawing {
            boxes,
            wires,
            frame,
        }
    }

    /// The same drawing with its frame's centre there.
    pub fn centred_at(&self, centre: Point) -> Drawing {
        let shift = centre - self.frame.centre;
        let moved = |old: &Rectangle| Rectangle {
            centre: old.centre + shift,
            ..*old
        };
        let wires = self.wires.iter();
        Drawing {
            boxes: self.boxes.iter().map(moved).collect(),
            wires: wires.map(|wire| Wire(wire.0.map(|p| p + shift))).collect(),
            frame: moved(&self.frame),
        }
    }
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
                picture.nodes.push(Node::new(shape, text, parent));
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

    fn assert_tidy(picture: &Picture, drawing: &Drawing) {
        let Drawing { boxes, wires, .. } = drawing;
        for (index, (node, place)) in picture.nodes.iter().zip(boxes).enumerate() {
            let corners = [place.corner(), place.corner() + place.size];
            let inside = |m: usize| corners.iter().all(|c| boxes[m].contains(*c));
            assert!(node.parent.is_none_or(inside));
            for other in (0..index).filter(|other| picture.nodes[*other].parent == node.parent) {
                let overlap = place.overlap(boxes[other]);
                assert!(overlap.x.min(overlap.y) < 0.0);
            }
        }
        for (link, Wire([start, .., end])) in picture.links.iter().zip(wires) {
            assert!(boxes[link.from.0].grown(1.0).contains(*start));
            assert!(boxes[link.to.0].grown(1.0).contains(*end));
        }
    }

    #[test]
    fn boxes_nest_as_membranes_do_and_wires_meet_their_atoms() {
        let outcome = TestRunner::deterministic().run(&[pictures(), pictures()], |[p, q]| {
            assert_tidy(&p, &Drafter::default().process(&p).unwrap());
            let [before, after] = Drafter::default().step(&p, &q).unwrap();
            assert_tidy(&p, &before);
            assert_tidy(&q, &after);
            Ok(())
        });
        outcome.unwrap();
    }
}
