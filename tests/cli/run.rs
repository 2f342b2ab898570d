//! `seam run`

use std::io::{BufRead, BufReader, Read};
use std::process::Stdio;
use std::sync::mpsc;
use std::thread;

use expect_test::expect;
use serde_json::{Value, json};

use crate::support::{PATIENCE, Project, finish, repository, wait};

fn transcript(program: &str) -> String {
    Project::of(program).seam("run main.seam").transcript()
}

#[test]
fn a_blame_of_the_expression_keeps_the_output() {
    let program =
        "let double (n: Int) = n * 2\nlet parse text = double text\nparse 1\nparse \"two\"\n";
    expect![[r#"
        2
        --- stderr
        error[blame]: expected Int, found "two"
         --> main.seam:2:25
          |
        1 | let double (n: Int) = n * 2
          |                --- the type comes from here
        2 | let parse text = double text
          |                         ^^^^ the cast `? ⇒ Int` on this failed
          |
          = value: "two"
          = expected: Int
          = where: text = "two"
          = note: the cast is there because it is passed to `double`
          = blame: The expression is at fault: its value is wrong.
          = during: the call `parse "two"` at main.seam:4:1

        --- status 3
    "#]]
    .assert_eq(&transcript(program));
}

#[test]
fn a_blame_of_the_context_shows_the_call() {
    let program = "let add (a: Int) (b: Int) = a + b\nlet untyped : ? = add\nuntyped 1 true\n";
    expect![[r#"
        --- stderr
        error[blame]: the argument of the result: expected Int, found true
         --> main.seam:2:19
          |
        2 | let untyped : ? = add
          |               -   ^^^ the cast `Int -> Int -> Int ⇒ ?` on this failed
          |               |
          |               the type comes from here
        3 | untyped 1 true
          | -------------- the wrong value was passed in this call
          |
          = value: true
          = expected: Int
          = path: the argument of the result
          = note: the cast is there because an annotation asks for this type
          = blame: The context is at fault: it gave this function a wrong argument.

        --- status 3
    "#]]
    .assert_eq(&transcript(program));
}

#[test]
fn the_manual_shows_a_true_report() {
    let manual = std::fs::read_to_string(repository().join("docs/command-line.md")).unwrap();
    let block = |language: &str| {
        let (_, rest) = manual.split_once(&format!("```{language}\n")).unwrap();
        rest.split_once("```").unwrap().0
    };
    let report = Project::of(block("seam")).seam("run main.seam").stderr;
    assert_eq!(report.trim_end(), block("text").trim_end());
}

#[test]
fn a_blame_in_data_shows_the_path() {
    let program = "\
data Item = Item {price: Float}
data Order = Order {items: List Item}
let order : Order = fromJSON stdin
";
    let input = r#"{"items": [{"price": 1.5}, {"price": "n/a"}]}"#;
    expect![[r#"
        --- stderr
        error[blame]: .items[1].price: expected Float, found "n/a"
         --> main.seam:3:21
          |
        3 | let order : Order = fromJSON stdin
          |             -----   ^^^^^^^^^^^^^^ the cast `? ⇒ Order` on this failed
          |             |
          |             the type comes from here
          |
          = value: "n/a"
          = expected: Float
          = path: .items[1].price
          = note: the cast is there because an annotation asks for this type
          = blame: The expression is at fault: its value is wrong.

        --- status 3
    "#]]
    .assert_eq(&Project::of(program).seam_reading("run main.seam", input).transcript());
}

#[test]
fn another_error_shows_its_place() {
    expect![[r#"
        before
        --- stderr
        error[io]: cannot read "gone.txt": there is no such file
         --> main.seam:2:1
          |
        2 | readFile "gone.txt"
          | ^^^^^^^^^^^^^^^^^^^

        --- status 3
    "#]]
    .assert_eq(&transcript("print \"before\"\nreadFile \"gone.txt\"\n"));
}

#[test]
fn json_has_the_output_and_the_error() {
    let finished = Project::of("print 3\n(1 : ?) && true\n").seam("run --format json main.seam");
    let mut report = finished.json();
    assert!(report["error"]["message"].take().as_str().unwrap().contains("Bool"));
    assert_eq!(report["error"]["notes"].take()[0], "value: 1");
    let range = json!({"start": {"line": 2, "column": 2}, "end": {"line": 2, "column": 7}});
    let error = json!({"kind": "blame", "party": "expression", "path": "main.seam", "range": range,
                       "message": null, "label": "the cast `? ⇒ Bool` on this failed", "notes": null,
                       "related": [], "locals": {}});
    assert_eq!((report, finished.status), (json!({"output": "3\n", "error": error}), Some(3)));
    let fine = Project::of("1").seam("run --format json main.seam");
    assert_eq!((fine.json(), fine.status), (json!({"output": "1\n", "error": null}), Some(0)));
}

#[test]
fn a_static_error_runs_nothing() {
    let project = Project::of("import other\nprint 1\n").with("other.seam", "let x = 1 + true\n");
    expect![[r#"
        --- stderr
        error[type-mismatch]: expected `Int`, found `Bool`
         --> other.seam:1:13
          |
        1 | let x = 1 + true
          |             ^^^^
          |
          = help: `Int` is needed: it is an operand of `+`

        Stopped by 1 error.
        --- status 1
    "#]]
    .assert_eq(&project.seam("run main.seam").transcript());
    assert_eq!(
        project.seam("run --format json main.seam"),
        project.seam("check --format json main.seam")
    );
}

#[test]
fn a_program_sees_its_arguments_input_and_files() {
    let project = Project::of("args\nstdin\nreadFile \"a.txt\"\n").with("a.txt", "from a file");
    let finished = project.seam_reading("run main.seam -- one --two", "typed");
    assert_eq!(finished.stdout, "[\"one\", \"--two\"]\n\"typed\"\n\"from a file\"\n");
}

#[test]
fn the_semantics_comes_from_the_flag_or_the_settings() {
    let project = Project::of("(fn (x: Int) => x) : ? : Bool -> Bool");
    assert_eq!(project.seam("run main.seam").status, Some(0));
    let project = project.with("seam.toml", "semantics = \"eager\"");
    assert_eq!(project.seam("run main.seam").status, Some(3));
    assert_eq!(project.seam("step main.seam").status, Some(3));
    assert_eq!(project.seam("run --semantics lazy main.seam").status, Some(0));
}

#[test]
fn a_closed_pipe_ends_the_run_quietly() {
    let project = Project::of("let count (n: Int) : Unit = print n; count (n + 1)\ncount 0\n");
    for arguments in ["run main.seam", "step --max-steps 1000000000 main.seam"] {
        let mut command = project.command(arguments);
        let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        BufReader::new(child.stdout.take().unwrap()).lines().next().unwrap().unwrap();
        let (status, mut complaints) = (wait(&mut child), String::new());
        child.stderr.take().unwrap().read_to_string(&mut complaints).unwrap();
        assert_eq!((status, &*complaints), (Some(0), ""), "{arguments}");
    }
}

#[test]
fn output_reaches_a_pipe_while_the_program_computes() {
    let project = Project::of("let spin (n: Int) : Int = spin n\nprint \"so far\"\nspin 0\n");
    for arguments in ["run main.seam", "run --report report.json main.seam"] {
        let mut child = project.command(arguments).stdout(Stdio::piped()).spawn().unwrap();
        let mut pipe = child.stdout.take().unwrap();
        let (sender, receiver) = mpsc::channel();
        thread::spawn(move || {
            let mut seen = [0; 6];
            sender.send(pipe.read_exact(&mut seen).map(|()| seen).ok())
        });
        let seen = receiver.recv_timeout(PATIENCE);
        child.kill().and_then(|()| child.wait()).unwrap();
        assert_eq!(seen, Ok(Some(*b"so far")), "{arguments}");
    }
    assert!(!project.path("report.json").exists());
}

#[test]
fn a_report_file_has_the_json_with_absolute_paths_and_leaves_the_terminal_alone() {
    let fine = "print 1";
    let failing = "import other\nprint 1\nother.inc true";
    let ill_typed = "import other\nother.inc 1 && true";
    for program in [fine, failing, ill_typed] {
        let project = Project::of(program).with("other.seam", "let inc x = x + 1");
        assert_eq!(project.seam("run --report out.json main.seam"), project.seam("run main.seam"));
        let mut absolute = project.command("run --format json");
        absolute.arg(project.path("main.seam").canonicalize().unwrap());
        let mut expected = finish(absolute, b"").json();
        if let Some(output) = expected.get_mut("output") {
            *output = json!("");
        }
        assert_eq!(serde_json::from_slice::<Value>(&project.read("out.json")).unwrap(), expected);
    }
}

#[test]
fn a_report_file_that_cannot_be_written_is_a_wrong_call() {
    let finished = Project::of("print 1").seam("run --report gone/out.json main.seam");
    assert_eq!((&*finished.stdout, finished.status), ("1\n", Some(2)));
    assert!(finished.stderr.contains("cannot write `gone/out.json`"), "{}", finished.stderr);
}

#[test]
fn one_step_is_singular() {
    let finished = Project::of("1 + 2 + 3").seam("step --max-steps 1 --format json main.seam");
    assert_eq!(finished.json()["error"]["message"], "the program takes more than 1 step");
}
