//! `fromJSON` and `toJSON` on text from outside.

use expect_test::expect;
use fastrand::Rng;
use serde_json::{Value, json};

use crate::support::{Finished, Project};

fn echo(text: &str) -> Finished {
    Project::of("print (toJSON (fromJSON stdin))").seam_reading("run --format json main.seam", text)
}

fn generate(rng: &mut Rng, depth: u32) -> Value {
    const WORDS: [&str; 14] = [
        "a", "", "A", "Some", "None", "Nil", "Cons", "_1", "_2", "head", "É", "X-Y", "\"]\\",
        "\0😀 1",
    ];
    let word = |rng: &mut Rng| WORDS[rng.usize(..WORDS.len())].to_owned();
    let size = rng.usize(..3);
    match rng.u32(..if depth == 0 { 5 } else { 11 }) {
        0 => Value::Null,
        1 => json!(rng.bool()),
        2 => json!(rng.i64(..) >> rng.u32(..64)),
        3 => json!(f64::from(rng.i16(..)) / 4.0),
        4 => json!(word(rng)),
        5 => (0..size).map(|_| generate(rng, depth - 1)).collect(),
        _ => Value::Object((0..size).map(|_| (word(rng), generate(rng, depth - 1))).collect()),
    }
}

#[test]
fn writing_what_was_read_gives_the_same_text() {
    let rounds = std::env::var("SEAM_ROUNDS").map_or(1, |rounds| rounds.parse().unwrap());
    for seed in 0..rounds {
        let mut rng = Rng::with_seed(seed);
        let document: Value = (0..3000).map(|_| generate(&mut rng, 4)).collect();
        let output = echo(&format!("\u{feff}{document:#}")).json()["output"].clone();
        assert!(output == format!("{document}\n"), "seed {seed}");
    }
}

/// The machine builds its values directly, and the stepper builds terms.
#[test]
fn both_evaluators_read_alike() {
    let mut rng = Rng::with_seed(0);
    let document: Value = (0..300).map(|_| generate(&mut rng, 4)).collect();
    let [run, step] = ["run", "step"].map(|command| {
        let arguments = format!("{command} --format json main.seam");
        Project::of("fromJSON stdin").seam_reading(&arguments, document.to_string()).json()
    });
    assert!(run["error"].is_null() && run["output"] == step["output"]);
}

#[test]
fn numbers_and_depth_are_kept() {
    let deep = "[".repeat(9_999) + &"]".repeat(9_999);
    let text = format!("[-{},1.0,5e-324,1.7976931348623157e308,-0.0,{deep}]", "9".repeat(1000));
    assert!(echo(&text).json()["output"] == text + "\n");
}

#[test]
fn a_fault_is_placed_and_named() {
    let (arrays, objects) = ("[".repeat(1_000_000), "{\"a\":".repeat(1_000_000));
    let texts = [
        "",
        "[1,",
        "{\"a\": 1",
        "\"abc",
        "{a: 1}",
        "[1,\n 2,]",
        "[\"é😀\", x]",
        "nul1",
        "[01]",
        "[1x]",
        "1 2",
        "[1e400]",
        "\"\\ud800\"",
        "\"a\\",
        "\"\t\"",
        &arrays,
        &objects,
    ];
    let message = |text: &str| {
        let error = &echo(text).json()["error"];
        assert_eq!(error["kind"], "json");
        format!("{}\n", error["message"].as_str().unwrap())
    };
    expect![[r#"
        cannot read the JSON at line 1, column 1: the text is empty
        cannot read the JSON at line 1, column 4: the text ends before a value is complete
        cannot read the JSON at line 1, column 8: the text ends inside an object
        cannot read the JSON at line 1, column 5: the text ends inside a string
        cannot read the JSON at line 1, column 2: key must be a string
        cannot read the JSON at line 2, column 4: trailing comma
        cannot read the JSON at line 1, column 8: expected value
        cannot read the JSON at line 1, column 4: expected `true`, `false` or `null`
        cannot read the JSON at line 1, column 3: invalid number
        cannot read the JSON at line 1, column 3: expected `,` or `]`
        cannot read the JSON at line 1, column 3: trailing characters
        cannot read the JSON at line 1, column 7: the number is too large for a `Float`
        cannot read the JSON at line 1, column 8: half of a surrogate pair stands alone
        cannot read the JSON at line 1, column 4: the text ends inside a string
        cannot read the JSON at line 1, column 2: control character (\u0000-\u001F) found while parsing a string
        cannot read the JSON at line 1, column 10001: it is nested more than 10000 levels deep
        cannot read the JSON at line 1, column 50001: it is nested more than 10000 levels deep
    "#]].assert_eq(&texts.map(message).concat());
}
