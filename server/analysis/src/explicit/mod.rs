//! A file with its casts written out, as annotations or with `box` and `unbox`.
//!
//! The source is edited and checked again until no cast is implicit. It takes a few rounds, since
//! writing a cast down can bring on another, in the written type or in what surrounds it.

mod boxes;
mod edits;
mod names;
mod sites;
mod spelling;

use std::fmt;
use std::sync::Arc;

use rustc_hash::FxHashSet;
use seam_syntax::{Edit, TextRange};

use self::edits::Wrap;
use self::names::FreshNames;
use self::sites::Writer;
use crate::{Analysis, FileId, Host};

const ROUNDS: usize = 16;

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
            Obstacle::Circular => "its type calls a function whose signature calls that function",
            Obstacle::TooLarge => "its type is too large",
            Obstacle::Unstable => "writing it would change how the definition checks",
        })
    }
}

/// What one round does to a file.
#[derive(Default)]
struct Round {
    wraps: Vec<Wrap>,
    imports: Vec<String>,
    obstacles: Vec<(TextRange, Obstacle)>,
}

impl Host {
    /// Edits an open Seam file that has no errors, so that its casts stand in its text.
    pub fn write_casts(&mut self, file: FileId, form: CastForm) -> Explicit {
        // Items that an edit broke, counted from the end because imports are added at the start.
        let mut frozen = FxHashSet::default();
        for _ in 0..ROUNDS {
            let before = self.file(file).text.clone();
            let round = self.snapshot().round(file, form, &frozen);
            if round.wraps.is_empty() && round.imports.is_empty() {
                break;
            }
            self.replace_text(file, edits::apply(self.file(file), round).into());
            let broken = self.snapshot().broken_items(file);
            if !broken.is_empty() {
                self.replace_text(file, before);
                if broken.is_subset(&frozen) {
                    break;
                }
                frozen.extend(broken);
            }
        }
        let analysis = self.snapshot();
        let obstacles = analysis.round(file, form, &frozen).obstacles;
        let implicit = analysis.casts(file, None).into_iter().filter(|cast| !cast.explicit);
        let explained = implicit.map(|cast| {
            let known = obstacles.iter().find(|(range, _)| *range == cast.range);
            known.copied().unwrap_or((cast.range, Obstacle::Unstable))
        });
        Explicit { text: self.file(file).text.clone(), implicit: explained.collect() }
    }

    fn replace_text(&mut self, file: FileId, text: Arc<str>) {
        let edit = Edit::between(&self.file(file).text, &text);
        self.edit(file, text, edit);
    }
}

impl Analysis {
    fn round(&self, file: FileId, form: CastForm, frozen: &FxHashSet<usize>) -> Round {
        let (source, mut round) = (self.file(file), Round::default());
        let printing = spelling::Printing::of(&self.program(file));
        self.ask(file, |db| {
            let mut names = FreshNames::avoiding(&source.text);
            for (index, (item, parsed)) in self.items(file, None).enumerate() {
                if !frozen.contains(&(source.items.len() - index)) {
                    let writer = Writer::new(self, db, (item, parsed), form, &printing, &mut names);
                    writer.write(&mut round);
                }
            }
        });
        round
    }

    fn broken_items(&self, file: FileId) -> FxHashSet<usize> {
        let source = self.file(file);
        let errors = self.diagnostics(file).into_iter();
        let errors = errors.filter(|it| it.is_error() && it.counterexample.is_none());
        errors.map(|it| source.items.len() - source.parse.index_at(it.range.end())).collect()
    }
}
