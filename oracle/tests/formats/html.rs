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
    let folded = ["(R3)", "(E1–E3)", "(R1)", "(R6)"];
    let unfolded = ["(R3)", "(E1–E3)", "(E2)", "(E2)", "(R1)", "(R6)"];
    assert_eq!(browser.texts(".rule"), folded);
    assert_eq!(browser.texts(".atom.marked text"), ["a", "d"]);
    browser.click("details details > summary");
    assert_eq!(browser.texts(".rule"), unfolded);
    browser.click("summary");
    assert_eq!(browser.texts(".rule"), ["(R3)"]);
    browser.click("[data-open=false]");
    browser.click("[data-open=true]");
    assert_eq!(browser.texts(".rule"), unfolded);

    assert!(browser.texts("[popover]").is_empty());
    browser.click("details details .rule button");
    assert_eq!(
        browser.texts("[popover] h4"),
        ["(E1) lmntal", "(E2) lmntal", "(E3) lmntal"]
    );
    assert_eq!(browser.texts(".rule"), unfolded, "the click folds nothing");
    browser.press("Escape");
    assert!(browser.texts("[popover]").is_empty());

    // The same with the keyboard alone.
    browser.open(&page(&["paper", "reduction"], ""));
    browser.press("Tab Enter");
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
    browser.click("div.line .rule button");
    assert!(browser.texts("[popover] h4")[0].ends_with("dhlmntal"));
}

#[test]
fn a_state_space_opens_each_state_and_each_transition() {
    let Some(mut browser) = Browser::start() else {
        return;
    };
    browser.open(&page(
        &["states", "-"],
        "a. a :- b. b :- a. b :- b. b :- c.",
    ));
    assert!(browser.texts(".panel").is_empty());
    assert_eq!(browser.texts(".initial text"), ["0: a"]);
    assert_eq!(browser.texts(".final text"), ["2: c"]);
    for (transition, rule) in [
        ("0-1", "a :- b"),
        ("1-0", "b :- a"),
        ("1-1", "b :- b"),
        ("1-2", "b :- c"),
    ] {
        browser.click(&format!("#space [href='#t{transition}'] path"));
        assert_eq!(browser.texts(".note code"), [rule]);
        assert_eq!(browser.texts(".panel .marked text").join(" :- "), rule);
        assert_eq!(
            browser.value("all('.chosen')[0].getAttribute('href')"),
            format!("#t{transition}")
        );
    }
    browser.click("#space [href='#s2'] text");
    assert_eq!(browser.texts(".panel .term"), ["c"]);

    // Silent steps stay with the transition that they follow.
    let program = "go, {p(X,Y)}, X=Y. go :- {a(X)}, {X=Y}, b(Y), c(Z,W), {Z=W}, on. on :- done.";
    browser.open(&page(&["states", "-", "--silent-connectors"], program));
    browser.click("#space [href='#t0-1'] path");
    assert_eq!(browser.texts(".panel h4"), ["Silent step"; 2]);
    browser.click("#space [href='#t1-2'] path");
    assert_eq!(browser.texts(".note code"), ["on :- done"]);

    browser.open(&page(&["states", "-"], "a. a :- b."));
    browser.press("Tab Enter");
    assert_eq!(browser.texts(".panel h3"), ["From state 0 to state 1"]);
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
            browser.click(".transition path");
        }
        let (labels, terms) = (browser.texts(".atom text"), browser.texts(".side code"));
        for (_, name) in NAMES {
            assert!(
                labels.contains(&name.into()) && terms[0].contains(name),
                "{name}"
            );
        }
        assert!(browser.texts(".words")[0].ends_with("$x is '</script>'"));
        assert_eq!(
            browser.value("document.querySelectorAll('script, img').length"),
            1
        );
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

    let many = page(
        &["states", "-"],
        "n(0). n($x) :- $x < 300, $y = $x + 1 | n($y).",
    );
    assert!(many.contains("states: 301") && many.contains("the 200 states nearest"));
    assert_eq!(many.matches(r#"class="state incomplete""#).count(), 1);
    assert!(!many.contains(r#"class="state final""#));
}
