//! LMNtal programs as they are written, before modules and sets of rules have been given their roles.

use lmno_kernel::name::{Ident, Link, Name};
use lmno_kernel::program::Program;
use lmno_kernel::renaming::{Renaming, Variable, variables};
use lmno_kernel::rule::RuleParts;
use lmno_kernel::term::{Form, Kind, Term};
use lmno_syntax::source::Source;
use lmno_syntax::{ProgramExt, parse};

pub(crate) fn read(source: &Source) -> Option<Program> {
    Some(Program::split(&parse(source).ok()?))
}

/// The text of a program with every link shown, but for those that the LMNtal compiler wants abbreviated.
pub(crate) fn text(program: &Program) -> String {
    let program = Program::split(&nested(&program.joined(), &[]));
    for_the_compiler(&program.to_string())
}

/// The kernel spells the name of a callback in a way that only lmno reads.
pub(crate) fn for_the_compiler(text: &str) -> String {
    text.replace("symbol\"$callback\"", "'$callback'")
}

/// The name of the atom that the first link of this one leads to, if that is in `cell`.
pub(crate) fn argument<'a>(atom: &Term, cell: &'a Term) -> Option<&'a Name> {
    let link = atom.own_links().first()?;
    cell.items().find_map(|item| match item.kind() {
        Kind::Atom(other) if item != atom && other.links.last() == Some(link) => Some(&other.name),
        _ => None,
    })
}

/// Whether this is an atom with the symbol `name`.
pub(crate) fn is_atom(item: &Term, name: &str) -> bool {
    matches!(item.kind(), Kind::Atom(atom) if matches!(atom.name, Name::Symbol(own) if own == name))
}

/// The process and the two sides of every rule.
pub(crate) fn sides(program: &Program) -> Vec<Term> {
    let rules = program.all_rules().into_iter();
    let sides = rules.flat_map(|rule| [rule.head.clone(), rule.body.clone()]);
    sides.chain([program.process.clone()]).collect()
}

/// Writes each end of a hyperlink, and each of the `repeated` contexts, in place of its link.
fn nested(cell: &Term, repeated: &[Ident]) -> Term {
    let has_host = |link: Link| {
        cell.items().any(|item| match item.kind() {
            Kind::Atom(atom) => {
                matches!(atom.name, Name::Symbol(_) | Name::Qualified(..))
                    && atom.as_connector().is_none()
                    && !(atom.links.len() == 1 && (is_atom(item, "+") || is_atom(item, "-")))
                    && atom.links.contains(&link)
            }
            _ => false,
        })
    };
    let (mut items, mut arguments) = (Vec::new(), Vec::new());
    for item in cell.items() {
        match (item.kind(), item.own_links()) {
            (Kind::Atom(end), &[link]) if end.name.as_hyperlink().is_some() => {
                let end = Ident::new(&end.name.to_string());
                match has_host(link) {
                    true => arguments.push((link, end)),
                    false => items.push(Term::connector(link, end)),
                }
            }
            (Kind::Context(p), &[link])
                if p.form == Form::Typed && repeated.contains(&p.name) && has_host(link) =>
            {
                arguments.push((link, Ident::new(&format!("${}", p.name))))
            }
            (Kind::Rule(rule), _) => {
                let count = |name| {
                    variables(&rule.head)
                        .filter(move |own| *own == name)
                        .count()
                };
                let repeated = variables(&rule.head).filter_map(|own| match own {
                    Variable::Context(name) if count(own) > 1 => Some(name),
                    _ => None,
                });
                let parts = RuleParts {
                    head: nested(&rule.head, &Vec::from_iter(repeated)),
                    body: lmno_budget::deeper(|| nested(&rule.body, &[])),
                    ..RuleParts::clone(rule)
                };
                items.push(Kind::Rule(parts.into()).into());
            }
            _ => items.push(item.map(|inner| nested(inner, repeated))),
        }
    }
    match arguments.is_empty() {
        true => Term::list(items),
        false => Renaming::of_links(arguments).term(&Term::list(items)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_the_compiler_takes_only_in_abbreviations_is_written_so() {
        for written in [
            "a(!H:1,X), {X=!K}.",
            "a($p), b($p) :- int($p) | c(X), $p[X].",
            "{'$callback'(X), zerostep(X), (a :- b)}.",
        ] {
            let again = text(&read(&Source::new("test", written)).unwrap());
            let kept = ["!H:1,", "=!K", "a($p), b($p)", "$p[X]", "'$callback'("];
            for part in kept.iter().filter(|part| written.contains(**part)) {
                assert!(again.contains(part), "{again}");
            }
        }
    }
}
