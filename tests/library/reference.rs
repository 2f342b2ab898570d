//! The tables in `docs/library.md` are made from the library's sources.

use std::fs;

use expect_test::expect_file;
use seam_analysis::{Analysis, FileId};

use super::with_library;
use crate::support::repository;

const MARK: &str = "<!-- The rest is made from the library's sources by a test. UPDATE_EXPECT=1 rewrites it. -->\n";

#[test]
fn it_is_up_to_date() {
    let path = repository().join("docs/library.md");
    let page = fs::read_to_string(&path).unwrap();
    let (prose, _) = page.split_once(MARK).expect("the page has its mark");
    with_library(|analysis, files| {
        let sections: String = files.iter().map(|file| section(analysis, *file)).collect();
        expect_file![path].assert_eq(&format!("{prose}{MARK}{sections}"));
    });
}

fn section(analysis: &Analysis, file: FileId) -> String {
    let (path, text) = (analysis.file(file).path(), analysis.file(file).text());
    let mut section = match path.starts_with("std") {
        true => {
            let summary = comment(text.lines().map_while(|line| line.strip_prefix("// ")));
            format!("\n## std.{}\n\n{summary}\n", path.file_stem().unwrap().display())
        }
        false => "\n## The prelude\n".to_owned(),
    };
    section += "\n| definition | meaning |\n|---|---|\n";
    for definition in analysis.definitions(file).iter().filter(|it| !it.name.starts_with('_')) {
        let (before, onward) = text.split_at(definition.name_range.start().into());
        let mut above: Vec<_> =
            before.lines().rev().skip(1).map_while(|line| line.strip_prefix("/// ")).collect();
        above.reverse();
        assert!(!above.is_empty(), "`{}` in {path:?} has no documentation", definition.name);
        let whole = onward.split("\n\n").next().unwrap().split_whitespace().collect::<Vec<_>>();
        let whole = whole.join(" ");
        let header = whole.split(" = ").next().unwrap();
        let shown = match header.strip_suffix(" : Type") {
            _ if definition.is_data => format!("data {}", whole.replace("= |", "=")),
            Some(_) => whole.clone(),
            None => header.to_owned(),
        };
        let [shown, meaning] = [shown, comment(above)].map(|cell| cell.replace('|', "\\|"));
        section += &format!("| `{shown}` | {meaning} |\n");
    }
    section
}

fn comment<'a>(lines: impl IntoIterator<Item = &'a str>) -> String {
    lines.into_iter().collect::<Vec<_>>().join(" ")
}
