//! Derivations, as the checker of `Congruence.v` and `Checker.v` takes them.

use indexmap::IndexSet;
use lmno_kernel::check::Examined;
use lmno_kernel::derivation::{Axiom, Derivation, RuleStep, Side, Step, Substitution};
use lmno_kernel::name::Ident;
use lmno_kernel::quantifier::{cxt, gamma, global_membrane, neg, simp};
use lmno_kernel::renaming::{Renaming, Variable, variables};
use lmno_kernel::rule::Rule;
use lmno_kernel::term::{Kind, Quantifier, Quantity, Term};

use crate::decision::negations;
use crate::error::Refusal;
use crate::notation::{integer, process, string};

/// A derivation in Coq's terms, with the rule and the θ of its (R6) or (RQ).
pub struct Parts<'a> {
    pub derivation: String,
    pub instance: Option<(Rule, &'a Substitution)>,
}

impl<'a> Parts<'a> {
    pub fn of(step: &'a Examined) -> Result<Parts<'a>, Refusal> {
        let (mut rule, mut instance) = (step.inferences[0].label.clone(), None);
        let (mut opening, mut closings) = (String::new(), Vec::new());
        for (index, derivation) in step.transition.derivation.chain().enumerate() {
            let mut closing = ")".into();
            opening += &match (derivation, &rule) {
                (Derivation::R1(_), _) => "(r1 ".into(),
                (Derivation::R2(_), _) => "(r2 ".into(),
                (Derivation::R3(before, _, after), _) => {
                    closing = format!("\n    {})", moves(after));
                    format!("(r3\n    {}\n    ", moves(before))
                }
                // In Coq a renaming comes with an (EQ). Other labels alone change no premise.
                (Derivation::R3Prime(steps, _), _) if only_relabels(steps) => "(".into(),
                (Derivation::R3Prime(steps, _), _) => {
                    rule = step.inferences[index + 1].label.clone();
                    format!("(r3' {}\n    ", unrolling(steps)?)
                }
                (Derivation::R4, _) => "(r4".into(),
                (Derivation::R5, _) => "(r5".into(),
                (Derivation::R6(own) | Derivation::Rq(own), Some(rule)) => {
                    instance = Some((rule.clone(), own));
                    format!("({} {}", derivation.name().to_lowercase(), theta(rule, own))
                }
                _ => return Err(Refusal::Unreplayable(derivation.name())),
            };
            closings.push(closing);
        }
        opening.extend(closings.into_iter().rev());
        Ok(Parts {
            derivation: opening,
            instance,
        })
    }

    /// `cxt({T, $γ})θ` and `neg(l, {T, $γ})` for each outermost `l<^>`, to the very parentheses of `NegCond`.
    pub fn negative_premises(&self) -> Vec<(Term, Term)> {
        fn substitute(template: &Term, theta: &Substitution) -> Term {
            match template.kind() {
                Kind::Context(p) => given(theta, p.name),
                _ => template.map(|inner| substitute(inner, theta)),
            }
        }
        let Some((rule, theta)) = &self.instance else {
            return Vec::new();
        };
        let global = global_membrane(&rule.head, false);
        let target = substitute(&cxt(&global), theta);
        let labels = negations(&rule.head).into_iter();
        labels.map(|l| (target.clone(), neg(l, &global))).collect()
    }
}

fn only_relabels(steps: &[RuleStep]) -> bool {
    let is_label = |variable: &Variable| matches!(variable, Variable::Label(_));
    matches!(steps, [RuleStep::E4(own)] if own.0.keys().all(is_label))
}

/// What θ gives to the context that the rule calls `p` before θ renames it.
fn given(theta: &Substitution, p: Ident) -> Term {
    let name = theta.renaming.name(Variable::Context, p);
    theta.contexts.get(&name).cloned().unwrap_or_default()
}

fn theta(rule: &Rule, theta: &Substitution) -> String {
    let sides = simp(&Term::par(rule.head.clone(), rule.body.clone()));
    let used: IndexSet<Variable> = variables(&sides).collect();
    let (mut links, mut contexts) = (Vec::new(), Vec::new());
    for variable in used {
        match (variable, theta.renaming.0.get(&variable)) {
            (Variable::Link(x), Some(y)) => links.push(format!("({}, {})", string(x), string(y))),
            (Variable::Context(p), _) => contexts.push(format!(
                "(Named {}, {})",
                string(p),
                process(&given(theta, p))
            )),
            _ => {}
        }
    }
    let rest = theta.contexts.get(&gamma());
    contexts.extend(rest.map(|rest| format!("(Gamma, {})", process(rest))));
    format!("(theta {}\n    {})", list(links), list(contexts))
}

/// A list, in lines. A long one is joined from pieces, since Coq's stack grows with each element.
fn list(items: Vec<String>) -> String {
    const PIECE: usize = 500;
    let piece = |items: &[String]| {
        let (mut text, mut line) = (String::new(), 0);
        for (index, item) in items.iter().enumerate() {
            if index > 0 && text.len() - line + item.len() > 90 {
                text += ";\n     ";
                line = text.len();
            } else if index > 0 {
                text += "; ";
            }
            text += item;
        }
        format!("[{text}]")
    };
    if items.len() <= PIECE {
        return piece(&items);
    }
    let pieces = items.chunks(PIECE).map(piece).collect();
    format!("(List.concat {})", list(pieces))
}

pub fn moves(steps: &[Step]) -> String {
    list(steps.iter().map(one_move).collect())
}

fn one_move(step: &Step) -> String {
    let axiom = match step.axiom {
        Axiom::E4 { x, y } => format!("(e4 {} {})", string(x), string(y)),
        Axiom::E7 { x } => format!("(e7 {})", string(x)),
        Axiom::E9 { x, port } => format!("(e9 {} {port})", string(x)),
        axiom => axiom.name().to_lowercase(),
    };
    let direction = if step.backward { "Bw" } else { "Fw" };
    format!("{direction} {axiom} {}", step.depth)
}

fn spelled(name: Option<Ident>) -> String {
    name.map_or_else(|| string(""), string)
}

fn quantifier(quantifier: Quantifier) -> String {
    let label = spelled(quantifier.label);
    match quantifier.quantity {
        Quantity::NonExistence => format!("(Not {label})"),
        Quantity::Cardinality(z1, z2) => {
            let z2 = z2.map_or("None".into(), |z2| format!("(Some {}%Z)", integer(z2)));
            format!("(Card {label} {} {z2})", integer(z1))
        }
    }
}

fn names(pairs: impl Iterator<Item = (Variable, Option<Ident>)>) -> String {
    let pair = |(variable, name)| {
        let variable = match variable {
            Variable::Link(x) => format!("Link {}", string(x)),
            Variable::Context(p) => format!("Context {}", string(p)),
            Variable::Label(q) => format!("Label {}", quantifier(q)),
            Variable::RuleContext(_) | Variable::Bundle(_) => return None,
        };
        Some(format!("({variable}, {})", spelled(name)))
    };
    list(pairs.filter_map(pair).collect())
}

fn renaming(renaming: &Renaming) -> String {
    names(renaming.0.iter().map(|(from, to)| (*from, Some(*to))))
}

fn unrolling(steps: &[RuleStep]) -> Result<String, Refusal> {
    let round = |round: &[RuleStep]| {
        let (first, q, copy) = match round {
            [RuleStep::Eq(q, copy)] => ("[]".into(), q, copy),
            [RuleStep::E4(first), RuleStep::Eq(q, copy)] => (renaming(first), q, copy),
            _ => return Err(Refusal::Unreplayable("an (R3') that does more than unroll")),
        };
        Ok(format!("({first}, {}, {})", quantifier(*q), renaming(copy)))
    };
    let rounds = steps.split_inclusive(|step| matches!(step, RuleStep::Eq(..)));
    rounds.map(round).collect::<Result<_, _>>().map(list)
}

/// The steps, and then the renaming of the first of `ends` to the second, which the kernel leaves unsaid.
pub fn rule_moves(steps: &[RuleStep], ends: Option<(&Rule, &Rule)>) -> Result<String, Refusal> {
    let rule_move = |step: &RuleStep| match step {
        RuleStep::Eq(q, copy) => Ok(format!("ByEQ {} {}", quantifier(*q), renaming(copy))),
        RuleStep::E4(own) => Ok(format!("ByRenaming {}", renaming(own))),
        RuleStep::Within(Side::Head, step) => Ok(format!("InHead ({})", one_move(step))),
        RuleStep::Within(Side::Body, step) => Ok(format!("InBody ({})", one_move(step))),
        RuleStep::Cross(..) => Err(Refusal::Unreplayable(step.name())),
    };
    let mut moves: Vec<String> = steps.iter().map(rule_move).collect::<Result<_, _>>()?;
    if let Some((from, to)) = ends {
        let pairs = from.variables().zip(to.variables().map(Variable::name));
        let pairs: IndexSet<_> = pairs.filter(|(old, new)| old.name() != *new).collect();
        moves.push(format!("ByRenaming {}", names(pairs.into_iter())));
    }
    Ok(list(moves))
}
