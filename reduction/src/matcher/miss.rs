//! Where the match that got furthest was stopped.

use std::fmt;

use lmno_congruence::label::Meaning;
use lmno_kernel::name::Link;
use lmno_kernel::term::{Context, Form, Kind, Term};
use lmno_syntax::TermExt;

use super::{Flow, Matcher};
use crate::pattern::{Cell, LEVEL, Role};

/// What keeps a head from matching. Terms and links are spelled as in the rule.
#[derive(Clone, Debug)]
pub enum Obstacle {
    /// Nothing is left for this atom or membrane.
    Missing(Term),
    /// This link does not lead to this atom.
    Link(Link, Term),
    /// No ground process is there for this typed context.
    Typed(Term),
    /// This link does not lead into this context.
    Listed(Link, Term),
    /// A free link ends within its membrane: at another free link of the head if true, else in a context.
    FreeLink(Link, bool),
    /// A membrane with no process context also holds this.
    Leftover(Term),
    /// A membrane with no rule context holds rules.
    Rules,
    /// This context would have a free link that it does not list.
    Unlisted(Term),
}

impl fmt::Display for Obstacle {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Obstacle::Missing(item) => write!(f, "nothing is left to match `{item}`"),
            Obstacle::Link(link, atom) => {
                write!(f, "link {link} does not lead to `{atom}` in its membrane")
            }
            Obstacle::Typed(context) => write!(
                f,
                "`{context}` is not a connected graph of atoms within its membrane (reading 16)"
            ),
            Obstacle::Listed(link, context) => {
                write!(f, "link {link} does not lead into `{context}`")
            }
            Obstacle::FreeLink(link, true) => {
                write!(
                    f,
                    "link {link} meets another free link of the head, and no context can take the connector (reading 3)"
                )
            }
            Obstacle::FreeLink(link, false) => write!(
                f,
                "link {link} leads into a context that does not list it (reading 4)"
            ),
            Obstacle::Leftover(rest) => write!(
                f,
                "the membrane also holds `{rest}`, and the head gives it no process context"
            ),
            Obstacle::Rules => write!(
                f,
                "the membrane holds rules, and the head gives it no rule context (reading 17)"
            ),
            Obstacle::Unlisted(context) => write!(
                f,
                "`{context}` would have a free link that it does not list"
            ),
        }
    }
}

/// The partial match that got furthest.
#[derive(Default)]
pub(crate) struct Nearest {
    /// The length of the trail then.
    progress: usize,
    /// What had matched, and what stopped it there.
    pub miss: Option<(Term, Obstacle)>,
    names: Vec<Link>,
}

impl Nearest {
    /// `names` are those of the links of the site's graph.
    pub fn new(names: Vec<Link>) -> Nearest {
        Nearest {
            names,
            ..Nearest::default()
        }
    }
}

impl Matcher<'_> {
    /// Notes what the match needs next, in case it gets no further.
    pub(super) fn miss(&mut self, obstacle: impl FnOnce(&Matcher) -> Obstacle) -> Flow {
        if let Some(nearest) = &self.nearest
            && (nearest.miss.is_none() || self.trail.len() >= nearest.progress)
        {
            let miss = Some((self.matched(&nearest.names), obstacle(self)));
            let progress = self.trail.len();
            self.nearest = self.nearest.take().map(|nearest| Nearest {
                progress,
                miss,
                ..nearest
            });
        }
        Ok(())
    }

    /// A slot's item of the head, without the contents of a membrane.
    pub(super) fn describe(&self, slot: usize) -> Term {
        let slot = &self.pattern.slots[slot];
        let links: Vec<Link> = slot
            .ends
            .clone()
            .map(|end| self.pattern.ends[end].link)
            .collect();
        let context = |name, form, links| Kind::Context(Context { name, links, form }).into();
        match slot.role {
            Role::Atom(label) | Role::Membrane(Cell { label, .. }) => {
                match self.reducer.labels.meaning(label) {
                    Meaning::Atom(name) => Term::atom(name, links),
                    Meaning::Membrane(name) => Term::membrane(name, Term::null()),
                    _ => Term::null(),
                }
            }
            Role::Connector => Term::connector(links[0], links[1]),
            Role::Context(name, form) => context(name, form, links),
            Role::Typed(name, _) => context(name, Form::Typed, links),
            Role::Level => Term::null(),
        }
    }

    /// What the head has taken so far, as it stands in the process.
    fn matched(&self, names: &[Link]) -> Term {
        let level = self.image(LEVEL);
        let top = self.taken().filter(|node| {
            self.graph[*node].parent == level && (*node as usize) < self.site.graph.node_count()
        });
        self.writer(&|port| names[port as usize])
            .terms(top)
            .without_rules()
    }
}
