//! (lmno-Cut), the side condition of reading 3.
//!
//! By (E9) and (E10), any link that passes through a membrane can be cut there, and by the letter θ may
//! give the connector to that membrane's context. The body could then move it, and `\+` could see it.
//! So a context may hold a *loose* connector, one that joins two of its free links, only where the
//! match needs one.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::derivation::Substitution;
use crate::error::{Checked, require};
use crate::matched::membranes;
use crate::name::Link;
use crate::term::{Kind, Term};

/// Checks the contexts of `head`, whose instance is `source`.
pub fn only_where_needed(head: &Term, source: &Term, theta: &Substitution) -> Checked<()> {
    for matched in membranes(head, source) {
        for item in matched.template.contents.items() {
            let (Kind::Context(p), true) = (item.kind(), item.is_untyped_context()) else {
                continue;
            };
            for (x, y) in loose_connectors(&theta.contexts[&p.name]) {
                // How many of the connector's two links lead out of a term.
                let leaving =
                    |t: &Term| t.free_links().iter().filter(|l| [x, y].contains(l)).count();
                let mut children = matched
                    .contents
                    .items()
                    .filter(|t| t.as_membrane().is_some());

                let the_link_turns_here =
                    leaving(matched.contents) == 2 || children.any(|child| leaving(child) == 2);
                let the_context_lists_it = p.links.contains(&x) || p.links.contains(&y);
                let it_parts_two_links_of_the_head = leaving(head) == 2;
                let it_could_lie_beside_the_head = leaving(matched.outermost) > 0;
                require(
                    the_link_turns_here
                        || the_context_lists_it
                        || it_parts_two_links_of_the_head && !it_could_lie_beside_the_head,
                    "lmno-Cut",
                    format_args!(
                        "gives ${} the connector {x}={y}, which the match does not need",
                        p.name
                    ),
                )?;
            }
        }
    }
    Ok(())
}

/// The pairs of free links of `process` that nothing but connectors joins.
fn loose_connectors(process: &Term) -> Vec<(Link, Link)> {
    // Each end of a row of connectors, with the other end.
    let mut rows: FxHashMap<Link, Link> = FxHashMap::default();
    for (x, y) in process.items().filter_map(Term::as_connector) {
        let (x, y) = (rows.remove(&x).unwrap_or(x), rows.remove(&y).unwrap_or(y));
        rows.extend([(x, y), (y, x)]);
    }
    if rows.is_empty() {
        return Vec::new();
    }
    let free: FxHashSet<Link> = process.free_links().into_iter().collect();
    let is_loose = |(x, y): &(Link, Link)| x < y && free.contains(x) && free.contains(y);
    rows.into_iter().filter(is_loose).collect()
}
