//! Weak head normal form: bounded evaluation of a type, as far as its outermost former.
//!
//! This is Sage's S-Eval and S-Var. Arguments are substituted without being evaluated, and what is
//! passed over on the way is reported, since a run does evaluate it.

mod casts;

use seam_core::{Arm, Base, Lit, Node, Pattern, Prim, Site, Term, Var, grow};

use crate::context::{Context, Fact};
use crate::limits::STEPS_FOR_A_DECISION;
use crate::reasoner::Reasoner;

/// Whether the type's outermost form is known, or will never be because of an error.
pub fn is_whnf(ty: &Term) -> bool {
    ty.is_type_former() || matches!(ty.node(), Node::Error)
}

/// Whether it is a base type whose values have no parts.
pub(super) fn is_scalar(ty: &Term) -> bool {
    matches!(ty.node(), Node::Base(base) if !matches!(base, Base::AnyData | Base::AnyOpen))
}

fn is_value(term: &Term) -> bool {
    use Node::*;
    is_whnf(term) || matches!(term.node(), Lit(_) | Lambda { .. } | Pair(..) | Construct { .. })
}

/// A term that is true if the case fits, and otherwise false.
pub fn case_test(scrutinee: &Term, pattern: &Pattern, guard: Option<&Term>) -> Term {
    let arms = vec![
        Arm { pattern: pattern.clone(), guard: guard.cloned(), body: Term::bool(true) },
        Arm { pattern: Pattern::Any, guard: None, body: Term::bool(false) },
    ];
    Term::new(Node::Match { scrutinee: scrutinee.clone(), arms, total: true, site: Site::NONE })
}

/// A type with its outermost form computed, if that could be done.
#[derive(Clone)]
pub struct Reduced {
    pub head: Term,
    /// What a run evaluates on the way there, and reduction did not. Any of it may fail or loop.
    pub skipped: Vec<Term>,
}

impl Reasoner<'_> {
    /// The weak head normal form, or else the call or variable that is stuck.
    pub fn whnf(&mut self, context: &Context, ty: &Term) -> Term {
        if is_whnf(ty) { ty.clone() } else { self.reduce(context, ty).head }
    }

    pub fn reduce(&mut self, context: &Context, ty: &Term) -> Reduced {
        if let Some((_, known)) = self.normal_forms.get(&ty.address()) {
            return known.clone();
        }
        if self.steps_left == 0 {
            return Reduced { head: ty.clone(), skipped: Vec::new() };
        }
        self.items.stop_if_cancelled();
        let limits = self.limits;
        let closed = ty.last_var() == 0;
        // The answer for a closed type is remembered, so it must not rest on facts.
        let context = if closed { &Context::default() } else { context };
        let mut reduction = Reduction {
            context,
            reasoner: self,
            steps: limits.type_steps,
            evaluation: limits.evaluation_steps,
            skipped: Vec::new(),
        };
        let reduced = reduction.reduce(ty);
        let head = if reduction.steps == 0 { ty.clone() } else { reduced };
        let spent = u64::from(limits.type_steps - reduction.steps)
            + (limits.evaluation_steps - reduction.evaluation);
        let mut reduced = Reduced { head, skipped: reduction.skipped };
        self.steps_left = self.steps_left.saturating_sub(spent);
        if !self.may_skip(context, &reduced) {
            reduced.head = ty.clone();
        }
        if closed {
            self.normal_forms.insert(ty.address(), (ty.clone(), reduced.clone()));
        }
        reduced
    }

    /// A check in the type may have been proved from a step that was skipped. Then its parts must not
    /// be used alone, and the type counts as not computed.
    fn may_skip(&mut self, context: &Context, Reduced { head, skipped }: &Reduced) -> bool {
        let is_name = |term: &Term| matches!(term.node(), Node::Global(_));
        if !is_whnf(head)
            || skipped.is_empty()
            || (skipped.iter().all(is_name) && !head.has_check())
        {
            return true;
        }
        if !self.spend_parts(1) {
            return false;
        }
        grow(|| self.stands_alone(context, head)) || self.all_return(context, skipped)
    }

    /// As [`Self::whnf`], less the outer refinements. Sage has the same function.
    pub fn unrefine(&mut self, context: &Context, ty: &Term) -> Term {
        if is_whnf(ty) && !matches!(ty.node(), Node::Refine { .. }) {
            return ty.clone();
        }
        // A call to nothing is as stuck as can be.
        self.try_unrefine(context, ty)
            .unwrap_or_else(|| Term::app(Term::base(Base::Type), ty.clone()))
    }

    /// Whether its refinements seem to have no end.
    pub(crate) fn refines_itself(&mut self, context: &Context, ty: &Term) -> bool {
        self.try_unrefine(context, ty).is_none()
    }

    fn try_unrefine(&mut self, context: &Context, ty: &Term) -> Option<Term> {
        let mut layer = ty.clone();
        for _ in 0..self.limits.type_steps {
            let head = self.whnf(context, &layer);
            match head.node() {
                Node::Refine { binder, .. } => layer = binder.ty.clone(),
                _ => return Some(head),
            }
        }
        None
    }
}

struct Reduction<'a, 'db> {
    reasoner: &'a mut Reasoner<'db>,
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
            let next = if self.steps > 0 { grow(|| self.step(&term)) } else { None };
            match next {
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
        if term.computes() && !is_whnf(term) && !matches!(term.node(), Node::Again(_)) {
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
            Node::Var(var) => {
                self.reasoner.vars.value(*var).cloned().or_else(|| self.matched(*var))
            }
            Node::Global(global) => self.reasoner.items.body(*global),
            Node::Again(value) => Some(value.clone()),
            Node::Cast { value, from, to, site } => self.cast(term, value, [from, to], *site),
            Node::Let { binder, value, body } => {
                Some(body.instantiate(binder.var, &self.simplify(value)))
            }
            Node::LetRec { binder, value, body } => {
                let own = Term::var(binder.var);
                let next = if *body == own { value } else { body };
                let binder = binder.clone();
                let value = value.clone();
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
        let mut body = self.reduce(function);
        let mut bindings = Bindings::new();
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
        if bindings.is_empty() { None } else { Some(applied) }
    }

    /// An argument as it is best substituted: its value, if that takes no variables.
    fn simplify(&mut self, term: &Term) -> Term {
        let is_plain = term.size() == 1 || is_whnf(term) || term.last_var() > 0;
        if !is_plain && let Some(value) = self.evaluate(term) {
            return value;
        }
        self.skip(term);
        term.again()
    }

    fn evaluate(&mut self, term: &Term) -> Option<Term> {
        self.reasoner.evaluate(term, &mut self.evaluation)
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
        self.reasoner.decide(self.context, condition)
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
            let is_taken = match &arm.guard {
                Some(guard) if fits => self.decide(&guard.substitute(&bindings))?,
                _ => fits,
            };
            if is_taken {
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
    fn matched(&mut self, var: Var) -> Option<Term> {
        let whole = Term::var(var);
        let form =
            self.context.facts().take(self.reasoner.limits.facts).find_map(|fact| match fact {
                Fact::Matched(scrutinee, pattern) if *scrutinee == var => {
                    Some(rebuild(&whole, pattern)).filter(|form| *form != whole)
                }
                _ => None,
            });
        self.reasoner.note_use(self.context, form.is_some());
        form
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
pub fn rebuild(whole: &Term, pattern: &Pattern) -> Term {
    grow(|| match pattern {
        Pattern::Bind(binder, inner) => rebuild(&Term::var(binder.var), inner),
        Pattern::Lit(lit) if !matches!(lit, Lit::Float(_)) => Term::lit(lit.clone()),
        Pattern::Pair(first, second) => {
            let part = |prim, pattern| rebuild(&Term::prim(prim, vec![whole.clone()]), pattern);
            Term::new(Node::Pair(part(Prim::Fst, first), part(Prim::Snd, second)))
        }
        Pattern::Declared { ctor, fields, dynamic: None } => {
            let field = |(label, pattern): (&seam_core::Name, _)| {
                let value = whole.clone();
                let holders = vec![ctor.clone()];
                let node = Node::Field { value, label: *label, holders, site: Site::NONE };
                rebuild(&Term::new(node), pattern)
            };
            Term::construct(ctor.clone(), ctor.labels.iter().zip(fields).map(field).collect())
        }
        _ => whole.clone(),
    })
}
