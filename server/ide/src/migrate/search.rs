//! Finds a large set of annotations that does no harm.
//!
//! This is adaptive group testing. Each check tries a batch of annotations and takes back those
//! near a harm, which get another chance in smaller batches. The number of checks is bounded, so
//! the time is linear in the file.

use rustc_hash::{FxHashMap, FxHashSet};
use seam_analysis::{Analysis, FileId};
use seam_syntax::{TextRange, TextSize};

use super::annotation::Annotation;
use super::draft::{Draft, Harm};
use super::suspects::{Batch, ItemId, Uses};
use crate::TextEdit;

/// Any file gets this many checks, and a small one as many more as add up to this many items.
const CHECKS: usize = 96;
const CHECKED_ITEMS: usize = 20_000;
const BRIEF_CHECKS: usize = 24;

/// A refinement spreads from callee to caller, one step for each check. This many are taken.
const REFINING_CHECKS: usize = 8;

/// A batch that is still harmful after this many checks is put off as a whole.
const CHECKS_PER_BATCH: usize = 32;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Status {
    Waiting,
    InBatch,
    Accepted,
    Dropped,
}

pub(super) struct Search<'a> {
    uses: Uses<'a>,
    annotations: Vec<Annotation>,
    statuses: Vec<Status>,
    /// By name, the types that have been found harmful.
    harmful: FxHashSet<(TextRange, String)>,
    checks_left: usize,
}

impl<'a> Search<'a> {
    pub(super) fn new(analysis: &'a Analysis, file: FileId) -> Self {
        Search {
            uses: Uses::new(analysis, file),
            annotations: Vec::new(),
            statuses: Vec::new(),
            harmful: FxHashSet::default(),
            checks_left: CHECKS + CHECKED_ITEMS / analysis.file(file).parse().item_count().max(50),
        }
    }

    /// For someone who is waiting.
    pub(super) fn brief(self) -> Self {
        Search { checks_left: BRIEF_CHECKS, ..self }
    }

    pub(super) fn accepted(&self) -> Vec<TextEdit> {
        self.insertions(&[])
    }

    pub(super) fn accepted_count(&self) -> usize {
        self.with_status(Status::Accepted).len()
    }

    fn insertions(&self, in_batch: &[usize]) -> Vec<TextEdit> {
        let indices = [&self.with_status(Status::Accepted), in_batch].concat();
        let mut annotations: Vec<_> = indices.iter().map(|it| &self.annotations[*it]).collect();
        // The last parameter closes before the result type starts.
        annotations.sort_by_key(|annotation| annotation.result.is_some());
        let mut texts: Vec<_> = annotations.into_iter().flat_map(Annotation::insertions).collect();
        texts.sort_by_key(|(offset, _)| *offset);
        let joined = |at_one_offset: &[(TextSize, String)]| {
            let text: String = at_one_offset.iter().map(|(_, text)| text.as_str()).collect();
            TextEdit::insert(at_one_offset[0].0, text)
        };
        texts.chunk_by(|a, b| a.0 == b.0).map(joined).collect()
    }

    fn with_status(&self, status: Status) -> Vec<usize> {
        (0..self.statuses.len()).filter(|index| self.statuses[*index] == status).collect()
    }

    fn set_status(&mut self, indices: &[usize], status: Status) {
        for &index in indices {
            self.statuses[index] = status;
        }
    }

    /// Accepts as many of `candidates` as it can.
    pub(super) fn run(&mut self, draft: &mut Draft, candidates: Vec<Annotation>) {
        for mut candidate in candidates {
            candidate.types.retain(|ty| !self.harmful.contains(&(candidate.name, ty.clone())));
            if !candidate.types.is_empty() {
                self.annotations.push(candidate);
                self.statuses.push(Status::Waiting);
            }
        }
        // A later run keeps some checks, however hard this one is.
        let reserve = self.checks_left / 3;
        let mut groups = 1;
        while let waiting @ [_, ..] = &self.with_status(Status::Waiting)[..] {
            let harmful = self.harmful.len();
            for group in 0..groups.min(waiting.len()) {
                if self.checks_left > reserve {
                    let batch: Vec<_> = waiting[group..].iter().copied().step_by(groups).collect();
                    self.try_batch(draft, &batch);
                }
            }
            let is_stuck = self.harmful.len() == harmful
                && self.with_status(Status::Waiting).len() == waiting.len();
            if is_stuck && (groups >= waiting.len() || self.checks_left <= reserve) {
                self.set_status(waiting, Status::Dropped);
            }
            groups = if is_stuck { groups * 2 } else { groups.max(2) };
        }
    }

    /// Takes annotations out of the batch until the rest does no harm, and accepts that rest.
    fn try_batch(&mut self, draft: &mut Draft, batch: &[usize]) {
        self.set_status(batch, Status::InBatch);
        // For each harmed item, the one annotation that was taken back for its sake.
        let mut only_suspects = FxHashMap::<ItemId, usize>::default();
        for check in 0..CHECKS_PER_BATCH {
            let in_batch = self.with_status(Status::InBatch);
            let mut harms = Vec::new();
            if !in_batch.is_empty() {
                self.checks_left = self.checks_left.saturating_sub(1);
                harms = draft.harms(self.insertions(&in_batch));
            }
            // Where the harm went away with the only suspect, that was its cause.
            for harm in &harms {
                only_suspects.remove(&self.uses.item_at(harm.location));
            }
            for cause in only_suspects.into_values().collect::<FxHashSet<_>>() {
                self.reject_type(cause);
            }
            if harms.is_empty() {
                return self.set_status(&in_batch, Status::Accepted);
            }
            only_suspects = self.take_back(&harms, &in_batch, check < REFINING_CHECKS);
        }
        self.set_status(&self.with_status(Status::InBatch), Status::Waiting);
    }

    /// Changes the batch so that `harms` may go away, and returns the only suspects of harmed items.
    fn take_back(
        &mut self,
        harms: &[Harm],
        in_batch: &[usize],
        may_refine: bool,
    ) -> FxHashMap<ItemId, usize> {
        let batch = Batch::new(&self.annotations, in_batch);
        // Those that stay in the batch with their next, more refined, type.
        let mut refined = FxHashSet::default();
        let mut suspects = FxHashMap::default();
        for harm in harms {
            let of_item: &mut FxHashSet<_> =
                suspects.entry(self.uses.item_at(harm.location)).or_default();
            let Some(subject) = self.uses.subject(harm.location, &batch) else { continue };
            of_item.insert(subject);
            if may_refine && harm.is_unproved && self.annotations[subject].types.len() > 1 {
                refined.insert(subject);
            }
        }
        for (item, of_item) in suspects.iter_mut().filter(|(_, of_item)| of_item.is_empty()) {
            of_item.extend(self.uses.nearest(*item, &batch));
        }
        // A harm with no annotation nearby may follow from another harm, so it waits for those.
        // If all are such, the whole batch is suspect.
        if suspects.values().all(FxHashSet::is_empty)
            && let Some(first) = suspects.values_mut().next()
        {
            first.extend(in_batch);
        }
        let mut only_suspects = FxHashMap::default();
        for (item, of_item) in suspects {
            for &index in of_item.difference(&refined) {
                self.statuses[index] = Status::Waiting;
                if of_item.len() == 1 {
                    only_suspects.insert(item, index);
                }
            }
        }
        for index in refined {
            self.annotations[index].types.remove(0);
        }
        only_suspects
    }

    /// Gives up for good on the type that the annotation would try next.
    fn reject_type(&mut self, index: usize) {
        let annotation = &mut self.annotations[index];
        self.harmful.insert((annotation.name, annotation.types.remove(0)));
        if annotation.types.is_empty() {
            self.statuses[index] = Status::Dropped;
        }
    }
}
