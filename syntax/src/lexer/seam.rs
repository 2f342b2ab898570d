//! The tokens of `.seam` files, and the look-alikes from other languages.

use logos::Logos;
use unicode_ident::{is_xid_continue, is_xid_start};

use super::{Flaw, Lexeme, line_len, prefix_len, string, unknown};
use crate::SyntaxKind::{self, *};

/// The words that cannot be names.
pub const KEYWORDS: &[&str] = &[
    "box", "cast", "data", "else", "end", "extend", "false", "fn", "if", "import", "in", "let",
    "match", "open", "rec", "then", "true", "unbox", "with",
];

/// Whether `text` is one name, and so neither a keyword nor `_`.
pub fn is_name(text: &str) -> bool {
    !text.is_empty() && {
        let lexeme = scan(text, false);
        lexeme.kind == Ident && lexeme.len == text.len()
    }
}

/// How a token starts.
#[derive(Logos)]
enum Start {
    #[token("(", |_| LParen)]
    #[token(")", |_| RParen)]
    #[token("[", |_| LBracket)]
    #[token("]", |_| RBracket)]
    #[token("{", |_| LBrace)]
    #[token("}", |_| RBrace)]
    #[token(",", |_| Comma)]
    #[token(".", |_| Dot)]
    #[token(":", |_| Colon)]
    #[token(";", |_| Semicolon)]
    #[token("|", |_| Bar)]
    #[token("=", |_| Equals)]
    #[regex("->|→", |_| Arrow)]
    #[regex("=>|⇒", |_| FatArrow)]
    #[token("⊎", |_| Union)]
    #[token("×", |_| Times)]
    #[token("||", |_| OrOr)]
    #[token("&&", |_| AndAnd)]
    #[regex(r"==\.?", |_| EqEq)]
    #[regex(r"!=\.?", |_| NotEq)]
    #[token("<", |_| Less)]
    #[token("<=", |_| LessEq)]
    #[token(">", |_| Greater)]
    #[token(">=", |_| GreaterEq)]
    #[token("::", |_| ColonColon)]
    #[token("++", |_| PlusPlus)]
    #[token("+", |_| Plus)]
    #[token("*", |_| Star)]
    #[token("/", |_| Slash)]
    #[token("%", |_| Percent)]
    #[token("<.", |_| LessDot)]
    #[token("<=.", |_| LessEqDot)]
    #[token(">.", |_| GreaterDot)]
    #[token(">=.", |_| GreaterEqDot)]
    #[token("+.", |_| PlusDot)]
    #[token("-.", |_| MinusDot)]
    #[token("*.", |_| StarDot)]
    #[token("/.", |_| SlashDot)]
    Symbol(SyntaxKind),

    #[regex("<>|/=|!==|~=|≠", |_| NotEq)]
    #[token("===", |_| EqEq)]
    #[token("≤", |_| LessEq)]
    #[token("≥", |_| GreaterEq)]
    #[regex("&|∧", |_| AndAnd)]
    #[token("∨", |_| OrOr)]
    #[regex("−|–|—", |_| Minus)]
    #[token("÷", |_| Slash)]
    #[token(":=", |_| Equals)]
    #[token("\\", |_| Lambda)]
    Misspelt(SyntaxKind),

    #[regex(r"\|>|\*\*|\+=|-=|\*=|%\.|\.\.\.?|;;")]
    Foreign,
    #[token("-")]
    Dash,
    #[regex(r"\?|⋆|★")]
    Dynamic,
    #[regex("[0-9][0-9_]*")]
    Whole,
    #[regex(r"[0-9][0-9_]*(\.[0-9][0-9_]*|(\.[0-9][0-9_]*)?[eE][+-]?[0-9][0-9_]*)")]
    Fractional,
    #[token("\"")]
    Quote,
    #[regex("['`‘’“”„«]")]
    OtherQuote,
    #[token("//")]
    Slashes,
    #[token("#")]
    Hash,
}

/// Scans the token at the start of `text`, which is neither empty nor starts with shared trivia.
pub(super) fn scan(text: &str, starts_line: bool) -> Lexeme {
    if text.starts_with(|c| c == '_' || is_xid_start(c)) {
        return word(text);
    }
    let mut lexer = Start::lexer(text);
    let Some(Ok(start)) = lexer.next() else { return unknown(text, Flaw::Meaningless) };
    let len = lexer.span().end;
    match start {
        Start::Symbol(kind) => Lexeme::new(kind, len),
        Start::Misspelt(kind) => Lexeme::flawed(kind, len, Flaw::Misspelt),
        Start::Foreign => Lexeme::flawed(Unknown, len, Flaw::Meaningless),
        Start::Dash if starts_line && is_dash_comment(text) => foreign_comment(text),
        Start::Dash => Lexeme::new(Minus, len),
        Start::Dynamic => unknown_type(text, len),
        Start::Whole => number(Int, text, len),
        Start::Fractional => number(Float, text, len),
        Start::Quote => string::scan(text),
        Start::OtherQuote => string::scan_other_quotes(Str, text, len),
        Start::Slashes => line_comment(text),
        Start::Hash => foreign_comment(text),
    }
}

fn word_len(text: &str) -> usize {
    prefix_len(text, |c| c == '\'' || is_xid_continue(c))
}

fn word(text: &str) -> Lexeme {
    let (word, after) = text.split_at(word_len(text));
    match word.strip_prefix('λ') {
        Some(tail) if !is_greek_word(tail) || after.starts_with(". ") => {
            Lexeme::new(Lambda, 'λ'.len_utf8())
        }
        _ => Lexeme::new(word_kind(word), word.len()),
    }
}

/// Tells the rest of a name such as `λόγος` from the parameter of `λx` or `λα`.
fn is_greek_word(tail: &str) -> bool {
    let is_greek = |c: &char| matches!(c, '\u{370}'..='\u{3ff}' | '\u{1f00}'..='\u{1fff}');
    tail.chars().take(2).filter(is_greek).count() == 2
}

fn word_kind(word: &str) -> SyntaxKind {
    match word {
        "_" => Underscore,
        "box" => BoxKw,
        "cast" => CastKw,
        "data" => DataKw,
        "else" => ElseKw,
        "end" => EndKw,
        "extend" => ExtendKw,
        "false" => FalseKw,
        "fn" => FnKw,
        "if" => IfKw,
        "import" => ImportKw,
        "in" => InKw,
        "let" => LetKw,
        "match" => MatchKw,
        "open" => OpenKw,
        "rec" => RecKw,
        "then" => ThenKw,
        "true" => TrueKw,
        "unbox" => UnboxKw,
        "with" => WithKw,
        _ => Ident,
    }
}

fn unknown_type(text: &str, len: usize) -> Lexeme {
    let word = &text[len..][..word_len(&text[len..])];
    match word {
        "data" => Lexeme::new(QuestionData, len + word.len()),
        "open" => Lexeme::new(QuestionOpen, len + word.len()),
        _ => Lexeme::new(Question, len),
    }
}

fn number(kind: SyntaxKind, text: &str, len: usize) -> Lexeme {
    let suffix = &text[len..][..word_len(&text[len..])];
    if !suffix.is_empty() && word_kind(suffix) == Ident {
        Lexeme::flawed(Unknown, len + suffix.len(), Flaw::NumberSuffix)
    } else if kind == Float && text[..len].replace('_', "").parse().is_ok_and(f64::is_infinite) {
        Lexeme::flawed(Float, len, Flaw::HugeFloat)
    } else {
        Lexeme::new(kind, len)
    }
}

fn line_comment(text: &str) -> Lexeme {
    let is_doc = text.starts_with("///") && !text.starts_with("////");
    Lexeme::new(if is_doc { DocComment } else { LineComment }, line_len(text))
}

/// A line that starts `-- ` is far more likely a comment than a double negation.
fn is_dash_comment(text: &str) -> bool {
    let after = text.trim_start_matches('-');
    text.starts_with("--") && (after.is_empty() || after.starts_with(char::is_whitespace))
}

fn foreign_comment(text: &str) -> Lexeme {
    Lexeme::flawed(LineComment, line_len(text), Flaw::ForeignComment)
}
