//! Where the text of a term is broken into lines.

use std::ops::Range;

use unicode_width::UnicodeWidthStr;

use crate::notation::{unquoted, visible};

/// A place where a line may end.
struct Break {
    at: usize,
    /// The columns before it.
    column: usize,
    /// How many brackets are open.
    depth: usize,
    /// Whether it follows the `:-` of the outermost rule.
    neck: bool,
}

fn breaks(text: &str) -> Vec<Break> {
    let (mut found, mut depth, mut measured, mut column) = (Vec::new(), 0usize, 0, 0);
    for (at, c) in unquoted(text) {
        let before = &text[..at];
        let neck = c == '-' && before.ends_with(':');
        // The comma of `<1,3>` is no place to break.
        let bound = |c: char| c.is_ascii_digit() || c == '-';
        match c {
            '(' | '[' | '{' => depth += 1,
            ')' | ']' | '}' => depth = depth.saturating_sub(1),
            ',' if before.trim_end_matches(bound).ends_with('<') => {}
            _ if neck || c == ',' || c == '|' && before.ends_with(' ') => {
                column += visible(&text[measured..=at]).width();
                measured = at + 1;
                found.push(Break {
                    at: measured,
                    column,
                    depth,
                    neck: neck && depth == 0,
                });
            }
            _ => {}
        }
    }
    found
}

/// The lines of a term, each with its indentation. They break within as few brackets as they can.
pub(crate) fn lines(text: &str, width: usize) -> Vec<(usize, Range<usize>)> {
    let (all, total) = (breaks(text), visible(text).width());
    let (mut lines, mut rest) = (Vec::new(), &all[..]);
    let (mut start, mut column, mut indent, mut in_body) = (0, 0, 0, false);
    while total - column + indent > width && !rest.is_empty() {
        let room = width.saturating_sub(indent);
        let fitting = rest.partition_point(|place| place.column - column <= room);
        let fault = |index: &usize| {
            let place = &rest[*index];
            let is_short = (place.column - column) * 5 < room;
            (!place.neck, is_short, place.depth)
        };
        let chosen = (0..fitting).rev().min_by_key(fault).unwrap_or(0);
        let place = &rest[chosen];
        lines.push((indent, start..place.at));
        let space = usize::from(text[place.at..].starts_with(' '));
        (start, column) = (place.at + space, place.column + space);
        in_body |= rest[..=chosen].iter().any(|place| place.neck);
        indent = 2 * (usize::from(in_body) + place.depth.min(3));
        rest = &rest[chosen + 1..];
    }
    lines.push((indent, start..text.len()));
    lines
}

/// The same as one text.
pub(crate) fn wrapped(text: &str, width: usize) -> String {
    let line = |(indent, range): (usize, Range<usize>)| " ".repeat(indent) + &text[range];
    let lines: Vec<String> = lines(text, width).into_iter().map(line).collect();
    lines.join("\n")
}

#[cfg(test)]
mod tests {
    use super::wrapped;

    #[test]
    fn lines_break_outside_brackets_quantifiers_and_quotes() {
        assert_eq!(wrapped("a(X,Y), b(X,Y)", 12), "a(X,Y),\nb(X,Y)");
        assert_eq!(wrapped("a, b :- c, d, e", 13), "a, b :-\n  c, d, e");
        assert_eq!(wrapped("r=[10,20,30,40]", 10), "r=[10,20,\n  30,40]");
        assert_eq!(wrapped("M<-1,∞>'a, b'", 4), "M<-1,∞>'a, b'");
    }
}
