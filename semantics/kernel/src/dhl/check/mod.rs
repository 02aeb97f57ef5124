//! The checker: one function for each rule of Figs. 3 and 4.
//!
//! A derivation names rules but no terms. The checker computes each conclusion from the
//! process that it starts with, and every term on the way is a process again.

mod congruence;
mod reduction;

pub use congruence::Cursor;

use super::Process;
use super::conditions::is_process;
use super::derivation::{Inference, Step};
use crate::error::{CheckError, reject};
use lmno_budget::Budget;

/// The process that `steps` show to be congruent to `p`.
pub fn congruence(p: &Process, steps: &[Step], budget: &Budget) -> Result<Process, CheckError> {
    congruence::chain(p, steps, budget).map(Process)
}

/// The process to which the whole program `p` reduces by `derivation`.
pub fn reduction(
    p: &Process,
    derivation: &[Inference],
    budget: &Budget,
) -> Result<Process, CheckError> {
    if let Some(x) = p.free_links().first() {
        return reject("R4", format!("link `{x}` is free in the whole program"));
    }
    let result = reduction::reduce(p, derivation, budget)?;
    is_process("R4", &result)?;
    Ok(Process(result))
}
