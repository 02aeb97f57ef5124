//! Names that a text uses for more than one link.

use lmno_kernel::name::Link;
use lmno_kernel::renaming::{Renaming, Variable, variables};
use lmno_kernel::term::{Kind, Term};
use rustc_hash::{FxHashMap, FxHashSet};

use super::scope::Scope;

/// How deep a membrane may lie and still use a link name again. Each level costs a pass over its contents.
const LOCAL_DEPTH: usize = 64;

/// How often each link and bundle occurs in a head and in a body.
type Counts = FxHashMap<Variable, [usize; 2]>;

fn counts(sides: &[Term; 2]) -> Counts {
    let mut counts = Counts::default();
    for (side, template) in sides.iter().enumerate() {
        let all = variables(template)
            .filter(|own| matches!(own, Variable::Link(_) | Variable::Bundle(_)));
        all.for_each(|variable| counts.entry(variable).or_default()[side] += 1);
    }
    counts
}

/// A head and a body, or a process and nothing, with a name of its own for each link.
///
/// What is local both to the head and to the body is renamed in the body (reading 5), which the
/// renaming undoes. A link with both ends in a membrane is renamed if its name is needed elsewhere.
pub fn apart(mut sides: [Term; 2], scope: &mut Scope) -> ([Term; 2], Renaming) {
    let mut counts = counts(&sides);
    let crowded = counts
        .iter()
        .filter_map(|(variable, own @ [head, body])| match variable {
            Variable::Link(link) if *own != [2, 2] && head + body > 2 && (head + body) % 2 == 0 => {
                Some(*link)
            }
            _ => None,
        });
    let crowded: FxHashSet<Link> = crowded.collect();
    if !crowded.is_empty() {
        sides = sides.map(|side| localised(&side, &crowded, LOCAL_DEPTH, scope));
        counts = self::counts(&sides);
    }
    let reused = variables(&sides[1]).filter(|variable| counts.remove(variable) == Some([2, 2]));
    let renamed = Renaming(
        reused
            .filter_map(|old| Some((old, scope.renamed(old)?)))
            .collect(),
    );
    let restored =
        (renamed.0.iter()).filter_map(|(old, new)| Some((old.called(*new), old.name()?)));
    sides[1] = renamed.term(&sides[1]);
    (sides, Renaming(restored.collect()))
}

/// `term` with a new name for each `crowded` link in each membrane that has both its ends, inner ones first.
fn localised(term: &Term, crowded: &FxHashSet<Link>, depth: usize, scope: &mut Scope) -> Term {
    match term.kind() {
        _ if depth == 0 => term.clone(),
        Kind::Membrane(_) => term.map(|contents| {
            let contents = localised(contents, crowded, depth - 1, scope);
            let counts = contents.link_counts().into_iter();
            let local = counts.filter(|(link, count)| *count == 2 && crowded.contains(link));
            let renamed =
                local.filter_map(|(link, _)| Some((link, scope.renamed(Variable::Link(link))?)));
            Renaming::of_links(renamed).term(&contents)
        }),
        _ => term.map(|operand| localised(operand, crowded, depth, scope)),
    }
}
