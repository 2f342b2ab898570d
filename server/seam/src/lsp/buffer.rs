//! The text of an open document, kept in step with the editor's.

use std::sync::Arc;

use seam_report::lines::{self, LineIndex, Unit};
use seam_syntax::{Edit, TextRange, TextSize};
use tower_lsp::lsp_types::{Position, Range, TextDocumentContentChangeEvent};

use super::transport::{has_lone_surrogate, utf16_units};

#[derive(Clone)]
pub(super) struct Buffer {
    pub(super) lines: Arc<LineIndex>,
    /// The editor's text, while that holds half a surrogate pair. Ours has U+FFFD in its place.
    ill_formed: Option<Arc<[u16]>>,
}

impl Buffer {
    pub(super) fn new(text: &str) -> Buffer {
        if has_lone_surrogate(text) {
            return Buffer::of_units(utf16_units(text));
        }
        Buffer { lines: Arc::new(LineIndex::new(text.into())), ill_formed: None }
    }

    fn of_units(units: Vec<u16>) -> Buffer {
        let (text, ill_formed) = match String::from_utf16(&units) {
            Ok(text) => (text, None),
            Err(_) => (String::from_utf16_lossy(&units), Some(units.into())),
        };
        Buffer { lines: Arc::new(LineIndex::new(text.into())), ill_formed }
    }

    pub(super) fn text(&self) -> &Arc<str> {
        self.lines.text()
    }

    /// If not, our text differs from the editor's and must not be written over it.
    pub(super) fn is_exact(&self) -> bool {
        self.ill_formed.is_none()
    }

    /// Returns the change in terms of bytes, if that is at hand.
    pub(super) fn apply(
        &mut self,
        change: &TextDocumentContentChangeEvent,
        unit: Unit,
    ) -> Option<Edit> {
        let Some(Range { start, end }) = change.range else {
            *self = Buffer::new(&change.text);
            return None;
        };
        let ends = [start.min(end), start.max(end)].map(|position| self.locate(position, unit));
        let [(start, splits_start), (end, splits_end)] = ends;
        let old = self.text();
        if splits_start || splits_end || !self.is_exact() || has_lone_surrogate(&change.text) {
            let [start, end] = ends.map(|(offset, splits)| {
                old[..offset.into()].encode_utf16().count() + usize::from(splits)
            });
            let mut units = match &self.ill_formed {
                Some(units) => units.to_vec(),
                None => old.encode_utf16().collect(),
            };
            units.splice(start..end, utf16_units(&change.text));
            *self = Buffer::of_units(units);
            return None;
        }
        let text = [&old[..start.into()], &change.text, &old[end.into()..]].concat();
        let edit = Edit { range: TextRange::new(start, end), new_len: TextSize::of(&change.text) };
        self.lines = Arc::new(self.lines.edited(text.into(), edit));
        Some(edit)
    }

    /// The offset, and whether the position is in the middle of the surrogate pair there.
    fn locate(&self, position: Position, unit: Unit) -> (TextSize, bool) {
        let wanted = lines::Position { line: position.line, column: position.character };
        let offset = self.lines.offset(wanted, unit);
        let next = self.text()[offset.into()..].chars().next();
        let is_pair = unit == Unit::Utf16 && next.is_some_and(|next| next.len_utf16() == 2);
        (offset, is_pair && self.lines.position(offset, unit) != wanted)
    }
}
