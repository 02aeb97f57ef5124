//! The templates of one quantifier, and what is known about them before matching.
//!
//! `<*>T` means any number of `T`, and then no `T` left. Taken literally, that tries every
//! subset of the candidates. The facts gathered here say when passing a candidate over is sure to fail.

mod crosswise;
pub(crate) mod negation;

use std::sync::Arc;

use indexmap::IndexMap;
use lmno_budget::deeper;
use lmno_congruence::label::{Label, Meaning};
use lmno_kernel::crosswise::{Crossing, crossings};
use lmno_kernel::quantifier::simp;
use lmno_kernel::rule::Rule;
use lmno_kernel::term::{Kind, Quantifier, Quantity, Term};
use lmno_syntax::TermExt;
use rustc_hash::FxBuildHasher;

use self::crosswise::Turn;
use self::negation::Negation;
use super::{Pattern, Setting, has_negation};

/// Templates that share their names.
#[derive(Clone, Debug, Default)]
pub(crate) struct Templates {
    /// Each with the slot of its membrane.
    pub head: Vec<(usize, Term)>,
    pub body: Vec<Term>,
}

/// The outermost templates of each quantifier.
pub(crate) type Sides = IndexMap<Quantifier, Templates, FxBuildHasher>;

/// All the outermost templates of one quantifier.
#[derive(Debug)]
pub(crate) struct Group {
    pub quantifier: Quantifier,
    pub templates: Templates,
    /// How many parts a copy has.
    pub size: usize,
    /// The labels that a copy, or a quantifier directly within it, can take from the templates' membranes.
    pub reach: Vec<(usize, Label)>,
    /// A `<^>` forbids these very templates, so a copy that is left over spoils the match.
    pub greedy: bool,
    /// Two copies that share an atom or membrane at their top start at the same one.
    pub rigid: bool,
    /// Whether it pays to find out beforehand which nodes its copies could take.
    pub is_surveyed: bool,
    pub validity: Validity,
    /// A copy that matches nothing can still change the result.
    pub productive: bool,
    pub turn: Option<Turn>,
}

/// What it takes to know that a copy, once placed, breaks no condition.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Validity {
    /// Nothing: it has only atoms.
    Given,
    /// Its own atoms and membranes, apart from everything else.
    Local,
    /// What the whole match leaves.
    Global,
}

impl Templates {
    pub fn terms(&self) -> impl Iterator<Item = &Term> {
        self.head.iter().map(|(_, t)| t).chain(&self.body)
    }

    pub fn map(&self, change: impl Fn(&Term) -> Term) -> Templates {
        Templates {
            head: self.head.iter().map(|(at, t)| (*at, change(t))).collect(),
            body: self.body.iter().map(change).collect(),
        }
    }
}

impl Group {
    /// A group that is not greedy.
    pub fn new(quantifier: Quantifier, templates: Templates, setting: Setting) -> Group {
        let (head, body) = (&templates.head, &templates.body);
        let reach = head
            .iter()
            .flat_map(|(slot, t)| tops(t, setting).into_iter().map(|label| (*slot, label)));
        let reach: Vec<(usize, Label)> = reach.collect();
        Group {
            quantifier,
            size: templates.terms().flat_map(Term::parts).count(),
            greedy: false,
            rigid: rigid(head, &reach),
            is_surveyed: false,
            validity: validity(head, setting),
            productive: productive(head, body, setting),
            turn: None,
            reach,
            templates,
        }
    }

    /// The groups to unroll among `sides`, with one for each crossing. Each `<^>` of the head goes to `pattern`.
    pub fn all(pattern: &mut Pattern, mut sides: Sides, setting: Setting) -> Vec<Arc<Group>> {
        let mut turns = Vec::new();
        for crossing in crossings_among(&sides) {
            let own = crossing.0.iter().filter(|q| sides.contains_key(*q));
            let mut own: Vec<Quantifier> = own.copied().collect();
            own.sort_by_key(|q| sides.get_index_of(q));
            let own = own.iter().filter_map(|q| sides.shift_remove_entry(q));
            turns.extend(Turn::first(crossing, own.collect(), setting));
        }
        let (forbidden, counted): (Vec<_>, Vec<_>) = sides
            .into_iter()
            .partition(|(q, _)| q.quantity == Quantity::NonExistence);
        // A typed context that is placed late may take what a quantifier has left, and a connector may cut it apart.
        let settled = !pattern.has_connector && !pattern.has_late_typed();
        let group = |(quantifier, templates): (Quantifier, Templates)| {
            let mut group = Group::new(quantifier, templates, setting);
            let head = &group.templates.head;
            group.greedy = settled && forbidden.iter().any(|(_, not)| alike(head, &not.head));
            // In a membrane with no context, nothing can be passed over anyway.
            group.is_surveyed = settled
                && !group.rigid
                && (group.greedy || head.iter().any(|(_, t)| has_negation(t)))
                && head
                    .iter()
                    .all(|(at, _)| pattern.context_form(*at).is_some());
            Arc::new(group)
        };
        let groups = counted.into_iter().map(group).chain(turns).collect();
        for (quantifier, Templates { head, .. }) in forbidden {
            if !head.is_empty() {
                let negation = Negation::new(quantifier, head, pattern, setting);
                pattern.negations.push(Arc::new(negation));
            }
        }
        groups
    }

    /// Whether a copy adds a connector to the head.
    pub fn has_connector(&self) -> bool {
        self.templates.head.iter().any(|(_, t)| t.has_connector())
    }
}

fn crossings_among(sides: &Sides) -> Vec<Crossing> {
    let quantified = sides.iter().flat_map(|(q, templates)| {
        (templates.terms()).map(|t| Term::from(Kind::Quantified(*q, t.clone())))
    });
    crossings(&quantified.collect::<Vec<Term>>())
}

fn tops(template: &Term, setting: Setting) -> Vec<Label> {
    let labels = template.items().flat_map(|item| match item.kind() {
        Kind::Atom(atom) => vec![setting.labels.label(Meaning::Atom(atom.name.clone()))],
        Kind::Membrane(m) => vec![setting.labels.label(Meaning::Membrane(m.name))],
        Kind::Quantified(q, inner) if q.quantity != Quantity::NonExistence => {
            deeper(|| tops(inner, setting))
        }
        _ => Vec::new(),
    });
    labels.collect()
}

fn together(templates: &[(usize, Term)]) -> Term {
    Term::list(templates.iter().map(|(_, template)| template.clone()))
}

/// Whether two lists of templates lie in the same membranes and differ only in names.
fn alike(a: &[(usize, Term)], b: &[(usize, Term)]) -> bool {
    let as_rule = |templates: &[(usize, Term)]| Rule::new(together(templates), Term::null());
    a.iter()
        .map(|(slot, _)| slot)
        .eq(b.iter().map(|(slot, _)| slot))
        && as_rule(a) == as_rule(b)
}

/// One atom or membrane, or atoms of different names that links hold together.
fn rigid(head: &[(usize, Term)], reach: &[(usize, Label)]) -> bool {
    let all = together(head);
    let mut items: Vec<&Term> = all.items().collect();
    if let [item] = items[..] {
        return matches!(item.kind(), Kind::Atom(_) | Kind::Membrane(_));
    }
    let distinct = reach
        .iter()
        .enumerate()
        .all(|(index, top)| !reach[..index].contains(top));
    if !distinct
        || !items
            .iter()
            .all(|item| matches!(item.kind(), Kind::Atom(_)))
    {
        return false;
    }
    let mut reached: Vec<&Term> = items.pop().into_iter().collect();
    while let Some(item) = reached.pop() {
        reached.extend(items.extract_if(.., |other| {
            other
                .links()
                .any(|link| item.links().any(|own| own == link))
        }));
    }
    items.is_empty()
}

fn validity(head: &[(usize, Term)], setting: Setting) -> Validity {
    /// Whether each `<^>` lies in a membrane of the template that has an id atom, and so looks nowhere else.
    fn anchored(template: &Term, here: bool, anchor_all: bool) -> bool {
        template.items().all(|item| match item.kind() {
            Kind::Quantified(q, _) if q.quantity == Quantity::NonExistence => here,
            Kind::Quantified(_, inner) => deeper(|| anchored(inner, here, anchor_all)),
            Kind::Membrane(m) => deeper(|| {
                anchored(
                    &m.contents,
                    anchor_all || m.contents.items().any(Term::is_untyped_context),
                    anchor_all,
                )
            }),
            _ => true,
        })
    }
    let all = together(head);
    if all.has_connector() || !anchored(&all, false, setting.semantics.anchor_membranes) {
        Validity::Global
    } else if all.items().all(|item| matches!(item.kind(), Kind::Atom(_))) {
        Validity::Given
    } else {
        Validity::Local
    }
}

fn productive(head: &[(usize, Term)], body: &[Term], setting: Setting) -> bool {
    // Connectors among themselves form loops, which vanish unless they run through several membranes.
    let loops_last = body.len() > 1 && !setting.semantics.silent_connectors;
    let adds = |template: &Term| {
        simp(template)
            .items()
            .any(|item| loops_last || item.as_connector().is_none())
    };
    body.iter().any(adds)
        || head
            .iter()
            .any(|(_, template)| simp(template).has_connector())
}
