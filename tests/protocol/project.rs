//! The closed files of the project are checked in the background.

use std::fs;

use serde_json::json;

use super::client::Client;
use super::load::slow_program;
use super::text::assert_says;

const CALLER: &str = "import numbers\nnumbers.double 2";
const NUMBERS: &str = "let double (n: Int) : Int = n + n";

/// Starts an editor on a folder that already holds these files.
fn editor_on(files: &[(&str, &str)], params: serde_json::Value) -> Client {
    let mut client = Client::spawn();
    files.iter().for_each(|(name, text)| _ = client.write(name, text));
    client.initialize(params);
    client
}

#[test]
fn errors_and_refutations_show_in_files_that_no_one_has_opened() {
    let files = [("a.seam", "1 + true"), ("deep/b.seam", "let f (n: Int) : Nat = n")];
    let mut client = editor_on(&files, json!({}));
    for (name, code) in [("a.seam", "type-mismatch"), ("deep/b.seam", "refuted")] {
        assert_eq!(client.pushed(&client.uri(name), 1)["diagnostics"][0]["code"], code);
    }
}

#[test]
fn a_new_signature_shows_in_the_closed_callers_that_it_breaks() {
    let mut client = Client::refreshing();
    let caller = client.write("caller.seam", CALLER);
    client.write("numbers.seam", NUMBERS);
    let numbers = client.open("numbers.seam", NUMBERS);
    for (parameter, errors) in [("Bool", 1), ("Int", 0), ("{n: Int | n > 2}", 1)] {
        client.replace_all(&numbers, &format!("let double (n: {parameter}) : Int = 4"));
        client.pushed(&caller, errors);
    }
    client.close(&numbers);
    client.pushed(&caller, 0);
}

#[test]
fn a_file_that_is_opened_has_its_errors_once_and_keeps_them_when_it_is_closed() {
    let mut client = Client::refreshing();
    let uri = client.write("a.seam", "1 + true");
    client.pushed(&uri, 1);
    client.open("a.seam", "1 + true");
    client.pushed(&uri, 0);
    assert_eq!(client.errors(&uri), ["type-mismatch"]);
    client.close(&uri);
    client.pushed(&uri, 1);
}

#[test]
fn files_that_come_change_and_go_are_followed() {
    let mut client = Client::new();
    let uri = client.write("new/a.seam", "oops");
    client.pushed(&uri, 1);
    client.write("new/a.seam", "oops + again");
    client.pushed(&uri, 2);
    fs::remove_file(client.path("new/a.seam")).unwrap();
    client.pushed(&uri, 0);
}

#[test]
fn an_ignored_file_is_checked_only_while_it_is_imported() {
    let files = [(".gitignore", "made/"), ("made/x.seam", "oops"), ("z.seam", "oops")];
    let mut client = editor_on(&files, json!({}));
    client.pushed(&client.uri("z.seam"), 1);
    let ignored = client.uri("made/x.seam");
    assert!(client.calls.iter().all(|call| call["params"]["uri"] != ignored));
    let importer = client.open("a.seam", "import made.x");
    client.pushed(&ignored, 1);
    client.replace_all(&importer, "");
    client.pushed(&ignored, 0);
}

#[test]
fn a_type_error_waits_for_no_proof_in_another_file() {
    let slow = slow_program();
    let slow: Vec<_> = (0..20).map(|n| (format!("a{n}.seam"), slow.as_str())).collect();
    let mut files: Vec<_> = slow.iter().map(|(name, text)| (name.as_str(), *text)).collect();
    files.push(("z.seam", "1 + true"));
    let mut client = editor_on(&files, json!({}));
    client.pushed(&client.uri("z.seam"), 1);
}

#[test]
fn the_check_can_be_turned_off() {
    let mut client = editor_on(&[("a.seam", "oops")], json!({}));
    let uri = client.uri("a.seam");
    client.pushed(&uri, 1);
    client.configure(json!({"check": {"project": false}}));
    client.pushed(&uri, 0);
}

#[test]
fn outside_any_project_only_the_folder_of_the_open_file_is_checked() {
    let files = [("deep/a.seam", "oops"), ("z.seam", "oops")];
    let mut client = editor_on(&files, json!({"workspaceFolders": null}));
    client.open("main.seam", "1");
    client.pushed(&client.uri("z.seam"), 1);
    let deep = client.uri("deep/a.seam");
    assert!(client.calls.iter().all(|call| call["params"]["uri"] != deep));
}

#[test]
fn a_first_program_in_a_folder_and_a_changed_ignore_file_are_noticed() {
    let files =
        [(".gitignore", "made/"), ("made/x.seam", "oops"), ("new/notes", ""), ("z.seam", "oops")];
    let mut client = editor_on(&files, json!({}));
    client.pushed(&client.uri("z.seam"), 1);
    let first = client.write("new/a.seam", "oops");
    client.pushed(&first, 1);
    client.write(".gitignore", "");
    client.pushed(&client.uri("made/x.seam"), 1);
}

#[test]
fn what_keeps_a_closed_file_from_being_checked_is_reported() {
    let mut client =
        editor_on(&[("sub/seam.toml", "matching = 1"), ("sub/a.seam", "1")], json!({}));
    client.pushed(&client.uri("sub/seam.toml"), 1);
    let old = client.write("old.seam", b"// c\xf4t\xe9s");
    assert_says(&client.pushed(&old, 1)["diagnostics"][0]["message"], "legacy encoding");
    client.write("old.seam", "// côtés");
    client.pushed(&old, 0);
}
