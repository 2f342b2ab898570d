//! The command line.

mod backtraces;
mod check;
mod counterexamples;
mod fmt;
mod labels;
mod migrate;
mod repl;
mod run;
mod saved_files;
mod sizes;
mod views;

use crate::support::Project;

#[test]
fn version_and_help() {
    let project = Project::new();
    assert_eq!(project.seam("--version").stdout, format!("seam {}\n", env!("CARGO_PKG_VERSION")));
    let help = project.seam("--help");
    assert!(help.status == Some(0) && help.stdout.contains("Exit status"), "{help:?}");
}

#[test]
fn a_wrong_call_has_status_2_and_names_the_mistake() {
    let project = Project::of("1").with("empty/notes.txt", "");
    let calls = [
        ("", "Usage"),
        ("chek", "check"),
        ("check", "PATH"),
        ("check --matching loose main.seam", "loose"),
        ("check missing.seam", "`missing.seam`: there is no such file"),
        ("check empty", "no `.seam` or `.sage` file in `empty`"),
        ("run empty", "it is a folder"),
        ("run --semantics by-name main.seam", "by-name"),
        ("step --max-steps many main.seam", "many"),
        ("explain type-mismach", "did you mean `type-mismatch`?"),
        ("completions dos", "dos"),
    ];
    for (arguments, complaint) in calls {
        let finished = project.seam(arguments);
        assert_eq!((finished.status, &*finished.stdout), (Some(2), ""), "{arguments}");
        assert!(finished.stderr.contains(complaint), "{arguments}: {}", finished.stderr);
    }
}

#[test]
fn completions_know_the_options() {
    for shell in ["bash", "zsh", "fish", "powershell", "elvish"] {
        let script = Project::new().seam(&format!("completions {shell}"));
        assert!(script.status == Some(0) && script.stdout.contains("deny-casts"), "{shell}");
    }
}

#[test]
fn explain_has_every_page_of_the_documentation() {
    let project = Project::new();
    let index = project.seam("explain").stdout;
    for page in crate::support::repository().join("docs/diagnostics").read_dir().unwrap() {
        let code = page.unwrap().path().file_stem().unwrap().display().to_string();
        assert!(index.lines().any(|line| line.starts_with(&format!("{code} "))), "{code}");
        let text = project.seam(&format!("explain {code}")).stdout;
        assert!(
            text.starts_with(&code) && !text.contains("```") && !text.contains("<!--"),
            "{text}"
        );
    }
}
