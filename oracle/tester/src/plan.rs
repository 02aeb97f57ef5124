//! Which programs a campaign tries.
//!
//! The programs are numbered: the given ones, then the enumerated ones, then the generated ones.
//! Each depends only on the plan and its number, so shards need no coordination, and a
//! campaign can be taken up again from a count.

use lmno_space::{Error, Options, Program};

use crate::languages::{Language, Selection, language, mix};
use crate::subject::Subject;

/// Which programs a campaign tries, and how hard.
#[derive(Clone, Debug)]
pub struct Plan {
    pub given: Vec<Subject>,
    /// The size up to which programs are enumerated.
    pub enumerate: usize,
    pub generate: u64,
    pub seed: u64,
    /// The features that enumerated and generated programs do not have.
    pub without: Vec<String>,
    /// The features that they may have although the engine is taken to lack them.
    pub with: Vec<String>,
    /// How many congruent rewritings of each program are tried. `None` is 1 if lmno made it, and else 0.
    pub rewritings: Option<u64>,
    /// After this many failures have been shrunk, only those with a new symptom are shrunk.
    pub shrink: u64,
    pub options: Options,
}

impl Plan {
    /// Larger programs are too many to hold.
    pub const MOST_ENUMERATED: usize = 7;

    /// The default campaign.
    pub fn new(options: Options) -> Plan {
        Plan {
            given: Vec::new(),
            enumerate: 3,
            generate: 10_000,
            seed: 0,
            without: Vec::new(),
            with: Vec::new(),
            rewritings: None,
            shrink: 40,
            options,
        }
    }
}

/// The programs of a plan, by their numbers.
pub(crate) struct Programs<'a> {
    plan: &'a Plan,
    language: &'static dyn Language,
    without: Vec<String>,
    enumerated: Vec<Subject>,
}

impl<'a> Programs<'a> {
    /// The features in `lacking` are left out too.
    pub fn new(plan: &'a Plan, lacking: &[&str]) -> Result<Programs<'a>, Error> {
        if plan.enumerate > Plan::MOST_ENUMERATED {
            let most = Plan::MOST_ENUMERATED;
            return Err(Error::Input(format!(
                "programs can be enumerated up to size {most}"
            )));
        }
        // An ill-formed program is better refused now than in an hour.
        for subject in plan.given.iter().filter(|subject| !subject.refused) {
            Program::load(&subject.source, &subject.options(&plan.options))?;
        }
        let language = language(plan.options.calculus);
        let known = language.features();
        for (option, names) in [("--without", &plan.without), ("--with", &plan.with)] {
            if let Some(unknown) = names.iter().find(|name| !known.contains(&name.as_str())) {
                return Err(Error::Input(format!(
                    "{option}: `{unknown}` is no feature; the features are {}",
                    known.join(", ")
                )));
            }
        }
        let lacking = lacking.iter().map(|name| name.to_string());
        let lacking = lacking.filter(|name| !plan.with.contains(name));
        let without: Vec<String> = plan.without.iter().cloned().chain(lacking).collect();
        let selection = Selection {
            without: &without,
            options: &plan.options,
        };
        let enumerated = language.enumerate(plan.enumerate, &selection);
        Ok(Programs {
            plan,
            language,
            without,
            enumerated,
        })
    }

    pub fn len(&self) -> u64 {
        self.first_generated().saturating_add(self.plan.generate)
    }

    fn first_generated(&self) -> u64 {
        (self.plan.given.len() + self.enumerated.len()) as u64
    }

    pub fn is_given(&self, index: u64) -> bool {
        index < self.plan.given.len() as u64
    }

    /// Where a program came from, in words.
    pub fn origin(&self, index: u64) -> String {
        match index.checked_sub(self.first_generated()) {
            Some(number) => format!("generated program {number} of seed {}", self.plan.seed),
            None if self.is_given(index) => self.plan.given[index as usize].name.clone(),
            None => format!(
                "enumerated program {}",
                index - self.plan.given.len() as u64
            ),
        }
    }

    /// A program, followed by its congruent rewritings.
    pub fn subjects(&self, index: u64) -> Vec<Subject> {
        let selection = Selection {
            without: &self.without,
            options: &self.plan.options,
        };
        let seed = mix(self.plan.seed, index.wrapping_sub(self.first_generated()));
        let subject = match index.checked_sub(self.plan.given.len() as u64) {
            Some(_) if index >= self.first_generated() => self.language.generate(seed, &selection),
            Some(number) => self.enumerated[number as usize].clone(),
            None => self.plan.given[index as usize].clone(),
        };
        let count = self
            .plan
            .rewritings
            .unwrap_or((!self.is_given(index)).into());
        let rewrite =
            |number| language(subject.calculus).rewrite(&subject, mix(seed, number), &selection);
        let rewritings: Vec<Subject> = (0..count).filter_map(rewrite).collect();
        [vec![subject], rewritings].concat()
    }
}
