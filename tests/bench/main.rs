//! The benchmark: `cargo bench -p seam`, or with the name of one part after `--`.
//!
//! Each ratio compares two times from the same run. `ty` and `python3` take part if they are on
//! `PATH`.

mod editor;
mod programs;

use std::fs;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;

use tempfile::TempDir;

use self::editor::Editor;
use self::programs::{Language, RUNS, module};

const SEAM: &str = env!("CARGO_BIN_EXE_seam");

fn main() {
    let wanted: Vec<_> = std::env::args().skip(1).filter(|arg| !arg.starts_with('-')).collect();
    let parts: [(&str, fn()); 4] =
        [("edit", edit), ("typing", typing), ("check", check), ("run", run)];
    for (name, part) in parts {
        if wanted.is_empty() || wanted.iter().any(|it| it == name) {
            println!("\n{name}");
            part();
        }
    }
}

fn has(program: &str) -> bool {
    let found = Command::new(program).arg("--version").stdout(Stdio::null()).status().is_ok();
    if !found {
        println!("  `{program}` is not on PATH, so there is no ratio to it");
    }
    found
}

fn report(what: &str, milliseconds: f64, beside: Option<(&str, f64)>) {
    let ratio = beside.map(|(other, time)| format!("  {:.3} of {other}", milliseconds / time));
    println!("  {what:<52}{milliseconds:>9.2} ms{}", ratio.unwrap_or_default());
}

/// The fastest of three runs in milliseconds, and what the command printed.
fn timed(folder: &Path, program: &str, args: &[&str]) -> (f64, Vec<u8>) {
    let once = |_| {
        let start = Instant::now();
        let output = Command::new(program).args(args).current_dir(folder).output().unwrap();
        assert!(output.status.success(), "{program} {args:?}: {output:?}");
        (start.elapsed().as_secs_f64() * 1e3, output.stdout)
    };
    (0..3).map(once).min_by(|a, b| a.0.total_cmp(&b.0)).unwrap()
}

fn edit() {
    let in_body = ("> 7777", "> \"7\"");
    let peer = has("ty").then(|| {
        let mut editor = Editor::start("ty", "server");
        editor.open("big.py", &module(Language::Python, 10_000));
        let time = editor.toggle(in_body, 24);
        report("ty: a body, 10,000 lines", time, None);
        println!("  ty: peak memory {} MB", editor.megabytes("VmHWM"));
        ("ty", time)
    });
    let mut editor = Editor::start(SEAM, "lsp");
    editor.open("big.seam", &module(Language::Seam, 10_000));
    let own = editor.toggle(in_body, 24);
    report("a body, 10,000 lines", own, peer);
    let (peak, before) = (editor.megabytes("VmHWM"), editor.megabytes("VmRSS"));
    editor.toggle(in_body, 10_000);
    println!(
        "  peak memory {peak} MB; {before} MB in use, and {} MB after 10,000 edits",
        editor.megabytes("VmRSS")
    );
    let others = [
        ("a signature", ("(mark: Int)", "(mark: Bool)")),
        ("a new definition", ("let marked", "let extra = 1\nlet marked")),
        ("opening a comment", ("let marked", "/* let marked")),
        ("opening a string", ("> 7777", "> \"7777")),
    ];
    for (what, change) in others {
        report(&format!("{what}, 10,000 lines"), editor.toggle(change, 24), peer);
    }

    let beside = Some(("a body", own));
    let mut editor = Editor::start(SEAM, "lsp");
    editor.open("huge.seam", &module(Language::Seam, 100_000));
    report("a body, 100,000 lines", editor.toggle(in_body, 24), beside);
    editor.open("proofs.seam", &programs::proofs(2_000));
    report("a body among 2,000 proved obligations", editor.toggle(in_body, 24), beside);
    editor.open("long.seam", &programs::long_function(5_000));
    report("one function of 5,000 lines", editor.toggle(in_body, 24), beside);

    let mut editor = Editor::start(SEAM, "lsp");
    editor.write("base.seam", &module(Language::Seam, 300));
    for number in 0..200 {
        let user =
            format!("import base\nlet user = base.marked 1\n{}", module(Language::Seam, 300));
        editor.open(&format!("user{number}.seam"), &user);
    }
    editor.open("base.seam", &module(Language::Seam, 300));
    report("a body in a module that 200 open files import", editor.toggle(in_body, 24), beside);
    report("a signature there", editor.toggle(others[0].1, 24), beside);
}

fn typing() {
    let peer = has("ty").then(|| {
        let mut editor = Editor::start("ty", "server");
        editor.open("small.py", &module(Language::Python, 1_000));
        let time = editor.toggle(("> 7777", "> \"7\""), 24);
        report("ty: a body, 1,000 lines", time, None);
        ("ty", time)
    });
    let mut editor = Editor::refreshing(SEAM);
    let mut keys = Vec::new();
    let examples = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../examples/hybrid");
    for example in fs::read_dir(examples).unwrap() {
        editor.open("a.seam", &fs::read_to_string(example.unwrap().path()).unwrap());
        keys.extend(editor.retype());
    }
    keys.sort_by(f64::total_cmp);
    for percentile in [50, 98, 100] {
        let what = format!("percentile {percentile} of {} keys in examples/hybrid", keys.len());
        report(&what, keys[(keys.len() - 1) * percentile / 100], peer);
    }
}

fn check() {
    let project = |files: &mut dyn Iterator<Item = (String, String)>| {
        let folder = TempDir::new().unwrap();
        files.for_each(|(name, text)| fs::write(folder.path().join(name), text).unwrap());
        folder
    };
    let modules = |language, extension| {
        project(&mut (0..50).map(|n| (format!("m{n}.{extension}"), module(language, 2_000))))
    };
    let peer = has("ty").then(|| {
        let (time, _) = timed(modules(Language::Python, "py").path(), "ty", &["check", "."]);
        report("ty: 100,000 lines in 50 files", time, None);
        ("ty", time)
    });
    let (time, _) = timed(modules(Language::Seam, "seam").path(), SEAM, &["check", "."]);
    report("100,000 lines in 50 files", time, peer);
    let families = [
        ("proved obligations", 2_000, programs::proofs as fn(usize) -> String),
        ("lines in one function", 5_000, programs::long_function),
    ];
    for (what, size, program) in families {
        let [half, whole] = [size / 2, size].map(|size| {
            let folder = project(&mut [("a.seam".to_owned(), program(size))].into_iter());
            timed(folder.path(), SEAM, &["check", "--deny-casts", "."]).0
        });
        report(&format!("{size} {what}"), whole, Some(("half as many", half)));
    }
}

fn run() {
    let (folder, has_python) = (TempDir::new().unwrap(), has("python3"));
    let time = |name: &str, program: &str, text: &str| {
        fs::write(folder.path().join(name), text).unwrap();
        timed(folder.path(), program, &["run", name][usize::from(program != SEAM)..])
    };
    report("start-up", time("a.seam", SEAM, "import std.list\nlist.sum [1, 2]").0, None);
    for (name, seam, python) in RUNS {
        let mut random = fastrand::Rng::with_seed(1);
        let mut keeping =
            |share: f64| time("a.seam", SEAM, &programs::annotated(seam, || random.f64() < share));
        let ((typed, answer), (untyped, _)) = (keeping(1.0), keeping(0.0));
        let mixes =
            (0..8).map(|_| keeping(0.5)).inspect(|(_, printed)| assert_eq!(*printed, answer));
        let slowest = mixes.map(|(time, _)| time).fold(0.0, f64::max);
        let peer = has_python.then(|| time("a.py", "python3", python));
        assert!(peer.as_ref().is_none_or(|(_, printed)| *printed == answer), "{name}");
        report(&format!("{name}, typed"), typed, peer.map(|(time, _)| ("Python", time)));
        report(&format!("{name}, the slowest of 8 mixes"), slowest, Some(("untyped", untyped)));
    }
}
