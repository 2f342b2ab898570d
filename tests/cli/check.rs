//! `seam check`

use expect_test::expect;
use serde_json::json;

use crate::support::{Finished, Project, finish};

fn paths(finished: &Finished) -> Vec<String> {
    let files = finished.json()["files"].as_array().unwrap().clone();
    files.iter().map(|file| file["path"].as_str().unwrap().replace('\\', "/")).collect()
}

#[test]
fn json_counts_characters_from_one() {
    let report = Project::of("let f é = (\"🦀\", é + 1)\n").seam("check --format json main.seam");
    let range = json!({"start": {"line": 1, "column": 17}, "end": {"line": 1, "column": 18}});
    let expected = json!({"files": [{
        "path": "main.seam",
        "diagnostics": [],
        "casts": [{"range": range, "from": "?", "to": "Int", "explicit": false, "kind": "checked",
                   "blames": ["expression"]}],
        "definitions": [{"name": "f", "type": "? -> (String, Int)"}],
    }]});
    assert_eq!((report.json(), report.status), (expected, Some(0)));
}

#[test]
fn errors_show_excerpts_labels_help_and_witnesses() {
    let program = "\
let label (n: Int) : String =
  n + 1

let share (total: Int) (count: Int) = total / count

labl 2
";
    expect![[r#"
        error[type-mismatch]: expected `String`, found `Int`
         --> main.seam:2:3
          |
        1 | let label (n: Int) : String =
          |                      ------ expected because of this annotation
        2 |   n + 1
          |   ^^^^^

        error[refuted]: expected `NonZero`, but `count` can be `0`
         --> main.seam:4:47
          |
        4 | let share (total: Int) (count: Int) = total / count
          |                                               ^^^^^ fails for count = 0
          |
          = help: `count != 0` has to hold here: test it first, ask for it in a parameter's type, or check it at run time with `cast`

        error[unbound-name]: `labl` is not defined
         --> main.seam:6:1
          |
        6 | labl 2
          | ^^^^
          |
          = help: did you mean `label`?

        Checked 1 file: 3 errors.
        For an explanation, run `seam explain type-mismatch`.
        --- status 1
    "#]].assert_eq(&Project::of(program).seam("check main.seam").transcript());
}

#[test]
fn warnings_leave_the_status_at_0() {
    expect![[r#"
        warning[always-fails]: this cast to `Bool` always fails: the value has type `Int`
         --> <stdin>:1:1
          |
        1 | 1 : ? : Bool
          | ^^^^^   ---- this annotation asks for it

        Checked 1 file: 1 warning.
        --- status 0
    "#]]
    .assert_eq(&Project::new().seam_reading("check -", "1 : ? : Bool").transcript());
}

#[test]
fn an_error_in_an_import_is_reported_once_in_its_own_file() {
    let project = Project::of("import geo.shape\nshape.area 2\n")
        .with("geo/shape.seam", "let area (r: Int) : Int = true\n");
    expect![[r#"
        error[type-mismatch]: expected `Int`, found `Bool`
         --> geo/shape.seam:1:27
          |
        1 | let area (r: Int) : Int = true
          |                     ---   ^^^^
          |                     |
          |                     expected because of this annotation

        Checked 2 files: 1 error.
        For an explanation, run `seam explain type-mismatch`.
        --- status 1
    "#]]
    .assert_eq(&project.seam("check main.seam").transcript());
    assert_eq!(
        paths(&project.seam("check --format json . main.seam")),
        ["geo/shape.seam", "main.seam"]
    );
}

#[test]
fn an_unreadable_file_does_not_hide_the_others() {
    let finished = Project::of("1 + true").seam("check gone.seam main.seam");
    assert!(finished.stdout.contains("type-mismatch") && finished.stderr.contains("gone.seam"));
    assert_eq!(finished.status, Some(2));
}

#[test]
fn a_very_long_line_is_cut() {
    let program = format!("let xs : List Int = [{}true{}]", "1, ".repeat(2000), ", 1".repeat(2000));
    expect![[r#"
        error[type-mismatch]: expected `Int`, found `Bool`
        --> main.seam:1:6022
         = at `true, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1…`
        ::: main.seam:1:10
         = at `List Int = [1, 1, 1, 1, 1, 1, 1, 1, 1, 1…`: expected because of this annotation

        Checked 1 file: 1 error.
        For an explanation, run `seam explain type-mismatch`.
        --- status 1
    "#]]
    .assert_eq(&Project::of(program).seam("check main.seam").transcript());
}

#[test]
fn colour_can_be_forced_and_the_text_cannot_drive_the_terminal() {
    let project = Project::of("1 + \"\u{1b}[2J\"");
    let plain = project.seam("check main.seam").stdout;
    assert!(plain.contains("type-mismatch") && !plain.contains('\u{1b}'), "{plain}");
    let mut command = project.command("check main.seam");
    command.env("CLICOLOR_FORCE", "1");
    let coloured = finish(command, b"").stdout;
    assert!(coloured.contains('\u{1b}') && !coloured.contains("\u{1b}[2J"), "{coloured}");
}

#[test]
fn summary_and_deny_casts() {
    let project = Project::of("let inc x = x + 1\nlet one : Nat = 1\ninc one\n")
        .with("typed.seam", "import main\nlet two = main.inc 1\n");
    expect![[r#"
        checked   safe  proved
              1      1       1  main.seam
              1      0       0    inc
              0      0       1    one
              0      1       0  typed.seam
              0      1       0    two
              1      2       1  total

        Checked 2 files: no errors.
        --- status 0
    "#]]
    .assert_eq(&project.seam("check --summary .").transcript());
    expect![[r#"
        error[checked-cast]: a checked cast `? ⇒ Int` remains
         --> main.seam:1:13
          |
        1 | let inc x = x + 1
          |             ^ it is an operand of `+`

        Checked 1 file: 1 error.
        For an explanation, run `seam explain checked-cast`.
        --- status 1
    "#]]
    .assert_eq(&project.seam("check --deny-casts main.seam").transcript());
    assert_eq!(project.seam("check --deny-casts typed.seam").status, Some(0));
    let report = project.seam("check --summary --format json main.seam").json();
    assert_eq!(report["files"][0]["summary"], json!({"checked": 1, "safe": 1, "proved": 1}));
}

#[test]
fn settings_apply_below_their_folder_and_a_flag_overrides_them() {
    let project = Project::new()
        .with("seam.toml", "matching = \"sound\"\n")
        .with("lib/light.seam", "data Light = On | Off\n")
        .with(
            "app/main.seam",
            "import lib.light (Light)\nlet f (l: Light) = match l with | On => 1 end\n",
        );
    assert_eq!(project.seam("check app/main.seam").status, Some(0));
    assert!(project.seam("check --matching exact app/main.seam").stdout.contains("missing-cases"));
}

#[test]
fn an_unknown_setting_is_named() {
    let project = Project::of("1").with("seam.toml", "semantics = \"lazy\"\nmatchng = \"sound\"\n");
    expect![[r#"
        --- stderr
        error: unknown key `matchng`; the keys are `matching` and `semantics`
         --> seam.toml:2:1
          |
        2 | matchng = "sound"
          | ^^^^^^^

        --- status 2
    "#]]
    .assert_eq(&project.seam("check main.seam").transcript());
}

#[test]
fn a_folder_is_searched_as_git_would() {
    let project = Project::of("1")
        .with(".gitignore", "build/\n*.old.seam\n")
        .with(".git/stray.seam", "(")
        .with(".hidden/a.seam", "1")
        .with("build/b.seam", "(")
        .with("c.old.seam", "(")
        .with("deep/er/d.sage", "1;;")
        .with("notes.txt", "(");
    #[cfg(unix)]
    std::os::unix::fs::symlink("..", project.path("deep/loop")).unwrap();
    let found = project.seam("check --format json .");
    assert_eq!(paths(&found), [".hidden/a.seam", "deep/er/d.sage", "main.seam"]);
    assert_eq!(found.status, Some(0));
    assert_eq!(project.seam("check c.old.seam").status, Some(1));
}

#[test]
fn a_witness_names_only_the_variables_that_matter() {
    let witness = |program: &str| {
        let report = Project::of(program).seam("check --format json main.seam").json();
        report["files"][0]["diagnostics"][0]["witness"].clone()
    };
    assert_eq!(
        witness("let f (total: Int) (guests: Int) = total / guests"),
        json!({"guests": "0"})
    );
    assert_eq!(
        witness("let f (total: Int) (xs: List Int) = map (fn x => total / x) xs"),
        json!({"xs": "[0]", "x": "0"})
    );
    assert_eq!(
        witness("let f (a: Int) (xs: List Int) = let g (k: Int) = 10 / k in length xs + g a"),
        json!({"a": "0", "k": "0"})
    );
}

#[test]
fn advice_on_a_signature_can_be_followed() {
    let count = |header: &str, wanted: &str, result: &str| {
        format!(
            "let count {header} (xs: List Int) : {result} =\n  \
               match xs with | [] => 0 | _ :: rest => 1 + count 0 rest end\n\
             let f (k: NonZero) (xs: List Int) : {wanted} = count k xs\n"
        )
    };
    let programs = [
        ("(k: Int)", "{n: Int | n >= 0 || n == 10 / k}"),
        ("(k: Int)", "{n: Int | n >= 0 || n == count k xs + 1}"),
        ("(_: Int)", "{n: Int | n >= 0 || k > 1000000 * k * k}"),
    ];
    for (header, wanted) in programs {
        let advised = Project::of(count(header, wanted, "Int")).seam("check main.seam");
        assert!(format!("{advised:?}").contains("`count` as `Nat`"), "{advised:?}");
        let followed = Project::of(count(header, wanted, "Nat"));
        let report = followed.seam("check --deny-casts --format json main.seam");
        assert_eq!(report.status, Some(0), "{report:?}");
    }
}

#[test]
fn advice_names_no_parameter_that_another_hides() {
    let advice = |second: &str| {
        let program = format!(
            "let zero (n: Int) ({second}: List Int) : Int =
  match {second} with | [] => 0 | _ :: rest => zero 0 rest end
let small (a: Nat) (ys: List Int) : {{k: Int | k * k <= a * a}} = zero a ys\n"
        );
        Project::of(program).seam("check main.seam").transcript()
    };
    assert!(advice("xs").contains("k * k <= n * n"), "{}", advice("xs"));
    assert!(advice("n").contains("weak-signature") && !advice("n").contains("k * k <= n * n"));
}

#[test]
fn a_witness_shows_what_a_function_in_a_field_returns() {
    let program = "data S = S {f: Int -> Int}\nlet j (s: S) : Int = 100 / (s.f 3 - 7)\n";
    let report = Project::of(program).seam("check --format json main.seam").json();
    assert_eq!(report["files"][0]["diagnostics"][0]["witness"]["s"], "S {f = (fn _ => 7)}");
}

#[test]
fn a_dependent_function_in_a_witness_answers_only_where_it_is_called() {
    let program = "let h (next: (x: Int) -> {y: Int | y > x}) = 10 / (next 0 - 1)\n";
    let report = Project::of(program).seam("check --format json main.seam").json();
    let next = &report["files"][0]["diagnostics"][0]["witness"]["next"];
    assert_eq!(next, "fn x => if x == 0 then 1 else panic \"unused\"");
}

#[test]
fn an_indented_expression_is_sent_to_the_first_column() {
    let says_so = |text: &str| {
        let report = Project::of(text).seam("check main.seam");
        assert!(report.stdout.contains("not-a-function"), "{}", report.stdout);
        report.stdout.contains("first column")
    };
    assert!(says_so("let f (x: Int) =\n  x + 1\n\n  f 2"));
    assert!(says_so("let f (x: Int) = x\nlet y = (f 1) // one\n  print y"));
    assert!(!says_so("let f (x: Int) =\n  x + 1 x"));
}
