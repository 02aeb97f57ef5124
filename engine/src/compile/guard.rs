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
        }
        found
    }

    /// The slot that it sets.
    pub fn output(&self) -> Option<Slot> {
        match self {
            Test::Assign(slot, _) => Some(*slot),
            _ => None,
        }
    }
}

/// A guard being compiled.
pub struct Guard {
    /// Each comes after those that set its inputs.
    pub tests: Vec<Test>,
    pub slots: usize,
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
            Constraint::New(..) => return Err(Declined::Unsupported("hyperlinks")),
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
