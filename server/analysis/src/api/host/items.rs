//! Keeps a file's item inputs in step with its parse. An item keeps its input as long as it keeps
//! its name, so that what mentions it is not checked again.

use std::collections::VecDeque;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use salsa::{Durability, Setter};
use seam_core::Name;
use seam_syntax::{ItemSyntax, Language, Parse};

use super::{FileId, Host, LocalEdits};
use crate::base::{Home, Item, Outline};
use crate::front::outline;

impl Host {
    pub(super) fn set_parse(&mut self, file: FileId, text: Arc<str>, parse: Parse) {
        self.set_outlined(file, text, parse, std::iter::empty());
    }

    /// `outlines` are those of the new items, as far as they are known already.
    pub(super) fn set_outlined(
        &mut self,
        file: FileId,
        text: Arc<str>,
        parse: Parse,
        mut outlines: impl Iterator<Item = Outline>,
    ) {
        if parse.language() == Language::Sage && self.db.sage_primitives.is_none() {
            let primitives = self.library_file(crate::base::library::SAGE_PATH);
            self.db.sage_primitives = primitives.map(|file| self.file(file).module);
        }
        let old_items = self.file(file).items.clone();
        let (removed, added) = parse.changes_since(&self.file(file).parse);
        let mut by_name: FxHashMap<Option<Name>, VecDeque<Item>> = FxHashMap::default();
        let mut imports_changed = false;
        for &item in &old_items[removed.clone()] {
            let outline = item.outline(&self.db);
            imports_changed |= matches!(outline, Outline::Import { .. });
            by_name.entry(outline.name()).or_default().push_back(item);
        }
        let mut pair_up = |index| {
            let syntax = parse.item(index)?.syntax;
            let outline = outlines.next().unwrap_or_else(|| outline(syntax));
            let namesake = by_name.get_mut(&outline.name()).and_then(VecDeque::pop_front);
            Some((syntax, outline, namesake))
        };
        let added: Vec<_> = added.filter_map(&mut pair_up).collect();
        self.spare_items[file.0 as usize].extend(by_name.into_values().flatten());

        let mut fresh = Vec::with_capacity(added.len());
        for (syntax, outline, namesake) in added {
            imports_changed |= matches!(outline, Outline::Import { .. });
            fresh.push(match namesake.or_else(|| self.spare_items[file.0 as usize].pop()) {
                Some(item) => self.update_item(item, outline, syntax),
                None => self.new_item(file, parse.language(), outline, syntax),
            });
        }
        if fresh != old_items[removed.clone()] {
            let items = [&old_items[..removed.start], &fresh, &old_items[removed.end..]].concat();
            let changed = self.file_mut(file);
            changed.items = items.as_slice().into();
            (changed.indices, changed.is_ordered) = Default::default();
            let module = changed.module;
            let durability = self.durability(file);
            self.local_edits.end();
            module.set_items(&mut self.db).with_durability(durability).to(items);
        }
        let changed = self.file_mut(file);
        changed.text = text;
        changed.parse = parse;
        if imports_changed {
            self.unlinked.push(file);
        }
    }

    fn update_item(&mut self, item: Item, outline: Outline, syntax: &ItemSyntax) -> Item {
        if *item.outline(&self.db) != outline {
            self.local_edits.end();
            item.set_outline(&mut self.db).to(outline);
        }
        if item.syntax(&self.db) != syntax {
            item.set_syntax(&mut self.db).to(syntax.clone());
            self.note_edit(item);
        }
        item
    }

    fn note_edit(&mut self, item: Item) {
        let home = item.home(&self.db);
        let edited = &self.local_edits.items;
        if edited.contains(&item) {
            return;
        }
        let is_elsewhere = edited.first().is_some_and(|it| it.home(&self.db).file != home.file);
        if is_elsewhere || edited.len() == LocalEdits::MOST_ITEMS {
            self.local_edits.end();
        }
        self.local_edits.items.push(item);
        // Sage's assumptions and a module's imports bear on items that do not mention them.
        if home.language != Language::Seam
            || matches!(item.outline(&self.db), Outline::Import { .. })
        {
            self.local_edits.end();
        }
    }

    fn new_item(
        &mut self,
        file: FileId,
        language: Language,
        outline: Outline,
        syntax: &ItemSyntax,
    ) -> Item {
        let module = self.file(file).module;
        let in_library = self.file(file).in_library();
        let home = Home { id: self.db.items.len() as u32, module, file, language, in_library };
        let item = Item::builder(home, outline, syntax.clone())
            .durability(self.durability(file))
            .home_durability(Durability::NEVER_CHANGE)
            .syntax_durability(if in_library { Durability::HIGH } else { Durability::LOW })
            .new(&self.db);
        Arc::make_mut(&mut self.db.items).push(item);
        item
    }
}
