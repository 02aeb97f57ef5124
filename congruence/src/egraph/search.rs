//! A goal in, a proof out: which rewrites each attempt gets, and what becomes of egg's explanation.

use lmno_budget::{Budget, Limit};
use lmno_kernel::assumption::{Law, Move};
use lmno_kernel::check;
use lmno_kernel::derivation::{Axiom, RuleStep, Side, Step};
use lmno_kernel::dhl;
use lmno_kernel::dhl::check::Cursor;
use lmno_kernel::dhl::derivation as directed;
use lmno_kernel::name::Link;
use lmno_kernel::renaming::{Variable, variables};
use lmno_kernel::rule::Rule;
use lmno_kernel::term::{Kind, Term};
use lmno_syntax::Fresh;
use rustc_hash::FxHashSet;

use super::dhl::Dhl;
use super::entry::{Entry, Tier};
use super::explain::Use;
use super::language::{Calculus, Goal, add_name};
use super::lmntal::{LARGEST, Lmntal, Reason, process};
use super::saturate::{graph, saturate};
use super::shorten::shorten;
use super::{assumed, table};
use crate::moves::{Without, is_plain};
use crate::steps::{first_decided, push_at};
use crate::unrolling::Floors;

/// How long a search goes on. It counts matches, not time.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effort {
    /// Some milliseconds, for a proof that may be shorter than one that is known.
    Brief,
    /// Some seconds.
    Full,
}

/// How one run of egg goes about a goal.
#[derive(Clone, Copy)]
struct Attempt<'a> {
    without: Without<'a>,
    /// Whether rewrites may unite subterms. The congruence closure cannot be told
    /// to keep out of commas or membranes, or to do without the (E2) that reaches a right operand.
    unites_subterms: bool,
    /// `None` goes on from simpler terms alone, which loses no proof when the rules are the published ones.
    /// `Some` keeps every term, and lets one have so many more connectors than the larger side.
    cuts: Option<usize>,
    effort: Effort,
}

impl Attempt<'_> {
    fn matches(self) -> usize {
        match (self.effort, self.cuts) {
            (Effort::Brief, _) => 100_000,
            (Effort::Full, None) => 5_000_000,
            (Effort::Full, Some(_)) => 1_500_000,
        }
    }

    /// The entries that may be used, in the tiers that they have here.
    fn adapt<C: Calculus>(self, mut table: Vec<Entry<C>>) -> Vec<Entry<C>> {
        table.retain(|entry| self.without.allows(entry.rule()));
        for entry in &mut table {
            entry.tier = match entry.tier {
                Tier::Simplify if self.cuts.is_some() => Tier::Explore,
                Tier::Regroup if !self.unites_subterms => Tier::Explore,
                tier => tier,
            };
        }
        table
    }

    /// The result of the first attempt that has one: this, and then those with each of `cuts`.
    fn or_with<T>(
        self,
        cuts: &[usize],
        run: impl Fn(Self) -> Result<T, Limit>,
    ) -> Result<T, Limit> {
        let all = [None].into_iter().chain(cuts.iter().copied().map(Some));
        first_decided(all.map(|cuts| run(Attempt { cuts, ..self })))
    }
}

/// A short proof of `left` ≡ `right` by the rules that `without` does not name and the laws `with`.
///
/// Both terms must meet the Link Condition. They may have contexts: each step is then valid whatever those stand for.
pub fn processes(
    left: &Term,
    right: &Term,
    without: &[&str],
    with: &[Law],
    effort: Effort,
    budget: &Budget,
) -> Result<Vec<Move>, Limit> {
    if left == right {
        return Ok(Vec::new());
    }
    let terms = || {
        [left, right]
            .into_iter()
            .chain(with.iter().flat_map(|law| &law.0))
    };
    let free = |term: &Term| FxHashSet::from_iter(term.free_links());
    if terms().any(is_large) || free(left) != free(right) {
        return Err(Limit::Search);
    }
    let without = Without(without);
    let is_flat = !(terms().flat_map(Term::parts)).any(|p| matches!(p.kind(), Kind::Membrane(_)));
    let first = Attempt {
        without,
        unites_subterms: without.allows("E2")
            && without.allows("E5")
            && (without.allows("E6") || is_flat),
        cuts: None,
        effort,
    };
    let has_links = terms().any(|term| term.links().next().is_some());
    let cuts: &[usize] = match (without.0, with, has_links) {
        ([], [], _) | (_, [], false) => &[],
        (_, _, false) => &[0],
        _ => &[0, 1, 2],
    };
    let uses = first.or_with(cuts, |attempt| {
        on_processes([left, right], with, attempt, budget)
    })?;
    Ok(shorten(left, moves(&uses, None), without, with))
}

/// The same with no law assumed.
pub fn steps(
    left: &Term,
    right: &Term,
    without: &[&str],
    effort: Effort,
    budget: &Budget,
) -> Result<Vec<Step>, Limit> {
    let moves = processes(left, right, without, &[], effort, budget)?;
    Ok(moves.iter().filter_map(Move::axiom).collect())
}

fn on_processes(
    sides: [&Term; 2],
    with: &[Law],
    attempt: Attempt,
    budget: &Budget,
) -> Result<Vec<Use<Reason>>, Limit> {
    let (without, mut fresh) = (attempt.without, Fresh::default());
    let reach = ["E5", "E6"].map(|rule| without.allows(rule));
    let mut graph = graph(
        Goal::new(Lmntal::default(), reach, attempt.matches()),
        sides,
    );
    let mut goal = Lmntal::default();
    for (link, count) in sides.into_iter().flat_map(Term::link_counts) {
        fresh.avoid(link);
        match count {
            1 => goal.fixed.push(add_name(&mut graph, Variable::Link(link))),
            _ if goal.stock.contains(&link) => {}
            _ => goal.stock.push(link),
        }
    }
    for part in sides.into_iter().flat_map(Term::parts) {
        if let Some(name @ (Variable::Context(_) | Variable::RuleContext(_))) = variables(part)
            .next()
            .filter(|_| !matches!(part.kind(), Kind::Membrane(_)))
        {
            let name = add_name(&mut graph, name);
            goal.fixed.push(name);
            goal.plain.extend(is_plain(part).then_some(name));
        }
    }
    let cuts = attempt.cuts.unwrap_or(0);
    let spare = cuts
        + with
            .iter()
            .flat_map(|law| &law.0)
            .flat_map(Term::links)
            .count();
    goal.stock
        .extend((0..spare.max(1)).map(|_| fresh.like(Link::new("L"))));
    goal.choices = if without.allows("E4") { 1 } else { usize::MAX };
    goal.cuts = cuts;
    graph.analysis.calculus = goal;

    let mut table = table::processes();
    table.retain(|entry| cuts > 0 || entry.name.as_str() != "E9 backward");
    if !attempt.unites_subterms {
        table.push(table::e3_backward(
            Step::forward(Axiom::E3, 0).inverse().into(),
        ));
    }
    if !with.is_empty() {
        table.push(table::e1_backward());
        // A law that grows terms may never saturate, and so keep the last attempt from its cuts.
        let growing = matches!(attempt.cuts, Some(0 | 1));
        table.extend(assumed::entries(&mut graph, with, growing));
    }
    let mut table = attempt.adapt(table);
    if cuts > 0 && !with.is_empty() {
        // Connectors that can go would only multiply the terms, and a cut brings one back.
        let first = table::processes()
            .into_iter()
            .filter(|entry| entry.tier == Tier::Simplify);
        let first = first.filter(|entry| without.allows(entry.rule()));
        table.extend(first.map(Entry::until_settled));
    }
    saturate(graph, table, budget)
}

/// Whether the e-graph declines a goal or a law with this side.
pub(crate) fn is_large(term: &Term) -> bool {
    let mut pending = vec![term];
    for _ in 0..=LARGEST {
        match pending.pop().map(Term::kind) {
            None => return variables(term).nth(LARGEST).is_some(),
            Some(Kind::Par(p, q)) => pending.extend([p, q]),
            Some(Kind::Membrane(membrane)) => pending.push(&membrane.contents),
            Some(_) => {}
        }
    }
    true
}

/// The steps of those uses that are on this side of a rule, or in a process.
fn moves(uses: &[Use<Reason>], side: Option<Side>) -> Vec<Move> {
    let mut moves = Vec::new();
    for used in uses.iter().filter(|used| used.side == side) {
        if let Reason::Moves(lemma) = &used.reason {
            push_at(&mut moves, lemma, used.backward, &used.way);
        }
    }
    moves
}

/// Steps from each of two rules that end in the same rule, by none of the rules named in `without`.
pub fn rules(
    left: &Rule,
    right: &Rule,
    without: &[&str],
    effort: Effort,
    budget: &Budget,
) -> Result<[Vec<RuleStep>; 2], Limit> {
    if [left, right]
        .iter()
        .any(|rule| is_large(&rule.head) || is_large(&rule.body))
    {
        return Err(Limit::Search);
    }
    let without = Without(without);
    let attempt = Attempt {
        without,
        unites_subterms: ["E2", "E5", "E6"].iter().all(|rule| without.allows(rule)),
        cuts: None,
        effort,
    };
    let run = |floors| {
        let floors = Some(floors);
        let calculus = Lmntal {
            floors,
            ..Lmntal::default()
        };
        let sides = [left, right].map(|rule| process(rule.clone()));
        let graph = graph(
            Goal::new(calculus, [true; 2], attempt.matches()),
            sides.each_ref(),
        );
        saturate(graph, attempt.adapt(table::rules()), budget)
    };
    let uses = first_decided(Floors::of([left, right]).into_iter().map(run))?;

    // (EQ) comes first, so the explanation runs down one rule's unrollings, across, and up the other's.
    let (mut down, mut up) = (Vec::new(), Vec::new());
    for used in &uses {
        match &used.reason {
            Reason::Unrolling(steps) if used.backward => up = [steps.clone(), up].concat(),
            Reason::Unrolling(steps) => down.extend(steps.iter().cloned()),
            Reason::Moves(_) => {}
        }
    }
    if !without.admits_unrollings(down.iter().chain(&up)) {
        return Err(Limit::Search);
    }
    let Ok(unrolled) = check::rule_congruence(left, &down, budget) else {
        return budget.check().and(Err(Limit::Search));
    };
    let only_commas = [without.0, &["E4", "E7", "E8", "E9", "E10"]].concat();
    for (side, start) in [(Side::Head, &unrolled.head), (Side::Body, &unrolled.body)] {
        let across = shorten(start, moves(&uses, Some(side)), Without(&only_commas), &[]);
        let across = across.iter().filter_map(Move::axiom);
        down.extend(across.map(|step| RuleStep::Within(side, step)));
    }
    Ok([down, up])
}

/// A proof of `left ≡ right` in Directed HyperFlatLMNtal that takes no step by an axiom named in `without`.
pub fn dhl_processes(
    left: &dhl::Term,
    right: &dhl::Term,
    without: &[&str],
    effort: Effort,
    budget: &Budget,
) -> Result<Vec<directed::Step>, Limit> {
    if left == right {
        return Ok(Vec::new());
    }
    let is_large = |side: &&dhl::Term| {
        side.parts().nth(LARGEST).is_some() || side.link_names().nth(2 * LARGEST).is_some()
    };
    if [left, right].iter().any(is_large) {
        return Err(Limit::Search);
    }
    let without = Without(without);
    let reach = ["E4", directed::UNDER].map(|rule| without.allows(rule));
    let first = Attempt {
        without,
        unites_subterms: without.allows("E2") && reach == [true; 2],
        cuts: None,
        effort,
    };
    let cuts: &[usize] = if without.0.is_empty() { &[] } else { &[0] };
    let uses = first.or_with(cuts, |attempt| {
        let rules = right.rules().cloned().collect();
        let goal = Goal::new(Dhl { rules }, reach, attempt.matches());
        let mut table = table::dhl_processes();
        let e3 = directed::Step::forward(directed::Axiom::E3, 0).inverse();
        table.extend((!attempt.unites_subterms).then(|| table::e3_backward(vec![e3])));
        saturate(graph(goal, [left, right]), attempt.adapt(table), budget)
    })?;
    let mut steps = Vec::new();
    for used in uses {
        push_at(&mut steps, &used.reason, used.backward, &used.way);
    }
    let steps = without_detours(left, steps).ok_or(Limit::Search)?;
    match steps.iter().all(|step| without.allows(step.axiom.name())) {
        true => Ok(steps),
        false => Err(Limit::Search),
    }
}

/// The proof without the parts that come back to a term that it has already reached.
fn without_detours(start: &dhl::Term, steps: Vec<directed::Step>) -> Option<Vec<directed::Step>> {
    let mut cursor = Cursor::new(start.clone());
    let (mut terms, mut kept) = (vec![start.clone()], Vec::new());
    for step in steps {
        cursor.apply(&step).ok()?;
        let term = cursor.whole();
        if let Some(earlier) = terms.iter().position(|reached| *reached == term) {
            terms.truncate(earlier + 1);
            kept.truncate(earlier);
        } else {
            terms.push(term);
            kept.push(step);
        }
    }
    Some(kept)
}
