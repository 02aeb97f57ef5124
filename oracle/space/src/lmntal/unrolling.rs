//! Congruences on a rule as stages, with the copies that (EQ) makes underlined.

use lmno_budget::deeper;
use lmno_figures::notation::{count, listing};
use lmno_figures::stages::{Row, Stage};
use lmno_figures::tree::Phrase;
use lmno_kernel::derivation::RuleStep;
use lmno_kernel::rule::{Rule, RuleParts};
use lmno_kernel::term::{Kind, Quantifier, Term};

use super::chain::Rewritten;
use super::spelling::{Pen, Spelling};

/// The checked `steps` from one rule to another as one stage, and the rule that it ends in.
pub(super) fn stage(pen: &Pen, from: &Rule, steps: &[RuleStep], to: &Rule) -> (Stage, Phrase) {
    // Each quantifier as it first was, with its number of copies.
    let mut unrolled: Vec<(Quantifier, usize)> = Vec::new();
    for step in steps {
        let (RuleStep::Eq(quantifier, _) | RuleStep::Cross(quantifier, _)) = step else {
            continue;
        };
        let mut own = unrolled.iter_mut();
        match own.find(|(first, copies)| first.after(*copies) == Some(*quantifier)) {
            Some((_, copies)) => *copies += 1,
            None => unrolled.push((*quantifier, 1)),
        }
    }
    let regroups = steps
        .iter()
        .any(|step| matches!(step, RuleStep::Within(..)));
    let (mut parts, mut head, mut body) = (RuleParts::clone(to), Vec::new(), Vec::new());
    if !regroups {
        (parts.head, head) = copies(&from.head, &to.head);
        (parts.body, body) = copies(&from.body, &to.body);
    }
    let uses = |name: &str| steps.iter().any(|step| step.name() == name);
    let phrase = pen.rule(&parts.into(), [&head, &body]);
    let name = match (unrolled.is_empty(), regroups) {
        (false, _) if uses("lmno-Cross") => "Unrolled",
        (false, _) => "(EQ)",
        (true, true) => "(E1–E3)",
        (true, false) => "(E4)",
    };
    let mut stage = Stage::new(name, [Row::term("≡", phrase.clone())]);
    if !unrolled.is_empty() {
        let made =
            |(q, n): (Quantifier, usize)| format!("{} for {}", count(n, "copy"), pen.quantifier(q));
        let made = listing(unrolled.into_iter().map(made));
        let by = match (uses("lmno-Cross"), uses("EQ")) {
            (true, true) => "by (lmno-Cross) and (EQ), ",
            (true, false) => "by (lmno-Cross), ",
            (false, _) => "",
        };
        stage.rows.push(Row::words(format!("{by}with {made}")));
    }
    (stage, phrase)
}

/// A proof that starts from `rule`, with a stage for each quantifier that it unrolls, as in Section 5.1.
pub(super) fn told(rule: &Rule, steps: &[RuleStep]) -> Vec<Stage> {
    let spelling = Spelling::default();
    let (pen, mut at) = (spelling.pen_of(rule), rule.clone());
    let mut last = pen.rule(rule, [&[], &[]]);
    let mut stages = vec![Stage::new("Rule", [Row::term("", last.clone())])];
    let goes_on = |a: &RuleStep, b: &RuleStep| match (a, b) {
        (RuleStep::Eq(first, _), RuleStep::Eq(next, _))
        | (RuleStep::Cross(first, _), RuleStep::Cross(next, _)) => first.after(1) == Some(*next),
        _ => Rule::family(a) == Rule::family(b),
    };
    for run in steps.chunk_by(goes_on) {
        let next = at.after(run);
        let (stage, phrase) = stage(&pen, &at, run, &next);
        stages.extend((phrase.to_string() != last.to_string()).then_some(stage));
        (at, last) = (next, phrase);
    }
    stages
}

/// One side of a rule after (EQ) alone, with each template's copies in the order that they were made, and marked.
fn copies(written: &Term, unrolled: &Term) -> (Term, Vec<bool>) {
    let (mut items, mut marks, mut pending) = (Vec::new(), Vec::new(), vec![(written, unrolled)]);
    while let Some((written, mut unrolled)) = pending.pop() {
        match (written.kind(), unrolled.kind()) {
            (Kind::Par(t1, t2), Kind::Par(u1, u2)) => pending.extend([(t2, u2), (t1, u1)]),
            (Kind::Membrane(t), Kind::Membrane(u)) => {
                let (contents, inside) = deeper(|| copies(&t.contents, &u.contents));
                items.push(unrolled.map(|_| contents.clone()));
                marks.extend([false].into_iter().chain(inside));
            }
            _ => {
                let mut made = Vec::new();
                while let Kind::Par(rest, copy) = unrolled.kind() {
                    made.push(copy.clone());
                    unrolled = rest;
                }
                marks.extend(unrolled.parts().map(|_| false));
                marks.extend(made.iter().flat_map(Term::parts).map(|_| true));
                items.push(unrolled.clone());
                items.extend(made);
            }
        }
    }
    (Term::list(items), marks)
}
