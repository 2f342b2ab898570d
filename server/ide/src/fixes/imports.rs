//! Imports a name or a module that is not in scope.

use seam_analysis::{FileId, Symbol};
use seam_syntax::ast::{self, AstNode};
use seam_syntax::{SyntaxKind, TextRange, TextSize};

use super::{Effect, Problem, Proposal};
use crate::lookup::text_at;
use crate::modules::importable;
use crate::qualifiers::captured_by;
use crate::{TextEdit, outline};

/// How many modules are tried for one name.
const MAX_MODULES: usize = 8;

impl Problem<'_> {
    pub(super) fn imports(&self) -> Option<Vec<Proposal>> {
        let name = text_at(self.analysis, self.location()).split('.').next()?.trim();
        let is_qualifier =
            self.text()[usize::from(self.diagnostic.range.start()) + name.len()..].starts_with('.');
        let mut found = Vec::new();
        for (module, parts) in importable(self.analysis, self.file) {
            let path = parts.join(".");
            if is_qualifier && parts.last().is_some_and(|last| last == name) {
                found.push(self.proposal(format!("Import `{path}`"), [self.new_import(&path)]));
            }
            if self.analysis.file(module).text().contains(name)
                && !self.analysis.exported(module, name).is_empty()
            {
                let edit = match self.longer_list(module, name) {
                    Some(edit) => edit,
                    // A new import brings its qualifier along.
                    None if captured_by(self.analysis, self.file, module, parts.last()?)
                        .is_some() =>
                    {
                        continue;
                    }
                    None => self.new_import(&format!("{path} ({name})")),
                };
                if !self.hides_constructor(module, name) {
                    found.push(self.proposal(format!("Import `{name}` from `{path}`"), [edit]));
                }
            }
        }
        found.truncate(MAX_MODULES);
        Some(found.into_iter().map(|it| it.with_effect(Effect::Imports)).collect())
    }

    /// Whether the type `name` brings a constructor along that this file uses with another meaning.
    fn hides_constructor(&self, module: FileId, name: &str) -> bool {
        let declared = outline(self.analysis, module).into_iter().filter(|it| it.name == name);
        declared.flat_map(|it| it.children).any(|ctor| {
            self.text().match_indices(&ctor.name).any(|(start, _)| {
                let range = TextRange::at(TextSize::new(start as u32), TextSize::of(&ctor.name));
                let found = self.analysis.inspect(self.file, range).filter(|it| it.range == range);
                let Some(symbol @ Symbol::Ctor { .. }) = found.and_then(|it| it.symbol) else {
                    return false;
                };
                self.analysis.declarations(symbol, self.file).iter().any(|it| it.file != module)
            })
        })
    }

    /// Adds `name` to the import of `module`, if there is one.
    fn longer_list(&self, module: FileId, name: &str) -> Option<TextEdit> {
        let (index, _) =
            self.analysis.imports(self.file).into_iter().find(|(_, it)| *it == module)?;
        let item = self.analysis.file(self.file).parse().item(index)?;
        let ast::Item::Import(import) = item.syntax.tree() else { return None };
        let (after, text) = match import.list().map(|list| (list.names().last(), list)) {
            Some((Some(last), _)) => (last.range(), format!(", {name}")),
            Some((None, list)) => (list.token(SyntaxKind::LParen)?.text_range(), name.to_owned()),
            None => (import.path().last()?.range(), format!(" ({name})")),
        };
        Some(TextEdit::insert(after.end() + item.start, text))
    }

    /// After the last import, or else above the first item and the comments that go with it.
    fn new_import(&self, what: &str) -> TextEdit {
        let text = self.text();
        let line_end = self.line_end();
        let mut items = self.analysis.file(self.file).parse().items();
        let first = items.next();
        let last_import =
            first.into_iter().chain(items).rfind(|it| it.syntax.kind() == SyntaxKind::ImportItem);
        if let Some(end) = last_import.map(|item| item.range().end()) {
            let rest = text[end.into()..].split(['\n', '\r']).next().unwrap_or_default();
            return TextEdit::insert(end + TextSize::of(rest), format!("{line_end}import {what}"));
        }
        let above = &text[TextRange::up_to(first.map(|item| item.start).unwrap_or_default())];
        let is_attached = |line: &&str| line.trim_start().starts_with("//");
        let attached: usize =
            above.split_inclusive('\n').rev().take_while(is_attached).map(str::len).sum();
        let at = TextSize::of(&above[..above.len() - attached]);
        TextEdit::insert(at, format!("import {what}{line_end}{line_end}"))
    }
}
