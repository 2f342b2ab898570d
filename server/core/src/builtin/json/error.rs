//! Why JSON cannot be read, and where.

use std::ops::Range;

use crate::limits::DEEPEST_JSON;
use crate::{ErrorKind, Failure};

pub(super) enum Fault {
    /// The text ends too early, as in "inside a list".
    Ends(&'static str),
    Syntax(&'static str),
    TooLarge,
    TooDeep,
}

pub(super) struct Error {
    pub(super) fault: Fault,
    /// The offset just past the byte at fault. A value that is beyond a limit has none until the
    /// array or object around it gives it one.
    pub(super) end: Option<usize>,
    /// Where the string starts, if the fault is in one.
    pub(super) string_start: Option<usize>,
}

impl Error {
    pub(super) fn new(fault: Fault, end: Option<usize>) -> Error {
        Error { fault, end, string_start: None }
    }

    pub(super) fn into_failure(self, text: &str) -> Failure {
        let (line, passed) = self.end.map_or((0, 0..0), |end| self.line_up_to(text, end));
        let is_at_end = matches!(self.fault, Fault::Ends(_));
        let column = (text[passed.clone()].chars().count() + usize::from(is_at_end)).max(1);
        let found = text[passed.start..].chars().nth(column - 1);
        let cause = match self.fault {
            _ if text.trim().is_empty() => "the text is empty".to_owned(),
            Fault::Ends(place) => format!("the text ends {place}"),
            _ if found.is_some_and(|found| "“”„‘’".contains(found)) => {
                "expected straight quotes, found typographic quotes".to_owned()
            }
            Fault::Syntax(cause) => cause.to_owned(),
            Fault::TooLarge => "the number is too large for a `Float`".to_owned(),
            Fault::TooDeep => format!("it is nested more than {DEEPEST_JSON} levels deep"),
        };
        let message = format!("cannot read the JSON at line {line}, column {column}: {cause}");
        Failure::new(ErrorKind::Json, message)
    }

    /// The number of the line that `end` is on, and its bytes before `end`.
    fn line_up_to(&self, text: &str, end: usize) -> (usize, Range<usize>) {
        let end = text.ceil_char_boundary(end);
        let mut line = 1;
        let mut start = 0;
        for (at, found) in text[..end].match_indices(['\n', '\r']) {
            // A lone CR ends a line too, but not within a string.
            let is_in_string = self.string_start.is_some_and(|string| string < at);
            if found == "\n" || !(is_in_string || text[at..].starts_with("\r\n")) {
                line += 1;
                start = at + 1;
            }
        }
        (line, start..end)
    }
}
