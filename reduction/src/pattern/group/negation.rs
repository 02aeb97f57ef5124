//! A `<^>` of the head, as templates to look for in what a match has left.
//!
//! In (NegCond), a membrane with an id atom can only match its own remains. So to match `neg` in `cxt` is
//! mostly to go on with the same match, and neither term need be written out.

use lmno_budget::deeper;
use lmno_congruence::label::Meaning;
use lmno_kernel::term::{Kind, Quantifier, Quantity, Term};

use super::{Group, Templates};
use crate::pattern::{Pattern, Setting, has_negation};

#[derive(Debug)]
pub(crate) struct Negation {
    pub quantifier: Quantifier,
    /// What to look for. `None` if it takes `cxt` and `neg` themselves.
    pub sought: Option<Group>,
    /// The lowest and the highest slot of a membrane that it looks into.
    pub slots: [usize; 2],
    /// It has no `<^>` of its own, so once it holds, it holds whatever else is taken.
    pub monotone: bool,
}

impl Negation {
    pub fn new(
        quantifier: Quantifier,
        head: Vec<(usize, Term)>,
        pattern: &Pattern,
        setting: Setting,
    ) -> Negation {
        let monotone = head.iter().all(|(_, t)| !has_negation(t));
        let head = anchored(head, pattern, setting)
            .filter(|head| head.iter().all(|(_, t)| takes_atoms(t)));
        let slots = || head.iter().flatten().map(|(slot, _)| *slot);
        let slots = [slots().min(), slots().max()].map(Option::unwrap_or_default);
        let body = Vec::new();
        Negation {
            quantifier,
            sought: head.map(|head| Group::new(quantifier, Templates { head, body }, setting)),
            slots,
            monotone,
        }
    }
}

/// The templates, each in a membrane that has an id atom.
///
/// One that has none can be taken for any other (reading 9), so it is sought as a whole, in the membrane around it.
fn anchored(
    head: Vec<(usize, Term)>,
    pattern: &Pattern,
    setting: Setting,
) -> Option<Vec<(usize, Term)>> {
    let has_id =
        |slot: usize| setting.semantics.anchor_membranes || pattern.context_form(slot).is_some();
    let (mut found, mut others): (Vec<_>, Vec<_>) =
        head.into_iter().partition(|(at, _)| has_id(*at));
    others.sort_by_key(|(slot, _)| *slot);
    for templates in others.chunk_by(|a, b| a.0 == b.0) {
        let (cell, parent) = (
            pattern.cell(templates[0].0)?,
            pattern.slots[templates[0].0].parent,
        );
        let Meaning::Membrane(name) = setting.labels.meaning(cell.label) else {
            return None;
        };
        let contents = Term::list(templates.iter().map(|(_, t)| t.clone()));
        (cell.flat && has_id(parent))
            .then(|| found.push((parent, Term::membrane(name, contents))))?;
    }
    Some(found)
}

/// Whether each membrane at the top of a template needs an atom. It cannot then match the empty remains of another.
fn takes_atoms(template: &Term) -> bool {
    fn needs_atom(template: &Term) -> bool {
        template.items().any(|item| match item.kind() {
            Kind::Atom(_) => true,
            Kind::Membrane(m) => deeper(|| needs_atom(&m.contents)),
            Kind::Quantified(q, t) if matches!(q.quantity, Quantity::Cardinality(1.., _)) => {
                deeper(|| needs_atom(t))
            }
            _ => false,
        })
    }
    template.items().all(|item| match item.kind() {
        Kind::Membrane(m) => needs_atom(&m.contents),
        Kind::Quantified(q, t) if q.quantity != Quantity::NonExistence => deeper(|| takes_atoms(t)),
        _ => true,
    })
}
