//! Accepted derivations as trees.

use lmno_budget::deeper;
use lmno_figures::tree::{Detail, Judgement, MOST_LINES, Tree};
use lmno_kernel::dhl::check::Cursor;
use lmno_kernel::dhl::derivation::{Axiom, Inference, Step, UNDER};
use lmno_kernel::dhl::{Kind, Rule, Term};
use lmno_syntax::dhl::Notation;

use super::phrase::{marked, phrase};

/// A proof with at most this many runs of like steps shows each run. A longer one shows only where aliases come and go.
const FEW_RUNS: usize = 5;

const ACCEPTED: &str = "the checker has accepted the derivation";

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
    replay(source, derivation, detail).tree
}

struct Replayed {
    tree: Tree,
    result: Term,
    rule: Rule,
    /// Terms congruent to the two sides, in which the rule's sides come first.
    drawn: [Term; 2],
}

fn replay(source: &Term, derivation: &[Inference], detail: Detail) -> Replayed {
    let above = |p: &Term, skip: usize| deeper(|| replay(p, &derivation[skip..], detail));
    let (name, mut remark, mut beside) = (derivation[0].name(), String::new(), None);
    let (premise, rule, result, drawn) = match (&derivation[0], source.kind()) {
        (Inference::R1, Kind::Molecule(p, q)) => {
            let Replayed {
                tree,
                result,
                rule,
                drawn,
            } = above(p, 1);
            let around = |p| Term::molecule(p, q.clone());
            (Some(tree), rule, around(result), drawn.map(around))
        }
        (Inference::R2, _) => {
            let run = derivation
                .iter()
                .take_while(|inference| **inference == Inference::R2)
                .count();
            let count = if detail != Detail::Full || run > MOST_LINES {
                run
            } else {
                1
            };
            let links: Vec<_> = source
                .parts()
                .take(count)
                .flat_map(Term::own_links)
                .collect();
            let Replayed {
                tree,
                result,
                rule,
                drawn,
            } = above(source.parts().nth(count).expect(ACCEPTED), count);
            let around = |p| Term::creations(&links, p);
            remark = if count > 1 {
                format!("{count} times")
            } else {
                remark
            };
            (Some(tree), rule, around(result), drawn.map(around))
        }
        (Inference::R3(before, after), _) => {
            let p = reached(source, before);
            let Replayed {
                tree,
                result,
                rule,
                drawn,
            } = above(&p, 1);
            let target = reached(&result, after);
            beside =
                Some([(source, before), (&result, after)].map(|(from, steps)| {
                    (!steps.is_empty()).then(|| congruence(from, steps, detail))
                }));
            (Some(tree), rule, target, drawn)
        }
        (_, Kind::Molecule(_, second)) => {
            let rule = second.rules().next().expect(ACCEPTED);
            let result = Term::molecule(rule.right.clone(), second.clone());
            (None, rule.clone(), result.clone(), [source.clone(), result])
        }
        _ => unreachable!("{ACCEPTED}"),
    };
    let side = |term, drawn, side: &Term| {
        let atoms = side
            .parts()
            .filter(|part| matches!(part.kind(), Kind::Atom(_)));
        marked(
            term,
            notation(detail),
            drawn,
            (0..atoms.count() as u32).collect(),
        )
    };
    let judgement = Judgement::Reduces(
        side(source, &drawn[0], &rule.left),
        None,
        side(&result, &drawn[1], &rule.right),
    );
    let premises = match beside {
        Some([before, after]) => [before, premise, after].into_iter().flatten().collect(),
        None => premise.into_iter().collect(),
    };
    let tree = Tree {
        remark,
        premises,
        ..Tree::new(name, judgement)
    };
    Replayed {
        tree,
        result,
        rule,
        drawn,
    }
}

fn reached(start: &Term, steps: &[Step]) -> Term {
    let mut cursor = Cursor::new(start.clone());
    steps
        .iter()
        .for_each(|step| cursor.apply(step).expect(ACCEPTED));
    cursor.whole()
}
