//! What a failure comes down to: the rule concerned, and how the engine's state is wrong.

use lmno_budget::Budget;
use lmno_kernel::name::Name;
use lmno_kernel::role::Role;
use lmno_kernel::rule::{Rule, RuleParts};
use lmno_kernel::term::{Kind, Term};
use lmno_reduction::Cause;
use lmno_space::lmntal::Lmntal;
use lmno_syntax::source::Source;
use lmno_syntax::{ProgramExt, parse};

use super::repair::plain_names;
use crate::languages::language::{Fault, Mistake};
use crate::reference::Reference;
use crate::verdict::{Outcome, Verdict};

pub(super) fn fault(reference: &Reference, outcome: &Outcome) -> Option<Fault> {
    let system = reference.program.workbench().downcast::<Lmntal>()?;
    let step = outcome.path.last().zip(outcome.steps.first());
    let step = step.filter(|_| outcome.verdict() == Verdict::MissingStep);
    let rule = step.and_then(|(&from, &to)| {
        let (space, most) = (&reference.space, reference.len() + 1);
        let (moves, _) = (system.reducer).moves(space.key(from), most, most, &Budget::default());
        moves.iter().find_map(|(key, cause)| match cause {
            Cause::Rule(rule) if **key == *space.key(to) => Some(text(rule)),
            _ => None,
        })
    });
    let right = reference.text(step.map_or(0, |(_, &to)| to));
    let mistakes = outcome.instead.iter().map(|wrong| mistake(&right, wrong));
    Some(Fault {
        mistake: mistakes.min(),
        rule,
        rules: system.parsed.program.all_rules().iter().map(text).collect(),
    })
}

fn text(rule: &Rule) -> String {
    let rule = Rule::from(RuleParts {
        role: Role::default(),
        history: Default::default(),
        ..RuleParts::clone(rule)
    });
    Rule::from(plain_names(rule.variables()).rule(&rule)).to_string()
}

fn mistake(right: &str, wrong: &str) -> Mistake {
    let [right, wrong] = [right, wrong].map(|state| {
        let mut found = Vec::new();
        atoms(
            &parse(&Source::new("state", state)).unwrap_or_default(),
            0,
            &mut found,
        );
        found.sort();
        found
    });
    if right == wrong {
        Mistake::Links
    } else if right
        .iter()
        .map(|own| &own.0)
        .eq(wrong.iter().map(|own| &own.0))
    {
        Mistake::Depth
    } else {
        Mistake::Atoms
    }
}

/// The functor and the depth of each atom but the connectors. All ends of hyperlinks are alike.
fn atoms(cell: &Term, depth: usize, found: &mut Vec<((Option<Name>, usize), usize)>) {
    for item in cell.items() {
        match item.kind() {
            Kind::Atom(atom) if atom.as_connector().is_none() => {
                let name = atom
                    .name
                    .as_hyperlink()
                    .is_none()
                    .then(|| atom.name.clone());
                found.push(((name, atom.links.len()), depth));
            }
            Kind::Membrane(own) => lmno_budget::deeper(|| atoms(&own.contents, depth + 1, found)),
            _ => {}
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn mistakes_are_told_apart() {
        assert_eq!(mistake("a(b), c(d)", "a(d), c(b)"), Mistake::Links);
        assert_eq!(mistake("b(X), {1(X)}", "b(1), {}"), Mistake::Depth);
        assert_eq!(mistake("\"a\"(X), b(X)", "a(b)"), Mistake::Atoms);
    }
}
