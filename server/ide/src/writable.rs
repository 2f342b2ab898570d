//! Writes a type so that it means the same at a place in the source, if that can be done.

use std::cell::OnceCell;

use rustc_hash::FxHashMap;
use seam_analysis::{Analysis, FileId};
use seam_core::{Name, Node, Prim, Printer, Term};
use seam_syntax::ast::{self, AstNode};
use seam_syntax::{Language, ParsedItem, SyntaxKind, SyntaxNode, TextRange};

/// A type of more nodes than this is not worth writing.
const MAX_SIZE: u32 = 400;

/// Whether types may be written into the file.
pub(crate) fn is_editable(analysis: &Analysis, file: FileId) -> bool {
    let source = analysis.file(file);
    source.parse().language() == Language::Seam && !source.in_library()
}

pub(crate) struct TypeWriter<'a> {
    analysis: &'a Analysis,
    file: FileId,
    item: ParsedItem<'a>,
    /// For each local name, a range around the scope of each of its binders.
    scopes: OnceCell<FxHashMap<Name, Vec<TextRange>>>,
}

impl<'a> TypeWriter<'a> {
    pub(crate) fn new(analysis: &'a Analysis, file: FileId, item: ParsedItem<'a>) -> Self {
        TypeWriter { analysis, file, item, scopes: OnceCell::new() }
    }

    /// Gives nothing if a name in `ty` is private, not imported, or possibly hidden at `place`.
    pub(crate) fn write(&self, ty: &Term, place: TextRange) -> Option<String> {
        if !is_editable(self.analysis, self.file) || ty.has_error() || ty.size() > MAX_SIZE {
            return None;
        }
        let ty = self.analysis.qualified(self.file, ty, |name| self.binders(name, place) > 0)?;
        let mut printer = Printer::new().limit(usize::MAX);
        let text = printer.print(&ty);
        for var in ty.free_vars() {
            if self.binders(var.name, place) != 1 || printer.name(var) != var.name.as_str() {
                return None;
            }
        }
        Some(text)
    }

    /// How many binders of `name` may be in scope at `place`.
    fn binders(&self, name: Name, place: TextRange) -> usize {
        let scopes = self.scopes.get_or_init(|| scopes(self.item)).get(&name);
        scopes.into_iter().flatten().filter(|scope| scope.contains_range(place)).count()
    }
}

/// False if the printer would leave out a cast, an implicit argument or the type of a `let`, or
/// would show a repeated call, which a run evaluates in silence, as an ordinary one. Too large a
/// type is never written.
pub(crate) fn prints_whole(ty: &Term) -> bool {
    if ty.size() > MAX_SIZE {
        return true;
    }
    let mut is_whole = true;
    ty.walk(&mut |part| {
        match part.node() {
            Node::Cast { .. } | Node::Let { .. } | Node::App { implicit: true, .. } => {
                is_whole = false
            }
            Node::Again(repeated) => repeated.walk(&mut |inner| {
                is_whole &= match inner.node() {
                    Node::App { .. } => false,
                    Node::Prim { prim: Prim::Builtin(builtin), .. } => !builtin.writes_output(),
                    _ => true,
                };
                is_whole
            }),
            _ => {}
        }
        is_whole
    });
    is_whole
}

fn scopes(item: ParsedItem) -> FxHashMap<Name, Vec<TextRange>> {
    let root = item.syntax.tree().syntax().clone();
    let is_local = |name: &ast::Name| {
        let parent = name.syntax().parent();
        parent.is_some_and(|parent| parent != root && parent.kind() != SyntaxKind::CtorDecl)
    };
    let ends_scope = |node: &SyntaxNode| {
        node.kind() == SyntaxKind::MatchArm || ast::Expr::cast(node.clone()).is_some()
    };
    let mut scopes: FxHashMap<_, Vec<_>> = FxHashMap::default();
    for name in root.descendants().filter_map(ast::Name::cast).filter(is_local) {
        let around = name.syntax().ancestors().find(ends_scope).unwrap_or_else(|| root.clone());
        let scope = TextRange::new(name.range().end(), around.text_range().end());
        scopes.entry(name.text().into()).or_default().push(scope + item.start);
    }
    // A field's label stands for its value in the types of the later fields.
    for field in root.descendants().filter_map(ast::FieldDecl::cast) {
        let ctor = field.syntax().ancestors().find(|node| node.kind() == SyntaxKind::CtorDecl);
        let (Some(label), Some(ctor)) = (field.label(), ctor) else { continue };
        let scope = TextRange::new(field.range().end(), ctor.text_range().end());
        scopes.entry(Name::from(&label.text())).or_default().push(scope + item.start);
    }
    scopes
}
