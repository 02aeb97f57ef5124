//! Takes forbidden rules out of a proof that is too large to be searched for.

use std::sync::LazyLock;

use indexmap::IndexSet;
use lmno_budget::{Budget, Limit, deeper};
use lmno_kernel::assumption::Move;
use lmno_kernel::check;
use lmno_kernel::derivation::{Axiom, Step};
use lmno_kernel::name::Link;
use lmno_kernel::renaming::Renaming;
use lmno_kernel::term::{Kind, Term};
use lmno_syntax::Fresh;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::egraph::{self, Effort, lemma};
use crate::moves::{Without, apply};
use crate::steps::{Turn, at, push};

static TO_LEFT: LazyLock<Vec<Step>> = LazyLock::new(|| lemma("(c,(p,q))", "((c,p),q)"));
static TO_RIGHT: LazyLock<Vec<Step>> = LazyLock::new(|| lemma("(c,(p,q))", "((c,q),p)"));
static ACROSS: LazyLock<Vec<Step>> = LazyLock::new(|| lemma("((c,p),q)", "((c,q),p)"));

/// A proof with the same ends as `steps` from `left`, in which each use of a rule
/// named in `without` is derived from the other rules. (E4) and (E8) can always be, from (E9).
///
/// # Errors
///
/// [`Limit::Search`] if no derivation of some step was found, or if `steps` is no proof from `left`.
pub fn avoid(
    left: &Term,
    steps: &[Step],
    without: &[&str],
    budget: &Budget,
) -> Result<Vec<Step>, Limit> {
    let mut detour = Detour {
        without: Without(without),
        budget,
        fresh: Fresh::default(),
        lemmas: FxHashMap::default(),
        steps: Vec::new(),
    };
    let introduced = steps.iter().filter_map(|step| match step.axiom {
        Axiom::E4 { y: name, .. } | Axiom::E7 { x: name } | Axiom::E9 { x: name, .. } => Some(name),
        _ => None,
    });
    detour.fresh.extend(left.links().chain(introduced));

    let meter = budget.meter();
    let (mut whole, mut replayed) = (left.clone(), 0);
    for (index, step) in steps.iter().enumerate() {
        let before = detour.steps.len();
        if detour.without.allows(step.axiom.name()) {
            push(&mut detour.steps, *step);
        } else {
            let Ok(reached) = check::congruence(&whole, &steps[replayed..index], budget) else {
                return budget.check().and(Err(Limit::Search));
            };
            (whole, replayed) = (reached, index);
            detour.replace(&whole, *step)?;
        }
        meter.spend(detour.steps.len().saturating_sub(before))?;
    }
    let moves = detour.steps.iter().copied().map(Move::Axiom);
    match detour.without.admits(left, moves, &[], budget)? {
        true => Ok(detour.steps),
        false => Err(Limit::Search),
    }
}

/// An occurrence of a link.
struct End {
    way: Vec<Turn>,
    port: u32,
}

fn find_ends(term: &Term, x: Link, way: &mut Vec<Turn>, found: &mut Vec<End>) {
    let mut enter = |turn, operand| {
        way.push(turn);
        deeper(|| find_ends(operand, x, way, found));
        way.pop();
    };
    match term.kind() {
        Kind::Par(p, q) => {
            enter(Turn::Left, p);
            enter(Turn::Right, q);
        }
        Kind::Membrane(membrane) => enter(Turn::Inside, &membrane.contents),
        Kind::Atom(atom) => {
            let ports = (0..).zip(&atom.links).filter(|(_, link)| **link == x);
            found.extend(ports.map(|(port, _)| End {
                way: way.clone(),
                port,
            }));
        }
        _ => {}
    }
}

/// The proof being written.
struct Detour<'a> {
    without: Without<'a>,
    budget: &'a Budget,
    fresh: Fresh,
    /// egg's proofs of goals whose links are numbered.
    lemmas: FxHashMap<[Term; 2], Vec<Step>>,
    steps: Vec<Step>,
}

impl Detour<'_> {
    /// Derives the forbidden `step` on `whole`.
    fn replace(&mut self, whole: &Term, step: Step) -> Result<(), Limit> {
        let subterm = Without::default().spine(whole).nth(step.depth as usize);
        let subterm = subterm.ok_or(Limit::Search)?;
        match step.axiom {
            Axiom::E4 { x, y } if step.backward => self.rename(subterm, y, x, step.depth),
            Axiom::E4 { x, y } => self.rename(subterm, x, y, step.depth),
            _ => {
                let result = apply(subterm, Step { depth: 0, ..step }).ok_or(Limit::Search)?;
                self.derive(subterm, &result, step.depth)
            }
        }
    }

    /// Adds egg's proof of `from` ≡ `to` at `depth`, with new names for its own links.
    fn derive(&mut self, from: &Term, to: &Term, depth: u32) -> Result<(), Limit> {
        let links: IndexSet<Link, FxBuildHasher> = from.links().chain(to.links()).collect();
        let numbers = (0..).map(|number| Link::numbered("V".into(), number));
        let mut names: FxHashMap<Link, Link> = numbers.zip(links).collect();
        let numbering = Renaming::of_links(names.iter().map(|(number, link)| (*link, *number)));
        let goal = [from, to].map(|side| numbering.term(side));
        if !self.lemmas.contains_key(&goal) {
            let [from, to] = &goal;
            let found = egraph::steps(from, to, self.without.0, Effort::Full, self.budget)?;
            self.lemmas.insert(goal.clone(), found);
        }
        let mut name = |link| *names.entry(link).or_insert_with(|| self.fresh.like(link));
        for mut step in self.lemmas[&goal].iter().copied() {
            match &mut step.axiom {
                Axiom::E4 { x, y } => (*x, *y) = (name(*x), name(*y)),
                Axiom::E7 { x } | Axiom::E9 { x, .. } => *x = name(*x),
                _ => {}
            }
            step.depth += depth;
            push(&mut self.steps, step);
        }
        Ok(())
    }

    /// (E4) without (E4): a connector is cut from one end of the link and absorbed at the other.
    fn rename(&mut self, term: &Term, x: Link, y: Link, depth: u32) -> Result<(), Limit> {
        let mut ends = Vec::new();
        find_ends(term, x, &mut Vec::new(), &mut ends);
        let [one, other] = &ends[..] else {
            return Err(Limit::Search);
        };
        let ways = one.way.iter().zip(&other.way);
        let shared = ways.take_while(|(a, b)| a == b).count();
        let swaps: Vec<Step> = (one.way[..shared].iter().zip(depth..))
            .filter(|(turn, _)| **turn == Turn::Right)
            .map(|(_, depth)| Step::forward(Axiom::E2, depth))
            .collect();
        let depth = depth + shared as u32;

        self.add(swaps.iter().copied());
        let flip = [Term::connector(y, x), Term::connector(x, y)];
        if shared == one.way.len() {
            let e9 = |x, port| Step::forward(Axiom::E9 { x, port }, depth);
            self.add([e9(y, one.port).inverse()]);
            self.derive(&flip[0], &flip[1], depth + 1)?;
            self.add([e9(x, other.port)]);
        } else {
            let absorb = |end: &End, x| absorb(&end.way[shared + 1..], x, end.port, depth + 1);
            self.add(absorb(one, y).iter().rev().map(|step| step.inverse()));
            self.derive(&flip[0], &flip[1], depth + 2)?;
            self.add(at(&ACROSS, depth));
            self.add(absorb(other, x));
            self.add([Step::forward(Axiom::E2, depth)]);
        }
        self.add(swaps.into_iter().rev());
        Ok(())
    }

    fn add(&mut self, steps: impl IntoIterator<Item = Step>) {
        steps
            .into_iter()
            .for_each(|step| push(&mut self.steps, step));
    }
}

/// `X=Y, P` ≡ `P[Y/X]` at `depth`, for any process `P` without `Y`, in which `way` leads to the free link `X`.
fn absorb(way: &[Turn], x: Link, port: u32, depth: u32) -> Vec<Step> {
    let (mut steps, mut swaps) = (Vec::new(), Vec::new());
    for (turn, depth) in way.iter().zip(depth..) {
        match turn {
            Turn::Left => steps.extend(at(&TO_LEFT, depth)),
            Turn::Right => {
                steps.extend(at(&TO_RIGHT, depth));
                swaps.push(Step::forward(Axiom::E2, depth));
            }
            Turn::Inside => steps.push(Step::forward(Axiom::E10, depth).inverse()),
        }
    }
    let depth = depth + way.len() as u32;
    steps.push(Step::forward(Axiom::E9 { x, port }, depth));
    steps.extend(swaps.into_iter().rev());
    steps
}
