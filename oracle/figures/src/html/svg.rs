//! Processes as SVG, within a page or in a file.

use super::markup::escaped;
use crate::layout::{Drafter, Drawing, Point, ROUNDING, Rectangle, Wire, point};
use crate::notation::clipped;
use crate::picture::{Picture, Shape};

pub const STYLE: &str = include_str!("svg.css");
/// The room for the arrow between the two sides of a step.
const ARROW: f64 = 50.0;

fn xy(point: Point) -> String {
    format!("{:.1},{:.1}", point.x, point.y)
}

/// The attributes that show this part of the plane at its own size.
fn window(frame: Rectangle) -> String {
    let (corner, Point { x, y }) = (frame.corner(), frame.size);
    format!(
        "viewBox=\"{:.0} {:.0} {x:.0} {y:.0}\" width=\"{x:.0}\"",
        corner.x, corner.y
    )
}

fn rectangle(rectangle: Rectangle, radius: f64) -> String {
    let (Point { x, y }, size) = (rectangle.corner(), rectangle.size);
    format!(
        "<rect x=\"{x:.1}\" y=\"{y:.1}\" width=\"{:.1}\" height=\"{:.1}\" rx=\"{radius}\"/>",
        size.x, size.y
    )
}

fn text(Point { x, y }: Point, text: &str) -> String {
    format!("<text x=\"{x:.1}\" y=\"{y:.1}\">{}</text>", escaped(text))
}

fn curve(wire: Wire) -> String {
    let [a, b, c, d] = wire.0.map(xy);
    format!("<path d=\"M{a}C{b} {c} {d}\"/>")
}

fn arrowhead(wire: Wire) -> String {
    let (tip, base) = (wire.0[3], wire.arrow_base());
    let [left, right] = [0.4, -0.4].map(|side| xy(base + (tip - base).normal() * side));
    format!("<polygon points=\"{} {left} {right}\"/>", xy(tip))
}

/// The number of a port, from 1, beside the start of its wire.
fn port(wire: Wire, port: usize) -> String {
    text(wire.port_label(), &(port + 1).to_string())
}

/// Membranes, then links, then everything else on top.
fn shapes(picture: &Picture, drawing: &Drawing) -> String {
    let (mut membranes, mut links, mut atoms) = (String::new(), String::new(), String::new());
    for (index, (node, place)) in picture.nodes.iter().zip(&drawing.boxes).enumerate() {
        let (label, mut centre) = (&node.label(), place.centre);
        let (layer, class, radius) = match node.shape {
            Shape::Atom => (&mut atoms, "atom", ROUNDING),
            Shape::Rule => (&mut atoms, "local-rule", 2.0),
            Shape::FreeLink => (&mut atoms, "free", ROUNDING),
            Shape::Hyperlink => (&mut atoms, "hyperlink", place.size.y / 2.0),
            Shape::Membrane => {
                centre.y = place.corner().y + 13.0;
                (&mut membranes, "membrane", 5.0)
            }
        };
        let marked = if node.marked { " marked" } else { "" };
        *layer += &format!("<g class=\"{class}{marked}\" data-node=\"{index}\">");
        *layer += &rectangle(*place, radius);
        layer.extend((!label.is_empty()).then(|| text(centre, label)));
        layer.extend(
            label
                .ends_with('…')
                .then(|| format!("<title>{}</title>", escaped(&node.text))),
        );
        *layer += "</g>\n";
    }
    for (link, wire) in picture.links.iter().zip(&drawing.wires) {
        let spoke = if picture.is_spoke(link) { " spoke" } else { "" };
        links += &format!("<g class=\"link{spoke}\">{}", curve(*wire));
        links.extend(link.directed.then(|| arrowhead(*wire)));
        links.extend(link.from.1.map(|number| port(*wire, number)));
        links.extend(link.to.1.map(|number| port(wire.reversed(), number)));
        links += "</g>\n";
    }
    membranes + &links + &atoms
}

/// A drawing for a page. It shrinks with the window until its text would get hard to read, and then scrolls.
pub fn process(picture: &Picture, drawing: &Drawing, description: &str) -> String {
    format!(
        "<svg role=\"img\" aria-label=\"{}\" {} style=\"min-width:{:.0}px\">\n{}</svg>",
        escaped(&clipped(description, 300)),
        window(drawing.frame),
        drawing.frame.size.x * 0.65,
        shapes(picture, drawing)
    )
}

/// A file with a process, or with both sides of a step. The error says why there is none.
pub fn file(before: &Picture, after: Option<&Picture>) -> Result<String, String> {
    let (body, frame) = match after {
        None => {
            let drawing = Drafter::default().process(before)?;
            (shapes(before, &drawing), drawing.frame)
        }
        Some(after) => {
            let [left, right] = Drafter::default().step(before, after)?;
            let shift = point(left.frame.size.x + ARROW, 0.0);
            let right = right.centred_at(left.frame.centre + shift);
            let arrow = text(left.frame.centre + shift * 0.5, "→");
            let arrow = format!("<g font-size=\"30\">{arrow}</g>\n");
            (
                shapes(before, &left) + &arrow + &shapes(after, &right),
                Rectangle::around([left.frame, right.frame]),
            )
        }
    };
    Ok(format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" {}>\n<style>\n{STYLE}</style>\n{body}</svg>\n",
        window(frame)
    ))
}
