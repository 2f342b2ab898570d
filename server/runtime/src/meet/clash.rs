//! Consistency of two outlines. Each pair of their parts is compared once, so cycles end.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};
use seam_core::{Base, Program, grow};

use super::outline::{Head, Outline};
use crate::limits::CLASHES_WEIGHED;

/// Whether a part lies under an odd number of parameters, or an even one.
#[derive(Clone, Copy)]
pub(super) enum Polarity {
    Argument,
    Result,
}

/// A part of each outline.
type Pair = (usize, usize);

/// Nothing if the outlines are consistent, and otherwise where a call would first meet a clash.
///
/// A recursive type may have no leftmost clash, so only those near the shallowest are weighed. The
/// answer thus depends on the types alone, and not on where their graphs close a cycle.
pub(super) fn clash(program: &Program, a: &Outline, b: &Outline) -> Option<Polarity> {
    let comparison = Comparison { program, a, b };
    let depth = comparison.shallowest()? + CLASHES_WEIGHED;
    comparison.leftmost((0, 0), depth, &mut FxHashMap::default())
}

struct Comparison<'a> {
    program: &'a Program,
    a: &'a Outline,
    b: &'a Outline,
}

impl Comparison<'_> {
    /// The depth of the clash that is nearest to the top.
    fn shallowest(&self) -> Option<usize> {
        if !self.heads_agree((0, 0)) {
            return Some(0);
        }
        let mut pending = VecDeque::new();
        let mut seen = FxHashSet::default();
        let mut next = Some(((0, 0), 0));
        while let Some((pair, depth)) = next {
            for child in self.children(pair) {
                if !self.heads_agree(child) {
                    return Some(depth + 1);
                }
                if self.children(child).len() > 0 && seen.insert(child) {
                    pending.push_back((child, depth + 1));
                }
            }
            next = pending.pop_front();
        }
        None
    }

    /// The first clash within `depth`. `clear` tells how deep each pair is known to have none.
    fn leftmost(
        &self,
        pair: Pair,
        depth: usize,
        clear: &mut FxHashMap<Pair, usize>,
    ) -> Option<Polarity> {
        if !self.heads_agree(pair) {
            return Some(Polarity::Result);
        }
        if depth == 0 || clear.get(&pair).is_some_and(|known| *known >= depth) {
            return None;
        }
        for (index, child) in self.children(pair).enumerate() {
            let Some(found) = grow(|| self.leftmost(child, depth - 1, clear)) else { continue };
            let is_parameter = self.a.0[pair.0].head.is_contravariant_in(index);
            return Some(match found {
                _ if !is_parameter => found,
                Polarity::Argument => Polarity::Result,
                Polarity::Result => Polarity::Argument,
            });
        }
        clear.insert(pair, depth);
        None
    }

    /// If the heads agree but differ, one of them has no children.
    fn children(&self, (a, b): Pair) -> impl ExactSizeIterator<Item = Pair> {
        self.a.0[a].children.iter().copied().zip(self.b.0[b].children.iter().copied())
    }

    fn heads_agree(&self, (a, b): Pair) -> bool {
        use Base::{AnyData, AnyOpen};
        match (&self.a.0[a].head, &self.b.0[b].head) {
            (Head::Unknown, _) | (_, Head::Unknown) => true,
            (Head::Base(AnyData | AnyOpen), Head::Base(AnyData | AnyOpen)) => true,
            (Head::Base(AnyData), Head::Data(_)) | (Head::Data(_), Head::Base(AnyData)) => true,
            (Head::Base(AnyOpen), Head::Data(data)) | (Head::Data(data), Head::Base(AnyOpen)) => {
                self.program.data.get(data).is_some_and(|decl| decl.open)
            }
            (a, b) => a == b,
        }
    }
}
