//! A file with its casts written out, as annotations or with `box` and `unbox`.
//!
//! The source is edited and checked again until no cast is implicit. It takes a few rounds, since
//! writing a cast down can bring on another, in the written type or in what surrounds it.

mod boxes;
mod edits;
mod hoisting;
mod names;
mod patterns;
mod pinning;
mod printing;
mod rounds;
mod single;
mod sites;
mod spelling;

use std::fmt;
use std::sync::Arc;

use rustc_hash::FxHashSet;
use seam_syntax::{Edit, TextRange};

use self::rounds::{Attempt, ItemKey};
pub use self::single::SpelledCast;
use crate::{FileId, Host};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CastForm {
    /// `e : T`
    Annotations,
    /// `box` and `unbox` at ground types, and functions and pairs that cast part by part. Such a
    /// function is a plain one, so the program runs as the original does under lazy casts.
    Boxes,
}

pub struct Explicit {
    pub text: Arc<str>,
    /// The casts in `text` that could not be written.
    pub implicit: Vec<(TextRange, Obstacle)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Obstacle {
    Nameless,
    Prints,
    Circular,
    TooLarge,
    Unstable,
}

impl fmt::Display for Obstacle {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match self {
            Obstacle::Nameless => "its type mentions something that has no name here",
            Obstacle::Prints => "its type repeats an expression that may print",
            Obstacle::Circular => {
                "its type mentions a definition whose own type mentions that definition"
            }
            Obstacle::TooLarge => "its type is too large",
            Obstacle::Unstable => "writing it would change how the definition checks",
        })
    }
}

impl Host {
    /// Edits an open Seam file that has no errors, so that its casts stand in its text.
    pub fn write_casts(&mut self, file: FileId, form: CastForm) -> Explicit {
        let original = self.file(file).text.clone();
        let every_item = ItemKey::all(self.file(file));
        let mut best = Attempt::new(self, file, form, FxHashSet::default()).run();

        // Thorough edits are harder to read, so they are kept for where the plain ones fall short:
        // first in the items with such casts, then in all, since a type may come from any.
        let source = self.file(file);
        let stubborn = best.implicit.iter().map(|(range, _)| ItemKey::at(source, *range)).collect();
        let mut choices = vec![stubborn, every_item];
        choices.dedup();
        for thorough in choices {
            if best.implicit.is_empty() {
                break;
            }
            self.replace_text(file, original.clone());
            let other = Attempt::new(self, file, form, thorough).run();
            if other.implicit.len() < best.implicit.len() {
                best = other;
            }
        }
        self.replace_text(file, best.text.clone());
        best
    }

    fn replace_text(&mut self, file: FileId, text: Arc<str>) {
        if self.file(file).text != text {
            let edit = Edit::between(&self.file(file).text, &text);
            self.edit(file, text, edit);
        }
    }
}
