//! One round of edits.

use std::cell::OnceCell;

use rustc_hash::{FxHashMap, FxHashSet};
use seam_syntax::{TextRange, TextSize};

use super::edits::Wrap;
use super::names::FreshNames;
use super::sites::Writer;
use super::{CastForm, Obstacle};
use crate::base::FileId;
use crate::elaborate::Cast;
use crate::queries::checked;
use crate::snapshot::{Analysis, SourceFile};

/// An item, counted from the end of the file because imports are added at the start.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct ItemKey(usize);

impl ItemKey {
    pub(crate) fn all(file: &SourceFile) -> FxHashSet<ItemKey> {
        (1..=file.items.len()).map(ItemKey).collect()
    }

    pub(crate) fn at(file: &SourceFile, range: TextRange) -> ItemKey {
        ItemKey(file.items.len() - file.parse.index_at(range.end()))
    }
}

/// How the casts of one item are written.
#[derive(Clone, Copy)]
pub(crate) struct Style {
    pub(crate) form: CastForm,
    /// Obligations are written with `cast`, which is never refuted. An annotation can be, when it
    /// takes away the `?` that made the failure a mere warning.
    pub(crate) is_forced: bool,
    /// Arguments that types repeat get names, and types leave nothing to inference.
    pub(crate) is_thorough: bool,
}

impl Style {
    /// Whether an item with these casts is sure to need no edit, which saves checking it again.
    fn leaves_alone(self, casts: &[Cast]) -> bool {
        let keeps_written =
            self.form == CastForm::Annotations && !self.is_forced && !self.is_thorough;
        casts.iter().all(|cast| keeps_written && cast.is_explicit())
    }
}

/// Edits that are made together or not at all.
pub(crate) type Change = Vec<Wrap>;

/// What one round does to a file.
#[derive(Default)]
pub(crate) struct Round {
    pub(crate) changes: Vec<Change>,
    pub(crate) imports: Vec<String>,
    pub(crate) obstacles: FxHashMap<TextRange, Obstacle>,
}

impl Analysis {
    pub(crate) fn plan_round(&self, file: FileId, style_of: impl Fn(ItemKey) -> Style) -> Round {
        let source = self.file(file);
        let printing = OnceCell::new();
        let mut round = Round::default();
        self.ask(file, |db| {
            let mut names = FreshNames::avoiding(&source.text);
            for (index, item) in self.items(file, None).enumerate() {
                let key = ItemKey(source.items.len() - index);
                let style = style_of(key);
                if !style.leaves_alone(&checked(db, item.0).casts) {
                    Writer::new(self, db, item, style, &printing, &mut names).write(&mut round);
                }
            }
        });
        round.imports.sort();
        round.imports.dedup();
        let top = source.parse.item(0).map_or(TextSize::new(0), |item| item.start);
        let import = |line| vec![Wrap::replacing(TextRange::empty(top), line)];
        round.changes.extend(round.imports.drain(..).map(import));
        round
    }
}
