//! Evaluation while checking: bounded, silent, and never a guess.
//!
//! It runs every cast, as `--audit` does, because verdicts are not known yet.

mod cast;
mod choose;
mod delay;
mod eager;
mod pattern;
mod probe;
mod replay;
mod value;

use rustc_hash::FxHashMap;
use seam_core::{Equality, Global, Lit, Node, Prim, Term, Var, grow};

pub use self::choose::{Choices, Hint};
pub use self::probe::{Caught, Watch};
use self::value::Function;
pub use self::value::{Env, Value};
use crate::limits::Limits;
use crate::reasoner::Reasoner;

/// The steps between two looks at whether the result is still wanted.
const CANCELLATION_INTERVAL: u64 = 1024;

/// Why evaluation gave no value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    /// The program fails here.
    Fails,
    /// The result depends on something that is not known, or takes too many steps.
    GivesUp,
}

pub type Outcome<T = Value> = Result<T, Stop>;

pub struct Evaluator<'a, 'db> {
    reasoner: &'a Reasoner<'db>,
    pub fuel: u64,
    /// The values of the item's own variables.
    pub known: FxHashMap<Var, Value>,
    /// Nothing stands for a constant that is being evaluated.
    constants: FxHashMap<Global, Option<Value>>,
    pub choices: Choices,
    /// Whether a witness may choose a type. Sage has no generics, so its `(T: *)` stands for one,
    /// whereas Seam's `(T: Type)` asks for casts to a type that is known only in a run.
    pub tries_types: bool,
    /// Whether to give up at a cast that only the lazy semantics is sure to let through.
    pub heeds_eager: bool,
    pub watch: Option<Watch>,
    /// Set when evaluation comes to the expression of the watched cast.
    pub has_reached_watch: bool,
    /// Set when the watched cast fails.
    pub caught: Option<Caught>,
    /// Evaluation has needed something with a static error.
    pub has_met_error: bool,
    /// The values that a watched run has cast from an unknown type.
    pub from_unknown: Vec<Value>,
}

/// What is left to do in a tail position.
enum Next {
    Done(Value),
    Evaluate(Term, Env),
}

impl Reasoner<'_> {
    /// The value of a term that needs no parameter, if it holds no function and no type.
    pub fn evaluate(&self, term: &Term, fuel: &mut u64) -> Option<Term> {
        let mut evaluator = Evaluator::new(self, *fuel);
        let value = evaluator.eval(term, &Env::default());
        let result = value.and_then(|value| evaluator.read_back(&value)).ok();
        *fuel = evaluator.fuel;
        result
    }
}

impl<'a, 'db> Evaluator<'a, 'db> {
    pub fn new(reasoner: &'a Reasoner<'db>, fuel: u64) -> Self {
        Evaluator {
            reasoner,
            fuel,
            known: FxHashMap::default(),
            constants: FxHashMap::default(),
            choices: Choices::default(),
            tries_types: false,
            heeds_eager: true,
            watch: None,
            has_reached_watch: false,
            caught: None,
            has_met_error: false,
            from_unknown: Vec::new(),
        }
    }

    pub fn limits(&self) -> &'db Limits {
        self.reasoner.limits
    }

    pub fn type_of(&self, var: Var) -> Term {
        self.reasoner.vars[var].ty.clone()
    }

    fn spend(&mut self, steps: usize) -> Outcome<()> {
        let before = self.fuel;
        self.fuel = before.saturating_sub(steps as u64);
        if before / CANCELLATION_INTERVAL != self.fuel / CANCELLATION_INTERVAL {
            self.reasoner.items.stop_if_cancelled();
        }
        if self.fuel == 0 { Err(Stop::GivesUp) } else { Ok(()) }
    }

    pub fn eval(&mut self, term: &Term, env: &Env) -> Outcome {
        match term.node() {
            Node::Lit(lit) => Ok(Value::Lit(lit.clone())),
            Node::Var(var) => self.variable(*var, env),
            _ => grow(|| {
                let next = self.step(term, env)?;
                self.finish(next)
            }),
        }
    }

    fn finish(&mut self, mut next: Next) -> Outcome {
        loop {
            match next {
                Next::Done(value) => return Ok(value),
                Next::Evaluate(term, env) => next = self.step(&term, &env)?,
            }
        }
    }

    pub fn is_true(&mut self, term: &Term, env: &Env) -> Outcome<bool> {
        match self.eval(term, env)? {
            Value::Lit(Lit::Bool(holds)) => Ok(holds),
            _ => Err(Stop::GivesUp),
        }
    }

    fn step(&mut self, term: &Term, env: &Env) -> Outcome<Next> {
        self.spend(1)?;
        let next = |term: &Term| Ok(Next::Evaluate(term.clone(), env.clone()));
        let closure = |lambda: &Term, own| {
            Value::function(Function::Closure { lambda: lambda.clone(), env: env.clone(), own })
        };
        Ok(Next::Done(match term.node() {
            Node::Lit(_) | Node::Var(_) => self.eval(term, env)?,
            Node::Global(global) => self.constant(*global)?,
            Node::Lambda { .. } => closure(term, None),
            Node::App { function, argument, implicit, .. } => {
                let function = self.eval(function, env)?;
                let argument = if *implicit {
                    // Most functions never look at it.
                    match self.delay(argument, env) {
                        Err(Stop::GivesUp) => Value::Hidden,
                        outcome => outcome?,
                    }
                } else {
                    self.eval(argument, env)?
                };
                return self.enter(&function, argument);
            }
            Node::Let { binder, value, body } => {
                let value = self.eval(value, env)?;
                return Ok(Next::Evaluate(body.clone(), env.with(binder.var, value)));
            }
            Node::LetRec { binder, value, body } => {
                let function = closure(value, Some(binder.var));
                return Ok(Next::Evaluate(body.clone(), env.with(binder.var, function)));
            }
            Node::If { condition, then, otherwise } => {
                return next(if self.is_true(condition, env)? { then } else { otherwise });
            }
            Node::And(left, right) | Node::Or(left, right) => {
                let left = self.is_true(left, env)?;
                if left == matches!(term.node(), Node::And(..)) {
                    return next(right);
                }
                Value::Lit(Lit::Bool(left))
            }
            Node::Pair(a, b) => Value::compound(None, vec![self.eval(a, env)?, self.eval(b, env)?]),
            Node::Construct { ctor, fields } => {
                Value::compound(Some(ctor.clone()), self.all(fields, env)?)
            }
            Node::Prim { prim, operands, .. } => {
                let operands = self.all(operands, env)?;
                self.primitive(*prim, &operands)?
            }
            Node::Field { value, label, .. } => {
                let Value::Compound(data) = self.eval(value, env)? else {
                    return Err(Stop::GivesUp);
                };
                let index = data.ctor.as_ref().and_then(|ctor| ctor.position(*label));
                data.parts[index.ok_or(Stop::Fails)?].clone()
            }
            Node::Match { scrutinee, arms, .. } => {
                let value = self.eval(scrutinee, env)?;
                let (body, env) = self.select(&value, arms, env)?;
                return Ok(Next::Evaluate(body.clone(), env));
            }
            Node::Cast { .. } if term.as_untyped_mention().is_some() => return Err(Stop::GivesUp),
            Node::Cast { value, from, to, site } => {
                self.has_reached_watch |= self.watch.is_some_and(|watch| watch.site == *site);
                let value = self.eval(value, env)?;
                if self.watch.is_some() && from.has_unknown() {
                    self.from_unknown.push(value.clone());
                }
                match self.watch {
                    Some(watch) if watch.site == *site => {
                        let types = self.cast_types(&value, from, to, env)?;
                        self.watched_cast(watch, &value, types, env)?
                    }
                    _ => self.cast_between(&value, from, to, env)?.ok_or(Stop::Fails)?,
                }
            }
            Node::Again(value) => return next(value),
            Node::Error => {
                self.has_met_error = true;
                return Err(Stop::GivesUp);
            }
            Node::Base(_) | Node::Unknown(_) | Node::Arrow { .. } | Node::Refine { .. } => {
                Value::Type((term.clone(), env.clone()).into())
            }
            Node::Product(..) | Node::Data { .. } => {
                // A run evaluates the parts at once, so it fails if they do.
                for part in term.parts().iter().map(|part| part.ty) {
                    if part.computes() {
                        self.eval(part, env)?;
                    }
                }
                Value::Type((term.clone(), env.clone()).into())
            }
        }))
    }

    fn all(&mut self, terms: &[Term], env: &Env) -> Outcome<Vec<Value>> {
        terms.iter().map(|term| self.eval(term, env)).collect()
    }

    fn variable(&mut self, var: Var, env: &Env) -> Outcome {
        let mut searched = 0;
        let found = env.bindings().inspect(|_| searched += 1).find(|(own, _)| *own == var);
        self.spend(searched / 16)?;
        if let Some(value) = found.map(|(_, value)| value).or_else(|| self.known.get(&var)) {
            return Ok(value.clone());
        }
        let definition = self.reasoner.vars.value(var).ok_or(Stop::GivesUp)?;
        self.spend(1)?;
        let value = grow(|| self.eval(definition, &Env::default()))?;
        self.known.insert(var, value.clone());
        Ok(value)
    }

    fn constant(&mut self, global: Global) -> Outcome {
        if let Some(known) = self.constants.get(&global) {
            return known.clone().ok_or(Stop::Fails);
        }
        let body = self.reasoner.items.body(global).ok_or(Stop::GivesUp)?;
        self.constants.insert(global, None);
        let outcome = self.eval(&body, &Env::default());
        match &outcome {
            Ok(value) => self.constants.insert(global, Some(value.clone())),
            Err(_) => self.constants.remove(&global),
        };
        outcome
    }

    pub fn call(&mut self, function: &Value, argument: Value) -> Outcome {
        self.spend(1)?;
        grow(|| {
            let next = self.enter(function, argument)?;
            self.finish(next)
        })
    }

    fn enter(&mut self, function: &Value, argument: Value) -> Outcome<Next> {
        let Value::Function(callee) = function else { return Err(Stop::GivesUp) };
        match &**callee {
            Function::Closure { lambda, env, own } => {
                let Node::Lambda { param, body, .. } = lambda.node() else {
                    return Err(Stop::GivesUp);
                };
                let env = own.map_or_else(|| env.clone(), |own| env.with(own, function.clone()));
                Ok(Next::Evaluate(body.clone(), env.with(param.var, argument)))
            }
            Function::Guarded { inner, from, to, watched } => {
                let types = [from.as_ref(), to.as_ref()];
                self.call_guarded(inner, types, *watched, argument).map(Next::Done)
            }
            Function::Chosen { ty, id } => self.call_chosen(ty, *id, argument).map(Next::Done),
        }
    }

    fn primitive(&mut self, prim: Prim, operands: &[Value]) -> Outcome {
        let lit = match (prim, operands) {
            (Prim::Builtin(builtin), _) if builtin.writes_output() => Lit::Unit,
            (Prim::Builtin(builtin), _) if builtin.reads_input() => return Err(Stop::GivesUp),
            (Prim::Fst | Prim::Snd, [Value::Compound(pair)]) if pair.ctor.is_none() => {
                return Ok(pair.parts[usize::from(prim == Prim::Snd)].clone());
            }
            _ if prim.is_total() && operands.iter().any(|it| matches!(it, Value::Hidden)) => {
                return Ok(Value::Hidden);
            }
            // As a goal it asks whether nothing tells the values apart, not even the sign of a zero.
            (Prim::Equal(Equality::Logical), [a, b]) => {
                Lit::Bool(self.read_back(a)?.same(&self.read_back(b)?))
            }
            (Prim::Equal(_) | Prim::NotEqual(_), [Value::Lit(a), Value::Lit(b)]) => {
                self.spend(bytes(a) / 64)?;
                Lit::Bool(a.equals(b) == matches!(prim, Prim::Equal(_)))
            }
            (Prim::Builtin(_) | Prim::Equal(_) | Prim::NotEqual(_), _) => {
                let terms: Outcome<Vec<_>> = operands.iter().map(|it| self.read_back(it)).collect();
                let result = prim.apply(&terms?).map_err(|_| Stop::Fails)?;
                result.as_lit().map_or(Ok(()), |lit| self.weigh(lit))?;
                return self.eval(&result, &Env::default());
            }
            (_, [Value::Lit(a)]) => prim.apply_to_literals(&[a]).ok_or(Stop::GivesUp)?,
            (_, [Value::Lit(a), Value::Lit(b)]) => {
                self.weigh(a).and(self.weigh(b))?;
                prim.apply_to_literals(&[a, b]).ok_or(Stop::GivesUp)?
            }
            _ => return Err(Stop::GivesUp),
        };
        Ok(Value::Lit(lit))
    }

    fn weigh(&mut self, lit: &Lit) -> Outcome<()> {
        let bytes = bytes(lit);
        if bytes > self.reasoner.limits.value_bytes {
            Err(Stop::GivesUp)
        } else {
            self.spend(bytes / 16)
        }
    }

    /// The term for a value that holds no function and no type.
    pub fn read_back(&mut self, value: &Value) -> Outcome<Term> {
        self.spend(1)?;
        match value {
            Value::Lit(lit) => self.weigh(lit).map(|()| Term::lit(lit.clone())),
            Value::Compound(compound) => {
                let parts = compound.parts.iter().map(|part| grow(|| self.read_back(part)));
                Ok(join(compound.ctor.as_ref(), parts.collect::<Outcome<_>>()?))
            }
            _ => Err(Stop::GivesUp),
        }
    }
}

/// Data, or else a pair.
pub fn join(ctor: Option<&seam_core::Ctor>, parts: Vec<Term>) -> Term {
    match (ctor, &parts[..]) {
        (Some(ctor), _) => Term::construct(ctor.clone(), parts),
        (None, [first, second]) => Term::new(Node::Pair(first.clone(), second.clone())),
        (None, _) => Term::error(),
    }
}

fn bytes(lit: &Lit) -> usize {
    match lit {
        Lit::Int(n) => size_of_val(n.as_sign_words().1),
        Lit::Str(text) => text.len(),
        _ => 0,
    }
}
