//! A headless Chromium on one local file, driven over its DevTools pipe.

use std::io::{BufRead, BufReader, Write};
use std::os::unix::fs::MetadataExt;
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;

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

    /// The next message. A script error, a complaint in the console, a dialog or a request for anything but the file fails the test.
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
                assert!(
                    message["params"]["request"]["url"]
                        .as_str()
                        .unwrap()
                        .starts_with("file://"),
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

    pub fn call(&mut self, method: &str, params: Value) -> Value {
        self.send(method, params).unwrap();
        loop {
            let mut message = self.receive();
            if message["id"] == self.sent {
                assert!(message["error"].is_null(), "{method}: {message}");
                return message["result"].take();
            }
        }
    }

    pub fn open(&mut self, html: &str) {
        let path = self.folder.path().join(format!("{}.html", self.sent));
        std::fs::write(&path, html).unwrap();
        self.loaded = false;
        self.call(
            "Page.navigate",
            json!({"url": format!("file://{}", path.display())}),
        );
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
        let expression = format!(
            "new Promise(requestAnimationFrame).then(() => {{
                const all = (selector) => [...document.querySelectorAll(selector)].filter((e) => e.checkVisibility());
                return {expression};
            }})"
        );
        let options =
            json!({"expression": expression, "awaitPromise": true, "returnByValue": true});
        let mut answer = self.call("Runtime.evaluate", options);
        assert!(answer["exceptionDetails"].is_null(), "{answer}");
        answer["result"]["value"].take()
    }

    /// The text of each element that can be seen.
    pub fn texts(&mut self, selector: &str) -> Vec<String> {
        serde_json::from_value(self.value(&format!("all({selector:?}).map((e) => e.textContent)")))
            .unwrap()
    }

    /// Clicks with the mouse on the first such element that can be seen: halfway along a curve, or else near its left end.
    pub fn click(&mut self, selector: &str) {
        let mut event = self.value(&format!(
            "((e) => {{
                e.scrollIntoView({{block: 'center', inline: 'center'}});
                const box = e.getBoundingClientRect();
                const p = e.tagName === 'path'
                    ? e.getPointAtLength(e.getTotalLength() / 2).matrixTransform(e.getScreenCTM())
                    : {{x: box.x + 4, y: box.y + Math.min(10, box.height / 2)}};
                return {{x: p.x, y: p.y, button: 'left', clickCount: 1}};
            }})(all({selector:?})[0])"
        ));
        for kind in ["mousePressed", "mouseReleased"] {
            event["type"] = kind.into();
            self.call("Input.dispatchMouseEvent", event.clone());
        }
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
