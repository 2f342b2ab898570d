//! A parsed file, and how an edit changes it.

use std::ops::Range;

use rowan::{GreenNode, NodeOrToken, TextRange, TextSize};

use crate::lexer::{Lexer, Run};
use crate::parser::{self, Builder};
use crate::store::{Entry, Store};
use crate::{ParsedItem, SyntaxError, SyntaxKind, SyntaxNode};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Language {
    Seam,
    Sage,
}

/// The replacement of `range` in the old text by `new_len` bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Edit {
    pub range: TextRange,
    pub new_len: TextSize,
}

impl Edit {
    /// The smallest edit that turns `old` into `new`.
    pub fn between(old: &str, new: &str) -> Self {
        let head = old.bytes().zip(new.bytes()).take_while(|(a, b)| a == b).count();
        let head = old.floor_char_boundary(head);
        let (old, new) = (&old[head..], &new[head..]);
        let tail = old.bytes().rev().zip(new.bytes().rev()).take_while(|(a, b)| a == b).count();
        let removed = &old[..old.ceil_char_boundary(old.len() - tail)];
        let added = &new[..new.len() - (old.len() - removed.len())];
        let range = TextRange::at(crate::lexer::size(head), TextSize::of(removed));
        Self { range, new_len: TextSize::of(added) }
    }
}

/// The items of a text shorter than 4 GiB. Clones and edited copies share nearly all their memory.
#[derive(Clone, Debug)]
pub struct Parse {
    language: Language,
    store: Store,
    /// The trivia after the last item.
    tail: GreenNode,
}

impl Parse {
    pub fn new(text: &str, language: Language) -> Self {
        let tail = GreenNode::new(SyntaxKind::Root.into(), []);
        let edit = Edit { range: TextRange::default(), new_len: TextSize::of(text) };
        Self { language, store: Store::default(), tail }.edited(text, edit)
    }

    /// The parse of `new_text`, which `edit` made from this parse's text. It equals a fresh parse,
    /// but only the items that the edit touches are parsed again.
    pub fn edited(&self, new_text: &str, edit: Edit) -> Self {
        let edited = self.store.count_before(edit.range.start());
        let touched = self.run_start(edited.min(self.store.first_open_comment().unwrap_or(edited)));
        // An edit can join an item to the one before, so that one is read again too.
        let mut first = self.run_start(touched.saturating_sub(1));
        let mut lexer = Lexer::new(new_text, self.language, self.end_of(first));
        let mut builder = Builder::new(new_text);
        let mut run = Run::default();
        let mut entries = Vec::new();
        loop {
            lexer.read_run(&mut run);
            let end = run.tokens.last().map(|token| token.range.end());
            if first < touched && entries.is_empty() && end == Some(self.end_of(touched)) {
                // The run before the edit still ends where it did, so its items are kept.
                first = touched;
                continue;
            }
            let run_start = entries.len();
            parser::parse_run(&run, self.language, &mut builder, &mut entries);
            if run.has_open_comment() {
                entries[run_start].opens_comment = true;
            }
            // Parsing stops at the end of the text, or where an old run starts after the edit.
            let (kept, tail) = match end {
                None => (self.store.len(), builder.take_gap()),
                Some(end) if let Some(kept) = self.run_after(end, edit) => {
                    (kept, self.tail.clone())
                }
                Some(_) => continue,
            };
            let store = self.store.spliced(first..kept, entries);
            return Self { language: self.language, store, tail };
        }
    }

    /// The first item of the run that holds item `index`.
    fn run_start(&self, index: usize) -> usize {
        let ends_run = |index| self.store.entry(index).is_some_and(|entry: &Entry| entry.ends_run);
        (1..=index).rev().find(|&start| ends_run(start - 1)).unwrap_or(0)
    }

    /// Where the first `count` items end.
    fn end_of(&self, count: usize) -> TextSize {
        let last = count.checked_sub(1).and_then(|index| self.item(index));
        last.map(|item| item.range().end()).unwrap_or_default()
    }

    /// The first item of the old run, untouched by `edit`, that starts at `offset` in the new text.
    fn run_after(&self, offset: TextSize, edit: Edit) -> Option<usize> {
        let old_offset =
            edit.range.end() + offset.checked_sub(edit.range.start() + edit.new_len)?;
        let index = self.store.count_before(old_offset);
        let starts_run = self.store.entry(index)?.ends_run && self.end_of(index + 1) == old_offset;
        if starts_run { Some(index + 1) } else { None }
    }

    pub(crate) fn entries(&self) -> impl Iterator<Item = &Entry> {
        self.store.entries()
    }

    pub(crate) fn tail(&self) -> &GreenNode {
        &self.tail
    }

    pub fn language(&self) -> Language {
        self.language
    }

    pub fn items(&self) -> impl DoubleEndedIterator<Item = ParsedItem<'_>> {
        self.store.items()
    }

    pub fn item_count(&self) -> usize {
        self.store.len()
    }

    pub fn item(&self, index: usize) -> Option<ParsedItem<'_>> {
        self.store.item(index)
    }

    /// The index of the first item that ends at or after `offset`, or else the number of items.
    pub fn index_at(&self, offset: TextSize) -> usize {
        self.store.count_before(offset)
    }

    /// Which items of `old` gave way to which items of this parse. All others are equal, though they
    /// may have moved. Quick if this parse was edited from `old`.
    pub fn changes_since(&self, old: &Self) -> (Range<usize>, Range<usize>) {
        let (head, tail) = self.store.common_ends(&old.store);
        (head..old.item_count() - tail, head..self.item_count() - tail)
    }

    /// The errors of all items, with ranges in the file.
    pub fn errors(&self) -> impl Iterator<Item = SyntaxError> {
        self.items().flat_map(|item| {
            let errors = item.syntax.errors().iter().cloned();
            errors.map(move |error| SyntaxError { range: error.range + item.start, ..error })
        })
    }

    /// Builds the tree of the whole file, which prints as the text did.
    pub fn root(&self) -> SyntaxNode {
        let mut children = Vec::new();
        for entry in self.store.entries() {
            children.extend(entry.gap.children().map(|token| token.to_owned()));
            children.push(NodeOrToken::Node(entry.item.green().clone()));
        }
        children.extend(self.tail.children().map(|token| token.to_owned()));
        SyntaxNode::new_root(GreenNode::new(SyntaxKind::Root.into(), children))
    }
}

impl PartialEq for Parse {
    fn eq(&self, other: &Self) -> bool {
        (self.language, self.item_count(), &self.tail)
            == (other.language, other.item_count(), &other.tail)
            && self.store.entries().eq(other.store.entries())
    }
}

impl Eq for Parse {}
