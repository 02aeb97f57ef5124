//! The kernel, the oracle and the fast engine, held against a transcription of the rules that has no
//! graphs and no pruning, on every small program.
//!
//! `LMNO_LARGER=n` raises each bound on size by `n`, and `LMNO_SHARD=i/n` takes every `n`th rule.

mod compare;
mod congruence;
mod crosswise;
mod matching;
mod programs;
mod rules;
mod term;

use lmno_syntax::parse_template;
use lmno_syntax::source::Source;
use programs::Letter::{self, All, Atom, Membrane, Quantifier};
use programs::{guardable, processes, revealing, templates, written_out};
use rules::{Rule, simp};
use term::Sort::{Closed, Count, Not, Open, Plain};
use term::{Item, Sort, changed, connectors, items, links, parts, renamed};

const CONNECTOR: Letter = Atom("=", 2);
const EXACT: Letter = Membrane(None);
const WILD: Letter = Membrane(Some((Plain, 0)));
const NOT: Letter = Quantifier(Not(1));
const ANY: Letter = Quantifier(Count(2, 0, None));
const MAYBE: Letter = Quantifier(Count(3, 0, Some(1)));
const ALL: u32 = 4;

/// The programs that are made of these letters, up to a size.
///
/// The size counts the letters of the head and the guard, and those of the process but for the atoms and
/// membranes that the head has too. A head has at most two connectors as it is written. A process that lacks an atom or
/// a membrane which the head needs outside its quantifiers is tried only on heads of one or two letters.
struct Family<'a> {
    head: &'a [Letter],
    /// For the template of a `\+`. With none, rules have no guard.
    guard: &'a [Letter],
    process: &'a [Letter],
    size: usize,
}

impl Family<'_> {
    fn rules(&self, size: usize) -> Vec<Rule> {
        let heads = |size| {
            templates(self.head, size, 2)
                .into_iter()
                .filter(|head| connectors(head) <= 2)
                .map(|head| written_out(&head, ALL, 40))
        };
        if self.guard.is_empty() {
            return heads(size).map(|head| revealing(head, None)).collect();
        }
        let mut rules = Vec::new();
        for inner in 0..size {
            // The template is the contents of one membrane, with a context or without.
            let closed = templates(self.guard, inner, 2).into_iter().map(|template| {
                changed(&renamed(&template, |link| link + 300), &mut |item| {
                    if let Plain(p) = &mut item.sort {
                        *p += 300;
                    }
                })
            });
            let wildcard = [Item::new(Sort::Plain(299), &[], Vec::new())];
            let all: Vec<_> = closed
                .flat_map(|template| [[&template[..], &wildcard].concat(), template])
                .collect();
            for head in heads(size - inner) {
                for (p, template) in guardable(&head)
                    .into_iter()
                    .flat_map(|p| all.iter().map(move |t| (p, t)))
                {
                    rules.push(revealing(head.clone(), Some((p, template.clone()))));
                }
            }
        }
        rules
    }

    fn check(&self) {
        let (size, shard) = (
            self.size + larger(),
            std::env::var("LMNO_SHARD").unwrap_or_default(),
        );
        let (first, every) = shard
            .split_once('/')
            .map_or((1, 1), |(i, n)| (i.parse().unwrap(), n.parse().unwrap()));
        let mut tally = compare::Tally::default();
        let rules: Vec<(usize, Rule)> = (1..=size)
            .flat_map(|size| self.rules(size).into_iter().map(move |rule| (size, rule)))
            .skip(first - 1)
            .step_by(every)
            .collect();
        for process in (0..=size).flat_map(|size| processes(self.process, size)) {
            let fits = |(letters, rule): &&(usize, Rule)| {
                let needed = surplus(&simp(&rule.head), &process) > 0;
                letters + surplus(&process, &rule.head) + connectors(&process) <= size
                    && (!needed || *letters <= 2)
            };
            compare::all(
                &process,
                rules.iter().filter(fits).map(|(_, rule)| rule),
                &mut tally,
            );
        }
        tally.judge(size);
    }
}

fn larger() -> usize {
    std::env::var("LMNO_LARGER").map_or(0, |n| n.parse().unwrap())
}

/// How many atoms and membranes, connectors aside, `these` has that `those` does not.
fn surplus(these: &[Item], those: &[Item]) -> usize {
    let mut sorts: Vec<Sort> = parts(these).iter().map(|item| item.sort).collect();
    sorts.retain(|sort| matches!(sort, Sort::Atom(_) | Sort::Membrane) && *sort != term::CONNECTOR);
    for item in parts(those) {
        if let Some(at) = sorts.iter().position(|sort| *sort == item.sort) {
            sorts.swap_remove(at);
        }
    }
    sorts.len()
}

#[test]
fn links_through_membranes() {
    Family {
        head: &[Atom("s", 1), CONNECTOR, EXACT, WILD, NOT, ANY, MAYBE],
        guard: &[],
        process: &[Atom("s", 1), CONNECTOR, EXACT],
        size: 3,
    }
    .check();
}

#[test]
fn copies_that_cut_links() {
    Family {
        head: &[Atom("e", 2), CONNECTOR, NOT, ANY, MAYBE],
        guard: &[],
        process: &[Atom("e", 2)],
        size: 3,
    }
    .check();
}

#[test]
fn counts_and_labels() {
    Family {
        head: &[
            Atom("a", 0),
            EXACT,
            WILD,
            NOT,
            Quantifier(Not(5)),
            ANY,
            Quantifier(Count(6, 1, Some(2))),
            All(ALL),
        ],
        guard: &[],
        process: &[Atom("a", 0), EXACT],
        size: 3,
    }
    .check();
}

#[test]
fn contexts_that_list_their_links() {
    let listing = [
        (Closed as fn(_) -> _, 0),
        (Closed, 1),
        (Closed, 2),
        (Open, 1),
    ]
    .map(|form| Membrane(Some(form)));
    Family {
        head: &[&[Atom("s", 1), CONNECTOR, EXACT, WILD, NOT], &listing[..]].concat(),
        guard: &[],
        process: &[Atom("s", 1), CONNECTOR, EXACT],
        size: 2,
    }
    .check();
}

#[test]
fn guards_that_deny() {
    Family {
        head: &[
            Atom("s", 1),
            CONNECTOR,
            WILD,
            Membrane(Some((Open, 1))),
            ANY,
        ],
        guard: &[Atom("s", 1), CONNECTOR, WILD, NOT, ANY],
        process: &[Atom("s", 1), CONNECTOR, EXACT],
        size: 3,
    }
    .check();
}

/// Heads that the enumeration does not reach, each of which leans on a pruning or on a reading.
const LARGER: &[&str] = &[
    "M<^>(<?>(X=Y), N<^>(s(W), s(W)))",
    "M<^>(<0,1>(X=Y), N<^>(s(W), s(W)))",
    "M<^>(<?>(X=Y), N<^>e(W,W))",
    "M<^>{<?>(X=Y), N<^>(s(W), s(W)), $p}",
    "<?>(X=Y), <^>(s(W), s(W))",
    "<+>(s(X), s(X)), M<0,1>(Y=Z)",
    "<*>e(X,X), M<1>(Y=Z)",
    "{e(X,Y), $p, <^>(A=B)}, <^>(A=C)",
    "{s(X), s(Y), $p, <^>(A=B)}, <^>(A=B)",
    "{X=Y, $p, <^>(A=B)}, <^>(A=B)",
    "{<0,1>(X=Y), $p, M<^>(A=B)}, M<^>(A=B)",
    "{$p[X,Y], <^>(A=B)}, e(X,Y), <^>(A=B)",
    "{$p[X|*Z], <^>(A=B)}, s(X), <^>(A=C)",
    "{$p[X|*Z], <^>s(A)}, <^>s(A)",
    "{{s(X), $q}, s(Y), $p}",
    "{{s(X), $q}, {s(Y), $r}, $p}",
    "{{$q[X|*Z]}, s(Y), $p}",
    "{$p[X,Y], A=B}",
    "{e(X,Y), $p[X,Y]}",
    "{$p[X,Y]}, {$q[X|*Z]}",
    "{{$q}, $p}, <^>(s(X), {s(X), $r})",
    "s(X), {$p, <^>s(A)}, <^>(A=B)",
    "<^>{<?>(X=Y)}",
    "<^>{<1,>(X=Y), <^>s(A), $p}",
];

/// Compares these heads on every process of these letters, up to a size.
fn check_heads(heads: &[&str], letters: &[Letter], size: usize) {
    let read = |text: &&str| parse_template(&Source::new("head", text)).unwrap();
    let rules: Vec<Rule> = heads
        .iter()
        .map(|text| revealing(items(&read(text), &mut Vec::new()), None))
        .collect();
    let (size, mut tally) = (size + larger(), compare::Tally::default());
    for process in (0..=size).flat_map(|size| processes(letters, size)) {
        // Links are what the walk pays for.
        if links(&process).len() <= 4 {
            compare::all(&process, rules.iter(), &mut tally);
        }
    }
    tally.judge(size);
}

#[test]
fn larger_heads_on_every_small_process() {
    check_heads(LARGER, &[Atom("s", 1), Atom("e", 2), CONNECTOR, EXACT], 2);
}

#[test]
fn quantifiers_that_cross() {
    let unlinked = [
        "M<?>N<?>a, N<?>M<?>()",
        "M<1,>{N<1,>a}, N<1,>M<1,>()",
        "M<?>{N<?>a}, N<?>{M<?>{}}",
        "M<1,2>(a, N<0,1>a), N<0,1>{M<1,2>a, $p}",
        "M<+>{N<+>a, $p}, N<+>M<+>()",
        "M<2>{N<1,>a, L<?>a}, N<1,>M<2>()",
        "M<1,>N<1,>{<^>a, $p}, N<1,>M<1,>()",
        "K<?>{M<1,>N<1,>a, N<1,>M<1,>()}",
        "M<?>N<0,2>a, N<0,2>K<1>{}, K<1>M<?>a",
        "<^>(M<2>{N<1,>a}, N<1,>M<2>())",
    ];
    check_heads(&unlinked, &[Atom("a", 0), EXACT], 4);
    let linked = [
        "M<?>N<?>s(X), N<?>M<?>s(X)",
        "M<1,>{N<1,>s(X), $p}, N<1,>M<1,>s(X)",
        "<^>(M<1,>{N<1,>s(X)}, N<1,>{M<1,>s(X)})",
    ];
    check_heads(&linked, &[Atom("s", 1), EXACT], 3);
}

/// The oracle tries only the maximal sets of copies, and decides (NegCond) in what the match has left.
#[test]
fn greedy_quantifiers() {
    let unlinked = [
        "<+>{<+>a}",
        "<*>{<+>a}",
        "<*>(a, {a, $p})",
        "<+>({a}, {$p})",
        "M<+>(a, N<+>{a})",
        "M<*>({$p}, N<^>a)",
        "M<+>{a, N<^>{<^>a, $q}, $p}",
        "M<+>(a, a), N<0,1>a",
        "{M<+>(a, {}), $p}, M<+>a",
    ];
    check_heads(&unlinked, &[Atom("a", 0), EXACT], 4);
    let linked = [
        "M<+>({N<+>s(X), $p}, N<+>s(X))",
        "M<*>{s(X), s(Y)}",
        "{$p[X|*Z], <^>s(A)}",
    ];
    check_heads(&linked, &[Atom("s", 1), EXACT], 3);
}
