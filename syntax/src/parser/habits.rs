//! Recognises habits from other languages around a syntax error, to say what Seam has instead.

use super::Parser;
use crate::SyntaxKind::*;

/// How many tokens before an error are searched for a word from another language.
const LOOK_BACK: usize = 12;

pub(super) const FUNCTION: &str = "a function is written `fn x => …`";
pub(super) const DEFINITION: &str = "a definition is written `let name x y = …`";
pub(super) const DATA: &str = "a data type is written `data Name = First | Second Int`";
pub(super) const MATCH: &str = "a match is written `match e with | pattern => … end`";
pub(super) const IF: &str = "a conditional is written `if c then a else b`";
pub(super) const FIRST_COLUMN: &str =
    "a line that starts in the first column begins a new item; indent it to continue this one";

/// What Seam has for a keyword of another language. Such words are ordinary names here, so
/// `fun x -> x` parses, and only turns out to be a mistake when `fun` is unbound.
pub fn help_for_foreign_word(word: &str) -> Option<&'static str> {
    Some(match word {
        "fun" | "lambda" | "function" => FUNCTION,
        "def" | "func" | "val" | "var" | "const" | "where" => DEFINITION,
        "type" => "a name for a type is written `let Name : Type = …`; `data` declares a new type",
        "enum" | "struct" | "class" | "datatype" => DATA,
        "case" | "switch" => MATCH,
        "when" => "a guard is written `| pattern if condition => …`",
        "elif" | "elsif" | "elseif" => "write `else if`",
        "and" => "write `&&`",
        "or" => "write `||`",
        "mod" => "write `%`",
        "return" => "a function's result is its body, with no `return`",
        "for" | "while" => "there are no loops; use recursion, `map` or `foldl`",
        _ => return None,
    })
}

/// The help for an error at the current token, if it looks like a known habit.
pub(super) fn recognise(p: &Parser<'_, '_>) -> Option<&'static str> {
    let previous = p.previous().map(|token| token.kind);
    foreign_word(p).or_else(|| match (previous?, p.current()) {
        (LParen, Star) | (LBrace, Minus) => Some("comments are written `// …` or `/* … */`"),
        (Semicolon, EndOfItem | EndKw | RParen | Bar) => {
            Some("`;` stands between two expressions, not after the last")
        }
        (Dot, Int | Float) => Some("the parts of a pair are `fst p` and `snd p`"),
        (_, Dot) if p.nth(1) == Int => Some("a float starts with a digit, as in `0.5`"),
        (Equals | FatArrow | ThenKw | ElseKw | WithKw | Arrow | Comma | Colon, EndOfItem) => {
            Some(FIRST_COLUMN)
        }
        (kind, EndOfItem) if crate::ast::BinaryOp::of(kind).is_some() => Some(FIRST_COLUMN),
        (_, Colon) if p.context.awaited.contains(ThenKw) => Some(IF),
        (_, Colon) => Some("an annotation needs parentheses here: `(e : T)`"),
        (_, FatArrow) if !p.context.awaited.contains(EndKw) => Some(FUNCTION),
        (_, FatArrow) => Some("each case of a `match` starts with `|`"),
        _ => None,
    })
}

/// Looks for a foreign keyword at the error, or shortly before it on its line.
fn foreign_word(p: &Parser<'_, '_>) -> Option<&'static str> {
    let end = p.tokens.len().min(p.position + 1);
    for (index, token) in p.tokens[..end].iter().enumerate().rev().take(LOOK_BACK) {
        let is_used_as_name = index > 0 && matches!(p.tokens[index - 1].kind, LetKw | Dot);
        if token.kind == Minus && index > 0 {
            let before = &p.tokens[index - 1];
            if before.kind == Minus && before.touches(token) {
                return Some("comments are written `// …` or `/* … */`");
            }
        } else if !is_used_as_name && let Some(help) = help_for_foreign_word(p.text_of(token)) {
            return Some(help);
        }
        if token.indent.is_some() && index < p.position {
            break;
        }
    }
    None
}
