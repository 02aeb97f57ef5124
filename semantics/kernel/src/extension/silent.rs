//! The steps of a whole state, and (lmno-Priority), the order in which silent steps go (reading 27).

use lmno_budget::Limit;

use super::hyperlinks::{forget, fuse};
use super::modules::load;
use crate::derivation::Completion;
use crate::error::{Checked, reject, require};
use crate::name::{Name, Request};
use crate::program::Program;
use crate::role::{Place, Timing};
use crate::rule::Rule;
use crate::term::{Atom, Kind, Term};
use crate::world::World;

/// The state, with its rules, after a step that concerns all of it.
pub fn complete(completion: Completion, state: &Term, world: &World) -> Checked<Term> {
    match completion {
        Completion::Fuse => fuse(state),
        Completion::Forget => forget(state),
        Completion::Load => Ok(load(state, None, world)),
        // (lmno-Start) The initial rules go.
        Completion::Start => {
            let is_initial = |rule: &Rule| matches!(rule.role.timing, Timing::Initial(_));
            let kept = (state.items()).filter(|item| !item.as_rule().is_some_and(is_initial));
            Ok(Term::list(kept.cloned()))
        }
    }
}

/// What must be completed before any rule applies to `process`, the first thing first.
pub fn outstanding(process: &Term, world: &World) -> Option<Completion> {
    let requests = process.parts().filter_map(|part| match part.kind() {
        Kind::Atom(Atom {
            name: Name::Request(request),
            ..
        }) => Some(match request {
            Request::Fuse(..) => Completion::Fuse,
            Request::Load(_) => Completion::Load,
        }),
        _ => None,
    });
    (requests.chain(world.census.has_dead().then_some(Completion::Forget))).min()
}

/// What takes a step, other than a silent connector.
#[derive(Clone, Copy)]
pub enum Turn {
    Completion(Completion),
    /// A rule. (R4) and (R5) are `Counted`.
    Rule(Timing),
}

/// Whether a rule reduces a process at its top level.
type Applies<'a> = &'a dyn Fn(&Term, &Rule) -> Result<bool, Limit>;

/// (lmno-Priority) Completions go first, then initial rules, (lmno-Start), zero-step rules, and the rest.
/// Among silent rules, the one that is written first goes first, wherever it applies.
pub fn priority(turn: Turn, state: &Program, world: &World, applies: Applies) -> Checked<()> {
    const RULE: &str = "lmno-Priority";
    let timing = match (turn, outstanding(&state.process, world)) {
        (Turn::Completion(own), Some(first)) if own == first => return Ok(()),
        (_, Some(first)) => return reject(RULE, format_args!("puts ({}) first", first.name())),
        (Turn::Completion(Completion::Start), None) if world.is_starting() => Timing::ZeroStep(0),
        (Turn::Completion(own), None) => return reject(own.name(), "has nothing to do"),
        (Turn::Rule(timing), None) => {
            let is_due = matches!(timing, Timing::Initial(_)) || !world.is_starting();
            require(is_due, RULE, "puts (lmno-Start) first")?;
            timing
        }
    };
    let is_earlier = |rule: &&Rule| rule.role.timing < timing;
    let everywhere: Vec<&Rule> = world.system_rules().filter(is_earlier).collect();
    for (depth, level) in state.process.levels().enumerate() {
        let top = state.rules.iter().filter(|_| depth == 0);
        let own = top.chain(level.items().filter_map(Term::as_rule));
        let own = own.filter(|rule| rule.role.place == Place::Here && is_earlier(rule));
        for rule in own.chain(everywhere.iter().copied()) {
            let must = format_args!("puts a step by {rule} first");
            require(!applies(level, rule)?, RULE, must)?;
        }
    }
    Ok(())
}
