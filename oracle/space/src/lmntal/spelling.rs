//! States, rules and templates as the author of a program writes them.

use std::any::Any;
use std::fmt;
use std::ops::Range;
use std::sync::{Arc, OnceLock};

use indexmap::IndexMap;
use lmno_figures::document::RuleName;
use lmno_figures::picture::Picture;
use lmno_figures::tree::{Phrase, Syntax};
use lmno_kernel::name::{Ident, Link};
use lmno_kernel::renaming::{Renaming, Variable};
use lmno_kernel::role::Place;
use lmno_kernel::rule::{Rule, RuleParts};
use lmno_kernel::spelling::Title;
use lmno_kernel::term::{Kind, Quantifier, Term};
use lmno_reduction::Cause;
use lmno_syntax::print::{Author, Printed, Style, authored};
use lmno_syntax::source::Source;
use lmno_syntax::{Habits, Parsed, ProgramExt};
use rustc_hash::{FxHashMap, FxHashSet};

use super::drawing::marked_picture;

/// The notation of one program. A certificate has no source, and gets the default.
#[derive(Default)]
pub(crate) struct Spelling {
    source: Option<(Source, Parsed)>,
    /// Read when something is first shown.
    read: OnceLock<Read>,
}

#[derive(Default)]
struct Read {
    habits: Habits,
    /// In the order written.
    rules: IndexMap<Rule, Known>,
}

struct Known {
    name: RuleName,
    /// The links that the rule names, and the written names of those that its body uses again.
    links: FxHashSet<Link>,
    reused: Renaming,
}

/// Writes the terms of one step or one rule.
pub(super) struct Pen<'a> {
    spelling: &'a Spelling,
    /// The links that keep their names.
    pub named: FxHashSet<Link>,
    /// The written names of links in a rule's body.
    reused: Renaming,
    /// What is shown for the labels that Table 2 primes.
    labels: FxHashMap<Ident, Option<Ident>>,
}

/// A term with its text.
pub(super) struct Authored {
    pub printed: Printed,
    term: Term,
    marks: Vec<bool>,
    /// The rules among its parts, as they were written.
    rules: Vec<Phrase>,
}

impl Spelling {
    pub fn of(source: &Source, parsed: &Parsed) -> Spelling {
        Spelling {
            source: Some((source.clone(), parsed.clone())),
            read: OnceLock::new(),
        }
    }

    pub(super) fn source(&self) -> Option<&Source> {
        Some(&self.source.as_ref()?.0)
    }

    fn read(&self) -> &Read {
        self.read.get_or_init(|| {
            let Some((source, parsed)) = &self.source else {
                return Read::default();
            };
            let (habits, mut rules) = (Habits::of(source), IndexMap::new());
            let mut libraries = FxHashMap::default();
            let all = parsed.program.all_rules();
            let origins = all
                .iter()
                .filter_map(|rule| Some((rule, parsed.origin_of(rule)?)));
            let mut origins = Vec::from_iter(origins);
            // A rule is numbered where it is written, not where a copy of it is kept.
            origins.sort_by_key(|(rule, origin)| {
                (origin.library.is_some(), rule.role.place != Place::Here)
            });
            for (rule, origin) in origins {
                let own = match &origin.library {
                    Some(library) => &*libraries
                        .entry(library.text())
                        .or_insert_with(|| Habits::of(library)),
                    None => &habits,
                };
                let Some(written) = own.rule(origin.span.clone()) else {
                    continue;
                };
                let phrase = Authored::of_rule(rule, Printed::plain(written.text.clone()));
                let name = RuleName::new(rules.len() + 1, rule.name.as_deref(), phrase);
                rules.entry(unused(rule)).or_insert(Known {
                    name,
                    links: written.links.clone(),
                    reused: origin.reused.clone(),
                });
            }
            Read { habits, rules }
        })
    }

    /// The program's rules, in the order written.
    pub fn rule_names(&self) -> Vec<RuleName> {
        let rules = self.read().rules.values();
        rules.map(|known| known.name.clone()).collect()
    }

    /// What makes a step, as it was written and as an arrow calls it.
    pub fn name(&self, cause: &Cause) -> RuleName {
        let rule = match cause {
            Cause::Rule(rule) => rule,
            axiom => return RuleName::spelled(Arc::new(format!("({axiom:?})"))),
        };
        match self.read().rules.get(&unused(rule)) {
            Some(known) => known.name.clone(),
            None => RuleName::spelled(self.pen_of(rule).rule(rule, [&[], &[]])),
        }
    }

    pub fn written(&self, rule: &Rule) -> Phrase {
        self.name(&Cause::Rule(rule.clone())).rule
    }

    /// For states.
    pub(super) fn pen(&self) -> Pen<'_> {
        Pen {
            spelling: self,
            named: self.read().habits.links.clone(),
            reused: Renaming::default(),
            labels: FxHashMap::default(),
        }
    }

    /// For a rule, and for the templates that are made from it.
    pub(super) fn pen_of(&self, rule: &Rule) -> Pen<'_> {
        let known = self.read().rules.get(&unused(rule));
        let text = known.map(|known| known.name.rule.to_string());
        Pen {
            spelling: self,
            named: known.map(|known| known.links.clone()).unwrap_or_default(),
            reused: known.map(|known| known.reused.clone()).unwrap_or_default(),
            labels: unprimed(rule, &text.unwrap_or_default()),
        }
    }
}

/// The rule before `uniq` remembered anything, and before it was copied to where it works.
fn unused(rule: &Rule) -> Rule {
    if rule.history.is_empty() && rule.role.place == Place::Here {
        return rule.clone();
    }
    let mut parts = RuleParts::clone(rule);
    parts.history.clear();
    parts.role.place = Place::Here;
    parts.into()
}

/// The appendix writes the `M'` of Table 2 as `M`. Where that label is taken, `_'` gets a letter.
fn unprimed(rule: &Rule, text: &str) -> FxHashMap<Ident, Option<Ident>> {
    let labels = rule.variables().filter_map(|variable| match variable {
        Variable::Label(quantifier) => Some(quantifier.label),
        _ => None,
    });
    let labels: indexmap::IndexSet<Option<Ident>> = labels.collect();
    let (mut taken, mut shown) = (labels.clone(), FxHashMap::default());
    for &label in labels.iter().flatten() {
        let primed = label.to_string();
        if !primed.ends_with('\'') || text.contains(&primed) {
            continue;
        }
        let wishes = match primed.trim_end_matches('\'') {
            "_" => vec![None, Some("M"), Some("N"), Some("K")],
            bare => vec![Some(bare)],
        };
        let mut wishes = wishes.into_iter().map(|wish| wish.map(Ident::new));
        shown.extend(wishes.find(|wish| taken.insert(*wish)).map(|w| (label, w)));
    }
    shown
}

impl Pen<'_> {
    pub fn quantifier(&self, quantifier: Quantifier) -> Quantifier {
        let shown = quantifier.label.and_then(|label| self.labels.get(&label));
        Quantifier {
            label: shown.copied().unwrap_or(quantifier.label),
            ..quantifier
        }
    }

    fn author(&self) -> Author<'_> {
        Author {
            habits: &self.spelling.read().habits,
            named: &self.named,
        }
    }

    /// Whether lmno made the name up.
    pub fn hides(&self, link: Link) -> bool {
        self.author().hides(link)
    }

    pub fn print(&self, term: &Term, marks: &[bool]) -> Printed {
        let style = Style {
            author: self.author(),
            marks,
            quantifier: &|quantifier| self.quantifier(quantifier),
            rule: &|rule| self.spelling.written(rule).to_string(),
        };
        authored(term, &style)
    }

    /// A term with its marked parts underlined.
    pub fn marked(&self, term: &Term, marks: Vec<bool>) -> Arc<Authored> {
        Arc::new(Authored {
            printed: self.print(term, &marks),
            term: term.clone(),
            marks,
            rules: Vec::from_iter(
                term.parts()
                    .filter_map(Term::as_rule)
                    .map(|rule| self.spelling.written(rule)),
            ),
        })
    }

    pub fn term(&self, term: &Term) -> Phrase {
        self.marked(term, Vec::new())
    }

    /// A rule without the abbreviations of rules and quantifiers, and with the marked parts of its head and body underlined.
    pub fn rule(&self, rule: &Rule, [head, body]: [&[bool]; 2]) -> Phrase {
        let of_rule = true;
        let name = rule.name.iter();
        let name = name.map(|text| format!("{} @@ ", Title { text, of_rule }));
        let mut printed = Printed::plain(name.collect());
        printed.append(self.print(&rule.head, head));
        printed.text += &match &lmno_kernel::print::guard(rule)[..] {
            [] => " :- ".into(),
            guard => format!(" :- {} | ", guard.join(", ")),
        };
        printed.append(self.print(&self.reused.term(&rule.body), body));
        Authored::of_rule(rule, printed)
    }
}

impl Authored {
    fn of_rule(rule: &Rule, printed: Printed) -> Phrase {
        Arc::new(Authored {
            printed,
            term: Kind::Rule(rule.clone()).into(),
            marks: Vec::new(),
            rules: Vec::new(),
        })
    }
}

impl fmt::Display for Authored {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.printed.text)
    }
}

impl Syntax for Authored {
    fn underlined(&self) -> &[Range<usize>] {
        &self.printed.underlined
    }

    fn picture(&self) -> Option<Picture> {
        (!self.is_rule()).then(|| marked_picture(&self.term, &self.marks, &self.rules))
    }

    fn is_rule(&self) -> bool {
        self.term.as_rule().is_some()
    }

    fn term(&self) -> Option<&dyn Any> {
        Some(&self.term)
    }
}
