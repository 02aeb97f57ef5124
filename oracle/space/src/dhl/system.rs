//! A program's transition system.

use std::ops::ControlFlow;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use indexmap::IndexSet;
use lmno_budget::{Budget, Limit};
use lmno_congruence::dhl::{Graph, Net, Signature, plan, prove};
use lmno_figures::document::RuleName;
use lmno_figures::tree::Phrase;
use lmno_kernel::dhl::{Kind, Process, Term};
use lmno_reduction::dhl::{Prover, Rules, Site};
use lmno_syntax::dhl::{Notation, abbreviated, parse_program};
use lmno_syntax::source::Source;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::claim::Proofs;
use super::phrase::phrase;
use crate::interface::claim::{Claim, own};
use crate::interface::system::{FEW_STEPS, Key, Move, Successors, System, Wanted};
use crate::interface::workbench::Taken;
use crate::{Calculus, Error};
use lmno_kernel::dhl::claim::{Judgement, Proof};

/// A DHLMNtal program, with its rules ready for matching.
pub(crate) struct Dhl {
    pub(super) source: Source,
    pub(super) start: Graph,
    /// The term of `start`, unless that is the one in the source.
    reached: Option<Process>,
    pub(super) rules: Arc<Rules>,
    names: Arc<OnceLock<Vec<RuleName>>>,
    /// The signature of `rules`, extended by whatever else has been read, once anything has.
    reading: Mutex<Option<Signature>>,
}

/// A term that lmno built, as a process.
fn process(term: Term) -> Result<Process, Error> {
    Process::new(term)
        .map_err(|broken| Error::Internal(format!("in a term that lmno built, {}", broken[0])))
}

impl Dhl {
    pub fn load(source: &Source) -> Result<Dhl, Error> {
        let net = Net::of(&parse_program(source)?.0);
        let (rules, start) = Rules::new(&net);
        Ok(Dhl {
            source: source.clone(),
            start,
            reached: None,
            rules: rules.into(),
            names: Arc::default(),
            reading: Mutex::default(),
        })
    }

    /// The program as it was written. A term is many times as large as its graph, so it is not kept.
    pub(super) fn program(&self) -> Process {
        let written = || parse_program(&self.source).expect("it was read before").0;
        self.reached.clone().unwrap_or_else(written)
    }

    /// This program in another of its states, with the same keys.
    fn moved(&self, state: Process) -> Dhl {
        Dhl {
            source: self.source.clone(),
            start: self.graph(&Net::of(&state)),
            reached: Some(state),
            rules: self.rules.clone(),
            names: self.names.clone(),
            reading: Mutex::default(),
        }
    }

    /// The same by the state's key.
    pub(super) fn moved_to(&self, state: &[u8]) -> Result<Dhl, Error> {
        let signature = &self.rules.signature;
        Ok(self.moved(process(signature.net(&signature.decode(state)).term())?))
    }

    fn names(&self) -> &[RuleName] {
        let name = |number: u32| {
            let rule = self.rules.signature.rule(number);
            let text = phrase(&Kind::Rule(rule.clone()).into(), Notation::Abbreviated);
            RuleName::new(number as usize + 1, rule.name.as_deref(), text)
        };
        (self.names).get_or_init(|| (0..self.rules.signature.rule_count()).map(name).collect())
    }

    /// The checked step of one move from the initial state, and the program after it.
    pub(super) fn take_one(&self, own: &Move, budget: &Budget) -> Result<Taken, Error> {
        let source = self.program();
        let by_rule = |rule: u32| self.names()[rule as usize] == own.rule;
        let sites = self.sites(&source, FxHashSet::from_iter([&*own.key]), by_rule, budget)?;
        let site = sites.get(&own.key).ok_or_else(underivable)?;
        let target = result(&source, site)?;
        let judgement = step(&source, Some(site), &target, plan, budget)?;
        Ok((
            Box::new(Proofs(vec![judgement])),
            Box::new(self.moved(target)),
        ))
    }

    /// Shows `visit` each step's rule with the index of its successor, and gives the successors.
    fn each_step(
        &self,
        state: &Graph,
        most: usize,
        budget: &Budget,
        mut visit: impl FnMut(usize, u32),
    ) -> (Vec<Key>, Option<Limit>) {
        let mut keys: IndexSet<Key, FxBuildHasher> = IndexSet::default();
        let stopped = (self.rules).steps(state, budget, |redex, next| match next.key(budget) {
            Err(limit) => ControlFlow::Break(limit),
            Ok(key) if keys.len() >= most && !keys.contains(&key) => {
                ControlFlow::Break(Limit::Successors)
            }
            Ok(key) => {
                visit(keys.insert_full(key).0, redex.rule);
                ControlFlow::Continue(())
            }
        });
        (Vec::from_iter(keys), stopped.unwrap_or_else(Some))
    }

    fn graph(&self, net: &Net) -> Graph {
        let mut reading = self.reading.lock().unwrap_or_else(PoisonError::into_inner);
        reading
            .get_or_insert_with(|| self.rules.signature.clone())
            .add(net)
    }

    /// The state with its rules left out.
    fn without_rules(&self, state: &[u8]) -> Graph {
        Graph {
            rules: Vec::new(),
            ..self.rules.signature.decode(state)
        }
    }

    /// The site of a step from `source` to each of `targets`, by a rule that is `allowed`.
    fn sites(
        &self,
        source: &Term,
        targets: FxHashSet<&[u8]>,
        allowed: impl Fn(u32) -> bool,
        budget: &Budget,
    ) -> Result<FxHashMap<Key, Site>, Limit> {
        let net = Net::of(source);
        let (state, mut sites) = (self.graph(&net), FxHashMap::default());
        let stopped = self
            .rules
            .steps(&state, budget, |redex, next| match next.key(budget) {
                Err(limit) => ControlFlow::Break(Err(limit)),
                Ok(key) => {
                    if targets.contains(&key[..]) && allowed(redex.rule) {
                        sites
                            .entry(key)
                            .or_insert_with(|| self.rules.site(&state, &net, redex));
                    }
                    match sites.len() < targets.len() {
                        true => ControlFlow::Continue(()),
                        false => ControlFlow::Break(Ok(())),
                    }
                }
            });
        stopped?.transpose().and(Ok(sites))
    }

    /// Has the checker accept the step from `state` to each of `targets`.
    fn certify(&self, state: &Graph, targets: &[Key], budget: &Budget) -> Result<(), Error> {
        let signature = &self.rules.signature;
        let source = process(signature.net(state).term())?;
        let sites = self.sites(
            &source,
            targets.iter().map(|key| &key[..]).collect(),
            |_| true,
            budget,
        )?;
        targets.iter().try_for_each(|key| {
            let target = process(signature.net(&signature.decode(key)).term())?;
            step(&source, sites.get(key), &target, plan, budget).map(drop)
        })
    }
}

/// The checked step from `source` to `target` at `site`.
fn step(
    source: &Process,
    site: Option<&Site>,
    target: &Process,
    prover: Prover,
    budget: &Budget,
) -> Result<Judgement, Error> {
    let derivation = site
        .map(|site| site.derivation(source, target, prover, budget))
        .transpose()?
        .flatten();
    let derivation = derivation.ok_or_else(underivable)?;
    Judgement::check(
        source.clone(),
        Proof::Reduction(derivation),
        target.clone(),
        budget,
    )
    .map_err(own)
}

/// Where the step at `site` ends: as it leaves `source` if that needs no congruence, and otherwise nested afresh.
fn result(source: &Term, site: &Site) -> Result<Process, Error> {
    process(match site.before == *source {
        true => site.after.clone(),
        false => Net::of(&site.after).term(),
    })
}

fn underivable() -> Error {
    Error::Internal("a step has no derivation".into())
}

impl System for Dhl {
    fn calculus(&self) -> Calculus {
        Calculus::Dhlmntal
    }

    fn initial(&self, budget: &Budget) -> Result<Key, Limit> {
        self.start.key(budget)
    }

    fn successors(
        &self,
        state: &[u8],
        wanted: Wanted,
        budget: &Budget,
    ) -> Result<Successors, Error> {
        let state = self.rules.signature.decode(state);
        let (keys, limit) = self.each_step(&state, wanted.most, budget, |_, _| {});
        match wanted.certify.then(|| self.certify(&state, &keys, budget)) {
            None | Some(Ok(())) => Ok(Successors { keys, limit }),
            Some(Err(Error::Undecided(limit))) => Ok(Successors {
                keys: Vec::new(),
                limit: Some(limit),
            }),
            Some(Err(error)) => Err(error),
        }
    }

    fn moves(&self, state: &[u8], wanted: Wanted, budget: &Budget) -> (Vec<Move>, Option<Limit>) {
        let (state, mut found) = (self.rules.signature.decode(state), IndexSet::new());
        let note = |index: usize, rule: u32| _ = found.insert((index, rule));
        let (keys, limit) = self.each_step(&state, wanted.most, budget, note);
        let named = found.into_iter().map(|(index, rule)| Move {
            rule: self.names()[rule as usize].clone(),
            key: keys[index].clone(),
        });
        (named.collect(), limit)
    }

    fn rule_names(&self) -> Vec<RuleName> {
        self.names().to_vec()
    }

    fn phrase(&self, state: &[u8]) -> Phrase {
        phrase(
            &self.rules.signature.net(&self.without_rules(state)).term(),
            Notation::Abbreviated,
        )
    }

    fn text(&self, state: &[u8]) -> String {
        let signature = &self.rules.signature;
        abbreviated(&signature.net(&signature.decode(state)).term()).to_string()
    }

    fn outline(&self, state: &[u8], _: bool, budget: &Budget) -> Result<Key, Limit> {
        self.without_rules(state).key(budget)
    }

    fn read_outline(&self, source: &Source, _: bool, budget: &Budget) -> Result<Key, Error> {
        let net = Net {
            rules: Vec::new(),
            ..Net::of(&parse_program(source)?.0)
        };
        Ok(self.graph(&net).key(budget)?)
    }

    fn derive(
        &self,
        transitions: &[(&[u8], &[u8])],
        budget: &Budget,
    ) -> Result<Box<dyn Claim>, Error> {
        let prover = if transitions.len() <= FEW_STEPS {
            prove
        } else {
            plan
        };
        let initial = self.initial(budget)?;
        let mut terms = FxHashMap::from_iter([(&initial[..], self.program())]);
        let mut statements = Vec::new();
        for fan in transitions.chunk_by(|a, b| a.0 == b.0) {
            let source = terms.get(fan[0].0).cloned();
            let source = source.ok_or_else(|| {
                Error::Internal("a step starts at a state that none has reached".into())
            })?;
            let sites = self.sites(
                &source,
                fan.iter().map(|&(_, target)| target).collect(),
                |_| true,
                budget,
            )?;
            for &(_, key) in fan {
                let site = sites.get(key);
                let target = match (terms.get(key), site) {
                    (Some(known), _) => known.clone(),
                    (None, Some(site)) => result(&source, site)?,
                    (None, None) => return Err(underivable()),
                };
                statements.push(step(&source, site, &target, prover, budget)?);
                terms.insert(key, target);
            }
        }
        Ok(Box::new(Proofs(statements)))
    }
}
