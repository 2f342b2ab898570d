use expect_test::{Expect, expect};
use seam_ide::{Hint, TextEdit};
use seam_syntax::TextRange;

use crate::fixture::{Fixture, apply};

/// Shows the text with its type hints, and then with all of them accepted.
#[track_caller]
fn check(text: &str, expected: Expect) {
    let fixture = Fixture::new(text);
    let hints = seam_ide::type_hints(&fixture.analysis, fixture.file, fixture.whole());
    let drawn = |hint: &Hint| TextEdit {
        range: TextRange::empty(hint.offset),
        text: format!("‹{}›", hint.label),
    };
    let edits = hints.iter().flat_map(|hint| hint.edits.clone());
    let accepted = apply(fixture.text(), edits.collect());
    expected.assert_eq(&format!(
        "{}\n{accepted}\n",
        apply(fixture.text(), hints.iter().map(drawn).collect())
    ));
    let others = &text[fixture.text().len()..];
    assert_eq!(Fixture::new(&(accepted + others)).errors().len(), fixture.errors().len());
}

#[test]
fn parameters_and_results() {
    check(
        "let inc x = x + 1",
        expect![[r#"
            let inc ‹(›x‹: ?›‹)›‹ : Int› = x + 1
            let inc (x: ?) : Int = x + 1
        "#]],
    );
    check(
        "let f (n: Nat) : Int = let m = n in let g y _ = m in g 1 2",
        expect![[r#"
            let f (n: Nat) : Int = let m‹: Nat› = n in let g ‹(›y‹: ?›‹)› _‹ : Nat› = m in g 1 2
            let f (n: Nat) : Int = let m : Nat = n in let g (y: ?) _ : Nat = m in g 1 2
        "#]],
    );
    check(
        "let count n = if n == 0 then 0 else count (n - 1)",
        expect![[r#"
            let count ‹(›n‹: ?›‹)›‹ : ?› = if n == 0 then 0 else count (n - 1)
            let count (n: ?) : ? = if n == 0 then 0 else count (n - 1)
        "#]],
    );
    check(
        "let twice <A> (x: A) = map (fn y => (y, y)) [x]",
        expect![[r#"
            let twice <A> (x: A)‹ : List (A, A)› = map (fn ‹(›y‹: A›‹)› => (y, y)) [x]
            let twice <A> (x: A) : List (A, A) = map (fn (y: A) => (y, y)) [x]
        "#]],
    );
}

#[test]
fn a_type_is_written_as_the_file_can_name_it() {
    let module = "//- m.seam\ndata T = C\nlet c = C\nlet _Hidden = Int\nlet h : _Hidden = 1\n";
    check(
        &format!("import m\nlet a = m.c\nlet b = m.h\n{module}"),
        expect![[r#"
        import m
        let a‹: T› = m.c
        let b‹: _Hidden› = m.h

        import m
        let a : m.T = m.c
        let b = m.h

    "#]],
    );
}

#[test]
fn written_types_and_errors_get_none() {
    check(
        "let a : Int = 1\nlet b = 1 : Nat\nlet c = oops",
        expect![[r#"
        let a : Int = 1
        let b = 1 : Nat
        let c = oops
        let a : Int = 1
        let b = 1 : Nat
        let c = oops
    "#]],
    );
}

#[test]
fn only_the_range_is_covered() {
    let fixture = Fixture::new("let a = 1\nlet b$0 = true\nlet c = 2");
    let hints =
        seam_ide::type_hints(&fixture.analysis, fixture.file, TextRange::empty(fixture.offset));
    assert_eq!(Vec::from_iter(hints.iter().map(|hint| &*hint.label)), [": Bool"]);
}
