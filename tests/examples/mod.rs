//! The programs in `examples/`.

mod server;

use std::fs;

use expect_test::{expect, expect_file};
use serde_json::Value;

use crate::support::{Project, repository};

/// A copy, since a failed run may record a counterexample. With the path of each program.
fn examples() -> (Project, Vec<String>) {
    let folder = repository().join("examples");
    let (mut project, mut programs) = (Project::new(), Vec::new());
    for entry in ignore::WalkBuilder::new(&folder).sort_by_file_name(Ord::cmp).build() {
        let path = entry.unwrap().into_path();
        if path.is_file() {
            let name = path.strip_prefix(&folder).unwrap().to_str().unwrap().replace('\\', "/");
            project = project.with(&name, fs::read(&path).unwrap());
            programs.extend(name.ends_with(".seam").then_some(name));
        }
    }
    (project, programs)
}

fn all<'a>(report: &'a Value, key: &str) -> impl Iterator<Item = &'a Value> + use<'a> {
    report[key].as_array().unwrap().iter()
}

/// How a run ends: in its first static error, in a run-time error, or with its last line.
fn ending(project: &Project, arguments: &str) -> String {
    let report = project.seam(&format!("run --format json {arguments}")).json();
    let text = |value: &Value| value.as_str().unwrap_or_default().to_owned();
    if report.get("files").is_some() {
        let mut diagnostics = all(&report, "files").flat_map(|file| all(file, "diagnostics"));
        let error = diagnostics.find(|diagnostic| diagnostic["severity"] == "error").unwrap();
        return format!("static {}", text(&error["code"]));
    }
    match &report["error"] {
        Value::Null => text(&report["output"]).lines().last().unwrap_or_default().to_owned(),
        error => format!("{} {}", text(&error["kind"]), text(&error["party"])).trim().to_owned(),
    }
}

/// How the run of an example ends once `old` is replaced by `new`.
fn edited(path: &str, old: &str, new: &str) -> String {
    let text = fs::read_to_string(repository().join("examples").join(path)).unwrap();
    assert!(text.contains(old), "{path} has no `{old}`");
    ending(&Project::of(text.replacen(old, new, 1)), "main.seam")
}

#[test]
fn they_are_formatted_and_listed() {
    let (project, programs) = examples();
    assert_eq!(project.seam("fmt --check .").status, Some(0));
    let readme = String::from_utf8(project.read("README.md")).unwrap();
    for program in programs.iter().filter(|program| !program.starts_with("sales/")) {
        assert!(readme.contains(program), "the README does not list {program}");
    }
    assert!(String::from_utf8(project.read("tour.seam")).unwrap().lines().count() < 60);
}

#[test]
fn their_casts_and_output_are_as_recorded() {
    let (project, programs) = examples();
    let (input, mut record) = (project.read("sales/orders.json"), String::new());
    for program in programs {
        let report = project.seam(&format!("check --format json {program}")).json();
        let file = all(&report, "files").find(|file| file["path"] == program).unwrap();
        let checked = all(file, "casts").filter(|cast| cast["kind"] == "checked").count();
        record += &format!("=== {program}, checked casts: {checked}\n");
        for diagnostic in all(file, "diagnostics") {
            let (code, line) = (&diagnostic["code"], &diagnostic["range"]["start"]["line"]);
            record += &format!("{code} at line {line}\n");
        }
        let [lazy, eager] = ["", "--audit --semantics eager"]
            .map(|flags| project.seam_reading(&format!("run {flags} {program}"), &input));
        assert_eq!(lazy.status, Some(0), "{}", lazy.transcript());
        assert_eq!(lazy, eager, "{program}");
        record += &lazy.stdout;
    }
    expect_file!["recorded.txt"].assert_eq(&record);
}

#[test]
fn the_edits_that_they_suggest_do_what_they_say() {
    let (tree, sort) = ("hybrid/search_tree.seam", "hybrid/sort.seam");
    let edits = [
        ("tour.seam", "shareWithTip 100 2", "shareWithTip 100 0", "blame expression"),
        ("tour.seam", "hour < 23", "hour <= 23", "static refuted"),
        (tree, "contains lo key left", "contains key hi right", "static refuted"),
        (tree, "7) 99", "7) 100", "blame expression"),
        (sort, "new <= n", "new >= n", "static refuted"),
        (sort, "then new :: ns", "then [new]", "static refuted"),
        ("hybrid/user_name.seam", "ada1815", "ada' --", "static refuted"),
        ("hybrid/printf.seam", "1 2 3", "1 2 false", "static type-mismatch"),
        ("hybrid/printf.seam", "countdown 2 1", "countdown 2 false", "blame context"),
    ];
    for (path, old, new, expected) in edits {
        assert_eq!(edited(path, old, new), expected, "{path} with `{new}`");
    }
}

#[test]
fn the_failures_of_the_type_directed_paper() {
    let (project, _) = examples();
    let row = |name: &str| {
        let [lazy, eager] = ["lazy", "eager"].map(|semantics| {
            ending(
                &project,
                &format!("--semantics {semantics} papers/type_directed.seam -- {name}"),
            )
        });
        format!("{name}: {lazy}, or eagerly {eager}\n")
    };
    expect![[r#"
        head: blame expression, or eagerly blame expression
        argument: blame expression, or eagerly blame expression
        context: blame context, or eagerly blame context
        clash: <fn>, or eagerly blame context
        meet: <fn>, or eagerly blame expression
    "#]]
    .assert_eq(&["head", "argument", "context", "clash", "meet"].map(row).concat());
}

#[test]
fn a_bad_user_name_is_stopped_and_remembered() {
    let (project, _) = examples();
    let run = |name: &str| ending(&project, &format!("hybrid/user_name.seam -- {name}"));
    assert_eq!(run("grace"), "SELECT id FROM users WHERE name = 'grace'");
    assert_eq!(run("admin'--"), "blame expression");
    assert_eq!(run("grace"), "SELECT id FROM users WHERE name = 'grace'");
    let checked = project.seam("check hybrid/user_name.seam");
    assert!(checked.status == Some(1) && format!("{checked:?}").contains("refuted"), "{checked:?}");
}

#[test]
fn the_report_names_the_field_at_fault() {
    let (project, _) = examples();
    let input = String::from_utf8(project.read("sales/orders.json")).unwrap();
    let faults = [
        ("2024-02-29", "2023-02-29", ".orders[6].placed"),
        ("\"discount\": 50", "\"discount\": 150", ".orders[6].lines[0].discount"),
        ("1890", "\"n/a\"", ".products[1].price"),
    ];
    for (old, new, path) in faults {
        let finished = project.seam_reading("run sales/main.seam", input.replace(old, new));
        assert!(finished.status == Some(3) && finished.stderr.contains(path), "{finished:?}");
    }
    let empty = r#"{"name": "nobody", "products": [], "orders": []}"#;
    let finished = project.seam_reading("run sales/main.seam -- summary months", empty);
    assert!(
        finished.stdout.ends_with("median order  -\n\nMONTHS\nnothing was sold\n"),
        "{finished:?}"
    );
}
