//! The few short lines of a source that one message shows.

use codespan_reporting::files::{Error, Files};

use super::{Source, Span};

/// Lines of more bytes than this are clipped.
const LONG_LINE: usize = 200;
/// How many bytes of a clipped line are shown on each side of a place.
const MARGIN: usize = 40;

/// A small file for codespan-reporting to draw, whose rows know their place in the source.
pub(super) struct Excerpt<'a> {
    source: &'a Source,
    text: String,
    rows: Vec<Row>,
}

struct Row {
    /// Where it is in the excerpt.
    span: Span,
    /// The number of its line in the source.
    line: usize,
    /// How many characters of that line lie before it.
    skipped: usize,
}

/// `c`, or a stand-in of the same length in bytes if a terminal would obey `c`.
pub(super) fn printable(c: char) -> char {
    match c {
        '\t' | '\n' => c,
        '\u{80}'..='\u{9f}' => '¿',
        '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' => '\u{fffd}',
        _ if c.is_control() => '?',
        _ => c,
    }
}

impl<'a> Excerpt<'a> {
    /// The excerpt that shows the first line of each span, and where the spans are in it.
    pub(super) fn around<'s>(
        source: &'a Source,
        spans: impl Iterator<Item = &'s Span>,
    ) -> (Excerpt<'a>, Vec<Span>) {
        let places: Vec<(Span, Span)> = spans.map(|span| place(source.text(), span)).collect();
        let mut windows: Vec<Span> = places.iter().map(|(_, window)| window.clone()).collect();
        windows.sort_by_key(|window| window.start);
        windows.dedup_by(|next, last| {
            let overlap = next.start <= last.end;
            if overlap {
                last.end = last.end.max(next.end);
            }
            overlap
        });
        let mut excerpt = Excerpt {
            source,
            text: String::new(),
            rows: Vec::new(),
        };
        let starts: Vec<usize> = windows.iter().map(|window| excerpt.show(window)).collect();
        let moved = places.iter().map(|(span, _)| {
            let index = windows.partition_point(|window| window.start <= span.start) - 1;
            let start = span.start - windows[index].start + starts[index];
            start..start + span.len()
        });
        (excerpt, moved.collect())
    }

    /// Adds a row for a part of one line, and says where that part starts in the excerpt.
    fn show(&mut self, window: &Span) -> usize {
        let text = self.source.text();
        let (before, after) = (&text[..window.start], &text[window.end..]);
        let line = 1 + before.bytes().filter(|byte| *byte == b'\n').count();
        let skipped = before.chars().rev().take_while(|c| *c != '\n').count();
        if self.rows.last().is_some_and(|row| row.line + 1 < line) {
            // codespan-reporting marks a gap of two rows or more with a dot.
            self.push("", line, 0);
            self.push("", line, 0);
        }
        let dots = |clipped: bool| if clipped { "…" } else { "" };
        let left = dots(skipped > 0);
        let right = dots(!after.is_empty() && !after.starts_with('\n'));
        let start = self.text.len() + left.len();
        let row = format!("{left}{}{right}", &text[window.clone()]);
        self.push(&row, line, skipped.saturating_sub(1));
        start
    }

    fn push(&mut self, row: &str, line: usize, skipped: usize) {
        let start = self.text.len();
        self.text.extend(row.chars().map(printable).chain(['\n']));
        self.rows.push(Row {
            span: start..self.text.len(),
            line,
            skipped,
        });
    }
}

/// The part of `span` to underline, and the part of its line to show.
fn place(text: &str, span: &Span) -> (Span, Span) {
    let floor = |at: usize| (0..=at).rfind(|at| text.is_char_boundary(*at)).unwrap_or(0);
    let ceiling = |at: usize| (at..text.len()).find(|at| text.is_char_boundary(*at));
    let start = floor(span.start.min(text.len()));
    let line_start = text[..start].rfind('\n').map_or(0, |at| at + 1);
    let line_end = text[start..].find('\n').map_or(text.len(), |at| start + at);
    let end = ceiling(span.end.clamp(start, line_end)).unwrap_or(line_end);
    if line_end - line_start <= LONG_LINE {
        return (start..end, line_start..line_end);
    }
    let end = floor(end.min(start + 2 * MARGIN));
    let from = floor(start.saturating_sub(MARGIN).max(line_start));
    (start..end, from..floor((end + MARGIN).min(line_end)))
}

impl<'a> Files<'a> for Excerpt<'_> {
    type FileId = ();
    type Name = String;
    type Source = &'a str;

    fn name(&'a self, (): ()) -> Result<String, Error> {
        Ok(self.source.name().chars().map(printable).collect())
    }

    fn source(&'a self, (): ()) -> Result<&'a str, Error> {
        Ok(&self.text)
    }

    fn line_index(&'a self, (): (), at: usize) -> Result<usize, Error> {
        Ok(self.rows.partition_point(|row| row.span.start <= at) - 1)
    }

    fn line_range(&'a self, (): (), index: usize) -> Result<Span, Error> {
        let row = self.rows.get(index).ok_or(Error::LineTooLarge {
            given: index,
            max: self.rows.len(),
        })?;
        Ok(row.span.clone())
    }

    fn line_number(&'a self, (): (), index: usize) -> Result<usize, Error> {
        Ok(self.rows.get(index).map_or(0, |row| row.line))
    }

    fn column_number(&'a self, (): (), index: usize, at: usize) -> Result<usize, Error> {
        let row = &self.rows[index];
        Ok(1 + row.skipped + self.text[row.span.start..at].chars().count())
    }
}
