//! One instance of a head: a count for each quantifier, and a process for each context.

use fastrand::Rng;
use indexmap::{IndexMap, IndexSet};
use lmno_budget::deeper;
use lmno_kernel::guard::{Constraint, Values};
use lmno_kernel::name::{Ident, Link, Name};
use lmno_kernel::renaming::{Renaming, Variable};
use lmno_kernel::rule::Rule;
use lmno_kernel::term::{Context, Form, Kind, Quantifier, Quantity, Term};
use rustc_hash::FxHashMap;

use super::sketch::{Level, Sketch};
use super::values::Solver;
use crate::lmntal::nearest::Functor;

/// No further copy is made in a process of this many items.
const MOST_ITEMS: usize = 2_000;

/// What processes are made of, besides the head at hand.
pub(super) struct Stock {
    pub functors: Vec<Functor>,
    /// The names of the unary atoms among those.
    pub constants: Vec<Name>,
    /// The bounds of all the quantifiers.
    pub bounds: Vec<i64>,
    /// Whether nothing else may be used.
    pub closed: bool,
}

impl Stock {
    /// An atom on these links: one that the rules know, or a stranger.
    pub fn atom(&self, links: Vec<Link>, dice: &mut Rng) -> Option<Term> {
        let known = self.functors.iter().filter_map(|own| match own {
            Functor::Atom(name, arity) if *arity == links.len() => Some(name.clone()),
            _ => None,
        });
        let known = dice
            .choice(Vec::from_iter(known))
            .filter(|_| self.closed || dice.bool());
        let stranger = (!self.closed).then(|| Name::symbol(["x", "y", "z"][dice.usize(..3)]));
        Some(Term::atom(known.or(stranger)?, links))
    }

    /// Adds an atom whose links are free, or an empty membrane.
    pub fn add_item(&self, sketch: &mut Sketch, level: Level, dice: &mut Rng) {
        let item = match dice.choice(&self.functors).filter(|_| dice.u8(..3) > 0) {
            Some(Functor::Atom(name, arity)) => {
                Term::atom(name.clone(), (0..*arity).map(|_| sketch.link()).collect())
            }
            Some(Functor::Membrane(name)) => Term::membrane(*name, Term::null()),
            None => self.atom(Vec::new(), dice).unwrap_or_default(),
        };
        sketch.add(level, &item);
    }

    /// Adds a rule, and sometimes the atom on which it fires.
    pub fn add_rule(&self, sketch: &mut Sketch, level: Level, dice: &mut Rng) {
        let atom = |name: &str| Term::atom(Name::symbol(name), Vec::new());
        let rule = Rule::new(atom("x"), atom(["y", "z"][dice.usize(..2)]));
        if !self.closed {
            sketch.add(level, &Kind::Rule(rule).into());
            sketch.add(level, &Term::list(dice.bool().then(|| atom("x"))));
        }
    }
}

/// The copies that an item lies in: quantifiers by their numbers, each with the number of its copy.
type Scope = Vec<(usize, usize)>;

struct Instance<'a> {
    rule: &'a Rule,
    sketch: &'a mut Sketch,
    stock: &'a Stock,
    plain: bool,
    dice: &'a mut Rng,
    solver: Solver<'a>,
    values: Values,
    quantifiers: IndexSet<Quantifier>,
    /// Whether a quantifier has one count in all the copies of those around it, as crosswise ones need.
    uniform: bool,
    counts: FxHashMap<(usize, Scope), usize>,
    /// The links of the instance that a link or a bundle of the head stands for.
    links: IndexMap<(Variable, Scope), Vec<Link>>,
}

/// Adds an instance of the rule's head. A `plain` one has the least that makes the rule fire, but a copy of each template.
pub(super) fn instantiate(
    rule: &Rule,
    sketch: &mut Sketch,
    level: Level,
    stock: &Stock,
    plain: bool,
    dice: &mut Rng,
) {
    let solver = Solver::new(rule, &stock.constants, plain, dice);
    let mut instance = Instance {
        values: solver.solve(dice),
        uniform: dice.bool(),
        quantifiers: IndexSet::new(),
        counts: FxHashMap::default(),
        links: IndexMap::new(),
        solver,
        rule,
        sketch,
        stock,
        plain,
        dice,
    };
    instance.template(&rule.head, level, &Vec::new());
    // `num` counts the ends that lie elsewhere too.
    for (_, value) in std::mem::take(&mut instance.values.0) {
        let (end, links) = value.process();
        while end.as_end().is_some() && instance.by_chance(3) {
            let link = instance.sketch.link();
            let end = Renaming::of_links([(links[0], link)]).term(&end);
            instance.sketch.add(
                level,
                &Term::par(Term::atom(Name::symbol("x"), vec![link]), end),
            );
        }
    }
}

impl Instance<'_> {
    /// True once in so many times, and never in a plain instance.
    fn by_chance(&mut self, times: u8) -> bool {
        !self.plain && self.dice.u8(..times) == 0
    }

    fn template(&mut self, template: &Term, level: Level, scope: &Scope) {
        for item in template.items() {
            match item.kind() {
                Kind::Atom(atom) => {
                    let links = self.links(&atom.links, scope);
                    self.sketch
                        .add(level, &Term::atom(atom.name.clone(), links));
                }
                Kind::Membrane(membrane) => {
                    let inside = self.sketch.add(level, &membrane.around(Term::null()));
                    deeper(|| self.template(&membrane.contents, Some(inside), scope));
                }
                Kind::Quantified(quantifier, inner) => {
                    let number = self.quantifiers.insert_full(*quantifier).0;
                    for copy in 0..self.count(number, scope) {
                        if self.sketch.items.len() >= MOST_ITEMS {
                            break;
                        }
                        let mut scope = [&scope[..], &[(number, copy)]].concat();
                        scope.sort_by_key(|(number, _)| *number);
                        deeper(|| self.template(inner, level, &scope));
                    }
                }
                Kind::Context(context) => self.context(context, level, scope),
                Kind::RuleContext(_) if self.by_chance(2) => {
                    self.stock.add_rule(self.sketch, level, self.dice)
                }
                _ => {}
            }
        }
    }

    fn links(&mut self, links: &[Link], scope: &Scope) -> Vec<Link> {
        let own = |link: &Link| {
            let known = self.links.entry((Variable::Link(*link), scope.clone()));
            known.or_insert_with(|| vec![self.sketch.link()])[0]
        };
        links.iter().map(own).collect()
    }

    /// Mostly a few copies within the bounds, and else a number at the edge of this quantifier or another.
    fn count(&mut self, number: usize, scope: &Scope) -> usize {
        let key = (
            number,
            if self.uniform {
                Vec::new()
            } else {
                scope.clone()
            },
        );
        if let Some(known) = self.counts.get(&key) {
            return *known;
        }
        let quantity = self.quantifiers[number].quantity;
        let count = match quantity {
            Quantity::NonExistence => (0..3).take_while(|_| self.by_chance(3)).count() as i64,
            Quantity::Cardinality(least, most) if self.by_chance(3) => {
                let other = self.dice.choice(&self.stock.bounds).copied();
                let edges = Vec::from_iter([Some(least), most, other].into_iter().flatten());
                edges[self.dice.usize(..edges.len())].saturating_add(self.dice.i64(-1..=1))
            }
            Quantity::Cardinality(least, most) => {
                let few = match self.plain {
                    true => least.max(1),
                    false => least.max(0).saturating_add(self.dice.i64(0..=3)),
                };
                few.min(most.unwrap_or(few))
            }
        };
        *self.counts.entry(key).or_insert(count.max(0) as usize)
    }

    fn context(&mut self, context: &Context, level: Level, scope: &Scope) {
        let mut links = self.links(&context.links, scope);
        match context.form {
            Form::Typed => return self.typed(context.name, links, level),
            Form::Closed if !self.by_chance(8) => {}
            Form::Bundle(bundle) => {
                let key = (Variable::Bundle(bundle), scope.clone());
                let more = if self.plain { 0 } else { self.dice.u8(..3) };
                let fresh = || (0..more).map(|_| self.sketch.link()).collect();
                links.extend(&*self.links.entry(key).or_insert_with(fresh));
            }
            _ if self.by_chance(3) => links.push(self.sketch.link()),
            _ => {}
        }
        let together = if self.by_chance(3) {
            links.len().max(1)
        } else {
            1
        };
        for own in links.chunks(together) {
            let atom = self.stock.atom(own.into(), self.dice);
            self.sketch.add(level, &atom.unwrap_or_default());
        }
        while self.by_chance(2) {
            self.stock.add_item(self.sketch, level, self.dice);
        }
        for constraint in &self.rule.guard {
            if let Constraint::Unlike(name, template) = constraint
                && *name == context.name
                && self.by_chance(3)
            {
                deeper(|| self.template(template, level, scope));
            }
        }
    }

    fn typed(&mut self, name: Ident, links: Vec<Link>, level: Level) {
        // A context that the head repeats is now and then given two values.
        let is_stray = self.by_chance(16);
        let known = self.values.get(name).filter(|_| !is_stray).cloned();
        let value = known.unwrap_or_else(|| self.solver.draw(links.len(), self.dice));
        let (process, own) = value.process();
        let inner = process
            .link_counts()
            .into_keys()
            .filter(|link| !own.contains(link));
        let inner = Vec::from_iter(inner.map(|link| (link, self.sketch.link())));
        let renaming = Renaming::of_links(own.into_iter().zip(links).chain(inner));
        self.sketch.add(level, &renaming.term(&process));
    }
}
