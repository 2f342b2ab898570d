//! The values of local `let rec`s, each kept for the thunk that computed it.
//!
//! Such a value usually holds its own thunk. That is the machine's only kind of cycle, and its
//! back edge is in this table, so that it can be found and cut.

use rustc_hash::{FxHashMap, FxHashSet};
use seam_core::Name;

use super::value::{Value, heap};
use crate::limits::LEAST_GARBAGE;
use crate::stop::{Outcome, Stop};

#[derive(Default)]
pub(super) struct Memos {
    by_thunk: FxHashMap<u64, Memo>,
    /// The bytes in use at which the next collection is due.
    threshold: usize,
}

struct Memo {
    thunk: Value,
    /// Nothing while it is being computed.
    value: Option<Value>,
}

impl Memos {
    /// The thunk's value. If there is none yet, the caller computes and [keeps](Self::keep) it.
    pub(super) fn recall(&mut self, thunk: &Value, name: Name) -> Outcome<Option<Value>> {
        match self.by_thunk.get(&thunk.bits()) {
            Some(Memo { value: None, .. }) => Err(Stop::cycle(name)),
            Some(Memo { value, .. }) => Ok(value.clone()),
            None => {
                self.by_thunk.insert(thunk.bits(), Memo { thunk: thunk.clone(), value: None });
                Ok(None)
            }
        }
    }

    pub(super) fn keep(&mut self, thunk: &Value, value: &Value) {
        let memo = self.by_thunk.get_mut(&thunk.bits()).expect("a running thunk is not collected");
        memo.value = Some(value.clone());
    }

    /// Collects when the bytes in use have doubled, or gone half the way to `memory`.
    pub(super) fn collect_if_due(&mut self, memory: usize) {
        if self.by_thunk.is_empty() || self.bytes_in_use() < self.threshold {
            return;
        }
        let live = self.live();
        self.by_thunk.retain(|thunk, _| live.contains(thunk));
        self.by_thunk.shrink_to(2 * self.by_thunk.len());
        let used = self.bytes_in_use();
        self.threshold = used + used.min(memory.saturating_sub(used) / 2).max(LEAST_GARBAGE);
    }

    fn bytes_in_use(&self) -> usize {
        heap::used() + self.by_thunk.len() * 2 * size_of::<Memo>()
    }

    /// Trial deletion: of what the table reaches, an object is alive if it has more references
    /// than were followed to it, and so is all that it reaches. An object with one reference is
    /// met only once, and needs no entry.
    fn live(&self) -> FxHashSet<u64> {
        let mut followed = FxHashMap::<u64, (&Value, u32)>::default();
        let mut pending: Vec<&Value> = self.by_thunk.values().map(|memo| &memo.thunk).collect();
        while let Some(value) = pending.pop() {
            if value.references() > 1 {
                let (_, count) = followed.entry(value.bits()).or_insert((value, 0));
                *count += 1;
                if *count > 1 {
                    continue;
                }
            }
            self.push_successors(value, &mut pending);
        }
        for (value, count) in followed.into_values() {
            if value.references() > count {
                pending.push(value);
            }
        }
        let mut live = FxHashSet::default();
        while let Some(value) = pending.pop() {
            if value.references() == 1 || live.insert(value.bits()) {
                self.push_successors(value, &mut pending);
            }
        }
        live
    }

    fn push_successors<'a>(&'a self, value: &'a Value, pending: &mut Vec<&'a Value>) {
        let kept = self.by_thunk.get(&value.bits()).and_then(|memo| memo.value.as_ref());
        pending.extend(value.held().iter().chain(kept).filter(|held| held.is_counted()));
    }
}
