//! Names, literals, bracketed expressions and field access.

use super::{EXPR_START, LABEL_START, binding, expr, form};
use crate::SyntaxKind::*;
use crate::is_capitalised;
use crate::kind::TokenSet;
use crate::parser::{Context, Parser};

pub(super) fn postfix(p: &mut Parser<'_, '_>) {
    let mark = p.mark();
    let is_number = p.at(Int);
    atom(p);
    if !p.at(Dot) {
        return;
    }
    while p.at(Dot) {
        p.node(FieldAccess, |p| {
            p.bump();
            if at_accessed_label(p) {
                p.leaf(Label);
            } else if is_number {
                p.expected_here("a digit after `.`", Some("a float is written `1.0`"));
            } else {
                p.expected("a label after `.`");
            }
        });
    }
    p.close(mark, FieldExpr);
}

/// A keyword is a label only right after the dot, so that a half-typed `r.` spares the next `then`.
fn at_accessed_label(p: &Parser<'_, '_>) -> bool {
    let touches_dot = p.previous().zip(p.token(0)).is_some_and(|(dot, label)| dot.touches(label));
    p.at(Ident) || p.at(Str) || (p.at_any(LABEL_START) && touches_dot)
}

fn atom(p: &mut Parser<'_, '_>) {
    match p.current() {
        Ident if at_constructor_with_fields(p) => p.bracketed(ErrorExpr, record),
        Ident => p.leaf(NameRef),
        Int | Float | Str | TrueKw | FalseKw => p.leaf(Literal),
        Question | QuestionData | QuestionOpen => p.leaf(UnknownType),
        LParen if p.nth(1) == RParen => unit(p),
        LParen => p.bracketed(ErrorExpr, parenthesised),
        LBracket => p.bracketed(ErrorExpr, list),
        LBrace if at_refinement(p, 0) => p.bracketed(ErrorExpr, refinement),
        LBrace => p.bracketed(ErrorExpr, record),
        MatchKw => p.bracketed(ErrorExpr, form::match_expr),
        Unknown => p.leaf(ErrorExpr),
        Underscore => {
            p.expected_here("an expression", Some("`_` stands only in patterns and parameters"));
            p.leaf(ErrorExpr);
        }
        DataKw | OpenKw if !super::at_misplaced_item(p) => binding::keyword_as_name(p, NameRef),
        _ => p.missing("an expression", ErrorExpr),
    }
}

pub(super) fn unit(p: &mut Parser<'_, '_>) {
    p.node(Literal, |p| {
        p.bump();
        p.bump();
    });
}

/// How many tokens the constructor here takes: one for `C`, three for `m.C`.
pub(super) fn constructor_len(p: &Parser<'_, '_>) -> Option<usize> {
    let is_constructor = |ahead| p.nth(ahead) == Ident && is_capitalised(p.nth_text(ahead));
    if p.at(Ident) && p.nth(1) == Dot && is_constructor(2) {
        Some(3)
    } else {
        is_constructor(0).then_some(1)
    }
}

pub(super) fn constructor_path(p: &mut Parser<'_, '_>) {
    let is_qualified = constructor_len(p) == Some(3);
    p.node(CtorPath, |p| {
        if is_qualified {
            p.leaf(NameRef);
            p.bump();
        }
        p.leaf(NameRef);
    });
}

fn at_constructor_with_fields(p: &Parser<'_, '_>) -> bool {
    matches!(p.nth(1), LBrace | Dot)
        && constructor_len(p).is_some_and(|len| p.nth(len) == LBrace && !at_refinement(p, len))
}

fn at_refinement(p: &Parser<'_, '_>, brace: usize) -> bool {
    matches!(p.nth(brace + 1), Ident | Underscore) && p.nth(brace + 2) == Colon
}

fn parenthesised(p: &mut Parser<'_, '_>) {
    let mark = p.mark();
    p.bump();
    if p.at(Underscore) && p.nth(1) == Colon {
        // The unnamed parameter of `(_: A) -> B`.
        p.before(&[RParen], |p| {
            let name = p.mark();
            p.leaf(NameRef);
            expr::annotations(p, name);
        });
        p.expect_closer(RParen);
        return p.close(mark, ParenExpr);
    }
    if !p.at_any(EXPR_START) {
        p.missing("an expression", ErrorExpr);
        p.expect_closer(RParen);
        return p.close(mark, ParenExpr);
    }
    let count = p.comma_list(RParen, "an expression", EXPR_START, expr::expr);
    p.close(mark, if count == 1 { ParenExpr } else { TupleExpr });
}

fn list(p: &mut Parser<'_, '_>) {
    p.node(ListExpr, |p| {
        p.bump();
        p.comma_list(RBracket, "an expression", EXPR_START, expr::expr);
    });
}

fn refinement(p: &mut Parser<'_, '_>) {
    let mark = p.mark();
    p.bump();
    p.leaf(Name);
    p.bump();
    p.before(&[Bar, RBrace], expr::arrow);
    if p.at(Comma) || p.at(RBrace) {
        let help = "a record is written `{x = 1}`, and a refinement type `{x: Int | x > 0}`";
        p.expected_here("`|`", Some(help));
        let context = Context { awaited: p.context.awaited.without(Comma), ..p.context };
        p.within(context, |p| p.expect_closer(RBrace));
        return p.close(mark, ErrorExpr);
    }
    p.before(&[RBrace], |p| p.expect(Bar, EXPR_START, None));
    expr::condition(p, &[RBrace]);
    p.expect_closer(RBrace);
    p.close(mark, RefinementExpr);
}

fn record(p: &mut Parser<'_, '_>) {
    let mark = p.mark();
    if p.at(Ident) {
        constructor_path(p);
    }
    p.bump();
    let context = Context { in_record: true, ..p.context };
    p.within(context, |p| p.comma_list(RBrace, "a field", LABEL_START, field));
    p.close(mark, RecordExpr);
}

fn field(p: &mut Parser<'_, '_>) {
    p.node(RecordField, |p| {
        if field_label(p, "a field is written `label = value`; parentheses group expressions") {
            expr::expr(p);
        } else {
            p.node(ErrorExpr, |_| {});
        }
    });
}

/// Parses `label =`, and returns whether the field goes on.
pub(super) fn field_label(p: &mut Parser<'_, '_>, help: &str) -> bool {
    p.leaf(Label);
    if !p.at(Equals) {
        p.expected_here("`=`", Some(help));
    }
    p.eat(Colon) || p.expect(Equals, TokenSet::default(), None)
}
