//! What a process has in place of an atom or a membrane that a head asks for.

use lmno_figures::notation::{clipped, count};
use lmno_kernel::name::{Name, Symbol};
use lmno_kernel::term::{Kind, Term};
use lmno_reduction::{Miss, Obstacle};
use lmno_syntax::TermExt;

use super::premises::stopped;
use super::spelling::Pen;
use crate::interface::workbench::resemble;

/// The most atoms that are shown with one, as its arguments.
const MOST_ARGUMENTS: usize = 12;

/// All that a head sees of an item by itself.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Functor {
    Atom(Name, usize),
    Membrane(Option<Symbol>),
}

impl Functor {
    pub fn of(item: &Term) -> Option<Functor> {
        match item.kind() {
            Kind::Atom(atom) if atom.as_connector().is_none() => {
                Some(Functor::Atom(atom.name.clone(), atom.links.len()))
            }
            Kind::Aggregate(name, bundles) => Some(Functor::Atom(name.clone(), bundles.len())),
            Kind::Membrane(membrane) => Some(Functor::Membrane(membrane.name)),
            _ => None,
        }
    }
}

impl std::fmt::Display for Functor {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Functor::Atom(name, arity) => write!(f, "an atom `{name}/{arity}`"),
            Functor::Membrane(None) => f.write_str("a membrane without a name"),
            Functor::Membrane(Some(name)) => write!(f, "a membrane named `{name}`"),
        }
    }
}

/// How an item differs from the one that is wanted. The nearer comes first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Slip {
    Arity,
    Name,
    Level,
    Spelling,
    ArityAndLevel,
}

/// Shows `visit` each item of a process, with the membranes around it, the outermost first.
pub(super) fn each_item<'t>(process: &'t Term, visit: &mut impl FnMut(&[&'t Term], &'t Term)) {
    let mut pending = Vec::from_iter(process.items().map(|item| (0, item)));
    let mut around = Vec::new();
    pending.reverse();
    while let Some((depth, item)) = pending.pop() {
        around.truncate(depth);
        visit(&around, item);
        if let Some(membrane) = item.as_membrane() {
            around.push(item);
            let start = pending.len();
            pending.extend(membrane.contents.items().map(|item| (depth + 1, item)));
            pending[start..].reverse();
        }
    }
}

/// The item of `process` that comes nearest to being `wanted` in a place that `is_here` accepts, in a sentence.
/// A place of which that says nothing is passed over.
pub(super) fn nearest(
    wanted: &Functor,
    process: &Term,
    is_here: &dyn Fn(&[&Term]) -> Option<bool>,
    pen: &Pen,
) -> Option<(Slip, String)> {
    let mut best: Option<(Slip, &Term, Option<&Term>)> = None;
    each_item(process, &mut |around, item| {
        let Some(is_here) = is_here(around) else {
            return;
        };
        let slip = match (wanted, Functor::of(item)) {
            (_, Some(own)) if own == *wanted => (!is_here).then_some(Slip::Level),
            (Functor::Membrane(_), Some(Functor::Membrane(_))) => is_here.then_some(Slip::Name),
            (Functor::Atom(a, _), Some(Functor::Atom(b, _))) if *a == b => match is_here {
                true => Some(Slip::Arity),
                false => Some(Slip::ArityAndLevel),
            },
            (Functor::Atom(a, _), Some(Functor::Atom(b, _))) => {
                let is_number = matches!((a, &b), (Name::Int(_), Name::Int(_)));
                (!is_number && resemble(&a.to_string(), &b.to_string())).then_some(Slip::Spelling)
            }
            _ => None,
        };
        if let Some(slip) = slip.filter(|slip| best.is_none_or(|best| *slip < best.0)) {
            best = Some((slip, item, around.last().copied()));
        }
    });
    let (slip, item, membrane) = best?;
    let level = membrane.and_then(Term::as_membrane);
    let own = shown(&molecule(level.map_or(process, |m| &m.contents), item), pen);
    let place = membrane.map_or("at the top level".into(), |m| {
        format!("in the membrane {}", shown(m, pen))
    });
    let sentence = match (slip, wanted, Functor::of(item)?) {
        (Slip::Arity, Functor::Atom(_, wanted), Functor::Atom(name, arity)) => {
            format!(
                "in {own}, `{name}` has {}, not {wanted}",
                count(arity, "link")
            )
        }
        (Slip::Name, _, found) => format!("{own} is {found}, and the head asks for {wanted}"),
        (Slip::Level, ..) => format!("{own} is on another level, {place}"),
        (_, _, found) => format!("{own}, {place}, has {found}"),
    };
    Some((slip, sentence))
}

pub(super) fn shown(term: &Term, pen: &Pen) -> String {
    let text = pen.term(&term.without_rules()).to_string();
    format!("`{}`", clipped(&text, 100))
}

/// An item of `level` with the atoms that are written as its arguments, or with the one that it is an argument of.
pub(super) fn molecule(level: &Term, item: &Term) -> Term {
    let mut parts = vec![item];
    let mut next = 0;
    while let Some(part) = parts.get(next).filter(|_| next < MOST_ARGUMENTS) {
        let links = part.own_links();
        let belongs = |other: &&Term| {
            let own = other.own_links();
            own.last().is_some_and(|last| links.contains(last))
                || next == 0 && links.len() == 1 && own.contains(&links[0])
        };
        let is_new = |other: &&Term| parts.iter().all(|own| own.address() != other.address());
        let found = Vec::from_iter(level.items().filter(belongs).filter(is_new));
        parts.extend(found);
        next += 1;
    }
    let is_part = |item: &&Term| parts.iter().any(|own| own.address() == item.address());
    Term::list(level.items().filter(is_part).cloned())
}

/// What stops a partial match of `head`, and what is there instead. The pens write the rule and the process.
pub(super) fn reason(miss: &Miss, head: &Term, [of_rule, pen]: [&Pen; 2]) -> String {
    let mut reason = stopped(&miss.obstacle, head, of_rule);
    if let (Obstacle::Missing(_), Some(level), true) =
        (&miss.obstacle, &miss.level, miss.level_is_matched)
    {
        reason += &format!(" in {}", shown(level, pen));
    }
    if let Some(rest) = &miss.left_over {
        reason += &format!(", so no copy takes {}", shown(rest, pen));
    }
    reason.extend(hint(miss, pen).map(|hint| format!("; {hint}")));
    reason
}

fn hint(miss: &Miss, pen: &Pen) -> Option<String> {
    let (Obstacle::Missing(item) | Obstacle::Link(_, item)) = &miss.obstacle else {
        return None;
    };
    let wanted = Functor::of(item)?;
    if let Some((atom, is_within)) = &miss.instead {
        return Some(match Functor::of(atom) {
            None if atom.is_null() => "that link is free".into(),
            None => "that link passes a connector in another membrane".into(),
            Some(found) if found != wanted => {
                format!("that link leads to {found}, not to {wanted}")
            }
            Some(_) if !is_within => "the atom that it leads to is in another membrane".into(),
            Some(_) => {
                "it leads to such an atom, whose links or membrane are not as the head has them"
                    .into()
            }
        });
    }
    let level = miss.level.as_ref();
    let contents = level
        .and_then(Term::as_membrane)
        .map_or(&miss.process, |m| &m.contents);
    let alike = contents
        .items()
        .filter(|own| Functor::of(own).as_ref() == Some(&wanted));
    if let present @ 1.. = alike.count() {
        let is_loop = item.link_counts().values().any(|count| *count > 1);
        return Some(match is_loop {
            true => "no other has its own links joined in that way".into(),
            false => format!("the head needs more than the {present} there"),
        });
    }
    // What another membrane of the same kind holds is no hint about this one.
    let is_here = |around: &[&Term]| {
        let is_around = |own: &&Term| {
            own.parts().any(|part| Some(part) == level)
                || Functor::of(own) != level.and_then(Functor::of)
        };
        let is_related =
            around.iter().any(|own| Some(*own) == level) || around.last().is_none_or(is_around);
        (is_related || !miss.level_is_matched).then(|| around.last().copied() == level)
    };
    let (slip, sentence) = nearest(&wanted, &miss.process, &is_here, pen)?;
    let is_itself = slip == Slip::Level && level.and_then(Functor::of) == Some(wanted);
    (!is_itself).then_some(sentence)
}
