//! Reads one module out of a file, a rule at a time, so that a rule which lmno cannot read spoils no other.

use std::mem::take;

use lmno_kernel::name::{Name, Symbol};
use lmno_kernel::wellformed;

use super::expand::Side;
use super::read::{Read, expanded};
use super::statements;
use super::tree::{Node, Shape};
use crate::source::{Diagnostics, Source};

/// A rule of a module.
pub struct Member {
    /// Names such as `list.append` without which its head matches nothing.
    pub needs: Vec<Name>,
    pub read: Result<Read, Diagnostics>,
}

/// The rules of `module`, if `source` defines it. Else the syntax errors, if any, which may hide the definition.
pub fn members(source: &Source, module: Symbol) -> Result<Vec<Member>, Option<Diagnostics>> {
    let (mut tree, errors) = statements::read(source);
    let declares = |node: &Node| match node.as_atom() {
        Some((name, [argument])) if name == Name::symbol("module") => {
            matches!(argument.bare().as_atom(), Some((Name::Symbol(own), [])) if own == module)
        }
        _ => false,
    };
    // From the end, since the last definition wins.
    let mut pending = vec![&mut tree];
    while let Some(node) = pending.pop() {
        if node.children.iter().any(declares) {
            let rules = Vec::from(take(&mut node.children)).into_iter();
            return Ok(rules.filter_map(|node| member(source, node)).collect());
        }
        pending.extend(node.children.iter_mut());
    }
    Err((!errors.is_empty()).then(|| Diagnostics::new(source, errors)))
}

fn member(source: &Source, node: Node) -> Option<Member> {
    let (Shape::Rule(_), [kept, removed, ..]) = (node.bare().shape, &*node.bare().children) else {
        return None;
    };
    let head = || kept.descendants().chain(removed.descendants());
    let names = head().filter_map(|node| Some(node.as_atom()?.0));
    let mut needs: Vec<Name> = names
        .filter(|name| matches!(name, Name::Qualified(..)))
        .collect();
    if head().any(|node| matches!(node.shape, Shape::Quantified(_))) {
        needs.clear();
    }
    let alone = Node::new(node.span(), Shape::Group, vec![node]);
    let read = expanded(
        source,
        &alone,
        Vec::new(),
        Side::Process,
        wellformed::process,
    );
    Some(Member { needs, read })
}
