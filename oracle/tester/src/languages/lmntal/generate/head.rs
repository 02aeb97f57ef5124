//! From the shapes of a head to a head with its links, contexts and quantifiers.

use indexmap::IndexMap;
use lmno_kernel::guard::Type;
use lmno_kernel::name::{Ident, Link};
use lmno_kernel::renaming::{Renaming, Variable, variables};
use lmno_kernel::term::{Context, Form, Kind, Membrane, Quantifier, Quantity, Term};

use super::names::{Maker, type_of};
use super::shape::{Cell, Port, Shape, Wildcard};
use crate::languages::lmntal::feature::Feature::*;

/// What the templates under one chain of quantifiers leave to the body.
/// By Definition 4, nothing under another chain may share it.
#[derive(Clone, Debug, Default)]
pub(super) struct Scope {
    /// The links that occur once so far.
    pub open: Vec<Link>,
    pub contexts: Vec<Context>,
    /// The bundles that two of those have.
    pub shared: Vec<Ident>,
    pub rule_contexts: Vec<Ident>,
    pub atoms: Vec<Term>,
    pub membranes: usize,
}

/// The scopes by their quantifiers, outermost first.
pub(super) type Scopes = IndexMap<Vec<Quantifier>, Scope>;

/// A quantifier, and whether it is `<*>` or `<+>`, which also forbid one more copy.
type Choice = (Quantifier, bool);

/// How deeply quantifiers nest.
pub(super) const DEEPEST: usize = 3;

struct Builder<'a> {
    maker: &'a mut Maker,
    scopes: Scopes,
    /// The two quantifiers of each depth.
    choices: [[Choice; 2]; DEEPEST],
    /// The names in the copies that `<*>` and `<+>` forbid, by the depth of the quantifier.
    primed: [Renaming; DEEPEST],
}

/// The items of a head, or of the template of a `\+`.
pub(super) fn head(maker: &mut Maker, shapes: &[Shape]) -> (Vec<Term>, Scopes) {
    let choices =
        [["M", "N"], ["J", "K"], ["G", "H"]].map(|labels| labels.map(|label| choice(maker, label)));
    let scopes = Scopes::from_iter([(Vec::new(), Scope::default())]);
    let mut builder = Builder {
        maker,
        scopes,
        choices,
        primed: Default::default(),
    };
    (builder.items(shapes, &[]), builder.scopes)
}

fn choice(maker: &mut Maker, label: &str) -> Choice {
    let label = maker.sometimes(Labels, 60).then(|| Ident::new(label));
    let negative = !maker.features.has(Cardinality) || maker.sometimes(NonExistence, 40);
    let universal = !negative && maker.sometimes(NonExistence, 30);
    let (least, most) = match universal {
        true => (maker.dice.pick(&[0, 1]), None),
        // Ranges that are empty, or that reach below zero.
        false if maker.dice.percent(3) => {
            maker
                .dice
                .pick(&[(2, Some(1)), (-1, Some(0)), (-1, None), (-2, Some(-1))])
        }
        false => maker.dice.pick(&[
            (0, None),
            (0, None),
            (1, None),
            (2, None),
            (0, Some(1)),
            (1, Some(2)),
            (1, Some(2)),
            (2, Some(2)),
            (1, Some(1)),
            (2, Some(3)),
            (0, Some(0)),
        ]),
    };
    let quantity = if negative {
        Quantity::NonExistence
    } else {
        Quantity::Cardinality(least, most)
    };
    (Quantifier { label, quantity }, universal)
}

impl Builder<'_> {
    fn scope(&mut self, chain: &[Quantifier]) -> &mut Scope {
        self.scopes.entry(chain.to_vec()).or_default()
    }

    fn link(&mut self, chain: &[Quantifier]) -> Link {
        let open = &mut self.scopes.entry(chain.to_vec()).or_default().open;
        self.maker.link_among(open, 40)
    }

    fn items(&mut self, shapes: &[Shape], chain: &[Quantifier]) -> Vec<Term> {
        let mut items = Vec::new();
        for shape in shapes {
            match shape {
                Shape::Atom(ports) => {
                    let at = items.len();
                    let links = ports
                        .iter()
                        .map(|port| self.port(*port, chain, &mut items))
                        .collect();
                    let atom = self.maker.atom(links);
                    self.scope(chain).atoms.push(atom.clone());
                    items.insert(at, atom);
                }
                Shape::Connector => items.push(Term::connector(self.link(chain), self.link(chain))),
                Shape::Membrane(cell) => items.push(self.membrane(cell, chain)),
                Shape::Quantified(second, shapes) => {
                    self.quantified(*second, shapes, chain, &mut items)
                }
            }
        }
        items
    }

    fn port(&mut self, port: Port, chain: &[Quantifier], items: &mut Vec<Term>) -> Link {
        let (Port::Constant(of) | Port::Typed(of)) = port else {
            return self.link(chain);
        };
        let link = self.maker.link();
        items.push(match port {
            Port::Typed(_) => Kind::Context(self.typed(of, link)).into(),
            _ => Term::atom(self.maker.value(of), vec![link]),
        });
        link
    }

    fn typed(&mut self, of: Type, link: Link) -> Context {
        let alike = |context: &&Context| {
            context.form == Form::Typed && context.links.len() == 1 && type_of(context.name) == of
        };
        let earlier = self
            .scope(&[])
            .contexts
            .iter()
            .find(alike)
            .map(|context| context.name);
        let mut context = Context {
            name: self.maker.typed_context(of),
            links: vec![link],
            form: Form::Typed,
        };
        if let Some(name) = earlier.filter(|_| self.maker.sometimes(RepeatedContexts, 60)) {
            return Context { name, ..context };
        }
        if of == Type::Ground && self.maker.dice.percent(25) {
            context.links.push(self.link(&[]));
        }
        self.scope(&[]).contexts.push(context.clone());
        context
    }

    fn bundle(&mut self, chain: &[Quantifier]) -> Ident {
        let shares = self.maker.sometimes(SharedBundles, 85);
        let scope = self.scope(chain);
        let earlier = scope
            .contexts
            .iter()
            .find_map(|context| match context.form {
                Form::Bundle(bundle) if shares && !scope.shared.contains(&bundle) => Some(bundle),
                _ => None,
            });
        scope.shared.extend(earlier);
        earlier.unwrap_or_else(|| self.maker.fresh("Z"))
    }

    fn membrane(&mut self, cell: &Cell, chain: &[Quantifier]) -> Term {
        let mut items = self.items(&cell.contents, chain);
        if let Some(wildcard) = cell.context {
            let (form, listed) = match wildcard {
                Wildcard::Plain => (Form::Plain, 0),
                Wildcard::Closed(listed) => (Form::Closed, listed),
                Wildcard::Bundle(listed) => (Form::Bundle(self.bundle(chain)), listed),
            };
            let mut links: Vec<Link> = (0..listed).map(|_| self.link(chain)).collect();
            // A context of a head lists a link once.
            if matches!(links[..], [x, y] if x == y) {
                links.clear();
            }
            let context = Context {
                name: self.maker.fresh("p"),
                links,
                form,
            };
            self.scope(chain).contexts.push(context.clone());
            items.push(Kind::Context(context).into());
        }
        if cell.rule_context {
            let name = self.maker.fresh("r");
            self.scope(chain).rule_contexts.push(name);
            items.push(Kind::RuleContext(name).into());
        }
        self.scope(chain).membranes += 1;
        let (name, contents) = (self.maker.membrane_name(), Term::list(items));
        Kind::Membrane(Membrane {
            name,
            contents,
            stable: cell.stable,
        })
        .into()
    }

    fn quantified(
        &mut self,
        second: bool,
        shapes: &[Shape],
        chain: &[Quantifier],
        items: &mut Vec<Term>,
    ) {
        let (quantifier, universal) = self.choices[chain.len()][usize::from(second)];
        let chain = [chain, &[quantifier]].concat();
        self.scope(&chain);
        let inner = Term::list(self.items(shapes, &chain));
        items.push(Kind::Quantified(quantifier, inner.clone()).into());
        if universal {
            let primed = &mut self.primed[chain.len() - 1];
            for variable in
                variables(&inner).filter(|variable| !matches!(variable, Variable::Label(_)))
            {
                let stem = if matches!(variable, Variable::Link(_) | Variable::Bundle(_)) {
                    "Y"
                } else {
                    "q"
                };
                primed
                    .0
                    .entry(variable)
                    .or_insert_with(|| self.maker.fresh(stem));
            }
            let none = Quantifier {
                quantity: Quantity::NonExistence,
                ..quantifier
            };
            items.push(Kind::Quantified(none, primed.term(&inner)).into());
        }
    }
}
