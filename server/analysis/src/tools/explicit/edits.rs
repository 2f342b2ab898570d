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

struct Output<'a> {
    source: &'a str,
    text: String,
    /// How much of the source has been copied or skipped.
    done: TextSize,
}

impl Output<'_> {
    fn replace(&mut self, start: TextSize, end: TextSize, text: &str) {
        self.text.extend([&self.source[TextRange::new(self.done, start)], text]);
        self.done = end;
    }
}

pub(crate) fn apply(source: &str, changes: &[&Change]) -> String {
    let mut output = Output { source, text: String::new(), done: 0.into() };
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
    output.text + &source[output.done.into()..]
}
