//! From an engine's answer to a verdict.

mod compare;
mod explain;

use indexmap::IndexSet;
use lmno_budget::Budget;
use lmno_space::Error;
use lmno_space::interface::system::Key;
use lmno_syntax::source::Source;
use rustc_hash::{FxBuildHasher, FxHashMap};

use self::compare::{Graph, Identity, Look, compare};
use self::explain::shown;
use crate::engine::{Answer, Blur, Distinctions, Listing, Reply, Trouble};
use crate::reference::Reference;
use crate::verdict::{Outcome, Symptom, Verdict};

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

/// Of the outcomes of an engine's ways of running a program: the one with the `wanted` symptom,
/// or else the first failure, or else the best. It lists the sets of flags under which it shows.
pub(super) fn overall(outcomes: Vec<Outcome>, wanted: Option<&Symptom>) -> Result<Outcome, Error> {
    let chosen = outcomes.iter().min_by_key(|outcome| {
        (
            Some(&outcome.symptom) != wanted,
            !outcome.verdict().is_failure(),
            outcome.verdict().is_skipped(),
        )
    });
    let mut chosen = (chosen.cloned()).ok_or(Error::Internal("an engine gave no answer".into()))?;
    let flags = |wanted: &dyn Fn(&Outcome) -> bool| -> IndexSet<String> {
        let wanted = outcomes.iter().filter(|outcome| wanted(outcome));
        wanted.flat_map(|outcome| outcome.flags.clone()).collect()
    };
    let showing = flags(&|outcome| outcome.symptom == chosen.symptom);
    chosen.other_flags = flags(&|_| true).difference(&showing).cloned().collect();
    chosen.flags = showing.into_iter().collect();
    Ok(chosen)
}

/// The verdict on an engine that was given a program that is ill-formed for the reason `why`.
/// A compiler refuses a program by exiting with an error, so that counts as a refusal too.
pub(super) fn judge_refusal(answers: Vec<Answer>, why: &str) -> Result<Outcome, Error> {
    let outcomes = answers.into_iter().map(|answer| match answer.reply {
        Reply::Declined(_) | Reply::Crash(_) => Outcome::new(Verdict::Agrees, ""),
        reply => without_states(reply).unwrap_or_else(|_| {
            troubled(
                Verdict::IllFormedOutput,
                Trouble::new("an ill-formed program is run", why),
            )
        }),
    });
    overall(outcomes.collect(), None)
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

    /// The verdict on each answer for the program, or for a congruent one.
    pub fn judge(&mut self, answers: Vec<Answer>) -> Result<Vec<Outcome>, Error> {
        let outcomes = answers.into_iter().map(|answer| {
            let mut outcome = match self.reply(answer.reply, answer.blur) {
                Ok(outcome) => outcome,
                Err(Halt::Outcome(outcome)) => *outcome,
                Err(Halt::Error(error)) => Outcome::undecided(error)?,
            };
            outcome.symptom.mode = answer.way.mode;
            outcome.flags = Vec::from_iter(Some(answer.way.flags).filter(|own| !own.is_empty()));
            outcome.transcript = answer.transcript;
            Ok(outcome)
        });
        outcomes.collect()
    }

    fn reply(&mut self, reply: Reply, blur: Option<Blur>) -> Result<Outcome, Halt> {
        match (reply, self.reference.limit()) {
            (Reply::Space(listing), _) => self.space(&listing, blur),
            (Reply::Final(state), _) => self.end(&state, blur),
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
        Ok(self.explain_end(look, alike.next(), &oracle))
    }
}
