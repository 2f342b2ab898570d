//! Importers follow what they import, and files follow their `seam.toml`.

use std::fs;

use serde_json::json;

use super::client::Client;
use super::text::{assert_says, range};

const IMPORTER: &str = "import geo.shape\nshape.sides + 1";
const NUMBER: &str = "let sides = 4";
const WORD: &str = "let sides = \"four\"";

#[test]
fn unsaved_text_counts_until_its_document_closes() {
    let mut client = Client::plain();
    client.write("geo/shape.seam", NUMBER);
    let importer = client.open("a.seam", IMPORTER);
    client.pushed(&importer, 0);
    let module = client.open("geo/shape.seam", NUMBER);
    client.replace_all(&module, WORD);
    assert_eq!(client.pushed(&importer, 1)["diagnostics"][0]["code"], "type-mismatch");
    client.close(&module);
    client.pushed(&importer, 0);
}

#[test]
fn an_editor_that_pulls_is_told_to_ask_again_about_importers() {
    let mut client = Client::refreshing();
    let module = client.open("geo/shape.seam", NUMBER);
    let importer = client.open("a.seam", IMPORTER);
    client.replace_all(&module, WORD);
    for feature in ["diagnostic", "inlayHint", "codeLens"] {
        client.next_call(&format!("workspace/{feature}/refresh"));
    }
    assert_eq!(client.errors(&importer), ["type-mismatch"]);
}

#[test]
fn an_editor_that_cannot_be_told_to_ask_again_gets_pushes() {
    let mut client = Client::new();
    assert_eq!(client.capabilities["diagnosticProvider"], json!(null));
    let module = client.open("geo/shape.seam", NUMBER);
    let importer = client.open("a.seam", IMPORTER);
    assert_eq!(client.errors(&importer), [""; 0]);
    client.replace_all(&module, WORD);
    assert_eq!(client.pushed(&importer, 1)["diagnostics"][0]["code"], "type-mismatch");
}

#[test]
fn a_reported_change_on_disk_counts_at_once() {
    let watches = json!({"didChangeWatchedFiles": {"dynamicRegistration": true}});
    let mut client = Client::with(json!({"capabilities": {"workspace": watches}}));
    let registration = client.next_call("client/registerCapability")["registrations"][0].take();
    assert_says(&registration["registerOptions"]["watchers"][0]["globPattern"], "seam");

    let importer = client.open("a.seam", IMPORTER);
    assert_eq!(client.errors(&importer), ["import"]);
    for (text, errors) in [(NUMBER, 0), (WORD, 1)] {
        let module = client.write("geo/shape.seam", text);
        client.report_changed(&module);
        assert_eq!(client.errors(&importer).len(), errors);
    }
}

#[test]
fn a_change_on_disk_is_noticed_even_if_no_one_reports_it() {
    let mut client = Client::plain();
    client.write("geo/shape.seam", WORD);
    let importer = client.open("a.seam", IMPORTER);
    client.pushed(&importer, 1);
    client.write("geo/shape.seam", NUMBER);
    client.pushed(&importer, 0);
}

#[test]
fn a_deleted_file_loses_its_diagnostics_and_its_importers_hear_of_it() {
    let mut client = Client::plain();
    let text = format!("{NUMBER}\noops");
    client.write("geo/shape.seam", &text);
    let (module, importer) =
        (client.open("geo/shape.seam", &text), client.open("a.seam", IMPORTER));
    client.pushed(&module, 1);
    fs::remove_file(client.path("geo/shape.seam")).unwrap();
    client.notify("workspace/didDeleteFiles", json!({"files": [{"uri": module}]}));
    client.close(&module);
    client.pushed(&module, 0);
    assert_says(&client.pushed(&importer, 1)["diagnostics"][0]["message"], "no such file");
}

#[test]
fn importers_follow_a_renamed_file_or_folder() {
    let mut client = Client::new();
    client.write("geo/shape.seam", NUMBER);
    let importer = client.open("a.seam", IMPORTER);
    for (old, new, errors) in [
        ("geo/shape.seam", "geo/form.seam", 1),
        ("geo/form.seam", "geo/shape.seam", 0),
        ("geo", "maths", 1),
        ("maths", "geo", 0),
    ] {
        assert_eq!(client.errors(&importer).len(), 1 - errors);
        fs::rename(client.path(old), client.path(new)).unwrap();
        let files = json!([{"oldUri": client.uri(old), "newUri": client.uri(new)}]);
        client.notify("workspace/didRenameFiles", json!({"files": files}));
        assert_eq!(client.errors(&importer).len(), errors, "{old} to {new}");
    }
}

#[test]
fn a_module_in_a_legacy_encoding_is_named_as_such() {
    let mut client = Client::new();
    client.write("geo/shape.seam", b"// c\xf4t\xe9s\nlet sides = 4");
    let importer = client.open("a.seam", IMPORTER);
    assert_says(&client.diagnostics(&importer)[0]["message"], "legacy encoding");
}

#[test]
fn seam_toml_sets_the_root_and_the_matching() {
    let mut client = Client::new();
    client.write("geo/shape.seam", NUMBER);
    let text = "import geo.shape\nlet first (o: Option Int) = match o with | Some n => n end";
    let uri = client.open("app/a.seam", text);
    assert_eq!(client.errors(&uri), ["import", "missing-cases"]);
    let settings = client.write("seam.toml", "");
    client.report_changed(&settings);
    assert_eq!(client.errors(&uri), ["missing-cases"]);
    client.write("seam.toml", "matching = \"sound\"");
    client.report_changed(&settings);
    assert_eq!(client.errors(&uri), [""; 0]);
}

#[test]
fn an_error_in_seam_toml_shows_there_until_it_is_put_right() {
    let mut client = Client::new();
    let settings = client.write("seam.toml", "# é\nmatchng = \"sound\"");
    client.open("a.seam", "1");
    let error = client.pushed(&settings, 1)["diagnostics"][0].take();
    assert_says(&error["message"], "unknown key `matchng`");
    assert_eq!(error["range"], range((1, 0), (1, 7)));
    client.write("seam.toml", "matching = \"sound\"");
    client.pushed(&settings, 0);
}

#[test]
fn a_counterexample_counts_as_soon_as_it_is_recorded() {
    let stored = crate::support::repository().join("tests/stored/v1");
    let mut client = Client::plain();
    let file = client.open("main.seam", &fs::read_to_string(stored.join("main.seam")).unwrap());
    client.pushed(&file, 0);
    let entries = fs::read_to_string(stored.join("counterexamples.jsonl")).unwrap();
    client.write(".seam/counterexamples.jsonl", &entries);
    let pushed = client.pushed(&file, entries.lines().count());
    assert_says(&pushed["diagnostics"][0]["message"], "a failed run showed");
    client.write(".seam/counterexamples.jsonl", "");
    client.pushed(&file, 0);
}

#[test]
fn a_counterexample_lapses_when_the_program_changes_its_extension() {
    let library = "open data Shape = Dot\nlet f (s: Shape) : {s: Shape | length args > 0} = s\n";
    let program = "import lib (Shape)\nextend Shape = Line Int\nlib.f (Line 1)\n";
    let project = crate::support::Project::of(program).with("lib.seam", library);
    assert_eq!(project.seam("run main.seam").status, Some(3));

    let mut client = Client::plain();
    client.write(".seam/counterexamples.jsonl", project.read(".seam/counterexamples.jsonl"));
    let main = client.write("main.seam", program);
    client.write("lib.seam", library);
    let file = client.open("lib.seam", library);
    client.pushed(&file, 1);
    client.write("main.seam", program.replace("Line Int", "Line Nat"));
    client.report_changed(&main);
    client.pushed(&file, 0);
}
