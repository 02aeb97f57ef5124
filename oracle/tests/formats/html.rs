//! Pages, as Chromium shows them to a mouse and a keyboard.

use serde_json::json;

use crate::browser::Browser;
use crate::{NAMES, awkward_program, every_command, shown, shown_for_file};

fn page(arguments: &[&str], input: &str) -> String {
    shown("html", arguments, input)
}

#[test]
fn a_tree_folds_down_to_primitive_steps_and_explains_its_rules() {
    let Some(mut browser) = Browser::start() else {
        return;
    };
    browser.open(&page(&["paper", "reduction"], ""));
    let folded = ["(R3)", "(E1–E3)", "(R1)", "(R6)", "(E1–E3)"];
    let first_unfolded = [&folded[..2], &["(E2)"; 2], &folded[2..]].concat();
    let unfolded = [&first_unfolded[..], &["(E2)"; 2]].concat();
    assert_eq!(browser.texts("dt"), ["Rule", "Match", "(R6)", "Result"]);
    assert_eq!(browser.texts("dd u"), ["{", "a}", "{", "d}"]);
    assert_eq!(browser.texts(".atom.marked text"), ["a", "d"]);
    assert!(browser.texts(".rule").is_empty());
    browser.click(".primitive > summary");
    assert_eq!(browser.texts(".rule"), folded);
    browser.click(".tree details details > summary");
    assert_eq!(browser.texts(".rule"), first_unfolded);
    browser.click(".tree summary");
    assert_eq!(browser.texts(".rule"), ["(R3)"]);
    browser.click("[data-open=false]");
    browser.click("[data-open=true]");
    assert_eq!(browser.texts(".rule"), unfolded);

    assert!(browser.texts("[popover]").is_empty());
    browser.click(".tree details details .rule button");
    assert_eq!(
        browser.texts("[popover] h4"),
        ["(E1) lmntal", "(E2) lmntal", "(E3) lmntal"]
    );
    assert_eq!(browser.texts(".rule"), unfolded, "the click folds nothing");
    browser.press("Escape");
    assert!(browser.texts("[popover]").is_empty());

    // The same with the keyboard alone.
    browser.open(&page(&["paper", "reduction"], ""));
    browser.press("Tab Tab Tab Tab Tab Enter Tab Enter");
    assert_eq!(browser.texts(".rule"), unfolded);
    browser.press("Tab Tab Enter");
    assert_eq!(browser.texts(".rule"), ["(R3)"]);
    browser.press("Tab Enter");
    assert_eq!(browser.texts("[popover] .inference span")[1], "Q —R→ Q′");

    // A remark names rules too.
    browser.open(&page(&["equiv", "{a, b}", "{b, a}"], ""));
    browser.click(".remark button");
    assert_eq!(browser.texts("[popover] h4"), ["(E6) lmntal"]);

    // Each calculus has its own (R4).
    browser.open(&page(&["paper", "dhl-r4"], ""));
    browser.click("dd button");
    assert!(browser.texts("[popover] h4")[0].ends_with("dhlmntal"));
}

#[test]
fn a_state_space_in_a_file_can_be_walked_and_searched() {
    let Some(mut browser) = Browser::start() else {
        return;
    };
    browser.open(&page(
        &["states", "-"],
        "a. a :- b. b :- a. b :- b. end @@ b :- c.",
    ));
    assert_eq!(browser.texts(".current text"), ["0: a"]);
    assert_eq!(browser.texts(".final text"), ["2: c"]);
    assert_eq!(
        browser.texts(".label"),
        ["a :- b", "b :- a", "b :- b", "end"]
    );
    browser.click("[data-state='1'] text");
    browser.wait_for_text("#text", "b");
    for (step, rule) in ["b :- a", "b :- b", "end @@ b :- c"]
        .into_iter()
        .enumerate()
    {
        browser.click(&format!("[data-step='{step}']"));
        browser.wait_for_text("#told dd", rule);
    }
    browser.search("c");
    browser.click("#found button");
    browser.wait_for_text("#at", "--at 1,3");
    browser.click("#back");
    browser.wait_for_text("#text", "b");

    // Silent steps stay with the transition that they follow.
    let program = "go, {p(X,Y)}, X=Y. go :- {a(X)}, {X=Y}, b(Y), c(Z,W), {Z=W}, on. on :- done.";
    browser.open(&page(&["states", "-", "--silent-connectors"], program));
    browser.click("[data-step]");
    assert_eq!(browser.texts("#told h4"), ["Silent step"; 2]);

    // With the keyboard alone.
    browser.open(&page(&["states", "-"], "a. a :- b. b :- c."));
    browser.press("Tab Tab");
    assert_eq!(browser.texts("#panel .marked text"), ["a"]);
    browser.press("Enter");
    browser.wait_for_text("#text", "b");
    browser.press("Enter");
    browser.wait_for_text("#text", "c");
}

#[test]
fn what_a_step_leaves_stays_where_it_was() {
    let Some(mut browser) = Browser::start() else {
        return;
    };
    // What only the first side has in some place, and what only the second has.
    let moved = "((sides) => sides.map((own, side) => own.filter((g) => !sides[1 - side].some((h) => h[1] === g[1])).map((g) => g[0])))(
        all('figure svg').map((svg) => [...svg.querySelectorAll('[data-node]')].map((g) => [g.textContent, g.innerHTML])))";
    browser.open(&page(&["paper", "petri-net"], ""));
    assert_eq!(
        browser.value(moved),
        json!([["token", "token"], ["token", "token", "token"]])
    );
    let append = "r=append([1,2],[3]). R=append([H|T],L) :- R=[H|append(T,L)].";
    browser.open(&page(&["step", "-"], append));
    assert_eq!(browser.value(moved), json!([[], []]));
}

/// Pairs of drawn boxes that overlap without one being a membrane around the other.
const COLLISIONS: &str = "all('figure svg').flatMap((svg) => {
    const boxes = [...svg.querySelectorAll('rect')].map((r) => [r.parentNode.matches('.membrane'), r.getBBox()]);
    const meet = (a, b) => a.x < b.x + b.width && b.x < a.x + a.width && a.y < b.y + b.height && b.y < a.y + a.height;
    const holds = (a, b) => a.x < b.x && a.y < b.y && b.x + b.width < a.x + a.width && b.y + b.height < a.y + a.height;
    const collides = ([membrane, a], i) => boxes.slice(i + 1).some(([, b]) => meet(a, b) && !(membrane && holds(a, b)));
    return boxes.some(collides) ? [svg.getAttribute('aria-label')] : [];
})";

#[test]
fn every_example_and_command_is_tidy_on_a_phone_and_on_paper() {
    let Some(mut browser) = Browser::start() else {
        return;
    };
    browser.resize(360);
    let pages = every_command()
        .into_iter()
        .map(|(arguments, input)| page(&arguments, &input));
    for html in pages.chain([page(&["paper"], "")]) {
        browser.open(&html);
        assert_eq!(
            browser.value("document.documentElement.scrollWidth <= innerWidth"),
            true,
            "{html}"
        );
        assert_eq!(browser.value(COLLISIONS), json!([]));
        let undefined = "[...document.querySelectorAll('.rule')].map((rule) => [...rule.childNodes]
            .filter((node) => node.nodeName === '#text').map((node) => node.data).join('')).filter((rest) => /\\w/.test(rest))";
        assert_eq!(
            browser.value(undefined),
            json!([]),
            "rules without a definition"
        );
    }
    assert!(browser.texts("figure svg").len() > 50);
    browser.call("Emulation.setEmulatedMedia", json!({"media": "print"}));
    let printed = browser.texts("[popover] h4");
    assert_eq!(
        printed
            .iter()
            .filter(|name| *name == "(NegCond) qlmntal")
            .count(),
        1
    );
    assert_eq!(
        printed.iter().filter(|name| *name == "(E2) lmntal").count(),
        1
    );
    assert!(browser.texts(".controls").is_empty());
}

#[test]
fn names_stay_text() {
    let Some(mut browser) = Browser::start() else {
        return;
    };
    for command in ["step", "states"] {
        browser.open(&page(&[command, "-"], &awkward_program()));
        if command == "states" {
            browser.click("[data-step]");
        }
        let (labels, terms) = (browser.texts(".atom text"), browser.texts("dd code"));
        for (_, name) in NAMES {
            assert!(
                labels.contains(&name.into()) && terms[0].contains(name),
                "{name}"
            );
        }
        assert!(terms.iter().any(|term| term.ends_with("$x is '</script>'")));
        let scripts = "document.querySelectorAll('script:not(#graph), img').length";
        assert_eq!(browser.value(scripts), 1);
    }
    browser.open(&shown_for_file("html", "<img src=x>&amp;\n.lmn"));
    assert_eq!(browser.texts("h1"), [r"<img src=x>&amp;\n.lmn"]);
    assert_eq!(browser.value("document.title"), r"<img src=x>&amp;\n.lmn");
}

#[test]
fn what_is_too_large_is_left_out_with_a_note() {
    let long = page(
        &["step", "-"],
        &format!("a([{}]). a(X) :- b(X).", ["1"; 1500].join(",")),
    );
    assert!(long.contains("Too large to draw: 3002 atoms") && long.contains("more characters"));
    assert!(long.len() < 500_000);

    let sorting = page(
        &["states", "-"],
        "r=[5,4,3,2,1]. L=[X,Y|T] :- X>Y | L=[Y,X|T].",
    );
    assert!(sorting.contains("<template id=\"s119\">") && sorting.len() < 1_000_000);

    let many = page(
        &["states", "-"],
        "n(0). n($x) :- $x < 11000, $y = $x + 1 | n($y).",
    );
    assert!(many.contains("states: 11001") && many.contains("the 10000 states nearest"));
    assert!(many.len() < 4 << 20);
    let Some(mut browser) = Browser::start() else {
        return;
    };
    browser.open(&many);
    assert!(browser.texts("#size")[0].ends_with("0 final; 1 may have more successors"));
    browser.search("n(9000)");
    browser.click("#found button");
    browser.wait_for_text("#text", "n(9000)");
    assert!(browser.texts("#panel .notice")[0].contains("lmno view shows them"));
    browser.click(".take");
    browser.wait_for_text("#text", "n(9001)");
}
