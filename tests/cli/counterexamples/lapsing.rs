//! Which edits an entry outlasts. The checks depend on `args`, so only an entry can refute them.

use super::{RULE, objections};
use crate::support::Project;

/// The file, a text in it, and what replaces that.
type Edit<'a> = (&'a str, &'a str, &'a str);

/// Fails a run of `main.seam`, and then tries each edit alone.
fn assert_after_edits(mut project: Project, checked: &str, lifting: &[Edit], harmless: &[Edit]) {
    let run = project.seam("run main.seam");
    assert!(run.stderr.contains("now recorded"), "{run:?}");
    for (edits, is_refuted) in [(lifting, false), (harmless, true)] {
        for (file, old, new) in edits {
            let text = String::from_utf8(project.read(file)).unwrap();
            assert!(text.contains(old), "{old}");
            project = project.with(file, text.replace(old, new));
            assert!(project.seam("casts main.seam").status == Some(0), "{old} to {new}");
            let found = objections(&project, checked);
            assert_eq!(found.len(), usize::from(is_refuted), "{old} to {new}: {found:?}");
            assert!(found.iter().all(|it| it.starts_with("refuted")), "{old} to {new}: {found:?}");
            project = project.with(file, text);
        }
    }
}

#[test]
fn an_annotation_decides_the_check() {
    let program = "let f (x: Int) : {n: Int | n > x} = length args + x\nf 0\n";
    let lifting = [("main.seam", "n > x", "n > x + 1"), ("main.seam", "args + x", "args + x + 0")];
    let harmless = [
        ("main.seam", "x", "other"),
        ("main.seam", "f ", "g "),
        ("main.seam", " = length args", " = // Why.\n  (length args)"),
        ("main.seam", "f 0", "let unrelated = 1"),
    ];
    assert_after_edits(Project::of(program), "main.seam", &lifting, &harmless);
}

#[test]
fn a_parameter_of_the_callee_decides_the_check() {
    let program = "import lib\nlet f (u: Unit) : Int = lib.need (length args)\nf ()\n";
    let library = "let least = 1\nlet need (n: {n: Int | n >= least}) : Int = n\n";
    let lifting = [("lib.seam", "n >= least", "n > least"), ("lib.seam", "= 1", "= 2")];
    let harmless = [
        ("lib.seam", "least", "smallest"),
        (
            "main.seam",
            "import lib\nlet f (u: Unit) : Int = lib.",
            "import lib (need)\nlet f (u: Unit) : Int = ",
        ),
    ];
    let project = Project::of(program).with("lib.seam", library);
    assert_after_edits(project, "main.seam", &lifting, &harmless);
}

#[test]
fn the_type_of_a_field_decides_the_check() {
    let program = "data Batch = Full {size: {n: Int | n > 0}}\nlet batch = Full (length args)\n";
    let lifting = [("main.seam", "n > 0", "n > 1")];
    let harmless = [("main.seam", "Batch", "Lot")];
    assert_after_edits(Project::of(program), "main.seam", &lifting, &harmless);
}

#[test]
fn later_steps_and_other_branches_have_no_bearing() {
    let program = "\
let f (choice: Option Int) : Int =
  match choice with
  | None => 1
  | Some n =>
    if length args < 5 then
      let share = n / length args in
      share + 2
    else 3
  end
f (Some 1)
";
    let lifting = [("main.seam", "< 5", "> length (readFile \"a\" :: args) - 9")];
    let harmless = [
        ("main.seam", "None => 1", "None => 4"),
        ("main.seam", "share + 2", "share * 2"),
        ("main.seam", "else 3", "else 4"),
    ];
    assert_after_edits(Project::of(program), "main.seam", &lifting, &harmless);
}

#[test]
fn the_calls_of_an_inner_function_have_a_bearing() {
    let program = "\
let share (u: Unit) : Int =
  let divide (extra: Unit -> Int) : Int = 10 / (length args + extra ()) in
  divide (fn _ => 0)
share ()
";
    let project = Project::of(program);
    assert_eq!(project.seam("run main.seam").status, Some(3));
    assert_eq!(objections(&project, "main.seam").len(), 1);
    let project = project.with("main.seam", program.replace("=> 0", "=> 1"));
    assert_eq!(objections(&project, "main.seam"), [""; 0]);
}

#[test]
fn an_inner_function_elsewhere_is_refuted_only_if_it_gets_the_recorded_value() {
    let program = format!("{RULE}let admit (x: Int) : Lucky = x\nadmit 123456\n");
    let other = "\
import main (Lucky)
let fixed (n: Int) : Int = let admit (y: Int) : Lucky = y in admit (n % 2)
let passed (n: Int) : Int = let admit (y: Int) : Lucky = y in admit n
";
    let run = Project::of(program).with("other.seam", other).seam("run main.seam");
    assert!(run.stderr.ends_with("undoes that\n = also refuted: other.seam:3:58\n"), "{run:?}");
}

#[test]
fn a_function_at_an_inferred_type_is_refuted_only_by_the_calls_that_it_gets() {
    let program = "let need (n: {n: Int | n <= length args}) : Int = n\nmap need [1]\n";
    let other = "import main (need)\nmap need [0]\n";
    let project = Project::of(program).with("other.seam", other);
    let run = project.seam("run main.seam");
    assert!(run.stderr.contains("now recorded") && !run.stderr.contains("also refuted"), "{run:?}");
}

const SHAPES: &str = "open data Shape = Dot\n";
const CHECK: &str = "let f (s: Shape) : {s: Shape | length args > 0} = s\n";

fn edits_to_extensions(file: &str) -> [Edit<'_>; 3] {
    [
        (file, "Line Int", "Line Nat"),
        (file, "extend Shape = Line Int\n", ""),
        (file, "extend Shape = Arc", "extend Shape = Ring\nextend Shape = Arc"),
    ]
}

const EXTENSIONS: &str = "extend Shape = Line Int\nextend Shape = Arc\n";
const SWAPPED: &str = "extend Shape = Arc\nextend Shape = Line Int\n";

#[test]
fn an_extension_in_the_same_file_has_a_bearing() {
    let project = Project::of(format!("{SHAPES}{EXTENSIONS}{CHECK}f Dot\n"));
    let harmless = [
        ("main.seam", EXTENSIONS, SWAPPED),
        ("main.seam", "f Dot", "open data Other = One\nextend Other = Two"),
    ];
    assert_after_edits(project, "main.seam", &edits_to_extensions("main.seam"), &harmless);
}

#[test]
fn an_extension_in_an_imported_file_has_a_bearing() {
    let project = Project::of(format!("import shape (Shape)\nimport more\n{CHECK}f Dot\n"))
        .with("shape.seam", SHAPES)
        .with("more.seam", format!("import shape (Shape)\n{EXTENSIONS}"));
    let harmless = [("more.seam", EXTENSIONS, SWAPPED)];
    assert_after_edits(project, "main.seam", &edits_to_extensions("more.seam"), &harmless);
}

#[test]
fn an_extension_in_the_program_that_was_run_has_a_bearing() {
    let project = Project::of(format!("import lib (Shape)\n{EXTENSIONS}lib.f Dot\n"))
        .with("lib.seam", format!("{SHAPES}{CHECK}"));
    let harmless = [("main.seam", EXTENSIONS, SWAPPED), ("main.seam", "lib.f Dot", "1")];
    assert_after_edits(project, "lib.seam", &edits_to_extensions("main.seam"), &harmless);
}

#[test]
fn the_first_extension_in_the_program_has_a_bearing() {
    let project =
        Project::of("import lib (Shape)\nlib.f Dot\n").with("lib.seam", format!("{SHAPES}{CHECK}"));
    let lifting = [("main.seam", "lib.f Dot", "extend Shape = Arc")];
    assert_after_edits(project, "lib.seam", &lifting, &[("main.seam", "lib.f Dot", "1")]);
}
