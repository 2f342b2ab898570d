//! Bursts, cancellation and slow checks.

use serde_json::{Value, json};

use super::client::Client;
use super::text::{range, whole};

/// A quick definition, then one whose many obligations each use up their budget.
pub(super) fn slow_program() -> String {
    let hard = |k: usize| format!(" + 1 / (a * a * a + {k} * {k} * {k} * b * b * b - c * c * c)");
    let sum: String = (1..=400).map(hard).collect();
    let positive = "{n: Int | n > 0}";
    format!(
        "let inc x = x + 1\nlet hard (a: {positive}) (b: {positive}) (c: {positive}) : Int = 0{sum}"
    )
}

fn is_answered(client: &Client, id: i64) -> bool {
    client.replies.iter().any(|reply| reply["id"] == id)
}

#[test]
fn thousands_of_edits_and_cancellations_leave_no_request_unanswered() {
    let mut client = Client::plain();
    let uri = client.open("a.seam", "let inc x = x + 1\n");
    let mut asked = Vec::new();
    for turn in 1..=3000 {
        // Each edit moves the one hint a line down, so an answer shows which text it is about.
        client.edit(&uri, (0, 0), (0, 0), "\n");
        client.edit(&uri, (turn, 16), (turn, 17), &(turn % 10).to_string());
        let id = client.ask_about("textDocument/inlayHint", &uri, json!({"range": whole()}));
        if turn % 3 == 1 {
            client.notify("$/cancelRequest", json!({"id": id}));
        }
        asked.push((id, turn));
    }
    for (id, turn) in asked {
        let reply = client.reply(id);
        match reply["error"]["code"].as_i64() {
            Some(code) => assert!(turn < 3000 && [-32800, -32801].contains(&code), "{reply}"),
            None => assert_eq!(reply["result"][0]["position"]["line"], turn),
        }
    }
    assert_eq!(client.pushed_for_last_version(&uri), json!([]));
    assert_eq!((client.replies.len(), client.stderr()), (0, String::new()));
}

#[test]
fn a_hard_definition_does_not_hold_up_another_and_an_edit_ends_the_work_on_it() {
    let mut client = Client::new();
    let uri = client.open("a.seam", &slow_program());
    let slow = client.ask_about("textDocument/diagnostic", &uri, json!({}));
    let hints =
        client.about("textDocument/inlayHint", &uri, json!({"range": range((0, 0), (0, 17))}));
    assert_ne!(hints, json!([]));
    let lens = client.about("textDocument/codeLens", &uri, json!({}))[0].take();
    assert_eq!(client.request("codeLens/resolve", lens)["command"]["title"], "1 checked cast");
    assert!(!is_answered(&client, slow));

    client.edit(&uri, (1, 0), (2, 0), "oops");
    assert_eq!(client.errors(&uri), ["unbound-name"]);
    let error = client.reply(slow)["error"].take();
    assert_eq!(
        (&error["code"], &error["data"]),
        (&json!(-32802), &json!({"retriggerRequest": true}))
    );
}

#[test]
fn a_request_can_be_cancelled() {
    let mut client = Client::new();
    let uri = client.open("a.seam", &slow_program());
    let slow = client.ask_about("seam/summary", &uri, json!({}));
    client.notify("$/cancelRequest", json!({"id": slow}));
    assert_eq!(client.reply(slow)["error"]["code"], -32800);
}

fn long_program() -> String {
    (0..3000).map(|n| format!("let f{n} x = x + {n}\n")).collect()
}

#[test]
fn an_edit_of_another_document_does_not_fail_a_request() {
    let mut client = Client::new();
    let (other, uri) = (client.open("other.seam", "1"), client.open("a.seam", &long_program()));
    let asked = client.ask_about("seam/summary", &uri, json!({}));
    (0..20).for_each(|turn| client.replace_all(&other, &turn.to_string()));
    assert_eq!(client.result(asked)["checked"], 3000);
}

#[test]
fn a_long_check_shows_its_progress() {
    let mut client = Client::with(json!({"capabilities": {"window": {"workDoneProgress": true}}}));
    client.open("long.seam", &long_program());
    let token = client.next_call("window/workDoneProgress/create")["token"].take();
    let mut steps: Vec<Value> = Vec::new();
    while steps.last().is_none_or(|step| step["kind"] != "end") {
        let mut progress = client.next_call("$/progress");
        assert_eq!(progress["token"], token);
        steps.push(progress["value"].take());
    }
    assert_eq!((&steps[0]["kind"], &steps[0]["message"]), (&json!("begin"), &json!("long.seam")));
    let percentages: Vec<_> = steps.iter().filter_map(|step| step["percentage"].as_u64()).collect();
    assert!(percentages.is_sorted() && percentages.last().unwrap() <= &100, "{percentages:?}");
}
