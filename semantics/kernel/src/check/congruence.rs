//! Structural congruence on processes (Fig. 5). (E5) and (E6) are in `whole.rs`.

use std::mem::{swap, take};

use rustc_hash::{FxHashMap, FxHashSet};

use super::whole::Whole;
use crate::derivation::{Axiom, Step};
use crate::error::{Checked, reject, require};
use crate::name::Link;
use crate::renaming::Renaming;
use crate::term::{Kind, Term};
use crate::wellformed::well_formed;
use lmno_budget::Budget;

/// The process that `steps` prove congruent to `process`.
pub fn congruence(process: &Term, steps: &[Step], budget: &Budget) -> Checked<Term> {
    well_formed(process)?;
    let mut whole = Whole::new(process);
    replay(&mut whole, steps, budget)?;
    Ok(whole.focus)
}

/// Takes `steps` within the focus, and comes back to it.
pub(super) fn replay(whole: &mut Whole, steps: &[Step], budget: &Budget) -> Checked<()> {
    let base = whole.depth();
    let renames = |step: &Step| matches!(step.axiom, Axiom::E4 { .. });
    for run in steps.chunk_by(|a, b| renames(a) && renames(b) && a.depth == b.depth) {
        budget.check()?;
        let (axiom, backward, depth) = (run[0].axiom, run[0].backward, run[0].depth);
        whole.seek(base + depth as usize)?;
        let p = take(&mut whole.focus);
        let result = match axiom {
            Axiom::E1 => e1(&p, backward),
            Axiom::E2 => e2(p),
            Axiom::E3 => e3(p, backward),
            Axiom::E4 { .. } => Some(e4(whole, &p, run)?),
            Axiom::E7 { x } => e7(whole, &p, x, backward)?,
            Axiom::E8 => e8(&p),
            Axiom::E9 { x, port } => e9(whole, &p, x, port as usize, backward)?,
            Axiom::E10 => e10(&p, backward)?,
        };
        match result {
            Some(result) => whole.focus = result,
            None => {
                return reject(
                    axiom.name(),
                    format!("does not fit the subterm at depth {depth}"),
                );
            }
        }
    }
    whole.seek(base)
}

/// (E1) `0, P ≡ P`
fn e1(term: &Term, backward: bool) -> Option<Term> {
    if backward {
        return Some(Term::par(Term::null(), term.clone()));
    }
    let (zero, p) = term.operands()?;
    zero.is_null().then(|| p.clone())
}

/// `P` and `Q`, to change in place: nearly all steps are (E2) and (E3), so those two allocate nothing.
fn operands_mut(term: &mut Term) -> Option<(&mut Term, &mut Term)> {
    match term.kind_mut()? {
        Kind::Par(p, q) => Some((p, q)),
        _ => None,
    }
}

/// (E2) `P, Q ≡ Q, P`
fn e2(mut term: Term) -> Option<Term> {
    let (p, q) = operands_mut(&mut term)?;
    swap(p, q);
    Some(term)
}

/// (E3) `P, (Q, R) ≡ (P, Q), R`
fn e3(mut term: Term, backward: bool) -> Option<Term> {
    let (left, right) = operands_mut(&mut term)?;
    if backward {
        let (p, q) = operands_mut(left)?;
        (*p, *q, *right) = (take(q), take(right), take(p)); // (Q, R), P
    } else {
        let (q, r) = operands_mut(right)?;
        (*left, *q, *r) = (take(r), take(left), take(q)); // R, (P, Q)
    }
    swap(left, right);
    Some(term)
}

/// (E4) `P ≡ P[Y/X]` if `X` is a local link of `P`
///
/// Each step of a run at one position is checked by itself, and `P` is rebuilt once.
fn e4(whole: &mut Whole, p: &Term, run: &[Step]) -> Checked<Term> {
    let (mut seen, mut origin) = (FxHashSet::default(), FxHashMap::<Link, Link>::default());
    seen.reserve(run.len());
    origin.reserve(run.len());
    // From the present name of each local link to its name in `p`.
    origin.extend(
        p.links()
            .filter(|link| !seen.insert(*link))
            .map(|link| (link, link)),
    );
    for step in run {
        if let Axiom::E4 { x, y } = step.axiom {
            let (x, y) = if step.backward { (y, x) } else { (x, y) };
            let Some(first_name) = origin.remove(&x) else {
                return reject("E4", format_args!("needs {x} to be a local link"));
            };
            whole.introduce("E4", y)?;
            whole.eliminate(x);
            origin.insert(y, first_name);
        }
    }
    Ok(Renaming::of_links(origin.into_iter().map(|(now, first)| (first, now))).term(p))
}

/// (E7) `X=X ≡ 0`
fn e7(whole: &mut Whole, term: &Term, x: Link, backward: bool) -> Checked<Option<Term>> {
    if backward {
        whole.introduce("E7", x)?;
        return Ok(term.is_null().then(|| Term::connector(x, x)));
    }
    whole.eliminate(x);
    Ok((term.as_connector() == Some((x, x))).then(Term::null))
}

/// (E8) `X=Y ≡ Y=X`
fn e8(term: &Term) -> Option<Term> {
    let (x, y) = term.as_connector()?;
    Some(Term::connector(y, x))
}

/// (E9) `X=Y, P ≡ P[Y/X]` if `P` is an atom and `X` is a free link of `P`
///
/// `X` occurs in the connector and at `port`, so by the Link Condition nowhere else: it is free in `P`.
fn e9(
    whole: &mut Whole,
    term: &Term,
    x: Link,
    port: usize,
    backward: bool,
) -> Checked<Option<Term>> {
    // The atom with `link` at the port, and the link that was there.
    let plug = |p: &Term, link: Link| -> Option<(Term, Link)> {
        let Kind::Atom(atom) = p.kind() else {
            return None;
        };
        let mut links = atom.links.clone();
        let old = std::mem::replace(links.get_mut(port)?, link);
        Some((Term::atom(atom.name.clone(), links), old))
    };
    if backward {
        whole.introduce("E9", x)?;
        return Ok(plug(term, x).map(|(p, y)| Term::par(Term::connector(x, y), p)));
    }
    whole.eliminate(x);
    Ok(term.operands().and_then(|(connector, p)| {
        let (left, y) = connector.as_connector()?;
        let (result, old) = plug(p, y)?;
        (left == x && old == x).then_some(result)
    }))
}

/// (E10) `{X=Y, P} ≡ X=Y, {P}` if exactly one of `X` and `Y` is a free link of `P`
fn e10(term: &Term, backward: bool) -> Checked<Option<Term>> {
    let Some((result, free)) = move_connector(term, backward) else {
        return Ok(None);
    };
    let why = "needs exactly one of the connector's links to be free in P";
    require(free == Some(1), "E10", why).map(|()| Some(result))
}

/// Turns `{X=Y, P}` into `X=Y, {P}`, or the reverse if `inward`.
/// Also counts how many of `X` and `Y` are free links of `P`; `None` for `X=X`.
pub(super) fn move_connector(term: &Term, inward: bool) -> Option<(Term, Option<usize>)> {
    let (connector, m, p) = match inward {
        true => {
            let (connector, right) = term.operands()?;
            (
                connector,
                right.as_membrane()?,
                &right.as_membrane()?.contents,
            )
        }
        false => {
            let (connector, p) = term.as_membrane()?.contents.operands()?;
            (connector, term.as_membrane()?, p)
        }
    };
    let result = match inward {
        true => m.around(Term::par(connector.clone(), p.clone())),
        false => Term::par(connector.clone(), m.around(p.clone())),
    };
    let (x, y) = connector.as_connector()?;
    // Each of the two occurs in the connector, so at most once in `P`.
    let free = p.links().filter(|link| *link == x || *link == y).count();
    Some((result, (x != y).then_some(free)))
}
