//! The values of compile-time evaluation.

use std::rc::Rc;

use dashu_int::IBig;
use rustc_hash::FxHashSet;
use seam_core::{Ctor, Lit, Node, Party, Site, Term, Var, grow};

#[derive(Clone)]
pub enum Value {
    Lit(Lit),
    /// A pair, or data.
    Compound(Rc<Compound>),
    Function(Rc<Function>),
    /// A type with the variables of its parts. Its outermost form is computed, unless it is delayed.
    Type(Rc<(Term, Env)>),
    /// The type chosen for a type parameter. It holds integers, but no witness may depend on that.
    SomeType,
    /// A value of unknown type. Evaluation gives up if it has to look at one.
    Hidden,
}

pub struct Compound {
    /// Absent for a pair.
    pub ctor: Option<Ctor>,
    pub parts: Vec<Value>,
    has_function: bool,
}

pub enum Function {
    /// `own` is the name by which a recursive function calls itself.
    Closure { lambda: Term, env: Env, own: Option<Var> },
    /// Without `from` the function's type was unknown; without `to` it becomes so.
    /// `watched` is who answers for the function, if the cast is the one that is watched.
    Guarded { inner: Value, from: Option<Value>, to: Option<Value>, watched: Option<Party> },
    /// A parameter of this type, whose results are chosen.
    Chosen { ty: Value, id: usize },
}

impl Value {
    pub fn compound(ctor: Option<Ctor>, parts: Vec<Value>) -> Value {
        let has_function = parts.iter().any(Value::has_function);
        Value::Compound(Rc::new(Compound { ctor, parts, has_function }))
    }

    pub(crate) fn function(function: Function) -> Value {
        Value::Function(Rc::new(function))
    }

    pub fn has_function(&self) -> bool {
        match self {
            Value::Function(_) => true,
            Value::Compound(compound) => compound.has_function,
            _ => false,
        }
    }

    /// Whether a witness names a variable with this value.
    pub fn is_shown(&self) -> bool {
        !matches!(self, Value::Hidden | Value::SomeType)
    }

    pub fn as_int(&self) -> Option<&IBig> {
        match self {
            Value::Lit(Lit::Int(n)) => Some(n),
            _ => None,
        }
    }

    /// The number of a function whose results are chosen.
    pub fn chosen_function(&self) -> Option<usize> {
        match self {
            Value::Function(function) if let Function::Chosen { id, .. } = **function => Some(id),
            _ => None,
        }
    }

    /// Whether it is a chosen function whose result type mentions its argument.
    pub fn is_dependent(&self) -> bool {
        let Value::Function(function) = self else { return false };
        let Function::Chosen { ty, .. } = &**function else { return false };
        matches!(ty.as_type(), Some((Node::Arrow { param, result, .. }, _)) if result.mentions(param.var))
    }

    /// The variable that a closure binds when it is called.
    pub fn parameter(&self) -> Option<Var> {
        let Value::Function(function) = self else { return None };
        let Function::Closure { lambda, .. } = &**function else { return None };
        let Node::Lambda { param, .. } = lambda.node() else { return None };
        Some(param.var)
    }

    /// Whether the cast at `site` is in the code of this type or function, or of one that it uses.
    pub fn has_cast(&self, site: Site) -> bool {
        let mut pending = vec![self];
        let mut seen = FxHashSet::default();
        while let Some(value) = pending.pop() {
            let (code, env) = match value {
                Value::Type(ty) => (&ty.0, &ty.1),
                Value::Function(function)
                    if let Function::Closure { lambda, env, .. } = &**function =>
                {
                    (lambda, env)
                }
                _ => continue,
            };
            if !seen.insert(std::ptr::from_ref(env)) {
                continue;
            }
            if code.contains(|it| matches!(it.node(), Node::Cast { site: own, .. } if *own == site))
            {
                return true;
            }
            pending.extend(code.free_vars().into_iter().filter_map(|var| env.get(var)));
        }
        false
    }

    pub(crate) fn as_type(&self) -> Option<(&Node, &Env)> {
        match self {
            Value::Type(ty) if ty.0.is_type_former() => Some((ty.0.node(), &ty.1)),
            _ => None,
        }
    }
}

impl Drop for Compound {
    fn drop(&mut self) {
        grow(|| self.parts.clear());
    }
}

/// The variables that evaluation has bound, innermost first.
#[derive(Clone, Default)]
pub struct Env(Option<Rc<Binding>>);

struct Binding {
    var: Var,
    value: Value,
    outer: Env,
}

impl Env {
    pub(crate) fn with(&self, var: Var, value: Value) -> Env {
        Env(Some(Rc::new(Binding { var, value, outer: self.clone() })))
    }

    pub fn get(&self, var: Var) -> Option<&Value> {
        self.bindings().find(|(own, _)| *own == var).map(|(_, value)| value)
    }

    pub(crate) fn bindings(&self) -> impl Iterator<Item = (Var, &Value)> {
        std::iter::successors(self.0.as_deref(), |binding| binding.outer.0.as_deref())
            .map(|binding| (binding.var, &binding.value))
    }
}

impl Drop for Binding {
    fn drop(&mut self) {
        grow(|| {
            self.outer.0 = None;
            self.value = Value::Hidden;
        });
    }
}
