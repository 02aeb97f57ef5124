//! Documents for Graphviz: one graph, with a cluster for each step and for each membrane.

use lmno_semantics::deeper;

use super::notation::{clipped, filled};
use super::{Block, Document, StateGraph, Status};
use crate::picture::{Picture, Shape};
use crate::tree::{Judgement, Phrase, Section};

/// The most nodes of one process, and of all together.
const MOST_NODES: [usize; 2] = [1_000, 20_000];
/// The most lines of the caption under the graph.
const MOST_LINES: usize = 40;
/// The most characters of a label, and of one of its lines.
const LONGEST: usize = 300;
const LINE: usize = 60;

const MARKED: &str = r##", fillcolor="#ffe2a8", color="#b45309", penwidth=2"##;
const MARKED_MEMBRANE: &str = r##"fillcolor="#fff7e6"; color="#b45309"; penwidth=2"##;
const MEMBRANE: &str = r##"fillcolor="#f3f5f8"; color="#57606a"; penwidth=1"##;

pub(crate) fn render(document: &Document) -> String {
    let mut graph = Graph::default();
    let has = |wanted: fn(&Block) -> bool| document.blocks.iter().any(wanted);
    let has_space = has(|block| matches!(block, Block::Space(_)));
    let has_steps = has(|block| matches!(block, Block::Derivation(_)));
    let (mut caption, mut heading) = (Vec::new(), String::new());
    for block in &document.blocks {
        match block {
            Block::Heading(title) => heading = format!("{title}\n"),
            Block::Paragraph(_) | Block::Listing(_) => {}
            Block::Line(line) => caption.push(line.clone()),
            Block::Calculus(calculus) => caption.push(format!("calculus: {calculus}")),
            // Beside derivations, these only repeat their ends.
            Block::Terms(..) if has_steps => {}
            Block::Terms(title, phrases) => phrases
                .iter()
                .for_each(|p| graph.row(&quoted([title]), p, None)),
            Block::Derivation(section) => graph.step(&std::mem::take(&mut heading), section),
            Block::Space(space) => graph.space(space),
        }
    }
    caption.dedup();
    if caption.len() > MOST_LINES {
        // Verdicts come last.
        let omitted = format!("… {} more lines …", caption.len() - MOST_LINES);
        caption.splice(MOST_LINES / 2..caption.len() - MOST_LINES / 2, [omitted]);
    }
    if graph.omitted > 0 {
        caption.push(format!(
            "{} more are not drawn: the graph is too large",
            graph.omitted
        ));
    }
    // Graphviz stacks the clusters of a left-to-right graph from the bottom up.
    graph.rows.reverse();
    format!(
        "digraph {} {{\n\
         graph [rankdir={}, fontname=Helvetica, fontsize=12, nodesep=0.2, ranksep=0.4, label={}];\n\
         node [fontname=Courier, fontsize=12, shape=box, style=\"rounded,filled\", fillcolor=white, height=0.3, width=0.3];\n\
         edge [fontname=Helvetica, labelfontsize=9, arrowsize=0.7];\n\
         {}}}\n",
        quoted([&document.title]),
        if has_space { "TB" } else { "LR" },
        quoted(&caption),
        graph.rows.concat()
    )
}

/// A DOT string of these lines, in which no character has a meaning of its own.
fn quoted(lines: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    let lines = lines
        .into_iter()
        .flat_map(|line| filled(&clipped(line.as_ref(), LONGEST), LINE));
    let escaped = lines.map(|l| {
        l.replace('\\', r"\\")
            .replace('"', "\\\"")
            .replace('&', "&amp;")
    });
    format!("\"{}\"", escaped.collect::<Vec<_>>().join(r"\n"))
}

#[derive(Default)]
struct Graph {
    /// The statements of each outermost cluster.
    rows: Vec<String>,
    /// How many names of nodes are in use.
    named: usize,
    /// How many rows were left out.
    omitted: usize,
}

impl Graph {
    fn add(&mut self, statement: &str) {
        if let Some(row) = self.rows.last_mut() {
            *row += statement;
            row.push('\n');
        }
    }

    /// Reserves names, and gives the number of the first.
    fn names(&mut self, count: usize) -> usize {
        self.named += count;
        self.named - count
    }

    fn step(&mut self, heading: &str, Section { title, tree }: &Section) {
        let mut lines: Vec<String> = heading.lines().chain([&**title]).map(Into::into).collect();
        let (first, second) = match &tree.judgement {
            Judgement::Congruent(left, right) => (left, Some(("≡", right))),
            Judgement::Reduces(source, _, target) => (source, tree.holds.then_some(("→", target))),
            Judgement::Irreducible(process, _) => (process, None),
            Judgement::Condition(condition) => {
                lines.push(condition.clone());
                let (node, label) = (self.names(1), quoted(&lines));
                return self
                    .rows
                    .push(format!("n{node} [shape=plaintext, label={label}];\n"));
            }
        };
        self.row(&quoted(&lines), first, second);
    }

    /// A process, and perhaps a sign and another to its right.
    fn row(&mut self, label: &str, first: &Phrase, second: Option<(&str, &Phrase)>) {
        if self.named > MOST_NODES[1] {
            self.omitted += 1;
            return;
        }
        let sign = self.names(1);
        self.rows.push(format!(
            "subgraph cluster_{sign} {{\nlabel={label}; color=lightgray;\n"
        ));
        let before = self.process(first);
        if let Some((text, second)) = second {
            self.add(&format!(
                "n{sign} [shape=plaintext, fontsize=28, label=\"{text}\"];"
            ));
            let after = self.process(second);
            // Edges that are not drawn keep all of one side before the sign, and all of the other after it.
            self.add(&format!(
                "{{{before}}} -> n{sign} -> {{{after}}} [style=invis, weight=0];"
            ));
        }
        self.add("}");
    }

    /// Draws a process, and gives the names of its nodes.
    fn process(&mut self, phrase: &Phrase) -> String {
        let picture = phrase.picture();
        let words = match &picture {
            Some(picture) if picture.nodes.len() > MOST_NODES[0] => {
                format!(
                    "{} atoms and membranes: too many to draw",
                    picture.nodes.len()
                )
            }
            Some(picture) if !picture.nodes.is_empty() => return self.picture(picture),
            _ => phrase.to_string(),
        };
        let node = self.names(1);
        self.add(&format!(
            "n{node} [shape=plaintext, label={}];",
            quoted([words])
        ));
        format!("n{node}")
    }

    fn picture(&mut self, picture: &Picture) -> String {
        let top = picture.nodes.len();
        let first = self.names(top + 1);
        let mut children = vec![Vec::new(); top + 1];
        for (index, node) in picture.nodes.iter().enumerate() {
            children[node.parent.unwrap_or(top)].push(index);
        }
        self.add(&format!(
            "subgraph cluster_{} {{ label=\"\"; color=transparent;",
            first + top
        ));
        children[top]
            .iter()
            .for_each(|node| self.node(picture, &children, first, *node));
        self.add("}");
        for link in &picture.links {
            let mut attributes = format!("dir={}", if link.directed { "forward" } else { "none" });
            for (end, port) in [("tail", link.from.1), ("head", link.to.1)] {
                attributes.extend(port.map(|port| format!(", {end}label={}", port + 1)));
            }
            let (from, to) = (first + link.from.0, first + link.to.0);
            self.add(&format!("n{from} -> n{to} [{attributes}];"));
        }
        let leaves = (0..top).filter(|node| children[*node].is_empty());
        leaves
            .map(|node| format!("n{}", first + node))
            .collect::<Vec<_>>()
            .join(" ")
    }

    fn node(&mut self, picture: &Picture, children: &[Vec<usize>], first: usize, index: usize) {
        let node = &picture.nodes[index];
        let (name, label) = (first + index, quoted([&node.text]));
        let shape = match node.shape {
            Shape::Atom => "",
            Shape::Rule => ", shape=note",
            Shape::FreeLink => ", shape=plaintext, style=solid",
            Shape::Membrane => {
                let look = if node.marked {
                    MARKED_MEMBRANE
                } else {
                    MEMBRANE
                };
                self.add(&format!(
                    "subgraph cluster_{name} {{ label={label}; style=filled; {look};"
                ));
                for child in &children[index] {
                    deeper(|| self.node(picture, children, first, *child));
                }
                if children[index].is_empty() {
                    self.add(&format!("n{name} [label=\"\", style=invis];"));
                }
                return self.add("}");
            }
        };
        let marked = if node.marked { MARKED } else { "" };
        self.add(&format!("n{name} [label={label}{shape}{marked}];"));
    }

    fn space(&mut self, space: &StateGraph) {
        self.rows
            .push("start [shape=point, width=0.1, fillcolor=black];\nstart -> s0;\n".into());
        for (index, state) in space.states.iter().enumerate() {
            let look = match state.status {
                Status::Expanded => "",
                Status::Final => ", peripheries=2",
                Status::Incomplete => r#", style="rounded,dashed", xlabel="…""#,
            };
            self.add(&format!(
                "s{index} [label={}{look}];",
                quoted([state.phrase.to_string()])
            ));
        }
        for transition in &space.transitions {
            self.add(&format!(
                "s{} -> s{};",
                transition.source, transition.target
            ));
        }
    }
}
