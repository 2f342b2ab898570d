//! Matching values against patterns.

use seam_core::{Arm, Ctor, Pattern, Term, grow};

use super::{Env, Evaluator, Outcome, Stop, Value};

impl Evaluator<'_, '_> {
    /// The body of the first case that fits, with its variables.
    pub(super) fn select<'t>(
        &mut self,
        value: &Value,
        arms: &'t [Arm],
        env: &Env,
    ) -> Outcome<(&'t Term, Env)> {
        for arm in arms {
            let mut env = env.clone();
            if self.matches(value, &arm.pattern, &mut env)?
                && arm.guard.as_ref().map_or(Ok(true), |guard| self.is_true(guard, &env))?
            {
                return Ok((&arm.body, env));
            }
        }
        Err(Stop::Fails)
    }

    pub(crate) fn matches(
        &mut self,
        value: &Value,
        pattern: &Pattern,
        env: &mut Env,
    ) -> Outcome<bool> {
        self.spend(1)?;
        let (ctor, parts) = match value {
            Value::Compound(compound) => (compound.ctor.as_ref(), &compound.parts[..]),
            _ => (None, &[][..]),
        };
        match (pattern, ctor) {
            (Pattern::Any, _) => Ok(true),
            (Pattern::Bind(binder, inner), _) => {
                *env = env.with(binder.var, value.clone());
                self.matches(value, inner, env)
            }
            (Pattern::Test { from, to, inner, .. }, _) => {
                let cast = self.under_both(|this| this.cast_between(value, from, to, env))?;
                cast.map_or(Ok(false), |value| self.matches(&value, inner, env))
            }
            _ if matches!(value, Value::Hidden) => Err(Stop::GivesUp),
            (Pattern::Lit(wanted), _) => Ok(matches!(value, Value::Lit(lit) if lit.equals(wanted))),
            (Pattern::Pair(first, second), None) if !parts.is_empty() => {
                self.all_match(parts.iter().zip([&**first, second]), env)
            }
            (Pattern::Declared { ctor: wanted, fields, dynamic }, Some(ctor)) if ctor == wanted => {
                let erased = dynamic.map(|_| self.under_both(|it| it.at_erased_types(ctor, parts)));
                let erased = erased.transpose()?;
                match &erased {
                    Some(None) => Ok(false),
                    Some(Some(parts)) => self.all_match(parts.iter().zip(fields), env),
                    None => self.all_match(parts.iter().zip(fields), env),
                }
            }
            (Pattern::Declared { ctor: wanted, .. }, Some(ctor)) => {
                let may_be_classified = ctor.data().is_none() && ctor.name == wanted.name;
                if may_be_classified || ctor.name.is_empty() {
                    Err(Stop::GivesUp)
                } else {
                    Ok(false)
                }
            }
            (Pattern::Positional { name, fields }, Some(ctor)) => Ok(ctor.name == *name
                && parts.len() == fields.len()
                && self.all_match(parts.iter().zip(fields), env)?),
            (Pattern::Labelled { name, fields }, Some(ctor))
                if name.is_none_or(|it| it == ctor.name) =>
            {
                let find = |(label, pattern)| Some((&parts[ctor.position(label)?], pattern));
                let found: Option<Vec<_>> = fields.iter().map(|(l, p)| find((*l, p))).collect();
                found.map_or(Ok(false), |pairs| self.all_match(pairs.into_iter(), env))
            }
            _ => Ok(false),
        }
    }

    /// A pattern's cast decides which case runs, so it has to end alike under both semantics.
    fn under_both<T>(&mut self, cast: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.heeds_eager, true);
        let outcome = cast(self);
        self.heeds_eager = outer;
        outcome
    }

    fn all_match<'v>(
        &mut self,
        pairs: impl Iterator<Item = (&'v Value, &'v Pattern)>,
        env: &mut Env,
    ) -> Outcome<bool> {
        for (value, pattern) in pairs {
            if !grow(|| self.matches(value, pattern, env))? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn at_erased_types(&mut self, ctor: &Ctor, parts: &[Value]) -> Outcome<Option<Vec<Value>>> {
        let decl = self.reasoner.items.ctor(ctor).ok_or(Stop::GivesUp)?;
        let mut env = Env::default();
        let mut cast = Vec::new();
        for (field, part) in decl.erased.iter().zip(parts) {
            let to = self.force(&field.ty, &env)?;
            let Some(value) = self.cast(part, None, Some(&to), None)? else { return Ok(None) };
            env = env.with(field.var, value.clone());
            cast.push(value);
        }
        Ok(Some(cast))
    }
}
