//! The parts of a step's own terms that its rule matches and makes.
//!
//! A mark is a `bool` for each of a term's leading [`parts`](Term::parts).

use lmno_budget::{Budget, deeper};
use lmno_figures::picture::Picture;
use lmno_kernel::check::{self, Examined, side};
use lmno_kernel::derivation::{Derivation, Step};
use lmno_kernel::name::{Link, Name, Request};
use lmno_kernel::quantifier::simp;
use lmno_kernel::renaming::Renaming;
use lmno_kernel::term::{Form, Kind, Term};
use rustc_hash::FxHashMap;

use super::arrange::Aligned;

/// What the rule matches in the step's source, and what it makes in its target.
pub(super) fn of_step(step: &Examined) -> [Vec<bool>; 2] {
    let derivations = step.transition.derivation.chain();
    let mut chain: Vec<_> = derivations.zip(&step.inferences).collect();
    let (axiom, mut premise) = chain.pop().expect("a derivation has at least one rule");
    let [mut matched, mut made] = match &step.application {
        Some(application) => {
            let rule = &application.instance.rule;
            let sides = [(&rule.head, &premise.source), (&rule.body, &premise.target)];
            let quantified = matches!(axiom, Derivation::Rq(_));
            sides.map(|(template, process)| from_template(&side(template, quantified), process))
        }
        None if matches!(axiom, Derivation::Whole(_)) => {
            let is_request = |part: &Term| matches!(part.kind(), Kind::Atom(atom) if matches!(atom.name, Name::Request(_)));
            [premise.source.parts().map(is_request).collect(), Vec::new()]
        }
        // The connector and the membrane, whichever of them comes first.
        None => [vec![true; 2], vec![true; 2]],
    };
    // (R1) and (R2) put their premise leftmost, so only membranes come before it.
    for (derivation, conclusion) in chain.into_iter().rev() {
        match derivation {
            Derivation::R2(_) | Derivation::R2Local(_) | Derivation::System(_) => {
                matched.insert(0, false);
                made.insert(0, false);
            }
            Derivation::R3(before, _, after) => {
                let mut moved = vec![false; conclusion.source.parts().count()];
                for (origin, mark) in origins(&conclusion.source, before).into_iter().zip(matched) {
                    origin.inspect(|origin| moved[*origin] = mark);
                }
                matched = moved;
                let is_made =
                    |origin: Option<usize>| origin.and_then(|o| made.get(o)) == Some(&true);
                made = origins(&premise.target, after)
                    .into_iter()
                    .map(is_made)
                    .collect();
            }
            _ => {}
        }
        premise = conclusion;
    }
    if let Some(aligned) = Aligned::of(&premise.source, &premise.target) {
        let [gone, new] = &aligned.changed;
        prefer(&premise.source, &aligned.before, &mut matched, gone);
        prefer(&premise.target, &aligned.after, &mut made, new);
    }
    [matched, made]
}

/// For each part of `instance`, whether it comes from `template` rather than from θ.
/// What a typed context stands for counts as the template's, since the guard looks at it.
fn from_template(template: &Term, instance: &Term) -> Vec<bool> {
    let (mut marks, mut pending) = (Vec::new(), vec![(template, instance)]);
    while let Some((template, instance)) = pending.pop() {
        let own = match (template.kind(), instance.kind()) {
            (_, Kind::Par(p, request)) if is_load(request) => {
                pending.extend([(request, request), (template, p)]);
                continue;
            }
            (Kind::Par(t1, t2), Kind::Par(p1, p2)) => {
                pending.extend([(t2, p2), (t1, p1)]);
                continue;
            }
            (Kind::Membrane(t), Kind::Membrane(p)) => {
                marks.push(true);
                pending.push((&t.contents, &p.contents));
                continue;
            }
            (Kind::Context(context), _) => context.form == Form::Typed,
            (Kind::RuleContext(_), _) => false,
            _ => true,
        };
        marks.extend(instance.parts().map(|_| own));
    }
    marks
}

fn is_load(item: &Term) -> bool {
    matches!(item.kind(), Kind::Atom(atom) if matches!(atom.name, Name::Request(Request::Load(_))))
}

/// For each part of the term that `steps` lead to, which part of `from` it is.
///
/// No congruence rule reads the name of an atom or a membrane, so the checker replays the steps
/// with each named by its number. A connector has to keep its name, and is known by its links.
fn origins(from: &Term, steps: &[Step]) -> Vec<Option<usize>> {
    fn numbered(term: &Term, next: &mut usize) -> Term {
        if matches!(term.kind(), Kind::Null | Kind::Par(..)) {
            return term.map(|operand| numbered(operand, next));
        }
        let number = std::mem::replace(next, *next + 1);
        match term.as_membrane() {
            Some(m) => {
                let contents = deeper(|| numbered(&m.contents, next));
                Term::membrane(Some(number.to_string().as_str().into()), contents)
            }
            None if term.as_connector().is_some() => term.clone(),
            None => Term::atom(Name::Int(number.into()), term.own_links().to_vec()),
        }
    }
    let ends = |part: &Term| part.as_connector().map(|(x, y)| (x.min(y), x.max(y)));
    let connectors = from.parts().zip(0..);
    let connectors: FxHashMap<_, usize> =
        (connectors.filter_map(|(part, index)| Some((ends(part)?, index)))).collect();
    let origin = |part: &Term| match part.kind() {
        Kind::Membrane(m) => m.name?.parse().ok(),
        Kind::Atom(atom) => match &atom.name {
            Name::Int(number) => number.try_into().ok(),
            _ => connectors.get(&ends(part)?).copied(),
        },
        _ => None,
    };
    let reached = check::congruence(&numbered(from, &mut 0), steps, &Budget::unstoppable());
    let reached = reached.expect("the checker has accepted these steps before");
    reached.parts().map(origin).collect()
}

/// Of equal items in one membrane, any will do. Moves their marks to those that are seen to change, or else to the first.
fn prefer(term: &Term, picture: &Picture, marks: &mut Vec<bool>, changed: &[bool]) {
    let parts: Vec<&Term> = term.parts().collect();
    marks.resize(parts.len(), false);
    let mut siblings = picture.children();
    siblings.rotate_right(1);
    for items in siblings {
        let mut equal: FxHashMap<&Term, Vec<usize>> = FxHashMap::default();
        for item in items.into_iter().filter(|item| *item < parts.len()) {
            equal.entry(parts[item]).or_default().push(item);
        }
        for (item, mut places) in equal.into_iter().filter(|(_, places)| places.len() > 1) {
            let size = item.parts().count();
            let own = |place: &usize| marks[*place..place + size].to_vec();
            let mut own: Vec<Vec<bool>> = places.iter().map(own).collect();
            own.sort_by_key(|marks| !marks.contains(&true));
            places.sort_by_key(|place| !changed[*place..place + size].contains(&true));
            for (place, own) in places.into_iter().zip(own) {
                marks[place..place + size].copy_from_slice(&own);
            }
        }
    }
}

/// The old name of each link that (E9) made by cutting one in two, unless the head spells out or lists the connector.
pub(super) fn cuts(step: &Examined) -> Renaming {
    let (Some(Derivation::R3(..)), Some(application)) =
        (step.transition.derivation.chain().next(), &step.application)
    else {
        return Renaming::default();
    };
    let head = simp(&application.instance.rule.head);
    let is_wire = |part: &Term| match part.kind() {
        Kind::Context(context) => context.form != Form::Typed && context.links.len() > 1,
        _ => part.as_connector().is_some(),
    };
    if head.parts().any(is_wire) {
        return Renaming::default();
    }
    let old = step.inferences[0].source.link_counts();
    let connectors = step.inferences[1].source.parts();
    let mut connectors: Vec<_> = connectors.filter_map(Term::as_connector).collect();
    let mut names: FxHashMap<Link, Link> = FxHashMap::default();
    // A link that is cut more than once gets its name back piece by piece.
    loop {
        let count = connectors.len();
        connectors.retain(|&(x, y)| {
            let name = |link: Link| {
                old.contains_key(&link)
                    .then_some(link)
                    .or(names.get(&link).copied())
            };
            match (name(x), name(y)) {
                (Some(name), None) => names.insert(y, name).is_some(),
                (None, Some(name)) => names.insert(x, name).is_some(),
                (named, _) => named.is_none(),
            }
        });
        if connectors.len() == count {
            return Renaming::of_links(names);
        }
    }
}
