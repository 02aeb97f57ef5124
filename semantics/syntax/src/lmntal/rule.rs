//! Writes out the abbreviations of a rule: `kept \ removed`, typed links, and reused link names.

use std::mem::replace;

use super::expand::{Expander, Side};
use super::scope::{Scope, Written};
use super::tree::{Node, Shape};
use super::{guard, literal, modes, pitfalls, reuse};
use lmno_kernel::role::Role;
use lmno_kernel::rule::{Rule, RuleParts};
use lmno_kernel::term::Term;

/// Reads every rule in `whole`, each before the one around it, so that templates find theirs ready.
pub fn read_all<'n>(expander: &mut Expander<'n>, whole: &'n Node<'n>) {
    let (mut rules, mut pending) = (Vec::new(), vec![(whole, Role::default())]);
    while let Some((node, role)) = pending.pop() {
        rules.extend(matches!(node.shape, Shape::Rule(_)).then_some((node, role)));
        let inside = match node.shape {
            Shape::Group => role,
            _ => node.role().unwrap_or_default(),
        };
        let parents = node.children.iter().filter(|n| !n.children.is_empty());
        pending.extend(parents.map(|child| (child, inside)));
    }
    for (node, role) in rules.into_iter().rev() {
        let written = read(expander, node, role);
        (expander.starting).insert(node.span().start, written.rule.clone());
        expander.rules.insert(written.rule.address(), written);
    }
}

fn read<'n>(expander: &mut Expander<'n>, node: &'n Node<'n>, role: Role) -> Written<'n> {
    let (Shape::Rule(name), [kept, removed, constraints, body]) = (node.shape, &*node.children)
    else {
        unreachable!("the grammar gives a rule four parts")
    };
    let outer = replace(&mut expander.scope, Scope::of(node));
    let guard = guard::read(expander, node);
    let head = side(expander, (kept, Side::Head), (removed, Side::Head));
    let body = side(expander, (kept, Side::Kept), (body, Side::Body));
    let ([head, body], reused) = reuse::apart([head, body], &mut expander.scope);
    let rule = Rule::from(RuleParts {
        name: name.map(|name| literal::text(name).as_ref().into()),
        history: guard.history,
        guard: modes::ordered(guard.constraints, &head),
        body,
        head,
        role,
    });
    (expander.cautions).extend(pitfalls::graph_assignment(&rule.guard, constraints));
    let scope = replace(&mut expander.scope, outer);
    Written {
        rule,
        node,
        origins: scope.origins,
        reused,
        spoiled: scope.spoiled,
    }
}

type Part<'n> = (&'n Node<'n>, Side);

/// What a rule keeps, and then the rest of its head or its body.
fn side<'n>(expander: &mut Expander<'n>, (kept, copy): Part<'n>, (rest, side): Part<'n>) -> Term {
    let kept = (!kept.children.is_empty()).then(|| expander.template(&kept.children, copy));
    expander.extended(kept, &rest.children, side)
}
