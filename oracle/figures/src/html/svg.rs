//! Processes and state spaces as inline SVG.

use super::markup::escaped;
use crate::document::{StateGraph, Status};
use crate::layout::{self, Drawing, Point, ROUNDING, Rectangle, Wire};
use crate::notation::clipped;
use crate::picture::{Picture, Shape};

/// The most characters of a state.
const LONGEST_STATE: usize = 24;
/// In a larger state space, states show only their numbers.
const MOST_SPELLED: usize = 30;

fn xy(point: Point) -> String {
    format!("{:.1},{:.1}", point.x, point.y)
}

/// The opening tag. A drawing shrinks with the window until its text would get hard to read, and then scrolls.
fn open(drawing: &Drawing, attributes: &str) -> String {
    let (corner, Point { x, y }) = (drawing.frame().corner(), drawing.frame().size);
    format!(
        "<svg {attributes} viewBox=\"{:.0} {:.0} {x:.0} {y:.0}\" width=\"{x:.0}\" style=\"min-width:{:.0}px\">\n",
        corner.x,
        corner.y,
        x * 0.65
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
pub fn process(picture: &Picture, drawing: &Drawing, description: &str) -> String {
    let (mut membranes, mut links, mut atoms) = (String::new(), String::new(), String::new());
    for (node, place) in picture.nodes.iter().zip(&drawing.boxes) {
        let (label, mut centre) = (&node.label(), place.centre);
        let (layer, class, radius) = match node.shape {
            Shape::Atom => (&mut atoms, "atom", ROUNDING),
            Shape::Rule => (&mut atoms, "local-rule", 2.0),
            Shape::FreeLink => (&mut atoms, "free", ROUNDING),
            Shape::Membrane => {
                centre.y = place.corner().y + 13.0;
                (&mut membranes, "membrane", 5.0)
            }
        };
        let marked = if node.marked { " marked" } else { "" };
        *layer += &format!("<g class=\"{class}{marked}\">{}", rectangle(*place, radius));
        layer.extend((!label.is_empty()).then(|| text(centre, label)));
        layer.extend(
            (*label != node.text).then(|| format!("<title>{}</title>", escaped(&node.text))),
        );
        *layer += "</g>\n";
    }
    for (link, wire) in picture.links.iter().zip(&drawing.wires) {
        links += &format!("<g class=\"link\">{}", curve(*wire));
        links.extend(link.directed.then(|| arrowhead(*wire)));
        links.extend(link.from.1.map(|number| port(*wire, number)));
        links.extend(link.to.1.map(|number| port(wire.reversed(), number)));
        links += "</g>\n";
    }
    let attributes = format!(
        "role=\"img\" aria-label=\"{}\"",
        escaped(&clipped(description, 300))
    );
    format!(
        "{}{membranes}{links}{atoms}</svg>",
        open(drawing, &attributes)
    )
}

/// Each state and transition is a link to its panel.
pub fn space(graph: &StateGraph) -> String {
    let texts: Vec<String> = graph
        .states
        .iter()
        .map(|state| state.phrase.to_string())
        .collect();
    let label = |(index, text): (usize, &String)| match texts.len() <= MOST_SPELLED {
        true => format!("{index}: {}", clipped(text, LONGEST_STATE)),
        false => index.to_string(),
    };
    let labels: Vec<String> = texts.iter().enumerate().map(label).collect();
    let ends: Vec<[usize; 2]> = graph
        .transitions
        .iter()
        .map(|t| [t.source, t.target])
        .collect();
    let drawing = layout::states(&labels, &ends);
    let mut svg = open(&drawing, "role=\"group\" aria-label=\"The state space\"");
    for ([source, target], wire) in ends.iter().zip(&drawing.wires) {
        // The first curve is wide and unseen, to be easy to hit.
        svg += &format!(
            "<a class=\"transition\" href=\"#t{source}-{target}\"><title>From state {source} to state {target}</title>{0}{0}{1}</a>\n",
            curve(*wire),
            arrowhead(*wire)
        );
    }
    for (index, place) in drawing.boxes.iter().enumerate() {
        let is_final = graph.states[index].status == Status::Final;
        svg += &format!(
            "<a class=\"state {}\" href=\"#s{index}\"><title>State {index}: {}</title>{}{}{}</a>\n",
            graph.marks(index).join(" "),
            escaped(&clipped(&texts[index], 300)),
            if is_final {
                rectangle(place.grown(3.0), ROUNDING + 3.0)
            } else {
                String::new()
            },
            rectangle(*place, ROUNDING),
            text(place.centre, &labels[index])
        );
    }
    svg + "</svg>"
}
