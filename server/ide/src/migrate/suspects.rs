//! Which annotations may have caused a harm.

use std::cell::OnceCell;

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
    /// Most searches meet no harm, and never need them.
    definitions: OnceCell<Definitions>,
    mentions: FxHashMap<ItemId, Vec<usize>>,
}

#[derive(Default)]
struct Definitions {
    indices: FxHashMap<String, usize>,
    /// Those whose type follows their body.
    inferred: FxHashSet<usize>,
}

/// The annotations that are tried together, by their indices.
pub(super) struct Batch<'a> {
    annotations: &'a [Annotation],
    by_item: FxHashMap<usize, Vec<usize>>,
}

impl<'a> Batch<'a> {
    pub(super) fn new(annotations: &'a [Annotation], in_batch: &[usize]) -> Self {
        let mut by_item = FxHashMap::<_, Vec<_>>::default();
        for &index in in_batch {
            by_item.entry(annotations[index].item).or_default().push(index);
        }
        Batch { annotations, by_item }
    }

    fn in_items<'i>(&self, items: impl IntoIterator<Item = &'i usize>) -> Vec<usize> {
        items.into_iter().filter_map(|item| self.by_item.get(item)).flatten().copied().collect()
    }
}

impl<'a> Uses<'a> {
    pub(super) fn new(analysis: &'a Analysis, file: FileId) -> Self {
        Uses { analysis, file, definitions: OnceCell::new(), mentions: FxHashMap::default() }
    }

    fn definitions(&self) -> &Definitions {
        self.definitions.get_or_init(|| {
            let mut found = Definitions::default();
            for (index, item) in self.analysis.file(self.file).parse().items().enumerate() {
                let ast::Item::Let(definition) = item.syntax.tree() else { continue };
                found.indices.extend(definition.name().map(|name| (name.text().to_owned(), index)));
                if definition.result_type().is_none() {
                    found.inferred.insert(index);
                }
            }
            found
        })
    }

    pub(super) fn item_at(&self, Location { file, range }: Location) -> ItemId {
        (file, self.analysis.file(file).parse().index_at(range.end()))
    }

    /// The annotation of the variable at `location`, or of the result of the function called there.
    pub(super) fn subject(&self, location: Location, batch: &Batch) -> Option<usize> {
        let text_of = |file, range: TextRange| &self.analysis.file(file).text()[range];
        let text = text_of(location.file, location.range);
        let head = text.split_whitespace().next()?;
        let own = Some(self.item_at(location)).filter(|it| it.0 == self.file).map(|it| it.1);
        let is_it = |index: &usize| {
            let Annotation { name, result, item, .. } = &batch.annotations[*index];
            match (result, Some(*item) == own) {
                (None, true) => {
                    text_of(self.file, *name) == text && name.end() <= location.range.start()
                }
                (None, false) => false,
                (Some(_), _) => text_of(self.file, *name) == head,
            }
        };
        batch
            .in_items(self.definitions().indices.get(head).into_iter().chain(&own))
            .into_iter()
            .rfind(is_it)
    }

    /// The annotations that are nearest to `item`: its own, or else those of what it names.
    pub(super) fn nearest(&mut self, item: ItemId, batch: &Batch) -> Vec<usize> {
        if item.0 == self.file
            && let Some(own) = batch.by_item.get(&item.1)
        {
            return own.clone();
        }
        // Breadth first, through the definitions whose type an annotation elsewhere can change.
        let mut frontier = self.mentions(item).to_vec();
        let mut seen: FxHashSet<_> = frontier.iter().copied().collect();
        let limit = seen.len() + MAX_INDIRECT;
        while !frontier.is_empty() {
            let found = batch.in_items(&frontier);
            if !found.is_empty() {
                return found;
            }
            frontier.retain(|index| self.definitions().inferred.contains(index));
            for index in std::mem::take(&mut frontier) {
                let further = self.mentions((self.file, index)).iter().take(limit - seen.len());
                frontier.extend(further.filter(|index| seen.insert(**index)));
            }
        }
        Vec::new()
    }

    /// The definitions whose names stand anywhere in `item`.
    fn mentions(&mut self, item: ItemId) -> &[usize] {
        if !self.mentions.contains_key(&item) {
            let parsed = self.analysis.file(item.0).parse().item(item.1);
            let elements =
                parsed.iter().flat_map(|it| it.syntax.tree().syntax().descendants_with_tokens());
            let names = elements.filter_map(|it| it.into_token()).filter(|it| is_name(it.text()));
            let indices = &self.definitions().indices;
            let mut named: Vec<_> =
                names.filter_map(|name| indices.get(name.text()).copied()).collect();
            named.sort_unstable();
            named.dedup();
            self.mentions.insert(item, named);
        }
        &self.mentions[&item]
    }
}
