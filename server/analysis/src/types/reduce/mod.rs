//! Bounded evaluation of a type, as far as its outermost form.

mod casts;

use seam_core::{
    Arm, Base, Definitions, Equality, Lit, Node, Pattern, Prim, Site, Term, Var, grow,
};

use super::Reasoner;
use crate::context::{Context, Fact};
use crate::prove::Effort;

/// What asking the prover about a condition counts as, in reductions.
const STEPS_FOR_A_DECISION: u32 = 100;

/// Whether the type's outermost form is known.
pub(crate) fn is_computed(ty: &Term) -> bool {
    use Node::*;
    matches!(
        ty.node(),
        Base(_) | Unknown(_) | Arrow { .. } | Product(..) | Refine { .. } | Data { .. } | Error
    )
}

/// Whether it is a base type whose values have no parts.
pub(super) fn is_scalar(ty: &Term) -> bool {
    matches!(ty.node(), Node::Base(base) if !matches!(base, Base::AnyData | Base::AnyOpen))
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

/// A type with its outermost form computed, if that could be done.
#[derive(Clone)]
pub(crate) struct Reduced {
    pub(crate) head: Term,
    /// What a run evaluates on the way there, and reduction did not. Any of it may fail or loop.
    pub(crate) skipped: Vec<Term>,
}

impl Reasoner<'_> {
    /// The type with its outermost form computed, or else the call or variable that is stuck.
    pub(crate) fn head(&mut self, context: &Context, ty: &Term) -> Term {
        if is_computed(ty) { ty.clone() } else { self.reduce(context, ty).head }
    }

    pub(crate) fn reduce(&mut self, context: &Context, ty: &Term) -> Reduced {
        if let Some((_, known)) = self.heads.get(&ty.address()) {
            return known.clone();
        }
        if self.allowance == 0 {
            return Reduced { head: ty.clone(), skipped: Vec::new() };
        }
        self.globals.db.unwind_if_revision_cancelled();
        let limits = self.limits;
        let closed = ty.last_var() == 0;
        // The answer for a closed type is remembered, so it must not rest on facts.
        let context = if closed { &Context::default() } else { context };
        let mut reduction = Reduction {
            context,
            types: self,
            steps: limits.type_steps,
            evaluation: limits.evaluation_steps,
            skipped: Vec::new(),
        };
        let reduced = reduction.reduce(ty);
        let head = if reduction.steps == 0 { ty.clone() } else { reduced };
        let spent = u64::from(limits.type_steps - reduction.steps)
            + (limits.evaluation_steps - reduction.evaluation);
        let mut reduced = Reduced { head, skipped: reduction.skipped };
        self.allowance = self.allowance.saturating_sub(spent);
        if !self.may_skip(context, &reduced) {
            reduced.head = ty.clone();
        }
        if closed {
            self.heads.insert(ty.address(), (ty.clone(), reduced.clone()));
        }
        reduced
    }

    /// A check in the type may have been proved from a step that was skipped. Then its parts must not
    /// be used alone, and the type counts as not computed.
    fn may_skip(&mut self, context: &Context, Reduced { head, skipped }: &Reduced) -> bool {
        let is_name = |term: &Term| matches!(term.node(), Node::Global(_));
        if !is_computed(head)
            || skipped.is_empty()
            || (skipped.iter().all(is_name) && !head.has_check())
        {
            return true;
        }
        if !self.spend_part() {
            return false;
        }
        grow(|| self.stands_alone(context, head)) || self.all_return(context, skipped)
    }

    /// Whether none of the terms can fail or loop.
    pub(crate) fn all_return(&mut self, context: &Context, terms: &[Term]) -> bool {
        terms.iter().all(|term| {
            let returns = Term::prim(Prim::Equal(Equality::Logical), vec![term.clone(); 2]);
            self.prove(context, &returns, Effort::Light).is_ok()
        })
    }

    /// As [`Self::head`], less the outer refinements.
    pub(crate) fn base(&mut self, context: &Context, ty: &Term) -> Term {
        if is_computed(ty) && !matches!(ty.node(), Node::Refine { .. }) {
            return ty.clone();
        }
        // A call to nothing is as stuck as can be.
        self.find_base(context, ty).unwrap_or_else(|| Term::app(Term::base(Base::Type), ty.clone()))
    }

    /// Whether its refinements seem to have no end.
    pub(crate) fn refines_itself(&mut self, context: &Context, ty: &Term) -> bool {
        self.find_base(context, ty).is_none()
    }

    fn find_base(&mut self, context: &Context, ty: &Term) -> Option<Term> {
        let mut layer = ty.clone();
        for _ in 0..self.limits.type_steps {
            let head = self.head(context, &layer);
            match head.node() {
                Node::Refine { binder, .. } => layer = binder.ty.clone(),
                _ => return Some(head),
            }
        }
        None
    }
}

struct Reduction<'a, 'db> {
    types: &'a mut Reasoner<'db>,
    context: &'a Context,
    steps: u32,
    evaluation: u64,
    skipped: Vec<Term>,
}

pub(super) type Bindings = Vec<(Var, Term)>;

impl Reduction<'_, '_> {
    fn reduce(&mut self, term: &Term) -> Term {
        let (mut term, mut named) = (term.clone(), term.clone());
        // What a variable stands for has been evaluated already.
        let mut skipped_before = None;
        while !is_value(&term) {
            if matches!(term.node(), Node::App { .. } | Node::Global(_) | Node::Var(_)) {
                named = term.clone();
            }
            if matches!(term.node(), Node::Var(_)) {
                skipped_before.get_or_insert(self.skipped.len());
            }
            self.steps = self.steps.saturating_sub(1);
            match (self.steps > 0).then(|| grow(|| self.step(&term))).flatten() {
                Some(next) => term = next,
                None => {
                    term = named;
                    break;
                }
            }
        }
        self.skipped.truncate(skipped_before.unwrap_or(usize::MAX));
        term
    }

    fn skip(&mut self, term: &Term) {
        if term.computes() && !is_computed(term) && !matches!(term.node(), Node::Again(_)) {
            self.skipped.push(term.clone());
        }
    }

    /// A value of which only a part is needed.
    fn taken_apart(&mut self, term: &Term) -> Term {
        self.skip(term);
        self.reduce(term)
    }

    fn step(&mut self, term: &Term) -> Option<Term> {
        match term.node() {
            Node::Var(var) => self.types.vars.value(*var).cloned().or_else(|| self.matched(*var)),
            Node::Global(global) => self.types.globals.body(*global),
            Node::Again(value) => Some(value.clone()),
            Node::Cast { value, from, to, site } => self.cast(term, value, [from, to], *site),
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
                prim.apply(&[self.taken_apart(operands.first()?)]).ok()
            }
            Node::Field { value, label, .. } => match self.taken_apart(value).node() {
                Node::Construct { ctor, fields } => Some(fields[ctor.position(*label)?].clone()),
                _ => None,
            },
            _ => self.evaluate(term),
        }
    }

    fn call(&mut self, term: &Term) -> Option<Term> {
        let (function, arguments) = term.spine();
        let (mut body, mut bindings) = (self.reduce(function), Bindings::new());
        if matches!(body.node(), Node::Error) {
            return Some(body);
        }
        let mut arguments = arguments.into_iter();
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
        if !is_plain && let Some(value) = self.evaluate(term) {
            return value;
        }
        self.skip(term);
        term.again()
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
        self.steps = self.steps.saturating_sub(STEPS_FOR_A_DECISION).max(1);
        self.types.decide(self.context, condition)
    }

    fn choose(&mut self, scrutinee: &Term, arms: &[Arm]) -> Option<Term> {
        let value = match scrutinee.node() {
            Node::App { .. } | Node::Again(_) => self.evaluate(scrutinee),
            _ => None,
        };
        let scrutinee = value.as_ref().unwrap_or(scrutinee);
        self.skip(scrutinee);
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
        self.context.facts().take(self.types.limits.facts).find_map(|fact| match fact {
            Fact::Matched(scrutinee, pattern) if *scrutinee == var => {
                Some(rebuild(&whole, pattern)).filter(|form| *form != whole)
            }
            _ => None,
        })
    }
}

/// Each variable of the pattern, as a term that takes it out of the scrutinee.
pub(super) fn projections(scrutinee: &Term, pattern: &Pattern) -> Bindings {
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
