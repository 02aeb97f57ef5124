//! Writing a program differently without changing it up to ≡.

use lmno_kernel::name::Ident;
use lmno_kernel::program::Program;
use lmno_kernel::renaming::Renaming;
use lmno_kernel::rule::{Rule, RuleParts};
use lmno_kernel::term::{Kind, Term};
use lmno_syntax::{Fresh, ProgramExt};

use super::feature::Feature::{Fusion, InitialRules, Modules, ZeroSteps};
use super::feature::Features;
use super::smaller::with_parts;
use crate::languages::dice::Dice;

struct Rewriter {
    dice: Dice,
    fresh: Fresh,
    connectors: bool,
    /// Whether heads and bodies are reversed. All are or none is, so that equal rules stay equal.
    mirror: bool,
}

/// Reorders the process and the rules, renames local links, and adds connectors if `connectors`.
pub(super) fn rewrite(program: &Program, mut dice: Dice, connectors: bool) -> Program {
    let mut fresh = Fresh::default();
    fresh.extend(program.process.links());
    let counts = program.process.link_counts();
    let local = counts.iter().filter(|(_, count)| **count == 2);
    let renaming = Renaming::of_links(local.map(|(link, _)| (*link, fresh.like(Ident::new("W")))));
    let whole = Program {
        process: renaming.term(&program.process),
        rules: program.rules.clone(),
    };
    // Silent steps go by the order written, and a request by the atoms that it is written with.
    let features = Features::of(program);
    if [ZeroSteps, InitialRules, Modules, Fusion]
        .iter()
        .any(|own| features.has(*own))
    {
        return whole;
    }
    let mirror = dice.percent(60);
    Program::split(
        &Rewriter {
            dice,
            fresh,
            connectors,
            mirror,
        }
        .process(&whole.joined()),
    )
}

fn mirrored(template: &Term) -> Term {
    let mut items: Vec<Term> = (template.items())
        .map(|item| match item.kind() {
            Kind::Rule(rule) => mirrored_rule(rule),
            _ => item.map(mirrored),
        })
        .collect();
    items.reverse();
    Term::list(items)
}

fn mirrored_rule(rule: &Rule) -> Term {
    let (head, body) = (mirrored(&rule.head), mirrored(&rule.body));
    with_parts(RuleParts {
        head,
        body,
        ..RuleParts::clone(rule)
    })
}

impl Rewriter {
    fn process(&mut self, process: &Term) -> Term {
        let mut items = Vec::new();
        for item in process.items() {
            let item = match (item.kind(), item.as_connector()) {
                // (E8)
                (_, Some((x, y))) if self.dice.percent(50) => Term::connector(y, x),
                // (E9)
                (Kind::Atom(atom), _)
                    if self.connectors && !atom.links.is_empty() && self.dice.percent(15) =>
                {
                    let (mut atom, cut) = (atom.clone(), self.fresh.like(Ident::new("W")));
                    let port = self.dice.below(atom.links.len());
                    items.push(Term::connector(
                        cut,
                        std::mem::replace(&mut atom.links[port], cut),
                    ));
                    Kind::Atom(atom).into()
                }
                (Kind::Rule(rule), _) if self.mirror => mirrored_rule(rule),
                _ => item.map(|contents| self.process(contents)),
            };
            items.push(item);
        }
        // (E7)
        if self.connectors && self.dice.percent(4) {
            let link = self.fresh.like(Ident::new("W"));
            items.push(Term::connector(link, link));
        }
        self.dice.shuffle(&mut items);
        Term::list(items)
    }
}
