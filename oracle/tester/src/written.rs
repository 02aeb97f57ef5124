//! LMNtal programs as they are written, before modules and sets of rules have been given their roles.

use lmno_kernel::name::{Ident, Link, Name};
use lmno_kernel::program::Program;
use lmno_kernel::renaming::{Renaming, Variable, variables};
use lmno_kernel::rule::{Rule, RuleParts};
use lmno_kernel::spelling::is_link_start;
use lmno_kernel::term::{Form, Kind, Term};
use lmno_syntax::print::compact;
use lmno_syntax::source::Source;
use lmno_syntax::{ProgramExt, parse};

pub(crate) fn read(source: &Source) -> Option<Program> {
    Some(Program::split(&joined_ends(&parse(source).ok()?)))
}

/// Takes out the connector of each `X=!H`, which is only the way to write an end that no atom beside it holds.
fn joined_ends(cell: &Term) -> Term {
    let mut items: Vec<Term> = cell.items().map(|item| item.map(joined_ends)).collect();
    for at in 0..items.len() {
        let (Kind::Atom(end), &[link]) = (items[at].kind(), items[at].own_links()) else {
            continue;
        };
        let joins = |(at, item): (usize, &Term)| {
            Some((at, item.as_connector().filter(|own| own.1 == link)?.0))
        };
        if end.name.as_hyperlink().is_some()
            && let Some((connector, outer)) = items.iter().enumerate().find_map(joins)
        {
            (items[at], items[connector]) =
                (Term::atom(end.name.clone(), vec![outer]), Term::null());
        }
    }
    Term::list(items.into_iter().filter(|item| !item.is_null()))
}

/// The text of a program with every link shown, but for those that the LMNtal compiler wants abbreviated.
pub(crate) fn text(program: &Program) -> String {
    let program = Program::split(&nested(&program.joined(), &[]));
    for_the_compiler(&program.to_string())
}

/// The same with nested terms, and with links in guards, as people write it.
pub(crate) fn abbreviated(program: &Program) -> String {
    let has_process = !program.process.is_null() || program.rules.is_empty();
    let process = has_process.then(|| compact(&program.process));
    let statements = process
        .into_iter()
        .chain(program.rules.iter().map(with_links));
    for_the_compiler(&(Vec::from_iter(statements).join(". ") + "."))
}

/// The rule with `P` for each typed context `$p` that is an argument wherever it stands.
fn with_links(rule: &Rule) -> String {
    let typed = rule.head.parts().filter_map(|part| match part.kind() {
        Kind::Context(p) if p.form == Form::Typed => Some(p.name),
        _ => None,
    });
    let typed = Vec::from_iter(typed);
    let [head, body] = [&rule.head, &rule.body].map(|side| nested(side, &typed));
    let mut text = Rule::from(RuleParts {
        head,
        body,
        ..RuleParts::clone(rule)
    })
    .to_string();
    let is_flat = rule.body.parts().all(|part| part.as_rule().is_none());
    for &name in typed.iter().filter(|_| is_flat) {
        let is_it = |own: &Variable| *own == Variable::Context(name);
        let (context, link) = (format!("${name}"), name.to_string().to_uppercase());
        if link.starts_with(is_link_start)
            && !text.contains(&link)
            && !text.contains(&format!("{context}["))
            && variables(&rule.head).filter(is_it).count() == 1
            && text.matches(&context).count() == rule.variables().filter(is_it).count()
        {
            text = text.replace(&context, &link);
        }
    }
    text
}

/// The kernel spells the name of a callback in a way that only lmno reads.
fn for_the_compiler(text: &str) -> String {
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

/// Writes each end of a hyperlink, and each of the typed `contexts`, in place of its link.
fn nested(cell: &Term, contexts: &[Ident]) -> Term {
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
                if p.form == Form::Typed && contexts.contains(&p.name) && has_host(link) =>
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
            _ => items.push(item.map(|inner| nested(inner, contexts))),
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
    fn an_abbreviated_guard_has_links() {
        let program = read(&Source::new("test", "a(X), $p[X] :- $p = \"b\" | ok.")).unwrap();
        assert_eq!(abbreviated(&program), "a(P) :- P = \"b\" | ok.");
    }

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
