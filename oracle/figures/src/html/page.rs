//! A page as it is written, with the definitions of the rules that it names.

use indexmap::IndexMap;
use rustc_hash::FxHashSet;

use super::markup::escaped;
use crate::definition::{Definition, Rulebook};
use crate::layout::Drafter;

/// Once the page has this many bytes, further derivations and terms are left out.
const MOST_BYTES: usize = 24 << 20;

#[derive(Default)]
pub struct Page {
    pub html: String,
    pub calculus: Rulebook,
    /// The definitions behind each name of a rule that the page shows.
    glossary: IndexMap<(&'static str, String), Vec<&'static Definition>>,
    pub drafter: Drafter,
}

impl Page {
    pub fn is_full(&self) -> bool {
        self.html.len() > MOST_BYTES
    }

    pub fn element(&mut self, tag: &str, text: &str) {
        self.html += &format!("<{tag}>{}</{tag}>\n", escaped(text));
    }

    /// A button that shows the definition of the rule with this name, or if there is none, the text.
    pub fn rule_name(&mut self, name: &str) -> String {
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
    pub fn rule_names(&mut self, names: &str) -> String {
        let names = if names.is_empty() { "≡" } else { names };
        let buttons: Vec<String> = names.split(", ").map(|name| self.rule_name(name)).collect();
        format!("<span class=\"rule\">({})</span>", buttons.join(", "))
    }

    /// A remark such as `under (E5)`, which may name further rules.
    pub fn remark(&mut self, remark: &str) -> String {
        let pieces = remark.split_inclusive(['(', ')']);
        let shown = pieces.map(|piece| match piece.strip_suffix(')') {
            Some(name) => self.rule_name(name) + ")",
            None => escaped(piece),
        });
        shown.collect()
    }

    /// A popover for each name. A printout shows them all, less the definitions that come `again`.
    pub fn definitions(&mut self) {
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
}
