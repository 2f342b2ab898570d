//! Evaluation here is lazy. Where the eager semantics might go another way, it gives up.

use std::rc::Rc;

use seam_core::{Base, Node, Term, Var, grow};

use super::{Env, Evaluator, Function, Outcome, Stop, Value};
use crate::types::is_computed;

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

    fn result(&self, param: Var, result: &Term) -> Side {
        let mut side = self.part(result);
        side.unbound.push(param);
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
                Comparison { parts: self.types.limits.meet_parts, seen: Vec::new() };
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
        if a.ty.last_var() == 0 && b.ty.last_var() == 0 && !is_computed(&a.ty) {
            if comparison.seen.iter().any(|(x, y)| x.same(&a.ty) && y.same(&b.ty)) {
                return Ok(());
            }
            comparison.seen.push((a.ty.clone(), b.ty.clone()));
        }
        let (a, b) = (self.outline(a)?, self.outline(b)?);
        let is_unknown = |side: &Side| side.ty.is_unknown() || side.ty.is_base(Base::Vacant);
        let mut parts = Vec::new();
        match (a.ty.node(), b.ty.node()) {
            (Node::Product(p, q), Node::Product(x, y)) => {
                parts = vec![(a.part(p), b.part(x)), (a.part(q), b.part(y))];
            }
            (Node::Arrow { param: p, result: q, .. }, Node::Arrow { param: x, result: y, .. }) => {
                parts =
                    vec![(a.part(&p.ty), b.part(&x.ty)), (a.result(p.var, q), b.result(x.var, y))];
            }
            (Node::Data { data, args }, Node::Data { data: other, args: others })
                if data == other =>
            {
                let params = self.types.data_params(*data);
                let pairs = args.iter().zip(others).zip(&params);
                let types = pairs.filter(|(_, param)| param.ty.is_base(Base::Type));
                parts = types.map(|((x, y), _)| (a.part(x), b.part(y))).collect();
            }
            _ if is_unknown(&a) && is_unknown(&b) => {}
            (Node::Base(x), Node::Base(y)) if x == y => {}
            // The parts that stand opposite an unknown type are computed all the same.
            _ if is_unknown(&a) => parts = vec![(b.clone(), b.clone())],
            _ if is_unknown(&b) => parts = vec![(a.clone(), a.clone())],
            (Node::Base(Base::AnyData), Node::Data { .. } | Node::Base(Base::AnyOpen)) => {
                parts = vec![(b.clone(), b.clone())];
            }
            (Node::Data { .. } | Node::Base(Base::AnyOpen), Node::Base(Base::AnyData)) => {
                parts = vec![(a.clone(), a.clone())];
            }
            _ => return Err(Stop::Fails),
        }
        parts.into_iter().try_for_each(|(a, b)| grow(|| self.compare(comparison, a, b)))
    }

    /// The outermost form less refinements. A type that is computed from an argument counts as `?`.
    fn outline(&mut self, mut side: Side) -> Outcome<Side> {
        loop {
            self.spend(1)?;
            side = match side.ty.node() {
                Node::Refine { binder, .. } => side.part(&binder.ty),
                _ if is_computed(&side.ty) => return Ok(side),
                _ if side.unbound.iter().any(|var| side.ty.mentions(*var)) => {
                    side.part(&Term::dynamic())
                }
                _ => Side::of(&self.eval(&side.ty, &side.env)?)?,
            };
        }
    }
}
