//! The gradual guarantee.

use std::ops::Range;

use seam_syntax::SyntaxNode;
use seam_syntax::ast::{self, AstNode};

use super::generate::Style;
use super::search::{Property, fault};
use super::shrink::{span, spliced, tree};
use super::subject::{BOTH_SEMANTICS, Subject};

/// The annotations that `node` holds directly.
fn annotations(node: &SyntaxNode) -> Vec<ast::Expr> {
    use seam_syntax::SyntaxKind::*;
    let types = node.children().filter_map(ast::Expr::cast);
    match node.kind() {
        Param | TypeAnnotation | FieldDecl | CtorDecl => types.collect(),
        AnnotatedExpr => types.skip(1).collect(),
        CastExpr => types.take(1).collect(),
        _ => Vec::new(),
    }
}

/// Adds `ty` and the types within it, but not `Type`, which gives a meaning to what it annotates.
fn add_types(ty: ast::Expr, found: &mut Vec<Range<usize>>) {
    let children = || ty.syntax().children().filter_map(ast::Expr::cast);
    let parts: Vec<_> = match &ty {
        ast::Expr::Unknown(unknown) if unknown.which() == ast::Unknown::Any => return,
        ast::Expr::Name(name) if name.syntax().text() == "Type" => return,
        ast::Expr::Paren(_) => return children().for_each(|inner| add_types(inner, found)),
        ast::Expr::Arrow(_) | ast::Expr::Tuple(_) => children().collect(),
        ast::Expr::Refinement(_) => children().take(1).collect(),
        ast::Expr::Apply(apply) => {
            let callee = apply.callee().map(|callee| callee.syntax().to_string());
            let takes_types = matches!(callee.as_deref(), Some("List" | "Option" | "Cell"));
            apply.arguments().filter(|_| takes_types).collect()
        }
        _ => Vec::new(),
    };
    found.push(span(ty.syntax()));
    parts.into_iter().for_each(|part| add_types(part, found));
}

fn types_in_annotations(text: &str) -> Vec<Range<usize>> {
    let mut found = Vec::new();
    let annotations = tree(text).descendants().flat_map(|node| annotations(&node));
    annotations.for_each(|ty| add_types(ty, &mut found));
    found
}

#[test]
fn a_less_precise_program_still_checks_and_runs_to_the_same_values() {
    let style = Style { telling_types: false, ..Style::default() };
    Property { style, programs: 40, share: 0.6 }.holds(|text, choices| {
        let Some(precise) = Subject::new(text).runnable() else { return Ok(false) };
        let before = BOTH_SEMANTICS.map(|semantics| precise.run(semantics));
        let places = choices.some(4, types_in_annotations(text));
        for place in &places {
            let change = spliced(text, place.clone(), &format!("«{}»", &text[place.clone()]));
            let change = change.lines().find(|line| line.contains('«')).unwrap_or_default();
            let subject = Subject::new(&spliced(text, place.clone(), "?"));
            let Some(loose) = subject.runnable() else {
                let error = subject.errors().next().unwrap();
                let detail = format!("with ? in {change}\n--- {}", subject.describe(error));
                return fault(format!("a new error, {}", error.code.name()), detail);
            };
            for (semantics, before) in BOTH_SEMANTICS.into_iter().zip(&before) {
                for (before, after) in before.iter().zip(loose.run(semantics)) {
                    if before.is_value() && !after.is_like(before) {
                        let after = subject.explain(&after);
                        let detail = format!("it {before}, but with ? in {change}\n--- it {after}");
                        return fault(format!("another result under {semantics:?}"), detail);
                    }
                }
            }
        }
        Ok(!places.is_empty() && before.iter().flatten().any(|outcome| outcome.is_value()))
    });
}
