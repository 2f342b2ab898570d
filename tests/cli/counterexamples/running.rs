//! An entry keeps nothing from running, and speaks only of its own semantics.

use expect_test::expect;

use super::{lines, objections};
use crate::support::Project;

const NEEDS_ARGUMENT: &str = "let count : {n: Int | n > 0} = length args\ncount\n";

fn after_a_bad_input() -> Project {
    let project = Project::of(NEEDS_ARGUMENT);
    assert_eq!(project.seam("run main.seam").status, Some(3));
    assert_eq!(project.seam("check main.seam").status, Some(1));
    project
}

#[test]
fn a_run_only_warns() {
    let project = after_a_bad_input();
    expect![[r#"
        1
        --- stderr
        warning[refuted]: expected `{n: Int | n > 0}`, but a failed run showed that this is `0`
         --> main.seam:1:32
          |
        1 | let count : {n: Int | n > 0} = length args
          |             ----------------   ^^^^^^^^^^^
          |             |
          |             this annotation asks for it
          |
          = help: `length args > 0` has to hold here: test it first, ask for it in a parameter's type, or check it at run time with `cast`; `seam counterexamples forget d2d71df3` forgets that run

        --- status 0
    "#]].assert_eq(&project.seam("run main.seam -- a").transcript());
    let run = project.seam("run --format json main.seam -- a");
    assert_eq!(run.json(), serde_json::json!({"output": "1\n", "error": null}));
}

#[test]
fn the_cast_stays_and_is_recorded_once() {
    let project = after_a_bad_input();
    for command in ["run", "run --semantics eager", "step"] {
        let run = project.seam(&format!("{command} --format json main.seam"));
        assert_eq!((run.status, &run.json()["error"]["kind"]), (Some(3), &"blame".into()));
        assert!(!run.stderr.contains("now recorded"), "{}", run.stderr);
    }
    assert_eq!(lines(&project).len(), 1);
    let report = project.seam("check --format json main.seam").json();
    assert_eq!(report["files"][0]["casts"][0]["kind"], "checked");
}

#[test]
fn the_other_commands_only_warn_too() {
    let project = after_a_bad_input();
    let commands = [
        ("step main.seam -- a", "output"),
        ("casts main.seam", "⟨Nat ⇒ {n: Int | n > 0}⟩"),
        ("core --form casts main.seam", "⟨Nat ⇒ {n: Int | n > 0}⟩"),
        ("core --form annotations main.seam", " : Nat : {n: Int | n > 0})"),
        ("migrate main.seam", ""),
    ];
    for (command, output) in commands {
        let finished = project.seam(command);
        assert_eq!(finished.status, Some(0), "{command}: {finished:?}");
        assert!(finished.stdout.contains(output), "{command}: {finished:?}");
        assert!(finished.stderr.starts_with("warning[refuted]"), "{command}: {finished:?}");
    }
}

#[test]
fn the_prompt_warns_once_and_keeps_the_cast() {
    let session = after_a_bad_input().seam_reading("repl", "import main\n1 + 1\nmain.count\n");
    assert!(session.stdout.contains('2'), "{session:?}");
    assert_eq!(session.stderr.matches("warning[refuted]").count(), 1, "{session:?}");
    assert!(session.stderr.contains("error[blame]"), "{session:?}");
}

#[test]
fn with_other_errors_a_run_prints_what_check_prints() {
    let project = after_a_bad_input().with("main.seam", format!("{NEEDS_ARGUMENT}1 + true\n"));
    let run = project.seam("run --format json main.seam");
    assert_eq!(run.status, Some(1));
    assert_eq!(run.json(), project.seam("check --format json main.seam").json());
}

/// Only the eager semantics sees at once that the function is no `Bool -> Bool`.
const FAILS_IF_EAGER: &str = "\
let hidden : ? = if length args > 0 then 0 else fn (x: Int) => x
let fits : Int = match hidden with | (f: Bool -> Bool) => 1 | _ => 0 end
let share : Int = 10 / (fits + length args)
share
";

#[test]
fn a_failure_under_one_semantics_does_not_refute_the_other() {
    let project = Project::of(FAILS_IF_EAGER);
    let eager = project.seam("run --semantics eager main.seam");
    assert_eq!(eager.status, Some(3));
    assert!(eager.stderr.contains("counts only under the eager semantics"), "{eager:?}");
    assert_eq!(objections(&project, "main.seam"), [""; 0]);
    assert_eq!(project.seam("run main.seam").transcript(), "10\n--- status 0\n");
    let again = project.seam("run --semantics eager main.seam");
    assert!(again.stderr.starts_with("warning[refuted]"), "{again:?}");
    assert_eq!(lines(&project).len(), 1);
    assert!(project.seam("counterexamples list").stdout.contains("only under the eager"));

    let project = project.with("seam.toml", "semantics = \"eager\"\n");
    assert_eq!(objections(&project, "main.seam"), ["refuted {}"]);
    assert_eq!(project.seam("run --semantics lazy main.seam").stderr, "");
}

#[test]
fn a_failure_under_both_has_a_line_for_each_and_one_id() {
    let project = Project::of(FAILS_IF_EAGER.replace("fits + ", "0 * fits + "));
    assert_eq!(project.seam("run main.seam").status, Some(3));
    let project = project.with("seam.toml", "semantics = \"eager\"\n");
    assert_eq!(objections(&project, "main.seam"), [""; 0]);
    assert_eq!(project.seam("run main.seam").status, Some(3));
    assert_eq!(objections(&project, "main.seam"), ["refuted {}"]);
    let listed = project.seam("counterexamples list").stdout;
    let forgotten = project.seam(&format!("counterexamples forget {}", &listed[..8]));
    assert_eq!(forgotten.stdout, "Forgot 2 counterexamples.\n");
}

#[test]
fn a_failure_with_no_function_in_any_cast_refutes_under_both() {
    let project = Project::of(NEEDS_ARGUMENT);
    assert_eq!(project.seam("run --semantics eager main.seam").status, Some(3));
    assert_eq!(objections(&project, "main.seam"), ["refuted {}"]);
}

#[test]
fn an_entry_refutes_no_check_that_a_run_may_never_reach() {
    let project = Project::of(
        "let d (n: Int) : Int = if stdin == \"\" then n else 1\n\
         let raw (x: Int) = 10 / d x\n\
         let gen <A> (n: Int) : A -> A = if d n == 0 then panic \"no\" else fn y => y\n\
         let safe (x: Int) = gen x (10 / d x)\n\
         raw 0\n",
    );
    assert_eq!(project.seam("run main.seam").status, Some(3));
    let checked = project.seam("check --format json main.seam").json();
    let diagnostics = checked["files"][0]["diagnostics"].as_array().unwrap();
    let lines: Vec<_> = diagnostics.iter().map(|it| &it["range"]["start"]["line"]).collect();
    assert_eq!(lines, [2]);
}
