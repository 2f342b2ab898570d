//! The corners of JSON's grammar. `library/json.rs` has the rest, through the command line.

use seam_core::{Builtin, Prim, Term};

/// The text read and written again, or else the message from the place on.
fn echo(text: &str) -> String {
    let apply = |builtin, operand| Prim::Builtin(builtin).apply(&[operand]);
    match apply(Builtin::FromJson, Term::string(text)) {
        Ok(value) => apply(Builtin::ToJson, value).unwrap().printed(),
        Err(failure) => failure.message.replace("cannot read the JSON at ", ""),
    }
}

#[test]
fn escapes_numbers_and_spaces() {
    assert_eq!(
        echo(r#""\"\\\/\b\f\n\r\t\u001F\u00e9\ud83d\ude00""#),
        r#""\"\\/\b\f\n\r\t\u001fé😀""#
    );
    assert_eq!(echo("\u{feff}[-0,\u{a0}1E+2,\r0.5e-1]"), "[0,100.0,0.05]");
}

#[test]
fn faults() {
    for (text, message) in [
        ("[1", "line 1, column 3: the text ends inside a list"),
        ("{\"a\" 1}", "line 1, column 6: expected `:`"),
        ("{\"a\": 1 2}", "line 1, column 9: expected `,` or `}`"),
        ("[\r1,\r\n1.]", "line 3, column 3: invalid number"),
        (r#""\x""#, "line 1, column 3: invalid escape"),
        (r#""\u00é""#, "line 1, column 6: invalid escape"),
        (r#""\u00"#, "line 1, column 6: the text ends inside a string"),
        (r#""\udc00""#, "line 1, column 7: half of a surrogate pair stands alone"),
        ("[“a”]", "line 1, column 2: expected straight quotes, found typographic quotes"),
    ] {
        assert_eq!(echo(text), message, "{text}");
    }
}
