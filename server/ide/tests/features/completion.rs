//! Completion and signature help.

use expect_test::{Expect, expect};

use crate::fixture::Fixture;

const SHAPES: &str = "\n//- geo/shape.seam
data Shape = Circle {r: Int} | Rect {w: Int, h: Nat}
/// The size.
let area (s: Shape) : Int = 1
let _secret = 1
";

fn offered(text: &str) -> Vec<String> {
    Fixture::new(text).ask(seam_ide::completions).items.into_iter().map(|it| it.text).collect()
}

#[track_caller]
fn first(count: usize, text: &str, expected: Expect) {
    let items = Fixture::new(text).ask(seam_ide::completions).items.into_iter().take(count);
    let lines = items.map(|it| {
        [Some(it.text), it.ty, it.documentation]
            .into_iter()
            .flatten()
            .collect::<Vec<_>>()
            .join(" · ")
            + "\n"
    });
    expected.assert_eq(&lines.collect::<String>());
}

#[test]
fn names_that_fit_the_expected_type_come_first() {
    first(
        4,
        "let valid (n: Int) = true\nlet f (va: Int) (vb: Bool) vc = if v$0 then 1 else 2",
        expect![[r#"
            vb · Bool
            vc · ?
            valid · Int -> Bool
            va · Int
        "#]],
    );
    first(
        2,
        &format!("import geo.shape (Shape)\nlet f (a: Int) : Shape = $0{SHAPES}"),
        expect![[r#"
            Circle · Int -> Shape
            Rect · Int -> Nat -> Shape
        "#]],
    );
    first(
        2,
        "let Name = String\nlet Nap = 1\nlet f (x: Na$0",
        expect![[r#"
        Name · Type
        Nat · Type · The integers from 0 up.
    "#]],
    );
}

#[test]
fn only_the_locals_in_scope_are_offered() {
    let text = "let f zz1 = let zz2 = (fn zz3 => 1) in match 1 with | zz4 => 1 | zz5 => zz$0 end; let zz6 = 1 in 2";
    assert_eq!(offered(text), ["zz1", "zz2", "zz5"]);
    assert_eq!(offered("let f zz = 1 +\n  $0")[0], "zz");
    assert_eq!(offered("let f zz = 1 ) z$0")[0], "zz");
}

#[test]
fn with_nothing_expected_the_nearest_come_first() {
    assert_eq!(offered("let zone = 1\nlet f y = $0")[..3], ["y", "f", "zone"]);
    assert_eq!(offered("//- a.sage\nlet rec fact (n:Int) : Int = fac$0"), ["fact"]);
}

#[test]
fn a_dot_offers_fields_or_the_public_names_of_a_module() {
    first(
        9,
        &format!("import geo.shape\nlet f (s: shape.Shape) : Nat = s.$0{SHAPES}"),
        expect![[r#"
            h · Nat
            r · Int
            w · Int
        "#]],
    );
    first(
        9,
        &format!("import geo.shape\nshape.$0{SHAPES}"),
        expect![[r#"
            Circle · Int -> Shape
            Rect · Int -> Nat -> Shape
            area · Shape -> Int · The size.
            Shape · Type
        "#]],
    );
    assert_eq!(offered("let f p = p.left + p.$0"), ["left"]);
}

#[test]
fn a_pattern_offers_its_own_constructors_first() {
    let text = format!("import geo.shape\nlet f (s: shape.Shape) = match s with | $0{SHAPES}");
    assert_eq!(offered(&text)[..2], ["Circle", "Rect"]);
}

#[test]
fn braces_offer_the_labels_that_are_missing() {
    assert_eq!(offered(&format!("import geo.shape (Shape)\nRect {{w = 1, $0}}{SHAPES}")), ["h"]);
    assert_eq!(offered(&format!("import geo.shape (Shape)\nRect {{$0}}{SHAPES}")), ["h", "w"]);
    assert_eq!(
        offered(&format!(
            "import geo.shape (Shape)\nmatch 1 : ? with | Rect {{h = 1, $0}} => 1 end{SHAPES}"
        )),
        ["w"]
    );
}

#[test]
fn an_import_offers_modules_and_then_their_names() {
    assert_eq!(offered(&format!("import $0{SHAPES}")), ["geo", "std"]);
    assert_eq!(offered(&format!("import geo.$0{SHAPES}")), ["shape"]);
    assert_eq!(offered("import std.str$0"), ["string"]);
    assert_eq!(offered(&format!("import geo.shape (Circle, Rect, $0){SHAPES}")), ["area", "Shape"]);
}

#[test]
fn a_keyword_may_be_whole_or_the_start_of_a_name() {
    assert_eq!(offered("let inc = 1\nlet f = 1 + in$0")[..2], ["in", "inc"]);
    assert!(offered("$0").contains(&"print".to_owned()));
}

#[test]
fn comments_strings_numbers_and_new_names_get_nothing() {
    for text in ["// pri$0", "\"pri$0\"", "1$0", "1.$0", "let pri$0", "let f (le$0"] {
        assert_eq!(offered(text), [""; 0], "{text}");
    }
}

#[track_caller]
fn signature(text: &str, expected: Expect) {
    let shown = Fixture::new(text).ask(seam_ide::signature_help).map(|mut found| {
        if let Some(range) = found.active.map(|active| &found.parameters[active]) {
            found.label.insert(range.end, '»');
            found.label.insert(range.start, '«');
        }
        found.label
    });
    expected.assert_eq(&shown.unwrap_or_default());
}

#[test]
fn a_signature_marks_the_argument_at_the_cursor() {
    signature("map $0", expect!["map <A, B> «(f: A -> B)» (xs: List A) : List B"]);
    signature("map show $0", expect!["map <A, B> (f: A -> B) «(xs: List A)» : List B"]);
    signature("map sh$0ow [1]", expect!["map <A, B> «(f: A -> B)» (xs: List A) : List B"]);
    signature(
        "map show (append [1] $0)",
        expect!["append <A> (xs: List A) «(ys: List A)» : List A"],
    );
    signature("let f (g: Int -> List Int -> Int) = g 1 [$0", expect!["g Int «(List Int)» : Int"]);
    signature(
        &format!("import geo.shape\nshape.Rect {{h = $0}}{SHAPES}"),
        expect!["Rect (w: Int) «(h: Nat)» : Shape"],
    );
    signature("1 + $0", expect![[""]]);
}
