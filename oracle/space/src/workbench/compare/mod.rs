//! Holds two rule sets against each other: by congruence, on processes built from their heads, and on every small process.

mod contest;

use fastrand::Rng;
use lmno_budget::{Budget, Limit};
use lmno_figures::document::RuleName;
use rustc_hash::FxHashSet;

use self::contest::Contest;
pub use self::contest::Difference;
use crate::interface::claim::Claim;
use crate::interface::rivals::{Rival, Rivals};
use crate::{Error, Options};

/// Processes are built from each rule this many times at most,
const ROUNDS: usize = 600;
/// and at least this many, unless the rule has a congruent partner and has fired.
const FEWEST_ROUNDS: usize = 40;
/// In between, the building ends when the states have added up to this many bytes.
const WORK: usize = 3_000_000;
/// Once the answer is known, no more small processes than this are tried.
const FEW: usize = 1_000;
/// More processes of one size than this are not listed: the answer is "undecided".
const MOST_PROCESSES: usize = 2_000_000;

/// What to compare.
pub struct Comparison<'a> {
    pub rivals: &'a dyn Rivals,
    pub options: &'a Options,
    /// The size up to which every process is tried.
    pub up_to: usize,
    /// Compare final states, rather than single steps.
    pub finals: bool,
    /// Told what is going on.
    pub progress: &'a dyn Fn(&dyn Fn() -> String),
}

/// What became of one rule.
pub struct Record {
    pub name: RuleName,
    /// On how many of the processes that were compared it took a step.
    pub fired: usize,
    /// The number of a congruent rule of the other side, from 1.
    pub partner: Option<usize>,
}

#[derive(Default)]
pub struct Outcome {
    pub signature: Vec<String>,
    /// The rules of each side that take steps of their own, less the system rules that both have.
    pub records: [Vec<Record>; 2],
    /// Whether every rule has a congruent partner, and the proofs for those that differ in more than names.
    pub proved: bool,
    pub proofs: Vec<Box<dyn Claim>>,
    /// How many processes that were built from the rules were compared, and how many were too large for that.
    pub built: usize,
    pub skipped: usize,
    /// How many small processes were tried, and the size up to which the two agree on all.
    pub tried: usize,
    pub agreed: Option<usize>,
    pub difference: Option<Difference>,
    /// The first process on which the two could not be compared, if there was one, and why.
    pub undecided: Option<(Option<String>, Limit)>,
}

type Partners = [Vec<Option<usize>>; 2];

impl Comparison<'_> {
    pub fn run(&self, budget: &Budget) -> Result<Outcome, Error> {
        let rules = [0, 1].map(|side| self.rivals.rules(side));
        let mut outcome = Outcome {
            signature: self.rivals.enumeration().signature(),
            ..Outcome::default()
        };
        let mut contest = Contest::new(self.rivals, self.options, self.finals, &rules);
        let partners = self.pair(&rules, &mut outcome.proofs, budget)?;
        outcome.proved = partners.iter().flatten().all(Option::is_some);
        let searched = self.search(&rules, &partners, &mut contest, &mut outcome, budget);
        match searched {
            Err(Error::Undecided(_)) if outcome.proved || outcome.difference.is_some() => {}
            Err(Error::Undecided(limit)) => outcome.undecided = Some((None, limit)),
            other => other?,
        }
        outcome.proved &= outcome.difference.is_none();
        let listed = |side: usize| {
            let own = rules[side].iter().zip(&partners[side]).enumerate();
            let own = own
                .filter(|(_, (rule, partner))| rule.steps && (rule.is_plain || partner.is_none()));
            Vec::from_iter(own.map(|(at, _)| at))
        };
        let listed = [listed(0), listed(1)];
        outcome.records = [0, 1].map(|side| {
            let record = |&at: &usize| Record {
                name: rules[side][at].name.clone(),
                fired: contest.fired(side, &rules[side][at].name),
                partner: (listed[1 - side].iter())
                    .position(|other| Some(*other) == partners[side][at])
                    .map(|place| place + 1),
            };
            listed[side].iter().map(record).collect()
        });
        Ok(outcome)
    }

    /// For each rule, a rule of the other side that takes the same steps.
    fn pair(
        &self,
        rules: &[Vec<Rival>; 2],
        proofs: &mut Vec<Box<dyn Claim>>,
        budget: &Budget,
    ) -> Result<Partners, Error> {
        let mut partners: Partners = [0, 1].map(|side| vec![None; rules[side].len()]);
        for (by_proof, shared) in [(false, false), (false, true), (true, false), (true, true)] {
            for old in 0..rules[0].len() {
                for new in 0..rules[1].len() {
                    // A rule may stand for several copies of itself, unless each has a history.
                    let taken = partners[0][old].iter().chain(&partners[1][new]).count();
                    if taken > usize::from(shared && !rules[0][old].remembers) {
                        continue;
                    }
                    let proof = by_proof.then(|| self.rivals.prove([old, new], budget));
                    let proof = proof.transpose()?.flatten();
                    if proof.is_some() || !by_proof && self.rivals.are_same([old, new]) {
                        proofs.extend(proof);
                        partners[0][old].get_or_insert(new);
                        partners[1][new].get_or_insert(old);
                    }
                }
            }
        }
        Ok(partners)
    }

    fn search(
        &self,
        rules: &[Vec<Rival>; 2],
        partners: &Partners,
        contest: &mut Contest,
        outcome: &mut Outcome,
        budget: &Budget,
    ) -> Result<(), Error> {
        let mut up_to = self.up_to;
        if let Some(process) = self.build(rules, partners, contest, outcome, budget)? {
            let process = self.shrink(process, contest, budget)?;
            up_to = up_to.min(self.rivals.size(&process));
            outcome.difference = contest.difference(&process, true, &budget.or_grace())?;
        }
        let is_known = outcome.proved || outcome.difference.is_some();
        let mut processes = self.rivals.enumeration();
        for size in 0..=up_to {
            let (before, most) = (outcome.tried, if is_known { FEW } else { MOST_PROCESSES });
            for process in processes.next_size(most, budget)? {
                budget.check()?;
                (self.progress)(&|| format!("size {size}, {} processes tried", outcome.tried));
                outcome.tried += 1;
                match contest.differ(&process, is_known, true, budget) {
                    Ok(false) if is_known && outcome.tried > FEW => return Ok(()),
                    Ok(false) => {}
                    Ok(true) => {
                        outcome.difference = contest.difference(&process, is_known, budget)?;
                        return Ok(());
                    }
                    Err(Error::Undecided(limit)) if !is_known => {
                        outcome.undecided.get_or_insert((Some(process), limit));
                    }
                    Err(error) => return Err(error),
                }
            }
            // If there is no process of this size, there is no larger one.
            let is_last = outcome.tried == before;
            outcome.agreed = Some(if is_last { up_to } else { size });
            if is_last {
                break;
            }
        }
        Ok(())
    }

    /// Tries processes that are built from each rule in turn, up to one on which the two differ.
    fn build(
        &self,
        rules: &[Vec<Rival>; 2],
        partners: &Partners,
        contest: &mut Contest,
        outcome: &mut Outcome,
        budget: &Budget,
    ) -> Result<Option<String>, Error> {
        let all = (0..2).flat_map(|side| (0..rules[side].len()).map(move |at| (side, at)));
        let mut all = Vec::from_iter(all);
        all.sort_by_key(|&(side, at)| partners[side][at].is_some());
        let (mut dice, mut seen) = (Rng::with_seed(0), FxHashSet::default());
        for round in 0..ROUNDS {
            for &(side, at) in &all {
                let rule = &rules[side][at];
                let is_idle = rule.steps && contest.fired(side, &rule.name) == 0;
                let is_wanted = match partners[side][at] {
                    Some(_) => is_idle && rule.is_plain,
                    None => true,
                };
                if !is_wanted || round >= FEWEST_ROUNDS && contest.work > WORK {
                    continue;
                }
                budget.check()?;
                (self.progress)(&|| format!("{} processes built from the rules", outcome.built));
                let process = self.rivals.sample(side, at, round == 0, &mut dice);
                let Some(process) = process.filter(|own| seen.insert(own.clone())) else {
                    continue;
                };
                match contest.differ(&process, true, true, budget) {
                    Ok(differ) => {
                        outcome.built += 1;
                        if differ {
                            return Ok(Some(process));
                        }
                    }
                    Err(Error::Undecided(_)) => outcome.skipped += 1,
                    Err(error) => return Err(error),
                }
            }
        }
        Ok(None)
    }

    /// A process on which the two still differ, and on none that is a little smaller.
    fn shrink(
        &self,
        mut process: String,
        contest: &mut Contest,
        budget: &Budget,
    ) -> Result<String, Error> {
        let mut seen = FxHashSet::default();
        'smaller: while budget.check().is_ok() {
            (self.progress)(&|| "they differ; looking for a smaller process".into());
            for smaller in self.rivals.smaller(&process) {
                let is_new = budget.check().is_ok() && seen.insert(smaller.clone());
                match is_new.then(|| contest.differ(&smaller, true, false, budget)) {
                    Some(Ok(true)) => {
                        process = smaller;
                        continue 'smaller;
                    }
                    None | Some(Ok(false) | Err(Error::Undecided(_))) => {}
                    Some(Err(error)) => return Err(error),
                }
            }
            break;
        }
        Ok(process)
    }
}
