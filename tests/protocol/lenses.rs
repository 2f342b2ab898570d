//! The counts of casts, and the lens that runs a file.

use serde_json::{Value, json};

use super::client::Client;

const PROGRAM: &str = "\
/// Adds.
let add x y = x + y
let size (n: Int) : Nat = if n < 0 then -n else n
data Unit2 = Only
add 1 2
size 3
";

/// Each lens's line and command.
fn lenses(client: &mut Client, uri: &str) -> Vec<(Value, Value)> {
    let lenses = client.about("textDocument/codeLens", uri, json!({}));
    let resolve = |lens: &Value| {
        let mut lens = client.request("codeLens/resolve", lens.clone());
        (lens["range"]["start"]["line"].take(), lens["command"].take())
    };
    lenses.as_array().unwrap().iter().map(resolve).collect()
}

#[test]
fn each_definition_counts_its_casts_and_the_file_can_be_run() {
    let mut client = Client::with(json!({"initializationOptions": {"clientCommands": true}}));
    let uri = client.open("a.seam", PROGRAM);
    let expected = [
        (json!(1), json!({"title": "2 checked casts", "command": ""})),
        (json!(2), json!({"title": "no checked casts, 2 proved", "command": ""})),
        (json!(4), json!({"title": "▶ Run", "command": "seam.run", "arguments": [uri]})),
    ];
    assert_eq!(lenses(&mut client, &uri), expected);
    let summary = client.about("seam/summary", &uri, json!({}));
    assert_eq!(summary, json!({"checked": 2, "safe": 2, "proved": 2}));
}

#[test]
fn there_is_no_run_lens_without_the_command_and_none_at_all_if_they_are_off() {
    let mut client = Client::new();
    let uri = client.open("a.seam", PROGRAM);
    assert_eq!(lenses(&mut client, &uri).len(), 2);
    client.configure(json!({"lens": {"enable": false}}));
    client.next_call("workspace/codeLens/refresh");
    assert_eq!(lenses(&mut client, &uri), []);
}
