//! Enter accepts the first suggestion, and must not change a word that is right.

use std::fs;
use std::path::{Path, PathBuf};

use seam_analysis::{Host, Loader, Project};
use seam_syntax::{Language, TextSize};

use crate::fixture::Fixture;

fn after_enter(text: &str) -> String {
    let fixture = Fixture::new(text);
    let found = fixture.ask(seam_ide::completions);
    let mut text = fixture.text().to_owned();
    if let Some(first) = found.items.first() {
        text.replace_range(std::ops::Range::<usize>::from(found.range), &first.text);
    }
    text
}

#[track_caller]
fn is_kept(text: &str) {
    let text = format!("{text}$0");
    assert_eq!(after_enter(&text), Fixture::new(&text).text());
}

#[test]
fn a_name_in_scope_is_kept_even_if_a_longer_one_fits_better() {
    is_kept("let f (n: Int) (near: Bool) : Bool = n");
    is_kept("let go_on = 1\nlet go (n: Int) : Int = go");
    is_kept("let f gone = let rec go n = go");
    is_kept("//- a.sage\nlet f (gone: Int) = rec go (n: Int) : Int => go");
    is_kept("let f καλό όλα = καλό");
}

#[test]
fn a_local_is_kept_after_a_mistake() {
    is_kept("let f (xs: «List Int») = match xs with | x :: rest => x");
    is_kept("let f (xs: Lst Int) = match xs with | x :: rest => x");
    is_kept("let f xs = 1 ) let x = 1 in x");
}

#[test]
fn a_keyword_is_kept() {
    is_kept("let f ending = ending end");
    is_kept("let f (truer: Bool) : Bool = true");
    is_kept("let f iffy = match 1 with | 1 if");
    is_kept("let f opened : ?open");
    is_kept("//- a.sage\nlet f (inner: Int) = let x = 1 in");
    is_kept("//- a.sage\nlet f (thence: Bool) = if thence then");
}

#[test]
fn a_name_that_is_not_defined_yet_does_not_become_a_loose_match() {
    is_kept("let old_dog = 1\nlet even n = odd");
    is_kept("data Shape = Dot\nlet f = shape");
    is_kept("let f p = p.xs + p.x");
    is_kept("let a = Non\nlet b = Non");
    let loose = Fixture::new("let old_dog = 1\nodd$0").ask(seam_ide::completions).items;
    assert_eq!(loose[1].text, "old_dog");
}

#[test]
fn the_start_of_a_name_is_completed() {
    assert_eq!(after_enter("rever$0"), "reverse");
    assert_eq!(after_enter("// Non\nNon$0"), "// Non\nNone");
}

struct Disk(PathBuf);

impl Loader for Disk {
    fn read(&self, path: &Path) -> Result<String, String> {
        fs::read_to_string(path).map_err(|error| error.to_string())
    }

    fn project(&self, _: &Path) -> Project {
        Project { root: self.0.clone(), ..Project::default() }
    }
}

/// Types `program` from the top, and gives the words that Enter would change, since a line could
/// end after any of them.
fn spoilt_words(root: &Path, path: &Path, program: &str) -> Vec<String> {
    let mut host = Host::new(Disk(root.into()));
    host.load_library();
    host.load_all(&programs_under(root));
    let mut spoilt = Vec::new();
    for (end, _) in program.match_indices(['\n', ' ', ')', ',']) {
        let typed = &program[..end];
        // Only a letter or a dot opens the list.
        if !typed.ends_with(|it: char| it.is_alphanumeric() || "_'.".contains(it)) {
            continue;
        }
        let file = host.open(path, Language::Seam, typed.into());
        let found = seam_ide::completions(&host.snapshot(), file, TextSize::of(typed));
        if let Some(first) = found.items.first().filter(|it| it.text != typed[found.range]) {
            let line = typed.lines().last().unwrap();
            spoilt.push(format!("{}: `{line}` gets `{}`", path.display(), first.text));
        }
    }
    spoilt
}

fn programs_under(folder: &Path) -> Vec<PathBuf> {
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let all = paths.flat_map(|path| if path.is_dir() { programs_under(&path) } else { vec![path] });
    all.filter(|path| path.extension().is_some_and(|it| it == "seam")).collect()
}

fn repository() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).ancestors().nth(2).unwrap()
}

#[test]
fn the_tutorial_comes_out_as_typed() {
    let docs = repository().join("docs");
    let tutorial = fs::read_to_string(docs.join("tutorial.md")).unwrap();
    let blocks = tutorial.split("```seam\n").skip(1);
    let programs: Vec<_> = blocks.map(|block| block.split("```").next().unwrap()).collect();
    assert!(programs.len() >= 5);
    let path = docs.join("typed.seam");
    let spoilt: Vec<_> = programs.iter().flat_map(|it| spoilt_words(&docs, &path, it)).collect();
    assert!(spoilt.is_empty(), "{spoilt:#?}");
}

#[test]
fn the_examples_come_out_as_typed() {
    let examples = repository().join("examples");
    let paths = programs_under(&examples);
    assert!(paths.len() >= 10);
    let mut spoilt = Vec::new();
    for path in paths {
        // Each folder of the examples is a project.
        let root = path.ancestors().skip(1).find(|it| it.parent() == Some(&examples));
        let program = fs::read_to_string(&path).unwrap();
        spoilt.extend(spoilt_words(root.unwrap_or(&examples), &path, &program));
    }
    assert!(spoilt.is_empty(), "{spoilt:#?}");
}
