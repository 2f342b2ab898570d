//! Diagnostics, pulled and pushed, and the failure of the last run.

use serde_json::{Value, json};
use tower_lsp::lsp_types::Url;

use super::client::Client;
use super::text::{assert_says, covered};

const MISTAKE: &str = "let double (n: Int) : Int = n + n\ndouble true";

#[test]
fn a_diagnostic_has_a_code_a_page_and_its_related_place() {
    let mut client = Client::refreshing();
    let uri = client.open("a.seam", MISTAKE);
    let found = client.diagnostics(&uri)[0].take();
    assert_eq!((&found["code"], &found["severity"]), (&json!("type-mismatch"), &json!(1)));
    assert_eq!(covered(MISTAKE, &found["range"]), "true");
    assert_eq!(covered(MISTAKE, &found["relatedInformation"][0]["location"]["range"]), "Int");

    let link = Url::parse(found["codeDescription"]["href"].as_str().unwrap()).unwrap();
    let page = std::fs::read_to_string(link.to_file_path().unwrap()).unwrap();
    assert_eq!(client.request("seam/explain", json!({"code": "type-mismatch"}))["markdown"], page);
    assert_eq!(client.request("seam/explain", json!({"code": "../no"})), Value::Null);
    assert!(client.calls.iter().all(|call| call["method"] != "textDocument/publishDiagnostics"));
}

#[test]
fn a_pull_says_when_nothing_has_changed() {
    let mut client = Client::new();
    let uri = client.open("a.seam", MISTAKE);
    let first = client.about("textDocument/diagnostic", &uri, json!({}));
    let since = json!({"previousResultId": first["resultId"]});
    client.edit(&uri, (1, 11), (1, 11), " // no matter");
    assert_eq!(client.about("textDocument/diagnostic", &uri, since.clone())["kind"], "unchanged");
    client.edit(&uri, (0, 0), (0, 0), "\n");
    assert_eq!(client.about("textDocument/diagnostic", &uri, since)["kind"], "full");
}

#[test]
fn an_editor_that_cannot_pull_gets_each_version_pushed_until_it_closes_the_file() {
    let mut client = Client::plain();
    assert_eq!(client.capabilities["diagnosticProvider"], Value::Null);
    let uri = client.open("a.seam", MISTAKE);
    assert_eq!(client.pushed_for_last_version(&uri)[0]["code"], "type-mismatch");
    client.edit(&uri, (1, 7), (1, 11), "21");
    assert_eq!(client.pushed_for_last_version(&uri), json!([]));
    client.edit(&uri, (1, 0), (1, 0), "un");
    assert_eq!(client.pushed_for_last_version(&uri)[0]["code"], "unbound-name");
    client.close(&uri);
    client.pushed(&uri, 0);
}

/// Runs a file as the extension does, and tells the server.
fn run(client: &mut Client, name: &str) {
    let output = std::process::Command::new(env!("CARGO_BIN_EXE_seam"))
        .args(["run", "--format", "json"])
        .arg(client.path(name))
        .current_dir(client.path(""))
        .output();
    let report: Value = serde_json::from_slice(&output.unwrap().stdout).unwrap();
    let params = json!({"textDocument": {"uri": client.uri(name)}, "error": report["error"]});
    client.notify("seam/runFinished", params);
}

#[test]
fn a_blame_shows_on_its_site_with_the_value_until_an_edit() {
    let mut client = Client::refreshing();
    let text = "let lower n = /* 🦀 */ n - 1\nlower \"seven\"";
    client.write("a.seam", text);
    let uri = client.open("a.seam", text);
    run(&mut client, "a.seam");
    client.next_call("workspace/diagnostic/refresh");
    let blame = client.diagnostics(&uri)[0].take();
    assert_eq!((&blame["code"], covered(text, &blame["range"])), (&json!("blame"), "n"));
    assert_says(&blame["message"], "\"seven\"");
    client.edit(&uri, (9, 0), (9, 0), " ");
    assert_eq!(client.diagnostics(&uri), json!([]));
}

#[test]
fn a_blame_in_a_closed_module_is_pushed_until_a_run_succeeds() {
    let mut client = Client::new();
    let module = client.write("app/numbers.seam", "let lower n = n - 1");
    let text = "import numbers\nnumbers.lower true";
    client.write("app/main.seam", text);
    let main = client.open("app/main.seam", text);
    run(&mut client, "app/main.seam");
    assert_eq!(client.pushed(&module, 1)["diagnostics"][0]["code"], "blame");
    client.notify("seam/runFinished", json!({"textDocument": {"uri": main}, "error": null}));
    client.pushed(&module, 0);
}
