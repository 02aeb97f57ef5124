//! Documents for a terminal.

mod page;
mod stages;
mod tree;

use unicode_width::UnicodeWidthStr;

use self::page::Page;
use self::tree::Derivation;
use crate::breaks;
use crate::document::{Block, Document, RuleName, StateGraph, Table};
use crate::notation::visible;

pub fn render(document: &Document, width: usize) -> String {
    let mut page = Page {
        text: String::new(),
        width,
    };
    let mut after_tree = false;
    for block in &document.blocks {
        let is_tree = matches!(block, Block::Derivation(_));
        let apart = is_tree || after_tree || matches!(block, Block::Heading(_) | Block::Space(_));
        if apart && !page.text.is_empty() && !page.text.ends_with("\n\n") {
            page.text.push('\n');
        }
        after_tree = is_tree;
        match block {
            Block::Heading(title) => {
                page.words("", "", title);
                page.line("", &"=".repeat(title.width().min(width)));
            }
            Block::Paragraph(prose) => page.words("", "", prose),
            Block::Line(line) => page.line("", line),
            Block::Listing(source) => format!("\n{source}\n\n")
                .lines()
                .for_each(|line| page.line("    ", &line.replace('\t', "    "))),
            Block::Calculus(calculus) => page.line("calculus: ", &calculus.to_string()),
            Block::Terms(caption, phrases) | Block::Ends(caption, phrases) => {
                let lead = match phrases.len() {
                    1 => format!("{caption}: "),
                    _ => {
                        page.line("", &format!("{caption}:"));
                        "  ".into()
                    }
                };
                for phrase in phrases {
                    match block {
                        // A result stays on one line, for scripts to read.
                        Block::Ends(..) => page.line("", &format!("{lead}{phrase}")),
                        _ => page.hanging("", &lead, phrase),
                    }
                }
            }
            Block::Derivation(section) => {
                page.words("", "", &section.title);
                match &section.tree.stages[..] {
                    [] => Derivation::write(&mut page, &section.tree),
                    told => stages::write(&mut page, told),
                }
            }
            Block::Table(rows) => table(&mut page, rows),
            Block::Space(graph) => space(&mut page, graph),
        }
    }
    page.text
}

fn table(page: &mut Page, table: &Table) {
    let (widths, heads) = (table.widths(), table.heads.iter());
    let heads: Vec<String> = heads.map(ToString::to_string).collect();
    for row in [&heads].into_iter().chain(&table.rows) {
        let Some((last, cells)) = row.split_last() else {
            continue;
        };
        let padded = |(cell, width): (&String, &usize)| {
            let cell = visible(cell);
            format!("{cell}{}", " ".repeat(width + 2 - cell.width()))
        };
        let mut lead: String = cells.iter().zip(&widths).map(padded).collect();
        let room = match heads.is_empty() {
            true => usize::MAX,
            false => page.room(&lead).max(20),
        };
        for (indent, range) in breaks::lines(last, room) {
            page.line(&(lead.clone() + &" ".repeat(indent)), &last[range]);
            lead = " ".repeat(lead.width());
        }
    }
}

/// A line for each state, and under it one for each of its transitions.
fn space(page: &mut Page, graph: &StateGraph) {
    for entry in graph.rules.iter().filter_map(RuleName::legend) {
        page.line("", &entry);
    }
    for (index, state) in graph.states.iter().enumerate() {
        let marks = match graph.marks(index).join(", ") {
            none if none.is_empty() => none,
            marks => format!(" ({marks})"),
        };
        page.line("", &format!("state {index}{marks}: {}", state.phrase));
        for transition in graph.leaving(index) {
            let (target, rules) = (transition.target, transition.label());
            page.line("  ", &format!("{index} → {target}  by {rules}"));
        }
    }
}
