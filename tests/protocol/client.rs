//! An editor for tests: a server in a folder of its own, and a record of all that it sent.

use std::collections::HashMap;
use std::fs;
use std::io::{BufRead, BufReader, Read, Write};
use std::path::PathBuf;
use std::process::{Child, ChildStdout, Command, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::time::{Duration, Instant};

use serde_json::{Value, json};
use tempfile::TempDir;
use tower_lsp::lsp_types::Url;

use super::text::{range, whole};

/// Only a server that hangs takes this long.
const PATIENCE: Duration = Duration::from_secs(120);

pub(super) struct Client {
    pub(super) capabilities: Value,
    /// The server's requests and notifications, oldest first.
    pub(super) calls: Vec<Value>,
    /// The replies that have not been taken yet, oldest first.
    pub(super) replies: Vec<Value>,
    /// The answer to `workspace/configuration`.
    pub(super) settings: Value,
    pub(super) version: i64,
    published: HashMap<String, Value>,
    last_id: i64,
    server: Child,
    inbox: Receiver<Value>,
    home: TempDir,
}

impl Client {
    /// An editor that pulls diagnostics. It cannot be told to ask again, so each answer is final.
    pub(super) fn new() -> Client {
        Client::with(json!({}))
    }

    /// One that can be told to ask again, and so may get an answer before the proofs have ended.
    pub(super) fn refreshing() -> Client {
        let refresh = json!({"refreshSupport": true});
        let workspace = json!({"diagnostics": refresh, "inlayHint": refresh, "codeLens": refresh});
        Client::with(json!({"capabilities": {"textDocument": features(), "workspace": workspace}}))
    }

    /// An editor with no capabilities, which has diagnostics pushed to it.
    pub(super) fn plain() -> Client {
        Client::with(json!({"capabilities": {}}))
    }

    /// As [`Client::new`], but for these parameters of `initialize`.
    pub(super) fn with(params: Value) -> Client {
        let mut client = Client::spawn();
        client.initialize(params);
        client
    }

    pub(super) fn spawn() -> Client {
        let home = TempDir::new().unwrap();
        fs::create_dir(home.path().join("project")).unwrap();
        let mut server = Command::new(env!("CARGO_BIN_EXE_seam"))
            .args(["lsp", "--stdio"])
            .current_dir(home.path())
            .env("XDG_CACHE_HOME", home.path().join("cache"))
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(fs::File::create(home.path().join("stderr")).unwrap())
            .spawn()
            .unwrap();
        Client {
            inbox: read_messages(server.stdout.take().unwrap()),
            capabilities: Value::Null,
            calls: Vec::new(),
            replies: Vec::new(),
            settings: Value::Null,
            version: 0,
            published: HashMap::new(),
            last_id: 0,
            server,
            home,
        }
    }

    pub(super) fn initialize(&mut self, params: Value) {
        let mut all = json!({
            "workspaceFolders": [{"uri": self.uri(""), "name": "project"}],
            "capabilities": {"textDocument": features()},
        });
        all.as_object_mut().unwrap().extend(params.as_object().unwrap().clone());
        self.capabilities = self.request("initialize", all)["capabilities"].take();
        self.notify("initialized", json!({}));
    }

    pub(super) fn path(&self, name: &str) -> PathBuf {
        self.home.path().join("project").join(name)
    }

    pub(super) fn uri(&self, name: &str) -> String {
        Url::from_file_path(self.path(name)).unwrap().into()
    }

    /// Writes a file without telling the server, and returns its URI.
    pub(super) fn write(&self, name: &str, content: impl AsRef<[u8]>) -> String {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), content).unwrap();
        self.uri(name)
    }

    pub(super) fn send_bytes(&mut self, bytes: &[u8]) {
        self.server.stdin.as_mut().unwrap().write_all(bytes).unwrap();
    }

    pub(super) fn send_body(&mut self, body: impl AsRef<[u8]>) {
        let header = format!("Content-Length: {}\r\n\r\n", body.as_ref().len());
        self.send_bytes(&[header.as_bytes(), body.as_ref()].concat());
    }

    pub(super) fn notify(&mut self, method: &str, params: Value) {
        let mut message = json!({"jsonrpc": "2.0", "method": method});
        if !params.is_null() {
            message["params"] = params;
        }
        self.send_body(message.to_string());
    }

    /// Sends a request and returns its id.
    pub(super) fn ask(&mut self, method: &str, params: Value) -> i64 {
        self.last_id += 1;
        let id = self.last_id;
        self.send_body(
            json!({"jsonrpc": "2.0", "id": id, "method": method, "params": params}).to_string(),
        );
        id
    }

    /// Sends a request about a document.
    pub(super) fn ask_about(&mut self, method: &str, uri: &str, mut params: Value) -> i64 {
        params["textDocument"] = json!({"uri": uri});
        self.ask(method, params)
    }

    /// The whole reply, which may hold an error.
    pub(super) fn reply(&mut self, id: impl Into<Value>) -> Value {
        let id = id.into();
        let index = self.wait(|client| client.replies.iter().position(|reply| reply["id"] == id));
        self.replies.remove(index)
    }

    pub(super) fn result(&mut self, id: i64) -> Value {
        let mut reply = self.reply(id);
        assert!(reply.get("error").is_none(), "{reply}");
        reply["result"].take()
    }

    pub(super) fn request(&mut self, method: &str, params: Value) -> Value {
        let id = self.ask(method, params);
        self.result(id)
    }

    pub(super) fn about(&mut self, method: &str, uri: &str, params: Value) -> Value {
        let id = self.ask_about(method, uri, params);
        self.result(id)
    }

    /// Reads messages until `found` gives something.
    pub(super) fn wait<T>(&mut self, found: impl Fn(&Client) -> Option<T>) -> T {
        loop {
            if let Some(found) = found(self) {
                return found;
            }
            match self.inbox.recv_timeout(PATIENCE) {
                Ok(message) => self.receive(message),
                Err(why) => panic!("{why}\nlast: {:?}\n{}", self.calls.last(), self.stderr()),
            }
        }
    }

    fn receive(&mut self, message: Value) {
        let Some(method) = message["method"].as_str() else { return self.replies.push(message) };
        let params = &message["params"];
        if method == "textDocument/publishDiagnostics" {
            self.published.insert(params["uri"].as_str().unwrap().into(), params.clone());
        }
        if let Some(id) = message.get("id") {
            let result = (method == "workspace/configuration").then(|| json!([self.settings]));
            self.send_body(json!({"jsonrpc": "2.0", "id": id, "result": result}).to_string());
        }
        self.calls.push(message);
    }

    /// Takes the parameters of the server's next call of `method`.
    pub(super) fn next_call(&mut self, method: &str) -> Value {
        let index =
            self.wait(|client| client.calls.iter().position(|call| call["method"] == method));
        self.calls.remove(index)["params"].take()
    }

    /// Asks as an editor does, again at each refresh of `feature`, until the answer is `expected`.
    pub(super) fn settles_on<T: PartialEq>(
        &mut self,
        feature: &str,
        expected: T,
        ask: impl Fn(&mut Client) -> T,
    ) {
        while ask(self) != expected {
            self.next_call(&format!("workspace/{feature}/refresh"));
        }
    }

    /// Waits until the diagnostics last pushed for `uri` are `count` many, and returns that push.
    pub(super) fn pushed(&mut self, uri: &str, count: usize) -> Value {
        let is_it = |push: &&Value| push["diagnostics"].as_array().unwrap().len() == count;
        self.wait(|client| client.published.get(uri).filter(is_it).cloned())
    }

    /// Waits for the diagnostics of the version that was last sent.
    pub(super) fn pushed_for_last_version(&mut self, uri: &str) -> Value {
        let is_it = |client: &Client, push: &Value| push["version"] == client.version;
        self.wait(|client| client.published.get(uri).filter(|it| is_it(client, it)).cloned())["diagnostics"].take()
    }

    pub(super) fn close_input(&mut self) {
        self.server.stdin.take();
    }

    pub(super) fn exit_code(&mut self) -> Option<i32> {
        let start = Instant::now();
        loop {
            if let Some(status) = self.server.try_wait().unwrap() {
                return status.code();
            }
            assert!(start.elapsed() < PATIENCE, "the server does not end");
            std::thread::sleep(Duration::from_millis(20));
        }
    }

    pub(super) fn stderr(&self) -> String {
        fs::read_to_string(self.home.path().join("stderr")).unwrap()
    }
}

/// Documents and the usual questions about them.
impl Client {
    /// Opens a file of the project, and returns its URI.
    pub(super) fn open(&mut self, name: &str, text: &str) -> String {
        let uri = self.uri(name);
        self.open_uri(&uri, text);
        uri
    }

    pub(super) fn open_uri(&mut self, uri: &str, text: &str) {
        self.version += 1;
        let language = if uri.ends_with(".sage") { "sage" } else { "seam" };
        let document =
            json!({"uri": uri, "languageId": language, "version": self.version, "text": text});
        self.notify("textDocument/didOpen", json!({"textDocument": document}));
    }

    pub(super) fn change(&mut self, uri: &str, changes: Value) {
        self.version += 1;
        let document = json!({"uri": uri, "version": self.version});
        self.notify(
            "textDocument/didChange",
            json!({"textDocument": document, "contentChanges": changes}),
        );
    }

    pub(super) fn edit(&mut self, uri: &str, start: (u64, u64), end: (u64, u64), text: &str) {
        self.change(uri, json!([{"range": range(start, end), "text": text}]));
    }

    pub(super) fn replace_all(&mut self, uri: &str, text: &str) {
        self.change(uri, json!([{"text": text}]));
    }

    pub(super) fn close(&mut self, uri: &str) {
        self.notify("textDocument/didClose", json!({"textDocument": {"uri": uri}}));
    }

    pub(super) fn report_changed(&mut self, uri: &str) {
        let changes = json!([{"uri": uri, "type": 2}]);
        self.notify("workspace/didChangeWatchedFiles", json!({"changes": changes}));
    }

    pub(super) fn configure(&mut self, settings: Value) {
        self.notify("workspace/didChangeConfiguration", json!({"settings": {"seam": settings}}));
    }

    pub(super) fn diagnostics(&mut self, uri: &str) -> Value {
        self.about("textDocument/diagnostic", uri, json!({}))["items"].take()
    }

    /// The codes of the document's errors.
    pub(super) fn errors(&mut self, uri: &str) -> Vec<String> {
        let all = self.diagnostics(uri);
        let errors = all.as_array().unwrap().iter().filter(|found| found["severity"] == 1);
        errors.map(|error| error["code"].as_str().unwrap().into()).collect()
    }

    pub(super) fn hints(&mut self, uri: &str) -> Value {
        self.about("textDocument/inlayHint", uri, json!({"range": whole()}))
    }

    /// The hints about casts, which are those that have no kind.
    pub(super) fn cast_hints(&mut self, uri: &str) -> Vec<Value> {
        let hints = self.hints(uri);
        hints.as_array().unwrap().iter().filter(|hint| hint["kind"].is_null()).cloned().collect()
    }
}

impl Drop for Client {
    fn drop(&mut self) {
        _ = self.server.kill();
        _ = self.server.wait();
    }
}

pub(super) fn features() -> Value {
    let kinds = json!({"valueSet": (1..=26).collect::<Vec<_>>()});
    json!({
        "diagnostic": {},
        "hover": {"contentFormat": ["markdown"]},
        "completion": {"completionItemKind": kinds},
        "documentSymbol": {"symbolKind": kinds},
        "codeAction": {"codeActionLiteralSupport": {"codeActionKind": {"valueSet": []}}},
    })
}

fn read_messages(output: ChildStdout) -> Receiver<Value> {
    let (sender, inbox) = mpsc::channel();
    let mut output = BufReader::new(output);
    let mut next = move || {
        let mut header = String::new();
        output.read_line(&mut header).and_then(|_| output.read_line(&mut header)).ok()?;
        let mut body = vec![0; header.strip_prefix("Content-Length: ")?.trim().parse().unwrap()];
        output.read_exact(&mut body).ok()?;
        sender.send(serde_json::from_slice(&body).unwrap()).ok()
    };
    std::thread::spawn(move || while next().is_some() {});
    inbox
}
