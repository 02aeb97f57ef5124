//! A derivation as `ebproof` trees that fit the page, with names for what does not.
//!
//! Long terms and rules become `P` and `ρ`, and are listed below. If the tree is still too large,
//! leaves are stacked, and sub-derivations become parts `D` of their own. Widths are in columns.

use std::collections::VecDeque;

use super::escape::{Set, prose, term};
use super::names::Names;
use super::proof::Proof;
use crate::notation::clipped;
use crate::outline::{is_chain, is_equation, links, reason};
use crate::stack::deeper;
use crate::tree::{Judgement, Phrase, Tree};

/// The widest term that is written out, in hundredths of the page, and whether leaves are always stacked.
/// Of those that cut the tree least, the first is taken.
const STYLES: [(usize, bool); 7] = [
    (100, false),
    (36, false),
    (36, true),
    (24, false),
    (24, true),
    (12, false),
    (12, true),
];
/// The most lines of one tree, and of one stack of premises.
const TALLEST: usize = 32;
const TALLEST_STACK: usize = 12;
/// The columns in front of a listed line, and the most that a remark may take.
const INDENT: usize = 12;
const WIDEST_REMARK: usize = 34;

/// The commands that set a derivation.
pub fn derivation(tree: &Tree, width: usize) -> String {
    let mut sheet = Sheet::new(tree, width, STYLES[0]);
    for style in &STYLES[1..] {
        if sheet.cuts > 0 {
            sheet =
                std::cmp::min_by_key(sheet, Sheet::new(tree, width, *style), |sheet| sheet.cuts);
        }
    }
    sheet.finish()
}

/// The same for the tree of a step that holds, has premises and fits with every term written out, or else nothing.
pub fn whole(tree: &Tree, width: usize) -> String {
    let sheet = Sheet::new(tree, width, STYLES[0]);
    match sheet.cuts == 0 && sheet.names.definitions().next().is_none() {
        true if tree.holds && !tree.premises.is_empty() && !is_chain(tree) => sheet.finish(),
        _ => String::new(),
    }
}

/// What is set apart from the main tree.
enum Part<'a> {
    Tree(Proof),
    Chain(&'a Tree),
    /// Premises, a line to each.
    List(Vec<Set>),
}

/// A premise while its place is being chosen.
struct Premise<'a> {
    tree: &'a Tree,
    proof: Proof,
    /// What stands for it in a stack, once it takes only one line.
    line: Option<Set>,
}

struct Sheet<'a> {
    width: usize,
    stacks: bool,
    /// The main tree, and then the parts in the order of their numbers.
    parts: VecDeque<Part<'a>>,
    /// How many parts were made for want of room, or far more if one is still too wide.
    cuts: usize,
    names: Names,
    notes: Vec<&'a (String, Phrase)>,
}

fn part_name(number: usize) -> Set {
    Set::new(format!(r"\mathcal{{D}}_{{{number}}}"), 4)
}

/// The rule's name and any remark, in a smaller font, with `between` them a space or a new line.
fn label(tree: &Tree, between: &str) -> Set {
    let verdict = match tree.judgement {
        _ if tree.holds => "",
        Judgement::Reduces(..) => " does not apply",
        _ => " fails",
    };
    let mut label = prose(&format!("({}){verdict}", tree.rule));
    let mut remarks = (1..=WIDEST_REMARK)
        .rev()
        .map(|most| prose(&clipped(&tree.remark, most)));
    if let Some(remark) = remarks.find(|remark| remark.width <= WIDEST_REMARK && remark.width > 0) {
        let more = if between == " " {
            1 + remark.width
        } else {
            remark.width.saturating_sub(label.width)
        };
        label.push(&format!("{between}{}", remark.source), more);
    }
    Set::new(label.source, (label.width * 6).div_ceil(7))
}

impl<'a> Sheet<'a> {
    fn new(tree: &'a Tree, width: usize, (share, stacks): (usize, bool)) -> Sheet<'a> {
        let mut sheet = Sheet {
            width,
            stacks,
            parts: VecDeque::new(),
            cuts: 0,
            names: Names::new(width, width * share / 100),
            notes: Vec::new(),
        };
        let main = match is_chain(tree) {
            true => Part::Chain(tree),
            false => Part::Tree(sheet.proof(tree)),
        };
        sheet.parts.push_front(main);
        let overflows = |part: &Part| match part {
            Part::Tree(proof) => proof.width > width,
            Part::Chain(_) => false,
            Part::List(lines) => lines.iter().any(|line| line.width + INDENT > width),
        };
        if sheet.parts.iter().any(overflows) {
            sheet.cuts += usize::MAX / 2;
        }
        sheet
    }

    fn set_apart(&mut self, part: Part<'a>) -> Set {
        self.parts.push_back(part);
        part_name(self.parts.len())
    }

    fn judgement(&mut self, tree: &Tree) -> Set {
        let arrow = |crossed: bool, over: Set| {
            let command = if crossed { "lmnonostep" } else { "lmnostep" };
            Set::new(
                format!(r" \{command}{{{}}} ", over.source),
                over.width * 4 / 5 + 4,
            )
        };
        let pieces = match &tree.judgement {
            Judgement::Congruent(left, right) => {
                vec![
                    self.names.phrase(left),
                    Set::new(r" \equiv ", 3),
                    self.names.phrase(right),
                ]
            }
            Judgement::Reduces(source, rule, target) => {
                let (source, rule) = (
                    self.names.phrase(source),
                    rule.as_ref().map(|r| self.names.phrase(r)),
                );
                vec![
                    source,
                    arrow(!tree.holds, rule.unwrap_or_default()),
                    self.names.phrase(target),
                ]
            }
            Judgement::Irreducible(process, head) => {
                let (process, head) = (
                    self.names.phrase(process),
                    head.as_ref().map(|h| self.names.head(h)),
                );
                let rule = head.map(|h| Set::new(h.source + r"\lmnoterm{ :-}", h.width + 3));
                vec![process, arrow(tree.holds, rule.unwrap_or_default())]
            }
            Judgement::Condition(text) => vec![self.names.condition(text)],
        };
        let mut all = Set::default();
        pieces
            .iter()
            .for_each(|piece| all.push(&piece.source, piece.width));
        all
    }

    fn proof(&mut self, tree: &'a Tree) -> Proof {
        let conclusion = self.judgement(tree);
        self.notes.extend(&tree.notes);
        if is_chain(tree) {
            let name = Proof::hypothesis(&self.set_apart(Part::Chain(tree)), 1);
            return Proof::infer(&[name], &Set::default(), &conclusion);
        }
        let premises = tree.premises.iter().map(|tree| Premise {
            proof: deeper(|| self.proof(tree)),
            line: tree.premises.is_empty().then(|| self.line(tree)),
            tree,
        });
        let mut premises: Vec<Premise> = premises.collect();
        let (label, width) = (label(tree, r"\\{}"), self.width);
        let infer = |premises: &[Proof]| Proof::infer(premises, &label, &conclusion);
        let fits = |proof: &Proof| proof.width <= width && proof.height <= TALLEST;

        let stacks = self.stacks;
        let arrange = |premises: &[Premise]| {
            let row: Vec<Proof> = premises.iter().map(|p| p.proof.clone()).collect();
            let leaves = premises.iter().all(|p| p.tree.premises.is_empty());
            match infer(&row) {
                proof if fits(&proof) && !(stacks && leaves) => proof,
                _ => infer(&stacked(premises)),
            }
        };
        let few = premises.len() <= TALLEST_STACK;
        loop {
            match few.then(|| arrange(&premises)) {
                Some(proof) if fits(&proof) || premises.is_empty() => return proof,
                _ => self.cuts += 1,
            }
            let whole = premises.iter_mut().filter(|premise| premise.line.is_none());
            let Some(largest) = whole.max_by_key(|premise| premise.proof.width) else {
                let lines = premises.into_iter().flat_map(|premise| premise.line);
                let name = self.set_apart(Part::List(lines.collect()));
                return infer(&[Proof::hypothesis(&name, 1)]);
            };
            let name = self.set_apart(Part::Tree(largest.proof.clone()));
            let mut line = self.judgement(largest.tree);
            largest.proof = Proof::infer(&[Proof::hypothesis(&name, 1)], &Set::default(), &line);
            line.push(
                &format!(r" \quad \mbox{{\scriptsize by ${}$}}", name.source),
                5 + name.width,
            );
            largest.line = Some(line);
        }
    }

    /// A leaf with its reason beside it.
    fn line(&mut self, tree: &Tree) -> Set {
        let (mut line, label) = (self.judgement(tree), label(tree, " "));
        line.push(
            &format!(r" \quad \mbox{{\scriptsize {}}}", label.source),
            2 + label.width,
        );
        line
    }

    /// The main tree, its parts, and what the names and θ stand for.
    fn finish(mut self) -> String {
        let line = |lead: &str, rest: &str| format!("\\lmnoline{{{lead}}}{{{rest}}}\n");
        let mut source = String::new();
        for (number, part) in std::mem::take(&mut self.parts).into_iter().enumerate() {
            let mut lead = match number {
                0 => String::new(),
                _ => format!("${}$:", part_name(number).source),
            };
            match part {
                Part::Tree(proof) => {
                    source.extend((number > 0).then(|| line(&lead, "") + "\\nopagebreak\n"));
                    source += &format!(
                        "\\lmnotree{{\\begin{{prooftree}}\n{}\\end{{prooftree}}}}\n",
                        proof.source
                    )
                }
                Part::Chain(chain) => {
                    if let Judgement::Congruent(left, _) = &chain.judgement {
                        source += &line(&lead, &self.names.listed(left));
                    }
                    for (link, right) in links(chain) {
                        let (right, why) = (self.names.listed(right), prose(&reason(link)).source);
                        source += &line(r"$\equiv$", &format!(r"{right}\lmnoreason{{{why}}}"));
                    }
                }
                Part::List(premises) => {
                    for premise in premises {
                        source +=
                            &line(&std::mem::take(&mut lead), &format!("${}$", premise.source));
                    }
                }
            }
            source += "\\medskip\n";
        }
        for (name, meaning) in self.names.definitions() {
            source += &line(&format!("${} =$", name.source), &meaning);
        }
        for (caption, phrase) in &self.notes {
            let lead = match is_equation(caption) {
                true => format!("{} $=$", term(caption).source),
                false => format!("{}:", prose(caption).source),
            };
            source += &line(&lead, &self.names.listed(phrase));
        }
        source
    }
}

/// The premises, with each run of those that take one line set one above the other.
fn stacked(premises: &[Premise]) -> Vec<Proof> {
    let runs = premises.chunk_by(|a, b| a.line.is_some() && b.line.is_some());
    let stack = |run: &[Premise]| {
        if let [alone] = run {
            return alone.proof.clone();
        }
        let lines = run.iter().flat_map(|premise| &premise.line);
        let width = lines.clone().map(|line| line.width).max().unwrap_or(0);
        let rows: Vec<&str> = lines.map(|line| &*line.source).collect();
        let array = format!(
            "\\begin{{array}}[b]{{@{{}}l@{{}}}}\n{}\n\\end{{array}}",
            rows.join(" \\\\\n")
        );
        Proof::hypothesis(&Set::new(array, width), run.len() * 3 / 2)
    };
    runs.map(stack).collect()
}
