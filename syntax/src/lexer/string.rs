//! String literals: where they end and what they stand for.

use std::ops::Range;

use super::{Flaw, Lexeme, prefix_len};
use crate::SyntaxKind;

/// Scans a `.seam` string, which ends with its line at the latest.
pub(super) fn scan(text: &str) -> Lexeme {
    scan_until(SyntaxKind::Str, text, |byte| matches!(byte, b'\n' | b'\r'))
}

pub(super) fn scan_until(kind: SyntaxKind, text: &str, cuts_off: fn(u8) -> bool) -> Lexeme {
    let mut escaped = false;
    let mut has_escapes = false;
    for (at, byte) in text.bytes().enumerate().skip(1) {
        if cuts_off(byte) {
            return Lexeme::flawed(kind, at, Flaw::OpenString);
        }
        if byte == b'"' && !escaped {
            let is_flawed = has_escapes && decode(kind, &text[..=at]).bad_escape.is_some();
            return Lexeme { kind, len: at + 1, flaw: is_flawed.then_some(Flaw::BadEscape) };
        }
        escaped = byte == b'\\' && !escaped;
        has_escapes |= escaped;
    }
    Lexeme::flawed(kind, text.len(), Flaw::OpenString)
}

/// Text in the wrong quotes counts as a string, so that it causes just one error.
pub(super) fn scan_other_quotes(kind: SyntaxKind, text: &str, quote_len: usize) -> Lexeme {
    let closers: &[char] = match &text[..quote_len] {
        "'" | "‘" | "’" => &['\'', '’', '‘'],
        "`" => &['`'],
        "«" => &['»', '«'],
        _ => &['”', '“', '„', '"'],
    };
    let ends = |c: &char| closers.contains(c) || matches!(c, '\n' | '\r');
    match text.char_indices().skip(1).find(|(_, c)| ends(c)) {
        Some((at, c)) if closers.contains(&c) => {
            Lexeme::flawed(kind, at + c.len_utf8(), Flaw::WrongQuotes)
        }
        _ => Lexeme::flawed(SyntaxKind::Unknown, quote_len, Flaw::Meaningless),
    }
}

pub(crate) struct Decoded {
    pub(crate) value: String,
    /// The first escape that means nothing. Such escapes stay in the value as they are written.
    pub(crate) bad_escape: Option<Range<usize>>,
}

/// Decodes a string token, even one with a flaw.
pub(crate) fn decode(kind: SyntaxKind, token: &str) -> Decoded {
    let mut chars = token.chars();
    if chars.next() != Some('"') {
        chars.next_back();
        return Decoded { value: chars.as_str().to_owned(), bad_escape: None };
    }
    let mut decoded = Decoded { value: String::with_capacity(token.len()), bad_escape: None };
    let mut at = 1;
    while let Some(c) = token[at..].chars().next() {
        let (meaning, len) = match c {
            '"' => break,
            '\\' => escape(kind, &token[at..]),
            '\r' => (Some('\n'), if token[at..].starts_with("\r\n") { 2 } else { 1 }),
            _ => (Some(c), c.len_utf8()),
        };
        match meaning {
            Some(c) => decoded.value.push(c),
            None => {
                decoded.value.push_str(&token[at..at + len]);
                decoded.bad_escape.get_or_insert(at..at + len);
            }
        }
        at += len;
    }
    decoded
}

/// The meaning and the length of the escape that `text` starts with.
fn escape(kind: SyntaxKind, text: &str) -> (Option<char>, usize) {
    let is_sage = kind == SyntaxKind::SageStr;
    match text[1..].chars().next() {
        Some('n') => (Some('\n'), 2),
        Some('t') => (Some('\t'), 2),
        Some(c @ ('\\' | '"')) => (Some(c), 2),
        Some('r') if !is_sage => (Some('\r'), 2),
        Some('u') if !is_sage => unicode_escape(text),
        Some('\'') if is_sage => (Some('\''), 2),
        Some('0'..='9') if is_sage => match text.get(1..4).map(str::parse::<u8>) {
            Some(Ok(code)) => (Some(code.into()), 4),
            _ => (None, 2),
        },
        other => (None, 1 + other.map_or(0, char::len_utf8)),
    }
}

fn unicode_escape(text: &str) -> (Option<char>, usize) {
    let Some(inside) = text.strip_prefix("\\u{") else { return (None, 2) };
    let (digits, after) = inside.split_at(prefix_len(inside, |c| c.is_ascii_hexdigit()));
    let len = text.len() - after.len();
    if after.starts_with('}') {
        (u32::from_str_radix(digits, 16).ok().and_then(char::from_u32), len + 1)
    } else {
        (None, len)
    }
}
