//! What a node says in a tree that is read from its conclusion down, where nothing need be said twice.

use crate::tree::{Judgement, Phrase, Tree};

/// One node, without its premises.
pub(crate) struct Outline<'a> {
    /// What follows the rule's name: a condition, a verdict, or nothing.
    pub words: String,
    /// The sides of the judgement, each after its sign.
    pub sides: Vec<(&'static str, &'a Phrase)>,
    /// What follows the sides.
    pub remark: &'a str,
    /// Further terms, each after its caption.
    pub notes: Vec<(String, &'a Phrase)>,
}

/// Whether two phrases read the same.
pub(crate) fn same(a: &Phrase, b: &Phrase) -> bool {
    a.to_string() == b.to_string()
}

/// Whether the node's premises are a chain of congruences.
pub(crate) fn is_chain(tree: &Tree) -> bool {
    matches!(tree.judgement, Judgement::Congruent(..)) && !tree.premises.is_empty()
}

/// The smallest links of a chain, each with the term that it leads to.
pub(crate) fn links(chain: &Tree) -> Vec<(&Tree, &Phrase)> {
    let (mut links, mut pending) = (Vec::new(), vec![chain]);
    while let Some(tree) = pending.pop() {
        match &tree.judgement {
            Judgement::Congruent(_, right) if tree.premises.is_empty() => links.push((tree, right)),
            _ => pending.extend(tree.premises.iter().rev()),
        }
    }
    links
}

/// `(E9) right to left`
pub(crate) fn reason(tree: &Tree) -> String {
    format!("({}) {}", tree.rule, tree.remark).trim_end().into()
}

impl<'a> Outline<'a> {
    /// `tree` as a premise of `conclusion`. A chain has only its left side: its links show the rest.
    pub fn of(tree: &'a Tree, conclusion: Option<&Tree>) -> Outline<'a> {
        let mut outline = Outline {
            words: String::new(),
            sides: Vec::new(),
            remark: &tree.remark,
            notes: Vec::new(),
        };
        match &tree.judgement {
            Judgement::Congruent(left, _) if is_chain(tree) => outline.sides = vec![("", left)],
            Judgement::Congruent(left, right) => outline.sides = vec![("", left), ("≡", right)],
            Judgement::Reduces(source, rule, target) => {
                let (repeated, known) = match conclusion.map(|below| &below.judgement) {
                    Some(Judgement::Reduces(s, r, t)) => {
                        (same(source, s) && same(target, t), r.as_ref())
                    }
                    _ => (false, None),
                };
                outline.words = match (tree.holds, repeated) {
                    (true, true) => "the same step",
                    (true, false) => "",
                    (false, _) => "does not apply",
                }
                .into();
                if !repeated {
                    outline.sides =
                        vec![("", source), (if tree.holds { "→" } else { "↛" }, target)];
                }
                let rule = rule.iter().filter(|r| !known.is_some_and(|k| same(r, k)));
                outline.notes.extend(rule.map(|rule| ("by".into(), rule)));
            }
            Judgement::Irreducible(process, None) => {
                let some = if tree.holds { "no" } else { "a" };
                outline.state(tree, &format!("{some} step is possible in"));
                outline.sides = vec![("", process)];
            }
            Judgement::Irreducible(process, Some(head)) => {
                let verb = if tree.holds {
                    "does not match"
                } else {
                    "matches"
                };
                outline.state(tree, &format!("neg {verb} cxt"));
                outline.notes = vec![("cxt =".into(), process), ("neg =".into(), head)];
            }
            Judgement::Condition(condition) => outline.state(tree, condition),
        }
        for (caption, phrase) in &tree.notes {
            let sign = if is_equation(caption) { " =" } else { ":" };
            outline.notes.push((format!("{caption}{sign}"), phrase));
        }
        outline
    }

    /// `for M<^> FAILS: statement`
    fn state(&mut self, tree: &Tree, statement: &str) {
        let verdict = if tree.holds { "" } else { "FAILS" };
        let lead = format!("{} {verdict}", std::mem::take(&mut self.remark));
        self.words = match lead.trim() {
            "" => statement.into(),
            lead => format!("{lead}: {statement}"),
        };
    }
}

/// Whether a note's caption is the left side of an equation, as `θ($p)` is, rather than words.
pub(crate) fn is_equation(caption: &str) -> bool {
    caption.starts_with('θ')
}
