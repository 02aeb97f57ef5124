//! The whole term under check, opened at one position.

use std::mem::{replace, swap, take};

use rustc_hash::FxHashMap;

use crate::error::{Checked, reject, require};
use crate::name::Link;
use crate::renaming::Variable;
use crate::term::{Kind, Term};
use crate::wellformed::well_spelled;

/// A term with one subterm in focus, and the number of occurrences of each link in all of it.
#[derive(Clone)]
pub(crate) struct Whole {
    pub focus: Term,
    /// The terms around the focus, outermost first, each with `()` where the next one goes.
    frames: Vec<Term>,
    links: FxHashMap<Link, u32>,
}

impl Whole {
    pub fn new(term: &Term) -> Whole {
        Whole {
            focus: term.clone(),
            frames: Vec::new(),
            links: term.link_counts().into_iter().collect(),
        }
    }

    pub fn depth(&self) -> usize {
        self.frames.len()
    }

    /// Moves the focus to `depth`, by (E5) and (E6).
    pub fn seek(&mut self, depth: usize) -> Checked<()> {
        while self.frames.len() < depth {
            let Some(inner) = below(&mut self.focus).map(take) else {
                return reject("E5", "and (E6) lead to no subterm at that depth");
            };
            self.frames.push(replace(&mut self.focus, inner));
        }
        for mut frame in self.frames.drain(depth..).rev() {
            below(&mut frame)
                .into_iter()
                .for_each(|hole| swap(hole, &mut self.focus));
            self.focus = frame;
        }
        Ok(())
    }

    /// Records that a link with both its occurrences appears. It must be absent from the whole term.
    pub fn introduce(&mut self, rule: &str, link: Link) -> Checked<()> {
        well_spelled(rule, Variable::Link(link))?;
        let absent = self.links.insert(link, 2).is_none_or(|n| n == 0);
        require(
            absent,
            rule,
            format_args!("breaks the Link Condition: {link} already occurs"),
        )
    }

    /// Records that both occurrences of a link vanish.
    pub fn eliminate(&mut self, link: Link) {
        self.links.remove(&link);
    }

    /// Replaces the focus, if the whole term still meets the Link Condition.
    pub fn replace(&mut self, rule: &str, new: Term) -> Checked<()> {
        self.focus
            .links()
            .for_each(|link| *self.links.entry(link).or_insert(1) -= 1);
        for link in new.links() {
            let count = self.links.entry(link).or_insert(0);
            *count += 1;
            require(
                *count <= 2,
                rule,
                format_args!("breaks the Link Condition: {link} occurs more than twice"),
            )?;
        }
        self.focus = new;
        Ok(())
    }
}

/// The one subterm in which a congruence may be used.
fn below(term: &mut Term) -> Option<&mut Term> {
    match term.kind_mut()? {
        par @ Kind::Par(..) => e5(par),
        other => e6(other),
    }
}

/// (E5) `P ≡ P' ⇒ P, Q ≡ P', Q`
fn e5(term: &mut Kind) -> Option<&mut Term> {
    match term {
        Kind::Par(p, _q) => Some(p),
        _ => None,
    }
}

/// (E6) `P ≡ P' ⇒ {P} ≡ {P'}`
fn e6(term: &mut Kind) -> Option<&mut Term> {
    match term {
        Kind::Membrane(membrane) => Some(&mut membrane.contents),
        _ => None,
    }
}
