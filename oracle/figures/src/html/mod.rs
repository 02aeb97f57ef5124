//! Documents for a browser: one file that needs nothing else, or the pieces of the live page.
//!
//! Folding and definitions are plain HTML and CSS. Only a state space needs its scripts.

mod derivation;
mod explorer;
mod markup;
mod page;
mod svg;

pub use self::explorer::additions;
pub use self::svg::file as svg_file;

use self::markup::{escaped, notice, term};
use self::page::Page;
use crate::document::{Block, Document, Panel, Table};
use crate::tree::Phrase;

pub fn render(document: &Document) -> String {
    let heading = match document.blocks.first() {
        Some(Block::Heading(first)) if first.starts_with(&document.title) => String::new(),
        _ => format!("<h1>{}</h1>\n", escaped(&document.title)),
    };
    let main = format!("<main>\n{heading}{}</main>", fragment(document));
    let explores = (document.blocks.iter()).any(|block| matches!(block, Block::Space(_)));
    whole(&document.title, &main, explores, "")
}

/// The page of `lmno view`. It asks its server about this version of the program.
pub fn live(title: &str, calculus: &str, version: usize) -> String {
    let main = format!(
        "<main data-version=\"{version}\">\n<h1>{} <small>{calculus}</small></h1>\n{}</main>",
        escaped(title),
        explorer::FRAME
    );
    whole(title, &main, true, "; connect-src 'self'; img-src data:")
}

/// A state and its steps, for the live page.
pub fn panel(panel: &Panel) -> String {
    let mut page = Page::default();
    page.panel(panel);
    page.html
}

/// What stands in a page's body.
pub fn fragment(document: &Document) -> String {
    let (mut page, has_steps) = (Page::default(), document.has_derivation());
    let mut omitted = 0;
    for block in &document.blocks {
        match block {
            Block::Derivation(_) if page.is_full() => omitted += 1,
            Block::Heading(title) => page.element("h2", title),
            Block::Paragraph(prose) => page.element("p", prose),
            Block::Line(line) => page.element("pre", line),
            Block::Listing(source) => {
                let lines: Vec<String> = source.lines().map(escaped).collect();
                page.html += &format!("<pre class=\"listing\">{}</pre>\n", lines.join("\n"));
            }
            Block::Calculus(calculus) => {
                page.calculus = *calculus;
                page.element("pre", &format!("calculus: {calculus}"));
            }
            Block::Terms(caption, phrases) | Block::Ends(caption, phrases) => {
                page.terms(caption, phrases, !has_steps)
            }
            Block::Derivation(section) => {
                page.element("h3", &section.title);
                page.derivation(&section.tree);
            }
            Block::Table(table) => page.table(table),
            Block::Space(graph) => page.space(graph),
        }
    }
    if omitted > 0 {
        page.html += &notice(&format!(
            "{omitted} more derivations are left out for size; --format text shows them."
        ));
    }
    page.definitions();
    page.html
}

/// `sources` is what the page may load. With none it has no icon either.
fn whole(title: &str, main: &str, explores: bool, sources: &str) -> String {
    let mut style = [include_str!("page.css"), svg::STYLE].concat();
    let mut script = include_str!("page.js").to_owned();
    if explores {
        style += explorer::STYLE;
        script.extend(explorer::SCRIPTS);
    }
    let icon = match sources {
        "" => "",
        _ => "<link rel=\"icon\" href=\"data:,\">\n",
    };
    format!(
        "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
         <meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'{sources}\">\n\
         {icon}<title>{}</title>\n<style>\n{style}</style>\n</head>\n<body>\n{main}\n<script>\n{script}</script>\n</body>\n</html>\n",
        escaped(title),
    )
}

impl Page {
    fn terms(&mut self, caption: &str, phrases: &[Phrase], drawn: bool) {
        if let ([phrase], false) = (phrases, drawn) {
            self.html += &format!("<pre>{}: {}</pre>\n", escaped(caption), term(phrase));
            return;
        }
        self.element("pre", &format!("{caption}:"));
        for (index, phrase) in phrases.iter().enumerate() {
            if index > 0 && self.is_full() {
                let rest = phrases.len() - index;
                self.html += &notice(&format!(
                    "{rest} more are left out for size; --format text shows them."
                ));
                break;
            }
            self.html += &format!("<p class=\"term\">{}</p>\n", term(phrase));
            if drawn {
                self.graph(phrase, "", "");
            }
        }
    }

    fn table(&mut self, table: &Table) {
        self.html += "<table>\n<tr>";
        table.heads.iter().for_each(|head| self.element("th", head));
        for row in &table.rows {
            self.html += "<tr>";
            row.iter().for_each(|cell| self.element("td", cell));
        }
        self.html += "</table>\n";
    }
}
