//! Tells a wrong result from a wrong argument.

use seam_analysis::Reason;
use seam_syntax::ast::{self, AstNode};
use seam_syntax::{SyntaxKind, SyntaxNode, is_capitalised};

use super::Problem;
use crate::lookup::node_at;

impl Problem<'_> {
    /// Whether the check relates the function's result to its parameters.
    pub(super) fn breaks_specification(&self) -> bool {
        let expected = || self.analysis.inspect(self.file, self.diagnostic.range)?.expected;
        self.is_in_own_result() && expected().is_none_or(|ty| !ty.free_vars().is_empty())
    }

    /// Whether the failing check holds a function's result, or a part of it, to its result type.
    fn is_in_own_result(&self) -> bool {
        let range = self.diagnostic.range;
        let casts = self.analysis.casts(self.file, Some(range));
        casts.iter().any(|it| it.range == range && matches!(it.reason, Reason::Result(_)))
            || node_at(self.analysis, self.location())
                .is_some_and(|(node, _)| is_part_of_result(node))
    }
}

fn is_part_of_result(mut node: SyntaxNode) -> bool {
    use SyntaxKind::*;
    let mut is_field = false;
    let mut is_function = false;
    while let Some(parent) = node.parent() {
        let last = parent.children().filter_map(ast::Expr::cast).last();
        let is_last = last.is_some_and(|it| *it.syntax() == node);
        match parent.kind() {
            ParenExpr | TupleExpr | ListExpr => {}
            BlockExpr | IfClause | MatchArm if is_last => {}
            IfExpr | MatchExpr if matches!(node.kind(), IfClause | MatchArm) => {}
            IfExpr if is_last => {}
            BinaryExpr if parent.children_with_tokens().any(|it| it.kind() == ColonColon) => {}
            RecordField | RecordExpr => is_field = true,
            ApplyExpr if applies_constructor(&parent) => is_field = true,
            LetItem | LetStep | FnExpr if is_last => {
                is_function |= parent.children().any(|it| ast::Param::cast(it).is_some());
                match parent.children().find_map(ast::TypeAnnotation::cast).and_then(|it| it.ty()) {
                    // A field is like a parameter, unless the type decides it, as `Option Nat` does.
                    Some(ty) => {
                        return is_function && (!is_field || matches!(ty, ast::Expr::Apply(_)));
                    }
                    // It may have its type from the definition around it.
                    None if parent.kind() == FnExpr => {}
                    None => return false,
                }
            }
            _ => return false,
        }
        node = parent;
    }
    false
}

fn applies_constructor(application: &SyntaxNode) -> bool {
    let name = application.first_child().and_then(|callee| callee.last_token());
    name.is_some_and(|name| is_capitalised(name.text()))
}
