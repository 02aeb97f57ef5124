//! When and where a rule works (readings 26–28). The paper's rules all have the default role.

use std::fmt;
use std::str::FromStr;

use crate::name::Symbol;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Role {
    pub timing: Timing,
    pub place: Place,
}

/// When a rule steps. The lesser timing goes first, and each rank is a position in the order written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Timing {
    /// Silently, to build the initial state.
    Initial(u32),
    /// Silently, at the start and after each step.
    ZeroStep(u32),
    #[default]
    Counted,
}

/// Where a rule steps.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Place {
    /// In the membrane that holds it.
    #[default]
    Here,
    /// In every membrane: it is a system rule.
    Everywhere,
    /// Nowhere. Loading this module copies it into a membrane.
    Module(Symbol),
}

impl Role {
    /// Whether this is the role of a rule with nothing said about it.
    pub fn is_plain(self) -> bool {
        self == Role::default()
    }

    /// Whether a rule with this role belongs to the program, and so can stand in no membrane or body.
    pub fn is_top_level(self) -> bool {
        self.place != Place::Here || matches!(self.timing, Timing::Initial(_))
    }
}

/// The name of the membrane in which a rule with this role is written, such as `$zerostep 3 module m`.
impl fmt::Display for Role {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let timing = match self.timing {
            Timing::Initial(rank) => Some(format!("initial {rank}")),
            Timing::ZeroStep(rank) => Some(format!("zerostep {rank}")),
            Timing::Counted => None,
        };
        let place = match self.place {
            Place::Here => None,
            Place::Everywhere => Some("system".to_owned()),
            Place::Module(name) => Some(format!("module {name}")),
        };
        let words: Vec<String> = timing.into_iter().chain(place).collect();
        write!(f, "${}", words.join(" "))
    }
}

/// Reads what [`Display`](fmt::Display) writes for a role that is not plain.
impl FromStr for Role {
    type Err = ();

    fn from_str(text: &str) -> Result<Role, ()> {
        let all = text.strip_prefix('$').ok_or(())?;
        let mut words = all.splitn(3, ' ');
        let (word, rank) = (words.next(), words.next().and_then(|n| n.parse().ok()));
        let (timing, rest) = match (word, rank) {
            (Some("initial"), Some(rank)) => (Timing::Initial(rank), words.next()),
            (Some("zerostep"), Some(rank)) => (Timing::ZeroStep(rank), words.next()),
            _ => (Timing::Counted, Some(all)),
        };
        let place = match rest {
            None => Place::Here,
            Some("system") => Place::Everywhere,
            Some(rest) => Place::Module(rest.strip_prefix("module ").ok_or(())?.into()),
        };
        Ok(Role { timing, place })
    }
}
