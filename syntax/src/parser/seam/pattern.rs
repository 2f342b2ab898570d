//! Patterns.

use super::{LABEL_START, atom, form};
use crate::SyntaxKind::*;
use crate::kind::TokenSet;
use crate::parser::Parser;

pub(super) const PATTERN_START: TokenSet =
    TokenSet::of(&[Underscore, Ident, Int, Float, Str, TrueKw, FalseKw, Minus, MinusDot])
        .with(&[LParen, LBracket, LBrace, Unknown]);

pub(super) fn pattern(p: &mut Parser<'_, '_>) {
    let mark = p.mark();
    applied(p);
    if p.at(ColonColon) {
        while p.eat(ColonColon) {
            applied(p);
        }
        p.close(mark, ConsPattern);
    }
}

/// A constructor with its fields by position, or a simple pattern.
fn applied(p: &mut Parser<'_, '_>) {
    if atom::constructor_len(p).is_none_or(|len| p.nth(len) == LBrace) {
        return simple(p);
    }
    p.node(CtorPattern, |p| {
        atom::constructor_path(p);
        while p.at_any(PATTERN_START) {
            simple(p);
        }
    });
}

fn simple(p: &mut Parser<'_, '_>) {
    match p.current() {
        Underscore => p.leaf(WildcardPattern),
        Ident => match atom::constructor_len(p) {
            Some(len) if p.nth(len) == LBrace => p.bracketed(ErrorPattern, record),
            Some(_) => p.node(CtorPattern, atom::constructor_path),
            None => p.node(BindPattern, |p| p.leaf(Name)),
        },
        Int | Float | Str | TrueKw | FalseKw => p.node(LiteralPattern, |p| p.leaf(Literal)),
        Minus | MinusDot => negative(p),
        LParen if p.nth(1) == RParen => p.node(LiteralPattern, atom::unit),
        LParen if matches!(p.nth(1), Ident | Underscore) && p.nth(2) == Colon => {
            p.bracketed(ErrorPattern, typed);
        }
        LParen => p.bracketed(ErrorPattern, parenthesised),
        LBracket => p.bracketed(ErrorPattern, list),
        LBrace => p.bracketed(ErrorPattern, record),
        Unknown => p.leaf(ErrorPattern),
        _ => p.missing("a pattern", ErrorPattern),
    }
}

fn negative(p: &mut Parser<'_, '_>) {
    let mark = p.mark();
    p.bump();
    if p.at(Int) || p.at(Float) {
        p.leaf(Literal);
        p.close(mark, LiteralPattern);
    } else {
        p.expected("a number after `-`");
        p.close(mark, ErrorPattern);
    }
}

fn typed(p: &mut Parser<'_, '_>) {
    p.node(TypedPattern, |p| {
        p.bump();
        p.leaf(Name);
        p.bump();
        p.before(&[RParen], form::plain);
        if p.at(Comma) {
            let help = "each pattern with a type has its own parentheses: `((x: A), (y: B))`";
            p.expected_here("`)`", Some(help));
        }
        p.expect_closer(RParen);
    });
}

fn parenthesised(p: &mut Parser<'_, '_>) {
    let mark = p.mark();
    p.bump();
    let kind = match p.comma_list(RParen, "a pattern", PATTERN_START, pattern) {
        0 => ErrorPattern,
        1 => ParenPattern,
        _ => TuplePattern,
    };
    p.close(mark, kind);
}

fn list(p: &mut Parser<'_, '_>) {
    p.node(ListPattern, |p| {
        p.bump();
        p.comma_list(RBracket, "a pattern", PATTERN_START, pattern);
    });
}

fn record(p: &mut Parser<'_, '_>) {
    p.node(RecordPattern, |p| {
        if p.at(Ident) {
            atom::constructor_path(p);
        }
        p.bump();
        p.comma_list(RBrace, "a field", LABEL_START, field);
    });
}

fn field(p: &mut Parser<'_, '_>) {
    p.node(FieldPattern, |p| {
        if atom::field_label(p, "a field is matched by `label = pattern`, as in `{x = x}`") {
            pattern(p);
        } else {
            p.node(ErrorPattern, |_| {});
        }
    });
}
