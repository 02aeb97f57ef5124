//! Writes what the kernel has accepted as theorems of the Coq development in `theories/`.
//!
//! Nothing here need be believed: a fault gives a file that Coq refuses, or a statement that the
//! reader sees to be another. This crate serves `lmno`, whose API is the stable one.

mod decision;
mod error;
mod language;
mod notation;
mod proof;

use lmno_budget::Budget;
use lmno_kernel::certificate::Claim;
use lmno_kernel::check::{self, Examined};
use lmno_kernel::claim::{Refutation, RuleCongruence, Steps};
use lmno_kernel::program::{Program, Semantics};

pub use self::error::Refusal;
use self::notation::{process, rule, template};
use self::proof::Parts;

/// The files that the theorems need, each after those that it imports.
const THEORIES: [&str; 9] = [
    include_str!("../theories/Rules.v"),
    include_str!("../theories/Facts.v"),
    include_str!("../theories/Graph.v"),
    include_str!("../theories/Absent.v"),
    include_str!("../theories/Present.v"),
    include_str!("../theories/Negation.v"),
    include_str!("../theories/Congruence.v"),
    include_str!("../theories/Checker.v"),
    include_str!("../theories/Notation.v"),
];

const PREFACE: &str = "\
(** Written by lmno. Check it with coqc, version 8.16.

    To believe it, read the first part (\"LMNtal and QLMNtal\") and the last two (\"Source text in Coq\"
    and \"The theorems\"). Coq checks all that lies between. *)

From Coq Require Import String ZArith Lia Relations Permutation Morphisms Setoid List.
Import ListNotations.
";

/// Theorems on their way into one file.
#[derive(Default)]
pub struct Script {
    text: String,
    names: Vec<String>,
    hypotheses: usize,
}

impl Script {
    /// Adds a theorem for each judgement of `claims`. Their names start with `prefix`, which Coq must take as a name.
    pub fn add(&mut self, prefix: &str, claims: &[Claim], budget: &Budget) -> Result<(), Refusal> {
        let mut theorems = Vec::new();
        for claim in claims {
            match claim {
                Claim::Steps(claim) => theorems.extend(steps(claim, budget)?),
                Claim::Refutation(claim) => theorems.push(rejection(claim)?),
                Claim::Congruence(_, claim) => {
                    let (left, steps, right) = claim.parts();
                    language::process(left).and(language::process(right))?;
                    let statement = format!("{}\n  ≡ {}", process(left), process(right));
                    let proof = format!("check_congruence_sound {}", proof::moves(steps));
                    theorems.push(Theorem::by_checker("congruence", statement, &proof));
                }
                Claim::RuleCongruence(claim) => theorems.push(rule_congruence(claim, budget)?),
                Claim::Assuming(..) => return Err(Refusal::Outside("assumed laws")),
                Claim::Dhlmntal(_) => return Err(Refusal::Outside("Directed HyperFlatLMNtal")),
            }
        }
        for (number, theorem) in (1..).zip(theorems) {
            let name = format!("{prefix}{}_{number}", theorem.kind);
            self.text += &format!("\nTheorem {name} :\n");
            for hypothesis in &theorem.hypotheses {
                self.text += "  (* HYPOTHESIS: a (NegCond) that the Coq checker cannot settle *)\n";
                self.text += &format!("  {hypothesis} ->\n");
            }
            let (statement, proof) = (theorem.statement, theorem.proof);
            self.text += &format!("  {statement}.\nProof.\n  {proof}.\nQed.\n");
            self.hypotheses += theorem.hypotheses.len();
            self.names.push(name);
        }
        Ok(())
    }

    /// How many theorems there are.
    pub fn theorems(&self) -> usize {
        self.names.len()
    }

    /// How many premises have become hypotheses.
    pub fn hypotheses(&self) -> usize {
        self.hypotheses
    }

    /// The file: the development, the theorems, and the question of what they assume.
    pub fn text(&self) -> String {
        let mut text = String::from(PREFACE);
        for theory in THEORIES {
            // A second import of the library would hide our `head`.
            let theory = theory.replace("\r\n", "\n");
            let paragraphs = theory.trim_end().split("\n\n");
            let own = paragraphs.filter(|paragraph| !paragraph.starts_with("From Coq"));
            text.extend(own.flat_map(|paragraph| ["\n", paragraph, "\n"]));
        }
        text += "\n(** * The theorems *)\n\nOpen Scope string_scope.\n";
        text += &self.text;
        if self.names.is_empty() {
            text += "\n(* There are none. *)\n";
        }
        text += "\nDefinition theorems :=\n";
        text.extend((self.names.iter()).map(|name| format!("  let _ := {name} in\n")));
        text + "  tt.\nPrint Assumptions theorems.\n"
    }
}

struct Theorem {
    kind: &'static str,
    hypotheses: Vec<String>,
    statement: String,
    proof: String,
}

impl Theorem {
    /// A theorem that follows from a soundness theorem, once its check has been computed.
    fn by_checker(kind: &'static str, statement: String, soundness: &str) -> Theorem {
        Theorem {
            kind,
            hypotheses: Vec::new(),
            statement,
            proof: format!("by_checker ({soundness})"),
        }
    }
}

fn relation(semantics: Semantics) -> &'static str {
    match semantics.quantified {
        true => "qlmntal",
        false => "lmntal",
    }
}

fn steps(claim: &Steps, budget: &Budget) -> Result<Vec<Theorem>, Refusal> {
    let is_in_language = |state| language::program(state, claim.semantics);
    claim.states.iter().try_for_each(is_in_language)?;
    match (&claim.steps[..], &claim.states[..]) {
        ([], [state]) => Ok(no_steps(state, claim.semantics)),
        (steps, _) => steps.iter().map(|(.., own)| step(own, budget)).collect(),
    }
}

fn step(step: &Examined, budget: &Budget) -> Result<Theorem, Refusal> {
    budget.check()?;
    let whole = &step.inferences[0];
    let parts = Parts::of(step)?;
    let arrow = match &whole.label {
        Some(label) => format!("{} {}", relation(step.semantics), rule(label)),
        None => "moves".into(),
    };
    let (source, target) = (process(&whole.source), process(&whole.target));
    let unsettled = parts.negative_premises().into_iter();
    let hypotheses = unsettled
        .filter(|(cxt, neg)| !decision::irreducible(cxt, neg))
        .map(|(cxt, neg)| format!("~ reducible {}\n    {}", process(&cxt), template(&neg)));
    Ok(Theorem {
        kind: "step",
        hypotheses: hypotheses.collect(),
        statement: format!("{arrow}\n    {source}\n    {target}"),
        proof: format!("by_derivation {}", parts.derivation),
    })
}

/// For a state with no step: each rule of which Coq can see that it does not apply.
fn no_steps(state: &Program, semantics: Semantics) -> Vec<Theorem> {
    let (relation, source) = (relation(semantics), process(&state.process));
    let soundness = match semantics.quantified {
        true => "stuck_sound",
        false => "unmatched_sound",
    };
    let stuck = (state.rules.iter()).filter(|own| decision::stuck(own, &state.process));
    let statement = |own| format!("forall P', ~ {relation} {}\n    {source} P'", rule(own));
    stuck
        .map(|own| Theorem::by_checker("no_step", statement(own), soundness))
        .collect()
}

fn rejection(claim: &Refutation) -> Result<Theorem, Refusal> {
    let step = &claim.refuted;
    language::program(&claim.program, step.semantics)?;
    let (parts, whole) = (Parts::of(step)?, &step.inferences[0]);
    let (Some(written), Some((unrolled, _))) = (&whole.label, &parts.instance) else {
        return Err(Refusal::Unreplayable("a refutation that uses no rule"));
    };
    let mut premises = parts.negative_premises().into_iter();
    if decision::card_cond(unrolled) && !premises.any(|(cxt, neg)| decision::fires(&cxt, &neg)) {
        return Err(Refusal::Unreplayable("this failure of (NegCond)"));
    }
    let statement = format!(
        "let R := {} in\n  let R' := {} in\n  unrolls R R' /\\ exists θ,\n    {} ≡ whole θ (head R') /\\\n    \
         ~ (CardCond R' /\\ NegCond reducible R' θ)",
        rule(written),
        rule(unrolled),
        process(&whole.source)
    );
    let proof = format!("check_rejection_sound {}", parts.derivation);
    Ok(Theorem::by_checker("rejected_match", statement, &proof))
}

fn rule_congruence(claim: &RuleCongruence, budget: &Budget) -> Result<Theorem, Refusal> {
    let [(left, left_steps), (right, right_steps)] = claim.sides();
    language::rule(left).and(language::rule(right))?;
    let left_end = check::rule_congruence(left, left_steps, budget)?;
    let right_end = check::rule_congruence(right, right_steps, budget)?;
    let proof = format!(
        "check_rules_sound {}\n    {}",
        proof::rule_moves(left_steps, Some((&left_end, &right_end)))?,
        proof::rule_moves(right_steps, None)?
    );
    let statement = format!("congruent_rules\n    {}\n    {}", rule(left), rule(right));
    Ok(Theorem::by_checker("congruence", statement, &proof))
}
