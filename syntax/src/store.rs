//! The items of a file, in shared pages, so that an edit copies one page and not every item.

use std::ops::Range;
use std::sync::Arc;

use rowan::{GreenNode, TextSize};

use crate::{ItemSyntax, ParsedItem};

/// Small under test, so that short texts cross pages.
const PAGE_LEN: usize = if cfg!(test) { 3 } else { 256 };

/// An item with the trivia before it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Entry {
    /// A node that only holds the tokens together.
    pub(crate) gap: GreenNode,
    pub(crate) item: ItemSyntax,
    /// Whether the item ends a run of tokens, so that parsing can start afresh after it.
    pub(crate) ends_run: bool,
    /// Whether the item starts a run with a comment that is never closed. Any later edit may close it.
    pub(crate) opens_comment: bool,
}

#[derive(Clone, Debug)]
struct Page {
    start: TextSize,
    first_index: usize,
    /// The place of the first entry that opens a comment.
    open_comment: Option<usize>,
    /// Never empty. With each entry, where it ends within the page.
    entries: Arc<[(Entry, TextSize)]>,
}

impl Page {
    fn end(&self) -> TextSize {
        self.start + self.entries[self.entries.len() - 1].1
    }

    fn end_index(&self) -> usize {
        self.first_index + self.entries.len()
    }

    fn item(&self, place: usize) -> ParsedItem<'_> {
        let (entry, end) = &self.entries[place];
        ParsedItem { start: self.start + end - entry.item.text_len(), syntax: &entry.item }
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Store {
    pages: Vec<Page>,
}

impl Store {
    pub(crate) fn len(&self) -> usize {
        self.pages.last().map_or(0, Page::end_index)
    }

    pub(crate) fn entries(&self) -> impl DoubleEndedIterator<Item = &Entry> {
        self.pages.iter().flat_map(|page| page.entries.iter().map(|(entry, _)| entry))
    }

    pub(crate) fn items(&self) -> impl DoubleEndedIterator<Item = ParsedItem<'_>> {
        self.pages.iter().flat_map(|page| (0..page.entries.len()).map(|place| page.item(place)))
    }

    pub(crate) fn item(&self, index: usize) -> Option<ParsedItem<'_>> {
        let page = self.pages.get(self.page_of(index))?;
        Some(page.item(index - page.first_index))
    }

    pub(crate) fn entry(&self, index: usize) -> Option<&Entry> {
        let page = self.pages.get(self.page_of(index))?;
        Some(&page.entries[index - page.first_index].0)
    }

    fn page_of(&self, index: usize) -> usize {
        self.pages.partition_point(|page| page.end_index() <= index)
    }

    /// How many items end before `offset`.
    pub(crate) fn count_before(&self, offset: TextSize) -> usize {
        let Some(page) = self.pages.get(self.pages.partition_point(|page| page.end() < offset))
        else {
            return self.len();
        };
        page.first_index + page.entries.partition_point(|(_, end)| page.start + end < offset)
    }

    pub(crate) fn first_open_comment(&self) -> Option<usize> {
        self.pages.iter().find_map(|page| Some(page.first_index + page.open_comment?))
    }

    /// A copy with `new` in place of the entries in `old`.
    pub(crate) fn spliced(&self, old: Range<usize>, new: Vec<Entry>) -> Self {
        let first = self.page_of(old.start).min(self.pages.len().saturating_sub(1));
        let end = (self.page_of(old.end) + 1).min(self.pages.len());
        let opened = &self.pages[first..end];
        let base = opened.first().map_or(0, |page| page.first_index);
        let mut entries: Vec<Entry> =
            opened.iter().flat_map(|page| page.entries.iter()).map(|(e, _)| e.clone()).collect();
        entries.splice(old.start - base..old.end - base, new);

        let mut store = Self { pages: self.pages[..first].to_vec() };
        store.push_evenly(entries);
        for page in &self.pages[end..] {
            store.push(page.open_comment, page.entries.clone());
        }
        store
    }

    fn push_evenly(&mut self, entries: Vec<Entry>) {
        let mut entries = entries.into_iter();
        for pages_left in (1..=entries.len().div_ceil(PAGE_LEN)).rev() {
            let len = entries.len().div_ceil(pages_left);
            let mut end = TextSize::new(0);
            let page = entries.by_ref().take(len).map(|entry| {
                end += entry.gap.text_len() + entry.item.text_len();
                (entry, end)
            });
            let page: Arc<[(Entry, TextSize)]> = page.collect();
            self.push(page.iter().position(|(entry, _)| entry.opens_comment), page);
        }
    }

    fn push(&mut self, open_comment: Option<usize>, entries: Arc<[(Entry, TextSize)]>) {
        let start = self.pages.last().map(Page::end).unwrap_or_default();
        self.pages.push(Page { start, first_index: self.len(), open_comment, entries });
    }

    /// How many items at the start, and then how many at the end, are the same in both stores.
    pub(crate) fn common_ends(&self, other: &Self) -> (usize, usize) {
        let shortest = self.len().min(other.len());
        let same = |a, b| self.item(a).map(|it| it.syntax) == other.item(b).map(|it| it.syntax);

        let mut head = shared_len(self.pages.iter().zip(&other.pages));
        while head < shortest && same(head, head) {
            head += 1;
        }
        let mut tail = shared_len(self.pages.iter().rev().zip(other.pages.iter().rev()));
        while head + tail < shortest && same(self.len() - tail - 1, other.len() - tail - 1) {
            tail += 1;
        }
        (head, tail.min(shortest - head))
    }
}

fn shared_len<'s>(pairs: impl Iterator<Item = (&'s Page, &'s Page)>) -> usize {
    let shared = pairs.take_while(|(a, b)| Arc::ptr_eq(&a.entries, &b.entries));
    shared.map(|(page, _)| page.entries.len()).sum()
}
