//! Headless Chromium, driven by its DevTools protocol over a pair of pipes.

use std::io::{self, BufRead, BufReader, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{Receiver, channel};
use std::time::{Duration, Instant};
use std::{env, thread};

use serde_json::{Value as Json, json};
use tempfile::TempDir;

const PATIENCE: Duration = Duration::from_secs(60);
const FLAGS: &str = "--headless --remote-debugging-pipe --disable-gpu --disable-quic \
    --no-first-run --disable-background-networking --disable-component-update --disable-sync";

pub struct Browser {
    process: Child,
    messages: Receiver<Json>,
    session: Option<Json>,
    last_id: u64,
    /// Console output, exceptions, failed loads, and requests for anything but a file.
    pub complaints: Vec<String>,
    _profile: TempDir,
}

fn find() -> Option<PathBuf> {
    let names = ["chromium", "chromium-browser", "google-chrome"];
    let on_path = || names.into_iter().find_map(|name| which::which(name).ok());
    env::var_os("CHROMIUM").map(PathBuf::from).or_else(on_path)
}

impl Browser {
    /// `None` where there is no Chromium, unless `CI` is set.
    pub fn start() -> Option<Self> {
        let Some(program) = find() else {
            let reason = "Chromium is missing; install it, or name it in CHROMIUM";
            assert!(env::var_os("CI").is_none(), "{reason}");
            // The test harness would swallow `eprintln!`.
            let _ = writeln!(io::stderr(), "SKIPPED, a test in the browser: {reason}");
            return None;
        };
        let profile = TempDir::new().unwrap();
        // Chromium reads from descriptor 3 and writes to 4, which only a shell can set up safely.
        let mut process = Command::new("sh")
            .args(["-c", r#"exec "$@" 3<&0 4>&1 </dev/null >/dev/null 2>&1"#, "sh"])
            .arg(program)
            .args(FLAGS.split_whitespace())
            .args(rustix::process::geteuid().is_root().then_some("--no-sandbox"))
            .arg(format!("--user-data-dir={}", profile.path().display()))
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        let (sender, messages) = channel();
        let output = BufReader::new(process.stdout.take().unwrap());
        thread::spawn(move || {
            let mut texts = output.split(0).map_while(Result::ok);
            texts.try_for_each(|text| sender.send(serde_json::from_slice(&text).unwrap()))
        });
        let complaints = Vec::new();
        let mut browser =
            Self { process, messages, session: None, last_id: 0, complaints, _profile: profile };
        browser.attach();
        Some(browser)
    }

    fn attach(&mut self) {
        let target = self.call("Target.createTarget", json!({ "url": "about:blank" }));
        let attach = json!({ "targetId": target["targetId"], "flatten": true });
        self.session = Some(self.call("Target.attachToTarget", attach)["sessionId"].take());
        for domain in ["Runtime", "Log", "Network"] {
            self.call(&format!("{domain}.enable"), json!({}));
        }
        self.emulate(1280, "light");
    }

    pub fn emulate(&mut self, width: u32, scheme: &str) {
        let size =
            json!({ "width": width, "height": 800, "deviceScaleFactor": 1, "mobile": false });
        self.call("Emulation.setDeviceMetricsOverride", size);
        let features = json!([{ "name": "prefers-color-scheme", "value": scheme }]);
        self.call("Emulation.setEmulatedMedia", json!({ "features": features }));
    }

    /// Loads a page afresh. `page` may end in a fragment.
    pub fn open(&mut self, site: &Path, page: &str) {
        for url in ["about:blank".to_owned(), format!("file://{}/{page}", site.display())] {
            self.call("Page.navigate", json!({ "url": url }));
        }
        self.arrives_at(page);
    }

    #[track_caller]
    pub fn arrives_at(&mut self, page: &str) {
        self.waits_for(&format!(
            "location.href.endsWith({}) && document.readyState === 'complete'",
            json!(page)
        ));
    }

    /// The value of some JavaScript, in which `$` finds an element; null if it throws.
    pub fn eval(&mut self, script: &str) -> Json {
        let script = format!("{{ const $ = (s) => document.querySelector(s); {script} }}");
        let question = json!({ "expression": script, "returnByValue": true });
        self.call("Runtime.evaluate", question)["result"]["value"].take()
    }

    #[track_caller]
    pub fn waits_for(&mut self, condition: &str) {
        let start = Instant::now();
        while self.eval(condition) != true {
            let page = self.eval("location.href + '\\n' + document.body.innerText");
            assert!(start.elapsed() < PATIENCE, "never {condition}\n{:?}\n{page}", self.complaints);
            thread::sleep(Duration::from_millis(20));
        }
    }

    /// Waits until the element visibly has the text.
    #[track_caller]
    pub fn shows(&mut self, selector: &str, text: &str) {
        self.waits_for(&format!(
            "const it = $({}); it.checkVisibility() && it.innerText.includes({})",
            json!(selector),
            json!(text)
        ));
    }

    /// With the mouse, so that an element which is covered or hidden is missed.
    pub fn click(&mut self, selector: &str) {
        let centre = self.eval(&format!(
            "const it = $({}); it.scrollIntoView({{ block: 'center', inline: 'center' }});
             const box = it.getClientRects()[0]; [box.x + box.width / 2, box.y + box.height / 2]",
            json!(selector)
        ));
        assert!(centre.is_array(), "there is no {selector} to click");
        for kind in ["mousePressed", "mouseReleased"] {
            let (x, y) = (&centre[0], &centre[1]);
            let event = json!({ "type": kind, "x": x, "y": y, "button": "left", "clickCount": 1 });
            self.call("Input.dispatchMouseEvent", event);
        }
    }

    /// Each key is a character, or a name such as `Enter`.
    pub fn press(&mut self, keys: &[&str]) {
        for &key in keys {
            let (text, code) = match key {
                "Enter" => ("\r", 13),
                "Tab" => ("", 9),
                _ => (if key.chars().count() == 1 { key } else { "" }, 0),
            };
            for kind in ["keyDown", "keyUp"] {
                let event = json!({
                    "type": kind, "key": key, "text": text, "windowsVirtualKeyCode": code,
                });
                self.call("Input.dispatchKeyEvent", event);
            }
        }
    }

    /// Null if Chromium refuses, as it does while a page is being replaced.
    fn call(&mut self, method: &str, parameters: Json) -> Json {
        self.send(method, parameters).expect("Chromium has ended");
        loop {
            let mut message = self.messages.recv_timeout(PATIENCE).expect("Chromium is silent");
            if message["id"] == self.last_id {
                return message["result"].take();
            }
            let url = message["params"]["request"]["url"].as_str();
            let complaints =
                ["Runtime.exceptionThrown", "Runtime.consoleAPICalled", "Log.entryAdded"];
            if complaints.iter().any(|event| message["method"] == *event)
                || url.is_some_and(|url| !url.starts_with("file:"))
            {
                self.complaints.push(message.to_string());
            }
        }
    }

    fn send(&mut self, method: &str, parameters: Json) -> io::Result<()> {
        self.last_id += 1;
        let mut message = json!({ "id": self.last_id, "method": method, "params": parameters });
        if let Some(session) = &self.session {
            message["sessionId"] = session.clone();
        }
        self.process.stdin.as_mut().unwrap().write_all(format!("{message}\0").as_bytes())
    }
}

impl Drop for Browser {
    fn drop(&mut self) {
        self.session = None;
        let _ = self.send("Browser.close", json!({}));
        while self.messages.recv_timeout(Duration::from_secs(5)).is_ok() {}
        let _ = self.process.kill();
        let _ = self.process.wait();
    }
}
