//! The matches of `neg(l, {T, $γ})` in one `cxt({T, $γ})θ`, for one label after another.
//!
//! A rule has a label for each copy of a nested `<^>`. All their `neg`s are the same frame of membranes,
//! contexts and id atoms, with other templates in it. So the frame is written out once.

use std::borrow::Cow;
use std::ops::Range;

use lmno_budget::{Limit, Meter};
use rustc_hash::FxHashMap;

use super::graph::ROOT;
use super::matcher::{Found, Matcher, Visit};
use super::unroll::Template;
use crate::name::Name;
use crate::quantifier::{gamma, neg};
use crate::rule::RuleParts;
use crate::term::{Kind, Quantifier, Term};

pub struct Frame<'a> {
    matcher: Matcher<'a>,
    /// The nodes of the head that every label has.
    nodes: Range<usize>,
    /// The templates of each outermost quantifier, with their membranes among those.
    templates: FxHashMap<Quantifier, Vec<Template>>,
}

impl<'a> Frame<'a> {
    /// `global` is `{T, $γ}`.
    pub fn new(cxt: &Term, global: &Term, meter: &'a Meter) -> Result<Frame<'a>, Limit> {
        let mut m = Matcher::new(cxt, Cow::Owned(only_head(global.clone())), true, meter);
        // No quantifier has the label γ.
        let (nodes, _) = m.add(&[(Some(ROOT), neg(Some(gamma()), global))])?;

        // `neg` keeps the membranes of `global` that lie under no quantifier, in their order.
        let mut membranes =
            (nodes.clone()).filter(|n| m.head.nodes[*n].item.as_membrane().is_some());
        let mut templates: FxHashMap<Quantifier, Vec<Template>> = FxHashMap::default();
        let mut pending = vec![(Some(ROOT), global)];
        while let Some((at, template)) = pending.pop() {
            match template.kind() {
                Kind::Par(t1, t2) => pending.extend([(at, t2), (at, t1)]),
                Kind::Membrane(membrane) => pending.push((membranes.next(), &membrane.contents)),
                Kind::Quantified(q, t) => templates.entry(*q).or_default().push((at, t.clone())),
                _ => {}
            }
        }

        // Each id atom occurs once in `cxt`, so it has one place, and so have the membranes around it.
        let id = |item: &Term| match item.kind() {
            Kind::Atom(atom) if matches!(atom.name, Name::Id(_)) => Some(atom.name.clone()),
            _ => None,
        };
        let images = m.process.nodes.iter().enumerate();
        let images: FxHashMap<Name, usize> =
            (images.filter_map(|(image, node)| Some((id(&node.item)?, image)))).collect();
        for node in nodes.clone() {
            if let Some(name) = id(&m.head.nodes[node].item)
                && !images.get(&name).is_some_and(|image| m.bind(node, *image))
            {
                return Err(Limit::Search);
            }
        }
        Ok(Frame {
            matcher: m,
            nodes,
            templates,
        })
    }

    /// Whether `visit` accepts a match of `neg` for this `l<^>`.
    pub fn any_match(&mut self, quantifier: Quantifier, visit: Visit) -> Found {
        let (m, templates) = (&mut self.matcher, &self.templates[&quantifier]);
        m.rule = Cow::Owned(only_head(Term::list(
            templates.iter().map(|(_, t)| t.clone()),
        )));
        // The membranes without an id atom come last: if the templates fit nowhere, they need no place.
        m.search(templates, self.nodes.clone(), visit)
    }
}

fn only_head(head: Term) -> RuleParts {
    RuleParts {
        head,
        ..RuleParts::default()
    }
}
