//! Places a connected graph of boxes by stress majorisation (Gansner, Koren and North, 2004).

use std::collections::VecDeque;

use super::geometry::{Point, Rectangle, point};

const ROUNDS: usize = 40;
/// The least space between two boxes.
const CLEARANCE: f64 = 14.0;

/// Two boxes by index, and the space wanted between their borders.
pub type Spring = (usize, usize, f64);

/// Boxes of these sizes that do not overlap, spread more from left to right than from top to bottom.
pub fn place(sizes: &[Point], springs: &[Spring]) -> Vec<Rectangle> {
    let boxed = |(centre, size): (&Point, &Point)| Rectangle {
        centre: *centre,
        size: *size,
    };
    let radius = |i: usize| (sizes[i].x + sizes[i].y) / 4.0;
    let rough = distances(sizes.len(), springs, |i, j| radius(i) + radius(j));
    let mut centres = start(&rough);
    relax(&mut centres, &rough);
    level(&mut centres);

    // Now that each spring has a direction, it is known how much of it lies inside the boxes.
    let boxes: Vec<Rectangle> = centres.iter().zip(sizes).map(boxed).collect();
    let exact = distances(sizes.len(), springs, |i, j| {
        let direction = (centres[j] - centres[i]).unit();
        boxes[i].reach(direction) + boxes[j].reach(direction)
    });
    relax(&mut centres, &exact);
    let mut boxes: Vec<Rectangle> = centres.iter().zip(sizes).map(boxed).collect();
    separate(&mut boxes);
    boxes
}

/// The length of a shortest path between every two boxes.
fn distances(
    count: usize,
    springs: &[Spring],
    inside: impl Fn(usize, usize) -> f64,
) -> Vec<Vec<f64>> {
    let mut neighbours = vec![Vec::new(); count];
    for &(i, j, gap) in springs {
        let length = inside(i, j) + gap;
        neighbours[i].push((j, length));
        neighbours[j].push((i, length));
    }
    let from = |source: usize| {
        let mut distance = vec![f64::INFINITY; count];
        distance[source] = 0.0;
        let mut pending = VecDeque::from([source]);
        while let Some(i) = pending.pop_front() {
            for &(j, length) in &neighbours[i] {
                if distance[i] + length < distance[j] {
                    distance[j] = distance[i] + length;
                    pending.push_back(j);
                }
            }
        }
        distance
    };
    (0..count).map(from).collect()
}

/// Each axis runs between two boxes that lie far apart.
fn start(d: &[Vec<f64>]) -> Vec<Point> {
    let best = |score: &dyn Fn(usize) -> f64| {
        let best = (0..d.len()).max_by(|i, j| score(*i).total_cmp(&score(*j)));
        best.unwrap_or(0)
    };
    let right = best(&|i| d[0][i]);
    let left = best(&|i| d[right][i]);
    let top = best(&|i| d[left][i].min(d[right][i]));
    let bottom = best(&|i| d[top][i] + d[left][i].min(d[right][i]));
    let at = |i: usize| {
        // Boxes with equal distances must not start at one point.
        let nudge = point(i as f64 * 0.618 % 1.0, i as f64 * 0.414 % 1.0) * 8.0;
        point(d[left][i] - d[right][i], d[top][i] - d[bottom][i]) * 0.5 + nudge
    };
    (0..d.len()).map(at).collect()
}

fn relax(centres: &mut [Point], distances: &[Vec<f64>]) {
    for _ in 0..ROUNDS {
        for (i, row) in distances.iter().enumerate() {
            let (mut sum, mut weights) = (Point::default(), 0.0);
            for (j, wanted) in row.iter().enumerate().filter(|(j, _)| *j != i) {
                let weight = 1.0 / (wanted * wanted);
                sum = sum + (centres[j] + (centres[i] - centres[j]).unit() * *wanted) * weight;
                weights += weight;
            }
            if weights > 0.0 {
                centres[i] = sum * (1.0 / weights);
            }
        }
    }
}

/// Turns the points so that their principal axis is horizontal.
fn level(centres: &mut [Point]) {
    let sum = |points: &mut dyn Iterator<Item = Point>| points.fold(Point::default(), |a, b| a + b);
    let mean = sum(&mut centres.iter().copied()) * (1.0 / centres.len() as f64);
    let mut axis = point(1.0, 0.01);
    for _ in 0..ROUNDS {
        axis = sum(&mut centres.iter().map(|c| (*c - mean) * (*c - mean).dot(axis))).unit();
    }
    for centre in centres {
        *centre = point(centre.dot(axis), centre.dot(axis.normal()));
    }
}

/// Pushes overlapping boxes apart, and spreads them all a little whenever that is slow to settle.
fn separate(boxes: &mut [Rectangle]) {
    for round in 1.. {
        let mut settled = true;
        for i in 0..boxes.len() {
            for j in 0..i {
                let overlap = boxes[i].grown(CLEARANCE).overlap(boxes[j]);
                if overlap.x.min(overlap.y) > 1.0 {
                    let apart = boxes[i].centre - boxes[j].centre;
                    let push = match overlap.x < overlap.y {
                        true => point(overlap.x.copysign(apart.x), 0.0),
                        false => point(0.0, overlap.y.copysign(apart.y)),
                    };
                    boxes[i].centre = boxes[i].centre + push * 0.5;
                    boxes[j].centre = boxes[j].centre - push * 0.5;
                    settled = false;
                }
            }
        }
        if settled {
            return;
        }
        if round > 10 {
            boxes.iter_mut().for_each(|b| b.centre = b.centre * 1.05);
        }
    }
}
