//! `seam completions`

use clap::CommandFactory;

use crate::cli::console::Stream;
use crate::cli::{Cli, Outcome, Status};

#[derive(clap::Args)]
pub(crate) struct Completions {
    shell: clap_complete::Shell,
}

impl Completions {
    pub(super) fn execute(self) -> Outcome {
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut Cli::command(), "seam", &mut script);
        Stream::Output.write(&String::from_utf8_lossy(&script));
        Ok(Status::Fine)
    }
}
