//! A process for some rules: instances of their heads, and near misses.

use lmno_kernel::crosswise::crossings;
use lmno_kernel::guard::Type;
use lmno_kernel::name::{Ident, Link};
use lmno_kernel::renaming::Renaming;
use lmno_kernel::role::Place;
use lmno_kernel::rule::Rule;
use lmno_kernel::term::{Atom, Context, Form, Kind, Membrane, Quantifier, Quantity, Term};
use lmno_syntax::TermExt;
use rustc_hash::FxHashMap;

use super::closing::closed;
use super::names::{Maker, type_of};
use super::{crossing, roles};
use crate::languages::lmntal::feature::Feature::*;

/// Past this many atoms and membranes, a process gets no instances but the first of each head.
const CROWDED: usize = 7;

/// The choices made for one copy of the templates under a quantifier, or for a whole head.
#[derive(Default)]
struct Copy {
    links: FxHashMap<Link, Link>,
    values: FxHashMap<Ident, (Term, Vec<Link>)>,
    /// The links of each bundle whose first context has been made.
    bundles: FxHashMap<Ident, Vec<Link>>,
    inner: FxHashMap<Quantifier, Vec<Copy>>,
}

struct Builder<'a> {
    maker: &'a mut Maker,
    /// Rules to put in membranes.
    local: &'a [Rule],
    /// How often, in percent, a part of the present instance is got wrong.
    error: usize,
    /// Items that go into a membrane picked at random.
    strays: Vec<Term>,
    size: usize,
}

/// A process on which `rules` are likely to fire. The `spares` may be in their bodies, and may be put in membranes.
pub(super) fn process(maker: &mut Maker, rules: &[Rule], spares: &[Rule]) -> Term {
    maker.make_hyperlinks();
    let local = if maker.features.has(LocalRules) {
        spares
    } else {
        &[]
    };
    let mut builder = Builder {
        maker,
        local,
        error: 0,
        strays: Vec::new(),
        size: 0,
    };
    let mut items = Vec::new();
    for rule in rules {
        builder.instances(rule, &mut items);
    }
    if let Some(spare) = spares.first() {
        for _ in 0..builder.maker.dice.pick(&[0, 0, 1, 1, 2]) {
            let cell = builder.local_rule();
            items.extend((!cell.is_empty()).then(|| Term::membrane(None, Term::list(cell))));
        }
        if builder.maker.dice.percent(50) {
            builder.instance(spare, &mut items);
        }
    }
    builder.extras(&mut items);
    builder.maker.dice.shuffle(&mut items);
    closed(builder.maker, Term::list(items), builder.strays)
}

impl Builder<'_> {
    fn errs(&mut self) -> bool {
        self.maker.dice.percent(self.error)
    }

    /// What the features beyond the rules' heads need to be seen at work.
    fn extras(&mut self, items: &mut Vec<Term>) {
        for percent in [70, 30] {
            if self.maker.sometimes(Hyperlinks, percent)
                || self.maker.sometimes(BuiltinRules, percent)
            {
                let link = self.maker.link();
                self.strays.push(Term::par(
                    self.maker.atom(vec![link]),
                    self.maker.leaf(link),
                ));
            }
        }
        if self.maker.sometimes(Fusion, 15) {
            let links = [self.maker.link(), self.maker.link()];
            items.push(self.maker.fusion(links));
        }
        if self.maker.sometimes(Modules, 55) {
            items.extend(roles::loader(self.maker));
        }
    }

    fn instances(&mut self, rule: &Rule, items: &mut Vec<Term>) {
        self.instance(rule, items);
        // A system rule or a module is at its best in a membrane.
        if rule.role.place != Place::Here && self.maker.dice.percent(50) {
            let mut cell = roles::loader(self.maker);
            self.instance(rule, &mut cell);
            items.push(Term::membrane(self.maker.membrane_name(), Term::list(cell)));
        }
        for _ in 0..self.maker.dice.pick(&[0, 0, 0, 1, 1, 1, 2]) {
            if self.size < CROWDED {
                let mut more = Vec::new();
                self.instance(rule, &mut more);
                match self.maker.sometimes(Membranes, 10) {
                    true => items.push(Term::membrane(None, Term::list(more))),
                    false => items.extend(more),
                }
            }
        }
    }

    fn instance(&mut self, rule: &Rule, items: &mut Vec<Term>) {
        let error = self.maker.dice.pick(&[0, 0, 0, 6, 15]);
        let outer = std::mem::replace(&mut self.error, error);
        let unroll = |head, crossing| crossing::unrolled(self.maker, &head, &crossing);
        let head = crossings([&rule.head, &rule.body])
            .into_iter()
            .fold(rule.head.clone(), unroll);
        // Without its fuel, a silent rule waits for a counted step.
        let waits = self.maker.sometimes(ZeroSteps, 50);
        let head = head.filtered(&|item| !waits || *item != roles::fuel());
        self.template(&head, &mut Copy::default(), items);
        self.error = outer;
    }

    /// A local rule, usually with something for it to rewrite, and sometimes with a second rule.
    fn local_rule(&mut self) -> Vec<Term> {
        let local = std::mem::take(&mut self.local);
        let Some(rule) = local.get(self.maker.dice.below(local.len())) else {
            return Vec::new();
        };
        let mut items = Vec::new();
        let most = if self.size < CROWDED { 2 } else { 1 };
        for _ in 0..self.maker.dice.pick(&[0, 1, 1, 1, most]) {
            self.instance(rule, &mut items);
        }
        items.push(Kind::Rule(rule.clone()).into());
        if self.maker.dice.percent(20) {
            items.push(Kind::Rule(self.maker.dice.pick(local)).into());
        }
        self.local = local;
        items
    }

    /// The process's link for a link of the head. It may be cut, with or without a connector to mend it.
    fn link(&mut self, link: Link, copy: &mut Copy) -> Link {
        let fresh = self.maker.link();
        let known = *copy.links.entry(link).or_insert(fresh);
        if known != fresh && self.maker.sometimes(ProcessConnectors, 15) {
            self.strays.push(Term::connector(known, fresh));
            return fresh;
        }
        if self.errs() { fresh } else { known }
    }

    fn template(&mut self, template: &Term, copy: &mut Copy, items: &mut Vec<Term>) {
        for item in template.items() {
            let mut made = Vec::new();
            match item.kind() {
                Kind::Atom(atom) => made.extend(self.atom(atom, copy)),
                Kind::Membrane(membrane) => made.push(self.membrane(membrane, copy)),
                Kind::Quantified(quantifier, inner) => {
                    self.copies(*quantifier, inner, copy, &mut made)
                }
                Kind::Context(context) => self.context(context, copy, &mut made),
                Kind::RuleContext(_) if self.maker.dice.percent(70) => made = self.local_rule(),
                _ => {}
            }
            match self.errs().then(|| self.maker.dice.percent(60)) {
                Some(true) => self.strays.extend(made),
                Some(false) => {}
                None => items.extend(made),
            }
        }
    }

    fn atom(&mut self, atom: &Atom, copy: &mut Copy) -> Option<Term> {
        let mut links: Vec<Link> = atom
            .links
            .iter()
            .map(|&link| self.link(link, copy))
            .collect();
        if atom.as_connector().is_some() {
            return self
                .maker
                .sometimes(ProcessConnectors, 70)
                .then(|| Term::connector(links[0], links[1]));
        }
        self.size += 1;
        if self.errs() {
            links.reverse();
        }
        Some(match links[..] {
            [link] if self.errs() => self.maker.leaf(link),
            _ if self.errs() => self.maker.atom(links),
            _ => Term::atom(atom.name.clone(), links),
        })
    }

    fn membrane(&mut self, membrane: &Membrane, copy: &mut Copy) -> Term {
        let mut items = Vec::new();
        self.size += 1;
        self.template(&membrane.contents, copy, &mut items);
        if self.errs() {
            self.filler(true, &mut items);
        }
        if self.errs() {
            items.extend(self.local_rule());
        }
        if membrane.stable && self.maker.sometimes(NestedMembranes, 40) {
            items.push(Term::membrane(None, Term::list(self.local_rule())));
        }
        if self.maker.sometimes(ProcessConnectors, 8) {
            items.push(Term::connector(self.maker.link(), self.maker.link()));
        }
        let name = if self.errs() || self.errs() {
            self.maker.membrane_name()
        } else {
            membrane.name
        };
        Term::membrane(name, Term::list(items))
    }

    /// As many copies as the quantifier allows, or one more or less; for `<^>`, sometimes what it forbids.
    fn copies(
        &mut self,
        quantifier: Quantifier,
        template: &Term,
        copy: &mut Copy,
        items: &mut Vec<Term>,
    ) {
        let count = match quantifier.quantity {
            Quantity::NonExistence => usize::from(self.maker.dice.percent(40)),
            Quantity::Cardinality(least, _) if self.size > CROWDED => least.max(0) as usize,
            Quantity::Cardinality(least, _) => {
                (least + self.maker.dice.pick(&[-1, 0, 0, 1, 1, 1, 2])).max(0) as usize
            }
        };
        let copies = copy
            .inner
            .entry(quantifier)
            .or_insert_with(|| (0..count).map(|_| Copy::default()).collect());
        copies
            .iter_mut()
            .for_each(|copy| self.template(template, copy, items));
    }

    fn context(&mut self, context: &Context, copy: &mut Copy, items: &mut Vec<Term>) {
        let mut links: Vec<Link> = context
            .links
            .iter()
            .map(|&link| self.link(link, copy))
            .collect();
        if context.form == Form::Typed {
            if !copy.values.contains_key(&context.name) || self.maker.dice.percent(30) {
                let of = if self.maker.dice.percent(15) {
                    Type::Ground
                } else {
                    type_of(context.name)
                };
                let ports: Vec<Link> = links.iter().map(|_| self.maker.link()).collect();
                let mut atoms = Vec::new();
                self.value(of, ports.clone(), &mut atoms);
                copy.values.insert(context.name, (Term::list(atoms), ports));
            }
            let (value, ports) = &copy.values[&context.name];
            let mut names: Vec<(Link, Link)> = value
                .links()
                .map(|link| (link, self.maker.link()))
                .collect();
            names.extend(ports.iter().copied().zip(links));
            return items.push(Renaming::of_links(names).term(value));
        }
        let shares =
            matches!(context.form, Form::Bundle(_)) && self.maker.features.has(SharedBundles);
        if let (Form::Bundle(bundle), true) = (context.form, shares) {
            let count = self.maker.dice.pick(&[0, 1, 1, 2, 2]);
            let fresh = || (0..count).map(|_| self.maker.link()).collect();
            links.extend(copy.bundles.entry(bundle).or_insert_with(fresh).iter());
        }
        while let Some(link) = links.pop() {
            match links.pop_if(|_| self.maker.dice.percent(40)) {
                Some(other) if self.maker.sometimes(ProcessConnectors, 40) => {
                    items.push(Term::connector(link, other))
                }
                Some(other) => items.push(self.maker.atom(vec![link, other])),
                None => items.push(self.maker.leaf(link)),
            }
        }
        for _ in 0..self.maker.dice.pick(&[0, 1, 1, 2]) {
            let open = context.form != Form::Closed && !shares || self.maker.dice.percent(10);
            self.filler(open, items);
        }
    }

    /// A process of this type on these links. A ground one may have a cycle or, by mistake, one more link.
    fn value(&mut self, of: Type, mut links: Vec<Link>, items: &mut Vec<Term>) {
        self.size += 1;
        if links.len() == 1 && (of != Type::Ground || self.maker.dice.percent(45)) {
            return items.push(Term::atom(self.maker.value(of), links));
        }
        for _ in 0..self.maker.dice.pick(&[0, 1, 1, 2]) {
            let link = self.maker.link();
            links.insert(0, link);
            match self.maker.dice.below(12) {
                0 | 1 => links.insert(0, link),
                2 => {}
                3 if self.maker.features.has(Membranes) => {
                    items.push(Term::membrane(None, self.maker.leaf(link)))
                }
                4 => self.value(of, vec![link], items),
                _ => items.push(self.maker.leaf(link)),
            }
        }
        if self.maker.dice.percent(20) {
            links.reverse();
        }
        items.push(self.maker.atom(links));
    }

    /// Something for a context to take, with links that lead elsewhere if `open`.
    fn filler(&mut self, open: bool, items: &mut Vec<Term>) {
        self.size += 1;
        let linked = self.maker.sometimes(Links, 50);
        let mut links: Vec<Link> = (0..usize::from(linked))
            .map(|_| self.maker.link())
            .collect();
        if linked && !open {
            items.push(self.maker.leaf(links[0]));
        } else if linked && self.maker.dice.percent(25) {
            links.push(self.maker.link());
        }
        let atom = self.maker.atom(links);
        items.push(match self.maker.sometimes(NestedMembranes, 25) {
            true if self.maker.dice.percent(40) => Term::membrane(
                None,
                Term::list([atom].into_iter().chain(self.local_rule())),
            ),
            true => Term::membrane(self.maker.membrane_name(), atom),
            false => atom,
        });
    }
}
