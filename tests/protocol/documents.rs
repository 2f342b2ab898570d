//! Documents of every origin: unsaved, closed, oddly named, in several folders or in none.

use std::fs;

use serde_json::{Value, json};

use super::client::Client;
use super::text::{assert_says, with_hints};

#[test]
fn an_untitled_document_imports_from_the_workspace() {
    let mut client = Client::new();
    client.write("numbers.seam", "let one = 1");
    client.open_uri("untitled:Untitled-1", "import numbers\nnumbers.one + true");
    client.open_uri("untitled:Untitled-2", "oops");
    assert_eq!(client.errors("untitled:Untitled-1"), ["type-mismatch"]);
    assert_eq!(client.errors("untitled:Untitled-2"), ["unbound-name"]);
}

#[test]
fn another_scheme_with_the_same_path_is_another_document() {
    let mut client = Client::new();
    let uri = client.open("a.seam", "1 + true");
    let committed = uri.replace("file://", "git:") + "?ref=HEAD";
    client.open_uri(&committed, "oops");
    assert_eq!(client.errors(&uri), ["type-mismatch"]);
    assert_eq!(client.errors(&committed), ["unbound-name"]);
}

#[test]
fn no_workspace_is_needed() {
    let mut client = Client::with(json!({"workspaceFolders": null}));
    client.write("numbers.seam", "let one = 1");
    let uri = client.open("a.seam", "import numbers\nnumbers.one + true");
    client.open_uri("untitled:Untitled-1", "oops");
    assert_eq!(client.errors(&uri), ["type-mismatch"]);
    assert_eq!(client.errors("untitled:Untitled-1"), ["unbound-name"]);
}

#[test]
fn each_folder_has_its_own_modules() {
    let mut client = Client::spawn();
    let [left, right] =
        ["left", "right"].map(|name| json!({"uri": client.uri(name), "name": name}));
    client.initialize(json!({"workspaceFolders": [left, right]}));
    client.write("left/value.seam", "let it = 1");
    client.write("right/value.seam", "let it = true");
    let text = "import value\nvalue.it + 1";
    let uris = ["left/a.seam", "right/a.seam"].map(|name| client.open(name, text));
    assert_eq!(uris.map(|uri| client.errors(&uri).len()), [0, 1]);

    let event = json!({"added": [], "removed": [left]});
    client.notify("workspace/didChangeWorkspaceFolders", json!({"event": event}));
    client.open_uri("untitled:1", text);
    assert_eq!(client.errors("untitled:1"), ["type-mismatch"]);
}

#[test]
fn answers_spell_a_uri_as_the_editor_does() {
    for folder in ["my%20caf%C3%A9", "my%20caf%c3%a9", "my café", "c%3A/Users"] {
        let mut client = Client::spawn();
        let root = format!("{}/{folder}", client.uri(""));
        client.initialize(json!({"capabilities": {}, "rootUri": root}));
        let on_disk = if folder.starts_with('c') { "c:/Users" } else { "my café" };
        client.write(&format!("{on_disk}/numbers.seam"), "let double (n: Int) = n + n");
        let uri = format!("{root}/a.seam");
        client.open_uri(&uri, "import numbers\nnumbers.double true\nlet b : Bool = 1");
        let found = client.pushed(&uri, 2)["diagnostics"].take();
        let related = |index: usize| &found[index]["relatedInformation"][0]["location"]["uri"];
        let imported = format!("{root}/numbers.seam").replace("my café", "my%20caf%C3%A9");
        assert_eq!([related(0), related(1)], [&imported, &uri]);
    }
}

#[test]
fn after_a_close_the_disk_counts() {
    let mut client = Client::new();
    let saved = "let inc x = x + 1";
    client.write("saved.seam", saved);
    let uris = ["saved.seam", "unsaved.seam"].map(|name| client.open(name, "oops"));
    for uri in &uris {
        client.close(uri);
        client.edit(uri, (0, 0), (0, 0), "late");
        client.close(uri);
        assert_eq!(client.diagnostics(uri), json!([]));
    }
    assert_eq!(with_hints(saved, &client.cast_hints(&uris[0])), "let inc x = x⟨? ⇒ Int⟩ + 1");
    assert_eq!(client.hints(&uris[1]), Value::Null);
    assert_eq!(client.hints("untitled:never-opened"), Value::Null);
}

#[test]
fn the_library_can_be_read_and_has_hints() {
    let mut client = Client::with(json!({"initializationOptions": {"libraryScheme": true}}));
    let uri = client.open("a.seam", "not 1");
    let library = client.diagnostics(&uri)[0]["relatedInformation"][0]["location"]["uri"].take();
    assert_eq!(library, "seam-library:/prelude.seam");
    let text = client.request("seam/librarySource", json!({"uri": library}))["text"].take();
    assert_says(&text, "let not ");
    client.open_uri("seam-library:/prelude.seam", text.as_str().unwrap());
    assert_eq!(client.diagnostics("seam-library:/prelude.seam"), json!([]));
    client.configure(json!({"hints": {"proved": true}}));
    assert_ne!(client.hints("seam-library:/prelude.seam"), json!([]));
    assert_eq!(
        client.request("seam/librarySource", json!({"uri": "seam-library:/no"})),
        Value::Null
    );
}

#[test]
fn other_editors_get_the_library_as_read_only_files() {
    let mut client = Client::new();
    let uri = client.open("a.seam", "not 1");
    let library = client.diagnostics(&uri)[0]["relatedInformation"][0]["location"]["uri"].take();
    let library = library.as_str().unwrap();
    let path = tower_lsp::lsp_types::Url::parse(library).unwrap().to_file_path().unwrap();
    assert!(fs::metadata(&path).unwrap().permissions().readonly());
    // As a user's file this would have errors, since only the library may name primitives.
    client.open_uri(library, &fs::read_to_string(&path).unwrap());
    assert_eq!(client.diagnostics(library), json!([]));
}

#[test]
fn a_document_over_the_size_limit_is_checked_again_once_it_shrinks() {
    let mut client = Client::new();
    let uri = client.open("a.seam", &format!("oops\n{}", " ".repeat(32 << 20)));
    assert_eq!(client.errors(&uri), ["limit"]);
    assert_eq!(client.hints(&uri), json!([]));
    client.edit(&uri, (1, 0), (2, 0), "");
    assert_eq!(client.errors(&uri), ["unbound-name"]);
}
