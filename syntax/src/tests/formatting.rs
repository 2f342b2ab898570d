//! The formatter's style, and what it leaves alone.

use expect_test::expect_file;

use super::laws;
use crate::format;

#[track_caller]
fn check(text: &str, expected: &str) {
    assert_eq!(format(text), expected);
    laws::formatting_is_safe(text);
}

#[test]
fn style() {
    let text = include_str!("snapshots/unformatted.txt");
    expect_file!["snapshots/formatted.txt"].assert_eq(&format(text));
    laws::formatting_is_safe(text);
}

#[test]
fn a_line_holds_100_characters() {
    let string = |len| format!("\"{}\"", "é".repeat(len));
    check(&format!("let s =\n {}", string(90)), &format!("let s = {}\n", string(90)));
    check(&format!("let s = {}", string(91)), &format!("let s =\n  {}\n", string(91)));
    let with_comment = format!("let s = {} // takes up no room\n", string(90));
    check(&with_comment, &with_comment);
}

#[test]
fn the_start_and_the_end_of_a_file() {
    check("", "");
    check(" \n\n", "");
    check("\n\n// a  ", "// a\n");
    check("\n  1\n\n\n", "1\n");
    check("\u{feff}#!/usr/bin/env seam\n1+1", "\u{feff}#!/usr/bin/env seam\n1 + 1\n");
    check("/// doc\nlet x = a; b", "/// doc\nlet x =\n  a;\n  b\n");
}

#[test]
fn mixed_line_ends_become_the_most_frequent() {
    check("a\nb\r\nc /* \n */\r\nd\r\n", "a\r\nb\r\nc /* \r\n */\r\nd\r\n");
}

#[test]
fn items_with_errors_stay_as_they_are() {
    check("let a=1\nlet b=(  \n\t2\nlet c=3", "let a = 1\nlet b=(  \n\t2\nlet c = 3\n");
    check("let a=1   let b=2\nlet c=3", "let a=1   let b=2\nlet c = 3\n");
    check("/*\nopen data ", "/*\nopen data \n");
    check("# wrong\nlet a=1", "# wrong\nlet a = 1\n");
    check("let a=1\n/* open\nlet b=2", "let a = 1\n/* open\nlet b=2\n");
}

#[test]
fn no_line_of_an_item_starts_a_new_one() {
    check("a. // c\n b", "a. // c\n  b\n");
    check(
        "if a // c\n then b else r.in // d\n x",
        "if a // c\nthen\n  b\nelse\n  r.in // d\n    x\n",
    );
}
