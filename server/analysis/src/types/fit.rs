//! Does `S` fit `T`? Consistency and the blame theorem, in one walk over both types.

use rustc_hash::FxHashSet;
use seam_core::{Base, Binder, Blames, Global, Node, Party, Term, grow};

use super::{Reasoner, is_computed};
use crate::budget;
use crate::context::{Context, Role};

/// What a cast between two consistent types has to do.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Fit {
    /// One type has an unknown type where the other has not.
    pub(crate) changes_precision: bool,
    /// Who can be blamed for that.
    pub(crate) blames: Blames,
    /// A refinement, an index or a type that cannot be computed needs a proof.
    pub(crate) needs_proof: bool,
    /// The value may come out changed: guarded if it is a function, or classified if it is data.
    pub(crate) converts: bool,
}

impl Fit {
    /// Whether no cast is needed.
    pub(crate) fn is_free(self) -> bool {
        !self.changes_precision && !self.needs_proof
    }

    /// Whether every value gets through, though a function may be blamed later.
    pub(crate) fn accepts_all(self) -> bool {
        !self.blames.expression && !self.needs_proof
    }
}

impl Reasoner<'_> {
    /// Nothing if the types are inconsistent.
    pub(crate) fn fit(&mut self, context: &Context, from: &Term, to: &Term) -> Option<Fit> {
        if from.is(to) {
            return Some(Fit::default());
        }
        let mut walk = Walk {
            types: self,
            fit: Fit::default(),
            steps: budget::COMPARISONS,
            unfolding: Vec::new(),
            inside: Vec::new(),
            done: FxHashSet::default(),
            kept: Vec::new(),
            named: FxHashSet::default(),
            has_function: false,
            has_repeat: false,
        };
        let is_consistent = walk.compare(context, from, to, Party::Expression);
        // A pair that was compared once may stand under an arrow as well.
        let checks = walk.fit.needs_proof || !walk.fit.blames.is_empty();
        walk.fit.converts |= walk.has_function && walk.has_repeat && checks;
        is_consistent.then_some(walk.fit)
    }

    pub(crate) fn fits_freely(&mut self, context: &Context, from: &Term, to: &Term) -> bool {
        self.fit(context, from, to).is_some_and(Fit::is_free)
    }

    pub(crate) fn is_generic(&self, ty: &Term) -> bool {
        let role = |var| self.vars.get(var).map(|variable| variable.role);
        matches!(ty.node(), Node::Var(var) if role(*var) == Some(Role::Generic))
    }

    /// Whether `from`, or a type that it refines, is the refinement `to` itself.
    pub(crate) fn has_refinement(&mut self, context: &Context, from: &Term, to: &Term) -> bool {
        let mut layer = self.head(context, from);
        for _ in 0..budget::UNFOLDINGS {
            let Node::Refine { binder, .. } = layer.node() else { break };
            if layer.same(to) {
                return true;
            }
            layer = self.head(context, &binder.ty.clone());
        }
        false
    }

    /// For each parameter of a data type, whether it is a type.
    pub(crate) fn type_positions(&mut self, data: Global) -> Vec<bool> {
        let params = self.data_params(data);
        params.iter().map(|param| self.is_kind(&param.ty)).collect()
    }

    pub(crate) fn is_kind(&mut self, ty: &Term) -> bool {
        ty.is_base(Base::Type)
            || (ty.last_var() == 0 && self.head(&Context::default(), ty).is_base(Base::Type))
    }
}

struct Walk<'a, 'db> {
    types: &'a mut Reasoner<'db>,
    fit: Fit,
    steps: u32,
    /// The named types that are being compared. Meeting a pair again closes a cycle.
    unfolding: Vec<(Term, Term, Party)>,
    /// The data types whose fields are being compared, with the type arguments of both sides.
    inside: Vec<(Global, Vec<Term>, Party)>,
    /// Large types share their parts, so each pair of those is compared once.
    done: FxHashSet<(usize, usize, Party)>,
    kept: Vec<Term>,
    /// The same for types that are only a name.
    named: FxHashSet<(Option<Global>, Option<Global>, Party)>,
    has_function: bool,
    has_repeat: bool,
}

/// Types of this size are worth remembering.
const LARGE: u32 = 64;

impl Walk<'_, '_> {
    /// `party` is who answers for the value. False if the types are inconsistent.
    fn compare(&mut self, context: &Context, from: &Term, to: &Term, party: Party) -> bool {
        if from.same(to) {
            return true;
        }
        if from.size().max(to.size()) > LARGE {
            if !self.done.insert((from.address(), to.address(), party)) {
                return self.repeat();
            }
            self.kept.extend([from.clone(), to.clone()]);
        }
        let name = |ty: &Term| match ty.node() {
            Node::Global(global) => Some(Some(*global)),
            Node::Unknown(_) => Some(None),
            _ => None,
        };
        if let (Some(from), Some(to)) = (name(from), name(to))
            && !self.named.insert((from, to, party))
        {
            return self.repeat();
        }
        self.steps = self.steps.saturating_sub(1);
        if self.steps == 0 || self.unfolding.len() + self.inside.len() > budget::UNFOLDINGS {
            return self.give_up();
        }
        if is_computed(from) && is_computed(to) {
            return grow(|| self.compare_heads(context, from, to, party));
        }
        let mut earlier = self.unfolding.iter().filter(|(_, _, who)| *who == party);
        if earlier.clone().any(|(s, t, _)| s.same(from) && t.same(to)) {
            return self.repeat();
        }
        // A family whose index changes at each unfolding never repeats itself.
        if same_family(from, to) && earlier.any(|(s, t, _)| same_family(s, t) && same_family(s, to))
        {
            return self.give_up();
        }
        self.steps = self.steps.saturating_sub(budget::STEPS_FOR_A_DECISION).max(1);
        let (source, target) = (self.types.head(context, from), self.types.head(context, to));
        self.unfolding.push((from.clone(), to.clone(), party));
        let consistent = grow(|| self.compare_heads(context, &source, &target, party));
        self.unfolding.pop();
        consistent
    }

    fn repeat(&mut self) -> bool {
        self.has_repeat = true;
        true
    }

    fn give_up(&mut self) -> bool {
        self.fit.needs_proof = true;
        self.fit.converts = true;
        true
    }

    fn compare_heads(&mut self, context: &Context, from: &Term, to: &Term, party: Party) -> bool {
        use Base::{AnyData, AnyOpen, Vacant};
        match (from.node(), to.node()) {
            (Node::Error | Node::Base(Vacant), _) | (_, Node::Error | Node::Base(Vacant)) => true,
            (Node::Unknown(_), Node::Unknown(_)) => true,
            (Node::Unknown(_), _) => self.narrow(context, to, party),
            (_, Node::Refine { binder, .. }) => {
                if self.types.has_refinement(context, from, to) {
                    return true;
                }
                self.fit.needs_proof = true;
                self.compare(context, from, &binder.ty, party)
            }
            (Node::Refine { binder, .. }, _) => self.compare(context, &binder.ty, to, party),
            (_, Node::Unknown(_)) => self.widen(context, from, party),
            (Node::Base(a), Node::Base(b)) if a == b => true,
            (Node::Base(AnyOpen), Node::Base(AnyData)) => self.widen(context, from, party),
            (Node::Base(AnyData), Node::Base(AnyOpen)) => self.narrow(context, to, party),
            (Node::Base(any @ (AnyData | AnyOpen)), Node::Data { data, .. }) => {
                self.covers(*any, *data) && self.narrow(context, to, party)
            }
            (Node::Data { data, .. }, Node::Base(any @ (AnyData | AnyOpen))) => {
                self.covers(*any, *data) && self.widen(context, from, party)
            }
            (Node::Product(a, b), Node::Product(x, y)) => {
                self.compare(context, a, x, party) && self.compare(context, b, y, party)
            }
            (
                Node::Arrow { param: given, result: gives, .. },
                Node::Arrow { param: offered, result: wanted, .. },
            ) => self.functions(context, (given, gives), (offered, wanted), party),
            (Node::Data { data, args }, Node::Data { data: other, args: wanted }) => {
                data == other && self.data(context, *data, args, Some(wanted), party)
            }
            _ if from.same(to) => true,
            _ => {
                let mut rigid = [from, to].map(|ty| is_computed(ty) || self.types.is_generic(ty));
                rigid.sort_unstable();
                !rigid[0] && self.give_up()
            }
        }
    }

    fn covers(&self, unknown: Base, data: Global) -> bool {
        unknown == Base::AnyData || self.types.globals.is_open(data)
    }

    /// A cast out of an unknown type.
    fn narrow(&mut self, context: &Context, to: &Term, party: Party) -> bool {
        let base = self.types.base(context, to);
        if base.is_unknown() {
            // Only refinements stand between the two.
            self.fit.needs_proof = true;
            return true;
        }
        self.fit.changes_precision = true;
        self.fit.blames.add(party);
        self.fit.converts |= !matches!(base.node(), Node::Base(_));
        true
    }

    /// A cast into an unknown type, which goes through the ground type.
    fn widen(&mut self, context: &Context, from: &Term, party: Party) -> bool {
        self.fit.changes_precision = true;
        let unknown = Term::dynamic();
        match from.node() {
            Node::Base(_) => true,
            Node::Product(a, b) => {
                self.compare(context, a, &unknown, party)
                    && self.compare(context, b, &unknown, party)
            }
            Node::Arrow { param, result, .. } => {
                let ground = Binder { var: param.var, ty: unknown.clone() };
                self.functions(context, (param, result), (&ground, &unknown), party)
            }
            Node::Data { data, args } => self.data(context, *data, args, None, party),
            // For all we know it is a function type.
            _ => {
                self.fit.blames.add(party.other());
                self.fit.converts = true;
                true
            }
        }
    }

    fn functions(
        &mut self,
        context: &Context,
        (given, gives): (&Binder, &Term),
        (offered, wanted): (&Binder, &Term),
        party: Party,
    ) -> bool {
        self.has_function = true;
        let outer = std::mem::take(&mut self.fit);
        let mut consistent = self.compare(context, &offered.ty, &given.ty, party.other());
        consistent &= if gives.mentions(given.var) || wanted.mentions(offered.var) {
            let mut inner = context.clone();
            let argument = Term::var(self.types.assume(&mut inner, offered));
            let gives = gives.instantiate(given.var, &argument);
            self.compare(&inner, &gives, &wanted.instantiate(offered.var, &argument), party)
        } else {
            self.compare(context, gives, wanted, party)
        };
        let inner = self.fit;
        self.fit.converts |= outer.converts || inner.needs_proof || !inner.blames.is_empty();
        self.fit.changes_precision |= outer.changes_precision;
        self.fit.needs_proof |= outer.needs_proof;
        outer.blames.parties().for_each(|party| self.fit.blames.add(party));
        consistent
    }

    /// Compares field by field. Without `wanted` the target has every field at `?`.
    fn data(
        &mut self,
        context: &Context,
        data: Global,
        args: &[Term],
        wanted: Option<&[Term]>,
        party: Party,
    ) -> bool {
        let is_type = self.types.type_positions(data);
        let sides = [Some(args), wanted].into_iter().flatten();
        let type_args = sides.flat_map(|side| side.iter().zip(&is_type).filter(|(_, is)| **is));
        let type_args: Vec<_> = type_args.map(|(arg, _)| arg.clone()).collect();
        let pairs = || args.iter().zip(wanted.unwrap_or_default()).zip(&is_type);
        self.fit.needs_proof |= pairs().any(|((a, b), is_type)| !is_type && !a.same(b));
        let is_repeat = |(other, seen, who): &(Global, Vec<Term>, Party)| {
            (*other, *who, seen.len()) == (data, party, type_args.len())
                && seen.iter().zip(&type_args).all(|(a, b)| a.same(b))
        };
        if self.inside.iter().any(is_repeat) {
            return self.repeat();
        }
        // A type such as `Nest A = More (Nest (A, A))` never repeats itself.
        let size = |args: &[Term]| args.iter().map(|arg| u64::from(arg.size())).sum::<u64>();
        let is_smaller = |(other, seen, _): &&(Global, Vec<Term>, Party)| {
            *other == data && size(seen) < size(&type_args)
        };
        if self.inside.iter().filter(is_smaller).count() >= 2 {
            return self.give_up();
        }
        // The elements are all that a list or an option holds.
        let covariant = data.is_list() || data.is_option();
        let unknown = Term::dynamic();
        if covariant && let [element] = args {
            let wanted = wanted.and_then(<[Term]>::first).unwrap_or(&unknown);
            return self.compare(context, element, wanted, party);
        }
        // Type arguments must be consistent, but only the fields tell which way values flow.
        let before = self.fit;
        let mut consistent = true;
        for ((a, b), _) in pairs().filter(|(_, is_type)| **is_type) {
            consistent &= self.compare(context, a, b, party);
        }
        self.done.clear();
        self.named.clear();
        self.fit = Fit { changes_precision: self.fit.changes_precision, ..before };
        self.inside.push((data, type_args, party));
        if consistent && !self.fields(context, data, args, wanted, party) {
            // Fields whose types are computed from differing indices need not agree.
            self.give_up();
        }
        self.inside.pop();
        consistent
    }

    fn fields(
        &mut self,
        context: &Context,
        data: Global,
        args: &[Term],
        wanted: Option<&[Term]>,
        party: Party,
    ) -> bool {
        let Some(ctors) = self.types.globals.ctors(data) else { return false };
        ctors.iter().all(|decl| {
            let (mut context, mut earlier) = (context.clone(), Vec::new());
            decl.fields.iter().enumerate().all(|(index, field)| {
                let ty = decl.field_type(index, args, &earlier);
                let target = wanted.map(|wanted| decl.field_type(index, wanted, &earlier));
                let consistent =
                    self.compare(&context, &ty, &target.unwrap_or_else(Term::dynamic), party);
                let var = self.types.assume(&mut context, &Binder { var: field.var, ty });
                earlier.push(Term::var(var));
                consistent
            })
        })
    }
}

/// Whether both are calls of one named function.
fn same_family(a: &Term, b: &Term) -> bool {
    let ((f, xs), (g, ys)) = (a.spine(), b.spine());
    !xs.is_empty() && xs.len() == ys.len() && f.same(g) && xs.iter().all(|x| !is_computed(x))
}
