//! `lmno view`, as Chromium and a plain HTTP client see it.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::path::PathBuf;
use std::process::{Child, Stdio};

use serde_json::Value;

use crate::browser::Browser;
use crate::{NAMES, awkward_program, lmno, lmno_command, run};

/// A server for a program in a file of its own.
struct View {
    process: Child,
    url: String,
    file: PathBuf,
    _folder: tempfile::TempDir,
}

impl View {
    fn start(program: &str, options: &[&str]) -> View {
        let folder = tempfile::tempdir().unwrap();
        let file = folder.path().join("program.lmn");
        std::fs::write(&file, program).unwrap();
        let mut command = lmno_command();
        command.current_dir(&folder).args(["view", "program.lmn"]);
        let command = command.args(options).stdout(Stdio::piped());
        let mut process = command.stderr(Stdio::null()).spawn().unwrap();
        let mut lines = BufReader::new(process.stdout.take().unwrap()).lines();
        View {
            url: lines.next().unwrap().unwrap(),
            process,
            file,
            _folder: folder,
        }
    }

    fn host(&self) -> &str {
        self.url.split('/').nth(2).unwrap()
    }

    fn token(&self) -> &str {
        self.url.split_once("?token=").unwrap().1
    }

    /// The status and the body.
    fn request(&self, line: &str, host: &str) -> (u16, String) {
        let (mut stream, mut response) = (TcpStream::connect(self.host()).unwrap(), String::new());
        let request = format!("{line} HTTP/1.1\r\nHost: {host}\r\nConnection: close\r\n\r\n");
        stream.write_all(request.as_bytes()).unwrap();
        stream.read_to_string(&mut response).unwrap();
        let body = response.split_once("\r\n\r\n").unwrap().1;
        (response[9..12].parse().unwrap(), body.into())
    }

    /// What the page would get for a question about the first version of the file.
    fn ask(&self, question: &str) -> (u16, String) {
        let line = format!("GET /{question}&version=0&token={}", self.token());
        self.request(&line, self.host())
    }

    fn json(&self, question: &str) -> Value {
        serde_json::from_str(&self.ask(question).1).unwrap()
    }

    /// Opens the page. A page complains once its server has gone, so the browser is to be dropped first.
    fn browser(&self) -> Option<Browser> {
        let mut browser = Browser::start()?;
        browser.visit(&self.url);
        browser.wait_for_text("#where", "State 0");
        Some(browser)
    }
}

impl Drop for View {
    fn drop(&mut self) {
        let _ = self.process.kill();
        let _ = self.process.wait();
    }
}

#[test]
fn only_its_own_address_with_the_token_is_served() {
    let view = View::start("secret. secret :- b.", &[]);
    let (host, token) = (view.host(), view.token());
    assert!(host.starts_with("127.0.0.1:") && token.len() == 32);
    assert_ne!(View::start("a.", &[]).token(), token);
    let page = format!("GET /?token={token}");
    assert_eq!(view.request(&page, host).0, 200);
    assert_eq!(
        view.request(&page, &host.replace("127.0.0.1", "localhost"))
            .0,
        200
    );

    for (line, host, status) in [
        ("GET /", host, 403),
        ("GET /state?state=0&version=0", host, 403),
        ("GET /?token=", host, 403),
        (&page[..page.len() - 1], host, 403),
        (&format!("{page}0"), host, 403),
        (&format!("GET /?token={}", "0".repeat(32)), host, 403),
        (&page, &host.replace("127.0.0.1", "example.invalid"), 403),
        (&page, "127.0.0.1", 403),
        (&page.replace("GET", "POST"), host, 405),
        (&format!("GET /program.lmn?token={token}"), host, 404),
        (&format!("GET /../program.lmn?token={token}"), host, 404),
    ] {
        let (found, body) = view.request(line, host);
        assert!(
            found == status && !body.contains("secret"),
            "{line} at {host}: {found} {body}"
        );
    }
}

#[test]
fn a_question_that_makes_no_sense_gets_an_error_and_the_server_goes_on() {
    let view = View::start("a. a :- b.", &[]);
    for question in [
        "state?state=7",
        "state?state=-1&states=99&transitions=x",
        "detail?state=0&step=1",
        "detail?state=0&why=1",
        "search?pattern=a(",
    ] {
        assert!(view.json(question)["error"].is_string(), "{question}");
    }
    assert_eq!(view.ask("save?state=0&step=0&format=exe").0, 404);
    assert!(view.json("state?state=0")["html"].is_string());

    let port = view.host().split_once(':').unwrap().1;
    for (options, complaint) in [
        (&["-e", "a(."][..], "error"),
        (
            &["-e", "a.", "--port", port],
            "cannot serve the page on port",
        ),
        (&["-e", "a.", "--format", "json"], "lmno states"),
    ] {
        let (code, output, errors) = run(lmno_command().arg("view").args(options), "");
        assert!(
            code == 2 && output.is_empty() && errors.contains(complaint),
            "{errors}"
        );
    }
}

#[test]
fn a_step_and_a_refutation_are_saved_in_each_form() {
    let view = View::start("a, b. a :- c. x @@ a :- c. a, <^>b :- ok.", &[]);
    let saved = |subject, format| {
        view.ask(&format!("save?state=0&{subject}&format={format}"))
            .1
    };
    let proved = |subject| lmno(&["verify", "-"], &saved(subject, "json"));
    assert!(proved("step=0").contains("with a :- c"));
    assert!(proved("step=1").contains("with x @@ a :- c"));
    assert!(proved("why=2").contains("(NegCond) for <^> fails"));
    assert!(saved("step=0", "tex").contains(r"\lmnounder{a}, b"));
    assert!(saved("why=2", "tex").contains("Rule 3 does not fire"));
    assert_eq!(saved("step=0", "svg").matches("atom marked").count(), 2);
    assert_eq!(saved("why=2", "svg").matches("atom marked").count(), 1);
}

#[test]
fn exploring_obeys_the_limits() {
    let endless = "n(0). n(X) :- Y = X + 1 | n(Y).";
    for (options, limit) in [
        (&["--max-states", "50"][..], "limit on states"),
        (
            &["--max-states", "100000000", "--timeout", "0.2"],
            "time limit",
        ),
    ] {
        let view = View::start(endless, options);
        let mut answer = view.json("explore?first=");
        while answer["more"] == true {
            answer = view.json("explore?");
        }
        assert!(
            answer["limit"].as_str().unwrap().contains(limit),
            "{answer}"
        );
    }
}

#[test]
fn the_page_steps_goes_back_and_explains() {
    let view = View::start(
        "r=[3,2,1]. swap @@ L=[X,Y|T] :- X>Y | L=[Y,X|T]. r=[X|T] :- X<2 | s=[X|T].",
        &[],
    );
    let Some(mut browser) = view.browser() else {
        return;
    };
    assert_eq!(browser.texts("#text"), ["r=[3,2,1]"]);
    assert_eq!(
        browser.texts("#panel h4"),
        ["swap @@ L=[X,Y|T] :- X>Y | L=[Y,X|T]"]
    );
    let mut results = browser.texts(".take code");
    let first = results[0].clone();
    results.sort();
    assert_eq!(results, ["r=[2,3,1]", "r=[3,1,2]"]);

    assert!(browser.texts("#panel .marked").is_empty());
    browser.hover(".take");
    let (swapped, underlined) = match &*first {
        "r=[2,3,1]" => (["[|]", "3", "[|]", "2"], "[3,2"),
        _ => (["[|]", "2", "[|]", "1"], ",2,1"),
    };
    assert_eq!(browser.texts("#panel .marked text"), swapped);
    assert_eq!(browser.texts("#text u"), [underlined]);

    browser.click(".take");
    browser.wait_for_text("#text", &first);
    assert_eq!(browser.texts("#at"), ["--at 1"]);
    browser.wait_until("all('#space .state.walked').length === 2");
    assert!(browser.texts("#space .label").contains(&"swap".into()));
    browser.click("#back");
    browser.wait_for_text("#where", "State 0");
    assert_eq!(browser.texts("#text"), ["r=[3,2,1]"]);

    browser.click("[data-step]");
    browser.wait_for_text("#about", "A step from state 0");
    assert_eq!(
        browser.texts("#told dt"),
        ["Rule", "Expanded", "Match", "(Guard)", "(R6)", "Result"]
    );
    assert_eq!(
        browser.texts("#save a"),
        ["Save LaTeX", "Save SVG", "Save certificate"]
    );
    let saved = browser.value("fetch(all('#save a')[2].href).then((response) => response.text())");
    assert!(lmno(&["verify", "-"], saved.as_str().unwrap()).contains("valid"));
    browser.click("[data-why]");
    browser.wait_for_text("#told h2", "Rule 2 does not fire");
    assert!(browser.texts("#told .fails")[0].contains("$x is 3"));
}

#[test]
fn saving_the_file_reloads_the_page_or_shows_the_error() {
    let view = View::start("a. a :- b.", &[]);
    let Some(mut browser) = view.browser() else {
        return;
    };
    browser.click(".take");
    browser.wait_for_text("#text", "b");
    std::fs::write(&view.file, "a(X,X,X).").unwrap();
    browser.wait_until("all('#problem')[0]?.textContent.includes('program.lmn:1:')");
    assert_eq!(browser.texts("#text"), ["b"], "the last program stays");
    std::fs::write(&view.file, "c, d. c :- e.").unwrap();
    browser.wait_for_text("#text", "c, d");
    assert!(browser.texts("#problem").is_empty());
    assert_eq!(browser.texts(".take code"), ["e, d"]);
}

#[test]
fn five_thousand_states_can_be_searched_zoomed_and_walked() {
    let grid = "n(0), m(0). n(X) :- X<70, Y=X+1 | n(Y). m(X) :- X<70, Y=X+1 | m(Y).";
    let view = View::start(grid, &[]);
    let Some(mut browser) = view.browser() else {
        return;
    };
    browser.click("#explore");
    browser.wait_for_text(
        "#size",
        "5,041 states, 9,940 transitions, 1 final; that is all",
    );
    browser.search("n(40), m(55)");
    browser.wait_until("all('#found button').length === 1");
    browser.click("#found button");
    browser.wait_for_text("#text", "n(40), m(55)");
    let choices = browser.texts("#at")[0].replace("--at ", "");
    assert!(lmno(&["step", "-", "--at", &choices], grid).contains("m(55), n(41)"));
    browser.wait_until("all('#space path.walked')[0].getAttribute('d').split('L').length === 96");

    // However near or far the view, the page holds only what the window can show.
    for _ in 0..7 {
        browser.click("#in");
        assert!(browser.texts("#space *").len() < 2_000);
    }
    browser.wait_until("all('#space .current text')[0].textContent.endsWith(': m(55), n(40)')");
    browser.click(".take");
    browser.wait_for_text("#text", "n(41), m(55)");
}

#[test]
fn names_stay_text() {
    let view = View::start(
        &format!("{} '</script>' @@ '<img src=x>' :- b.", awkward_program()),
        &[],
    );
    let Some(mut browser) = view.browser() else {
        return;
    };
    browser.hover(".take");
    let (labels, state) = (browser.texts("#panel .atom text"), browser.texts("#text"));
    for (_, name) in NAMES {
        assert!(
            labels.contains(&name.into()) && state[0].contains(name),
            "{name}"
        );
    }
    for button in ["[data-step]", "[data-why]", ".take"] {
        browser.click(button);
        browser.wait_until(
            "all('#detail').length === 1 || all('#where')[0].textContent === 'State 1'",
        );
        assert_eq!(
            browser.value("document.querySelectorAll('script, img').length"),
            1
        );
    }
    browser.search("<img src=x>");
    browser.wait_until("all('#found pre')[0]?.textContent.includes('<img src=x>')");
}
