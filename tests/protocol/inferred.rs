//! The ways to accept a type that the uses suggest.

use percent_encoding::percent_decode_str;
use serde_json::{Value, json};

use super::client::Client;
use super::text::{assert_says, edited, label, range};

const TEXT: &str = "let área w h = w * h\nárea 6 7\n";
const LINK: &str = "[Accept](command:seam.acceptInferredType?";

fn client(mut params: Value) -> Client {
    params["capabilities"]["textDocument"]["hover"] = json!({"contentFormat": ["markdown"]});
    Client::with(params)
}

fn with_commands() -> Client {
    client(json!({"initializationOptions": {"clientCommands": true}}))
}

fn hover(client: &mut Client, uri: &str, line: u64, character: u64) -> Value {
    let at = json!({"position": {"line": line, "character": character}});
    client.about("textDocument/hover", uri, at)["contents"]["value"].take()
}

/// The link's argument, decoded twice as VS Code does.
fn argument(markdown: &Value) -> Value {
    let (_, rest) = markdown.as_str().unwrap().split_once(LINK).expect("there is a link");
    let decoded = |text: &str| percent_decode_str(text).decode_utf8().unwrap().into_owned();
    let arguments = decoded(&decoded(rest.split_once(')').unwrap().0));
    serde_json::from_str::<Value>(&arguments).unwrap()[0].take()
}

#[test]
fn the_link_in_a_hover_writes_the_type_unless_the_text_has_changed() {
    let mut client = with_commands();
    let uri = client.open("a #1 (100%).seam", TEXT);
    let markdown = hover(&mut client, &uri, 0, 15);
    assert_says(&markdown, "The uses suggest\n```seam\nw : Int\n```\nWriting it removes 2 casts.");
    let argument = argument(&markdown);
    assert_eq!(argument["uri"], uri);
    let edit = client.request("seam/acceptInferredType", argument.clone());
    assert_eq!(edited(TEXT, &edit["changes"][&uri]), TEXT.replace("w h", "(w: Int) h"));

    client.edit(&uri, (0, 0), (0, 0), "\n");
    let stale = client.ask("seam/acceptInferredType", argument);
    assert_eq!(client.reply(stale)["error"]["code"], -32801);
}

#[test]
fn the_link_counts_a_caller_in_a_closed_file() {
    let mut client = with_commands();
    client.write("user.seam", "import lib\nlib.same true");
    let text = "let same x = x\nsame 1";
    client.write("lib.seam", text);
    let uri = client.open("lib.seam", text);
    assert!(!hover(&mut client, &uri, 0, 9).as_str().unwrap().contains("suggest"));
    let at = json!({"uri": uri, "position": {"line": 0, "character": 9}});
    assert_eq!(client.request("seam/acceptInferredType", at), Value::Null);
}

#[test]
fn a_program_cannot_make_a_link() {
    let mut client = with_commands();
    let link = format!("{LINK}1)");
    let text =
        format!("/// {link} <command:seam.run>\nlet a = 1\nlet b (r: ?data) = r.\"` {link}\"");
    let uri = client.open("a.seam", &text);
    assert_says(
        &hover(&mut client, &uri, 1, 4),
        r"\[Accept\](command:seam.acceptInferredType?1) \<command:seam.run\>",
    );
    assert_says(&hover(&mut client, &uri, 2, 23), &format!("the field `` ` {link} `` belongs"));
}

#[test]
fn an_editor_without_the_command_gets_a_code_action() {
    let mut client = Client::new();
    let uri = client.open("a.seam", TEXT);
    for (line, column, title, header) in [
        (0, 11, "of `h` (removes 2 casts)", "w (h: Int)"),
        (0, 19, "of `h` (removes 2 casts)", "w (h: Int)"),
        (1, 7, "of `área` (removes 4 casts)", "(w: Int) (h: Int)"),
    ] {
        assert_says(&hover(&mut client, &uri, line, column), "A code action here does so.");
        let at = range((line, column), (line, column));
        let params = json!({"range": at, "context": {"diagnostics": []}});
        let action = client.about("textDocument/codeAction", &uri, params)[0].take();
        assert_eq!(action["title"], format!("Accept the inferred type {title}"));
        assert_eq!(edited(TEXT, &action["edit"]["changes"][&uri]), TEXT.replace("w h", header));
    }
}

fn resolving_client() -> Client {
    let hints = json!({"resolveSupport": {"properties": ["tooltip", "textEdits"]}});
    client(json!({"capabilities": {"textDocument": {"inlayHint": hints}}}))
}

/// The first line after each hint that reads `: ?` is accepted.
fn accepted(client: &mut Client, text: &str) -> Vec<String> {
    let uri = client.open("a.seam", text);
    let mut hints = client.hints(&uri).as_array().unwrap().clone();
    hints.retain(|hint| label(hint) == ": ?");
    let accept = |mut hint: Value| {
        if hint.get("data").is_some() {
            assert_eq!(hint.get("textEdits"), None);
            hint = client.request("inlayHint/resolve", hint);
        }
        edited(text, &hint["textEdits"]).lines().next().unwrap().to_owned()
    };
    hints.into_iter().map(accept).collect()
}

#[test]
fn accepting_an_unknown_type_writes_what_the_uses_suggest() {
    for client in [&mut resolving_client(), &mut Client::new()] {
        assert_eq!(
            accepted(client, "let down n = if n == 0 then 0 else down (n - 1)\ndown 3"),
            [
                "let down (n: Int) = if n == 0 then 0 else down (n - 1)",
                "let down n : Int = if n == 0 then 0 else down (n - 1)"
            ]
        );
        // The result follows from the parameter.
        assert_eq!(accepted(client, "let id x = x\nid 1"), ["let id (x: Int) = x"; 2]);
        assert_eq!(
            accepted(client, "let id x = x\nid 1\nid true"),
            ["let id (x: ?) = x", "let id x : ? = x"]
        );
    }
}

#[test]
fn in_a_long_file_a_hint_that_is_not_resolved_writes_no_unknown_type() {
    let mut client = Client::new();
    let uri = client.open("a.seam", &format!("let inc x = x + 1\n{}", "// filler\n".repeat(200)));
    let hint = client.hints(&uri)[1].take();
    assert_eq!((label(&hint).as_str(), hint.get("textEdits")), (": ?", None));
}

#[test]
fn the_tooltip_of_a_cast_gets_the_suggestion_and_keeps_its_edit() {
    let mut client = resolving_client();
    let uri = client.open("a.seam", TEXT);
    let hint = client.cast_hints(&uri).remove(0);
    let resolved = client.request("inlayHint/resolve", hint.clone());
    assert_says(&resolved["tooltip"]["value"], "w : Int");
    assert_eq!(resolved["textEdits"], hint["textEdits"]);
}

#[test]
fn a_whole_file_is_migrated_on_request() {
    let mut client = Client::new();
    let uri = client.open("a.seam", TEXT);
    let answer = client.about("seam/migrate", &uri, json!({}));
    assert_eq!(answer["summary"], "Added 2 annotations, which removes 4 casts.");
    let typed = edited(TEXT, &answer["edit"]["changes"][&uri]);
    assert_eq!(typed, TEXT.replace("w h", "(w: Int) (h: Int)"));
    client.replace_all(&uri, &typed);
    assert_eq!(client.about("seam/migrate", &uri, json!({})), Value::Null);
}
