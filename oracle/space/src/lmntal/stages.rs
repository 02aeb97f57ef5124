//! A checked step, or a refuted match, in the stages of the paper's Appendix A.1.

use std::sync::Arc;

use indexmap::IndexMap;
use lmno_figures::notation::{count, listing};
use lmno_figures::stages::{Body, Row, Stage};
use lmno_figures::tree::{Judgement, Phrase, Tree};
use lmno_kernel::check::{Application, Examined, NegCond, Premise};
use lmno_kernel::derivation::{Completion, Derivation, RuleStep, Substitution};
use lmno_kernel::name::{Ident, Link};
use lmno_kernel::quantifier::gamma;
use lmno_kernel::renaming::{Renaming, Variable};
use lmno_kernel::rule::Rule;
use lmno_kernel::term::{Form, Kind, Term};
use lmno_syntax::TermExt;

use super::marks::cuts;
use super::phrases::undefined;
use super::premises::{bounds, found, where_values};
use super::spelling::{Pen, Spelling};
use super::unrolling;

/// A longer `θ($γ)` is not spelled out again under the match.
const LONGEST_REST: usize = 200;

/// So many (NegCond)s that hold are spelled out. Each is as large as the state, and each copy may have one.
const MOST_NEG_CONDS: usize = 8;

/// The step up to ≡: its stages, on a tree of at most two inferences.
pub(super) fn told(step: &Examined, [matched, made]: [Vec<bool>; 2], spelling: &Spelling) -> Tree {
    let derivations: Vec<&Derivation> = step.transition.derivation.chain().collect();
    let (whole, top) = (&step.inferences[0], &step.inferences[derivations.len() - 1]);
    let (axiom, holds) = (
        derivations[derivations.len() - 1],
        step.failed_premise().is_none(),
    );
    let written = step.rule();
    let mut teller = Teller {
        process: spelling.pen(),
        rule: written.map_or_else(|| spelling.pen(), |rule| spelling.pen_of(rule)),
        renaming: Renaming::default(),
        cuts: cuts(step),
        stages: Vec::new(),
    };
    let source = teller.process.marked(&whole.source, matched);
    let target: Phrase = match holds {
        true => teller.process.marked(&whole.target, made),
        false => undefined(),
    };

    let mut unrolled = None;
    match written.zip(top.label.as_ref()) {
        Some((written, used)) => {
            let text = spelling.written(written);
            unrolled = Some(teller.rule(written, text, used, &derivations));
        }
        None => teller.add("Rule", Row::words(own_rule(axiom))),
    }
    teller.add("Match", Row::term("", source.clone()));
    if !teller.cuts.0.is_empty() {
        teller.add(
            "Match",
            Row::words("up to (E9), which cuts a link that has both ends in the match"),
        );
    }
    let mut leaves = Vec::new();
    if let (Derivation::R6(theta) | Derivation::Rq(theta), Some(application)) =
        (axiom, &step.application)
    {
        teller.theta(theta, application, &whole.source, &source.printed.links);
        leaves = teller.premises(application);
    }

    let is_structural = |rule: &&Derivation| matches!(rule.name(), "R1" | "R2" | "lmno-System");
    let [redex, contractum] = [&top.source, &top.target].map(|side| teller.term(side));
    let says_more = match axiom {
        Derivation::R6(theta) => {
            !theta.contexts.is_empty() && derivations.iter().any(is_structural)
        }
        Derivation::R4 | Derivation::R5 => true,
        _ => false,
    };
    if holds && says_more {
        let name = format!("({})", axiom.name());
        teller.add(&name, Row::term("", redex.clone()));
        teller.add(&name, Row::term("→", contractum.clone()));
    }
    let names: indexmap::IndexSet<&str> = derivations.iter().rev().map(|d| d.name()).collect();
    if holds {
        let names = names.iter().map(|name| format!("({name})"));
        teller.add("Result", Row::term("→", target.clone()));
        teller.add("Result", Row::words(format!("by {}", listing(names))));
    } else {
        teller.add("Result", Row::words("no step by this match"));
    }

    let label = whole.label.as_ref().map(|rule| spelling.written(rule));
    let mut tree = Tree::new(axiom.name(), Judgement::Reduces(source, label, target));
    tree.premises = leaves;
    if holds && derivations.iter().any(is_structural) {
        let mut inner = Tree::new(
            axiom.name(),
            Judgement::Reduces(redex, unrolled, contractum),
        );
        inner.premises = std::mem::take(&mut tree.premises);
        tree.premises.push(inner);
        tree.rule = Vec::from_iter(names.into_iter().skip(1)).join(", ");
    } else if holds {
        tree.rule = Vec::from_iter(names).join(", ");
    }
    (tree.holds, tree.stages) = (holds, teller.stages);
    tree
}

/// A rule that is none of the program's, in words.
fn own_rule(axiom: &Derivation) -> &'static str {
    match axiom {
        Derivation::Whole(Completion::Fuse) => {
            "(lmno-Fuse): a new >< between two ends makes their hyperlinks one; any other stays an atom"
        }
        Derivation::Whole(Completion::Forget) => {
            "(lmno-Forget): uniq forgets the hyperlinks that have no end left"
        }
        Derivation::Whole(Completion::Load) => {
            "(lmno-Load): a membrane gets the rules of the modules that its new atoms name"
        }
        Derivation::Whole(Completion::Start) => "(lmno-Start): no initial rule applies, so they go",
        Derivation::R4 => "(R4): a connector leaves a membrane that holds neither of its far ends",
        _ => "(R5): a connector enters the membrane that holds both its far ends",
    }
}

struct Teller<'a> {
    process: Pen<'a>,
    rule: Pen<'a>,
    /// Gives the rule's name to each link of the match that the process has none for.
    renaming: Renaming,
    /// See [`cuts`].
    cuts: Renaming,
    stages: Vec<Stage>,
}

impl Teller<'_> {
    fn add(&mut self, name: &str, row: Row) {
        match self.stages.last_mut() {
            Some(stage) if stage.name == name => stage.rows.push(row),
            _ => self.stages.push(Stage::new(name, [row])),
        }
    }

    /// A part of the process, with its cut links whole again.
    fn whole(&self, term: &Term) -> Term {
        let old = |link: Link| self.cuts.name(Variable::Link, link);
        let is_cut = |item: &Term| {
            item.as_connector()
                .is_some_and(|(x, y)| x != y && old(x) == old(y))
        };
        let joined = self.cuts.term(&term.filtered(&|item| !is_cut(item)));
        self.renaming.term(&joined)
    }

    fn term(&self, term: &Term) -> Phrase {
        self.process.term(&self.whole(term))
    }

    /// The rule as written, expanded and unrolled, each if that says something new. Gives the last of them.
    fn rule(&mut self, rule: &Rule, text: Phrase, used: &Rule, chain: &[&Derivation]) -> Phrase {
        self.add("Rule", Row::term("", text.clone()));
        let expanded = self.rule.rule(rule, [&[], &[]]);
        let bare = |phrase: &Phrase| phrase.to_string().replace([' ', '(', ')'], "");
        if bare(&expanded) != bare(&text) {
            self.add("Expanded", Row::term("", expanded));
        }
        let steps = chain.iter().flat_map(|derivation| match derivation {
            Derivation::R3Prime(steps, _) => &steps[..],
            _ => &[],
        });
        let steps: Vec<RuleStep> = steps.cloned().collect();
        if steps.is_empty() {
            return text;
        }
        let (stage, unrolled) = unrolling::stage(&self.rule, rule, &steps, used);
        self.stages.push(stage);
        unrolled
    }

    /// θ, and which of the links that the match shows are which of the rule's.
    fn theta(
        &mut self,
        theta: &Substitution,
        applied: &Application,
        source: &Term,
        shown: &[Link],
    ) {
        let (used, mut renamed) = (source.link_counts(), Vec::new());
        let shown: rustc_hash::FxHashSet<&Link> = shown.iter().collect();
        for (variable, &name) in &theta.renaming.0 {
            let name = self.cuts.name(Variable::Link, name);
            match *variable {
                Variable::Link(own) if self.rule.hides(own) => {}
                Variable::Link(own) if shown.contains(&name) => {
                    renamed.push(format!("{name}/{own}"))
                }
                Variable::Link(own) if used.contains_key(&name) && !used.contains_key(&own) => {
                    self.renaming.0.entry(Variable::Link(name)).or_insert(own);
                    self.process.named.insert(own);
                }
                _ => {}
            }
        }
        // θ gives a typed context on the links of its first occurrence.
        let mut typed: IndexMap<Ident, &[Link]> = IndexMap::new();
        for part in applied.instance.rule.head.parts() {
            if let Kind::Context(p) = part.kind()
                && p.form == Form::Typed
            {
                typed.entry(p.name).or_insert(&p.links);
            }
        }
        let contexts = theta.contexts.iter().map(|(name, process)| {
            let value = match typed.get(name) {
                Some([link]) => self.argument(process, *link),
                _ => self.operand(process),
            };
            match *name == gamma() && value.len() > LONGEST_REST {
                true => format!("…/${name}"),
                false => format!("{value}/${name}"),
            }
        });
        let rules = theta.rule_contexts.iter();
        let rules = rules.map(|(name, rules)| format!("{}/@{name}", self.operand(rules)));
        let pairs: Vec<String> = contexts.chain(rules).collect();
        for (lead, pairs) in [("θ =", pairs), ("links:", renamed)] {
            if !pairs.is_empty() {
                self.add(
                    "Match",
                    Row::note(lead, Arc::new(format!("[{}]", pairs.join(", ")))),
                );
            }
        }
    }

    /// A process before the `/` of a substitution.
    fn operand(&self, process: &Term) -> String {
        match self.whole(process).items().nth(1) {
            Some(_) => format!("({})", self.term(process)),
            None => self.term(process).to_string(),
        }
    }

    /// A process as it is written where it is an argument on `link`.
    fn argument(&self, process: &Term, link: Link) -> String {
        let [outside, inside] = ["_", "L0"].map(Link::new);
        let process = Renaming::of_links([(link, inside)]).term(process);
        let equation = Term::par(Term::connector(outside, inside), process);
        let text = self.process.term(&equation).to_string();
        match text.strip_prefix("_=").unwrap_or(&text) {
            operation if operation.contains(' ') => format!("({operation})"),
            plain => plain.into(),
        }
    }

    /// Adds a row for each premise, and gives the same as leaves of a tree.
    fn premises(&mut self, application: &Application) -> Vec<Tree> {
        let (instance, mut leaves) = (&application.instance, Vec::new());
        let mut holding = 0;
        for (premise, holds) in &application.premises {
            holding += usize::from(*holds && matches!(premise, Premise::NegCond(_)));
            if holding > MOST_NEG_CONDS && *holds && matches!(premise, Premise::NegCond(_)) {
                continue;
            }
            let condition =
                |text: String| (Body::Condition(text.clone()), Judgement::Condition(text));
            let (name, quantifier, (body, judgement)) = match premise {
                Premise::CardCond(q) => ("CardCond", Some(*q), condition(bounds(*q))),
                Premise::NegCond(decided) => {
                    let [cxt, neg] = self.sides(decided);
                    let body = Body::Irreducible(cxt.clone(), neg.clone());
                    let said = (body, Judgement::Irreducible(cxt, Some(neg)));
                    ("NegCond", Some(decided.quantifier), said)
                }
                Premise::Guard(constraint) => {
                    let values = where_values(constraint, &instance.values, false);
                    ("Guard", None, condition(format!("{constraint}{values}")))
                }
                Premise::Stable(contents) => {
                    let contents = self.term(contents);
                    let said = (
                        Body::Term(contents.clone()),
                        Judgement::Irreducible(contents, None),
                    );
                    ("Stable", None, said)
                }
            };
            let remark = quantifier.map(|q| format!("for {}", self.rule.quantifier(q)));
            let lead = match (premise, holds) {
                (Premise::Stable(_), true) => "holds: no step is possible in".into(),
                (Premise::Stable(_), false) => "FAILS: a step is possible in".into(),
                _ => remark.clone().unwrap_or_default(),
            };
            self.add(&format!("({name})"), Row::new(lead, body, *holds));
            if let Premise::NegCond(decided) = premise {
                self.reasons(decided);
            }
            leaves.push(Tree {
                remark: remark.unwrap_or_default(),
                holds: *holds,
                ..Tree::new(name, judgement)
            });
        }
        if holding > MOST_NEG_CONDS {
            let others = count(holding - MOST_NEG_CONDS, "more label");
            self.add(
                "(NegCond)",
                Row::words(format!("holds for {others} too, which --full shows")),
            );
        }
        leaves
    }

    fn sides(&self, decided: &NegCond) -> [Phrase; 2] {
        [self.term(&decided.cxt), self.rule.term(&decided.neg())]
    }

    /// What a (NegCond) finds, or the inner ones that keep it from finding anything.
    fn reasons(&mut self, mut decided: &NegCond) {
        while let Some(inner) = &decided.inner {
            let [cxt, neg] = self.sides(inner);
            let lead = format!("for the inner {}", self.rule.quantifier(inner.quantifier));
            let row = Row::new(lead, Body::Irreducible(cxt, neg), inner.witness.is_none());
            self.add("(NegCond)", row);
            decided = inner;
        }
        if let Some(witness) = &decided.witness {
            self.add(
                "(NegCond)",
                Row::note("witness:", self.term(&found(witness))),
            );
        }
    }
}
