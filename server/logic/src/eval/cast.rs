//! Lazy casts. A value is the same at every type, but for the guards on its functions.

use seam_core::{Base, CtorDecl, CtorKind, Node, Party, Term, grow};

use super::value::Compound;
use super::{Caught, Env, Evaluator, Function, Outcome, Stop, Value};

impl Evaluator<'_, '_> {
    /// Nothing if the cast rejects the value.
    pub fn cast_between(
        &mut self,
        value: &Value,
        from: &Term,
        to: &Term,
        env: &Env,
    ) -> Outcome<Option<Value>> {
        let [from, to] = self.cast_types(value, from, to, env)?;
        self.cast(value, from.as_ref(), to.as_ref(), None)
    }

    /// The source type is needed only to guard functions.
    pub fn cast_types(
        &mut self,
        value: &Value,
        from: &Term,
        to: &Term,
        env: &Env,
    ) -> Outcome<[Option<Value>; 2]> {
        let mut source = None;
        if value.has_function() {
            source = Some(self.in_source(|this| this.eval(from, env))?);
        }
        Ok([source, Some(self.force(to, env)?)])
    }

    /// A type that is absent is `?`. `watched` is who answers for the value, if this is a part of
    /// the cast that is watched.
    pub(crate) fn cast(
        &mut self,
        value: &Value,
        from: Option<&Value>,
        to: Option<&Value>,
        watched: Option<Party>,
    ) -> Outcome<Option<Value>> {
        self.spend(1)?;
        let Some(to) = to else { return self.inject(value, from, watched).map(Some) };
        let Some((target, env)) = to.as_type() else {
            let fits = matches!((to, value), (Value::SomeType, Value::Lit(seam_core::Lit::Int(_))));
            return if fits { Ok(Some(value.clone())) } else { Err(Stop::GivesUp) };
        };
        let fits = match (target, value) {
            (Node::Unknown(_), _) => return self.inject(value, from, watched).map(Some),
            (Node::Refine { binder, predicate }, _) => {
                let base = self.force(&binder.ty, env)?;
                let Some(value) = grow(|| self.cast(value, from, Some(&base), watched))? else {
                    return Ok(None);
                };
                let holds = self.is_true(predicate, &env.with(binder.var, value.clone()))?;
                return Ok(holds.then_some(value));
            }
            (_, Value::Hidden) | (Node::Base(Base::EMPTY), _) => return Err(Stop::GivesUp),
            (Node::Base(Base::Type), _) => matches!(value, Value::Type(_) | Value::SomeType),
            (Node::Base(any @ (Base::AnyData | Base::AnyOpen)), Value::Compound(data)) => {
                let fits =
                    data.ctor.as_ref().is_some_and(|it| *any == Base::AnyData || it.is_open());
                return if fits { self.inject(value, from, watched).map(Some) } else { Ok(None) };
            }
            (Node::Base(base), Value::Lit(lit)) => lit.base() == *base,
            (Node::Arrow { .. }, Value::Function(_)) => {
                let from = self.unrefine_source(from)?;
                if self.heeds_eager {
                    self.require_meet(value, from.as_ref(), to)?;
                }
                let inner = value.clone();
                let to = Some(to.clone());
                return Ok(Some(Value::function(Function::Guarded { inner, from, to, watched })));
            }
            (Node::Arrow { .. }, _) if self.heeds_eager => {
                // An eager cast computes the type before it looks at the value.
                self.require_meet(value, None, to)?;
                false
            }
            (Node::Product(..), Value::Compound(pair)) if pair.ctor.is_none() => {
                return grow(|| self.cast_parts(value, pair, from, Some(to), watched));
            }
            (Node::Data { data, .. }, Value::Compound(compound)) => match &compound.ctor {
                Some(ctor) if ctor.data() == Some(*data) => {
                    return grow(|| self.cast_parts(value, compound, from, Some(to), watched));
                }
                // Classifying data is left to the run time.
                Some(ctor) if !matches!(ctor.kind, CtorKind::Declared { .. }) => {
                    return Err(Stop::GivesUp);
                }
                _ => false,
            },
            _ => false,
        };
        // A made-up type holds integers, but another choice might have had the right form.
        if !fits
            && self.choices.has_some_type
            && matches!(value, Value::Lit(seam_core::Lit::Int(_)))
        {
            return Err(Stop::GivesUp);
        }
        Ok(fits.then(|| value.clone()))
    }

    /// The type less its refinements. Nothing if that is unknown.
    pub fn unrefine(&mut self, ty: Option<&Value>) -> Outcome<Option<Value>> {
        let mut ty = ty.cloned();
        while let Some((node, env)) = ty.as_ref().and_then(Value::as_type) {
            ty = match node {
                Node::Refine { binder, .. } => Some(self.force(&binder.ty, env)?),
                Node::Unknown(_) | Node::Base(Base::AnyData | Base::AnyOpen) => None,
                _ => break,
            };
            self.spend(1)?;
        }
        Ok(ty)
    }

    fn unrefine_source(&mut self, from: Option<&Value>) -> Outcome<Option<Value>> {
        self.in_source(|this| this.unrefine(from))
    }

    fn inject(&mut self, value: &Value, from: Option<&Value>, watched: Option<Party>) -> Outcome {
        if !value.has_function() {
            return Ok(value.clone());
        }
        Ok(match (value, self.unrefine_source(from)?) {
            (Value::Compound(compound), from @ Some(_)) => {
                grow(|| self.cast_parts(value, compound, from.as_ref(), None, watched))?
                    .ok_or(Stop::Fails)?
            }
            (_, Some(from)) => {
                if self.heeds_eager {
                    self.require_meet(value, None, &from)?;
                }
                let from = Some(from);
                Value::function(Function::Guarded { inner: value.clone(), from, to: None, watched })
            }
            (_, None) => value.clone(),
        })
    }

    fn cast_parts(
        &mut self,
        value: &Value,
        compound: &Compound,
        from: Option<&Value>,
        to: Option<&Value>,
        watched: Option<Party>,
    ) -> Outcome<Option<Value>> {
        let from = if value.has_function() { self.unrefine_source(from)? } else { None };
        let mut sources =
            self.in_source(|this| this.part_types(compound.ctor.as_ref(), from.as_ref()))?;
        let mut targets = self.part_types(compound.ctor.as_ref(), to)?;
        let mut parts = Vec::with_capacity(compound.parts.len());
        for part in &compound.parts {
            let from = self.in_source(|this| sources.next(this))?;
            let to = targets.next(self)?;
            let Some(cast) = self.cast(part, from.as_ref(), to.as_ref(), watched)? else {
                return Ok(None);
            };
            sources.bind(part);
            targets.bind(&cast);
            parts.push(cast);
        }
        let rebuilt = || Value::compound(compound.ctor.clone(), parts);
        Ok(Some(if value.has_function() { rebuilt() } else { value.clone() }))
    }

    /// The types of the parts of a pair, or of the fields of `ctor`, at the unrefined type `ty`.
    pub(crate) fn part_types(
        &mut self,
        ctor: Option<&seam_core::Ctor>,
        ty: Option<&Value>,
    ) -> Outcome<PartTypes> {
        let Some(ty) = ty else { return Ok(PartTypes::default()) };
        let (node, env) = ty.as_type().ok_or(Stop::GivesUp)?;
        match (node, ctor) {
            (Node::Product(a, b), None) => Ok(PartTypes {
                pair: Some([a.clone(), b.clone()]),
                env: env.clone(),
                ..Default::default()
            }),
            (Node::Data { args, data }, Some(ctor)) if ctor.data() == Some(*data) => {
                let decl = self.reasoner.items.ctor(ctor).ok_or(Stop::GivesUp)?;
                let mut inner = Env::default();
                for (param, arg) in decl.params.iter().zip(args) {
                    let is_type = param.ty.is_base(Base::Type);
                    let value = if is_type { self.delay(arg, env)? } else { self.eval(arg, env)? };
                    inner = inner.with(param.var, value);
                }
                Ok(PartTypes { decl: Some(decl), env: inner, ..Default::default() })
            }
            _ => Err(Stop::GivesUp),
        }
    }

    pub fn domain(&mut self, arrow: Option<&Value>) -> Outcome<Option<Value>> {
        let Some(arrow) = arrow else { return Ok(None) };
        let Some((Node::Arrow { param, .. }, env)) = arrow.as_type() else {
            return Err(Stop::GivesUp);
        };
        self.force(&param.ty, env).map(Some)
    }

    pub fn codomain(&mut self, arrow: Option<&Value>, argument: &Value) -> Outcome<Option<Value>> {
        let Some(arrow) = arrow else { return Ok(None) };
        let Some((Node::Arrow { param, result, .. }, env)) = arrow.as_type() else {
            return Err(Stop::GivesUp);
        };
        self.force(result, &env.with(param.var, argument.clone())).map(Some)
    }

    pub(super) fn call_guarded(
        &mut self,
        inner: &Value,
        [from, to]: [Option<&Value>; 2],
        watched: Option<Party>,
        argument: Value,
    ) -> Outcome {
        let offered = self.in_source(|this| this.domain(to))?;
        let demanded = self.domain(from)?;
        let passed = self.enforce(&argument, [offered, demanded], watched.map(Party::other))?;
        let result = self.call(inner, passed.clone())?;
        let given = self.in_source(|this| this.codomain(from, &passed))?;
        let types = [given, self.codomain(to, &argument)?];
        self.enforce(&result, types, watched)
    }

    fn enforce(
        &mut self,
        value: &Value,
        [from, to]: [Option<Value>; 2],
        watched: Option<Party>,
    ) -> Outcome {
        match (self.cast(value, from.as_ref(), to.as_ref(), watched)?, watched) {
            (Some(cast), _) => Ok(cast),
            (None, Some(party)) if self.watch.is_some() => {
                Err(self.catch(Caught::new(value, party)))
            }
            (None, _) => Err(Stop::Fails),
        }
    }
}

/// Walks the types of a value's parts, each of which may mention the parts before it.
#[derive(Default)]
pub(crate) struct PartTypes {
    pair: Option<[Term; 2]>,
    decl: Option<std::sync::Arc<CtorDecl>>,
    env: Env,
    index: usize,
}

impl PartTypes {
    pub(crate) fn next(&mut self, evaluator: &mut Evaluator) -> Outcome<Option<Value>> {
        let field = self.decl.as_ref().map(|decl| &decl.fields[self.index].ty);
        let ty = field.or(self.pair.as_ref().map(|pair| &pair[self.index]));
        ty.map(|ty| evaluator.force(ty, &self.env)).transpose()
    }

    /// Moves on, now that the value of the current part is known.
    pub(crate) fn bind(&mut self, value: &Value) {
        if let Some(decl) = &self.decl {
            self.env = self.env.with(decl.fields[self.index].var, value.clone());
        }
        self.index += 1;
    }
}
