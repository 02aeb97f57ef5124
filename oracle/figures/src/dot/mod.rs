//! Documents for Graphviz: one graph, with a cluster for each step and for each membrane.

mod figure;

use self::figure::Row;
use crate::document::{Block, Document, RuleName, StateGraph, Status};
use crate::notation::{clipped, filled};
use crate::tree::{Judgement, Section};

/// The most lines of the caption under the graph.
const MOST_LINES: usize = 40;
/// The most characters of a label, and of one of its lines.
const LONGEST: usize = 300;
const LINE: usize = 72;

pub fn render(document: &Document) -> String {
    let has_steps = document.has_derivation();
    let (mut rows, mut graph, mut caption, mut heading) = (Vec::new(), None, Vec::new(), None);
    for block in &document.blocks {
        match block {
            Block::Heading(title) => heading = Some(title.as_str()),
            Block::Paragraph(_) | Block::Listing(_) => {}
            Block::Line(line) => caption.push(line.clone()),
            Block::Calculus(calculus) => caption.push(format!("calculus: {calculus}")),
            Block::Ends(..) if has_steps => {}
            Block::Terms(title, phrases) | Block::Ends(title, phrases) => {
                rows.extend(phrases.iter().map(|phrase| Row {
                    title: lines(heading.take().into_iter().chain([&**title])),
                    first: Some(phrase),
                    second: None,
                }))
            }
            Block::Derivation(section) => rows.push(step(heading.take(), section)),
            Block::Table(table) => caption.extend(table.rows.iter().map(|row| row.join("  "))),
            Block::Space(found) => {
                caption.extend(found.rules.iter().filter_map(RuleName::legend));
                graph = Some(found)
            }
        }
    }
    let (statements, omitted) = graph.map_or_else(|| figure::rows(&rows), |g| (space(g), 0));
    caption.dedup();
    if caption.len() > MOST_LINES {
        // Verdicts come last.
        let gap = format!("… {} more lines …", caption.len() - MOST_LINES);
        caption.splice(MOST_LINES / 2..caption.len() - MOST_LINES / 2, [gap]);
    }
    caption.extend((omitted > 0).then(|| format!("{omitted} more are left out for size")));
    format!(
        "digraph {} {{\n\
         graph [fontname=Helvetica, fontsize=13, label={}];\n\
         node [fontname=Courier, fontsize=13, shape=box, style=\"rounded,filled\", fillcolor=white];\n\
         edge [fontname=Helvetica, labelfontsize=10, labelfontcolor=\"#0b57d0\", arrowsize=0.8];\n\
         {statements}}}\n",
        label(&document.title),
        quoted(&lines(caption.iter().map(String::as_str))),
    )
}

/// Texts, each cut short and broken into the lines of a label.
fn lines<'a>(texts: impl IntoIterator<Item = &'a str>) -> Vec<String> {
    let broken = texts
        .into_iter()
        .map(|text| filled(&clipped(text, LONGEST), LINE));
    broken.flatten().collect()
}

/// A DOT string of these lines, in which no character has a meaning of its own.
fn quoted(lines: &[String]) -> String {
    let escaped = |line: &String| {
        line.replace('\\', r"\\")
            .replace('"', "\\\"")
            .replace('&', "&amp;")
    };
    format!(
        "\"{}\"",
        lines.iter().map(escaped).collect::<Vec<_>>().join(r"\n")
    )
}

fn label(text: &str) -> String {
    quoted(&lines([text]))
}

fn step<'a>(heading: Option<&'a str>, Section { title, tree }: &'a Section) -> Row<'a> {
    let mut titles: Vec<&str> = heading.into_iter().chain([&**title]).collect();
    let (first, second) = match &tree.judgement {
        Judgement::Congruent(left, right) => (Some(left), Some(("≡", right))),
        Judgement::Reduces(source, _, target) => {
            (Some(source), tree.holds.then_some(("→", target)))
        }
        Judgement::Irreducible(process, _) => (Some(process), None),
        Judgement::Condition(condition) => {
            titles.push(condition);
            (None, None)
        }
    };
    Row {
        title: lines(titles),
        first,
        second,
    }
}

fn space(space: &StateGraph) -> String {
    let mut statements =
        "start [shape=point, width=0.1, fillcolor=black];\nstart -> s0;\n".to_owned();
    for (index, state) in space.states.iter().enumerate() {
        let look = match state.status {
            Status::Expanded => "",
            Status::Final => ", peripheries=2",
            Status::Incomplete => r#", style="rounded,dashed""#,
        };
        statements += &format!(
            "s{index} [label={}{look}];\n",
            label(&state.phrase.to_string())
        );
    }
    for transition in &space.transitions {
        let (source, target) = (transition.source, transition.target);
        let rules = label(&transition.label());
        statements += &format!("s{source} -> s{target} [label={rules}, fontsize=11];\n");
    }
    statements
}
