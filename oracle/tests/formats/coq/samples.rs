//! Coq against the kernel, on many programs.

use std::path::{Path, PathBuf};

use proptest::prelude::*;
use proptest::strategy::ValueTree;
use proptest::test_runner::TestRunner;
use serde_json::Value;

use super::{check, export, theorems};
use crate::{lmno_command, run};

/// Atoms, connectors and membranes, and with `head` quantifiers. `@` stands for a link and `#` for a name.
fn items(head: bool) -> impl Strategy<Value = String> {
    let atom = prop::sample::select(&["a", "a", "b", "s(@)", "s(@)", "e(@,@)", "@=@"][..]);
    let item = atom
        .prop_map(String::from)
        .prop_recursive(3, 6, 2, move |item| {
            let shapes = [
                "{…}",
                "{…}",
                "{…,$p#}",
                "{…,$p#}",
                "Q#<^>(…)",
                "Q#<^>(…)",
                "Q#<+>(…)",
            ];
            let shape = prop::sample::select(shapes[..if head { 7 } else { 1 }].to_vec());
            (shape, prop::collection::vec(item, 1..3))
                .prop_map(|(shape, inside)| shape.replace('…', &inside.join(",")))
        });
    prop::collection::vec(item, if head { 1..3 } else { 2..6 }).prop_map(|items| items.join(","))
}

/// Fills in the names, and joins some links that lie under the same quantifiers.
fn named(text: &str, joins: &[bool]) -> String {
    let (mut result, mut open) = (String::new(), vec![None]);
    let mut is_quantifier = Vec::new();
    for ((at, sign), join) in text.char_indices().zip(joins.iter().cycle()) {
        match sign {
            '#' => result += &at.to_string(),
            '@' => {
                let last = open.last_mut().unwrap();
                let earlier = last.take_if(|_| *join);
                *last = last.or(earlier.is_none().then_some(at));
                result += &format!("X{}", earlier.unwrap_or(at));
            }
            _ => result.push(sign),
        }
        if sign == '(' {
            is_quantifier.push(text[..at].ends_with('>'));
            open.extend(text[..at].ends_with('>').then_some(None));
        } else if sign == ')' && is_quantifier.pop().unwrap() {
            open.pop();
        }
    }
    result
}

#[test]
fn coq_agrees_with_the_kernel_on_generated_negations() {
    let mut runner = TestRunner::deterministic();
    let joins = prop::collection::vec(any::<bool>(), 7);
    let programs = (items(false), items(true), joins).prop_map(|(process, head, joins)| {
        let [process, head] = [process, head].map(|text| named(&text, &joins));
        format!("{process}. <^>({head}) :- ok.")
    });
    let (mut all, mut settled) = (Vec::new(), 0);
    for _ in 0..80 {
        let program = programs.new_tree(&mut runner).unwrap().current();
        let (code, file, errors) = export(&["step", "-e", &program]);
        assert!(matches!(code, 0 | 3), "{program}: {errors}");
        for theorem in theorems(&file) {
            settled += usize::from(theorem.contains("<^>") && !theorem.contains("HYPOTHESIS"));
            all.push(theorem.to_owned());
        }
    }
    assert!(settled >= 50, "{settled}");
    check(&all, &[]);
}

/// `LMNO_COQ_CASES` names another case file, and `--nocapture` shows the share.
#[test]
fn nearly_all_first_steps_of_the_cases_need_no_hypothesis() {
    let own = Path::new(env!("CARGO_MANIFEST_DIR")).join("../tests/cases/readings.jsonl");
    let given = std::env::var_os("LMNO_COQ_CASES").map(PathBuf::from);
    let (is_given, file) = (given.is_some(), given.unwrap_or(own));
    let (mut all, mut outside) = (Vec::new(), 0);
    for line in std::fs::read_to_string(&file).unwrap().lines() {
        let case: Value = serde_json::from_str(line).unwrap();
        let mut command = lmno_command();
        command.current_dir(file.parent().unwrap());
        command.args(["step", "--format", "coq", "--max-steps", "4"]);
        match case["program"].as_str() {
            Some(program) => command.args(["-e", program]),
            None => command.arg(case["file"].as_str().unwrap()),
        };
        command.args(
            case["calculus"]
                .as_str()
                .map(|name| format!("--calculus={name}")),
        );
        let switches = ["silent_connectors", "anchor_membranes", "builtin_rules"].into_iter();
        let switches = switches.filter(|switch| case[switch] == true);
        command.args(switches.map(|switch| format!("--{}", switch.replace('_', "-"))));
        match run(&mut command, "") {
            (0 | 3, text, _) => all.extend(theorems(&text).into_iter().map(String::from)),
            (2, ..) => outside += 1,
            failure => panic!("{line}: {failure:?}"),
        }
    }
    let steps: Vec<&String> = all.iter().filter(|own| own.starts_with("step_")).collect();
    let proved = steps
        .iter()
        .filter(|own| !own.contains("HYPOTHESIS"))
        .count();
    println!(
        "{proved} of {} steps need no hypothesis; {outside} cases are refused",
        steps.len()
    );
    // The readings are awkward on purpose.
    let share = if is_given { 95 } else { 80 };
    assert!(proved >= 20 && proved * 100 >= steps.len() * share);
    check(&all, &[]);
}
