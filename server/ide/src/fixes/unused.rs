//! Fixes for a name that nothing uses.

use seam_syntax::ast::{self, AstNode};
use seam_syntax::{TextRange, TextSize};

use super::{Effect, Problem, Proposal};
use crate::TextEdit;
use crate::lookup::{item_at, items_with_word, text_at};

impl Problem<'_> {
    pub(super) fn unused(&self) -> Option<Vec<Proposal>> {
        let range = self.diagnostic.range;
        let name = text_at(self.analysis, self.location());
        let item = item_at(self.analysis, self.file, range)?;
        let removal =
            |title: String, range| self.proposal(title, [TextEdit { range, text: String::new() }]);
        let ast::Item::Import(import) = item.syntax.tree() else {
            // The new name must not capture a use of another.
            let new = format!("_{name}");
            if name.starts_with('_')
                || items_with_word(self.analysis, self.file, &new).contains(&item.range())
            {
                return None;
            }
            // A definition may print or fail, so removing it is left to its author.
            let edit = TextEdit::insert(range.start(), "_");
            let title = format!("Call it `{new}` to silence the warning");
            return Some(vec![self.proposal(title, [edit]).with_effect(Effect::Hides)]);
        };
        let listed: Vec<_> = import
            .list()
            .iter()
            .flat_map(|it| it.names())
            .map(|it| it.range() + item.start)
            .collect();
        let Some(index) = listed.iter().position(|it| *it == range) else {
            let rest = &self.text()[item.range().end().into()..];
            let line_end =
                ["\r\n", "\n"].into_iter().find(|it| rest.starts_with(it)).unwrap_or_default();
            let whole = TextRange::new(item.start, item.range().end() + TextSize::of(line_end));
            return Some(vec![removal("Remove the import".into(), whole)]);
        };
        let with_comma = match (index.checked_sub(1), listed.get(index + 1)) {
            (_, Some(next)) => TextRange::new(range.start(), next.start()),
            (Some(previous), None) => TextRange::new(listed[previous].end(), range.end()),
            (None, None) => {
                TextRange::new(import.path().last()?.range().end(), import.range().end())
                    + item.start
            }
        };
        Some(vec![removal(format!("Remove `{name}` from the import"), with_comma)])
    }
}
