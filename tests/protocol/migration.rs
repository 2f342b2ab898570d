//! The code actions that infer types and declare constructors.

use serde_json::{Value, json};

use super::client::Client;
use super::text::{edited, range};

const INVOKED: Option<u8> = Some(1);
const AUTOMATIC: Option<u8> = Some(2);

const TEXT: &str = "let área w h = w * h\nlet inc n = n + 1\nárea 6 7\n";

fn resolving_client() -> Client {
    let actions = json!({"resolveSupport": {"properties": ["edit"]}, "dataSupport": true});
    Client::with(json!({"capabilities": {"textDocument": {"codeAction": actions}}}))
}

fn actions(client: &mut Client, uri: &str, line: u64, trigger: Option<u8>) -> Vec<Value> {
    let context = json!({"diagnostics": [], "only": ["refactor"], "triggerKind": trigger});
    let params = json!({"range": range((line, 5), (line, 5)), "context": context});
    client.about("textDocument/codeAction", uri, params).as_array().unwrap().clone()
}

fn titles(actions: &[Value]) -> Vec<&str> {
    actions.iter().map(|action| action["title"].as_str().unwrap()).collect()
}

fn applied(text: &str, uri: &str, action: &Value) -> String {
    assert_eq!(action["kind"], "refactor.rewrite");
    edited(text, &action["edit"]["changes"][uri])
}

#[test]
fn actions_that_are_asked_for_have_their_gains_and_edits() {
    for (mut client, trigger) in [(Client::new(), None), (resolving_client(), INVOKED)] {
        let uri = client.open("a.seam", TEXT);
        let actions = actions(&mut client, &uri, 0, trigger);
        assert_eq!(
            titles(&actions),
            [
                "Infer types for `área` (removes 4 casts)",
                "Infer types for this file (removes 5 casts)"
            ]
        );
        let definition = TEXT.replace("w h", "(w: Int) (h: Int)");
        assert_eq!(applied(TEXT, &uri, &actions[0]), definition);
        assert_eq!(applied(TEXT, &uri, &actions[1]), definition.replace("inc n", "inc (n: Int)"));
    }
}

#[test]
fn while_the_cursor_moves_the_edits_wait_to_be_resolved() {
    let mut client = resolving_client();
    let uri = client.open("a.seam", TEXT);
    assert_eq!(titles(&actions(&mut client, &uri, 2, AUTOMATIC)), [""; 0]);
    let offered = actions(&mut client, &uri, 1, AUTOMATIC);
    assert_eq!(titles(&offered), ["Infer types for `inc`", "Infer types for this file"]);
    assert!(offered.iter().all(|action| action.get("edit").is_none()));
    let resolved = client.request("codeAction/resolve", offered[0].clone());
    assert_eq!(resolved["title"], "Infer types for `inc` (removes 1 cast)");
    assert_eq!(applied(TEXT, &uri, &resolved), TEXT.replace("inc n", "inc (n: Int)"));

    client.edit(&uri, (0, 0), (0, 0), "\n");
    let stale = client.ask("codeAction/resolve", offered[0].clone());
    assert_eq!(client.reply(stale)["error"]["code"], -32801);
}

#[test]
fn an_action_that_finds_nothing_says_so() {
    let mut client = resolving_client();
    let uri = client.open("a.seam", "let same x = x\nsame 1\nsame true");
    assert_eq!(titles(&actions(&mut client, &uri, 0, INVOKED)), [""; 0]);
    let offered = actions(&mut client, &uri, 0, AUTOMATIC).remove(0);
    assert_eq!(client.request("codeAction/resolve", offered).get("edit"), None);
    assert!(client.next_call("window/showMessage").to_string().contains("no type to add"));
}

#[test]
fn importers_that_are_not_open_count_as_callers() {
    let mut client = Client::new();
    client.write("user.seam", "import lib\nlib.same true");
    let text = "let same x = x\nlet inc n = n + 1\nsame 1";
    client.write("lib.seam", text);
    let uri = client.open("lib.seam", text);
    let actions = actions(&mut client, &uri, 0, None);
    assert_eq!(titles(&actions), ["Infer types for this file (removes 1 cast)"]);
}

#[test]
fn constructors_are_declared() {
    let mut client = Client::new();
    let text = "let size shape = match shape with | Square {side = n} => n * n | _ => 0 end\n";
    let uri = client.open("a.seam", text);
    let actions = actions(&mut client, &uri, 0, None);
    let action = actions.iter().find(|it| it["title"] == "Declare these constructors").unwrap();
    let declared = applied(text, &uri, action);
    assert_eq!(declared, format!("data Shape = Square {{side: Int}}\n\n{text}"));
    client.replace_all(&uri, &declared);
    assert_eq!(client.errors(&uri), [""; 0]);
}
