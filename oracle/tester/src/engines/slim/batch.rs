//! Many programs as one input of the compiler, and its output as the code of each.
//!
//! The compiler treats a program `P` as the rule `:- P`, and SLIM starts by applying the first rule
//! set of its input once. So the code for `{(:- P1)}. {(:- P2)}. …` holds the code of every `Pi`
//! as the compiler would give it for `Pi` alone.

use std::collections::{BTreeMap, BTreeSet};

use indexmap::IndexMap;
use lmno_kernel::name::Name;
use lmno_kernel::spelling::is_word_character;
use lmno_kernel::term::{Kind, Term};

use crate::subject::Subject;
use crate::written::{self, argument, is_atom};

const HEADERS: [&str; 2] = ["Compiled Ruleset @", "Compiled SystemRuleset @"];

/// The compiler has one table of modules, so those of program `n` get this after their names.
fn suffix(n: usize) -> String {
    format!("_lmno{n}_")
}

/// A rule that the compiler refuses with a message that names it, and then goes on.
const MARKER: (&str, &str) = ("{(a :- int($lmno_marker) | a)}.\n", "$lmno_marker");

/// The programs must be ones that lmno printed. If they are `marked`, the compiler is sure to fail, and
/// [`complaints`] tells what it has said of each.
pub(super) fn join(subjects: &[&Subject], marked: bool) -> String {
    let marker = if marked { MARKER.0 } else { "" };
    let lines = subjects.iter().enumerate().map(|(n, subject)| {
        let (text, modules) = (as_body(subject.text()), modules(subject));
        let words = text
            .split_inclusive(|c| !is_word_character(c))
            .map(|piece| {
                let word = piece.trim_end_matches(|c| !is_word_character(c));
                match modules.iter().any(|own| own == word) {
                    true => format!("{word}{}{}", suffix(n), &piece[word.len()..]),
                    false => piece.into(),
                }
            });
        format!("{marker}{{(:- {})}}.\n", String::from_iter(words))
    });
    lines.chain([marker.into()]).collect()
}

/// The compiler's errors by the position of the marked program, and how many of those it began to compile.
/// It reads them all first, and the errors of that stage come with a line's number.
pub(super) fn complaints(errors: &str) -> (BTreeMap<usize, String>, usize) {
    let (mut complaints, mut begun, mut pending) = (BTreeMap::<_, String>::new(), 0, String::new());
    for line in errors
        .split_inclusive('\n')
        .filter(|own| !own.starts_with("WARNING"))
    {
        if line.contains(MARKER.1) {
            (begun, pending) = (begun + 1, String::new());
            continue;
        }
        pending += line;
        let number = line
            .rsplit_once("at line ")
            .and_then(|(_, own)| own.trim().parse().ok());
        let by_number = number.and_then(|number: usize| (number / 2).checked_sub(1));
        if let Some(at) = usize::checked_sub(begun, 1).or(by_number) {
            *complaints.entry(at).or_default() += &*std::mem::take(&mut pending);
        }
    }
    (complaints, begun)
}

fn modules(subject: &Subject) -> Vec<String> {
    let program = written::read(&subject.source).unwrap_or_default();
    let sides = written::sides(&program);
    let inner = sides
        .iter()
        .flat_map(Term::parts)
        .filter_map(|part| match part.kind() {
            Kind::Membrane(membrane) => Some(&membrane.contents),
            _ => None,
        });
    let names = inner.chain(&sides).flat_map(|cell| {
        let declarations = cell.items().filter(|item| is_atom(item, "module"));
        declarations.filter_map(|item| match argument(item, cell)? {
            Name::Symbol(name) => Some(name.to_string()),
            _ => None,
        })
    });
    names.collect()
}

/// A program with commas for the periods between its statements, and parentheses around its rules.
pub(super) fn as_body(text: &str) -> String {
    let (mut statements, mut start, mut is_rule) = (Vec::new(), 0, false);
    let (mut quote, mut depth, mut escaped, mut previous) = (None, 0, false, ' ');
    for (at, c) in text.char_indices() {
        let ends = |rest: &str| rest.is_empty() || rest.starts_with(' ');
        match (c, quote) {
            _ if std::mem::take(&mut escaped) => {}
            ('\\', Some('"')) => escaped = true,
            (_, Some(own)) => quote = quote.filter(|_| own != c),
            ('\'' | '"', _) => quote = Some(c),
            ('(' | '{' | '[', _) => depth += 1,
            (')' | '}' | ']', _) => depth -= 1,
            ('-', _) if depth == 0 && previous == ':' => is_rule = true,
            ('.', _) if depth == 0 && !"+-*/<>=".contains(previous) && ends(&text[at + 1..]) => {
                statements.push(match std::mem::take(&mut is_rule) {
                    true => format!("({})", &text[start..at]),
                    false => text[start..at].into(),
                });
                start = at + 1;
            }
            _ => {}
        }
        previous = c;
    }
    statements.join(",")
}

/// For each rule set that the first one loads: its code, that of all that it loads in turn, and its modules.
pub(super) fn split(code: &str) -> Option<Vec<String>> {
    let (code, modules) = code.split_once("\nModule\n").unwrap_or((code, ""));
    let mut rulesets: IndexMap<&str, Vec<&str>> = IndexMap::new();
    for line in code.split_inclusive('\n') {
        match HEADERS.iter().find_map(|header| line.strip_prefix(header)) {
            Some(rest) => drop(rulesets.insert(rest.split_whitespace().next()?, vec![line])),
            None => rulesets.last_mut()?.1.push(line),
        }
    }
    let loads = |index: usize| -> Option<Vec<usize>> {
        let lines = rulesets.get_index(index)?.1.iter().map(|line| line.trim());
        (lines.filter(|line| line.starts_with("loadruleset")))
            .map(|line| rulesets.get_index_of(line.split_once('@')?.1.strip_suffix(']')?))
            .collect()
    };
    let program = |(n, start): (usize, usize)| {
        let (mut needed, mut pending) = (BTreeSet::new(), loads(start)?);
        while let Some(next) = pending.pop() {
            if needed.insert(next) {
                pending.extend(loads(next)?);
            }
        }
        let parts = std::iter::once(start).chain(needed);
        let mut code: String = parts.flat_map(|index| rulesets[index].clone()).collect();
        let suffix = suffix(n);
        let own = modules
            .split_inclusive('\n')
            .filter(|line| line.contains(&suffix));
        if let own @ [_, ..] = &Vec::from_iter(own)[..] {
            code = format!("{code}\nModule\n{}", own.concat());
        }
        Some(code.replace(&suffix, ""))
    };
    loads(0)?.into_iter().enumerate().map(program).collect()
}
