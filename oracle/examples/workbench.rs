//! Asks `check`, `why-not`, `compare` and `law`.

use lmno::{Error, Law, Options, Program, Property, Scope, Verdict, law};

fn main() -> Result<(), Error> {
    let options = Options::default();
    let read = |text| Program::parse(text, &options);

    let check = read("a. a :- b. a :- c.")?.check(&[Property::Confluent])?;
    let (_, Verdict::Fails(fork)) = &check.verdicts[0] else {
        panic!("b and c have no common successor");
    };
    println!("not confluent: {:?}", fork.states);

    let response = Property::Ltl(
        "[](r -> <>a)".into(),
        vec!["r = req".into(), "a = ack".into()],
    );
    let check = read("req. req :- ack. req :- lost.")?.check(&[response])?;
    let (_, Verdict::Fails(lasso)) = &check.verdicts[0] else {
        panic!("a request can be lost");
    };
    println!("no response on {:?}", lasso.run);

    let finding = &read("a, b. a, <^>b :- ok.")?.why_not()?.rules[0];
    assert_eq!(finding.fires, Ok(false));
    println!("{} does not fire: {:?}", finding.rule, finding.terms);

    let comparison = read("<+>a :- <+>b")?.compare(&read("a :- b")?, &Scope::default())?;
    let difference = comparison
        .difference
        .expect("the first takes every a at once");
    println!("the rules differ on {}", difference.process);

    let Law::Fails(instance) = law("{$p}, {$q}", "{$p, $q}", &options)? else {
        panic!("membranes do not merge");
    };
    println!("no law: {}", instance.difference);
    Ok(())
}
