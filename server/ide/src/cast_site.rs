//! How a cast's site is written, which decides where its hint and its annotation go.

use seam_analysis::Around;
use seam_syntax::ast::{self, AstNode};
use seam_syntax::{SyntaxKind, SyntaxNode, TextRange, TextSize};

use crate::TextEdit;

pub(crate) struct CastSite {
    pub(crate) range: TextRange,
    /// Absent for a part of a chain, such as `a + b` in `a + b + c`.
    kind: Option<SyntaxKind>,
    /// The smallest expression that holds the site.
    within: Option<SyntaxKind>,
    /// The parentheses around it.
    parentheses: Option<TextRange>,
    is_before_arrow: bool,
}

impl CastSite {
    /// The site at `range` of the file, in the item whose tree is `root` and starts at `start`.
    pub(crate) fn new(root: &SyntaxNode, start: TextSize, range: TextRange) -> CastSite {
        let around = root.covering_element(range - start).ancestors().find_map(ast::Expr::cast);
        let around = around.map(|expr| expr.syntax().clone());
        let node = around.as_ref().filter(|node| node.text_range() + start == range);
        let parent = node.and_then(SyntaxNode::parent);
        let parentheses = parent.filter(|parent| parent.kind() == SyntaxKind::ParenExpr);
        let outer = parentheses.as_ref().or(node).and_then(SyntaxNode::parent);
        CastSite {
            range,
            kind: node.map(SyntaxNode::kind),
            within: around.as_ref().map(SyntaxNode::kind),
            parentheses: parentheses.map(|node| node.text_range() + start),
            is_before_arrow: outer.is_some_and(|outer| outer.kind() == SyntaxKind::ArrowExpr),
        }
    }

    /// After the site's parentheses: inside them, a hint would seem to be about the last atom.
    pub(crate) fn hint_offset(&self) -> TextSize {
        self.parentheses.unwrap_or(self.range).end()
    }

    pub(crate) fn has_clear_extent(&self) -> bool {
        use SyntaxKind::*;
        let is_atom = self.kind.is_some_and(|kind| {
            matches!(kind, NameRef | Literal | UnknownType | TupleExpr | ListExpr | RecordExpr)
                || matches!(kind, RefinementExpr | MatchExpr)
        });
        is_atom || self.parentheses.is_some()
    }

    /// Whether an annotation would be pushed into the parts of the site and change their types,
    /// instead of casting the whole. A pushed `?` changes only branches.
    pub(crate) fn takes_expected_type(&self, is_unknown: bool, is_data: bool) -> bool {
        use SyntaxKind::*;
        match self.within {
            Some(IfExpr | MatchExpr | BlockExpr) => true,
            Some(FnExpr | TupleExpr | ListExpr) => !is_unknown,
            // A constructor takes its type's arguments from the expected type.
            Some(ApplyExpr | RecordExpr | BinaryExpr) => is_data && !is_unknown,
            _ => false,
        }
    }

    /// The edits that annotate the site with each of `types`.
    pub(crate) fn annotated(&self, types: &[String]) -> Vec<TextEdit> {
        // `(x : T) -> U` would declare `x`.
        let is_domain = self.kind == Some(SyntaxKind::NameRef) && self.is_before_arrow;
        let parentheses = usize::from(self.parentheses.is_none()) + usize::from(is_domain);
        self.edits(Around::annotation(types, self.is_tuple_tail(), parentheses))
    }

    /// The edits that annotate the site with each of `types`, and then `cast` it to `ty`.
    pub(crate) fn cast_to(&self, ty: &str, types: &[String]) -> Vec<TextEdit> {
        let Around { before, after } = Around::annotation(types, self.is_tuple_tail(), 1);
        let [open, close] = if self.parentheses.is_none() { ["(", ")"] } else { ["", ""] };
        self.edits(Around { before: format!("{open}cast ({ty}) {before}"), after: after + close })
    }

    fn edits(&self, Around { before, after }: Around) -> Vec<TextEdit> {
        let edits = [(self.range.start(), before), (self.range.end(), after)];
        let edits = edits.into_iter().filter(|(_, text)| !text.is_empty());
        edits.map(|(offset, text)| TextEdit::insert(offset, text)).collect()
    }

    /// Whether the site is the `b, c` of `(a, b, c)`.
    fn is_tuple_tail(&self) -> bool {
        self.kind.is_none() && self.within == Some(SyntaxKind::TupleExpr)
    }
}
