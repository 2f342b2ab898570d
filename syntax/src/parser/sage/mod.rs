//! The grammar of `.sage` files: commands here, and their parts in the submodules.

mod form;
mod term;

use super::{Context, Parser};
use crate::SyntaxKind::{self, *};
use crate::kind::TokenSet;

const TERM_START: TokenSet = TokenSet::of(&[Ident, Int, SageStr, Star, Question, Unknown])
    .with(&[LParen, LBrace, LetKw, RecKw, FnKw, Lambda, IfKw]);

/// Parses a command with its `;;`, and returns its kind.
pub(super) fn item(p: &mut Parser<'_, '_>) -> SyntaxKind {
    let kind = match p.current() {
        LetKw => let_command(p),
        DataKw => datatype(p),
        AssumeKw | AssumeNotKw => assumption(p),
        _ if p.at_any(TERM_START) => {
            term::term(p);
            ExprItem
        }
        _ => {
            p.expected("a command");
            ErrorItem
        }
    };
    end_command(p);
    kind
}

fn end_command(p: &mut Parser<'_, '_>) {
    const HELP: &str = "each command ends with `;;`";
    if p.eat(SemiSemi) {
        return;
    }
    if at_next_command(p)
        && let Some(last) = p.previous()
    {
        let message = "expected `;;` after this command, found the start of the next";
        return p.report(last.range, message, Some(HELP));
    }
    if p.errors.is_empty() {
        p.expected_here("`;;`", p.at(EndOfItem).then_some(HELP));
    }
    p.skip_to(&[]);
    p.eat(SemiSemi);
}

/// Whether a command starts here, although no `;;` has ended the one before.
fn at_next_command(p: &Parser<'_, '_>) -> bool {
    match p.current() {
        LetKw => p.line_start().is_some() && !p.in_follows(),
        kind => matches!(kind, DataKw | AssumeKw | AssumeNotKw),
    }
}

/// A definition, or the start of a term if `in` follows.
fn let_command(p: &mut Parser<'_, '_>) -> SyntaxKind {
    let mark = p.mark();
    form::binding(p);
    if !p.eat(InKw) {
        return LetItem;
    }
    p.close(mark, LetStep);
    form::rest_of_block(p, mark);
    term::rest_of_term(p, mark);
    ExprItem
}

fn datatype(p: &mut Parser<'_, '_>) -> SyntaxKind {
    p.bump();
    name(p);
    p.before(&[Equals], form::params);
    p.expect(Equals, TokenSet::of(&[Bar]), None);
    if p.at(Bar) {
        p.expected_here("the name of a constructor", Some("no `|` stands before the first"));
    }
    loop {
        p.node(CtorDecl, |p| p.before(&[Bar], constructor));
        if !p.at(Bar) {
            return DataItem;
        }
    }
}

fn constructor(p: &mut Parser<'_, '_>) {
    p.eat(Bar);
    name(p);
    if !p.eat(OfKw) && (p.at(LParen) || p.at(Ident)) {
        p.expected_here("`of`", Some("a constructor with fields is written `C of (x:Int)`"));
    }
    form::params(p);
}

fn assumption(p: &mut Parser<'_, '_>) -> SyntaxKind {
    const HELP: &str = "an assumption is written `assume x:T, y:U :- S <: T`";
    p.bump();
    p.before(&[Turnstile, Subtype], |p| {
        let mut has_more = term::at_binder(p);
        while has_more {
            p.node(Hypothesis, hypothesis);
            has_more = p.eat(Comma);
        }
    });
    p.expect(Turnstile, TERM_START, Some(HELP));
    enclosed(p, &[Subtype]);
    p.expect(Subtype, TERM_START, Some(HELP));
    term::term(p);
    AssumeItem
}

fn hypothesis(p: &mut Parser<'_, '_>) {
    p.before(&[Comma, EqEq], form::typed_name);
    if p.eat(EqEq) {
        enclosed(p, &[Comma]);
    }
}

fn name(p: &mut Parser<'_, '_>) {
    if p.at(Ident) {
        p.leaf(Name);
    } else {
        p.expected("a name");
    }
}

/// A term that one of `ends` follows, so that an `=` in it is a comparison.
fn enclosed(p: &mut Parser<'_, '_>, ends: &[SyntaxKind]) {
    let awaited = p.context.awaited.without(Equals).without(EqEq).with(ends);
    p.within(Context { awaited, ..p.context }, term::term);
}
