//! The typed view of the tree: a thin wrapper for each kind of node.
//!
//! Where an expression or a pattern is missing, the parser leaves an empty [`ErrorExpr`] or
//! [`ErrorPattern`], so an accessor never returns one part in place of another.
//!
//! # Sage
//!
//! A command is an item, which includes its `;;`. The tree shows Sage's own grouping, so
//! `a + f b` is a call of `a + f`, and `f a || b` a call of `f`.
//!
//! | written | appears as |
//! |---|---|
//! | `let rec f ps : R = e` | [`LetItem`] or [`LetStep`], with [`Binding::is_rec`] |
//! | `datatype D ps = C of fs` | [`DataItem`]; the fields are [`CtorDecl::params`] |
//! | `assume hs :- S <: T`, `assumenot …` | [`AssumeItem`] with a [`Hypothesis`] for each of `hs` |
//! | `*`, `_`, `true`, `unit`, `cast`, `+-` | [`NameRef`], as any other name; `_` is no wildcard |
//! | `1`, `"a"`; `?` | [`Literal`]; [`UnknownType`] |
//! | `x:T.p`, `{x:T \| p}` | [`RefinementExpr`] |
//! | `(x:T.p)` as a parameter | [`Param`] named `x`, whose type is the refinement `x:T.p` |
//! | `x:A -> B -> C` | [`ArrowExpr`]; `x:A` is a [`Domain::Named`] |
//! | `fn ps : R => e`, `lambda x:T. e`, `fun x:T. e` | [`FnExpr`], perhaps with no parameters |
//! | `rec f ps : R => e` | [`RecExpr`] |
//! | `e as T` | [`AsExpr`] |
//! | `if[T] c then a else b` | [`IfExpr`]; each clause has its own [`IfClause::ty`], or none |
//! | `let x = a in let y = b in c` | [`BlockExpr`] of only [`LetStep`]s |
//! | `a; b; c` | [`BlockExpr`] of only [`ExprStep`]s, since a `;` ends the body of a `let` |
//! | `=` `<=>` `<` `<=` `>` `>=` `+` `-` `&&` `\|\|` | [`BinaryExpr`]; one may mix `+`, `-` and `&&` |

/// Declares wrappers for the node kinds of the same names.
macro_rules! nodes {
    ($($(#[$doc:meta])* $name:ident,)*) => {$(
        $(#[$doc])*
        #[derive(Clone, Debug, PartialEq, Eq, Hash)]
        pub struct $name(crate::SyntaxNode);

        impl crate::ast::AstNode for $name {
            fn can_cast(kind: crate::SyntaxKind) -> bool {
                kind == crate::SyntaxKind::$name
            }

            fn cast(node: crate::SyntaxNode) -> Option<Self> {
                (node.kind() == crate::SyntaxKind::$name).then_some(Self(node))
            }

            fn syntax(&self) -> &crate::SyntaxNode {
                &self.0
            }
        }
    )*};
}

/// Declares a choice between wrappers.
macro_rules! choice {
    ($(#[$doc:meta])* $name:ident { $($variant:ident($node:ident),)* }) => {
        $(#[$doc])*
        #[derive(Clone, Debug, PartialEq, Eq, Hash)]
        pub enum $name {
            $($variant($node),)*
        }

        impl crate::ast::AstNode for $name {
            fn can_cast(kind: crate::SyntaxKind) -> bool {
                matches!(kind, $(crate::SyntaxKind::$node)|*)
            }

            fn cast(node: crate::SyntaxNode) -> Option<Self> {
                match node.kind() {
                    $(crate::SyntaxKind::$node => $node::cast(node).map(Self::$variant),)*
                    _ => None,
                }
            }

            fn syntax(&self) -> &crate::SyntaxNode {
                match self {
                    $(Self::$variant(node) => node.syntax(),)*
                }
            }
        }
    };
}

/// Declares accessors: `a: T` is the first child of type `T`, `a: T = 1` the second, and `a: [T]`
/// all of them.
macro_rules! parts {
    ($($node:ident { $($(#[$doc:meta])* $part:ident: $type:tt $(= $index:literal)?),* $(,)? })*) => {
        $(impl $node {
            $(parts!(@part $(#[$doc])* $part $type $($index)?);)*
        })*
    };
    (@part $(#[$doc:meta])* $part:ident [$type:ident]) => {
        $(#[$doc])*
        pub fn $part(&self) -> impl Iterator<Item = $type> + use<> {
            crate::ast::children(&self.0)
        }
    };
    (@part $(#[$doc:meta])* $part:ident $type:ident) => {
        $(#[$doc])*
        pub fn $part(&self) -> Option<$type> {
            crate::ast::children(&self.0).next()
        }
    };
    (@part $(#[$doc:meta])* $part:ident $type:ident $index:literal) => {
        $(#[$doc])*
        pub fn $part(&self) -> Option<$type> {
            crate::ast::children(&self.0).nth($index)
        }
    };
}

mod expr;
mod item;
mod leaf;
mod operator;
mod pattern;

use rowan::{NodeOrToken, TextRange};

pub use self::expr::*;
pub use self::item::*;
pub use self::leaf::*;
pub use self::operator::*;
pub use self::pattern::*;
use crate::{SyntaxKind, SyntaxNode, SyntaxToken};

pub trait AstNode: Sized {
    fn can_cast(kind: SyntaxKind) -> bool;

    fn cast(node: SyntaxNode) -> Option<Self>;

    fn syntax(&self) -> &SyntaxNode;

    fn range(&self) -> TextRange {
        self.syntax().text_range()
    }

    /// The first token of this kind directly in the node.
    fn token(&self, kind: SyntaxKind) -> Option<SyntaxToken> {
        self.syntax().first_child_or_token_by_kind(&|own| own == kind)?.into_token()
    }
}

/// Each node that is visited is an allocation, so this visits only those that it gives.
fn children<C: AstNode>(parent: &SyntaxNode) -> impl Iterator<Item = C> + use<C> {
    let mut last = parent.clone();
    let mut is_parent = true;
    std::iter::from_fn(move || {
        last = if is_parent {
            last.first_child_by_kind(&C::can_cast)?
        } else {
            last.next_sibling_by_kind(&C::can_cast)?
        };
        is_parent = false;
        C::cast(last.clone())
    })
}

/// The tokens directly in `node`, less the trivia.
fn tokens(node: &SyntaxNode) -> impl Iterator<Item = SyntaxToken> + use<> {
    let elements = node.children_with_tokens().by_kind(|kind| !kind.is_trivia());
    elements.filter_map(NodeOrToken::into_token)
}

fn last_child<C: AstNode>(parent: &impl AstNode) -> Option<C> {
    let last = parent.syntax().last_child();
    std::iter::successors(last, SyntaxNode::prev_sibling).find_map(C::cast)
}
