//! Names, labels and literals, with their decoded values.

use std::borrow::Cow;

use rowan::GreenTokenData;

use crate::lexer::string;
use crate::{SyntaxKind, SyntaxNode};

nodes! {
    /// A name where it is bound. In a parameter or a typed pattern it may be `_`.
    Name,
    /// A name where it is used. Sage's `*` is one too.
    NameRef,
    /// The label of a field: a name, a keyword or a string.
    Label,
    /// `1`, `1.5`, `"a"`, `true` or `()`
    Literal,
}

impl Name {
    pub fn text(&self) -> &str {
        only_token(&self.0).1
    }

    pub fn is_wildcard(&self) -> bool {
        only_token(&self.0).0 == SyntaxKind::Underscore
    }
}

impl NameRef {
    pub fn text(&self) -> &str {
        only_token(&self.0).1
    }
}

impl Label {
    /// The label, with no quotes or escapes.
    pub fn text(&self) -> Cow<'_, str> {
        match only_token(&self.0) {
            (kind @ SyntaxKind::Str, text) => string::decode(kind, text).value.into(),
            (_, text) => text.into(),
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum LiteralValue {
    /// Decimal digits and nothing else.
    Int(String),
    Float(f64),
    String(String),
    Bool(bool),
    Unit,
}

impl Literal {
    pub fn value(&self) -> LiteralValue {
        let (kind, text) = only_token(&self.0);
        match kind {
            SyntaxKind::Int => LiteralValue::Int(text.replace('_', "")),
            SyntaxKind::Float => LiteralValue::Float(
                text.replace('_', "").parse().expect("the lexer accepts only well-formed floats"),
            ),
            SyntaxKind::Str | SyntaxKind::SageStr => {
                LiteralValue::String(string::decode(kind, text).value)
            }
            SyntaxKind::TrueKw => LiteralValue::Bool(true),
            SyntaxKind::FalseKw => LiteralValue::Bool(false),
            _ => LiteralValue::Unit,
        }
    }
}

/// The kind and the text of a leaf's token, borrowed from the tree.
fn only_token(leaf: &SyntaxNode) -> (SyntaxKind, &str) {
    let token: Option<&GreenTokenData> = match leaf.green() {
        Cow::Borrowed(green) => green.children().next().and_then(|child| child.into_token()),
        Cow::Owned(_) => None,
    };
    let token = token.expect("a leaf of an immutable tree starts with a token");
    (token.kind().into(), token.text())
}
