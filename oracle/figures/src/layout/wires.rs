//! Curves between boxes that keep clear of other boxes and of each other.

use rustc_hash::FxHashSet;

use super::geometry::{Point, Rectangle, point};

/// How far the middle of a curve may stand off the straight line, in the order of preference.
const BENDS: [f64; 13] = [
    0., 14., -14., 28., -28., 44., -44., 62., -62., 85., -85., 115., -115.,
];
const SAMPLES: usize = 24;

/// A cubic Bézier curve.
#[derive(Clone, Copy, Debug)]
pub struct Wire(pub [Point; 4]);

impl Wire {
    /// The point at `t`, from 0 at the start to 1 at the end.
    pub fn at(self, t: f64) -> Point {
        let ([a, b, c, d], s) = (self.0, 1.0 - t);
        a * (s * s * s) + b * (3.0 * s * s * t) + c * (3.0 * s * t * t) + d * (t * t * t)
    }

    pub fn reversed(self) -> Wire {
        let [a, b, c, d] = self.0;
        Wire([d, c, b, a])
    }

    /// Where the number of the port at its start stands: on the outside of its bend.
    pub fn port_label(self) -> Point {
        let along = (self.at(0.15) - self.0[0]).unit();
        let inside = (self.0[3] - self.0[0]).dot(along.normal()) > 1.0;
        self.0[0] + along * 7.5 + along.normal() * if inside { -6.0 } else { 6.0 }
    }

    /// Where an arrowhead at its end begins.
    pub fn arrow_base(self) -> Point {
        self.0[3] + (self.at(0.9) - self.0[3]).unit() * 9.0
    }

    fn samples(self) -> [Point; SAMPLES] {
        std::array::from_fn(|i| self.at((i as f64 + 0.5) / SAMPLES as f64))
    }

    /// The boxes that it touches.
    pub fn crossed(self, boxes: &[Rectangle]) -> impl Iterator<Item = usize> {
        let (samples, bounds) = (self.samples(), self.bounds());
        (0..boxes.len()).filter(move |index| {
            let (other, mut samples) = (boxes[*index].grown(4.0), samples.iter());
            let overlap = bounds.overlap(other);
            overlap.x.min(overlap.y) > 0.0 && samples.any(|sample| other.contains(*sample))
        })
    }

    pub fn bounds(self) -> Rectangle {
        let size = Point::default();
        Rectangle::around(self.samples().map(|centre| Rectangle { centre, size }))
    }
}

/// The radius of the corners of an atom.
pub const ROUNDING: f64 = 12.0;

/// A wire for each pair of boxes, which may be one box twice, that crosses few of the boxes that are `in_the_way` of it.
pub fn route(
    boxes: &[Rectangle],
    pairs: &[[usize; 2]],
    in_the_way: impl Fn([usize; 2], usize) -> bool,
) -> Vec<Wire> {
    let mut wires = vec![Wire(Default::default()); pairs.len()];
    // Each pair that has a wire, with which of the candidates that is; and for each box, where wires meet it.
    let mut taken = FxHashSet::default();
    let mut feet: Vec<Vec<Point>> = vec![Vec::new(); boxes.len()];
    // Loops come last, to take a side that is still free.
    let mut order: Vec<usize> = (0..pairs.len()).collect();
    order.sort_by_key(|index| pairs[*index][0] == pairs[*index][1]);
    for index in order {
        let [from, to] = pairs[index];
        let (low, high) = (from.min(to), from.max(to));
        let mut best: Option<(usize, usize, Wire)> = None;
        for (choice, bend) in BENDS.into_iter().enumerate() {
            let wire = if from == to {
                looped(boxes[low], choice)
            } else {
                bent(boxes[low], boxes[high], bend)
            };
            let mut faults = wire
                .crossed(boxes)
                .filter(|other| ![from, to].contains(other) && in_the_way([from, to], *other))
                .count();
            if from == to {
                let middle = (wire.0[0] + wire.0[3]) * 0.5;
                faults += feet[low]
                    .iter()
                    .filter(|foot| (**foot - middle).length() < 13.0)
                    .count();
            }
            faults += boxes.len() * usize::from(taken.contains(&(low, high, choice)));
            if best.is_none_or(|(fewest, ..)| faults < fewest) {
                best = Some((faults, choice, wire));
            }
            if faults == 0 {
                break;
            }
        }
        let (_, choice, wire) = best.expect("there are candidates");
        taken.insert((low, high, choice));
        feet[low].push(wire.0[0]);
        feet[high].push(wire.0[3]);
        wires[index] = if from == low { wire } else { wire.reversed() };
    }
    wires
}

fn bent(from: Rectangle, to: Rectangle, bend: f64) -> Wire {
    let aside = (to.centre - from.centre).unit().normal() * (2.0 * bend);
    let control = (from.centre + to.centre) * 0.5 + aside;
    let (start, end) = (from.exit(control, ROUNDING), to.exit(control, ROUNDING));
    let control = (start + end) * 0.5 + aside * 0.75;
    let towards = |p: Point| p + (control - p) * (2.0 / 3.0);
    Wire([start, towards(start), towards(end), end])
}

/// Loops go round the four sides, and then further out.
fn looped(around: Rectangle, choice: usize) -> Wire {
    let out = [point(1., 0.), point(0., -1.), point(0., 1.), point(-1., 0.)][choice % 4];
    let side = around.centre + out * around.reach(out);
    let foot = |sign: f64| around.exit(side + out.normal() * (7.0 * sign), ROUNDING);
    let reach = 30.0 + 12.0 * (choice / 4) as f64;
    let control = |sign: f64| side + out * reach + out.normal() * (20.0 * sign);
    Wire([foot(-1.0), control(-1.0), control(1.0), foot(1.0)])
}
