//! Writes out the abbreviations of a rule: `kept \ removed`, typed links, and reused link names.

use std::mem::replace;

use super::expand::{Expander, Side};
use super::scope::{self, LOCAL_DEPTH, Scope, Written};
use super::tree::{Node, Shape};
use super::{guard, literal, modes, pitfalls};
use lmno_kernel::renaming::{Renaming, Variable, variables};
use lmno_kernel::role::Role;
use lmno_kernel::rule::{Rule, RuleParts};
use lmno_kernel::term::Term;
use rustc_hash::{FxHashMap, FxHashSet};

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
    let mut crowded = scope::crowded(&[&head, &body]);
    let [in_head, in_body] = [&head, &body].map(|side| FxHashSet::from_iter(local(side)));
    crowded.retain(|link| {
        ![&in_head, &in_body]
            .iter()
            .all(|side| side.contains(&Variable::Link(*link)))
    });
    let [head, body] =
        [head, body].map(|side| expander.scope.localised(&side, &crowded, LOCAL_DEPTH));

    // Each link or bundle that is local both to the body and to the head gets a new name (reading 5).
    let in_head = FxHashSet::from_iter(local(&head));
    let reused = local(&body).filter(|variable| in_head.contains(variable));
    let renamed: Vec<_> = reused
        .filter_map(|old| Some((old, expander.scope.renamed(old)?)))
        .collect();
    let restored = renamed
        .iter()
        .filter_map(|(old, new)| Some((old.called(*new), old.name()?)));
    let rule = Rule::from(RuleParts {
        name: name.map(|name| literal::text(name).as_ref().into()),
        history: guard.history,
        guard: modes::ordered(guard.constraints, &head),
        body: Renaming(renamed.iter().copied().collect()).term(&body),
        head,
        role,
    });
    (expander.cautions).extend(pitfalls::graph_assignment(&rule.guard, constraints));
    let scope = replace(&mut expander.scope, outer);
    Written {
        rule,
        node,
        origins: scope.origins,
        reused: Renaming(restored.collect()),
        spoiled: scope.spoiled,
    }
}

/// The links and bundles that occur twice in `template`.
fn local(template: &Term) -> impl Iterator<Item = Variable> {
    let mut counts: FxHashMap<Variable, u32> = FxHashMap::default();
    let all =
        || variables(template).filter(|own| matches!(own, Variable::Link(_) | Variable::Bundle(_)));
    all().for_each(|variable| *counts.entry(variable).or_default() += 1);
    all().filter(move |variable| counts.remove(variable) == Some(2))
}

type Part<'n> = (&'n Node<'n>, Side);

/// What a rule keeps, and then the rest of its head or its body.
fn side<'n>(expander: &mut Expander<'n>, (kept, copy): Part<'n>, (rest, side): Part<'n>) -> Term {
    let kept = (!kept.children.is_empty()).then(|| expander.template(&kept.children, copy));
    expander.extended(kept, &rest.children, side)
}
