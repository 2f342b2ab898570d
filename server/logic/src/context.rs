//! What is known at one point of an item: its variables, and all that happened on the way there.

use std::ops::{Index, IndexMut};
use std::sync::Arc;

use seam_core::{Binder, Name, Pattern, Term, Var};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// Any value of its type.
    Parameter,
    /// A `<A>`: a type that is consistent only with itself and `?`.
    Generic,
    /// Bound by `let` or by a pattern.
    Bound,
    /// Made up by the checker, and never shown.
    Helper,
    /// A binder that a proof has renamed apart. It lives as long as the proof.
    Renamed,
}

/// Which values a witness may give a parameter.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Arguments {
    /// Any of its type.
    Any,
    /// The same, because its function is passed at a written type. Whether that function is called
    /// at all is up to the callee.
    AnyIfCalled,
    /// Only those that evaluation passes.
    Passed,
}

#[derive(Clone, Debug)]
pub struct Variable {
    pub var: Var,
    pub ty: Term,
    pub role: Role,
    /// What it was bound to. A recursive function's value mentions the variable itself.
    pub value: Option<Term>,
    pub arguments: Arguments,
}

/// All the variables of an item, whatever their scope. Each is bound in one place.
#[derive(Clone, Debug, Default)]
pub struct Variables(Vec<Variable>);

impl Variables {
    pub fn add(&mut self, name: Name, ty: Term, role: Role) -> Var {
        let var = Var { id: self.0.len() as u32 + 1, name };
        self.0.push(Variable { var, ty, role, value: None, arguments: Arguments::Any });
        var
    }

    /// As [`Self::add`], with the type.
    pub fn fresh(&mut self, name: Name, ty: Term, role: Role) -> Binder {
        Binder { var: self.add(name, ty.clone(), role), ty }
    }

    /// A helper that stands for `value`.
    pub fn define(&mut self, name: Name, ty: Term, value: Term) -> Var {
        let var = self.add(name, ty, Role::Helper);
        self[var].value = Some(value);
        var
    }

    pub fn get(&self, var: Var) -> Option<&Variable> {
        self.0.get((var.id as usize).checked_sub(1)?).filter(|found| found.var == var)
    }

    pub fn value(&self, var: Var) -> Option<&Term> {
        self.get(var)?.value.as_ref()
    }

    pub fn role(&self, var: Var) -> Option<Role> {
        Some(self.get(var)?.role)
    }

    pub fn binder(&self, var: Var) -> Binder {
        Binder { var, ty: self[var].ty.clone() }
    }

    pub fn count(&self) -> usize {
        self.0.len()
    }

    /// Drops the variables that were added since there were `count`.
    pub(crate) fn truncate(&mut self, count: usize) {
        self.0.truncate(count);
    }
}

impl Index<Var> for Variables {
    type Output = Variable;

    fn index(&self, var: Var) -> &Variable {
        &self.0[var.id as usize - 1]
    }
}

impl IndexMut<Var> for Variables {
    fn index_mut(&mut self, var: Var) -> &mut Variable {
        &mut self.0[var.id as usize - 1]
    }
}

#[derive(Clone, Debug)]
pub enum Fact {
    Parameter(Var),
    /// The variable's value has been evaluated.
    Defined(Var),
    /// An earlier operand has been evaluated.
    Evaluated(Term),
    Condition(Term, bool),
    Matched(Var, Box<Pattern>),
    /// An earlier case did not fit. The term is a `match` that is true if it does.
    Missed(Term),
    /// The expected function type gives the parameter this type, from which its argument is cast.
    Within(Var, Term),
}

/// The facts on the way to a point, in the order of evaluation. Copies share their past.
#[derive(Clone, Debug, Default)]
pub struct Context(Option<Arc<Link>>);

#[derive(Debug)]
struct Link {
    fact: Fact,
    before: Context,
    /// The number of facts up to here.
    len: usize,
}

impl Context {
    pub fn push(&mut self, fact: Fact) {
        let before = std::mem::take(self);
        self.0 = Some(Arc::new(Link { fact, len: before.len() + 1, before }));
    }

    pub fn with(&self, fact: Fact) -> Context {
        Context(Some(Arc::new(Link { fact, before: self.clone(), len: self.len() + 1 })))
    }

    /// Whether both are copies of one context.
    pub(crate) fn is(&self, other: &Context) -> bool {
        self.0.as_ref().map(Arc::as_ptr) == other.0.as_ref().map(Arc::as_ptr)
    }

    /// Whether it was made from `earlier`, so that all facts of that one hold here.
    pub(crate) fn extends(&self, earlier: &Context) -> bool {
        let mut past = self;
        while let Some(link) = &past.0
            && link.len > earlier.len()
        {
            past = &link.before;
        }
        past.is(earlier)
    }

    fn len(&self) -> usize {
        self.0.as_ref().map_or(0, |link| link.len)
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_none()
    }

    /// The latest first.
    pub fn facts(&self) -> impl Iterator<Item = &Fact> {
        std::iter::successors(self.0.as_deref(), |link| link.before.0.as_deref())
            .map(|link| &link.fact)
    }
}

impl Drop for Link {
    fn drop(&mut self) {
        // A loop, because the chain can be longer than the stack is deep.
        let mut next = self.before.0.take();
        while let Some(mut link) = next.and_then(Arc::into_inner) {
            next = link.before.0.take();
        }
    }
}
