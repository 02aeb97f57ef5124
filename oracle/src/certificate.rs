//! Claims that the checker has accepted, and their stored form.

use std::fmt;

use lmno_semantics::budget::Limit;
use lmno_semantics::source::Source;
use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;
use serde_json::{Value, json};

use crate::claim::{Claim, Decision};
use crate::render::{Block, Document, text};
use crate::tree::Detail;
use crate::{Calculus, Error, Options, dhl, input, lmntal};

/// The version of every JSON document that this release writes.
pub(crate) const FORMAT: u32 = 1;

/// Derivations that the checker has accepted. There is no other way to get one.
///
/// ```
/// use lmno::{Certificate, Options, Program};
///
/// let options = Options::default();
/// let json = Program::parse("a. a :- b.", &options)?.step()?.certificate().to_json();
/// assert_eq!(Certificate::verify(&json, &options)?.statements().len(), 1);
/// assert!(Certificate::verify(&json.replace("R6", "R4"), &options).is_err());
/// # Ok::<(), lmno::Error>(())
/// ```
pub struct Certificate {
    pub(crate) claims: Vec<Box<dyn Claim>>,
    /// Whether the search behind it says that it reached no limit. The checker does not vouch for this.
    complete: bool,
}

impl fmt::Debug for Certificate {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Certificate")
            .field("statements", &self.statements())
            .finish_non_exhaustive()
    }
}

/// The answer of [`equiv`].
#[derive(Debug)]
#[non_exhaustive]
pub enum Equivalence {
    /// The two are congruent, by this proof.
    Congruent(Certificate),
    /// They are not, and this tells them apart.
    Different(String),
}

#[derive(Serialize)]
struct Written<'a> {
    format: u32,
    #[serde(skip_serializing_if = "Option::is_none")]
    calculus: Option<Calculus>,
    complete: bool,
    #[serde(flatten)]
    findings: &'a Value,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    claims: Vec<Box<RawValue>>,
}

/// A JSON document with the keys of `findings`. If there are claims to bear them out, it is also a certificate.
pub(crate) fn with_evidence(
    calculus: Option<Calculus>,
    complete: bool,
    findings: &Value,
    claims: &[&dyn Claim],
) -> String {
    let claims = claims.iter().map(|claim| claim.to_json()).collect();
    serde_json::to_string(&Written {
        format: FORMAT,
        calculus,
        complete,
        findings,
        claims,
    })
    .expect("these types have only string keys")
}

/// Other keys are the findings of the command that wrote it, and prove nothing.
#[derive(Deserialize)]
struct Stored<'a> {
    format: u32,
    calculus: Option<Calculus>,
    #[serde(default)]
    complete: Value,
    #[serde(borrow)]
    claims: Option<Vec<&'a RawValue>>,
}

#[derive(Deserialize)]
struct Header {
    calculus: Calculus,
}

impl Certificate {
    /// `limit` is the one that ended the search behind the claims, if one did.
    pub(crate) fn new(claims: Vec<Box<dyn Claim>>, limit: Option<Limit>) -> Certificate {
        Certificate {
            claims,
            complete: limit.is_none(),
        }
    }

    /// Replays a stored certificate with the checker alone. Of the options, only the limits on time and memory apply.
    ///
    /// [`Error::Invalid`] means that it does not prove what it states, and [`Error::Input`] that it is no certificate at all.
    pub fn verify(json: &str, options: &Options) -> Result<Certificate, Error> {
        let budget = &options.budget();
        let stored: Stored = serde_json::from_str(json.trim_start_matches('\u{feff}'))
            .map_err(|error| Error::Input(format!("this is not a certificate: {error}")))?;
        if stored.format != FORMAT {
            return Err(Error::Input(format!(
                "this certificate has format {}, and this lmno reads format {FORMAT}",
                stored.format
            )));
        }
        let claims = stored.claims.ok_or_else(|| {
            Error::Input("this is not a certificate: it has no \"claims\"".into())
        })?;
        if claims.is_empty() {
            return Err(Error::Invalid("it holds no claim".into()));
        }
        let read = |(number, claim): (usize, &RawValue)| {
            let read = match serde_json::from_str(claim.get()) {
                Err(error) => Err(Error::Invalid(error.to_string())),
                Ok(Header { calculus })
                    if stored.calculus.is_some_and(|stated| stated != calculus) =>
                {
                    Err(Error::Invalid(format!(
                        "it is in {calculus}, not in the calculus of the certificate"
                    )))
                }
                Ok(Header {
                    calculus: Calculus::Dhlmntal,
                }) => dhl::read_claim(claim, budget),
                Ok(_) => lmntal::read_claim(claim, budget),
            };
            read.map_err(|error| match error {
                Error::Invalid(why) => Error::Invalid(format!("claim {number}: {why}")),
                other => other,
            })
        };
        Ok(Certificate {
            claims: (1..).zip(claims).map(read).collect::<Result<_, _>>()?,
            complete: stored.complete == true,
        })
    }

    /// What it proves, one line for each judgement.
    pub fn statements(&self) -> Vec<String> {
        self.claims
            .iter()
            .flat_map(|claim| claim.statements())
            .collect()
    }

    /// The JSON that [`verify`](Certificate::verify) reads.
    pub fn to_json(&self) -> String {
        let claims: Vec<&dyn Claim> = self.claims.iter().map(|claim| &**claim).collect();
        with_evidence(self.calculus(), self.complete, &json!({}), &claims)
    }

    /// The derivation trees, for a terminal of 100 columns.
    pub fn to_text(&self) -> String {
        text::render(
            &Document {
                title: String::new(),
                blocks: self.blocks(Detail::Folded),
            },
            100,
        )
    }

    /// The calculus, if all the claims are in one.
    pub(crate) fn calculus(&self) -> Option<Calculus> {
        let first = self.claims.first()?.calculus();
        self.claims
            .iter()
            .all(|claim| claim.calculus() == first)
            .then_some(first)
    }

    pub(crate) fn blocks(&self, detail: Detail) -> Vec<Block> {
        self.claims
            .iter()
            .flat_map(|claim| claim.sections(detail))
            .map(Block::Derivation)
            .collect()
    }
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
    decide(
        &Source::new("left", left),
        &Source::new("right", right),
        without,
        options,
    )
}

pub(crate) fn decide(
    left: &Source,
    right: &Source,
    without: &[&str],
    options: &Options,
) -> Result<Equivalence, Error> {
    let decision = match input::calculus(left, options).or(input::calculus(right, options)) {
        Some(Calculus::Dhlmntal) => dhl::equiv(left, right, without, &options.budget())?,
        calculus => lmntal::equiv(left, right, without, calculus, &options.budget())?,
    };
    Ok(match decision {
        Decision::Yes(claim) => Equivalence::Congruent(Certificate::new(vec![claim], None)),
        Decision::No(difference) => Equivalence::Different(difference),
    })
}
