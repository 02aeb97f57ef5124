//! SLIM's built-in rules, and its modules `integer` and `nlmem`, as plain rules. A program gets only those that it can use.

use std::collections::BTreeSet;

use lmno_kernel::name::{Name, Symbol};
use lmno_kernel::program::Program;
use lmno_kernel::role::Place;
use lmno_kernel::rule::Rule;
use lmno_kernel::spelling::{Functor, Title};
use lmno_kernel::term::{Kind, Term};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::lmntal::{self, origins::Origins};
use crate::source::Source;
use crate::tidy::ProgramExt;

const ARITHMETIC: [&str; 9] = ["+", "-", "*", "/", "mod", "+.", "-.", "*.", "/."];

/// Each with the constraints on integers under which it is true and false.
const COMPARISONS: [(&str, &str, &str); 6] = [
    ("<", "<", ">="),
    ("=<", "=<", ">"),
    (">", ">", "=<"),
    (">=", ">=", "<"),
    ("==", "=:=", "=\\="),
    ("!=", "=\\=", "=:="),
];

/// Each with what it does to its operand, once for each place.
const SHIFTS: [(&str, &str); 2] = [("<<", "*"), (">>", "/")];

/// The built-in rules for the operators of `program` that it does not have yet, each with its operator.
pub fn rules(program: &Program, origins: &mut Origins) -> Vec<(&'static str, Rule)> {
    let mut used = FxHashSet::default();
    for part in templates(program).iter().flat_map(Term::parts) {
        match part.kind() {
            Kind::Atom(atom) if atom.links.len() == 3 => used.insert(atom.name.clone()),
            Kind::Aggregate(name, bundles) if bundles.len() == 3 => used.insert(name.clone()),
            _ => false,
        };
    }
    let mut texts = Vec::new();
    for (op, by) in SHIFTS {
        if used.contains(&Name::symbol(op)) {
            used.extend([by, "-"].map(Name::symbol));
            texts.push((
                op,
                format!("R = (A {op} N) :- int(A), N > 0 | R = (A{by}2 {op} N-1)"),
            ));
            texts.push((op, format!("R = (A {op} 0) :- R = A")));
        }
    }
    texts.extend(ARITHMETIC.map(|op| (op, format!("R = A {op} B :- C = A {op} B | R = C"))));
    // A guard has no division by zero (reading 15).
    for sign in ["", "-"] {
        texts.push((
            "/.",
            format!("R = A /. {sign}0.0 :- C = A *. '{sign}Infinity' | R = C"),
        ));
    }
    for (op, yes, no) in COMPARISONS {
        for (test, answer) in [(yes, true), (no, false)] {
            texts.extend(["", "."].map(|float| {
                (
                    op,
                    format!("R = (A {op} B) :- A {test}{float} B | R = {answer}"),
                )
            }));
        }
    }
    texts.retain(|(op, _)| used.contains(&Name::symbol(op)));
    let system = |(op, text): (&'static str, String)| {
        let rule = &read(&format!("builtin @@ {text}"), origins)[0];
        (
            op,
            origins.changed(rule, |own| own.role.place = Place::Everywhere),
        )
    };
    let rules = texts.into_iter().map(system);
    rules
        .filter(|(_, rule)| !program.rules.contains(rule))
        .collect()
}

/// The rules of `integer` or `nlmem` for the atoms that are `made`.
pub fn module(
    module: Symbol,
    made: &FxHashSet<Name>,
    program: &Program,
    origins: &mut Origins,
) -> Vec<Rule> {
    let has = |member: &str| made.contains(&Name::Qualified(module, member.into()));
    let mut text = String::new();
    if module == "integer" {
        text += "R = integer.abs(N) :- M = abs(N) | R = M.\n";
        if has("set") {
            text += "integer.set(A,B,G) :- int(A), int(B), ground(G) | 'integer.set'(A,B,G).
                '$zerostep 0'{
                    'integer.set'(A,B,G) :- A =< B, C = A+1, ground(G) | G = A, 'integer.set'(C,B,G).
                    'integer.set'(A,B,G) :- A > B, ground(G) | .
                }.";
        }
        return read(&text, origins);
    }
    text += "R = nlmem.copy(M) :- R = nlmem.copy(M, copied).
        nlmem.kill({$p,@p}) :- nlmem.kill({$p,@p}, killed).\n";
    let templates = templates(program);
    let membranes = templates
        .iter()
        .flat_map(Term::parts)
        .filter_map(Term::as_membrane);
    for name in membranes.map(|m| m.name).collect::<BTreeSet<_>>() {
        let m = name.map_or(String::new(), |own| {
            Title {
                text: &own,
                of_rule: false,
            }
            .to_string()
        });
        for tag in tags(&templates, ("copy", 3), "copied")
            .iter()
            .filter(|_| has("copy"))
        {
            let t = Functor(tag);
            text += &format!(
                "R = nlmem.copy(M, {tag}), {m}{{$p[M|*Z], @p}} :- R = {t}(A,B), {t}(*X,*Y,*Z), {m}{{$p[A|*X], @p}}, {{$p[B|*Y], @p}}.\n"
            );
        }
        for tag in tags(&templates, ("kill", 2), "killed")
            .iter()
            .filter(|_| has("kill"))
        {
            text += &format!(
                "nlmem.kill(M, {tag}), {m}{{$p[M|*Z], @p}} :- {}(*Z).\n",
                Functor(tag)
            );
        }
    }
    read(&text, origins)
}

/// The names that may come to be the second argument of this atom of `nlmem`: those that are written there,
/// or all unary symbols if one such argument is not written out.
fn tags(templates: &[Term], (member, arity): (&str, usize), default: &str) -> BTreeSet<Name> {
    let wanted = Name::Qualified("nlmem".into(), member.into());
    let (mut tags, mut all, mut is_open) = (BTreeSet::new(), BTreeSet::new(), false);
    for template in templates {
        let atoms = || {
            template.parts().filter_map(|part| match part.kind() {
                Kind::Atom(atom) => Some(atom),
                _ => None,
            })
        };
        let constants =
            atoms().filter(|atom| atom.links.len() == 1 && matches!(atom.name, Name::Symbol(_)));
        let constants: FxHashMap<_, _> =
            constants.map(|atom| (atom.links[0], &atom.name)).collect();
        all.extend(
            atoms()
                .filter(|atom| atom.links.len() == 1 && matches!(atom.name, Name::Symbol(_)))
                .map(|atom| atom.name.clone()),
        );
        for atom in atoms().filter(|atom| atom.name == wanted) {
            match atom.links.get(1).and_then(|link| constants.get(link)) {
                _ if atom.links.len() != arity => drop(tags.insert(Name::symbol(default))),
                Some(&tag) => drop(tags.insert(tag.clone())),
                None => is_open = true,
            }
        }
    }
    tags.extend(all.into_iter().filter(|_| is_open));
    tags
}

/// The process, and both sides of every rule. Heads count, since the rules may be tried on other processes.
fn templates(program: &Program) -> Vec<Term> {
    let sides = |rule: &Rule| [rule.head.clone(), rule.body.clone()];
    let mut all = vec![program.process.clone()];
    all.extend(program.all_rules().iter().flat_map(sides));
    all
}

fn read(text: &str, origins: &mut Origins) -> Vec<Rule> {
    let source = Source::new("built-in", text);
    let read = lmntal::process(&source).expect("the built-in rules are well-formed");
    origins.adopt(read.origins, &source);
    Program::split(&read.term).rules
}
