//! Evaluation here is lazy. Where the eager semantics might go another way, it gives up.

use std::rc::Rc;

use seam_core::{Base, Node, Part, Step, Term, Var, grow};

use super::{Env, Evaluator, Function, Outcome, Stop, Value};
use crate::types::is_whnf;

/// A type, with the parameters that it may mention and that have no value yet.
#[derive(Clone)]
struct Side {
    ty: Term,
    env: Env,
    unbound: Vec<Var>,
}

impl Side {
    fn of(ty: &Value) -> Outcome<Side> {
        let Value::Type(ty) = ty else { return Err(Stop::GivesUp) };
        Ok(Side { ty: ty.0.clone(), env: ty.1.clone(), unbound: Vec::new() })
    }

    fn part(&self, ty: &Term) -> Side {
        Side { ty: ty.clone(), ..self.clone() }
    }

    fn enter(&self, part: Part) -> Side {
        let mut side = self.part(part.ty);
        if let Step::Result(param) = part.step {
            side.unbound.push(param.var);
        }
        side
    }
}

struct Comparison {
    parts: u32,
    /// The closed types that have been compared, which ends the walk through recursive ones.
    seen: Vec<(Term, Term)>,
}

impl Evaluator<'_, '_> {
    /// Gives up unless `to` surely has a meet with `from` and with each type that the function has
    /// been cast from before.
    pub(super) fn require_meet(
        &mut self,
        mut function: &Value,
        from: Option<&Value>,
        to: &Value,
    ) -> Outcome<()> {
        let mut sources = vec![from.unwrap_or(to)];
        while let Value::Function(layer) = function
            && let Function::Guarded { inner, from, .. } = Rc::as_ref(layer)
        {
            sources.extend(from);
            function = inner;
        }
        for source in sources {
            let mut comparison =
                Comparison { parts: self.reasoner.limits.meet_parts, seen: Vec::new() };
            // An eager cast also evaluates the parts of the types, which a lazy one may never do.
            let compared = self.compare(&mut comparison, Side::of(source)?, Side::of(to)?);
            compared.map_err(|_| Stop::GivesUp)?;
        }
        Ok(())
    }

    /// Fails unless the types are consistent.
    fn compare(&mut self, comparison: &mut Comparison, a: Side, b: Side) -> Outcome<()> {
        comparison.parts = comparison.parts.checked_sub(1).ok_or(Stop::GivesUp)?;
        self.spend(1)?;
        if a.ty.last_var() == 0 && b.ty.last_var() == 0 && !is_whnf(&a.ty) {
            if comparison.seen.iter().any(|(x, y)| x.same(&a.ty) && y.same(&b.ty)) {
                return Ok(());
            }
            comparison.seen.push((a.ty.clone(), b.ty.clone()));
        }
        let a = self.outline(a)?;
        let b = self.outline(b)?;
        let is_unknown = |side: &Side| side.ty.is_unknown() || side.ty.is_base(Base::EMPTY);
        if let Some(aligned) = a.ty.aligned_parts(&b.ty) {
            for [x, y] in aligned {
                if !self.is_index(&a.ty, x.step) {
                    grow(|| self.compare(comparison, a.enter(x), b.enter(y)))?;
                }
            }
            return Ok(());
        }
        let known = match (a.ty.node(), b.ty.node()) {
            _ if is_unknown(&a) && is_unknown(&b) => return Ok(()),
            (Node::Base(x), Node::Base(y)) if x == y => return Ok(()),
            _ if is_unknown(&a) => b,
            _ if is_unknown(&b) => a,
            (Node::Base(Base::AnyData), Node::Data { .. } | Node::Base(Base::AnyOpen)) => b,
            (Node::Data { .. } | Node::Base(Base::AnyOpen), Node::Base(Base::AnyData)) => a,
            _ => return Err(Stop::Fails),
        };
        // The parts that stand opposite an unknown type are computed all the same.
        grow(|| self.compare(comparison, known.clone(), known))
    }

    /// A run takes only a parameter that is declared as `Type` for a type.
    pub(super) fn is_index(&self, ty: &Term, step: Step) -> bool {
        let (Node::Data { data, .. }, Step::Argument(index)) = (ty.node(), step) else {
            return false;
        };
        !self
            .reasoner
            .data_params(*data)
            .get(index)
            .is_some_and(|param| param.ty.is_base(Base::Type))
    }

    /// The outermost form less refinements. A type that is computed from an argument counts as `?`.
    fn outline(&mut self, mut side: Side) -> Outcome<Side> {
        loop {
            self.spend(1)?;
            side = match side.ty.node() {
                Node::Refine { binder, .. } => side.part(&binder.ty),
                _ if is_whnf(&side.ty) => return Ok(side),
                _ if side.unbound.iter().any(|var| side.ty.mentions(*var)) => {
                    side.part(&Term::dynamic())
                }
                _ => Side::of(&self.eval(&side.ty, &side.env)?)?,
            };
        }
    }
}
