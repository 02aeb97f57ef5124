//! Documents for pdflatex, in the notation of the papers.

mod escape;
mod names;
mod proof;
mod stages;
mod tree;

use self::escape::{listed, prose, verbatim};
use crate::document::{Block, Document, RuleName, StateGraph, Table};

/// The typewriter columns of a line of the whole document,
const PAGE: usize = 100;
/// and of the `article` and `llncs` classes, where a fragment is likely to go.
const ARTICLE: usize = 72;
/// Once the source has this many bytes, further derivations and terms are left out.
const MOST_BYTES: usize = 4 << 20;

const PACKAGES: &str = r"\usepackage{amsmath,amssymb,graphicx,ebproof}";

/// A whole document, or a `fragment` to `\input`. Trees are split to fit `width` columns.
pub fn render(document: &Document, fragment: bool, width: Option<usize>) -> String {
    let macros = include_str!("macros.tex");
    if fragment {
        let body = body(document, width.unwrap_or(ARTICLE), true);
        return format!("% Made by lmno. The preamble needs {PACKAGES}\n{macros}\n{body}");
    }
    format!(
        "% Made by lmno.\n\\documentclass{{article}}\n\\usepackage[a4paper,margin=2cm]{{geometry}}\n\
         {PACKAGES}\n{macros}\\setlength\\parindent{{0pt}}\n\\raggedright\n\
         \\begin{{document}}\n\n{}\\end{{document}}\n",
        body(document, width.unwrap_or(PAGE), false)
    )
}

/// A fragment may stand in a figure, so it has no sectioning commands.
fn body(document: &Document, width: usize, fragment: bool) -> String {
    let heading = |command: &str, title: &str| match fragment {
        true => format!(
            "\\par\\medskip{{\\raggedright\\noindent\\textbf{{{}}}\\par}}\\nopagebreak\n",
            prose(title).source
        ),
        false => format!("\\{command}*{{{}}}\n", prose(title).source),
    };
    let text = |line: &str| format!("\\lmnotext{{{}}}\n", verbatim(line).source);
    let (mut source, mut omitted) = (String::new(), 0);
    for block in &document.blocks {
        let room = MOST_BYTES.saturating_sub(source.len());
        source += &match block {
            Block::Derivation(_) if room == 0 => {
                omitted += 1;
                continue;
            }
            Block::Heading(title) => heading("section", title),
            Block::Paragraph(words) => format!("\\noindent {}\\par\n", prose(words).source),
            Block::Line(line) => text(line),
            Block::Listing(listing) => {
                format!(
                    "\\medskip\n{}\\medskip\n",
                    listing.lines().map(text).collect::<String>()
                )
            }
            Block::Calculus(calculus) if fragment => format!("% calculus: {calculus}\n"),
            Block::Calculus(calculus) => text(&format!("calculus: {calculus}")),
            Block::Terms(caption, phrases) | Block::Ends(caption, phrases)
                if phrases.len() == 1 =>
            {
                let (caption, term) = (verbatim(caption), listed(&phrases[0].to_string(), false));
                format!("\\lmnotext{{{}: {term}}}\n", caption.source)
            }
            Block::Terms(caption, phrases) | Block::Ends(caption, phrases) => {
                let mut list = format!("\\medskip\n{}", text(&format!("{caption}:")));
                for phrase in phrases {
                    match list.len() < room.max(1 << 16) {
                        true => {
                            list += &format!(
                                "\\lmnoline{{}}{{{}}}\n",
                                listed(&phrase.to_string(), false)
                            )
                        }
                        false => omitted += 1,
                    }
                }
                list
            }
            Block::Derivation(section) => {
                let derivation = match &section.tree.stages[..] {
                    [] => tree::derivation(&section.tree, width),
                    told => stages::stages(told, width) + &tree::whole(&section.tree, width),
                };
                heading("subsection", &section.title) + &derivation + "\\medskip\n"
            }
            Block::Table(rows) => table(rows, room.max(1 << 16), &mut omitted),
            Block::Space(graph) => space(graph),
        };
        source.push('\n');
    }
    if omitted > 0 {
        source += &text(&format!(
            "{omitted} more derivations and terms are left out for size; --format text shows them."
        ));
    }
    source
}

/// As many rows as fit into `room` bytes.
fn table(table: &Table, room: usize, omitted: &mut usize) -> String {
    let widths: Vec<usize> = table.widths().iter().map(|width| width + 2).collect();
    let line = |cells: Vec<String>| {
        let boxed = |(cell, width): (&String, &usize)| format!(r"\lmnocell{{{width}}}{{{cell}}}");
        let first: String = cells.iter().zip(&widths).map(boxed).collect();
        let (margin, last) = (widths.iter().sum::<usize>(), &cells[widths.len()]);
        format!("\\lmnorow{{{margin}}}{{{first}}}{{{last}}}\n")
    };
    let mut source = "\\medskip\n".to_owned();
    if !table.heads.is_empty() {
        let heads = table.heads.iter();
        source += &line(heads.map(|head| format!(r"\textit{{{head}}}")).collect());
    }
    for row in &table.rows {
        match source.len() < room {
            true => source += &line(row.iter().map(|cell| listed(cell, false)).collect()),
            false => *omitted += 1,
        }
    }
    source + "\\medskip\n"
}

/// Each state, and under it its successors.
fn space(graph: &StateGraph) -> String {
    let mut source = "\\medskip\n".to_owned();
    for entry in graph.rules.iter().filter_map(RuleName::legend) {
        source += &format!("\\lmnotext{{{}}}\n", listed(&entry, false));
    }
    for (index, state) in graph.states.iter().enumerate() {
        let term = listed(&state.phrase.to_string(), false);
        let marks = match graph.marks(index).join(", ") {
            none if none.is_empty() => none,
            marks => format!(r"\lmnoreason{{{marks}}}"),
        };
        source += &format!("\\lmnoline{{$S_{{{index}}} =$}}{{{term}{marks}}}\n");
        for transition in graph.leaving(index) {
            let (target, rules) = (transition.target, listed(&transition.label(), false));
            source += &format!("\\lmnoline{{$\\rightarrow$}}{{$S_{{{target}}}$ by {rules}}}\n");
        }
    }
    source + "\\medskip\n"
}
