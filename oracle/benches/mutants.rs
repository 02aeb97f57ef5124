//! The share of mutated rules that `compare` tells from the originals within ten seconds.
//!
//! `cargo bench --bench mutants -- COUNT SEED CASES...` draws its programs from case files.
//! A mutant is known to differ if its program's own state space does, which `compare` never sees.

use std::path::Path;
use std::time::{Duration, Instant};

use fastrand::Rng;
use lmno::{Calculus, Limit, Options, Program, Scope};
use lmno_kernel::term::Term;
use lmno_space::calculi;
use lmno_syntax::{dhl, parse};
use lmno_tester::cases::{self, Case};

/// Tokens that stand in for each other.
const FAMILIES: [&[&str]; 5] = [
    &["<", "=<", ">", ">=", "=:=", "=\\="],
    &["+", "-", "*", "/", "mod"],
    &["int", "unary", "ground"],
    &["==", "\\=="],
    &["=", "\\="],
];

/// A program's text, and the texts of the rules of each of its levels that has any.
fn rule_sets(case: &Case) -> Option<(String, Vec<Vec<String>>)> {
    let source = case.source.as_ref().ok()?;
    if calculi::chosen(source, &case.options) == Some(Calculus::Dhlmntal) {
        let program = dhl::parse_program(source).ok()?.0;
        let rules = program
            .rules()
            .map(|rule| lmno_kernel::dhl::Kind::Rule(rule.clone()).into());
        let text = |term: &lmno_kernel::dhl::Term| dhl::abbreviated(term).to_string();
        let bare = |own: String| {
            own.strip_prefix('(')
                .and_then(|own| own.strip_suffix(')'))
                .map_or(own.clone(), String::from)
        };
        return Some((
            text(&program),
            vec![rules.map(|rule| bare(text(&rule))).collect()],
        ));
    }
    let program = parse(source).ok()?;
    let levels = program
        .parts()
        .filter_map(Term::as_membrane)
        .map(|own| &own.contents);
    let rules = |level: &Term| {
        level
            .items()
            .filter_map(Term::as_rule)
            .map(|rule| rule.to_string())
            .collect()
    };
    let sets = [&program].into_iter().chain(levels).map(rules);
    Some((
        program.to_string(),
        sets.filter(|own: &Vec<_>| !own.is_empty()).collect(),
    ))
}

fn tokens(text: &str) -> Vec<String> {
    let class = |c: char| match c {
        _ if c.is_alphanumeric() || "_$@".contains(c) => 1,
        _ => 2 * u8::from("<>=\\:-".contains(c)),
    };
    let chars = Vec::from_iter(text.chars());
    let runs = chars.chunk_by(|a, b| class(*a) == class(*b) && class(*a) > 0);
    runs.map(String::from_iter).collect()
}

/// The rule with one slip of the given kind, which may leave it ill-formed.
fn mutated(rule: &str, words: &[String], kind: u8, dice: &mut Rng) -> Option<String> {
    let mut own = tokens(rule);
    let start = own.iter().position(|token| token == "@@").unwrap_or(0);
    let (at, other) = (dice.usize(start..own.len()), dice.usize(start..own.len()));
    let is_name = |token: &str| token.starts_with(char::is_lowercase);
    let is_variable =
        |token: &str| token.starts_with(|c: char| c.is_uppercase() || "$@".contains(c));
    match kind {
        0 if is_name(&own[at]) => {
            own[at] = dice.choice(words).filter(|word| is_name(word))?.clone()
        }
        1 if is_variable(&own[at]) && is_variable(&own[other]) => own.swap(at, other),
        2 => own[at] = (own[at].parse::<i32>().ok()? as i64 + [-1, 1][dice.usize(..2)]).to_string(),
        3 => {
            own[at] = dice
                .choice(*FAMILIES.iter().find(|family| family.contains(&&*own[at]))?)?
                .to_string()
        }
        4 if own[at] == "/" => own[at].clear(),
        // An item or a constraint is dropped or doubled.
        4 | 5 if own[at] == "," && own[at + 1] == " " => {
            let mut depth = 0;
            let length = own[at + 1..].iter().take_while(|token| {
                depth += i32::from("({[".contains(*token)) - i32::from(")}]".contains(*token));
                depth > 0 || depth == 0 && ![",", "|", ":-"].contains(&token.as_str())
            });
            let span = at..at + 1 + length.count();
            let item = own[span.clone()].concat().repeat(2 * usize::from(kind - 4));
            own.splice(span, [item + " "]);
        }
        _ => return None,
    }
    Some(own.concat()).filter(|text| !text.split_whitespace().eq(rule.split_whitespace()))
}

/// Whether two programs' state spaces are seen to differ.
fn differ(texts: [&str; 2], options: &Options) -> bool {
    let mut options = options.clone();
    (options.max_states, options.timeout) = (Some(300), Some(Duration::from_secs(2)));
    let [Ok(a), Ok(b)] = texts.map(|text| Program::parse(text, &options)?.states()) else {
        return false;
    };
    match (a.limit, b.limit) {
        (None, None) => a != b,
        (None, Some(limit)) | (Some(limit), None) => limit == Limit::States,
        _ => false,
    }
}

fn main() {
    let arguments = Vec::from_iter(std::env::args().skip(1).filter(|own| own != "--bench"));
    let [count, seed, _, ..] = &arguments[..] else {
        return println!("usage: cargo bench --bench mutants -- COUNT SEED CASES...");
    };
    let mut options = Options::default();
    (options.timeout, options.threads) = (Some(Duration::from_secs(10)), Some(1));
    let read = |path| cases::read(Path::new(path), &options, None, &Default::default()).unwrap();
    let files = Vec::from_iter(arguments[2..].iter().map(read));
    let mut dice = Rng::with_seed(seed.parse().unwrap());
    let mut scope = Scope::default();
    scope.up_to = 1;

    // For each mutant, whether it is known to differ, and unless the rules are proved congruent, whether it was told apart.
    let mut results: Vec<(bool, Option<bool>, Duration)> = Vec::new();
    while results.len() < count.parse().unwrap() {
        let cases = dice.choice(&files).unwrap();
        let case = dice.choice(cases).unwrap();
        let Some((program, sets)) = rule_sets(case) else {
            continue;
        };
        let Some(old) = dice.choice(&sets).filter(|own| !own.is_empty()) else {
            continue;
        };
        let mut options = case.options.clone();
        options.max_states = None;
        options.calculus = case
            .source
            .as_ref()
            .ok()
            .and_then(|own| calculi::chosen(own, &options));
        let load = |rules: &[String]| Program::parse(&rules.join(" .\n"), &options).ok();
        let (at, kind, words) = (
            dice.usize(..old.len()),
            dice.u8(..6),
            tokens(&old.join(" ")),
        );
        let mut mutants = (0..200).filter_map(|_| mutated(&old[at], &words, kind, &mut dice));
        let Some(mutant) = mutants.find(|own| load(std::slice::from_ref(own)).is_some()) else {
            continue;
        };
        let mut new = old.clone();
        new[at] = mutant;
        let Some((old_rules, new_rules)) = load(old).zip(load(&new)) else {
            continue;
        };
        let start = Instant::now();
        let comparison = old_rules.compare(&new_rules, &scope).unwrap();
        let told = comparison
            .proof
            .is_none()
            .then_some(comparison.difference.is_some());
        let time = start.elapsed();
        let is_known = differ([&program, &program.replace(&old[at], &new[at])], &options);
        if told == Some(false) || told.is_none() && is_known {
            let known = if is_known {
                "differs"
            } else {
                "may be equivalent"
            };
            println!(
                "{} {known}; {time:.1?}, {:?}\n  {}\n  {}",
                case.name,
                comparison.agree(),
                old[at],
                new[at]
            );
        }
        results.push((is_known, told, time));
    }

    let share = |what: &str, among: &dyn Fn(bool, Option<bool>) -> bool| {
        let all = Vec::from_iter(results.iter().filter(|own| among(own.0, own.1)));
        let told = all.iter().filter(|own| own.1 == Some(true)).count();
        println!(
            "{what}: {told} of {} told apart ({:.1}%)",
            all.len(),
            100.0 * told as f64 / all.len() as f64
        );
    };
    share("mutants known to differ", &|is_known, _| is_known);
    share("mutants not proved congruent", &|_, told| told.is_some());
    let mut times = Vec::from_iter(
        results
            .iter()
            .filter(|own| own.1 == Some(true))
            .map(|own| own.2),
    );
    times.sort();
    if let Some(longest) = times.last() {
        println!(
            "time to tell: median {:.2?}, longest {longest:.2?}",
            times[times.len() / 2]
        );
    }
}
