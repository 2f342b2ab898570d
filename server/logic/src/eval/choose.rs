//! Choosing values of a type, for witnesses.
//!
//! A run follows a list of numbered choices, in which 0 is the simplest. Raising one number at a
//! time visits every list once, those with the least sum first.

use std::collections::VecDeque;

use dashu_int::IBig;
use seam_core::{Base, Ctor, CtorInfo, Global, Lit, Name, Node, Term, grow};

use super::{Env, Evaluator, Function, Outcome, Stop, Value};

/// A constructor that fits any open type that does not declare it.
const UNDECLARED: &str = "Undeclared";

/// How many chosen integers lend their neighbours to the next.
const NEIGHBOURS: usize = 6;

/// What a model of the prover suggests for a value.
#[derive(Clone, Debug, Default)]
pub enum Hint {
    #[default]
    None,
    Lit(Lit),
    /// Without a constructor it is a pair.
    Compound(Option<Name>, Vec<Hint>),
    /// For a function, results at some arguments.
    Table(Vec<(Hint, Hint)>),
}

impl Hint {
    pub fn as_lit(&self) -> Option<&Lit> {
        match self {
            Hint::Lit(lit) => Some(lit),
            _ => None,
        }
    }
}

#[derive(Default)]
pub struct Choices {
    /// Literals of the program, to try after the smallest values.
    pub literals: Vec<Lit>,
    /// Whether this run has made up a type, on which no witness may depend.
    pub(super) has_some_type: bool,
    planned: Vec<usize>,
    /// For each choice of this run, whether the next number is worth trying.
    has_more: Vec<bool>,
    queue: VecDeque<Vec<usize>>,
    integers: Vec<IBig>,
    /// For each chosen function, its hint and the calls that it has answered.
    functions: Vec<(Hint, Vec<(Value, Value)>)>,
    /// How many of those belong to an enclosing run.
    borrowed: usize,
}

impl Choices {
    pub fn restart(&mut self) {
        *self = Choices { literals: std::mem::take(&mut self.literals), ..Choices::default() };
    }

    /// Moves on to the next list of choices, if there is one.
    pub fn advance(&mut self, room: usize) -> bool {
        for index in self.planned.len().saturating_sub(1)..self.has_more.len() {
            if self.has_more[index] && self.queue.len() < room {
                let mut next = self.planned.clone();
                next.resize(index + 1, 0);
                next[index] += 1;
                self.queue.push_back(next);
            }
        }
        self.rewind();
        self.queue.pop_front().map(|next| self.planned = next).is_some()
    }

    /// Starts the current list of choices again.
    pub fn rewind(&mut self) {
        self.has_more.clear();
        self.has_some_type = false;
        self.integers.clear();
        self.functions.truncate(self.borrowed);
    }

    pub(crate) fn pick(&mut self, count: usize) -> usize {
        let chosen = self.planned.get(self.has_more.len()).copied().unwrap_or(0);
        self.has_more.push(chosen + 1 < count);
        chosen
    }

    pub fn calls(&self, id: usize) -> &[(Value, Value)] {
        &self.functions[id].1
    }

    fn candidates(&self, base: Base) -> Vec<Lit> {
        let mut all: Vec<Lit> = match base {
            Base::Unit => return vec![Lit::Unit],
            Base::Bool => return vec![Lit::Bool(false), Lit::Bool(true)],
            Base::Int => [0, 1, -1, 2, 3, -2].map(|n| Lit::Int(n.into())).into(),
            Base::Float => [0.0, 1.0, -1.0, 0.5].map(Lit::Float).into(),
            _ => ["", "a", "b", " ", "ab"].map(|text| Lit::Str(text.into())).into(),
        };
        let written = self.literals.iter().filter(|lit| lit.base() == base).cloned();
        let chosen = self.integers.iter().rev().take(NEIGHBOURS);
        let larger = [4, 5, 7, 10, -10, 100].map(|n| Lit::Int(n.into()));
        let mut add = |lit: Lit| {
            if !all.contains(&lit) && lit.base() == base {
                all.push(lit);
            }
        };
        for lit in written.chain(chosen.cloned().map(Lit::Int)) {
            add(lit.clone());
            if let Lit::Int(n) = lit {
                add(Lit::Int(&n + 1));
                add(Lit::Int(n - 1));
            }
        }
        larger.into_iter().for_each(add);
        all
    }
}

impl Evaluator<'_, '_> {
    /// A value of type `ty`. It fails if the choices lead to none.
    pub fn choose(&mut self, ty: &Value, hint: &Hint) -> Outcome {
        self.choose_at(ty, hint, 0)
    }

    /// The `rank`th simplest value of type `ty`, or else the last. It is no choice of this run.
    pub fn example(&mut self, ty: &Value, rank: usize) -> Option<Value> {
        // A refinement in the type may call a function that this run has chosen.
        let functions = self.choices.functions.clone();
        let inner = Choices { borrowed: functions.len(), functions, ..Choices::default() };
        let outer = std::mem::replace(&mut self.choices, inner);
        let mut chosen = self.choose(ty, &Hint::None).ok();
        for _ in 0..rank {
            if !self.choices.advance(rank) {
                break;
            }
            chosen = self.choose(ty, &Hint::None).ok().or(chosen);
        }
        self.choices = outer;
        chosen.filter(|value| !value.has_function())
    }

    /// An argument for a parameter of type `Type`. Unlike a generic one it may be mixed up with
    /// another type, and only types with no value in common show that.
    pub(crate) fn choose_type(&mut self) -> Value {
        match [None, Some(Base::Bool), Some(Base::Unit)][self.choices.pick(3)] {
            Some(base) => Value::Type((Term::base(base), Env::default()).into()),
            None => Value::SomeType,
        }
    }

    fn choose_at(&mut self, ty: &Value, hint: &Hint, depth: usize) -> Outcome {
        self.spend(1)?;
        let Some(base) = self.unrefine(Some(ty))? else {
            // No witness needs a value of unknown type, but the type may still say what it is not.
            return self.refine(Value::Hidden, ty);
        };
        let value = match base.as_type().map(|(node, _)| node) {
            None if matches!(base, Value::SomeType) => {
                return self.choose_literal(Base::Int, ty, hint);
            }
            Some(Node::Base(Base::Type)) => {
                self.choices.has_some_type = true;
                Value::SomeType
            }
            Some(Node::Base(base)) => return self.choose_literal(*base, ty, hint),
            Some(Node::Arrow { .. }) => {
                self.choices.functions.push((hint.clone(), Vec::new()));
                let id = self.choices.functions.len() - 1;
                Value::function(Function::Chosen { ty: base.clone(), id })
            }
            Some(Node::Product(..)) => self.choose_parts(None, &base, hint, depth)?,
            Some(Node::Data { data, .. })
                if depth < self.reasoner.limits.chosen_depth
                    || matches!(hint, Hint::Compound(..)) =>
            {
                let mut ctors = self.reasoner.items.ctors(*data).ok_or(Stop::GivesUp)?;
                ctors.sort_by_key(|decl| decl.fields.len());
                let hinted = ctors.iter().position(
                    |decl| matches!(hint, Hint::Compound(Some(name), _) if *name == decl.ctor.name),
                );
                let is_open = self.reasoner.items.is_open(*data);
                let index =
                    hinted.unwrap_or_else(|| self.choices.pick(ctors.len() + usize::from(is_open)));
                match ctors.get(index) {
                    Some(decl) => {
                        let value = self.choose_parts(Some(&decl.ctor), &base, hint, depth)?;
                        self.require_invariant(*data, &value)?;
                        value
                    }
                    None if is_open => {
                        let mut name = UNDECLARED.to_owned();
                        while ctors.iter().any(|decl| decl.ctor.name == name.as_str()) {
                            name.push('\'');
                        }
                        let ctor = CtorInfo::unclassified(name.as_str().into(), Vec::new());
                        Value::compound(Some(ctor), Vec::new())
                    }
                    None => return Err(Stop::Fails),
                }
            }
            _ => return Err(Stop::GivesUp),
        };
        self.refine(value, ty)
    }

    /// Fails on a value that the functions of its library module never build.
    fn require_invariant(&mut self, data: Global, value: &Value) -> Outcome<()> {
        let Some(invariant) = self.reasoner.items.invariant(data) else { return Ok(()) };
        let mut test = self.eval(&Term::global(invariant), &Env::default())?;
        for _ in self.reasoner.data_params(data) {
            test = self.call(&test, Value::Hidden)?;
        }
        match self.call(&test, value.clone())? {
            Value::Lit(Lit::Bool(true)) => Ok(()),
            _ => Err(Stop::Fails),
        }
    }

    /// The value, if it meets the outer refinements of `ty`.
    fn refine(&mut self, value: Value, ty: &Value) -> Outcome {
        let Some((Node::Refine { binder, predicate }, env)) = ty.as_type() else {
            return Ok(value);
        };
        let base = self.force(&binder.ty, env)?;
        let value = grow(|| self.refine(value, &base))?;
        let holds = self.is_true(predicate, &env.with(binder.var, value.clone()))?;
        if holds { Ok(value) } else { Err(Stop::Fails) }
    }

    fn choose_literal(&mut self, base: Base, ty: &Value, hint: &Hint) -> Outcome {
        let hinted = match hint {
            Hint::Lit(lit) if lit.base() == base => self.refine(Value::Lit(lit.clone()), ty).ok(),
            _ => None,
        };
        let value = match hinted {
            Some(value) => value,
            None => {
                let candidates = self.choices.candidates(base);
                let index = self.choices.pick(candidates.len());
                let mut valid =
                    candidates.into_iter().filter_map(|it| self.refine(Value::Lit(it), ty).ok());
                let Some(value) = valid.nth(index) else {
                    // No later number gives a value either.
                    if let Some(has_more) = self.choices.has_more.last_mut() {
                        *has_more = false;
                    }
                    return Err(Stop::Fails);
                };
                value
            }
        };
        if let Value::Lit(Lit::Int(n)) = &value {
            self.choices.integers.push(n.clone());
        }
        Ok(value)
    }

    fn choose_parts(
        &mut self,
        ctor: Option<&Ctor>,
        ty: &Value,
        hint: &Hint,
        depth: usize,
    ) -> Outcome {
        let hints = match hint {
            Hint::Compound(own, hints) if *own == ctor.map(|ctor| ctor.name) => &hints[..],
            _ => &[],
        };
        let mut types = self.part_types(ctor, Some(ty))?;
        let mut parts = Vec::new();
        for index in 0..ctor.map_or(2, |ctor| ctor.labels.len()) {
            let ty = types.next(self)?.ok_or(Stop::GivesUp)?;
            let hint = hints.get(index).unwrap_or(&Hint::None);
            let part = grow(|| self.choose_at(&ty, hint, depth + 1))?;
            types.bind(&part);
            parts.push(part);
        }
        Ok(Value::compound(ctor.cloned(), parts))
    }

    /// A chosen function gives the same result whenever it has the same argument.
    pub(super) fn call_chosen(&mut self, ty: &Value, id: usize, argument: Value) -> Outcome {
        for index in 0..self.choices.calls(id).len() {
            let (earlier, result) = self.choices.calls(id)[index].clone();
            if self.are_same(&earlier, &argument)? {
                return Ok(result);
            }
        }
        let entry = match &self.choices.functions[id].0 {
            Hint::Table(entries) => entries.iter().find(|(at, _)| suggests(at, &argument)),
            _ => None,
        };
        let hint = entry.map(|(_, result)| result.clone()).unwrap_or_default();
        let wanted = self.codomain(Some(ty), &argument)?.ok_or(Stop::GivesUp)?;
        let result = self.choose(&wanted, &hint)?;
        self.choices.functions[id].1.push((argument, result.clone()));
        Ok(result)
    }

    fn are_same(&mut self, a: &Value, b: &Value) -> Outcome<bool> {
        self.spend(1)?;
        match (a, b) {
            // The witness is printed with `==`, which cannot pick out NaN.
            (Value::Lit(a), Value::Lit(b)) if !a.equals(a) || !b.equals(b) => Err(Stop::GivesUp),
            (Value::Lit(a), Value::Lit(b)) => Ok(a.equals(b)),
            (Value::Compound(a), Value::Compound(b)) if a.ctor == b.ctor => {
                let mut pairs = a.parts.iter().zip(&b.parts);
                pairs.try_fold(true, |all, (a, b)| Ok(all && grow(|| self.are_same(a, b))?))
            }
            // `==` pays no heed to the order of fields, or to classification.
            (Value::Compound(a), Value::Compound(b))
                if a.ctor.as_ref().zip(b.ctor.as_ref()).is_some_and(|(a, b)| a.name == b.name) =>
            {
                Err(Stop::GivesUp)
            }
            (Value::Function(a), Value::Function(b)) if std::rc::Rc::ptr_eq(a, b) => Ok(true),
            (Value::SomeType, Value::SomeType) => Ok(true),
            (Value::Lit(_) | Value::Compound(_), Value::Lit(_) | Value::Compound(_)) => Ok(false),
            _ => Err(Stop::GivesUp),
        }
    }
}

fn suggests(hint: &Hint, value: &Value) -> bool {
    match (hint, value) {
        (Hint::Lit(a), Value::Lit(b)) => a == b,
        (Hint::Compound(ctor, hints), Value::Compound(compound)) => {
            *ctor == compound.ctor.as_ref().map(|ctor| ctor.name)
                && hints.iter().zip(&compound.parts).all(|(a, b)| suggests(a, b))
        }
        (Hint::None | Hint::Table(_), _) => true,
        _ => false,
    }
}
