//! What can be wrong within one token, and how to say it.

use rowan::TextRange;

use super::{Token, size, string};
use crate::error::quoted;
use crate::{SyntaxError, SyntaxKind};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Flaw {
    Meaningless,
    /// Meaningless in a `.sage` file.
    NotSage,
    /// Another language's symbol, lexed as the one that Seam has for it.
    Misspelt,
    ForeignComment,
    OpenComment,
    OpenString,
    BadEscape,
    WrongQuotes,
    NumberSuffix,
    HugeFloat,
}

impl Flaw {
    /// The error for `token`, whose text is `text`.
    pub(crate) fn error(self, token: Token, text: &str) -> SyntaxError {
        let whole = token.range;
        let head = |len| TextRange::at(whole.start(), size(len));
        match self {
            Self::Meaningless => unexpected(whole, text, seam_help(text)),
            Self::NotSage => unexpected(whole, text, sage_help(text)),
            Self::Misspelt => misspelt(token, text),
            Self::ForeignComment => {
                let marker = if text.starts_with('#') { "#" } else { "--" };
                let message = format!("expected `//` to start a comment, found `{marker}`");
                SyntaxError::new(head(marker.len()), message, None)
            }
            Self::OpenComment => SyntaxError::new(
                head(2),
                "expected `*/` to close this comment, found the end of the file",
                text[2..].contains("/*").then_some("comments nest, so each `/*` needs its `*/`"),
            ),
            Self::OpenString if token.kind == SyntaxKind::SageStr => SyntaxError::new(
                head(1),
                "expected `\"` to close this string, found the end of the file",
                None,
            ),
            Self::OpenString => SyntaxError::new(
                whole,
                "expected `\"` to close this string, found the end of the line",
                Some(if text.contains(['”', '“']) {
                    "a typographic quote does not close a string; write a straight `\"`"
                } else {
                    "a string stays on one line; write `\\n` for a line break"
                }),
            ),
            Self::BadEscape => bad_escape(token, text),
            Self::WrongQuotes => {
                let found = match text.chars().next() {
                    Some('\'') => "single quotes",
                    Some('`') => "backquotes",
                    _ => "typographic quotes",
                };
                let message = format!("expected a string in straight double quotes, found {found}");
                SyntaxError::new(whole, message, Some("write strings as `\"text\"`"))
            }
            Self::NumberSuffix => SyntaxError::new(
                whole,
                format!("expected a number, found {}", quoted(text)),
                Some("numbers are decimal, as in `1_000` and `2.5e3`; names start with a letter"),
            ),
            Self::HugeFloat => SyntaxError::new(
                whole,
                format!("expected a float of at most 1.8e308, found {}", quoted(text)),
                None,
            ),
        }
    }
}

fn misspelt(token: Token, text: &str) -> SyntaxError {
    if token.kind == SyntaxKind::Lambda {
        let help = "a function is written `fn x => …`";
        return SyntaxError::new(token.range, "expected `fn`, found `\\`", Some(help));
    }
    let wanted = token.kind.symbol();
    let help = (token.kind == SyntaxKind::Minus).then_some("this is a typographic dash");
    SyntaxError::new(token.range, format!("expected `{wanted}`, found `{text}`"), help)
}

fn sage_help(text: &str) -> Option<&'static str> {
    match text {
        "*/" => Some("no comment is open here"),
        "//" | "#" => Some("Sage's comments are written `/* … */`"),
        "/" => Some("Sage has no division"),
        "!=" => Some("write `not (a = b)`"),
        _ if text.starts_with(|c: char| c.is_ascii_digit()) => Some("Sage has only integers"),
        _ => character_help(text),
    }
}

fn seam_help(text: &str) -> Option<&'static str> {
    match text {
        "!" | "¬" | "~" => Some("negation is written `not x`"),
        "|>" | "$" => Some("apply a function by writing it before its argument: `f (g x)`"),
        "^" => Some("`++` joins strings; there is no operator for powers"),
        "**" => Some("there is no operator for powers"),
        "%." => Some("`%` is for integers, and has no twin for floats"),
        "@" => Some("`append xs ys` joins lists"),
        "+=" | "-=" | "*=" => Some("a variable never changes; bind a new one with `let`"),
        ".." | "..." => Some("the rest of a list is matched by `first :: rest`"),
        ";;" => Some("an item needs no terminator; the next one starts in the first column"),
        _ => character_help(text),
    }
}

fn character_help(text: &str) -> Option<&'static str> {
    match text {
        "'" | "`" => Some("write strings as `\"text\"`"),
        "‘" | "’" | "“" | "”" | "„" | "«" | "»" => {
            Some("this is a typographic quote; write strings as `\"text\"`")
        }
        "\u{fffd}" | "\0" => Some("the file may be in another encoding; save it as UTF-8"),
        _ => None,
    }
}

fn unexpected(range: TextRange, text: &str, help: Option<&str>) -> SyntaxError {
    let message = match text.chars().next() {
        Some('`') => "unexpected backquote".to_owned(),
        Some(c) if c.is_ascii_graphic() => format!("unexpected {}", quoted(text)),
        Some(c) if c.escape_debug().len() == 1 => {
            format!("unexpected character `{c}` (U+{:04X})", u32::from(c))
        }
        other => format!("unexpected character U+{:04X}", other.map_or(0, u32::from)),
    };
    SyntaxError::new(range, message, help)
}

fn bad_escape(token: Token, text: &str) -> SyntaxError {
    let escape = string::decode(token.kind, text).bad_escape.unwrap_or(0..text.len());
    let range = TextRange::new(size(escape.start), size(escape.end)) + token.range.start();
    let found = text[escape].trim_end_matches(char::is_control);
    let help = if token.kind == SyntaxKind::SageStr {
        r#"the escapes are `\n`, `\t`, `\\`, `\"`, `\'` and three digits, as in `\065`"#
    } else if found.starts_with("\\u") {
        r"write the hexadecimal code of a Unicode character in braces, as in `\u{e9}`"
    } else {
        r#"the escapes are `\n`, `\t`, `\r`, `\\`, `\"` and `\u{…}`"#
    };
    SyntaxError::new(range, format!("expected an escape, found {}", quoted(found)), Some(help))
}
