//! (lmno-EH), (lmno-Fuse) and (lmno-Forget): the rules for the hyperlinks of a whole state (reading 29).

use rustc_hash::{FxHashMap, FxHashSet};

use crate::error::{Checked, require};
use crate::guard::{Census, Value};
use crate::name::{Hyperlink, Link, Name, Request};
use crate::rule::RuleParts;
use crate::term::{Atom, Kind, Term};

/// `state` with each hyperlink replaced as `change` says, in its ends and in the histories of rules.
pub fn rename(state: &Term, change: &impl Fn(&Hyperlink) -> Hyperlink) -> Term {
    match (state.as_end(), state.as_rule()) {
        (Some(end), _) => Term::atom(Name::Hyperlink(change(end)), state.own_links().to_vec()),
        (_, Some(rule)) if rule.remembers_hyperlinks() => {
            let value = |value: &Value| {
                let (process, links) = value.process();
                Value::of(&rename(&process, change), &links).unwrap_or_else(|| value.clone())
            };
            let history = (rule.history.iter()).map(|tuple| tuple.iter().map(value).collect());
            let parts = RuleParts {
                history: history.collect(),
                ..RuleParts::clone(rule)
            };
            Kind::Rule(parts.into()).into()
        }
        _ => state.map(|operand| rename(operand, change)),
    }
}

/// ```text
/// (lmno-EH)  P ≡ Pπ   for a whole state P, and a permutation π of hyperlinks that keeps attributes
/// ```
/// `Pπ` for the π that calls the ends of `state`, from left to right, as those of `model`. Where there is no such π, `P`.
pub fn eh(state: &Term, model: &Term) -> Term {
    let (mut pi, mut image) = (FxHashMap::default(), FxHashSet::default());
    let ends = [state, model].map(|term| term.parts().filter_map(Term::as_end));
    let [own, wanted] = ends;
    for (from, to) in own.zip(wanted) {
        let is_new = !pi.contains_key(from);
        if from.attribute != to.attribute || is_new && !image.insert(to.id) {
            return state.clone();
        }
        pi.entry(from).or_insert(to);
    }
    let mut all = state.parts().filter_map(Term::as_end);
    match pi.is_empty() || Census::of(state).has_dead() || !all.all(|end| pi.contains_key(end)) {
        true => state.clone(),
        false => rename(state, &|h| pi.get(h).copied().unwrap_or(h).clone()),
    }
}

/// ```text
/// (lmno-Fuse)  C[X ><ⁿ Y, !H(X), !K(Y)]  -->  C[0][!H/!K]      and otherwise  C[X ><ⁿ Y] --> C[X >< Y]
/// ```
/// for the whole state and its least `n`.
pub fn fuse(state: &Term) -> Checked<Term> {
    let requests = state.levels().flat_map(|level| {
        level.items().filter_map(move |item| match item.kind() {
            Kind::Atom(Atom {
                name: Name::Request(Request::Fuse(n, sign)),
                links,
            }) => Some((*n, *sign, level, item, links)),
            _ => None,
        })
    });
    let Some((_, sign, level, request, links)) = requests.min_by_key(|found| found.0) else {
        return crate::error::reject("lmno-Fuse", "needs a >< that a body has just made");
    };
    let holder = |link: &Link| {
        (level.items()).find(|item| *item != request && item.own_links().contains(link))
    };
    let holders: Vec<&Term> = links.iter().filter_map(holder).collect();
    let is_direct = holders.iter().all(|item| item.as_connector().is_none());
    require(is_direct, "lmno-Fuse", "needs (E9) to absorb a connector")?;
    let ends: Vec<&Hyperlink> = holders.iter().filter_map(|item| item.as_end()).collect();
    Ok(match ends[..] {
        [left, right] => {
            let gone = |item: &Term| item == request || holders.contains(&item);
            let rest = replace(state, &|item| gone(item).then(Term::null));
            rename(&rest, &|h| if h == right { left } else { h }.clone())
        }
        _ => {
            let inert = || Term::atom(Name::Symbol(sign), links.clone());
            replace(state, &|item| (item == request).then(inert))
        }
    })
}

/// (lmno-Forget) The histories of the whole state lose each tuple with a hyperlink that has no end.
pub fn forget(state: &Term) -> Checked<Term> {
    let census = Census::of(state);
    require(census.has_dead(), "lmno-Forget", "has nothing to forget")?;
    let is_alive = |tuple: &Vec<Value>| {
        (tuple.iter().flat_map(Value::hyperlinks)).all(|hyperlink| census.ends(hyperlink) > 0)
    };
    Ok(replace(state, &|item| {
        let mut parts = RuleParts::clone(item.as_rule().filter(|r| r.remembers_hyperlinks())?);
        parts.history.retain(is_alive);
        Some(Kind::Rule(parts.into()).into())
    }))
}

/// `term` with each item, at any depth, for which `new` has another.
fn replace(term: &Term, new: &impl Fn(&Term) -> Option<Term>) -> Term {
    let is_item = term.operands().is_none();
    let own = is_item.then(|| new(term)).flatten();
    own.unwrap_or_else(|| term.map(|operand| replace(operand, new)))
}
