//! The auxiliary functions of QLMNtal: `simp`, `cxt` and `neg` (Figs. 10–12), and the unrolling of (EQ).

use crate::name::{Ident, Name};
use crate::renaming::Renaming;
use crate::rule::RuleParts;
use crate::term::{Form, Kind, Quantifier, Quantity, Term};
use lmno_budget::deeper;
use rustc_hash::FxHashMap;

/// The name of the global context `$γ`. No program can spell it.
pub fn gamma() -> Ident {
    Ident::new("γ")
}

/// `simp(T)` (Fig. 10): the template without its quantified parts.
pub fn simp(template: &Term) -> Term {
    deeper(|| match template.kind() {
        Kind::Null => Term::null(),
        Kind::Atom(_) => template.clone(),
        Kind::Membrane(_) => template.map(simp),
        Kind::Quantified(..) => Term::null(),
        Kind::Par(t1, t2) => Term::par(simp(t1), simp(t2)),
        Kind::Context(_) => template.clone(),
        // The full language: these are not quantified, so they stay.
        Kind::RuleContext(_) | Kind::Aggregate(..) | Kind::Rule(_) => template.clone(),
    })
}

/// `cxt(T)` (Fig. 11): the membranes and contexts of a head, each context with its id atom.
pub fn cxt(template: &Term) -> Term {
    deeper(|| match template.kind() {
        Kind::Null => Term::null(),
        Kind::Atom(_) => Term::null(),
        Kind::Membrane(m) => m.around(cxt(&m.contents)),
        Kind::Quantified(..) => Term::null(),
        Kind::Par(t1, t2) => Term::par(cxt(t1), cxt(t2)),
        Kind::Context(p) if p.form != Form::Typed => Term::par(template.clone(), id_atom(p.name)),
        // The full language: a typed context stands for atoms of the head.
        Kind::RuleContext(_) => template.clone(),
        Kind::Context(_) | Kind::Aggregate(..) | Kind::Rule(_) => Term::null(),
    })
}

/// `neg(l, T)` (Fig. 12): what must not exist, in each place of `cxt(T)`. `None` is the empty label.
pub fn neg(l: Option<Ident>, template: &Term) -> Term {
    deeper(|| match template.kind() {
        Kind::Null => Term::null(),
        Kind::Atom(_) => Term::null(),
        Kind::Membrane(m) => m.around(neg(l, &m.contents)),
        Kind::Quantified(q, t) if q.label == l && q.quantity == Quantity::NonExistence => t.clone(),
        Kind::Quantified(..) => Term::null(),
        Kind::Par(t1, t2) => Term::par(neg(l, t1), neg(l, t2)),
        Kind::Context(p) if p.form != Form::Typed => {
            Term::par(Term::context(ct(p.name)), id_atom(p.name))
        }
        // The full language, as in `cxt`.
        Kind::RuleContext(p) => Kind::RuleContext(ct(*p)).into(),
        Kind::Context(_) | Kind::Aggregate(..) | Kind::Rule(_) => Term::null(),
    })
}

fn id_atom(p: Ident) -> Term {
    Term::atom(Name::Id(p), Vec::new())
}

fn ct(p: Ident) -> Ident {
    Ident::new(&format!("{p}^ct"))
}

/// `{T, $γ}`, the argument of `cxt` and `neg` in (NegCond).
///
/// With `anchor`, each membrane of `T` that has no process context gets an empty
/// one, `$μ1`, `$μ2` and so on, and thereby an id atom (reading 9).
pub fn global_membrane(head: &Term, anchor: bool) -> Term {
    fn anchored(template: &Term, count: &mut u32) -> Term {
        match template.kind() {
            Kind::Quantified(..) => template.clone(),
            Kind::Membrane(m) if !m.contents.items().any(Term::is_untyped_context) => {
                template.map(|contents| {
                    *count += 1;
                    let mu = Term::context(Ident::numbered("μ".into(), *count));
                    Term::par(anchored(contents, count), mu)
                })
            }
            _ => template.map(|t| anchored(t, count)),
        }
    }
    let head = if anchor {
        anchored(head, &mut 0)
    } else {
        head.clone()
    };
    Term::membrane(None, Term::par(head, Term::context(gamma())))
}

/// The quantified templates `Q₀T` that lie under no other quantifier, from left to right.
pub fn outermost(template: &Term) -> Vec<(Quantifier, &Term)> {
    let mut found = Vec::new();
    let mut pending = vec![template];
    while let Some(template) = pending.pop() {
        match template.kind() {
            Kind::Par(t1, t2) => pending.extend([t2, t1]),
            Kind::Membrane(m) => pending.push(&m.contents),
            Kind::Quantified(q, t) => found.push((*q, t)),
            _ => {}
        }
    }
    found
}

/// ```text
/// (CardCond)  z1 ≤ 0 ∧ z2 ≥ 0
/// ```
pub fn card_cond(z1: i64, z2: Option<i64>) -> bool {
    z1 <= 0 && z2.is_none_or(|z2| z2 >= 0)
}

impl Quantifier {
    /// `l<z1-n, z2-n>` for `l<z1,z2>`; `None` for `l<^>`, or if a bound would overflow.
    pub fn after(self, n: usize) -> Option<Quantifier> {
        let Quantity::Cardinality(z1, z2) = self.quantity else {
            return None;
        };
        let less = |z: i64| z.checked_sub_unsigned(n as u64);
        let z2 = z2.map_or(Some(None), |z2| less(z2).map(Some))?;
        let quantity = Quantity::Cardinality(less(z1)?, z2);
        Some(Quantifier { quantity, ..self })
    }
}

/// For some outermost quantifiers, the names of each copy that (EQ) makes.
pub type Copies<'a> = FxHashMap<Quantifier, Vec<&'a Renaming>>;

/// The substitution of (EQ), once for each of `copies`: every outermost `l<z1,z2>T` becomes `l<z1-1,z2-1>T, T'`.
///
/// The side conditions are the checker's business. `None` for `l<^>`, or if a bound would overflow.
pub fn unroll_all(rule: &RuleParts, copies: &Copies) -> Option<RuleParts> {
    fn within(template: &Term, all: &Copies) -> Term {
        let Kind::Quantified(q, t) = template.kind() else {
            return template.map(|t| within(t, all));
        };
        let Some(copies) = all.get(q) else {
            return template.clone();
        };
        let rest = Kind::Quantified(q.after(copies.len()).unwrap_or(*q), t.clone());
        // Each use of (EQ) puts its copy next to the quantifier, so the first copy ends up last.
        let copies = copies.iter().rev().map(|renaming| renaming.term(t));
        copies.fold(rest.into(), Term::par)
    }
    let fits = |(q, copies): (&Quantifier, &Vec<&Renaming>)| q.after(copies.len()).is_some();
    copies.iter().all(fits).then(|| RuleParts {
        head: within(&rule.head, copies),
        body: within(&rule.body, copies),
        ..rule.clone()
    })
}

/// The same for one quantifier.
pub fn unroll(rule: &RuleParts, quantifier: Quantifier, copies: &[&Renaming]) -> Option<RuleParts> {
    unroll_all(rule, &Copies::from_iter([(quantifier, copies.to_vec())]))
}
