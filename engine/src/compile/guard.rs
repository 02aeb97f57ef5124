//! Guards, as tests on numbered values.

use lmno_kernel::guard::{BinaryOperator, Constraint, Expression, Relation, Type, UnaryOperator};
use lmno_kernel::name::Ident;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::Declined;
use crate::faults::{Planted, planted};
use crate::label::{Labels, Tag};

/// The position of a value among those of a match.
pub type Slot = usize;

/// An operand of a test. A well-formed guard nests them only so deep.
pub enum Operand {
    Slot(Slot),
    Constant(Tag),
    Unary(UnaryOperator, Box<Operand>),
    Binary(BinaryOperator, Box<[Operand; 2]>),
}

/// A constraint other than `\+`.
pub enum Test {
    Type(Type, Operand),
    Compare(Relation, [Operand; 2]),
    Assign(Slot, Operand),
    /// Sets the slot to a new hyperlink, after this many others, with the attribute that has this number.
    New(Slot, usize, u32),
    Uniq(Vec<Slot>),
}

impl Operand {
    fn collect_slots(&self, found: &mut Vec<Slot>) {
        match self {
            Operand::Slot(slot) => found.push(*slot),
            Operand::Constant(_) => {}
            Operand::Unary(_, x) => x.collect_slots(found),
            Operand::Binary(_, both) => both.iter().for_each(|x| x.collect_slots(found)),
        }
    }
}

impl Test {
    /// The slots that it reads.
    pub fn inputs(&self) -> Vec<Slot> {
        let mut found = Vec::new();
        match self {
            Test::Type(_, x) | Test::Assign(_, x) => x.collect_slots(&mut found),
            Test::Compare(_, both) => both.iter().for_each(|x| x.collect_slots(&mut found)),
            Test::Uniq(slots) => found.extend(slots),
            Test::New(..) => {}
        }
        found
    }

    /// The slot that it sets.
    pub fn output(&self) -> Option<Slot> {
        match self {
            Test::Assign(slot, _) | Test::New(slot, ..) => Some(*slot),
            _ => None,
        }
    }
}

/// A guard being compiled.
pub struct Guard {
    /// Each comes after those that set its inputs.
    pub tests: Vec<Test>,
    pub slots: usize,
    pub new_hyperlinks: usize,
    names: FxHashMap<Ident, Slot>,
    unary: FxHashSet<Ident>,
    fault: Planted,
}

impl Guard {
    /// A guard with no tests yet, which knows the contexts that `constraints` force to be unary.
    pub fn new(constraints: &[Constraint], fault: Planted) -> Guard {
        let forcing = constraints.iter().filter(|constraint| {
            !matches!(
                constraint,
                Constraint::Type(Type::Ground, _)
                    | Constraint::Compare(Relation::SameGraph | Relation::OtherGraph, ..)
                    | Constraint::Uniq(_)
            )
        });
        Guard {
            tests: Vec::new(),
            slots: 0,
            new_hyperlinks: 0,
            names: FxHashMap::default(),
            unary: forcing.flat_map(Constraint::inputs).collect(),
            fault,
        }
    }

    pub fn wants_unary(&self, name: Ident) -> bool {
        self.unary.contains(&name)
    }

    /// A slot for one more occurrence of `name`, which must have the value of the first.
    pub fn occurrence(&mut self, name: Ident) -> Slot {
        let slot = self.slots;
        self.slots += 1;
        let first = *self.names.entry(name).or_insert(slot);
        if first != slot && !planted!(self.fault, RepeatedContextUnchecked) {
            let both = [first, slot].map(Operand::Slot);
            self.tests.push(Test::Compare(Relation::SameGraph, both));
        }
        slot
    }

    /// For each slot that must hold a hyperlink, the first slot that must hold the same.
    pub fn hyperlinks(&self) -> Vec<Option<Slot>> {
        let mut firsts: Vec<Slot> = (0..self.slots).collect();
        let mut known = Vec::new();
        for test in &self.tests {
            match *test {
                Test::Compare(
                    Relation::SameGraph | Relation::SameName,
                    [Operand::Slot(x), Operand::Slot(y)],
                ) => {
                    let (first, other) = (firsts[x].min(firsts[y]), firsts[x].max(firsts[y]));
                    firsts
                        .iter_mut()
                        .filter(|slot| **slot == other)
                        .for_each(|slot| *slot = first);
                }
                Test::Type(Type::Hlink, Operand::Slot(slot))
                | Test::Compare(Relation::Attribute, [Operand::Slot(slot), _]) => known.push(slot),
                _ => {}
            }
        }
        let known: FxHashSet<Slot> = known.iter().map(|slot| firsts[*slot]).collect();
        firsts
            .iter()
            .map(|first| known.get(first).copied())
            .collect()
    }

    pub fn slot(&self, name: Ident) -> Result<Slot, Declined> {
        let missing = Declined::Unsupported("a typed context with no value");
        self.names.get(&name).copied().ok_or(missing)
    }

    pub fn add(&mut self, constraint: &Constraint, labels: &mut Labels) -> Result<(), Declined> {
        let test = match constraint {
            Constraint::Type(wanted, x) => Test::Type(*wanted, self.operand(x, labels)?),
            Constraint::Compare(relation, x, y) => {
                let both = [self.operand(x, labels)?, self.operand(y, labels)?];
                Test::Compare(*relation, both)
            }
            Constraint::Assign(name, x) => {
                let x = self.operand(x, labels)?;
                Test::Assign(self.occurrence(*name), x)
            }
            Constraint::Uniq(names) => {
                let slots = names.iter().map(|name| self.slot(*name));
                Test::Uniq(slots.collect::<Result<_, _>>()?)
            }
            Constraint::New(name, attribute) => {
                let earlier = if planted!(self.fault, NewsAlike) {
                    0
                } else {
                    self.new_hyperlinks
                };
                self.new_hyperlinks += 1;
                Test::New(
                    self.occurrence(*name),
                    earlier,
                    labels.attribute(attribute.as_ref())?,
                )
            }
            Constraint::Unlike(..) => return Ok(()),
        };
        self.tests.push(test);
        Ok(())
    }

    fn operand(&self, expression: &Expression, labels: &mut Labels) -> Result<Operand, Declined> {
        Ok(match expression {
            Expression::Context(name) => Operand::Slot(self.slot(*name)?),
            Expression::Constant(name) => Operand::Constant(labels.atom(name, 1)?),
            Expression::Unary(operator, x) => {
                Operand::Unary(*operator, Box::new(self.operand(x, labels)?))
            }
            Expression::Binary(operator, x, y) => {
                let both = [self.operand(x, labels)?, self.operand(y, labels)?];
                Operand::Binary(*operator, Box::new(both))
            }
        })
    }
}
