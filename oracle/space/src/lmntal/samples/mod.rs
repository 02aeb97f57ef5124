//! Processes that are built from the heads of rules: their instances, their near misses and their overlaps.

mod instance;
mod sketch;
mod values;

use fastrand::Rng;
use indexmap::IndexSet;
use lmno_kernel::name::{Link, Name};
use lmno_kernel::program::Program;
use lmno_kernel::role::Place;
use lmno_kernel::rule::Rule;
use lmno_kernel::term::{Kind, Quantity, Term};
use lmno_reduction::Signature;
use lmno_syntax::ProgramExt;

use self::instance::{Stock, instantiate};
use self::sketch::Level;
pub(super) use self::sketch::Sketch;
use super::nearest::Functor;

pub(super) struct Samples {
    /// Those of both sides and those that they make, and a head for what each forbids.
    rules: Vec<Rule>,
    stock: Stock,
}

impl Samples {
    /// If the `signature` is `closed`, the processes have no other atom or membrane, and no rule.
    pub fn new(rules: Vec<Rule>, signature: &Signature, closed: bool) -> Samples {
        let process = Term::null();
        let mut rules = Program { process, rules }.all_rules();
        let negations = Vec::from_iter(
            rules
                .iter()
                .filter(|rule| rule.has_quantifier())
                .map(|rule| forbidden(&rule.head)),
        );
        rules.extend(
            negations
                .into_iter()
                .map(|head| Rule::new(head, Term::null())),
        );
        let parts = rules.iter().flat_map(|rule| rule.head.parts());
        let bounds = parts.filter_map(|part| match part.kind() {
            Kind::Quantified(quantifier, _) => match quantifier.quantity {
                Quantity::Cardinality(least, most) => Some([Some(least), most]),
                Quantity::NonExistence => None,
            },
            _ => None,
        });
        let atoms = signature
            .atoms()
            .map(|(name, n)| Functor::Atom(name.clone(), n));
        let unary = signature.atoms().filter(|(_, arity)| *arity == 1);
        let stock = Stock {
            functors: atoms
                .chain(signature.membranes().map(Functor::Membrane))
                .collect(),
            constants: unary.map(|(name, _)| name.clone()).collect(),
            bounds: Vec::from_iter(IndexSet::<i64>::from_iter(bounds.flatten().flatten())),
            closed,
        };
        Samples { rules, stock }
    }

    pub fn sample(&self, rule: &Rule, plain: bool, dice: &mut Rng) -> Option<Term> {
        let mut sketch = Sketch::default();
        let is_inside = rule.role.place == Place::Everywhere && !plain && dice.bool();
        let inside = is_inside.then(|| sketch.add(None, &Term::membrane(None, Term::null())));
        instantiate(rule, &mut sketch, inside, &self.stock, plain, dice);
        while !plain && sketch.items.len() < 40 && dice.u8(..10) < 3 {
            let first = sketch.items.len();
            let other = dice.choice(&self.rules).filter(|_| dice.bool());
            let is_beside = dice.u8(..4) > 0;
            let level = level(&sketch, dice).filter(|_| !is_beside);
            instantiate(
                other.unwrap_or(rule),
                &mut sketch,
                level,
                &self.stock,
                false,
                dice,
            );
            for _ in 0..dice.u8(..3) {
                overlap(&mut sketch, first, dice);
            }
        }
        while !plain && dice.u8(..10) < 4 {
            sketch = Sketch::of(&sketch.term());
            self.spoil(&mut sketch, dice);
        }
        if !plain && dice.u8(..3) == 0 {
            for link in sketch.term().free_links() {
                let end = self
                    .stock
                    .atom(vec![link], dice)
                    .filter(|_| dice.u8(..4) > 0);
                let level = level(&sketch, dice).filter(|_| dice.u8(..4) == 0);
                sketch.add(level, &end.unwrap_or_default());
            }
        }
        Some(sketch.term()).filter(|process| self.allows(process))
    }

    pub fn allows(&self, process: &Term) -> bool {
        let is_stocked =
            |part: &Term| Functor::of(part).is_some_and(|own| self.stock.functors.contains(&own));
        (!self.stock.closed || process.parts().all(is_stocked))
            && lmno_kernel::wellformed::process(process).is_ok()
    }

    /// Makes one small change, if the one that the dice choose can be made.
    fn spoil(&self, sketch: &mut Sketch, dice: &mut Rng) -> Option<()> {
        let (at, elsewhere) = (dice.choice(0..sketch.items.len()), level(sketch, dice));
        let port = |sketch: &Sketch, dice: &mut Rng| {
            let at = dice.choice(0..sketch.items.len())?;
            Some((at, dice.choice(0..sketch.items[at].1.own_links().len())?))
        };
        match dice.u8(..10) {
            0 => sketch.remove(at?),
            1 | 2 => self.stock.add_item(sketch, elsewhere, dice),
            3 => {
                let (level, Kind::Atom(atom)) =
                    (sketch.items[at?].0, sketch.items[at?].1.kind().clone())
                else {
                    return None;
                };
                let twin = Term::atom(
                    atom.name,
                    atom.links.iter().map(|_| sketch.link()).collect(),
                );
                sketch.add(level, &twin);
            }
            4 => {
                let item = &mut sketch.items[at?].1;
                *item = match (item.kind(), dice.choice(&self.stock.functors)?) {
                    (Kind::Atom(own), _) => self.stock.atom(own.links.clone(), dice)?,
                    (Kind::Membrane(_), Functor::Membrane(name)) => {
                        Term::membrane(*name, Term::null())
                    }
                    _ => return None,
                };
            }
            5 => {
                let ((a, p), (b, q), spare) =
                    (port(sketch, dice)?, port(sketch, dice)?, sketch.link());
                let link = sketch.rewire(a, p, spare);
                if (a, p) != (b, q) && dice.bool() {
                    let other = sketch.rewire(b, q, link);
                    sketch.rewire(a, p, other);
                }
            }
            6 | 7 => {
                let free = sketch.term().free_links();
                sketch.rename(*dice.choice(&free)?, *dice.choice(&free)?);
            }
            8 if sketch.items[at?].1.as_membrane().is_none() => sketch.items[at?].0 = elsewhere,
            _ => self.stock.add_rule(sketch, Some(elsewhere?), dice),
        }
        Some(())
    }
}

/// What the `<^>` of a head forbid, in its membranes. (NegCond) may find that beside the match too (reading 9).
fn forbidden(template: &Term) -> Term {
    match template.kind() {
        Kind::Quantified(q, inner) if q.quantity == Quantity::NonExistence => inner.clone(),
        Kind::Par(..) | Kind::Membrane(_) => template.map(forbidden),
        _ => Term::null(),
    }
}

/// Any membrane, or the top level.
fn level(sketch: &Sketch, dice: &mut Rng) -> Level {
    let membranes =
        (0..sketch.items.len()).filter(|at| sketch.items[*at].1.as_membrane().is_some());
    dice.choice(Vec::from_iter(membranes.map(Some).chain([None])))?
}

/// Makes an item from position `first` on one with an earlier item of its kind.
fn overlap(sketch: &mut Sketch, first: usize, dice: &mut Rng) -> Option<()> {
    let late = dice.choice(first..sketch.items.len())?;
    let (level, item) = sketch.items[late].clone();
    let functor =
        Functor::of(&item).filter(|own| !matches!(own, Functor::Atom(Name::Int(_), _)))?;
    let is_alike = |at: &usize| {
        sketch.items[*at].0 == level && Functor::of(&sketch.items[*at].1).as_ref() == Some(&functor)
    };
    let early = dice.choice(Vec::from_iter((0..first).filter(is_alike)))?;
    let free: Vec<Link> = sketch.term().free_links();
    sketch.remove(late);
    let inside = sketch.items.iter_mut().filter(|own| own.0 == Some(late));
    inside.for_each(|own| own.0 = Some(early));
    for (port, link) in item.own_links().iter().enumerate() {
        if free.contains(&sketch.items[early].1.own_links()[port]) {
            sketch.rewire(early, port, *link);
        }
    }
    Some(())
}
