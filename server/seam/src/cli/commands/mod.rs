//! The subcommands.

mod casts;
mod check;
mod completions;
mod core;
mod counterexamples;
mod explain;
mod fmt;
mod migrate;
mod repl;
mod run;
mod step;

use std::process::ExitCode;

#[derive(clap::Subcommand)]
pub(super) enum Command {
    /// Report errors and warnings
    Check(check::Check),
    /// Print a file with its casts inline
    Casts(casts::Casts),
    /// Check a file and run it
    Run(run::Run),
    /// Run a file one rule at a time
    Step(step::Step),
    /// Print the program that the checker makes of a file
    Core(core::Core),
    /// Format files
    Fmt(fmt::Fmt),
    /// Write the types that a file leaves out
    Migrate(migrate::Migrate),
    /// Try definitions and expressions at a prompt
    Repl(repl::Repl),
    /// Serve an editor over the Language Server Protocol
    Lsp {
        /// Use standard input and output, which is the only way
        #[arg(long)]
        stdio: bool,
    },
    /// List or forget the counterexamples that failed runs have recorded
    #[command(subcommand)]
    Counterexamples(counterexamples::Counterexamples),
    /// Explain the code of an error or a warning
    Explain(explain::Explain),
    /// Print a completion script for a shell
    Completions(completions::Completions),
}

impl Command {
    pub(super) fn execute(self) -> ExitCode {
        super::conclude(match self {
            Command::Check(command) => command.execute(),
            Command::Casts(command) => command.execute(),
            Command::Run(command) => command.execute(),
            Command::Step(command) => command.execute(),
            Command::Core(command) => command.execute(),
            Command::Fmt(command) => command.execute(),
            Command::Migrate(command) => command.execute(),
            Command::Repl(command) => command.execute(),
            Command::Lsp { .. } => return crate::lsp::serve(),
            Command::Counterexamples(command) => command.execute(),
            Command::Explain(command) => command.execute(),
            Command::Completions(command) => command.execute(),
        })
    }
}
