//! Bounded evaluation of a type, as far as its outermost form.

use seam_core::{Arm, Base, Definitions, Lit, Node, Pattern, Prim, Site, Term, Var, grow};

use super::Reasoner;
use crate::budget;
use crate::context::{Context, Fact};

/// Whether the type's outermost form is known.
pub(crate) fn is_computed(ty: &Term) -> bool {
    use Node::*;
    matches!(
        ty.node(),
        Base(_) | Unknown(_) | Arrow { .. } | Product(..) | Refine { .. } | Data { .. } | Error
    )
}

fn is_value(term: &Term) -> bool {
    use Node::*;
    is_computed(term) || matches!(term.node(), Lit(_) | Lambda { .. } | Pair(..) | Construct { .. })
}

/// A term that is true if the case fits, and otherwise false.
pub(crate) fn case_test(scrutinee: &Term, pattern: &Pattern, guard: Option<&Term>) -> Term {
    let arms = vec![
        Arm { pattern: pattern.clone(), guard: guard.cloned(), body: Term::bool(true) },
        Arm { pattern: Pattern::Any, guard: None, body: Term::bool(false) },
    ];
    Term::new(Node::Match { scrutinee: scrutinee.clone(), arms, total: true, site: Site::NONE })
}

impl Reasoner<'_> {
    /// The type with its outermost form computed, or else the call or variable that is stuck.
    pub(crate) fn head(&mut self, context: &Context, ty: &Term) -> Term {
        if is_computed(ty) {
            return ty.clone();
        }
        if let Some((_, known)) = self.heads.get(&ty.address()) {
            return known.clone();
        }
        if self.allowance == 0 {
            return ty.clone();
        }
        self.globals.db.unwind_if_revision_cancelled();
        let closed = ty.last_var() == 0;
        let mut reduction = Reduction {
            context: if closed { &Context::default() } else { context },
            types: self,
            steps: budget::TYPE_STEPS,
            evaluation: budget::EVALUATION_STEPS,
        };
        let reduced = reduction.reduce(ty);
        let head = if reduction.steps == 0 { ty.clone() } else { reduced };
        let spent = u64::from(budget::TYPE_STEPS - reduction.steps)
            + (budget::EVALUATION_STEPS - reduction.evaluation);
        self.allowance = self.allowance.saturating_sub(spent);
        if closed {
            self.heads.insert(ty.address(), (ty.clone(), head.clone()));
        }
        head
    }

    /// As [`Self::head`], less the outer refinements.
    pub(crate) fn base(&mut self, context: &Context, ty: &Term) -> Term {
        let mut layer = ty.clone();
        for _ in 0..budget::TYPE_STEPS {
            let head = self.head(context, &layer);
            match head.node() {
                Node::Refine { binder, .. } => layer = binder.ty.clone(),
                _ => return head,
            }
        }
        // A type that refines itself has no base. A call to nothing is as stuck as can be.
        Term::app(Term::base(Base::Type), ty.clone())
    }
}

struct Reduction<'a, 'db> {
    types: &'a mut Reasoner<'db>,
    context: &'a Context,
    steps: u32,
    evaluation: u64,
}

type Bindings = Vec<(Var, Term)>;

impl Reduction<'_, '_> {
    fn reduce(&mut self, term: &Term) -> Term {
        let (mut term, mut named) = (term.clone(), term.clone());
        while !is_value(&term) {
            if matches!(term.node(), Node::App { .. } | Node::Global(_) | Node::Var(_)) {
                named = term.clone();
            }
            self.steps = self.steps.saturating_sub(1);
            match (self.steps > 0).then(|| grow(|| self.step(&term))).flatten() {
                Some(next) => term = next,
                None => return named,
            }
        }
        term
    }

    fn step(&mut self, term: &Term) -> Option<Term> {
        match term.node() {
            Node::Var(var) => self.types.vars.value(*var).cloned().or_else(|| self.matched(*var)),
            Node::Global(global) => self.types.globals.body(*global),
            Node::Again(value) | Node::Cast { value, .. } => Some(value.clone()),
            Node::Let { binder, value, body } => {
                Some(body.instantiate(binder.var, &self.simplify(value)))
            }
            Node::LetRec { binder, value, body } => {
                let own = Term::var(binder.var);
                let next = if *body == own { value } else { body };
                let (binder, value) = (binder.clone(), value.clone());
                let var = binder.var;
                Some(next.instantiate(var, &Term::new(Node::LetRec { binder, value, body: own })))
            }
            Node::App { .. } => self.call(term),
            Node::If { condition, then, otherwise } => {
                Some(if self.decide(condition)? { then } else { otherwise }.clone())
            }
            Node::Match { scrutinee, arms, .. } => self.choose(scrutinee, arms),
            Node::Prim { prim: prim @ (Prim::Fst | Prim::Snd), operands, .. } => {
                prim.apply(&[self.reduce(operands.first()?)]).ok()
            }
            Node::Field { value, label, .. } => match self.reduce(value).node() {
                Node::Construct { ctor, fields } => Some(fields[ctor.position(*label)?].clone()),
                _ => None,
            },
            _ => self.evaluate(term),
        }
    }

    fn call(&mut self, term: &Term) -> Option<Term> {
        let (function, arguments) = term.spine();
        let (mut body, mut bindings) = (self.reduce(function), Bindings::new());
        let mut arguments = arguments.into_iter().peekable();
        while let Node::Lambda { param, body: inner, .. } = body.node()
            && let Some(argument) = arguments.next()
        {
            bindings.push((param.var, self.simplify(argument)));
            body = inner.clone();
        }
        let applied = arguments.cloned().fold(body.substitute(&bindings), Term::app);
        (!bindings.is_empty()).then_some(applied)
    }

    /// An argument as it is best substituted: its value, if that takes no variables.
    fn simplify(&mut self, term: &Term) -> Term {
        let is_plain = term.size() == 1 || is_computed(term) || term.last_var() > 0;
        (!is_plain).then(|| self.evaluate(term)).flatten().unwrap_or_else(|| term.again())
    }

    fn evaluate(&mut self, term: &Term) -> Option<Term> {
        self.types.evaluate(term, &mut self.evaluation)
    }

    /// Never guesses: a condition that is not known either way leaves the type stuck.
    fn decide(&mut self, condition: &Term) -> Option<bool> {
        if let Some(Lit::Bool(known)) = self.evaluate(condition).as_ref().and_then(Term::as_lit) {
            return Some(*known);
        }
        if self.context.is_empty() {
            return None;
        }
        self.steps = self.steps.saturating_sub(budget::STEPS_FOR_A_DECISION).max(1);
        self.types.decide(self.context, condition)
    }

    fn choose(&mut self, scrutinee: &Term, arms: &[Arm]) -> Option<Term> {
        let value = match scrutinee.node() {
            Node::App { .. } | Node::Again(_) => self.evaluate(scrutinee),
            _ => None,
        };
        let scrutinee = value.as_ref().unwrap_or(scrutinee);
        for arm in arms {
            let mut bindings = Bindings::new();
            let fits = match self.fits(scrutinee, &arm.pattern, &mut bindings) {
                Some(fits) => fits,
                None => {
                    bindings = projections(scrutinee, &arm.pattern);
                    self.decide(&case_test(scrutinee, &arm.pattern, None))?
                }
            };
            let guard = arm.guard.as_ref().filter(|_| fits);
            if guard.map_or(Some(fits), |guard| self.decide(&guard.substitute(&bindings)))? {
                return Some(arm.body.substitute(&bindings));
            }
        }
        None
    }

    /// Whether the value fits the pattern, if its form alone tells.
    fn fits(&mut self, value: &Term, pattern: &Pattern, bindings: &mut Bindings) -> Option<bool> {
        let parts: Vec<(Term, &Pattern)> = match pattern {
            Pattern::Any => return Some(true),
            Pattern::Bind(binder, inner) => {
                bindings.push((binder.var, value.again()));
                vec![(value.clone(), &**inner)]
            }
            _ => match (self.reduce(value).node(), pattern) {
                (Node::Lit(found), Pattern::Lit(wanted)) => return Some(found.equals(wanted)),
                (Node::Pair(a, b), Pattern::Pair(p, q)) => vec![(a.clone(), p), (b.clone(), q)],
                (
                    Node::Construct { ctor: found, fields: values },
                    Pattern::Declared { ctor, fields, dynamic: None },
                ) if found.data().is_some() => {
                    if found != ctor {
                        return Some(false);
                    }
                    values.iter().cloned().zip(fields).collect()
                }
                _ => return None,
            },
        };
        let mut all = Some(true);
        for (part, pattern) in parts {
            match grow(|| self.fits(&part, pattern, bindings)) {
                Some(true) => {}
                Some(false) => return Some(false),
                None => all = None,
            }
        }
        all
    }

    /// The form that a variable has because it matched a pattern.
    fn matched(&self, var: Var) -> Option<Term> {
        let whole = Term::var(var);
        self.context.facts().take(budget::FACTS).find_map(|fact| match fact {
            Fact::Matched(scrutinee, pattern) if *scrutinee == var => {
                Some(rebuild(&whole, pattern)).filter(|form| *form != whole)
            }
            _ => None,
        })
    }
}

/// Each variable of the pattern, as a term that takes it out of the scrutinee.
fn projections(scrutinee: &Term, pattern: &Pattern) -> Bindings {
    let project = |var| {
        let arms = vec![Arm { pattern: pattern.clone(), guard: None, body: Term::var(var) }];
        Term::new(Node::Match {
            scrutinee: scrutinee.clone(),
            arms,
            total: false,
            site: Site::NONE,
        })
    };
    pattern.binders().iter().map(|binder| (binder.var, project(binder.var))).collect()
}

/// The value `whole`, spelled out as far as the pattern that it matched tells.
pub(crate) fn rebuild(whole: &Term, pattern: &Pattern) -> Term {
    grow(|| match pattern {
        Pattern::Bind(binder, inner) => rebuild(&Term::var(binder.var), inner),
        Pattern::Lit(lit) if !matches!(lit, Lit::Float(_)) => Term::lit(lit.clone()),
        Pattern::Pair(first, second) => {
            let part = |prim, pattern| rebuild(&Term::prim(prim, vec![whole.clone()]), pattern);
            Term::new(Node::Pair(part(Prim::Fst, first), part(Prim::Snd, second)))
        }
        Pattern::Declared { ctor, fields, dynamic: None } => {
            let field = |(label, pattern): (&seam_core::Name, _)| {
                let (value, holders) = (whole.clone(), vec![ctor.clone()]);
                let node = Node::Field { value, label: *label, holders, site: Site::NONE };
                rebuild(&Term::new(node), pattern)
            };
            Term::construct(ctor.clone(), ctor.labels.iter().zip(fields).map(field).collect())
        }
        _ => whole.clone(),
    })
}
