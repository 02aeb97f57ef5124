//! System rules, zero-step rules, initial rules and modules.
//!
//! A rule is drawn with its role, and put in the membrane that says so when the program is whole.

use lmno_kernel::name::{Name, Symbol};
use lmno_kernel::role::{Place, Role, Timing};
use lmno_kernel::rule::RuleParts;
use lmno_kernel::term::Term;

use super::names::Maker;
use crate::languages::lmntal::feature::Feature::*;
use crate::languages::lmntal::smaller::with_parts;

/// A silent rule mostly takes this atom, which only the process and counted rules make, so that silent steps end.
pub(super) fn fuel() -> Term {
    Term::atom(Name::symbol("z"), Vec::new())
}

/// Only a rule of the program's `top` can be an initial one.
pub(super) fn role(maker: &mut Maker, top: bool) -> Role {
    if !maker.modules.is_empty() && maker.dice.percent(55) {
        let place = Place::Module(maker.dice.pick(&maker.modules));
        return Role {
            place,
            ..Role::default()
        };
    }
    let timing = match () {
        _ if maker.sometimes(ZeroSteps, 45) => Timing::ZeroStep(0),
        _ if top && maker.sometimes(InitialRules, 45) => Timing::Initial(0),
        _ => Timing::Counted,
    };
    let place = match maker.sometimes(SystemRules, 55) {
        true => Place::Everywhere,
        false => Place::Here,
    };
    Role { timing, place }
}

/// `outer(inner)`.
fn tagged(maker: &mut Maker, outer: &str, inner: &str) -> [Term; 2] {
    let link = maker.link();
    [outer, inner].map(|name| Term::atom(Name::symbol(name), vec![link]))
}

/// Atoms that load one of the modules, if there is any.
pub(super) fn loader(maker: &mut Maker) -> Vec<Term> {
    let Some(&module) = maker.modules.get(maker.dice.below(maker.modules.len())) else {
        return Vec::new();
    };
    match maker.dice.percent(75) {
        true => vec![Term::atom(
            Name::Qualified(module, "use".into()),
            Vec::new(),
        )],
        false => tagged(maker, "use", &module).into(),
    }
}

/// A membrane with a module's name, a loader, and atoms that a loaded rule may take.
pub(super) fn namesake(maker: &mut Maker) -> Term {
    let name = maker.dice.pick(&maker.modules);
    let atoms = ["go", "a", "b"].map(|name| Term::atom(Name::symbol(name), Vec::new()));
    Term::membrane(
        Some(name),
        Term::list(loader(maker).into_iter().chain(atoms)),
    )
}

fn membrane(maker: &mut Maker, role: Role, rules: Vec<Term>) -> Term {
    let mut marks = Vec::new();
    let name = match (role.timing, role.place) {
        (Timing::Initial(_), Place::Here) => Some("initial_ruleset"),
        (Timing::Initial(_), _) => Some("initial_system_ruleset"),
        (_, Place::Everywhere) => {
            marks.push(Term::atom(Name::symbol("system_ruleset"), Vec::new()));
            None
        }
        (_, Place::Module(module)) => {
            marks.extend(tagged(maker, "module", &module));
            None
        }
        (_, Place::Here) => None,
    };
    if let Timing::ZeroStep(_) = role.timing {
        marks.extend(tagged(maker, "$callback", "zerostep"));
    }
    Term::membrane(name.map(Into::into), Term::list([marks, rules].concat()))
}

/// The whole program with each rule in the membrane of its role, and with every module defined.
pub(super) fn spelled_out(maker: &mut Maker, program: &Term) -> Term {
    let mut undefined = maker.modules.clone();
    let program = cell(maker, program, &mut undefined);
    let empty = undefined.into_iter().map(|module| {
        let place = Place::Module(module);
        membrane(
            maker,
            Role {
                place,
                ..Role::default()
            },
            Vec::new(),
        )
    });
    Term::list(program.items().cloned().chain(empty))
}

fn cell(maker: &mut Maker, contents: &Term, undefined: &mut Vec<Symbol>) -> Term {
    let (mut items, mut sets) = (Vec::new(), Vec::<(Role, Vec<Term>)>::new());
    for item in contents.items() {
        let Some(rule) = item.as_rule() else {
            items.push(item.map(|inner| cell(maker, inner, undefined)));
            continue;
        };
        let plain = with_parts(RuleParts {
            body: cell(maker, &rule.body, undefined),
            role: Role::default(),
            ..RuleParts::clone(rule)
        });
        undefined.retain(|module| rule.role.place != Place::Module(*module));
        match sets.iter_mut().find(|(role, _)| *role == rule.role) {
            _ if rule.role.is_plain() => items.push(plain),
            Some((_, set)) if maker.dice.percent(80) => set.push(plain),
            _ => sets.push((rule.role, vec![plain])),
        }
    }
    items.extend(
        sets.into_iter()
            .map(|(role, set)| membrane(maker, role, set)),
    );
    Term::list(items)
}
