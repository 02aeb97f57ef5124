//! The published rules, as a page shows them beside a derivation.

use std::fmt;

/// A calculus as the figures know it: its name, which `Display` gives, and its rules.
#[derive(Clone, Copy, Default)]
pub struct Rulebook {
    pub name: &'static str,
    pub definitions: &'static [Definition],
}

/// One rule or premise of a calculus.
pub struct Definition {
    /// As a [`Tree`](crate::tree::Tree) names it.
    pub name: &'static str,
    /// What stands above the line. Empty for an axiom.
    pub premises: &'static str,
    pub conclusion: &'static str,
    /// Its side conditions, and what it is for.
    pub gloss: &'static str,
}

impl Definition {
    pub const fn new(
        name: &'static str,
        premises: &'static str,
        conclusion: &'static str,
        gloss: &'static str,
    ) -> Definition {
        Definition {
            name,
            premises,
            conclusion,
            gloss,
        }
    }
}

impl Rulebook {
    /// The definitions that a name such as `R3` or `E1–E3` stands for.
    pub(crate) fn named(self, name: &str) -> Vec<&'static Definition> {
        let table = self.definitions;
        let (first, last) = name.split_once('–').unwrap_or((name, name));
        let start = table.iter().position(|rule| rule.name == first);
        let end = table.iter().rposition(|rule| rule.name == last);
        let range = start
            .zip(end)
            .and_then(|(start, end)| table.get(start..=end));
        range.into_iter().flatten().collect()
    }
}

impl fmt::Display for Rulebook {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name)
    }
}
