//! Snapshots are renewed by `UPDATE_EXPECT=1 cargo test -p seam-syntax`.

mod formatting;
mod fuzz;
mod generate;
mod laws;
mod limits;
mod messages;
mod properties;
mod trees;

use rowan::NodeOrToken;

use crate::{SyntaxElement, SyntaxKind, SyntaxNode};

/// A tree on one line, with no trivia and only the tokens that `shows` lets through.
fn outline(node: &SyntaxNode, shows: fn(SyntaxKind) -> bool) -> String {
    let part = |element: SyntaxElement| match element {
        NodeOrToken::Node(node) => Some(crate::with_stack(|| outline(&node, shows))),
        NodeOrToken::Token(token) => {
            (!token.kind().is_trivia() && shows(token.kind())).then(|| token.text().to_owned())
        }
    };
    let parts: Vec<_> = node.children_with_tokens().filter_map(part).collect();
    match node.kind() {
        SyntaxKind::Name | SyntaxKind::NameRef | SyntaxKind::Literal => parts.concat(),
        kind => format!("{kind:?}⟨{}⟩", parts.join(" ")),
    }
}
