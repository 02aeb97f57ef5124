//! The stages of a step, with their names in the margin.

use std::mem::{replace, take};
use std::ops::Range;

use unicode_width::UnicodeWidthStr;

use super::page::Page;
use crate::breaks;
use crate::notation::visible;
use crate::stages::{Body, Stage};
use crate::tree::Phrase;

/// The columns of a stage's name. A sign and a space follow.
const MARGIN: usize = 10;

pub fn write(page: &mut Page, stages: &[Stage]) {
    let blank = " ".repeat(MARGIN + 4);
    for stage in stages {
        let mut name = &*stage.name;
        for row in stage.spread(|_| false) {
            let margin = format!("  {:MARGIN$}{:2}", take(&mut name), row.sign);
            match &row.body {
                Body::Term(phrase) if row.lead.is_empty() => term(page, margin, phrase),
                Body::Term(phrase) => term(page, format!("{margin}{} ", row.lead), phrase),
                Body::Condition(condition) => {
                    let words = format!("{} {}: {condition}", row.lead, row.verdict());
                    page.words(&margin, &blank, words.trim_start())
                }
                Body::Nothing | Body::Irreducible(..) => page.words(&margin, &blank, &row.lead),
            }
        }
    }
}

/// Each line of a term, and below it a line for what is underlined there.
fn term(page: &mut Page, mut lead: String, phrase: &Phrase) {
    let (text, mut marks) = (phrase.to_string(), phrase.underlined());
    for (indent, line) in breaks::lines(&text, page.room(&lead).max(20)) {
        let blank = " ".repeat(lead.width());
        let first = replace(&mut lead, blank) + &" ".repeat(indent);
        page.line(&first, &text[line.clone()]);
        marks = &marks[marks.partition_point(|mark| mark.end <= line.start)..];
        let columns = |range: Range<usize>| visible(&text[range]).width();
        let (mut rule, mut at) = (String::new(), line.start);
        for mark in marks.iter().take_while(|mark| mark.start < line.end) {
            let (start, end) = (mark.start.max(at), mark.end.min(line.end));
            rule += &(" ".repeat(columns(at..start)) + &"‾".repeat(columns(start..end)));
            at = end;
        }
        if !rule.is_empty() {
            page.line(&" ".repeat(first.width()), &rule);
        }
    }
}
