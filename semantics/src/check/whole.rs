//! The whole term under check, opened at one position.

use rustc_hash::FxHashMap;

use super::{Checked, reject, require};
use crate::name::Link;
use crate::term::{Kind, Membrane, Term};

/// What surrounds a subterm one level up.
enum Frame {
    /// `_, Q`
    Left(Term),
    /// `m{_}`
    Membrane(Membrane),
}

/// A term with one subterm in focus, and the number of occurrences of each link in all of it.
pub(super) struct Whole {
    pub focus: Term,
    frames: Vec<Frame>,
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

    /// Moves the focus to `depth`. The two ways down are the two structural rules:
    ///
    /// ```text
    /// (E5)  P ≡ P'  ⇒  P, Q ≡ P', Q
    /// (E6)  P ≡ P'  ⇒  {P} ≡ {P'}
    /// ```
    pub fn seek(&mut self, depth: usize) -> Checked<()> {
        while self.frames.len() < depth {
            let (frame, inner) = match self.focus.kind() {
                Kind::Par(p, q) => e5(p, q),
                Kind::Membrane(m) => e6(m),
                _ => return reject("E5", "and (E6) lead to no subterm at that depth"),
            };
            self.frames.push(frame);
            self.focus = inner;
        }
        for frame in self.frames.drain(depth..).rev() {
            let inner = std::mem::take(&mut self.focus);
            self.focus = match frame {
                Frame::Left(q) => Term::par(inner, q),
                Frame::Membrane(m) => Kind::Membrane(Membrane {
                    contents: inner,
                    ..m
                })
                .into(),
            };
        }
        Ok(())
    }

    /// Records that a link with both its occurrences appears. It must be absent from the whole term.
    pub fn introduce(&mut self, rule: &str, link: Link) -> Checked<()> {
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

fn e5(p: &Term, q: &Term) -> (Frame, Term) {
    (Frame::Left(q.clone()), p.clone())
}

fn e6(m: &Membrane) -> (Frame, Term) {
    (
        Frame::Membrane(Membrane {
            contents: Term::null(),
            ..*m
        }),
        m.contents.clone(),
    )
}
