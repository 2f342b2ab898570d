//! `seam fmt`

use expect_test::expect;

use super::saved_files::utf16;
use crate::support::Project;

#[test]
fn check_shows_a_diff_and_changes_nothing() {
    let project =
        Project::of("let a=1\n").with("fine.seam", "let b = 2\n").with("old.sage", "1 ;;");
    expect![[r#"
        --- main.seam
        +++ main.seam
        @@ -1 +1 @@
        -let a=1
        +let a = 1
        --- stderr
        Would format 1 file.
        --- status 1
    "#]]
    .assert_eq(&project.seam("fmt --check .").transcript());
    assert_eq!(project.read("main.seam"), b"let a=1\n");
    assert_eq!(project.seam("fmt .").status, Some(0));
    assert_eq!(project.read("main.seam"), b"let a = 1\n");
    assert_eq!(project.seam("fmt --check .").transcript(), "--- status 0\n");
    assert_eq!(project.seam("fmt old.sage").status, Some(2));
}

#[test]
fn a_broken_item_is_left_with_a_warning() {
    let finished = Project::new().seam_reading("fmt -", "let a=1\nlet b=(2\n");
    expect![[r#"
        let a = 1
        let b=(2
        --- stderr
        warning: items with syntax errors are left as they are in `<stdin>`
         |
         = note: line 2: expected `,` or `)`, found the end of the item
        --- status 0
    "#]]
    .assert_eq(&finished.transcript());
}

#[test]
fn the_encoding_and_the_line_ends_are_kept() {
    let project = Project::of(utf16("\u{feff}let é=1\r\n", u16::to_le_bytes));
    project.seam("fmt main.seam");
    assert_eq!(project.read("main.seam"), utf16("\u{feff}let é = 1\r\n", u16::to_le_bytes));
}

#[cfg(unix)]
#[test]
fn links_and_permissions_are_kept() {
    use std::fs::{self, Permissions};
    use std::os::unix::fs::{PermissionsExt, symlink};

    let project = Project::of("1+1\n");
    let main = project.path("main.seam");
    symlink("main.seam", project.path("link.seam")).unwrap();
    fs::set_permissions(&main, Permissions::from_mode(0o444)).unwrap();
    assert!(project.seam("fmt link.seam").stderr.contains("read-only"));
    fs::set_permissions(&main, Permissions::from_mode(0o750)).unwrap();
    project.seam("fmt link.seam");
    assert_eq!(project.read("main.seam"), b"1 + 1\n");
    assert!(project.path("link.seam").is_symlink());
    assert_eq!(main.metadata().unwrap().permissions().mode() & 0o777, 0o750);
    assert_eq!(project.path("").read_dir().unwrap().count(), 2);
}
