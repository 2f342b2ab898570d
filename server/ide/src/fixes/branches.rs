//! Lets branches disagree, by annotating the whole with `: ?`.

use seam_core::Site;
use seam_syntax::ast::{self, AstNode};
use seam_syntax::{SyntaxKind, SyntaxNode};

use super::{Effect, Problem, Proposal};
use crate::TextEdit;
use crate::lookup::node_at;

impl Problem<'_> {
    pub(super) fn branches(&self, site: Site) -> Option<Vec<Proposal>> {
        use SyntaxKind::*;
        let (node, start) = node_at(self.analysis, self.analysis.locate(site)?)?;
        // An inner `?` would only be cast back to the type of the outer branches.
        let whole = std::iter::successors(Some(node), outer_choice).last()?;
        let range = whole.text_range() + start;
        let allows_annotation = whole.parent().is_some_and(|parent| {
            matches!(
                parent.kind(),
                LetItem | LetStep | ExprItem | ParenExpr | TupleExpr | ListExpr | RecordField
            )
        });
        let edits = if allows_annotation {
            vec![TextEdit::insert(range.end(), " : ?")]
        } else {
            vec![TextEdit::insert(range.start(), "("), TextEdit::insert(range.end(), " : ?)")]
        };
        let title = "Allow both types with `: ?`, and check each use at run time";
        Some(vec![self.proposal(title, edits).with_effect(Effect::Hides)])
    }
}

/// The `if` or `match` to which `node` gives the value of a branch.
fn outer_choice(node: &SyntaxNode) -> Option<SyntaxNode> {
    let mut node = node.clone();
    loop {
        let parent = node.parent()?;
        let is_last = parent
            .children()
            .filter_map(ast::Expr::cast)
            .last()
            .is_some_and(|it| *it.syntax() == node);
        match parent.kind() {
            SyntaxKind::ParenExpr | SyntaxKind::BlockExpr if is_last => node = parent,
            SyntaxKind::IfClause | SyntaxKind::MatchArm if is_last => return parent.parent(),
            SyntaxKind::IfExpr if is_last => return Some(parent),
            _ => return None,
        }
    }
}
