//! Where cast hints stand, what they say, and the settings that choose them.

use expect_test::expect;
use serde_json::{Value, json};

use super::client::Client;
use super::text::{assert_says, label, places, position_of, range, with_hints};

/// Takes a program as the editor should draw it, with `«` and `»` for the parentheses that are hints.
#[track_caller]
fn draws(client: &mut Client, drawn: &str) {
    let pieces = drawn.split(['⟨', '⟩']).step_by(2);
    let text = pieces.collect::<String>().replace(['«', '»'], "");
    let uri = client.open("a.seam", &text);
    assert_eq!(
        with_hints(&text, &client.cast_hints(&uri)),
        drawn.replace('«', "(").replace('»', ")")
    );
}

#[test]
fn a_hint_stands_at_the_end_of_its_site_and_marks_an_unclear_extent() {
    let client = &mut Client::new();
    draws(client, "let inc x = x⟨? ⇒ Int⟩ + 1\ninc 41⟨↑?⟩");
    draws(client, "let id x = x\nid (1 + 2)⟨↑?⟩\nid [1, 2]⟨↑?⟩");
    draws(client, "let f g = «g⟨? ⇒ (? -> ?)⟩ 1⟨↑?⟩»⟨? ⇒ Int⟩ + 1");
    draws(client, "let f (n: Int) : ? = «n + 1»⟨↑?⟩");
    draws(client, "let f r = «r⟨? ⇒ ?data⟩.size»⟨? ⇒ Int⟩ * 2");
    draws(client, "let f x = (\"🦀\", x⟨? ⇒ Int⟩ + 1)");
}

#[test]
fn explicit_casts_and_errors_get_no_hint() {
    draws(&mut Client::new(), "let f x = (x : Int) + cast Int x\n1 + true");
}

#[test]
fn only_the_requested_range_gets_hints() {
    let mut client = Client::with(json!({"initializationOptions": {"hints": {"types": false}}}));
    let uri = client.open("a.seam", "let f x = x + 1\nlet g x y =\n  x +\n  y\nlet h x = x + 1");
    let hints =
        client.about("textDocument/inlayHint", &uri, json!({"range": range((2, 0), (3, 0))}));
    let positions: Vec<_> =
        hints.as_array().unwrap().iter().map(|hint| &hint["position"]).collect();
    assert_eq!(positions, [&json!({"line": 2, "character": 3})]);
}

#[test]
fn adjacent_ranges_share_no_hint_and_lose_none() {
    let mut client = Client::new();
    let text = "let f g x = g x + x\r\nf 1 2 + f 3 4";
    let uri = client.open("a.seam", text);
    let mut between = |start, end| {
        let range = json!({"start": position_of(text, start), "end": position_of(text, end)});
        let hints = client.about("textDocument/inlayHint", &uri, json!({"range": range}));
        hints.as_array().unwrap().clone()
    };
    let all = between(0, text.len());
    assert_eq!(label(all.last().unwrap()), "⟨↑?⟩");
    for cut in places(text) {
        assert_eq!([between(0, cut), between(cut, text.len())].concat(), all, "{cut}");
    }
}

#[test]
fn a_function_type_in_a_cast_is_in_parentheses() {
    let client = &mut Client::new();
    draws(
        client,
        "let inc (n: Int) = n + 1\nlet f (g: ? -> Int) = 0\nf inc⟨(Int -> Int) ⇒ (? -> Int)⟩",
    );
    draws(client, "let one x = 1\nlet f (g: ? -> ?) = 0\nf one⟨↑(? -> ?)⟩");
}

#[test]
fn the_short_style_leaves_out_what_the_text_shows() {
    let text = "let f x : Nat = if x then 1 else 2\nlet g y = map (fn n => n + y) [f true]";
    let drawn = |hints: Value| {
        let mut client = Client::with(json!({"initializationOptions": {"hints": hints}}));
        let uri = client.open("a.seam", text);
        with_hints(text, client.hints(&uri).as_array().unwrap())
    };
    expect![[r#"
        let f x: ? : Nat = if x⟨Bool⟩ then 1⟨✓⟩ else 2⟨✓⟩
        let g y: ?→ List Int = map (fn n: Nat => n + y⟨Int⟩) [f true⟨↑⟩]"#]]
    .assert_eq(&drawn(json!({"style": "short", "proved": true})));
    expect![[r#"
        let f x : Nat = if x⟨? ⇒ Bool⟩ then 1 else 2
        let g y→ List Int = map (fn (n: Nat) => n + y⟨? ⇒ Int⟩) [f true]"#]]
    .assert_eq(&drawn(json!({"unknownTypes": false, "casts": "checked"})));
}

#[test]
fn a_declared_type_in_a_hint_leads_to_its_declaration() {
    let mut client = Client::new();
    let shapes = client.write("shapes.seam", "\ndata Shape = Dot\nlet all (s: List Shape) = s");
    let uri = client.open("a.seam", "import shapes\nlet f x = shapes.all x");
    let hints = client.hints(&uri);
    let parts = |hint: &Value| {
        let parts = hint["label"].as_array().unwrap().iter();
        parts.map(|it| (it["value"].clone(), it["location"].clone())).collect::<Vec<_>>()
    };
    let [.., result, cast] = &hints.as_array().unwrap()[..] else { panic!("{hints}") };
    let shape = (json!("Shape"), json!({"uri": shapes, "range": range((1, 5), (1, 10))}));
    assert_eq!([label(result), label(cast)], [": List Shape", "⟨? ⇒ List Shape⟩"]);
    assert_eq!([&parts(result)[3], &parts(cast)[3]], [&shape; 2]);
    assert_says(&parts(cast)[1].1["uri"], "prelude");
}

const ALL: &str = "let f x : Nat = if x⟨? ⇒ Bool⟩ then 1 else 2\nf true⟨↑?⟩";

#[test]
fn settings_apply_at_once() {
    let client = &mut Client::new();
    draws(client, ALL);
    for (hints, drawn) in [
        (json!({"casts": "checked"}), "let f x : Nat = if x⟨? ⇒ Bool⟩ then 1 else 2\nf true"),
        (json!({"casts": "none"}), "let f x : Nat = if x then 1 else 2\nf true"),
        (
            json!({"proved": true}),
            "let f x : Nat = if x⟨? ⇒ Bool⟩ then 1⟨✓ Nat⟩ else 2⟨✓ Nat⟩\nf true⟨↑?⟩",
        ),
    ] {
        client.configure(json!({"hints": hints}));
        draws(client, drawn);
    }
}

#[test]
fn settings_are_fetched_from_an_editor_that_does_not_send_them() {
    let workspace = json!({"configuration": true, "inlayHint": {"refreshSupport": true}});
    let client = &mut Client::with(json!({"capabilities": {"workspace": workspace}}));
    client.settings = json!({"hints": {"casts": "none"}});
    client.notify("workspace/didChangeConfiguration", json!({"settings": null}));
    client.next_call("workspace/inlayHint/refresh");
    draws(client, "let inc x = x + 1");
}

#[test]
fn a_bad_setting_is_named_and_ignored() {
    let client = &mut Client::with(json!({"initializationOptions": {"hints": {"casts": "some"}}}));
    assert_says(&client.next_call("window/showMessage")["message"], "seam.hints.casts");
    draws(client, ALL);
}

fn last_tooltip(text: &str) -> String {
    let mut client = Client::new();
    let uri = client.open("a.seam", text);
    let hint: Value = client.cast_hints(&uri).pop().unwrap();
    hint["tooltip"]["value"].as_str().unwrap().to_owned()
}

#[test]
fn a_tooltip_says_why_and_who_can_be_blamed() {
    expect![[r#"
        **Checked cast** from `?` to `Int`

        The value needs the type `Int` because it is an operand of `+`.

        It is checked when the program runs. A failure blames **this expression**, if its value does not fit `Int`. The code that uses it is never to blame."#]].assert_eq(&last_tooltip("let inc x = x + 1"));
    expect![[r#"
        **Safe cast** from `Int` to `?`

        The value needs the type `?` because it is passed to `id`.

        It cannot fail, so no one can be blamed."#]]
    .assert_eq(&last_tooltip("let id x = x\nid 1"));
    expect![[r#"
        **Checked cast** from `Int -> Int` to `?`

        The value needs the type `?` because it is passed to `id`.

        It is checked when the program runs. A failure blames **the context**, if other code takes a function from this value and calls it with an argument that the function does not accept. This expression is never to blame."#]].assert_eq(&last_tooltip("let id x = x\nlet inc (n: Int) = n + 1\nid inc"));
}

#[test]
fn a_tooltip_says_what_could_not_be_proved_and_from_which_facts() {
    let text = "let gap (a: Nat) (b: Nat) : NonZero = if a > 0 then a * a - 2 * b * b else 1";
    expect![[r#"
        **Checked cast** from `Int` to `NonZero`

        The value needs the type `NonZero` because it is the result of `gap`.

        Seam could not prove
        ```seam
        a * a - 2 * b * b != 0
        ```
        from what is known here:
        ```seam
        a >= 0
        b >= 0
        a > 0
        ```

        It is checked when the program runs. A failure blames **this expression**, if its value does not fit `NonZero`. The code that uses it is never to blame."#]].assert_eq(&last_tooltip(text));
}
