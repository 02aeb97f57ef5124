//! Processes and templates in term notation (Definition 2), with lists and operators.

use std::collections::VecDeque;
use std::fmt::{Display, Write};
use std::ops::Range;

use lmno_budget::deeper;
use lmno_kernel::name::{Link, Name, Request};
use lmno_kernel::print::Item;
use lmno_kernel::role::Timing;
use lmno_kernel::rule::Rule;
use lmno_kernel::spelling::{Functor, Title, starts_number};
use lmno_kernel::term::{Atom, Kind, Quantifier, Term};

use super::forest::{Author, Forest, Notation, notation, port};

/// How deeply atoms are nested. The next one stands apart, on a named link.
const MAX_NESTING: usize = 100;
/// The highest priority of an operator that needs no parentheses beside an `=`.
const EQUATED: u16 = 500;

/// How [`authored`] writes a term.
pub struct Style<'a> {
    pub author: Author<'a>,
    /// For each of the term's leading [`parts`](Term::parts), whether to underline it.
    pub marks: &'a [bool],
    /// What is shown for a quantifier, and for a rule within the term.
    pub quantifier: &'a dyn Fn(Quantifier) -> Quantifier,
    pub rule: &'a dyn Fn(&Rule) -> String,
}

/// The text of a term.
#[derive(Default)]
pub struct Printed {
    pub text: String,
    /// The bytes that spell marked parts.
    pub underlined: Vec<Range<usize>>,
    /// The links whose names it shows.
    pub links: Vec<Link>,
}

impl Printed {
    /// A text with nothing underlined.
    pub fn plain(text: String) -> Printed {
        Printed {
            text,
            ..Printed::default()
        }
    }

    pub fn append(&mut self, more: Printed) {
        let (start, ranges) = (self.text.len(), more.underlined.into_iter());
        (self.underlined).extend(ranges.map(|range| start + range.start..start + range.end));
        self.text += &more.text;
        self.links.extend(more.links);
    }
}

/// `term` for people: `r([1,2,3])`. It reads back as a congruent term.
pub fn compact(term: &Term) -> String {
    Printer::print(term, None).text
}

/// Whether [`compact`] has to name one of the term's local links.
pub fn names_local_links(term: &Term) -> bool {
    Printer::print(term, None).links.len() > term.free_links().len()
}

/// `term` as its author would write it: `r=[1,2,3]`, `a(X), b(X)`.
pub fn authored(term: &Term, style: &Style) -> Printed {
    Printer::print(term, Some(style))
}

struct Printer<'a> {
    style: Option<&'a Style<'a>>,
    /// The term's parts, and for each the index after the last of those within it.
    parts: Vec<(&'a Term, usize)>,
    out: Printed,
}

/// The items of one membrane or quantified template.
struct Level {
    /// By their index among the parts.
    items: Vec<usize>,
    forest: Forest,
    /// Those that are still to be printed as items.
    apart: VecDeque<usize>,
}

impl<'a> Printer<'a> {
    fn print(term: &'a Term, style: Option<&'a Style<'a>>) -> Printed {
        let mut printer = Printer {
            style,
            parts: Vec::new(),
            out: Printed::default(),
        };
        printer.number(term);
        let mut top = printer.level(0..printer.parts.len(), None);
        printer.items(&mut top);
        if top.items.is_empty() {
            printer.out.text += "()";
        }
        printer.out
    }

    fn number(&mut self, term: &'a Term) {
        for item in term.items() {
            let index = self.parts.len();
            self.parts.push((item, 0));
            match item.kind() {
                Kind::Membrane(m) => deeper(|| self.number(&m.contents)),
                Kind::Quantified(_, template) => deeper(|| self.number(template)),
                _ => {}
            }
            self.parts[index].1 = self.parts.len();
        }
    }

    fn is_marked(&self, part: usize) -> bool {
        self.style.is_some_and(|s| s.marks.get(part) == Some(&true))
    }

    /// Adds text that belongs to a part.
    fn put(&mut self, part: usize, text: impl Display) {
        let start = self.out.text.len();
        write!(self.out.text, "{text}").expect("writing to a string cannot fail");
        let end = self.out.text.len();
        let is_marked = self.is_marked(part) && end > start;
        match self.out.underlined.last_mut() {
            Some(last) if is_marked && last.end == start => last.end = end,
            _ => self.out.underlined.extend(is_marked.then_some(start..end)),
        }
    }

    /// The outermost of these parts, without the `+X` of a membrane that is an argument on `entry`.
    fn level(&self, parts: Range<usize>, entry: Option<Link>) -> Level {
        let next = |part: &usize| self.parts.get(*part).map(|own| own.1);
        let items = std::iter::successors(Some(parts.start), next);
        let items: Vec<usize> = items
            .take_while(|part| *part < parts.end)
            .filter(|part| entry.is_none() || port(self.parts[*part].0) != entry)
            .collect();
        let terms: Vec<&Term> = items.iter().map(|part| self.parts[*part].0).collect();
        Level {
            forest: Forest::of(&terms, self.style.map(|style| style.author)),
            items,
            apart: VecDeque::new(),
        }
    }

    fn items(&mut self, level: &mut Level) {
        let start = self.out.text.len();
        for index in 0..level.items.len() {
            if level.forest.parents[index].is_none() {
                level.apart.push_back(index);
            }
            while let Some(root) = level.apart.pop_front() {
                let (part, end) = (level.items[root], self.out.text.len());
                match self.out.underlined.last() {
                    _ if end == start => {}
                    Some(last) if last.end == end => self.put(part, ", "),
                    _ => self.out.text += ", ",
                }
                deeper(|| self.item(level, part));
            }
        }
    }

    fn item(&mut self, level: &mut Level, part: usize) {
        let (item, end) = self.parts[part];
        match (item.kind(), self.style) {
            (
                Kind::Atom(Atom {
                    name: Name::Request(Request::Fuse(_, sign)),
                    links,
                }),
                Some(_),
            ) => {
                let (name, links) = (Name::Symbol(*sign), links.clone());
                self.root(level, part, &Atom { name, links })
            }
            (Kind::Atom(atom), _) => self.root(level, part, atom),
            (Kind::Membrane(_), _) => self.membrane(part, None),
            (Kind::Rule(rule), Some(style)) => match (rule.role.timing, (style.rule)(rule)) {
                (Timing::ZeroStep(_), text) => {
                    self.put(part, format!("{{'$callback'(zerostep). {text}}}"))
                }
                (_, text) => self.put(part, format!("({text})")),
            },
            (Kind::Quantified(quantifier, _), Some(style)) => {
                self.put(part, (style.quantifier)(*quantifier));
                let mut inside = self.level(part + 1..end, None);
                let roots = inside.forest.parents.iter().filter(|p| p.is_none());
                // A link or a sign would read as part of the quantifier.
                let is_bare = roots.count() == 1
                    && (inside.items.iter()).all(|item| match self.parts[*item].0.kind() {
                        Kind::Atom(atom) => self.sides(&inside, *item, atom).is_none(),
                        _ => true,
                    });
                self.put(part, if is_bare { "" } else { "(" });
                self.items(&mut inside);
                self.put(part, if is_bare { "" } else { ")" });
            }
            _ => {
                self.out.links.extend(item.own_links());
                self.put(part, Item(item))
            }
        }
    }

    fn membrane(&mut self, part: usize, entry: Option<Link>) {
        let (item, end) = self.parts[part];
        let Some(membrane) = item.as_membrane() else {
            return;
        };
        if let Some(text) = &membrane.name {
            let of_rule = false;
            self.put(part, Title { text, of_rule });
        }
        self.put(part, "{");
        self.items(&mut self.level(part + 1..end, entry));
        self.put(part, if membrane.stable { "}/" } else { "}" });
    }

    /// If an item is written as an equation with its last link, whether that link is on the left.
    fn sides(&self, level: &Level, part: usize, atom: &Atom) -> Option<bool> {
        let child = level.forest.children.get(atom.links.last()?);
        let own = self.parts[part].0;
        let usage = self.style.map(|s| s.author.usage(own)).unwrap_or_default();
        if atom.name.as_hyperlink().is_some() {
            return Some(true);
        }
        let is_data = matches!(
            notation(&atom.name, atom.links.len()),
            Notation::Cons | Notation::Infix(..)
        );
        match child.filter(|child| level.items[**child] != part) {
            None if is_data || usage.argument && !usage.item => Some(true),
            _ => (usage.equated && !usage.item).then_some(false),
        }
    }

    /// Prints an atom as an item.
    fn root(&mut self, level: &mut Level, part: usize, atom: &Atom) {
        let links = &atom.links[..];
        let operator = match notation(&atom.name, links.len() + 1) {
            _ if atom.name.is_connector() && links.len() == 2 => Some((EQUATED, EQUATED)),
            Notation::Infix(_, left, right) if self.style.is_some() => Some((left, right)),
            _ => None,
        };
        match (self.sides(level, part, atom), operator, links) {
            (Some(true), _, [.., last]) => {
                self.argument(level, part, *last, EQUATED, 0);
                self.put(part, "=");
                self.nested(level, part, *last, EQUATED, 0)
            }
            (Some(false), _, [.., last]) => {
                self.nested(level, part, *last, EQUATED, 0);
                self.put(part, "=");
                self.argument(level, part, *last, EQUATED, 0)
            }
            (_, Some((left, right)), [x, y]) => {
                self.argument(level, part, *x, left, 0);
                match &atom.name {
                    Name::Symbol(sign) if *sign != "=" => self.put(part, format!(" {sign} ")),
                    _ => self.put(part, "="),
                }
                self.argument(level, part, *y, right, 0)
            }
            (.., [link]) if notation(&atom.name, 1) == Notation::Port && !level.nests(link) => {
                self.out.links.push(*link);
                self.put(part, Item(self.parts[part].0))
            }
            _ => self.prefix(level, part, &atom.name, links, 0),
        }
    }

    fn prefix(
        &mut self,
        level: &mut Level,
        part: usize,
        name: &Name,
        links: &[Link],
        depth: usize,
    ) {
        if links.is_empty() {
            return self.put(part, name);
        }
        self.put(part, Functor(name));
        for (position, link) in links.iter().enumerate() {
            self.put(part, if position == 0 { "(" } else { "," });
            self.argument(level, part, *link, u16::MAX, depth);
        }
        self.put(part, ")")
    }

    /// Prints what lies on a link of `part`, in parentheses if it is an operator with a priority above `most`.
    fn argument(&mut self, level: &mut Level, part: usize, link: Link, most: u16, depth: usize) {
        let is_leaf = |child: usize| self.parts[level.items[child]].0.own_links().len() == 1;
        match level.forest.children.remove(&link) {
            Some(child) if depth < MAX_NESTING || is_leaf(child) => {
                deeper(|| self.nested(level, level.items[child], link, most, depth + 1))
            }
            child => {
                level.apart.extend(child);
                self.out.links.push(link);
                self.put(part, link)
            }
        }
    }

    /// Prints an item without the link on which it is an argument.
    fn nested(&mut self, level: &mut Level, part: usize, entry: Link, most: u16, depth: usize) {
        let atom = match self.parts[part].0.kind() {
            Kind::Atom(atom) => atom,
            Kind::Context(context) => return self.put(part, format!("${}", context.name)),
            _ => return self.membrane(part, Some(entry)),
        };
        let links = &atom.links[..atom.links.len() - 1];
        match (notation(&atom.name, atom.links.len()), &atom.name) {
            (Notation::Cons, _) => self.list(level, part, depth),
            (Notation::Infix(priority, left, right), Name::Symbol(symbol)) if priority <= most => {
                self.argument(level, part, links[0], left, depth);
                self.put(part, format!(" {symbol} "));
                self.argument(level, part, links[1], right, depth)
            }
            (Notation::Infix(..), _) => {
                self.put(part, "(");
                self.nested(level, part, entry, u16::MAX, depth);
                self.put(part, ")")
            }
            (_, name) => {
                // `'-'(3)` would read as the number -3.
                if let [link] = links
                    && notation(name, 1) == Notation::Port
                    && let Some(&child) = level.forest.children.get(link)
                    && is_unsigned_number(self.parts[level.items[child]].0)
                {
                    level.apart.extend(level.forest.children.remove(link));
                }
                self.prefix(level, part, name, links, depth)
            }
        }
    }

    /// A cell spells the `[` or the comma before its element, and the `[]` at the end spells the `]`.
    fn list(&mut self, level: &mut Level, mut cell: usize, depth: usize) {
        let nil = Name::symbol("[]");
        self.put(cell, "[");
        loop {
            let links = self.parts[cell].0.own_links();
            self.argument(level, cell, links[0], u16::MAX, depth);
            let next = level.forest.children.get(&links[1]);
            let next = next.map(|child| level.items[*child]);
            match next.map(|next| (next, self.parts[next].0.kind())) {
                Some((next, Kind::Atom(a)))
                    if notation(&a.name, a.links.len()) == Notation::Cons =>
                {
                    cell = next
                }
                Some((end, Kind::Atom(a))) if a.links.len() == 1 && a.name == nil => {
                    return self.put(end, "]");
                }
                _ => {
                    self.put(cell, "|");
                    self.argument(level, cell, links[1], u16::MAX, depth);
                    return self.put(cell, "]");
                }
            }
            level.forest.children.remove(&links[1]);
            self.put(cell, ",");
        }
    }
}

fn is_unsigned_number(item: &Term) -> bool {
    matches!(item.kind(), Kind::Atom(atom) if atom.links.len() == 1 && starts_number(&atom.name.to_string()))
}

impl Level {
    fn nests(&self, link: &Link) -> bool {
        self.forest.children.contains_key(link)
    }
}
