//! The planner's moves: each takes the term that a proof has reached a little further.

use std::sync::LazyLock;

use lmno_budget::{Limit, Meter};
use lmno_kernel::derivation::Axiom as Comma;
use lmno_kernel::dhl::check::Cursor;
use lmno_kernel::dhl::derivation::{Axiom, Step};
use lmno_kernel::dhl::{Kind, Rule, Term};
use lmno_kernel::name::Link;

use crate::steps::{alias, push};

/// What one stored step costs on the meter, so that the limit on a search also bounds a proof's memory.
const STEP_COST: usize = 2;

type Lemma = LazyLock<Vec<Step>>;

static START: Lemma = Lemma::new(|| lemma("a", "(a,0)"));
static FINISH_ITEM: Lemma = Lemma::new(|| lemma("((a,t),d)", "(t,(d,a))"));
static SWAP: Lemma = Lemma::new(|| lemma("((s,a),b)", "((s,b),a)"));
static OPEN_PILES: Lemma = Lemma::new(|| lemma("s", "(s,(0,0))"));
static DEAL: [Lemma; 2] = [
    Lemma::new(|| lemma("((s,a),(l,h))", "(s,((l,a),h))")),
    Lemma::new(|| lemma("((s,a),(l,h))", "(s,(l,(h,a)))")),
];

/// egg's proof of a law of commas, for which (E1)–(E3) are the same as in LMNtal.
fn lemma(left: &str, right: &str) -> Vec<Step> {
    let steps = crate::egraph::lemma(left, right).into_iter();
    let steps = steps.map(|step| Step {
        axiom: match step.axiom {
            Comma::E1 => Axiom::E1,
            Comma::E2 => Axiom::E2,
            Comma::E3 => Axiom::E3,
            other => unreachable!("a lemma about commas uses {other:?}"),
        },
        backward: step.backward,
        depth: step.depth,
    });
    steps.collect()
}

/// The steps so far, and the term that they lead to.
pub(super) struct Proof<'m> {
    pub steps: Vec<Step>,
    cursor: Cursor,
    meter: &'m Meter<'m>,
}

type Done = Result<(), Limit>;

impl<'m> Proof<'m> {
    pub fn new(term: &Term, meter: &'m Meter<'m>) -> Proof<'m> {
        Proof {
            steps: Vec::new(),
            cursor: Cursor::new(term.clone()),
            meter,
        }
    }

    fn at(&mut self, depth: u32) -> Term {
        self.cursor
            .at(depth)
            .expect("the planner knows the term's shape")
            .clone()
    }

    fn step(&mut self, step: Step) -> Done {
        self.meter.spend(STEP_COST)?;
        self.cursor
            .apply(&step)
            .expect("the planner takes valid steps");
        push(&mut self.steps, step);
        Ok(())
    }

    fn forward(&mut self, axiom: Axiom, depth: u32) -> Done {
        self.step(Step::forward(axiom, depth))
    }

    fn backward(&mut self, axiom: Axiom, depth: u32) -> Done {
        self.step(Step::forward(axiom, depth).inverse())
    }

    fn apply(&mut self, lemma: &[Step], depth: u32) -> Done {
        lemma
            .iter()
            .try_for_each(|step| self.step(below(step, depth)))
    }

    fn undo(&mut self, lemma: &[Step], depth: u32) -> Done {
        (lemma.iter().rev()).try_for_each(|step| self.step(below(step, depth).inverse()))
    }

    /// Reaches `\X1 ... Xk.((), I1, ..., In)`, with everything in the order written, and gives `k`.
    ///
    /// `names` has a new name for each creation, or `None` to drop an unused one, and `rules` a variant for each rule.
    /// The term is `\X1 ... Xi.(to do, done)` on the way, so that a creation passes at most two commas.
    pub fn flatten(&mut self, names: &[Option<Link>], rules: &[&Rule]) -> Result<u32, Limit> {
        let (mut names, mut rules) = (names.iter().copied(), rules.iter().copied());
        let mut name = || names.next().expect("a name for each creation");
        let mut depth = 0;
        while let Kind::Creation(x, _) = *self.at(depth).kind() {
            depth += u32::from(self.rename(x, name(), depth)?);
        }
        self.apply(&START, depth)?;
        loop {
            let is_last = !matches!(self.at(depth + 1).kind(), Kind::Molecule(..));
            let next = depth + if is_last { 1 } else { 2 };
            match self.at(next).kind() {
                Kind::Molecule(..) => self.backward(Axiom::E3, depth + 1)?,
                Kind::Creation(x, _) => {
                    if self.rename(*x, name(), next)? {
                        (depth..next)
                            .rev()
                            .try_for_each(|at| self.backward(Axiom::E9, at))?;
                        depth += 1;
                    }
                }
                Kind::Null if is_last => return self.forward(Axiom::E1, depth).and(Ok(depth)),
                Kind::Null => self.forward(Axiom::E1, depth + 1)?,
                item => {
                    if let Kind::Rule(rule) = item
                        && let Some(variant) = rules.next().filter(|&variant| variant != rule)
                    {
                        self.forward(Axiom::Rename([rule.clone(), variant.clone()].into()), next)?;
                    }
                    if is_last {
                        return self.forward(Axiom::E2, depth).and(Ok(depth));
                    }
                    self.apply(&FINISH_ITEM, depth)?;
                }
            }
        }
    }

    /// Gives the creation of `x` at `depth` this name, or drops it. Says whether it stays.
    fn rename(&mut self, x: Link, name: Option<Link>, depth: u32) -> Result<bool, Limit> {
        match name {
            Some(y) if y == x => {}
            Some(y) => self.forward(Axiom::E5 { x, y }, depth)?,
            None => {
                self.backward(Axiom::E1, depth + 1)?;
                self.forward(Axiom::E9, depth)?;
                self.forward(Axiom::E7 { x }, depth + 1)?;
                self.forward(Axiom::E1, depth)?;
            }
        }
        Ok(name.is_some())
    }

    /// Gives up at once if sorting creations by `keys` would take more than a whole search may.
    pub fn afford_sorting(&self, mut keys: Vec<usize>) -> Done {
        let meter = self.meter.budget().meter();
        swaps(&mut keys).try_for_each(|_| meter.spend(STEP_COST))
    }

    /// Sorts the creations at the root by `keys`.
    pub fn sort_creations(&mut self, mut keys: Vec<usize>) -> Done {
        swaps(&mut keys).try_for_each(|at| self.forward(Axiom::E8, at as u32))
    }

    /// Sorts the list at `depth` by `keys`: by swaps if those are few, and else by dealing it into two piles again and again.
    pub fn sort_items(&mut self, depth: u32, keys: Vec<usize>) -> Done {
        let mut runs = runs(&keys);
        let passes = runs
            .iter()
            .max()
            .map_or(0, |most| usize::BITS - most.leading_zeros());
        let break_even = 2 * (keys.len() + 2) * passes as usize;
        let few: Vec<usize> = swaps(&mut keys.clone()).take(break_even + 1).collect();
        if few.len() <= break_even {
            let from_end = |at: usize| (keys.len() - 2 - at) as u32;
            return few
                .into_iter()
                .try_for_each(|at| self.apply(&SWAP, depth + from_end(at)));
        }
        self.apply(&OPEN_PILES, depth)?;
        for pass in 0..passes {
            let pile = |run: &usize| run >> pass & 1;
            (runs.iter().rev()).try_for_each(|run| self.apply(&DEAL[pile(run)], depth))?;
            runs.sort_by_key(pile);
            runs.iter()
                .try_for_each(|run| self.undo(&DEAL[pile(run)], depth))?;
        }
        self.undo(&OPEN_PILES, depth)
    }

    /// From `\X.(P, X -> Y)` at `depth` to `P[Y/X]`.
    pub fn remove_alias(&mut self, depth: u32) -> Done {
        self.forward(Axiom::E2, depth + 1)?;
        let Kind::Indirection(x, y) = *self.at(depth + 2).kind() else {
            unreachable!("indirections were sorted to the end of the list");
        };
        let scope = self.at(depth + 1);
        let Kind::Molecule(_, p) = scope.kind() else {
            unreachable!("(E2) leaves a comma");
        };
        self.forward(Axiom::E6(alias(x, y, p)), depth)
    }
}

fn below(step: &Step, depth: u32) -> Step {
    Step {
        depth: step.depth + depth,
        ..step.clone()
    }
}

/// The swaps of an insertion sort, each as the position of the left key.
fn swaps(keys: &mut [usize]) -> impl Iterator<Item = usize> {
    let (mut sorted, mut at) = (0, 0);
    std::iter::from_fn(move || {
        while at == 0 || keys[at - 1] <= keys[at] {
            sorted += 1;
            at = Some(sorted).filter(|&next| next < keys.len())?;
        }
        at -= 1;
        keys.swap(at, at + 1);
        Some(at)
    })
}

/// The smallest numbers by which a stable sort gives the order of `keys`.
fn runs(keys: &[usize]) -> Vec<usize> {
    let mut order: Vec<usize> = (0..keys.len()).collect();
    order.sort_unstable_by_key(|&at| keys[at]);
    let mut runs = vec![0; keys.len()];
    for pair in order.windows(2) {
        runs[pair[1]] = runs[pair[0]] + usize::from(pair[1] < pair[0]);
    }
    runs
}
