//! Source text, and the messages that point into it.

pub(crate) mod cursor;
mod diagnostic;
mod encoding;
mod excerpt;
pub(crate) mod size;
pub(crate) mod stray;

pub use diagnostic::{Caution, Diagnostic, Diagnostics};

use std::sync::Arc;

/// A range of bytes in a [`Source`].
pub type Span = std::ops::Range<usize>;

/// The longest source that is read, in bytes.
pub const MAX_BYTES: usize = 32 << 20;

/// A text and the name that messages give it. Cloning shares it.
#[derive(Clone, Debug)]
pub struct Source {
    name: Arc<str>,
    text: Arc<str>,
    /// Whether the file's encoding is unknown, so that only the ASCII part of the text is certain.
    guessed: bool,
}

impl Source {
    /// The source with this text, less any byte-order mark. Every line end becomes `\n`.
    pub fn new(name: impl AsRef<str>, text: impl AsRef<str>) -> Source {
        let text = text.as_ref();
        let text = text.strip_prefix('\u{feff}').unwrap_or(text);
        Source {
            name: name.as_ref().into(),
            text: match text.contains('\r') {
                true => text.replace("\r\n", "\n").replace('\r', "\n").into(),
                false => text.into(),
            },
            guessed: false,
        }
    }

    /// The source that a file holds, in the named encoding or else in the one that its bytes show.
    ///
    /// Bytes that are neither UTF-8 nor UTF-16 are accepted, but only comments can rely
    /// on them: see [`Source::check_spelling`].
    pub fn decode(
        name: impl AsRef<str>,
        bytes: &[u8],
        encoding: Option<&str>,
    ) -> Result<Source, Diagnostics> {
        encoding::decode(name.as_ref(), bytes, encoding)
    }

    /// A part of this source's text, under the same name and with the same doubts about its encoding.
    pub fn with_text(&self, text: &str) -> Source {
        Source {
            text: text.into(),
            ..self.clone()
        }
    }

    /// What messages call it.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The text that spans refer to.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// Refuses a source that is longer than [`MAX_BYTES`].
    pub fn check_size(&self) -> Result<(), Diagnostics> {
        match self.text.len() {
            ..=MAX_BYTES => Ok(()),
            _ => Err(Diagnostics::one(self, too_long(self.name()))),
        }
    }

    /// Refuses the name at `span` if its spelling depends on an encoding that could not be told.
    /// A reader calls this on every quoted name and string.
    pub fn check_spelling(&self, span: Span) -> Result<(), Diagnostic> {
        if !self.guessed || self.text[span.clone()].is_ascii() {
            return Ok(());
        }
        Err(
            Diagnostic::error("the file is not UTF-8, and this name depends on its encoding")
                .label(span, "not ASCII")
                .note("name the encoding with `--encoding shift_jis`, `euc-jp` or `latin1`, or save the file as UTF-8"),
        )
    }
}

fn too_long(name: &str) -> Diagnostic {
    Diagnostic::error(format!("{name} is longer than {} MiB", MAX_BYTES >> 20))
}
