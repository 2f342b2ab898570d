//! Sequences, arrows, operators and application, grouped as Sage groups them.

use super::{TERM_START, at_next_command, enclosed, form};
use crate::SyntaxKind::*;
use crate::parser::builder::Mark;
use crate::parser::{MAX_NESTING, Parser};

/// How firmly a token holds the term to its left, by rising strength. An argument holds it less
/// firmly than `+` does, so Sage reads `a + f b` as `(a + f) b`.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Level {
    As,
    Equality,
    BareArgument,
    Order,
    BracketedArgument,
    Additive,
}

pub(super) fn term(p: &mut Parser<'_, '_>) {
    let mark = p.mark();
    tight(p);
    rest_of_term(p, mark);
}

/// The `;` and `->` after what started at `mark`.
pub(super) fn rest_of_term(p: &mut Parser<'_, '_>, mark: Mark) {
    let mut step = mark;
    let mut is_sequence = false;
    while p.eat(Semicolon) {
        p.close(step, ExprStep);
        step = p.mark();
        is_sequence = true;
        tight(p);
    }
    if p.at(Arrow) {
        p.form(|p| arrows(p, step));
    }
    if is_sequence {
        p.close(mark, BlockExpr);
    }
}

/// From the first `->` of the function type that started at `mark`.
fn arrows(p: &mut Parser<'_, '_>, mark: Mark) {
    let mut part = p.mark();
    while p.eat(Arrow) {
        part = p.mark();
        if at_binder(p) {
            binder(p);
        } else {
            tight(p);
        }
    }
    rest_of_term(p, part);
    p.close(mark, ArrowExpr);
}

pub(super) fn at_binder(p: &Parser<'_, '_>) -> bool {
    p.at(Ident) && p.nth(1) == Colon
}

/// `x:T.p`, or the `x:T` before an arrow.
fn binder(p: &mut Parser<'_, '_>) {
    let mark = p.mark();
    p.leaf(Name);
    p.bump();
    tight(p);
    if p.eat(Dot) {
        term(p);
        p.close(mark, RefinementExpr);
    } else if p.at(Arrow) {
        p.close(mark, Param);
    } else {
        p.expected_here("`.` or `->`", Some("to give a term a type, write `e as T`"));
        p.close(mark, ErrorExpr);
    }
}

/// A term that ends at `;` or `->`.
pub(super) fn tight(p: &mut Parser<'_, '_>) {
    operation(p, None);
}

fn operation(p: &mut Parser<'_, '_>, outer: Option<Level>) {
    let mark = p.mark();
    operand(p);
    operators(p, mark, outer);
}

/// What holds the operand at `mark` more firmly than `outer` does.
fn operators(p: &mut Parser<'_, '_>, mark: Mark, outer: Option<Level>) {
    let mut follows_operator = false;
    while let Some(level) = level_here(p).filter(|&level| Some(level) > outer) {
        match level {
            Level::As => {
                p.bump();
                p.form(tight);
                p.close(mark, AsExpr);
            }
            Level::BareArgument | Level::BracketedArgument => {
                // Each turn from operators back to arguments deepens the tree, with no recursion.
                p.regroupings += usize::from(follows_operator);
                if p.regroupings > MAX_NESTING {
                    return p.give_up(Skipped);
                }
                arguments(p, outer);
                p.close(mark, ApplyExpr);
            }
            _ => {
                chain(p, level);
                p.close(mark, BinaryExpr);
                follows_operator = true;
            }
        }
    }
}

fn arguments(p: &mut Parser<'_, '_>, outer: Option<Level>) {
    while let level @ Some(Level::BareArgument | Level::BracketedArgument) = level_here(p)
        && level > outer
    {
        if outer == Some(Level::Equality) && level == Some(Level::BareArgument) {
            let help = "to the right of `=` or `<=>`, a call needs parentheses: `a = (f b)`";
            p.expected_here("the end of the comparison", Some(help));
        }
        operand(p);
    }
}

fn chain(p: &mut Parser<'_, '_>, level: Level) {
    let start = p.position;
    while level_here(p) == Some(level) {
        if p.at(EqEq) {
            p.expected_here("`=`", Some("Sage compares integers with `=`"));
        } else if p.position > start && level != Level::Additive {
            let help = "comparisons do not chain, and `&&` binds first; write `(a < b) && (b < c)`";
            p.expected_here("the end of the comparison", Some(help));
        }
        p.bump();
        operation(p, Some(level));
    }
}

fn level_here(p: &Parser<'_, '_>) -> Option<Level> {
    Some(match p.current() {
        Equals | EqEq if p.at_any(p.context.awaited) => return None,
        AsKw => Level::As,
        Equals | EqEq | Iff => Level::Equality,
        Less | LessEq | Greater | GreaterEq => Level::Order,
        Plus | Minus | AndAnd => Level::Additive,
        LParen => Level::BracketedArgument,
        _ if p.at_any(TERM_START) && !at_next_command(p) => Level::BareArgument,
        _ => return None,
    })
}

/// `||` takes the nearest atom to its left, and all that it can to its right.
fn operand(p: &mut Parser<'_, '_>) {
    let mark = p.mark();
    primary(p);
    if !p.at(OrOr) {
        return;
    }
    p.form(|p| {
        let mut last = p.mark();
        while p.eat(OrOr) {
            last = p.mark();
            primary(p);
        }
        operators(p, last, None);
        rest_of_term(p, last);
    });
    p.close(mark, BinaryExpr);
}

fn primary(p: &mut Parser<'_, '_>) {
    let mark = p.mark();
    match p.current() {
        Ident if at_binder(p) => p.form(|p| {
            binder(p);
            if p.at(Arrow) {
                arrows(p, mark);
            }
        }),
        Ident | Star => p.leaf(NameRef),
        Int | SageStr => p.leaf(Literal),
        Question => p.leaf(UnknownType),
        Unknown => p.leaf(ErrorExpr),
        LParen => p.bracketed(ErrorExpr, parenthesised),
        LBrace => p.bracketed(ErrorExpr, form::refinement),
        LetKw => p.block(|p| form::rest_of_block(p, mark)),
        FnKw | RecKw => p.form(form::function),
        Lambda => p.form(form::lambda),
        IfKw => p.form(form::conditional),
        Minus => {
            p.expected_here("a term", Some("a negative number is written `0 - 5`"));
            p.node(ErrorExpr, |_| {});
        }
        _ => p.missing("a term", ErrorExpr),
    }
}

fn parenthesised(p: &mut Parser<'_, '_>) {
    p.node(ParenExpr, |p| {
        p.bump();
        enclosed(p, &[RParen]);
        p.expect_closer(RParen);
    });
}
