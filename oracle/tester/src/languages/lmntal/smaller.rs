//! Programs that are one edit away from a given one.
//!
//! What a rule matches must often change in its head and in the process at once.
//! So an edit is made to all the items that are alike, to each alone, and to each two.

use indexmap::IndexMap;
use lmno_kernel::guard::{Constraint, Expression};
use lmno_kernel::name::{Float, Hyperlink, Name};
use lmno_kernel::renaming::Variable;
use lmno_kernel::rule::{Rule, RuleParts};
use lmno_kernel::term::{Atom, Context, Form, Kind, Membrane, Quantifier, Quantity, Term};

/// Edits are made to each two of at most this many like items.
const MOST_PAIRED: usize = 8;

/// Edits are made to single items only among this many of a large program's last ones.
const MOST_SITES: usize = 400;

/// Applies `change` to every item of a program, inner ones first, entering rules too.
pub(super) fn each_item(term: &Term, change: &mut impl FnMut(Term) -> Term) -> Term {
    let mut items = Vec::new();
    for item in term.items() {
        let item = match item.kind() {
            Kind::Rule(rule) => lmno_budget::deeper(|| {
                let (head, body) = (each_item(&rule.head, change), each_item(&rule.body, change));
                with_parts(RuleParts {
                    head,
                    body,
                    ..RuleParts::clone(rule)
                })
            }),
            _ => item.map(|inner| each_item(inner, change)),
        };
        items.extend(change(item).items().cloned());
    }
    Term::list(items)
}

pub(super) fn with_parts(parts: RuleParts) -> Term {
    Kind::Rule(parts.into()).into()
}

/// The items of a program, in the order of [`each_item`].
pub(super) fn sites(term: &Term) -> Vec<Term> {
    let mut sites = Vec::new();
    each_item(term, &mut |item| {
        sites.push(item.clone());
        item
    });
    sites
}

/// Items that an edit may have to change together.
#[derive(PartialEq, Eq, Hash)]
enum Likeness {
    Functor(Name, usize),
    Membrane,
    Variable(Variable),
    Rule(Rule),
    Other,
}

fn likeness(item: &Term) -> Likeness {
    match item.kind() {
        Kind::Atom(atom) => Likeness::Functor(atom.name.clone(), atom.links.len()),
        Kind::Membrane(_) => Likeness::Membrane,
        Kind::Context(context) => Likeness::Variable(Variable::Context(context.name)),
        Kind::RuleContext(name) => Likeness::Variable(Variable::RuleContext(*name)),
        Kind::Quantified(quantifier, _) => Likeness::Variable(Variable::Label(*quantifier)),
        Kind::Rule(rule) => Likeness::Rule(rule.clone()),
        _ => Likeness::Other,
    }
}

fn without<T: Clone>(items: &[T]) -> impl Iterator<Item = Vec<T>> {
    (0..items.len().min(8)).map(|at| [&items[..at], &items[at + 1..]].concat())
}

/// What an item may become, starting with nothing. Like items have their replacements in the same order.
fn replacements(item: &Term) -> Vec<Term> {
    let mut all = vec![Term::null()];
    match item.kind() {
        Kind::Atom(Atom { name, links }) => {
            all.extend(
                [Vec::new()]
                    .into_iter()
                    .chain(without(links))
                    .map(|links| Term::atom(name.clone(), links)),
            );
            all.extend(plainer_names(name).map(|name| Term::atom(name, links.clone())));
        }
        Kind::Membrane(membrane) => all.extend([
            membrane.contents.clone(),
            Kind::Membrane(Membrane {
                contents: Term::null(),
                ..*membrane
            })
            .into(),
            Kind::Membrane(Membrane {
                name: None,
                ..membrane.clone()
            })
            .into(),
            Kind::Membrane(Membrane {
                stable: false,
                ..membrane.clone()
            })
            .into(),
        ]),
        Kind::Quantified(quantifier, inner) => {
            let plainer = [(0, None), (1, Some(1)), (0, Some(1))].map(|(least, most)| Quantifier {
                quantity: Quantity::Cardinality(least, most),
                ..*quantifier
            });
            all.push(inner.clone());
            all.extend(
                [Quantifier {
                    label: None,
                    ..*quantifier
                }]
                .into_iter()
                .chain(plainer)
                .map(|quantifier| Kind::Quantified(quantifier, inner.clone()).into()),
            );
        }
        Kind::Context(context) => {
            all.extend([
                Term::context(context.name),
                Term::atom(Name::symbol("a"), context.links.clone()),
            ]);
            let closed = Context {
                form: Form::Closed,
                ..context.clone()
            };
            let fewer = without(&context.links).map(|links| Context { links, ..*context });
            all.extend(
                [closed]
                    .into_iter()
                    .chain(fewer)
                    .map(|context| Kind::Context(context).into()),
            );
        }
        Kind::Aggregate(_, bundles) => {
            all.push(Kind::Aggregate(Name::symbol("a"), bundles.clone()).into())
        }
        Kind::Rule(rule) => {
            all.push(rule.body.clone());
            all.extend(plainer_rules(rule).into_iter().map(with_parts));
        }
        _ => {}
    }
    all
}

fn plainer_names(name: &Name) -> impl Iterator<Item = Name> + use<> {
    let same_type = match name {
        Name::Int(_) => vec![Name::Int(0.into()), Name::Int(1.into())],
        Name::Float(_) => vec![Name::Float(Float::new(1.0))],
        Name::Hyperlink(own) => vec![Name::Hyperlink(Hyperlink {
            attribute: None,
            ..*own
        })],
        _ => Vec::new(),
    };
    ["a", "b", "c"]
        .map(Name::symbol)
        .into_iter()
        .chain(same_type)
}

fn plainer_rules(rule: &RuleParts) -> Vec<RuleParts> {
    let mut guards: Vec<Vec<Constraint>> = without(&rule.guard).collect();
    for (at, constraint) in rule.guard.iter().enumerate() {
        let plainer: Vec<Constraint> = match constraint {
            Constraint::Assign(name, x) => {
                operands(x).map(|x| Constraint::Assign(*name, x)).collect()
            }
            Constraint::Compare(relation, x, y) => (operands(x).map(|x| (x, y.clone())))
                .chain(operands(y).map(|y| (x.clone(), y)))
                .map(|(x, y)| Constraint::Compare(*relation, x, y))
                .collect(),
            Constraint::Uniq(names) => without(names).map(Constraint::Uniq).collect(),
            Constraint::Unlike(name, template) => {
                without(&template.items().cloned().collect::<Vec<_>>())
                    .map(|items| Constraint::Unlike(*name, Term::list(items)))
                    .collect()
            }
            Constraint::New(name, Some(_)) => vec![Constraint::New(*name, None)],
            Constraint::Type(..) | Constraint::New(..) => Vec::new(),
        };
        guards.extend(
            plainer.into_iter().map(|constraint| {
                [&rule.guard[..at], &[constraint], &rule.guard[at + 1..]].concat()
            }),
        );
    }
    let mut all = vec![
        RuleParts {
            body: Term::null(),
            ..rule.clone()
        },
        RuleParts {
            body: Term::atom(Name::symbol("c"), Vec::new()),
            ..rule.clone()
        },
        RuleParts {
            name: None,
            ..rule.clone()
        },
    ];
    all.extend(guards.into_iter().map(|guard| RuleParts {
        guard,
        ..rule.clone()
    }));
    all
}

/// What an expression may become: one of its operands, or a constant in place of a context.
fn operands(expression: &Expression) -> impl Iterator<Item = Expression> + use<> {
    let constants = || [0, 1, -1].map(|value| Expression::Constant(Name::Int(value.into())));
    let all: Vec<Expression> = match expression {
        Expression::Context(_) => constants().into(),
        Expression::Constant(name) => plainer_names(name).map(Expression::Constant).collect(),
        Expression::Unary(operator, x) => [(**x).clone()]
            .into_iter()
            .chain(operands(x).map(|x| Expression::Unary(*operator, x.into())))
            .collect(),
        Expression::Binary(operator, x, y) => ([(**x).clone(), (**y).clone()].into_iter())
            .chain(operands(x).map(|x| Expression::Binary(*operator, x.into(), y.clone())))
            .chain(operands(y).map(|y| Expression::Binary(*operator, x.clone(), y.into())))
            .collect(),
    };
    all.into_iter()
}

/// Some sites, and which of their replacements to take.
pub(super) type Plan = (Vec<usize>, usize);

/// The ways to edit a program, the boldest first.
pub(super) fn plans(program: &Term) -> Vec<Plan> {
    let sites = sites(program);
    let mut alike: IndexMap<Likeness, Vec<usize>> = IndexMap::new();
    for (at, site) in sites.iter().enumerate().rev() {
        alike.entry(likeness(site)).or_default().push(at);
    }
    let groups = alike.values().filter(|group| group.len() > 1).cloned();
    let singles = (0..sites.len()).rev().take(MOST_SITES).map(|at| vec![at]);
    let bold: Vec<Vec<usize>> = groups.chain(singles).collect();
    let paired = alike
        .values()
        .filter(|group| (3..=MOST_PAIRED).contains(&group.len()));
    let pairs: Vec<Vec<usize>> = paired
        .flat_map(|group| {
            (1..group.len()).flat_map(move |j| (0..j).map(move |i| vec![group[i], group[j]]))
        })
        .collect();

    let mut plans: Vec<Plan> = vec![((0..sites.len()).collect(), 0)];
    for length in (1..6)
        .map(|halvings| sites.len() >> halvings)
        .filter(|length| *length > 16)
    {
        plans.extend(
            (0..sites.len())
                .step_by(length)
                .map(|from| ((from..from + length).collect(), 0)),
        );
    }
    plans.extend(bold.iter().map(|chosen| (chosen.clone(), 0)));
    for (chosen, first) in bold
        .iter()
        .map(|chosen| (chosen, 1))
        .chain(pairs.iter().map(|chosen| (chosen, 0)))
    {
        plans.extend(
            (first..replacements(&sites[chosen[0]]).len()).map(|which| (chosen.clone(), which)),
        );
    }
    plans
}

/// The edited program. Its links and contexts may need repair.
pub(super) fn edited(program: &Term, (mut chosen, which): Plan) -> Term {
    chosen.sort_unstable();
    let mut at = 0;
    each_item(program, &mut |item| {
        at += 1;
        match chosen.binary_search(&(at - 1)) {
            Ok(_) => replacements(&item).into_iter().nth(which).unwrap_or(item),
            Err(_) => item,
        }
    })
}

/// How much there is to read in a program. Shrinking makes this less, or else the text earlier in a fixed order.
pub(super) fn weight(program: &Term) -> usize {
    let weigh = |item: &Term| match item.kind() {
        Kind::Atom(atom) => {
            4 + atom.links.len()
                + usize::from(
                    !matches!(&atom.name, Name::Symbol(name) if name.starts_with(char::is_lowercase)),
                )
        }
        Kind::Context(context) => {
            5 + context.links.len() + usize::from(context.form != Form::Plain)
        }
        // An empty head or template is short, but leads the reader away from the fault.
        Kind::Rule(rule) => 4 + 3 * rule.guard.len() + 12 * usize::from(rule.head.is_null()),
        Kind::Quantified(_, inner) if inner.is_null() => 14,
        Kind::Quantified(..) => 8,
        _ => 5,
    };
    sites(program).iter().map(weigh).sum()
}
