//! Reads lines and joins them into entries.

use std::io::{self, BufRead, IsTerminal};
use std::path::PathBuf;
use std::{env, fs};

use rustyline::DefaultEditor;
use rustyline::error::ReadlineError;
use seam_report::Notice;
use seam_syntax::{Language, Parse};

const PROMPT: &str = "seam> ";
const CONTINUATION: &str = "    | ";
const HISTORY_LENGTH: usize = 1000;

pub(super) struct Reader {
    /// None if standard input is no terminal.
    editor: Option<DefaultEditor>,
    history: Option<PathBuf>,
    /// A line that turned out to start the next entry.
    ahead: Option<String>,
}

enum Line {
    Text(String),
    Interrupted,
    End,
}

impl Reader {
    pub(super) fn new() -> Result<Reader, Notice> {
        if !io::stdin().is_terminal() {
            return Ok(Reader { editor: None, history: None, ahead: None });
        }
        let config = rustyline::Config::builder().max_history_size(HISTORY_LENGTH);
        let editor = config.and_then(|config| DefaultEditor::with_config(config.build()));
        let mut editor = editor.map_err(unreadable)?;
        // The prompt works without a history, so failures to keep one are not reported.
        let history = history_file().inspect(|path| _ = editor.load_history(path));
        Ok(Reader { editor: Some(editor), history, ahead: None })
    }

    pub(super) fn is_interactive(&self) -> bool {
        self.editor.is_some()
    }

    /// None at the end of the input. An entry that the user drops is empty.
    pub(super) fn entry(&mut self) -> Result<Option<String>, Notice> {
        let entry = match self.line(PROMPT, "")? {
            Line::Text(line) if line.trim() == ":{" => self.block()?,
            Line::Text(line) if is_unfinished(&line) => self.continued(line)?,
            Line::Text(line) => line,
            Line::Interrupted => String::new(),
            Line::End => return Ok(None),
        };
        if let Some(editor) = &mut self.editor
            && editor.add_history_entry(&entry).is_ok_and(|is_added| is_added)
            && let Some(path) = &self.history
        {
            _ = editor.append_history(path);
        }
        Ok(Some(entry))
    }

    fn block(&mut self) -> Result<String, Notice> {
        let mut entry = String::new();
        loop {
            match self.line(CONTINUATION, "")? {
                Line::Text(line) if line.trim() != ":}" => entry += &(line + "\n"),
                Line::Interrupted => return Ok(String::new()),
                _ => return Ok(entry),
            }
        }
    }

    /// Reads on until an empty line, or one that starts something else.
    fn continued(&mut self, mut entry: String) -> Result<String, Notice> {
        loop {
            // A line in the first column would start another item.
            let line = match self.line(CONTINUATION, "  ")? {
                Line::Text(line) if !line.trim().is_empty() => line,
                Line::Interrupted => return Ok(String::new()),
                _ => return Ok(entry),
            };
            let longer = format!("{entry}\n{line}");
            let is_indented = line.starts_with(char::is_whitespace);
            let adds_item = || parse(&longer).item_count() > parse(&entry).item_count().max(1);
            if !is_indented && (split_command(&line).0.is_some() || adds_item()) {
                self.ahead = Some(line);
                return Ok(entry);
            }
            entry = longer;
        }
    }

    fn line(&mut self, prompt: &str, start: &str) -> Result<Line, Notice> {
        if let Some(line) = self.ahead.take() {
            return Ok(Line::Text(line));
        }
        let Some(editor) = &mut self.editor else {
            let line = io::stdin().lock().lines().next().transpose().map_err(unreadable)?;
            return Ok(line.map_or(Line::End, Line::Text));
        };
        match editor.readline_with_initial(prompt, (start, "")) {
            Ok(line) => Ok(Line::Text(line)),
            Err(ReadlineError::Interrupted) => Ok(Line::Interrupted),
            Err(ReadlineError::Eof) => Ok(Line::End),
            Err(why) => Err(unreadable(why)),
        }
    }
}

/// The command that an entry starts with, if any, and the rest.
pub(super) fn split_command(entry: &str) -> (Option<&str>, &str) {
    let entry = entry.trim();
    match entry.strip_prefix(':') {
        Some(rest) if rest.starts_with(|first: char| first.is_alphabetic() || first == '?') => {
            let (command, code) = entry.split_once(char::is_whitespace).unwrap_or((entry, ""));
            (Some(command), code.trim_start())
        }
        _ => (None, entry),
    }
}

fn parse(entry: &str) -> Parse {
    Parse::new(split_command(entry).1, Language::Seam)
}

/// Whether more text could mend the entry's first error.
fn is_unfinished(entry: &str) -> bool {
    let parse = parse(entry);
    let first_error = parse.errors().next();
    let endings = ["found the end of the item", "found the end of the file"];
    first_error.is_some_and(|error| endings.iter().any(|ending| error.message.contains(ending)))
}

fn history_file() -> Option<PathBuf> {
    let named = ["XDG_STATE_HOME", "LOCALAPPDATA"].into_iter().filter_map(env::var_os);
    let state = named.map(PathBuf::from).find(|folder| folder.is_absolute());
    let folder = state.or_else(|| Some(env::home_dir()?.join(".local/state")))?.join("seam");
    fs::create_dir_all(&folder).ok()?;
    Some(folder.join("history"))
}

fn unreadable(why: impl std::fmt::Display) -> Notice {
    Notice::error(format!("cannot read the input: {why}"))
}
