//! Claims that the checker has accepted, and their stored form.

use lmno_semantics::budget::Limit;
use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;
use serde_json::{Value, json};

use crate::interface::claim::Claim;
use crate::{Calculus, Error, Options, calculi};

/// The version of every JSON document that this release writes.
pub const FORMAT: u32 = 1;

/// Derivations that the checker has accepted. There is no other way to get one.
pub struct Certificate {
    pub claims: Vec<Box<dyn Claim>>,
    /// Whether the search behind it says that it reached no limit. The checker does not vouch for this.
    complete: bool,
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
pub fn with_evidence(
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
    pub fn new(claims: Vec<Box<dyn Claim>>, limit: Option<Limit>) -> Certificate {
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
                Ok(Header { calculus }) => (calculi::row(Some(calculus)).read_claim)(claim, budget),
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

    /// The calculus, if all the claims are in one.
    pub fn calculus(&self) -> Option<Calculus> {
        let first = self.claims.first()?.calculus();
        self.claims
            .iter()
            .all(|claim| claim.calculus() == first)
            .then_some(first)
    }
}
