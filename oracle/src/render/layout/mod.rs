//! Where the boxes and curves of a drawing go.

mod geometry;
mod layers;
mod nested;
mod stress;
mod wires;

pub(super) use geometry::{Point, Rectangle};
pub(super) use layers::states;
pub(super) use nested::process;
pub(super) use wires::{ROUNDING, Wire};

use unicode_width::UnicodeWidthStr;

/// The width of a column of a label, in a monospaced font of 13 pixels.
const COLUMN: f64 = 7.9;

/// A box for each node and a curve for each link, in their order.
pub(super) struct Drawing {
    pub boxes: Vec<Rectangle>,
    pub wires: Vec<Wire>,
}

impl Drawing {
    /// All that is drawn, with a margin.
    pub fn frame(&self) -> Rectangle {
        let wires = self.wires.iter().map(|wire| wire.bounds());
        Rectangle::around(self.boxes.iter().copied().chain(wires)).grown(10.0)
    }
}

/// The size of a box around one line of text.
fn label_size(label: &str) -> Point {
    let height = 2.0 * ROUNDING;
    geometry::point((label.width() as f64 * COLUMN + 16.0).max(height), height)
}
