//! `unused` and `similar-constructor`.

use expect_test::{Expect, expect};

use crate::fixture::Fixture;

const MODULE: &str = "\n//- m.seam\ndata Tree = Leaf\nlet a = 1\nlet b = 2";

#[track_caller]
fn check(text: &str, expected: Expect) {
    let fixture = Fixture::new(text);
    let found = fixture.analysis.diagnostics(fixture.file).into_iter();
    let lines = found
        .map(|it| format!("{} at {}: {}\n", it.code.name(), &fixture.text()[it.range], it.message));
    expected.assert_eq(&lines.collect::<String>());
}

#[test]
fn local_lets_and_private_definitions_can_be_unused() {
    check(
        "let f = let x = 1 in let _y = 2 in let rec g n = g n in 3",
        expect![[r#"
        unused at x: `x` is never used
        unused at g: `g` is never used
    "#]],
    );
    check(
        "let _loop n = _loop n\nlet _used = 1\nlet public = _used",
        expect![[r#"
        unused at _loop: `_loop` is never used
    "#]],
    );
}

#[test]
fn parameters_and_pattern_variables_cannot() {
    check("let f x = fn y => let (a, b) = (1, 2) in match 1 with | n => 2 end", expect![[""]]);
}

#[test]
fn an_import_is_unused_as_a_whole_or_name_by_name() {
    check(
        &format!("import m (a){MODULE}"),
        expect![[r#"
        unused at m: nothing from `m` is used
    "#]],
    );
    check(
        &format!("import m (a, b, Tree)\n(a, Leaf){MODULE}"),
        expect![[r#"
        unused at b: `b` is never used
    "#]],
    );
    check(
        &format!("import m (a)\nm.b{MODULE}"),
        expect![[r#"
        unused at a: `a` is never used
    "#]],
    );
}

#[test]
fn an_import_that_extends_a_type_is_used() {
    check("import more\n//- more.seam\nopen data T = A\nextend T = B", expect![[""]]);
}

#[test]
fn a_use_in_half_typed_code_counts() {
    check(
        &format!("import m (a)\nlet _p = 1\nlet f = ) a _p{MODULE}"),
        expect![[r#"
        syntax at ): expected an expression after `=`, found `)`
    "#]],
    );
}

#[test]
fn an_undeclared_constructor_may_be_a_slip() {
    check(
        "data Shape = Circle Int\nlet f x = match x with | Circel n => Circel n | _ => Done end",
        expect![[r#"
            similar-constructor at Circel: `Circel` is not declared, so it is not the same as `Circle`
            similar-constructor at Circel: `Circel` is not declared, so it is not the same as `Circle`
        "#]],
    );
}

#[test]
fn a_constructor_that_is_declared_elsewhere_is_no_slip() {
    check(
        &format!(
            "import m\ndata U = Leak\nlet f (t: m.Tree) = match t with | Leaf => 1 end{MODULE}"
        ),
        expect![[""]],
    );
}
