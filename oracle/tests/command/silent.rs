//! Hyperlinks, and the silent steps that complete a step.

use crate::{lmno, piped};

/// It takes a step by each rule that concerns the whole state.
const EVERY_RULE: &str = "initial_ruleset{s :- j(!H:1,!K), {a(!K)}, u(!U)}. s. \
    {module(m). m.go :- z}. {system_ruleset. a(!X:1) :- num(!X) =:= 1 | ok}. {'$callback'(zerostep). z :- done}. \
    j(!X,!Y) :- !X >< !Y, m.go. u(!X) :- uniq(!X) | .";

#[test]
fn a_run_shows_its_silent_steps_and_does_not_count_them() {
    let rules = ["Start", "Fuse", "Load", "Forget", "System"].map(|name| format!("(lmno-{name})"));
    let shown = lmno(&["run", "-e", EVERY_RULE, "--trees"]);
    shown.is(0, &rules.each_ref().map(String::as_str));
    shown.is(0, &["Silent step", "final state after 4 steps"]);
    let stored = lmno(&["run", "-e", EVERY_RULE, "--format", "json"]).out;
    let fixture = "oracle/tests/fixtures/certificate-1-whole-state.json";
    for run in [
        piped(stored.as_bytes(), &["verify", "-"]),
        lmno(&["verify", fixture]),
    ] {
        run.is(
            0,
            &[
                "by (lmno-Fuse)",
                "z :- done)}, silently",
                "accepts 10 judgements",
            ],
        );
    }
}

#[test]
fn a_cycle_closes_up_to_the_names_of_hyperlinks() {
    let program = "a(!H), b(!K), c(!K). a(!X), b(!Y), c(!Y) :- uniq(!X) | a(!Y), b(!Z), c(!Z).";
    let run = lmno(&["step", "-e", program, "--format", "json"]);
    let transitions = &run.json()["claims"][0]["proves"]["steps"]["transitions"];
    assert_eq!(transitions[1]["to"], 0);
    piped(run.out.as_bytes(), &["verify", "-"]).is(0, &["accepts 2 judgements"]);
}

#[test]
fn equiv_renames_hyperlinks_and_gives_no_name_as_a_reason() {
    let left = "a(!H,!K), b(!K)";
    lmno(&["equiv", left, "b(!H), a(!K,!H)"]).is(0, &["(lmno-EH)"]);
    lmno(&["equiv", left, "b(!H), a(!H,!K)"]).is(1, &["no renaming of hyperlinks"]);
    lmno(&["equiv", "a(!H:1)", "a(!H:2)"]).is(1, &["atoms !H:1/1"]);
}

#[test]
fn silent_steps_that_go_round_are_no_answer() {
    let rules = "{'$callback'(zerostep). a :- b. b :- a}.";
    lmno(&["states", "-e", &format!("go. go :- a. {rules}")]).is(3, &["go round in a circle"]);
    lmno(&["states", "-e", &format!("a. {rules}")]).is(2, &["go round in a circle"]);
}
