//! Claims in a certificate. The types here are the format, which `docs/dhlmntal.md` describes.

mod read;
mod write;

use serde::{Deserialize, Serialize};

pub(crate) use read::read_claim;
pub(super) use write::write_claim;

use crate::Calculus;

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Stored {
    calculus: Calculus,
    /// Each after its parts, which it names by their positions here.
    terms: Vec<StoredTerm>,
    statements: Vec<StoredStatement>,
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
enum StoredTerm {
    Null,
    Atom(String, StoredName, Vec<String>),
    Indirection(String, String),
    Molecule(usize, usize),
    Creation(String, usize),
    Rule(Option<String>, usize, usize),
}

#[derive(Serialize, Deserialize)]
#[serde(untagged, deny_unknown_fields)]
enum StoredName {
    Symbol(String),
    Int { int: String },
    String { string: String },
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "lowercase", deny_unknown_fields)]
enum StoredStatement {
    Congruent {
        left: usize,
        right: usize,
        steps: Vec<StoredStep>,
    },
    Reduces {
        left: usize,
        right: usize,
        derivation: Vec<StoredInference>,
    },
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct StoredStep {
    rule: String,
    depth: u32,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    backward: bool,
    /// `X`, and `Y` if the rule has one.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    links: Vec<String>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    tails: Vec<u32>,
    /// The two rules of (lmno-Rename).
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    terms: Vec<usize>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct StoredInference {
    rule: String,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    before: Vec<StoredStep>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    after: Vec<StoredStep>,
}
