//! The rules in `docs/typing.md` are made from the comments on the functions that implement them.

use std::fs;

use expect_test::expect_file;

use crate::support::repository;

const MARK: &str = "<!-- The rest is made from the source's comments by a test. UPDATE_EXPECT=1 rewrites it. -->\n";

const RULES: &str = "server/analysis/src/elaborate/rules";

/// The files with the rules of the papers, which come before the others.
const FIRST: [&str; 5] = ["mod.rs", "function.rs", "application.rs", "subsumption.rs", "pair.rs"];

#[test]
fn the_page_of_typing_rules_is_up_to_date() {
    let path = repository().join("docs/typing.md");
    let page = fs::read_to_string(&path).unwrap();
    let (prose, _) = page.split_once(MARK).expect("the page has its mark");

    let entries = fs::read_dir(repository().join(RULES)).unwrap();
    let mut files: Vec<_> =
        entries.map(|it| it.unwrap().file_name().into_string().unwrap()).collect();
    files.sort_by_key(|file| {
        (FIRST.iter().position(|it| it == file).unwrap_or(FIRST.len()), file.clone())
    });
    let typing: String = files.iter().map(|file| rules_in(&format!("{RULES}/{file}"))).collect();
    let blame = introduction("server/logic/src/types/blame/mod.rs");
    let subtyping = rules_in("server/logic/src/obligation/decompose.rs");
    expect_file![path].assert_eq(&format!(
        "{prose}{MARK}\n## The blame theorem\n{blame}\n## Typing rules\n{typing}\n## Subtyping rules\n{subtyping}"
    ));
}

/// A file's opening comment, less its title.
fn introduction(path: &str) -> String {
    let source = fs::read_to_string(repository().join(path)).unwrap();
    let lines = source.lines().map_while(|line| line.strip_prefix("//!")).skip(1);
    let text: String =
        lines.map(|line| format!("{}\n", line.strip_prefix(' ').unwrap_or(line))).collect();
    format!("{text}\nThe source is [`{path}`](../{path}).\n")
}

/// A section for each function whose comment has a rule.
fn rules_in(path: &str) -> String {
    let source = fs::read_to_string(repository().join(path)).unwrap();
    let mut sections = String::new();
    let mut comment = String::new();
    for line in source.lines() {
        if let Some(text) = line.trim_start().strip_prefix("///") {
            comment += &format!("{}\n", text.strip_prefix(' ').unwrap_or(text));
            continue;
        }
        if comment.contains("```text") {
            let (_, signature) = line.split_once("fn ").expect("a rule stands above a function");
            let (name, _) = signature.split_once('(').unwrap();
            sections += &format!("\n### [`{name}`](../{path})\n\n{comment}");
        }
        comment.clear();
    }
    sections
}
