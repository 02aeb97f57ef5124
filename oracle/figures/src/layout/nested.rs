//! Draws a process, membrane by membrane.
//!
//! From the inside out, what is linked within a membrane becomes an island, and the islands are
//! set in rows. Then from the outside in, islands swap places and turn over while that shortens
//! the links that leave their membrane.

use unicode_width::UnicodeWidthStr;

use super::geometry::{Point, Rectangle, point};
use super::stress::{self, Spring};
use super::wires::ROUNDING;
use crate::picture::{Edge, Picture, Shape};

/// The width of a column of a label, in a monospaced font of 13 pixels.
const COLUMN: f64 = 7.9;
/// Between islands, and between a membrane and what it holds.
const PADDING: f64 = 12.0;
/// The room for a membrane's name.
const CAPTION: f64 = 14.0;
/// A membrane with more islands than this keeps them in the order of the term.
const MOST_SHUFFLED: usize = 12;

/// Nodes of one membrane that links join.
#[derive(Clone)]
struct Island {
    /// Each with its offset from the island's centre.
    members: Vec<(usize, Point)>,
    size: Point,
}

/// The contents of a membrane, or the whole process.
#[derive(Clone, Default)]
struct Interior {
    islands: Vec<Island>,
    size: Point,
}

struct Nest<'a> {
    picture: &'a Picture,
    /// For each node, itself and the membranes around it, and last the index that stands for the top.
    lineages: Vec<Vec<usize>>,
    interiors: Vec<Interior>,
    boxes: Vec<Rectangle>,
}

/// The size of a box around one line of text.
pub fn label_size(label: &str) -> Point {
    let height = 2.0 * ROUNDING;
    point((label.width() as f64 * COLUMN + 16.0).max(height), height)
}

/// A box for each node. Takes time cubic in their number at worst.
pub fn boxes(picture: &Picture) -> Vec<Rectangle> {
    let top = picture.nodes.len();
    let lineage = |node| {
        let around = std::iter::successors(Some(node), |n: &usize| picture.nodes[*n].parent);
        around.chain([top]).collect()
    };
    let mut nest = Nest {
        picture,
        lineages: (0..top).map(lineage).collect(),
        interiors: vec![Interior::default(); top + 1],
        boxes: vec![Rectangle::default(); top + 1],
    };
    for (index, node) in picture.nodes.iter().enumerate().rev() {
        let label = label_size(&node.label());
        nest.boxes[index].size = match node.shape {
            Shape::Membrane => {
                nest.interiors[index] = nest.interior(index, 1.5, 110.0);
                let size = nest.interiors[index].size + point(PADDING, PADDING) * 2.0;
                point(size.x.max(label.x), size.y + nest.caption(index))
            }
            _ => label,
        };
    }
    nest.interiors[top] = nest.interior(top, 2.0, 240.0);
    nest.settle(top);
    for _ in 0..2 {
        (0..top).for_each(|membrane| nest.untangle(membrane));
    }
    nest.boxes[..top].to_vec()
}

impl Nest<'_> {
    fn caption(&self, membrane: usize) -> f64 {
        match self.picture.nodes.get(membrane) {
            Some(node) if !node.text.is_empty() => CAPTION,
            _ => 0.0,
        }
    }

    /// The child of `membrane` that is or holds `node`.
    fn child(&self, membrane: usize, node: usize) -> Option<usize> {
        let mut pairs = self.lineages[node].windows(2);
        pairs.find(|pair| pair[1] == membrane).map(|pair| pair[0])
    }

    /// The islands of a membrane whose children have their sizes, about `aspect` times as wide as high
    /// once a row is `least` wide.
    fn interior(&self, membrane: usize, aspect: f64, least: f64) -> Interior {
        let spring = |link: &Edge| {
            let (a, b) = (
                self.child(membrane, link.from.0)?,
                self.child(membrane, link.to.0)?,
            );
            let numbers = link.from.1.iter().chain(&link.to.1).count();
            let crosses = (a, b) != (link.from.0, link.to.0);
            let gap = if crosses || link.directed {
                36.0
            } else {
                14.0 + 14.0 * numbers as f64
            };
            (a != b).then_some((a, b, gap))
        };
        let springs: Vec<Spring> = self.picture.links.iter().filter_map(spring).collect();
        let mut placed = vec![false; self.lineages.len()];
        let mut islands = Vec::new();
        for child in (0..placed.len()).filter(|node| self.lineages[*node][1] == membrane) {
            if !placed[child] {
                let island = self.island(child, &springs);
                island
                    .members
                    .iter()
                    .for_each(|(node, _)| placed[*node] = true);
                islands.push(island);
            }
        }
        let area = |island: &Island| (island.size.x + PADDING) * (island.size.y + PADDING);
        let wanted = (islands.iter().map(area).sum::<f64>() * aspect)
            .sqrt()
            .max(least);
        let width = islands
            .iter()
            .map(|island| island.size.x)
            .fold(wanted, f64::max);
        Interior {
            size: rows(&islands, width).1,
            islands,
        }
    }

    /// The island of the node `first`.
    fn island(&self, first: usize, springs: &[Spring]) -> Island {
        let mut members = indexmap::IndexSet::from([first]);
        let (mut own, mut next) = (Vec::new(), 0);
        while let Some(&node) = members.get_index(next) {
            for &(a, b, gap) in springs.iter().filter(|(a, b, _)| *a == node || *b == node) {
                own.push((members.insert_full(a).0, members.insert_full(b).0, gap));
            }
            next += 1;
        }
        let sizes: Vec<Point> = members.iter().map(|node| self.boxes[*node].size).collect();
        let boxes = stress::place(&sizes, &own);
        let whole = Rectangle::around(boxes.iter().copied());
        let offsets = boxes.iter().map(|placed| placed.centre - whole.centre);
        let looped = |link: &Edge| link.from.0 == link.to.0 && members.contains(&link.to.0);
        let margin = if self.picture.links.iter().any(looped) {
            20.0
        } else {
            0.0
        };
        Island {
            size: whole.grown(margin).size,
            members: members.into_iter().zip(offsets).collect(),
        }
    }

    /// Gives everything in a membrane its place, by that of the membrane. False if the islands no longer fit.
    fn settle(&mut self, membrane: usize) -> bool {
        let Interior { islands, size } = self.interiors[membrane].clone();
        let (centres, taken) = rows(&islands, size.x);
        let origin = self.boxes[membrane].centre + point(0.0, self.caption(membrane) / 2.0);
        for (island, centre) in islands.iter().zip(centres) {
            for &(node, offset) in &island.members {
                self.boxes[node].centre = origin + centre + offset;
                self.settle(node);
            }
        }
        taken.y <= size.y + 0.01
    }

    fn untangle(&mut self, membrane: usize) {
        let inside = |node: usize| self.lineages[node][1..].contains(&membrane);
        let links = self.picture.links.iter();
        let leaving: Vec<&Edge> = links
            .filter(|l| inside(l.from.0) != inside(l.to.0))
            .collect();
        let count = self.interiors[membrane].islands.len();
        if leaving.is_empty() || count > MOST_SHUFFLED {
            return;
        }
        let length = |nest: &Nest| -> f64 {
            let span = |link: &&Edge| nest.boxes[link.from.0].centre - nest.boxes[link.to.0].centre;
            leaving.iter().map(|link| span(link).length()).sum()
        };
        let mut shortest = length(self);
        let mut attempt = |change: &dyn Fn(&mut [Island])| {
            let before = self.interiors[membrane].clone();
            change(&mut self.interiors[membrane].islands);
            if self.settle(membrane) && length(self) < shortest - 0.5 {
                shortest = length(self);
            } else {
                self.interiors[membrane] = before;
            }
        };
        for i in 0..count {
            (0..i).for_each(|j| attempt(&|islands| islands.swap(i, j)));
            for mirror in [point(-1.0, 1.0), point(1.0, -1.0)] {
                attempt(&|islands| {
                    for (_, offset) in &mut islands[i].members {
                        *offset = point(offset.x * mirror.x, offset.y * mirror.y);
                    }
                });
            }
        }
        self.settle(membrane);
    }
}

/// The centres of islands set in centred rows of at most this width around the origin, and the size of it all.
fn rows(islands: &[Island], width: f64) -> (Vec<Point>, Point) {
    let (mut centres, mut size) = (Vec::new(), point(0.0, -PADDING));
    while centres.len() < islands.len() {
        let (mut row, mut lefts) = (point(-PADDING, 0.0), Vec::new());
        for island in &islands[centres.len()..] {
            let left = row.x + PADDING;
            if !lefts.is_empty() && left + island.size.x > width + 0.01 {
                break;
            }
            lefts.push(left + island.size.x / 2.0);
            row = point(left + island.size.x, row.y.max(island.size.y));
        }
        let y = size.y + PADDING + row.y / 2.0;
        centres.extend(lefts.into_iter().map(|x| point(x - row.x / 2.0, y)));
        size = point(size.x.max(row.x), size.y + PADDING + row.y);
    }
    size.y = size.y.max(0.0);
    centres
        .iter_mut()
        .for_each(|centre| centre.y -= size.y / 2.0);
    (centres, size)
}
