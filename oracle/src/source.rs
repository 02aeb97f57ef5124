//! Text to be read, with a name for messages.

use std::path::Path;

use lmno_space::{Error, files};
use lmno_syntax::source;

/// Source text. A `&str` converts into one; make one yourself to name it in messages, or to read a file.
#[derive(Clone, Debug)]
pub struct Source {
    pub(crate) text: source::Source,
    is_file: bool,
}

impl Source {
    /// A text that messages call `name`. As for a file, a name that ends in `.dhl` selects DHLMNtal.
    pub fn new(name: &str, text: &str) -> Source {
        Source {
            text: source::Source::new(name, text),
            is_file: false,
        }
    }

    /// The text of a file, or of standard input if the path is `-`.
    /// Without an `encoding`, such as `shift_jis`, it is UTF-8 or UTF-16.
    pub fn read(path: impl AsRef<Path>, encoding: Option<&str>) -> Result<Source, Error> {
        Ok(Source {
            text: files::source(path.as_ref(), encoding)?,
            is_file: true,
        })
    }

    /// As the command line gives it: the text, or `@FILE`.
    pub(crate) fn operand(&self) -> String {
        match self.is_file {
            true => format!("@{}", self.text.name()),
            false => self.text.text().into(),
        }
    }
}

impl From<&str> for Source {
    fn from(text: &str) -> Source {
        Source::new("text", text)
    }
}
