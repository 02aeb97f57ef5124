//! A line of progress on a terminal.

use std::cell::Cell;
use std::io::{IsTerminal, Write};
use std::time::{Duration, Instant};

/// Appears once a job has run for a moment, and is wiped when dropped.
pub(super) struct Progress {
    /// `None` unless standard error is a terminal.
    due: Cell<Option<Instant>>,
    shown: Cell<usize>,
}

impl Progress {
    pub fn new() -> Progress {
        let due = std::io::stderr()
            .is_terminal()
            .then(|| Instant::now() + Duration::from_millis(500));
        Progress {
            due: due.into(),
            shown: 0.into(),
        }
    }

    pub fn update(&self, line: impl FnOnce() -> String) {
        if self.due.get().is_some_and(|due| Instant::now() >= due) {
            self.due
                .set(Some(Instant::now() + Duration::from_millis(200)));
            let line = line();
            let width = self.shown.replace(line.chars().count());
            let _ = write!(std::io::stderr(), "\r{line:width$}");
        }
    }

    pub fn exploring(&self, states: usize, transitions: usize) {
        self.update(|| {
            format!("{states} states, {transitions} transitions (Ctrl-C shows what was found)")
        });
    }

    pub fn wipe(&self) {
        if let width @ 1.. = self.shown.take() {
            let _ = write!(std::io::stderr(), "\r{:width$}\r", "");
        }
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.wipe();
    }
}
