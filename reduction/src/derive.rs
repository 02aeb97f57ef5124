//! Completes a proposal with the congruences of (R3), and hands it to the checker.

use std::cell::OnceCell;
use std::ops::ControlFlow;

use lmno_budget::{Budget, Limit};
use lmno_congruence::Layout;
use lmno_congruence::graph::{Graph, NodeId, PortId, ROOT};
use lmno_congruence::hyperlinks::renamed_like;
use lmno_congruence::label::Meaning;
use lmno_congruence::named::{Named, Writer};
use lmno_kernel::check;
use lmno_kernel::check::{CheckError, Origin, Proved, Refuted};
use lmno_kernel::claim::same_state;
use lmno_kernel::derivation::{Derivation, Step, Transition};
use lmno_kernel::extension::complete;
use lmno_kernel::name::Link;
use lmno_kernel::program::Program;
use lmno_kernel::role::Timing;
use lmno_kernel::rule::Rule;
use lmno_kernel::term::{Kind, Term};
use lmno_syntax::{ProgramExt, TermExt};
use rustc_hash::FxHashSet;

use crate::cause::Cause;
use crate::matcher::{Halt, found};
use crate::redex::{Proposal, Redex};
use crate::reducer::{Key, Reducer};
use crate::silent::Move;
use crate::site::Site;
use crate::successors::turns_within;

/// A state as a term, ready for the derivations that start from it.
pub(crate) struct Source<'a> {
    reducer: &'a Reducer,
    program: &'a Program,
    pub site: Site,
    pub names: Vec<Link>,
    layout: OnceCell<Result<Layout, Limit>>,
    origin: OnceCell<Result<Origin, CheckError>>,
    budget: &'a Budget,
}

/// A successor that the search has found, and whose derivation can be asked for.
pub struct Successor<'a> {
    pub key: Key,
    source: &'a Source<'a>,
    redex: Redex<'a>,
    /// Whether the step leaves no hyperlink, and no silent step but (R4) and (R5).
    is_plain: bool,
}

/// Whether to go on to the next successor.
type Visited = Result<ControlFlow<()>, CheckError>;

/// Where a derivation is to end.
#[derive(Clone, Copy)]
pub enum End<'a> {
    /// At a program with the successor's key.
    At(&'a Program),
    /// At the program that the key itself gives, whose process has this layout.
    Key(&'a Program, &'a Layout),
    /// At what this makes of the source's process and of a result that keeps the source's names.
    Arranged(fn(&Term, Term) -> Term),
}

impl<'a> End<'a> {
    fn goal(self) -> Option<&'a Program> {
        match self {
            End::At(goal) | End::Key(goal, _) => Some(goal),
            End::Arranged(_) => None,
        }
    }
}

impl Successor<'_> {
    pub fn cause(&self) -> Cause {
        self.redex.cause()
    }

    /// Has the checker accept a derivation that ends at the [program](Reducer::program) of its key.
    pub fn certify(&self) -> Result<(), CheckError> {
        let (goal, named) = self.source.reducer.named_program(&self.key);
        self.derive(End::Key(&goal, &Layout::of_key(named)))
            .map(drop)
    }

    /// The step as the checker has accepted it, followed by its silent steps.
    pub fn derive(&self, end: End) -> Result<Vec<Proved>, CheckError> {
        let Source {
            reducer, budget, ..
        } = self.source;
        let (first, unsettled) = match self.is_plain {
            true => self.source.prove_to(Move::Redex(self.redex), end)?,
            false => self.source.prove(Move::Redex(self.redex), end)?,
        };
        let mut steps = vec![first];
        if unsettled {
            steps.extend(reducer.settle(steps[0].target(), &self.key, end, budget)?);
        }
        match (end.goal(), steps.last()) {
            (Some(goal), Some(last)) if !same_state(last.target(), goal) => {
                Err(fault("the step ends at other rules than the search found"))
            }
            _ => Ok(steps),
        }
    }
}

fn fault(what: &str) -> CheckError {
    CheckError::Rejected(what.to_owned())
}

impl<'a> Source<'a> {
    pub fn new(
        reducer: &'a Reducer,
        program: &'a Program,
        budget: &'a Budget,
    ) -> Result<Source<'a>, Limit> {
        let Named { graph, names } = reducer.tidy(&program.joined());
        Ok(Source {
            reducer,
            program,
            site: Site::new(graph, budget)?,
            names,
            layout: OnceCell::new(),
            origin: OnceCell::new(),
            budget,
        })
    }

    /// A node with its contents, as written.
    pub fn terms(&self, node: NodeId) -> Term {
        let (site, name) = (&self.site, |port: PortId| self.names[port as usize]);
        Writer {
            graph: &site.graph,
            children: &site.children,
            labels: &self.reducer.labels,
            name: &name,
        }
        .terms([node])
    }

    fn layout_of(&self, process: &Term) -> Result<Layout, Limit> {
        Layout::new(process, &self.reducer.labels, self.budget)
    }

    fn congruence(&self, from: &Layout, to: &Layout) -> Result<Vec<Step>, CheckError> {
        let steps = from.prove(to, self.budget)?;
        steps.ok_or_else(|| fault("(R3) the search and the planner disagree about a congruence"))
    }

    /// Wraps a proposal in (R3), from this source to `goal` or to where it ends by itself.
    fn transition(
        &self,
        proposal: Proposal,
        goal: Option<&Layout>,
    ) -> Result<Transition, CheckError> {
        let (mut before, mut after) = (Vec::new(), Vec::new());
        if proposal.source != self.program.process {
            let layout = self
                .layout
                .get_or_init(|| self.layout_of(&self.program.process));
            let layout = layout.as_ref().map_err(|limit| *limit)?;
            before = self.congruence(layout, &self.layout_of(&proposal.source)?)?;
        }
        if let Some(goal) = goal {
            after = self.congruence(&self.layout_of(&proposal.target)?, goal)?;
        }
        let rule = proposal
            .label
            .and_then(|label| self.program.rules.iter().position(|rule| *rule == label));
        let derivation = match before.is_empty() && after.is_empty() {
            true => proposal.derivation,
            false => Derivation::R3(before, proposal.derivation.into(), after),
        };
        Ok(Transition { rule, derivation })
    }

    fn proposal(&self, step: Move) -> Result<Proposal, CheckError> {
        let labels = &self.reducer.labels;
        let completion = match step {
            Move::Redex(redex) => return redex.proposal(&self.names, labels),
            Move::Whole(completion) => completion,
        };
        let state = Program {
            process: self.reducer.tidy(&self.program.process).term(labels),
            rules: self.program.rules.clone(),
        };
        let after = complete(completion, &state.joined(), self.site.world(labels))?;
        Ok(Proposal {
            source: state.process,
            target: Program::ending_in_rules(&after).process,
            label: None,
            derivation: Derivation::Whole(completion),
        })
    }

    /// One checked step, and whether silent steps must follow. Only if none must does it end at a given program.
    fn prove(&self, step: Move, end: End) -> Result<(Proved, bool), CheckError> {
        let (reducer, budget) = (self.reducer, self.budget);
        if !reducer.labels.any_marked() {
            return self.prove_to(step, end);
        }
        // Only the checker's own result shows what the step leaves to do, and what it calls its hyperlinks.
        let free = end
            .goal()
            .map_or(end, |_| End::Arranged(|_, result| result));
        let (proved, has_turn) = self.prove_to(step, free)?;
        let unsettled = has_turn || reducer.steps_silently(proved.target(), budget)?;
        let Some(goal) = end.goal().filter(|_| !unsettled) else {
            return Ok((proved, unsettled));
        };
        let goal = renamed_like(&goal.joined(), &proved.target().joined(), budget)?;
        self.prove_to(step, End::At(&Program::ending_in_rules(&goal)))
    }

    /// The same, where the only silent steps are (R4) and (R5), and a goal has the result's names for hyperlinks.
    fn prove_to(&self, step: Move, end: End) -> Result<(Proved, bool), CheckError> {
        let (reducer, goal, proposal) = (self.reducer, end.goal(), self.proposal(step)?);
        let target = &proposal.target;
        let silent = reducer.has_silent_connectors(&self.site.graph) && target.has_connector();
        let process = || Program::split(target).process;
        let tidy = (silent || goal.is_none()).then(|| reducer.tidy(&process()));
        let turns = |graph: &Graph| graph.nodes().any(|node| turns_within(graph, node, ROOT));
        let unsettled = silent && tidy.as_ref().is_some_and(|tidy| turns(&tidy.graph));
        let rules: Vec<Rule> = target.items().filter_map(Term::as_rule).cloned().collect();
        let tidied = || tidy.map_or_else(process, |tidy| tidy.term(&reducer.labels));
        let transition = match end {
            End::Key(_, layout) if !unsettled && rules.is_empty() => {
                self.transition(proposal, Some(layout))?
            }
            _ => {
                let process = match end {
                    End::Arranged(arrange) => arrange(&self.program.process, tidied()),
                    End::At(goal) | End::Key(goal, _) if !unsettled => goal.process.clone(),
                    _ => tidied(),
                };
                let goal = Program { process, rules }.joined();
                let layout = (goal != *target)
                    .then(|| self.layout_of(&goal))
                    .transpose()?;
                self.transition(proposal, layout.as_ref())?
            }
        };
        let origin = self.origin.get_or_init(|| Origin::new(self.program));
        let origin = origin.as_ref().map_err(CheckError::clone)?;
        let proved = check::transition_from(origin, transition, reducer.semantics, self.budget)?;
        Ok((proved, unsettled))
    }

    /// The checker's refutation of a match whose premises have not been tested, unless they hold.
    pub fn examine(&self, redex: Redex) -> Result<Option<Refuted>, CheckError> {
        let transition =
            self.transition(redex.proposal(&self.names, &self.reducer.labels)?, None)?;
        check::refutation(
            self.program,
            transition,
            self.reducer.semantics,
            self.budget,
        )
    }
}

impl Reducer {
    /// The graph of a process without its needless connectors, under its own link names.
    fn tidy(&self, process: &Term) -> Named {
        let mut named = Named::read(process, &self.labels);
        let size = named.graph.nodes().count();
        named.graph.normalise(false);
        if named.graph.nodes().count() == size {
            named
        } else {
            Named::new(named.graph, &named.names, &self.labels)
        }
    }

    /// The same program, with each rule spelled as this reducer first met it. Derivations start from such a program.
    pub fn respelled(&self, program: &Program) -> Program {
        fn respell(term: &Term, reducer: &Reducer) -> Term {
            match term.kind() {
                Kind::Rule(rule) => Kind::Rule(reducer.spelling(rule)).into(),
                _ => term.map(|inner| respell(inner, reducer)),
            }
        }
        Program {
            process: respell(&program.process, self),
            rules: program
                .rules
                .iter()
                .map(|rule| self.spelling(rule))
                .collect(),
        }
    }

    fn spelling(&self, rule: &Rule) -> Rule {
        match self
            .labels
            .meaning(self.labels.label(Meaning::Rule(rule.clone())))
        {
            Meaning::Rule(first) => first,
            _ => rule.clone(),
        }
    }

    /// The checked silent steps from `program` to the state with the key `settled`.
    pub fn settle(
        &self,
        program: &Program,
        settled: &[u8],
        end: End,
        budget: &Budget,
    ) -> Result<Vec<Proved>, CheckError> {
        let lost = || fault("the silent steps do not lead where the search found");
        let mut path = Vec::new().into_iter();
        if self.may_be_unsettled(program) {
            let settling = self.settling(self.key(program, budget)?, budget)?;
            path = settling.path(settled).ok_or_else(lost)?.into_iter();
        } else if !self.semantics.silent_connectors {
            return Ok(Vec::new());
        }
        let mut steps: Vec<Proved> = Vec::new();
        loop {
            let at = self.respelled(steps.last().map_or(program, Proved::target));
            let source = Source::new(self, &at, budget)?;
            let site = &source.site;
            let turn = (site.connectors()).find(|node| turns_within(&site.graph, *node, ROOT));
            if let Some(connector) = turn.filter(|_| self.has_silent_connectors(&site.graph)) {
                steps.push(
                    source
                        .prove(Move::Redex(Redex::Connector(site, connector)), end)?
                        .0,
                );
                continue;
            }
            let Some(next) = path.next() else {
                return Ok(steps);
            };
            let mut proved = None;
            found(self.each_silent(site, budget, &mut |step| {
                if self.after(site, step, budget)? != next {
                    return Ok(());
                }
                proved = Some(source.prove(step, end));
                Err(Halt::Enough)
            }))?;
            steps.push(proved.ok_or_else(lost)??.0);
        }
    }

    /// Shows `visit` each successor of a [`respelled`](Reducer::respelled) and settled program once, until it breaks off.
    ///
    /// Returns the limit that ended the search, if one did.
    pub fn each_successor(
        &self,
        program: &Program,
        most_endless: usize,
        budget: &Budget,
        visit: &mut dyn FnMut(Successor) -> Visited,
    ) -> Result<Option<Limit>, CheckError> {
        self.each_way(
            program,
            most_endless,
            budget,
            &mut |successor, is_new| match is_new {
                true => visit(successor),
                false => Ok(ControlFlow::Continue(())),
            },
        )
    }

    /// The same for each way to a successor that the search finds, with whether it is the first.
    pub fn each_way(
        &self,
        program: &Program,
        most_endless: usize,
        budget: &Budget,
        visit: &mut dyn FnMut(Successor, bool) -> Visited,
    ) -> Result<Option<Limit>, CheckError> {
        let source = match Source::new(self, program, budget) {
            Ok(source) => source,
            Err(limit) => return Ok(Some(limit)),
        };
        let mut seen: FxHashSet<Key> = FxHashSet::default();
        let mut rejection = None;
        let flow = self.each_redex(
            &source.site,
            Timing::Counted,
            most_endless,
            budget,
            &mut |redex| {
                let (source, before) = (&source, seen.len());
                let result = redex.result()?;
                let is_plain = !self.labels.any_marked()
                    || !result
                        .nodes()
                        .any(|node| result[node].label.has_hyperlinks())
                        && !self.may_step_silently(&result);
                for key in self.outcomes(result, budget)? {
                    let is_new = seen.insert(key.clone());
                    match visit(
                        Successor {
                            key,
                            source,
                            redex,
                            is_plain,
                        },
                        is_new,
                    ) {
                        Ok(ControlFlow::Continue(())) => continue,
                        Ok(ControlFlow::Break(())) => {}
                        Err(CheckError::Undecided(limit)) => return Err(limit.into()),
                        Err(error) => rejection = Some(error),
                    }
                    return Err(Halt::Enough);
                }
                Ok(seen.len() > before)
            },
        );
        rejection.map_or(Ok(found(flow).err()), Err)
    }
}
