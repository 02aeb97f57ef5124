//! Curves between boxes that keep clear of other boxes and of each other.

use super::geometry::{Point, Rectangle, point};

/// How far the middle of a curve may stand off the straight line, in the order of preference.
const BENDS: [f64; 13] = [
    0., 14., -14., 28., -28., 44., -44., 62., -62., 85., -85., 115., -115.,
];
const SAMPLES: usize = 16;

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

    /// Where the number of the port at its start stands.
    pub fn port_label(self) -> Point {
        let along = (self.at(0.15) - self.0[0]).unit();
        self.0[0] + along * 7.5 + along.normal() * 6.0
    }

    /// Where an arrowhead at its end begins.
    pub fn arrow_base(self) -> Point {
        self.0[3] + (self.at(0.9) - self.0[3]).unit() * 9.0
    }

    fn samples(self) -> [Point; SAMPLES] {
        std::array::from_fn(|i| self.at((i as f64 + 0.5) / SAMPLES as f64))
    }

    pub fn bounds(self) -> Rectangle {
        let size = Point::default();
        Rectangle::around(self.samples().map(|centre| Rectangle { centre, size }))
    }
}

/// The radius of the corners of an atom or a state.
pub const ROUNDING: f64 = 12.0;

/// Lays wires one after another.
#[derive(Default)]
pub struct Router {
    /// The ends of each wire so far, the lower first, and which of the candidate curves it took.
    taken: rustc_hash::FxHashSet<(usize, usize, usize)>,
}

impl Router {
    /// A wire between two of the boxes, or from one to itself, that crosses few of those that are `in_the_way`.
    pub fn wire(
        &mut self,
        boxes: &[Rectangle],
        [from, to]: [usize; 2],
        in_the_way: impl Fn(usize) -> bool,
    ) -> Wire {
        let (low, high) = (from.min(to), from.max(to));
        let mut best: Option<(usize, usize, Wire)> = None;
        for (choice, bend) in BENDS.into_iter().enumerate() {
            let wire = match from == to {
                true => looped(boxes[low], choice),
                false => bent(boxes[low], boxes[high], bend),
            };
            let (samples, bounds) = (wire.samples(), wire.bounds().grown(4.0));
            let mut cost = choice.div_ceil(2);
            cost += 1000 * usize::from(self.taken.contains(&(low, high, choice)));
            for (index, other) in boxes.iter().enumerate() {
                let overlap = bounds.overlap(*other);
                if overlap.x.min(overlap.y) > 0.0
                    && index != from
                    && index != to
                    && in_the_way(index)
                {
                    cost += 8 * usize::from(samples.iter().any(|p| other.grown(4.0).contains(*p)));
                }
            }
            if best.is_none_or(|(least, ..)| cost < least) {
                best = Some((cost, choice, wire));
            }
            if cost < 8 {
                break;
            }
        }
        let (_, choice, wire) = best.expect("there are candidates");
        self.taken.insert((low, high, choice));
        if from == low { wire } else { wire.reversed() }
    }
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
