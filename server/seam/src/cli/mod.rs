//! The command line. Each subcommand is a file in `commands`, with its arguments and `execute`.

mod commands;
mod console;
mod layout;
mod options;
mod output;
mod progress;
mod recording;
mod summary;
mod workspace;
mod world;

use std::process::ExitCode;
use std::thread;

use clap::Parser;
use seam_report::Notice;

use self::commands::Command;
use self::console::Stream;

/// More than the analysis asks for, so it never has to switch stacks. Only what is used is mapped.
const STACK: usize = 256 << 20;

/// A gradually typed language that shows its casts
#[derive(Parser)]
#[command(name = "seam", version, after_help = STATUSES)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

const STATUSES: &str =
    "Exit status: 0 fine, 1 static errors, 2 wrong call or unreadable file, 3 run-time error";

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Status {
    Fine = 0,
    StaticErrors = 1,
    WrongCall = 2,
    RunError = 3,
}

/// A command that cannot do its work stops with a notice, and the status for a wrong call.
type Outcome = Result<Status, Notice>;

pub(crate) fn main() -> ExitCode {
    let command = Cli::parse().command;
    let worker = thread::Builder::new().stack_size(STACK).spawn(|| command.execute());
    match worker.map(thread::JoinHandle::join) {
        Ok(Ok(code)) => code,
        Ok(Err(panic)) => std::panic::resume_unwind(panic),
        Err(why) => conclude(Err(Notice::error(format!("cannot start a thread: {why}")))),
    }
}

fn conclude(outcome: Outcome) -> ExitCode {
    let status = outcome.unwrap_or_else(|notice| {
        Stream::Error.show(&notice);
        Status::WrongCall
    });
    ExitCode::from(status as u8)
}
