//! Checking the arguments of a call in the light of when each runs.

use seam_core::{Base, Node, Site, Term};
use seam_logic::{Fact, empty_to_unknown};
use smallvec::SmallVec;

use super::{Slot, Solver};
use crate::elaborate::{Expected, Mode, Typed, Written};
use crate::front::hir::Expr;

impl Solver<'_, '_> {
    pub(super) fn complete(&mut self, index: usize) -> (Term, Term) {
        if let Some(done) = &self.slots[index].done {
            return done.clone();
        }
        let ty = self.resolve(&self.slots[index].ty.clone());
        let expr = self.given.exprs[index];
        let expected = self.expected(index, ty);
        if self.must_wait(index) {
            self.postpone(index, &expected);
        }
        self.enter(index);
        let term = match self.slots[index].found.take() {
            Some(found) => self.checker.subsume(expr, found, &expected, Written::Implicit),
            None => self.checker.check(expr, &expected),
        };
        // Arguments that were checked before this one moved take its variable to be defined by
        // their turn. With a value it would tell them that its cast has passed.
        if !self.slots[index].is_moved {
            let value = &mut self.checker.reasoner.vars[self.slots[index].var].value;
            value.get_or_insert_with(|| term.clone());
        }
        let for_substitution = self.checker.for_substitution(&term);
        self.slots[index].done.insert((term, for_substitution)).clone()
    }

    /// When an argument's cast runs. Those that wait run last, in the order of the parameters.
    pub(super) fn time(&self, index: usize) -> usize {
        if self.slots[index].is_postponed { self.slots.len() + index } else { self.start(index) }
    }

    /// When an argument's expression runs.
    pub(super) fn start(&self, index: usize) -> usize {
        match self.given.order {
            Some(_) if self.slots[index].is_moved => self.slots.len() + index,
            Some(order) => order[index],
            None => index,
        }
    }

    /// The arguments that run after the one at `index`, though its type is computed from them.
    fn awaited(&self, index: usize) -> impl Iterator<Item = &Slot> {
        // A check in its type may have been proved from the type of one that it does not mention.
        let ty = &self.slots[index].ty;
        let tells_fact = |ty: &Term| !matches!(ty.node(), Node::Base(_) | Node::Unknown(_));
        let is_awaited = move |(other, slot): &(usize, &Slot)| {
            self.time(*other) > self.start(index)
                && (ty.mentions(slot.var) || (ty.has_check() && tells_fact(&slot.ty)))
                && slot.done.as_ref().is_some_and(|(term, _)| term.computes() || slot.is_postponed)
        };
        self.slots[..index].iter().enumerate().filter(is_awaited).map(|(_, slot)| slot)
    }

    /// Whether the argument's cast has to wait for later arguments.
    /// An argument that is a value already can wait as a whole, and is moved instead.
    pub(super) fn must_wait(&mut self, index: usize) -> bool {
        if self.given.order.is_none() {
            return false;
        }
        if self.slots[index].ty.has_check() {
            for earlier in 0..index {
                if self.slots[earlier].done.is_none() {
                    self.fix_mentioned(&self.slots[earlier].ty.clone());
                    self.complete(earlier);
                }
            }
        }
        if self.awaited(index).next().is_none() {
            return false;
        }
        let expr = &self.checker.lowered[self.given.exprs[index]];
        self.slots[index].is_moved =
            matches!(expr, Expr::Fn(_)) && self.slots[index].found.is_none();
        !self.slots[index].is_moved
    }

    /// What can be expected of an argument before those that it waits for have run.
    pub(super) fn without_later_arguments(&mut self, index: usize) -> Term {
        let awaited: Vec<_> = self.awaited(index).map(|slot| slot.var).collect();
        let ty = self.checker.reasoner.forget(&self.outer, &self.slots[index].ty, &awaited);
        let ty = self.resolve(&ty);
        self.checker.reasoner.weaken_for(&self.outer, &ty)
    }

    /// Evaluates an argument in its turn, into a variable that is cast once all others have run.
    fn postpone(&mut self, index: usize, expected: &Expected) {
        let early = expected.part(self.without_later_arguments(index));
        self.enter(index);
        let found = self.slots[index].found.take().unwrap_or_else(|| {
            let is_unknown_form = early.ty.is_unknown() || early.ty.is_base(Base::AnyData);
            let mode = if is_unknown_form { Mode::InferUnderUnknown } else { Mode::Check(&early) };
            self.checker.elaborate(self.given.exprs[index], mode)
        });
        let slot = &mut self.slots[index];
        let variable = &mut self.checker.reasoner.vars[slot.var];
        variable.ty = empty_to_unknown(&found.ty);
        variable.value = Some(found.term);
        slot.found = Some(Typed::new(Term::var(slot.var), found.ty));
        slot.is_postponed = true;
    }

    /// Sets the context to what is known when the argument at `index` runs.
    pub(super) fn enter(&mut self, index: usize) {
        self.checker.context = self.outer.clone();
        // For each earlier event its time, its argument, and whether it includes the cast.
        let mut events = SmallVec::<[_; 8]>::new();
        for (other, slot) in self.slots.iter().enumerate() {
            events.push((self.time(other), other, true));
            if slot.is_postponed {
                events.push((self.start(other), other, false));
            }
        }
        events.retain(|(time, ..)| *time < self.time(index));
        events.sort_unstable();
        for (_, other, includes_cast) in events {
            let slot = &self.slots[other];
            match &slot.done {
                Some((term, _)) if includes_cast => self.checker.evaluated(term),
                _ => self.checker.context.push(Fact::Defined(slot.var)),
            }
        }
        // As in Typ-app, a function that has all the arguments of its header has run.
        if let Some((function, arity)) = &self.function
            && index >= *arity
        {
            let mut call = function.clone();
            for meta in &self.metas {
                call = Term::implicit_app(call, Term::var(meta.var), Site::NONE);
            }
            for slot in &self.slots[..index] {
                call = Term::app(call, Term::var(slot.var));
            }
            self.checker.evaluated(&call);
        }
    }
}
