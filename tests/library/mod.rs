//! The prelude and the `std` modules. What their functions give is in `cases/library.md`.

mod json;
mod reference;

use std::path::Path;

use seam_analysis::{Analysis, FileId, Host, Loader, Project as Settings};
use seam_core::Verdict;

use crate::support::Project;

struct NoDisk;

impl Loader for NoDisk {
    fn read(&self, _: &Path) -> Result<String, String> {
        Err("there is no such file".to_owned())
    }

    fn project(&self, _: &Path) -> Settings {
        Settings::default()
    }
}

fn with_library(test: impl FnOnce(&Analysis, &[FileId])) {
    let mut host = Host::new(NoDisk);
    let mut files = host.load_library();
    // Sage's primitives are no part of what a Seam program can use, and some of them are casts.
    files.retain(|file| !host.file(*file).path().to_string_lossy().starts_with("sage"));
    test(&host.snapshot(), &files);
}

/// So no run can blame the library.
#[test]
fn it_has_no_diagnostic_and_no_checked_cast() {
    with_library(|analysis, files| {
        let mut faults = Vec::new();
        for &file in files {
            let (path, text) = (analysis.file(file).path().display(), analysis.file(file).text());
            let mut note = |range: seam_syntax::TextRange, fault: String| {
                let line = text[..range.end().into()].lines().count();
                faults.push(format!("{path}:{line}: {}: {fault}", &text[..][range]));
            };
            for diagnostic in analysis.diagnostics(file) {
                note(diagnostic.range, diagnostic.message);
            }
            for cast in analysis.casts(file, None) {
                if let (Verdict::Checked(_), (from, to)) = (cast.verdict, cast.types()) {
                    note(cast.range, format!("{from} ⇒ {to}"));
                }
            }
        }
        assert!(faults.is_empty(), "\n{}", faults.join("\n"));
    });
}

#[test]
fn it_is_formatted() {
    with_library(|analysis, files| {
        for file in files.iter().map(|file| analysis.file(*file)) {
            assert!(seam_syntax::format(file.text()) == **file.text(), "{:?}", file.path());
        }
    });
}

#[test]
fn a_program_reads_its_input_its_arguments_and_files() {
    let program = "import std.string\nstring.lines stdin\nargs\nmap readFile args\nstdin";
    let project = Project::of(program).with("note.txt", "é");
    let finished = project.seam_reading("run main.seam -- note.txt", "a\r\nb\n");
    let expected = "[\"a\", \"b\"]\n[\"note.txt\"]\n[\"é\"]\n\"a\\r\\nb\\n\"\n--- status 0\n";
    assert_eq!(finished.transcript(), expected);
}

/// Sorting and maps get fewer, to keep a debug build quick.
#[test]
fn long_lists_need_no_native_stack() {
    let program = r#"
import std.list
import std.map
import std.string
let ns = list.range 0 1_000_000
length (append (map (fn n => n + 1) ns) (filter (fn n => n % 2 == 0) (reverse ns)))
list.sum (list.take 999_999 ns) + list.foldr (fn n total => total - n) 0 ns
list.last (list.zip ns (list.concat [list.repeat 1_000_000 true]))
let some = list.take 20_000 ns
list.sort (reverse some) == some
map.size (map.fromList (list.zip some some))
length (string.split "," (toJSON some))
"#;
    let expected = "1500000\n-999999\nSome (999999, true)\ntrue\n20000\n20000\n--- status 0\n";
    assert_eq!(Project::of(program).seam("run main.seam").transcript(), expected);
}
