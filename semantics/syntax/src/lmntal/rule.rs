//! Writes out the abbreviations of a rule: `kept \ removed`, typed links, and reused link names.

use std::mem::replace;

use rustc_hash::FxHashMap;

use super::expand::{Expander, Side};
use super::scope::Scope;
use super::tree::{Node, Shape};
use super::{literal, modes};
use lmno_kernel::name::Link;
use lmno_kernel::renaming::{Renaming, Variable};
use lmno_kernel::rule::{Rule, RuleParts};
use lmno_kernel::term::Term;

/// A rule, and what it was made from.
pub struct Written<'n> {
    pub rule: Rule,
    pub node: &'n Node<'n>,
    /// The written variable behind each one that was made from it.
    pub origins: FxHashMap<Variable, Variable>,
    /// The written name of each link that [`apart`](Expander::apart) renamed.
    pub reused: Renaming,
    /// Whether it has errors other than violations.
    pub spoiled: bool,
}

impl<'n> Expander<'n> {
    /// The rule that `node` stands for.
    pub fn rule(&mut self, node: &'n Node<'n>) -> Rule {
        let (Shape::Rule(name), [kept, removed, guard, body]) = (node.shape, &*node.children)
        else {
            unreachable!("the grammar gives a rule four parts")
        };
        let outer = replace(&mut self.scope, Scope::of(node));
        let guard = self.guard(guard, [kept, removed], node);
        let head = self.side(kept, Side::Head, removed, Side::Head);
        let body = self.side(kept, Side::Kept, body, Side::Body);
        let renamed = self.apart(&head, &body);
        let rule = Rule::from(RuleParts {
            name: name.map(|name| literal::text(name).as_ref().into()),
            history: guard.history,
            role: Default::default(),
            guard: modes::ordered(guard.constraints, &head),
            body: Renaming::of_links(renamed.iter().copied()).term(&body),
            head,
        });
        let Scope {
            origins, spoiled, ..
        } = replace(&mut self.scope, outer);
        let written = Written {
            rule: rule.clone(),
            node,
            origins,
            reused: Renaming::of_links(renamed.into_iter().map(|(old, new)| (new, old))),
            spoiled,
        };
        self.rules.insert(rule.address(), written);
        rule
    }

    /// What a rule keeps, and then the rest of its head or its body.
    fn side(&mut self, kept: &'n Node<'n>, copy: Side, rest: &'n Node<'n>, side: Side) -> Term {
        let kept = (!kept.children.is_empty()).then(|| self.template(&kept.children, copy));
        self.extended(kept, &rest.children, side)
    }

    /// A new name for each link that is local both to `body` and to `head` (reading 5).
    fn apart(&mut self, head: &Term, body: &Term) -> Vec<(Link, Link)> {
        let in_head = head.link_counts();
        let reused = body.link_counts().into_iter();
        let reused = reused.filter(|(link, count)| *count == 2 && in_head.get(link) == Some(&2));
        let renamed =
            reused.filter_map(|(link, _)| Some((link, self.scope.renamed(Variable::Link(link))?)));
        renamed.collect()
    }
}
