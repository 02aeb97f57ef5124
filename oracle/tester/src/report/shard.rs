//! A share of a campaign's programs.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

/// The programs whose numbers are `shard` modulo `of`, and how far they have been tried.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Shard {
    pub shard: u64,
    pub of: u64,
    pub done: u64,
    pub total: u64,
}

impl Shard {
    pub const WHOLE: Shard = Shard {
        shard: 1,
        of: 1,
        done: 0,
        total: 0,
    };

    /// The number of this shard's program at `position`.
    pub fn index(&self, position: u64) -> u64 {
        position * self.of + self.shard - 1
    }
}

/// `I/N`. Both 1 to N and 0 to N − 1 name every shard once, since 0 is another name for N.
impl FromStr for Shard {
    type Err = String;

    fn from_str(text: &str) -> Result<Shard, String> {
        let numbers = text
            .split_once('/')
            .and_then(|(shard, of)| shard.parse().ok().zip(of.parse().ok()));
        match numbers {
            Some((0, of @ 1..)) => Ok(Shard {
                shard: of,
                of,
                ..Shard::WHOLE
            }),
            Some((shard, of @ 1..)) if shard <= of => Ok(Shard {
                shard,
                of,
                ..Shard::WHOLE
            }),
            _ => Err("expected I/N, where I is from 1 to N".into()),
        }
    }
}

impl fmt::Display for Shard {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}", self.shard, self.of)
    }
}
