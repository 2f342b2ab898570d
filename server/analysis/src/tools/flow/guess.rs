//! Gives a form to the points that no value reaches, such as the parameters of a function that has
//! no caller yet. A guess cannot change a run, because no run gets there.

use rustc_hash::FxHashMap;

use super::graph::{Form, Graph, Point, State};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Evidence {
    /// What is done with the values.
    Uses,
    /// Also the other values that they are mixed or compared with.
    Company,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Wish {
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
                offers.push((point, Wish::Conflict));
            }
            let counts = |next: &&Point| match self[**next].state {
                State::Of(Form::AnyData) | State::Empty | State::Unknown => false,
                State::Of(_) => self[**next].is_fixed || evidence == Evidence::Company,
            };
            offers
                .extend(self[point].next.iter().filter(counts).map(|it| (point, Wish::Like(*it))));
        }
        let mut wishes = FxHashMap::default();
        while let Some((point, offer)) = offers.pop() {
            let wish = match (wishes.get(&point), offer) {
                (None, _) => offer,
                (Some(Wish::Conflict), _) => continue,
                (Some(&Wish::Like(a)), Wish::Like(b)) if self.are_alike(a, b) => continue,
                _ => Wish::Conflict,
            };
            wishes.insert(point, wish);
            let sources = self[point].previous.iter().filter(|it| self[**it].state == State::Empty);
            offers.extend(sources.map(|source| (*source, wish)));
        }
        let mut has_guessed = false;
        for point in empty {
            match wishes.get(&point) {
                Some(Wish::Conflict) => self[point].is_disputed = true,
                Some(&Wish::Like(model)) if !self[point].is_vacant => {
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
