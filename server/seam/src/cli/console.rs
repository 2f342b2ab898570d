//! Standard output and standard error.

use std::fmt::Display;
use std::io::{self, ErrorKind, Write};

use anstream::{AutoStream, ColorChoice};
use clap::builder::styling::Style;
use seam_report::Notice;
use serde::Serialize;

use super::Status;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Stream {
    Output,
    Error,
}

impl Stream {
    /// True on a terminal, unless `NO_COLOR` or `CLICOLOR_FORCE` says otherwise.
    pub(super) fn has_colour(self) -> bool {
        ColorChoice::Never
            != match self {
                Stream::Output => AutoStream::choice(&io::stdout()),
                Stream::Error => AutoStream::choice(&io::stderr()),
            }
    }

    pub(super) fn palette(self) -> Palette {
        Palette { has_colour: self.has_colour() }
    }

    pub(super) fn try_write(self, text: &str) -> io::Result<()> {
        let write = |out: &mut dyn Write| out.write_all(text.as_bytes()).and_then(|()| out.flush());
        match (self, self.has_colour()) {
            (Stream::Output, true) => write(&mut anstream::stdout()),
            (Stream::Output, false) => write(&mut io::stdout()),
            (Stream::Error, true) => write(&mut anstream::stderr()),
            (Stream::Error, false) => write(&mut io::stderr()),
        }
    }

    /// Goes on if the reader has gone away, so that the exit status is still the command's verdict.
    pub(super) fn write(self, text: &str) {
        self.delivers(text);
    }

    /// For output that may go on for long, which is pointless once the reader has gone away.
    pub(super) fn write_or_quit(self, text: &str) {
        if !self.delivers(text) {
            std::process::exit(Status::Fine as i32);
        }
    }

    /// Output that is lost for another reason than a closed pipe ends the process.
    fn delivers(self, text: &str) -> bool {
        let Err(why) = self.try_write(text) else { return true };
        if why.kind() != ErrorKind::BrokenPipe && self == Stream::Output {
            Stream::Error.show(&Notice::error(format!("cannot write the output: {why}")));
            std::process::exit(Status::WrongCall as i32);
        }
        false
    }

    pub(super) fn write_json(self, report: &impl Serialize) {
        self.write(&json_line(report));
    }

    pub(super) fn show(self, notice: &Notice) {
        self.write(&notice.render(self.has_colour()));
    }
}

pub(super) fn json_line(report: &impl Serialize) -> String {
    serde_json::to_string(report).expect("a report has only strings as keys") + "\n"
}

/// Styles text, if its stream has colour.
#[derive(Clone, Copy)]
pub(super) struct Palette {
    has_colour: bool,
}

impl Palette {
    pub(super) fn paint(self, style: Style, text: impl Display) -> String {
        if self.has_colour { format!("{style}{text}{style:#}") } else { text.to_string() }
    }
}
