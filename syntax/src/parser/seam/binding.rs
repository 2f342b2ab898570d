//! What `let` and `fn` bind: names, generics, parameters and result types.

use super::{EXPR_START, expr, form, pattern};
use crate::SyntaxKind::{self, *};
use crate::is_capitalised;
use crate::kind::TokenSet;
use crate::parser::{Context, Parser};

/// What stands to the left of a `let`'s `=`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Bound {
    Name,
    Pattern,
}

impl Bound {
    pub(super) fn step(self) -> SyntaxKind {
        match self {
            Self::Name => LetStep,
            Self::Pattern => PatternStep,
        }
    }
}

/// From `let` to the end of the value.
pub(super) fn binding(p: &mut Parser<'_, '_>) -> Bound {
    p.bump();
    if matches!(p.current(), LParen | LBracket | LBrace | Underscore) {
        p.before(&[Equals], pattern::pattern);
        value(p);
        return Bound::Pattern;
    }
    p.eat(RecKw);
    named(p);
    Bound::Name
}

/// From the name to the end of the value.
pub(super) fn named(p: &mut Parser<'_, '_>) {
    p.before(&[Equals], |p| {
        name(p);
        if p.at(Less) {
            p.node(Generics, generics);
        }
        params(p);
        if p.at(Arrow) {
            p.expected_here("`:` or `=`", Some("a result type is written `let f x : T = …`"));
        }
        if p.at(Colon) || p.at(Arrow) {
            result_type(p);
        }
    });
    value(p);
}

fn value(p: &mut Parser<'_, '_>) {
    let context = Context { awaited: p.context.awaited.without(Equals).with(&[InKw]), ..p.context };
    p.within(context, |p| {
        if matches!(p.current(), EqEq | FatArrow) {
            p.expected_here("`=`", None);
            p.bump();
        } else {
            let help = match p.current() {
                Int | Float | Str | LBracket | ColonColon => {
                    Some("parameters are names; use `match` to tell values apart")
                }
                _ => None,
            };
            let resumes = TokenSet::of(&[IfKw, MatchKw, FnKw, LetKw, LBrace, LParen]);
            // Skip to an `=` that is close ahead. Without one, the value starts here.
            let has_equals = (0..8).any(|ahead| p.nth(ahead) == Equals) && !p.at_any(resumes);
            if has_equals {
                p.expect(Equals, TokenSet::default(), help);
            } else {
                p.expect(Equals, EXPR_START, None);
            }
        }
        expr::expr(p);
    });
}

/// A name that is being bound. A keyword in its place is taken for one.
fn name(p: &mut Parser<'_, '_>) {
    if p.at(Ident) {
        p.leaf(Name);
    } else if p.current().is_keyword() && p.line_start().is_none() {
        keyword_as_name(p, Name);
    } else {
        p.expected("a name");
    }
}

pub(super) fn keyword_as_name(p: &mut Parser<'_, '_>, node: SyntaxKind) {
    let word = p.nth_text(0);
    let message = format!("expected a name, found the keyword `{word}`");
    p.report(p.range(), &message, Some(&format!("choose another name, such as `{word}'`")));
    p.leaf(node);
    // Its uses would each be another error.
    p.quiet_until = usize::MAX;
}

fn generics(p: &mut Parser<'_, '_>) {
    p.bump();
    if p.at(Greater) {
        p.expected("a type parameter");
    }
    p.before(&[LParen, Colon], |p| {
        p.comma_list(Greater, "a type parameter", TokenSet::of(&[Ident]), |p| {
            if !is_capitalised(p.nth_text(0)) {
                p.expected_here("a type parameter", Some("it must start with a capital letter"));
            }
            p.leaf(Name);
        })
    });
}

/// Parses parameters, and returns whether there were any.
pub(super) fn params(p: &mut Parser<'_, '_>) -> bool {
    let start = p.position;
    loop {
        match p.current() {
            Ident | Underscore => p.node(Param, |p| p.leaf(Name)),
            LParen => p.bracketed(Skipped, typed_params),
            DataKw | OpenKw | EndKw | BoxKw | CastKw | RecKw
                if matches!(p.nth(1), Equals | FatArrow) =>
            {
                p.node(Param, |p| keyword_as_name(p, Name));
            }
            _ => return p.position > start,
        }
    }
}

/// `(x: T)`. Recovers from `(x, y)` and `(x: A, y: B)` with a parameter for each name.
fn typed_params(p: &mut Parser<'_, '_>) {
    const CURRIED: &str = "parameters stand one after another: `x y`, or `(x: A) (y: B)`";
    let mut mark = p.mark();
    p.bump();
    p.before(&[RParen, Comma], |p| {
        if p.at(RParen) {
            return p.expected_here("a name", Some("a parameter for `()` is written `(u: Unit)`"));
        }
        loop {
            if p.at(Underscore) {
                p.leaf(Name);
            } else {
                name(p);
            }
            if p.eat(Colon) {
                form::plain(p);
            } else {
                let untyped = "a parameter with no type needs no parentheses";
                p.expected_here("`:`", Some(if p.at(RParen) { untyped } else { CURRIED }));
            }
            if !p.at(Comma) || p.nth(1) == RParen {
                p.eat(Comma);
                return;
            }
            p.expected_here("`)`", Some(CURRIED));
            p.quiet_until = usize::MAX;
            p.bump();
            p.close(mark, Param);
            mark = p.mark();
        }
    });
    p.expect_closer(RParen);
    p.close(mark, Param);
}

pub(super) fn result_type(p: &mut Parser<'_, '_>) {
    p.node(TypeAnnotation, |p| {
        p.bump();
        expr::arrow(p);
    });
}
