//! What a type holds, looking through its names and into the fields of its data.

use rustc_hash::FxHashSet;
use seam_core::{Base, Equality, Global, Node, Prim, Term};

use super::combine::is_loosened;
use super::{Reasoner, is_computed};
use crate::budget;
use crate::context::Context;

impl Reasoner<'_> {
    /// Whether `is_wanted` is true of the type or of any part. Parts come without refinements.
    fn has_part(
        &mut self,
        context: &Context,
        ty: &Term,
        is_wanted: impl Fn(&Self, &Term) -> bool,
    ) -> Option<bool> {
        let (mut pending, mut named) = (vec![ty.clone()], Vec::<Term>::new());
        let mut opened = FxHashSet::<Global>::default();
        // Stands for the parameters and fields of data, whose own types are looked at anyway.
        let filler = Term::base(Base::Vacant);
        for _ in 0..budget::TYPE_STEPS {
            let Some(ty) = pending.pop() else { return Some(false) };
            if is_loosened(&ty) && is_wanted(self, &ty) {
                return Some(true);
            }
            if !is_computed(&ty) {
                let family = ty.spine().0;
                let relatives = named.iter().filter(|seen| seen.spine().0.same(family));
                if relatives.clone().count() > 8 || relatives.clone().any(|seen| seen.same(&ty)) {
                    continue;
                }
                named.push(ty.clone());
            }
            let base = self.base(context, &ty);
            if self.allowance == 0 {
                return None;
            }
            if is_wanted(self, &base) {
                return Some(true);
            }
            match base.node() {
                Node::Product(a, b) => pending.extend([a.clone(), b.clone()]),
                Node::Arrow { param, result, .. } => {
                    pending.extend([param.ty.clone(), result.instantiate(param.var, &filler)]);
                }
                Node::Data { data, args } => {
                    let types = args.iter().zip(self.type_positions(*data));
                    pending.extend(types.filter(|(_, is)| *is).map(|(arg, _)| arg.clone()));
                    if !opened.insert(*data) {
                        continue;
                    }
                    for decl in self.globals.ctors(*data)? {
                        let fillers = vec![filler.clone(); decl.fields.len().max(args.len())];
                        let field = |index| decl.field_type(index, &fillers, &fillers);
                        pending.extend((0..decl.fields.len()).map(field));
                    }
                }
                _ => {}
            }
        }
        None
    }

    /// Whether a more precise annotation could say more about values of this type.
    pub(crate) fn is_gradual(&mut self, context: &Context, ty: &Term) -> bool {
        let is_unknown = |_: &Self, part: &Term| {
            use Base::{AnyData, AnyOpen};
            matches!(part.node(), Node::Unknown(_) | Node::Base(AnyData | AnyOpen) | Node::Error)
                || is_loosened(part)
        };
        self.has_part(context, ty, is_unknown).unwrap_or(true)
    }

    /// Whether a function type stands anywhere in it.
    pub(crate) fn has_arrow(&mut self, context: &Context, ty: &Term) -> bool {
        let is_arrow = |_: &Self, part: &Term| matches!(part.node(), Node::Arrow { .. });
        self.has_part(context, ty, is_arrow).unwrap_or(true)
    }

    /// Whether a `?` has kept any part of it from being tighter.
    pub(crate) fn is_loosened(&mut self, context: &Context, ty: &Term) -> bool {
        self.has_part(context, ty, |_, part| is_loosened(part)) == Some(true)
    }

    /// Whether a value of this type may be or hold a function.
    pub(crate) fn may_hold_function(&mut self, context: &Context, ty: &Term) -> bool {
        let may_be = |this: &Self, part: &Term| match part.node() {
            Node::Base(base) => matches!(base, Base::AnyData | Base::AnyOpen),
            Node::Product(..) => false,
            Node::Data { data, .. } => this.globals.is_open(*data),
            _ => !is_loosened(part),
        };
        self.has_part(context, ty, may_be).unwrap_or(true)
    }

    /// What `==` means at this type.
    pub(crate) fn equality(&mut self, context: &Context, ty: &Term) -> Equality {
        let is_inexact = |this: &Self, part: &Term| match part.node() {
            Node::Base(base) => {
                matches!(base, Base::Float | Base::Type | Base::AnyData | Base::AnyOpen)
            }
            Node::Product(..) => false,
            Node::Data { data, .. } => this.globals.is_open(*data),
            _ => !is_loosened(part),
        };
        match self.base(context, ty).node() {
            Node::Base(Base::Int) => Equality::Int,
            Node::Base(Base::Bool) => Equality::Bool,
            _ if self.has_part(context, ty, is_inexact) == Some(false) => Equality::Logical,
            _ => Equality::Opaque,
        }
    }

    /// The type of a call whose function has type `ty`.
    pub(crate) fn result_type(&mut self, ty: &Term, arguments: &[Term]) -> Option<Term> {
        arguments.iter().try_fold(ty.clone(), |ty, argument| {
            match self.base(&Context::default(), &ty).node() {
                Node::Arrow { param, result, .. } => Some(result.instantiate(param.var, argument)),
                _ => None,
            }
        })
    }

    /// The type of a term that names a value or takes one apart.
    pub(crate) fn type_of(&mut self, term: &Term) -> Option<Term> {
        let nowhere = &Context::default();
        match term.node() {
            Node::Var(var) => Some(self.vars.get(*var)?.ty.clone()),
            Node::Global(global) => Some(self.globals.type_of(*global)),
            Node::Cast { to, .. } => Some(to.clone()),
            Node::Again(value) => seam_core::grow(|| self.type_of(value)),
            Node::App { .. } => {
                let (function, arguments) = term.spine();
                let ty = seam_core::grow(|| self.type_of(function))?;
                self.result_type(&ty, &arguments.into_iter().cloned().collect::<Vec<_>>())
            }
            Node::Prim { prim: prim @ (Prim::Fst | Prim::Snd), operands, .. } => {
                let pair = seam_core::grow(|| self.type_of(operands.first()?))?;
                let base = self.base(nowhere, &pair);
                let Node::Product(first, second) = base.node() else { return None };
                Some(if *prim == Prim::Fst { first } else { second }.clone())
            }
            Node::Field { value, label, holders, .. } => {
                let [ctor] = &holders[..] else { return None };
                let whole = seam_core::grow(|| self.type_of(value))?;
                let base = self.base(nowhere, &whole);
                let Node::Data { args, .. } = base.node() else { return None };
                let decl = seam_core::Definitions::ctor(&self.globals, ctor)?;
                Some(decl.field_type(ctor.position(*label)?, args, &fields_of(value, ctor)))
            }
            _ => None,
        }
    }
}

/// A term for each field of `value`, given that `ctor` built it.
pub(crate) fn fields_of(value: &Term, ctor: &seam_core::Ctor) -> Vec<Term> {
    let field = |label: &seam_core::Name| {
        let (value, holders) = (value.again(), vec![ctor.clone()]);
        Term::new(Node::Field { value, label: *label, holders, site: seam_core::Site::NONE })
    };
    ctor.labels.iter().map(field).collect()
}
