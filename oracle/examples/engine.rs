//! Tests an engine in this process. In your own crate, the body of `main` is that of a `#[test]`.

use lmno::{Campaign, Engine, Error, Kind, Options, Question, Reply, Term};

/// Rewrites multisets of atoms without links, along one path.
struct Multisets {
    /// A bug: a head that names an atom twice is content with one.
    overlooks_repeats: bool,
}

fn atoms(term: &Term) -> Vec<String> {
    term.items().iter().map(Term::to_string).collect()
}

impl Multisets {
    /// What is left of `state` without `head`, if it holds that.
    fn without(&self, mut state: Vec<String>, mut head: Vec<String>) -> Option<Vec<String>> {
        if self.overlooks_repeats {
            head.dedup();
        }
        for atom in head {
            state.remove(state.iter().position(|own| *own == atom)?);
        }
        Some(state)
    }
}

impl Engine for Multisets {
    fn run(&self, question: &Question) -> Reply {
        if !question.terminates {
            return Reply::Unsupported("the path might not end".into());
        }
        let (mut state, mut rules) = (Vec::new(), Vec::new());
        let program = Term::parse(question.program, &Options::default()).expect("a program");
        for item in program.items() {
            match item.kind() {
                Kind::Rule { head, body, .. } => rules.push((atoms(&head), atoms(&body))),
                _ => state.push(item.to_string()),
            }
        }
        // An engine with a bug may loop where the program does not.
        for _ in 0..question.max_states {
            let mut steps = rules.iter().filter_map(|(head, body)| {
                Some([self.without(state.clone(), head.clone())?, body.clone()].concat())
            });
            match steps.next() {
                Some(next) => state = next,
                None => break,
            }
        }
        Reply::Final(state.join(", "))
    }
}

fn main() -> Result<(), Error> {
    let mut campaign = Campaign::default();
    campaign.generate = 200;
    let lacking = ["links", "membranes", "quantifiers", "guards", "body-rules"];
    campaign.without = lacking.map(String::from).into();

    let report = campaign.run(&Multisets {
        overlooks_repeats: false,
    })?;
    assert!(report.agreed(), "{report}");

    let report = campaign.run(&Multisets {
        overlooks_repeats: true,
    })?;
    let failure = &report.failures()[0];
    println!("{} in:\n{}", failure.verdict, failure.program);
    Ok(())
}
