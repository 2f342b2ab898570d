//! The failure of the last run.

use expect_test::expect;
use serde_json::{Value, json};

use super::client::Client;
use super::text::{assert_says, covered};

/// Runs a file from another folder, and gives the report's `error`.
fn error_of(client: &Client, name: &str) -> Value {
    let folder = tempfile::tempdir().unwrap();
    std::process::Command::new(env!("CARGO_BIN_EXE_seam"))
        .args(["run", "--report", "report.json"])
        .arg(client.path(name))
        .current_dir(&folder)
        .output()
        .unwrap();
    let report = std::fs::read(folder.path().join("report.json")).unwrap();
    serde_json::from_slice::<Value>(&report).unwrap()["error"].take()
}

fn tell(client: &mut Client, uri: &str, error: Value) {
    client.notify("seam/runFinished", json!({"textDocument": {"uri": uri}, "error": error}));
    client.next_call("workspace/diagnostic/refresh");
}

fn related<'t>(text: &'t str, diagnostic: &Value) -> Vec<&'t str> {
    let related = diagnostic["relatedInformation"].as_array().unwrap();
    related.iter().map(|place| covered(text, &place["location"]["range"])).collect()
}

const CONTEXT: &str = "\
let inc (n: Int) = n + 1
let loose : ? = inc
let use word = /* 🦀 */ loose word
use \"seven\"";

#[test]
fn a_blame_of_the_context_marks_the_cast_and_the_call_and_says_all_that_the_terminal_does() {
    let mut client = Client::refreshing();
    client.write("a.seam", CONTEXT);
    let uri = client.open("a.seam", CONTEXT);
    let error = error_of(&client, "a.seam");
    tell(&mut client, &uri, error);
    let diagnostics = client.diagnostics(&uri);
    let [cast, call] = &diagnostics.as_array().unwrap()[..] else { panic!("{diagnostics}") };
    assert_eq!(covered(CONTEXT, &cast["range"]), "inc");
    assert_eq!(related(CONTEXT, cast), ["loose word", "?", "use \"seven\""]);
    assert_eq!(covered(CONTEXT, &call["range"]), "loose word");
    assert_eq!(related(CONTEXT, call), ["inc", "?", "use \"seven\""]);
    expect![[r#"
        the last run failed here: the argument: expected Int, found "seven"
        the cast `Int -> Int ⇒ ?` on this failed
        value: "seven"
        expected: Int
        path: the argument
        at the call: word = "seven"
        note: the cast is there because an annotation asks for this type
        blame: The context is at fault: it gave this function a wrong argument."#]]
    .assert_eq(cast["message"].as_str().unwrap());
    assert_says(&call["message"], "passed a wrong value in this call");
    assert_says(&call["message"], "word = \"seven\"");
}

#[test]
fn it_goes_away_when_the_file_of_a_caller_changes() {
    let mut client = Client::refreshing();
    let [inner, between, main] = [
        ("inner.seam", "let lower n = n - 1"),
        ("between.seam", "import inner\nlet pass n = [inner.lower n]"),
        ("main.seam", "import between\nbetween.pass true"),
    ]
    .map(|(name, text)| {
        client.write(name, text);
        client.open(name, text)
    });
    let error = error_of(&client, "main.seam");
    tell(&mut client, &main, error);
    let callers = client.diagnostics(&inner)[0]["relatedInformation"].take();
    assert_eq!([&callers[0]["location"]["uri"], &callers[1]["location"]["uri"]], [&between, &main]);
    client.edit(&between, (0, 0), (0, 0), "\n");
    assert_eq!(client.diagnostics(&inner), json!([]));
}

#[test]
fn it_goes_away_when_the_wrong_value_is_put_right_in_another_module() {
    let mut client = Client::refreshing();
    let files = [("k.seam", "let v : ? = true"), ("main.seam", "import k\nk.v + 1")];
    let [module, main] = files.map(|(name, text)| {
        client.write(name, text);
        client.open(name, text)
    });
    let error = error_of(&client, "main.seam");
    tell(&mut client, &main, error);
    let has_blame =
        |client: &mut Client| client.diagnostics(&main).to_string().contains("last run");
    assert!(has_blame(&mut client));
    client.replace_all(&module, "let v : ? = 1");
    assert!(!has_blame(&mut client));
}

#[test]
fn a_client_may_send_only_the_place_and_the_message() {
    let mut client = Client::refreshing();
    client.write("a.seam", CONTEXT);
    let uri = client.open("a.seam", CONTEXT);
    let mut error = error_of(&client, "a.seam");
    let first_fields = ["kind", "party", "path", "range", "message"];
    error.as_object_mut().unwrap().retain(|key, _| first_fields.contains(&&**key));
    tell(&mut client, &uri, error);
    let diagnostics = client.diagnostics(&uri);
    let [only] = &diagnostics.as_array().unwrap()[..] else { panic!("{diagnostics}") };
    assert_eq!(covered(CONTEXT, &only["range"]), "inc");
    assert_says(&only["message"], "The code that called this function is to blame.");
}
