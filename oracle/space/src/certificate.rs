//! Claims that the checker has accepted, and their stored form.

use crate::json::array;
use lmno_budget::Limit;
use lmno_kernel::certificate::VerifyError;
use lmno_kernel::check::CheckError;
use lmno_kernel::term::Term;
use lmno_syntax::parse;
use lmno_syntax::source::Source;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use crate::interface::claim::Claim;
use crate::{Calculus, Error, Options, calculi};

/// The version of every JSON document that this release writes.
pub use lmno_kernel::certificate::FORMAT;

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
}

/// A JSON document with the keys of `findings`. If there are claims to bear them out, it is also a certificate.
pub fn with_evidence(
    calculus: Option<Calculus>,
    complete: bool,
    findings: &Value,
    claims: &[&dyn Claim],
) -> String {
    let written = Written {
        format: FORMAT,
        calculus,
        complete,
        findings,
    };
    let json = serde_json::to_string(&written).expect("these types have only string keys");
    match json.strip_suffix('}') {
        Some(keys) if !claims.is_empty() => {
            let claims = array(claims.iter().map(|claim| claim.to_json()));
            format!("{keys},\"claims\":{claims}}}")
        }
        _ => json,
    }
}

/// What a stored certificate says beside its claims.
#[derive(Deserialize)]
struct Stored {
    #[serde(default)]
    complete: Value,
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
        let spells = |text: &str, term: &Term| {
            parse(&Source::new("text", text)).is_ok_and(|read| read == *term)
        };
        let claims =
            lmno_kernel::verify(json, &spells, &options.budget()).map_err(|error| match error {
                VerifyError::Unreadable(why) => Error::Input(why),
                VerifyError::Check(CheckError::Rejected(why)) => Error::Invalid(why),
                VerifyError::Check(CheckError::Undecided(limit)) => limit.into(),
            })?;
        let stored = serde_json::from_str::<Stored>(json.trim_start_matches('\u{feff}'));
        Ok(Certificate {
            claims: claims.into_iter().map(calculi::presented).collect(),
            complete: stored.is_ok_and(|stored| stored.complete == true),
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
