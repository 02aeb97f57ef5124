//! A derivation on the page: its two graphs, its stages, and a tree that folds.

use super::markup::{escaped, notice, term};
use super::page::Page;
use super::svg;
use crate::layout::Drawing;
use crate::outline::{Outline, is_chain, same};
use crate::picture::Picture;
use crate::stages::{Body, Stage};
use crate::tree::{Judgement, Phrase, Tree};

/// Browsers flatten elements that nest much deeper.
const DEEPEST: usize = 200;

impl Page {
    pub(super) fn derivation(&mut self, tree: &Tree) {
        self.html += "<div class=\"graphs\">\n";
        match &tree.judgement {
            Judgement::Reduces(source, _, target) if tree.holds => self.pair(
                [(source, "Before", "matched"), (target, "After", "made")],
                "→",
            ),
            Judgement::Reduces(source, ..) => self.graph(source, "No step", "matched"),
            Judgement::Congruent(left, right) if !left.is_rule() => {
                self.pair([(left, "Left", ""), (right, "Right", "")], "≡")
            }
            _ => {}
        }
        self.html += "</div>\n";
        let staged = !tree.stages.is_empty();
        if staged {
            self.stages(&tree.stages);
            self.html +=
                "<details class=\"primitive\"><summary>The tree of primitive steps</summary>\n";
        }
        self.html += "<div class=\"tree\">\n";
        if !tree.premises.is_empty() {
            self.html += "<p class=\"controls\"><button data-open=\"true\">Unfold all</button> \
                          <button data-open=\"false\">Fold all</button></p>\n";
        }
        self.node(tree, None, None, 0);
        self.html += if staged {
            "</div>\n</details>\n"
        } else {
            "</div>\n"
        };
    }

    pub(super) fn stages(&mut self, stages: &[Stage]) {
        self.html += "<dl class=\"stages\">\n";
        for stage in stages {
            let name = self.remark(&stage.name);
            self.html += &format!("<dt>{name}</dt>\n");
            for row in stage.spread(|_| false) {
                let (lead, verdict) = (self.remark(&row.lead), row.verdict());
                let said = match &row.body {
                    Body::Term(phrase) => format!("{lead} {}", term(phrase)),
                    Body::Condition(text) => {
                        format!("{lead} {verdict}: <code>{}</code>", escaped(text))
                    }
                    Body::Nothing | Body::Irreducible(..) => lead,
                };
                self.html += if row.holds {
                    "<dd>"
                } else {
                    "<dd class=\"fails\">"
                };
                if !row.sign.is_empty() {
                    self.html += &format!("<i>{}</i>", row.sign);
                }
                self.html += &format!("{}</dd>\n", said.trim_start());
            }
        }
        self.html += "</dl>\n";
    }

    /// Two processes in one layout, each with what [`graph`](Page::graph) takes.
    fn pair(&mut self, sides: [(&Phrase, &str, &str); 2], sign: &str) {
        let [Some(before), Some(after)] = sides.map(|(phrase, ..)| phrase.picture()) else {
            return;
        };
        match self.drafter.step(&before, &after) {
            Ok([left, right]) => {
                self.figure(sides[0], &before, &left);
                self.html += &format!("<span class=\"between\">{sign}</span>\n");
                self.figure(sides[1], &after, &right);
            }
            Err(why) => self.html += &notice(&why),
        }
    }

    /// A process under a caption, which also says what its marks mean.
    pub(super) fn graph(&mut self, phrase: &Phrase, caption: &str, marks: &str) {
        let Some(picture) = phrase.picture() else {
            return;
        };
        match self.drafter.process(&picture) {
            Ok(drawing) => self.figure((phrase, caption, marks), &picture, &drawing),
            Err(why) => self.html += &notice(&why),
        }
    }

    fn figure(&mut self, shown: (&Phrase, &str, &str), picture: &Picture, drawing: &Drawing) {
        let (phrase, caption, marks) = shown;
        let drawing = match picture.nodes.is_empty() {
            true => term(phrase),
            false => svg::process(picture, drawing, &phrase.to_string()),
        };
        let key = match picture.nodes.iter().any(|node| node.marked) {
            true => format!(" · <mark>{marks}</mark>"),
            false => String::new(),
        };
        self.html += &format!(
            "<figure><div class=\"scroll\">{drawing}</div><figcaption>{caption}{key}</figcaption></figure>\n"
        );
    }

    /// `previous` is the premise of the same conclusion that stands above this one.
    fn node(
        &mut self,
        tree: &Tree,
        conclusion: Option<&Tree>,
        previous: Option<&Tree>,
        depth: usize,
    ) {
        let mut outline = Outline::of(tree, conclusion);
        if let Judgement::Congruent(left, right) = &tree.judgement {
            // A link of a chain starts where the line above it ends.
            let from = (!conclusion.is_some_and(is_chain)).then_some(("", left));
            outline.sides = from.into_iter().chain([("≡", right)]).collect();
        }
        let mut line = self.rule_names(&tree.rule) + "<span class=\"says\">";
        if !outline.remark.is_empty() {
            line += &format!(
                "<span class=\"remark\">{}</span> ",
                self.remark(outline.remark)
            );
        }
        if !outline.words.is_empty() {
            line += &format!("<span class=\"words\">{}</span> ", escaped(&outline.words));
        }
        for (sign, phrase) in &outline.sides {
            line += &format!("<span class=\"side\"><i>{sign}</i>{}</span> ", term(phrase));
        }
        for (caption, phrase) in &outline.notes {
            let shown = match previous.map(|above| &above.judgement) {
                Some(Judgement::Congruent(_, end)) if end.is_rule() && same(end, phrase) => {
                    "the rule that the line above ends with".into()
                }
                _ => term(phrase),
            };
            line += &format!(
                "<span class=\"note\"><i>{}</i> {shown}</span>",
                escaped(caption)
            );
        }
        let class = if tree.holds { "line" } else { "line fails" };
        if tree.premises.is_empty() {
            self.html += &format!("<div class=\"{class}\">{line}</span></div>\n");
            return;
        }
        // A congruence proof starts folded, unless it is all that there is.
        let folded = is_chain(tree) && conclusion.is_some();
        let open = if folded { "" } else { " open" };
        self.html +=
            &format!("<details{open}><summary class=\"{class}\">{line}</span></summary>\n");
        let mut previous = None;
        for premise in &tree.premises {
            if depth == DEEPEST || self.is_full() {
                self.html +=
                    &notice("The rest is left out for size; --format text --full shows it.");
                break;
            }
            self.node(premise, Some(tree), previous.replace(premise), depth + 1);
        }
        self.html += "</details>\n";
    }
}
