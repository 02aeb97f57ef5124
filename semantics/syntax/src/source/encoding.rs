//! From the bytes of a file to its text.

use encoding_rs::{DecoderResult, EUC_JP, Encoding, SHIFT_JIS, UTF_8, UTF_16BE, UTF_16LE};

use super::{Diagnostic, Diagnostics, MAX_BYTES, Source, too_long};

pub(super) fn decode(name: &str, bytes: &[u8], label: Option<&str>) -> Result<Source, Diagnostics> {
    let refuse = |diagnostic| Diagnostics::one(&Source::new(name, ""), diagnostic);
    // UTF-16 takes two bytes where the text takes one.
    if bytes.len() > 2 * MAX_BYTES + 2 {
        return Err(refuse(too_long(name)));
    }
    if bytes.starts_with(b"\xff\xfe\0\0") || bytes.starts_with(b"\0\0\xfe\xff") {
        return Err(refuse(
            Diagnostic::error(format!("{name} is UTF-32")).note("save it as UTF-8"),
        ));
    }
    let named = label.map(by_label).transpose().map_err(refuse)?;
    let marked = Encoding::for_bom(bytes).map(|(encoding, _)| encoding);
    let source = match marked.or(named).or_else(|| unmarked_utf16(bytes)) {
        Some(encoding) => strictly(name, bytes, encoding)?,
        None => match std::str::from_utf8(bytes) {
            Ok(text) => Source::new(name, text),
            Err(_) => guess(name, bytes),
        },
    };
    source.check_size()?;
    Ok(source)
}

fn by_label(label: &str) -> Result<&'static Encoding, Diagnostic> {
    let standard = match &*label.to_ascii_lowercase().replace(['-', '_'], "") {
        "latin1" => "latin1",
        "eucjp" => "euc-jp",
        "shiftjis" | "cp932" => "shift_jis",
        "utf16" | "utf16le" => "utf-16le",
        "utf16be" => "utf-16be",
        _ => label,
    };
    Encoding::for_label_no_replacement(standard.as_bytes()).ok_or_else(|| {
        Diagnostic::error(format!("`{label}` is not a known encoding"))
            .note("some that are: utf-8, utf-16le, utf-16be, shift_jis, euc-jp, latin1")
    })
}

/// UTF-16 without a byte-order mark shows in the zero half of each ASCII character.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let zeros = |half: usize| bytes.chunks_exact(2).filter(|unit| unit[half] == 0).count();
    let (first, second) = (zeros(0), zeros(1));
    // One stray zero says nothing, unless it is half of the file.
    let excess = first.abs_diff(second);
    let telling = excess > 1 + bytes.len() / 64 || (excess, bytes.len()) == (1, 2);
    telling.then_some(if first < second { UTF_16LE } else { UTF_16BE })
}

/// The text in an encoding that is known, or the place where the bytes break it.
fn strictly(name: &str, bytes: &[u8], encoding: &'static Encoding) -> Result<Source, Diagnostics> {
    let mut decoder = encoding.new_decoder_with_bom_removal();
    let room = decoder.max_utf8_buffer_length_without_replacement(bytes.len());
    let mut text = String::with_capacity(room.unwrap_or_default());
    let (result, _) = decoder.decode_to_string_without_replacement(bytes, &mut text, true);
    let valid = Source::new(name, text);
    if result == DecoderResult::InputEmpty {
        return Ok(valid);
    }
    let at = valid.text().len();
    let source = Source::new(name, encoding.decode_with_bom_removal(bytes).0);
    let message = format!("the file is not valid {}", encoding.name());
    let diagnostic = Diagnostic::error(message).label(at..at + 1, "these bytes spell no character");
    Err(Diagnostics::one(&source, diagnostic))
}

/// Reads a file in some ASCII-compatible encoding, so that no ASCII syntax is lost.
///
/// A Japanese decoding is taken, for the sake of messages, only where it keeps every
/// byte that can end a comment. Only `]` and `\` among those can be half of a character,
/// and they matter only inside names, which [`Source::check_spelling`] refuses.
fn guess(name: &str, bytes: &[u8]) -> Source {
    let japanese = [EUC_JP, SHIFT_JIS]
        .iter()
        .find_map(|encoding| encoding.decode_without_bom_handling_and_without_replacement(bytes));
    let text = japanese.unwrap_or_else(|| UTF_8.decode_without_bom_handling(bytes).0);
    Source {
        guessed: true,
        ..Source::new(name, text)
    }
}
