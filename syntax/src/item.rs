//! The syntax of one item, apart from its place in the file.

use std::hash::{Hash, Hasher};
use std::sync::Arc;
use std::{fmt, ptr};

use rowan::{GreenNode, GreenNodeData, NodeOrToken, TextRange, TextSize};

use crate::ast::{self, AstNode};
use crate::{SyntaxError, SyntaxKind, SyntaxNode};

/// An item's tree and errors, with ranges relative to the item. Cheap to clone and to compare.
#[derive(Clone)]
pub struct ItemSyntax(Arc<Contents>);

struct Contents {
    green: GreenNode,
    errors: Box<[SyntaxError]>,
}

/// A tree with less text than this is too shallow to trouble any stack.
const SHALLOW: TextSize = TextSize::new(1024);

/// Takes a large tree apart from the top, since rowan frees a tree by recursion.
impl Drop for Contents {
    fn drop(&mut self) {
        if self.green.text_len() < SHALLOW {
            return;
        }
        let empty = GreenNode::new(self.green.kind(), []);
        let mut pending = vec![std::mem::replace(&mut self.green, empty)];
        while let Some(node) = pending.pop() {
            let children = node.children().filter_map(NodeOrToken::into_node);
            pending.extend(children.filter(|it| it.text_len() >= SHALLOW).map(ToOwned::to_owned));
        }
    }
}

impl ItemSyntax {
    pub(crate) fn new(green: GreenNode, errors: Vec<SyntaxError>) -> Self {
        Self(Arc::new(Contents { green, errors: errors.into() }))
    }

    pub(crate) fn green(&self) -> &GreenNode {
        &self.0.green
    }

    /// The typed tree, rooted at offset 0.
    pub fn tree(&self) -> ast::Item {
        let root = SyntaxNode::new_root(self.0.green.clone());
        ast::Item::cast(root).expect("the parser wraps every item in an item node")
    }

    pub fn kind(&self) -> SyntaxKind {
        self.0.green.kind().into()
    }

    /// The errors, in the order of the text.
    pub fn errors(&self) -> &[SyntaxError] {
        &self.0.errors
    }

    pub fn text_len(&self) -> TextSize {
        self.0.green.text_len()
    }
}

impl PartialEq for ItemSyntax {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
            || (self.errors() == other.errors() && same_tree(self.green(), other.green()))
    }
}

impl Eq for ItemSyntax {}

impl Hash for ItemSyntax {
    fn hash<H: Hasher>(&self, state: &mut H) {
        for child in self.green().children() {
            (child.kind(), child.text_len()).hash(state);
        }
    }
}

impl fmt::Debug for ItemSyntax {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let text = self.tree().syntax().to_string();
        f.debug_tuple("ItemSyntax").field(&self.kind()).field(&text).field(&self.errors()).finish()
    }
}

/// Compares without recursion, which rowan's own comparison uses.
fn same_tree(left: &GreenNodeData, right: &GreenNodeData) -> bool {
    let outline = |node: &GreenNodeData| (node.kind(), node.text_len(), node.children().len());
    let mut pending = vec![(left, right)];
    while let Some((left, right)) = pending.pop() {
        if outline(left) != outline(right) {
            return false;
        }
        for pair in left.children().zip(right.children()) {
            match pair {
                (NodeOrToken::Node(a), NodeOrToken::Node(b)) if ptr::eq(a, b) => {}
                (NodeOrToken::Node(a), NodeOrToken::Node(b)) => pending.push((a, b)),
                (NodeOrToken::Token(a), NodeOrToken::Token(b)) if a == b => {}
                _ => return false,
            }
        }
    }
    true
}

/// An item and where it starts in its file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ParsedItem<'p> {
    pub start: TextSize,
    pub syntax: &'p ItemSyntax,
}

impl ParsedItem<'_> {
    /// From the item's documentation to its last token.
    pub fn range(&self) -> TextRange {
        TextRange::at(self.start, self.syntax.text_len())
    }
}
