//! A type at run time is a template, which is a term, with values for its free variables.

use std::rc::Rc;

use rustc_hash::FxHashMap;
use seam_core::{Node, Term, Var};
use smallvec::SmallVec;

use super::code::CodeId;
use super::value::Value;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct TemplateId(pub(super) u32);

pub(super) struct Template {
    pub(super) term: Term,
    pub(super) vars: Rc<[Var]>,
    /// A function of `vars` that evaluates the term. For a refinement it is the predicate, and
    /// takes the value too.
    pub(super) code: Option<CodeId>,
    /// The only instance, if there are no variables.
    closed: Option<Value>,
}

/// Values of variables. Of two entries for one variable the later counts.
pub(super) type Env = SmallVec<[(Var, Value); 4]>;

pub(super) fn lookup(env: &[(Var, Value)], var: Var) -> Option<&Value> {
    env.iter().rfind(|(own, _)| *own == var).map(|(_, value)| value)
}

pub(super) struct Templates {
    all: Vec<Template>,
    by_address: FxHashMap<usize, TemplateId>,
    unknown: Term,
    ground_arrow: Term,
}

impl Default for Templates {
    fn default() -> Templates {
        let unknown = Term::dynamic();
        let ground_arrow = Term::arrow(unknown.clone(), unknown.clone());
        Templates { all: Vec::new(), by_address: FxHashMap::default(), unknown, ground_arrow }
    }
}

impl Templates {
    pub(super) fn id(&mut self, term: &Term) -> TemplateId {
        *self.by_address.entry(term.address()).or_insert_with(|| {
            let id = TemplateId(self.all.len() as u32);
            let vars: Rc<[Var]> = term.free_vars().into();
            let closed =
                if vars.is_empty() { Some(Value::ty(id, 0, |_| Value::unit())) } else { None };
            self.all.push(Template { term: term.clone(), vars, code: None, closed });
            id
        })
    }

    /// Makes later types compile their code anew, because definitions have changed.
    pub(super) fn forget(&mut self) {
        self.by_address.clear();
    }

    /// The type that `term` stands for, not yet evaluated. Nothing if `env` lacks a variable.
    pub(super) fn instantiate(&mut self, term: &Term, env: &[(Var, Value)]) -> Option<Value> {
        if let Node::Var(var) = term.node() {
            return lookup(env, *var).cloned();
        }
        let id = self.id(term);
        let template = &self[id];
        if template.closed.is_some() {
            return template.closed.clone();
        }
        let captures = template.vars.iter().map(|var| lookup(env, *var));
        let captures: SmallVec<[&Value; 4]> = captures.collect::<Option<_>>()?;
        Some(Value::ty(id, captures.len() as u32, |index| captures[index as usize].clone()))
    }

    pub(super) fn term(&self, ty: &Value) -> Option<&Term> {
        Some(&self[TemplateId(ty.as_type()?.id())].term)
    }

    /// The term of a type, and the values of its variables.
    pub(super) fn open(&self, ty: &Value) -> Option<(Term, Env)> {
        let ty = ty.as_type()?;
        let template = &self[TemplateId(ty.id())];
        let mut env = Env::new();
        let values = ty.fields();
        for (index, var) in template.vars.iter().enumerate() {
            env.push((*var, values[index].clone()));
        }
        Some((template.term.clone(), env))
    }

    pub(super) fn unknown(&mut self) -> Value {
        self.instantiate(&self.unknown.clone(), &[]).expect("the type is closed")
    }

    /// `? -> ?`
    pub(super) fn ground_arrow(&mut self) -> Value {
        self.instantiate(&self.ground_arrow.clone(), &[]).expect("the type is closed")
    }
}

impl std::ops::Index<TemplateId> for Templates {
    type Output = Template;

    fn index(&self, id: TemplateId) -> &Template {
        &self.all[id.0 as usize]
    }
}

impl std::ops::IndexMut<TemplateId> for Templates {
    fn index_mut(&mut self, id: TemplateId) -> &mut Template {
        &mut self.all[id.0 as usize]
    }
}
