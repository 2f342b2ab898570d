//! The expressions that start with a keyword: blocks, `fn`, `if` and `match`.

use super::{EXPR_START, binding, expr, pattern};
use crate::SyntaxKind::*;
use crate::kind::TokenSet;
use crate::parser::builder::Mark;
use crate::parser::{Context, Parser, habits};

/// An expression with no annotation at its end.
pub(super) fn plain(p: &mut Parser<'_, '_>) {
    let mark = p.mark();
    if p.at(LetKw) {
        p.block(|p| rest_of_block(p, mark));
    } else if step(p) {
        rest_of_block(p, mark);
    }
}

/// The remaining steps and the result of the block that started at `mark`.
pub(super) fn rest_of_block(p: &mut Parser<'_, '_>, mark: Mark) {
    while step(p) {}
    p.close(mark, BlockExpr);
}

/// Parses a step of a block, or else its result. Returns whether it was a step.
fn step(p: &mut Parser<'_, '_>) -> bool {
    let mark = p.mark();
    if p.at(LetKw) {
        let_step(p);
        return true;
    }
    expr::arrow(p);
    if !p.eat(Semicolon) {
        if !at_next_statement(p) {
            return false;
        }
        p.expected_here("`;`", Some("write `a; b` to evaluate one thing after another"));
    }
    p.close(mark, ExprStep);
    true
}

/// Whether a new line starts a `let … in` or an `if` that nothing but a `;` could lead to.
fn at_next_statement(p: &Parser<'_, '_>) -> bool {
    p.line_start().is_some()
        && (p.at(IfKw) || (p.at(LetKw) && p.in_follows()))
        && p.context.fence.is_none_or(|fence| p.line_start() > Some(fence))
        && ![ThenKw, ElseKw, Comma].iter().any(|&kind| p.context.awaited.contains(kind))
        && (p.by_layout || !p.context.in_local_value)
}

fn let_step(p: &mut Parser<'_, '_>) {
    const HELP: &str = "a local definition is written `let x = … in …`";
    const OR_ITEM: &str =
        "a local definition is written `let x = … in …`; any other starts in the first column";
    let mark = p.mark();
    let may_be_item = p.line_start().is_some() && super::at_misplaced_item(p);
    let fence = if p.by_layout { Some(p.line_start().unwrap_or(p.indent)) } else { None };
    let context = Context { fence, in_local_value: true, in_record: false, ..p.context };
    let bound = p.within(context, binding::binding);
    if !p.eat(InKw) {
        p.lacks_in = true;
        match p.previous() {
            Some(last) if p.line_start().is_some() && p.at_any(EXPR_START) => {
                let message = "expected `in` after this definition, found the end of the line";
                p.report(last.range, message, Some(HELP));
            }
            _ => _ = p.expect(InKw, EXPR_START, Some(if may_be_item { OR_ITEM } else { HELP })),
        }
    }
    p.close(mark, bound.step());
}

pub(super) fn function(p: &mut Parser<'_, '_>) {
    let mark = p.mark();
    let is_lambda = p.at(Lambda);
    p.bump();
    p.before(&[FatArrow], |p| {
        if !binding::params(p) {
            p.expected_here("a parameter", Some(habits::FUNCTION));
        }
        if p.at(Colon) && is_lambda {
            p.expected_here("`.`", Some("a parameter with a type is written `λ(x: T). …`"));
            p.skip_to(&[Dot]);
        } else if p.at(Colon) {
            p.before(&[Equals], binding::result_type);
        }
    });
    if !(p.eat(FatArrow) || (is_lambda && p.eat(Dot))) {
        p.expected_here(if is_lambda { "`.`" } else { "`=>`" }, Some(habits::FUNCTION));
        if matches!(p.current(), Arrow | Equals | Dot) {
            p.bump();
        } else {
            p.expect(FatArrow, EXPR_START, None);
        }
    }
    plain(p);
    p.close(mark, FnExpr);
}

pub(super) fn conditional(p: &mut Parser<'_, '_>) {
    let mark = p.mark();
    loop {
        p.node(IfClause, |p| {
            p.bump();
            p.before(&[ElseKw], |p| {
                expr::condition(p, &[ThenKw]);
                p.expect(ThenKw, EXPR_START, Some(habits::IF));
                plain(p);
            });
        });
        let help = "an `if` has both branches; write `else ()` if there is nothing to do";
        p.expect(ElseKw, EXPR_START, Some(help));
        if !p.at(IfKw) {
            break;
        }
    }
    expr::arrow(p);
    p.close(mark, IfExpr);
}

pub(super) fn match_expr(p: &mut Parser<'_, '_>) {
    let mark = p.mark();
    let keyword = p.range();
    p.bump();
    p.before(&[Bar, EndKw], |p| {
        expr::condition(p, &[WithKw]);
        p.expect(WithKw, TokenSet::default(), Some(habits::MATCH));
        if !p.at(Bar) {
            p.expected_with("`|`", Some("each case starts with `|`, the first one too"));
            if p.at_any(pattern::PATTERN_START) {
                arm(p);
            }
        }
        loop {
            if !p.at_any(p.context.awaited.with(&[EndOfItem, LetKw])) {
                p.expected_with("`|` or `end`", None);
                p.skip_to(&[]);
            }
            if !p.at(Bar) {
                break;
            }
            arm(p);
        }
    });
    if !p.eat(EndKw) {
        let count = p.errors.len();
        p.expected_here("`end` to close this `match`", Some(habits::MATCH));
        if let Some(error) = p.errors.get_mut(count) {
            error.range = keyword;
        }
    }
    p.close(mark, MatchExpr);
}

fn arm(p: &mut Parser<'_, '_>) {
    let mark = p.mark();
    p.eat(Bar);
    p.before(&[FatArrow, Arrow, IfKw], pattern::pattern);
    if p.at(IfKw) {
        p.node(Guard, |p| {
            p.bump();
            expr::condition(p, &[FatArrow]);
        });
    }
    if matches!(p.current(), Arrow | Equals | ThenKw) {
        p.expected_here("`=>`", Some("a case is written `| pattern => result`"));
        p.bump();
    } else if p.at(Bar) {
        p.expected_here("`=>`", Some("each case has one pattern, and a result of its own"));
    } else {
        if p.at(Colon) {
            p.expected_here("`=>`", Some("a pattern with a type is written `(x: T)`"));
        }
        p.expect(FatArrow, TokenSet::default(), None);
    }
    plain(p);
    p.close(mark, MatchArm);
}
