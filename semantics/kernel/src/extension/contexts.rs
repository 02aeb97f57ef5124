//! (lmno-Context): contexts that list their links, bundles, aggregates, typed contexts and rule contexts.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::derivation::Substitution;
use crate::error::{Checked, reject, require};
use crate::guard::{Value, Values};
use crate::name::{Ident, Link};
use crate::quantifier::gamma;
use crate::renaming::Renaming;
use crate::size::{allow, size};
use crate::term::{Context, Form, Kind, Term};

const RULE: &str = "lmno-Context";

/// θ, with what the contexts of the full language make of it.
pub struct Contexts<'a> {
    theta: &'a Substitution,
    pub values: Values,
    /// For each context, its process, the links that it first lists, and its other free links.
    bindings: FxHashMap<Ident, (Term, Vec<Link>, Vec<Link>)>,
    bundles: FxHashMap<Ident, Vec<Link>>,
    /// The contexts already placed on this side of the rule. A second one is a copy.
    placed: FxHashSet<Ident>,
    /// The number of the next new link.
    fresh: u32,
    /// Of all that has been placed.
    size: usize,
}

impl<'a> Contexts<'a> {
    /// Checks that θ gives just the contexts of `head`, and gives each what its form allows.
    pub fn of_head(head: &Term, theta: &'a Substitution, quantified: bool) -> Checked<Self> {
        let mut this = Contexts {
            theta,
            values: Values::default(),
            bindings: FxHashMap::default(),
            bundles: FxHashMap::default(),
            placed: FxHashSet::default(),
            fresh: theta.fresh,
            size: 0,
        };
        // In LMNtal, the links that a context does not list are none of the rule's own (reading 4).
        let own: FxHashSet<Link> = head.links().filter(|_| !quantified).collect();
        let mut rule_contexts = 0;
        for part in head.parts() {
            match part.kind() {
                Kind::Context(p) if p.name == gamma() || this.bindings.contains_key(&p.name) => {}
                Kind::Context(p) => this.bind(p, &own)?,
                Kind::RuleContext(_) => rule_contexts += 1,
                _ => {}
            }
        }
        let wanted = (this.bindings.len() + usize::from(quantified), rule_contexts);
        let exact = wanted == (theta.contexts.len(), theta.rule_contexts.len());
        require(exact, RULE, "needs θ to give just the contexts of the head")?;
        Ok(this)
    }

    /// `θ($p)`
    pub fn process(&self, p: Ident) -> Checked<&'a Term> {
        let missing = || reject(RULE, format_args!("needs θ to give ${p}"));
        self.theta.contexts.get(&p).map_or_else(missing, Ok)
    }

    fn bind(&mut self, p: &Context, own: &FxHashSet<Link>) -> Checked<()> {
        let process = self.process(p.name)?;
        let must = |holds: bool, what: &str| {
            require(holds, RULE, format_args!("needs θ(${}) to {what}", p.name))
        };
        let (listed, mut others): (Vec<Link>, Vec<Link>) =
            (process.free_links().into_iter()).partition(|link| p.links.contains(link));
        let has_rule = process.items().any(|item| item.as_rule().is_some());
        must(!has_rule, "hold no rule outside a membrane")?;
        must(listed.len() == p.links.len(), "have the listed links free")?;
        let shares = others.iter().any(|link| own.contains(link));
        must(!shares, "have no unlisted link of the rule")?;
        match p.form {
            Form::Plain => {}
            Form::Closed => must(others.is_empty(), "have no other free link")?,
            Form::Bundle(name) => others = self.bundle(name, others)?,
            Form::Typed => {
                let value = Value::of(process, &p.links);
                must(
                    value.is_some_and(|v| self.values.bind(p.name, v)),
                    "be ground",
                )?;
            }
        }
        let binding = (process.clone(), p.links.clone(), others);
        self.bindings.insert(p.name, binding);
        Ok(())
    }

    /// The links of a bundle in their order, given the unlisted `links` of a context of the head that has it.
    ///
    /// (lmno-Bundle) Two contexts that share a bundle have the same unlisted links (reading 31).
    fn bundle(&mut self, name: Ident, links: Vec<Link>) -> Checked<Vec<Link>> {
        let own: FxHashSet<Link> = links.iter().copied().collect();
        let bundle = self.bundles.entry(name).or_insert(links);
        let same = bundle.len() == own.len() && bundle.iter().all(|link| own.contains(link));
        require(
            same,
            "lmno-Bundle",
            format_args!("needs both contexts with *{name} to have the same unlisted links"),
        )?;
        Ok(bundle.clone())
    }

    /// Turns from the head to the body: binds what the guard has assigned, and the bundles that are new.
    pub fn enter_body(&mut self, body: &Term) {
        self.placed.clear();
        for (output, value) in &self.values.0 {
            let binding = |(process, listed)| (process, listed, Vec::new());
            (self.bindings.entry(*output)).or_insert_with(|| binding(value.process()));
        }
        for part in body.parts() {
            if let Kind::Context(Context {
                name,
                form: Form::Bundle(bundle),
                ..
            }) = part.kind()
                && !self.bundles.contains_key(bundle)
            {
                let size = self.bindings.get(name).map_or(0, |binding| binding.2.len());
                let links = (0..size).map(|_| self.fresh_link()).collect();
                self.bundles.insert(*bundle, links);
            }
        }
    }

    fn fresh_link(&mut self) -> Link {
        let link = Ident::numbered("L".into(), self.fresh);
        self.fresh = self.fresh.wrapping_add(1);
        link
    }

    /// What θ makes of an item that the paper's templates do not have.
    pub fn fill(&mut self, item: &Term) -> Checked<Term> {
        let filled = match item.kind() {
            Kind::Context(p) => self.place(p),
            Kind::RuleContext(p) => (self.theta.rule_contexts.get(p).cloned())
                .filter(|rules| rules.items().all(|rule| rule.as_rule().is_some())),
            // One atom for each position of the bundles, which are all of one size.
            Kind::Aggregate(name, bundles) => {
                let columns: Vec<&Vec<Link>> =
                    bundles.iter().flat_map(|b| self.bundles.get(b)).collect();
                let atom = |row| Term::atom(name.clone(), columns.iter().map(|c| c[row]).collect());
                let rows = columns.iter().map(|column| column.len()).min();
                rows.map(|rows| Term::list((0..rows).map(atom)))
            }
            _ => Some(item.clone()),
        };
        let Some(filled) = filled else {
            return reject(
                RULE,
                format_args!("needs θ to give {item} what it can stand for"),
            );
        };
        self.size += size(&filled);
        allow(self.size)?;
        Ok(filled)
    }

    /// The context's process, on the links of this occurrence.
    fn place(&mut self, p: &Context) -> Option<Term> {
        let (process, listed, others) = self.bindings.get(&p.name)?.clone();
        let mut pairs: Vec<(Link, Link)> = listed.into_iter().zip(p.links.clone()).collect();
        if let Form::Bundle(name) = p.form {
            pairs.extend(others.into_iter().zip(self.bundles.get(&name)?.clone()));
        }
        if !self.placed.insert(p.name) {
            let local = process.link_counts().into_iter().filter(|(_, n)| *n == 2);
            pairs.extend(local.map(|(link, _)| (link, self.fresh_link())));
        }
        pairs.retain(|(from, to)| from != to);
        Some(Renaming::of_links(pairs).term(&process))
    }
}
