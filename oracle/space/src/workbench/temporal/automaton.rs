//! The generalised Büchi automaton of the bad runs, built only for the truth values that occur.

use std::collections::BTreeSet;
use std::rc::Rc;

use indexmap::IndexSet;
use lmno_budget::{Limit, Meter, deeper};
use rustc_hash::FxHashMap;

use super::formula::{Id, Node};
use super::never_claim::Location;

/// What a bad run is.
pub(super) enum Bad {
    Satisfying(Id),
    Claimed(Vec<Location>),
}

/// A state of the automaton.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(super) struct Duties {
    /// The formulas that the rest of the run must satisfy, or the state of the claim. With none, any rest is bad.
    pub next: BTreeSet<Id>,
    /// The `U`s that were put off on the way here. A cycle is accepted unless it puts one off throughout.
    pub postponed: BTreeSet<Id>,
}

impl Duties {
    fn new(next: Option<Id>, postponed: Option<Id>) -> Duties {
        Duties {
            next: next.into_iter().collect(),
            postponed: postponed.into_iter().collect(),
        }
    }

    fn is_within(&self, other: &Duties) -> bool {
        self.next.is_subset(&other.next) && self.postponed.is_subset(&other.postponed)
    }
}

pub(super) struct Automaton<'a> {
    nodes: &'a IndexSet<Node>,
    bad: &'a Bad,
    /// The initial one first.
    pub states: IndexSet<Duties>,
    /// Each list of truth values that has occurred.
    pub letters: IndexSet<Vec<bool>>,
    moves: FxHashMap<(usize, usize), Rc<[usize]>>,
}

impl<'a> Automaton<'a> {
    pub fn new(nodes: &'a IndexSet<Node>, bad: &'a Bad) -> Automaton<'a> {
        let first = match bad {
            Bad::Satisfying(formula) => *formula,
            Bad::Claimed(_) => 0,
        };
        // What the first state puts off matters only on a cycle, which enters it by a move that says so.
        Automaton {
            nodes,
            bad,
            states: IndexSet::from([Duties::new(Some(first), Some(first))]),
            letters: IndexSet::new(),
            moves: FxHashMap::default(),
        }
    }

    /// Where `state` can go on reading `letter`.
    pub fn read(
        &mut self,
        state: usize,
        letter: usize,
        meter: &Meter,
    ) -> Result<Rc<[usize]>, Limit> {
        if let Some(known) = self.moves.get(&(state, letter)) {
            return Ok(known.clone());
        }
        let mut tableau = Tableau {
            nodes: self.nodes,
            values: &self.letters[letter],
            known: FxHashMap::default(),
            meter,
        };
        let (duties, mut ways) = (&self.states[state].next, Vec::new());
        match self.bad {
            Bad::Satisfying(_) => {
                ways.push(Duties::default());
                for formula in duties {
                    let own = tableau.ways(*formula)?;
                    ways = tableau.both(&ways, &own)?;
                }
            }
            Bad::Claimed(locations) => {
                for (condition, target) in duties.iter().flat_map(|at| &locations[*at].branches) {
                    if !tableau.ways(*condition)?.is_empty() {
                        let waits = target.filter(|target| !locations[*target].accepts);
                        ways.push(Duties::new(*target, waits.and(Some(0))));
                    }
                }
            }
        }
        let targets = ways.into_iter().map(|way| self.states.insert_full(way).0);
        let targets: Rc<[usize]> = targets.collect();
        self.moves.insert((state, letter), targets.clone());
        Ok(targets)
    }
}

/// Splits formulas into what they ask of one state, whose truth values are known, and of the rest of the run.
struct Tableau<'a> {
    nodes: &'a IndexSet<Node>,
    values: &'a [bool],
    known: FxHashMap<Id, Vec<Duties>>,
    meter: &'a Meter<'a>,
}

impl Tableau<'_> {
    /// The ways to satisfy a formula from this state on.
    fn ways(&mut self, formula: Id) -> Result<Vec<Duties>, Limit> {
        if let Some(known) = self.known.get(&formula) {
            return Ok(known.clone());
        }
        let now = |holds: bool| Vec::from_iter(holds.then(Duties::default));
        let ways = match self.nodes[formula] {
            Node::Constant(value) => now(value),
            Node::Literal(proposition, value) => now(self.values[proposition] == value),
            Node::Next(a) => vec![Duties::new(Some(a), None)],
            node @ (Node::And(a, b) | Node::Or(a, b) | Node::Until(a, b) | Node::Release(a, b)) => {
                let (a, b) = deeper(|| Ok::<_, Limit>((self.ways(a)?, self.ways(b)?)))?;
                let again = |postponed| vec![Duties::new(Some(formula), postponed)];
                match node {
                    Node::And(..) => self.both(&a, &b)?,
                    Node::Or(..) => self.least([a, b].concat())?,
                    Node::Until(..) => {
                        self.least([b, self.both(&a, &again(Some(formula)))?].concat())?
                    }
                    _ => self.both(&b, &[a, again(None)].concat())?,
                }
            }
        };
        self.known.insert(formula, ways.clone());
        Ok(ways)
    }

    fn both(&self, these: &[Duties], those: &[Duties]) -> Result<Vec<Duties>, Limit> {
        self.meter.spend(64 * these.len() * those.len())?;
        let pairs = these.iter().flat_map(|a| those.iter().map(move |b| (a, b)));
        let joined = pairs.map(|(a, b)| Duties {
            next: &a.next | &b.next,
            postponed: &a.postponed | &b.postponed,
        });
        self.least(joined.collect())
    }

    /// A way that asks for more than another is never needed.
    fn least(&self, ways: Vec<Duties>) -> Result<Vec<Duties>, Limit> {
        let mut kept: Vec<Duties> = Vec::new();
        for way in ways {
            self.meter.spend(kept.len())?;
            if !kept.iter().any(|own| own.is_within(&way)) {
                kept.retain(|own| !way.is_within(own));
                kept.push(way);
            }
        }
        Ok(kept)
    }
}
