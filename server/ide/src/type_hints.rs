//! Shows the types that annotations leave out.

use rustc_hash::FxHashMap;
use seam_analysis::{Analysis, FileId};
use seam_core::{Node, Printer, Term};
use seam_syntax::ast::{self, AstNode, Binding};
use seam_syntax::{ParsedItem, SyntaxKind, TextRange, TextSize};

use crate::hover::cause;
use crate::label::Label;
use crate::markdown::code_block;
use crate::writable::TypeWriter;
use crate::{Hint, HintKind, HintOptions, HintStyle, LinkedHint, TextEdit};

/// The hints within `range`: one for each parameter with no type, and one for the result of each
/// `let` that declares none.
pub fn type_hints(analysis: &Analysis, file: FileId, range: TextRange) -> Vec<Hint> {
    let hints = linked_type_hints(analysis, file, range, HintOptions::default());
    hints.into_iter().map(|linked| linked.hint).collect()
}

pub(crate) fn linked_type_hints(
    analysis: &Analysis,
    file: FileId,
    range: TextRange,
    options: HintOptions,
) -> Vec<LinkedHint> {
    let types = analysis.binder_types(file, range).into_iter().collect();
    let parse = analysis.file(file).parse();
    let items = (parse.index_at(range.start())..).map_while(|index| parse.item(index));
    let mut hints = Vec::new();
    for item in items.take_while(|item| item.start <= range.end()) {
        let writer = TypeWriter::new(analysis, file, item);
        let hinter = Hinter { item, range, options, types: &types, writer };
        for node in item.syntax.tree().syntax().descendants() {
            let found = match node.kind() {
                SyntaxKind::Param => ast::Param::cast(node).and_then(|it| hinter.parameter(&it)),
                SyntaxKind::LetItem => ast::LetItem::cast(node).and_then(|it| hinter.result(&it)),
                SyntaxKind::LetStep => ast::LetStep::cast(node).and_then(|it| hinter.result(&it)),
                _ => None,
            };
            hints.extend(
                found.into_iter().flatten().filter(|it| range.contains_inclusive(it.hint.offset)),
            );
        }
    }
    hints.sort_by_key(|it| (it.hint.offset, it.hint.label.starts_with(' ')));
    hints
}

struct Hinter<'a> {
    item: ParsedItem<'a>,
    range: TextRange,
    options: HintOptions,
    types: &'a FxHashMap<TextSize, Term>,
    writer: TypeWriter<'a>,
}

impl Hinter<'_> {
    fn parameter(&self, param: &ast::Param) -> Option<Vec<LinkedHint>> {
        let is_bare = param.ty().is_none() && param.token(SyntaxKind::LParen).is_none();
        let name = param.name().filter(|name| is_bare && !name.is_wildcard())?;
        let name = name.range() + self.item.start;
        let typed = self.hint(name, name.end(), ": ", self.types.get(&name.start())?, |ty| {
            let text = self.writer.write(ty, TextRange::empty(name.start()))?;
            let closing = TextEdit::insert(name.end(), format!(": {text})"));
            Some(vec![TextEdit::insert(name.start(), "("), closing])
        })?;
        if self.options.style == HintStyle::Short {
            return Some(vec![typed]);
        }
        // Drawn as it would be written, since `x: A y: B : C` could not be read.
        let mark = |offset, label| LinkedHint::mark(offset, HintKind::Type, label);
        Some(vec![mark(name.start(), "("), typed, mark(name.end(), ")")])
    }

    fn result(&self, binding: &impl Binding) -> Option<Vec<LinkedHint>> {
        let name = binding.name().filter(|name| !name.is_wildcard())?;
        let parts = || binding.syntax().children();
        let says_it_already = matches!(binding.body(), Some(ast::Expr::Annotated(_)));
        if says_it_already || parts().any(|part| part.kind() == SyntaxKind::TypeAnnotation) {
            return None;
        }
        let mut ty = self.types.get(&(name.range().start() + self.item.start))?;
        for _ in 0..binding.generics().count() + binding.params().count() {
            let Node::Arrow { result, .. } = ty.node() else { return None };
            ty = result;
        }
        let is_header =
            |kind| matches!(kind, SyntaxKind::Name | SyntaxKind::Generics | SyntaxKind::Param);
        let last = parts().filter(|part| is_header(part.kind())).last()?;
        let end = last.text_range().end() + self.item.start;
        let lead = if last.kind() == SyntaxKind::Name {
            ": "
        } else if self.options.style == HintStyle::Full && self.options.unknown_types {
            // The space sets it apart from the hint of the last parameter.
            " : "
        } else {
            // After a parameter with no parentheses, a colon would seem to give that one's type.
            " → "
        };
        let typed = self.hint(name.range() + self.item.start, end, lead, ty, |ty| {
            let text = as_result_type(ty, self.writer.write(ty, TextRange::empty(end))?);
            Some(vec![TextEdit::insert(end, format!(" : {text}"))])
        })?;
        Some(vec![typed])
    }

    fn hint(
        &self,
        name: TextRange,
        offset: TextSize,
        lead: &str,
        ty: &Term,
        edits: impl FnOnce(&Term) -> Option<Vec<TextEdit>>,
    ) -> Option<LinkedHint> {
        let is_hidden = ty.has_unknown() && !self.options.unknown_types;
        if is_hidden || ty.has_error() || !self.range.contains_inclusive(offset) {
            return None;
        }
        let Label { text: label, links, .. } = Label::new(lead).ty(ty);
        let tooltip = match ty.node() {
            Node::Unknown(origin) => {
                Some(format!("The type is unknown because {}.", cause(*origin)))
            }
            _ if label.ends_with('…') => Some(code_block(&Printer::new().print(ty))),
            _ => None,
        };
        let parses = self.item.syntax.errors().is_empty();
        let edits = if parses { edits(ty).unwrap_or_default() } else { Vec::new() };
        let hint = Hint { offset, kind: HintKind::Type, label, tooltip, edits };
        Some(LinkedHint { hint, links, about: ty.has_unknown().then_some(name) })
    }
}

/// `text` prints `ty`. A result type cannot be an `if` or a `let` unless that is in parentheses.
fn as_result_type(ty: &Term, text: String) -> String {
    let is_form = ["if ", "let ", "fn "].iter().any(|keyword| text.starts_with(keyword));
    if is_form || matches!(ty.node(), Node::Let { .. }) { format!("({text})") } else { text }
}
