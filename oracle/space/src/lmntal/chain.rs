//! Congruence proofs, on terms and on rules, as the trees that people read.

use lmno_budget::Budget;
use lmno_figures::tree::{Detail, Judgement, MOST_LINES, Phrase, Tree};
use lmno_kernel::assumption::{self, Law, Move};
use lmno_kernel::check;
use lmno_kernel::derivation::{Axiom, RuleStep, Step};
use lmno_kernel::rule::Rule;
use lmno_kernel::term::{Kind, Term};

use super::phrases::{of_rule, of_term};

fn family(step: &Step) -> &'static str {
    match step.axiom {
        Axiom::E1 | Axiom::E2 | Axiom::E3 => "E1–E3",
        other => other.name(),
    }
}

/// The terms and rules that congruence proofs are about.
pub(super) trait Rewritten: Clone {
    type Step;
    fn after(&self, steps: &[Self::Step]) -> Self;
    fn phrase(&self) -> Phrase;
    fn size(&self) -> usize;
    fn family(step: &Self::Step) -> &'static str;
    /// The rule's name, and a remark on where and how it is used.
    fn explain(&self, step: &Self::Step) -> (&'static str, String);
}

const REPLAYED: &str = "the checker has accepted these steps before";

impl Rewritten for Term {
    type Step = Step;

    fn after(&self, steps: &[Step]) -> Term {
        check::congruence(self, steps, &Budget::unstoppable()).expect(REPLAYED)
    }

    fn phrase(&self) -> Phrase {
        of_term(self)
    }

    fn size(&self) -> usize {
        self.parts().count()
    }

    fn family(step: &Step) -> &'static str {
        family(step)
    }

    fn explain(&self, step: &Step) -> (&'static str, String) {
        let mut remarks = match (step.axiom, step.backward) {
            (Axiom::E4 { x, y }, false) | (Axiom::E4 { x: y, y: x }, true) => {
                vec![format!("[{y}/{x}]")]
            }
            (_, true) => vec!["right to left".to_owned()],
            _ => Vec::new(),
        };
        remarks.extend(under(self, step.depth));
        (step.axiom.name(), remarks.join(", "))
    }
}

/// A term, and the laws that its proof assumes.
#[derive(Clone)]
pub(super) struct Assumed<'a>(pub Term, pub &'a [Law]);

impl Rewritten for Assumed<'_> {
    type Step = Move;

    fn after(&self, steps: &[Move]) -> Self {
        let end = assumption::congruence(&self.0, steps, self.1, &Budget::unstoppable());
        Assumed(end.expect(REPLAYED), self.1)
    }

    fn phrase(&self) -> Phrase {
        self.0.phrase()
    }

    fn size(&self) -> usize {
        self.0.size()
    }

    fn family(step: &Move) -> &'static str {
        step.axiom().map_or(assumption::NAME, |step| family(&step))
    }

    fn explain(&self, step: &Move) -> (&'static str, String) {
        let used = match step {
            Move::Axiom(step) => return self.0.explain(step),
            Move::Law(used) => used,
        };
        let mut remarks = vec![self.1[used.index].to_string()];
        remarks.extend(used.backward.then(|| "right to left".to_owned()));
        remarks.extend(under(&self.0, used.depth));
        (assumption::NAME, remarks.join(", "))
    }
}

/// The way to `depth` as a remark, unless it is empty.
fn under(term: &Term, depth: u32) -> Option<String> {
    let path = structural_rules(term, depth);
    let runs = path.chunk_by(|a, b| a == b).map(|run| match run {
        [name] => format!("({name})"),
        _ => format!("({})×{}", run[0], run.len()),
    });
    (!path.is_empty()).then(|| format!("under {}", runs.collect::<Vec<String>>().join(" ")))
}

/// The uses of (E5) and (E6) that lead to `depth`.
fn structural_rules(mut term: &Term, depth: u32) -> Vec<&'static str> {
    let path = (0..depth).map_while(|_| {
        let (name, inner) = match term.kind() {
            Kind::Par(p, _) => ("E5", p),
            Kind::Membrane(m) => ("E6", &m.contents),
            _ => return None,
        };
        term = inner;
        Some(name)
    });
    path.collect()
}

impl Rewritten for Rule {
    type Step = RuleStep;

    fn after(&self, steps: &[RuleStep]) -> Rule {
        check::rule_congruence(self, steps, &Budget::unstoppable()).expect(REPLAYED)
    }

    fn phrase(&self) -> Phrase {
        of_rule(self)
    }

    fn size(&self) -> usize {
        self.head.size() + self.body.size()
    }

    fn family(step: &RuleStep) -> &'static str {
        match step {
            RuleStep::Within(_, step) => family(step),
            _ => step.name(),
        }
    }

    fn explain(&self, step: &RuleStep) -> (&'static str, String) {
        let place = match step {
            RuleStep::Eq(q, _) | RuleStep::Cross(q, _) => format!("on {q}"),
            RuleStep::E4(_) => "on the rule".into(),
            RuleStep::Within(side, _) => format!("in the {side:?}").to_lowercase(),
        };
        (step.name(), place)
    }
}

/// The tree of a proof that the checker has accepted.
pub(super) fn congruence<T: Rewritten>(from: &T, steps: &[T::Step], detail: Detail) -> Tree {
    let mut runs: Vec<&[T::Step]> = steps
        .chunk_by(|a, b| T::family(a) == T::family(b))
        .collect();
    if runs.len() > MOST_LINES {
        runs = vec![steps];
    }
    let mut at = from.clone();
    let mut links: Vec<Tree> = runs
        .into_iter()
        .map(|run| fold(&mut at, run, detail))
        .collect();
    match links.pop() {
        Some(only) if links.is_empty() => only,
        last => {
            links.extend(last);
            Tree {
                premises: links,
                ..Tree::new("", Judgement::Congruent(from.phrase(), at.phrase()))
            }
        }
    }
}

/// The `proof` of `left ≡ end`, followed by (lmno-EH) if it takes that to reach `right`.
pub(super) fn ending_at(right: &Term, left: &Term, proof: Tree, end: Term) -> Tree {
    let congruent = |from: &Term| Judgement::Congruent(from.phrase(), right.phrase());
    let renaming = Tree::new("lmno-EH", congruent(&end));
    match (end == *right, end == *left) {
        (true, _) => proof,
        (false, true) => renaming,
        (false, false) => Tree {
            premises: vec![proof, renaming],
            ..Tree::new("", congruent(left))
        },
    }
}

/// One node for a run of steps from `at`, which moves to the end of the run.
fn fold<T: Rewritten>(at: &mut T, run: &[T::Step], detail: Detail) -> Tree {
    let from = std::mem::replace(at, at.after(run));
    let judgement = Judgement::Congruent(from.phrase(), at.phrase());
    if let [step] = run {
        let (rule, remark) = from.explain(step);
        return Tree {
            remark,
            ..Tree::new(rule, judgement)
        };
    }
    let mut families: Vec<&str> = run.iter().map(T::family).collect();
    families.sort_by_key(|name| (name.len() == 3, *name));
    families.dedup();
    let listed = detail.lists(run.len(), from.size().max(at.size()));
    let mut tree = Tree {
        remark: detail.remark(run.len(), listed),
        ..Tree::new(families.join(", "), judgement)
    };
    if listed {
        let mut at = from;
        tree.premises = run
            .chunks(1)
            .map(|step| fold(&mut at, step, detail))
            .collect();
    }
    tree
}
