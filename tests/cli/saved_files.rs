//! Files as people and their editors save them.

use expect_test::expect;

use crate::support::Project;

const PROGRAM: &str =
    "let greet name =\n  \"héllo🦀\" ++ name // a comment\ngreet \"x\"\ngreet 1\n";

pub(super) fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

/// The same characters at the same lines and columns.
fn encodings(text: &str) -> Vec<Vec<u8>> {
    let marked = format!("\u{feff}{text}");
    vec![
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(text, u16::to_le_bytes),
        marked.into(),
        text.replace('\n', "\r\n").into(),
        text.replace('\n', "\r").into(),
        text.replacen('\n', "\r", 1).replacen('\n', "\r\n", 1).into(),
        text.trim_end().into(),
    ]
}

fn variants(text: &str) -> Vec<Vec<u8>> {
    let spacings = ["\t", "\u{a0}"].map(|space| text.replace(' ', space).into());
    encodings(text).into_iter().chain(spacings).collect()
}

#[test]
fn a_program_gives_the_same_reports() {
    let alike = |variants: Vec<Vec<u8>>, arguments| {
        let clean = Project::of(PROGRAM).seam(arguments);
        assert!(matches!(clean.status, Some(0 | 3)), "{clean:?}");
        for variant in variants {
            assert_eq!(Project::of(&variant).seam(arguments), clean, "{variant:?}");
        }
    };
    alike(variants(PROGRAM), "check --format json main.seam");
    alike(variants(PROGRAM), "run --format json main.seam");
    alike(encodings(PROGRAM), "run main.seam");
}

#[test]
fn a_first_line_for_the_shell_is_skipped() {
    assert_eq!(
        Project::of("#!/usr/bin/env -S seam run\n1 + 1").seam("run main.seam").stdout,
        "2\n"
    );
}

#[test]
fn settings_and_imports_may_be_saved_in_any_way() {
    let settings = variants("# strict\nmatching = \"sound\"\n");
    for (settings, module) in settings.into_iter().zip(variants("data Light = On | Off\n")) {
        let project = Project::of("import light (Light)\nmatch (On : Light) with | On => 1 end\n")
            .with("seam.toml", settings)
            .with("light.seam", module);
        assert_eq!(project.seam("run main.seam").transcript(), "1\n--- status 0\n");
    }
}

#[test]
fn json_input_may_be_saved_in_any_way() {
    for json in variants("{\n \"a\": \"é\"\n}\n") {
        let project =
            Project::of("fromJSON stdin\nfromJSON (readFile \"a.json\")").with("a.json", &json);
        let finished = project.seam_reading("run main.seam", &json);
        assert_eq!(finished.transcript(), "{a = \"é\"}\n{a = \"é\"}\n--- status 0\n", "{json:?}");
    }
}

#[test]
fn a_legacy_encoding_is_named_wherever_it_is_read() {
    let legacy = b"\n\"caf\xe9\"";
    expect![[r#"
        --- stderr
        error: cannot read `main.seam`: it is not UTF-8 (byte 0xE9 at line 2, column 5) and may be in a legacy encoding such as Windows-1252; save it as UTF-8
        --- status 2
    "#]].assert_eq(&Project::of(legacy).seam("check main.seam").transcript());
    let projects = [
        Project::of("import old").with("old.seam", legacy),
        Project::of("1").with("seam.toml", legacy),
        Project::of("readFile \"old.txt\"").with("old.txt", legacy),
        Project::of("stdin"),
    ];
    for project in projects {
        let complaint = project.seam_reading("run main.seam", legacy).stderr;
        assert!(complaint.contains("byte 0xE9 at line 2, column 5"), "{complaint}");
    }
}

#[test]
fn typographic_quotes_are_named() {
    let projects = [
        Project::of("print “a”"),
        Project::of("1").with("seam.toml", "matching = “exact”"),
        Project::of("fromJSON stdin"),
    ];
    for project in projects {
        let complaint = project.seam_reading("run main.seam", "{“a”: 1}").stderr;
        assert!(complaint.contains("typographic"), "{complaint}");
    }
}

#[test]
fn a_file_over_the_size_limit_is_refused() {
    let project = Project::new();
    std::fs::File::create(project.path("huge.seam")).unwrap().set_len((32 << 20) + 1).unwrap();
    expect![[r#"
        error[limit]: `huge.seam` is not checked: it is larger than the limit of 32 MiB
        --> huge.seam
         = help: split it into modules, or move its data to a file for `readFile`

        Checked 1 file: 1 error.
        For an explanation, run `seam explain limit`.
        --- status 1
    "#]]
    .assert_eq(&project.seam("check huge.seam").transcript());
    let report = project.seam("run --format json huge.seam");
    assert_eq!(report.json()["files"][0]["diagnostics"][0]["code"], "limit");
    assert_eq!(report.status, Some(1));
}
