//! Reading files.

use std::io::Read;
use std::path::Path;

use lmno_semantics::source::{MAX_BYTES, Source};

use crate::{Calculus, Error, Options};

/// The largest certificate, case file or report that is read.
const MOST_DOCUMENT_BYTES: usize = 256 << 20;

/// What messages call a path. `-` is standard input.
fn name(path: &Path) -> String {
    if path == Path::new("-") {
        "standard input".into()
    } else {
        path.display().to_string()
    }
}

/// The contents of a file, or of standard input for `-`. More than `most` bytes are refused.
fn bytes(path: &Path, most: usize) -> Result<Vec<u8>, Error> {
    let unreadable =
        |error: std::io::Error| Error::Input(format!("cannot read {}: {error}", name(path)));
    let reader: Box<dyn Read> = match path == Path::new("-") {
        true => Box::new(std::io::stdin().lock()),
        false => Box::new(std::fs::File::open(path).map_err(unreadable)?),
    };
    let mut bytes = Vec::new();
    reader
        .take(most as u64 + 1)
        .read_to_end(&mut bytes)
        .map_err(unreadable)?;
    if bytes.len() > most {
        return Err(Error::Input(format!(
            "{} is larger than the limit of {} MiB",
            name(path),
            most >> 20
        )));
    }
    Ok(bytes)
}

/// The text of a program's file, in the named encoding or else in the one that its bytes show.
pub(crate) fn source(path: &Path, encoding: Option<&str>) -> Result<Source, Error> {
    // UTF-16 takes two bytes for a character; the reader applies the limit to the decoded text.
    Ok(Source::decode(
        name(path),
        &bytes(path, 2 * MAX_BYTES + 2)?,
        encoding,
    )?)
}

/// The text of a JSON document, which is UTF-8, or UTF-16 as Windows shells redirect it.
pub(crate) fn document(path: &Path) -> Result<String, Error> {
    let bytes = bytes(path, MOST_DOCUMENT_BYTES)?;
    let (encoding, start) = encoding_rs::Encoding::for_bom(&bytes).unwrap_or(match bytes[..] {
        [1..=255, 0, ..] => (encoding_rs::UTF_16LE, 0),
        [0, 1..=255, ..] => (encoding_rs::UTF_16BE, 0),
        _ => (encoding_rs::UTF_8, 0),
    });
    let text = encoding.decode_without_bom_handling_and_without_replacement(&bytes[start..]);
    text.map(String::from).ok_or_else(|| {
        Error::Input(format!(
            "{} is not valid {}; save it as UTF-8",
            name(path),
            encoding.name()
        ))
    })
}

/// The calculus that the options or the file's name ask for, if they do.
pub(crate) fn calculus(source: &Source, options: &Options) -> Option<Calculus> {
    options.calculus.or(source
        .name()
        .to_ascii_lowercase()
        .ends_with(".dhl")
        .then_some(Calculus::Dhlmntal))
}
