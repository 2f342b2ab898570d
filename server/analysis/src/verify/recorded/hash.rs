//! Hashing a sequence of words, and numbering things so that their names do not count.

use std::fmt::{Display, Write};

use rustc_hash::FxHashMap;
use sha2::{Digest, Sha256};

#[derive(Default)]
pub(super) struct Hash(Sha256);

impl Hash {
    pub(super) fn word(&mut self, word: impl Display) {
        let text = word.to_string();
        self.0.update(format!("{}:{text}", text.len()));
    }

    /// Of the words so far.
    pub(super) fn hex(&self) -> String {
        let mut hex = String::new();
        for byte in &self.0.clone().finalize()[..16] {
            _ = write!(hex, "{byte:02x}");
        }
        hex
    }
}

/// Numbers things in the order in which they are first met.
pub(super) struct Numbering<T> {
    pub(super) all: Vec<T>,
    numbers: FxHashMap<T, usize>,
}

impl<T> Default for Numbering<T> {
    fn default() -> Self {
        Numbering { all: Vec::new(), numbers: FxHashMap::default() }
    }
}

impl<T: Copy + Eq + std::hash::Hash> Numbering<T> {
    pub(super) fn number(&mut self, thing: T) -> usize {
        *self.numbers.entry(thing).or_insert_with(|| {
            self.all.push(thing);
            self.all.len() - 1
        })
    }

    pub(super) fn get(&self, thing: T) -> Option<usize> {
        self.numbers.get(&thing).copied()
    }
}
