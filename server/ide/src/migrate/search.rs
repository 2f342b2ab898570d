//! Finds a large set of annotations that does no harm.
//!
//! Each check tries many annotations at once and takes back those near a harm. They get another
//! chance in thinner company. The number of checks is bounded, so the time is linear in the file.

use rustc_hash::{FxHashMap, FxHashSet};
use seam_analysis::{Analysis, FileId};
use seam_syntax::{TextRange, TextSize};

use super::annotation::Annotation;
use super::draft::{Draft, Harm};
use super::suspects::{ItemId, Lineup, Uses};
use crate::TextEdit;

/// Any file gets this many checks, and a small one as many more as add up to this many items.
const CHECKS: usize = 96;
const CHECKED_ITEMS: usize = 20_000;

/// A refinement spreads from callee to caller, one step for each check. This many are taken.
const REFINING_CHECKS: usize = 8;

/// A trial that is still harmful after this many checks is put off as a whole.
const CHECKS_PER_TRIAL: usize = 32;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Standing {
    Waiting,
    OnTrial,
    Accepted,
    Dropped,
}

pub(super) struct Search<'a> {
    uses: Uses<'a>,
    annotations: Vec<Annotation>,
    standings: Vec<Standing>,
    /// By name, the types that have been found harmful.
    harmful: FxHashSet<(TextRange, String)>,
    checks_left: usize,
}

impl<'a> Search<'a> {
    pub(super) fn new(analysis: &'a Analysis, file: FileId) -> Self {
        Search {
            uses: Uses::new(analysis, file),
            annotations: Vec::new(),
            standings: Vec::new(),
            harmful: FxHashSet::default(),
            checks_left: CHECKS + CHECKED_ITEMS / analysis.file(file).parse().item_count().max(50),
        }
    }

    pub(super) fn accepted(&self) -> Vec<TextEdit> {
        self.insertions(&[])
    }

    pub(super) fn accepted_count(&self) -> usize {
        self.standing(Standing::Accepted).len()
    }

    fn insertions(&self, on_trial: &[usize]) -> Vec<TextEdit> {
        let indices = [&self.standing(Standing::Accepted), on_trial].concat();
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

    fn standing(&self, standing: Standing) -> Vec<usize> {
        (0..self.standings.len()).filter(|index| self.standings[*index] == standing).collect()
    }

    /// Accepts as many of `candidates` as it can.
    pub(super) fn run(&mut self, draft: &mut Draft, candidates: Vec<Annotation>) {
        for mut candidate in candidates {
            candidate.types.retain(|ty| !self.harmful.contains(&(candidate.name, ty.clone())));
            if !candidate.types.is_empty() {
                self.annotations.push(candidate);
                self.standings.push(Standing::Waiting);
            }
        }
        // A later run keeps some checks, however hard this one is.
        let reserve = self.checks_left / 3;
        let mut groups = 1;
        while let waiting @ [_, ..] = &self.standing(Standing::Waiting)[..] {
            let harmful = self.harmful.len();
            for group in 0..groups.min(waiting.len()) {
                if self.checks_left > reserve {
                    self.try_out(draft, waiting[group..].iter().copied().step_by(groups));
                }
            }
            let is_stuck = self.harmful.len() == harmful
                && self.standing(Standing::Waiting).len() == waiting.len();
            if is_stuck && (groups >= waiting.len() || self.checks_left <= reserve) {
                waiting.iter().for_each(|index| self.standings[*index] = Standing::Dropped);
            }
            groups = if is_stuck { groups * 2 } else { groups.max(2) };
        }
    }

    fn try_out(&mut self, draft: &mut Draft, group: impl Iterator<Item = usize>) {
        group.for_each(|index| self.standings[index] = Standing::OnTrial);
        // For each harmed item, the one annotation that was taken back for its sake.
        let mut accused = FxHashMap::<ItemId, usize>::default();
        for check in 0..CHECKS_PER_TRIAL {
            let on_trial = self.standing(Standing::OnTrial);
            self.checks_left = self.checks_left.saturating_sub(usize::from(!on_trial.is_empty()));
            let harms = if on_trial.is_empty() {
                Vec::new()
            } else {
                draft.harms(self.insertions(&on_trial))
            };
            harms.iter().for_each(|harm| _ = accused.remove(&self.uses.item_at(harm.location)));
            let guilty: FxHashSet<_> = accused.drain().map(|(_, index)| index).collect();
            guilty.into_iter().for_each(|index| self.convict(index));
            if harms.is_empty() {
                return on_trial
                    .iter()
                    .for_each(|index| self.standings[*index] = Standing::Accepted);
            }
            accused = self.take_back(&harms, &on_trial, check < REFINING_CHECKS);
        }
        let on_trial = self.standing(Standing::OnTrial);
        on_trial.into_iter().for_each(|index| self.standings[index] = Standing::Waiting);
    }

    /// Changes the trial so that `harms` may go away, and returns the only suspects of harmed items.
    fn take_back(
        &mut self,
        harms: &[Harm],
        on_trial: &[usize],
        may_refine: bool,
    ) -> FxHashMap<ItemId, usize> {
        let lineup = Lineup::new(&self.annotations, on_trial);
        let (mut refined, mut suspects) = (FxHashSet::default(), FxHashMap::default());
        for harm in harms {
            let of_item: &mut FxHashSet<_> =
                suspects.entry(self.uses.item_at(harm.location)).or_default();
            let Some(subject) = self.uses.subject(harm.location, &lineup) else { continue };
            of_item.insert(subject);
            if may_refine && harm.is_unproved && self.annotations[subject].types.len() > 1 {
                refined.insert(subject);
            }
        }
        for (item, of_item) in suspects.iter_mut().filter(|(_, of_item)| of_item.is_empty()) {
            of_item.extend(self.uses.nearest(*item, &lineup));
        }
        // A harm with no annotation nearby may follow from another harm, so it waits for those.
        if suspects.values().all(FxHashSet::is_empty) {
            suspects.values_mut().take(1).for_each(|of_item| of_item.extend(on_trial));
        }
        let mut accused = FxHashMap::default();
        for (item, of_item) in suspects {
            for &index in of_item.difference(&refined) {
                self.standings[index] = Standing::Waiting;
                accused.extend((of_item.len() == 1).then_some((item, index)));
            }
        }
        refined.into_iter().for_each(|index| _ = self.annotations[index].types.remove(0));
        accused
    }

    fn convict(&mut self, index: usize) {
        let annotation = &mut self.annotations[index];
        self.harmful.insert((annotation.name, annotation.types.remove(0)));
        if annotation.types.is_empty() {
            self.standings[index] = Standing::Dropped;
        }
    }
}
