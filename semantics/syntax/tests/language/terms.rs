//! Well-formed terms with awkward names and groupings, built without the reader.

use lmno_kernel::guard::BinaryOperator::*;
use lmno_kernel::guard::UnaryOperator::*;
use lmno_kernel::guard::{Constraint, Expression, Order, Relation, Type, Value};
use lmno_kernel::name::{Float, Hyperlink, Ident, Integer, Name, Symbol};
use lmno_kernel::rule::RuleParts;
use lmno_kernel::term::{Context, Form, Kind, Membrane, Quantifier, Quantity, Term};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

const SYMBOLS: &str = "a b = . [] + - * mod < > : ^ ** -. =<. logior ( ) () , typedef module int new \
    uniq applied hlink num system_ruleset << symbol X _ 3 -3 1e5 0x1f NaN $callback >< /*inline*/ a.b ' '' :] \\ \\+ % ∞ 日本";

fn text() -> impl Strategy<Value = String> {
    let awkward: Vec<String> = SYMBOLS.split(' ').map(String::from).collect();
    let characters = select("a1'\"\\\n\r\t\x0c :]n\u{feff}".chars().collect::<Vec<_>>());
    prop_oneof![3 => select(awkward), 1 => vec(characters, 0..4).prop_map(String::from_iter)]
}

pub fn name() -> impl Strategy<Value = Name> {
    prop_oneof![
        6 => text().prop_map(|text| Name::symbol(&text)),
        3 => select(&[".", "[]", "<", ">", "-"][..]).prop_map(Name::symbol),
        1 => text().prop_map(|text| Name::String(text.into())),
        1 => (select(&["m", "mod", "symbol"][..]), select(&["a", "mod", "1", "1e5"][..]))
            .prop_map(|(module, member)| Name::Qualified(module.into(), member.into())),
        2 => (-3..4).prop_map(|n| Name::Int(Integer::from(n))),
        1 => any::<i128>().prop_map(|n| Name::Int(n.into())),
        1 => proptest::num::f64::ANY.prop_map(|x| Name::Float(Float::new(x))),
    ]
}

/// Processes, with rules among their items if asked.
pub fn process(rules: bool) -> impl Strategy<Value = Term> {
    (vec(name(), 1..12), vec(text(), 3), vec(any::<u16>(), 400)).prop_map(
        move |(names, titles, choices)| {
            let mut builder = Builder {
                names,
                titles,
                choices,
                variables: 0,
            };
            let mut links = Vec::new();
            for _ in 0..builder.below(12) {
                let link = builder.variable(&["X", "L", "_I"]);
                links.extend(vec![link; 1 + builder.below(6).min(1)]);
            }
            let ends = links.split_off(links.len() - builder.below(4).min(links.len()));
            let mut items = builder.atoms(links);
            items.extend(
                ends.into_iter()
                    .map(|link| Term::atom(builder.end(), vec![link])),
            );
            if rules {
                items.push(builder.rule(1));
            }
            builder.arranged(items, 2)
        },
    )
}

/// Spends a list of choices on one term.
struct Builder {
    names: Vec<Name>,
    titles: Vec<String>,
    choices: Vec<u16>,
    variables: u32,
}

/// The items of a head and of a body.
type Sides = [Vec<Term>; 2];

impl Builder {
    fn below(&mut self, bound: usize) -> usize {
        usize::from(self.choices.pop().unwrap_or(0)) % bound
    }

    fn pick<T: Clone>(&mut self, options: &[T]) -> T {
        options[self.below(options.len())].clone()
    }

    fn name(&mut self) -> Name {
        self.pick(&self.names.clone())
    }

    /// The name of an atom with this many links. Any but a unary string is read as the symbol.
    fn functor(&mut self, arity: usize) -> Name {
        match self.name() {
            Name::String(text) if arity != 1 => Name::Symbol(text),
            name => name,
        }
    }

    /// An end of one of three hyperlinks, of which two have attributes.
    fn end(&mut self) -> Name {
        let number = self.below(3);
        let attribute = number
            .checked_sub(1)
            .map(|at| self.names[at % self.names.len()].clone().into());
        let id = Ident::numbered("H".into(), number as u32);
        Name::Hyperlink(Hyperlink { id, attribute })
    }

    fn title(&mut self) -> Option<Symbol> {
        let index = self.below(6);
        self.titles.get(index).map(|title| title.as_str().into())
    }

    fn variable(&mut self, stems: &[&str]) -> Ident {
        self.variables += 1;
        Ident::numbered(self.pick(stems).into(), self.variables)
    }

    /// Atoms that hold `links` between them.
    fn atoms(&mut self, mut links: Vec<Ident>) -> Vec<Term> {
        let mut atoms = vec![Term::atom(self.functor(0), Vec::new()); self.below(2)];
        while !links.is_empty() {
            let arity = self.pick(&[1, 1, 2, 3, 3]).min(links.len());
            let held = (0..arity)
                .map(|_| links.remove(self.below(links.len())))
                .collect();
            atoms.push(Term::atom(self.functor(arity), held));
        }
        atoms
    }

    /// `items` in some grouping, with `()`s, and in membranes up to `depth` deep.
    fn arranged(&mut self, mut items: Vec<Term>, depth: usize) -> Term {
        match (self.below(8), items.len()) {
            (1, _) if depth > 0 => Term::membrane(self.title(), self.arranged(items, depth - 1)),
            (_, 0 | 1) => Term::list(items),
            (_, length) => {
                let right = items.split_off(length - 1 - self.below(length));
                Term::par(self.arranged(items, depth), self.arranged(right, depth))
            }
        }
    }

    fn rule(&mut self, depth: usize) -> Term {
        let [mut head, mut body] = self.sides(2);
        let (mut guard, mut known) = (Vec::new(), Vec::new());
        for _ in 0..self.below(3) {
            let (name, link) = (self.variable(&["p", "", "V"]), self.variable(&["X"]));
            head.push(context(name, vec![link], Form::Typed));
            body.push(context(name, vec![link], Form::Typed));
            let wanted = self.pick(&[
                Type::Int,
                Type::Float,
                Type::String,
                Type::Unary,
                Type::Ground,
                Type::Hlink,
            ]);
            guard.push(Constraint::Type(wanted, Expression::Context(name)));
            known.push(name);
        }
        for _ in 0..self.below(4) {
            guard.push(self.constraint(&mut known, &mut head));
        }
        if depth > 0 && self.below(3) == 0 {
            body.push(self.rule(depth - 1));
        }
        let history =
            (0..self.below(3)).map(|_| (0..self.below(3)).map(|_| self.value()).collect());
        let parts = RuleParts {
            history: history.collect(),
            role: self
                .pick(&["$zerostep 2", "", ""])
                .parse()
                .unwrap_or_default(),
            name: self.title(),
            head: self.arranged(head, 1),
            guard,
            body: self.arranged(body, 1),
        };
        Kind::Rule(parts.into()).into()
    }

    fn sides(&mut self, depth: usize) -> Sides {
        let mut links = [Vec::new(), Vec::new()];
        for _ in 0..self.below(4) {
            let link = self.variable(&["X", "L", "_I", "M'"]);
            (0..2).for_each(|_| links[self.below(2)].push(link));
        }
        let [mut head, mut body] = links.map(|links| self.atoms(links));
        if self.below(2) == 1 {
            let [wildcards, uses] = self.wildcards();
            let (name, stable) = (self.title(), self.below(2) == 1);
            let contents = self.arranged(wildcards, 0);
            head.push(
                Kind::Membrane(Membrane {
                    name,
                    contents,
                    stable,
                })
                .into(),
            );
            body.extend(uses);
        }
        if depth > 0 && self.below(2) == 1 {
            let quantifier = self.quantifier();
            for (side, items) in [&mut head, &mut body]
                .into_iter()
                .zip(self.sides(depth - 1))
            {
                side.push(Kind::Quantified(quantifier, self.arranged(items, 1)).into());
            }
        }
        [head, body]
    }

    fn quantifier(&mut self) -> Quantifier {
        let label = self.variable(&["M", "_'"]);
        // Distinct bounds keep unlabelled quantifiers from nesting both ways.
        let z1 = i64::from(self.variables) * self.pick(&[1, -1]);
        let z2 = self.pick(&[None, Some(3), Some(i64::MIN)]);
        Quantifier {
            label: self.pick(&[None, Some(label)]),
            quantity: self.pick(&[Quantity::Cardinality(z1, z2), Quantity::NonExistence]),
        }
    }

    /// The contexts of one membrane of a head, and their uses in the body.
    fn wildcards(&mut self) -> Sides {
        let (name, link, bundle) = (
            self.variable(&["p", ""]),
            self.variable(&["X"]),
            self.variable(&["Z"]),
        );
        let process = match self.pick(&[Form::Plain, Form::Closed, Form::Bundle(bundle)]) {
            Form::Plain => Term::context(name),
            Form::Bundle(_) if self.below(2) == 1 => {
                let aggregate = Kind::Aggregate(self.name(), vec![bundle]);
                return [
                    vec![context(name, vec![], Form::Bundle(bundle))],
                    vec![aggregate.into()],
                ];
            }
            form => context(name, vec![link], form),
        };
        let both = vec![process, Kind::RuleContext(name).into()];
        [both.clone(), both]
    }

    fn constraint(&mut self, known: &mut Vec<Ident>, head: &mut Vec<Term>) -> Constraint {
        use Order::*;
        let order = self.pick(&[Less, AtMost, Greater, AtLeast, Equal, Unequal]);
        let relation = self.pick(&[
            Relation::SameGraph,
            Relation::OtherGraph,
            Relation::SameName,
            Relation::OtherName,
            Relation::Attribute,
            Relation::Int(order),
            Relation::Float(order),
        ]);
        let (name, x) = (self.variable(&["t"]), self.expression(known, 3));
        match self.below(7) {
            4 => {
                known.push(name);
                Constraint::New(name, (self.below(2) == 1).then(|| self.name()))
            }
            0 => Constraint::Uniq(known.clone()),
            1 => Constraint::Type(Type::Int, x),
            2 => {
                known.push(name);
                Constraint::Assign(name, x)
            }
            3 => {
                head.push(Term::membrane(None, context(name, vec![], Form::Closed)));
                let [template, _] = self.sides(1);
                Constraint::Unlike(name, self.arranged(template, 1))
            }
            _ => Constraint::Compare(relation, x, self.expression(known, 1)),
        }
    }

    fn expression(&mut self, known: &[Ident], depth: usize) -> Expression {
        let unary = self.pick(&[
            Plus, Minus, FloatPlus, FloatMinus, ToInt, ToFloat, Abs, Lognot, Num,
        ]);
        let binary = self.pick(&[
            Add,
            Subtract,
            Multiply,
            Divide,
            Mod,
            FloatAdd,
            FloatSubtract,
            FloatMultiply,
            FloatDivide,
            Logand,
            Logior,
            Logxor,
            Ash,
        ]);
        let choice = self.below(if depth == 0 { 2 } else { 5 });
        let mut operand = || Box::new(self.expression(known, depth - 1));
        match choice {
            1 if !known.is_empty() => Expression::Context(self.pick(known)),
            0 | 1 => Expression::Constant(self.name()),
            2 => Expression::Unary(unary, operand()),
            _ => Expression::Binary(binary, operand(), operand()),
        }
    }

    fn value(&mut self) -> Value {
        let [x, y, z] = ["X", "Y", "Z"].map(Ident::new);
        let graph = Term::list(self.atoms(vec![x, y, z, z]));
        let names = [self.name(), self.end()];
        Value::of(&graph, &[y, x]).unwrap_or_else(|| Value::Unary(self.pick(&names)))
    }
}

fn context(name: Ident, links: Vec<Ident>, form: Form) -> Term {
    Kind::Context(Context { name, links, form }).into()
}
