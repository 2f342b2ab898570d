use expect_test::{Expect, expect};

use crate::fixture::Fixture;

/// Shows each fix for the first file with the lines that it changes, and sees that the project
/// then has no error. A `*` marks a preferred fix.
#[track_caller]
fn check(text: &str, expected: Expect) {
    let fixture = Fixture::new(text);
    let mut shown = String::new();
    for ranked in seam_ide::ranked_fixes(&fixture.analysis, fixture.file, fixture.whole()) {
        let fix = ranked.fix;
        let edited = fixture.edited(&fix.edits);
        assert_eq!(Fixture::new(&edited).errors(), [""; 0], "{edited}");
        let changed = |from: &str, other: &str, mark: &str| -> String {
            let lines = from.lines().filter(|line| !other.lines().any(|it| it == *line));
            lines.map(|line| format!("{mark} {line}").trim_end().to_owned() + "\n").collect()
        };
        let added = changed(&edited, text, "+");
        shown += &format!(
            "{}{}\n{}",
            if ranked.is_preferred { "* " } else { "" },
            fix.title,
            if added.is_empty() { changed(text, &edited, "-") } else { added }
        );
    }
    expected.assert_eq(&shown);
}

#[test]
fn a_near_miss_is_corrected_if_the_name_fits() {
    check(
        "let count = 1\nlet court = true\n1 + coumt",
        expect![[r#"
            * Change to `count`
            + 1 + count
        "#]],
    );
    check(
        "import m\nm.aera\n//- m.seam\nlet area = 1",
        expect![[r#"
            * Change to `area`
            + m.area
        "#]],
    );
    check(
        "data P = P {width: Int}\nlet f (p: P) = p.widht",
        expect![[r#"
            * Change to `width`
            + let f (p: P) = p.width
        "#]],
    );
    check(
        "data Shape = Circle Int\nCircel 2",
        expect![[r#"
            * Change to `Circle`
            + Circle 2
        "#]],
    );
}

#[test]
fn a_missing_import_is_added() {
    check(
        "// About this file.\n\n// About a.\nlet a = area\n//- geo/shape.seam\nlet area = 1",
        expect![[r#"
            * Import `area` from `geo.shape`
            + import geo.shape (area)
        "#]],
    );
    check(
        "import m (a) // why\na + b\n//- m.seam\nlet a = 1\nlet b = 2",
        expect![[r#"
            * Import `b` from `m`
            + import m (a, b) // why
        "#]],
    );
    check(
        "string.trim \" a\"",
        expect![[r#"
            * Import `std.string`
            + import std.string
            +
        "#]],
    );
    check(
        "trim \" a\"",
        expect![[r#"
            * Import `trim` from `std.string`
            + import std.string (trim)
            +
        "#]],
    );
}

#[test]
fn an_import_goes_below_a_header_and_keeps_the_line_ends() {
    let fixture = Fixture::new("#!/usr/bin/env seam\r\n// About a.\r\nlet a = trim \"\"\r\n");
    let fixes = seam_ide::fixes(&fixture.analysis, fixture.file, fixture.whole());
    let expected = "#!/usr/bin/env seam\r\nimport std.string (trim)\r\n\r\n// About a.\r\nlet a = trim \"\"\r\n";
    assert_eq!(fixture.edited(&fixes[0].edits), expected);
}

#[test]
fn an_import_that_would_close_a_cycle_is_not_offered() {
    check("let a = b\n//- m.seam\nimport main\nlet b = 1", expect![[""]]);
}

#[test]
fn missing_cases_are_added_in_the_style_of_the_others() {
    check(
        "data T = A | B Int | C {x: Int}\nlet f (t: T) =\n  match t with\n  | A => 1 // first\n  end",
        expect![[r#"
            * Add the missing cases, each with a `panic` to replace
            +   | B _ => panic "not yet written"
            +   | C _ => panic "not yet written"
        "#]],
    );
    check(
        "let f (xs: List Int) : Nat = match xs with | [] => 0 end",
        expect![[r#"
            * Add the missing case, with a `panic` to replace
            + let f (xs: List Int) : Nat = match xs with | [] => 0 | _ :: _ => panic "not yet written" end
        "#]],
    );
}

#[test]
fn a_refutation_is_met_by_a_parameter_s_type_or_a_cast() {
    check(
        "let g (k: Nat) = k\nlet f (n: Int) = g n",
        expect![[r#"
            Give `n` the type `Nat`, which callers must then meet
            + let f (n: Nat) = g n
            Check it at run time with `cast Nat`, which can fail
            + let f (n: Int) = g (cast Nat n)
        "#]],
    );
    check(
        "let g (k: Nat) = k\nlet f (a: Int) (b: Int) = g (a - b)",
        expect![[r#"
            Give `b` the type `{b: Int | a - b >= 0}`, which callers must then meet
            + let f (a: Int) (b: {b: Int | a - b >= 0}) = g (a - b)
            Check it at run time with `cast Nat`, which can fail
            + let f (a: Int) (b: Int) = g (cast Nat (a - b))
        "#]],
    );
    check(
        "let f (d: {d: Int | d < 9}) = 10 / d",
        expect![[r#"
            Give `d` the type `{d: Int | d < 9 && d != 0}`, which callers must then meet
            + let f (d: {d: Int | d < 9 && d != 0}) = 10 / d
            Check it at run time with `cast NonZero`, which can fail
            + let f (d: {d: Int | d < 9}) = 10 / cast NonZero d
        "#]],
    );
}

#[test]
fn a_condition_on_a_local_is_put_in_terms_of_the_parameter() {
    check(
        "let g (k: Nat) = k\nlet f (n: Int) = let m = n - 1 in let k = m in g k",
        expect![[r#"
            Give `n` the type `{n: Int | (n - 1) >= 0}`, which callers must then meet
            + let f (n: {n: Int | (n - 1) >= 0}) = let m = n - 1 in let k = m in g k
            Check it at run time with `cast Nat`, which can fail
            + let f (n: Int) = let m = n - 1 in let k = m in g (cast Nat k)
        "#]],
    );
}

#[test]
fn a_parameter_is_not_refined_if_that_refutes_a_caller() {
    check(
        "let f (n: Int) = 10 / n\n//- user.seam\nimport main\nmain.f 0",
        expect![[r#"
            Check it at run time with `cast NonZero`, which can fail
            + let f (n: Int) = 10 / cast NonZero n
        "#]],
    );
}

#[test]
fn a_weak_signature_is_tightened_in_its_own_module() {
    let size = "let size (xs: List Int) : Int = match xs with | [] => 0 | _ :: r => 1 + size r end";
    check(
        &format!("import m\nlet f (xs: List Int) : Nat = m.size xs\n//- m.seam\n{size}"),
        expect![[r#"
            * Declare the result of `size` as `Nat`
            + let size (xs: List Int) : Nat = match xs with | [] => 0 | _ :: r => 1 + size r end
        "#]],
    );
}

#[test]
fn branches_that_disagree_are_annotated_as_a_whole() {
    check(
        "let f (b: Bool) = if b then 1 else if b then 2 else true",
        expect![[r#"
            Allow both types with `: ?`, and check each use at run time
            + let f (b: Bool) = if b then 1 else if b then 2 else true : ?
        "#]],
    );
    check(
        "let f (b: Bool) = (match b with | true => 1 | false => \"\" end); 2",
        expect![[r#"
            Allow both types with `: ?`, and check each use at run time
            + let f (b: Bool) = (match b with | true => 1 | false => "" end : ?); 2
        "#]],
    );
}

#[test]
fn unused_names_go() {
    let module = "//- m.seam\nlet a = 1\nlet b = 2";
    check(
        &format!("import m (a, b)\nb\n{module}"),
        expect![[r#"
            * Remove `a` from the import
            + import m (b)
        "#]],
    );
    check(
        &format!("import m\n1\n{module}"),
        expect![[r#"
            * Remove the import
            - import m
        "#]],
    );
    check(
        "let f = let x = 1 in 2",
        expect![[r#"
            Call it `_x` to silence the warning
            + let f = let _x = 1 in 2
        "#]],
    );
}

#[test]
fn a_covered_case_goes() {
    check(
        "let f (b: Bool) = match b with | true => 1 | false => 2 | _ => 3 end",
        expect![[r#"
        Remove the case
        + let f (b: Bool) = match b with | true => 1 | false => 2 end
    "#]],
    );
    check(
        "let f (n: Int) = match n with\n  | _ => 1 // all\n  | 0 => 2 end",
        expect![[r#"
        Remove the case
        +    end
    "#]],
    );
}

/// The titles of the fixes for a file that has this error.
#[track_caller]
fn titles(text: &str, error: &str) -> Vec<String> {
    let fixture = Fixture::new(text);
    assert!(fixture.errors().iter().any(|it| it.contains(error)), "{:?}", fixture.errors());
    let fixes = seam_ide::fixes(&fixture.analysis, fixture.file, fixture.whole());
    fixes.into_iter().map(|fix| fix.title).collect()
}

#[test]
fn a_name_that_exists_comes_before_a_near_miss_and_before_what_its_lack_causes() {
    let first = |text: &str| titles(text, "not defined").remove(0);
    let module = "\n//- shape.seam\nlet area = 1";
    assert_eq!(first(&format!("let shapes = {{area = 0}}\nshape.area{module}")), "Import `shape`");
    assert_eq!(first(&format!("import shape\narea{module}")), "Import `area` from `shape`");

    let fixture =
        Fixture::new("let sizes = 1\nsize\n//- a.seam\nlet size = 1\n//- b.seam\nlet size = 2");
    let fixes = seam_ide::ranked_fixes(&fixture.analysis, fixture.file, fixture.whole());
    assert!(fixes.len() > 2 && fixes.iter().all(|it| !it.is_preferred), "{fixes:?}");
}

#[test]
fn no_fix_changes_what_a_name_means_or_relies_on_one_that_is_hidden() {
    let module = "\n//- ev.seam\ndata Res = Some {v: Int} | Other";
    assert_eq!(titles(&format!("let f (x: Res) = 1\nSome 1{module}"), "Res"), [""; 0]);
    assert_eq!(titles(&format!("let f (x: Res) = 1\nOther{module}"), "Res").len(), 1);
    let partial = "let panic x = 0\nlet f (b: Bool) = match b with | true => 1 end";
    assert_eq!(titles(partial, "false"), [""; 0]);
}

#[test]
fn a_broken_specification_is_neither_shifted_nor_hidden() {
    for text in [
        "let share (total: Nat) (guests: {n: Int | n > 0}) : {each: Nat | each * guests >= total} =\n  total / guests",
        "let double (n: Int) : {r: Int | r >= n} = let m = n + n in m",
        "let double : (n: Int) -> {r: Int | r >= n} = fn n => n + n",
        "let f (n: Int) : Nat × {r: Int | r >= n} = (0, n + n)",
        "let f (n: Int) : List {r: Int | r >= n} = match n with | 0 => [] | _ => (n + n) :: [] end",
        "let f (n: Int) : Option {r: Int | r >= n} = if n > 9 then None else Some (n + n)",
    ] {
        assert_eq!(titles(text, "expected"), [""; 0], "{text}");
    }
}

#[test]
fn any_other_check_within_a_result_can_be_asked_of_the_callers() {
    for text in [
        "let f (n: Int) : Nat = n",
        "let previous (n: Nat) : Nat = n - 1",
        "let f (n: Int) : Option Int = Some (10 / n)",
        "data Account = Account {balance: Nat}\nlet f (n: Int) : Account = Account {balance = n}",
    ] {
        assert!(titles(text, "expected")[0].starts_with("Give `n`"), "{text}");
    }
}

#[test]
fn a_precondition_must_leave_some_call_that_reaches_the_check() {
    for text in ["let f (n: Int) = 10 / (n - n)", "let f (n: Int) = if n == 0 then 10 / n else 1"] {
        assert!(!titles(text, "expected").iter().any(|it| it.starts_with("Give")), "{text}");
    }
}

#[test]
fn a_cast_that_must_fail_is_not_offered() {
    assert_eq!(titles("let f (n: Int) = n / 0", "expected"), [""; 0]);
}

#[test]
fn a_fix_that_mends_comes_before_one_that_hides() {
    let found = titles("let count = 1\nlet f = let x = 1 in coumt", "coumt");
    assert_eq!(found, ["Change to `count`", "Call it `_x` to silence the warning"]);
}

#[test]
fn a_fix_captures_no_name() {
    check("let f = let _x = 1 in let x = 2 in _x", expect![[""]]);
    let text = "let shape = {x = 1}\nshape.x + area\n//- shape.seam\nlet x = 2\nlet area = 3";
    assert_eq!(titles(text, "area"), [""; 0]);
}

#[test]
fn other_items_do_not_stand_in_the_way_of_a_fix() {
    let text = "import m\nlet a = 1 + true\n//- m.seam\nlet b = 1";
    assert_eq!(titles(text, "expected"), ["Remove the import"]);
    let text =
        "let idle = 0\nlet base = 1\nlet _count = base\nlet rest = idle\nlet f = _coumt + 1\nf";
    assert_eq!(titles(text, "_coumt"), ["Change to `_count`"]);
}

#[test]
fn an_import_can_follow_the_last_item() {
    let text = "let a = trim \"\" ++ m.b\nimport m // last\n//- m.seam\nlet b = \"\"";
    assert_eq!(titles(text, "trim"), ["Import `trim` from `std.string`"]);
}

#[test]
fn a_name_is_corrected_without_waiting_for_the_proofs_that_follow() {
    let found = titles("let f (count: Int) : Int = 10 / coumt", "coumt");
    assert_eq!(found, ["Change to `count`"]);
}
