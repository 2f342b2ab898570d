//! Whose annotation to look for, when someone asks about a place.

use seam_analysis::{Analysis, FileId, Location, Symbol};
use seam_core::Term;
use seam_syntax::ast::{self, AstNode};
use seam_syntax::{SyntaxKind, SyntaxNode, TextRange, TextSize};

use crate::lookup::{name_at, node_at};
use crate::writable::is_editable;

/// So many of the names in an expression may be the cause of its cast.
const MAX_NAMES_INSIDE: usize = 3;

/// A parameter or a `let` that leaves out a type.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Subject {
    pub(super) name: Location,
    /// Covers the names that may get a type: for a `let`, its parameters too.
    pub(super) header: TextRange,
}

impl Subject {
    pub(super) fn declared_at(analysis: &Analysis, name: Location) -> Option<Subject> {
        if !is_editable(analysis, name.file) {
            return None;
        }
        let (node, start) = node_at(analysis, name)?;
        let owner = ast::Name::cast(node)?.syntax().parent()?;
        let mut header = name.range;
        match owner.kind() {
            SyntaxKind::Param if is_untyped(&owner) => {}
            SyntaxKind::LetItem | SyntaxKind::LetStep => {
                let params = || owner.children().filter(|it| it.kind() == SyntaxKind::Param);
                if !is_untyped(&owner) && !params().any(|param| is_untyped(&param)) {
                    return None;
                }
                header = params().fold(header, |header, it| header.cover(it.text_range() + start));
            }
            _ => return None,
        }
        binder_type(analysis, name).filter(Term::has_unknown).map(|_| Subject { name, header })
    }

    pub(super) fn of_symbol(analysis: &Analysis, file: FileId, symbol: Symbol) -> Option<Subject> {
        if !matches!(symbol, Symbol::Local { .. } | Symbol::Definition(_)) {
            return None;
        }
        Subject::declared_at(analysis, *analysis.declarations(symbol, file).first()?)
    }

    /// Those whose types may decide the type that is found or needed at `place`, likeliest first:
    /// the names in it, the function that it is passed to, and the functions around it.
    pub(super) fn around(analysis: &Analysis, place: Location) -> Vec<Subject> {
        let Location { file, range } = place;
        let Some((node, start)) = node_at(analysis, place) else { return Vec::new() };
        let names = analysis.occurrences(file, Some(range));
        let named_in = |range: TextRange| {
            let names = names.iter().filter(move |name| range.contains_range(name.range));
            names.filter_map(|name| Subject::of_symbol(analysis, file, name.symbol))
        };
        let mut found: Vec<_> = named_in(range).take(MAX_NAMES_INSIDE).collect();
        let mut outer = node.ancestors().filter(|it| it.text_range() + start != range);
        let call =
            outer.find(|it| it.kind() != SyntaxKind::ParenExpr).and_then(ast::ApplyExpr::cast);
        if let Some(callee) = call.and_then(|call| call.callee()) {
            found.extend(named_in(callee.range() + start).take(1));
        }
        for outer in node.ancestors() {
            let owners: Vec<_> = match outer.kind() {
                SyntaxKind::FnExpr => outer.children().collect(),
                SyntaxKind::LetItem | SyntaxKind::LetStep => vec![outer],
                _ => continue,
            };
            let names = owners.iter().filter_map(|it| it.children().find_map(ast::Name::cast));
            found.extend(names.filter_map(|name| {
                Subject::declared_at(analysis, Location { file, range: name.range() + start })
            }));
        }
        found
    }
}

/// Whether the node is a parameter with no type, or a `let` with no result type.
fn is_untyped(node: &SyntaxNode) -> bool {
    match node.kind() {
        SyntaxKind::Param => node.children().all(|it| ast::Expr::cast(it).is_none()),
        SyntaxKind::LetItem | SyntaxKind::LetStep => {
            node.children().all(|it| it.kind() != SyntaxKind::TypeAnnotation)
        }
        _ => false,
    }
}

pub(super) fn binder_type(analysis: &Analysis, name: Location) -> Option<Term> {
    let mut types = analysis.binder_types(name.file, name.range).into_iter();
    types.find(|(start, _)| *start == name.range.start()).map(|(_, ty)| ty)
}

/// The name that is declared at `offset`, if [`inferred_type`](crate::inferred_type) may find a
/// type for it. This is cheap.
pub fn untyped_name(analysis: &Analysis, file: FileId, offset: TextSize) -> Option<TextRange> {
    let range = name_at(analysis, file, offset).filter(|name| name.is_declaration)?.range;
    Subject::declared_at(analysis, Location { file, range }).map(|_| range)
}

/// Whether `name` is that of a definition in which only the header leaves out types. Inferring the
/// types of its item then comes to the same as inferring its own.
pub fn is_whole_item(analysis: &Analysis, name: Location) -> bool {
    let owner = node_at(analysis, name).and_then(|(name, _)| name.parent());
    let body = owner.and_then(ast::LetItem::cast).and_then(|it| ast::Binding::body(&it));
    body.is_some_and(|body| !body.syntax().descendants().any(|node| is_untyped(&node)))
}
