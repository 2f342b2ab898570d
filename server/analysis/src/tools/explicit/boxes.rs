//! Takes a cast apart into `box`, `unbox` and plain functions.

use seam_core::{Binder, Node, Term};
use seam_logic::is_whnf;

use super::sites::Writer;
use super::{Around, Obstacle};
use crate::elaborate::Cast;

/// A cast with more parts than this, as one between recursive types has, is not taken apart.
const PARTS: usize = 200;

impl Writer<'_, '_> {
    /// The text around an atom that casts it, and whether that is a single `box` or `unbox`.
    pub(super) fn boxes(&mut self, cast: &Cast) -> Result<(Around, bool), Obstacle> {
        let is_small = self.has_few_parts(cast);
        let mut builder = Builder { writer: self, cast, parts: 0, is_compound: false };
        if is_small
            && let Ok(around) = builder.convert(&cast.from, &cast.to.ty)
            && !around.is_empty()
        {
            return Ok((around, !builder.is_compound));
        }
        Ok((builder.at_once(&cast.from, &cast.to.ty)?, true))
    }

    /// Counts the places at which the types differ. That takes only their heads, while taking a
    /// cast apart compares all that lies below each place.
    fn has_few_parts(&mut self, cast: &Cast) -> bool {
        let mut pending = vec![(cast.from.clone(), cast.to.ty.clone())];
        let mut count = 0;
        while let Some((from, to)) = pending.pop() {
            if from.same(&to) {
                continue;
            }
            count += 1;
            if count > PARTS {
                return false;
            }
            let source = self.reasoner.unrefine(&cast.context, &from);
            let target = self.reasoner.unrefine(&cast.context, &to);
            let sources = parts(&source);
            let targets = parts(&target);
            // Where only one side has parts, the cast goes through the ground type.
            for index in 0..sources.len().max(targets.len()) {
                let part =
                    |all: &[&Term]| all.get(index).copied().cloned().unwrap_or_else(Term::dynamic);
                pending.push((part(&sources), part(&targets)));
            }
        }
        true
    }
}

struct Builder<'a, 'b, 'db> {
    writer: &'a mut Writer<'b, 'db>,
    cast: &'a Cast,
    parts: usize,
    is_compound: bool,
}

impl Builder<'_, '_, '_> {
    /// A cast computes its type, which may fail. Where no `unbox` is left to do that, a `let` does.
    fn convert(&mut self, from: &Term, to: &Term) -> Result<Around, Obstacle> {
        if from.same(to) {
            return Ok(Around::default());
        }
        let is_subtype = self.writer.reasoner.is_subtype(&self.cast.context, from, to);
        let has_parts = to.ground().is_some();
        if is_subtype
            && !self.has_part_that_may_fail(to)
            && !(has_parts && self.has_part_that_may_fail(from))
        {
            return Ok(Around::default());
        }
        let around =
            if is_subtype && !has_parts { Around::default() } else { self.take_apart(from, to)? };
        let head = self.writer.reasoner.whnf(&self.cast.context, to);
        let is_unboxed_to = !is_subtype && !head.is_unknown() && head.ground().is_none();
        if is_unboxed_to || !self.may_fail(to) {
            return Ok(around);
        }
        let value = self.writer.names.like("v");
        let ty = self.atom(to)?;
        let before = format!("(let {value} = ");
        let after = format!(" in let _ = {ty} in {value})");
        self.is_compound = true;
        Ok(around.within(Around { before, after }))
    }

    fn take_apart(&mut self, from: &Term, to: &Term) -> Result<Around, Obstacle> {
        let reasoner = &mut self.writer.reasoner;
        let context = &self.cast.context;
        self.parts += 1;
        // A place takes up to four steps: to its ground type, into `?`, and out the same way.
        if self.parts > 4 * PARTS {
            return Err(Obstacle::TooLarge);
        }
        let source = reasoner.unrefine(context, from);
        let target = reasoner.unrefine(context, to);
        let is_refined = matches!(reasoner.whnf(context, to).node(), Node::Refine { .. });
        let consistency = reasoner.consistency(context, from, to);
        let is_consistent = consistency.is_some();
        match (source.node(), target.node(), source.ground(), target.ground()) {
            (.., Some(_)) if is_refined => {
                let converted = self.convert(from, &target)?;
                let checked = self.keyword("unbox", to)?;
                Ok(self.compose(converted, checked))
            }
            (Node::Unknown(_), _, _, Some(ground)) => {
                let unboxed = self.keyword("unbox", &ground)?;
                let converted = self.convert(&ground, to)?;
                Ok(self.compose(unboxed, converted))
            }
            (_, Node::Unknown(_), Some(ground), _) if !is_refined => {
                let grounded = self.convert(from, &ground)?;
                let boxed = self.keyword("box", &ground)?;
                Ok(self.compose(grounded, boxed))
            }
            (Node::Base(_), Node::Unknown(_), ..) if !is_refined => self.keyword("box", &source),
            (Node::Product(a, b), Node::Product(x, y), ..) if is_consistent => {
                self.pair([a, b], [x, y])
            }
            (
                Node::Arrow { param, result, .. },
                Node::Arrow { param: offered, result: wanted, .. },
                ..,
            ) if is_consistent => self.function((param, result), (offered, wanted)),
            _ if source.is_unknown() || (target.is_unknown() && !is_refined) => {
                self.at_once(from, to)
            }
            // Going through `?` would make the checker forget what it knows of the value.
            _ if consistency.is_some_and(|consistency| !consistency.changes_precision) => {
                self.at_once(from, to)
            }
            _ => {
                let boxed = self.convert(from, &Term::dynamic())?;
                let unboxed = self.convert(&Term::dynamic(), to)?;
                Ok(self.compose(boxed, unboxed))
            }
        }
    }

    fn compose(&mut self, first: Around, second: Around) -> Around {
        self.is_compound |= !first.is_empty() && !second.is_empty();
        first.within(second)
    }

    /// Whether computing the outermost form of the type may fail.
    fn may_fail(&mut self, ty: &Term) -> bool {
        let reasoner = &mut self.writer.reasoner;
        let context = &self.cast.context;
        let skipped = reasoner.reduce(context, ty).skipped;
        !reasoner.all_return(context, &skipped)
    }

    fn has_part_that_may_fail(&mut self, ty: &Term) -> bool {
        let mut found = false;
        ty.walk(&mut |part| {
            found = found || (!is_whnf(part) && self.may_fail(part));
            !found && part.ground().is_some()
        });
        found
    }

    /// The whole cast as one `box` or `unbox`.
    fn at_once(&mut self, from: &Term, to: &Term) -> Result<Around, Obstacle> {
        let is_boxing = self.writer.reasoner.whnf(&self.cast.context, to).is_unknown();
        if is_boxing && let Ok(boxed) = self.keyword("box", from) {
            return Ok(boxed);
        }
        self.keyword("unbox", to)
    }

    fn keyword(&mut self, keyword: &str, ty: &Term) -> Result<Around, Obstacle> {
        Ok(Around::keyword(keyword, &self.atom(ty)?))
    }

    fn atom(&mut self, ty: &Term) -> Result<String, Obstacle> {
        self.writer.spell(self.cast, ty, true)
    }

    fn pair(&mut self, from: [&Term; 2], to: [&Term; 2]) -> Result<Around, Obstacle> {
        self.is_compound = true;
        let [a, b] = ["a", "b"].map(|stem| self.writer.names.like(stem));
        let first = self.convert(from[0], to[0])?.on(&a);
        let second = self.convert(from[1], to[1])?.on(&b);
        Ok(Around {
            before: format!("(let ({a}, {b}) = "),
            after: format!(" in ({first}, {second}))"),
        })
    }

    /// Wraps the function: the argument is cast backward, and the result forward.
    fn function(
        &mut self,
        (given, gives): (&Binder, &Term),
        (offered, wanted): (&Binder, &Term),
    ) -> Result<Around, Obstacle> {
        self.is_compound = true;
        let function = self.writer.names.like("f");
        let outer = self.writer.variable("x", &offered.ty);
        let mut argument = self.convert(&offered.ty, &given.ty)?.on(&outer.name);
        let mut inner = outer;
        let mut binding = String::new();
        if gives.mentions(given.var) && argument != outer.name.as_str() {
            inner = self.writer.variable("y", &given.ty);
            binding = format!("let {} = {argument} in ", inner.name);
            argument = inner.name.to_string();
        }
        let gives = gives.instantiate(given.var, &Term::var(inner));
        let wanted = wanted.instantiate(offered.var, &Term::var(outer));
        let result = self.convert(&gives, &wanted)?.on(&format!("({function} {argument})"));
        let param = self.writer.spell(self.cast, &offered.ty, false)?;
        let header = format!("fn ({}: {param}) : {}", outer.name, self.atom(&wanted)?);
        Ok(Around {
            before: format!("(let {function} = "),
            after: format!(" in {header} => {binding}{result})"),
        })
    }
}

/// The parts that a cast is taken apart into. Data is cast as a whole.
fn parts(ty: &Term) -> Vec<&Term> {
    if ty.ground().is_none() {
        return Vec::new();
    }
    ty.parts().iter().map(|part| part.ty).collect()
}
