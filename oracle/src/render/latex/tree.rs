//! A derivation as `ebproof` trees that fit the page, with names for what does not.
//!
//! Long terms and rules become `P` and `ρ`, and are listed below. If the tree is still too large,
//! leaves are stacked, and sub-derivations become parts `D` of their own. Widths are in columns.

use std::collections::VecDeque;

use indexmap::IndexSet;
use lmno_semantics::deeper;

use super::escape::{Set, condition, listed, prose, term};
use crate::render::notation::clipped;
use crate::render::outline::{is_chain, is_equation, links, reason};
use crate::tree::{Judgement, Phrase, Tree};

/// The widest term that is written out, in hundredths of the page, and whether leaves are always stacked.
/// The first of these that lets the tree stand whole is taken, or else the last.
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
/// The space between two premises.
const BETWEEN: usize = 3;

/// The commands that set a derivation.
pub fn derivation(tree: &Tree, width: usize) -> String {
    let mut sheet = Sheet::new(tree, width, STYLES[0]);
    for style in &STYLES[1..] {
        if sheet.cuts > 0 {
            sheet = Sheet::new(tree, width, *style);
        }
    }
    sheet.finish()
}

/// Commands that leave one tree on `ebproof`'s stack, and its measurements.
#[derive(Clone)]
struct Proof {
    source: String,
    width: usize,
    height: usize,
    /// Where its conclusion starts and ends.
    base: (usize, usize),
}

impl Proof {
    fn hypothesis(text: &Set, height: usize) -> Proof {
        Proof {
            source: format!("\\hypo{{{}}}\n", text.source),
            width: text.width,
            height,
            base: (0, text.width),
        }
    }

    /// The conclusion is centred under those of the premises, and the label stands right of the line.
    fn infer(premises: &[Proof], label: &Set, conclusion: &Set) -> Proof {
        let row = premises
            .iter()
            .map(|p| p.width + BETWEEN)
            .sum::<usize>()
            .saturating_sub(BETWEEN);
        let left = premises.first().map_or(0, |first| first.base.0);
        let right = premises
            .last()
            .map_or(0, |last| row - last.width + last.base.1);
        let (axis, half) = (
            (left + right) / 2,
            (right - left).max(conclusion.width).div_ceil(2),
        );
        let shift = half.saturating_sub(axis);
        let start = (axis + shift).saturating_sub(conclusion.width.div_ceil(2));
        let above: String = premises.iter().map(|premise| &*premise.source).collect();
        let (count, below) = (premises.len(), &conclusion.source);
        Proof {
            source: match &*label.source {
                "" => format!("{above}\\infer[no rule]{{{count}}}{{{below}}}\n"),
                label => format!("{above}\\infer{{{count}}}[\\lmnolabel{{{label}}}]{{{below}}}\n"),
            },
            width: shift + row.max(axis + half + 1 + label.width),
            height: premises
                .iter()
                .map(|premise| premise.height)
                .max()
                .unwrap_or(0)
                + 2,
            base: (start, start + conclusion.width),
        }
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
    widest_term: usize,
    stacks: bool,
    /// The main tree, and then the parts in the order of their numbers.
    parts: VecDeque<Part<'a>>,
    /// How many parts were made for want of room.
    cuts: usize,
    /// The text of each phrase that has a name, by its [`Sort`].
    named: [IndexSet<String>; 3],
    notes: Vec<&'a (String, Phrase)>,
}

fn part_name(number: usize) -> Set {
    Set::new(format!(r"\mathcal{{D}}_{{{number}}}"), 4)
}

/// What a phrase is, which decides the letter of its name.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Sort {
    Rule,
    Process,
    Head,
}

const SORTS: [Sort; 3] = [Sort::Rule, Sort::Process, Sort::Head];

impl Sort {
    fn name(self, index: usize) -> Set {
        let letter = [r"\rho", "P", "T"][self as usize];
        Set::new(
            format!("{letter}_{{{}}}", index + 1),
            3 + usize::from(index >= 9),
        )
    }
}

/// The rule's name, and under it any remark, in a smaller font.
fn label(tree: &Tree) -> Set {
    let verdict = match tree.judgement {
        _ if tree.holds => "",
        Judgement::Reduces(..) => " does not apply",
        _ => " fails",
    };
    let mut lines = vec![prose(&format!("({}){verdict}", tree.rule))];
    lines.extend((!tree.remark.is_empty()).then(|| prose(&clipped(&tree.remark, 40))));
    let width = lines.iter().map(|line| line.width).max().unwrap_or(0);
    let sources: Vec<String> = lines.into_iter().map(|line| line.source).collect();
    Set::new(sources.join(r"\\{}"), (width * 7).div_ceil(8))
}

impl<'a> Sheet<'a> {
    fn new(tree: &'a Tree, width: usize, (share, stacks): (usize, bool)) -> Sheet<'a> {
        let mut sheet = Sheet {
            width,
            widest_term: width * share / 100,
            stacks,
            parts: VecDeque::new(),
            cuts: 0,
            named: Default::default(),
            notes: Vec::new(),
        };
        let main = match is_chain(tree) {
            true => Part::Chain(tree),
            false => Part::Tree(sheet.proof(tree)),
        };
        sheet.cuts += usize::from(matches!(&main, Part::Tree(proof) if proof.width > width));
        sheet.parts.push_front(main);
        sheet
    }

    fn set_apart(&mut self, part: Part<'a>) -> Set {
        self.parts.push_back(part);
        part_name(self.parts.len())
    }

    /// The phrase, or its name if it is long.
    fn phrase(&mut self, phrase: &Phrase) -> Set {
        self.sorted(
            phrase,
            if phrase.is_rule() {
                Sort::Rule
            } else {
                Sort::Process
            },
        )
    }

    fn sorted(&mut self, phrase: &Phrase, sort: Sort) -> Set {
        let text = phrase.to_string();
        match term(&text) {
            set if set.width <= self.widest_term => set,
            _ => sort.name(self.named[sort as usize].insert_full(text).0),
        }
    }

    fn judgement(&mut self, tree: &Tree) -> Set {
        let arrow = |crossed: bool, over: Set| {
            let command = if crossed { "lmnonostep" } else { "lmnostep" };
            Set::new(
                format!(r" \{command}{{{}}} ", over.source),
                over.width * 4 / 5 + 5,
            )
        };
        let pieces = match &tree.judgement {
            Judgement::Congruent(left, right) => {
                vec![
                    self.phrase(left),
                    Set::new(r" \equiv ", 3),
                    self.phrase(right),
                ]
            }
            Judgement::Reduces(source, rule, target) => {
                let (source, rule) = (self.phrase(source), rule.as_ref().map(|r| self.phrase(r)));
                vec![
                    source,
                    arrow(!tree.holds, rule.unwrap_or_default()),
                    self.phrase(target),
                ]
            }
            Judgement::Irreducible(process, head) => {
                let (process, head) = (
                    self.phrase(process),
                    head.as_ref().map(|h| self.sorted(h, Sort::Head)),
                );
                let rule = head.map(|h| Set::new(h.source + r"\lmnoterm{ :-}", h.width + 3));
                vec![process, arrow(tree.holds, rule.unwrap_or_default())]
            }
            Judgement::Condition(text) => vec![condition(&clipped(text, 2 * self.width))],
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
        let (label, width) = (label(tree), self.width);
        let infer = |premises: &[Proof]| Proof::infer(premises, &label, &conclusion);
        let fits = |proof: &Proof| proof.width <= width && proof.height <= TALLEST;

        let stacks = self.stacks;
        let arrange = |premises: &[Premise]| {
            let row: Vec<Proof> = premises.iter().map(|p| p.proof.clone()).collect();
            let leaves = premises
                .iter()
                .filter(|p| p.tree.premises.is_empty())
                .count();
            match infer(&row) {
                proof if fits(&proof) && !(stacks && leaves > 1) => proof,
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
        let (mut line, label) = (self.judgement(tree), label(tree));
        let lines = label.source.matches(r"\\{}").count() + 1;
        let reason = label.source.replace(r"\\{}", " ");
        line.push(
            &format!(r" \quad \mbox{{\scriptsize {reason}}}"),
            2 + label.width * lines,
        );
        line
    }

    /// A phrase where a line may break, or its name if the tree gave it one.
    fn in_full(&self, phrase: &Phrase) -> String {
        let text = phrase.to_string();
        let name = |sort: Sort| Some(sort.name(self.named[sort as usize].get_index_of(&text)?));
        let name = SORTS.into_iter().find_map(name);
        name.map_or_else(|| listed(&text, false), |name| format!("${}$", name.source))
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
                        source += &line(&lead, &self.in_full(left));
                    }
                    for (link, right) in links(chain) {
                        let (right, why) = (self.in_full(right), prose(&reason(link)).source);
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
        for (sort, named) in SORTS.into_iter().zip(&self.named) {
            for (index, text) in named.iter().enumerate() {
                let broken = sort == Sort::Rule && text.len() + 12 > self.width;
                source += &line(
                    &format!("${} =$", sort.name(index).source),
                    &listed(text, broken),
                );
            }
        }
        for (caption, phrase) in &self.notes {
            let lead = match is_equation(caption) {
                true => format!("{} $=$", term(caption).source),
                false => format!("{}:", prose(caption).source),
            };
            source += &line(&lead, &self.in_full(phrase));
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
