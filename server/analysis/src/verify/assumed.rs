//! Sage's `assume` and `assumenot`, which settle the obligations below them without a proof.

use seam_core::{Base, Binder, Lit, Node, Printer, Term, Var};
use seam_logic::{Effort, Fact, identical};

use super::Verifier;
use crate::base::{Code, Finding, Outline, Place};
use crate::elaborate::{Cast, Written};
use crate::front::hir::ItemKind;

/// A search for an instance of one assumption that is about one cast.
struct Search<'a> {
    cast: &'a Cast,
    holds: bool,
    /// What a hypothesis may stand for, with its type.
    values: &'a [(Term, Term)],
    /// The values so far, each with its own type and that of its hypothesis.
    chosen: Vec<[Term; 3]>,
    tries: usize,
}

impl Verifier<'_> {
    /// What the nearest assumption about the cast says, if there is one.
    pub(super) fn assumed(&mut self, cast: &Cast) -> Option<Result<(), Box<Finding>>> {
        if self.assumptions.is_empty()
            || !cast.consistency.needs_proof
            || cast.written == Written::Forced
        {
            return None;
        }
        let db = self.db;
        let values = self.values_in_scope(cast);
        self.assumptions.iter().find_map(|item| {
            let holds = *item.outline(db) == Outline::Assumption { holds: true };
            let claim = self.reasoner.items.body(item.global(db)).filter(|it| !it.has_error())?;
            let mut search = Search {
                cast,
                holds,
                values: &values,
                chosen: Vec::new(),
                tries: self.reasoner.limits.assumption_tries,
            };
            self.has_instance(&mut search, &claim).then(|| {
                match &self.items.source(item.global(db)).lowered.kind {
                    ItemKind::Expression(whole) if !holds => {
                        let site =
                            seam_core::Site { item: item.global(db).id, node: whole.0, serial: 0 };
                        Err(self.denial(cast, Place::Expr(site)).into())
                    }
                    _ => Ok(()),
                }
            })
        })
    }

    fn denial(&self, cast: &Cast, assumption: Place) -> Finding {
        let ty = Printer::new().print(&cast.to.ty);
        let message = format!("expected `{ty}`, but an `assumenot` says that this does not fit");
        self.finding(Code::Refuted, cast, message).related(Some(assumption), "it is assumed here")
    }

    fn values_in_scope(&self, cast: &Cast) -> Vec<(Term, Term)> {
        let bound = |fact: &Fact| match fact {
            Fact::Parameter(var) | Fact::Defined(var) => vec![*var],
            Fact::Matched(_, pattern) => pattern.binders().iter().map(|it| it.var).collect(),
            _ => Vec::new(),
        };
        let typed = |var: Var| (Term::var(var), self.reasoner.vars[var].ty.clone());
        let unit = (Term::lit(Lit::Unit), Term::base(Base::Unit));
        [unit]
            .into_iter()
            .chain(
                cast.context
                    .facts()
                    .flat_map(bound)
                    .take(self.reasoner.limits.assumption_tries)
                    .map(typed),
            )
            .collect()
    }

    /// `claim` is a function from the remaining hypotheses to the two types.
    fn has_instance(&mut self, search: &mut Search, claim: &Term) -> bool {
        match claim.node() {
            Node::Lambda { param, body, .. } => search.values.iter().any(|(value, ty)| {
                search.tries = search.tries.saturating_sub(1);
                if search.tries == 0
                    || self.reasoner.consistency(&search.cast.context, ty, &param.ty).is_none()
                {
                    return false;
                }
                search.chosen.push([value.clone(), ty.clone(), param.ty.clone()]);
                let found = self.has_instance(search, &body.instantiate(param.var, value));
                search.chosen.pop();
                found
            }),
            Node::Let { binder, value, body } => {
                // It stands for its value, or for a variable that has that value.
                let is_it = |this: &mut Self, other: &Term| {
                    let same = identical(other, value);
                    this.reasoner.prove(&search.cast.context, &same, Effort::Light).is_ok()
                };
                let variables = search.values.iter().map(|(other, _)| other);
                let mut equal: Vec<_> = variables
                    .take(self.reasoner.limits.assumption_variables)
                    .filter(|it| is_it(self, it))
                    .collect();
                equal.push(value);
                equal.into_iter().any(|value| {
                    search.tries = search.tries.saturating_sub(1);
                    search.tries > 0
                        && self.has_instance(search, &body.instantiate(binder.var, value))
                })
            }
            Node::Product(from, to) => self.is_instance(search, from, to),
            _ => false,
        }
    }

    fn is_instance(&mut self, search: &Search, from: &Term, to: &Term) -> bool {
        let is_target = self.are_equivalent(search.cast, to, &search.cast.to.ty);
        // That some values of a type do not fit says nothing of one that is known to be narrower.
        is_target
            && (search.holds || self.is_exact_type(search.cast, from))
            && search
                .chosen
                .iter()
                .all(|[value, own, ty]| self.has_type(search.cast, value, own, ty))
            && self.has_type(search.cast, &search.cast.value, &search.cast.from, from)
    }

    fn are_equivalent(&mut self, at: &Cast, a: &Term, b: &Term) -> bool {
        self.reasoner.is_subtype(&at.context, a, b) && self.reasoner.is_subtype(&at.context, b, a)
    }

    fn has_type(&mut self, at: &Cast, value: &Term, own: &Term, ty: &Term) -> bool {
        let consistency = self
            .reasoner
            .consistency(&at.context, own, ty)
            .filter(|consistency| !consistency.changes_precision);
        let Some(consistency) = consistency else { return false };
        let value = value.clone();
        let from = own.clone();
        let to = at.to.part(ty.clone());
        let cast = Cast { value, from, to, consistency, context: at.context.clone(), ..*at };
        self.unproved(&cast).parties.is_empty()
    }

    /// Whether `ty` is the type of the value that is cast, or holds no other value.
    fn is_exact_type(&mut self, cast: &Cast, ty: &Term) -> bool {
        if cast.value.as_lit().is_none() && self.are_equivalent(cast, ty, &cast.from) {
            return true;
        }
        let mut context = cast.context.clone();
        let any =
            self.reasoner.assume(&mut context, &Binder { var: Var::new(0, "any"), ty: ty.clone() });
        self.reasoner
            .prove(&context, &identical(&Term::var(any), &cast.value), Effort::Light)
            .is_ok()
    }
}
