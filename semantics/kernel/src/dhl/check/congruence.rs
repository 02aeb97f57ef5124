//! Structural congruence (Fig. 3), and the two rules that lmno adds to it.
//!
//! Each function takes one side of its rule and gives the other. Only (E6), read
//! backward, can make of a process a term that is none, so only its result is checked.

use std::iter::Peekable;

use crate::dhl::conditions::is_process;
use crate::dhl::derivation::{Alias, Axiom, RENAME, Step};
use crate::dhl::{Kind, Rule, Term};
use crate::error::Checked;
use crate::error::{CheckError, reject};
use crate::name::Link;
use lmno_budget::{Budget, deeper};

/// Transitivity: the term that `steps` lead to from the process `p`.
pub(super) fn chain(p: &Term, steps: &[Step], budget: &Budget) -> Checked<Term> {
    let mut cursor = Cursor::new(p.clone());
    for step in steps {
        budget.check()?;
        cursor.apply(step)?;
    }
    Ok(cursor.whole())
}

/// A term, held open where the last step applied, so that a step nearby costs little.
#[derive(Clone)]
pub struct Cursor {
    focus: Term,
    around: Vec<Frame>,
}

/// The conclusion of a rule whose premise is `P ≡ P'`, with a hole for `P` or `P'`.
#[derive(Clone)]
enum Frame {
    E4 { q: Term },
    Under { x: Link },
}

/// (E4) From `P ≡ P'`, `(P, Q) ≡ (P', Q)`.
fn e4(p: Term, q: &Term) -> Term {
    Term::molecule(p, q.clone())
}

/// (lmno-Under) From `P ≡ P'`, `\X.P ≡ \X.P'`.
fn under(x: Link, p: Term) -> Term {
    Term::creation(x, p)
}

impl Frame {
    fn fill(&self, p: Term) -> Term {
        match self {
            Frame::E4 { q } => e4(p, q),
            Frame::Under { x } => under(*x, p),
        }
    }
}

impl Cursor {
    /// Starts a proof at `term`.
    pub fn new(term: Term) -> Cursor {
        Cursor {
            focus: term,
            around: Vec::new(),
        }
    }

    /// The term that the steps so far have led to.
    pub fn whole(&self) -> Term {
        let frames = self.around.iter();
        frames.rfold(self.focus.clone(), |p, frame| frame.fill(p))
    }

    /// The subterm under `depth` uses of (E4) and (lmno-Under).
    pub fn at(&mut self, depth: u32) -> Result<&Term, CheckError> {
        let depth = depth as usize;
        for frame in self.around.drain(depth.min(self.around.len())..).rev() {
            self.focus = frame.fill(std::mem::take(&mut self.focus));
        }
        while self.around.len() < depth {
            let (frame, p) = match self.focus.kind() {
                Kind::Molecule(p, q) => (Frame::E4 { q: q.clone() }, p),
                Kind::Creation(x, p) => (Frame::Under { x: *x }, p),
                _ => return reject("E4", format!("the term has no part at depth {depth}")),
            };
            self.focus = p.clone();
            self.around.push(frame);
        }
        Ok(&self.focus)
    }

    /// How many uses of (E4), and how many of (lmno-Under), the last step stands under.
    pub fn premises(&self) -> (usize, usize) {
        let commas = self
            .around
            .iter()
            .filter(|frame| matches!(frame, Frame::E4 { .. }))
            .count();
        (commas, self.around.len() - commas)
    }

    /// Takes one step, or says why it is none.
    pub fn apply(&mut self, step: &Step) -> Result<(), CheckError> {
        let (term, backward) = (self.at(step.depth)?, step.backward);
        self.focus = match &step.axiom {
            Axiom::E1 => e1(term, backward),
            Axiom::E2 => e2(term),
            Axiom::E3 => e3(term, backward),
            Axiom::E5 { x, y } if backward => e5(term, *y, *x),
            Axiom::E5 { x, y } => e5(term, *x, *y),
            Axiom::E6(alias) => e6(term, alias, backward),
            Axiom::E7 { x } => e7(term, *x, backward),
            Axiom::E8 => e8(term),
            Axiom::E9 => e9(term, backward),
            Axiom::Rename(rules) if backward => rename(term, &rules[1], &rules[0]),
            Axiom::Rename(rules) => rename(term, &rules[0], &rules[1]),
        }?;
        if backward && matches!(step.axiom, Axiom::E6(_)) {
            is_process("E6", &self.whole())?;
        }
        Ok(())
    }
}

fn not_of_form(rule: &str, form: &str) -> Checked<Term> {
    reject(rule, format!("the term is not of the form {form}"))
}

/// (E1) `((), P) ≡ P`
fn e1(term: &Term, backward: bool) -> Checked<Term> {
    match term.kind() {
        _ if backward => Ok(Term::molecule(Term::null(), term.clone())),
        Kind::Molecule(null, p) if *null == Term::null() => Ok(p.clone()),
        _ => not_of_form("E1", "((), P)"),
    }
}

/// (E2) `(P, Q) ≡ (Q, P)`
fn e2(term: &Term) -> Checked<Term> {
    match term.kind() {
        Kind::Molecule(p, q) => Ok(Term::molecule(q.clone(), p.clone())),
        _ => not_of_form("E2", "(P, Q)"),
    }
}

/// (E3) `(P, (Q, R)) ≡ ((P, Q), R)`
fn e3(term: &Term, backward: bool) -> Checked<Term> {
    let pair = |p: &Term, q: &Term| Term::molecule(p.clone(), q.clone());
    if let Kind::Molecule(left, right) = term.kind() {
        match (left.kind(), right.kind()) {
            (_, Kind::Molecule(q, r)) if !backward => return Ok(pair(&pair(left, q), r)),
            (Kind::Molecule(p, q), _) if backward => return Ok(pair(p, &pair(q, right))),
            _ => {}
        }
    }
    not_of_form(
        "E3",
        if backward {
            "((P, Q), R)"
        } else {
            "(P, (Q, R))"
        },
    )
}

/// (E5) `\X.P ≡ \Y.P[Y/X]`, where `Y ∉ fn(P)`
fn e5(term: &Term, x: Link, y: Link) -> Checked<Term> {
    match term.kind() {
        Kind::Creation(created, p) if *created == x => match p.has_free(y) {
            true => reject("E5", format!("`{y}` is free in P")),
            false => Ok(Term::creation(y, p.substitute(y, x))),
        },
        _ => not_of_form("E5", &format!("\\{x}.P")),
    }
}

/// (E6) `\X.(X -> Y, P) ≡ P[Y/X]`
///
/// Read backward, it builds the `P` that `alias` describes and applies the rule to that.
fn e6(term: &Term, alias: &Alias, backward: bool) -> Checked<Term> {
    let (x, y) = (alias.x, alias.y);
    let indirection = Term::indirection(x, y);
    if backward {
        let mut tails = alias.tails.iter().copied().peekable();
        let p = redirect(term, alias, &mut 0, &mut tails);
        if tails.next().is_some() {
            return reject(
                "E6",
                format!("`{y}` does not have the tails that are listed"),
            );
        }
        return match p.substitute(y, x) == *term {
            true => Ok(Term::creation(x, Term::molecule(indirection, p))),
            false => reject("E6", format!("the term is not P[{y}/{x}]")),
        };
    }
    if let Kind::Creation(created, scope) = term.kind()
        && let Kind::Molecule(first, p) = scope.kind()
        && (*created, first) == (x, &indirection)
    {
        return Ok(p.substitute(y, x));
    }
    not_of_form("E6", &format!("\\{x}.({x} -> {y}, P)"))
}

/// `term` with `X` for the listed free tails of `Y`, of which `passed` lie to its left.
fn redirect(
    term: &Term,
    alias: &Alias,
    passed: &mut u32,
    tails: &mut Peekable<impl Iterator<Item = u32>>,
) -> Term {
    if !term.free_links().contains(&alias.y) {
        return term.clone();
    }
    let mut tail = |&link: &Link| {
        let listed = link == alias.y && tails.next_if_eq(passed).is_some();
        *passed += u32::from(link == alias.y);
        if listed { alias.x } else { link }
    };
    match term.kind() {
        Kind::Null | Kind::Rule(_) => term.clone(),
        Kind::Atom(atom) => {
            let outgoing = atom.outgoing.iter().map(tail).collect();
            Term::atom(atom.incoming, atom.name.clone(), outgoing)
        }
        Kind::Indirection(from, to) => Term::indirection(*from, tail(to)),
        Kind::Molecule(p, q) => deeper(|| {
            let p = redirect(p, alias, passed, tails);
            Term::molecule(p, redirect(q, alias, passed, tails))
        }),
        Kind::Creation(z, p) => deeper(|| Term::creation(*z, redirect(p, alias, passed, tails))),
    }
}

/// (E7) `\X.() ≡ ()`
fn e7(term: &Term, x: Link, backward: bool) -> Checked<Term> {
    let (left, right) = (Term::creation(x, Term::null()), Term::null());
    let (from, to) = if backward {
        (right, left)
    } else {
        (left, right)
    };
    match *term == from {
        true => Ok(to),
        false => not_of_form("E7", &format!("{from:?}")),
    }
}

/// (E8) `\X.\Y.P ≡ \Y.\X.P`
fn e8(term: &Term) -> Checked<Term> {
    if let Kind::Creation(x, scope) = term.kind()
        && let Kind::Creation(y, p) = scope.kind()
    {
        return Ok(Term::creations(&[*y, *x], p.clone()));
    }
    not_of_form("E8", "\\X.\\Y.P")
}

/// (E9) `\X.(P, Q) ≡ (\X.P, Q)`, where `X ∉ fn(Q)`
fn e9(term: &Term, backward: bool) -> Checked<Term> {
    let (x, p, q) = match term.kind() {
        Kind::Creation(x, scope) if !backward => match scope.kind() {
            Kind::Molecule(p, q) => (*x, p.clone(), q.clone()),
            _ => return not_of_form("E9", "\\X.(P, Q)"),
        },
        Kind::Molecule(left, q) if backward => match left.kind() {
            Kind::Creation(x, p) => (*x, p.clone(), q.clone()),
            _ => return not_of_form("E9", "(\\X.P, Q)"),
        },
        _ => return not_of_form("E9", if backward { "(\\X.P, Q)" } else { "\\X.(P, Q)" }),
    };
    if q.free_links().contains(&x) {
        return reject("E9", format!("`{x}` is free in Q"));
    }
    Ok(match backward {
        false => Term::molecule(Term::creation(x, p), q),
        true => Term::creation(x, Term::molecule(p, q)),
    })
}

/// (lmno-Rename) `(P :- Q) ≡ (P' :- Q')`, where the two differ only in the names of links
fn rename(term: &Term, from: &Rule, to: &Rule) -> Checked<Term> {
    match term.kind() {
        Kind::Rule(rule) if rule == from => match from.is_variant_of(to) {
            true => Ok(Kind::Rule(to.clone()).into()),
            false => reject(RENAME, "the rules differ in more than the names of links"),
        },
        _ => reject(RENAME, "the term is not the rule to be renamed"),
    }
}
