//! Text added to a file, and the way back from the new offsets to the old ones.

use seam_syntax::{TextRange, TextSize};

use crate::TextEdit;

/// Ordered by offset in the original text, with one entry for each offset.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Insertions(Vec<Insertion>);

#[derive(Clone, Debug, PartialEq, Eq)]
struct Insertion {
    offset: TextSize,
    text: String,
    /// Where it starts in the new text.
    start: TextSize,
}

impl Insertions {
    /// Texts at one offset keep their order.
    pub(super) fn new(mut texts: Vec<(TextSize, String)>) -> Insertions {
        texts.sort_by_key(|(offset, _)| *offset);
        let (mut insertions, mut added) = (Vec::new(), TextSize::default());
        for together in texts.chunk_by(|a, b| a.0 == b.0) {
            let offset = together[0].0;
            let text: String = together.iter().map(|(_, text)| text.as_str()).collect();
            let start = offset + added;
            added += TextSize::of(&text);
            insertions.push(Insertion { offset, text, start });
        }
        Insertions(insertions)
    }

    pub(super) fn applied_to(&self, text: &str) -> String {
        apply(text, self.0.iter().map(|it| (it.offset, &*it.text)))
    }

    pub(super) fn edits(&self) -> Vec<TextEdit> {
        self.0.iter().map(|it| TextEdit::insert(it.offset, &it.text)).collect()
    }

    /// An offset within an insertion goes back to where that is inserted.
    pub(super) fn original(&self, offset: TextSize) -> TextSize {
        let before = &self.0[..self.0.partition_point(|it| it.start <= offset)];
        before.last().map_or(offset, |last| {
            last.offset
                + offset.checked_sub(last.start + TextSize::of(&last.text)).unwrap_or_default()
        })
    }

    pub(super) fn original_range(&self, range: TextRange) -> TextRange {
        TextRange::new(self.original(range.start()), self.original(range.end()))
    }
}

pub(super) fn apply<'a>(
    text: &str,
    insertions: impl Iterator<Item = (TextSize, &'a str)>,
) -> String {
    let (mut applied, mut done) = (String::with_capacity(text.len()), 0);
    for (offset, inserted) in insertions {
        applied.extend([&text[done..offset.into()], inserted]);
        done = offset.into();
    }
    applied + &text[done..]
}
