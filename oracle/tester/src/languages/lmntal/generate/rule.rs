//! A rule for a head: a guard, and a body that uses up what the head leaves open.

use lmno_kernel::guard::{Constraint, Type};
use lmno_kernel::name::{Ident, Link, Name};
use lmno_kernel::role::{Role, Timing};
use lmno_kernel::rule::{Rule, RuleParts};
use lmno_kernel::term::{Context, Form, Kind, Quantifier, Quantity, Term};

use super::guard::guard;
use super::head::{Scope, Scopes, head};
use super::names::{Maker, type_of};
use super::shape::Shape;
use super::{crossing, roles};
use crate::languages::lmntal::feature::Feature::*;

/// A rule whose body may hold the rule `inner`.
///
/// A rule that could make a process grow for ever also takes a `go` atom, which no rule makes.
pub(super) fn rule(
    maker: &mut Maker,
    shapes: &[Shape],
    unwanted: &[Shape],
    inner: Option<&Rule>,
    role: Role,
) -> Rule {
    let crosses = maker.sometimes(CrosswiseQuantifiers, 60);
    let shapes = if crosses && maker.dice.percent(75) {
        &[]
    } else {
        shapes
    };
    let (mut head, mut scopes) = head(maker, shapes);
    let guard = guard(maker, &mut scopes[0], unwanted);
    let idle = scopes[0].atoms.is_empty() && scopes[0].membranes == 0 && scopes.len() == 1;
    let grows = idle
        || guard
            .iter()
            .any(|constraint| matches!(constraint, Constraint::Assign(..)));
    let inner = inner.filter(|_| maker.sometimes(BodyRules, 60));
    let mut builder = Body {
        maker,
        scopes: &scopes,
        grows: grows || inner.is_some(),
        inner: inner.map(|rule| Kind::Rule(rule.clone()).into()),
    };
    let mut body = builder.items(&[]);
    let mut grows = builder.grows;
    if !maker.modules.is_empty() && maker.sometimes(NamedMembranes, 30) {
        body.push(roles::namesake(maker));
        grows = true;
    }
    if crosses {
        let [left, right] = crossing::sides(maker);
        head.extend(left);
        body.extend(right);
        grows = true;
    }
    if role.timing != Timing::Counted {
        head.extend((grows || maker.dice.percent(92)).then(roles::fuel));
        grows = false;
    } else if maker.sometimes(ZeroSteps, 55) {
        body.push(roles::fuel());
        grows = true;
    }
    let once = guard.contains(&Constraint::Uniq(Vec::new())) && inner.is_none();
    if grows && !once || maker.dice.percent(10) {
        head.insert(0, Term::atom(Name::symbol("go"), Vec::new()));
    }
    let name = maker
        .sometimes(RuleNames, 60)
        .then(|| maker.dice.pick(&["r", "s"]).into());
    RuleParts {
        name,
        head: Term::list(head),
        guard,
        body: Term::list(body),
        role,
        ..RuleParts::default()
    }
    .into()
}

struct Body<'a> {
    maker: &'a mut Maker,
    scopes: &'a Scopes,
    grows: bool,
    /// The rule that is still to be placed.
    inner: Option<Term>,
}

impl Body<'_> {
    fn link(&mut self, open: &mut Vec<Link>) -> Link {
        self.maker.link_among(open, 85)
    }

    fn links(&mut self, count: usize, open: &mut Vec<Link>) -> Vec<Link> {
        (0..count).map(|_| self.link(open)).collect()
    }

    /// How many times a context is used.
    fn uses(&mut self) -> usize {
        let uses = if self.maker.sometimes(Copying, 35) {
            2
        } else {
            usize::from(!self.maker.sometimes(Deleting, 35))
        };
        self.grows |= uses > 1;
        uses
    }

    fn items(&mut self, chain: &[Quantifier]) -> Vec<Term> {
        let scopes = self.scopes;
        let scope = &scopes[chain];
        let mut open = scope.open.clone();
        // A new rule may also be made once for each copy.
        let mut items = Vec::from_iter(self.inner.take_if(|_| {
            self.maker
                .dice
                .percent(if chain.is_empty() { 85 } else { 100 })
        }));
        // What is made for a template that takes nothing may be made without end, so it is made seldom.
        let takes = !scope.atoms.is_empty() || scope.membranes > 0;
        let free_hand = chain.is_empty() || takes || self.maker.dice.percent(20);
        if free_hand {
            self.atoms(scope, &mut open, &mut items);
        }
        let mut loose = Vec::new();
        for context in &scope.contexts {
            self.context(context, scope, &mut loose, &mut open, &mut items);
        }
        if chain.is_empty() {
            self.requests(scope, &mut open, &mut items);
        }
        for &name in &scope.rule_contexts {
            items.extend((0..self.uses()).map(|_| Kind::RuleContext(name).into()));
        }
        self.close(open, &mut items);
        let atoms = items
            .iter()
            .filter(|item| matches!(item.kind(), Kind::Atom(atom) if atom.as_connector().is_none()))
            .count();

        let inner = scopes
            .keys()
            .filter_map(|other| other.split_last().filter(|(_, outer)| *outer == chain));
        for (&quantifier, _) in inner {
            // `<^>` plays no role in a body, and is mostly left out.
            if quantifier.quantity != Quantity::NonExistence || self.maker.dice.percent(10) {
                self.quantified(quantifier, chain, &mut items);
            }
        }
        if free_hand
            && self
                .maker
                .sometimes(Cardinality, if chain.is_empty() { 6 } else { 2 })
        {
            let (least, most) =
                self.maker
                    .dice
                    .pick(&[(0, Some(2)), (0, Some(2)), (2, Some(2)), (1, None)]);
            let quantifier = Quantifier {
                label: self
                    .maker
                    .sometimes(Labels, 50)
                    .then(|| self.maker.fresh("B")),
                quantity: Quantity::Cardinality(least, most),
            };
            items.push(Kind::Quantified(quantifier, self.maker.atom(Vec::new())).into());
            self.grows = true;
        }

        let mut membranes = self
            .maker
            .dice
            .below(scope.membranes + 2)
            .min(scope.membranes);
        membranes += usize::from(free_hand && self.maker.sometimes(Membranes, 12));
        self.grows |= atoms + membranes > scope.atoms.len() + scope.membranes;
        for _ in 0..membranes {
            let nested = self.maker.features.has(NestedMembranes);
            let fits = |item: &mut Term| {
                (nested || !matches!(item.kind(), Kind::Membrane(_))) && self.maker.dice.percent(50)
            };
            let contents = Term::list(items.extract_if(.., fits));
            items.push(Term::membrane(self.maker.membrane_name(), contents));
        }
        self.maker.dice.shuffle(&mut items);
        items
    }

    /// The head's atoms wired anew, or new atoms, and perhaps a connector.
    fn atoms(&mut self, scope: &Scope, open: &mut Vec<Link>, items: &mut Vec<Term>) {
        if self.maker.dice.percent(25) {
            for atom in &scope.atoms {
                if let Kind::Atom(atom) = atom.kind() {
                    items.push(Term::atom(
                        atom.name.clone(),
                        self.links(atom.links.len(), open),
                    ));
                }
            }
        } else {
            for _ in 0..self.maker.dice.pick(&[0, 0, 1, 1, 1, 2]) {
                let arity = if self.maker.features.has(Links) {
                    self.maker.dice.pick(&[0, 0, 1, 2])
                } else {
                    0
                };
                let links = self.links(arity, open);
                items.push(self.maker.atom(links));
            }
        }
        if self.maker.sometimes(BuiltinRules, 35) {
            let links = self.links(3, open);
            items.push(self.maker.operator(links).0);
        }
        if self.maker.sometimes(BodyConnectors, 25) {
            items.push(Term::connector(self.link(open), self.link(open)));
        }
    }

    /// Atoms that fuse hyperlinks or load a module.
    fn requests(&mut self, scope: &Scope, open: &mut Vec<Link>, items: &mut Vec<Term>) {
        let is_end = |own: &&Context| own.form == Form::Typed && type_of(own.name) == Type::Hlink;
        let ends: Vec<&Context> = scope.contexts.iter().filter(is_end).collect();
        for percent in [if ends.len() > 1 { 75 } else { 25 }, 15] {
            if !self.maker.sometimes(Fusion, percent) {
                break;
            }
            let mut unused = ends.clone();
            let links = [(); 2].map(|()| match self.maker.dice.take(&mut unused) {
                Some(end) => {
                    let links = vec![self.maker.link()];
                    items.push(
                        Kind::Context(Context {
                            links: links.clone(),
                            ..*end
                        })
                        .into(),
                    );
                    links[0]
                }
                None => self.link(open),
            });
            items.push(self.maker.fusion(links));
        }
        if self.maker.sometimes(Modules, 25) {
            items.extend(roles::loader(self.maker));
        }
    }

    /// `loose` has the bundles of the copies of the first of two contexts that share one, for the second to close.
    fn context(
        &mut self,
        context: &Context,
        scope: &Scope,
        loose: &mut Vec<(Ident, Vec<Ident>)>,
        open: &mut Vec<Link>,
        items: &mut Vec<Term>,
    ) {
        let bundle = match context.form {
            Form::Bundle(bundle) => Some(bundle),
            _ => None,
        };
        let shared = bundle.filter(|own| scope.shared.contains(own));
        let aggregate = bundle.is_some() && self.maker.sometimes(Aggregates, 70);
        let uses = match context.form {
            Form::Typed => self.maker.dice.pick(&[0, 1, 1, 1, 2]),
            Form::Closed => self.uses(),
            _ if aggregate => self.uses(),
            _ => 1,
        };
        let is_end = context.form == Form::Typed && type_of(context.name) == Type::Hlink;
        self.grows |= aggregate || uses > 1 && !is_end;
        let first = loose.iter().position(|(own, _)| Some(*own) == shared);
        let mut bundles = first.map_or(Vec::new(), |at| loose.remove(at).1);
        for _ in 0..uses {
            let links = self.links(context.links.len(), open);
            let mut form = context.form;
            if let Some(partner) = bundles.pop_if(|_| first.is_some() && !aggregate) {
                form = Form::Bundle(partner);
            } else if aggregate || shared.is_some() {
                bundles.push(self.maker.fresh("Z"));
                form = Form::Bundle(bundles[bundles.len() - 1]);
            }
            items.push(
                Kind::Context(Context {
                    links,
                    form,
                    ..*context
                })
                .into(),
            );
        }
        bundles.extend(bundle.filter(|_| aggregate && shared.is_none()));
        match shared {
            Some(bundle) if first.is_none() => loose.push((bundle, bundles)),
            _ if bundles.is_empty() => {}
            _ => items.push(Kind::Aggregate(self.maker.symbol(), bundles).into()),
        }
    }

    /// Gives every open link its other end.
    fn close(&mut self, mut open: Vec<Link>, items: &mut Vec<Term>) {
        self.maker.dice.shuffle(&mut open);
        while !open.is_empty() {
            let links = open.split_off(
                open.len()
                    .saturating_sub(self.maker.dice.pick(&[1, 1, 2, 2, 2, 3])),
            );
            items.push(match links[..] {
                [x, y] if self.maker.sometimes(BodyConnectors, 60) => Term::connector(x, y),
                [x] => self.maker.leaf(x),
                _ => self.maker.atom(links),
            });
        }
    }

    fn quantified(&mut self, quantifier: Quantifier, chain: &[Quantifier], items: &mut Vec<Term>) {
        let mut inner = self.items(&[chain, &[quantifier]].concat());
        let joint = if self.maker.sometimes(JointQuantifiers, 40) {
            inner.len() / 2
        } else {
            0
        };
        let parts = [inner.split_off(joint), inner]
            .into_iter()
            .filter(|part| !part.is_empty());
        items.extend(parts.map(|part| Kind::Quantified(quantifier, Term::list(part)).into()));
    }
}
