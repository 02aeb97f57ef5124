//! What is worked out once for each rule.

use std::sync::Arc;

use lmno_budget::Limit;
use lmno_congruence::graph::NodeId;
use lmno_kernel::check::Sight;
use lmno_kernel::derivation::RuleStep;
use lmno_kernel::name::Ident;
use lmno_kernel::quantifier::outermost;
use lmno_kernel::renaming::{Renaming, Variable};
use lmno_kernel::rule::Rule;
use lmno_kernel::term::{Quantifier, Quantity};
use lmno_syntax::{Fresh, TermExt};
use rustc_hash::FxHashMap;

use crate::pattern::copy::Copy;
use crate::pattern::{LEVEL, Pattern, Role, Setting};
use crate::site::Site;

/// A rule, ready to match.
#[derive(Debug)]
pub(crate) struct Compiled {
    pub written: Rule,
    /// The step, if one is needed, that gives independent quantifiers labels of their own.
    pub relabelling: Option<RuleStep>,
    /// The rule after that step.
    pub rule: Rule,
    pub pattern: Pattern,
    /// The root of the tree of its unrollings.
    pub uncopied: Arc<Copy>,
    /// What its `<^>` and `\+` can notice of the cuts made by copies of connectors.
    sight: Sight,
}

impl Compiled {
    pub fn new(written: Rule, setting: Setting) -> Compiled {
        let mut fresh = Fresh::default();
        let mut labels = Renaming::default();
        if written.has_quantifier() {
            fresh.extend(written.variables().filter_map(Variable::name));
            labels = separate_labels(&written, &mut fresh);
        }
        let relabelling = (!labels.0.is_empty()).then(|| RuleStep::E4(labels.clone()));
        let rule = if relabelling.is_some() {
            labels.rule(&written).into()
        } else {
            written.clone()
        };
        let (pattern, groups) = Pattern::new(&rule.head, &rule.guard, &rule.body, setting);
        let copies_connectors = outermost(&rule.head)
            .iter()
            .any(|(q, t)| q.quantity != Quantity::NonExistence && t.has_connector());
        let sight = if copies_connectors {
            Sight::of(&rule)
        } else {
            Sight::Nothing
        };
        Compiled {
            written,
            relabelling,
            rule,
            pattern,
            uncopied: Arc::new(Copy::written(groups, fresh)),
            sight,
        }
    }

    /// Whether a match may need more than `idle` copies that take nothing, when there is none with just so many.
    /// Each such copy could cut one more of the links that a `<^>` would find.
    pub fn may_need_more(&self, idle: usize, site: &Site) -> Result<bool, Limit> {
        let links = site.graph.port_count() / 2;
        match self.sight {
            Sight::Nothing => Ok(false),
            Sight::WholeLinks => Ok(idle < links),
            Sight::Connectors if idle < links + Sight::BLIND_COPIES as usize => Ok(true),
            Sight::Connectors => Err(Limit::Search),
        }
    }

    /// A quick test that rules most rules out: the level has something of each label that the head needs there.
    pub fn may_match(&self, site: &Site, level: NodeId) -> bool {
        self.pattern
            .slots
            .iter()
            .filter(|slot| slot.parent == LEVEL)
            .all(|slot| match slot.role {
                Role::Atom(label) => !site.candidates(level, label, 0).is_empty(),
                _ => true,
            })
    }
}

/// New labels for the quantifiers whose bounds unrolling could make equal to another's (reading 20).
fn separate_labels(rule: &Rule, fresh: &mut Fresh) -> Renaming {
    let mut first: FxHashMap<(Option<Ident>, Option<i128>), Quantifier> = FxHashMap::default();
    let mut labels = Renaming::default();
    let outermost = [outermost(&rule.head), outermost(&rule.body)].concat();
    let outermost = outermost.into_iter().map(|(q, _)| Variable::Label(q));
    for variable in outermost.chain(rule.variables()) {
        if let Variable::Label(quantifier) = variable
            && let Quantity::Cardinality(z1, z2) = quantifier.quantity
        {
            let width = z2.map(|z2| i128::from(z2) - i128::from(z1));
            if *first.entry((quantifier.label, width)).or_insert(quantifier) != quantifier {
                labels
                    .0
                    .entry(variable)
                    .or_insert_with(|| fresh.like(Ident::new("M")));
            }
        }
    }
    labels
}
