//! The negative premises of a finished match: `/`, `\+` and (NegCond).

use std::rc::Rc;

use lmno_budget::Limit;
use lmno_congruence::graph::{NodeId, PortId};
use lmno_congruence::named::Writer;
use lmno_kernel::check::neg_cond_terms;
use lmno_kernel::derivation::Substitution;
use lmno_kernel::guard::Constraint;
use lmno_kernel::name::{Ident, Link};
use lmno_kernel::quantifier::{gamma, neg};
use lmno_kernel::rule::Rule;
use lmno_kernel::term::Term;
use lmno_kernel::world::World;

use super::Matcher;
use crate::pattern::group::Group;
use crate::pattern::{LEVEL, Role};

/// A name for a link in a term that nobody reads.
pub(super) fn link_number(port: PortId) -> Link {
    Ident::numbered("L".into(), port)
}

impl Matcher<'_> {
    pub fn writer<'w>(&'w self, name: &'w dyn Fn(PortId) -> Link) -> Writer<'w> {
        Writer {
            graph: &self.graph,
            children: &self.site.children,
            labels: &self.reducer.labels,
            name,
        }
    }

    /// A name for the link at `port` that both its ends give it.
    pub(super) fn link_at(&self, port: PortId) -> Link {
        link_number(port.min(self.graph.peer(port)))
    }

    /// These nodes as a process, under any link names.
    pub(super) fn sketch(&self, nodes: impl IntoIterator<Item = NodeId>) -> Term {
        self.writer(&|port| self.link_at(port)).terms(nodes)
    }

    /// θ for the contexts of the head, with the links named by `name`.
    pub fn substitution(&self, name: &dyn Fn(PortId) -> Link) -> Substitution {
        let (writer, mut theta) = (self.writer(name), Substitution::default());
        for (index, slot) in self.pattern.slots.iter().enumerate() {
            match slot.role {
                Role::Context(context, _) => drop(
                    theta
                        .contexts
                        .insert(context, writer.terms(self.leftover(slot.parent))),
                ),
                Role::Typed(context, _) => {
                    let atoms = self
                        .taken()
                        .filter(|node| self.slot_of(*node) == Some(index));
                    theta
                        .contexts
                        .entry(context)
                        .or_insert_with(|| writer.terms(atoms));
                }
                Role::Membrane(cell) => {
                    let rules = |context: Ident| {
                        (context, writer.terms(self.site.rules(self.image(index))))
                    };
                    theta.rule_contexts.extend(cell.rule_context.map(rules));
                }
                _ => {}
            }
        }
        theta
    }

    pub(super) fn premises_hold(&mut self) -> Result<bool, Limit> {
        let (reducer, rule) = (self.reducer, &self.compiled.rule);
        for slot in 0..self.pattern.slots.len() {
            if self.pattern.cell(slot).is_some_and(|cell| cell.stable)
                && !reducer.is_stable(self.site, self.image(slot), self.meter)?
            {
                return Ok(false);
            }
        }
        let Some(open) = self.open_negations()? else {
            return Ok(false);
        };
        if open.is_empty()
            && !rule
                .guard
                .iter()
                .any(|c| matches!(c, Constraint::Unlike(..)))
        {
            return Ok(true);
        }
        self.meter.spend(self.graph.node_count())?;
        let mut theta = self.substitution(&|port| self.link_at(port));
        for constraint in &rule.guard {
            if let Constraint::Unlike(context, template) = constraint {
                let process = Term::membrane(
                    None,
                    theta.contexts.get(context).cloned().unwrap_or_default(),
                );
                if self.matches(&process, Term::membrane(None, template.clone()))? {
                    return Ok(false);
                }
            }
        }
        theta
            .contexts
            .insert(gamma(), self.sketch(self.leftover(LEVEL)));
        let head = &self.copies.unrolled(rule)?.head;
        let (global, cxt) = neg_cond_terms(head, &theta, reducer.semantics);
        for quantifier in open {
            if self.matches(&cxt, neg(quantifier.label, &global))? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Whether the templates of a group match within the `tops` of one copy, each given with the slot of its membrane.
    pub(super) fn holds_apart(
        &self,
        group: &Group,
        tops: impl Iterator<Item = (usize, NodeId)> + Clone,
    ) -> Result<bool, Limit> {
        let mut places: Vec<usize> = group.templates.head.iter().map(|(slot, _)| *slot).collect();
        places.sort_unstable();
        places.dedup();
        let (mut process, mut head) = (Vec::new(), Vec::new());
        for (number, place) in (0..).zip(places) {
            let context = Ident::numbered("ρ".into(), number);
            let name = Some(context.to_string().into());
            let templates = group
                .templates
                .head
                .iter()
                .filter(|(slot, _)| *slot == place)
                .map(|(_, template)| template.clone());
            head.push(Term::membrane(
                name,
                Term::list(templates.chain([Term::context(context)])),
            ));
            process.push(Term::membrane(
                name,
                self.sketch(
                    tops.clone()
                        .filter(|(slot, _)| *slot == place)
                        .map(|(_, node)| node),
                ),
            ));
        }
        self.matches(&Term::list(process), Term::list(head))
    }

    pub fn world(&self) -> &Rc<World> {
        self.site.world(&self.reducer.labels)
    }

    /// Whether (RQ) applies `head :- ()` to `process`.
    fn matches(&self, process: &Term, head: Term) -> Result<bool, Limit> {
        let rule = Rule::new(head, Term::null());
        (self.reducer).reducible_in(self.world(), process, &rule, self.meter)
    }
}
