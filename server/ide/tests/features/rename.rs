use std::path::{Path, PathBuf};

use expect_test::{Expect, expect};

use crate::fixture::{Fixture, ROOT};

/// Shows the project after the rename, or the refusal.
#[track_caller]
fn check(text: &str, new: &str, expected: Expect) {
    let fixture = Fixture::new(text);
    let outcome = seam_ide::rename(&fixture.analysis, fixture.file, fixture.offset, new);
    let outcome = outcome.map(|edits| fixture.edited(&edits));
    if let Ok(edited) = &outcome {
        assert_eq!(Fixture::new(edited).errors().len(), fixture.errors().len(), "{edited}");
    }
    expected.assert_eq(&outcome.unwrap_or_else(|why| why));
}

#[test]
fn a_local_changes_within_its_scope() {
    check(
        "let f (x$0: Int) (y: {n: Int | n > x}) = (fn x => x) x",
        "low",
        expect!["let f (low: Int) (y: {n: Int | n > low}) = (fn x => x) low"],
    );
    check("let f x$0 = if x then (x +", "y", expect!["let f y = if y then (y +"]);
}

#[test]
fn a_refined_parameter_of_sage_is_one_name() {
    check(
        "//- a.sage\nlet f (x:Int.x > 0) = x$0;;",
        "y",
        expect![[r#"
        //- a.sage
        let f (y:Int.y > 0) = y;;"#]],
    );
}

#[test]
fn the_case_function_of_a_sage_type_follows_it() {
    check(
        "//- a.sage\ndatatype L$0 = E | C of (r:L);;\ncaseL E Int (fn u => 0) (fn r => 1);;",
        "K",
        expect![[r#"
            //- a.sage
            datatype K = E | C of (r:K);;
            caseK E Int (fn u => 0) (fn r => 1);;"#]],
    );
}

#[test]
fn a_definition_changes_in_every_module() {
    check(
        "import m (f)\nf$0 (m.f 1)\n//- m.seam\nlet f x = f x\n//- n.seam\nlet f = 1",
        "go",
        expect![[r#"
            import m (go)
            go (m.go 1)
            //- m.seam
            let go x = go x
            //- n.seam
            let f = 1"#]],
    );
}

#[test]
fn a_type_a_constructor_and_a_field_are_three_things() {
    let text = "data P = P {x: Int} | Q {x: Int}\nlet f (p: P) : P = match p with | P {x = n} => P {x = n} | _ => Q p.x end";
    check(
        &text.replacen("data P", "data P$0", 1),
        "Point",
        expect![[r#"
        data Point = P {x: Int} | Q {x: Int}
        let f (p: Point) : Point = match p with | P {x = n} => P {x = n} | _ => Q p.x end"#]],
    );
    check(
        &text.replacen("= P", "= P$0", 1),
        "Point",
        expect![[r#"
        data P = Point {x: Int} | Q {x: Int}
        let f (p: P) : P = match p with | Point {x = n} => Point {x = n} | _ => Q p.x end"#]],
    );
    check(
        &text.replacen("p.x", "p.x$0", 1),
        "end",
        expect![[r#"
        data P = P {end: Int} | Q {end: Int}
        let f (p: P) : P = match p with | P {end = n} => P {end = n} | _ => Q p.end end"#]],
    );
}

#[test]
fn a_name_that_would_capture_is_refused() {
    check(
        "let f x =\n  fn y$0 => x + y",
        "x",
        expect!["The renamed `y` would capture the `x` at main.seam:2."],
    );
    check(
        "let size$0 = 1\nlength []",
        "length",
        expect!["The renamed `size` would capture the `length` at main.seam:2."],
    );
    check(
        "data T = A$0\nlet b = B",
        "B",
        expect!["The renamed `A` would capture the `B` at main.seam:2."],
    );
    check(
        "let g$0 = 1\n//- user.seam\nimport main (g)\nprint g",
        "print",
        expect!["The renamed `g` would capture the `print` at user.seam:2."],
    );
}

#[test]
fn a_name_that_would_be_captured_is_refused() {
    check(
        "let k$0 = 1\n//- user.seam\nimport main (k)\nlet f n = n + k",
        "n",
        expect!["At user.seam:2, `n` would not mean what `k` means now."],
    );
    check(
        "let k$0 = 1\n//- user.seam\nimport main\nmain.k",
        "_k",
        expect!["At user.seam:2, `_k` would not mean what `k` means now."],
    );
    check(
        "let f p = match p with | x$0 => x end",
        "X",
        expect!["At main.seam:1, `X` would not mean what `x` means now."],
    );
}

#[test]
fn a_name_that_is_taken_or_malformed_is_refused() {
    check("let a$0 = 1\nlet b = 2", "b", expect!["`b` is already taken in main.seam."]);
    check("let a$0 = 1", "match", expect!["`match` is a keyword."]);
    check("let a$0 = 1", "a b", expect!["`a b` is not a name."]);
    check("data T = A$0", "a", expect!["`a` must start with a capital letter."]);
}

#[test]
fn what_untyped_code_may_reach_by_its_spelling_is_refused() {
    check(
        "data P = P {x$0: Int}\nlet get p = p.x",
        "y",
        expect![
            "The `x` at main.seam:2 has no declared type, so it may or may not be this field. Give it one first."
        ],
    );
}

#[test]
fn only_the_project_s_own_names_can_be_prepared() {
    let refusals = [
        "pri$0nt 1",
        "1 : In$0t",
        "import std.li$0st",
        "Le$0af",
        "1$0",
        "data T = C Int\n(C 1)._1$0",
    ];
    let refusals =
        refusals.map(|text| Fixture::new(text).ask(seam_ide::prepare_rename).unwrap_err() + "\n");
    expect![[r#"
        `print` is part of the library, so it cannot be renamed.
        `Int` is built in, so it cannot be renamed.
        `list` is a module. Rename its file, and its imports will follow.
        `Leaf` is not declared, so not all of its uses can be found.
        There is no name here to rename.
        `_1` is a position, not a name.
    "#]]
    .assert_eq(&refusals.concat());
    let fixture = Fixture::new("let ab$0c = 1");
    assert_eq!(&fixture.text()[fixture.ask(seam_ide::prepare_rename).unwrap()], "abc");
}

#[track_caller]
fn moved(old: &str, new: &str, expected: Expect) {
    let fixture = Fixture::new(
        "import geo.shape (area)\nlet f shape = shape.x\nshape.area + area\n//- geo/shape.seam\nlet area = 1\n",
    );
    let moves = [(Path::new(ROOT).join(old), Path::new(ROOT).join(new))];
    let edits = seam_ide::move_files(&fixture.analysis, &moves, |_| PathBuf::from(ROOT));
    expected.assert_eq(fixture.edited(&edits).split("//-").next().unwrap());
}

#[test]
fn imports_follow_a_file_or_a_folder() {
    moved(
        "geo/shape.seam",
        "figure.seam",
        expect![[r#"
        import figure (area)
        let f shape = shape.x
        figure.area + area
    "#]],
    );
    moved(
        "geo",
        "plane/flat",
        expect![[r#"
        import plane.flat.shape (area)
        let f shape = shape.x
        shape.area + area
    "#]],
    );
    moved(
        "geo/shape.seam",
        "not a name.seam",
        expect![[r#"
        import geo.shape (area)
        let f shape = shape.x
        shape.area + area
    "#]],
    );
}
