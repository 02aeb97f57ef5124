//! From an engine's answer to a verdict.

use indexmap::IndexSet;
use lmno_semantics::budget::Budget;
use lmno_semantics::source::Source;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::compare::{Difference, Graph, Identity, Look, compare};
use super::engine::{Answer, Blur, Distinctions, Listing, Reply, Trouble, excerpt};
use super::reference::Reference;
use super::verdict::{Outcome, Verdict};
use crate::Error;
use crate::system::Key;

/// How many states one explanation lists.
const MOST_LISTED: usize = 12;

/// How much of one state an explanation shows, in characters.
const MOST_SHOWN: usize = 600;

/// Holds answers against one program's state space.
pub(super) struct Judge<'a> {
    reference: &'a Reference,
    budget: Budget,
    looks: IndexSet<Key, FxBuildHasher>,
    /// The looks of the texts that have been read.
    read: FxHashMap<String, Look>,
    /// The looks of the oracle's states, once they are needed.
    plain: Vec<Look>,
}

/// Ends the judging of an answer early.
enum Halt {
    Outcome(Box<Outcome>),
    Error(Error),
}

impl From<Outcome> for Halt {
    fn from(outcome: Outcome) -> Halt {
        Halt::Outcome(outcome.into())
    }
}

impl From<Error> for Halt {
    fn from(error: Error) -> Halt {
        Halt::Error(error)
    }
}

fn troubled(verdict: Verdict, trouble: Trouble) -> Outcome {
    let mut outcome = Outcome::new(verdict, trouble.sign);
    outcome
        .explanation
        .extend(trouble.detail.lines().map(String::from));
    outcome
}

fn ill_formed(sign: &str, detail: String) -> Halt {
    troubled(Verdict::IllFormedOutput, Trouble::new(sign, detail)).into()
}

fn shown(state: &str) -> String {
    Some(excerpt(state, MOST_SHOWN))
        .filter(|text| !text.is_empty())
        .unwrap_or_else(|| "()".into())
}

/// `heading` and some states, or `otherwise` if there is none.
fn listed(
    heading: &str,
    states: impl ExactSizeIterator<Item = String>,
    otherwise: &str,
) -> Vec<String> {
    let count = states.len();
    let mut lines = vec![if count == 0 { otherwise } else { heading }.to_owned()];
    lines.extend(
        states
            .take(MOST_LISTED)
            .map(|state| format!("    {}", shown(&state))),
    );
    lines.extend((count > MOST_LISTED).then(|| format!("    and {} more", count - MOST_LISTED)));
    lines
}

/// The verdict on a reply that holds no state, or the reply itself.
fn without_states(reply: Reply) -> Result<Outcome, Reply> {
    match reply {
        Reply::Declined(why) => Ok(Outcome::new(Verdict::Declined, why)),
        Reply::IllFormed(trouble) => Ok(troubled(Verdict::IllFormedOutput, trouble)),
        Reply::Crash(trouble) => Ok(troubled(Verdict::Crash, trouble)),
        Reply::Timeout => {
            Ok(Outcome::new(Verdict::Timeout, "").because("no answer came within the time limit"))
        }
        Reply::Space(_) | Reply::Final(_) => Err(reply),
    }
}

/// The first failure among the outcomes of an engine's ways of running a program, or else the best of them.
fn overall(outcomes: impl Iterator<Item = Result<Outcome, Error>>) -> Result<Outcome, Error> {
    let outcomes = outcomes.collect::<Result<Vec<_>, _>>()?.into_iter();
    let overall = outcomes.min_by_key(|outcome| {
        (
            !outcome.verdict().is_failure(),
            outcome.verdict().is_skipped(),
        )
    });
    overall.ok_or_else(|| Error::Internal("an engine gave no answer".into()))
}

/// The verdict on an engine that was given an ill-formed program, for the reason `why`.
pub(super) fn judge_refusal(answers: Vec<Answer>, why: &str) -> Result<Outcome, Error> {
    overall(answers.into_iter().map(|answer| {
        Ok(match answer.reply {
            Reply::Declined(_) | Reply::Crash(_) => Outcome::new(Verdict::Agrees, ""),
            reply => without_states(reply).unwrap_or_else(|_| {
                troubled(
                    Verdict::IllFormedOutput,
                    Trouble::new("an ill-formed program is run", why),
                )
            }),
        })
    }))
}

impl<'a> Judge<'a> {
    pub fn new(reference: &'a Reference) -> Judge<'a> {
        Judge {
            reference,
            budget: Budget::default(),
            looks: IndexSet::default(),
            read: FxHashMap::default(),
            plain: Vec::new(),
        }
    }

    /// The verdict on the answers for the program, or for a congruent one.
    pub fn judge(&mut self, answers: Vec<Answer>) -> Result<Outcome, Error> {
        overall(answers.into_iter().map(|answer| {
            let mode = answer.mode;
            let mut outcome = match self.answer(answer) {
                Ok(outcome) => outcome,
                Err(Halt::Outcome(outcome)) => *outcome,
                Err(Halt::Error(error)) => super::tester::undecided(error)?,
            };
            outcome.symptom.mode = mode.into();
            Ok(outcome)
        }))
    }

    fn answer(&mut self, answer: Answer) -> Result<Outcome, Halt> {
        match (answer.reply, self.reference.limit()) {
            (Reply::Space(listing), _) => self.space(&listing, answer.blur),
            (Reply::Final(state), _) => self.end(&state, answer.blur),
            (Reply::Timeout | Reply::Declined(_), Some(limit)) => Err(Error::from(limit).into()),
            (reply, _) => {
                Ok(without_states(reply).expect("the replies with states are handled above"))
            }
        }
    }

    fn look(&mut self, text: &str) -> Result<Look, Halt> {
        if let Some(&look) = self.read.get(text) {
            return Ok(look);
        }
        let silent = self.reference.subject.silent_connectors;
        let key = match self.reference.system().read_outline(
            &Source::new("state", text),
            silent,
            &self.budget,
        ) {
            Err(Error::Source(errors)) => {
                let why = errors.iter().next().map_or("", |error| &error.message);
                let detail = format!("{}\nthe state: {}", shown(why), shown(text));
                return Err(ill_formed("a state is not a process", detail));
            }
            key => key?,
        };
        let (look, _) = self.looks.insert_full(key);
        self.read.insert(text.into(), look);
        Ok(look)
    }

    /// An engine's state in the oracle's notation, so that the two are easy to compare.
    fn shown(&self, look: Look) -> String {
        shown(
            &self
                .reference
                .system()
                .phrase(&self.looks[look])
                .to_string(),
        )
    }

    /// The oracle's state space, as an engine that prints with `blur` would show it.
    fn oracle(&mut self, blur: Option<Blur>) -> Result<Graph, Halt> {
        let reference = self.reference;
        for state in self.plain.len()..reference.len() {
            let key = reference.outline(state, reference.subject.silent_connectors, &self.budget);
            self.plain
                .push(self.looks.insert_full(key.map_err(Error::from)?).0);
        }
        let mut looks = self.plain.clone();
        for (state, look) in looks.iter_mut().enumerate() {
            if let Some(text) = blur.and_then(|blur| blur(&reference.text(state))) {
                *look = self.look(&text)?;
            }
        }
        let expanded = (0..reference.len())
            .map(|state| reference.space.is_expanded(state))
            .collect();
        Ok(Graph::new(looks, reference.space.transitions(), expanded))
    }

    fn space(&mut self, listing: &Listing, blur: Option<Blur>) -> Result<Outcome, Halt> {
        let count = listing.states.len();
        if count == 0 {
            return Err(ill_formed("there is no initial state", String::new()));
        }
        if let Some((from, to)) = listing
            .transitions
            .iter()
            .find(|(from, to)| *from.max(to) >= count)
        {
            let detail = format!(
                "the transition is [{from}, {to}], and the last state is {}",
                count - 1
            );
            return Err(ill_formed(
                "a transition has a state that is not listed",
                detail,
            ));
        }
        let looks = listing
            .states
            .iter()
            .map(|state| self.look(state))
            .collect::<Result<_, _>>()?;
        let mut expanded = vec![true; count];
        listing
            .unfinished
            .iter()
            .for_each(|&state| expanded[state] = false);
        let engine = Graph::new(looks, listing.transitions.iter().copied(), expanded);
        let marks: Vec<usize> = match &listing.distinctions {
            Distinctions::Exact | Distinctions::AtMostExact => vec![0; count],
            Distinctions::Finer(marks) => marks
                .iter()
                .map(|mark| self.look(mark))
                .collect::<Result<_, _>>()?,
            Distinctions::Unknown => (0..count).collect(),
        };
        let identity = Identity {
            marks: &marks,
            exact: listing.distinctions == Distinctions::Exact,
        };
        let oracle = self.oracle(blur)?;
        let effort = self
            .budget
            .with_search(1_000_000 + 16 * (count + listing.transitions.len()) as u64);
        match compare(&oracle, &engine, identity, &effort.meter()).map_err(Error::from)? {
            Some(difference) => Ok(self.explain(difference, &oracle, &engine)),
            None => match self.reference.limit() {
                Some(limit) => Err(Error::from(limit).into()),
                None if listing.unfinished.is_empty() => Ok(Outcome::new(Verdict::Agrees, "")),
                None => Ok(Outcome::new(
                    Verdict::Declined,
                    "it stopped early, with nothing wrong so far",
                )),
            },
        }
    }

    fn end(&mut self, state: &str, blur: Option<Blur>) -> Result<Outcome, Halt> {
        let (look, oracle, reference) = (self.look(state)?, self.oracle(blur)?, self.reference);
        let mut alike = (0..reference.len()).filter(|&state| oracle.look(state) == look);
        if alike
            .clone()
            .any(|state| reference.space.is_expanded(state) && oracle.successors(state).is_empty())
        {
            return Ok(Outcome::new(Verdict::Agrees, ""));
        }
        if let Some(limit) = reference.limit() {
            return Err(Error::from(limit).into());
        }
        let mut outcome = Outcome::new(Verdict::WrongFinalState, "")
            .because(format!("the engine ends in {}", self.shown(look)));
        if let Some(state) = alike.next() {
            (outcome.path, outcome.steps) = (
                reference.path_to(state),
                oracle.successors(state)[..1].to_vec(),
            );
            let next = shown(&reference.text(outcome.steps[0]));
            return Ok(outcome.because(format!("which has a step to {next}")));
        }
        let finals = reference
            .space
            .finals
            .iter()
            .map(|&state| reference.text(state));
        outcome.explanation.extend(listed(
            "which no path reaches; the final states are",
            finals,
            "which no path reaches; no state is final",
        ));
        Ok(outcome)
    }

    fn explain(&self, difference: Difference, oracle: &Graph, engine: &Graph) -> Outcome {
        let reference = self.reference;
        let ours = |state: usize| shown(&reference.text(state));
        let theirs = |state: usize| self.shown(engine.look(state));
        match difference {
            Difference::Start => Outcome::new(Verdict::InventedStep, "the initial state differs")
                .because(format!("the program starts in {}", ours(0)))
                .because(format!("the engine starts in  {}", theirs(0))),
            Difference::Missing { path, from, to } => {
                let source = path[path.len() - 1];
                let connector = reference.is_connector_step(source, to, &self.budget);
                let mut outcome = Outcome::new(
                    Verdict::MissingStep,
                    if connector { "a connector's step" } else { "" },
                )
                .because(format!("from {}", ours(source)))
                .because(format!("to   {}", ours(to)));
                let mut instead = engine.successors(from).to_vec();
                instead.retain(|&state| {
                    oracle
                        .successors_like(source, engine.look(state))
                        .is_empty()
                });
                if reference.space.is_expanded(source) && !instead.is_empty() {
                    let instead = instead.into_iter().map(theirs);
                    outcome
                        .explanation
                        .extend(listed("the engine goes instead to", instead, ""));
                }
                Outcome {
                    path,
                    steps: vec![to],
                    ..outcome
                }
            }
            Difference::Invented { path, to, .. } => {
                let source = path[path.len() - 1];
                let mut outcome = Outcome::new(Verdict::InventedStep, "")
                    .because(format!("from {}", ours(source)))
                    .because(format!("to   {}", theirs(to)));
                let successors = oracle.successors(source).iter();
                let texts = successors.clone().map(|&state| reference.text(state));
                outcome.explanation.extend(listed(
                    "the successors that exist are",
                    texts,
                    "no successor exists",
                ));
                Outcome {
                    path,
                    steps: successors.take(MOST_LISTED).copied().collect(),
                    ..outcome
                }
            }
            Difference::Twice { states, expected } => {
                let heading = format!(
                    "the engine has {} states where there should be {expected}",
                    states.len()
                );
                let states = states
                    .into_iter()
                    .map(|state| format!("state {state}: {}", theirs(state)));
                Outcome {
                    explanation: listed(&heading, states, ""),
                    ..Outcome::new(Verdict::CountedTwice, "")
                }
            }
            Difference::Merged { states, found } => {
                let state = states[states.len() - 1];
                let mut path = reference.path_to(state);
                let steps = path.split_off(path.len() - 1);
                let outcome = Outcome::new(Verdict::MissingStep, "states are merged")
                    .because(format!(
                        "{} states differ only in their rules from {}",
                        states.len(),
                        ours(state)
                    ))
                    .because(format!("the engine has {found}"));
                Outcome {
                    path,
                    steps,
                    ..outcome
                }
            }
            Difference::Unreachable(state) => {
                Outcome::new(Verdict::IllFormedOutput, "no transition leads to a state")
                    .because(format!("state {state}: {}", theirs(state)))
            }
        }
    }
}
