//! `equiv` and `law`: whether two processes are congruent, and whether two templates always are.

use lmno_figures::document::Block;
use lmno_space::calculi::rulebook;
use lmno_space::certificate::{FORMAT, with_evidence};
use lmno_space::interface::claim::Decision;
use lmno_space::{Calculus, Error, Options, interface, workbench};
use serde_json::{Value, json};

use super::{captioned, named_terms};
use crate::certificate::Certificate;
use crate::render::{Render, Style};
use crate::source::Source;
use crate::terms::Term;

/// The answer of [`equiv`].
#[derive(Debug)]
#[non_exhaustive]
pub enum Equivalence {
    /// The two are congruent, by this proof.
    Congruent(Certificate),
    /// They are not, and this tells them apart.
    Different(String),
}

/// The answer of [`law`].
#[derive(Debug)]
#[non_exhaustive]
pub enum Law {
    /// The law holds: the steps of this proof stay valid with any process in place of each context.
    Holds(Certificate),
    /// It does not.
    Fails(Instance),
}

/// A smallest instance of a law whose sides are not congruent.
#[derive(Debug)]
pub struct Instance {
    calculus: Calculus,
    /// Each context, such as `$p`, and the process in its place.
    pub theta: Vec<(String, Term)>,
    /// The two sides.
    pub sides: [Term; 2],
    /// What tells them apart.
    pub difference: String,
}

/// Decides whether two processes are congruent, or two quantified rules.
///
/// The proof uses none of the rules that `without` names. If the two are congruent
/// but no such proof is found, the answer is [`Error::Undecided`].
///
/// ```
/// use lmno::{Equivalence, Options, equiv};
///
/// let options = Options::default();
/// assert!(matches!(equiv("X=Y", "Y=X", &["E8", "E4"], &options)?, Equivalence::Congruent(_)));
/// assert!(matches!(equiv("{a}, b", "{a, b}", &[], &options)?, Equivalence::Different(_)));
/// # Ok::<(), lmno::Error>(())
/// ```
pub fn equiv(
    left: &str,
    right: &str,
    without: &[&str],
    options: &Options,
) -> Result<Equivalence, Error> {
    let method = Method {
        without: without.iter().map(|rule| rule.to_string()).collect(),
        ..Method::default()
    };
    method.equiv(
        Source::new("left", left),
        Source::new("right", right),
        options,
    )
}

/// Derives or refutes the law `left ≡ right`, in which `$p` stands for any process.
///
/// ```
/// use lmno::{Law, Options, law};
///
/// assert!(matches!(law("{$p, $q}", "{$q, $p}", &Options::default())?, Law::Holds(_)));
/// assert!(matches!(law("{$p}, {$q}", "{$p, $q}", &Options::default())?, Law::Fails(_)));
/// # Ok::<(), lmno::Error>(())
/// ```
pub fn law(
    left: impl Into<Source>,
    right: impl Into<Source>,
    options: &Options,
) -> Result<Law, Error> {
    Method::default().law(left, right, options)
}

/// Who looks for a proof of congruence.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Prover {
    /// Equality saturation alone. It proves small goals, and refutes none.
    Egraph,
    /// The canonical form and the planner, for goals of any size. They use no assumed law.
    Planner,
}

/// What a proof of congruence may use. Start from `Method::default()` and set what you need.
///
/// ```
/// use lmno::{Equivalence, Method, Options};
///
/// let mut method = Method::default();
/// method.with.push("{{$p}} == {$p}".into());
/// let Equivalence::Congruent(proof) = method.equiv("{{{a}}}", "{a}", &Options::default())? else {
///     panic!("the law applies twice");
/// };
/// assert!(proof.statements()[0].contains("assuming"));
/// # Ok::<(), lmno::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Method {
    /// Who looks for the proof of [`Method::equiv`]. `None` asks both.
    pub by: Option<Prover>,
    /// The names of the rules that it must not use.
    pub without: Vec<String>,
    /// Further laws that it may use, each as `P == Q`.
    pub with: Vec<Source>,
}

impl Method {
    /// [`equiv`], by this method.
    pub fn equiv(
        &self,
        left: impl Into<Source>,
        right: impl Into<Source>,
        options: &Options,
    ) -> Result<Equivalence, Error> {
        let decision = workbench::equiv(
            &left.into().text,
            &right.into().text,
            &self.lowered(),
            options,
        )?;
        Ok(match decision {
            Decision::Yes(claim) => Equivalence::Congruent(Certificate::new(vec![claim])),
            Decision::No(difference) => Equivalence::Different(difference),
        })
    }

    /// [`law`], by this method.
    pub fn law(
        &self,
        left: impl Into<Source>,
        right: impl Into<Source>,
        options: &Options,
    ) -> Result<Law, Error> {
        use interface::workbench::Law::{Derived, Refuted};

        let verdict = workbench::law(
            &left.into().text,
            &right.into().text,
            &self.lowered(),
            options,
        )?;
        Ok(match verdict {
            Derived(claim) => Law::Holds(Certificate::new(vec![claim])),
            Refuted {
                calculus,
                theta,
                sides,
                difference,
            } => Law::Fails(Instance {
                calculus,
                theta: named_terms(theta),
                sides: sides.map(Term),
                difference,
            }),
        })
    }

    fn lowered(&self) -> interface::workbench::Method<'_> {
        use interface::workbench::Prover::{Egraph, Planner};

        interface::workbench::Method {
            by: self.by.map(|by| {
                if by == Prover::Egraph {
                    Egraph
                } else {
                    Planner
                }
            }),
            without: self.without.iter().map(|rule| &**rule).collect(),
            with: self.with.iter().map(|law| &law.text).collect(),
        }
    }
}

impl Render for Equivalence {
    fn render(&self, style: impl Into<Style>) -> Result<String, Error> {
        let style = style.into();
        let blocks = || match self {
            Equivalence::Congruent(proof) => {
                let blocks = proof.headed(style.detail()).into_iter();
                blocks.chain(Block::lines("congruent")).collect()
            }
            Equivalence::Different(why) => vec![Block::Line(format!("not congruent: {why}"))],
        };
        let json = || match self {
            Equivalence::Congruent(proof) => proof.to_json(),
            Equivalence::Different(why) => {
                json!({"format": FORMAT, "congruent": false, "difference": why}).to_string()
            }
        };
        Ok(style.show("P ≡ Q", blocks, json))
    }
}

impl Instance {
    fn blocks(&self) -> Vec<Block> {
        let [p, q] = &self.sides;
        let mut blocks = vec![
            Block::Calculus(rulebook(self.calculus)),
            Block::Line("the law does not hold; a smallest instance:".into()),
        ];
        blocks.extend(
            self.theta
                .iter()
                .map(|(name, term)| captioned(name, [term])),
        );
        blocks.extend([captioned("P", [p]), captioned("Q", [q])]);
        blocks.push(Block::Line(format!("not congruent: {}", self.difference)));
        blocks
    }

    fn json(&self) -> String {
        let theta = self
            .theta
            .iter()
            .map(|(name, term)| (name.clone(), term.to_string()));
        let findings = json!({
            "holds": false, "theta": theta.collect::<Value>(), "left": self.sides[0].to_string(),
            "right": self.sides[1].to_string(), "difference": self.difference,
        });
        with_evidence(Some(self.calculus), true, &findings, &[])
    }
}

impl Render for Law {
    fn render(&self, style: impl Into<Style>) -> Result<String, Error> {
        let style = style.into();
        let proof = match self {
            Law::Holds(proof) => proof,
            Law::Fails(instance) => {
                return Ok(style.show("Law", || instance.blocks(), || instance.json()));
            }
        };
        let verdict =
            "the law holds: these steps stay valid with any process in place of each context";
        let blocks = || {
            proof
                .headed(style.detail())
                .into_iter()
                .chain(Block::lines(verdict))
                .collect()
        };
        let claim = &*proof.claims()[0];
        let json = || {
            with_evidence(
                Some(claim.calculus()),
                true,
                &json!({"holds": true}),
                &[claim],
            )
        };
        Ok(style.show("Law", blocks, json))
    }
}
