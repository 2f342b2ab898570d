//! What a cast has to do, worked out from its two types.

use std::rc::Rc;

use seam_core::{Base, Node, Term};

use super::Cast;
use super::quick::{NO_STAMP, Quick};
use crate::Semantics;
use crate::effects::Access;
use crate::limits::{DEEPEST_KEPT, MOST_LASTING_PARTS, STAMPED_PAIRS};
use crate::machine::Machine;
use crate::machine::shapes::ShapeId;
use crate::machine::types::Form;
use crate::machine::value::Value;
use crate::meet::Outline;
use crate::stop::{Hop, Outcome, Stop};

pub(super) enum Plan {
    Keep,
    Base(Base),
    /// Without a guard it only has to be a function.
    Function(Option<Guard>),
    Parts(Parts),
    Refine {
        base: Rc<Cast>,
        refinement: Value,
        range: Quick,
    },
}

/// A cast between two function types.
pub(super) struct Guard {
    pub(super) from: Value,
    pub(super) to: Value,
    pub(super) is_dependent: bool,
    /// The outlines of both types, under the eager semantics.
    pub(super) outlines: Option<(Outline, Outline)>,
}

/// A cast on a pair or on data.
pub(super) struct Parts {
    pub(super) source: Form,
    pub(super) target: Form,
    /// What data is marked with when it has passed.
    pub(super) stamp: u32,
}

impl Machine<'_> {
    #[inline]
    pub(super) fn plan<'c>(&mut self, cast: &'c Rc<Cast>) -> Outcome<&'c Plan> {
        if let Some(plan) = cast.plan.get() {
            return Ok(plan);
        }
        let plan = self.make_plan(cast)?;
        cast.quick.set(self.first_quick(&plan));
        Ok(cast.plan.get_or_init(|| plan))
    }

    #[inline(never)]
    fn make_plan(&mut self, cast: &Rc<Cast>) -> Outcome<Plan> {
        if self.are_same(&cast.from, &cast.to) {
            return Ok(Plan::Keep);
        }
        let target = match self.form(&cast.to)? {
            Form::Refine(refinement) => return self.plan_refinement(cast, refinement),
            Form::Base(base) if !matches!(base, Base::AnyData | Base::AnyOpen) => {
                return Ok(Plan::Base(base));
            }
            target => target,
        };
        Ok(match (self.source_form(cast)?, target) {
            (Form::Arrow(from), Form::Arrow(to)) => {
                self.plan_function(cast, Some(from), Some(to))?
            }
            (Form::Arrow(from), Form::Unknown) => self.plan_function(cast, Some(from), None)?,
            (_, Form::Arrow(to)) => self.plan_function(cast, None, Some(to))?,
            (Form::Unknown, target @ Form::Components(..)) if cast.depth >= STAMPED_PAIRS => {
                let stamp = self.identity(&cast.to).map_or(NO_STAMP, |identity| identity.number());
                Plan::Parts(Parts { source: Form::Unknown, target, stamp })
            }
            // A source that is known may hold functions to guard, so no stamp can stand for this.
            (source @ Form::Components(..), target @ (Form::Unknown | Form::Components(..)))
            | (source @ Form::Data(..), target)
            | (source, target @ Form::Components(..)) => {
                Plan::Parts(Parts { source, target, stamp: NO_STAMP })
            }
            (_, Form::Data(data, args)) => {
                let stamp =
                    self.data_identity(data, &args).map_or(NO_STAMP, |identity| identity.number());
                Plan::Parts(Parts { source: Form::Unknown, target: Form::Data(data, args), stamp })
            }
            (_, Form::Base(base)) => Plan::Base(base),
            _ => Plan::Keep,
        })
    }

    /// The source matters only for the functions in it: all else shows in the value.
    fn source_form(&mut self, cast: &Cast) -> Outcome<Form> {
        if self.is_first_order(&cast.from) {
            return Ok(Form::Unknown);
        }
        // A verdict says nothing of computing the source. If that fails even at the end of the run,
        // an audited cast does without it.
        let is_last_try = cast.is_audited && self.effects.access == Access::ReadOnly;
        match self.unrefined_form(&cast.from) {
            Err(stop) if is_last_try && !stop.is_limit() => Ok(Form::Unknown),
            outcome => outcome,
        }
    }

    fn plan_refinement(&mut self, cast: &Rc<Cast>, refinement: Value) -> Outcome<Plan> {
        let (term, env) = self.open(&refinement)?;
        let Node::Refine { binder, predicate } = term.node() else { return Err(Stop::stuck()) };
        let range = Quick::of_predicate(predicate, binder.var, &env);
        let base = self.binder_type(&refinement)?;
        let base = self.new_part(cast, cast.from.clone(), base, None, true);
        Ok(Plan::Refine { base, refinement, range })
    }

    /// A missing type is `? -> ?`.
    fn plan_function(
        &mut self,
        cast: &Cast,
        from: Option<Value>,
        to: Option<Value>,
    ) -> Outcome<Plan> {
        let [from, to] =
            [from, to].map(|ty| ty.unwrap_or_else(|| self.image.templates.ground_arrow()));
        let mut is_ground = true;
        let mut is_dependent = false;
        for ty in [&from, &to] {
            if let Node::Arrow { param, result, .. } = self.open(ty)?.0.node() {
                is_ground &= param.ty.is_unknown() && result.is_unknown();
                is_dependent |= result.mentions(param.var);
            }
        }
        if is_ground {
            return Ok(Plan::Function(None));
        }
        let mut outlines = None;
        // A function must remember the same types with `--audit` and without.
        if self.image.options.semantics == Semantics::Eager && !cast.is_audited {
            outlines = Some((self.outline(&from)?, self.outline(&to)?));
        }
        Ok(Plan::Function(Some(Guard { from, to, is_dependent, outlines })))
    }

    fn first_quick(&mut self, plan: &Plan) -> Quick {
        match plan {
            Plan::Keep => Quick::Always,
            Plan::Base(base) => Quick::Base(*base),
            Plan::Function(None) => Quick::Function,
            Plan::Function(Some(_)) => Quick::Guard,
            Plan::Parts(Parts { target: Form::Data(data, _), stamp, .. }) => {
                // The shapes of one type are numbered from that of its first constructor.
                let decl = self.image.program.data.get(data);
                let ctor = decl.and_then(|decl| Some(decl.ctors.first()?.ctor.clone()));
                let first = ctor.map_or(ShapeId::NIL, |ctor| self.image.shape(&ctor));
                Quick::Data { first: first.0, marked: 0, stamp: *stamp }
            }
            Plan::Parts(Parts { target: Form::Components(shape, _), stamp, .. }) => {
                Quick::Data { first: shape.0, marked: 0, stamp: *stamp }
            }
            _ => Quick::Never,
        }
    }

    pub(super) fn are_same(&mut self, a: &Value, b: &Value) -> bool {
        let is_unknown = |ty| self.image.templates.term(ty).is_some_and(Term::is_unknown);
        if is_unknown(a) != is_unknown(b) {
            return false;
        }
        a.bits() == b.bits() || self.identity(a).is_some_and(|a| Some(a) == self.identity(b))
    }

    /// The cast of a part, for `whole` to keep. In a recursive type it is one that exists already.
    pub(super) fn kept_part(
        &mut self,
        whole: &Rc<Cast>,
        from: Value,
        to: Value,
        hop: Hop,
    ) -> Rc<Cast> {
        let party = whole.party_at(Some(hop));
        // Only lasting casts know their parents, and only they may be used again.
        let nearest = if whole.lasting { Some(whole.clone()) } else { None };
        let mut ancestors = std::iter::successors(nearest, |cast| cast.parent.upgrade());
        let repeats = |cast: &Rc<Cast>| {
            cast.party == party && self.are_same(&cast.from, &from) && self.are_same(&cast.to, &to)
        };
        match ancestors.find(repeats) {
            Some(ancestor) => {
                self.coercions.cyclic_casts.push(whole.clone());
                ancestor
            }
            None => self.new_part(whole, from, to, Some(hop), true),
        }
    }

    pub(super) fn new_part(
        &mut self,
        whole: &Rc<Cast>,
        from: Value,
        to: Value,
        hop: Option<Hop>,
        is_kept: bool,
    ) -> Rc<Cast> {
        let lasting = is_kept
            && whole.lasting
            && whole.depth + 1 < DEEPEST_KEPT
            && self.coercions.lasting_parts < MOST_LASTING_PARTS;
        self.coercions.lasting_parts += usize::from(lasting);
        let mut part = Cast::new(from, to, whole.site, lasting, whole.is_audited);
        part.party = whole.party_at(hop);
        let hop = if whole.keeps_parts() { hop } else { None };
        part.hops = whole.hops.iter().copied().chain(hop).collect();
        part.depth = whole.depth + 1;
        if lasting {
            part.parent = Rc::downgrade(whole);
        }
        Rc::new(part)
    }
}
