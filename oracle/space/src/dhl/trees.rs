//! Accepted derivations as trees.

use lmno_budget::deeper;
use lmno_figures::tree::{Detail, Judgement, MOST_LINES, Tree};
use lmno_kernel::dhl::check::Cursor;
use lmno_kernel::dhl::derivation::{Axiom, Inference, Step, UNDER};
use lmno_kernel::dhl::{Kind, Term};
use lmno_syntax::dhl::Notation;

use super::phrase::{marked, phrase};
use super::stages::{ACCEPTED, Replay, reached};

/// A proof with at most this many runs of like steps shows each run. A longer one shows only where aliases come and go.
const FEW_RUNS: usize = 5;

fn notation(detail: Detail) -> Notation {
    match detail {
        Detail::Folded | Detail::Foldable => Notation::Brief,
        Detail::Full => Notation::Literal,
    }
}

/// The chain of `steps` from `start`.
pub(super) fn congruence(start: &Term, steps: &[Step], detail: Detail) -> Tree {
    let between = |rule: &str, from: &Term, to: &Term, detail| {
        let [from, to] = [from, to].map(|term| phrase(term, notation(detail)));
        Tree::new(rule, Judgement::Congruent(from, to))
    };
    let is_comma = |step: &Step| matches!(step.axiom, Axiom::E1 | Axiom::E2 | Axiom::E3);
    let is_alias = |step: &Step| matches!(step.axiom, Axiom::E6(_));
    let mut runs: Vec<&[Step]> = steps.chunk_by(|a, b| is_comma(a) && is_comma(b)).collect();
    if runs.len() > FEW_RUNS {
        runs = steps.chunk_by(|a, b| is_alias(a) == is_alias(b)).collect();
    }
    if runs.len() > MOST_LINES {
        runs = vec![steps];
    }
    let listed = detail.lists(steps.len(), start.parts().count());
    let (mut cursor, mut reached) = (Cursor::new(start.clone()), start.clone());
    let mut chain = Vec::new();
    for run in runs {
        let (from, mut primitives) = (reached.clone(), Vec::new());
        for step in run {
            cursor.apply(step).expect(ACCEPTED);
            if listed || run.len() == 1 {
                let before = std::mem::replace(&mut reached, cursor.whole());
                let remark = remark(step, &cursor);
                // The brief notation would hide what some primitive steps do.
                let detail = if run.len() == 1 { detail } else { Detail::Full };
                primitives.push(Tree {
                    remark,
                    ..between(step.axiom.name(), &before, &reached, detail)
                });
            }
        }
        reached = cursor.whole();
        chain.push(match run.len() {
            1 => primitives.remove(0),
            count => Tree {
                remark: detail.remark(count, listed),
                premises: primitives,
                ..between(&names(run), &from, &reached, detail)
            },
        });
    }
    match chain.len() {
        0 => between("refl", start, start, detail),
        1 => chain.remove(0),
        _ => Tree {
            premises: chain,
            ..between("", start, &reached, detail)
        },
    }
}

/// `E1–E3, E5, E9`
fn names(run: &[Step]) -> String {
    let mut names: Vec<&str> = run.iter().map(|step| step.axiom.name()).collect();
    names.sort_unstable();
    names.dedup();
    names.join(", ").replace("E1, E2, E3", "E1–E3")
}

/// The direction and the parameters of the step that `cursor` has just taken, and the rules that carry it to its place.
fn remark(step: &Step, cursor: &Cursor) -> String {
    let (commas, creations) = cursor.premises();
    let carried = [("E4", commas), (UNDER, creations)].map(|(rule, count)| match count {
        0 => None,
        1 => Some(format!("by ({rule})")),
        _ => Some(format!("by {count} × ({rule})")),
    });
    let own = match &step.axiom {
        Axiom::E5 { x, y } if step.backward => Some(format!("[{x}/{y}]")),
        Axiom::E5 { x, y } => Some(format!("[{y}/{x}]")),
        Axiom::E6(alias) if step.backward => Some(format!("adds {} -> {}", alias.x, alias.y)),
        Axiom::E6(alias) => Some(format!("removes {} -> {}", alias.x, alias.y)),
        _ => step.backward.then(|| "right to left".to_owned()),
    };
    own.into_iter()
        .chain(carried.into_iter().flatten())
        .collect::<Vec<_>>()
        .join(", ")
}

/// The tree of `derivation` from `source`.
pub(super) fn reduction(source: &Term, derivation: &[Inference], detail: Detail) -> Tree {
    let replay = Replay::of(source, derivation);
    if detail == Detail::Folded {
        return replay.told(source, derivation);
    }
    let mut tree = primitive(source, derivation, detail).0;
    if detail == Detail::Foldable {
        tree.stages = replay.told(source, derivation).stages;
    }
    let ([matched, made], notation) = (replay.marks, notation(detail));
    let target = marked(&replay.target, notation, made);
    tree.judgement = Judgement::Reduces(marked(source, notation, matched), None, target);
    tree
}

/// Each inference as the checker has it, and the term that the first ends in.
fn primitive(source: &Term, derivation: &[Inference], detail: Detail) -> (Tree, Term) {
    let above = |p: &Term, skip: usize| deeper(|| primitive(p, &derivation[skip..], detail));
    let mut remark = String::new();
    let (premises, result) = match (&derivation[0], source.kind()) {
        (Inference::R1, Kind::Molecule(p, q)) => {
            let (tree, result) = above(p, 1);
            (vec![tree], Term::molecule(result, q.clone()))
        }
        (Inference::R2, _) => {
            let run = derivation.iter().take_while(|own| **own == Inference::R2);
            let count = match run.count() {
                ..=MOST_LINES if detail == Detail::Full => 1,
                run => run,
            };
            let creations = source.parts().take(count);
            let links: Vec<_> = creations.flat_map(Term::own_links).collect();
            let (tree, result) = above(source.parts().nth(count).expect(ACCEPTED), count);
            remark.extend((count > 1).then(|| format!("{count} times")));
            (vec![tree], Term::creations(&links, result))
        }
        (Inference::R3(before, after), _) => {
            let (tree, result) = above(&reached(source, before), 1);
            let [first, last] = [(source, before), (&result, after)]
                .map(|(from, steps)| (!steps.is_empty()).then(|| congruence(from, steps, detail)));
            let premises = [first, Some(tree), last].into_iter().flatten();
            (premises.collect(), reached(&result, after))
        }
        _ => (Vec::new(), Replay::of(source, derivation).target),
    };
    let [from, to] = [source, &result].map(|term| phrase(term, notation(detail)));
    let tree = Tree {
        remark,
        premises,
        ..Tree::new(derivation[0].name(), Judgement::Reduces(from, None, to))
    };
    (tree, result)
}
