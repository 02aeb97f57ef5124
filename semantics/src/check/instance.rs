//! `Tθ` and `Uθ`: what a substitution makes of a rule.

use rustc_hash::{FxHashMap, FxHashSet};

use super::size::{allow, size};
use super::{Checked, eq, reject, require};
use crate::budget::Budget;
use crate::deeper;
use crate::derivation::Substitution;
use crate::guard::{Value, Values};
use crate::name::{Ident, Link, Symbol};
use crate::quantifier::{gamma, simp};
use crate::renaming::Renaming;
use crate::rule::Rule;
use crate::term::{Context, Form, Kind, Term};

/// A rule under θ. Its premises are not yet decided, except those of the guard that need no matcher.
#[derive(Clone, Debug)]
pub struct Instance {
    /// The rule, with its links called as in the process.
    pub rule: Rule,
    /// `Tθ`, or `(simp(T), $γ)θ`.
    pub source: Term,
    /// `Uθ`, or `(simp(U), $γ)θ`. Meaningless if the guard fails.
    pub target: Term,
    /// The values of the typed contexts, the guard's outputs included.
    pub values: Values,
    /// How many of the guard's constraints hold before one fails.
    pub satisfied: usize,
    /// The contents of each membrane that the head marks with `/`.
    pub(super) stable: Vec<Term>,
}

/// What a process context stands for.
struct Binding {
    process: Term,
    size: usize,
    listed: Vec<Link>,
    /// Its other free links.
    bundle: Vec<Link>,
}

struct Instantiation<'a> {
    theta: &'a Substitution,
    name: &'static str,
    bindings: FxHashMap<Ident, Binding>,
    bundles: FxHashMap<Ident, Vec<Link>>,
    /// The contexts already placed on this side of the rule. A second one is a copy.
    placed: FxHashSet<Ident>,
    stable: Vec<Term>,
    fresh: u32,
    /// Of all that has been placed.
    size: usize,
}

/// Applies θ to both sides of `rule`, as (RQ) does if `quantified` and otherwise as (R6) does.
pub fn instance(
    rule: &Rule,
    theta: &Substitution,
    quantified: bool,
    budget: &Budget,
) -> Checked<Instance> {
    let rule = eq::e4(rule, &theta.renaming)?;
    let name = if quantified { "RQ" } else { "R6" };
    let (head, body) = (simp(&rule.head), simp(&rule.body));
    let mut state = Instantiation {
        theta,
        name,
        bindings: FxHashMap::default(),
        bundles: FxHashMap::default(),
        placed: FxHashSet::default(),
        stable: Vec::new(),
        fresh: theta.fresh,
        size: 0,
    };

    // Reading 4: in LMNtal, a bundle holds none of the rule's own links.
    let own: FxHashSet<Link> = head
        .links()
        .chain(body.links())
        .filter(|_| !quantified)
        .collect();
    let mut values = Values::default();
    for context in contexts(&head) {
        state.bind(context, &own, &mut values)?;
    }
    let known = state.bindings.len() + usize::from(quantified);
    let rule_contexts = head
        .parts()
        .filter(|part| matches!(part.kind(), Kind::RuleContext(_)));
    let exact = theta.contexts.len() == known && theta.rule_contexts.len() == rule_contexts.count();
    require(exact, name, "needs θ to give just the contexts of the head")?;
    let mut source = state.apply(&head)?;

    let mut satisfied = 0;
    while satisfied < rule.guard.len() && values.satisfy(&rule.guard[satisfied], &rule, budget)? {
        satisfied += 1;
    }
    let mut target = Term::null();
    if satisfied == rule.guard.len() {
        for (output, value) in &values.0 {
            state.bindings.entry(*output).or_insert_with(|| {
                let (process, listed) = value.process();
                Binding {
                    size: size(&process),
                    process,
                    listed,
                    bundle: Vec::new(),
                }
            });
        }
        state.placed.clear();
        contexts(&body).try_for_each(|context| state.open_bundle(context))?;
        target = state.apply(&body)?;
    }

    if quantified {
        let rest = state.given(gamma())?;
        (source, target) = (Term::par(source, rest.clone()), Term::par(target, rest));
    }
    Ok(Instance {
        rule,
        source,
        target,
        values,
        satisfied,
        stable: state.stable,
    })
}

fn contexts(template: &Term) -> impl Iterator<Item = &Context> {
    template.parts().filter_map(|part| match part.kind() {
        Kind::Context(context) => Some(context),
        _ => None,
    })
}

fn is_rule(item: &Term) -> bool {
    matches!(item.kind(), Kind::Rule(_))
}

impl Instantiation<'_> {
    fn given(&self, name: Ident) -> Checked<Term> {
        match self.theta.contexts.get(&name) {
            Some(process) => Ok(process.clone()),
            None => reject(self.name, format_args!("needs θ to give ${name}")),
        }
    }

    /// Checks that θ gives a context of the head a process with the free links that its form allows.
    fn bind(
        &mut self,
        context: &Context,
        own: &FxHashSet<Link>,
        values: &mut Values,
    ) -> Checked<()> {
        let p = context.name;
        if self.bindings.contains_key(&p) {
            return Ok(());
        }
        let process = self.given(p)?;
        let must = |holds: bool, what: &str| {
            require(holds, self.name, format_args!("needs θ(${p}) to {what}"))
        };
        must(
            !process.items().any(is_rule),
            "hold no rule outside a membrane",
        )?;
        let free = process.free_links();
        let bundle: Vec<Link> = free
            .iter()
            .copied()
            .filter(|link| !context.links.contains(link))
            .collect();
        must(
            free.len() == bundle.len() + context.links.len(),
            "have the listed links free",
        )?;
        must(
            !bundle.iter().any(|link| own.contains(link)),
            "have no unlisted link of the rule",
        )?;
        match context.form {
            Form::Plain => {}
            Form::Closed => must(bundle.is_empty(), "have no other free link")?,
            Form::Bundle(name) => drop(self.bundles.insert(name, bundle.clone())),
            Form::Typed => {
                let value = Value::of(&process, &context.links);
                must(
                    value.is_some_and(|value| values.bind(p, value)),
                    "be ground",
                )?;
            }
        }
        self.bindings.insert(
            p,
            Binding {
                size: size(&process),
                process,
                listed: context.links.clone(),
                bundle,
            },
        );
        Ok(())
    }

    fn fresh_link(&mut self) -> Link {
        self.fresh = self.fresh.wrapping_add(1);
        Ident::numbered(Symbol::from("L"), self.fresh.wrapping_sub(1))
    }

    /// Gives a bundle that only the body has as many new links as its context needs.
    fn open_bundle(&mut self, context: &Context) -> Checked<()> {
        if let (Form::Bundle(name), Some(binding)) =
            (context.form, self.bindings.get(&context.name))
        {
            let size = binding.bundle.len();
            if !self.bundles.contains_key(&name) {
                let links = (0..size).map(|_| self.fresh_link()).collect();
                self.bundles.insert(name, links);
            }
            require(
                self.bundles[&name].len() == size,
                self.name,
                format_args!("gives *{name} two sizes"),
            )?;
        }
        Ok(())
    }

    fn apply(&mut self, template: &Term) -> Checked<Term> {
        deeper(|| match template.kind() {
            Kind::Null | Kind::Atom(_) | Kind::Rule(_) | Kind::Quantified(..) => {
                Ok(template.clone())
            }
            Kind::Par(t1, t2) => Ok(Term::par(self.apply(t1)?, self.apply(t2)?)),
            Kind::Membrane(m) => {
                let contents = self.apply(&m.contents)?;
                self.stable.extend(m.stable.then(|| contents.clone()));
                Ok(m.around(contents))
            }
            Kind::Context(context) => self.place(context),
            Kind::RuleContext(p) => match self.theta.rule_contexts.get(p) {
                Some(rules) if rules.items().all(is_rule) => {
                    self.size += size(rules);
                    allow(self.size)?;
                    Ok(rules.clone())
                }
                _ => reject(
                    self.name,
                    format_args!("needs θ to give @{p} rules and nothing else"),
                ),
            },
            Kind::Aggregate(name, bundles) => {
                let columns: Option<Vec<&Vec<Link>>> =
                    bundles.iter().map(|b| self.bundles.get(b)).collect();
                let columns = columns.unwrap_or_default();
                let Some(size) = columns
                    .first()
                    .map(|c| c.len())
                    .filter(|n| columns.iter().all(|c| c.len() == *n))
                else {
                    return reject(
                        self.name,
                        "needs the bundles of an aggregate to be of one size",
                    );
                };
                let atom =
                    |row: usize| Term::atom(name.clone(), columns.iter().map(|c| c[row]).collect());
                Ok(Term::list((0..size).map(atom)))
            }
        })
    }

    /// The context's process, on the links of this occurrence.
    fn place(&mut self, context: &Context) -> Checked<Term> {
        let Some(binding) = self.bindings.get(&context.name) else {
            return reject(
                self.name,
                format_args!("leaves ${} without a process", context.name),
            );
        };
        let process = binding.process.clone();
        self.size += binding.size;
        allow(self.size)?;
        let mut pairs: Vec<(Link, Link)> = binding
            .listed
            .iter()
            .copied()
            .zip(context.links.iter().copied())
            .collect();
        if let Form::Bundle(name) = context.form {
            let links = self.bundles.get(&name).into_iter().flatten();
            pairs.extend(binding.bundle.iter().copied().zip(links.copied()));
        }
        if !self.placed.insert(context.name) {
            let local = process.link_counts().into_iter().filter(|(_, n)| *n == 2);
            pairs.extend(local.map(|(link, _)| (link, self.fresh_link())));
        }
        Ok(Renaming::of_links(pairs.into_iter().filter(|(from, to)| from != to)).term(&process))
    }
}
