//! The layers of the source, whose arrows point one way. `docs/architecture.md` draws them.

use std::path::{Path, PathBuf};

/// Each crate's folder, with the crates of ours that it may depend on.
const CRATES: &[(&str, &[&str])] = &[
    ("syntax", &[]),
    ("server/core", &[]),
    ("server/prover", &[]),
    ("server/logic", &["core", "prover"]),
    ("server/runtime", &["core"]),
    ("server/analysis", &["core", "logic", "syntax"]),
    ("server/ide", &["analysis", "core", "syntax"]),
    ("server/report", &["analysis", "core", "ide", "runtime", "syntax"]),
    ("server/seam", &["analysis", "core", "ide", "report", "runtime", "syntax"]),
];

/// Those of `seam-analysis`, from the bottom up.
const LAYERS: [&str; 8] =
    ["base", "front", "elaborate", "verify", "queries", "snapshot", "tools", "api"];

fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}

/// Each Rust file under `folder`, with its text less the comments.
fn sources(folder: &str) -> Vec<(PathBuf, String)> {
    let mut found = Vec::new();
    for entry in ignore::Walk::new(root().join(folder)) {
        let path = entry.unwrap().into_path();
        if path.extension().is_some_and(|extension| extension == "rs") {
            let text = std::fs::read_to_string(&path).unwrap();
            let code = text.lines().filter(|line| !line.trim_start().starts_with("//"));
            found.push((path, code.collect::<Vec<_>>().join("\n")));
        }
    }
    assert!(!found.is_empty(), "{folder} has no source");
    found
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| !c.is_alphanumeric() && c != '_')
}

fn assert_none_mentions(folder: &str, banned: &[&str], except: &[&str]) {
    for (path, code) in sources(folder) {
        if !except.iter().any(|end| path.ends_with(end)) {
            let found = banned.iter().find(|text| code.contains(**text));
            assert_eq!(found, None, "in {}", path.display());
        }
    }
}

#[test]
fn crates_depend_only_on_those_below_them() {
    let folders = std::fs::read_dir(root().join("server")).unwrap();
    assert_eq!(folders.count() + 1, CRATES.len(), "a crate is missing from the list");
    for (folder, allowed) in CRATES {
        let manifest = std::fs::read_to_string(root().join(folder).join("Cargo.toml")).unwrap();
        let manifest: toml::Table = manifest.parse().unwrap();
        for name in manifest["dependencies"].as_table().unwrap().keys() {
            let is_allowed = match name.strip_prefix("seam-") {
                Some(ours) => allowed.contains(&ours),
                None if name == "salsa" => *folder == "server/analysis",
                None if name == "tokio" || name == "tower-lsp" => *folder == "server/seam",
                None => true,
            };
            assert!(is_allowed, "{folder} depends on {name}");
        }
    }
}

#[test]
fn layers_of_the_analysis_use_only_those_below_them() {
    for entry in std::fs::read_dir(root().join("server/analysis/src")).unwrap() {
        let name = entry.unwrap().file_name().into_string().unwrap();
        assert!(
            LAYERS.contains(&&*name) || name == "lib.rs" || name == "tests",
            "{name} is no layer"
        );
    }
    for (height, layer) in LAYERS.iter().enumerate() {
        for (path, code) in sources(&format!("server/analysis/src/{layer}")) {
            // A path through the crate's root names no layer, and so fails too.
            for rest in code.split("crate::").skip(1) {
                let used = words(rest).next().unwrap();
                assert!(LAYERS[..=height].contains(&used), "{} uses `{used}`", path.display());
            }
        }
    }
}

#[test]
fn typing_and_verifying_reach_other_items_only_through_their_door() {
    for layer in ["elaborate", "verify"] {
        let banned = ["salsa", "lower(", "meanings(", "Source::of", "note_inspected"];
        assert_none_mentions(&format!("server/analysis/src/{layer}"), &banned, &[]);
    }
}

#[test]
fn the_typing_rules_ask_for_no_language_by_name() {
    assert_none_mentions("server/analysis/src/elaborate", &["is_sage", "Language"], &[]);
}

#[test]
fn types_ask_the_prover_only_through_the_oracle() {
    assert_none_mentions("server/logic/src/types", &[".prove(", ".verify_cast("], &["oracle.rs"]);
}

#[test]
fn only_the_binary_touches_the_disk() {
    for (folder, _) in CRATES.iter().filter(|(folder, _)| *folder != "server/seam") {
        let tests = ["tests/fuzz.rs", "tests/mod.rs"];
        assert_none_mentions(&format!("{folder}/src"), &["std::fs", "std::process"], &tests);
    }
}
