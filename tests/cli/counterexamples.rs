//! The counterexample database.

mod lapsing;
mod running;
mod stored;

use expect_test::expect;

use crate::support::{Project, finish};

const DATABASE: &str = ".seam/counterexamples.jsonl";

/// True of all numbers but one, which neither the prover nor small values can find.
const RULE: &str = "\
let mix (n: Int) (rounds: Int) : Int = if rounds <= 0 then n else mix ((n * n + 1) % 1000003) (rounds - 1)
let Lucky : Type = {n: Int | mix n 50 != 450334}
";

fn failing() -> Project {
    Project::of(format!("{RULE}let admit (x: Int) : Lucky = x\nadmit 123456\n"))
}

/// The code and the witness of each refutation.
fn objections(project: &Project, file: &str) -> Vec<String> {
    let report = project.seam(&format!("check --format json {file}")).json();
    let all = report["files"].as_array().unwrap().iter();
    let all = all.flat_map(|file| file["diagnostics"].as_array().unwrap());
    let all = all.filter(|it| it["code"] == "refuted" || it["code"] == "can-fail");
    all.map(|it| format!("{} {}", it["code"].as_str().unwrap(), it["witness"])).collect()
}

fn recorded() -> Project {
    let project = failing();
    assert_eq!(objections(&project, "main.seam"), [""; 0]);
    assert_eq!(project.seam("run main.seam").status, Some(3));
    project
}

fn lines(project: &Project) -> Vec<String> {
    String::from_utf8_lossy(&project.read(DATABASE)).lines().map(str::to_owned).collect()
}

#[test]
fn a_failed_run_refutes_its_obligation_and_lists_the_other_places() {
    let project = failing().with("other.seam", "import main (Lucky)\nlet g (y: Int) : Lucky = y\n");
    let run = project.seam("run main.seam");
    let transcript = [
        &run.stderr[run.stderr.find("warning").unwrap()..],
        &project.seam("check main.seam").transcript(),
        &project.seam("counterexamples list").transcript(),
    ];
    expect![[r#"
        warning: this check can fail, which is now recorded in `.seam/counterexamples.jsonl`
         |
         = note: from now on the checker reports it; `seam counterexamples forget 3abcab56` undoes that
         = also refuted: other.seam:2:26
        error[refuted]: expected `Lucky`, but a failed run showed that `x` can be `123456`
         --> main.seam:3:30
          |
        3 | let admit (x: Int) : Lucky = x
          |                      -----   ^ fails for x = 123456
          |                      |
          |                      this annotation asks for it
          |
          = help: `mix x 50 != 450334` has to hold here: test it first, ask for it in a parameter's type, or check it at run time with `cast`; `seam counterexamples forget 3abcab56` forgets that run

        Checked 1 file: 1 error.
        For an explanation, run `seam explain refuted`.
        --- status 1
        3abcab56  x : Lucky
          failed in main.seam on 123456, with x = 123456
          refutes main.seam:3:30
          refutes other.seam:2:26
        1 counterexample in `.seam/counterexamples.jsonl`.
        --- status 0
    "#]].assert_eq(&transcript.concat());
}

#[test]
fn names_layout_and_surroundings_do_not_matter() {
    let renamed = RULE.replace("rounds", "k").replace("Lucky", "Fine").replace(" else", "\n  else");
    let uses = "\
let same (count: Int) : Fine = count
let wider (label: String) (z: Nat) : Fine = if z > 5 then z else cast Fine 0
let guarded (z: Int) : Fine = if z < 5 then z else cast Fine 0
let gradual (z: Int) other : Fine = z
";
    let project = recorded().with("other.seam", format!("// A copy.\n{renamed}{uses}"));
    let wanted = [r#"refuted {"count":"123456"}"#, r#"refuted {"z":"123456"}"#, "can-fail null"];
    assert_eq!(objections(&project, "other.seam"), wanted);
}

#[test]
fn a_change_to_a_definition_that_it_mentions_lifts_it() {
    let project = recorded();
    let text = String::from_utf8(project.read("main.seam")).unwrap();
    let project = project.with("main.seam", text.replace("n * n + 1", "n * n + 2"));
    assert_eq!(objections(&project, "main.seam"), [""; 0]);
    assert!(project.seam("counterexamples list").stdout.contains("refutes nothing"));
    let project = project.with("main.seam", text + "let unrelated = 1\n");
    assert_eq!(objections(&project, "main.seam"), [r#"refuted {"x":"123456"}"#]);
}

#[test]
fn data_is_recorded_and_replayed() {
    let rule = "let Good : Type = {xs: List (Option Int) | match xs with | [Some n, None] => lucky n | _ => true end}\n\
                let lucky (n: Int) : Bool = mix n 50 != 450334\n";
    let project = Project::of(format!(
        "{RULE}{rule}let f (xs: List (Option Int)) : Good = xs\nf [Some 123456, None]\n"
    ))
    .with("b.seam", "import main (Good)\nlet g (n: Nat) (ys: List (Option Int)) : Good = ys\n");
    assert_eq!(project.seam("run main.seam").status, Some(3));
    assert!(
        objections(&project, "b.seam").contains(&r#"refuted {"ys":"[Some 123456, None]"}"#.into())
    );
}

#[test]
fn a_failed_cast_from_the_unknown_type_or_with_cast_records_nothing() {
    for program in ["let admit x : Lucky = x", "let admit (x: Int) = cast Lucky x"] {
        let project = Project::of(format!("{RULE}{program}\nadmit 123456\n"));
        assert_eq!(project.seam("run main.seam").status, Some(3));
        assert!(!project.path(".seam").exists(), "{program}");
    }
}

#[test]
fn a_check_on_the_input_is_refuted_by_the_run_that_fails_it() {
    let project = Project::of("let count : {n: Int | n > 0} = length args\ncount\n");
    assert_eq!(project.seam("run main.seam").status, Some(3));
    assert_eq!(objections(&project, "main.seam"), ["refuted {}"]);
}

#[test]
fn it_lies_beside_the_settings_or_else_beside_the_file_that_was_run() {
    let library = format!("{RULE}let admit (x: Int) : Lucky = x\n");
    let project =
        Project::of("import lib.rule\nrule.admit 123456\n").with("lib/rule.seam", &library);
    assert_eq!(project.seam("run main.seam").status, Some(3));
    assert_eq!((lines(&project).len(), project.seam("check lib/rule.seam").status), (1, Some(1)));

    let project =
        Project::new().with("seam.toml", "").with("app/a.seam", library + "admit 123456\n");
    assert_eq!(project.seam("run app/a.seam").status, Some(3));
    assert_eq!((lines(&project).len(), project.seam("check app").status), (1, Some(1)));
}

#[test]
fn damaged_and_newer_lines_are_kept_and_stop_nothing() {
    let strange: &[u8] =
        b"<<<<<<< ours\r\n{\"version\":99,\"new\":[]}\n\xff\xfe\n{\"version\":1,\"obliga";
    let project = failing().with(DATABASE, strange);
    assert_eq!(project.seam("run main.seam").status, Some(3));
    assert_eq!(project.seam("check main.seam").status, Some(1));
    let listed = project.seam("counterexamples list").stdout;
    assert!(
        listed.contains("1 line: from a newer") && listed.contains("3 lines: damaged"),
        "{listed}"
    );
    assert_eq!(project.seam("counterexamples forget").stdout, "Forgot 1 counterexample.\n");
    assert_eq!(project.read(DATABASE), [strange, b"\n"].concat());
    assert_eq!(project.seam("check main.seam").status, Some(0));
}

#[test]
fn forget_takes_the_ids_that_list_shows() {
    let project = recorded();
    let listed = project.seam("counterexamples list").stdout;
    assert_eq!(project.seam("counterexamples forget 0000").status, Some(2));
    assert_eq!(lines(&project).len(), 1);
    assert_eq!(project.seam(&format!("counterexamples forget {}", &listed[..8])).status, Some(0));
    assert_eq!(objections(&project, "main.seam"), [""; 0]);
}

#[test]
fn runs_at_once_lose_no_entry() {
    let program =
        |n: u32| format!("{RULE}let admit (x: Int) : Lucky = x + {n}\nadmit {}\n", 123456 - n);
    let project = (0..6).fold(Project::new(), |project, n| {
        project.with("seam.toml", "").with(&format!("p{n}.seam"), program(n))
    });
    std::thread::scope(|scope| {
        for n in 0..6 {
            let command = project.command(&format!("run p{n}.seam"));
            scope.spawn(|| assert_eq!(finish(command, b"").status, Some(3)));
        }
    });
    assert_eq!((lines(&project).len(), objections(&project, ".").len()), (6, 6));
}

#[test]
fn a_folder_that_cannot_be_written_only_gives_a_warning() {
    // A file in the folder's place stops even the superuser.
    let project = failing().with(".seam", "");
    let run = project.seam("run --format json main.seam");
    assert_eq!((run.status, &run.json()["error"]["kind"]), (Some(3), &"blame".into()));
    assert!(run.stderr.contains("cannot record the counterexample"), "{}", run.stderr);
    assert_eq!(project.seam("check main.seam").status, Some(0));
}
