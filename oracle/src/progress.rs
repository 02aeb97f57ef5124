//! A line of progress on a terminal.

use std::cell::Cell;
use std::io::{IsTerminal, Write};
use std::time::{Duration, Instant};

use lmno_figures::notation::clipped;
use lmno_space::Options;
use lmno_space::explore::Exploration;
use unicode_width::UnicodeWidthStr;

/// A line that wraps cannot be overwritten.
const LONGEST: usize = 78;

/// Appears once a job has run for a moment, and is wiped when dropped.
pub(crate) struct Progress {
    /// `None` unless it is wanted and standard error is a terminal.
    due: Cell<Option<Instant>>,
    /// The columns of the line that is shown.
    shown: Cell<usize>,
}

impl Progress {
    pub fn new(options: &Options) -> Progress {
        let shown = options.progress && std::io::stderr().is_terminal();
        let due = shown.then(|| Instant::now() + Duration::from_millis(500));
        Progress {
            due: due.into(),
            shown: 0.into(),
        }
    }

    pub fn update(&self, line: impl FnOnce() -> String) {
        if self.due.get().is_some_and(|due| Instant::now() >= due) {
            self.due
                .set(Some(Instant::now() + Duration::from_millis(200)));
            let _ = std::io::stderr().write_all(self.replacing(&line()).as_bytes());
        }
    }

    /// What puts `line`, which may hold a user's text, in place of the one that is shown.
    fn replacing(&self, line: &str) -> String {
        let line = clipped(line, LONGEST);
        let spare = self
            .shown
            .replace(line.width())
            .saturating_sub(line.width());
        format!("\r{line}{:spare$}", "")
    }

    pub fn exploring(&self, states: usize, transitions: usize) {
        self.update(|| {
            format!("{states} states, {transitions} transitions (Ctrl-C shows what was found)")
        });
    }
}

/// Gives `search` an exploration under `options` that shows its progress.
pub(crate) fn exploring<T>(options: &Options, search: impl FnOnce(Exploration) -> T) -> T {
    let progress = Progress::new(options);
    search(Exploration {
        progress: Some(&|states, transitions| progress.exploring(states, transitions)),
        ..Exploration::new(options)
    })
}

impl Drop for Progress {
    fn drop(&mut self) {
        if let width @ 1.. = self.shown.take() {
            let _ = write!(std::io::stderr(), "\r{:width$}\r", "");
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_cannot_steer_the_terminal_or_leave_its_line() {
        let progress = Progress::new(&Options::default());
        assert_eq!(progress.replacing("\u{1b}c\n"), "\r\\u{1b}c\\n");
        assert_eq!(progress.replacing("日本"), "\r日本     ");
        assert!(progress.replacing(&"n".repeat(70_000)).width() <= 80);
        progress.shown.take();
    }
}
