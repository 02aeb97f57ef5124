//! The counts of a campaign.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::languages::Exercised;
use crate::verdict::{Symptom, Verdict};

/// How many reasons for skipping a program are told apart. An engine may give a new one each time.
const MOST_REASONS: usize = 50;

/// Counts of programs, unless they say otherwise.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Tally {
    pub(super) verdicts: BTreeMap<Verdict, u64>,
    /// Why programs were not compared.
    pub(super) skipped: BTreeMap<String, u64>,
    /// Congruent rewritings that were compared too.
    pub(super) rewritings: u64,
    /// The oracle's states in the programs that were compared.
    pub(super) states: u64,
    /// Its transitions in them.
    pub(super) transitions: u64,
    /// The compared programs that have a transition.
    pub(super) stepping: u64,
    /// The compared programs that have each feature.
    pub(super) features: BTreeMap<String, u64>,
    /// Those in which it took part in a step.
    pub(super) features_in_steps: BTreeMap<String, u64>,
    /// The compared programs with a step that rests on each rule of the calculus.
    pub(super) rules: BTreeMap<String, u64>,
}

fn increase(count: &mut u64, by: u64) {
    *count = count.saturating_add(by);
}

fn increase_all<K: Ord>(counts: &mut BTreeMap<K, u64>, more: impl IntoIterator<Item = (K, u64)>) {
    more.into_iter()
        .for_each(|(key, by)| increase(counts.entry(key).or_default(), by));
}

impl Tally {
    pub fn count(&self, verdict: Verdict) -> u64 {
        self.verdicts.get(&verdict).copied().unwrap_or(0)
    }

    fn sum(&self, counted: impl Fn(Verdict) -> bool) -> u64 {
        let counts = self
            .verdicts
            .iter()
            .filter(|(verdict, _)| counted(**verdict));
        counts.fold(0, |sum, (_, count)| sum.saturating_add(*count))
    }

    pub fn programs(&self) -> u64 {
        self.sum(|_| true)
    }

    pub fn failures(&self) -> u64 {
        self.sum(Verdict::is_failure)
    }

    pub fn skips(&self) -> u64 {
        self.sum(Verdict::is_skipped)
    }

    /// Counts one program, whose state space has `size` states and transitions.
    pub fn add(
        &mut self,
        symptom: &Symptom,
        rewritings: u64,
        size: (usize, usize),
        exercised: &Exercised,
    ) {
        let once = |names: &[&str]| -> Vec<(String, u64)> {
            names.iter().map(|name| (name.to_string(), 1)).collect()
        };
        increase_all(&mut self.verdicts, [(symptom.verdict, 1)]);
        if symptom.verdict.is_skipped() {
            let mut reason = format!("{}: {}", symptom.verdict, symptom.sign);
            if self.skipped.len() >= MOST_REASONS && !self.skipped.contains_key(&reason) {
                reason = format!("{}: other reasons", symptom.verdict);
            }
            increase_all(&mut self.skipped, [(reason, 1)]);
        }
        increase(&mut self.rewritings, rewritings);
        increase(&mut self.states, size.0 as u64);
        increase(&mut self.transitions, size.1 as u64);
        increase(&mut self.stepping, (size.1 > 0).into());
        increase_all(&mut self.features, once(&exercised.present));
        increase_all(&mut self.features_in_steps, once(&exercised.fired));
        increase_all(&mut self.rules, once(&exercised.rules));
    }

    pub(super) fn merge(&mut self, other: Tally) {
        increase_all(&mut self.verdicts, other.verdicts);
        increase_all(&mut self.skipped, other.skipped);
        increase(&mut self.rewritings, other.rewritings);
        increase(&mut self.states, other.states);
        increase(&mut self.transitions, other.transitions);
        increase(&mut self.stepping, other.stepping);
        increase_all(&mut self.features, other.features);
        increase_all(&mut self.features_in_steps, other.features_in_steps);
        increase_all(&mut self.rules, other.rules);
    }
}
