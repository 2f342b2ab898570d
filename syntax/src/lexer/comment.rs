//! Comments in `/*` and `*/`, which nest.

use super::{Flaw, Lexeme};
use crate::SyntaxKind::BlockComment;

/// A comment that is never closed ends before a line that starts with one of these.
const DEFINITION_STARTS: [&str; 6] =
    ["let ", "data ", "open data ", "extend ", "import ", "datatype "];

#[derive(Default)]
pub(super) struct Comments {
    /// The sorted offsets of the later comments that are never closed, once one has been met.
    /// Without them, each would search the rest of the text again.
    unclosed: Option<Vec<usize>>,
}

impl Comments {
    /// Scans the comment at `start`.
    pub(super) fn scan(&mut self, text: &str, start: usize) -> Lexeme {
        let rest = &text[start..];
        let is_unclosed = self.unclosed.as_ref().is_some_and(|it| it.binary_search(&start).is_ok());
        if !is_unclosed && let Some(len) = closed_len(rest.as_bytes()) {
            return Lexeme::new(BlockComment, len);
        }
        self.unclosed.get_or_insert_with(|| unclosed_from(text.as_bytes(), start));
        Lexeme::flawed(BlockComment, unclosed_len(rest), Flaw::OpenComment)
    }
}

fn closed_len(bytes: &[u8]) -> Option<usize> {
    let mut depth = 1;
    let mut len = 2;
    while depth > 0 {
        len += memchr::memchr2(b'/', b'*', &bytes[len..])?;
        match &bytes[len..] {
            [b'/', b'*', ..] => {
                depth += 1;
                len += 2;
            }
            [b'*', b'/', ..] => {
                depth -= 1;
                len += 2;
            }
            _ => len += 1,
        }
    }
    Some(len)
}

fn unclosed_len(text: &str) -> usize {
    let starts_definition = |line: &str| DEFINITION_STARTS.iter().any(|it| line.starts_with(it));
    let mut line_ends = memchr::memchr2_iter(b'\n', b'\r', text.as_bytes());
    let end = line_ends.find(|end| starts_definition(&text[end + 1..])).unwrap_or(text.len());
    text[..end].trim_end().len()
}

/// Every offset from `start` on at which a comment would never be closed.
fn unclosed_from(bytes: &[u8], start: usize) -> Vec<usize> {
    let mut unclosed = Vec::new();
    // How many open comments the text closes, from one and from two bytes further on.
    let (mut next, mut after_next) = (0_usize, 0_usize);
    for at in (start..bytes.len()).rev() {
        let closes = match &bytes[at..] {
            [b'*', b'/', ..] => after_next + 1,
            [b'/', b'*', ..] => after_next.checked_sub(1).unwrap_or_else(|| {
                unclosed.push(at);
                0
            }),
            _ => next,
        };
        (next, after_next) = (closes, next);
    }
    unclosed.reverse();
    unclosed
}
