//! `--format coq`: derivations as theorems that Coq checks.

use lmno_coq::{Refusal, Script};
use lmno_figures::notation::count;
use lmno_space::interface::claim::own;

use super::common::Common;
use super::{Answer, complain};
use crate::{Calculus, Certificate, Error, Example, Steps};

pub(super) fn certificate(certificate: &Certificate, common: &Common) -> Result<Answer, Error> {
    let mut script = Script::default();
    add(&mut script, "", certificate, common)?;
    write(&script, common)
}

pub(super) fn steps(steps: &Steps, common: &Common) -> Result<Answer, Error> {
    let answer = certificate(steps.certificate(), common)?;
    if let Some(limit) = steps.limit() {
        complain(&format!("incomplete: {limit}"));
    }
    Ok(Answer::all([answer, Answer::unless(steps.limit())]))
}

/// Those of Directed HyperFlatLMNtal are left out of a collection, and refused by themselves.
pub(super) fn examples(examples: &[Example], common: &Common) -> Result<Answer, Error> {
    let mut script = Script::default();
    for example in examples {
        let shown = example.show(&common.options(), common.style().detail())?;
        if examples.len() == 1 || shown.certificate.0.calculus() != Some(Calculus::Dhlmntal) {
            let prefix = format!("{}_", example.name().replace('-', "_"));
            add(&mut script, &prefix, &shown.certificate, common)?;
        }
    }
    write(&script, common)
}

/// A no has no proof to export, so it goes to standard error and no file is written.
pub(super) fn no(verdict: &str) -> Result<Answer, Error> {
    complain(verdict);
    Ok(Answer::No)
}

fn add(
    script: &mut Script,
    prefix: &str,
    from: &Certificate,
    common: &Common,
) -> Result<(), Error> {
    // The stored form is the one way from any claim to the kernel's own. Its texts are not exported.
    let budget = common.options().budget();
    let claims = lmno_kernel::verify(&from.to_json(), &|_, _| true, &budget);
    let claims = claims.map_err(|error| match error {
        lmno_kernel::certificate::VerifyError::Check(error) => own(error),
        lmno_kernel::certificate::VerifyError::Unreadable(why) => Error::Internal(why),
    })?;
    let refused = |refusal| match refusal {
        Refusal::Outside(feature) => Error::Input(format!(
            "--format coq does not cover {feature}: it has only the paper's atoms, connectors, membranes, $p and quantifiers"
        )),
        Refusal::Unreplayable(part) => {
            Error::Input(format!("the Coq checker cannot replay {part}"))
        }
        Refusal::Kernel(error) => own(error),
    };
    script.add(prefix, &claims, &budget).map_err(refused)
}

fn write(script: &Script, common: &Common) -> Result<Answer, Error> {
    common.write(&script.text())?;
    if script.theorems() == 0 {
        complain("warning: there is no step to prove, so the file holds no theorem");
    }
    if script.hypotheses() == 0 {
        return Ok(Answer::Yes);
    }
    complain(&format!(
        "undecided: the Coq checker cannot settle {} of (NegCond); each is marked HYPOTHESIS in its theorem",
        count(script.hypotheses(), "premise")
    ));
    Ok(Answer::Undecided)
}
