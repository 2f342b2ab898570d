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
    assert_eq!(offered("let f = let rec zzz n = zz$0"), ["zzz"]);
    assert_eq!(offered("let f = let zzz n = zz$0"), [""; 0]);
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
    let texts = [
        "// pri$0",
        "/// a.$0\nlet f = 1",
        "/* pri$0",
        "\"pri$0\"",
        "\"a.$0",
        "1$0",
        "2e$0",
        "//- a.sage\nlet f x = 1$0",
    ];
    for text in texts {
        assert_eq!(offered(text), [""; 0], "{text}");
    }
    let binders = [
        "let $0",
        "let f = let $0",
        "let f = let rec $0",
        "let f x $0",
        "let f ($0",
        "let f (x: Int) ($0: Int) = 1",
        "let f <A, $0",
        "let f = fn $0",
        "let f = fn x ($0)",
        "let f = λ$0",
        "let f = 1 ) fn $0",
        "data $0",
        "open data T ($0",
        "data T = $0",
        "data T = A Int | $0",
        "data T = A {x: Int, $0}",
        "extend T = $0",
        "let T = {$0: Int | true}",
        "let T : Type = {$0}",
        "let T = ($0: Int) -> Int",
        "//- a.sage\nlet rec f ($0",
    ];
    let patterns = [
        "match 1 with | $0",
        "match 1 with | Some $0 => 1 end",
        "match 1 with | x :: $0",
        "match 1 with | [a, $0]",
        "match 1 with | {a = $0}",
        "match 1 with | ($0: Int)",
        "let f = let (a, $0)",
    ];
    let new_names = binders.iter().flat_map(|text| ["", "S", "n", "in", "le"].map(|it| (text, it)));
    let variables = patterns.iter().flat_map(|text| ["n", "so", "in", "_"].map(|it| (text, it)));
    for (text, word) in new_names.chain(variables) {
        let text = text.replace("$0", &format!("{word}$0"));
        assert_eq!(offered(&text), [""; 0], "{text}");
    }
}

#[test]
fn a_dot_that_selects_nothing_gets_nothing() {
    for end in ["x *.", "x +.", "-.", "x /.", "x <.", "x >=.", "x ==.", "x.a + 1.", "λy.", ") 1."]
    {
        assert_eq!(offered(&format!("let f x = {end}$0")), [""; 0], "{end}");
    }
    assert_eq!(offered("//- a.sage\nlet f (x:Int.$0"), [""; 0]);
    assert_eq!(offered("let f zz = 1.0 *.z$0")[0], "zz");
}

#[test]
fn the_members_of_a_module_are_not_fields() {
    assert_eq!(offered("import std.list\nlet f other = other.size + list.sum other.$0"), ["size"]);
}

#[test]
fn keywords_are_offered_where_they_can_stand() {
    let keywords = |text: &str| {
        let items = Fixture::new(text).ask(seam_ide::completions).items.into_iter();
        items.filter(|it| it.kind.is_none()).map(|it| it.text).collect::<Vec<_>>()
    };
    assert_eq!(keywords("let f x = i$0"), ["if"]);
    assert_eq!(keywords("let f x = let y = x i$0"), ["in"]);
    assert_eq!(keywords("let f x = if x t$0"), ["then", "true"]);
    assert_eq!(keywords("let f x = if x then 1 e$0"), ["else"]);
    assert_eq!(keywords("let f x = match x w$0"), ["with"]);
    assert_eq!(keywords("let f x = match x with | _ => 1 e$0"), ["end"]);
    assert_eq!(keywords("let f x = e$0"), [""; 0]);
    assert_eq!(keywords("let f x = 1\nimp$0"), ["import"]);
    assert_eq!(offered("let f x : ?o$0"), ["open"]);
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
