//! Documents for a terminal. A tree has its conclusion first and its premises indented below.

use unicode_width::UnicodeWidthStr;

use super::{Block, Document};
use crate::tree::{Judgement, Phrase, Tree};

/// However deep a node lies, its terms get at least this many columns.
const NARROWEST: usize = 30;

pub(crate) fn render(document: &Document, width: usize) -> String {
    let mut page = Page {
        text: String::new(),
        width,
    };
    let mut after_tree = false;
    for block in &document.blocks {
        let is_tree = matches!(block, Block::Derivation(_));
        if !page.text.is_empty() && (is_tree || after_tree || matches!(block, Block::Heading(_))) {
            page.text.push('\n');
        }
        after_tree = is_tree;
        match block {
            Block::Heading(title) => {
                page.text += &format!("{title}\n{}\n", "=".repeat(title.width().min(width)))
            }
            Block::Paragraph(prose) => page.paragraph(prose),
            Block::Line(line) => page.line("", line),
            Block::Listing(source) => format!("\n{source}\n\n")
                .lines()
                .for_each(|line| page.line("    ", line)),
            Block::Terms(caption, phrases) => match &phrases[..] {
                [phrase] => page.hanging("", &format!("{caption}: "), phrase),
                _ => {
                    page.line("", &format!("{caption}:"));
                    phrases
                        .iter()
                        .for_each(|phrase| page.hanging("", "  ", phrase));
                }
            },
            Block::Derivation(section) => {
                page.line("", &section.title);
                page.tree(
                    &section.tree,
                    Place {
                        first: "",
                        rest: "",
                        label: None,
                        in_chain: false,
                    },
                );
            }
        }
    }
    page.text
}

struct Page {
    text: String,
    width: usize,
}

/// Where a node stands in its tree.
#[derive(Clone, Copy)]
struct Place<'a> {
    /// What goes before its first line, and before the others.
    first: &'a str,
    rest: &'a str,
    /// The rule on its conclusion's arrow, which need not be said again.
    label: Option<&'a str>,
    /// Whether it is a link of a chain of congruences, whose left side is the line above.
    in_chain: bool,
}

impl Page {
    fn line(&mut self, prefix: &str, text: &str) {
        self.text += format!("{prefix}{text}").trim_end();
        self.text.push('\n');
    }

    fn paragraph(&mut self, prose: &str) {
        let mut line = String::new();
        for word in prose.split(' ') {
            if !line.is_empty() && line.width() + word.width() > self.width {
                self.line("", &std::mem::take(&mut line));
            }
            line += &format!("{word} ");
        }
        self.line("", &line);
    }

    /// A phrase after a lead, with its further lines lined up under its first.
    fn hanging(&mut self, prefix: &str, lead: &str, phrase: &Phrase) {
        let room = self
            .width
            .saturating_sub(prefix.width() + lead.width())
            .max(NARROWEST);
        let indent = " ".repeat(lead.width());
        for (index, line) in phrase.wrapped(room).lines().enumerate() {
            self.line(
                prefix,
                &format!("{}{line}", if index == 0 { lead } else { &indent }),
            );
        }
    }

    fn tree(&mut self, tree: &Tree, place: Place) {
        let mut name = if tree.rule.is_empty() {
            String::new()
        } else {
            format!("({})", tree.rule)
        };
        let is_leaf = matches!(
            tree.judgement,
            Judgement::Condition(_) | Judgement::Irreducible(..)
        );
        let verdict = match (tree.holds, is_leaf) {
            (true, _) => "",
            (false, true) => "FAILS",
            (false, false) => "does not apply",
        };
        for part in [tree.remark.as_str(), verdict]
            .into_iter()
            .filter(|part| !part.is_empty())
        {
            name += &format!(" {part}");
        }
        let inner = format!(
            "{}{}",
            place.rest,
            if tree.premises.is_empty() {
                "    "
            } else {
                "│   "
            }
        );

        // The sides of the judgement, each after its sign.
        let (mut sides, mut label): (Vec<(&str, &Phrase)>, _) = (Vec::new(), None);
        match &tree.judgement {
            Judgement::Congruent(left, _) if tree.rule.is_empty() => sides.push(("", left)),
            Judgement::Congruent(_, right) if place.in_chain => sides.push(("≡ ", right)),
            Judgement::Congruent(left, right) => sides.extend([("", left), ("≡ ", right)]),
            Judgement::Reduces(source, rule, target) => {
                sides.extend([("", source), (if tree.holds { "→ " } else { "↛ " }, target)]);
                label = rule.as_ref();
            }
            Judgement::Irreducible(process, None) => {
                name += ": no step is possible in";
                sides.push(("", process));
            }
            Judgement::Irreducible(process, Some(head)) => {
                name += if tree.holds {
                    ": neg does not match cxt"
                } else {
                    ": neg matches cxt"
                };
                self.line(place.first, &name);
                self.hanging(&inner, "cxt = ", process);
                self.hanging(&inner, "neg = ", head);
            }
            Judgement::Condition(condition) => {
                self.line(place.first, &format!("{name}: {condition}"))
            }
        }
        if tree.rule.is_empty() {
            name = "(≡)".into();
        }
        self.judgement(&name, &sides, place.first, &inner);

        let label_text = label.map(ToString::to_string);
        if let Some(rule) = label.filter(|_| label_text.as_deref() != place.label) {
            self.hanging(&inner, "by ", rule);
        }
        for (caption, phrase) in &tree.notes {
            let sign = if caption.starts_with('θ') {
                " = "
            } else {
                ": "
            };
            self.hanging(&inner, &format!("{caption}{sign}"), phrase);
        }
        // A chain shows where it starts only if its own line has not.
        let in_chain = matches!(tree.judgement, Judgement::Congruent(..));
        for (index, premise) in tree.premises.iter().enumerate() {
            let (branch, trunk) = if index + 1 == tree.premises.len() {
                ("└─ ", "   ")
            } else {
                ("├─ ", "│  ")
            };
            let (first, rest) = (
                format!("{}{branch}", place.rest),
                format!("{}{trunk}", place.rest),
            );
            let label = label_text.as_deref().filter(|_| !in_chain);
            self.tree(
                premise,
                Place {
                    first: &first,
                    rest: &rest,
                    label,
                    in_chain,
                },
            );
        }
    }

    /// On the line of the rule's name if there is room, and otherwise below it, a side to a line.
    fn judgement(&mut self, name: &str, sides: &[(&str, &Phrase)], first: &str, inner: &str) {
        if sides.is_empty() {
            return;
        }
        let flat: Vec<String> = sides
            .iter()
            .map(|(sign, phrase)| {
                format!("{sign}{phrase}").replacen(' ', if sign.is_empty() { " " } else { "  " }, 1)
            })
            .collect();
        let line = format!("{name}  {}", flat.join("  "));
        if first.width() + line.width() <= self.width && !line.contains('\n') {
            return self.line(first, &line);
        }
        self.line(first, name);
        for (sign, phrase) in sides {
            self.hanging(inner, &format!("{sign:2}"), phrase);
        }
    }
}
