//! Accepting a hint writes its cast into the source, with the same meaning.

use std::process::Command;

use serde_json::{Value, json};

use super::client::Client;
use super::text::{edited, label};

fn casts(client: &mut Client, uri: &str) -> Vec<Value> {
    let mut hints = client.cast_hints(uri);
    hints.retain(|hint| label(hint).starts_with('⟨'));
    hints
}

/// The text after each of its hints is accepted, or nothing for a hint that has no edit.
fn accepted(client: &mut Client, text: &str) -> Vec<Option<String>> {
    let uri = client.open("a.seam", text);
    casts(client, &uri).iter().map(|hint| Some(edited(text, hint.get("textEdits")?))).collect()
}

#[test]
fn an_edit_adds_only_the_parentheses_that_it_needs() {
    let client = &mut Client::new();
    for (before, after) in [
        ("let f x = x + 1", "let f x = (x : Int) + 1"),
        ("let id x = x\nid (1 + 2)", "let id x = x\nid (1 + 2 : ?)"),
        ("let Map key = key -> Int", "let Map key = ((key : Type)) -> Int"),
        ("let t : (Int, ?) = (1, 2, 3)", "let t : (Int, ?) = (1, ((2, 3) : ?))"),
    ] {
        assert_eq!(accepted(client, before), [Some(after.to_owned())]);
    }
}

#[test]
fn an_edit_names_a_type_as_the_site_must() {
    let client = &mut Client::new();
    let module = "let Size : Type = Nat\nlet _Odd : Type = {n: Int | n % 2 == 1}\n\
                  let grow (n: Size) = n\nlet pick (n: _Odd) = n";
    client.write("box_of.seam", module);
    assert_eq!(
        accepted(client, "import box_of\nlet f x = box_of.grow x"),
        [Some("import box_of\nlet f x = box_of.grow (x : box_of.Size)".to_owned())]
    );
    for unwritable in [
        "import box_of\nlet f x = box_of.pick x",
        "let f (Int: Bool) x = x + 1",
        "let f (n: Int) (g: {m: Int | m > n} -> Int) = fn n => g n",
    ] {
        assert_eq!(accepted(client, unwritable), [None], "{unwritable}");
    }
}

#[test]
fn no_edit_changes_what_a_name_means() {
    let client = &mut Client::new();
    let module = "data T = A Int | B\nlet Big : Type = {n: Int | n > 10}\nlet big (b: Big) = b\n\
                  let make (n: Int) : T = A n\n\
                  let case (x: {m: Int | match make m with | A _ => true | B => false end}) = 0";
    client.write("m.seam", module);
    for (text, is_writable) in [
        ("import std.option\nlet f x = option.get x", true),
        ("import std.option\nlet f option' x = option.get x", true),
        ("import m (make)\nlet f x = m.case x", true),
        ("data D = D {n: Int, v: {k: Int | k > 0}}\nlet f x = D 1 x", true),
        // A label hides a type, a module or a variable from the later fields.
        ("data D = D {Int: Bool, v: {k: ? | k > 0}}", false),
        ("import m (big)\ndata D = D {m: Int, v: {k: ? | big k > 0}}", false),
        ("data D (n: Int) (f: {k: Int | k > n} -> Bool) = D {n: Int, v: {k: ? | f k}}", false),
    ] {
        let after = accepted(client, text).pop().unwrap();
        assert_eq!(after.is_some(), is_writable, "{text}\n{after:?}");
        let uri = client.open("a.seam", after.as_deref().unwrap_or(text));
        assert_eq!(client.errors(&uri), [""; 0], "{after:?}");
        assert_eq!(casts(client, &uri).is_empty(), is_writable, "{after:?}");
    }
}

#[test]
fn an_edit_keeps_the_casts_inside_a_type() {
    let client = &mut Client::new();
    for (before, written) in [
        (
            "let g = fn (d: Int) : {n: Int | n > 10 / (cast NonZero d)} => 13",
            "(13 : {n: Int | n > 10 / cast NonZero d})",
        ),
        (
            "data D (k: ?) = C ? ?\nlet f (x: Int) (y: D (x : ?)) = 0\nf 0 (fromJSON \"0\")",
            "(fromJSON \"0\" : D (cast ? 0))",
        ),
    ] {
        let after = accepted(client, before).pop().flatten().unwrap();
        assert!(after.ends_with(written), "{after}");
        let uri = client.open("a.seam", &after);
        assert_eq!(client.errors(&uri), [""; 0], "{after}");
        assert_eq!(casts(client, &uri), Vec::<Value>::new(), "{after}");
    }
}

#[test]
fn no_edit_lets_a_witness_choose_an_argument() {
    let client = &mut Client::new();
    let text = "let either <A> (a: A) (b: A) = 0\n\
                either (fn k => fn (x: Int) => 0) (fn (k: Int) => fn (x: Nat) => 0)";
    let [Some(inner), None] = &accepted(client, text)[..] else {
        panic!("only the cast on the inner function can be written");
    };
    assert!(inner.ends_with("(cast (Int -> Int) (fn (x: Nat) => 0 : Nat -> Int)))"), "{inner}");
    let uri = client.open("a.seam", inner);
    assert_eq!(client.errors(&uri), [""; 0], "{inner}");
}

#[test]
fn no_edit_writes_a_type_that_differs_within_its_own_circle() {
    let client = &mut Client::new();
    for field in ["{r: ? | next r}", "List {r: D | length (next r) <= 1}"] {
        let text = format!("let next (r: D) = r.l\ndata D = D {{l: {field}}}\nD (0 : ?)");
        assert_eq!(accepted(client, &text).last(), Some(&None), "{text}");
    }
}

#[test]
fn no_edit_repeats_what_prints() {
    let text = "let f (n: Int) (m: {m: Int | m > n}) = m\nf (print 1; 1) (fromJSON \"2\")";
    assert_eq!(accepted(&mut Client::new(), text), [None]);
}

/// Functions that fit together in many ways, some of which end in a blame.
const DEFINITIONS: &str = "\
let id x = x
let inc (n: Int) = n + 1
let lower (n: Nat) = n - 1
let apply (f: Int -> Int) = f 1
let total (xs: List Int) = foldl (fn sum x => sum + x) 0 xs
let swap (p: (Int, Int)) = (snd p, fst p)
";

#[rustfmt::skip]
const FORMS: &[&str] = &[
    "id (#)", "id (#)", "inc (id (#))", "lower (id (#))", "id (#) + # * 2", "id inc (#)",
    "apply (id (fn x => x + #))", "apply (fn x => id x)", "(id (fn (b: Bool) => #)) (id true)",
    "total [id (#), #]", "total (id [#, #])", "fst (swap (id (#, #)))", "snd (id (1, #))",
    "if id (#) == 1 then # else id (#)", "(if true then id else inc) (#)", "(id {a = #}).a",
    "let y = id (#) in y + 1", "match id (Some (#)) with | Some y => y | _ => # end",
    "(if false then fn x => x + 1 else fn (x: Int) => #) 2", "100 / id (#)", "inc (id \"a\")",
];

fn expression(random: &mut fastrand::Rng, depth: u32) -> String {
    if depth == 0 {
        return random.u8(..3).to_string();
    }
    let parts = FORMS[random.usize(..FORMS.len())].split('#').map(str::to_owned);
    let join = |before, after| format!("{before}({}){after}", expression(random, depth - 1));
    parts.reduce(join).unwrap()
}

/// What the program prints, and whom it blames.
fn outcome(client: &Client, text: &str) -> Value {
    client.write("run.seam", text);
    let mut command = Command::new(env!("CARGO_BIN_EXE_seam"));
    let output = command.args(["run", "--format", "json"]).arg(client.path("run.seam")).output();
    let report: Value = serde_json::from_slice(&output.unwrap().stdout).unwrap();
    json!([report["output"], report["error"]["kind"], report["error"]["party"]])
}

/// `SEAM_ROUNDS` sets the number of programs.
#[test]
fn accepting_any_hint_keeps_the_meaning() {
    let programs = std::env::var("SEAM_ROUNDS").map_or(30, |count| count.parse().unwrap());
    let (mut client, mut random, mut tried) = (Client::new(), fastrand::Rng::with_seed(3), 0);
    for _ in 0..programs {
        let text = format!("{DEFINITIONS}{}", expression(&mut random, 2));
        let uri = client.open("a.seam", &text);
        if !client.errors(&uri).is_empty() {
            continue;
        }
        let (hints, meaning) = (casts(&mut client, &uri), outcome(&client, &text));
        for hint in &hints {
            let after = edited(&text, &hint["textEdits"]);
            client.replace_all(&uri, &after);
            assert_eq!(client.errors(&uri), [""; 0], "{after}");
            assert!(casts(&mut client, &uri).len() < hints.len(), "{text}\n\n{after}");
            assert_eq!(outcome(&client, &after), meaning, "{text}\n\n{after}");
            tried += 1;
        }
    }
    assert!(tried > programs, "too few programs had casts");
}
