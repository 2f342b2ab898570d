//! The counts of casts, and the lens that runs a file.

use serde_json::{Value, json};

use super::client::Client;
use super::text::{covered, range};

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
    assert_eq!(summary, json!({"checked": 2, "safe": 2, "proved": 2, "refuted": 0}));
}

#[test]
fn there_is_no_run_lens_without_the_command_and_none_at_all_if_they_are_off() {
    let mut client = Client::refreshing();
    let uri = client.open("a.seam", PROGRAM);
    assert_eq!(lenses(&mut client, &uri).len(), 2);
    client.configure(json!({"lens": {"enable": false}}));
    client.next_call("workspace/codeLens/refresh");
    assert_eq!(lenses(&mut client, &uri), []);
}

const VERDICTS: &str = "\
let plain (n: Int) : ? = n
let wrong (n: Int) : Nat = n
let mixed (n: Int) (u: ?) : Nat = if (u : Bool) then 1 else 2
let half (n: Int) : Nat = if n > 0 then n else n - 1
";

#[test]
fn refutations_are_counted_and_nothing_to_count_gets_no_lens() {
    let mut client = Client::new();
    let uri = client.open("a.seam", VERDICTS);
    let titles = lenses(&mut client, &uri).into_iter().map(|(line, it)| json!([line, it["title"]]));
    assert_eq!(
        Value::from_iter(titles),
        json!([[1, "1 refuted"], [2, "1 checked cast, 2 proved"], [3, "1 refuted, 1 proved"]])
    );
    let summary = client.about("seam/summary", &uri, json!({}));
    assert_eq!(summary, json!({"checked": 1, "safe": 1, "proved": 3, "refuted": 2}));
}

fn marks(client: &mut Client, uri: &str, text: &str, params: Value) -> Vec<String> {
    let marks = client.about("seam/marks", uri, params);
    let show =
        |it: &Value| format!("{} {}", it["kind"].as_str().unwrap(), covered(text, &it["range"]));
    marks.as_array().unwrap().iter().map(show).collect()
}

#[test]
fn each_site_has_a_mark() {
    let mut client = Client::new();
    let uri = client.open("a.seam", VERDICTS);
    assert_eq!(
        marks(&mut client, &uri, VERDICTS, json!({})),
        ["refuted n", "cast u", "proved 1", "proved 2", "proved n", "refuted n - 1"]
    );
    let some = json!({"range": range((2, 50), (3, 0))});
    assert_eq!(marks(&mut client, &uri, VERDICTS, some), ["proved 1", "proved 2"]);
}

#[test]
fn what_a_run_has_refuted_is_not_also_a_checked_cast() {
    let mut client = Client::new();
    let text = "let size (s: String) : Nat = if s == stdin then -1 else 0\nsize \"\"\n";
    client.write("a.seam", text);
    let mut run = std::process::Command::new(env!("CARGO_BIN_EXE_seam"));
    assert_eq!(run.arg("run").arg(client.path("a.seam")).output().unwrap().status.code(), Some(3));
    let uri = client.open("a.seam", text);
    let summary = client.about("seam/summary", &uri, json!({}));
    assert_eq!(summary, json!({"checked": 0, "safe": 0, "proved": 1, "refuted": 1}));
    assert_eq!(marks(&mut client, &uri, text, json!({})), ["refuted -1", "proved 0"]);
}
