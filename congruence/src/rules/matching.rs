//! Whether two rules differ only in their names and in the order of their items.

use std::hash::{BuildHasher, Hash};

use indexmap::IndexMap;
use lmno_budget::{Limit, Meter, deeper};
use lmno_kernel::name::Name;
use lmno_kernel::renaming::{Variable, variables};
use lmno_kernel::rule::Rule;
use lmno_kernel::term::{Kind, Term};
use rustc_hash::FxBuildHasher;

use crate::unrolling::anonymous;

/// What items can have in common.
#[derive(PartialEq, Eq, Hash)]
enum Joint {
    Variable(Variable),
    /// The membrane that is the item of this index.
    Membrane(usize),
}

/// The guard, a membrane without its contents, or anything else that stands between commas.
struct Item {
    /// A hash of what no renaming or rearranging changes. A collision can only lose a proof.
    shape: u64,
    /// The numbers of its joints, in order.
    joints: Vec<usize>,
}

/// A rule as a set of items.
pub(super) struct Items {
    rule: Rule,
    /// The guard, then the items of the head and of the body, each membrane before its contents.
    items: Vec<Item>,
    /// Each joint, with the items that have it.
    joints: IndexMap<Joint, Vec<usize>, FxBuildHasher>,
    /// The sum of the shapes.
    shape: u64,
}

impl Items {
    /// The items of `rule`.
    pub fn of(rule: &Rule) -> Items {
        let mut items = Items {
            rule: rule.clone(),
            items: Vec::new(),
            joints: IndexMap::default(),
            shape: 0,
        };
        let blank = anonymous(rule);
        let guard = rule.guard.iter().flat_map(|c| c.variables());
        items.push(&blank.guard, guard.map(Joint::Variable));
        items.add(
            &rule.head,
            &blank.head,
            None,
            FxBuildHasher.hash_one("head"),
        );
        items.add(
            &rule.body,
            &blank.body,
            None,
            FxBuildHasher.hash_one("body"),
        );
        items
    }

    /// How many there are.
    pub fn len(&self) -> usize {
        self.items.len()
    }

    /// Adds the items of `template`, which is `blank` with names, in a `membrane` whose shape is `place`.
    fn add(&mut self, template: &Term, blank: &Term, membrane: Option<usize>, place: u64) {
        for (item, blank) in template.items().zip(blank.items()) {
            let around = membrane.map(Joint::Membrane).into_iter();
            if let (Kind::Membrane(m), Kind::Membrane(b)) = (item.kind(), blank.kind()) {
                let index = self.len();
                let shape = (place, m.name, m.stable, m.contents.items().count());
                self.push(shape, around.chain([Joint::Membrane(index)]));
                let place = self.items[index].shape;
                deeper(|| self.add(&m.contents, &b.contents, Some(index), place));
            } else {
                let own = variables(item).map(Joint::Variable);
                self.push((place, blank), around.chain(own));
            }
        }
    }

    fn push(&mut self, shape: impl Hash, joints: impl Iterator<Item = Joint>) {
        let shape = FxBuildHasher.hash_one(shape);
        let number = |joint| {
            let entry = self.joints.entry(joint);
            let number = entry.index();
            entry.or_default().push(self.items.len());
            number
        };
        let joints = joints.map(number).collect();
        self.shape = self.shape.wrapping_add(shape);
        self.items.push(Item { shape, joints });
    }

    /// The item of `other` that each of these becomes under one renaming, if there is such a renaming.
    pub fn matching(&self, other: &Items, meter: &Meter) -> Result<Option<Vec<usize>>, Limit> {
        meter.spend(1)?;
        let sizes = |items: &Items| (items.shape, items.len(), items.joints.len());
        if sizes(self) != sizes(other) {
            return Ok(None);
        }
        let mut bijection = Bijection::new(self.joints.len());
        let mut taken = vec![false; other.len()];
        let mut images = vec![0; self.len()];
        let degrees_agree = |item: &Item, candidate: &Item| {
            let mut pairs = item.joints.iter().zip(&candidate.joints);
            pairs.all(|(x, y)| self.joints[*x].len() == other.joints[*y].len())
        };
        // With equal degrees a component is matched with a whole one, so that choice is final.
        for component in self.components() {
            // For each item matched so far, how many joints were paired before it.
            let mut marks: Vec<usize> = Vec::new();
            let mut first = 0;
            while let Some(&next) = component.get(marks.len()) {
                let (item, mark) = (&self.items[next], bijection.paired.len());
                meter.spend(1 + other.len() / 16)?;
                let image = (first..other.len()).find(|&index| {
                    let candidate = &other.items[index];
                    !taken[index]
                        && candidate.shape == item.shape
                        && degrees_agree(item, candidate)
                        && bijection.extend(&item.joints, &candidate.joints)
                });
                if let Some(image) = image {
                    marks.push(mark);
                    (images[next], taken[image], first) = (image, true, 0);
                } else if let Some(mark) = marks.pop() {
                    bijection.undo(mark);
                    let image = images[component[marks.len()]];
                    (taken[image], first) = (false, image + 1);
                } else {
                    return Ok(None);
                }
            }
        }
        Ok(Some(images))
    }

    /// The connected components. Each item comes soon after one that it shares a joint with, so that a wrong choice shows early.
    fn components(&self) -> Vec<Vec<usize>> {
        let mut holders = Vec::from_iter(self.joints.values().cloned());
        let mut seen = vec![false; self.len()];
        let mut components = Vec::new();
        for start in 0..self.len() {
            let (mut component, mut pending) = (Vec::new(), vec![start]);
            while let Some(index) = pending.pop() {
                if !std::mem::replace(&mut seen[index], true) {
                    component.push(index);
                    for joint in &self.items[index].joints {
                        pending.extend(holders[*joint].drain(..).rev());
                    }
                }
            }
            components.extend((!component.is_empty()).then_some(component));
        }
        components
    }

    /// The head and body of this rule and of `other`, with each item and its image reduced to the same number.
    pub fn outlines(&self, images: &[usize], other: &Items) -> [[Term; 2]; 2] {
        fn outline(template: &Term, numbers: &mut impl Iterator<Item = usize>) -> Term {
            if let Kind::Null | Kind::Par(..) = template.kind() {
                return template.map(|operand| outline(operand, numbers));
            }
            let number = numbers.next().expect("a number for each item");
            match template.kind() {
                Kind::Membrane(m) => deeper(|| {
                    let name = number.to_string().as_str().into();
                    Term::membrane(Some(name), outline(&m.contents, numbers))
                }),
                _ => Term::atom(Name::Int(number.into()), Vec::new()),
            }
        }
        let own = Vec::from_iter(0..other.len());
        [(&self.rule, images), (&other.rule, &own)].map(|(rule, numbers)| {
            let mut after_guard = numbers[1..].iter().copied();
            [&rule.head, &rule.body].map(|side| outline(side, &mut after_guard))
        })
    }
}

/// A partial bijection between the joints of two rules.
struct Bijection {
    image: Vec<Option<usize>>,
    is_image: Vec<bool>,
    /// The joints with an image, in the order in which they got it.
    paired: Vec<usize>,
}

impl Bijection {
    fn new(joints: usize) -> Bijection {
        Bijection {
            image: vec![None; joints],
            is_image: vec![false; joints],
            paired: Vec::new(),
        }
    }

    /// Pairs `from` with `to`, one by one, or changes nothing.
    fn extend(&mut self, from: &[usize], to: &[usize]) -> bool {
        let mark = self.paired.len();
        let fits = from.iter().zip(to).all(|(&x, &y)| {
            if self.image[x].is_none() && !self.is_image[y] {
                (self.image[x], self.is_image[y]) = (Some(y), true);
                self.paired.push(x);
            }
            self.image[x] == Some(y)
        });
        if !fits {
            self.undo(mark);
        }
        fits
    }

    fn undo(&mut self, mark: usize) {
        for x in self.paired.drain(mark..) {
            if let Some(y) = self.image[x].take() {
                self.is_image[y] = false;
            }
        }
    }
}
