//! The workbench's questions, answered for LMNtal and QLMNtal.

use lmno_budget::Budget;
use lmno_figures::notation::count;
use lmno_figures::tree::Phrase;
use lmno_kernel::check::{Premise, Refuted};
use lmno_kernel::guard::Constraint;
use lmno_kernel::program::Program;
use lmno_kernel::rule::Rule;
use lmno_kernel::term::Quantity;
use lmno_reduction::{Explanation, Verdict, Warning};
use lmno_syntax::source::{Diagnostic, Source};
use lmno_syntax::{ProgramExt, TermExt, parse_pattern};

use super::Lmntal;
use super::nearest::reason;
use super::premises::{found, where_values};
use super::rivals::Pair;
use super::steps::{RefutationClaim, failed};
use crate::Error;
use crate::interface::claim::own;
use crate::interface::rivals::Rivals;
use crate::interface::system::{Move, System, Wanted};
use crate::interface::workbench::{Census, Finding, Probe, Taken, Workbench, lacking};
use lmno_kernel::claim::Refutation;

impl Workbench for Lmntal {
    fn shown(&self, with_rules: bool, budget: &Budget) -> Result<Phrase, Error> {
        let (start, initial) = self.start(budget)?;
        let process = &start.state(initial).process;
        Ok(self.spelling.pen().term(&match with_rules {
            true => process.clone(),
            false => process.without_rules(),
        }))
    }

    fn take(&self, moves: &[Move], budget: &Budget) -> Result<Vec<Taken>, Error> {
        self.take_each(moves, budget)
    }

    fn at(&self, state: &[u8]) -> Result<Box<dyn Workbench>, Error> {
        let mut program = self.reducer.program(state);
        program.process = program.process.sorted();
        Ok(Box::new(self.moved(program)))
    }

    fn why_not(&self, budget: &Budget) -> Result<Vec<Finding>, Error> {
        let (start, initial) = self.start(budget)?;
        let (program, pen) = (start.state(initial), self.spelling.pen());
        let finding = |Explanation {
                           rule,
                           membrane,
                           verdict,
                       }: Explanation| {
            let place = membrane.map(|membrane| pen.term(&membrane));
            let mut finding = Finding {
                rule: self.spelling.written(&rule),
                place,
                fires: Ok(false),
                reason: String::new(),
                exhibits: Vec::new(),
                claims: Vec::new(),
            };
            let pens = [&self.spelling.pen_of(&rule), &pen];
            match verdict {
                Verdict::Fires => finding.fires = Ok(true),
                Verdict::Undecided(limit) => finding.fires = Err(limit),
                Verdict::Unmatched(miss) => {
                    finding.reason = reason(&miss, &rule.head, pens);
                    let matched = (!miss.matched.is_null()).then(|| pen.term(&miss.matched));
                    (finding.exhibits).extend(matched.map(|own| ("nearest match".into(), own)));
                }
                Verdict::Refuted(refuted, next) => {
                    self.explain(&refuted, &mut finding, budget)?;
                    let next = next.map(|miss| reason(&miss, &rule.head, pens));
                    (finding.reason).extend(next.map(|why| format!("; for one more, {why}")));
                    let claim = Refutation {
                        program: program.clone(),
                        refuted: *refuted,
                    };
                    let claim = RefutationClaim(claim, self.spelling.clone());
                    finding.claims.insert(0, Box::new(claim));
                }
            }
            Ok(finding)
        };
        self.reducer
            .explain(program, budget)
            .map_err(own)?
            .into_iter()
            .filter(|own| !self.is_borrowed(&own.rule))
            .map(finding)
            .collect()
    }

    fn warnings(&self, budget: &Budget) -> Vec<(&'static str, Diagnostic)> {
        let semantics = self.reducer.semantics();
        let describe = |(rule, warning): (Rule, Warning)| {
            let (kind, message, note) = match warning {
                Warning::ZeroCopies => (
                    "zero-copies",
                    "this rule can fire on zero copies for ever".to_owned(),
                    "zero copies are a real step (reading 11); `<+>` or a lower bound of 1 asks for at least one".to_owned(),
                ),
                Warning::Endless(q) => (
                    "endless-successors",
                    "this rule has endlessly many successors".to_owned(),
                    format!("a copy under {q} can match nothing and still add to the result (reading 11)"),
                ),
                Warning::NeverFires(why) => ("never-fires", "this rule can never fire".to_owned(), why),
                Warning::Reading4(link, context) => (
                    "reading-4",
                    "this rule depends on reading 4".to_owned(),
                    match semantics.quantified {
                        true => format!("in qlmntal, link {link} may lead into ${context}; in lmntal it may not"),
                        false => format!("in lmntal, link {link} may not lead into ${context} unless that lists it; in qlmntal it may"),
                    },
                ),
                Warning::Reading9(q) => (
                    "reading-9",
                    "this rule depends on reading 9".to_owned(),
                    format!("the membrane around {q} has no process context, so (NegCond) can mistake another for it; see --anchor-membranes"),
                ),
                Warning::NegativeBound(q) => (
                    "negative-bound",
                    "this rule has a negative bound".to_owned(),
                    format!("{q} counts from zero copies: (R3') unrolls a rule, and never rolls it up (reading 25)"),
                ),
            };
            (
                kind,
                Diagnostic::warning(message)
                    .label(self.parsed.span_of(&rule).unwrap_or_default(), "")
                    .note(note),
            )
        };
        let mut found = lmno_reduction::warnings(&self.parsed.program, semantics, budget);
        found.retain(|(rule, _)| self.parsed.span_of(rule).is_some());
        self.cautions()
            .into_iter()
            .chain(found.into_iter().map(describe))
            .collect()
    }

    fn probe(&self, head: &Source) -> Result<Probe<'_>, Error> {
        let rule = parse_pattern(head)?;
        Ok(Box::new(move |state, budget| {
            let state = self.reducer.program(state);
            self.reducer.reducible(&state, &rule, &budget.meter())
        }))
    }

    fn lack(&self, source: &Source, census: &Census, budget: &Budget) -> Option<Diagnostic> {
        let (need, nearest) = self.lacks(&parse_pattern(source).ok()?.head, census, budget)?;
        Some(lacking(source, &need, nearest))
    }

    fn rivals<'a>(
        &'a self,
        other: &'a dyn Workbench,
        over: Option<&Source>,
    ) -> Result<Box<dyn Rivals + 'a>, Error> {
        Ok(Box::new(Pair::new([self, other.comparable()?], over)?))
    }
}

impl Lmntal {
    /// Whether a rule is built in, or from a module in another file.
    pub(super) fn is_borrowed(&self, rule: &Rule) -> bool {
        !rule.role.is_plain() && rule.history.is_empty() && self.parsed.span_of(rule).is_none()
    }

    /// Puts the premise that fails into words.
    fn explain(
        &self,
        refuted: &Refuted,
        finding: &mut Finding,
        budget: &Budget,
    ) -> Result<(), Error> {
        let Some(application) = &refuted.application else {
            return Ok(());
        };
        finding.reason = match &failed(refuted, &self.spelling) {
            Premise::CardCond(q) => match q.quantity {
                Quantity::Cardinality(z1 @ 1.., z2) if z2.is_none_or(|z2| z1 <= z2) => {
                    format!(
                        "(CardCond) fails for {q}: the cardinality is {} short",
                        count(z1 as usize, "copy")
                    )
                }
                _ => format!("(CardCond) fails for {q}: no cardinality is within its bounds"),
            },
            Premise::NegCond(decided) => {
                finding
                    .exhibits
                    .extend(decided.witness.iter().map(|witness| {
                        (
                            "witness".to_owned(),
                            self.spelling.pen().term(&found(witness)),
                        )
                    }));
                format!(
                    "(NegCond) fails for {}: what it forbids is there",
                    decided.quantifier
                )
            }
            Premise::Guard(constraint) => {
                let values = where_values(constraint, &application.instance.values, true);
                let history = if matches!(constraint, Constraint::Uniq(_)) {
                    ": the rule has been applied to that before"
                } else {
                    ""
                };
                format!("the guard {constraint} fails{values}{history}")
            }
            Premise::Stable(contents) => {
                let inside = self.with_program(Program::split(contents));
                let state = inside.initial(budget)?;
                if let Some(next) = inside
                    .successors(
                        &state,
                        Wanted {
                            most: 1,
                            most_endless: 1,
                            certify: false,
                        },
                        budget,
                    )?
                    .keys
                    .first()
                {
                    finding.exhibits.extend([
                        ("its contents".to_owned(), inside.phrase(&state)),
                        ("can step to".to_owned(), inside.phrase(next)),
                    ]);
                    finding
                        .claims
                        .push(inside.derive(&[(&state, next)], budget)?);
                }
                "the membrane marked / is not stable".into()
            }
        };
        Ok(())
    }
}
