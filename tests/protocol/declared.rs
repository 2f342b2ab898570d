//! What an editor says of itself decides what it gets.

use serde_json::{Value, json};
use tower_lsp::lsp_types::Url;

use super::client::Client;
use super::text::{assert_says, edited, position_of, whole};

const PROGRAM: &str = "/// Gives `n` *twice*.\nlet double n = n + n\ndouble 2\ndoub";

/// The hover on `double`, its documentation in a completion and in a signature, and a tooltip.
fn texts(formats: Value) -> [Value; 4] {
    let documented = json!({"documentationFormat": formats});
    let features = json!({
        "hover": {"contentFormat": formats},
        "completion": {"completionItem": documented},
        "signatureHelp": {"signatureInformation": documented},
    });
    let mut client = Client::with(json!({"capabilities": {"textDocument": features}}));
    let uri = client.open("a.seam", PROGRAM);
    let mut at = |method: &str, before: &str| {
        let position = position_of(PROGRAM, PROGRAM.rfind(before).unwrap() + before.len());
        client.about(&format!("textDocument/{method}"), &uri, json!({"position": position}))
    };
    [
        at("hover", "let d")["contents"].take(),
        at("completion", "doub")["items"][0]["documentation"].take(),
        at("signatureHelp", "double ")["signatures"][0]["documentation"].take(),
        client.cast_hints(&uri)[0]["tooltip"].take(),
    ]
}

#[test]
fn markdown_goes_only_to_an_editor_that_prefers_it() {
    for text in texts(json!(["html", "markdown", "plaintext"])) {
        assert_eq!(text["kind"], "markdown");
    }
    for formats in [json!(["plaintext"]), json!(["plaintext", "markdown"]), json!(null)] {
        let texts = texts(formats);
        for text in &texts {
            assert_eq!(text["kind"], "plaintext");
            assert!(!text["value"].as_str().unwrap().contains(['`', '\\']), "{text}");
        }
        assert!(
            texts[0]["value"].as_str().unwrap().starts_with("double : ? -> Int\n"),
            "{}",
            texts[0]
        );
        texts[..3].iter().for_each(|text| assert_says(&text["value"], "Gives n *twice*."));
    }
}

#[test]
fn unknown_values_in_initialize_are_passed_over() {
    let mut client = Client::spawn();
    let workspace = json!({
        "workspaceEdit": {"resourceOperations": ["create", "copy"], "failureHandling": "shrug"},
        "diagnostics": {"refreshSupport": true},
        "symbol": 7,
    });
    let features = json!({"diagnostic": {}, "foldingRange": {"rangeLimit": -1}, "rename": []});
    let folders =
        json!([{"uri": "no uri", "name": ""}, {"uri": client.uri(""), "name": "project"}]);
    client.write("closed.seam", "oops");
    client.initialize(json!({
        "trace": "compact",
        "processId": "mine",
        "clientInfo": {"version": 2},
        "workspaceFolders": folders,
        "capabilities": {"workspace": workspace, "textDocument": features},
    }));
    assert!(client.capabilities["diagnosticProvider"].is_object());
    client.pushed(&client.uri("closed.seam"), 1);
}

#[test]
fn settings_are_asked_for_at_the_start() {
    let mut client = Client::spawn();
    client.settings = json!({"hints": {"casts": "none"}});
    let workspace = json!({"configuration": true, "inlayHint": {"refreshSupport": true}});
    client.initialize(json!({"capabilities": {"workspace": workspace}}));
    client.next_call("workspace/inlayHint/refresh");
    let uri = client.open("a.seam", PROGRAM);
    assert_eq!(client.cast_hints(&uri), [Value::Null; 0]);
}

#[test]
fn a_cleaned_cache_is_written_again() {
    let mut client = Client::new();
    let uri = client.open("a.seam", "length oops");
    for _ in 0..2 {
        let at = json!({"position": {"line": 0, "character": 1}});
        let library = client.about("textDocument/definition", &uri, at)[0]["uri"].take();
        let page = client.diagnostics(&uri)[0]["codeDescription"]["href"].take();
        for (link, text) in [(library, "let length"), (page, "unbound-name")] {
            let path = Url::parse(link.as_str().unwrap()).unwrap().to_file_path().unwrap();
            assert!(std::fs::read_to_string(&path).unwrap().contains(text));
            std::fs::remove_file(path).unwrap();
        }
    }
}

#[test]
fn an_editor_gets_only_the_kinds_that_it_knows() {
    let text = "data Coin = Heads\nlet toss = He";
    let kinds = |mut client: Client| {
        let uri = client.open("a.seam", text);
        let at = json!({"position": position_of(text, text.len())});
        let completion = client.about("textDocument/completion", &uri, at)["items"][0].take();
        assert_eq!(completion["label"], "Heads");
        let symbol = client.about("textDocument/documentSymbol", &uri, json!({}))[1].take();
        let found = client.request("workspace/symbol", json!({"query": "Heads"}))[0].take();
        [completion, symbol, found].map(|it| it["kind"].as_u64().unwrap())
    };
    // Members of an enumeration, or else constructors.
    assert_eq!(kinds(Client::new()), [20, 22, 9]);
    assert_eq!(kinds(Client::plain()), [4, 9, 9]);
}

#[test]
fn an_editor_that_takes_no_code_actions_gets_commands() {
    let mut client = Client::plain();
    for provider in ["codeActionProvider", "renameProvider"] {
        assert_eq!(client.capabilities[provider], true);
    }
    let text = "let total = 1\ntotl";
    let uri = client.open("a.seam", text);
    let params = json!({"range": whole(), "context": {"diagnostics": []}});
    let command = client.about("textDocument/codeAction", &uri, params)[0].take();
    assert_eq!(client.capabilities["executeCommandProvider"]["commands"][0], command["command"]);
    client.request("workspace/executeCommand", command);
    let edit = client.next_call("workspace/applyEdit")["edit"].take();
    assert_eq!(edited(text, &edit["changes"][&uri]), "let total = 1\ntotal");
}
