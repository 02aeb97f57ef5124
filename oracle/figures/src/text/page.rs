//! Lines of a given width.

use unicode_width::UnicodeWidthStr;

use crate::notation::{filled, visible};
use crate::tree::Phrase;

/// The further lines of a term hang under its first unless its caption is wider than this.
const WIDEST_HANGING: usize = 14;

pub struct Page {
    pub text: String,
    pub width: usize,
}

impl Page {
    /// All text passes through here, so none of it can steer the terminal.
    pub fn line(&mut self, prefix: &str, text: &str) {
        self.text += format!("{prefix}{}", visible(text)).trim_end();
        self.text.push('\n');
    }

    pub fn room(&self, prefix: &str) -> usize {
        self.width.saturating_sub(prefix.width())
    }

    pub fn words(&mut self, first: &str, rest: &str, words: &str) {
        let lines = match words.width() <= self.room(first) {
            true => vec![words.into()],
            false => filled(words, self.room(rest)),
        };
        for (index, line) in lines.iter().enumerate() {
            self.line(if index == 0 { first } else { rest }, line);
        }
    }

    /// A phrase after a lead, with its further lines lined up under its first.
    pub fn hanging(&mut self, prefix: &str, lead: &str, phrase: &Phrase) {
        let room = self.room(prefix).saturating_sub(lead.width());
        let text = phrase.wrapped(room.max(20));
        if lead.width() > WIDEST_HANGING && text.contains('\n') {
            self.line(prefix, lead);
            return self.hanging(prefix, "  ", phrase);
        }
        let indent = " ".repeat(lead.width());
        for (index, line) in text.split('\n').enumerate() {
            let lead = if index == 0 { lead } else { &indent };
            self.line(prefix, &format!("{lead}{line}"));
        }
    }
}
