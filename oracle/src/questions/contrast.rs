//! `contrast`: two semantics, on every small program or on given ones.

use lmno_budget::Limit;
use lmno_figures::document::Block;
use lmno_figures::notation::count;
use lmno_figures::tree::Phrase;
use lmno_space::calculi::rulebook;
use lmno_space::certificate::with_evidence;
use lmno_space::interface::claim::Claim;
use lmno_space::interface::contrast::{self as found, Among, Behaviour, Found, State};
use lmno_space::{Calculus, Error, Options, workbench};
use serde_json::{Value, json};

use crate::progress::Progress;
use crate::render::{Render, Style};
use crate::source::Source;

/// The programs on which [`contrast`] holds two semantics against each other.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Programs {
    /// Those of one rule whose head and process each have at most so many atoms, membranes, contexts, quantifiers and links.
    UpTo(usize),
    /// These, in each state that they reach.
    Given(Vec<Source>),
}

/// The answer of [`contrast`].
pub struct Contrast {
    /// Each as it was named, and its calculus.
    semantics: [(String, Calculus); 2],
    up_to: Option<usize>,
    /// One for the small programs, or one for each given program, with its name.
    results: Vec<(String, found::Contrast)>,
}

/// Finds the smallest program on which two semantics take different steps.
///
/// A semantics is a calculus and its switches, with commas between them.
///
/// ```
/// use lmno::{Options, Programs, contrast};
///
/// let programs = Programs::Given(vec!["{}, {a}. {<^>a} :- ok.".into()]);
/// let found = contrast("qlmntal", "qlmntal,anchor-membranes", &programs, &Options::default())?;
/// assert_eq!(found.affected(), ["text"]);
/// # Ok::<(), lmno::Error>(())
/// ```
pub fn contrast(
    a: &str,
    b: &str,
    programs: &Programs,
    options: &Options,
) -> Result<Contrast, Error> {
    let (semantics, progress) = (
        workbench::semantics([a, b], options)?,
        Progress::new(options),
    );
    let run = |among| workbench::contrast(semantics.each_ref(), among);
    let (up_to, results) = match programs {
        Programs::UpTo(most) => {
            let report = |tried| progress.update(|| format!("{tried} programs tried"));
            let result = workbench::contrast(semantics.each_ref(), Among::Small(*most, &report))?;
            (Some(*most), vec![(String::new(), result)])
        }
        Programs::Given(sources) if sources.is_empty() => {
            return Err(Error::Input("there is no program to try".into()));
        }
        Programs::Given(sources) => {
            let results = sources.iter().map(|Source { text, .. }| {
                progress.update(|| text.name().to_owned());
                let result = match run(Among::States(text)) {
                    Err(Error::Undecided(limit)) => found::Contrast {
                        limit: Some(limit),
                        ..Default::default()
                    },
                    result => result?,
                };
                Ok((text.name().to_owned(), result))
            });
            (None, results.collect::<Result<_, Error>>()?)
        }
    };
    let named = |name: &str, side: usize| {
        (
            name.into(),
            semantics[side].calculus.unwrap_or(Calculus::Lmntal),
        )
    };
    Ok(Contrast {
        semantics: [named(a, 0), named(b, 1)],
        up_to,
        results,
    })
}

impl Contrast {
    /// Whether a difference was found. That none was says nothing of other programs.
    pub fn differ(&self) -> bool {
        self.results
            .iter()
            .any(|(_, result)| result.found.is_some())
    }

    /// The source text of the smallest state in which the two take different steps.
    pub fn program(&self) -> Option<&str> {
        self.smallest().map(|(_, state)| &*state.program)
    }

    /// The names of the given programs on which the two differ.
    pub fn affected(&self) -> Vec<&str> {
        let differing = self
            .given()
            .iter()
            .filter(|(_, result)| result.found.is_some());
        differing.map(|(name, _)| &**name).collect()
    }

    /// The limit that left some program undecided, if one did.
    pub fn limit(&self) -> Option<Limit> {
        let open = self
            .results
            .iter()
            .filter(|(_, result)| result.found.is_none());
        open.filter_map(|(_, result)| result.limit).next()
    }

    fn given(&self) -> &[(String, found::Contrast)] {
        if self.up_to.is_none() {
            &self.results
        } else {
            &[]
        }
    }

    fn smallest(&self) -> Option<(&str, &State)> {
        let states = self
            .results
            .iter()
            .filter_map(|(name, result)| match &result.found {
                Some(Found::State(state)) => Some((&**name, &**state)),
                _ => None,
            });
        states.min_by_key(|(_, state)| state.size)
    }

    /// What was found of one given program.
    fn verdict(&self, result: &found::Contrast) -> String {
        match (&result.found, result.limit) {
            (Some(Found::Refused(side, why)), _) => {
                format!("affected: in {}, {why}", self.semantics[*side].0)
            }
            (Some(Found::State(state)), _) if state.path.0 == 0 => {
                "affected, in its initial state".into()
            }
            (Some(Found::State(state)), _) => {
                format!("affected, after {}", count(state.path.0, "step"))
            }
            (None, Some(limit)) => {
                format!("undecided after {}: {limit}", count(result.tried, "state"))
            }
            (None, None) => format!("not affected ({})", count(result.tried, "state")),
        }
    }

    fn behaviour(&self, side: usize, behaviour: &Behaviour, style: &Style) -> Vec<Block> {
        let (name, calculus) = &self.semantics[side];
        let mut blocks = vec![
            Block::Heading(format!("In {name}")),
            Block::Calculus(rulebook(*calculus)),
        ];
        blocks.extend(style.derivations(behaviour.claim.as_slice()));
        for rule in &behaviour.stopped {
            blocks.extend(style.derivations(&rule.claims));
            blocks.push(Block::Terms(
                "does not fire".into(),
                vec![rule.rule.clone()],
            ));
            blocks.push(Block::Line(format!("why: {}", rule.reason)));
            let exhibits = rule.exhibits.iter().cloned();
            blocks.extend(exhibits.map(|(caption, term)| Block::Terms(caption, vec![term])));
        }
        let lists = [
            (format!("only {name} steps to"), &behaviour.only),
            (format!("{name} steps to"), &behaviour.shared),
        ];
        let lists = lists.into_iter().filter(|(_, states)| !states.is_empty());
        blocks.extend(lists.map(|(caption, states)| Block::Terms(caption, states.clone())));
        if behaviour.only.is_empty() && behaviour.shared.is_empty() {
            blocks.push(Block::Line(format!("{name} takes no step")));
        }
        blocks
    }

    fn blocks(&self, style: &Style) -> Vec<Block> {
        let mut blocks = Vec::new();
        if let Some((name, state)) = self.smallest() {
            if let Some(path) = &state.path.1 {
                blocks.push(Block::Heading(format!(
                    "The steps of {name} on which they agree"
                )));
                blocks.push(Block::Calculus(rulebook(path.calculus())));
                blocks.extend(style.derivations(std::slice::from_ref(path)));
            }
            for (side, behaviour) in state.sides.iter().enumerate() {
                blocks.extend(self.behaviour(side, behaviour, style));
            }
            blocks.push(Block::Heading(match self.up_to {
                Some(_) => "They differ on".into(),
                None => format!("They differ on this state of {name}"),
            }));
            blocks.push(Block::Listing(state.program.clone()));
        }
        let verdicts = self
            .given()
            .iter()
            .map(|(name, result)| format!("{name}: {}", self.verdict(result)));
        blocks.extend(verdicts.map(Block::Line));
        let (result, tried) = (
            &self.results[0].1,
            count(self.results[0].1.tried, "program"),
        );
        blocks.push(Block::Line(match (self.up_to, &result.found, result.limit) {
            (None, ..) => format!("affected: {} of {}", self.affected().len(), count(self.results.len(), "program")),
            (_, Some(_), None) => format!("no smaller one differs ({tried} tried)"),
            (_, Some(_), Some(limit)) => format!("no smaller one is known to differ ({tried} tried), but some were undecided: {limit}"),
            (_, None, Some(limit)) => format!("undecided, with no difference in {tried}: {limit}"),
            (Some(most), None, None) => format!(
                "they agree on heads and processes up to size {most} ({tried}); this is no proof for others"
            ),
        }));
        blocks
    }

    fn json(&self) -> String {
        let texts = |states: &[Phrase]| Value::from_iter(states.iter().map(ToString::to_string));
        let side = |side: &Behaviour| {
            let stopped = side
                .stopped
                .iter()
                .map(|rule| json!({"rule": rule.rule.to_string(), "reason": rule.reason}));
            json!({"only": texts(&side.only), "others": texts(&side.shared), "stopped": Value::from_iter(stopped)})
        };
        let state = self.smallest().map(|(_, state)| state);
        let difference = state.map(|state| {
            json!({"program": state.program, "steps": state.path.0, "a": side(&state.sides[0]), "b": side(&state.sides[1])})
        });
        let known = |found: bool, limit: Option<Limit>| (found || limit.is_none()).then_some(found);
        let files = self.given().iter().map(|(name, result)| {
            json!({"file": name, "affected": known(result.found.is_some(), result.limit), "verdict": self.verdict(result)})
        });
        let findings = json!({
            "a": self.semantics[0].0, "b": self.semantics[1].0, "differ": known(self.differ(), self.limit()),
            "up_to": self.up_to, "tried": self.results.iter().map(|(_, result)| result.tried).sum::<usize>(),
            "difference": difference, "files": Value::from_iter(files),
        });
        let mut claims: Vec<&dyn Claim> = Vec::new();
        claims.extend(state.and_then(|state| state.path.1.as_deref()));
        for side in state.iter().flat_map(|state| &state.sides) {
            let refutations = side.stopped.iter().flat_map(|rule| &rule.claims);
            claims.extend(side.claim.iter().chain(refutations).map(|claim| &**claim));
        }
        with_evidence(None, self.limit().is_none(), &findings, &claims)
    }
}

impl Render for Contrast {
    fn render(&self, style: impl Into<Style>) -> Result<String, Error> {
        let style = style.into();
        Ok(style.show("Contrast", || self.blocks(&style), || self.json()))
    }
}
