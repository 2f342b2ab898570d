//! The server's text stays in step with the editor's.

use serde_json::{Value, json};

use super::client::Client;
use super::text::{assert_says, covered, places, position_of, range};

#[test]
fn columns_are_utf16_unless_the_editor_offers_utf8() {
    for (offered, chosen, column) in
        [(["utf-32", "utf-16"], "utf-16", 8), (["utf-16", "utf-8"], "utf-8", 11)]
    {
        let general = json!({"positionEncodings": offered});
        let capabilities = json!({"general": general, "textDocument": {"diagnostic": {}}});
        let mut client = Client::with(json!({"capabilities": capabilities}));
        assert_eq!(client.capabilities["positionEncoding"], chosen);
        let uri = client.open("a.seam", "(\"é🦀\", oops)");
        assert_eq!(client.diagnostics(&uri)[0]["range"], range((0, column), (0, column + 4)));
        client.edit(&uri, (0, column), (0, column + 4), "1");
        assert_eq!(client.diagnostics(&uri), json!([]));
    }
}

#[test]
fn any_line_ends_count_alike() {
    let mut client = Client::new();
    for [a, b, c] in [["\n"; 3], ["\r\n"; 3], ["\r"; 3], ["\r", "\r\n", "\n"]] {
        let uri = client.open("a.seam", &format!("// one{a}let two = 2{b}{c}two + oops"));
        assert_eq!(client.diagnostics(&uri)[0]["range"], range((3, 6), (3, 10)));
        client.edit(&uri, (1, 11), (3, 0), " + 1 * ");
        assert_eq!(client.diagnostics(&uri)[0]["range"], range((1, 24), (1, 28)));
    }
}

#[test]
fn positions_past_the_end_mean_the_end() {
    let mut client = Client::new();
    let uri = client.open("a.seam", "1 +\r\n2 +");
    client.edit(&uri, (0, 99), (0, u64::MAX), " 3");
    client.edit(&uri, (1 << 53, 0), (1 << 53, 0), " oops");
    let found = client.diagnostics(&uri);
    assert_eq!((found.as_array().unwrap().len(), &found[0]["range"]), (1, &range((1, 4), (1, 8))));
    let beyond = json!({"range": range((70, 0), (50, 9))});
    assert_eq!(client.about("textDocument/inlayHint", &uri, beyond), json!([]));
}

#[test]
fn an_edit_with_no_version_still_counts() {
    let mut client = Client::new();
    let uri = client.open("a.seam", "oops");
    let document = json!({"uri": uri, "version": null});
    let params = json!({"textDocument": document, "contentChanges": [{"text": "1"}]});
    client.notify("textDocument/didChange", params);
    assert_eq!(client.diagnostics(&uri), json!([]));
}

#[test]
fn a_position_inside_a_utf8_character_means_its_start() {
    let general = json!({"positionEncodings": ["utf-8"]});
    let mut client = Client::with(json!({"capabilities": {"general": general}}));
    let uri = client.open("a.seam", "日本");
    client.edit(&uri, (0, 4), (0, 5), "x");
    assert_says(&client.pushed_for_last_version(&uri)[0]["message"], "`日x本`");
}

/// Sends an edit whose text is given as the bytes between the quotes of a JSON string.
fn edit_raw(client: &mut Client, uri: &str, columns: (u64, u64), text: &[u8]) {
    let changes = json!([{"range": range((0, columns.0), (0, columns.1)), "text": "<text>"}]);
    let params = json!({"textDocument": {"uri": uri, "version": 9}, "contentChanges": changes});
    let body = json!({"jsonrpc": "2.0", "method": "textDocument/didChange", "params": params});
    let body = body.to_string();
    let (before, after) = body.split_once("<text>").unwrap();
    client.send_body([before.as_bytes(), text, after.as_bytes()].concat());
}

#[test]
fn half_a_surrogate_pair_keeps_its_column_and_joins_its_other_half() {
    // U+1D465 is a letter, so the message about an unknown name shows the server's text.
    for (high, low) in [(&br"\ud835"[..], &br"\udc65"[..]), (b"\xed\xa0\xb5", b"\xed\xb1\xa5")] {
        let mut client = Client::new();
        let uri = client.open("a.seam", "/**/  oops");
        edit_raw(&mut client, &uri, (2, 2), high);
        assert_eq!(client.diagnostics(&uri)[0]["range"], range((0, 7), (0, 11)));
        let options = json!({"options": {"tabSize": 2, "insertSpaces": true}});
        assert_eq!(client.about("textDocument/formatting", &uri, options), Value::Null);

        edit_raw(&mut client, &uri, (3, 3), low);
        client.edit(&uri, (0, 4), (0, 8), "");
        client.edit(&uri, (0, 0), (0, 2), "");
        assert_says(&client.diagnostics(&uri)[0]["message"], "`𝑥oops`");

        edit_raw(&mut client, &uri, (1, 2), br"\udc66");
        assert_says(&client.diagnostics(&uri)[0]["message"], "`𝑦oops`");
    }
}

const PROGRAM: &str = "\
import shapes (area)
/// Adds one.
let inc x = x + 1
let Small : Type = {n: Int | 0 <= n && n < 10}
data Tree = Leaf | Node {key: Small, rest: Tree}
let size (t: Tree) : Nat = match t with | Leaf => 0 | Node _ rest => 1 + size rest end
let half (n: Int) (d: Int) : Int = if d > 0 then n / d else inc (area n)
let twice f x = f (f x)
twice inc (size (Node 3 Leaf))
";

#[rustfmt::skip]
const PIECES: &[&str] = &[
    "", "", " ", "\n", "\r\n", "\r", "\nlet ", "\nlet inc = 2\n", "\nlet fresh y = twice y\n",
    "\nimport shapes\n", "inc", "size", "Small", " : Int", " : ?", " + 1", "true", "11", "(", ")",
    "\"", "/*", "*/", "// ", "é", "🦀", " | Other", "end",
];

fn random_change(text: &mut String, random: &mut fastrand::Rng) -> Value {
    if random.u8(..12) == 0 {
        *text = PROGRAM.to_owned();
        return json!({"text": text});
    }
    let places = places(text);
    let first = random.usize(..places.len());
    let reach = [0, 0, 1, 4, 60][random.usize(..5)];
    let (start, end) = (places[first], places[(first + reach).min(places.len() - 1)]);
    let range = json!({"start": position_of(text, start), "end": position_of(text, end)});
    let piece = PIECES[random.usize(..PIECES.len())];
    text.replace_range(start..end, piece);
    json!({"range": range, "text": piece})
}

fn answers(client: &mut Client, uri: &str) -> String {
    let lenses = client.about("textDocument/codeLens", uri, json!({}));
    let summary = client.about("seam/summary", uri, json!({}));
    let all = json!([client.diagnostics(uri), client.hints(uri), lenses, summary]);
    format!("{all:#}").replace(uri, "URI")
}

/// `SEAM_ROUNDS` sets the number of rounds.
#[test]
fn any_series_of_edits_gives_what_a_fresh_open_gives() {
    let rounds = std::env::var("SEAM_ROUNDS").map_or(200, |count| count.parse().unwrap());
    let (mut client, mut random) = (Client::new(), fastrand::Rng::with_seed(7));
    client.write("shapes.seam", "let area (side: Nat) : Nat = side * side");
    let (uri, mut text) = (client.open("edited.seam", PROGRAM), PROGRAM.to_owned());
    for round in 0..rounds {
        for _ in 0..random.usize(1..3) {
            let changes = (0..random.usize(1..3)).map(|_| random_change(&mut text, &mut random));
            client.change(&uri, changes.collect());
        }
        let fresh = client.open(&format!("fresh{round}.seam"), &text);
        assert_eq!(
            answers(&mut client, &uri),
            answers(&mut client, &fresh),
            "round {round}: {text:?}"
        );
        for diagnostic in client.diagnostics(&uri).as_array().unwrap() {
            // This panics unless both ends are places in the text.
            covered(&text, &diagnostic["range"]);
        }
        client.close(&fresh);
    }
    assert_eq!(client.stderr(), "");
}
