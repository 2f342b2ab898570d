//! `seam repl`

mod input;
mod session;

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use seam_report::Notice;
use seam_runtime::{Limits, Options};

use self::input::Reader;
use self::session::Session;
use crate::cli::console::Stream;
use crate::cli::options::{MatchingOption, SemanticsOption};
use crate::cli::workspace::settings_of;
use crate::cli::{Outcome, Status};
use crate::files;

const HELP: &str = "\
Enter a definition or an expression. An entry of several lines ends with an empty line.

  :type EXPR    the type of an expression, which is not run
  :casts ENTRY  an expression or a definition with its casts, which is not run
  :casts        the definitions so far with their casts
  :{ … :}       the lines in between as one entry, for definitions that need each other
  :help         this text
  :quit         leave, as Ctrl-D does. Ctrl-C drops an entry or stops a run
";

#[derive(clap::Args)]
pub(crate) struct Repl {
    #[command(flatten)]
    semantics: SemanticsOption,
    #[command(flatten)]
    matching: MatchingOption,
}

impl Repl {
    pub(super) fn execute(self) -> Outcome {
        let path = files::absolute(session::NAME.as_ref());
        let settings = settings_of(files::project_root(&path))?;
        let mut reader = Reader::new()?;
        let interrupt = Arc::new(AtomicBool::new(false));
        if reader.is_interactive() {
            // If this fails, Ctrl-C ends the process as it usually does.
            _ = signal_hook::flag::register(signal_hook::consts::SIGINT, interrupt.clone());
            let version = env!("CARGO_PKG_VERSION");
            Stream::Output.write(&format!("Seam {version}. Type :help for help.\n"));
        }
        let options = Options {
            semantics: self.semantics.semantics.unwrap_or(settings.semantics),
            limits: Limits { interrupt: Some(interrupt.clone()), ..Limits::default() },
            audit: false,
        };
        let mut session = Session::new(path, self.matching.matching, options);
        while let Some(entry) = reader.entry()? {
            interrupt.store(false, std::sync::atomic::Ordering::Relaxed);
            match input::split_command(&entry) {
                (None, code) => session.enter(code),
                (Some(":type" | ":t"), code) => session.show_type(code),
                (Some(":casts" | ":c"), code) => session.show_casts(code),
                (Some(":help" | ":h" | ":?"), _) => Stream::Output.write(HELP),
                (Some(":quit" | ":q"), _) => break,
                (Some(other), _) => {
                    let notice = Notice::error(format!("there is no command `{other}`"));
                    Stream::Error.show(&notice.note("help", "`:help` lists the commands"));
                }
            }
        }
        Ok(Status::Fine)
    }
}
