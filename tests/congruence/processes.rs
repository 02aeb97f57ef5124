//! Small random processes, and random valid steps on them.
//!
//! Both are read off a tape of bytes, which proptest and quickcheck can shrink.

use lmno_budget::Budget;
use lmno_kernel::check;
use lmno_kernel::derivation::{Axiom, Step};
use lmno_kernel::name::{Link, Name};
use lmno_kernel::term::{Kind, Term};
use lmno_syntax::Fresh;

/// A supply of choices. Past its end, each choice is the first.
pub struct Tape<'a>(pub &'a [u8]);

impl Tape<'_> {
    /// A number below `bound`, which must not be 0.
    pub fn below(&mut self, bound: usize) -> usize {
        usize::from(self.0.split_off_first().copied().unwrap_or(0)) % bound
    }

    /// A process of `size` atoms, membranes and `()`s, whose link names start with `stem`.
    pub fn process(&mut self, size: usize, stem: &str) -> Term {
        let skeleton = self.skeleton(size);
        self.wire(&skeleton, stem)
    }

    fn skeleton(&mut self, size: usize) -> Term {
        let port = Link::new("_");
        let name = |tape: &mut Self| ["a", "a", "b"][tape.below(3)];
        match (size, self.below(8)) {
            (0, _) | (1, 0) => Term::null(),
            (1, 1..=2) => Term::connector(port, port),
            (1, 3..=5) => Term::atom(Name::symbol(name(self)), vec![port; self.below(3)]),
            (_, 6..) => {
                let name = (name(self) == "b").then(|| "m".into());
                Term::membrane(name, self.skeleton(size - 1))
            }
            _ => {
                let left = 1 + self.below(size - 1);
                Term::par(self.skeleton(left), self.skeleton(size - left))
            }
        }
    }

    /// `term` with its ports joined anew. At most three links are free, and they are numbered first.
    pub fn wire(&mut self, term: &Term, stem: &str) -> Term {
        let ports = term.links().count();
        let free = ports.min(ports % 2 + 2 * (self.below(3) / 2));
        let numbers = (0..free).chain((0..ports - free).map(|port| free + port / 2));
        let mut links: Vec<Link> = numbers.map(|n| Link::new(&format!("{stem}{n}"))).collect();
        relink(term, &mut |_| links.remove(self.below(links.len())))
    }

    /// `term` after `tries` random steps, less those that the checker rejects or that `without` names.
    pub fn scramble(&mut self, term: &Term, tries: usize, without: &[&str]) -> (Term, Vec<Step>) {
        let (mut term, mut steps) = (term.clone(), Vec::new());
        for _ in 0..tries {
            let mut valid: Vec<(Step, Term)> = (candidates(&term).into_iter())
                .filter(|step| rules_used(&term, *step).all(|rule| !without.contains(&rule)))
                .filter_map(|step| Some((step, replay(&term, &[step])?)))
                .collect();
            // The rule is chosen first, or the many cuts and renamings would crowd out the others.
            let rule = ["E1", "E2", "E2", "E3", "E4", "E7", "E8", "E9", "E10"][self.below(9)];
            valid.retain(|(step, _)| step.axiom.name() == rule);
            if !valid.is_empty() {
                let (step, next) = valid.swap_remove(self.below(valid.len()));
                steps.push(step);
                term = next;
            }
        }
        (term, steps)
    }
}

/// `term` with each link occurrence replaced, from left to right.
fn relink(term: &Term, change: &mut impl FnMut(Link) -> Link) -> Term {
    match term.kind() {
        Kind::Atom(atom) => {
            let links = atom.links.iter().map(|link| change(*link));
            Term::atom(atom.name.clone(), links.collect())
        }
        _ => term.map(|operand| relink(operand, change)),
    }
}

/// Where the checker says that `steps` lead.
pub fn replay(term: &Term, steps: &[Step]) -> Option<Term> {
    check::congruence(term, steps, &Budget::default()).ok()
}

/// The subterms that (E5) and (E6) reach, by depth.
fn spine(term: &Term) -> impl Iterator<Item = &Term> {
    std::iter::successors(Some(term), |term| match term.kind() {
        Kind::Par(p, _) => Some(p),
        Kind::Membrane(membrane) => Some(&membrane.contents),
        _ => None,
    })
}

/// The axiom of `step`, and each (E5) or (E6) that leads to its place in `term`.
pub fn rules_used(term: &Term, step: Step) -> impl Iterator<Item = &'static str> {
    let above = spine(term).take(step.depth as usize);
    let congruences = above.map(|outer| match outer.kind() {
        Kind::Par(..) => "E5",
        _ => "E6",
    });
    congruences.chain([step.axiom.name()])
}

/// Steps to try on `term`, most of them invalid.
fn candidates(term: &Term) -> Vec<Step> {
    let mut fresh = Fresh::default();
    fresh.extend(term.links());
    let new = fresh.like(term.links().next().unwrap_or(Link::new("N")));
    let mut steps = Vec::new();
    for (subterm, depth) in spine(term).zip(0..) {
        let mut axioms = vec![Axiom::E1, Axiom::E2, Axiom::E3, Axiom::E8, Axiom::E10];
        for x in subterm.links().take(1).chain([new]) {
            axioms.push(Axiom::E7 { x });
            axioms.extend((0..2).map(|port| Axiom::E9 { x, port }));
        }
        for step in axioms.into_iter().map(|axiom| Step::forward(axiom, depth)) {
            steps.extend([step, step.inverse()]);
        }
        let rename = |x| Step::forward(Axiom::E4 { x, y: new }, depth);
        steps.extend(subterm.links().map(rename));
    }
    steps
}
