//! (lmno-Load): a membrane gets the rules of a module (reading 28).

use crate::name::{Name, Request, Symbol};
use crate::role::Place;
use crate::rule::{Rule, RuleParts};
use crate::term::{Atom, Kind, Term};
use crate::world::World;

/// The modules that the atoms directly in `level` name, as `m.…` or as `use(m)`.
pub(super) fn named(level: &Term) -> impl Iterator<Item = Symbol> {
    let atoms = || {
        level.items().filter_map(|item| match item.kind() {
            Kind::Atom(atom) => Some(atom),
            _ => None,
        })
    };
    atoms().filter_map(move |atom| match (&atom.name, &atom.links[..]) {
        (Name::Qualified(module, _), _) => Some(*module),
        (Name::Symbol(name), [_]) if *name == "use" => atoms().find_map(|other| match other.name {
            Name::Symbol(module) if other.links == atom.links && other != atom => Some(module),
            _ => None,
        }),
        _ => None,
    })
}

/// ```text
/// (lmno-Load)  n{m^load, P}  -->  n{P, the rules of m that P lacks}     unless n is m, when it is  n{P}
/// ```
/// for every such request of the whole state at once. `name` is that of the membrane with these `contents`.
pub fn load(contents: &Term, name: Option<Symbol>, world: &World) -> Term {
    let requested = |item: &Term| match item.kind() {
        Kind::Atom(Atom {
            name: Name::Request(Request::Load(module)),
            ..
        }) => Some(*module),
        _ => None,
    };
    let as_loaded = |rule: &Rule| {
        let mut parts = RuleParts::clone(rule);
        parts.history.clear();
        parts.role.place = Place::Here;
        Rule::from(parts)
    };
    let mut modules: Vec<Symbol> = contents.items().filter_map(requested).collect();
    modules.retain(|module| Some(*module) != name);
    let rules = contents.items().filter_map(Term::as_rule);
    let own = rules.filter(|rule| !modules.is_empty() && rule.role.place == Place::Here);
    let mut known: Vec<Rule> = own.map(as_loaded).collect();
    let before = known.len();
    for rule in modules.iter().flat_map(|m| world.module(*m)).map(as_loaded) {
        if !known.contains(&rule) {
            known.push(rule);
        }
    }
    let kept = contents.items().filter(|item| requested(item).is_none());
    let kept = kept.map(|item| match item.as_membrane() {
        Some(m) => item.map(|inside| load(inside, m.name, world)),
        None => item.clone(),
    });
    Term::list(kept.chain(known.drain(before..).map(|rule| Kind::Rule(rule).into())))
}
