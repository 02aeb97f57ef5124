//! Any bytes are refused with a message, or read as a program that prints, reads back and takes checked steps.

#![no_main]

use std::time::Duration;

use lmno::{Calculus, Certificate, Error, Options, Program};
use lmno_syntax::parse;
use lmno_syntax::source::Source;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(source) = Source::decode("fuzz", bytes, None) else {
        return;
    };
    let mut options = Options::default();
    options.max_states = Some(4);
    options.max_steps = Some(2);
    match parse(&source) {
        Ok(term) => assert_eq!(
            parse(&Source::new("printed", term.to_string())).ok(),
            Some(term)
        ),
        Err(diagnostics) => {
            assert!(!diagnostics.to_string().is_empty());
            options.calculus = Some(Calculus::Dhlmntal);
        }
    }
    // A step costs a hundred times as much as reading, so only some inputs take one.
    options.timeout = bytes
        .len()
        .is_multiple_of(16)
        .then_some(Duration::from_millis(200));
    let steps = match Program::parse(source.text(), &options) {
        Ok(_) if options.timeout.is_none() => return,
        program => program.and_then(|program| program.step()),
    };
    match steps.and_then(|steps| Certificate::verify(&steps.certificate().to_json(), &options)) {
        Ok(certificate) => drop(certificate.to_text()),
        Err(error @ (Error::Internal(_) | Error::Invalid(_))) => panic!("{error}"),
        Err(error) => drop(error.to_string()),
    }
});
