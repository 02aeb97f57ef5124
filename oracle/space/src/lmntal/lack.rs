//! What a pattern needs and no state has.

use lmno_budget::{Budget, deeper};
use lmno_kernel::guard::{Constraint, Expression, Type};
use lmno_kernel::name::{Ident, Name, Symbol};
use lmno_kernel::program::Program;
use lmno_kernel::rule::{Rule, RuleParts};
use lmno_kernel::term::{Form, Kind, Membrane, Quantity, Term};
use lmno_syntax::ProgramExt;

use super::Lmntal;
use super::nearest::{Functor, Slip, each_item, molecule, nearest, shown};
use crate::interface::workbench::Census;

/// The names of the membranes around an item, the outermost first.
type Place = Vec<Option<Symbol>>;

/// An item that every match takes.
struct Need {
    place: Place,
    item: Term,
    functor: Functor,
}

fn is_at(place: &Place, around: &[&Term]) -> bool {
    let names = around.iter().filter_map(|own| own.as_membrane());
    names.map(|own| own.name).eq(place.iter().copied())
}

fn needs(template: &Term, place: &mut Place, found: &mut Vec<Need>) {
    for item in template.items() {
        found.extend(Functor::of(item).map(|functor| Need {
            place: place.clone(),
            item: item.clone(),
            functor,
        }));
        match item.kind() {
            Kind::Membrane(membrane) => {
                place.push(membrane.name);
                deeper(|| needs(&membrane.contents, place, found));
                place.pop();
            }
            Kind::Quantified(q, inner) if matches!(q.quantity, Quantity::Cardinality(1.., _)) => {
                deeper(|| needs(inner, place, found))
            }
            _ => {}
        }
    }
}

/// A rule that looks for this membrane of a head alone. If `open`, its membranes may hold more than it says.
fn alone(membrane: &Term, open: bool) -> Rule {
    fn loosened(template: &Term, open: bool, count: &mut u32) -> Term {
        let template = template.map(|inner| loosened(inner, open, count));
        let Some(Membrane { name, contents, .. }) = template.as_membrane() else {
            return template;
        };
        *count += 1;
        let own = Ident::numbered("ρ".into(), *count);
        let lacks = |is_it: fn(&Term) -> bool| open && !contents.items().any(is_it);
        let rest = lacks(Term::is_untyped_context).then(|| Term::context(own));
        let rules = lacks(|item| matches!(item.kind(), Kind::RuleContext(_)));
        let more = rest
            .into_iter()
            .chain(rules.then(|| Kind::RuleContext(own).into()));
        Term::membrane(*name, more.fold(contents.clone(), Term::par))
    }
    let guard = membrane.parts().filter_map(|part| match part.kind() {
        Kind::Context(p) if p.form == Form::Typed => {
            Some(Constraint::Type(Type::Ground, Expression::Context(p.name)))
        }
        _ => None,
    });
    Rule::from(RuleParts {
        head: loosened(membrane, open, &mut 0),
        guard: guard.collect(),
        ..RuleParts::default()
    })
}

impl Lmntal {
    /// Something that `head` needs and no state has, and the nearest thing that one has.
    ///
    /// What the program's text can make may yet occur in a state that was not searched. And where a
    /// property says just that one thing is never made, to find it absent is the answer, and no slip.
    pub(super) fn lacks(
        &self,
        head: &Term,
        census: &Census,
        budget: &Budget,
    ) -> Option<(String, Option<String>)> {
        let state = |number| Some(self.reducer.program(&(census.state)(number)?).process);
        let matches = |state: &Term, rule: &Rule| {
            let state = Program::ending_in_rules(state);
            self.reducer.reducible(&state, rule, &budget.meter()) != Ok(false)
        };
        let mut absent = Vec::new();
        needs(head, &mut Vec::new(), &mut absent);
        let membranes = absent.iter().filter(|need| need.place.is_empty());
        let membranes = membranes.filter(|need| need.item.as_membrane().is_some());
        let mut exact = Vec::from_iter(membranes.map(|need| alone(&need.item, false)));
        exact.retain(|rule| *rule != alone(&rule.head, true));
        let strike = |state: &Term, absent: &mut Vec<Need>, exact: &mut Vec<Rule>| {
            each_item(state, &mut |around, item| {
                let own = Functor::of(item);
                absent.retain(|need| {
                    own.as_ref() != Some(&need.functor) || !is_at(&need.place, around)
                });
            });
            exact.retain(|rule| !matches(state, rule));
            (!absent.is_empty() || !exact.is_empty()).then_some(())
        };
        let ([first, rest], mut sample) = (census.split(), Vec::new());
        for number in first {
            sample.push(state(number)?);
            strike(&sample[sample.len() - 1], &mut absent, &mut exact)?;
        }

        let (program, pen) = (&self.parsed.program, self.spelling.pen());
        let rules = program.all_rules();
        let is_written = |need: &Need| {
            let texts = rules
                .iter()
                .map(|rule| &rule.body)
                .chain([&program.process]);
            let mut parts = texts.flat_map(Term::parts);
            parts.any(|part| Functor::of(part).as_ref() == Some(&need.functor))
        };
        let assigns = |own: &Constraint| matches!(own, Constraint::Assign(..));
        let computes = rules.iter().any(|rule| rule.guard.iter().any(assigns));
        let is_number = |need: &Need| {
            matches!(
                need.functor,
                Functor::Atom(Name::Int(_) | Name::Float(_), 1)
            )
        };
        absent.retain(|need| !(is_number(need) && (computes || is_written(need))));
        let near = |need: &Need| {
            let is_here = |around: &[&Term]| Some(is_at(&need.place, around));
            let found = sample
                .iter()
                .filter_map(|own| nearest(&need.functor, own, &is_here, &pen));
            found.min_by_key(|(slip, _)| *slip)
        };
        let is_single = head
            .items()
            .next()
            .is_some_and(|first| molecule(head, first).items().count() == head.items().count());
        if absent.iter().all(is_written) {
            let is_misplaced = |need: &Need| matches!(near(need), Some((Slip::Level, _)));
            let is_the_answer = census.absence_is_claimed && is_single && !absent.is_empty();
            if !census.is_all || is_the_answer && !absent.iter().any(is_misplaced) {
                return None;
            }
            for number in rest {
                strike(&state(number)?, &mut absent, &mut exact)?;
            }
        } else {
            absent.retain(|need| !is_written(need));
        }

        if let Some(need) = absent.first() {
            let place = match need.place.len() {
                _ if !is_written(need) => "",
                0 => " at the top level",
                _ => " on that level",
            };
            let nearest = near(need).map(|(_, sentence)| sentence);
            let nearest = nearest.or_else(|| self.neighbour(need, head, &sample));
            return Some((format!("{}{place}", need.functor), nearest));
        }
        exact.iter().find_map(|rule| {
            let open = alone(&rule.head, true);
            let state = sample.iter().find(|state| matches(state, &open))?;
            let found = state.items().find(|item| matches(item, &open))?;
            let has_rules = found.parts().any(|part| part.as_rule().is_some());
            let (rules, context) = if has_rules {
                (", with its rules", " and `@p`")
            } else {
                ("", "")
            };
            let need = format!("a membrane that is exactly {}", shown(&rule.head, &pen));
            let found = shown(found, &pen);
            let nearest = format!(
                "the nearest is {found}{rules}; `$p`{context} in the membrane would take the rest"
            );
            Some((need, Some(nearest)))
        })
    }

    /// What some state has around the atom that `head` links a missing one to.
    fn neighbour(&self, need: &Need, head: &Term, states: &[Term]) -> Option<String> {
        let link = need.item.own_links().last()?;
        let is_other = |own: &&Term| own.address() != need.item.address();
        let outer = head
            .parts()
            .filter(is_other)
            .find(|own| own.own_links().contains(link));
        let (outer, mut found) = (Functor::of(outer?), None);
        for state in states {
            each_item(state, &mut |around, item| {
                if found.is_none() && outer.is_some() && Functor::of(item) == outer {
                    let level = around.last().and_then(|own| own.as_membrane());
                    found = Some(molecule(level.map_or(state, |m| &m.contents), item));
                }
            });
        }
        Some(format!(
            "the nearest is {}",
            shown(&found?, &self.spelling.pen())
        ))
    }
}
