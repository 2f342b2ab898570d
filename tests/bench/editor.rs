//! Just enough of an editor to time a keystroke, with any language server.

use std::fs;
use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, ChildStdout, Command, Stdio};
use std::time::{Duration, Instant};

use serde_json::{Value, json};
use tempfile::TempDir;
use tower_lsp::lsp_types::Url;

pub(crate) struct Editor {
    server: Child,
    replies: BufReader<ChildStdout>,
    folder: TempDir,
    /// The URI and first text of the document that was opened last.
    current: (String, String),
    count: i64,
}

impl Editor {
    /// An editor that waits for final answers.
    pub(crate) fn start(program: &str, subcommand: &str) -> Editor {
        Editor::with(program, subcommand, json!({}))
    }

    /// One that can be told to ask again, as VS Code can.
    pub(crate) fn refreshing(program: &str) -> Editor {
        let refresh = json!({"refreshSupport": true});
        Editor::with(program, "lsp", json!({"diagnostics": refresh, "inlayHint": refresh}))
    }

    fn with(program: &str, subcommand: &str, workspace: Value) -> Editor {
        let folder = TempDir::new().unwrap();
        let mut command = Command::new(program);
        command.arg(subcommand).current_dir(folder.path()).stderr(Stdio::null());
        let mut server = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let replies = BufReader::new(server.stdout.take().unwrap());
        let mut editor = Editor { server, replies, folder, current: Default::default(), count: 0 };
        let features = json!({"diagnostic": {}, "inlayHint": {}});
        let capabilities = json!({"textDocument": features, "workspace": workspace});
        let folders = json!([{"uri": editor.uri(""), "name": "bench"}]);
        editor.request(
            "initialize",
            json!({"capabilities": capabilities, "workspaceFolders": folders}),
        );
        editor.send(json!({"method": "initialized", "params": {}}));
        editor
    }

    fn uri(&self, name: &str) -> String {
        Url::from_file_path(self.folder.path().join(name)).unwrap().into()
    }

    fn send(&mut self, mut message: Value) {
        message["jsonrpc"] = "2.0".into();
        let body = message.to_string();
        let frame = format!("Content-Length: {}\r\n\r\n{body}", body.len());
        self.server.stdin.as_mut().unwrap().write_all(frame.as_bytes()).unwrap();
    }

    fn receive(&mut self) -> Value {
        let lines = self.replies.by_ref().lines().map(Result::unwrap);
        let headers: Vec<_> = lines.take_while(|line| !line.is_empty()).collect();
        let length = headers.iter().find_map(|line| line.strip_prefix("Content-Length: "));
        let mut body = vec![0; length.expect("the server has ended").parse().unwrap()];
        self.replies.read_exact(&mut body).unwrap();
        serde_json::from_slice(&body).unwrap()
    }

    fn request(&mut self, method: &str, params: Value) -> Value {
        self.count += 1;
        self.send(json!({"id": self.count, "method": method, "params": params}));
        loop {
            let mut message = self.receive();
            match (message.get("id"), message.get("method")) {
                (Some(id), Some(_)) => self.send(json!({"id": id, "result": null})),
                (Some(_), None) => {
                    assert!(message["error"].is_null(), "{message}");
                    return message["result"].take();
                }
                _ => {}
            }
        }
    }

    pub(crate) fn write(&self, name: &str, text: &str) {
        fs::write(self.folder.path().join(name), text).unwrap();
    }

    pub(crate) fn open(&mut self, name: &str, text: &str) {
        self.write(name, text);
        let (uri, language) =
            (self.uri(name), if name.ends_with(".py") { "python" } else { "seam" });
        let document = json!({"uri": uri, "languageId": language, "version": 0, "text": text});
        self.send(json!({"method": "textDocument/didOpen", "params": {"textDocument": document}}));
        self.request("textDocument/diagnostic", json!({"textDocument": {"uri": uri}}));
        self.current = (uri, text.to_owned());
    }

    /// The milliseconds from an edit until the diagnostics and the hints for 60 lines have come.
    fn edit(&mut self, start: (usize, usize), end: (usize, usize), text: &str) -> f64 {
        let uri = self.current.0.clone();
        let point = |line: usize, character: usize| json!({"line": line, "character": character});
        let screen =
            json!({"start": point(start.0.saturating_sub(30), 0), "end": point(start.0 + 30, 0)});
        let began = Instant::now();
        let range = json!({"start": point(start.0, start.1), "end": point(end.0, end.1)});
        let document = json!({"uri": uri, "version": self.count});
        let params =
            json!({"textDocument": document, "contentChanges": [{"range": range, "text": text}]});
        self.send(json!({"method": "textDocument/didChange", "params": params}));
        self.request("textDocument/diagnostic", json!({"textDocument": {"uri": uri}}));
        self.request(
            "textDocument/inlayHint",
            json!({"textDocument": {"uri": uri}, "range": screen}),
        );
        began.elapsed().as_secs_f64() * 1e3
    }

    /// Changes the text back and forth, an even number of `times`. Gives the median time.
    pub(crate) fn toggle(&mut self, (mut old, mut new): (&str, &str), times: usize) -> f64 {
        let text = self.current.1.clone();
        let before = &text[..text.find(old).unwrap()];
        let place = |text: &str| {
            let column = text.len() - text.rfind('\n').map_or(0, |at| at + 1);
            (text.matches('\n').count(), column)
        };
        let mut ends = [old, new].map(|part| place(&format!("{before}{part}")));
        let mut durations = Vec::new();
        for _ in 0..times {
            durations.push(self.edit(place(before), ends[0], new));
            (old, new) = (new, old);
            ends.reverse();
        }
        durations.sort_by(f64::total_cmp);
        durations[times / 2]
    }

    /// Deletes the end of each line of code and types it again. Gives the time of each key.
    pub(crate) fn retype(&mut self) -> Vec<f64> {
        // At this pace, most keys meet the proofs that the last one started.
        const PACE: Duration = Duration::from_millis(60);
        const KEYS: usize = 6;
        let text = self.current.1.clone();
        let is_code =
            |line: &str| line.is_ascii() && line.trim().len() > 12 && !line.contains("//");
        let mut durations = Vec::new();
        for (number, line) in text.lines().enumerate().filter(|(_, line)| is_code(line)) {
            durations.push(self.edit((number, line.len() - KEYS), (number, line.len()), ""));
            for column in line.len() - KEYS..line.len() {
                std::thread::sleep(PACE);
                durations.push(self.edit(
                    (number, column),
                    (number, column),
                    &line[column..=column],
                ));
            }
        }
        durations
    }

    /// A figure from the system's account of the server, or `?` where there is none.
    pub(crate) fn megabytes(&self, key: &str) -> String {
        let status =
            fs::read_to_string(format!("/proc/{}/status", self.server.id())).unwrap_or_default();
        let line = status.lines().find(|line| line.starts_with(key));
        let kilobytes = line.and_then(|line| line.split_whitespace().nth(1)?.parse::<u64>().ok());
        kilobytes.map_or("?".to_owned(), |kilobytes| (kilobytes / 1024).to_string())
    }
}

impl Drop for Editor {
    fn drop(&mut self) {
        _ = self.server.kill().and_then(|()| self.server.wait());
    }
}
