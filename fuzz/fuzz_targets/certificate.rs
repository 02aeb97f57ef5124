//! Any text is refused, or verified as a certificate that can be shown and stored again.

#![no_main]

use libfuzzer_sys::{fuzz_mutator, fuzz_target, fuzzer_mutate};
use lmno::{Certificate, Error, Options};
use serde_json::Value;

fuzz_target!(|text: &str| {
    match Certificate::verify(text, &Options::default()) {
        Ok(certificate) => {
            let again = Certificate::verify(&certificate.to_json(), &Options::default());
            assert_eq!(
                again.map(|again| again.statements()).ok(),
                Some(certificate.statements())
            );
            certificate.to_text();
        }
        Err(error) => assert!(!matches!(error, Error::Internal(_)), "{error}"),
    }
});

/// The JSON pointer of every value.
fn pointers(value: &Value, path: String, found: &mut Vec<String>) {
    match value {
        Value::Array(items) => items
            .iter()
            .enumerate()
            .for_each(|(index, item)| pointers(item, format!("{path}/{index}"), found)),
        Value::Object(entries) => entries
            .iter()
            .for_each(|(key, item)| pointers(item, format!("{path}/{key}"), found)),
        _ => {}
    }
    found.push(path);
}

/// Replaces one value by another of its type, so that the result is still JSON and gets as far as the checker.
fn graft(json: &[u8], seed: usize) -> Option<Vec<u8>> {
    let mut document: Value = serde_json::from_slice(json).ok()?;
    let mut paths = Vec::new();
    pointers(&document, String::new(), &mut paths);
    let victim = &paths[seed % paths.len()];
    let kind = std::mem::discriminant(document.pointer(victim)?);
    let mut donors = paths
        .iter()
        .cycle()
        .skip(seed / 1024 % paths.len())
        .filter_map(|path| document.pointer(path));
    let donor = donors
        .find(|donor| std::mem::discriminant(*donor) == kind)?
        .clone();
    *document.pointer_mut(victim)? = donor;
    serde_json::to_vec(&document).ok()
}

fuzz_mutator!(|data: &mut [u8], size: usize, max_size: usize, seed: u32| {
    let grafted = (seed % 4 != 0)
        .then(|| graft(&data[..size], seed as usize / 4))
        .flatten();
    match grafted.filter(|json| json.len() <= max_size) {
        Some(json) => {
            data[..json.len()].copy_from_slice(&json);
            json.len()
        }
        None => fuzzer_mutate(data, size, max_size),
    }
});
