//! All that a program can see of the outside, and do to it.

use std::collections::BTreeMap;
use std::io;

/// A run asks for standard input and for each file at most once.
pub trait World {
    /// An error of kind [`io::ErrorKind::BrokenPipe`] ends the run quietly, as a success.
    fn write(&mut self, text: &str) -> io::Result<()>;

    fn stdin(&mut self) -> io::Result<String>;

    fn args(&mut self) -> Vec<String>;

    fn read_file(&mut self, path: &str) -> io::Result<String>;
}

/// A world that is held in memory.
#[derive(Clone, Debug, Default)]
pub struct Sandbox {
    pub output: String,
    pub stdin: String,
    pub args: Vec<String>,
    pub files: BTreeMap<String, String>,
}

impl World for Sandbox {
    fn write(&mut self, text: &str) -> io::Result<()> {
        self.output.push_str(text);
        Ok(())
    }

    fn stdin(&mut self) -> io::Result<String> {
        Ok(self.stdin.clone())
    }

    fn args(&mut self) -> Vec<String> {
        self.args.clone()
    }

    fn read_file(&mut self, path: &str) -> io::Result<String> {
        self.files.get(path).cloned().ok_or_else(|| io::ErrorKind::NotFound.into())
    }
}
