//! Runs the `seam` program in a temporary folder.

use std::fs::{self, File};
use std::io::{Read, Seek, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, Command};
use std::time::{Duration, Instant};

use tempfile::TempDir;

/// Only a hang takes this long, even in a debug build on a busy machine.
pub(crate) const PATIENCE: Duration = Duration::from_secs(180);

pub(crate) fn repository() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).ancestors().nth(2).unwrap()
}

/// A folder of files that is removed afterwards.
pub(crate) struct Project(TempDir);

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Finished {
    /// None if a signal ended it, or if it hung.
    pub(crate) status: Option<i32>,
    pub(crate) stdout: String,
    pub(crate) stderr: String,
}

impl Project {
    pub(crate) fn new() -> Project {
        Project(TempDir::new().unwrap())
    }

    /// A project with the one file `main.seam`.
    pub(crate) fn of(main: impl AsRef<[u8]>) -> Project {
        Project::new().with("main.seam", main)
    }

    pub(crate) fn with(self, name: &str, content: impl AsRef<[u8]>) -> Project {
        let path = self.path(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, content).unwrap();
        self
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub(crate) fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    /// `arguments` are separated by spaces.
    pub(crate) fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_seam"));
        command.args(arguments.split_whitespace()).current_dir(self.0.path());
        command.env_remove("CLICOLOR_FORCE").env_remove("NO_COLOR");
        command
    }

    pub(crate) fn seam(&self, arguments: &str) -> Finished {
        self.seam_reading(arguments, "")
    }

    pub(crate) fn seam_reading(&self, arguments: &str, input: impl AsRef<[u8]>) -> Finished {
        finish(self.command(arguments), input.as_ref())
    }
}

/// Its streams are files, which cannot fill up as pipes do.
pub(crate) fn finish(mut command: Command, input: &[u8]) -> Finished {
    let [mut stdin, stdout, stderr] = [(); 3].map(|()| tempfile::tempfile().unwrap());
    stdin.write_all(input).and_then(|()| stdin.rewind()).unwrap();
    command.stdin(stdin).stdout(stdout.try_clone().unwrap()).stderr(stderr.try_clone().unwrap());
    let status = wait(&mut command.spawn().unwrap());
    let text = |mut file: File| {
        let mut text = String::new();
        file.rewind().and_then(|()| file.read_to_string(&mut text)).unwrap();
        text
    };
    Finished { status, stdout: text(stdout), stderr: text(stderr) }
}

/// The exit status. A process that hangs is ended.
pub(crate) fn wait(child: &mut Child) -> Option<i32> {
    let start = Instant::now();
    while start.elapsed() < PATIENCE {
        match child.try_wait().unwrap() {
            Some(status) => return status.code(),
            None => std::thread::sleep(Duration::from_millis(1) + start.elapsed() / 16),
        }
    }
    child.kill().and_then(|()| child.wait()).unwrap().code()
}

impl Finished {
    pub(crate) fn try_json(&self) -> Result<serde_json::Value, String> {
        serde_json::from_str(&self.stdout)
            .map_err(|_| format!("no JSON in:\n{}", self.transcript()))
    }

    pub(crate) fn json(&self) -> serde_json::Value {
        self.try_json().unwrap_or_else(|why| panic!("{why}"))
    }

    /// All that a user sees, for a snapshot.
    pub(crate) fn transcript(&self) -> String {
        let stderr = if self.stderr.is_empty() { "" } else { "--- stderr\n" };
        let status = self.status.map_or("none: it crashed or hung".into(), |code| code.to_string());
        format!("{}{stderr}{}--- status {status}\n", self.stdout, self.stderr)
    }
}
