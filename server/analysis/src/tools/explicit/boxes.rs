//! Takes a cast apart into `box`, `unbox` and plain functions.

use seam_core::{Binder, Node, Term};
use seam_logic::is_whnf;

use super::Obstacle;
use super::sites::{Around, Writer};
use crate::elaborate::Cast;

/// A cast with more parts than this, as one between recursive types has, is not taken apart.
const PARTS: usize = 200;

impl Writer<'_, '_> {
    /// The text around an atom that casts it, and whether that is a single `box` or `unbox`.
    pub(super) fn boxes(&mut self, cast: &Cast) -> Result<(Around, bool), Obstacle> {
        let is_small = self.has_few_parts(cast);
        let mut builder = Builder { writer: self, cast, parts: 0, is_compound: false };
        if !is_small {
            return Ok((builder.at_once(&cast.from, &cast.to.ty)?, true));
        }
        match builder.convert(&cast.from, &cast.to.ty) {
            Ok(around) if !around.before.is_empty() => Ok((around, !builder.is_compound)),
            _ => Ok((builder.at_once(&cast.from, &cast.to.ty)?, true)),
        }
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
            let source = self.types.unrefine(&cast.context, &from);
            let target = self.types.unrefine(&cast.context, &to);
            let unknown = || [Term::dynamic(), Term::dynamic()];
            match (parts(&source), parts(&target)) {
                (None, None) => {}
                (from, to) => pending.extend(
                    from.unwrap_or_else(unknown).into_iter().zip(to.unwrap_or_else(unknown)),
                ),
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
        let is_free = self.writer.types.is_subtype(&self.cast.context, from, to);
        let has_parts = ground(to).is_some();
        if is_free && !self.has_risky_part(to) && !(has_parts && self.has_risky_part(from)) {
            return Ok(Around::default());
        }
        let around =
            if is_free && !has_parts { Around::default() } else { self.take_apart(from, to)? };
        let head = self.writer.types.whnf(&self.cast.context, to);
        let is_unboxed_to = !is_free && !head.is_unknown() && ground(&head).is_none();
        if is_unboxed_to || !self.is_risky(to) {
            return Ok(around);
        }
        let value = self.writer.names.like("v");
        let ty = self.atom(to)?;
        let before = format!("(let {value} = ");
        let after = format!(" in let _ = {ty} in {value})");
        self.is_compound = true;
        Ok(around.then(Around { before, after }, &mut self.is_compound))
    }

    fn take_apart(&mut self, from: &Term, to: &Term) -> Result<Around, Obstacle> {
        let types = &mut self.writer.types;
        let context = &self.cast.context;
        self.parts += 1;
        // A place takes up to four steps: to its ground type, into `?`, and out the same way.
        if self.parts > 4 * PARTS {
            return Err(Obstacle::TooLarge);
        }
        let source = types.unrefine(context, from);
        let target = types.unrefine(context, to);
        let is_refined = matches!(types.whnf(context, to).node(), Node::Refine { .. });
        let consistency = types.consistency(context, from, to);
        let is_consistent = consistency.is_some();
        match (source.node(), target.node(), ground(&source), ground(&target)) {
            (.., Some(_)) if is_refined => Ok(self
                .convert(from, &target)?
                .then(self.keyword("unbox", to)?, &mut self.is_compound)),
            (Node::Unknown(_), _, _, Some(ground)) => {
                let unboxed = self.keyword("unbox", &ground)?;
                Ok(unboxed.then(self.convert(&ground, to)?, &mut self.is_compound))
            }
            (_, Node::Unknown(_), Some(ground), _) if !is_refined => {
                let grounded = self.convert(from, &ground)?;
                Ok(grounded.then(self.keyword("box", &ground)?, &mut self.is_compound))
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
                Ok(boxed.then(self.convert(&Term::dynamic(), to)?, &mut self.is_compound))
            }
        }
    }

    /// Whether computing the outermost form of the type may fail.
    fn is_risky(&mut self, ty: &Term) -> bool {
        let types = &mut self.writer.types;
        let context = &self.cast.context;
        let skipped = types.reduce(context, ty).skipped;
        !types.all_return(context, &skipped)
    }

    fn has_risky_part(&mut self, ty: &Term) -> bool {
        let mut found = false;
        ty.walk(&mut |part| {
            found = found || (!is_whnf(part) && self.is_risky(part));
            !found && ground(part).is_some()
        });
        found
    }

    fn at_once(&mut self, from: &Term, to: &Term) -> Result<Around, Obstacle> {
        let is_boxing = self.writer.types.whnf(&self.cast.context, to).is_unknown();
        let boxed = is_boxing.then(|| self.keyword("box", from).ok()).flatten();
        boxed.map_or_else(|| self.keyword("unbox", to), Ok)
    }

    fn keyword(&mut self, keyword: &str, ty: &Term) -> Result<Around, Obstacle> {
        Ok(Around { before: format!("({keyword} {} ", self.atom(ty)?), after: ")".into() })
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

/// The ground type of a function or a pair.
fn ground(ty: &Term) -> Option<Term> {
    match ty.node() {
        Node::Arrow { .. } => Some(Term::arrow(Term::dynamic(), Term::dynamic())),
        Node::Product(..) => Some(Term::product(Term::dynamic(), Term::dynamic())),
        _ => None,
    }
}

/// The two parts of a function type or a pair type.
fn parts(ty: &Term) -> Option<[Term; 2]> {
    match ty.node() {
        Node::Arrow { param, result, .. } => Some([param.ty.clone(), result.clone()]),
        Node::Product(first, second) => Some([first.clone(), second.clone()]),
        _ => None,
    }
}
