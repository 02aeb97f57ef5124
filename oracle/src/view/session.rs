//! What the live page asks, answered for the program as its file last stood.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant, SystemTime};

use lmno_budget::{Budget, Limit};
use lmno_figures::document::{Block, Document, IdleRule};
use lmno_figures::html;
use lmno_figures::notation::count;
use lmno_figures::picture::Picture;
use lmno_figures::tree::{Detail, Judgement};
use lmno_space::Error;
use lmno_space::calculi::rulebook;
use lmno_space::explore::largest_key;
use lmno_space::labelled::LabelledSpace;
use serde_json::{Value, json};

use super::server::{Query, Reply};
use crate::certificate::Certificate;
use crate::program::Program;
use crate::render::{Format, Style};
use crate::source::Source;

/// "Explore all" shows what it has found after this long, so that it can be watched and stopped.
const SLICE: Duration = Duration::from_millis(300);
/// Unless the user sets a limit, it pauses once it has added this many states.
const DEFAULT_STATES: usize = 20_000;

/// When a file was last written, and its length.
type Stamp = Option<(SystemTime, u64)>;

pub struct Session<'a> {
    load: &'a dyn Fn() -> Result<Program, Error>,
    /// The file to watch, as it stood when it was read.
    file: Option<(PathBuf, Stamp)>,
    /// Counts the programs that have been read. The numbers of states hold for one version only.
    version: usize,
    /// Why the file as it stands is not the program shown.
    broken: Option<String>,
    space: LabelledSpace,
    /// The budget of the present "Explore all", and the number of states at which it pauses.
    exploring: (Budget, usize),
}

/// A step, or a rule that does not fire, in each form that it is shown or saved in.
struct Subject {
    blocks: Vec<Block>,
    certificate: Option<Certificate>,
    before: Picture,
    after: Option<Picture>,
}

fn stamp(file: &Path) -> Stamp {
    let found = std::fs::metadata(file).ok()?;
    Some((found.modified().ok()?, found.len()))
}

fn space_of(program: &Program) -> Result<LabelledSpace, Error> {
    let options = program.0.options();
    LabelledSpace::new(&program.0, options.most_states(), &options.budget())
}

fn message(error: &Error) -> String {
    match error {
        Error::Source(diagnostics) => diagnostics.render(false),
        other => other.to_string(),
    }
}

/// A number of the query that is below `end`.
fn index(query: &Query, name: &str, end: usize) -> Result<usize, Error> {
    let number = query.get(name).and_then(|text| text.parse().ok());
    let number = number.filter(|number| *number < end);
    number.ok_or_else(|| Error::Input(format!("there is no such {name}")))
}

impl<'a> Session<'a> {
    /// `load` is called again whenever `file` has changed.
    pub fn new(
        load: &'a dyn Fn() -> Result<Program, Error>,
        file: Option<PathBuf>,
    ) -> Result<Session<'a>, Error> {
        // The stamp is taken first, so that a change during the reading is noticed.
        let seen = file.as_deref().and_then(stamp);
        Ok(Session {
            space: space_of(&load()?)?,
            load,
            file: file.map(|file| (file, seen)),
            version: 0,
            broken: None,
            exploring: (Budget::default(), 0),
        })
    }

    /// `None` if there is no such question.
    pub fn answer(&mut self, path: &str, query: &Query) -> Option<Reply> {
        let reply = |media_type, body| Some(Reply { media_type, body });
        self.refresh();
        let question = match path {
            "/" => {
                let heading = self.program().heading();
                let page = html::live(&heading.title, heading.calculus.name(), self.version);
                return reply("text/html", page);
            }
            "/save" if self.is_current(query) => return self.saved(query).ok().flatten(),
            "/file" => |this: &mut Self, _: &Query| Ok(json!({"broken": this.broken})),
            "/state" => Self::state,
            "/detail" => Self::detail,
            "/explore" => Self::explore,
            "/search" => Self::search,
            _ => return None,
        };
        let answer = match self.is_current(query) {
            false => json!({"stale": true}),
            true => {
                let answer = question(self, query);
                let mut answer = answer.unwrap_or_else(|error| json!({"error": message(&error)}));
                answer["additions"] = self.additions(query);
                answer
            }
        };
        reply("application/json", answer.to_string())
    }

    fn is_current(&self, query: &Query) -> bool {
        query.get("version") == Some(&self.version.to_string())
    }

    fn program(&self) -> Program {
        Program(self.space.program().clone())
    }

    fn budget(&self) -> Budget {
        self.space.program().options().budget()
    }

    /// Reads the file again if it has changed. A program that cannot be read leaves the last one in place.
    fn refresh(&mut self) {
        let Some((file, seen)) = &mut self.file else {
            return;
        };
        if std::mem::replace(seen, stamp(file)) == *seen {
            return;
        }
        match (self.load)().and_then(|program| space_of(&program)) {
            Ok(space) => (self.space, self.version, self.broken) = (space, self.version + 1, None),
            Err(error) => self.broken = Some(message(&error)),
        }
    }

    /// The states and transitions that the page says it does not have.
    fn additions(&mut self, query: &Query) -> Value {
        let (all, budget) = (self.space.state_count(), self.budget());
        let first = index(query, "states", all).unwrap_or(all);
        let (states, space) = (self.space.states(first, true, &budget), &self.space);
        let known = index(query, "transitions", space.transitions.len());
        let transitions = known.map_or(&[][..], |known| &space.transitions[known..]);
        let statuses = (0..all).map(|state| space.status(state));
        html::additions(&states, transitions, statuses)
    }

    fn state(&mut self, query: &Query) -> Result<Value, Error> {
        let (state, budget) = (
            index(query, "state", self.space.state_count())?,
            &self.budget(),
        );
        let mut panel = self.space.panel(state, budget)?;
        let program = self.space.program_at(state, budget)?;
        let findings = match program.workbench().why_not(budget) {
            Err(Error::Undecided(_)) => Vec::new(),
            findings => findings?,
        };
        for (index, finding) in findings.into_iter().enumerate() {
            let reason = match finding.fires {
                Ok(true) => continue,
                Ok(false) => finding.reason,
                Err(limit) => format!("undecided: {limit}"),
            };
            panel.idle.push(IdleRule {
                index,
                rule: finding.rule,
                reason,
            });
        }
        Ok(json!({"html": html::panel(&panel)}))
    }

    /// The step with the number `step` in a state's panel, or the rule with the number `why`.
    fn subject(&mut self, query: &Query, style: &Style) -> Result<Subject, Error> {
        let (state, budget) = (
            index(query, "state", self.space.state_count())?,
            &self.budget(),
        );
        let program = Program(self.space.program_at(state, budget)?.clone());
        let (blocks, certificate) = if query.contains_key("why") {
            let mut rules = program.why_not()?.rules;
            let number = index(query, "why", rules.len())?;
            let finding = rules.swap_remove(number);
            (finding.blocks(number + 1, style), finding.certificate)
        } else {
            let (moves, _) = self.space.listed(state, budget);
            let chosen = &moves[index(query, "step", moves.len())?..][..1];
            let taken = program.0.take(chosen, budget)?.into_iter();
            let certificate = Certificate::new(taken.map(|(claim, _)| claim).collect());
            (style.derivations(certificate.claims()), Some(certificate))
        };
        let claim = certificate.as_ref().and_then(|own| own.claims().first());
        let section = claim.and_then(|claim| claim.sections(Detail::Folded).next());
        let (before, after) = match section.as_ref().map(|section| &section.tree.judgement) {
            Some(Judgement::Reduces(source, _, target)) => (source.picture(), target.picture()),
            _ => (program.0.workbench().shown(true, budget)?.picture(), None),
        };
        Ok(Subject {
            blocks,
            certificate,
            before: before.unwrap_or_default(),
            after,
        })
    }

    fn detail(&mut self, query: &Query) -> Result<Value, Error> {
        let subject = self.subject(query, &Format::Html.into())?;
        let mut formats = vec![["LaTeX", "tex"]];
        let drawing = html::svg_file(&subject.before, subject.after.as_ref());
        formats.extend(drawing.is_ok().then_some(["SVG", "svg"]));
        formats.extend(subject.certificate.map(|_| ["certificate", "json"]));
        let calculus = Block::Calculus(rulebook(self.program().calculus()));
        let document = Document {
            title: String::new(),
            blocks: [calculus].into_iter().chain(subject.blocks).collect(),
        };
        Ok(json!({"html": html::fragment(&document), "formats": formats}))
    }

    fn saved(&mut self, query: &Query) -> Result<Option<Reply>, Error> {
        let style = Style::from(Format::Latex);
        let subject = self.subject(query, &style)?;
        let (media_type, body) = match query.get("format").map(String::as_str) {
            Some("tex") => {
                let heading = self.program().heading();
                let source = heading.show(&style, || subject.blocks, String::new);
                ("application/x-tex", Some(source))
            }
            Some("svg") => {
                let drawing = html::svg_file(&subject.before, subject.after.as_ref());
                ("image/svg+xml", drawing.ok())
            }
            Some("json") => ("application/json", subject.certificate.map(|c| c.to_json())),
            _ => return Ok(None),
        };
        Ok(body.map(|body| Reply { media_type, body }))
    }

    /// Expands states for a moment. The page says with `first` that the user has just asked for all.
    fn explore(&mut self, query: &Query) -> Result<Value, Error> {
        let is_default = self.space.program().options().max_states.is_none();
        if query.contains_key("first") {
            self.exploring = (self.budget(), self.space.state_count() + DEFAULT_STATES);
        }
        let ((budget, pause), space) = (&self.exploring, &mut self.space);
        let (start, largest, mut state) = (Instant::now(), largest_key(space.key(0)), 0);
        let limit = loop {
            let open = (state..space.state_count()).find(|state| !space.is_expanded(*state));
            state = match open {
                None => break space.limit,
                Some(_) if start.elapsed() > SLICE => return Ok(json!({"more": true})),
                Some(_) if is_default && space.state_count() >= *pause => {
                    let added = count(DEFAULT_STATES, "state");
                    let note = format!("paused after {added}; Explore all goes on");
                    return Ok(json!({"more": false, "limit": note}));
                }
                Some(open) if is_default && space.key(open).len() > largest => {
                    break Some(Limit::Growth);
                }
                Some(open) => open,
            };
            if let Err(limit) = budget.check().and_then(|()| space.expand(state, budget)) {
                break Some(limit);
            }
        };
        Ok(json!({"more": false, "limit": limit.map(|limit| limit.to_string())}))
    }

    /// The stored states at whose top level a head matches.
    fn search(&mut self, query: &Query) -> Result<Value, Error> {
        let pattern = Source::new("pattern", query.get("pattern").map_or("", String::as_str));
        let (program, budget) = (self.program(), self.budget());
        let (probe, mut found) = (program.0.workbench().probe(&pattern.text)?, Vec::new());
        for state in 0..self.space.state_count() {
            match budget
                .check()
                .and_then(|()| probe(self.space.key(state), &budget))
            {
                Ok(matches) => found.extend(matches.then_some(state)),
                Err(limit) => {
                    let note = format!("undecided from state {state} on: {limit}");
                    return Ok(json!({"found": found, "note": note}));
                }
            }
        }
        Ok(json!({"found": found}))
    }
}
