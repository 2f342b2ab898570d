//! Annotations, arrows, operators and application.

use rowan::{GreenNode, NodeOrToken};

use super::{ATOM_START, atom, binding, form};
use crate::SyntaxKind::{self, *};
use crate::ast::{BinaryOp, Precedence};
use crate::parser::builder::Mark;
use crate::parser::{Context, Parser};

pub(super) fn expr(p: &mut Parser<'_, '_>) {
    let mark = p.mark();
    form::plain(p);
    annotations(p, mark);
}

/// An expression in which `=` can only be a slip for `==`, and which one of `ends` follows.
pub(super) fn condition(p: &mut Parser<'_, '_>, ends: &[SyntaxKind]) {
    let awaited = p.context.awaited.without(Equals).with(ends);
    p.within(Context { awaited, in_record: false, ..p.context }, expr);
}

/// The `: T : U` after the expression that started at `mark`.
pub(super) fn annotations(p: &mut Parser<'_, '_>, mark: Mark) {
    if p.at(Colon) {
        while p.eat(Colon) {
            form::plain(p);
        }
        p.close(mark, AnnotatedExpr);
    }
}

pub(super) fn arrow(p: &mut Parser<'_, '_>) {
    let mark = p.mark();
    binary(p, None);
    if !p.at(Arrow) {
        return;
    }
    while p.at(Arrow) {
        if let Some(domain) = p.builder.last_node()
            && let Some(param) = as_param(domain)
        {
            *domain = param;
        }
        p.bump();
        binary(p, None);
    }
    p.close(mark, ArrowExpr);
}

/// Rereads `(x : T)` as a parameter, which only the `->` after it shows it to be.
fn as_param(paren: &GreenNode) -> Option<GreenNode> {
    if paren.kind() != ParenExpr.into() {
        return None;
    }
    let (place, annotated) =
        paren.children().enumerate().find_map(|(place, it)| Some((place, it.into_node()?)))?;
    let mut parts = annotated.children().filter_map(NodeOrToken::into_node);
    let name = parts.next().filter(|name| name.kind() == NameRef.into())?;
    if annotated.kind() != AnnotatedExpr.into() || parts.count() != 1 {
        return None;
    }
    let name = GreenNode::new(Name.into(), name.children().map(|it| it.to_owned()));
    let inside = annotated.replace_child(0, name.into());
    let param = paren.splice_children(place..=place, inside.children().map(|it| it.to_owned()));
    Some(GreenNode::new(Param.into(), param.children().map(|it| it.to_owned())))
}

/// Parses the operators that bind more tightly than `outer`, with one node for each precedence.
fn binary(p: &mut Parser<'_, '_>, outer: Option<Precedence>) {
    let mark = p.mark();
    operand(p);
    while let Some(level) = precedence(p).filter(|&level| Some(level) > outer) {
        let mut is_first = true;
        while precedence(p) == Some(level) {
            if p.at(Equals) {
                p.expected_here("`==`", Some("`=` defines a name, and `==` compares"));
            } else if level == Precedence::Comparison && !is_first {
                let help = "comparisons do not chain; write `a < b && b < c`";
                p.expected_here("the end of the comparison", Some(help));
            }
            is_first = false;
            p.bump();
            binary(p, Some(level));
        }
        p.close(mark, BinaryExpr);
    }
}

fn precedence(p: &Parser<'_, '_>) -> Option<Precedence> {
    if p.at(Equals) && p.context.awaited.contains(Equals) {
        return None;
    }
    BinaryOp::of(p.current()).map(BinaryOp::precedence)
}

fn operand(p: &mut Parser<'_, '_>) {
    match p.current() {
        Minus | MinusDot => p.form(|p| {
            p.node(PrefixExpr, |p| {
                p.bump();
                operand(p);
            });
        }),
        FnKw | Lambda => p.form(form::function),
        IfKw => p.form(form::conditional),
        LetKw => form::plain(p),
        _ => application(p),
    }
}

fn application(p: &mut Parser<'_, '_>) {
    let mark = p.mark();
    // With an unknown operator among them, the parts are no function and arguments.
    let mut is_garbled = p.at(Unknown);
    if matches!(p.current(), CastKw | BoxKw | UnboxKw) {
        cast(p);
    } else {
        atom::postfix(p);
    }
    let callee_end = p.position;
    loop {
        is_garbled |= p.at(Unknown);
        if !argument(p) {
            break;
        }
    }
    if p.position > callee_end {
        p.close(mark, if is_garbled { ErrorExpr } else { ApplyExpr });
    }
}

/// Parses an argument, if one follows.
fn argument(p: &mut Parser<'_, '_>) -> bool {
    let is_fenced = p.line_start().is_some_and(|indent| Some(indent) <= p.context.fence);
    if is_fenced || (p.context.in_record && matches!(p.nth(1), Equals) && p.at(Ident)) {
        return false;
    }
    match p.current() {
        kind if ATOM_START.contains(kind) => atom::postfix(p),
        FnKw | Lambda | IfKw | CastKw | BoxKw | UnboxKw if wants_parentheses(p) => {
            let help = format!("as an argument, `{} …` needs parentheses", p.nth_text(0));
            p.expected_here("an argument", Some(&help));
            p.form(operand);
        }
        DataKw | OpenKw if p.line_start().is_none() && !super::at_misplaced_item(p) => {
            binding::keyword_as_name(p, NameRef);
        }
        _ => return false,
    }
    true
}

/// Whether the form here is meant as an argument, rather than following a forgotten keyword.
fn wants_parentheses(p: &Parser<'_, '_>) -> bool {
    p.line_start().is_none() && !p.context.awaited.contains(ThenKw)
}

fn cast(p: &mut Parser<'_, '_>) {
    p.node(CastExpr, |p| {
        let keyword = p.nth_text(0);
        p.bump();
        for what in ["a type", "an expression"] {
            if p.at_any(ATOM_START) {
                atom::postfix(p);
            } else {
                let help = format!("`{keyword}` takes a type and a value: `{keyword} Int (f x)`");
                p.expected_here(what, Some(&help));
                p.node(ErrorExpr, |_| {});
            }
        }
    });
}
