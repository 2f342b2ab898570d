//! Gives a form to the points that no value reaches, such as the parameters of a function that has
//! no caller yet. A guess cannot change a run, because no run gets there.

use rustc_hash::FxHashMap;

use super::graph::{Form, Graph, Point, State};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Evidence {
    /// What is done with the values.
    Uses,
    /// Also the other values that they are mixed or compared with.
    Neighbours,
}

/// The form that a point should get.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Guess {
    Like(Point),
    Conflict,
}

impl Graph {
    /// Guesses one layer of forms, and tells whether there was any.
    pub(super) fn guess(&mut self, evidence: Evidence) -> bool {
        let empty: Vec<_> = self.points().filter(|it| self[*it].state == State::Empty).collect();
        let mut offers = Vec::new();
        for &point in &empty {
            if self[point].is_disputed {
                offers.push((point, Guess::Conflict));
            }
            let counts = |next: &&Point| match self[**next].state {
                State::Of(Form::AnyData) | State::Empty | State::Unknown => false,
                State::Of(_) => self[**next].is_fixed || evidence == Evidence::Neighbours,
            };
            offers
                .extend(self[point].next.iter().filter(counts).map(|it| (point, Guess::Like(*it))));
        }
        // Guesses spread against the flow, and two that disagree make a conflict.
        let mut guesses = FxHashMap::default();
        while let Some((point, offer)) = offers.pop() {
            let guess = match (guesses.get(&point), offer) {
                (None, _) => offer,
                (Some(Guess::Conflict), _) => continue,
                (Some(&Guess::Like(a)), Guess::Like(b)) if self.are_alike(a, b) => continue,
                _ => Guess::Conflict,
            };
            guesses.insert(point, guess);
            let sources = self[point].previous.iter().filter(|it| self[**it].state == State::Empty);
            offers.extend(sources.map(|source| (*source, guess)));
        }
        let mut has_guessed = false;
        for point in empty {
            match guesses.get(&point) {
                Some(Guess::Conflict) => self[point].is_disputed = true,
                Some(&Guess::Like(model)) if !self[point].is_never_guessed => {
                    self.shape_like(point, model);
                    has_guessed = true;
                }
                _ => {}
            }
        }
        has_guessed
    }

    fn are_alike(&mut self, a: Point, b: Point) -> bool {
        matches!((self[a].state, self[b].state), (State::Of(a), State::Of(b)) if self.agree(a, b))
    }
}
