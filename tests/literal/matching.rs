//! The ways in which one term is, letter for letter, `(T, $γ)θ`, and readings 3 and 4 on them.

use std::rc::Rc;

use crate::congruence::{absorbed, anywhere, crossed, with_connector};
use crate::term::{CONNECTOR, Item, Link, Sort, changed, free_links, parts, renamed};

/// A term whose matched items have twins, and its name for each link of the head.
#[derive(Clone)]
pub struct Match {
    pub term: Vec<Item>,
    pub names: Vec<(Link, Link)>,
}

/// (E4) on the rule: different links of the head get different names.
fn name(names: &mut Vec<(Link, Link)>, x: Link, link: Link) -> bool {
    names.push((x, link));
    names.iter().all(|(y, other)| (*y == x) == (*other == link))
}

fn rest(items: &[Item]) -> Vec<Item> {
    items
        .iter()
        .filter(|item| item.twin.is_none())
        .cloned()
        .collect()
}

/// Every way to give each atom and membrane of `head` an item of its own.
fn deal(head: &[Item], at: Match) -> Vec<Match> {
    let Some((wanted, others)) = head.split_first() else {
        return vec![at];
    };
    if wanted.context().is_some() {
        return deal(others, at);
    }
    let mut found = Vec::new();
    for (index, item) in at.term.iter().enumerate() {
        // A list is a multiset, so of equal items the first stands for all.
        if item.twin.is_some()
            || at.term[..index].contains(item)
            || item.sort != wanted.sort
            || item.links.len() != wanted.links.len()
        {
            continue;
        }
        // (E8)
        for flipped in 0..=usize::from(item.sort == CONNECTOR) {
            let (mut names, mut links) = (at.names.clone(), item.links.clone());
            links.rotate_left(flipped);
            if !wanted
                .links
                .iter()
                .zip(&links)
                .all(|(x, link)| name(&mut names, *x, *link))
            {
                continue;
            }
            for Match { term: items, names } in deal(
                &wanted.items,
                Match {
                    term: item.items.clone(),
                    names,
                },
            ) {
                let mut term = at.term.clone();
                term[index] = Item {
                    items,
                    links: links.clone(),
                    twin: Some(Rc::new(wanted.clone())),
                    sort: item.sort,
                };
                found.extend(deal(others, Match { term, names }));
            }
        }
    }
    found
}

/// Whether (E7) or (E9) can absorb a connector within what one context holds.
fn is_reducible(items: &[Item]) -> bool {
    let left = || items.iter().filter(|item| item.twin.is_none());
    let is_local = |link: &Link| {
        left()
            .flat_map(|item| &item.links)
            .filter(|own| *own == link)
            .count()
            > 1
    };
    left().any(|item| item.sort == CONNECTOR && item.links.iter().any(is_local))
        || items.iter().any(|item| is_reducible(&item.items))
}

/// Every θ that the letter of the rules allows, for a head without quantifiers. Of two that differ only by
/// (E7) or (E9) within a context, which (R3) makes the same step, the shorter stands for both.
pub fn matches(head: &[Item], term: &[Item], quantified: bool) -> Vec<Match> {
    let mut found = deal(
        head,
        Match {
            term: term.to_vec(),
            names: Vec::new(),
        },
    );
    found.retain(|at| !is_reducible(&at.term));
    for context in parts(head)
        .into_iter()
        .filter(|item| item.context().is_some())
    {
        for &x in &context.links {
            let choices = |at: &Match| {
                let named = |link| {
                    let mut at = at.clone();
                    name(&mut at.names, x, link).then_some(at)
                };
                let (_, process) = at
                    .contexts()
                    .into_iter()
                    .find(|(p, _)| *p == Some(context))
                    .unwrap();
                free_links(&process)
                    .into_iter()
                    .filter_map(named)
                    .collect::<Vec<_>>()
            };
            found = found.iter().flat_map(choices).collect();
        }
    }
    found.retain(|at| at.fits(quantified));
    found
}

impl Match {
    /// For each membrane of the head, its context and what is left for that.
    pub fn contexts(&self) -> Vec<(Option<&Item>, Vec<Item>)> {
        let matched = parts(&self.term)
            .into_iter()
            .filter(|item| item.sort == Sort::Membrane);
        let each = matched.filter_map(|item| {
            let context = item
                .twin
                .as_ref()?
                .items
                .iter()
                .find(|item| item.context().is_some());
            Some((context, rest(&item.items)))
        });
        each.collect()
    }

    /// `θ($γ)`
    pub fn gamma(&self) -> Vec<Item> {
        rest(&self.term)
    }

    /// `$p` as the head has it, and `θ($p)`.
    pub fn context(&self, p: u32) -> Option<(&Item, Vec<Item>)> {
        let mut all = self.contexts().into_iter();
        all.find_map(|(context, process)| {
            Some((context.filter(|item| item.context() == Some(p))?, process))
        })
    }

    pub fn process(&self, p: u32) -> Option<Vec<Item>> {
        Some(self.context(p)?.1)
    }

    pub fn link(&self, x: Link) -> Option<Link> {
        Some(self.names.iter().find(|(y, _)| *y == x)?.1)
    }

    /// Whether each context has the links that its form and reading 4 allow.
    fn fits(&self, quantified: bool) -> bool {
        self.contexts().into_iter().all(|(context, process)| {
            let Some(context) = context else {
                return process.is_empty();
            };
            let listed: Vec<Link> = context.links.iter().filter_map(|x| self.link(*x)).collect();
            let (own, others): (Vec<Link>, Vec<Link>) = free_links(&process)
                .iter()
                .partition(|link| listed.contains(link));
            own.len() == listed.len()
                && (others.is_empty() || !matches!(context.sort, Sort::Closed(_)))
                && (quantified || self.names.iter().all(|(_, link)| !others.contains(link)))
        })
    }

    /// Reading 3: whether a context holds a connector that the match does not need. That is one which
    /// (E10) can take to the rule's level, or to where (E9) absorbs it, and leave this a match.
    pub fn is_wasteful(&self, quantified: bool) -> bool {
        let held = self.contexts().into_iter().flat_map(|(_, process)| process);
        (0..held.filter(|item| item.sort == CONNECTOR).count()).any(|nth| {
            let (term, connector) = self.marking(nth);
            let mut seen = vec![where_is(&term, &connector)];
            let mut places = vec![term];
            while let Some(term) = places.pop() {
                let here = Match {
                    term,
                    names: self.names.clone(),
                };
                let is_beside = here.term.contains(&connector) && here.fits(quantified);
                if is_beside
                    || here
                        .without(&connector)
                        .is_some_and(|at| at.fits(quantified))
                {
                    return true;
                }
                for next in anywhere(&here.term, &|items| {
                    crossed(items, 1, 1, &|item| *item == connector)
                }) {
                    let place = where_is(&next, &connector);
                    if !seen.contains(&place) {
                        seen.push(place);
                        places.push(next);
                    }
                }
            }
            false
        })
    }

    /// The term with the `nth` connector of the contexts made unlike any other, and that connector.
    fn marking(&self, nth: usize) -> (Vec<Item>, Item) {
        let (mut count, mut marked) = (0, None);
        let term = changed(&self.term, &mut |membrane| {
            let is_matched = membrane.twin.is_some();
            for item in membrane
                .items
                .iter_mut()
                .filter(|item| is_matched && item.twin.is_none() && item.sort == CONNECTOR)
            {
                if count == nth {
                    item.items.push(Item::new(Sort::Id(0), &[], Vec::new()));
                    marked = Some(item.clone());
                }
                count += 1;
            }
        });
        (term, marked.unwrap())
    }

    /// The match after (E7) or (E9) has absorbed `connector` where it lies, if the head's links stay apart.
    fn without(&self, connector: &Item) -> Option<Match> {
        let levels = parts(&self.term)
            .into_iter()
            .map(|item| &item.items)
            .chain([&self.term]);
        let (_, beside) = levels
            .flat_map(|items| with_connector(items))
            .find(|(found, _)| *found == connector)?;
        let (_, x, y) = absorbed(connector, &beside)?;
        let fused = |link| if link == x { y } else { link };
        let mut term = changed(&self.term, &mut |item| {
            item.items.retain(|inner| inner != connector)
        });
        term.retain(|item| item != connector);
        let mut names = Vec::new();
        let apart = self
            .names
            .iter()
            .all(|(own, link)| name(&mut names, *own, fused(*link)));
        apart.then(|| Match {
            term: renamed(&term, fused),
            names,
        })
    }
}

/// The way down to an item, by the position of each membrane among the membranes beside it.
fn where_is(items: &[Item], wanted: &Item) -> Option<Vec<usize>> {
    let membranes = items
        .iter()
        .filter(|item| item.sort == Sort::Membrane)
        .enumerate();
    let mut below = membranes
        .filter_map(|(at, item)| Some([vec![at], where_is(&item.items, wanted)?].concat()));
    items
        .contains(wanted)
        .then(Vec::new)
        .or_else(|| below.next())
}
