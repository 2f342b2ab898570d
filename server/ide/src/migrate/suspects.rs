//! Which annotations may have caused a harm.

use rustc_hash::{FxHashMap, FxHashSet};
use seam_analysis::{Analysis, FileId, Location};
use seam_syntax::ast::{self, AstNode, Binding};
use seam_syntax::{TextRange, is_name};

use super::annotation::Annotation;

/// How many definitions are searched behind those that an item names itself.
const MAX_INDIRECT: usize = 64;

/// An item, by its file and its index.
pub(super) type ItemId = (FileId, usize);

/// How the items of the original text depend on the definitions of the edited file.
pub(super) struct Uses<'a> {
    analysis: &'a Analysis,
    file: FileId,
    /// The index of each definition.
    definitions: FxHashMap<String, usize>,
    /// The definitions whose type follows their body.
    inferred: FxHashSet<usize>,
    mentions: FxHashMap<ItemId, Vec<usize>>,
}

/// The annotations on trial, by their indices.
pub(super) struct Lineup<'a> {
    annotations: &'a [Annotation],
    by_item: FxHashMap<usize, Vec<usize>>,
}

impl<'a> Lineup<'a> {
    pub(super) fn new(annotations: &'a [Annotation], on_trial: &[usize]) -> Self {
        let mut by_item = FxHashMap::<_, Vec<_>>::default();
        on_trial.iter().for_each(|it| by_item.entry(annotations[*it].item).or_default().push(*it));
        Lineup { annotations, by_item }
    }

    fn in_items<'i>(&self, items: impl IntoIterator<Item = &'i usize>) -> Vec<usize> {
        items.into_iter().filter_map(|item| self.by_item.get(item)).flatten().copied().collect()
    }
}

impl<'a> Uses<'a> {
    pub(super) fn new(analysis: &'a Analysis, file: FileId) -> Self {
        let (mut definitions, mut inferred) = (FxHashMap::default(), FxHashSet::default());
        for (index, item) in analysis.file(file).parse().items().enumerate() {
            let ast::Item::Let(definition) = item.syntax.tree() else { continue };
            definitions.extend(definition.name().map(|name| (name.text().to_owned(), index)));
            inferred.extend(definition.result_type().is_none().then_some(index));
        }
        Uses { analysis, file, definitions, inferred, mentions: FxHashMap::default() }
    }

    pub(super) fn item_at(&self, Location { file, range }: Location) -> ItemId {
        (file, self.analysis.file(file).parse().index_at(range.end()))
    }

    /// The annotation of the variable at `location`, or of the result of the function called there.
    pub(super) fn subject(&self, location: Location, lineup: &Lineup) -> Option<usize> {
        let text_of = |file, range: TextRange| &self.analysis.file(file).text()[range];
        let text = text_of(location.file, location.range);
        let head = text.split_whitespace().next()?;
        let own = Some(self.item_at(location)).filter(|it| it.0 == self.file).map(|it| it.1);
        let is_it = |index: &usize| {
            let Annotation { name, result, item, .. } = &lineup.annotations[*index];
            match (result, Some(*item) == own) {
                (None, true) => {
                    text_of(self.file, *name) == text && name.end() <= location.range.start()
                }
                (None, false) => false,
                (Some(_), _) => text_of(self.file, *name) == head,
            }
        };
        lineup.in_items(self.definitions.get(head).into_iter().chain(&own)).into_iter().rfind(is_it)
    }

    /// The annotations that are nearest to `item`: its own, or else those of what it names.
    pub(super) fn nearest(&mut self, item: ItemId, lineup: &Lineup) -> Vec<usize> {
        let own = lineup.in_items(Some(&item.1).filter(|_| item.0 == self.file));
        if !own.is_empty() {
            return own;
        }
        let mut ring = self.mentions(item).to_vec();
        let mut seen: FxHashSet<_> = ring.iter().copied().collect();
        let limit = seen.len() + MAX_INDIRECT;
        while !ring.is_empty() {
            let found = lineup.in_items(&ring);
            if !found.is_empty() {
                return found;
            }
            ring.retain(|index| self.inferred.contains(index));
            for index in std::mem::take(&mut ring) {
                let further = self.mentions((self.file, index)).iter().take(limit - seen.len());
                ring.extend(further.filter(|index| seen.insert(**index)));
            }
        }
        Vec::new()
    }

    /// The definitions whose names stand anywhere in `item`.
    fn mentions(&mut self, item: ItemId) -> &[usize] {
        self.mentions.entry(item).or_insert_with(|| {
            let Some(parsed) = self.analysis.file(item.0).parse().item(item.1) else {
                return Vec::new();
            };
            let elements = parsed.syntax.tree().syntax().descendants_with_tokens();
            let names = elements.filter_map(|it| it.into_token()).filter(|it| is_name(it.text()));
            let mut named: Vec<_> =
                names.filter_map(|name| self.definitions.get(name.text()).copied()).collect();
            named.sort_unstable();
            named.dedup();
            named
        })
    }
}
