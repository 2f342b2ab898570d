//! Does `S` fit `T`? Consistency and the blame theorem, in one walk over both types.

mod data;

use seam_core::{Base, Binder, Blames, Global, Node, Party, Term, Var, grow};

use self::data::Instance;
use super::memo::{Memo, may_recur};
use super::reduce::is_scalar;
use super::{Reasoner, is_computed};
use crate::context::{Context, Role};

/// What a cast between two consistent types has to do.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Fit {
    /// One type has an unknown type where the other has not.
    pub(crate) changes_precision: bool,
    /// Somewhere the target is the more precise, so under the eager semantics a function may have
    /// no meet with it.
    pub(crate) adds_precision: bool,
    /// Who can be blamed for that.
    pub(crate) blames: Blames,
    /// A refinement, an index or a part that could not be compared needs a proof. Such a part may
    /// hide more blames, which the proof then finds.
    pub(crate) needs_proof: bool,
    /// The value may come out changed: guarded if it is a function, or classified if it is data.
    pub(crate) converts: bool,
    /// The source has a function on which the cast leaves a check.
    pub(crate) guards: bool,
    /// The target is vacant at a place where the source is not.
    pub(crate) fills_vacancy: bool,
}

impl Fit {
    /// Whether no cast is needed.
    pub(crate) fn is_free(self) -> bool {
        !self.changes_precision && !self.needs_proof
    }

    /// Whether every value gets through under both semantics. A function may be blamed later.
    pub(crate) fn accepts_all(self) -> bool {
        !self.blames.expression && !self.needs_proof && !self.adds_precision
    }
}

impl Reasoner<'_> {
    /// Nothing if the types are inconsistent.
    pub(crate) fn fit(&mut self, context: &Context, from: &Term, to: &Term) -> Option<Fit> {
        if from.is(to) {
            return Some(Fit::default());
        }
        let mut walk = Walk {
            types: self,
            outermost: context,
            fit: Fit::default(),
            seen: Memo::new(),
            unfolding: Vec::new(),
            inside: Vec::new(),
            instances: Vec::new(),
        };
        let at = Position { party: Party::Expression, in_function: false, within: Within::Type };
        walk.compare(context, from, to, at).then_some(walk.fit)
    }

    pub(crate) fn fits_freely(&mut self, context: &Context, from: &Term, to: &Term) -> bool {
        self.fit(context, from, to).is_some_and(Fit::is_free)
    }

    /// Whether a cast surely gives back the very value that it is given, if it passes. Only then
    /// does what is said of the one hold of the other.
    pub(crate) fn keeps_value(&mut self, context: &Context, from: &Term, to: &Term) -> bool {
        if from.same(to) || [from, to].iter().any(|ty| is_scalar(&self.base(context, ty))) {
            return true;
        }
        !self.may_classify(context, from, to) && !self.may_hold_function(context, from)
    }

    /// Whether a cast may turn undeclared data into declared.
    pub(crate) fn may_classify(&mut self, context: &Context, from: &Term, to: &Term) -> bool {
        let is_plain = matches!(self.base(context, to).node(), Node::Base(_) | Node::Unknown(_));
        // An open type may hold undeclared data too, as a type that cannot be computed may.
        !is_plain && (self.is_gradual(context, from) || self.may_hold_function(context, from))
    }

    /// Whether a parameter still has the type `ty` that its argument had, after the cast to its own.
    pub(crate) fn keeps_type(&mut self, parameter: Var, ty: &Term) -> bool {
        let own = self.vars[parameter].ty.clone();
        self.fit(&Context::default(), ty, &own).is_some_and(|fit| !fit.converts)
    }

    pub(crate) fn is_generic(&self, ty: &Term) -> bool {
        let role = |var| self.vars.get(var).map(|variable| variable.role);
        matches!(ty.node(), Node::Var(var) if role(*var) == Some(Role::Generic))
    }

    /// Whether `from`, or a type that it refines, is the refinement `to` itself.
    pub(crate) fn has_refinement(&mut self, context: &Context, from: &Term, to: &Term) -> bool {
        let mut layer = self.head(context, from);
        for _ in 0..self.limits.unfoldings {
            let Node::Refine { binder, .. } = layer.node() else { break };
            if layer.same(to) {
                return true;
            }
            layer = self.head(context, &binder.ty.clone());
        }
        false
    }

    /// For each parameter of a data type, whether it is a type.
    pub(crate) fn type_positions(&mut self, data: Global) -> Vec<bool> {
        let params = self.data_params(data);
        params.iter().map(|param| self.is_kind(&param.ty)).collect()
    }

    pub(crate) fn is_kind(&mut self, ty: &Term) -> bool {
        ty.is_base(Base::Type)
            || (ty.last_var() == 0 && self.head(&Context::default(), ty).is_base(Base::Type))
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Position {
    /// Who answers for the value.
    party: Party,
    in_function: bool,
    within: Within,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Within {
    Type,
    /// A type argument of data. It must be consistent, but only the fields tell how values flow.
    Argument,
    /// A field of data. Its type may be computed from indices that differ, and so need not agree.
    Field,
}

struct Walk<'a, 'db> {
    types: &'a mut Reasoner<'db>,
    outermost: &'a Context,
    fit: Fit,
    /// Meeting a pair again adds nothing to `fit`, also where that closes a cycle.
    seen: Memo<2, Position, ()>,
    /// The named types that are being compared.
    unfolding: Vec<(Term, Term)>,
    /// The data types whose fields are being compared, with the size of their type arguments.
    inside: Vec<(Global, u64)>,
    /// Only those with indices.
    instances: Vec<Instance>,
}

impl Walk<'_, '_> {
    /// False if the types are inconsistent.
    fn compare(&mut self, context: &Context, from: &Term, to: &Term, at: Position) -> bool {
        if from.same(to) {
            return true;
        }
        if may_recur(from) || may_recur(to) {
            if self.seen.get([from, to], at).is_some() {
                return true;
            }
            self.seen.insert([from, to], at, ());
        }
        if from.size().max(to.size()) > 1 && !self.types.spend_part() {
            return self.give_up(from, to, at);
        }
        if is_computed(from) && is_computed(to) {
            return grow(|| self.compare_heads(context, from, to, at));
        }
        // A family whose index changes at each unfolding never repeats itself.
        let is_endless = same_family(from, to)
            && self.unfolding.iter().any(|(s, t)| same_family(s, t) && same_family(s, to));
        if is_endless || self.unfolding.len() > self.types.limits.unfoldings {
            return self.give_up(from, to, at);
        }
        let (source, target) = (self.types.head(context, from), self.types.head(context, to));
        self.unfolding.push((from.clone(), to.clone()));
        let consistent = grow(|| self.compare_heads(context, &source, &target, at));
        self.unfolding.pop();
        consistent
    }

    /// The answer "unknown", for a pair that cannot be compared.
    fn give_up(&mut self, from: &Term, to: &Term, at: Position) -> bool {
        self.note_vacancy(from, to, at);
        if to.is_unknown() {
            return self.hide_function(at);
        }
        self.require_proof(at);
        self.convert(at);
        true
    }

    fn blame(&mut self, party: Party, at: Position) {
        if at.within != Within::Argument {
            self.fit.blames.add(party);
            self.note_check(at);
        }
    }

    fn require_proof(&mut self, at: Position) {
        if at.within != Within::Argument {
            self.fit.needs_proof = true;
            self.note_check(at);
        }
    }

    fn note_check(&mut self, at: Position) {
        self.fit.converts |= at.in_function;
        self.fit.guards |= at.in_function;
    }

    fn convert(&mut self, at: Position) {
        self.fit.converts |= at.within != Within::Argument;
    }

    fn note_vacancy(&mut self, from: &Term, to: &Term, at: Position) {
        // The two sides change places in a parameter.
        let target = if at.party == Party::Expression { to } else { from };
        self.fit.fills_vacancy |= target.has_vacant();
    }

    fn compare_heads(&mut self, context: &Context, from: &Term, to: &Term, at: Position) -> bool {
        use Base::{AnyData, AnyOpen, Vacant};
        let consistent = match (from.node(), to.node()) {
            (Node::Error, _) | (_, Node::Error) => true,
            (Node::Base(Vacant), _) | (_, Node::Base(Vacant)) => {
                let target = if at.party == Party::Expression { to } else { from };
                self.fit.fills_vacancy |= target.is_base(Vacant) && !from.same(to);
                true
            }
            (Node::Unknown(_), Node::Unknown(_)) => true,
            (Node::Unknown(_), _) => self.narrow(context, from, to, at),
            // Closing a cycle of refinements would let a type with no base fit every other.
            (_, Node::Refine { binder, .. }) | (Node::Refine { binder, .. }, _)
                if self.types.refines_itself(context, &binder.ty) =>
            {
                self.give_up(from, to, at)
            }
            (_, Node::Refine { binder, .. }) => {
                if self.types.has_refinement(context, from, to) {
                    return true;
                }
                self.require_proof(at);
                self.compare(context, from, &binder.ty, at)
            }
            (Node::Refine { binder, .. }, _) => self.compare(context, &binder.ty, to, at),
            (_, Node::Unknown(_)) => self.widen(context, from, to, at),
            (Node::Base(a), Node::Base(b)) if a == b => true,
            (Node::Base(AnyOpen), Node::Base(AnyData)) => self.widen(context, from, to, at),
            (Node::Base(AnyData), Node::Base(AnyOpen)) => self.narrow(context, from, to, at),
            (Node::Base(any @ (AnyData | AnyOpen)), Node::Data { data, .. }) => {
                self.covers(*any, *data) && self.narrow(context, from, to, at)
            }
            (Node::Data { data, .. }, Node::Base(any @ (AnyData | AnyOpen))) => {
                self.covers(*any, *data) && self.widen(context, from, to, at)
            }
            (Node::Product(a, b), Node::Product(x, y)) => {
                self.compare(context, a, x, at) && self.compare(context, b, y, at)
            }
            (
                Node::Arrow { param: given, result: gives, .. },
                Node::Arrow { param: offered, result: wanted, .. },
            ) => self.functions(context, (given, gives), (offered, wanted), at),
            (Node::Data { data, args }, Node::Data { data: other, args: wanted }) => {
                data == other && self.data(context, (from, to), *data, args, Some(wanted), at)
            }
            _ if from.same(to) => true,
            _ => {
                let is_rigid = |ty| is_computed(ty) || self.types.is_generic(ty);
                !(is_rigid(from) && is_rigid(to)) && self.give_up(from, to, at)
            }
        };
        consistent || (at.within == Within::Field && self.give_up(from, to, at))
    }

    fn covers(&self, unknown: Base, data: Global) -> bool {
        unknown == Base::AnyData || self.types.globals.is_open(data)
    }

    /// A cast out of an unknown type.
    fn narrow(&mut self, context: &Context, from: &Term, to: &Term, at: Position) -> bool {
        self.note_vacancy(from, to, at);
        let base = self.types.base(context, to);
        if base.is_unknown() {
            // Only refinements stand between the two.
            self.require_proof(at);
            return true;
        }
        self.fit.changes_precision = true;
        self.fit.adds_precision |= at.party == Party::Expression;
        self.blame(at.party, at);
        if !matches!(base.node(), Node::Base(_)) {
            self.convert(at);
        }
        true
    }

    /// A cast into an unknown type, which goes through the ground type.
    fn widen(&mut self, context: &Context, from: &Term, to: &Term, at: Position) -> bool {
        self.note_vacancy(from, to, at);
        self.fit.changes_precision = true;
        self.fit.adds_precision |= at.party == Party::Context;
        let unknown = Term::dynamic();
        match from.node() {
            Node::Base(_) => true,
            Node::Product(a, b) => {
                self.compare(context, a, &unknown, at) && self.compare(context, b, &unknown, at)
            }
            Node::Arrow { param, result, .. } => {
                let ground = Binder { var: param.var, ty: unknown.clone() };
                self.functions(context, (param, result), (&ground, &unknown), at)
            }
            // Another module may extend it with any fields.
            Node::Data { data, .. } if self.types.globals.is_open(*data) => self.hide_function(at),
            Node::Data { data, args } => {
                self.data(context, (from, &unknown), *data, args, None, at)
            }
            _ => self.hide_function(at),
        }
    }

    /// A cast into an unknown type from one that may hold any function.
    fn hide_function(&mut self, at: Position) -> bool {
        self.fit.changes_precision = true;
        self.fit.adds_precision |= at.party == Party::Context;
        self.blame(at.party.other(), Position { in_function: true, ..at });
        true
    }

    fn functions(
        &mut self,
        context: &Context,
        (given, gives): (&Binder, &Term),
        (offered, wanted): (&Binder, &Term),
        at: Position,
    ) -> bool {
        let at = Position { in_function: true, ..at };
        let inward = Position { party: at.party.other(), ..at };
        if !self.compare(context, &offered.ty, &given.ty, inward) {
            return false;
        }
        if !gives.mentions(given.var) && !wanted.mentions(offered.var) {
            return self.compare(context, gives, wanted, at);
        }
        let (mut inner, mark) = (context.clone(), self.seen.mark());
        let [argument, passed] = self.both_sides(&mut inner, offered, &given.ty);
        let gives = gives.instantiate(given.var, &passed);
        let consistent =
            self.compare(&inner, &gives, &wanted.instantiate(offered.var, &argument), at);
        self.seen.rewind(mark);
        consistent
    }

    /// Variables for a value before and after it is cast to `to`.
    fn both_sides(&mut self, context: &mut Context, value: &Binder, to: &Term) -> [Term; 2] {
        let before = self.types.assume(context, value);
        let after = match self.types.keeps_value(context, &value.ty, to) {
            true => before,
            false => self.types.assume(context, &Binder { var: value.var, ty: to.clone() }),
        };
        [before, after].map(Term::var)
    }
}

/// Whether both are calls of one named function.
fn same_family(a: &Term, b: &Term) -> bool {
    let ((f, xs), (g, ys)) = (a.spine(), b.spine());
    !xs.is_empty() && xs.len() == ys.len() && f.same(g) && xs.iter().all(|x| !is_computed(x))
}
