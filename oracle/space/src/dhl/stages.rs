//! A checked step up to ≡, and without the rules that it only carries along.

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use indexmap::IndexSet;
use lmno_budget::deeper;
use lmno_figures::notation::listing;
use lmno_figures::stages::{Row, Stage};
use lmno_figures::tree::{Judgement, Phrase, Syntax, Tree};
use lmno_kernel::dhl::check::Cursor;
use lmno_kernel::dhl::derivation::{Inference, Step};
use lmno_kernel::dhl::{Kind, Name, Rule, Term};
use lmno_kernel::name::Link;
use lmno_syntax::dhl::Notation;

use super::phrase::{marked, phrase};

pub(super) const ACCEPTED: &str = "the checker has accepted the derivation";

pub(super) fn reached(start: &Term, steps: &[Step]) -> Term {
    let mut cursor = Cursor::new(start.clone());
    for step in steps {
        cursor.apply(step).expect(ACCEPTED);
    }
    cursor.whole()
}

/// The process without its rules and its `()`s.
pub(super) fn without_rules(term: &Term) -> Term {
    deeper(|| match term.kind() {
        Kind::Rule(_) => Term::null(),
        Kind::Creation(x, p) => Term::creation(*x, without_rules(p)),
        Kind::Molecule(p, q) => match [p, q].map(without_rules) {
            [p, q] if *q.kind() == Kind::Null => p,
            [p, q] if *p.kind() == Kind::Null => q,
            [p, q] => Term::molecule(p, q),
        },
        _ => term.clone(),
    })
}

/// The term with each atom outside rules named by its number, which no congruence rule reads.
fn numbered(term: &Term, next: &mut u32) -> Term {
    deeper(|| match term.kind() {
        Kind::Atom(atom) => {
            let number = Name::Int(std::mem::replace(next, *next + 1).into());
            Term::atom(atom.incoming, number, atom.outgoing.clone())
        }
        Kind::Creation(x, p) => Term::creation(*x, numbered(p, next)),
        Kind::Molecule(p, q) => Term::molecule(numbered(p, next), numbered(q, next)),
        _ => term.clone(),
    })
}

/// For each atom of the term that `steps` lead to, which atom of `from` it is.
fn origins(from: &Term, steps: &[Step]) -> Vec<u32> {
    let reached = reached(&numbered(from, &mut 0), steps);
    let number = |part: &Term| match part.kind() {
        Kind::Atom(atom) => match &atom.name {
            Name::Int(number) => u32::try_from(number).ok(),
            _ => None,
        },
        _ => None,
    };
    reached.parts().filter_map(number).collect()
}

/// A step as its (R4) sees it.
pub(super) struct Replay {
    pub rule: Rule,
    pub target: Term,
    /// The atoms that it matches in the source and makes in the target, counted from the left.
    pub marks: [Vec<u32>; 2],
    /// The links that (R2) creates around the redex, and what (R1) puts beside it.
    links: Vec<Link>,
    rest: Vec<Term>,
}

impl Replay {
    pub fn of(source: &Term, derivation: &[Inference]) -> Replay {
        let above = |p: &Term| deeper(|| Replay::of(p, &derivation[1..]));
        let mut replay;
        match (&derivation[0], source.kind()) {
            (Inference::R1, Kind::Molecule(p, q)) => {
                replay = above(p);
                replay.target = Term::molecule(replay.target, q.clone());
                replay.rest.push(without_rules(q));
            }
            (Inference::R2, Kind::Creation(x, p)) => {
                replay = above(p);
                replay.target = Term::creation(*x, replay.target);
                replay.links.push(*x);
            }
            (Inference::R3(before, after), _) => {
                replay = above(&reached(source, before));
                let ([matched, made], from) = (&mut replay.marks, origins(source, before));
                matched
                    .iter_mut()
                    .for_each(|atom| *atom = from[*atom as usize]);
                let atoms = (0..).zip(origins(&replay.target, after));
                let atoms = atoms.filter(|(_, origin)| made.binary_search(origin).is_ok());
                *made = atoms.map(|(atom, _)| atom).collect();
                replay.target = reached(&replay.target, after);
            }
            (_, Kind::Molecule(_, second)) => {
                let rule = second.rules().next().expect(ACCEPTED).clone();
                let is_atom = |part: &&Term| matches!(part.kind(), Kind::Atom(_));
                let atoms =
                    |side: &Term| (0..side.parts().filter(is_atom).count() as u32).collect();
                replay = Replay {
                    target: Term::molecule(rule.right.clone(), second.clone()),
                    marks: [atoms(&rule.left), atoms(&rule.right)],
                    links: Vec::new(),
                    rest: Vec::new(),
                    rule,
                };
            }
            _ => unreachable!("{ACCEPTED}"),
        }
        replay
    }

    /// A side of the rule in its place, underlined.
    fn around(&self, side: &Term) -> Phrase {
        let text = |term: &Term| phrase(term, Notation::Abbreviated).to_string();
        let links: Vec<String> = self.links.iter().rev().map(Link::to_string).collect();
        let [mut whole, close] = match links.join(" ") {
            none if none.is_empty() => [none, String::new()],
            links => [format!("\\{links}.("), ")".into()],
        };
        let start = whole.len();
        whole += &text(side);
        let underlined = start..whole.len();
        let rest = self.rest.iter().filter(|rest| *rest.kind() != Kind::Null);
        whole.extend(rest.map(|rest| format!(", {}", text(rest))));
        Arc::new(Placed(whole + &close, underlined))
    }

    /// The step's stages, on a tree of one inference.
    pub fn told(&self, source: &Term, derivation: &[Inference]) -> Tree {
        let [matched, made] = self.marks.clone();
        let [source, target] = [(source, matched), (&self.target, made)]
            .map(|(term, marks)| marked(&without_rules(term), Notation::Abbreviated, marks));
        let rule = phrase(&Kind::Rule(self.rule.clone()).into(), Notation::Abbreviated);
        let [redex, contractum] = [&self.rule.left, &self.rule.right].map(|side| self.around(side));
        let chain = |first: Row, last: Row, texts: [&Phrase; 2], kept: usize| {
            let mut rows = vec![first, last];
            if texts[0].to_string() == texts[1].to_string() {
                rows = vec![Row {
                    sign: rows[0].sign,
                    ..rows[kept].clone()
                }];
            }
            rows
        };
        let (start, end) = (
            Row::term("", source.clone()),
            Row::term("≡", target.clone()),
        );
        let matching = chain(start, Row::term("≡", redex.clone()), [&source, &redex], 1);
        let mut result = chain(
            Row::term("→", contractum.clone()),
            end,
            [&contractum, &target],
            0,
        );
        let names: IndexSet<&str> = derivation.iter().rev().map(Inference::name).collect();
        let used = listing(names.iter().map(|name| format!("({name})")));
        result.push(Row::words(format!("by {used}")));
        Tree {
            stages: vec![
                Stage::new("Rule", [Row::term("", rule)]),
                Stage::new("Match", matching),
                Stage::new("Result", result),
            ],
            ..Tree::new(
                Vec::from_iter(names).join(", "),
                Judgement::Reduces(source, None, target),
            )
        }
    }
}

/// A text with one part underlined.
struct Placed(String, Range<usize>);

impl fmt::Display for Placed {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl Syntax for Placed {
    fn underlined(&self) -> &[Range<usize>] {
        std::slice::from_ref(&self.1)
    }
}
