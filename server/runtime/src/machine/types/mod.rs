//! Evaluating types, as far as a cast needs them.

mod facts;

use seam_core::{Base, Ctor, Global, Node, Program, Term};
use smallvec::SmallVec;

pub(super) use self::facts::{Identity, TypeFacts};
use super::Machine;
use super::shapes::ShapeId;
use super::templates::{Env, TemplateId, lookup};
use super::value::Value;
use crate::meet::{self, Outline, Types};
use crate::stop::{Outcome, Stop};

/// A type in weak head normal form. Its parts are not evaluated yet.
pub(super) enum Form {
    Unknown,
    Base(Base),
    /// This holds the whole type, as does `Refine`.
    Arrow(Value),
    Refine(Value),
    /// With the shape of its values.
    Components(ShapeId, SmallVec<[Value; 2]>),
    Data(Global, Vec<Value>),
    /// What a pattern asks of a value: this constructor, whatever its type's arguments are.
    Erased(Ctor),
}

impl Machine<'_> {
    pub(super) fn form(&mut self, ty: &Value) -> Outcome<Form> {
        let head = self.whnf(ty.clone())?;
        let (term, env) = self.open(&head)?;
        Ok(match term.node() {
            Node::Unknown(_) | Node::Base(Base::EMPTY) => Form::Unknown,
            Node::Base(base) => Form::Base(*base),
            Node::Arrow { .. } => Form::Arrow(head),
            Node::Refine { .. } => Form::Refine(head),
            _ if let Some(shape) = ShapeId::of_type(&term) => {
                let mut components = SmallVec::new();
                for part in term.parts().iter() {
                    components.push(self.delay(part.ty, &env)?);
                }
                Form::Components(shape, components)
            }
            Node::Data { data, args } => {
                // An index is a value, which is compared and so is needed now.
                let argument = |(index, arg)| {
                    if meet::is_type_parameter(&self.image.program, *data, index) {
                        self.delay(arg, &env)
                    } else {
                        self.evaluate(arg, &env)
                    }
                };
                Form::Data(*data, args.iter().enumerate().map(argument).collect::<Outcome<_>>()?)
            }
            _ => return Err(Stop::stuck()),
        })
    }

    /// As [`Self::form`], less the outer refinements.
    pub(super) fn unrefined_form(&mut self, ty: &Value) -> Outcome<Form> {
        let mut form = self.form(ty)?;
        while let Form::Refine(refinement) = &form {
            self.count_step()?;
            let base = self.binder_type(refinement)?;
            form = self.form(&base)?;
        }
        Ok(form)
    }

    /// Evaluates a type to weak head normal form.
    fn whnf(&mut self, mut ty: Value) -> Outcome<Value> {
        loop {
            let (term, env) = self.open(&ty)?;
            if term.is_type_former() {
                return Ok(ty);
            }
            ty = self.evaluate(&term, &env)?;
        }
    }

    pub(super) fn open(&self, ty: &Value) -> Outcome<(Term, Env)> {
        self.image.templates.open(ty).ok_or_else(Stop::stuck)
    }

    fn delay(&mut self, term: &Term, env: &Env) -> Outcome<Value> {
        self.image.templates.instantiate(term, env).ok_or_else(Stop::stuck)
    }

    fn evaluate(&mut self, term: &Term, env: &Env) -> Outcome<Value> {
        match term.node() {
            Node::Lit(lit) => return Ok(Value::from_lit(lit.clone())),
            Node::Var(_) => return self.delay(term, env),
            _ if term.is_type_former() => return self.delay(term, env),
            _ => {}
        }
        let id = self.image.templates.id(term);
        let vars = self.image.templates[id].vars.clone();
        let code = self.image.templates[id].code.unwrap_or_else(|| self.image.compile(&vars, term));
        self.image.templates[id].code = Some(code);
        self.execute_quietly(code, vars.iter().filter_map(|var| lookup(env, *var)))
    }

    /// The parameter type of a function type, or the base type of a refinement.
    pub(super) fn binder_type(&mut self, ty: &Value) -> Outcome<Value> {
        let (term, env) = self.open(ty)?;
        match term.node() {
            Node::Arrow { param: binder, .. } | Node::Refine { binder, .. } => {
                self.delay(&binder.ty, &env)
            }
            _ => Err(Stop::stuck()),
        }
    }

    /// The result type of a function type. Only a dependent one looks at the argument.
    pub(super) fn result_type(&mut self, arrow: &Value, argument: &Value) -> Outcome<Value> {
        let (term, mut env) = self.open(arrow)?;
        let Node::Arrow { param, result, .. } = term.node() else { return Err(Stop::stuck()) };
        env.push((param.var, argument.clone()));
        self.delay(result, &env)
    }

    /// Runs a refinement's predicate.
    pub(super) fn satisfies(&mut self, refinement: &Value, value: &Value) -> Outcome<bool> {
        let refinement = refinement.as_type().ok_or_else(Stop::stuck)?;
        let id = TemplateId(refinement.id());
        let code = match self.image.templates[id].code {
            Some(code) => code,
            None => {
                let term = self.image.templates[id].term.clone();
                let vars = &self.image.templates[id].vars;
                let Node::Refine { binder, predicate } = term.node() else {
                    return Err(Stop::stuck());
                };
                let code = self.image.compile(&[vars, &[binder.var][..]].concat(), predicate);
                *self.image.templates[id].code.insert(code)
            }
        };
        let truth = self.execute_quietly(code, refinement.fields().iter().chain([value]))?;
        truth.as_bool().ok_or_else(Stop::stuck)
    }

    pub(super) fn outline(&mut self, ty: &Value) -> Outcome<Outline> {
        let (term, env) = self.open(ty)?;
        let outline = Outline::of(self, term, env)?;
        Ok(self.coercions.share(outline))
    }
}

impl Types for Machine<'_> {
    type Env = Env;
    type Key = TypeKey;

    fn program(&self) -> &Program {
        &self.image.program
    }

    fn unfold(&mut self, term: &Term, env: &Env) -> Outcome<(Term, Env)> {
        let ty = self.delay(term, env)?;
        if matches!(term.node(), Node::Var(_)) {
            return self.open(&ty);
        }
        let head = self.whnf(ty)?;
        self.open(&head)
    }

    fn key(&mut self, term: &Term, env: &Env) -> Outcome<TypeKey> {
        let template = self.image.templates.id(term);
        let mut values = SmallVec::new();
        for var in self.image.templates[template].vars.clone().iter() {
            let value = lookup(env, *var).ok_or_else(Stop::stuck)?;
            values.push(self.identity(value).map_or(ValueKey::Bits(value.bits()), ValueKey::Type));
        }
        let template = if matches!(term.node(), Node::Var(_)) { None } else { Some(template.0) };
        Ok(TypeKey { template, values })
    }
}

/// A term, unless it is only a variable, and the values of its variables.
#[derive(PartialEq, Eq, Hash)]
pub(super) struct TypeKey {
    template: Option<u32>,
    values: SmallVec<[ValueKey; 2]>,
}

#[derive(PartialEq, Eq, Hash)]
enum ValueKey {
    Type(Identity),
    Bits(u64),
}
