//! Small programs of one rule, in the paper's fragment.

use lmno_kernel::program::{Program, Semantics};
use lmno_kernel::quantifier::simp;
use lmno_kernel::term::{Kind, Quantity, Term};
use lmno_syntax::source::Source;
use lmno_syntax::{ProgramExt, parse_program};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::{Config, RngAlgorithm, TestRng, TestRunner};

/// Runs `property` on the same cases every time.
pub fn for_all<S: Strategy>(cases: u32, strategy: S, property: impl Fn(S::Value)) {
    let config = Config {
        cases,
        failure_persistence: None,
        max_shrink_iters: 500,
        ..Config::default()
    };
    let mut runner =
        TestRunner::new_with_rng(config, TestRng::deterministic_rng(RngAlgorithm::ChaCha));
    let outcome = runner.run(&strategy, |value| {
        property(value);
        Ok(())
    });
    outcome.unwrap_or_else(|failure| {
        panic!("{}", failure.to_string().split("; minimal").next().unwrap())
    });
}

pub fn parse(text: &str) -> Program {
    parse_program(&Source::new("generated", text))
        .unwrap_or_else(|error| panic!("{error}"))
        .program
}

/// An item of a head, which also says what the body makes of it.
#[derive(Clone, Debug)]
enum Item {
    /// The head, the body, and a process that the head matches. `#` is a link and `_` a port to be linked.
    Atoms(&'static str, &'static str, &'static str),
    /// Whether it has a context, and whether the body keeps the membrane.
    Membrane(Vec<Item>, bool, bool),
    /// With the number of copies that the process gets.
    Quantified(&'static str, Vec<Item>, usize),
}

fn item() -> impl Strategy<Value = Item> {
    let atoms = select(vec![
        ("a", "c", "a"),
        ("a", "()", "a"),
        ("b", "a, a", "b"),
        ("s(X#)", "u(X#)", "s(_)"),
        ("t(X#)", "{t(X#)}", "t(_)"),
        ("s(X#), t(X#)", "c", "s(L#), t(L#)"),
        ("e(X#,Y#)", "f(Y#,X#)", "e(_,_)"),
        ("e(X#,Y#)", "X#=Y#", "e(_,_)"),
    ]);
    let quantifier = || {
        select(vec![
            "<?>", "<*>", "<+>", "<^>", "<^>", "<1,2>", "<2>", "<0,1>",
        ])
    };
    atoms.prop_map(|(head, body, process)| Item::Atoms(head, body, process)).prop_recursive(3, 6, 2, move |inner| {
        prop_oneof![
            2 => (vec(inner.clone(), 0..3), prop::bool::weighted(0.65), any::<bool>()).prop_map(|(items, context, kept)| Item::Membrane(items, context, kept)),
            3 => (quantifier(), vec(inner, 1..3), 0..3usize).prop_map(|(quantifier, items, copies)| Item::Quantified(quantifier, items, copies)),
        ]
    })
}

#[derive(Default)]
struct Writer {
    names: usize,
}

impl Writer {
    fn name(&mut self) -> String {
        self.names += 1;
        self.names.to_string()
    }

    /// The head and the body.
    fn rule(&mut self, items: &[Item]) -> (String, String) {
        let sides = items.iter().map(|item| match item {
            Item::Atoms(head, body, _) => {
                let name = self.name();
                (head.replace('#', &name), body.replace('#', &name))
            }
            Item::Membrane(items, context, kept) => {
                let ((head, body), context) = (
                    self.rule(items),
                    if *context {
                        format!(", $p{}", self.name())
                    } else {
                        String::new()
                    },
                );
                (
                    format!("{{{head}{context}}}"),
                    if *kept {
                        format!("{{{body}{context}}}")
                    } else {
                        format!("{body}{context}")
                    },
                )
            }
            Item::Quantified(quantifier, items, _) => {
                let ((head, body), label) = (
                    self.rule(items),
                    if *quantifier == "<^>" && self.names.is_multiple_of(2) {
                        String::new()
                    } else {
                        format!("Q{}", self.name())
                    },
                );
                (
                    format!("{label}{quantifier}({head})"),
                    if *quantifier == "<^>" {
                        "()".into()
                    } else {
                        format!("{label}{quantifier}({body})")
                    },
                )
            }
        });
        let (heads, bodies): (Vec<String>, Vec<String>) = sides.unzip();
        (
            format!("({})", heads.join(", ")),
            format!("({})", bodies.join(", ")),
        )
    }

    fn process(&mut self, items: &[Item], extra: &[Item]) -> String {
        let parts = items.iter().map(|item| match item {
            Item::Atoms(_, _, process) => process.replace('#', &self.name()),
            Item::Membrane(items, true, _) => format!(
                "{{{}, {}}}",
                self.process(items, &[]),
                self.process(extra, &[])
            ),
            Item::Membrane(items, ..) => format!("{{{}}}", self.process(items, extra)),
            Item::Quantified(_, items, copies) => format!(
                "({})",
                (0..*copies)
                    .map(|_| self.process(items, extra))
                    .collect::<Vec<_>>()
                    .join(", ")
            ),
        });
        format!("({})", parts.collect::<Vec<_>>().join(", "))
    }
}

/// A rule, and a process of at most seven atoms and membranes that is made of instances and near misses of its head.
pub fn program() -> impl Strategy<Value = (Program, Semantics)> {
    let parts = (
        vec(item(), 1..3),
        vec(item(), 0..2),
        vec(item(), 0..2),
        vec(any::<Index>(), 8),
        any::<[bool; 2]>(),
    );
    let programs = parts.prop_map(
        |(head, beside, inside, links, [quantified, anchor_membranes])| {
            let mut writer = Writer::default();
            let (left, right) = writer.rule(&head);
            let mut process = format!(
                "{}, {}",
                writer.process(&head, &inside),
                writer.process(&beside, &[])
            );
            // Each port takes a link that is still open, or opens one.
            let (mut open, mut choices) = (Vec::<String>::new(), links.iter().cycle());
            while process.contains('_') {
                let choice = choices.next().unwrap().index(open.len() + 1);
                if choice == open.len() {
                    open.push(format!("L{}", writer.name()));
                    process = process.replacen('_', &open[choice], 1);
                } else {
                    process = process.replacen('_', &open.remove(choice), 1);
                }
            }
            let program = parse(&format!("{process}. {left} :- {right}."));
            let quantified = quantified || program.has_quantifier();
            (
                program,
                Semantics {
                    quantified,
                    anchor_membranes,
                    silent_connectors: false,
                },
            )
        },
    );
    programs.prop_filter("small", |(program, _)| {
        // With an atom or a membrane in each copy, there are finitely many unrollings that can match.
        let solid = |part: &Term| match part.kind() {
            Kind::Quantified(q, template)
                if matches!(q.quantity, Quantity::Cardinality(_, None)) =>
            {
                simp(template).items().next().is_some()
            }
            _ => true,
        };
        let head = &program.rules[0].head;
        program.process.parts().count() <= 7
            && head.parts().count() <= 24
            && head.parts().all(solid)
    })
}
