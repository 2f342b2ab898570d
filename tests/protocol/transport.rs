//! Bad frames, panics, and the ways in which a session ends.

use std::process::{Command, Stdio};

use serde_json::{Value, json};

use super::client::Client;

const MISTAKE: &str = "1 + true";

#[test]
fn a_bad_frame_gets_an_error_and_serving_goes_on() {
    let mut client = Client::new();
    let uri = client.open("a.seam", MISTAKE);
    let deep = format!("Content-Length: 9000\r\n\r\n{}", "[".repeat(9000));
    let frames: [(&[u8], i64); 10] = [
        (b"Content-Length: 5\r\n\r\n{oops", -32700),
        (b"Content-Length: 2\r\n\r\n\xff\xfe", -32700),
        (b"Content-Length: 0\r\n\r\n", -32700),
        (b"Content-Length: ten\r\n\r\n{}", -32700),
        (b"Content-Length: 99999999999999\r\n\r\n{}", -32700),
        (b"Content-Type: text\r\n\r\n{}", -32700),
        (b"Content-Length: 3\r\n\r\n{\"longer\": true}", -32700),
        (b"Content-Length: 40\r\n\r\n{\"shorter\": true}", -32700),
        (deep.as_bytes(), -32700),
        (b"Content-Length: 2\r\n\r\n[]", -32600),
    ];
    for (frame, code) in frames {
        client.send_bytes(frame);
        assert_eq!(client.errors(&uri), ["type-mismatch"], "{}", frame.escape_ascii());
        assert_eq!(client.reply(Value::Null)["error"]["code"], code, "{}", frame.escape_ascii());
    }
}

#[test]
fn headers_may_have_any_case_and_order() {
    let mut client = Client::new();
    let body = r#"{"jsonrpc": "2.0", "id": "last", "method": "shutdown"}"#;
    let frame = format!("Content-Type: text\ncontent-length:{}\nOther: 1\n\n{body}", body.len());
    client.send_bytes(frame.as_bytes());
    assert_eq!(client.reply("last"), json!({"jsonrpc": "2.0", "result": null, "id": "last"}));
}

#[test]
fn a_request_that_makes_no_sense_still_gets_its_answer() {
    let mut client = Client::new();
    for (method, code) in
        [("no/such", -32601), ("$/no/such", -32601), ("textDocument/inlayHint", -32602)]
    {
        let id = client.ask(method, json!({"textDocument": 1}));
        assert_eq!(client.reply(id)["error"]["code"], code, "{method}");
    }
    client.send_body(r#"{"id": "old", "method": "shutdown"}"#);
    assert_eq!(client.reply("old")["error"]["code"], -32600);
}

#[test]
fn requests_are_refused_before_initialize_and_after_shutdown() {
    let mut client = Client::spawn();
    let early = client.ask("seam/explain", json!({"code": "syntax"}));
    assert_eq!(client.reply(early)["error"]["code"], -32002);
    client.initialize(json!({}));
    client.request("shutdown", json!({}));
    let late = client.ask("seam/explain", json!({"code": "syntax"}));
    assert_eq!(client.reply(late)["error"]["code"], -32600);
}

#[test]
#[cfg(debug_assertions)]
fn a_panic_in_one_request_harms_no_other() {
    let mut client = Client::new();
    let uri = client.open("a.seam", MISTAKE);
    let before = client.ask_about("textDocument/diagnostic", &uri, json!({}));
    let panicking = client.ask("seam/debug/panicInRequest", json!({"uri": uri}));
    let error = client.reply(panicking)["error"].take();
    assert_eq!(error["code"], -32603);
    super::text::assert_says(&error["message"], "this panic was asked for");
    assert_eq!(client.result(before)["items"][0]["code"], "type-mismatch");
    client.edit(&uri, (0, 4), (0, 8), "2");
    assert_eq!(client.diagnostics(&uri), json!([]));
}

#[test]
#[cfg(debug_assertions)]
fn a_panic_in_a_change_loses_no_text() {
    let mut client = Client::new();
    client.open("numbers.seam", "let one = 1");
    let uri = client.open("a.seam", "import numbers\nnumbers.one + true");
    client.notify("seam/debug/panicInChange", Value::Null);
    assert_eq!(client.errors(&uri), ["type-mismatch"]);
    assert!(client.stderr().contains("this panic was asked for"));
    client.edit(&uri, (1, 14), (1, 18), "2");
    assert_eq!(client.diagnostics(&uri), json!([]));
}

#[test]
fn exit_ends_the_server_while_its_input_is_open() {
    let mut client = Client::new();
    client.request("shutdown", Value::Null);
    client.notify("exit", Value::Null);
    assert_eq!(client.exit_code(), Some(0));

    let mut client = Client::new();
    client.notify("exit", Value::Null);
    assert_eq!(client.exit_code(), Some(1));
}

#[test]
fn the_server_ends_with_its_input_even_within_a_frame() {
    let mut client = Client::new();
    client.send_bytes(b"Content-Length: 100\r\n\r\n{");
    client.close_input();
    assert_eq!(client.exit_code(), Some(1));
}

#[test]
#[cfg(unix)]
fn the_server_ends_with_the_editor() {
    let mut editor = Command::new("cat").stdin(Stdio::piped()).spawn().unwrap();
    let mut client = Client::with(json!({"processId": editor.id()}));
    let uri = client.open("a.seam", MISTAKE);
    assert_eq!(client.errors(&uri), ["type-mismatch"]);
    editor.wait().unwrap();
    assert_eq!(client.exit_code(), Some(1));
}
