//! The tokens of `.sage` files.

use logos::Logos;

use super::{Flaw, Lexeme, string, unknown};
use crate::SyntaxKind::{self, *};

/// How a token starts.
#[derive(Logos)]
enum Start {
    #[token("let", |_| LetKw)]
    #[token("rec", |_| RecKw)]
    #[token("in", |_| InKw)]
    #[token("fn", |_| FnKw)]
    #[token("fun", |_| Lambda)]
    #[token("lambda", |_| Lambda)]
    #[token("if", |_| IfKw)]
    #[token("then", |_| ThenKw)]
    #[token("else", |_| ElseKw)]
    #[token("as", |_| AsKw)]
    #[token("datatype", |_| DataKw)]
    #[token("of", |_| OfKw)]
    #[token("assume", |_| AssumeKw)]
    #[token("assumenot", |_| AssumeNotKw)]
    #[regex("[A-Za-z_][A-Za-z0-9_']*", |_| Ident)]
    #[regex("[0-9]+", |_| Int)]
    #[token("(", |_| LParen)]
    #[token(")", |_| RParen)]
    #[token("[", |_| LBracket)]
    #[token("]", |_| RBracket)]
    #[token("{", |_| LBrace)]
    #[token("}", |_| RBrace)]
    #[token(";", |_| Semicolon)]
    #[token(";;", |_| SemiSemi)]
    #[token(",", |_| Comma)]
    #[token(".", |_| Dot)]
    #[token("*", |_| Star)]
    #[token("?", |_| Question)]
    #[token("=", |_| Equals)]
    #[token("==", |_| EqEq)]
    #[token("<", |_| Less)]
    #[token("<=", |_| LessEq)]
    #[token(">", |_| Greater)]
    #[token(">=", |_| GreaterEq)]
    #[token("<=>", |_| Iff)]
    #[token("->", |_| Arrow)]
    #[token("=>", |_| FatArrow)]
    #[token("<:", |_| Subtype)]
    #[regex(r"[~%\\+\-&|:@`$]+", |lexer| symbol_run(lexer.slice()))]
    #[regex(r#"# +(line +)?[0-9]+( *"[^"\r\n]*")?"#, |_| LineComment)]
    Whole(SyntaxKind),

    #[regex(r"[0-9]+\.[0-9]+|\*/|//|!=")]
    Foreign,
    #[token("\"")]
    Quote,
    #[regex("['‘’“”„«]")]
    OtherQuote,
}

/// A run of symbol characters is a name, unless it spells a symbol.
fn symbol_run(run: &str) -> SyntaxKind {
    let symbols = [Colon, Bar, Plus, Minus, AndAnd, OrOr, Turnstile];
    symbols.into_iter().find(|symbol| symbol.spelling() == Some(run)).unwrap_or(Ident)
}

/// Scans the token at the start of `text`, which is neither empty nor starts with shared trivia.
pub(super) fn scan(text: &str) -> Lexeme {
    let mut lexer = Start::lexer(text);
    match lexer.next() {
        Some(Ok(Start::Whole(kind))) => Lexeme::new(kind, lexer.span().end),
        Some(Ok(Start::Foreign)) => Lexeme::flawed(Unknown, lexer.span().end, Flaw::NotSage),
        Some(Ok(Start::Quote)) => string::scan_until(SageStr, text, |_| false),
        Some(Ok(Start::OtherQuote)) => string::scan_other_quotes(SageStr, text, lexer.span().end),
        _ => unknown(text, Flaw::NotSage),
    }
}
