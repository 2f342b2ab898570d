//! Nested changes to a text.

use std::cmp::Reverse;

use seam_syntax::{TextRange, TextSize};

use super::rounds::Change;

/// Keeps `inner`, and replaces what lies on either side of it within `outer`.
pub(crate) struct Wrap {
    pub(crate) outer: TextRange,
    pub(crate) inner: TextRange,
    pub(crate) before: String,
    pub(crate) after: String,
    /// Of two with the same range, the one with the higher rank is outside.
    pub(crate) rank: u32,
}

impl Wrap {
    pub(crate) fn replacing(range: TextRange, before: String) -> Wrap {
        let inner = TextRange::empty(range.end());
        Wrap { outer: range, inner, before, after: String::new(), rank: 0 }
    }
}

/// Copies a text from left to right, and replaces parts of it on the way.
pub(crate) struct Splicer<'a> {
    source: &'a str,
    text: String,
    /// How much of the source has been copied or skipped.
    done: TextSize,
}

impl<'a> Splicer<'a> {
    pub(crate) fn new(source: &'a str) -> Self {
        Splicer { source, text: String::with_capacity(source.len()), done: 0.into() }
    }

    /// Tells where `text` stands in the result.
    pub(crate) fn replace(&mut self, start: TextSize, end: TextSize, text: &str) -> TextRange {
        self.text += &self.source[TextRange::new(self.done, start)];
        let placed = TextRange::at(TextSize::of(&self.text), TextSize::of(text));
        self.text += text;
        self.done = end;
        placed
    }

    pub(crate) fn finish(self) -> String {
        self.text + &self.source[self.done.into()..]
    }
}

pub(crate) fn apply(source: &str, changes: &[&Change]) -> String {
    let mut output = Splicer::new(source);
    let mut wraps: Vec<&Wrap> = changes.iter().copied().flatten().collect();
    // An insertion comes before all that starts at its place, and else the outer before the inner.
    wraps.sort_by_key(|Wrap { outer, rank, .. }| {
        (outer.start(), !outer.is_empty(), Reverse((outer.end(), *rank)))
    });
    let mut open: Vec<&Wrap> = Vec::new();
    for wrap in wraps {
        while let Some(ended) = open.pop_if(|open| open.outer.end() <= wrap.outer.start()) {
            output.replace(ended.inner.end(), ended.outer.end(), &ended.after);
        }
        // Otherwise it is in a part that is dropped.
        if open.last().is_none_or(|around| around.inner.contains_range(wrap.outer)) {
            output.replace(wrap.outer.start(), wrap.inner.start(), &wrap.before);
            open.push(wrap);
        }
    }
    for ended in open.iter().rev() {
        output.replace(ended.inner.end(), ended.outer.end(), &ended.after);
    }
    output.finish()
}
