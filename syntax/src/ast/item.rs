//! Items, and the bindings that they share with expressions.

use std::iter::successors;

use super::{AstNode, Expr, Label, Name, NameRef, RefinementExpr, children};
use crate::lexer::count_line_ends;
use crate::{SyntaxElement, SyntaxKind, SyntaxNode};

choice! {
    Item {
        Let(LetItem),
        Data(DataItem),
        Extend(ExtendItem),
        Import(ImportItem),
        Assume(AssumeItem),
        Expr(ExprItem),
        Error(ErrorItem),
    }
}

nodes! {
    /// `let f <A> (x: A) : R = e`
    LetItem,
    /// `open data D (A: Type) = C | …`, or Sage's `datatype`.
    DataItem,
    /// `extend D = C | …`
    ExtendItem,
    /// `import a.b (x, Y)`
    ImportItem,
    /// Sage's `assume x:T, … :- S <: U`, or `assumenot`.
    AssumeItem,
    /// A bare expression, which may be a `let … in`.
    ExprItem,
    /// Text that is no item, such as a comment that never ends.
    ErrorItem,
    /// `<A, B>`
    Generics,
    /// `x`, `_` or `(x: T)`; in Sage also `(x:T.p)`, and `x:T` after `lambda` or before `->`.
    Param,
    /// The `: R` of a `let` or `fn`, or the `[T]` of Sage's `if[T]`.
    TypeAnnotation,
    /// `| C A B`, `| C {l: A}`, or Sage's `| C of (x: A)`.
    CtorDecl,
    /// `{l: A, m: B}`
    FieldDeclList,
    /// `l: A`
    FieldDecl,
    /// `(x, Y)`
    ImportList,
    /// Sage's `x:T` or `x:T.p`, with or without `== e`.
    Hypothesis,
}

parts! {
    DataItem { name: Name, params: [Param], ctors: [CtorDecl] }
    ExtendItem { name: NameRef, ctors: [CtorDecl] }
    ImportItem { path: [NameRef], list: ImportList }
    ImportList { names: [NameRef] }
    AssumeItem { hypotheses: [Hypothesis], subtype: Expr, supertype: Expr = 1 }
    Hypothesis { ty: Expr, value: Expr = 1 }
    ExprItem { expr: Expr }
    Generics { names: [Name] }
    Param { ty: Expr }
    TypeAnnotation { ty: Expr }
    CtorDecl {
        name: Name,
        /// The types of the fields without labels.
        positional: [Expr],
        field_list: FieldDeclList,
        /// The fields of a Sage constructor.
        params: [Param],
    }
    FieldDeclList { fields: [FieldDecl] }
    FieldDecl { label: Label, ty: Expr }
}

/// A function or a named value: [`LetItem`], [`super::LetStep`], [`super::FnExpr`] (which has no
/// name) and [`super::RecExpr`].
pub trait Binding: AstNode {
    fn name(&self) -> Option<Name> {
        children(self.syntax()).next()
    }

    /// Whether `rec` is written.
    fn is_rec(&self) -> bool {
        self.token(SyntaxKind::RecKw).is_some()
    }

    fn generics(&self) -> impl Iterator<Item = Name> {
        children(self.syntax()).take(1).flat_map(|generics: Generics| generics.names())
    }

    fn params(&self) -> impl Iterator<Item = Param> {
        children(self.syntax())
    }

    fn result_type(&self) -> Option<Expr> {
        children::<TypeAnnotation>(self.syntax()).next()?.ty()
    }

    /// What follows the `=` or `=>`.
    fn body(&self) -> Option<Expr> {
        children(self.syntax()).next()
    }
}

impl Binding for LetItem {}

impl Item {
    /// The text of the `///` lines directly above the item.
    pub fn docs(&self) -> Option<String> {
        let elements = self.syntax().children_with_tokens();
        doc_text(elements.take_while(|element| element.kind().is_trivia()))
    }
}

impl Param {
    pub fn name(&self) -> Option<Name> {
        typed_name(&self.0)
    }
}

impl Hypothesis {
    pub fn name(&self) -> Option<Name> {
        typed_name(&self.0)
    }
}

/// In Sage's `x:T.p`, the one `x` also names the value in the refinement, which holds it.
fn typed_name(node: &SyntaxNode) -> Option<Name> {
    children(node).next().or_else(|| children::<RefinementExpr>(node).next()?.name())
}

impl DataItem {
    pub fn is_open(&self) -> bool {
        self.token(SyntaxKind::OpenKw).is_some()
    }
}

impl AssumeItem {
    /// False for `assumenot`.
    pub fn holds(&self) -> bool {
        self.token(SyntaxKind::AssumeKw).is_some()
    }
}

impl CtorDecl {
    /// The fields with labels.
    pub fn fields(&self) -> impl Iterator<Item = FieldDecl> + use<> {
        self.field_list().into_iter().flat_map(|list| list.fields())
    }

    pub fn docs(&self) -> Option<String> {
        docs_above(&self.0)
    }
}

impl FieldDecl {
    pub fn docs(&self) -> Option<String> {
        docs_above(&self.0)
    }
}

/// The text of the `///` lines directly above a node inside an item.
pub(super) fn docs_above(node: &SyntaxNode) -> Option<String> {
    let mut before = successors(node.prev_sibling_or_token(), SyntaxElement::prev_sibling_or_token);
    let line_ends = |space: Option<SyntaxElement>| match space?.into_token() {
        Some(it) if it.kind() == SyntaxKind::Whitespace => Some(count_line_ends(it.text())),
        _ => None,
    };
    let mut docs = Vec::new();
    let mut below = line_ends(before.next());
    while below == Some(1)
        && let Some(doc) = before.next().filter(|it| it.kind() == SyntaxKind::DocComment)
    {
        below = line_ends(before.next());
        // A comment at the end of a line of code is no documentation.
        if below > Some(0) {
            docs.push(doc);
        }
    }
    doc_text(docs.into_iter().rev())
}

fn doc_text(elements: impl Iterator<Item = SyntaxElement>) -> Option<String> {
    let docs: Vec<_> = elements.filter_map(SyntaxElement::into_token).collect();
    let lines = docs.iter().filter_map(|token| token.text().strip_prefix("///"));
    let lines: Vec<_> = lines.map(|it| it.strip_prefix(' ').unwrap_or(it).trim_end()).collect();
    if lines.is_empty() { None } else { Some(lines.join("\n")) }
}
