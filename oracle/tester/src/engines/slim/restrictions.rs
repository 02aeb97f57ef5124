//! What SLIM cannot be expected to run, and what it needs for the rest.

use lmno_kernel::guard::{Constraint, Type};
use lmno_kernel::name::{Integer, Name};
use lmno_kernel::program::Program;
use lmno_kernel::renaming::{Variable, variables};
use lmno_kernel::rule::Rule;
use lmno_kernel::term::{Form, Kind, Term};
use lmno_syntax::print::portable;
use lmno_syntax::source::Source;
use lmno_syntax::{ProgramExt, TermExt, parse};
use rustc_hash::FxHashSet;

use crate::engine::Evidence;
use crate::subject::Subject;
use crate::verdict::Verdict;
use crate::written::{self, is_atom};

/// What bears on how a program is run and how the output is read.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Needs {
    /// Without `--hl`, SLIM does not identify states up to a renaming of hyperlinks.
    pub hyperlinks: bool,
    /// It has equal rules in different places, which SLIM tells apart.
    pub equal_rules: bool,
    /// One of those has `uniq`.
    pub equal_histories: bool,
    /// It has `uniq` with hyperlinks or modules, where SLIM may find new states without end.
    pub may_diverge: bool,
}

fn names(sides: &[Term]) -> impl Iterator<Item = (&Name, usize)> {
    sides
        .iter()
        .flat_map(Term::parts)
        .filter_map(|part| match part.kind() {
            Kind::Atom(atom) => Some((&atom.name, atom.links.len())),
            _ => None,
        })
}

fn has_uniq(rule: &Rule) -> bool {
    (rule.guard.iter()).any(|own| matches!(own, Constraint::Uniq(_)))
}

/// What the program needs, or why SLIM is not asked.
pub(super) fn needs(subject: &Subject) -> Result<Needs, &'static str> {
    let program = written::read(&subject.source).unwrap_or_default();
    let (rules, sides) = (program.all_rules(), written::sides(&program));
    if let Some(why) = beyond(&program, &sides).or_else(|| rules.iter().find_map(refusal)) {
        return Err(why);
    }
    let on_hyperlinks =
        |own: &_| matches!(own, Constraint::New(..) | Constraint::Type(Type::Hlink, _));
    let hyperlinks = names(&sides).any(|(name, _)| name.as_hyperlink().is_some())
        || (rules.iter().flat_map(|rule| &rule.guard)).any(on_hyperlinks);
    let modules = (sides.iter().flat_map(Term::parts)).any(|part| is_atom(part, "module"));
    let mut seen = FxHashSet::default();
    let repeated = Vec::from_iter(rules.iter().filter(|rule| !seen.insert(*rule)));
    Ok(Needs {
        hyperlinks,
        equal_rules: !repeated.is_empty(),
        equal_histories: repeated.into_iter().any(has_uniq),
        may_diverge: (hyperlinks || modules) && rules.iter().any(has_uniq),
    })
}

fn beyond(program: &Program, sides: &[Term]) -> Option<&'static str> {
    let is_spelled = |(name, arity): (&Name, usize)| match name {
        Name::Hyperlink(_) | Name::Qualified(..) => true,
        // Only a unary atom is a string or a number to the compiler.
        Name::String(_) | Name::Int(_) | Name::Float(_) if arity != 1 => {
            !matches!(name, Name::String(_))
        }
        _ => *name == Name::symbol("$callback") || portable(name).is_some(),
    };
    if program.has_quantifier() {
        Some("it does not run the calculus qlmntal")
    } else if !program.process.free_links().is_empty() {
        Some("SLIM runs only processes without free links")
    } else {
        (!names(sides).all(is_spelled)).then_some("SLIM has no such name or number")
    }
}

/// The commonest rules that the compiler refuses in so many words. Each would spoil a launch for many programs.
fn refusal(rule: &Rule) -> Option<&'static str> {
    let count = |side: &Term, variable| variables(side).filter(|own| *own == variable).count();
    let parts = || rule.head.parts();
    let has_partner = |link| {
        let is_partner =
            |part: &Term| matches!(part.kind(), Kind::Atom(_)) && part.own_links().contains(link);
        parts().any(is_partner)
    };
    parts().find_map(|part| match part.kind() {
        Kind::Context(p) if p.form == Form::Typed => {
            let is_repeated = count(&rule.head, Variable::Context(p.name)) > 1;
            if !p.links.iter().all(has_partner) {
                Some("the compiler wants an atom at each link of a typed context")
            } else {
                (is_repeated && p.links.len() > 1)
                    .then_some("the compiler repeats only contexts with one link")
            }
        }
        Kind::Context(p) if p.form != Form::Closed => {
            (count(&rule.body, Variable::Context(p.name)) != 1)
                .then_some("the compiler copies and deletes only contexts without a bundle")
        }
        _ => None,
    })
}

/// Why a failure may only be a stated limit of SLIM, or a point on which the language's manual is silent.
pub(super) fn excuse(evidence: &Evidence) -> Option<&'static str> {
    let says = |words| evidence.symptom.sign.contains(words);
    if says("Two hyperlinks cannot be connected") || says("under construction") {
        return Some("SLIM lacks a feature, and says so");
    }
    let (text, states) = (evidence.subject.text(), (evidence.states)());
    let has = |word| text.contains(word) || states.iter().any(|own| own.contains(word));
    if evidence.symptom.verdict != Verdict::Crash
        && (has("-0.0") || text.contains("/.") && has("0.0"))
    {
        return Some("SLIM divides by 0.0 and equates it with -0.0, as IEEE 754 does");
    }
    let has_initial_rules =
        text.contains("initial_ruleset") || text.contains("initial_system_ruleset");
    if has_initial_rules && says("initial state") && !evidence.subject.silent_connectors {
        return Some("SLIM moves no connector while its initial rules work");
    }
    let is_namesake = |part: &Term| {
        let name = part.as_membrane().and_then(|own| own.name);
        name.is_some_and(|name| {
            text.contains(&format!("{name}(")) || text.contains(&format!("use({name})"))
        })
    };
    let sides = written::sides(&written::read(&evidence.subject.source).unwrap_or_default());
    if text.contains("use(") && sides.iter().flat_map(Term::parts).any(is_namesake) {
        return Some("in SLIM, `use(m)` loads a module even into a membrane named `m`");
    }
    let missing = (evidence.rule)().and_then(|rule| parse(&Source::new("rule", rule)).ok());
    if (missing.as_ref().and_then(Term::as_rule)).is_some_and(|rule| rule.head.has_connector()) {
        return Some("SLIM does not cut a link for a connector of a head");
    }
    // A guard's intermediate results are not seen, so any number that two factors could push past 64 bits counts.
    let multiplies = [" * ", "*$", "*(", "'*'", "ash", "<<"]
        .iter()
        .any(|own| text.contains(own));
    let most = Integer::from(if multiplies {
        i64::from(i32::MAX)
    } else {
        i64::MAX
    });
    let is_large = |text: &str| {
        let mut words = text.split(|c: char| !c.is_ascii_alphanumeric() && c != '.');
        words.any(|word| {
            word.trim_end_matches('.')
                .parse::<Integer>()
                .is_ok_and(|value| value > most)
        })
    };
    (is_large(text) || states.iter().any(|state| is_large(state)))
        .then_some("an integer may pass SLIM's 64 bits")
}
