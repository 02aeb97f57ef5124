//! A headless Chromium on one local file or server, driven over its DevTools pipe.

use std::io::{BufRead, BufReader, Write};
use std::os::unix::fs::MetadataExt;
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{Receiver, channel};
use std::time::{Duration, Instant};

use serde_json::{Value, json};

use crate::tool;

const PATIENCE: Duration = Duration::from_secs(60);
const FLAGS: &str = "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking \
    --disable-component-update --disable-sync --remote-debugging-pipe";

pub struct Browser {
    process: Child,
    messages: Receiver<Value>,
    folder: tempfile::TempDir,
    session: Option<String>,
    /// The number of the last command, which is also that of the last page.
    sent: u64,
    loaded: bool,
    /// How the address of all that the page loads must start.
    origin: String,
}

impl Browser {
    pub fn start() -> Option<Browser> {
        let chromium = tool(&["chromium", "chromium-browser", "google-chrome"])?;
        let folder = tempfile::tempdir().unwrap();
        let is_root = folder.path().metadata().unwrap().uid() == 0;
        // Chromium reads commands from descriptor 3 and answers on 4.
        let mut process = Command::new("sh")
            .args([
                "-c",
                r#"exec "$@" 3<&0 4>&1 </dev/null >/dev/null 2>&1"#,
                "sh",
            ])
            .arg(chromium)
            .args(FLAGS.split(' '))
            .args(is_root.then_some("--no-sandbox"))
            .arg(format!(
                "--user-data-dir={}",
                folder.path().join("profile").display()
            ))
            .arg("about:blank")
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        let (sender, messages) = channel();
        let mut answers = BufReader::new(process.stdout.take().unwrap())
            .split(0)
            .map_while(Result::ok);
        std::thread::spawn(move || {
            answers.all(|bytes| sender.send(serde_json::from_slice(&bytes).unwrap()).is_ok())
        });

        let mut browser = Browser {
            process,
            messages,
            folder,
            session: None,
            sent: 0,
            loaded: false,
            origin: String::new(),
        };
        let target = browser.call("Target.createTarget", json!({"url": "about:blank"}));
        let attached = browser.call(
            "Target.attachToTarget",
            json!({"targetId": target["targetId"], "flatten": true}),
        );
        browser.session = attached["sessionId"].as_str().map(Into::into);
        for domain in ["Page", "Runtime", "Log", "Network"] {
            browser.call(&format!("{domain}.enable"), json!({}));
        }
        browser.resize(1280);
        Some(browser)
    }

    /// The next message. A script error, a complaint in the console, a dialog or a request for anything from elsewhere fails the test.
    fn receive(&mut self) -> Value {
        let message = self
            .messages
            .recv_timeout(PATIENCE)
            .expect("Chromium answers");
        match message["method"].as_str().unwrap_or_default() {
            "Runtime.exceptionThrown" | "Log.entryAdded" | "Page.javascriptDialogOpening" => {
                panic!("{message}")
            }
            "Network.requestWillBeSent" => {
                let url = message["params"]["request"]["url"].as_str().unwrap();
                assert!(
                    url.starts_with(&self.origin) || url == "data:,",
                    "{message}"
                )
            }
            "Page.loadEventFired" => self.loaded = true,
            _ => {}
        }
        message
    }

    fn send(&mut self, method: &str, params: Value) -> std::io::Result<()> {
        self.sent += 1;
        let mut command = json!({"id": self.sent, "method": method, "params": params});
        if let Some(session) = &self.session {
            command["sessionId"] = session.as_str().into();
        }
        self.process
            .stdin
            .as_ref()
            .unwrap()
            .write_all(format!("{command}\0").as_bytes())
    }

    /// The whole answer, which may be an error.
    fn attempt(&mut self, method: &str, params: Value) -> Value {
        self.send(method, params).unwrap();
        loop {
            let message = self.receive();
            if message["id"] == self.sent {
                return message;
            }
        }
    }

    pub fn call(&mut self, method: &str, params: Value) -> Value {
        let mut message = self.attempt(method, params);
        assert!(message["error"].is_null(), "{method}: {message}");
        message["result"].take()
    }

    pub fn open(&mut self, html: &str) {
        let path = self.folder.path().join(format!("{}.html", self.sent));
        std::fs::write(&path, html).unwrap();
        self.visit(&format!("file://{}", path.display()));
    }

    pub fn visit(&mut self, url: &str) {
        self.loaded = false;
        self.origin = url.split_inclusive('/').take(3).collect();
        self.call("Page.navigate", json!({"url": url}));
        while !self.loaded {
            self.receive();
        }
    }

    pub fn resize(&mut self, width: u32) {
        let metrics =
            json!({"width": width, "height": 900, "deviceScaleFactor": 1, "mobile": false});
        self.call("Emulation.setDeviceMetricsOverride", metrics);
    }

    /// The value of an expression once the page has caught up. `all(selector)` lists the elements that can be seen.
    pub fn value(&mut self, expression: &str) -> Value {
        let mut answer = self.evaluate(expression)["result"].take();
        assert!(
            answer.is_object() && answer["exceptionDetails"].is_null(),
            "{answer}"
        );
        answer["result"]["value"].take()
    }

    /// Waits for a condition to hold, even across a reload.
    pub fn wait_until(&mut self, condition: &str) {
        let start = Instant::now();
        while self.evaluate(condition)["result"]["result"]["value"] != true {
            assert!(
                start.elapsed() < PATIENCE,
                "{condition} in {:?}",
                self.texts("main")
            );
            std::thread::sleep(Duration::from_millis(20));
        }
    }

    pub fn wait_for_text(&mut self, selector: &str, text: &str) {
        self.wait_until(&format!("all({selector:?})[0]?.textContent === {text:?}"));
    }

    fn evaluate(&mut self, expression: &str) -> Value {
        let expression = format!(
            "new Promise(requestAnimationFrame).then(() => {{
                const all = (selector) => [...document.querySelectorAll(selector)].filter((e) => e.checkVisibility());
                return {expression};
            }})"
        );
        let options =
            json!({"expression": expression, "awaitPromise": true, "returnByValue": true});
        self.attempt("Runtime.evaluate", options)
    }

    /// The text of each element that can be seen.
    pub fn texts(&mut self, selector: &str) -> Vec<String> {
        serde_json::from_value(self.value(&format!("all({selector:?}).map((e) => e.textContent)")))
            .unwrap()
    }

    /// Moves the mouse to the first such element that can be seen, near its left end, and gives that place.
    pub fn hover(&mut self, selector: &str) -> Value {
        let mut event = self.value(&format!(
            "((e) => {{
                e.scrollIntoView({{block: 'center', inline: 'center'}});
                const box = e.getBoundingClientRect();
                return {{x: box.x + 4, y: box.y + Math.min(10, box.height / 2), type: 'mouseMoved'}};
            }})(all({selector:?})[0])"
        ));
        self.call("Input.dispatchMouseEvent", event.clone());
        (event["button"], event["clickCount"]) = ("left".into(), 1.into());
        event
    }

    pub fn click(&mut self, selector: &str) {
        let mut event = self.hover(selector);
        for kind in ["mousePressed", "mouseReleased"] {
            event["type"] = kind.into();
            self.call("Input.dispatchMouseEvent", event.clone());
        }
    }

    /// Types into the search box of a state space, and presses Enter.
    pub fn search(&mut self, pattern: &str) {
        self.click("#pattern");
        self.call("Input.insertText", json!({"text": pattern}));
        self.press("Enter");
    }

    /// Presses each of these keys: `Tab`, `Enter` or `Escape`.
    pub fn press(&mut self, keys: &str) {
        for key in keys.split(' ') {
            let (code, text) = match key {
                "Tab" => (9, ""),
                "Enter" => (13, "\r"),
                _ => (27, ""),
            };
            for kind in ["keyDown", "keyUp"] {
                let event =
                    json!({"type": kind, "key": key, "windowsVirtualKeyCode": code, "text": text});
                self.call("Input.dispatchKeyEvent", event);
            }
        }
    }
}

impl Drop for Browser {
    fn drop(&mut self) {
        self.session = None;
        if self.send("Browser.close", json!({})).is_ok() {
            while self.messages.recv_timeout(Duration::from_secs(5)).is_ok() {}
        }
        let _ = self.process.kill();
        let _ = self.process.wait();
    }
}
