//! Formatting in the editor.

use serde_json::{Value, json};

use super::client::Client;
use super::text::{edited, range};

fn format(name: &str, text: &str) -> Value {
    let mut client = Client::new();
    let uri = client.open(name, text);
    client.about(
        "textDocument/formatting",
        &uri,
        json!({"options": {"tabSize": 4, "insertSpaces": false}}),
    )
}

#[test]
fn only_the_lines_that_change_are_edited() {
    for end in ["\n", "\r\n", "\r"] {
        let text = ["let a = \"🦀\"", "let  b=2", "let c = 3", ""].join(end);
        let edit = json!({"range": range((1, 0), (2, 0)), "newText": format!("let b = 2{end}")});
        assert_eq!(format("a.seam", &text), json!([edit]));
    }
}

#[test]
fn the_edits_give_what_the_formatter_gives() {
    let text = "\n\nlet f x=\r\n x+1 // é\n\n\n\nlet broken = (\nf  1";
    assert_eq!(edited(text, &format("a.seam", text)), seam_syntax::format(text));
}

#[test]
fn a_sage_file_is_left_alone() {
    assert_eq!(format("a.sage", "let  x=1;;"), Value::Null);
}

#[test]
fn a_key_indents_its_line_unless_the_author_uses_tabs() {
    let mut client = Client::new();
    let uri = client.open("a.seam", "let f x =\n    if x then\n        \"🦀\"\n        else");
    let mut after_key = |spaces: bool| {
        let options = json!({"tabSize": 4, "insertSpaces": spaces});
        let params =
            json!({"position": {"line": 3, "character": 12}, "ch": "e", "options": options});
        client.about("textDocument/onTypeFormatting", &uri, params)
    };
    assert_eq!(after_key(true), json!([{"range": range((3, 0), (3, 8)), "newText": "    "}]));
    assert_eq!(after_key(false), Value::Null);
}
