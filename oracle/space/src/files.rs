//! Reading and writing files.

use std::io::{Read, Write};
use std::path::Path;

use lmno_syntax::source::{MAX_BYTES, Source};

use crate::Error;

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
pub fn source(path: &Path, encoding: Option<&str>) -> Result<Source, Error> {
    // UTF-16 takes two bytes for a character; the reader applies the limit to the decoded text.
    Ok(Source::decode(
        name(path),
        &bytes(path, 2 * MAX_BYTES + 2)?,
        encoding,
    )?)
}

/// The text of a JSON document, which is UTF-8, or UTF-16 as Windows shells redirect it.
pub fn document(path: &Path) -> Result<String, Error> {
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

/// Replaces the file at `path` whole, or not at all. A device or a pipe is written to as it is.
pub fn write_atomically(path: &Path, contents: &[u8]) -> Result<(), Error> {
    let write = || -> std::io::Result<()> {
        let existing = std::fs::metadata(path).ok();
        if existing
            .as_ref()
            .is_some_and(|metadata| !metadata.is_file())
        {
            return std::fs::write(path, contents);
        }
        // Through a symbolic link, it is the file behind it that is replaced.
        let path = std::fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
        let folder = path
            .parent()
            .filter(|folder| !folder.as_os_str().is_empty())
            .unwrap_or(Path::new("."));
        let create = |draft: &Path| std::fs::File::create_new(draft);
        let mut draft = tempfile::Builder::new()
            .prefix(".lmno")
            .make_in(folder, create)?;
        draft.write_all(contents)?;
        if let Some(metadata) = existing {
            draft.as_file().set_permissions(metadata.permissions())?;
        }
        draft.as_file().sync_all()?;
        draft.persist(path).map(drop).map_err(|error| error.error)
    };
    write().map_err(|error| Error::Input(format!("cannot write {}: {error}", path.display())))
}
