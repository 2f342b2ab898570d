//! The table of errors in the paper on gradually structured data: a test for each column, with a
//! cell for each version. The server itself answers the first three kinds of error, in a run.

use std::fs;

use super::ending;
use crate::support::{Project, repository};

const VERSIONS: [&str; 4] = ["1_untyped", "2_open", "3_declared", "4_closed"];

fn column(expression: &str, cells: [&str; 4]) {
    let endings = VERSIONS.map(|version| {
        let path = repository().join(format!("examples/server/{version}.seam"));
        ending(&Project::of(fs::read_to_string(path).unwrap() + expression), "main.seam")
    });
    assert_eq!(endings, cells);
}

#[test]
fn unknown_command() {
    let answer = r#"Fail "unknown command""#;
    column(
        "handle (Times {key = 10, x = 3, y = 7})",
        [answer, answer, answer, "static type-mismatch"],
    );
}

#[test]
fn invalid_key() {
    column("handle (Plus {key = 1, x = 3, y = 7})", [r#"Fail "invalid key""#; 4]);
}

#[test]
fn unknown_error() {
    let answer = r#""unknown error""#;
    column("describe Overloaded", [answer, answer, answer, "static type-mismatch"]);
}

#[test]
fn invalid_json() {
    column(r#"serve "{Plus""#, ["json"; 4]);
}

#[test]
fn unknown_field() {
    column("withKey (Ping {x = 1}) handle", ["field", "field", "field", "static type-mismatch"]);
}

#[test]
fn wrong_argument() {
    let rejected = "static type-mismatch";
    column("handle 5", ["blame expression", rejected, rejected, rejected]);
}

#[test]
fn ill_formed_plus() {
    let (answer, rejected) = (r#"Fail "unknown command""#, "static wrong-fields");
    column("handle (Plus {key = 10, x = 3, y = 7, z = 0})", [answer, answer, rejected, rejected]);
}

/// Not in the table, but in the paper's text.
#[test]
fn wrong_field_type() {
    let blame = "blame expression";
    column(
        "handle (Plus {key = 10, x = false, y = 7})",
        [blame, blame, blame, "static type-mismatch"],
    );
}
