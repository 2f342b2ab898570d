//! Edits and unsaved text where links give a file several paths, and edits to closed files.

#![cfg(unix)]

use std::fs;
use std::os::unix::fs::symlink;

use serde_json::{Value, json};
use tower_lsp::lsp_types::Url;

use super::client::Client;
use super::text::{edited, position_of};

const LIBRARY: &str = "let inc (n: Int) : Int = n + 1";
const USER: &str = "import lib (inc)\ninc 1";

fn link(client: &Client, name: &str, target: &str) {
    symlink(client.path(target), client.path(name)).unwrap();
}

/// Renames `inc` in the open library, and applies the edit to the disk, one path after the other.
fn rename(client: &mut Client, uri: &str) {
    let params = json!({"position": position_of(LIBRARY, 5), "newName": "increment"});
    let Value::Object(changes) = client.about("textDocument/rename", uri, params)["changes"].take()
    else {
        panic!("the rename has no edits")
    };
    for (uri, edits) in changes {
        let path = Url::parse(&uri).unwrap().to_file_path().unwrap();
        fs::write(&path, edited(&fs::read_to_string(&path).unwrap(), &edits)).unwrap();
    }
}

fn read(client: &Client, name: &str) -> String {
    fs::read_to_string(client.path(name)).unwrap()
}

#[test]
fn a_rename_edits_a_linked_file_once() {
    let mut client = Client::new();
    client.write("lib.seam", LIBRARY);
    client.write("main.seam", USER);
    link(&client, "also.seam", "main.seam");
    let uri = client.open("lib.seam", LIBRARY);
    rename(&mut client, &uri);
    assert_eq!(read(&client, "main.seam"), USER.replace("inc", "increment"));
}

#[test]
fn a_rename_reaches_those_who_import_the_file_through_a_link() {
    let mut client = Client::new();
    client.write("real.seam", LIBRARY);
    client.write("main.seam", USER);
    link(&client, "lib.seam", "real.seam");
    let uri = client.open("real.seam", LIBRARY);
    rename(&mut client, &uri);
    assert_eq!(read(&client, "real.seam"), LIBRARY.replace("inc", "increment"));
    assert_eq!(read(&client, "main.seam"), USER.replace("inc", "increment"));
}

#[test]
fn a_rename_reads_a_closed_file_as_it_is_now() {
    let mut client = Client::new();
    client.write("lib.seam", LIBRARY);
    client.write("main.seam", USER);
    let uri = client.open("lib.seam", LIBRARY);
    let at = json!({"position": position_of(LIBRARY, 5), "context": {"includeDeclaration": false}});
    assert_eq!(client.about("textDocument/references", &uri, at).as_array().unwrap().len(), 2);

    // Neither its size nor its time tells of this change.
    let time = client.path("main.seam").metadata().unwrap().modified().unwrap();
    let moved = "inc 1\nimport lib (inc)";
    client.write("main.seam", moved);
    fs::File::open(client.path("main.seam")).unwrap().set_modified(time).unwrap();
    rename(&mut client, &uri);
    assert_eq!(read(&client, "main.seam"), moved.replace("inc", "increment"));
}

#[test]
fn unsaved_text_is_seen_through_a_linked_folder() {
    for (opened, imported) in [("real", "linked"), ("linked", "real")] {
        let mut client = Client::new();
        client.write("real/lib.seam", LIBRARY);
        link(&client, "linked", "real");
        let user = client.open("main.seam", &format!("import {imported}.lib (inc)\ninc 1"));
        assert_eq!(client.errors(&user), [""; 0]);
        let library = client.open(&format!("{opened}/lib.seam"), LIBRARY);
        client.edit(&library, (0, 12), (0, 15), "Bool");
        assert_eq!(client.errors(&user), ["type-mismatch"]);
        client.close(&library);
        assert_eq!(client.errors(&user), [""; 0]);
    }
}

#[test]
fn a_file_that_is_open_through_a_link_has_its_errors_once() {
    let mut client = Client::new();
    let real = client.write("real/a.seam", "oops");
    link(&client, "linked", "real");
    client.pushed(&real, 1);
    let linked = client.open("linked/a.seam", "oops");
    client.pushed(&linked, 1);
    client.pushed(&real, 0);
}
