//! Small goals, given to egg whole.
//!
//! An e-class is a set of congruent terms with the same free links, which are its analysis,
//! so the side condition of (E9) means the same for all of them. (E5) and (E6) substitute,
//! which no pattern can: they are applied to one term of a class at a time. A use of (E6)
//! that drops a free link would make that analysis wrong, and is left to the planner.

mod language;

use std::collections::BTreeSet;

use egg::{EGraph, Id, Symbol};
use lmno_budget::{Budget, Limit, Meter};
use lmno_kernel::dhl::check::Cursor;
use lmno_kernel::dhl::derivation::{Axiom, Step};
use lmno_kernel::dhl::{Kind, Term};
use lmno_kernel::name::Link;
use lmno_syntax::Fresh;
use rustc_hash::FxHashMap;

use self::language::{FreeLinks, Leaf, Node, PATTERNS};
use super::{alias, push};
use crate::egraph::explain::walk;

/// The most subterms that one side of a goal may have.
const LARGEST: usize = 40;
/// The effort, in matches, when nothing is forbidden and so the planner can take over.
const BRIEF: u64 = 20_000;
/// The effort when something is forbidden.
const THOROUGH: u64 = 500_000;

/// A proof of `left ≡ right` that takes no step by an axiom named in `without`.
///
/// # Errors
///
/// [`Limit::Search`] if none was found, which does not show that there is none.
pub fn search(
    left: &Term,
    right: &Term,
    without: &[&str],
    budget: &Budget,
) -> Result<Vec<Step>, Limit> {
    if left == right {
        return Ok(Vec::new());
    }
    if [left, right]
        .iter()
        .any(|side| side.parts().nth(LARGEST).is_some())
    {
        return Err(Limit::Search);
    }
    let effort = if without.is_empty() { BRIEF } else { THOROUGH };
    let steps = Goal::new(left, right, without).prove(&budget.with_search(effort).meter())?;
    let steps = without_detours(left, steps);
    match steps
        .iter()
        .any(|step| without.contains(&step.axiom.name()))
    {
        true => Err(Limit::Search),
        false => Ok(steps),
    }
}

/// An e-graph in which every [`Id`] still names the very term that was added under it.
struct Goal<'a> {
    egraph: EGraph<Node, FreeLinks>,
    sides: [Id; 2],
    without: &'a [&'a str],
    /// The step that each name of a union stands for.
    reasons: FxHashMap<Symbol, Step>,
    /// The names that (E5) may give: those of the right side, and a spare one.
    names: Vec<Link>,
}

impl<'a> Goal<'a> {
    fn new(left: &Term, right: &Term, without: &'a [&'a str]) -> Goal<'a> {
        let created = right
            .parts()
            .filter(|part| matches!(part.kind(), Kind::Creation(..)));
        let names: BTreeSet<Link> = created.flat_map(Term::own_links).collect();
        let mut goal = Goal {
            egraph: EGraph::default().with_explanations_enabled(),
            sides: Default::default(),
            without,
            reasons: PATTERNS
                .iter()
                .map(|(step, rule)| (rule.name, step.clone()))
                .collect(),
            names: names.into_iter().collect(),
        };
        if !without.is_empty() {
            let mut fresh = Fresh::default();
            fresh.extend(left.link_names().chain(right.link_names()));
            goal.names.push(fresh.like(Link::new("L")));
        }
        goal.sides = [left, right].map(|side| goal.add(side));
        for from in left.rules() {
            for to in right.rules().filter(|to| from.is_variant_of(to)) {
                let axiom = Axiom::Rename([from.clone(), to.clone()].into());
                goal.unite(&Kind::Rule(from.clone()).into(), Step::forward(axiom, 0));
            }
        }
        goal.egraph.rebuild();
        goal
    }

    fn add(&mut self, term: &Term) -> Id {
        let node = match term.kind() {
            Kind::Null => Node::Null,
            Kind::Molecule(p, q) => Node::Molecule([self.add(p), self.add(q)]),
            Kind::Creation(x, p) => {
                let link = self.leaf(Leaf::Link(*x));
                Node::Creation([self.egraph.add_uncanonical(link), self.add(p)])
            }
            _ => self.leaf(Leaf::Item(term.clone())),
        };
        self.egraph.add_uncanonical(node)
    }

    fn leaf(&mut self, leaf: Leaf) -> Node {
        let leaves = &mut self.egraph.analysis.0;
        Node::Leaf(
            leaves
                .iter()
                .position(|known| *known == leaf)
                .unwrap_or_else(|| {
                    leaves.push(leaf);
                    leaves.len() - 1
                }),
        )
    }

    /// The term that was added as `id`.
    fn term(&self, id: Id) -> Term {
        self.term_of(self.egraph.id_to_node(id))
    }

    fn term_of(&self, node: &Node) -> Term {
        match *node {
            Node::Null => Term::null(),
            Node::Molecule([p, q]) => Term::molecule(self.term(p), self.term(q)),
            Node::Creation([x, p]) => Term::creation(self.link(x), self.term(p)),
            Node::Leaf(leaf) => match &self.egraph.analysis.0[leaf] {
                Leaf::Item(item) => item.clone(),
                Leaf::Link(_) => unreachable!("a link stands only under a creation"),
            },
        }
    }

    fn link(&self, id: Id) -> Link {
        *self.egraph[id]
            .data
            .first()
            .expect("a link's class holds that link")
    }

    /// Unites `from` with the term that `step` leads to, if the step is allowed, valid and can be undone.
    fn unite(&mut self, from: &Term, step: Step) -> bool {
        let mut cursor = Cursor::new(from.clone());
        if self.without.contains(&step.axiom.name()) || cursor.apply(&step).is_err() {
            return false;
        }
        let to = cursor.whole();
        let undone = cursor.apply(&step.clone().inverse()).is_ok() && cursor.whole() == *from;
        if !undone || to.free_links() != from.free_links() {
            return false;
        }
        let (from, to) = (self.add(from), self.add(&to));
        let name = Symbol::from(self.reasons.len().to_string());
        let new = self.egraph.find(from) != self.egraph.find(to);
        new && self.reasons.insert(name, step).is_none()
            && self.egraph.union_trusted(from, to, name)
    }

    fn is_proved(&self) -> bool {
        self.egraph.find(self.sides[0]) == self.egraph.find(self.sides[1])
    }

    /// Tries the cheap rules first, and those that make new names only when nothing else is left.
    fn prove(mut self, meter: &Meter) -> Result<Vec<Step>, Limit> {
        while !self.is_proved() {
            let progress = self.at_creations(Goal::removals, meter)?
                || self.patterns(meter)?
                || self.at_creations(Goal::renamings, meter)?;
            if !progress {
                return Err(Limit::Search);
            }
        }
        Ok(self.steps())
    }

    fn patterns(&mut self, meter: &Meter) -> Result<bool, Limit> {
        let mut progress = false;
        for (step, rule) in PATTERNS.iter() {
            if !self.without.contains(&step.axiom.name()) && !self.is_proved() {
                let matches = rule.search(&self.egraph);
                meter.spend(matches.iter().map(|found| found.substs.len()).sum())?;
                progress |= !rule.apply(&mut self.egraph, &matches).is_empty();
                self.egraph.rebuild();
            }
        }
        Ok(progress)
    }

    /// Takes the steps that `moves` finds for each `\X.P`, given `X` and the class of `P`.
    fn at_creations(
        &mut self,
        moves: fn(&Goal<'a>, Link, Id) -> Vec<(Term, Step)>,
        meter: &Meter,
    ) -> Result<bool, Limit> {
        let nodes = self.egraph.classes().flat_map(|class| &class.nodes);
        let found = nodes.flat_map(|node| match *node {
            Node::Creation([x, p]) => moves(self, self.link(x), p),
            _ => Vec::new(),
        });
        let mut progress = false;
        for (from, step) in found.collect::<Vec<_>>() {
            meter.spend(from.parts().count())?;
            progress |= self.unite(&from, step);
        }
        self.egraph.rebuild();
        Ok(progress)
    }

    /// (E6), (E7), and the (E1) that lets (E9) set an unused creation apart.
    fn removals(&self, x: Link, scope: Id) -> Vec<(Term, Step)> {
        let around = |p| Term::creation(x, p);
        let indirection = |node: &Node| match (node, self.term_of(node).kind()) {
            (Node::Leaf(_), &Kind::Indirection(from, y)) if from == x => Some(y),
            _ => None,
        };
        let mut moves = Vec::new();
        if !self.egraph[scope].data.contains(&x) {
            moves.push((around(Term::null()), Step::forward(Axiom::E7 { x }, 0)));
            moves.push((self.term(scope), Step::forward(Axiom::E1, 0).inverse()));
        }
        for node in &self.egraph[scope].nodes {
            let Node::Molecule([first, p]) = *node else {
                continue;
            };
            let leaves = self.egraph[first]
                .iter()
                .filter(|node| matches!(node, Node::Leaf(_)));
            for y in leaves.filter_map(indirection) {
                let p = self.term(p);
                let alias = alias(x, y, &p);
                let from = around(Term::molecule(Term::indirection(x, y), p));
                moves.push((from, Step::forward(Axiom::E6(alias), 0)));
            }
        }
        moves
    }

    /// (E5).
    fn renamings(&self, x: Link, scope: Id) -> Vec<(Term, Step)> {
        let from = Term::creation(x, self.term(scope));
        let names = self
            .names
            .iter()
            .filter(|&&y| y != x && !self.egraph[scope].data.contains(&y));
        names
            .map(|&y| (from.clone(), Step::forward(Axiom::E5 { x, y }, 0)))
            .collect()
    }

    /// egg's explanation as primitive steps. A rewrite in a right operand stands between two uses of (E2).
    fn steps(mut self) -> Vec<Step> {
        let explanation = self
            .egraph
            .explain_id_equivalence(self.sides[0], self.sides[1]);
        let mut steps = Vec::new();
        walk(&explanation, |used| {
            let on_right = used
                .path
                .iter()
                .zip(0..)
                .filter(|(at, _)| matches!(at, (Node::Molecule(_), 1)));
            let swaps: Vec<Step> = on_right
                .map(|(_, depth)| Step::forward(Axiom::E2, depth))
                .collect();
            let mut step = self.reasons[&used.rule].clone();
            step.depth += used.path.len() as u32;
            let step = if used.backward { step.inverse() } else { step };
            for step in swaps.iter().chain([&step]).chain(swaps.iter().rev()) {
                push(&mut steps, step.clone());
            }
        });
        steps
    }
}

/// The proof without the parts that come back to a term that it has already reached.
fn without_detours(start: &Term, steps: Vec<Step>) -> Vec<Step> {
    let mut cursor = Cursor::new(start.clone());
    let (mut terms, mut kept) = (vec![start.clone()], Vec::new());
    for step in steps {
        cursor
            .apply(&step)
            .expect("egg unites terms by valid steps only");
        let term = cursor.whole();
        if let Some(earlier) = terms.iter().position(|reached| *reached == term) {
            terms.truncate(earlier + 1);
            kept.truncate(earlier);
        } else {
            terms.push(term);
            kept.push(step);
        }
    }
    kept
}
