//! What tells two processes apart when further laws are assumed.
//!
//! There is then no canonical form, and saturation without a proof is no disproof. But the
//! published rules keep the free links, and the number of the atoms, membranes and rules of each
//! kind. What every law keeps too is an invariant.

use std::collections::BTreeMap;

use lmno_budget::{Budget, Limit};
use lmno_kernel::assumption::Law;
use lmno_kernel::program::Program;
use lmno_kernel::term::{Kind, Term};
use lmno_syntax::{ProgramExt, TermExt};
use rustc_hash::FxHashSet;

use crate::{congruent, difference};

/// Why two processes are not congruent under `laws`. `None` if they are, or if nothing shows that they are not.
pub(crate) fn apart(
    left: &Term,
    right: &Term,
    laws: &[Law],
    budget: &Budget,
) -> Result<Option<String>, Limit> {
    let sides = [left, right].map(|side| Census::of(side, laws));
    let laws = Vec::from_iter(
        laws.iter()
            .map(|law| law.0.each_ref().map(|side| Census::of(side, laws))),
    );
    let is_beyond = |side: &Census| laws.iter().flatten().all(|law| !side.may_hold(law));
    if !sides.iter().any(is_beyond) {
        let kept = || free_link(left, right).or_else(|| counted(&sides, &laws));
        return Ok(kept().map(|what| format!("{what}, and no assumed law changes that")));
    }
    // Rules that differ as processes may still be congruent by (EQ), which the canonical form does not know.
    let [left, right] = match [left, right]
        .iter()
        .any(|side| Program::split(side).has_quantifier())
    {
        true => [left, right].map(Term::without_rules),
        false => [left, right].map(Term::clone),
    };
    if congruent(&left, &right, budget)? {
        return Ok(None);
    }
    let remark = if laws.is_empty() {
        ""
    } else {
        ", and no assumed law applies"
    };
    Ok(difference(&left, &right, budget)?.map(|what| what + remark))
}

/// A link that is free on one side only, in words.
pub(crate) fn free_link(left: &Term, right: &Term) -> Option<String> {
    let only = |this: &Term, other: &Term, side: &str| {
        let others = FxHashSet::from_iter(other.free_links());
        let link = this
            .free_links()
            .into_iter()
            .find(|x| !others.contains(x))?;
        Some(format!("{link} is free on the {side} only"))
    };
    only(left, right, "left").or_else(|| only(right, left, "right"))
}

/// How many parts of each kind a template has, and how often each context.
#[derive(Default)]
struct Census {
    kinds: BTreeMap<String, usize>,
    contexts: BTreeMap<String, usize>,
}

impl Census {
    /// Without laws it is empty, since nothing asks for it.
    fn of(template: &Term, laws: &[Law]) -> Census {
        let mut census = Census::default();
        for part in template.parts().take_while(|_| !laws.is_empty()) {
            let kinds = match part.kind() {
                Kind::Atom(_) if part.as_connector().is_some() => continue,
                Kind::Atom(atom) => [
                    format!("atoms {}/{}", atom.name, atom.links.len()),
                    "atoms".into(),
                ],
                Kind::Membrane(membrane) => [
                    (membrane.name).map_or("unnamed membranes".into(), |name| {
                        format!("membranes called {name}")
                    }),
                    "membranes".into(),
                ],
                Kind::Context(context) => {
                    *census.contexts.entry(context.name.to_string()).or_default() += 1;
                    continue;
                }
                _ => {
                    *census.kinds.entry("rules".into()).or_default() += 1;
                    continue;
                }
            };
            (kinds.into_iter()).for_each(|kind| *census.kinds.entry(kind).or_default() += 1);
        }
        census
    }

    fn count(&self, kind: &str) -> usize {
        self.kinds.get(kind).copied().unwrap_or(0)
    }

    /// Whether a process like this has the parts for an instance of `template`.
    fn may_hold(&self, template: &Census) -> bool {
        (template.kinds.iter()).all(|(kind, needed)| self.count(kind) >= *needed)
    }
}

/// A kind of part whose number, or whose presence, every law keeps and the sides differ in.
fn counted([left, right]: &[Census; 2], laws: &[[Census; 2]]) -> Option<String> {
    left.kinds
        .keys()
        .chain(right.kinds.keys())
        .find_map(|kind| {
            let counts = |p: &Census, q: &Census| [p.count(kind), q.count(kind)];
            let keeps_number =
                |[p, q]: &[Census; 2]| p.count(kind) == q.count(kind) && p.contexts == q.contexts;
            let keeps_presence = |[p, q]: &[Census; 2]| {
                (p.count(kind) == 0) == (q.count(kind) == 0)
                    && p.contexts.keys().eq(q.contexts.keys())
            };
            match counts(left, right) {
                [l, r] if l == r => None,
                [l, r] if laws.iter().all(keeps_number) => {
                    Some(format!("{kind}: {l} on the left, {r} on the right"))
                }
                [0, _] | [_, 0] if laws.iter().all(keeps_presence) => {
                    Some(format!("only one side has {kind}"))
                }
                _ => None,
            }
        })
}
