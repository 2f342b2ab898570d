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

/// Shows the first file after the moves, and then the warnings. The project also has a `shape.seam`.
#[track_caller]
fn check_moves(text: &str, moves: &[(&str, &str)], expected: Expect) {
    let shape = "//- shape.seam\nlet area = 1\nlet Size : Type = Int\ndata T = Dot\n";
    let fixture = Fixture::new(&format!("{text}\n{shape}"));
    assert_eq!(fixture.errors(), [""; 0]);
    let path = |name| Path::new(ROOT).join(name);
    let paths: Vec<_> = moves.iter().map(|(old, new)| (path(old), path(new))).collect();
    let plan = seam_ide::plan_move(&fixture.analysis, &paths, |_| PathBuf::from(ROOT));
    let edited = fixture.edited(&plan.edits);
    if plan.warnings.is_empty() {
        let move_file = |part: &str| {
            let (name, text) = part.split_once('\n').unwrap();
            let new = moves.iter().find(|(old, _)| *old == name).map_or(name, |(_, new)| new);
            format!("{new}\n{text}")
        };
        let project: Vec<_> = edited.split("//- ").map(move_file).collect();
        assert_eq!(Fixture::new(&project.join("//- ")).errors(), [""; 0], "{edited}");
    }
    let first = edited.split("//-").next().unwrap();
    expected.assert_eq(&format!("{first}{}", plan.warnings.join("\n")));
}

const TO_FORM: &[(&str, &str)] = &[("shape.seam", "form.seam")];

#[test]
fn a_local_that_would_hide_the_new_qualifier_is_renamed() {
    check_moves(
        "import shape
let parameter form = form.area + shape.area
let nested form = let form = form + 1 in fn form_1 => form + form_1 + shape.area
let pattern (s: Int ⊎ Int) = match s with | Inl form => form + shape.area | Inr form => form end
let header (form: Int) (size: shape.Size) = form + size
let outOfScope = let form = shape.area in form
let elsewhere form = form.area",
        TO_FORM,
        expect![[r#"
            import form
            let parameter form_2 = form_2.area + form.area
            let nested form_2 = let form_2 = form_2 + 1 in fn form_1 => form_2 + form_1 + form.area
            let pattern (s: Int ⊎ Int) = match s with | Inl form_2 => form_2 + form.area | Inr form => form end
            let header (form_2: Int) (size: form.Size) = form_2 + size
            let outOfScope = let form = form.area in form
            let elsewhere form = form.area
        "#]],
    );
}

#[test]
fn an_import_stays_if_its_new_qualifier_would_change_a_meaning() {
    check_moves(
        "import shape\nlet form = {area = 2}\nform.area + shape.area",
        TO_FORM,
        expect![[r#"
            import shape
            let form = {area = 2}
            form.area + shape.area
            `import shape` in main.seam was not updated: the `form` at main.seam:3 would come to mean the module."#]],
    );
    check_moves(
        "import shape\nimport m (form)\n(form).area + shape.area\n//- m.seam\nlet form = {area = 2}",
        TO_FORM,
        expect![[r#"
            import shape
            import m (form)
            (form).area + shape.area
            `import shape` in main.seam was not updated: the `form` at main.seam:3 would come to mean the module."#]],
    );
    check_moves(
        "import shape\ndata P = P {form: Int, size: shape.Size}",
        TO_FORM,
        expect![[r#"
        import shape
        data P = P {form: Int, size: shape.Size}
        `import shape` in main.seam was not updated: the `form` at main.seam:2 would hide the module."#]],
    );
    check_moves(
        "import shape\nimport web.form\nform.area + shape.area\n//- web/form.seam\nlet area = 2",
        TO_FORM,
        expect![[r#"
            import shape
            import web.form
            form.area + shape.area
            `import shape` in main.seam was not updated: `import web.form` also offers the name `form`."#]],
    );
    check_moves(
        "import shape\n(Form, shape.area)",
        &[("shape.seam", "Form.seam")],
        expect![[r#"
        import shape
        (Form, shape.area)
        `import shape` in main.seam was not updated: the `Form` at main.seam:2 would come to mean the module."#]],
    );
}

#[test]
fn a_qualifier_may_share_its_name_where_nothing_is_captured() {
    check_moves(
        "import shape\nlet form = {width = 2}\nform.width + shape.area",
        TO_FORM,
        expect![[r#"
            import form
            let form = {width = 2}
            form.width + form.area
        "#]],
    );
    check_moves(
        "import shape\nimport form\nform.width + shape.area\n//- form.seam\nlet width = 2",
        &[("shape.seam", "form.seam"), ("form.seam", "shape.seam")],
        expect![[r#"
            import form
            import shape
            shape.width + form.area
        "#]],
    );
}

#[test]
fn an_import_that_cannot_follow_keeps_its_name_from_the_others() {
    check_moves(
        "import shape\nimport form\nlet b = {area = 7}\n(shape.area, form.area, b.area)\n//- form.seam\nlet area = 2",
        &[("shape.seam", "form.seam"), ("form.seam", "b.seam")],
        expect![[r#"
            import shape
            import form
            let b = {area = 7}
            (shape.area, form.area, b.area)
            `import form` in main.seam was not updated: the `b` at main.seam:4 would come to mean the module. It now reads another file, so the program may give other results.
            `import shape` in main.seam was not updated: `import form` also offers the name `form`."#]],
    );
}

#[test]
fn a_path_that_cannot_be_imported_is_warned_of_if_something_imports_it() {
    let fixture = Fixture::new("import shape\nshape.area\n//- shape.seam\nlet area = 1");
    let plan = |old: &str, new: &str| {
        let moves = [(Path::new(ROOT).join(old), Path::new(ROOT).join(new))];
        seam_ide::plan_move(&fixture.analysis, &moves, |path| path.parent().unwrap().into())
    };
    let mut shown = String::new();
    for (old, new) in [
        ("shape.seam", "my-shape.seam"),
        ("shape.seam", "my shapes/shape.seam"),
        ("shape.seam", "_.seam"),
        ("shape.seam", "match.seam"),
        ("shape.seam", "cast.seam"),
        ("shape.seam", "shape.txt"),
        ("shape.seam", "/elsewhere/shape.seam"),
        ("shape.seam", "std/list.seam"),
        ("main.seam", "app/main.seam"),
    ] {
        let plan = plan(old, new);
        assert_eq!(plan.edits, [], "{new}");
        shown += &format!("{}\n", plan.warnings.join(" "));
    }
    expect![[r#"
        `import shape` in main.seam was not updated: `my-shape` is not a name.
        `import shape` in main.seam was not updated: `my shapes` is not a name.
        `import shape` in main.seam was not updated: `_` is not a name.
        `import shape` in main.seam was not updated: `match` is a keyword.
        `import shape` in main.seam was not updated: `cast` is a keyword.
        `import shape` in main.seam was not updated: only a `.seam` file can be imported.
        `import shape` in main.seam was not updated: the module would be outside its project.
        `import shape` in main.seam was not updated: `std.list` is a module of the library.
        `import shape` in main.seam was not updated: the module would be outside its project.
    "#]]
    .assert_eq(&shown);
    assert_eq!(plan("main.seam", "my-main.seam").warnings, [""; 0]);
}
