//! The result of a step in the order, and with the link names, of the state before it.

use lmno_budget::deeper;
use lmno_figures::alignment::predecessors;
use lmno_figures::picture::Picture;
use lmno_kernel::name::Link;
use lmno_kernel::renaming::Renaming;
use lmno_kernel::term::Term;
use rustc_hash::FxHashMap;

use super::drawing::picture;

/// Nobody follows the order of more parts than this, and keeping it would only lengthen the proof.
const MOST_PARTS: usize = 500;

/// The two sides of a step, and which part of the first each part of the second continues.
pub(super) struct Aligned {
    pub before: Picture,
    pub after: Picture,
    predecessors: Vec<Option<usize>>,
    /// For each node of each side, whether the other side has nothing of its name in its place.
    pub changed: [Vec<bool>; 2],
}

impl Aligned {
    /// `None` if a side is too large.
    pub fn of(source: &Term, target: &Term) -> Option<Aligned> {
        let is_small = |term: &Term| term.parts().nth(MOST_PARTS).is_none();
        (is_small(source) && is_small(target)).then(|| {
            let (before, after) = (picture(source), picture(target));
            let predecessors = predecessors(&before, &after);
            let [mut gone, mut new] = [&before, &after].map(|side| vec![true; side.nodes.len()]);
            for (index, node) in after.nodes.iter().enumerate() {
                let around = node.parent.map(|parent| predecessors[parent]);
                if let Some(old) = predecessors[index]
                    && before.nodes[old].text == node.text
                    && before.nodes[old].parent.map(Some) == around
                {
                    (gone[old], new[index]) = (false, false);
                }
            }
            Aligned {
                before,
                after,
                predecessors,
                changed: [gone, new],
            }
        })
    }

    /// The contents of a membrane of the second side: each where its predecessor stood, and what is new where something went.
    fn ordered(&self, parts: &[&Term], children: &[Vec<Vec<usize>>; 2], membrane: usize) -> Term {
        let old = match self.predecessors.get(membrane) {
            Some(old) => old.map_or(&[][..], |old| &children[0][old]),
            None => &children[0][self.before.nodes.len()],
        };
        let mut items = children[1][membrane].clone();
        items.retain(|item| *item < parts.len());
        let place = |item: &usize| old.binary_search(&self.predecessors[*item]?).ok();
        let vacant = old.iter().take_while(|old| !self.changed[0][**old]).count();
        // New rules come last.
        items.sort_by_cached_key(|item| {
            let own = place(item);
            (
                parts[*item].as_rule().is_some() && own.is_none(),
                own.unwrap_or(vacant),
            )
        });
        let item =
            |index: usize| parts[index].map(|_| deeper(|| self.ordered(parts, children, index)));
        Term::list(items.into_iter().map(item))
    }

    /// A link that is new, and joins what an old one did, takes that one's name.
    fn inherited(&self, source: &Term, target: &Term) -> Renaming {
        let olds: Vec<&Term> = source.parts().collect();
        let (before, after) = (source.link_counts(), target.link_counts());
        let (mut first_ends, mut pairs) = (FxHashMap::<Link, Link>::default(), Vec::new());
        for (part, old) in target.parts().zip(&self.predecessors) {
            let old = old.and_then(|old| olds.get(old));
            let links = part.own_links().iter();
            for (link, name) in links.zip(old.map_or(&[][..], |old| old.own_links())) {
                let is_free = !before.contains_key(link) && !after.contains_key(name);
                if is_free && first_ends.insert(*link, *name) == Some(*name) {
                    pairs.push((*link, *name));
                }
            }
        }
        Renaming::of_links(pairs)
    }
}

/// A term that differs from `target` only by (E1)–(E4).
pub(super) fn arranged(source: &Term, target: Term) -> Term {
    let Some(aligned) = Aligned::of(source, &target) else {
        return target;
    };
    let parts: Vec<&Term> = target.parts().collect();
    let children = [aligned.before.children(), aligned.after.children()];
    let ordered = aligned.ordered(&parts, &children, aligned.after.nodes.len());
    aligned.inherited(source, &target).term(&ordered)
}
