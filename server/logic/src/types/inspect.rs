//! What a type holds, looking through its names and into the fields of its data.

use rustc_hash::{FxHashMap, FxHashSet};
use seam_core::{Base, Binder, Equality, Global, Node, Pattern, Prim, Step, Term, Var};

use super::is_whnf;
use super::walk::{Key, is_container, may_recur};
use crate::context::{Context, Role};
use crate::reasoner::Reasoner;

/// The state of one search through the parts of a type.
#[derive(Default)]
struct Parts {
    pending: Vec<Term>,
    seen: FxHashSet<Key>,
    /// How many members of each family of types have been unfolded.
    families: FxHashMap<Key, usize>,
    /// How often the fields of each data type have been looked at.
    opened: FxHashMap<Global, usize>,
    /// The variables that stand for type arguments, which are searched by themselves.
    stand_ins: Vec<Term>,
}

impl Reasoner<'_> {
    /// Whether `is_wanted` is true of the type or of any part. Parts come without refinements.
    /// Nothing if that is unknown.
    fn has_part(
        &mut self,
        context: &Context,
        ty: &Term,
        is_wanted: impl Fn(&Self, &Term) -> bool,
    ) -> Option<bool> {
        let mut parts = Parts { pending: vec![ty.clone()], ..Parts::default() };
        while let Some(mut ty) = parts.pending.pop() {
            if ty.as_imprecise().is_some() && is_wanted(self, &ty) {
                return Some(true);
            }
            if may_recur(&ty) && !parts.seen.insert(Key(ty.clone())) {
                continue;
            }
            let mut is_general = false;
            if let Node::App { .. } = ty.node() {
                let members = parts.families.entry(Key(ty.spine().0.clone())).or_default();
                *members += 1;
                // The family may have no end, but then one member at any arguments stands for all.
                if *members > self.limits.unfoldings + 1 {
                    parts.pending.extend(self.type_arguments(&ty));
                    continue;
                } else if *members > self.limits.unfoldings {
                    parts.pending.extend(self.type_arguments(&ty));
                    ty = self.at_any_arguments(&ty, &mut parts)?;
                    is_general = true;
                }
            }
            let base = self.unrefine(context, &ty);
            if parts.stand_ins.contains(&base) {
                continue;
            }
            if self.steps_left == 0 || !self.spend_parts(1) || (is_general && !is_whnf(&base)) {
                return None;
            }
            if is_wanted(self, &base) {
                return Some(true);
            }
            self.add_parts(&base, &mut parts)?;
        }
        Some(false)
    }

    fn add_parts(&mut self, base: &Term, parts: &mut Parts) -> Option<()> {
        if let Node::Data { data, args } = base.node()
            && !is_container(*data)
        {
            return self.add_fields(*data, args, parts);
        }
        for part in base.parts() {
            parts.pending.push(match part.step {
                Step::Result(param) if part.ty.mentions(param.var) => {
                    part.ty.instantiate(param.var, &self.any_value(param))
                }
                _ => part.ty.clone(),
            });
        }
        Some(())
    }

    /// Indices may decide the types of fields. The first look is at the given ones, and the second,
    /// at any, stands for all others.
    fn add_fields(&mut self, data: Global, args: &[Term], parts: &mut Parts) -> Option<()> {
        let is_type = self.type_positions(data);
        let mut args = args.to_vec();
        for (arg, _) in args.iter().zip(&is_type).filter(|(_, is_type)| **is_type) {
            parts.pending.push(arg.clone());
        }
        let looks = parts.opened.entry(data).or_default();
        *looks += 1;
        match *looks {
            1 => {}
            2 if is_type.contains(&false) => {
                args = self.at_any_indices(&mut Context::default(), data, &args, &is_type);
            }
            _ => return Some(()),
        }
        for (arg, _) in args.iter_mut().zip(&is_type).filter(|(_, is_type)| **is_type) {
            *arg = self.any_type(parts);
        }
        for decl in self.items.ctors(data)? {
            let mut earlier = Vec::new();
            for (index, field) in decl.fields.iter().enumerate() {
                let ty = decl.field_type(index, &args, &earlier);
                let later = &decl.fields[index + 1..];
                earlier.push(if later.iter().any(|later| later.ty.mentions(field.var)) {
                    self.any_value(&Binder { var: field.var, ty: ty.clone() })
                } else {
                    Term::var(field.var)
                });
                parts.pending.push(ty);
            }
        }
        Some(())
    }

    fn any_type(&mut self, parts: &mut Parts) -> Term {
        let ty = self.any_value(&Binder { var: Var::new(0, "Any"), ty: Term::base(Base::Type) });
        parts.stand_ins.push(ty.clone());
        ty
    }

    fn type_arguments(&mut self, call: &Term) -> Vec<Term> {
        let arguments = call.spine().1.into_iter();
        arguments.filter(|argument| self.is_type(argument)).cloned().collect()
    }

    /// Whether the type is one of the item's implicit parameters.
    pub(crate) fn is_generic(&self, ty: &Term) -> bool {
        matches!(ty.node(), Node::Var(var) if self.vars.role(*var) == Some(Role::Generic))
    }

    /// Whether a type with no refinements may turn out to have any form.
    pub fn is_unknown_form(&self, base: &Term) -> bool {
        matches!(base.node(), Node::Unknown(_) | Node::Error)
            || !(is_whnf(base) || self.is_generic(base))
    }

    /// Whether the type is beyond the size that the checker follows.
    pub fn is_too_large(&self, ty: &Term) -> bool {
        let most = self.limits.type_nodes;
        if ty.size() as usize <= most {
            return false;
        }
        let mut seen = FxHashSet::default();
        let mut has_binder = false;
        ty.walk(&mut |part| {
            has_binder |= matches!(part.node(), Node::Arrow { .. }) && part.last_var() > 0;
            seen.len() <= most && seen.insert(part.address())
        });
        // Shared parts count once, but renaming a binder among variables undoes the sharing.
        seen.len() > most || has_binder
    }

    /// Whether it is `Type`.
    pub fn is_kind(&mut self, ty: &Term) -> bool {
        ty.is_base(Base::Type)
            || (ty.last_var() == 0 && self.whnf(&Context::default(), ty).is_base(Base::Type))
    }

    /// Whether the term stands for a type.
    pub(crate) fn is_type(&mut self, term: &Term) -> bool {
        is_whnf(term) || self.type_of(term).is_some_and(|ty| self.is_kind(&ty))
    }

    /// The call with any values and types for its arguments.
    fn at_any_arguments(&mut self, call: &Term, parts: &mut Parts) -> Option<Term> {
        let (function, arguments) = call.spine();
        let mut general = function.clone();
        let mut ty = self.type_of(function)?;
        for _ in arguments {
            let base = self.unrefine(&Context::default(), &ty);
            let Node::Arrow { param, result, .. } = base.node() else { return None };
            let argument =
                if self.is_kind(&param.ty) { self.any_type(parts) } else { self.any_value(param) };
            ty = result.instantiate(param.var, &argument);
            general = Term::app(general, argument);
        }
        Some(general)
    }

    /// Whether a more precise annotation could say more about values of this type.
    pub fn is_gradual(&mut self, context: &Context, ty: &Term) -> bool {
        let is_unknown = |_: &Self, part: &Term| {
            use Base::{AnyData, AnyOpen};
            matches!(part.node(), Node::Unknown(_) | Node::Base(AnyData | AnyOpen) | Node::Error)
                || part.as_imprecise().is_some()
        };
        self.has_part(context, ty, is_unknown).unwrap_or(true)
    }

    /// Whether a function type stands anywhere in it.
    pub fn has_arrow(&mut self, context: &Context, ty: &Term) -> bool {
        let is_arrow = |_: &Self, part: &Term| matches!(part.node(), Node::Arrow { .. });
        self.has_part(context, ty, is_arrow).unwrap_or(true)
    }

    /// Whether a `?` has kept any part of it from being tighter.
    pub fn has_imprecise_part(&mut self, context: &Context, ty: &Term) -> bool {
        self.has_part(context, ty, |_, part| part.as_imprecise().is_some()).unwrap_or(true)
    }

    /// Whether a value of this type may be or hold a function.
    pub fn may_hold_function(&mut self, context: &Context, ty: &Term) -> bool {
        self.has_part(context, ty, Self::may_be_function).unwrap_or(true)
    }

    /// Whether a part may be a function, or hold one that its own parts do not show.
    fn may_be_function(&self, part: &Term) -> bool {
        match part.node() {
            Node::Base(base) => matches!(base, Base::AnyData | Base::AnyOpen),
            _ if part.has_components() => false,
            Node::Data { data, .. } => self.items.is_open(*data),
            _ => part.as_imprecise().is_none(),
        }
    }

    /// Whether a cast from `?` to this type may leave a check on a function.
    pub fn may_guard(&mut self, context: &Context, ty: &Term) -> bool {
        let guards = |this: &Self, part: &Term| match part.node() {
            Node::Arrow { param, result, .. } => !param.ty.is_unknown() || !result.is_unknown(),
            Node::Data { data, .. } => this.items.is_open(*data),
            _ => !is_whnf(part) && part.as_imprecise().is_none(),
        };
        self.has_part(context, ty, guards).unwrap_or(true)
    }

    /// Whether computing the type, or one of its conditions, may look at what one of these type
    /// variables is. If none does, the type at `?` holds all that it holds at any argument.
    pub fn tests_any(&mut self, ty: &Term, generics: &[Var]) -> bool {
        let mentions = |term: &Term| generics.iter().any(|generic| term.mentions(*generic));
        let mut pending = vec![ty.clone()];
        let mut seen = FxHashSet::default();
        while let Some(ty) = pending.pop() {
            if !mentions(&ty) || matches!(ty.node(), Node::Var(_)) || !seen.insert(Key(ty.clone()))
            {
                continue;
            }
            if seen.len() > self.limits.cast_parts as usize {
                return true;
            }
            let ty = self.whnf(&Context::default(), &ty);
            match ty.node() {
                Node::Refine { predicate, .. } if self.runs_with(predicate, &mentions) => {
                    return true;
                }
                Node::Refine { binder, .. } => pending.push(binder.ty.clone()),
                Node::Data { data, .. } if self.items.tests_types(*data) => return true,
                Node::Var(_) => {}
                _ if !ty.is_type_former() => return true,
                _ => {}
            }
            for part in ty.parts() {
                if !self.is_index(&ty, part.step) {
                    pending.push(part.ty.clone());
                } else if self.runs_with(part.ty, &mentions) {
                    return true;
                }
            }
        }
        false
    }

    /// Whether a type that `is_wanted` is cast to in `term`, or passed to what may test for it.
    fn runs_with(&self, term: &Term, is_wanted: &impl Fn(&Term) -> bool) -> bool {
        let mut found = false;
        term.walk(&mut |part| {
            match part.node() {
                Node::App { argument, implicit: false, .. } => {
                    found |= (is_whnf(argument) || argument.size() == 1) && is_wanted(argument);
                }
                Node::App { argument, .. } if is_wanted(argument) => {
                    found |= match part.spine().0.node() {
                        Node::Global(callee) => self.items.tests_types(*callee),
                        _ => false,
                    };
                }
                Node::Cast { from, to, .. } => found |= from.has_unknown() && is_wanted(to),
                Node::Match { arms, .. } => arms.iter().for_each(|arm| {
                    arm.pattern.walk(&mut |pattern| {
                        found |= matches!(pattern, Pattern::Test { to, .. } if is_wanted(to));
                    });
                }),
                _ => {}
            }
            !found && is_wanted(part)
        });
        found
    }

    /// What `==` means at this type.
    pub fn equality(&mut self, context: &Context, ty: &Term) -> Equality {
        let is_inexact = |this: &Self, part: &Term| {
            part.is_base(Base::Float) || part.is_base(Base::Type) || this.may_be_function(part)
        };
        match self.unrefine(context, ty).node() {
            Node::Base(Base::Int) => Equality::Int,
            Node::Base(Base::Bool) => Equality::Bool,
            _ if self.has_part(context, ty, is_inexact) == Some(false) => Equality::Logical,
            _ => Equality::Opaque,
        }
    }

    /// The type of a call whose function has type `ty`.
    pub fn result_type(&mut self, ty: &Term, arguments: &[Term]) -> Option<Term> {
        arguments.iter().try_fold(ty.clone(), |ty, argument| {
            match self.unrefine(&Context::default(), &ty).node() {
                Node::Arrow { param, result, .. } => Some(result.instantiate(param.var, argument)),
                _ => None,
            }
        })
    }

    /// The type of a term that names a value or takes one apart.
    pub fn type_of(&mut self, term: &Term) -> Option<Term> {
        let nowhere = &Context::default();
        match term.node() {
            Node::Var(var) => Some(self.vars.get(*var)?.ty.clone()),
            Node::Global(global) => Some(self.items.type_of(*global)),
            Node::Cast { to, .. } => Some(to.clone()),
            Node::LetRec { binder, body, .. } if *body == Term::var(binder.var) => {
                Some(binder.ty.clone())
            }
            Node::Again(value) => seam_core::grow(|| self.type_of(value)),
            Node::App { .. } => {
                let (function, arguments) = term.spine();
                let ty = seam_core::grow(|| self.type_of(function))?;
                self.result_type(&ty, &arguments.into_iter().cloned().collect::<Vec<_>>())
            }
            Node::Prim { prim: prim @ (Prim::Fst | Prim::Snd), operands, .. } => {
                let pair = seam_core::grow(|| self.type_of(operands.first()?))?;
                let base = self.unrefine(nowhere, &pair);
                let part = *base.parts().get(usize::from(*prim == Prim::Snd))?;
                if matches!(part.step, Step::Component(_)) { Some(part.ty.clone()) } else { None }
            }
            Node::Field { value, label, holders, .. } => {
                let [ctor] = &holders[..] else { return None };
                let whole = seam_core::grow(|| self.type_of(value))?;
                let base = self.unrefine(nowhere, &whole);
                let Node::Data { args, .. } = base.node() else { return None };
                let decl = self.items.ctor(ctor)?;
                Some(decl.field_type(ctor.position(*label)?, args, &fields_of(value, ctor)))
            }
            _ => None,
        }
    }
}

/// A term for each field of `value`, given that `ctor` built it.
pub fn fields_of(value: &Term, ctor: &seam_core::Ctor) -> Vec<Term> {
    let field = |label: &seam_core::Name| {
        let value = value.again();
        let holders = vec![ctor.clone()];
        Term::new(Node::Field { value, label: *label, holders, site: seam_core::Site::NONE })
    };
    ctor.labels.iter().map(field).collect()
}
