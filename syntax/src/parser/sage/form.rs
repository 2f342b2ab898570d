//! The terms that start with a keyword, and what they bind.

use super::{TERM_START, enclosed, name, term};
use crate::SyntaxKind::*;
use crate::parser::builder::Mark;
use crate::parser::{Context, Parser};

/// From `let` to the end of the value.
pub(super) fn binding(p: &mut Parser<'_, '_>) {
    p.bump();
    p.eat(RecKw);
    name(p);
    p.before(&[Equals], signature);
    p.expect(Equals, TERM_START, None);
    enclosed(p, &[InKw]);
}

fn signature(p: &mut Parser<'_, '_>) {
    params(p);
    if p.at(Colon) {
        p.node(TypeAnnotation, |p| {
            p.bump();
            term::term(p);
        });
    }
}

pub(super) fn params(p: &mut Parser<'_, '_>) {
    loop {
        match p.current() {
            Ident => p.node(Param, |p| p.leaf(Name)),
            LParen => p.bracketed(Skipped, |p| p.node(Param, typed_param)),
            _ => return,
        }
    }
}

fn typed_param(p: &mut Parser<'_, '_>) {
    p.bump();
    let awaited = p.context.awaited.without(Equals).with(&[RParen]);
    p.within(Context { awaited, ..p.context }, typed_name);
    p.expect_closer(RParen);
}

/// `x:T`, or `x:T.p`, which becomes a refinement that holds the name.
pub(super) fn typed_name(p: &mut Parser<'_, '_>) {
    let mark = p.mark();
    name_and_type(p);
    if p.eat(Dot) {
        term::term(p);
        p.close(mark, RefinementExpr);
    }
}

fn name_and_type(p: &mut Parser<'_, '_>) {
    name(p);
    p.expect(Colon, TERM_START, None);
    p.before(&[Dot], term::term);
}

/// The remaining `let`s and the body of the block that started at `mark`.
pub(super) fn rest_of_block(p: &mut Parser<'_, '_>, mark: Mark) {
    while p.at(LetKw) {
        p.node(LetStep, |p| {
            binding(p);
            p.expect(InKw, TERM_START, Some("a local definition is written `let x = … in …`"));
        });
    }
    term::tight(p);
    p.close(mark, BlockExpr);
}

/// `fn ps : R => e` or `rec f ps : R => e`
pub(super) fn function(p: &mut Parser<'_, '_>) {
    let is_rec = p.at(RecKw);
    p.node(if is_rec { RecExpr } else { FnExpr }, |p| {
        p.bump();
        if is_rec {
            name(p);
        }
        p.before(&[FatArrow], signature);
        if matches!(p.current(), Arrow | Equals | Dot) {
            p.expected("`=>`");
            p.bump();
        } else {
            p.expect(FatArrow, TERM_START, None);
        }
        term::term(p);
    });
}

/// `lambda x:T. e`
pub(super) fn lambda(p: &mut Parser<'_, '_>) {
    p.node(FnExpr, |p| {
        p.bump();
        p.node(Param, |p| p.before(&[Dot], name_and_type));
        p.expect(Dot, TERM_START, Some("write `lambda x:T. e` or `fn x => e`"));
        term::term(p);
    });
}

pub(super) fn conditional(p: &mut Parser<'_, '_>) {
    let mark = p.mark();
    while p.at(IfKw) {
        p.node(IfClause, clause);
        p.expect(ElseKw, TERM_START, None);
    }
    term::tight(p);
    p.close(mark, IfExpr);
}

fn clause(p: &mut Parser<'_, '_>) {
    p.bump();
    if p.at(LBracket) {
        p.node(TypeAnnotation, |p| {
            p.bump();
            enclosed(p, &[RBracket, ThenKw]);
            p.expect_closer(RBracket);
        });
    }
    enclosed(p, &[ThenKw, ElseKw]);
    p.expect(ThenKw, TERM_START, None);
    enclosed(p, &[ElseKw]);
}

/// `{x:T | p}`
pub(super) fn refinement(p: &mut Parser<'_, '_>) {
    let mark = p.mark();
    p.bump();
    if term::at_binder(p) {
        p.leaf(Name);
        p.bump();
        enclosed(p, &[Bar, RBrace]);
    }
    let is_refinement = p.previous().is_some_and(|it| it.kind != LBrace) && p.eat(Bar);
    if is_refinement {
        enclosed(p, &[RBrace]);
    } else {
        p.expected_here("a refinement", Some("write `{x:T | p}`; Sage has no records"));
    }
    p.expect_closer(RBrace);
    p.close(mark, if is_refinement { RefinementExpr } else { ErrorExpr });
}
