//! Reading 30 in its own words: each member of a crossing has one count, and a name stands for one for
//! each tuple of copies. The product gets there one copy at a time, by (lmno-Cross).

use crate::rules::Rule;
use crate::term::{Item, Sort};

/// The cardinality quantifiers that lie inside `outer`, and under no `<^>`.
fn inside(items: &[Item], outer: Sort, is_within: bool) -> Vec<Sort> {
    let each = |item: &Item| match item.sort {
        Sort::Not(_) => Vec::new(),
        Sort::Count(..) => {
            let mut found = inside(&item.items, outer, is_within || item.sort == outer);
            found.extend(is_within.then_some(item.sort));
            found
        }
        _ => inside(&item.items, outer, is_within),
    };
    items.iter().flat_map(each).collect()
}

/// The members of the crossing that `quantifier` belongs to; none if there is no such crossing.
pub fn crossing(rule: &Rule, quantifier: Sort) -> Vec<Sort> {
    let both = [&rule.head[..], &rule.body].concat();
    let reached = |from: Sort| {
        let (mut found, mut pending) = (Vec::new(), vec![from]);
        while let Some(next) = pending.pop() {
            if !found.contains(&next) {
                found.push(next);
                pending.extend(inside(&both, next, false));
            }
        }
        found
    };
    let mut members = reached(quantifier);
    members.retain(|member| reached(*member).contains(&quantifier));
    if members.len() > 1 {
        members
    } else {
        Vec::new()
    }
}

/// Every way to give each member a count within its bounds, and beyond the lower one up to `most`.
pub fn counts(members: &[Sort], most: usize) -> Vec<Vec<(Sort, u32)>> {
    let Some((&member @ Sort::Count(_, z1, z2), others)) = members.split_first() else {
        return vec![Vec::new()];
    };
    let own = z1..=z2.unwrap_or(z1.max(most as i64));
    let with = |rest: Vec<_>| {
        own.clone()
            .map(move |n| [&[(member, n as u32)], &rest[..]].concat())
    };
    counts(others, most).into_iter().flat_map(with).collect()
}

/// The rule with each member's templates written out so many times. No name is as high as `fresh`.
pub fn expanded(rule: &Rule, counts: &[(Sort, u32)], fresh: u32) -> Rule {
    /// `shift` encodes the tuple of the copies around `items`.
    fn written(items: &[Item], counts: &[(Sort, u32)], fresh: u32, shift: u32) -> Vec<Item> {
        let each = |item: &Item| {
            if let Some(at) = counts.iter().position(|(member, _)| *member == item.sort) {
                let unit = fresh * counts[..at].iter().map(|(_, n)| n + 1).product::<u32>();
                let copy = |index| written(&item.items, counts, fresh, shift + index * unit);
                return (1..=counts[at].1).flat_map(copy).collect();
            }
            let counts = if item.is_quantified() { &[] } else { counts };
            let mut item = item.with(written(&item.items, counts, fresh, shift));
            item.links.iter_mut().for_each(|link| *link += shift);
            if let Sort::Plain(n)
            | Sort::Closed(n)
            | Sort::Open(n)
            | Sort::Count(n, ..)
            | Sort::Not(n) = &mut item.sort
            {
                *n += shift;
            }
            vec![item]
        };
        items.iter().flat_map(each).collect()
    }
    let [head, body] = [&rule.head, &rule.body].map(|side| written(side, counts, fresh, 0));
    let unlike = rule.unlike.clone();
    Rule { head, unlike, body }
}
