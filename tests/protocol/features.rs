//! One exchange for each feature that `server/ide` tests in depth.

use serde_json::{Value, json};

use super::client::Client;
use super::text::{assert_says, covered, edited, position_of, range, with_hints};

const SHAPE: &str =
    "/// Its size.\nlet area (w: Int) (h: Int) : Int = w * h\ndata Box = Box {w: Int}\n";

/// The emoji makes UTF-16 columns differ from bytes and from characters.
const MAIN: &str = "import geo.shape (area)\nlet twice x =\n  (\"😀\", area x 2, shape.Box 1)\n";

/// An editor with `MAIN` open, and a file on disk that nothing imports.
fn project(capabilities: Value) -> (Client, String) {
    let mut client = Client::with(json!({"capabilities": capabilities}));
    client.write("seam.toml", "");
    client.write("geo/shape.seam", SHAPE);
    client.write("other.seam", "import geo.shape\nlet unit = shape.area 1 1\n");
    let uri = client.open("main.seam", MAIN);
    (client, uri)
}

/// Parameters with the position of the last `needle` in `MAIN`.
fn at(needle: &str) -> Value {
    json!({"position": position_of(MAIN, MAIN.rfind(needle).unwrap())})
}

fn each<'a>(list: &'a Value, pointer: &str) -> Vec<&'a Value> {
    list.as_array().unwrap().iter().map(|item| item.pointer(pointer).unwrap()).collect()
}

#[test]
fn hover_and_type_hints() {
    let (mut client, uri) = project(json!({}));
    let hover = client.about("textDocument/hover", &uri, at("area"));
    assert_eq!(covered(MAIN, &hover["range"]), "area");
    assert_says(&hover["contents"]["value"], "area : Int -> Int -> Int");
    assert_says(&hover["contents"]["value"], "Its size.");

    let text = "let inc x = x + 1";
    let uri = client.open("inc.seam", text);
    let hints = client.hints(&uri);
    assert_eq!(with_hints(text, hints.as_array().unwrap()), "let inc (x: ?): Int = x⟨? ⇒ Int⟩ + 1");
    assert_eq!(edited(text, &hints[1]["textEdits"]), "let inc (x: Int) = x + 1");
    client.configure(json!({"hints": {"types": false}}));
    assert_eq!(each(&client.hints(&uri), "/label"), ["⟨? ⇒ Int⟩"]);
}

#[test]
fn definitions_lead_to_other_files_and_the_library() {
    let (mut client, uri) = project(json!({}));
    let found = client.about("textDocument/definition", &uri, at("area"));
    assert_eq!(
        found,
        json!([{"uri": client.uri("geo/shape.seam"), "range": range((1, 4), (1, 8))}])
    );
    let found = client.about("textDocument/typeDefinition", &uri, at("twice"));
    assert_eq!(covered(SHAPE, &found[0]["range"]), "Box");

    let uri = client.open("b.seam", "reverse []");
    let found =
        client.about("textDocument/definition", &uri, json!({"position": position_of("", 0)}));
    let path = tower_lsp::lsp_types::Url::parse(found[0]["uri"].as_str().unwrap()).unwrap();
    let prelude = std::fs::read_to_string(path.to_file_path().unwrap()).unwrap();
    assert_eq!(covered(&prelude, &found[0]["range"]), "reverse");
}

#[test]
fn references_reach_files_that_are_not_open() {
    let (mut client, uri) = project(json!({}));
    let mut params = at("area");
    params["context"] = json!({"includeDeclaration": false});
    let found = client.about("textDocument/references", &uri, params);
    assert_eq!(each(&found, "/uri"), [&uri, &uri, &client.uri("other.seam")]);
    let found = client.about("textDocument/documentHighlight", &uri, at("x 2"));
    assert_eq!(each(&found, "/kind"), [3, 2]);
}

#[test]
fn symbols_nest_only_for_an_editor_that_can_show_that() {
    let nests =
        json!({"textDocument": {"documentSymbol": {"hierarchicalDocumentSymbolSupport": true}}});
    let (mut client, _) = project(nests);
    let found =
        client.about("textDocument/documentSymbol", &client.uri("geo/shape.seam"), json!({}));
    assert_eq!(found[1]["children"][0]["children"][0]["name"], "w");

    let (mut client, _) = project(json!({}));
    let found =
        client.about("textDocument/documentSymbol", &client.uri("geo/shape.seam"), json!({}));
    assert_eq!(each(&found, "/name"), ["area", "Box", "Box", "w"]);
    let found = client.request("workspace/symbol", json!({"query": "unit"}));
    assert_eq!(found[0]["location"]["uri"], client.uri("other.seam"));
}

#[test]
fn calls_can_be_followed_both_ways() {
    let (mut client, uri) = project(json!({}));
    let item = client.about("textDocument/prepareCallHierarchy", &uri, at("area"))[0].take();
    let incoming = client.request("callHierarchy/incomingCalls", json!({"item": item}));
    assert_eq!(each(&incoming, "/from/name"), ["twice", "unit"]);
    let outgoing =
        client.request("callHierarchy/outgoingCalls", json!({"item": incoming[0]["from"]}));
    assert_eq!(outgoing[0]["to"], item);
    assert_eq!(covered(MAIN, &outgoing[0]["fromRanges"][0]), "area");
}

#[test]
fn folds_and_selections() {
    let (mut client, uri) = project(json!({}));
    let folds = client.about("textDocument/foldingRange", &uri, json!({}));
    assert_eq!(folds, json!([{"startLine": 1, "endLine": 2}]));
    let positions = json!({"positions": [at("area")["position"]]});
    let found = client.about("textDocument/selectionRange", &uri, positions);
    assert_eq!(covered(MAIN, &found[0]["parent"]["range"]), "area x 2");
}

#[test]
fn completion_and_signature_help() {
    let (mut client, uri) = project(json!({}));
    let found = client.about("textDocument/completion", &uri, at("ea x"));
    let first = &found["items"][0];
    assert_eq!((&first["label"], &first["detail"]), (&json!("area"), &json!("Int -> Int -> Int")));
    assert_eq!(covered(MAIN, &first["textEdit"]["range"]), "ar");
    assert_eq!(first["documentation"]["value"], "Its size.");

    let help = client.about("textDocument/signatureHelp", &uri, at(", shape"));
    assert_eq!(each(&help["signatures"][0]["parameters"], "/label"), ["(w: Int)", "(h: Int)"]);
    assert_eq!(help["activeParameter"], 1);

    let uri = client.open("b.seam", "import ot");
    let found = client.about(
        "textDocument/completion",
        &uri,
        json!({"position": position_of("import ot", 9)}),
    );
    assert_eq!(each(&found["items"], "/label"), ["other"]);
}

#[test]
fn tokens_carry_the_modifier_unknown() {
    let (mut client, uri) = project(json!({}));
    let legend = client.capabilities["semanticTokensProvider"]["legend"].clone();
    let index = |list: &str, name: &str| {
        legend[list].as_array().unwrap().iter().position(|it| it == name).unwrap()
    };
    let (parameter, unknown) =
        (index("tokenTypes", "parameter"), 1 << index("tokenModifiers", "unknown"));
    let line = json!({"range": range((2, 0), (2, 15))});
    let some = client.about("textDocument/semanticTokens/range", &uri, line);
    assert_eq!(
        some["data"],
        json!([2, 9, 4, index("tokenTypes", "function"), 0, 0, 5, 1, parameter, unknown])
    );
    let all = client.about("textDocument/semanticTokens/full", &uri, json!({}));
    assert_eq!(all["data"].as_array().unwrap().len(), 8 * 5);
}

#[test]
fn a_rename_edits_every_file_or_says_why_not() {
    let (mut client, uri) =
        project(json!({"workspace": {"workspaceEdit": {"documentChanges": true}}}));
    assert_eq!(
        covered(MAIN, &client.about("textDocument/prepareRename", &uri, at("area"))),
        "area"
    );
    let renaming = |name: &str| json!({"position": at("area")["position"], "newName": name});
    let changes =
        client.about("textDocument/rename", &uri, renaming("size"))["documentChanges"].take();
    assert_eq!(each(&changes, "/textDocument/version"), [&json!(1), &Value::Null, &Value::Null]);
    assert_eq!(edited(MAIN, &changes[0]["edits"]), MAIN.replace("area", "size"));

    let id = client.ask_about("textDocument/rename", &uri, renaming("x"));
    assert_says(&client.reply(id)["error"]["message"], "main.seam:3");
}

#[test]
fn imports_follow_a_renamed_file() {
    let (mut client, uri) = project(json!({}));
    let files =
        json!([{"oldUri": client.uri("geo/shape.seam"), "newUri": client.uri("form.seam")}]);
    let changes =
        client.request("workspace/willRenameFiles", json!({"files": files}))["changes"].take();
    assert_eq!(edited(MAIN, &changes[&uri]), MAIN.replace("geo.", "").replace("shape", "form"));
    assert_eq!(each(&changes[client.uri("other.seam")], "/newText"), ["form", "form"]);
}

#[test]
fn the_user_is_told_of_imports_that_cannot_follow_a_file() {
    let (mut client, _) = project(json!({}));
    let files =
        json!([{"oldUri": client.uri("geo/shape.seam"), "newUri": client.uri("my-shape.seam")}]);
    assert_eq!(client.request("workspace/willRenameFiles", json!({"files": files})), Value::Null);
    assert_says(
        &client.next_call("window/showMessage")["message"],
        "`my-shape` is not a name. Nor was one other import.",
    );
}

#[test]
fn a_quick_fix_that_shifts_or_hides_a_fault_is_not_preferred() {
    let mut client = Client::new();
    let uri = client.open("b.seam", "let f (n: Int) = 1 / n\nlet g count = coumt");
    let context = json!({"diagnostics": [], "only": ["quickfix"]});
    let asking = json!({"range": range((0, 0), (1, 19)), "context": context});
    let actions = client.about("textDocument/codeAction", &uri, asking);
    assert_eq!(each(&actions, "/isPreferred"), [true, false, false]);
}

#[test]
fn a_quick_fix_imports_from_a_file_that_is_not_open() {
    let (mut client, _) = project(json!({"textDocument": super::client::features()}));
    let uri = client.open("b.seam", "unit + 1");
    let asking = |only: Value| json!({"range": range((0, 1), (0, 1)), "context": {"diagnostics": [], "only": only}});
    let actions = client.about("textDocument/codeAction", &uri, asking(json!(["quickfix"])));
    assert_eq!(actions[0]["diagnostics"][0]["code"], "unbound-name");
    assert_eq!(
        edited("unit + 1", &actions[0]["edit"]["changes"][&uri]),
        "import other (unit)\n\nunit + 1"
    );
    assert_eq!(client.about("textDocument/codeAction", &uri, asking(json!(["source"]))), json!([]));
}
