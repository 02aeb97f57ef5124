//! Processes as clusters and nodes.
//!
//! The ranks of `dot` tangle linked membranes, so the graph carries coordinates and tells
//! Graphviz to keep them. If it is too large for that, it has none.

use unicode_width::UnicodeWidthStr;

use super::{lines, quoted};
use crate::layout::{Drafter, Drawing, Point, Rectangle, point};
use crate::picture::{Node, Picture, Shape};
use crate::stack::deeper;
use crate::tree::Phrase;

/// The most nodes of one process, and of all together.
const MOST_NODES: [usize; 2] = [2_000, 20_000];
/// In points: the height of a line, the width of a column, and the room for a sign.
const LINE: f64 = 16.0;
const COLUMN: f64 = 8.0;
const SIGN: f64 = 50.0;

const MARKED: &str = r##", fillcolor="#ffe2a8", color="#b45309", penwidth=2"##;
const MARKED_MEMBRANE: &str = r##"fillcolor="#fff7e6", color="#b45309", penwidth=2"##;
const HYPERLINK: &str = r##", fillcolor="#e0f4ea", color="#1a7f52""##;
const SPOKE: &str = r##", color="#1a7f52", style=dashed"##;
const MEMBRANE: &str = r##"fillcolor="#f3f5f8", color="#57606a", penwidth=1"##;

/// Under a title, a process, and perhaps a sign and another to its right.
pub struct Row<'a> {
    pub title: Vec<String>,
    pub first: Option<&'a Phrase>,
    pub second: Option<(&'static str, &'a Phrase)>,
}

/// One of the things that stand side by side in a row.
enum Item {
    Graph(Picture, Option<Drawing>),
    Words(Vec<String>),
    Sign(&'static str),
}

impl Item {
    /// What stands in a row. Two graphs share a layout.
    fn all(row: &Row, drafter: &mut Drafter) -> Vec<Item> {
        let mut items: Vec<Item> = row.first.into_iter().map(Item::of).collect();
        if let Some((sign, second)) = row.second {
            items.extend([Item::Sign(sign), Item::of(second)]);
        }
        if let [Item::Graph(before, left), _, Item::Graph(after, right)] = &mut items[..] {
            (*left, *right) = drafter.step(before, after).ok().map(Into::into).unzip();
            return items;
        }
        for item in &mut items {
            if let Item::Graph(picture, drawing) = item {
                *drawing = drafter.process(picture).ok();
            }
        }
        items
    }

    fn of(phrase: &Phrase) -> Item {
        match phrase.picture().filter(|picture| !picture.nodes.is_empty()) {
            Some(Picture { nodes, .. }) if nodes.len() > MOST_NODES[0] => {
                Item::Words(vec![format!(
                    "too large to draw: {} atoms and membranes",
                    nodes.len()
                )])
            }
            Some(picture) => Item::Graph(picture, None),
            None => Item::Words(lines([&*phrase.to_string()])),
        }
    }

    fn size(&self) -> Point {
        match self {
            Item::Graph(_, drawing) => drawing
                .as_ref()
                .map_or_else(Point::default, |d| d.frame.size),
            Item::Words(lines) => text_size(lines),
            Item::Sign(_) => point(SIGN, SIGN),
        }
    }
}

fn text_size(lines: &[String]) -> Point {
    let columns = lines.iter().map(|line| line.width()).max().unwrap_or(0);
    point(
        (columns + 2) as f64 * COLUMN,
        (lines.len() + 1) as f64 * LINE,
    )
}

/// The statements for as many rows as may be, one under the other, and how many are left out.
pub fn rows(rows: &[Row]) -> (String, usize) {
    let (mut drafter, mut nodes, mut placed) = (Drafter::default(), 0, true);
    let mut drawn: Vec<Vec<Item>> = Vec::new();
    for row in rows {
        let items = Item::all(row, &mut drafter);
        for item in &items {
            nodes += 1;
            if let Item::Graph(picture, drawing) = item {
                nodes += picture.nodes.len();
                placed &= drawing.is_some();
            }
        }
        drawn.push(items);
        if nodes > MOST_NODES[1] {
            break;
        }
    }
    let mut figure = Figure {
        statements: String::new(),
        placed,
        named: 0,
    };
    figure.add(if placed {
        "layout=nop2;"
    } else {
        "rankdir=LR;"
    });
    let mut top = 0.0;
    for (row, items) in rows.iter().zip(&drawn) {
        top += figure.row(&row.title, items, top) + LINE;
    }
    (figure.statements, rows.len() - drawn.len())
}

struct Figure {
    statements: String,
    /// Whether it has coordinates.
    placed: bool,
    /// How many numbers have been used in the names of nodes and clusters.
    named: usize,
}

/// Graphviz has y growing upwards.
fn xy(point: Point) -> String {
    format!("{:.1},{:.1}", point.x, -point.y)
}

impl Figure {
    fn add(&mut self, statement: &str) {
        self.statements += statement;
        self.statements.push('\n');
    }

    /// Reserves numbers, and gives the first.
    fn names(&mut self, count: usize) -> usize {
        self.named += count;
        self.named - count
    }

    /// Opens a cluster whose label takes `caption` points at its top.
    fn open(&mut self, name: usize, attributes: &str, place: Rectangle, caption: f64) {
        self.add(&format!(
            "subgraph cluster_{name} {{\ngraph [{attributes}];"
        ));
        if self.placed {
            let (corner, Point { x, y }) = (place.corner(), place.size);
            let [low, high, label] =
                [point(0.0, y), point(x, 0.0), point(x, caption) * 0.5].map(|p| xy(corner + p));
            self.add(&format!("graph [bb=\"{low},{high}\", lp=\"{label}\"];"));
        }
    }

    fn node(&mut self, name: usize, attributes: &str, place: Rectangle) {
        let (centre, inches) = (xy(place.centre), place.size * (1.0 / 72.0));
        self.add(&match self.placed {
            true => format!(
                "n{name} [{attributes}, pos=\"{centre}\", width={:.3}, height={:.3}, fixedsize=shape];",
                inches.x, inches.y
            ),
            false => format!("n{name} [{attributes}];"),
        });
    }

    /// Adds a row whose upper edge is at `top`, and gives its height.
    fn row(&mut self, title: &[String], items: &[Item], top: f64) -> f64 {
        let sizes = items.iter().map(Item::size);
        let inner = sizes.fold(Point::default(), |all, one| {
            point(all.x + one.x, all.y.max(one.y))
        });
        let caption = text_size(title);
        let size = point(inner.x.max(caption.x), inner.y + caption.y);
        let (name, centre) = (self.names(1), point(0.0, top + size.y / 2.0));
        let attributes = format!("label={}, color=lightgray", quoted(title));
        self.open(name, &attributes, Rectangle { centre, size }, caption.y);
        let mut left = -inner.x / 2.0;
        for item in items {
            let (name, size) = (self.names(1), item.size());
            let centre = point(left + size.x / 2.0, top + caption.y + inner.y / 2.0);
            let place = Rectangle { centre, size };
            left += size.x;
            match item {
                Item::Words(lines) => {
                    self.node(name, &format!("label={}, shape=none", quoted(lines)), place)
                }
                Item::Sign(sign) => self.node(
                    name,
                    &format!("label=\"{sign}\", shape=none, fontsize=28"),
                    place,
                ),
                Item::Graph(picture, drawing) => {
                    // Without coordinates, only a caption can say which side is which.
                    let side = match (self.placed, items.len(), std::ptr::eq(item, &items[0])) {
                        (true, ..) | (_, 1, _) => r#"label="", peripheries=0"#,
                        (.., true) => "label=left",
                        (.., false) => "label=right",
                    };
                    self.open(name, side, place, 0.0);
                    self.picture(
                        picture,
                        drawing.as_ref().map(|d| d.centred_at(centre)).as_ref(),
                    );
                    self.add("}");
                }
            }
        }
        self.add("}");
        size.y
    }

    fn picture(&mut self, picture: &Picture, drawing: Option<&Drawing>) {
        let (top, children) = (picture.nodes.len(), picture.children());
        let first = self.names(top);
        self.contents(
            &Nesting {
                picture,
                drawing,
                children,
                first,
            },
            top,
        );
        for (index, link) in picture.links.iter().enumerate() {
            let mut attributes = format!("dir={}", if link.directed { "forward" } else { "none" });
            attributes += if picture.is_spoke(link) { SPOKE } else { "" };
            let wire = drawing
                .filter(|_| self.placed)
                .map(|drawing| drawing.wires[index]);
            for (end, port, wire) in [
                ("tail", link.from.1, wire),
                ("head", link.to.1, wire.map(|w| w.reversed())),
            ] {
                attributes.extend(port.map(|port| format!(", {end}label={}", port + 1)));
                attributes.extend(
                    port.and(wire)
                        .map(|w| format!(", {end}_lp=\"{}\"", xy(w.port_label()))),
                );
            }
            if let Some(wire) = wire {
                let (mut points, mut tip) = (wire.0, String::new());
                if link.directed {
                    (tip, points[3]) = (format!("e,{} ", xy(points[3])), wire.arrow_base());
                }
                attributes += &format!(", pos=\"{tip}{}\"", points.map(xy).join(" "));
            }
            let (from, to) = (first + link.from.0, first + link.to.0);
            self.add(&format!("n{from} -> n{to} [{attributes}];"));
        }
    }

    fn contents(&mut self, nesting: &Nesting, membrane: usize) {
        for &index in &nesting.children[membrane] {
            let (node, name): (&Node, _) = (&nesting.picture.nodes[index], nesting.first + index);
            let place = nesting
                .drawing
                .map(|drawing| drawing.boxes[index])
                .unwrap_or_default();
            let label = quoted(&[node.label()]);
            let shape = match node.shape {
                Shape::Atom => "",
                Shape::Rule => ", shape=note",
                Shape::FreeLink => ", color=transparent, style=solid",
                Shape::Hyperlink if node.marked => "",
                Shape::Hyperlink => HYPERLINK,
                Shape::Membrane => {
                    let look = if node.marked {
                        MARKED_MEMBRANE
                    } else {
                        MEMBRANE
                    };
                    let attributes = format!(
                        "label={label}, fontname=Courier, peripheries=1, style=filled, {look}"
                    );
                    self.open(name, &attributes, place, 26.0);
                    deeper(|| self.contents(nesting, index));
                    // Graphviz drops a cluster that has no node.
                    if nesting.children[index].is_empty() {
                        self.node(name, r#"label="", style=invis"#, place);
                    }
                    self.add("}");
                    continue;
                }
            };
            let marked = if node.marked { MARKED } else { "" };
            self.node(name, &format!("label={label}{shape}{marked}"), place);
        }
    }
}

/// A picture on its way into the figure.
struct Nesting<'a> {
    picture: &'a Picture,
    drawing: Option<&'a Drawing>,
    /// What each membrane holds, and last what stands at the top.
    children: Vec<Vec<usize>>,
    /// The number in the name of its first node.
    first: usize,
}
