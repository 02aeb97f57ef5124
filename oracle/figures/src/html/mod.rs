//! Documents for a browser: one file that needs nothing else.
//!
//! Folding, definitions and the panels of a state space are plain HTML and CSS. The script only adds comforts.

mod derivation;
mod markup;
mod svg;

use indexmap::IndexMap;
use rustc_hash::FxHashSet;

use self::markup::{escaped, notice, term};
use crate::definition::{Definition, Rulebook};
use crate::document::{Block, Document, StateGraph, Transition};
use crate::layout::Drafter;
use crate::tree::Phrase;

/// Once the page has this many bytes, further derivations and terms are left out.
const MOST_BYTES: usize = 24 << 20;

struct Page {
    html: String,
    calculus: Rulebook,
    /// The definitions behind each name of a rule that the page shows.
    glossary: IndexMap<(&'static str, String), Vec<&'static Definition>>,
    drafter: Drafter,
}

pub fn render(document: &Document) -> String {
    let title = escaped(&document.title);
    let mut page = Page {
        html: match document.blocks.first() {
            Some(Block::Heading(first)) if first.starts_with(&document.title) => String::new(),
            _ => format!("<h1>{title}</h1>\n"),
        },
        calculus: Rulebook::default(),
        glossary: IndexMap::new(),
        drafter: Drafter::default(),
    };
    let has_steps = document.has_derivation();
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
            Block::Space(graph) => page.space(graph),
        }
    }
    if omitted > 0 {
        page.html += &notice(&format!(
            "{omitted} more derivations are left out for size; --format text shows them."
        ));
    }
    page.definitions();
    format!(
        "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
         <meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'\">\n\
         <title>{title}</title>\n<style>\n{}</style>\n</head>\n<body>\n<main>\n{}</main>\n<script>\n{}</script>\n</body>\n</html>\n",
        include_str!("page.css"),
        page.html,
        include_str!("page.js")
    )
}

impl Page {
    fn is_full(&self) -> bool {
        self.html.len() > MOST_BYTES
    }

    fn element(&mut self, tag: &str, text: &str) {
        self.html += &format!("<{tag}>{}</{tag}>\n", escaped(text));
    }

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

    /// A button that shows the definition of the rule with this name, or if there is none, the text.
    fn rule_name(&mut self, name: &str) -> String {
        let definitions = self.calculus.named(name);
        if definitions.is_empty() {
            return escaped(name);
        }
        let (index, _) = self
            .glossary
            .insert_full((self.calculus.name, name.into()), definitions);
        format!(
            "<button popovertarget=\"rule{index}\">{}</button>",
            escaped(name)
        )
    }

    /// `(E1–E3, E9)`, or `(≡)` for a chain.
    fn rule_names(&mut self, names: &str) -> String {
        let names = if names.is_empty() { "≡" } else { names };
        let buttons: Vec<String> = names.split(", ").map(|name| self.rule_name(name)).collect();
        format!("<span class=\"rule\">({})</span>", buttons.join(", "))
    }

    /// A remark such as `under (E5)`, which may name further rules.
    fn remark(&mut self, remark: &str) -> String {
        let pieces = remark.split_inclusive(['(', ')']);
        let shown = pieces.map(|piece| match piece.strip_suffix(')') {
            Some(name) => self.rule_name(name) + ")",
            None => escaped(piece),
        });
        shown.collect()
    }

    /// A popover for each name. A printout shows them all, less the definitions that come `again`.
    fn definitions(&mut self) {
        let mut seen = FxHashSet::default();
        for (index, ((calculus, _), definitions)) in self.glossary.iter().enumerate() {
            self.html += &format!("<aside popover id=\"rule{index}\">\n");
            for rule in definitions {
                let again = if seen.insert((rule.name, rule.conclusion)) {
                    ""
                } else {
                    " class=\"again\""
                };
                let [name, premises, conclusion, gloss] =
                    [rule.name, rule.premises, rule.conclusion, rule.gloss].map(escaped);
                self.html += &format!(
                    "<div{again}><h4>({name}) <small>{calculus}</small></h4>\n\
                     <p class=\"inference\"><span>{premises}</span><span>{conclusion}</span></p>\n<p>{gloss}</p></div>\n"
                );
            }
            self.html +=
                &format!("<button popovertarget=\"rule{index}\">Close</button>\n</aside>\n");
        }
    }

    /// The drawing, and a panel for each state and transition that shows when the address names it.
    fn space(&mut self, graph: &StateGraph) {
        self.html += &format!(
            "<p>Choose a state to see it, or an arrow to see its derivation. The initial state is blue, \
             a final one has a double border, and a dashed one may have successors that are not shown.</p>\n\
             <div class=\"explorer\">\n<div class=\"scroll\" id=\"space\">{}</div>\n<div>\n",
            svg::space(graph)
        );
        for (index, state) in graph.states.iter().enumerate() {
            let marks = graph.marks(index).join(", ");
            self.panel(
                &format!("s{index}"),
                &format!("State {index} <small>{marks}</small>"),
            );
            self.html += &format!("<p class=\"term\">{}</p>\n", term(&state.phrase));
            self.graph(&state.phrase, "", "");
            for Transition { target, .. } in graph.leaving(index) {
                self.html += &format!(
                    "<a class=\"onward\" href=\"#t{index}-{target}\">→ state {target}</a>\n"
                );
            }
            self.html += "</section>\n";
        }
        for Transition {
            source,
            target,
            derivation,
        } in &graph.transitions
        {
            let title = format!(
                "From <a href=\"#s{source}\">state {source}</a> to <a href=\"#s{target}\">state {target}</a>"
            );
            self.panel(&format!("t{source}-{target}"), &title);
            if derivation.is_empty() || self.is_full() {
                self.html += &notice(
                    "This derivation is left out for size or time. <code>lmno step</code> derives the steps of any one state.",
                );
            } else {
                for (index, section) in derivation.iter().enumerate() {
                    if index > 0 {
                        self.element("h4", &section.title);
                    }
                    self.derivation(&section.tree);
                }
            }
            self.html += "</section>\n";
        }
        self.html += "</div>\n</div>\n";
    }

    fn panel(&mut self, id: &str, title: &str) {
        self.html += &format!(
            "<section class=\"panel\" id=\"{id}\" tabindex=\"-1\">\n<a class=\"back\" href=\"#space\">State space</a>\n<h3>{title}</h3>\n"
        );
    }
}
