//! Converts between byte offsets and lines and columns.

use std::ops::Range;
use std::sync::Arc;

use seam_syntax::{Edit, TextRange, TextSize};

/// What a column counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unit {
    Utf8,
    Utf16,
    Character,
}

/// Both count from 0.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Position {
    pub line: u32,
    pub column: u32,
}

/// A text whose lines end in LF, CRLF or CR. Conversions are binary searches, however long a line.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LineIndex {
    text: Arc<str>,
    /// The last byte of each line end.
    line_ends: Marks,
    /// Each byte that does not start a character.
    continuations: Marks,
    /// The first byte of each character that takes two UTF-16 units.
    surrogate_pairs: Marks,
}

impl LineIndex {
    pub fn new(text: Arc<str>) -> LineIndex {
        let edit = Edit { range: TextRange::default(), new_len: TextSize::of(&*text) };
        let empty = LineIndex {
            text: "".into(),
            line_ends: Marks::default(),
            continuations: Marks::default(),
            surrogate_pairs: Marks::default(),
        };
        empty.edited(text, edit)
    }

    /// The index of `text`, which `edit` made from this one's. Only the new part is read.
    pub fn edited(&self, text: Arc<str>, edit: Edit) -> LineIndex {
        // A CR before the edit may gain or lose its LF.
        let start = u32::from(edit.range.start()).saturating_sub(1);
        let old = start..edit.range.end().into();
        let new = start..(edit.range.start() + edit.new_len).into();
        let bytes = text.as_bytes();
        let ends_line = |at: usize| match bytes[at] {
            b'\r' => bytes.get(at + 1) != Some(&b'\n'),
            byte => byte == b'\n',
        };
        LineIndex {
            line_ends: self.line_ends.edited(&old, &new, ends_line),
            continuations: self.continuations.edited(&old, &new, |at| bytes[at] & 0xc0 == 0x80),
            surrogate_pairs: self.surrogate_pairs.edited(&old, &new, |at| bytes[at] >= 0xf0),
            text,
        }
    }

    pub fn text(&self) -> &Arc<str> {
        &self.text
    }

    /// A line without its end. Past the last line, this is the empty range at the end of the text.
    pub fn line_range(&self, line: u32) -> TextRange {
        let length = TextSize::of(&*self.text);
        let end = self.line_ends.0.get(line as usize).map_or(length, |&last| {
            let is_crlf = self.text[..=last as usize].ends_with("\r\n");
            (last - u32::from(is_crlf)).into()
        });
        let start = match line.checked_sub(1) {
            Some(above) => {
                self.line_ends.0.get(above as usize).map_or(length, |at| (at + 1).into())
            }
            None => 0.into(),
        };
        TextRange::new(start, end)
    }

    /// An offset inside a character or a line end, or past the text, is moved back.
    pub fn position(&self, offset: TextSize, unit: Unit) -> Position {
        let offset = self.character_start(offset.into());
        let line = self.line_ends.count_before(offset);
        let range = self.line_range(line);
        let before = |offset: TextSize| self.units_before(offset.into(), unit);
        Position { line, column: before(range.end().min(offset.into())) - before(range.start()) }
    }

    /// A position inside a character, or past the end of its line or of the text, is moved back.
    pub fn offset(&self, position: Position, unit: Unit) -> TextSize {
        let range = self.line_range(position.line);
        let mut low = u32::from(range.start());
        let mut high = u32::from(range.end());
        let wanted = self.units_before(low, unit).saturating_add(position.column);
        while low < high {
            let middle = high - (high - low) / 2;
            if self.units_before(self.character_start(middle), unit) <= wanted {
                low = middle;
            } else {
                high = middle - 1;
            }
        }
        self.character_start(low).into()
    }

    fn character_start(&self, offset: u32) -> u32 {
        self.text.floor_char_boundary(offset as usize) as u32
    }

    fn units_before(&self, offset: u32, unit: Unit) -> u32 {
        let characters = || offset - self.continuations.count_before(offset);
        match unit {
            Unit::Utf8 => offset,
            Unit::Utf16 => characters() + self.surrogate_pairs.count_before(offset),
            Unit::Character => characters(),
        }
    }
}

/// The offsets of the bytes that have some property, in order.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
struct Marks(Vec<u32>);

impl Marks {
    fn count_before(&self, offset: u32) -> u32 {
        self.0.partition_point(|&mark| mark < offset) as u32
    }

    fn edited(&self, old: &Range<u32>, new: &Range<u32>, marked: impl Fn(usize) -> bool) -> Marks {
        let before = &self.0[..self.count_before(old.start) as usize];
        let after = &self.0[self.count_before(old.end) as usize..];
        let shift = new.end.wrapping_sub(old.end);
        let mut marks = Vec::with_capacity(self.0.len() + 1);
        marks.extend_from_slice(before);
        marks.extend(new.clone().filter(|&at| marked(at as usize)));
        marks.extend(after.iter().map(|mark| mark.wrapping_add(shift)));
        Marks(marks)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const UNITS: [Unit; 3] = [Unit::Utf8, Unit::Utf16, Unit::Character];

    fn random_text(random: &mut fastrand::Rng) -> String {
        let pieces = ["a", "é", "⟨", "🦀", "\n", "\r", "\r\n"];
        (0..random.usize(..12)).map(|_| pieces[random.usize(..pieces.len())]).collect()
    }

    #[test]
    fn columns_count_the_chosen_unit() {
        let index = LineIndex::new("a\r\nb\rc\né🦀x".into());
        let found = UNITS.map(|unit| index.position(13.into(), unit));
        assert_eq!(found, [6, 3, 2].map(|column| Position { line: 3, column }));
    }

    #[test]
    fn bad_positions_are_moved_back() {
        let index = LineIndex::new("🦀\r\nb".into());
        let offset = |line, column| u32::from(index.offset(Position { line, column }, Unit::Utf16));
        assert_eq!([offset(0, 1), offset(0, u32::MAX), offset(u32::MAX, 0)], [0, 4, 7]);
        let column = |offset: u32| index.position(offset.into(), Unit::Utf16).column;
        assert_eq!([column(2), column(5), column(99)], [0, 2, 1]);
    }

    #[test]
    fn offsets_survive_the_round_trip() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..500 {
            let text = random_text(&mut random);
            let index = LineIndex::new(text.as_str().into());
            let splits_crlf =
                |at: usize| text[..at].ends_with('\r') && text[at..].starts_with('\n');
            for at in (0..=text.len()).filter(|&at| text.is_char_boundary(at) && !splits_crlf(at)) {
                let at = TextSize::new(at as u32);
                for unit in UNITS {
                    assert_eq!(index.offset(index.position(at, unit), unit), at, "{text:?}");
                }
            }
        }
    }

    #[test]
    fn an_edited_index_equals_a_fresh_one() {
        let mut random = fastrand::Rng::with_seed(2);
        let mut text = String::new();
        let mut index = LineIndex::new("".into());
        for _ in 0..2000 {
            let start = text.floor_char_boundary(random.usize(..=text.len()));
            let end = text.floor_char_boundary(random.usize(start..=text.len()));
            let inserted = random_text(&mut random);
            text.replace_range(start..end, &inserted);
            let range = TextRange::new((start as u32).into(), (end as u32).into());
            let edit = Edit { range, new_len: TextSize::of(&inserted) };
            index = index.edited(text.as_str().into(), edit);
            assert_eq!(index, LineIndex::new(text.as_str().into()));
        }
    }
}
