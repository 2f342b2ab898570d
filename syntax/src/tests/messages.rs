//! Error messages, as a user reads them. Each program has one mistake, and gets one error.

use std::fmt::Write;

use expect_test::{ExpectFile, expect_file};

use crate::{Language, Parse};

fn check(language: Language, programs: &[&str], snapshot: ExpectFile) {
    let mut page = String::new();
    for text in programs {
        let errors: Vec<_> = Parse::new(text, language).errors().collect();
        let [error] = &errors[..] else { panic!("{text:?} gives {errors:#?}") };
        let (before, after) = text.split_at(error.range.start().into());
        let line_len = after.find('\n').unwrap_or(after.len());
        let column = before.chars().rev().take_while(|&c| c != '\n').count();
        let carets = "^".repeat(text[error.range].chars().count());
        writeln!(page, "{before}{}", &after[..line_len]).unwrap();
        writeln!(page, "{:column$}{carets} {}{}", "", error.message, &after[line_len..]).unwrap();
        error.help.iter().for_each(|help| writeln!(page, "help: {help}").unwrap());
        page.push('\n');
    }
    snapshot.assert_eq(&page);
}

#[test]
fn habits_from_other_languages() {
    let programs = [
        "let f x = if x = 1 then 2 else 3",
        "let f x = match x with | A -> 1 | B => 2 end",
        "let f x = match x with A => 1 | B => 2 end",
        "let f x = match x with | A | B => 2 end",
        "let f x = case x of A => 1",
        "let f = fn x -> x",
        "let f = \\x -> x",
        "let f = x => x + 1",
        "let f (x, y) = x",
        "let f (x: Int) -> Int = x",
        "let rec f x = f x",
        "let x := 1",
        "let p = {x: 1, y: 2}",
        "let b = 1 < x < 3",
        "let b = x <> y",
        "let b = !x",
        "let x = xs |> f",
        "let x = p.0",
        "let x = 0xff",
        "let x = 1;",
        "let x = 1;;",
        "let s = 'a'",
        "f x = x + 1",
        "def f(x) = x",
        "type T = A | B",
        "data P = {x: Int}",
        "data Box<A> = Box A",
        "import a.b as c; d",
        "# a comment",
        "-- a comment",
        "(* a comment *)",
    ];
    check(Language::Seam, &programs, expect_file!["snapshots/habits.txt"]);
}

#[test]
fn missing_parts() {
    let programs = [
        "let f x =\n  let y = x\n  y + 1",
        "let f x =\n  match x with\n  | A => 1\nlet g = 2",
        "let f x = if x then 1",
        "let f x = if x 1 else 2",
        "let f x =\n  print x\n  if x then 1 else 2",
        "let f x =\nx + 1",
        "let x = (1 + 2\nlet y = 3",
        "let x = [1, 2))",
        "let x = 1 + * 2",
        "let x = map fn y => y",
        "let x = {a = 1 b = 2}",
        "let end = 1",
        "let x = 1\n  let y = 2",
        "let x = 1 /* open\nlet y = 2",
        "let s = \"open\nlet y = 2",
        "let s = \"\\d\"",
    ];
    check(Language::Seam, &programs, expect_file!["snapshots/missing.txt"]);
}

#[test]
fn an_indented_item_is_sent_to_the_first_column() {
    let above = [
        "let f x =\n  x + 1",
        "let f x =\n  let y = x in\n  y",
        "let f x =\n  match x with\n  | _ => 1\n  end",
        "data T =\n  | A\n  | B Int",
        "data T",
        "import std.list",
        "print 1",
    ];
    let items = [
        "let g y = y",
        "let g y =\n    let z = y in\n    z",
        "data U = C",
        "open data U",
        "extend U = C",
        "import std.string",
    ];
    for (above, item) in above.iter().flat_map(|above| items.map(|item| (above, item))) {
        // The `in` of a later item is not that of this one.
        let text = format!("{above}\n\n  {item}\n\n  let h = let a = 1 in a");
        let errors =
            Parse::new(&text, Language::Seam).errors().map(|it| it.message).collect::<Vec<_>>();
        let keywords = [item.split(' ').next().unwrap(), "let"];
        let expected =
            keywords.map(|it| format!("expected this `{it}` to start in the first column"));
        assert_eq!(errors, expected, "in {text}");
    }
}

#[test]
fn an_indented_item_is_found_after_an_unfinished_one() {
    for text in [
        "let f x =\n  match x with\n  | _ => 1\n  data T = A",
        "let f x = (1\n  import std.list",
        "let f x = 1 )\n  extend T = A",
        "let f x =\n  print x;\n  let g y = 2",
        "let f x = x\n  let rec g y = 2",
    ] {
        let errors: Vec<_> = Parse::new(text, Language::Seam).errors().collect();
        assert!(format!("{errors:?}").contains("in the first column"), "{text:?} gives {errors:?}");
    }
}

#[test]
fn characters_from_word_processors_and_other_encodings() {
    let programs = [
        "print “hello”",
        "print \"hello”",
        "print ‘hello’",
        "let x = 3 – 1",
        "let b = x ≤ 1",
        "let\u{a0}x\u{a0}=\u{a0})",
        "let caf\u{fffd} = 1",
        "let x = 1 \u{ad}",
    ];
    check(Language::Seam, &programs, expect_file!["snapshots/characters.txt"]);
}

#[test]
fn sage() {
    let programs = [
        "let x = 1",
        "let x = 1\nlet y = 2;;",
        "a < b && c < d;;",
        "a = f b;;",
        "a == b;;",
        "f (-5);;",
        "1.5;;",
        "1;; // a comment",
        "1 */;;",
        "{a = 1};;",
        "(x : Int);;",
        "fn x -> x;;",
        "datatype D = | A;;",
        "datatype D = A (x:Int);;",
        "print “hello”;;",
        "print \"open;;",
    ];
    check(Language::Sage, &programs, expect_file!["snapshots/sage_errors.txt"]);
}
