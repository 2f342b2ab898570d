//! The state of one proof: its variables, and the axioms so far.

use rustc_hash::FxHashMap;
use seam_core::{Binder, Name, Node, Rewrite, Term, Var, grow};
use seam_prover::{Expr, Model, Problem, Sort};

use super::Hints;
use super::calls::Calls;
use super::symbols::Symbols;
use crate::context::{Context, Fact, Role, Variable, Variables};
use crate::reasoner::Reasoner;

#[derive(Clone, Copy)]
pub(super) struct Encoded {
    /// Means something only if the term returns.
    pub(super) value: Expr,
    pub(super) returns: Expr,
}

pub(super) struct Encoder<'a, 'db> {
    pub(super) reasoner: &'a mut Reasoner<'db>,
    context: &'a Context,
    pub(super) problem: Problem,
    pub(super) axioms: Vec<Expr>,
    pub(super) symbols: Symbols,
    pub(super) calls: Calls,
    /// For each value and type whose fields have been described, when that description holds.
    pub(super) inspected: FxHashMap<(Expr, Vec<Expr>), Expr>,
    /// Whether it is worth asking which casts are proved. In a fact, all of them have succeeded.
    pub(super) consults_verdicts: bool,
    pub(super) yes: Expr,
    pub(super) no: Expr,
    /// Binders are renamed apart before they are encoded, so one table serves all scopes.
    values: FxHashMap<Var, Expr>,
    /// How many of the item's `let`s are looked into, and how many nested calls.
    pub(super) horizon: usize,
    pub(super) depth: usize,
    definitions: usize,
    decisions: usize,
    steps: usize,
}

impl<'a, 'db> Encoder<'a, 'db> {
    pub(super) fn new(
        reasoner: &'a mut Reasoner<'db>,
        context: &'a Context,
        horizon: usize,
    ) -> Self {
        let limits = reasoner.limits;
        let mut problem = Problem::default();
        Encoder {
            reasoner,
            context,
            yes: problem.bool(true),
            no: problem.bool(false),
            problem,
            axioms: Vec::new(),
            symbols: Symbols::default(),
            calls: Calls::default(),
            inspected: FxHashMap::default(),
            consults_verdicts: false,
            values: FxHashMap::default(),
            horizon,
            depth: 0,
            definitions: horizon,
            decisions: limits.decisions,
            steps: limits.encoding_steps,
        }
    }

    /// False once the budget is used up. What is not encoded then stays unknown.
    pub(super) fn spend(&mut self, steps: usize) -> bool {
        self.steps = self.steps.saturating_sub(steps);
        self.steps > 0
    }

    pub(super) fn axiom(&mut self, guard: Expr, claim: Expr) {
        let axiom = self.problem.implies(guard, claim);
        if axiom != self.yes {
            self.axioms.push(axiom);
        }
    }

    pub(super) fn and(&mut self, a: Expr, b: Expr) -> Expr {
        self.problem.and(a, b)
    }

    /// A term that runs once something else has `returned`, as one term with that.
    pub(super) fn after(&mut self, returned: Expr, encoded: Encoded) -> Encoded {
        Encoded { returns: self.and(returned, encoded.returns), ..encoded }
    }

    /// Whether the term returns `true`, or else whether it returns `false`.
    pub(super) fn gives(&mut self, encoded: Encoded, wanted: bool) -> Expr {
        let value = self.at_sort(Sort::Bool, encoded.value);
        let value = if wanted { value } else { self.problem.not(value) };
        self.and(encoded.returns, value)
    }

    pub(super) fn fact(&mut self, fact: &Fact) {
        let claim = match fact {
            Fact::Parameter(var) | Fact::Defined(var) => {
                // Older definitions must not use up the turn of this one.
                self.definitions += 1;
                self.variable(*var);
                return;
            }
            Fact::Within(var, ty) if !self.reasoner.keeps_type(*var, ty) => return,
            Fact::Within(var, ty) => {
                let value = self.variable(*var);
                return self.assume(value, Some(&Term::var(*var)), ty, self.yes);
            }
            Fact::Evaluated(term) => self.root(term, self.yes).returns,
            Fact::Condition(term, holds) => {
                let condition = self.root(term, self.yes);
                self.gives(condition, *holds)
            }
            Fact::Missed(test) => {
                let test = self.root(test, self.yes);
                self.gives(test, false)
            }
            Fact::Matched(var, pattern) => {
                let test = self.pattern(pattern, *var, self.yes);
                self.gives(test, true)
            }
        };
        self.axiom(self.yes, claim);
    }

    pub(super) fn deny(&mut self, goal: &Term) {
        // The facts must not use up what the goal needs.
        self.consults_verdicts = true;
        self.definitions = self.horizon;
        self.steps = self.reasoner.limits.encoding_steps;
        let goal = self.root(goal, self.yes);
        let holds = self.gives(goal, true);
        self.axiom(holds, self.no);
    }

    /// Encodes a term whose binders may have been encoded before.
    pub(super) fn root(&mut self, term: &Term, reach: Expr) -> Encoded {
        match self.renamed(term) {
            Some(term) => self.term(&term, reach),
            None => self.arbitrary(),
        }
    }

    pub(super) fn renamed(&mut self, term: &Term) -> Option<Term> {
        let is_affordable =
            term.size() <= self.reasoner.limits.term_size && self.spend(term.size() as usize);
        if is_affordable {
            Some(Renaming { vars: &mut self.reasoner.vars, scope: Vec::new() }.term(term))
        } else {
            None
        }
    }

    pub(super) fn arbitrary(&mut self) -> Encoded {
        Encoded {
            value: self.problem.variable(Sort::Data),
            returns: self.problem.variable(Sort::Bool),
        }
    }

    /// A variable that is not yet in the table is one of the item's, and in scope. So it has its
    /// type, and its definition has returned.
    pub(super) fn variable(&mut self, var: Var) -> Expr {
        if let Some(known) = self.values.get(&var) {
            return *known;
        }
        let variable = self.reasoner.vars.get(var).cloned();
        // An enclosing proof has named this value on one of its paths, and may share it with others.
        if let Some(Variable { role: Role::Renamed, value: Some(term), .. }) = &variable
            && !matches!(term.node(), Node::Lambda { .. })
        {
            let reach = self.problem.variable(Sort::Bool);
            let value = grow(|| self.root(term, reach)).value;
            self.values.insert(var, value);
            return value;
        }
        // An implicit argument is computed only if a cast needs it, so it may never have returned.
        if let Some(Variable { role: Role::Generic, value: Some(ty), .. }) = &variable {
            let value = grow(|| self.root(ty, self.no)).value;
            self.values.insert(var, value);
            return value;
        }
        let is_renamed = variable.as_ref().is_some_and(|it| it.role == Role::Renamed);
        let (ty, definition) = variable.map_or((Term::dynamic(), None), |it| (it.ty, it.value));
        let sort = self.sort(&ty);
        let value = match definition {
            Some(lambda) if matches!(lambda.node(), Node::Lambda { .. }) => self.closure(&lambda),
            Some(definition) if self.definitions > 0 => {
                self.definitions -= 1;
                let encoded = grow(|| self.root(&definition, self.yes));
                self.axiom(self.yes, encoded.returns);
                encoded.value
            }
            _ => self.problem.variable(sort),
        };
        self.values.insert(var, value);
        // Calls on other paths share such a number, whatever type it has on this one.
        if !is_renamed || sort == Sort::Data {
            grow(|| self.assume(value, Some(&Term::var(var)), &ty, self.yes));
        }
        value
    }

    /// Gives a binder its value, and the term for that value if there is one.
    pub(super) fn bind(&mut self, binder: &Binder, value: Expr, term: Option<&Term>, reach: Expr) {
        if let Some(earlier) = self.values.get(&binder.var).copied() {
            let same = self.equal(earlier, value);
            return self.axiom(reach, same);
        }
        self.values.insert(binder.var, value);
        if self.reasoner.vars.role(binder.var) == Some(Role::Renamed) {
            // A `List Nat` that is passed as a `List Int` still holds what its own type says.
            let own =
                term.and_then(|term| self.reasoner.type_of(term)).filter(|ty| !ty.has_unknown());
            let variable = &mut self.reasoner.vars[binder.var];
            variable.ty = own.unwrap_or(binder.ty.clone());
            variable.value = term.cloned();
        }
    }

    /// A new variable for a value.
    pub(super) fn name(&mut self, value: Expr, ty: &Term, term: Option<&Term>) -> Var {
        let var = self.reasoner.vars.add(Name::default(), ty.clone(), Role::Renamed);
        self.reasoner.vars[var].value = term.cloned();
        self.values.insert(var, value);
        var
    }

    pub(super) fn whnf(&mut self, ty: &Term) -> Term {
        let head = self.reasoner.whnf(&Context::default(), ty);
        let is_stuck =
            matches!(head.node(), Node::App { .. } | Node::If { .. } | Node::Match { .. });
        if !is_stuck || self.decisions == 0 {
            return head;
        }
        self.decisions -= 1;
        self.reasoner.whnf(self.context, ty)
    }

    pub(super) fn hints(&self, model: &Model, own_vars: usize) -> Hints {
        let is_parameter = |var: &Var| {
            var.id as usize <= own_vars && self.reasoner.vars.role(*var) == Some(Role::Parameter)
        };
        let parameters = self.values.iter().filter(|(var, _)| is_parameter(var));
        parameters.map(|(var, value)| (*var, self.hint_or_table(model, *value))).collect()
    }
}

struct Renaming<'a> {
    vars: &'a mut Variables,
    scope: Vec<(Var, Var)>,
}

impl Rewrite for Renaming<'_> {
    fn term(&mut self, term: &Term) -> Term {
        match term.node() {
            Node::Var(var) => {
                let renamed = self.scope.iter().rfind(|(old, _)| old == var);
                renamed.map_or_else(|| term.clone(), |(_, new)| Term::var(*new))
            }
            _ if term.size() == 1 => term.clone(),
            node => grow(|| Term::new(node.rewrite(self))),
        }
    }

    fn enter(&mut self, var: Var) -> Var {
        let new = self.vars.add(var.name, Term::base(seam_core::Base::AnyData), Role::Renamed);
        self.scope.push((var, new));
        new
    }

    fn leave(&mut self, count: usize) {
        self.scope.truncate(self.scope.len() - count);
    }
}
