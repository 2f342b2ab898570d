//! In a fixture, `«…»` marks the text that is expected to be inserted, and `$0` the cursor.

use std::path::{Path, PathBuf};

use seam_analysis::{Analysis, FileId, Host, Loader, Project};
use seam_syntax::{Language, TextRange, TextSize};

use super::*;

mod declaring;
mod inference;
mod refusals;

struct Files(Vec<(PathBuf, String)>);

impl Loader for Files {
    fn read(&self, path: &Path) -> Result<String, String> {
        let file = self.0.iter().find(|(own, _)| own == path);
        file.map(|(_, text)| text.clone()).ok_or("there is no such file".into())
    }

    fn project(&self, _: &Path) -> Project {
        Project { root: "/".into(), ..Project::default() }
    }
}

struct Fixture {
    analysis: Analysis,
    file: FileId,
    text: String,
    cursor: Option<TextRange>,
}

impl Fixture {
    /// The marked text is `main.seam`.
    fn new(marked: &str, others: &[(&str, &str)]) -> Fixture {
        let text: String = marked.split(['«', '»']).step_by(2).collect();
        let cursor = text.find("$0").map(|at| TextRange::empty(TextSize::new(at as u32)));
        let text = text.replace("$0", "");
        let path = |name: &str| Path::new("/").join(name);
        let mut host = Host::new(Files(
            others.iter().map(|(name, text)| (path(name), (*text).into())).collect(),
        ));
        let file = host.open(&path("main.seam"), Language::Seam, text.as_str().into());
        others.iter().for_each(|(name, _)| _ = host.load(&path(name)).unwrap());
        Fixture { analysis: host.snapshot(), file, text, cursor }
    }

    fn errors(&self) -> Vec<String> {
        let errors = self.analysis.diagnostics(self.file).into_iter().filter(|it| it.is_error());
        errors.map(|error| error.message).collect()
    }

    fn migration(&self) -> Option<Migration> {
        let item = self.cursor.map(|at| untyped_item(&self.analysis, self.file, at).unwrap().range);
        infer_types(&self.analysis, self.file, item)
    }

    fn migrated(&self) -> String {
        self.migration().map_or(self.text.clone(), |it| it.applied_to(&self.text))
    }
}

fn expected(marked: &str) -> String {
    marked.replace(['«', '»'], "").replace("$0", "")
}

#[track_caller]
fn infers_among(marked: &str, others: &[(&str, &str)]) {
    let fixture = Fixture::new(marked, others);
    assert_eq!(fixture.errors(), [""; 0]);
    assert_eq!(fixture.migrated(), expected(marked));
}

#[track_caller]
fn infers(marked: &str) {
    infers_among(marked, &[]);
}

#[test]
fn the_gain_counts_the_casts_of_importers_too() {
    let gain = |marked, others| Fixture::new(marked, others).migration().unwrap().gain.to_string();
    assert_eq!(gain("let area w h = w * h\narea 6 7", &[]), "removes 4 casts");
    assert_eq!(gain("let inc x = x + 1", &[]), "removes 1 cast");
    assert_eq!(
        gain("let inc x = x + 1", &[("b.seam", "import main\nmain.inc 1")]),
        "removes 2 casts"
    );
    assert_eq!(gain("let $0f x = x + 1\nlet g y = f y + f y + f y", &[]), "adds 2 casts");
}

#[test]
fn only_items_that_leave_out_types_are_offered() {
    let offer = |marked| {
        let fixture = Fixture::new(marked, &[]);
        untyped_item(&fixture.analysis, fixture.file, fixture.cursor.unwrap()).map(|it| it.name)
    };
    assert_eq!(offer("let a = 1\nlet f x = $0x + 1"), Some(Some("f".into())));
    assert_eq!(offer("let f x = x + $01\nlet a = 1"), Some(Some("f".into())));
    assert_eq!(offer("$0(fn x => x + 1) 2"), Some(None));
    assert_eq!(offer("let f x = x + 1\nlet $0a = 1"), None);
    assert_eq!(offer("let $0f (xs: List Int) = map (fn x => x + 1) xs"), None);
    assert_eq!(offer("let $0f x = x +"), None);
    assert_eq!(offer("$0"), None);
}

/// The search has a fixed number of checks, which must be enough however many annotations hurt.
#[test]
fn a_long_file_gets_all_its_harmless_annotations() {
    let group = |index: usize| {
        let earlier = index.saturating_sub(1);
        format!(
            "let pick{index} «(»b«: Bool)» x y = if b then x else y
let step{index} «(»n«: Int)»{} = pick{index} true n \"a\"; 1 + step{earlier} n
",
            if index == 0 { "« : Int»" } else { "" }
        )
    };
    infers(&((0..200).map(group).collect::<String>() + "step199 1"));
}
