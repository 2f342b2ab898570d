//! Answers in two stages: what typing finds at once, and the verdicts when they are found.

use serde_json::{Value, json};

use super::client::Client;
use super::load::slow_program;
use super::text::{assert_says, covered, range, with_hints};

/// Terms to add to a sum over `a`, `b` and `c`, whose proofs take far longer than any test.
fn endless_terms() -> String {
    let program = slow_program();
    program[program.find(" + 1 / ").unwrap()..].repeat(5)
}

fn drawn(client: &mut Client, uri: &str, text: &str) -> String {
    with_hints(text, &client.cast_hints(uri))
}

#[test]
fn a_type_error_and_a_cast_wait_for_no_proof() {
    let text = format!("{}{}\nlet wrong : Int = true", slow_program(), endless_terms());
    let mut client = Client::refreshing();
    let uri = client.open("a.seam", &text);
    assert_eq!(client.errors(&uri), ["type-mismatch"]);
    let hints = client.cast_hints(&uri);
    assert_eq!((hints.len(), &hints[0]["position"]["line"]), (1, &json!(0)));
    let at = json!({"position": {"line": 1, "character": 10}});
    assert_says(&client.about("textDocument/hover", &uri, at)["contents"]["value"], "a : {n: Int");

    let mut client = Client::plain();
    let uri = client.open("a.seam", &text);
    assert_eq!(client.pushed(&uri, 1)["diagnostics"][0]["code"], "type-mismatch");
}

#[test]
fn the_last_verdicts_stay_while_the_proofs_run() {
    let text =
        "let f (a: Nat) (b: Nat) (c: Int) : Int =\n  1 / c + 2 / (a + 1) + 3 / cast NonZero b";
    let mut client = Client::refreshing();
    let uri = client.open("a.seam", text);
    client.settles_on("diagnostic", 1, |client| client.errors(&uri).len());
    let before = client.diagnostics(&uri)[0].take();
    assert_eq!((&before["code"], covered(text, &before["range"])), (&json!("refuted"), "c"));

    let added = format!("0{} +\n  ", endless_terms());
    client.edit(&uri, (1, 2), (1, 2), &added);
    let mut after = client.diagnostics(&uri).as_array().unwrap().clone();
    assert_eq!(after.len(), 1);
    assert_eq!(after[0]["message"], before["message"]);
    assert_eq!(after.remove(0)["range"], range((2, 6), (2, 7)));
    assert_eq!(client.cast_hints(&uri), Vec::<Value>::new());
}

#[test]
fn verdicts_arrive_as_they_are_found() {
    let text = format!("let f (n: Int) : Nat = n\n{}{}", slow_program(), endless_terms());
    let mut client = Client::refreshing();
    let uri = client.open("a.seam", &text);
    client.settles_on("diagnostic", vec!["refuted".to_owned()], |client| client.errors(&uri));

    let mut client = Client::plain();
    let uri = client.open("a.seam", &text);
    assert_eq!(client.pushed(&uri, 1)["diagnostics"][0]["code"], "refuted");
}

#[test]
fn what_it_settles_on_is_what_a_waiting_editor_gets() {
    let sort = crate::support::repository().join("examples/hybrid/sort.seam");
    let right = std::fs::read_to_string(sort).unwrap();
    let (mut quick, mut waiting) = (Client::refreshing(), Client::new());
    let uris = [quick.open("a.seam", &right), waiting.open("a.seam", &right)];
    let changes = [("new <= n", "new >= n"), ("[new]", "[new, new]"), ("", "")];
    for (from, to) in changes {
        assert!(right.contains(from));
        let text = right.replacen(from, to, 1);
        quick.replace_all(&uris[0], &text);
        waiting.replace_all(&uris[1], &text);
        let messages = |client: &mut Client, uri: &str| {
            let all = client.diagnostics(uri);
            let brief = |it: &Value| json!([it["range"], it["message"]]);
            all.as_array().unwrap().iter().map(brief).collect::<Vec<_>>()
        };
        let expected = messages(&mut waiting, &uris[1]);
        quick.settles_on("diagnostic", expected, |client| messages(client, &uris[0]));
        let expected = drawn(&mut waiting, &uris[1], &text);
        quick.settles_on("inlayHint", expected, |client| drawn(client, &uris[0], &text));
    }
}
