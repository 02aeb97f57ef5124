//! A tree with its conclusion first and its premises indented below.
//!
//! A long term or rule that it shows more than once is named where it first stands.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;
use unicode_width::UnicodeWidthStr;

use super::page::Page;
use crate::notation::visible;
use crate::outline::{Outline, is_chain, links, reason};
use crate::tree::{Phrase, Tree};

/// A premise that would have fewer columns than this is shown after its tree.
const NARROWEST: usize = 36;
/// The widest process, and the widest rule, that is repeated rather than named.
const WIDEST_REPEATED: [usize; 2] = [36, 16];

/// A phrase at one place in a tree.
enum Mention<'a> {
    /// Written out, after the `P₁ = ` that names it, if anything does.
    Whole(String, &'a Phrase),
    Name(String),
}

impl Mention<'_> {
    fn flat(&self) -> String {
        match self {
            Mention::Whole(naming, phrase) => visible(&format!("{naming}{phrase}")).into_owned(),
            Mention::Name(name) => name.clone(),
        }
    }
}

/// One tree on its way to the page.
pub struct Derivation<'a> {
    page: &'a mut Page,
    /// For each phrase's text, how often the tree shows it, and its name once it has one.
    uses: FxHashMap<String, (usize, Option<String>)>,
    /// How many processes, and how many rules, have names.
    named: [usize; 2],
    /// Premises that lay too deep, and how many there have been.
    deferred: VecDeque<&'a Tree>,
    parts: usize,
}

fn subscript(number: usize) -> String {
    let digits = number.to_string().into_bytes().into_iter();
    digits
        .filter_map(|digit| char::from_u32(u32::from('₀') + u32::from(digit - b'0')))
        .collect()
}

impl<'a> Derivation<'a> {
    pub fn write(page: &'a mut Page, tree: &'a Tree) {
        let mut derivation = Derivation {
            page,
            uses: FxHashMap::default(),
            named: [0, 0],
            deferred: VecDeque::new(),
            parts: 0,
        };
        derivation.count(tree);
        derivation.node(tree, None, "", "");
        let mut part = 0;
        while let Some(tree) = derivation.deferred.pop_front() {
            part += 1;
            derivation.page.line("", "");
            derivation.page.line("", &format!("D{}:", subscript(part)));
            derivation.node(tree, None, "", "");
        }
    }

    fn count(&mut self, root: &Tree) {
        let mut pending = vec![(root, None)];
        while let Some((tree, conclusion)) = pending.pop() {
            let outline = Outline::of(tree, conclusion);
            let mut phrases: Vec<&Phrase> = outline.sides.iter().map(|side| side.1).collect();
            phrases.extend(outline.notes.iter().map(|note| note.1));
            match is_chain(tree) {
                true => phrases.extend(links(tree).iter().map(|link| link.1)),
                false => pending.extend(tree.premises.iter().map(|premise| (premise, Some(tree)))),
            }
            for phrase in phrases {
                self.uses.entry(phrase.to_string()).or_default().0 += 1;
            }
        }
    }

    fn mention(&mut self, phrase: &'a Phrase) -> Mention<'a> {
        let text = phrase.to_string();
        let width = text.width();
        match self.uses.get_mut(&text) {
            Some((_, Some(name))) => Mention::Name(name.clone()),
            Some((2.., name)) if width > WIDEST_REPEATED[usize::from(phrase.is_rule())] => {
                let kind = usize::from(phrase.is_rule());
                self.named[kind] += 1;
                let name = name.insert(format!(
                    "{}{}",
                    ["P", "ρ"][kind],
                    subscript(self.named[kind])
                ));
                Mention::Whole(format!("{name} = "), phrase)
            }
            _ => Mention::Whole(String::new(), phrase),
        }
    }

    fn row(&mut self, prefix: &str, lead: &str, mention: &Mention) {
        match mention {
            Mention::Whole(naming, phrase) => {
                self.page
                    .hanging(prefix, &format!("{lead}{naming}"), phrase)
            }
            Mention::Name(name) => self.page.line(prefix, &format!("{lead}{name}")),
        }
    }

    /// `first` goes before the node's first line, and `rest` before the others.
    fn node(&mut self, tree: &'a Tree, conclusion: Option<&Tree>, first: &str, rest: &str) {
        let outline = Outline::of(tree, conclusion);
        let premises = if is_chain(tree) {
            &[]
        } else {
            &tree.premises[..]
        };
        let inner = format!("{rest}{}", if premises.is_empty() { "  " } else { "│ " });
        let name = if tree.rule.is_empty() {
            "≡"
        } else {
            &tree.rule
        };
        let head = format!("({name}) {}", outline.words).trim_end().to_owned();
        let remark = match outline.remark {
            "" => String::new(),
            remark => format!("  — {remark}"),
        };

        let sides = outline.sides.iter();
        let sides: Vec<_> = sides.map(|(sign, p)| (*sign, self.mention(p))).collect();
        let flat = sides.iter().map(|(sign, side)| match *sign {
            "" => format!("  {}", side.flat()),
            sign => format!("  {sign}  {}", side.flat()),
        });
        let colon = if tree.holds || sides.is_empty() {
            ""
        } else {
            ":"
        };
        let line = format!("{head}{colon}{}{remark}", flat.collect::<String>());
        if !is_chain(tree) && line.width() <= self.page.room(first) {
            self.page.line(first, &line);
        } else {
            self.page
                .words(first, &format!("{inner}  "), &(head + &remark));
            for (sign, side) in &sides {
                self.row(&inner, &format!("{sign:2}"), side);
            }
        }
        if is_chain(tree) {
            self.chain(tree, &inner);
        }
        for (caption, phrase) in &outline.notes {
            let mention = self.mention(phrase);
            self.row(&inner, &format!("{caption} "), &mention);
        }

        for (index, premise) in premises.iter().enumerate() {
            let last = index + 1 == premises.len();
            let (branch, trunk) = if last {
                ("└─ ", "   ")
            } else {
                ("├─ ", "│  ")
            };
            let (first, deeper) = (format!("{rest}{branch}"), format!("{rest}{trunk}"));
            if self.page.room(&first) < NARROWEST
                && !rest.is_empty()
                && !premise.premises.is_empty()
            {
                self.parts += 1;
                self.deferred.push_back(premise);
                self.page
                    .line(&first, &format!("D{}, below", subscript(self.parts)));
            } else {
                self.node(premise, Some(tree), &first, &deeper);
            }
        }
    }

    /// Terms in one column and reasons in another, or else flush right, and below a term that leaves no room.
    fn chain(&mut self, chain: &'a Tree, prefix: &str) {
        let links = links(chain).into_iter();
        let links: Vec<_> = links
            .map(|(link, p)| (reason(link), self.mention(p)))
            .collect();
        let terms: Vec<String> = links
            .iter()
            .map(|link| format!("≡ {}   ", link.1.flat()))
            .collect();
        let reasons = links.iter().map(|(reason, _)| reason.width());
        let (room, widest) = (self.page.room(prefix), reasons.max().unwrap_or(0));
        let shared = terms.iter().map(|term| term.width()).max().unwrap_or(0);
        for ((reason, mention), mut term) in links.iter().zip(terms) {
            let flush = room.saturating_sub(reason.width()).max(6);
            let column = if shared + widest <= room {
                shared
            } else {
                flush
            };
            if term.width() > column {
                self.row(prefix, "≡ ", mention);
                term.clear();
            }
            let indent = |columns: usize| " ".repeat(column - columns);
            let first = format!("{prefix}{term}{}", indent(term.width()));
            self.page
                .words(&first, &format!("{prefix}{}", indent(0)), reason);
        }
    }
}
