//! (EQ), Figs. 10–12 and (RQ): every unrolling of a rule is tried on every congruent term, up to a size.

use std::collections::HashMap;
use std::rc::Rc;

use crate::congruence::{Terms, congruent, simplest};
use crate::crosswise::{counts, crossing, expanded};
use crate::matching::{Match, matches};
use crate::term::{CONNECTOR, Item, Sort, changed, connectors, free_links, links, parts, renamed};

/// The fewest copies beyond the lower bound that are made, of a template that adds no atom and no membrane.
const EMPTY_COPIES: usize = 2;
/// The most connectors that a walk adds to a process. Its length grows tenfold with each.
const MOST_ROOM: usize = 4;
/// The name of `$γ`. That of `$p^ct` is `p + CT`.
const GAMMA: u32 = 0;
const CT: u32 = 1 << 20;

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Rule {
    pub head: Vec<Item>,
    /// The `$p` and `T` of a guard `\+($p=(T))`.
    pub unlike: Option<(u32, Vec<Item>)>,
    pub body: Vec<Item>,
}

/// Fig. 10.
pub fn simp(template: &[Item]) -> Vec<Item> {
    let kept = template.iter().filter(|item| !item.is_quantified());
    kept.map(|item| item.with(simp(&item.items))).collect()
}

/// Fig. 11 with θ applied if there is no `label`, and otherwise Fig. 12.
fn cxt_or_neg(
    template: &[Item],
    label: Option<u32>,
    theta: &dyn Fn(u32) -> Vec<Item>,
) -> Vec<Item> {
    let each = |item: &Item| match (item.sort, item.context(), label) {
        (Sort::Membrane, ..) => vec![item.with(cxt_or_neg(&item.items, label, theta))],
        (Sort::Not(l), ..) if Some(l) == label => item.items.clone(),
        (_, Some(p), None) => [theta(p), vec![leaf(Sort::Id(p))]].concat(),
        (_, Some(p), Some(_)) => vec![leaf(Sort::Plain(p + CT)), leaf(Sort::Id(p))],
        _ => Vec::new(),
    };
    template.iter().flat_map(each).collect()
}

fn leaf(sort: Sort) -> Item {
    Item::new(sort, &[], Vec::new())
}

fn outermost(template: &[Item]) -> Vec<&Item> {
    let each = template.iter().flat_map(|item| {
        if item.is_quantified() {
            vec![item]
        } else {
            outermost(&item.items)
        }
    });
    each.collect()
}

/// A number above that of every link, context and label, `$p^ct` aside.
fn unused(items: &[Item]) -> u32 {
    let number = |item: &&Item| match item.sort {
        Sort::Count(n, ..) | Sort::Not(n) => n,
        _ => item.context().unwrap_or(0) % CT,
    };
    1 + parts(items)
        .iter()
        .map(number)
        .chain(links(items))
        .max()
        .unwrap_or(0)
}

/// (EQ) on the outermost quantifier `l<z1,z2>`.
fn eq(rule: &Rule, quantifier: Sort) -> Rule {
    fn within(template: &[Item], quantifier: Sort, fresh: u32) -> Vec<Item> {
        let each = |item: &Item| match item.sort {
            Sort::Count(l, z1, z2) if item.sort == quantifier => {
                let mut copy = changed(&renamed(&item.items, |link| link + fresh), &mut |item| {
                    if let Sort::Plain(n)
                    | Sort::Closed(n)
                    | Sort::Open(n)
                    | Sort::Count(n, ..)
                    | Sort::Not(n) = &mut item.sort
                    {
                        *n += fresh;
                    }
                });
                copy.push(Item {
                    sort: Sort::Count(l, z1 - 1, z2.map(|z2| z2 - 1)),
                    ..item.clone()
                });
                copy
            }
            Sort::Membrane => vec![item.with(within(&item.items, quantifier, fresh))],
            _ => vec![item.clone()],
        };
        template.iter().flat_map(each).collect()
    }
    let fresh = unused(&rule.head).max(unused(&rule.body));
    let [head, body] = [&rule.head, &rule.body].map(|side| within(side, quantifier, fresh));
    Rule {
        head,
        body,
        unlike: rule.unlike.clone(),
    }
}

/// The atoms and membranes of a term, but for connectors.
fn solids(items: &[Item]) -> usize {
    let is_solid = |item: &&Item| item.sort != CONNECTOR && item.context().is_none();
    parts(items).into_iter().filter(is_solid).count()
}

/// The rules, and what they have already told about some terms.
#[derive(Default)]
pub struct Rules {
    pub anchor_membranes: bool,
    /// Whether an unrolling that might have matched was too large to try.
    pub is_partial: bool,
    /// Whether a walk was too long to take, so that the answers mean nothing.
    pub is_too_large: bool,
    walks: HashMap<(Vec<Item>, usize), Rc<Terms>>,
    verdicts: HashMap<(Vec<Item>, Vec<Item>, bool), bool>,
}

/// Shown an unrolled rule, a match of it, and whether that is a step. Says whether to stop.
pub type Visit<'a> = &'a mut dyn FnMut(&Rule, &Match, bool) -> bool;

impl Rules {
    /// The rules that (EQ) leads to and that meet (CardCond). The quantifiers in `done` are left as they are.
    fn unrollings(&mut self, mut rule: Rule, done: &[Sort], process: &[Item]) -> Vec<Rule> {
        let mut all = outermost(&rule.head)
            .into_iter()
            .chain(outermost(&rule.body));
        let next =
            all.find(|item| matches!(item.sort, Sort::Count(..)) && !done.contains(&item.sort));
        let Some(Sort::Count(l, mut z1, mut z2)) = next.map(|item| item.sort) else {
            return vec![rule];
        };
        // The size: as many atoms and membranes as the process has, and a connector for each of its links.
        let most_solids = solids(process);
        let members = crossing(&rule, Sort::Count(l, z1, z2));
        if !members.is_empty() {
            let fresh = unused(&rule.head).max(unused(&rule.body));
            let all = counts(&members, most_solids)
                .into_iter()
                .map(|counts| expanded(&rule, &counts, fresh));
            let small = all.filter(|rule| solids(&simp(&rule.head)) <= most_solids);
            return small
                .flat_map(|rule| self.unrollings(rule, done, process))
                .collect();
        }
        let local_links = (links(process).len() - free_links(process).len()) / 2;
        let most_connectors = EMPTY_COPIES.max(local_links).max(connectors(process));
        let mut found = Vec::new();
        loop {
            let quantifier = Sort::Count(l, z1, z2);
            if z1 <= 0 && z2.is_none_or(|z2| z2 >= 0) {
                found.extend(self.unrollings(
                    rule.clone(),
                    &[done, &[quantifier]].concat(),
                    process,
                ));
            }
            let next = eq(&rule, quantifier);
            let head = simp(&next.head);
            if z2.is_some_and(|z2| z2 <= 0) || solids(&head) > most_solids {
                return found;
            }
            // A copy can also get its atoms from a quantifier inside it.
            let is_nested = |item: &&Item| {
                item.sort == quantifier
                    && parts(&item.items)
                        .iter()
                        .any(|inner| matches!(inner.sort, Sort::Count(..)))
            };
            let most_copies = match outermost(&rule.head).iter().any(is_nested) {
                false if solids(&head) == solids(&simp(&rule.head)) => most_connectors,
                _ => most_connectors.max(most_solids),
            };
            if z1 <= 0
                && (z2.is_none() && z1 <= -(most_copies as i64)
                    || connectors(&head) > most_connectors)
            {
                self.is_partial |= connectors(&next.head) > connectors(&rule.head);
                return found;
            }
            (rule, z1, z2) = (next, z1 - 1, z2.map(|z2| z2 - 1));
        }
    }

    /// Tries (RQ), or (R6) with (R1), on each term that is congruent to `process`.
    pub fn each_match(
        &mut self,
        process: &[Item],
        rule: &Rule,
        quantified: bool,
        visit: Visit,
    ) -> bool {
        let process = simplest(process);
        for rule in self.unrollings(rule.clone(), &[], &process) {
            let head = simp(&rule.head);
            // Room for the head's connectors, and for one more on each link that a free or listed link of it may lie on.
            let listed: usize = parts(&head)
                .iter()
                .filter(|item| item.context().is_some())
                .map(|item| item.links.len())
                .sum();
            let free = free_links(&head).len() / (1 + usize::from(quantified));
            let room = (connectors(&head) + free + listed).max(1);
            let most = connectors(&process) + room;
            if room > MOST_ROOM || most > MOST_ROOM + 1 {
                self.is_too_large = true;
                return true;
            }
            let walk = self.walks.entry((process.clone(), most));
            let terms = walk
                .or_insert_with(|| congruent(&process, most).into())
                .clone();
            for at in terms
                .iter()
                .flat_map(|term| matches(&head, term, quantified))
            {
                let is_step = !at.is_wasteful(quantified)
                    && self.guard(&rule, &at)
                    && self.neg_cond(&rule.head, &at);
                if self.is_too_large || visit(&rule, &at, is_step) {
                    return true;
                }
            }
        }
        false
    }

    /// Whether (RQ) lets `head :-` reduce `process`.
    fn reduces(&mut self, process: &[Item], head: Vec<Item>) -> bool {
        // The names of free links do not matter to the verdict.
        let all = links(process);
        let number = |link| all.iter().position(|other| *other == link).unwrap() as u32;
        let process = simplest(&renamed(process, number));
        let key = (process.clone(), head.clone(), self.anchor_membranes);
        if let Some(known) = self.verdicts.get(&key) {
            return *known;
        }
        let (rule, is_partial) = (
            Rule {
                head,
                ..Rule::default()
            },
            self.is_partial,
        );
        let verdict = self.each_match(&process, &rule, true, &mut |_, _, is_step| is_step);
        self.is_partial = is_partial;
        self.verdicts
            .extend((!self.is_too_large).then_some((key, verdict)));
        verdict
    }

    /// `\+($p=(T))`: `{$p}θ` does not match `{T}`.
    fn guard(&mut self, rule: &Rule, at: &Match) -> bool {
        let cell = |items| vec![Item::new(Sort::Membrane, &[], items)];
        rule.unlike.clone().is_none_or(|(p, template)| {
            !self.reduces(&cell(at.process(p).unwrap()), cell(template))
        })
    }

    /// (NegCond)
    fn neg_cond(&mut self, head: &[Item], at: &Match) -> bool {
        let mut global = vec![Item::new(
            Sort::Membrane,
            &[],
            [head, &[leaf(Sort::Plain(GAMMA))]].concat(),
        )];
        if self.anchor_membranes {
            global = anchored(&global, &mut unused(head));
        }
        let theta = |p| {
            if p == GAMMA {
                at.gamma()
            } else {
                at.process(p).unwrap_or_default()
            }
        };
        outermost(head).iter().all(|item| match item.sort {
            Sort::Not(l) => !self.reduces(
                &cxt_or_neg(&global, None, &theta),
                cxt_or_neg(&global, Some(l), &theta),
            ),
            _ => true,
        })
    }
}

/// Reading 9: an empty context for each membrane that has none.
fn anchored(template: &[Item], fresh: &mut u32) -> Vec<Item> {
    let each = |item: &Item| {
        if item.sort != Sort::Membrane {
            return item.clone();
        }
        let mut items = anchored(&item.items, fresh);
        if items.iter().all(|item| item.context().is_none()) {
            *fresh += 1;
            items.push(leaf(Sort::Plain(*fresh)));
        }
        item.with(items)
    };
    template.iter().map(each).collect()
}

/// `(simp(U), $γ)θ`
pub fn result(rule: &Rule, at: &Match) -> Vec<Item> {
    fn filled(template: &[Item], at: &Match) -> Vec<Item> {
        let each = |item: &Item| match item.context() {
            Some(p) => {
                let (context, process) = at.context(p).unwrap();
                let position = |link| context.links.iter().position(|x| at.link(*x) == Some(link));
                renamed(&process, |link| {
                    position(link).map_or(link, |n| item.links[n])
                })
            }
            None => vec![item.with(filled(&item.items, at))],
        };
        template.iter().flat_map(each).collect()
    }
    let body = renamed(&simp(&rule.body), |x| at.link(x).unwrap_or(x + 10_000));
    [filled(&body, at), at.gamma()].concat()
}
