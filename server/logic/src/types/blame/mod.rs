//! Consistency, and the blame theorem.
//!
//! A cast `S ⇒ T` is allowed if `S ∼ T`: the types agree wherever neither has `?`.
//!
//! **The blame theorem** (Wadler and Findler; section 4.6 of Ye and Oliveira). If `S <:+ T`, the
//! cast never blames its expression. If `S <:- T`, it never blames its context.
//! `tests/properties/blame.rs` tries this on generated programs.
//!
//! ```text
//!               positive subtyping             negative subtyping
//!
//! base          B <:+ B                        B <:- B
//!
//! projection    ? <:+ T only if T is ?         ? <:- T
//!
//!                                              S <:- G, the ground type of S
//! injection     S <:+ ?                        ─────────────────────────────
//!                                              S <:- ?
//!
//!               T1 <:- S1    S2 <:+ T2         T1 <:+ S1    S2 <:- T2
//! function      ──────────────────────         ──────────────────────
//!               S1 -> S2 <:+ T1 -> T2          S1 -> S2 <:- T1 -> T2
//! ```
//!
//! Pairs and data go part by part. The two columns have the same premises with `+` and `-` swapped
//! in a parameter, so one walk decides both, and consistency too. It carries the party that answers
//! for the current part, swaps it in a parameter, and blames it at a projection. A part that it
//! cannot see into may be any function, so injecting one blames the other party.
//!
//! Refinements follow Sage's S-Ref-L and S-Ref-R, but their conditions are only noted here. The
//! subtyping rules in `obligation` turn them into goals.

mod data;

use seam_core::{Base, Binder, Blames, Global, Node, Part, Party, Step, Term, Var};

use self::data::Instance;
use super::is_whnf;
use super::reduce::is_scalar;
use super::walk::{Visits, Walk, aligned_arguments};
use crate::context::Context;
use crate::reasoner::Reasoner;

/// How two consistent types differ, and so what a cast between them has to do.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Consistency {
    /// One type has an unknown type where the other has not.
    pub changes_precision: bool,
    /// Somewhere the target is the more precise, so under the eager semantics a function may have
    /// no meet with it.
    pub adds_precision: bool,
    /// Who can be blamed for a change of precision. What needs a proof is not counted.
    pub blames: Blames,
    /// A refinement, an index or a part that could not be compared needs a proof. Such a part may
    /// hide more blames, which the proof then finds.
    pub needs_proof: bool,
    /// The value may come out changed: guarded if it is a function, or classified if it is data.
    pub converts: bool,
    /// The source has a function on which the cast leaves a check.
    pub guards: bool,
    /// The target has the empty type at a place where the source has not.
    pub fills_empty_type: bool,
}

impl Consistency {
    /// Of a cast that goes through `?`, whatever its types are.
    pub fn through_unknown(blames: Blames) -> Consistency {
        Consistency { changes_precision: true, blames, converts: true, ..Consistency::default() }
    }

    /// `S <:+ T`, once what needs a proof is proved: the expression cannot be blamed.
    pub fn is_positive_subtype(self) -> bool {
        !self.blames.expression
    }

    /// `S <:- T`, once what needs a proof is proved: the context cannot be blamed.
    pub fn is_negative_subtype(self) -> bool {
        !self.blames.context
    }

    pub fn needs_no_cast(self) -> bool {
        !self.changes_precision && !self.needs_proof
    }

    /// Whether every value gets through under both semantics. A function may be blamed later.
    pub fn accepts_all(self) -> bool {
        self.is_positive_subtype() && !self.needs_proof && !self.adds_precision
    }
}

impl Reasoner<'_> {
    /// `Γ ⊢ S ∼ T`. Nothing if the types are inconsistent.
    pub fn consistency(
        &mut self,
        context: &Context,
        from: &Term,
        to: &Term,
    ) -> Option<Consistency> {
        if from.is(to) {
            return Some(Consistency::default());
        }
        let mut comparison = Comparison {
            visits: Visits::new(self, self.limits.unfoldings),
            reasoner: self,
            found: Consistency::default(),
            families: Vec::new(),
            inside: Vec::new(),
            instances: Vec::new(),
        };
        let at = Position { party: Party::Expression, in_function: false, within: Within::Type };
        if comparison.compare(context, from, to, at) { Some(comparison.found) } else { None }
    }

    /// `Γ ⊢ S <: T`, as far as that takes no proof and no cast.
    pub fn is_subtype(&mut self, context: &Context, from: &Term, to: &Term) -> bool {
        self.consistency(context, from, to).is_some_and(Consistency::needs_no_cast)
    }

    /// Whether a cast surely gives back the very value that it is given, if it passes. Only then
    /// does what is said of the one hold of the other.
    pub(crate) fn keeps_value(&mut self, context: &Context, from: &Term, to: &Term) -> bool {
        if from.same(to) || [from, to].iter().any(|ty| is_scalar(&self.unrefine(context, ty))) {
            return true;
        }
        !self.may_classify(context, from, to) && !self.may_hold_function(context, from)
    }

    /// Whether a cast may turn undeclared data into declared.
    pub fn may_classify(&mut self, context: &Context, from: &Term, to: &Term) -> bool {
        let is_plain =
            matches!(self.unrefine(context, to).node(), Node::Base(_) | Node::Unknown(_));
        // An open type may hold undeclared data too, as a type that cannot be computed may.
        !is_plain && (self.is_gradual(context, from) || self.may_hold_function(context, from))
    }

    /// Whether a parameter still has the type `ty` that its argument had, after the cast to its own.
    pub(crate) fn keeps_type(&mut self, parameter: Var, ty: &Term) -> bool {
        let own = self.vars[parameter].ty.clone();
        self.consistency(&Context::default(), ty, &own).is_some_and(|found| !found.converts)
    }

    /// Whether `from`, or a type that it refines, is the refinement `to` itself.
    pub(crate) fn has_refinement(&mut self, context: &Context, from: &Term, to: &Term) -> bool {
        let mut layer = self.whnf(context, from);
        for _ in 0..self.limits.unfoldings {
            let Node::Refine { binder, .. } = layer.node() else { break };
            if layer.same(to) {
                return true;
            }
            layer = self.whnf(context, &binder.ty.clone());
        }
        false
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Position {
    /// Who answers for the value: the expression where the rules have `<:+`, and else the context.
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

struct Comparison<'a, 'db> {
    reasoner: &'a mut Reasoner<'db>,
    found: Consistency,
    visits: Visits<2, Position, bool>,
    /// The type functions whose calls are being compared with each other.
    families: Vec<Term>,
    /// The data types whose fields are being compared, with the size of their type arguments.
    inside: Vec<(Global, u64)>,
    /// Only those with indices.
    instances: Vec<Instance>,
}

impl Comparison<'_, '_> {
    /// False if the types are inconsistent.
    fn compare(&mut self, context: &Context, from: &Term, to: &Term, at: Position) -> bool {
        from.same(to) || self.walk(context, [from, to], at)
    }

    /// The rules at the top of this file, for types in weak head normal form.
    fn rules(&mut self, context: &Context, from: &Term, to: &Term, at: Position) -> bool {
        use Base::{AnyData, AnyOpen};
        match (from.node(), to.node()) {
            // An error has been reported, and causes no other.
            (Node::Error, _) | (_, Node::Error) => true,
            (Node::Base(Base::EMPTY), _) | (_, Node::Base(Base::EMPTY)) => {
                let target = if at.party == Party::Expression { to } else { from };
                self.found.fills_empty_type |= target.is_base(Base::EMPTY) && !from.same(to);
                true
            }

            // B <:+ B and B <:- B
            (Node::Base(a), Node::Base(b)) if a == b => true,
            (Node::Unknown(_), Node::Unknown(_)) => true,

            // ? <:- T
            (Node::Unknown(_), _) => self.projection(context, from, to, at),

            // Closing a cycle of refinements would let a type with no base fit every other.
            (_, Node::Refine { binder, .. }) | (Node::Refine { binder, .. }, _)
                if self.reasoner.refines_itself(context, &binder.ty) =>
            {
                self.at_limit([from, to], at)
            }
            // S-Ref-R: S <: {x: T | p} if S <: T, and p holds
            (_, Node::Refine { binder, .. }) => {
                if self.reasoner.has_refinement(context, from, to) {
                    return true;
                }
                self.require_proof(at);
                self.compare(context, from, &binder.ty, at)
            }
            // S-Ref-L: {x: S | p} <: T if S <: T
            (Node::Refine { binder, .. }, _) => self.compare(context, &binder.ty, to, at),

            // S <:+ ?, and S <:- ? if S <:- G
            (_, Node::Unknown(_)) => self.injection(context, from, to, at),

            // An open type ⊑ ?open ⊑ ?data, and a closed type ⊑ ?data. Both count as ?.
            (Node::Base(AnyOpen), Node::Base(AnyData)) => self.injection(context, from, to, at),
            (Node::Base(AnyData), Node::Base(AnyOpen)) => self.projection(context, from, to, at),
            (Node::Base(any @ (AnyData | AnyOpen)), Node::Data { data, .. }) => {
                self.covers(*any, *data) && self.projection(context, from, to, at)
            }
            (Node::Data { data, .. }, Node::Base(any @ (AnyData | AnyOpen))) => {
                self.covers(*any, *data) && self.injection(context, from, to, at)
            }
            (Node::Data { data, args }, Node::Data { data: other, args: wanted }) => {
                data == other && self.data(context, [from, to], *data, args, Some(wanted), at)
            }

            // Functions and pairs, part by part.
            _ if let Some(parts) = from.aligned_parts(to) => {
                parts.into_iter().all(|parts| self.premise(context, parts, at))
            }

            _ if from.same(to) => true,
            // A type that cannot be computed may turn out to be any other.
            _ => {
                let is_rigid = |ty| is_whnf(ty) || self.reasoner.is_generic(ty);
                !(is_rigid(from) && is_rigid(to)) && self.at_limit([from, to], at)
            }
        }
    }

    fn premise(&mut self, context: &Context, [from, to]: [Part; 2], at: Position) -> bool {
        let in_function = Position { in_function: true, ..at };
        match (from.step, to.step) {
            // T1 <:- S1 for <:+, and T1 <:+ S1 for <:-
            (Step::Parameter, _) => {
                let swapped = Position { party: at.party.other(), ..in_function };
                self.compare(context, to.ty, from.ty, swapped)
            }
            // S2 <:+ T2 for <:+, and S2 <:- T2 for <:-
            (Step::Result(given), Step::Result(offered)) => {
                if !from.ty.mentions(given.var) && !to.ty.mentions(offered.var) {
                    return self.compare(context, from.ty, to.ty, in_function);
                }
                let mut inner = context.clone();
                let [argument, passed] = self.both_sides(&mut inner, offered, &given.ty);
                let from = from.ty.instantiate(given.var, &passed);
                let to = to.ty.instantiate(offered.var, &argument);
                self.compare(&inner, &from, &to, in_function)
            }
            _ => self.compare(context, from.ty, to.ty, at),
        }
    }

    /// A cast out of an unknown type, which fails on a value of another form.
    fn projection(&mut self, context: &Context, from: &Term, to: &Term, at: Position) -> bool {
        self.note_empty_type(from, to, at);
        let base = self.reasoner.unrefine(context, to);
        if base.is_unknown() {
            // Only refinements stand between the two.
            self.require_proof(at);
            return true;
        }
        self.found.changes_precision = true;
        self.found.adds_precision |= at.party == Party::Expression;
        self.blame(at.party, at);
        if !matches!(base.node(), Node::Base(_)) {
            self.convert(at);
        }
        true
    }

    /// A cast into an unknown type, which goes through the ground type.
    fn injection(&mut self, context: &Context, from: &Term, to: &Term, at: Position) -> bool {
        self.note_empty_type(from, to, at);
        self.found.changes_precision = true;
        self.found.adds_precision |= at.party == Party::Context;
        match from.node() {
            Node::Base(_) => true,
            // Another module may extend it with any fields.
            Node::Data { data, .. } if self.reasoner.items.is_open(*data) => self.hide_function(at),
            Node::Data { data, args } => {
                self.data(context, [from, &Term::dynamic()], *data, args, None, at)
            }
            _ => match from.ground() {
                Some(ground) => self.rules(context, from, &ground, at),
                None => self.hide_function(at),
            },
        }
    }

    /// An injection from a type that may hold any function, which the other party may then misuse.
    fn hide_function(&mut self, at: Position) -> bool {
        self.found.changes_precision = true;
        self.found.adds_precision |= at.party == Party::Context;
        self.blame(at.party.other(), Position { in_function: true, ..at });
        true
    }

    fn covers(&self, unknown: Base, data: Global) -> bool {
        unknown == Base::AnyData || self.reasoner.items.is_open(data)
    }

    /// Variables for a value before and after it is cast to `to`.
    fn both_sides(&mut self, context: &mut Context, value: &Binder, to: &Term) -> [Term; 2] {
        let before = self.reasoner.assume(context, value);
        let mut after = before;
        if !self.reasoner.keeps_value(context, &value.ty, to) {
            after = self.reasoner.assume(context, &Binder { var: value.var, ty: to.clone() });
        }
        [before, after].map(Term::var)
    }

    fn blame(&mut self, party: Party, at: Position) {
        if at.within != Within::Argument {
            self.found.blames.add(party);
            self.note_check(at);
        }
    }

    fn require_proof(&mut self, at: Position) {
        if at.within != Within::Argument {
            self.found.needs_proof = true;
            self.note_check(at);
        }
    }

    fn note_check(&mut self, at: Position) {
        self.found.converts |= at.in_function;
        self.found.guards |= at.in_function;
    }

    fn convert(&mut self, at: Position) {
        self.found.converts |= at.within != Within::Argument;
    }

    fn note_empty_type(&mut self, from: &Term, to: &Term, at: Position) {
        // The two sides change places in a parameter.
        let target = if at.party == Party::Expression { to } else { from };
        self.found.fills_empty_type |= target.has_empty_type();
    }
}

impl<'db> Walk<'db, 2> for Comparison<'_, 'db> {
    type Position = Position;
    type Answer = bool;

    fn state(&mut self) -> (&mut Reasoner<'db>, &mut Visits<2, Position, bool>) {
        (self.reasoner, &mut self.visits)
    }

    fn visit(&mut self, context: &Context, [from, to]: [&Term; 2], at: Position) -> bool {
        let outer = self.families.len();
        if same_family(from, to) {
            // A family whose index changes at each unfolding never repeats itself.
            if self.families.iter().any(|call| same_family(call, to)) {
                return self.at_limit([from, to], at);
            }
            self.families.push(from.clone());
        }
        let source = self.reasoner.whnf(context, from);
        let target = self.reasoner.whnf(context, to);
        let is_consistent = self.rules(context, &source, &target, at)
            || (at.within == Within::Field && self.at_limit([&source, &target], at));
        self.families.truncate(outer);
        is_consistent
    }

    /// Types that cannot be compared count as consistent, and the cast has to check them.
    fn at_limit(&mut self, [from, to]: [&Term; 2], at: Position) -> bool {
        self.note_empty_type(from, to, at);
        if to.is_unknown() {
            return self.hide_function(at);
        }
        self.require_proof(at);
        self.convert(at);
        true
    }

    /// Recursive types are compared coinductively.
    fn at_cycle(&self) -> Option<bool> {
        Some(true)
    }
}

/// Whether both are calls of one named function.
fn same_family(a: &Term, b: &Term) -> bool {
    aligned_arguments(a, b).is_some_and(|pairs| pairs.iter().all(|(x, _)| !is_whnf(x)))
}
