//! Values for the typed contexts of a head that meet its guard, or just miss it.

use fastrand::Rng;
use indexmap::IndexMap;
use lmno_budget::Budget;
use lmno_kernel::guard::{BinaryOperator, Census, Constraint, Expression, Relation, Value, Values};
use lmno_kernel::name::{Float, Hyperlink, Ident, Integer, Link, Name};
use lmno_kernel::rule::Rule;
use lmno_kernel::term::{Form, Kind, Term};

/// One comparison is solved together with up to this many equations.
const MOST_KEPT: usize = 2;

/// What one constraint is to do.
#[derive(Clone, Copy, PartialEq)]
enum Goal {
    Hold,
    Fail,
    /// Its left side is to be so much above its right.
    Gap(f64),
}

/// How far some values are from the goals: the goals that are not met, and how far off the first of those is.
struct Shortfall {
    unmet: usize,
    distance: f64,
    first: Option<usize>,
}

pub(super) struct Solver<'a> {
    rule: &'a Rule,
    /// The unary atoms that the rules mention.
    constants: &'a [Name],
    goals: Vec<Goal>,
    budget: Budget,
}

fn number(name: &Name) -> Option<f64> {
    match name {
        Name::Int(n) => Some(n.to_f64().value()),
        Name::Float(x) => Some(x.value()),
        _ => None,
    }
}

/// A number of the same type that is greater by about `step`.
fn plus(value: &Value, step: f64) -> Option<Value> {
    Some(Value::Unary(match value {
        Value::Unary(Name::Int(n)) => Name::Int(n + Integer::try_from(step.round()).ok()?),
        Value::Unary(Name::Float(x)) => Name::Float(Float::new(x.value() + step)),
        _ => return None,
    }))
}

/// The `m` of `e mod m`.
fn modulus(expression: &Expression) -> Option<f64> {
    match expression {
        Expression::Binary(BinaryOperator::Mod, _, m) => match &**m {
            Expression::Constant(m) => number(m),
            _ => None,
        },
        _ => None,
    }
}

fn with(values: &Values, at: usize, value: Value) -> Values {
    let mut changed = values.clone();
    changed.0[at].1 = value;
    changed
}

impl<'a> Solver<'a> {
    /// Unless it is `plain`, one comparison may be set on its edge, or one constraint to fail.
    pub fn new(rule: &'a Rule, constants: &'a [Name], plain: bool, dice: &mut Rng) -> Solver<'a> {
        let mut goals = vec![Goal::Hold; rule.guard.len()];
        if let Some(at) = dice
            .choice(0..goals.len())
            .filter(|_| !plain && dice.bool())
        {
            goals[at] = match &rule.guard[at] {
                Constraint::Compare(Relation::Int(_) | Relation::Float(_), ..)
                    if dice.u8(..4) > 0 =>
                {
                    Goal::Gap(dice.i8(-1..=1).into())
                }
                _ => Goal::Fail,
            };
        }
        Solver {
            rule,
            constants,
            goals,
            budget: Budget::default(),
        }
    }

    /// Starts from random values, and changes one at a time towards the first goal that is not met.
    pub fn solve(&self, dice: &mut Rng) -> Values {
        let typed = self.rule.head.parts().filter_map(|part| match part.kind() {
            Kind::Context(p) if p.form == Form::Typed => Some((p.name, p.links.len())),
            _ => None,
        });
        let arities: IndexMap<Ident, usize> = typed.collect();
        let drawn = arities.iter().map(|(name, n)| (*name, self.draw(*n, dice)));
        let mut values = Values(drawn.collect());
        let sides = self
            .rule
            .guard
            .iter()
            .flat_map(|constraint| match constraint {
                Constraint::Compare(_, x, y) => vec![x, y],
                Constraint::Assign(_, x) => vec![x],
                _ => Vec::new(),
            });
        let moduli = Vec::from_iter(sides.filter_map(modulus));
        let places = |constraint: usize| {
            let sources = self.sources(constraint).into_iter();
            Vec::from_iter(sources.filter_map(|name| arities.get_index_of(&name)))
        };
        for _ in 0..8 + 4 * self.goals.len() {
            let now = self.shortfall(&values);
            let Some(goal) = now.first else { break };
            let Some(at) = dice.choice(places(goal)) else {
                break;
            };
            // Other values may have to move along, to keep the equations that hold.
            let mut kept: Vec<(usize, usize)> = Vec::new();
            for (equation, outcome) in self.outcomes(&values).enumerate() {
                let is_free =
                    |own: &usize| *own != at && kept.iter().all(|(_, other)| other != own);
                if outcome == (true, Some(0.0)) && equation != goal && kept.len() < MOST_KEPT {
                    let free =
                        dice.choice(Vec::from_iter(places(equation).into_iter().filter(is_free)));
                    kept.extend(free.map(|free| (equation, free)));
                }
            }
            let aim = |gap: f64, kept: &[(usize, usize)]| self.aim(&values, (goal, at), gap, kept);
            let aimed = [0.0, 1.0, -1.0, 1e-9, -1e-9]
                .into_iter()
                .filter_map(|gap| aim(gap, &[]));
            let together = kept.iter().take(1).filter_map(|_| aim(0.0, &kept));

            let drawn = Vec::from_iter((0..24).map(|_| self.draw(arities[at], dice)));
            let others = values.0.iter().zip(arities.values());
            let others = others
                .filter(|(_, n)| **n == arities[at])
                .map(|own| own.0.1.clone());
            let around = |reach: i32, stride: f64| {
                let (own, steps) = (&values.0[at].1, (1..=reach).flat_map(|n| [n, -n]));
                steps.filter_map(move |n| plus(own, f64::from(n) * stride))
            };
            let near = around(if dice.u8(..8) == 0 { 100 } else { 8 }, 1.0);
            // A step by one modulus keeps that remainder, and runs through those by another.
            let stride = dice.choice(&moduli).filter(|_| moduli.len() > 1);
            let strided = stride.into_iter().flat_map(|stride| around(60, *stride));
            // Drawn values come first half of the time, so that not all the solutions lie on an edge.
            let (early, late) = drawn.split_at(if dice.bool() { 12 } else { 0 });
            let set = |value: Value| with(&values, at, value);
            let rest = near.chain(late.iter().cloned()).chain(others).map(set);
            let strided = strided
                .map(set)
                .filter(|own| self.shortfall(own).unmet < now.unmet);
            let mut all = early
                .iter()
                .cloned()
                .map(set)
                .chain(strided)
                .chain(together)
                .chain(aimed)
                .chain(rest);
            let is_better = |own: &Values| {
                let own = self.shortfall(own);
                (own.unmet, own.distance) < (now.unmet, now.distance)
            };
            let better = all.find(is_better);
            drop(all);
            values = better.unwrap_or_else(|| set(drawn[0].clone()));
        }
        values
    }

    /// The contexts on which a constraint depends, also through assignments.
    fn sources(&self, constraint: usize) -> Vec<Ident> {
        let mut found = self.rule.guard[constraint].inputs();
        for earlier in self.rule.guard[..constraint].iter().rev() {
            if earlier.output().is_some_and(|own| found.contains(&own)) {
                found.extend(earlier.inputs());
                found.sort();
                found.dedup();
            }
        }
        found
    }

    /// For each constraint, whether it holds, and if it compares numbers, how much its left side is above its right.
    fn outcomes(&self, values: &Values) -> impl Iterator<Item = (bool, Option<f64>)> {
        let (mut values, census, gap) = (values.clone(), Census::default(), Ident::new("δ"));
        self.rule.guard.iter().map(move |constraint| {
            let mut satisfy =
                |own| values.satisfy(own, self.rule, &census, &self.budget) == Ok(true);
            let holds = satisfy(constraint);
            let (minus, x, y) = match constraint {
                Constraint::Compare(Relation::Float(_), x, y) => {
                    (BinaryOperator::FloatSubtract, x, y)
                }
                Constraint::Compare(_, x, y) => (BinaryOperator::Subtract, x, y),
                _ => return (holds, None),
            };
            let difference = Expression::Binary(minus, x.clone().into(), y.clone().into());
            match satisfy(&Constraint::Assign(gap, difference)).then(|| values.0.pop()) {
                Some(Some((_, Value::Unary(name)))) => (holds, number(&name)),
                _ => (holds, None),
            }
        })
    }

    fn shortfall(&self, values: &Values) -> Shortfall {
        let outcomes = self.outcomes(values).zip(&self.goals).enumerate();
        let misses = outcomes.filter_map(|(at, ((holds, gap), goal))| {
            let (is_met, aim) = match *goal {
                Goal::Gap(wanted) => (gap == Some(wanted), wanted),
                _ => (holds == (*goal == Goal::Hold), 0.0),
            };
            (!is_met).then(|| (at, gap.map_or(f64::MAX, |gap| (gap - aim).abs())))
        });
        let misses = Vec::from_iter(misses);
        Shortfall {
            unmet: misses.len(),
            distance: misses.first().map_or(0.0, |own| own.1),
            first: misses.first().map(|own| own.0),
        }
    }

    /// By Newton's method, changes the value at one place until the sides of a comparison are `gap` apart.
    /// Each equation that is to be `kept` has a place of its own to change.
    fn aim(
        &self,
        values: &Values,
        (comparison, at): (usize, usize),
        gap: f64,
        kept: &[(usize, usize)],
    ) -> Option<Values> {
        let moved = |values: &Values, step: f64| {
            let values = with(values, at, plus(&values.0[at].1, step)?);
            let values = match kept {
                [] => values,
                [first, rest @ ..] => self.aim(&values, *first, 0.0, rest)?,
            };
            let off = self.outcomes(&values).nth(comparison)?.1? - gap;
            Some((values, off))
        };
        let mut here = moved(values, 0.0)?;
        for _ in 0..if kept.is_empty() { 24 } else { 3 } {
            if here.1 == 0.0 {
                break;
            }
            // A quotient stays the same for a while.
            let steps = (0..10).map(|power| 8f64.powi(power));
            let mut slopes =
                steps.filter_map(|step| Some((moved(&here.0, step)?.1 - here.1) / step));
            let next = moved(&here.0, -here.1 / slopes.find(|slope| *slope != 0.0)?)?;
            if std::mem::replace(&mut here, next).1 == here.1 {
                break;
            }
        }
        Some(here.0)
    }

    /// A ground process with this many links. Small integers are the commonest.
    pub fn draw(&self, arity: usize, dice: &mut Rng) -> Value {
        let constant = dice.choice(self.constants).cloned().map(Value::Unary);
        let symbol = |dice: &mut Rng| Name::symbol(["u", "v", "w"][dice.usize(..3)]);
        let name = match (if arity == 1 { dice.u8(..24) } else { u8::MAX }, constant) {
            (0..4, Some(own)) => return plus(&own, dice.i8(-2..=2).into()).unwrap_or(own),
            (4..6, Some(own)) => return own,
            (0..14, _) => Name::Int(dice.i8(-2..=9).into()),
            (14, _) => Name::Int(dice.i16(-2000..=2000).into()),
            (15, _) => Name::Int(dice.i8(..).into()),
            (16, _) => Name::Float(Float::new(
                f64::from(dice.i8(-8..=16)) / [4.0, 10.0][dice.usize(..2)],
            )),
            (17, _) => Name::String(["s", "t"][dice.usize(..2)].into()),
            (18 | 19, _) => symbol(dice),
            (20, _) => Name::Hyperlink(Hyperlink {
                id: Ident::numbered("H".into(), dice.u32(1..=3)),
                attribute: None,
            }),
            (21, Some(Value::Unary(attribute))) => Name::Hyperlink(Hyperlink {
                id: Ident::numbered(
                    "K".into(),
                    self.constants
                        .iter()
                        .take_while(|own| **own != attribute)
                        .count() as u32,
                ),
                attribute: Some(attribute.into()),
            }),
            _ => {
                let links =
                    Vec::from_iter((0..=arity as u32).map(|n| Link::numbered("G".into(), n)));
                let inner = Term::atom(symbol(dice), vec![links[0]]);
                let graph = match arity > 1 && dice.bool() {
                    true => Term::atom(symbol(dice), links[1..].into()),
                    false => Term::par(Term::atom(Name::symbol("f"), links.clone()), inner),
                };
                return Value::of(&graph, &links[1..]).expect("it is connected");
            }
        };
        Value::Unary(name)
    }
}
