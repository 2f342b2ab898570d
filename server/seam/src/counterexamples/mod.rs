//! The counterexample database: a file of JSON lines in each project.
//!
//! Recording only ever appends, and a line that cannot be read is passed over and kept, so neither
//! a crash nor another release's entries can cost an entry. Readers take no lock.

mod program;

use std::fs::{self, File};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

use seam_analysis::Counterexample;
use seam_report::counterexample::{Entry, Line};
use seam_runtime::Semantics;

use self::program::{has_extended, is_unchanged};
pub(crate) use self::program::{may_depend_on, program_of};
use crate::files::{SETTINGS_FILE, write_atomically};

const FOLDER: &str = ".seam";
const FILE: &str = "counterexamples.jsonl";

/// Makes git keep the lines of both sides of a merge, and leave the lock out.
const GIT_FILES: [(&str, &str); 2] =
    [(".gitattributes", "counterexamples.jsonl merge=union\n"), (".gitignore", "lock\n.tmp*\n")];

pub(crate) struct Database {
    root: PathBuf,
}

/// The databases that may speak of `file`, whose project has its root at `root`.
///
/// Without a `seam.toml` an imported file has a root of its own, and yet its counterexamples lie
/// beside the file that was run, further up.
pub(crate) fn databases_over(root: &Path) -> impl Iterator<Item = Database> {
    let count = if root.join(SETTINGS_FILE).is_file() { 1 } else { usize::MAX };
    root.ancestors().take(count).map(Database::of)
}

/// Those of the file's own project, and those from further up that were found in this very file.
pub(crate) fn known_for(file: &Path, root: &Path, semantics: Semantics) -> Vec<Counterexample> {
    let mut known = Vec::new();
    for database in databases_over(root) {
        for entry in database.entries() {
            let is_near = database.root == root || database.root.join(&entry.path) == file;
            if is_near && entry.holds_under(semantics) && database.speaks_of(&entry, file) {
                known.push(entry.found);
            }
        }
    }
    known
}

impl Database {
    pub(crate) fn of(root: &Path) -> Database {
        Database { root: root.to_owned() }
    }

    pub(crate) fn path(&self) -> PathBuf {
        self.root.join(FOLDER).join(FILE)
    }

    /// How an entry names `file`.
    pub(crate) fn name_of(&self, file: &Path) -> String {
        let parts = file.strip_prefix(&self.root).unwrap_or(file).iter();
        parts.map(|part| part.to_string_lossy()).collect::<Vec<_>>().join("/")
    }

    /// A failure that may have needed a program's own `extend` says nothing of other files.
    fn speaks_of(&self, entry: &Entry, file: &Path) -> bool {
        match &entry.program {
            None => true,
            Some(program) if self.root.join(&entry.path) == file => {
                is_unchanged(program, &self.root, file)
            }
            Some(program) => !has_extended(program),
        }
    }

    /// Whether the entry still counts in the file in which it was found.
    pub(crate) fn is_current(&self, entry: &Entry) -> bool {
        self.speaks_of(entry, &self.root.join(&entry.path))
    }

    fn bytes(&self) -> io::Result<Vec<u8>> {
        match self.path().metadata() {
            Ok(found) if found.is_file() => fs::read(self.path()),
            // Opening a named pipe would wait for ever.
            Ok(_) => Err(io::Error::other("it is not an ordinary file")),
            Err(why) if matches!(why.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory) => {
                Ok(Vec::new())
            }
            Err(why) => Err(why),
        }
    }

    pub(crate) fn lines(&self) -> io::Result<Vec<Line>> {
        Ok(split(&self.bytes()?).map(Line::read).collect())
    }

    /// A database that cannot be read counts as empty, so that it never stops a check.
    pub(crate) fn entries(&self) -> Vec<Entry> {
        self.lines().unwrap_or_default().into_iter().filter_map(Line::entry).collect()
    }

    /// Keeps other writers waiting until the result is dropped or this process ends.
    fn lock(&self) -> io::Result<File> {
        let folder = self.root.join(FOLDER);
        if fs::create_dir(&folder).is_ok() {
            GIT_FILES.iter().try_for_each(|(name, text)| fs::write(folder.join(name), text))?;
        }
        let lock = File::options().append(true).create(true).open(folder.join("lock"))?;
        match lock.lock() {
            Err(why) if why.kind() != ErrorKind::Unsupported => Err(why),
            _ => Ok(lock),
        }
    }

    /// Does nothing if the obligation has an entry already.
    pub(crate) fn record(&self, entry: &Entry) -> io::Result<()> {
        let _lock = self.lock()?;
        let old = self.bytes()?;
        let mut entries = split(&old).filter_map(|line| Line::read(line).entry());
        if entries.any(|known| known.covers(entry)) {
            return Ok(());
        }
        // A write that was cut short leaves half a line, which must not swallow this one.
        let start = if old.last().is_none_or(|last| *last == b'\n') { "" } else { "\n" };
        let mut file = File::options().append(true).create(true).open(self.path())?;
        file.write_all(format!("{start}{}", entry.line()?).as_bytes())?;
        file.sync_all()
    }

    /// Removes the entries that `is_unwanted` picks, and says how many. Other lines stay as they are.
    pub(crate) fn forget(&self, is_unwanted: impl Fn(&Entry) -> bool) -> io::Result<usize> {
        if !self.lines()?.into_iter().filter_map(Line::entry).any(|entry| is_unwanted(&entry)) {
            return Ok(0);
        }
        let _lock = self.lock()?;
        let old = self.bytes()?;
        let (gone, kept): (Vec<_>, Vec<_>) = split(&old)
            .partition(|line| Line::read(line).entry().is_some_and(|it| is_unwanted(&it)));
        write_atomically(&self.path(), &kept.concat())?;
        Ok(gone.len())
    }
}

fn split(bytes: &[u8]) -> impl Iterator<Item = &[u8]> {
    bytes.split_inclusive(|byte| matches!(byte, b'\n' | b'\r'))
}
