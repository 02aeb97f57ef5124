//! A finished match as terms again: the unrolled head on the links of the process, and θ.

use std::cell::RefCell;
use std::ops::Range;

use lmno_budget::{Limit, deeper};

use super::graph::ROOT;
use super::matcher::{Found, Matcher, Visit};
use super::unroll::Template;
use crate::derivation::Substitution;
use crate::guard::{Value, Values};
use crate::name::{Link, Name};
use crate::quantifier::gamma;
use crate::term::{Context, Form, Kind, Membrane, Quantity, Term};

impl Matcher<'_> {
    /// Adds `templates` to the head, matches them and then its `other` nodes, and has each match judged.
    pub fn search(&mut self, templates: &[Template], other: Range<usize>, visit: Visit) -> Found {
        let visit = RefCell::new(visit);
        let finish = |m: &mut Self| m.finish_links(&|m| m.report(*visit.borrow_mut()));
        let found =
            self.attempt(|m| m.extend(templates, 0, &|m, _| m.place(other.clone(), &finish)))?;
        match std::mem::take(&mut self.gave_up) && !found {
            true => Err(Limit::Search),
            false => Ok(found),
        }
    }

    fn report(&self, visit: Visit) -> Found {
        self.meter.spend(self.process.nodes.len() / 8)?;
        let mut theta = Substitution::default();
        if self.quantified {
            // Only (NegCond) looks into `$γ`, so it need not be written out for a rule with no quantifier.
            let is_seen = self.rule.has_quantifier();
            let rest = is_seen.then(|| self.written(ROOT, None, false));
            theta.contexts.insert(gamma(), rest.unwrap_or_default());
        }
        theta.fresh = self.tally.number + 1;
        match self.outline(ROOT, &mut theta, &mut Values::default()) {
            Some(head) => visit(&head, &theta),
            None => Ok(false),
        }
    }

    /// The contents of a membrane of the head, whose contexts it enters in θ. `None` if they do not fit.
    fn outline(
        &self,
        membrane: usize,
        theta: &mut Substitution,
        typed: &mut Values,
    ) -> Option<Term> {
        let (image, mut items) = (self.head.nodes[membrane].mate?, Vec::new());
        for &node in &self.head.nodes[membrane].children {
            let ends = &self.head.ports[self.head.nodes[node].ports.clone()];
            let ports = ends.iter().filter_map(|end| end.mate);
            let links: Vec<Link> = ports.map(|port| self.process.ports[port].name).collect();
            items.push(match self.head.kind(node).clone() {
                Kind::Atom(atom) => Term::atom(atom.name, links),
                Kind::Membrane(m) => {
                    let contents = deeper(|| self.outline(node, theta, typed))?;
                    Kind::Membrane(Membrane { contents, ..m }).into()
                }
                Kind::Quantified(q, _) if q.quantity != Quantity::NonExistence => continue,
                Kind::Context(p) => {
                    let (p, is_typed) = (Context { links, ..p }, p.form == Form::Typed);
                    let process = self.written(image, is_typed.then_some(node), false);
                    // A typed context that occurs twice matches equal graphs (reading 14).
                    if is_typed && !typed.bind(p.name, Value::of(&process, &p.links)?) {
                        return None;
                    }
                    theta.contexts.entry(p.name).or_insert(process);
                    Kind::Context(p).into()
                }
                Kind::RuleContext(p) => {
                    theta
                        .rule_contexts
                        .insert(p, self.written(image, None, true));
                    Kind::RuleContext(p).into()
                }
                other => other.into(),
            });
        }
        // For the reader: the contexts and their id atoms stand last, as in Fig. 12.
        let is_id = |item: &Term| matches!(item.kind(), Kind::Atom(atom) if matches!(atom.name, Name::Id(_)));
        items.sort_by_key(|item| item.is_untyped_context() || is_id(item));
        let has_context = membrane == ROOT || items.iter().any(Term::is_untyped_context);
        (has_context || self.written(image, None, false).is_null()).then(|| Term::list(items))
    }

    /// The rules, or else the other items, that lie directly in a membrane of the process and have this mate.
    fn written(&self, membrane: usize, mate: Option<usize>, rules: bool) -> Term {
        let belongs = |child: &&usize| {
            let node = &self.process.nodes[**child];
            node.mate == mate && node.item.as_rule().is_some() == rules
        };
        let children = self.process.nodes[membrane].children.iter().filter(belongs);
        Term::list(children.map(|child| self.item(*child)))
    }

    fn item(&self, node: usize) -> Term {
        let children = self.process.nodes[node].children.iter();
        match self.process.kind(node) {
            Kind::Atom(atom) => Term::atom(atom.name.clone(), self.process.links(node)),
            Kind::Membrane(m) => m.around(Term::list(children.map(|c| deeper(|| self.item(*c))))),
            _ => self.process.nodes[node].item.clone(),
        }
    }
}
