//! Calls. Each starts as an unknown function of its arguments; then its result type is stated, and
//! in a later round its definition.

use rustc_hash::FxHashMap;
use seam_core::{Binder, Global, Node, Term, Var};
use seam_prover::{Expr, Model, Sort};

use super::encoder::{Encoded, Encoder};
use super::symbols::{Aspect, Operation, Tag};
use super::total::parameter_count;
use crate::context::Context;
use crate::eval::Hint;

#[derive(Clone)]
enum Callee {
    Global(Global),
    Lambda(Term),
}

/// A function whose definition is known, with the arguments that it has so far.
#[derive(Clone)]
struct Partial {
    callee: Callee,
    arity: usize,
    arguments: Vec<Var>,
}

struct Call {
    result: Encoded,
    /// True if the call is made. Only then are its arguments known to have their types.
    reached: Expr,
    ty: Option<Term>,
    /// Its definition, until that has been stated.
    known: Option<Partial>,
    /// How many constructors its arguments are written with, if that is no more than for the call
    /// in whose definition it stands. Otherwise 0.
    spelled: u32,
}

#[derive(Default)]
pub(super) struct Calls {
    all: Vec<Call>,
    /// By value, and by the types at which the call is made: what they say holds only where it is.
    indices: FxHashMap<(Expr, Vec<Expr>), usize>,
    partials: FxHashMap<Expr, Partial>,
    /// The function, argument and result of each application of a function that is not known.
    applications: Vec<[Expr; 3]>,
    /// How many of `all` have had their type stated, and how many their definition.
    typed: usize,
    unfolded: usize,
    /// The `spelled` of the call whose definition is being stated.
    enclosing: Option<u32>,
    /// The evaluation steps that have been spent on calls with known arguments.
    evaluated: u64,
}

impl Encoder<'_, '_> {
    /// A function that may mention itself.
    pub(super) fn closure(&mut self, lambda: &Term) -> Expr {
        let value = self.problem.variable(Sort::Data);
        self.know(value, lambda)
    }

    pub(super) fn lambda(&mut self, lambda: &Term) -> Expr {
        // Its body learns from the types of the variables that it captures.
        let identity = self.identity(lambda);
        let value = match identity[..] {
            [only] => only,
            _ => self.data(Operation::Closure, &identity),
        };
        self.know(value, lambda)
    }

    fn know(&mut self, value: Expr, lambda: &Term) -> Expr {
        let callee = Callee::Lambda(lambda.clone());
        let arity = parameter_count(lambda);
        self.calls.partials.entry(value).or_insert(Partial {
            callee,
            arity,
            arguments: Vec::new(),
        });
        value
    }

    /// The number of arguments at which a definition runs, and the sort of its result then.
    fn calling_convention(&mut self, global: Global) -> (usize, Sort) {
        let Some(header) = self.reasoner.items.header(global) else { return (0, Sort::Data) };
        let mut arity = header.arity;
        let mut result = self.result_after(&header.ty, arity);
        if matches!(self.reasoner.unrefine(&Context::default(), &result).node(), Node::Arrow { .. })
        {
            arity = self.reasoner.items.body(global).map_or(arity, |body| parameter_count(&body));
            result = self.result_after(&header.ty, arity);
        }
        (arity, self.sort(&result))
    }

    /// The type of a call with any `count` arguments, or `?` if that is not known.
    fn result_after(&mut self, ty: &Term, count: usize) -> Term {
        let any = self.reasoner.any_value(&Binder { var: Var::new(0, "any"), ty: Term::dynamic() });
        self.reasoner.result_type(ty, &vec![any; count]).unwrap_or_else(Term::dynamic)
    }

    pub(super) fn application(&mut self, term: &Term, reach: Expr) -> Encoded {
        let mut head = term;
        let mut arguments = Vec::new();
        while let Node::App { function, argument, implicit, .. } = head.node() {
            arguments.push((argument, *implicit));
            head = function;
        }
        let mut ty = self.reasoner.type_of(head);
        let (mut function, mut known, mut is_parametric) = match head.node() {
            Node::Global(global) => self.definition(*global, &arguments, ty.as_ref(), reach),
            _ => {
                let function = self.term(head, reach);
                (function, self.calls.partials.get(&function.value).cloned(), false)
            }
        };
        let mut implicits = Vec::new();
        while let Some((argument, implicit)) = arguments.pop() {
            let reach = self.and(reach, function.returns);
            let passed = if implicit {
                Encoded { value: self.unevaluated(argument), returns: self.yes }
            } else {
                self.term(argument, reach)
            };
            let own_type = self.reasoner.type_of(argument).unwrap_or_else(Term::dynamic);
            let var = self.name(passed.value, &own_type, Some(argument));
            ty = ty.and_then(|ty| self.reasoner.result_type(&ty, &[Term::var(var)]));
            if implicit {
                implicits.push(passed.value);
            }
            let operand =
                if implicit && is_parametric { self.build(&Tag::Unit, &[]) } else { passed.value };
            let operands = [function.value, operand];
            function.returns = self.and(function.returns, passed.returns);
            if let Some(partial) = &mut known {
                partial.arguments.push(var);
            }
            if let Some(partial) = known.as_ref().filter(|it| it.arguments.len() < it.arity) {
                function.value = self.data(Operation::Apply, &operands);
                if arguments.is_empty() {
                    let partial = self.without_own_types(partial.clone());
                    self.calls.partials.entry(function.value).or_insert(partial);
                }
                continue;
            }
            let reach = self.and(reach, passed.returns);
            let result = self.full_call(operands, known.take(), ty.clone(), &implicits, reach);
            function = self.after(function.returns, result);
            known = self.calls.partials.get(&result.value).cloned();
            is_parametric = false;
        }
        function
    }

    /// An equal function may be made elsewhere, from the same arguments at other types.
    fn without_own_types(&mut self, mut partial: Partial) -> Partial {
        for argument in &mut partial.arguments {
            let value = self.variable(*argument);
            let term = self.reasoner.vars.value(*argument).cloned();
            *argument = self.name(value, &Term::dynamic(), term.as_ref());
        }
        partial
    }

    /// A definition as the head of a call, and whether its implicit arguments can be left out.
    fn definition(
        &mut self,
        global: Global,
        arguments: &[(&Term, bool)],
        ty: Option<&Term>,
        reach: Expr,
    ) -> (Encoded, Option<Partial>, bool) {
        let (arity, sort) = self.calling_convention(global);
        let partial = Partial { callee: Callee::Global(global), arity, arguments: Vec::new() };
        if arity == 0 {
            let result = Encoded {
                value: self.unknown(Operation::Global(global), Aspect::Value(sort), &[]),
                returns: self.unknown(Operation::Global(global), Aspect::Returns, &[]),
            };
            self.record(result, Some(partial), ty.cloned(), &[], reach);
            return (result, None, false);
        }
        let value = self.data(Operation::Global(global), &[]);
        self.calls.partials.entry(value).or_insert_with(|| partial.clone());
        let is_parametric = arguments.len() >= arity
            && arguments.last().is_some_and(|(_, implicit)| *implicit)
            && self.reasoner.is_total(global);
        (Encoded { value, returns: self.yes }, Some(partial), is_parametric)
    }

    fn full_call(
        &mut self,
        operands: [Expr; 2],
        known: Option<Partial>,
        mut ty: Option<Term>,
        implicits: &[Expr],
        reach: Expr,
    ) -> Encoded {
        let mut sort = Sort::Data;
        if let Some(Partial { callee: Callee::Global(global), arguments, .. }) = &known {
            sort = self.calling_convention(*global).1;
            // Its own signature says at least as much as that of a parameter that stands for it.
            let arguments: Vec<_> = arguments.iter().copied().map(Term::var).collect();
            ty = self.reasoner.result_type(&self.reasoner.items.type_of(*global), &arguments);
        }
        let result = Encoded {
            value: self.unknown(Operation::Apply, Aspect::Value(sort), &operands),
            returns: self.unknown(Operation::Apply, Aspect::Returns, &operands),
        };
        if known.is_none() {
            self.calls.applications.push([operands[0], operands[1], result.value]);
        }
        self.record(result, known, ty, implicits, reach);
        result
    }

    fn record(
        &mut self,
        result: Encoded,
        known: Option<Partial>,
        ty: Option<Term>,
        implicits: &[Expr],
        reach: Expr,
    ) {
        if reach == self.no {
            return;
        }
        let arguments = known.iter().flat_map(|known| &known.arguments).copied();
        let values: Vec<_> = arguments.map(|argument| self.variable(argument)).collect();
        let spelled = values.iter().map(|value| self.symbols.constructors_in(*value)).sum();
        let mut types = implicits.to_vec();
        let arguments = known.iter().flat_map(|known| &known.arguments);
        let own = arguments.map(|argument| self.reasoner.vars[*argument].ty.clone());
        for own in own.collect::<Vec<_>>() {
            types.extend(if self.tells_of_parts(&own) {
                self.identity(&own)
            } else {
                vec![self.no]
            });
        }
        if let (Some(ty), None | Some(Partial { callee: Callee::Lambda(_), .. })) = (&ty, &known)
            && !matches!(ty.node(), Node::Base(_) | Node::Unknown(_))
        {
            types.extend(self.identity(ty));
        }
        let calls = &mut self.calls;
        let spelled = if calls.enclosing.is_none_or(|most| spelled <= most) { spelled } else { 0 };
        let index = *calls.indices.entry((result.value, types)).or_insert_with(|| {
            let reached = self.problem.variable(Sort::Bool);
            calls.all.push(Call { result, reached, ty, known, spelled });
            calls.all.len() - 1
        });
        self.axiom(reach, self.calls.all[index].reached);
    }

    pub(super) fn state_result_types(&mut self) {
        for _ in 0..self.reasoner.limits.type_layers {
            let first = std::mem::replace(&mut self.calls.typed, self.calls.all.len());
            for index in first..self.calls.typed {
                let Call { result, reached, ty, .. } = &self.calls.all[index];
                if let (Some(ty), result, reached) = (ty.clone(), *result, *reached) {
                    let guard = self.and(reached, result.returns);
                    self.assume(result.value, None, &ty, guard);
                }
            }
        }
    }

    /// States the definitions of the calls so far, while the formula has `room`. False if there
    /// was nothing to state.
    pub(super) fn unfold(&mut self, room: usize) -> bool {
        let mut progress = false;
        let last = self.calls.all.len();
        while self.calls.unfolded < last && self.problem.size() < room {
            self.calls.unfolded += 1;
            progress |= self.state_definition(self.calls.unfolded - 1);
        }
        self.unfold_spelled() || progress || self.calls.typed < self.calls.all.len()
    }

    /// Follows calls on data that is written out, such as `length [a, b, c]`, to their end. Most of
    /// their branches fall away, so they add little.
    pub(super) fn unfold_spelled(&mut self) -> bool {
        let mut progress = false;
        let mut index = self.calls.unfolded;
        while index < self.calls.all.len()
            && self.problem.size() < self.reasoner.limits.formula_size / 4
        {
            progress |= self.calls.all[index].spelled > 0 && self.state_definition(index);
            index += 1;
        }
        progress
    }

    /// The axioms, and that no call is made of which there is more to say, if there is such a call.
    pub(super) fn without_folded_calls(&mut self) -> Option<Vec<Expr>> {
        let calls = self.calls.all.iter().enumerate();
        let folded =
            calls.filter(|(index, call)| call.known.is_some() || *index >= self.calls.typed);
        let unmade: Vec<_> = folded.map(|(_, call)| self.problem.not(call.reached)).collect();
        if !unmade.is_empty() { Some([&self.axioms[..], &unmade].concat()) } else { None }
    }

    fn state_definition(&mut self, index: usize) -> bool {
        let call = &mut self.calls.all[index];
        let result = call.result;
        let reached = call.reached;
        let known = call.known.take();
        self.calls.enclosing = Some(call.spelled);
        let defined = known.and_then(|known| self.body(&known, result, reached));
        self.calls.enclosing = None;
        let Some(defined) = defined else { return false };
        let agree = self.problem.eq(result.returns, defined.returns);
        self.axiom(reached, agree);
        let guard = self.and(reached, result.returns);
        let same = self.equal(result.value, defined.value);
        self.axiom(guard, same);
        true
    }

    fn body(&mut self, call: &Partial, result: Encoded, reached: Expr) -> Option<Encoded> {
        let (function, definition) = match &call.callee {
            Callee::Global(global) => (Term::global(*global), self.reasoner.items.body(*global)?),
            Callee::Lambda(lambda) => (lambda.clone(), lambda.clone()),
        };
        let whole = call.arguments.iter().copied().map(Term::var).fold(function, Term::app);
        let mut steps = self.reasoner.limits.evaluation_steps - self.calls.evaluated;
        let value = self.reasoner.evaluate(&whole, &mut steps);
        self.calls.evaluated = self.reasoner.limits.evaluation_steps - steps;
        if let Some(value) = value {
            return Some(Encoded { value: self.root(&value, self.yes).value, returns: self.yes });
        }
        if matches!(call.callee, Callee::Global(global) if self.reasoner.is_total(global)) {
            self.axiom(reached, result.returns);
        }
        let Some(mut body) = self.renamed(&definition) else {
            return Some(result);
        };
        for &argument in &call.arguments {
            let Node::Lambda { param, body: inner, .. } = body.node() else { return None };
            let value = self.variable(argument);
            self.bind(param, value, Some(&Term::var(argument)), reached);
            body = inner.clone();
        }
        Some(self.term(&body, reached))
    }

    /// For a function, what the model has it return.
    pub(super) fn hint_or_table(&self, model: &Model, value: Expr) -> Hint {
        let own = self.calls.applications.iter().filter(|[function, ..]| *function == value);
        let entry = |[_, argument, result]: &[Expr; 3]| {
            (self.hint(model, *argument), self.hint_or_table(model, *result))
        };
        let entries: Vec<_> = own.take(16).map(entry).collect();
        if entries.is_empty() { self.hint(model, value) } else { Hint::Table(entries) }
    }
}
