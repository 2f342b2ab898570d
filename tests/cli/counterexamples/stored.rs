//! Databases as releases wrote them. Their files never change: they are what users have.

use std::fs;
use std::path::Path;

use seam_analysis::{Binding, Counterexample, Host, Loader};
use seam_core::Party;
use seam_syntax::{Edit, Language};
use serde_json::Value;

use super::{DATABASE, lines, objections};
use crate::support::{Project, repository};

/// The files of a folder in `tests/stored`, with its database in place.
fn stored(name: &str) -> Project {
    let folder = repository().join("tests/stored").join(name);
    let mut project = Project::new();
    for file in ["main.seam", "main.sage", "rule.seam", "shop/order.seam", "seam.toml"] {
        if let Ok(text) = fs::read(folder.join(file)) {
            project = project.with(file, text);
        }
    }
    project.with(DATABASE, fs::read(folder.join("counterexamples.jsonl")).unwrap())
}

fn entries(project: &Project) -> Vec<Value> {
    lines(project).iter().map(|line| serde_json::from_str(line).unwrap()).collect()
}

fn assert_each_refutes(project: &Project) {
    let listed = project.seam("counterexamples list").stdout;
    assert!(!listed.contains("refutes nothing") && !listed.contains("Passed over"), "{listed}");
    assert_eq!(listed.matches("\n  refutes ").count(), lines(project).len(), "{listed}");
}

const SUBJECTS: [&str; 6] = ["data", "functions", "input", "library", "modules", "sage"];

#[test]
fn version_1_still_refutes() {
    assert_each_refutes(&stored("v1"));
    SUBJECTS.iter().for_each(|subject| assert_each_refutes(&stored(&format!("v1/{subject}"))));
}

/// The project with one key of each entry spoilt.
fn without(key: &str, project: Project) -> Project {
    let mut database = String::new();
    for mut entry in entries(&project) {
        entry[key] = format!("{}:", &entry[key].as_str().unwrap()[..8]).into();
        database += &format!("{entry}\n");
    }
    project.with(DATABASE, database)
}

/// With one hash at a time, so that the other cannot hide that it has drifted.
#[test]
fn version_2_still_refutes() {
    for subject in SUBJECTS {
        assert_each_refutes(&without("check", stored(&format!("v2/{subject}"))));
    }
    for subject in ["data", "input"] {
        assert_each_refutes(&without("obligation", stored(&format!("v2/{subject}"))));
    }
}

#[test]
fn version_1_refutes_by_evaluation_where_elaboration_has_changed_its_hashes() {
    for subject in ["v1", "v1/data", "v1/library", "v1/modules"] {
        assert_each_refutes(&without("check", stored(subject)));
    }
}

#[test]
fn an_entry_that_only_reads_alike_refutes_nothing_that_passes() {
    let project = without("check", stored("v1/modules"));
    let main = String::from_utf8(project.read("main.seam")).unwrap();
    let renamed = main.replace("(x: Int) : rule.Lucky = x", "(y: Int) : rule.Lucky = y");
    let project = project.with("main.seam", renamed);
    assert!(objections(&project, "main.seam").contains(&r#"refuted {"y":"123456"}"#.into()));
    let rule = String::from_utf8(project.read("rule.seam")).unwrap();
    let project = project.with("rule.seam", rule.replace("n * n + 1", "n * n + 2"));
    assert_eq!(objections(&project, "main.seam"), [""; 0]);
}

#[test]
fn both_versions_share_a_file() {
    let project = stored("v1/input");
    let old = lines(&project);
    let main = String::from_utf8(project.read("main.seam")).unwrap();
    let project = project.with("main.seam", format!("{main}counted 0\n"));
    assert_eq!(project.seam("run main.seam").status, Some(3));
    assert_eq!(lines(&project), old);

    let project = project.with("main.seam", format!("{main}1 / (2 * length args)\n"));
    assert_eq!(project.seam("run main.seam").status, Some(3));
    assert_each_refutes(&project);
    let all = entries(&project);
    let ends = [&all[0], &all[old.len()]];
    assert_eq!(ends.map(|entry| entry["version"].as_u64()), [Some(1), Some(2)]);
    let ids = ends.map(|entry| &entry["obligation"].as_str().unwrap()[..8]);
    let forgotten = project.seam(&format!("counterexamples forget {}", ids.join(" ")));
    assert_eq!(forgotten.stdout, "Forgot 2 counterexamples.\n");
    assert_eq!(lines(&project), old[1..]);
}

struct Known(Vec<Counterexample>);

impl Loader for Known {
    fn read(&self, _: &Path) -> Result<String, String> {
        Err("there is no such file".to_owned())
    }

    fn project(&self, _: &Path) -> seam_analysis::Project {
        seam_analysis::Project { counterexamples: self.0.clone(), ..Default::default() }
    }
}

fn counterexample(entry: &Value) -> Counterexample {
    let text = |value: &Value| value.as_str().unwrap().to_owned();
    let binding = |it: &Value| Binding {
        slot: it["slot"].as_u64().unwrap() as usize,
        name: text(&it["name"]),
        value: text(&it["value"]),
    };
    Counterexample {
        check: text(&entry["check"]),
        obligation: text(&entry["obligation"]),
        text: text(&entry["text"]),
        witness: entry["witness"].as_array().unwrap().iter().map(binding).collect(),
        value: text(&entry["value"]),
        party: Party::Expression,
    }
}

/// The file, the start of a definition, and its new result type.
const TIGHTER: [(&str, &str, &str); 5] = [
    ("prelude.seam", "let length ", "{n: Int | n >= 0 && n != -1}"),
    ("std/string.seam", "let length ", "{n: Nat | n != -1}"),
    ("std/string.seam", "let trimEnd ", "{rest: String | length rest <= length text}"),
    ("std/list.seam", "let compare ", "{order: Int | -1 <= order && order <= 1}"),
    ("std/float.seam", "let floor ", "{n: Int | n * n >= 0}"),
];

fn tighten_library(host: &mut Host) {
    let files = host.load_library();
    for (path, start, result) in TIGHTER {
        let file = *files.iter().find(|file| host.file(**file).path() == Path::new(path)).unwrap();
        let old = host.file(file).text().clone();
        let header = old.find(start).unwrap();
        let from = header + old[header..].find(") : ").unwrap() + ") : ".len();
        let to = from + old[from..].find(" =").unwrap();
        let new = format!("{}{result}{}", &old[..from], &old[to..]);
        host.edit(file, new.as_str().into(), Edit::between(&old, &new));
    }
}

/// These checks depend on input, so evaluation cannot stand in for a hash.
#[test]
fn entries_outlast_changes_to_the_signatures_of_the_library() {
    for version in ["v1", "v2"] {
        let project = stored(&format!("{version}/input"));
        let known: Vec<_> = entries(&project).iter().map(counterexample).collect();
        let ids: Vec<_> = known.iter().map(|entry| entry.id().to_owned()).collect();
        let mut host = Host::new(Known(known));
        tighten_library(&mut host);
        let text = String::from_utf8(project.read("main.seam")).unwrap();
        let file = host.open(Path::new("/main.seam"), Language::Seam, text.into());
        let diagnostics = host.snapshot().diagnostics(file).into_iter();
        let found: Vec<_> = diagnostics.filter_map(|it| it.counterexample).collect();
        assert_eq!(found, ids, "{version}");
    }
}
