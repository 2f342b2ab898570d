//! `seam migrate`

use expect_test::expect;

use super::saved_files::utf16;
use crate::support::{Project, repository};

const AREA: &str = "let area w h = w * h\narea 6 7\n";

#[test]
fn it_shows_a_diff_and_the_gain_and_changes_nothing() {
    let project = Project::of(AREA);
    expect![[r#"
        --- main.seam
        +++ main.seam
        @@ -1,2 +1,2 @@
        -let area w h = w * h
        +let area (w: Int) (h: Int) = w * h
         area 6 7
        --- stderr
        Would add 2 annotations, which removes 4 casts (4 before, 0 after).
        --- status 0
    "#]]
    .assert_eq(&project.seam("migrate main.seam").transcript());
    assert_eq!(project.read("main.seam"), AREA.as_bytes());
}

#[test]
fn write_changes_the_file_once() {
    let project = Project::of(AREA);
    expect![[r#"
        --- stderr
        Added 2 annotations, which removes 4 casts (4 before, 0 after).
        --- status 0
    "#]]
    .assert_eq(&project.seam("migrate --write main.seam").transcript());
    assert_eq!(project.read("main.seam"), b"let area (w: Int) (h: Int) = w * h\narea 6 7\n");
    expect![[r#"
        --- stderr
        Found no type to add.
        --- status 0
    "#]]
    .assert_eq(&project.seam("migrate --write main.seam").transcript());
    assert_eq!(project.seam("check --deny-casts main.seam").status, Some(0));
}

#[test]
fn the_encoding_and_the_line_ends_are_kept() {
    let project = Project::of(utf16("\u{feff}let é ü =\r\n  ü + 1\r\n", u16::to_be_bytes));
    project.seam("migrate --write main.seam");
    let migrated = utf16("\u{feff}let é (ü: Int) =\r\n  ü + 1\r\n", u16::to_be_bytes);
    assert_eq!(project.read("main.seam"), migrated);
}

#[test]
fn standard_input_goes_to_standard_output() {
    let finished = Project::new().seam_reading("migrate --write -", "let inc x = x + 1");
    assert_eq!(finished.stdout, "let inc (x: Int) = x + 1");
}

#[test]
fn importers_on_the_disk_count_as_callers() {
    let (library, user) = ("let id x = x\nid 1\n", "import lib.id\nid.id true\n");
    let alone = Project::new().with("lib/id.seam", library).with("seam.toml", "");
    assert!(alone.seam("migrate lib/id.seam").stdout.contains("(x: Int)"));
    assert_eq!(alone.with("app/main.seam", user).seam("migrate lib/id.seam").stdout, "");
    let beside = Project::of("import id\nid.id true\n").with("id.seam", library);
    assert_eq!(beside.seam("migrate id.seam").stdout, "");
}

#[test]
fn errors_are_shown_and_the_other_items_are_migrated() {
    let finished = Project::of("let f x = x + 1\nlet g y = y + true\n").seam("migrate main.seam");
    expect![[r#"
        --- main.seam
        +++ main.seam
        @@ -1,2 +1,2 @@
        -let f x = x + 1
        +let f (x: Int) = x + 1
         let g y = y + true
        --- stderr
        error[type-mismatch]: expected `Int`, found `Bool`
         --> main.seam:2:15
          |
        2 | let g y = y + true
          |               ^^^^
          |
          = help: `Int` is needed: it is an operand of `+`

        Would add 1 annotation, which removes 1 cast (2 before, 1 after).
        --- status 1
    "#]]
    .assert_eq(&finished.transcript());
}

#[test]
fn what_cannot_be_migrated_is_a_wrong_call() {
    let project = Project::new().with("old.sage", "1 ;;").with("folder/a.seam", "1");
    for (file, complaint) in
        [("old.sage", "not Sage"), ("folder", "it is a folder"), ("none.seam", "no such file")]
    {
        let finished = project.seam(&format!("migrate {file}"));
        assert!(finished.status == Some(2) && finished.stderr.contains(complaint), "{finished:?}");
    }
}

#[test]
fn the_manual_shows_what_happens() {
    let page = std::fs::read_to_string(repository().join("docs/migration.md")).unwrap();
    let page = page.replace("\r\n", "\n");
    let blocks = page.split("```seam\n").skip(1).map(|rest| rest.split("```").next().unwrap());
    let [before, after, unclassified, declared] = blocks.collect::<Vec<_>>()[..] else {
        panic!("the page should have four examples");
    };
    let migrated = |text: &str| Project::new().seam_reading("migrate --write -", text).stdout;
    assert_eq!(migrated(before), after);
    let data = declared.lines().next().unwrap();
    assert_eq!(migrated(&format!("{data}\n\n{unclassified}")), declared);
}
