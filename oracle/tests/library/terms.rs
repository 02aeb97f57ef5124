//! Building terms, and walking terms and trees.

use lmno::{Error, Example, Inference, Judgement, Kind, Name, Options, Program, Term};

use crate::dhlmntal;

fn term(text: &str) -> Term {
    Term::parse(text, &Options::default()).unwrap()
}

#[test]
fn any_name_reads_back_as_it_was_built() {
    let symbols = ["a), b(", "it's", "X", "3", "", ":-", "io.use"].map(Name::from);
    let data = [
        Name::from(-7),
        Name::Float(0.5),
        Name::String("\"\n".into()),
    ];
    for built in symbols.into_iter().chain(data) {
        let text = Term::atom(built.clone(), ["X"]).unwrap().to_string();
        let Kind::Atom { name, links, .. } = term(&text).kind() else {
            panic!("{text}");
        };
        assert_eq!((name, links), (built, vec!["X".into()]));
    }
}

#[test]
fn what_is_no_term_is_refused() {
    for link in ["x", "", "X), b(Y"] {
        assert!(matches!(Term::atom("a", [link]), Err(Error::Input(_))));
    }
    assert!(Term::atom(Name::Int("1x".into()), []).is_err());
    assert!(Term::list([Term::parse("X -> a", &dhlmntal()).unwrap()]).is_err());
    assert!(matches!(
        Term::parse("a(", &Options::default()),
        Err(Error::Source(_))
    ));
    let thrice = Term::atom("a", ["X"; 3]).unwrap();
    assert!(matches!(
        Program::load(&thrice, &Options::default()),
        Err(Error::Source(_))
    ));
}

#[test]
fn a_built_rule_fires() -> Result<(), Error> {
    let head = Term::membrane(Some("m"), &term("<2>a, $p"))?;
    let program = Term::list([term("m{a, a, b}"), Term::rule(&head, &term("$p"))?])?;
    assert_eq!(
        Program::load(&program, &Options::default())?
            .step()?
            .states(),
        ["b"]
    );
    Ok(())
}

#[test]
fn a_rule_shows_all_its_parts() {
    let Kind::Rule {
        name,
        head,
        guard,
        body,
        ..
    } = term("r @@ n(X), {$p}/, <^>b :- int(X) | $p").kind()
    else {
        panic!("a rule");
    };
    assert_eq!((name.as_deref(), guard.len()), (Some("r"), 1));
    let kinds: Vec<Kind> = head.items().iter().map(Term::kind).collect();
    assert!(
        kinds
            .iter()
            .any(|kind| matches!(kind, Kind::Membrane { stable: true, .. }))
    );
    assert!(
        kinds
            .iter()
            .any(|kind| matches!(kind, Kind::Quantified(q, _) if q == "<^>"))
    );
    assert!(matches!(body.kind(), Kind::Other(text) if text == "$p"));
}

#[test]
fn a_term_of_dhlmntal_shows_its_pointers() {
    let Kind::Creation(link, scope) = Term::parse(r"\X.(X -> a(Y), Z -> X)", &dhlmntal())
        .unwrap()
        .kind()
    else {
        panic!("a creation");
    };
    let kinds: Vec<Kind> = scope.items().iter().map(Term::kind).collect();
    assert!(
        matches!(&kinds[0], Kind::Atom { incoming: Some(x), links, .. } if *x == link && links == &["Y"])
    );
    assert!(matches!(&kinds[1], Kind::Indirection(z, x) if z == "Z" && *x == link));
}

#[test]
fn a_long_list_is_built_and_walked() {
    let items = (0..100_000).map(|number| Term::atom(number, []).unwrap());
    assert_eq!(Term::list(items).unwrap().items().len(), 100_000);
}

#[test]
fn every_step_of_every_example_is_between_terms_that_can_be_walked() {
    fn steps(node: Inference) -> usize {
        let Judgement::Reduces(before, rule, _) = node.judgement() else {
            return 0;
        };
        assert!(!matches!(before.kind(), Kind::Other(_)), "{node:?}");
        assert!(
            rule.is_none_or(|rule| matches!(rule.kind(), Kind::Rule { .. })),
            "{node:?}"
        );
        1 + node.premises().map(steps).sum::<usize>()
    }
    let mut count = 0;
    for example in Example::all() {
        let certificate = example.derive().unwrap();
        count += certificate
            .derivations()
            .map(|tree| steps(tree.conclusion()))
            .sum::<usize>();
    }
    assert!(count > 100, "{count}");
}

#[test]
fn a_refuted_premise_does_not_hold_and_names_its_witness() -> Result<(), Error> {
    let program = Program::parse("a, b. a, <^>b :- ok.", &Options::default())?;
    let certificate = program.why_not()?.rules.remove(0).certificate.unwrap();
    let derivation = certificate.derivations().next().unwrap();
    let failing = std::iter::successors(Some(derivation.conclusion()), |node| {
        node.premises().find(|premise| !premise.holds())
    });
    let premise = failing.last().unwrap();
    assert_eq!(premise.rule(), "NegCond");
    assert!(premise.notes().any(|(name, _)| name == "witness"));
    Ok(())
}
