//! The rules for casts on data. Its ground type has every field at `?`.

use seam_core::{Base, Binder, Ctor, CtorDecl, Definitions, Lit, Node, Term, Var};

use super::casts::Redex;
use super::labels::Label;
use super::reduce::Progress;
use super::rule::Rule;
use super::{NormalForm, Stepper};
use crate::classify::{self, Classification};
use crate::meet::is_type_parameter;
use crate::stop::{Flaw, Hop, Outcome};

/// Gives the type of a field from its index and the fields before it.
type FieldType<'f> = &'f dyn Fn(usize, &[Term]) -> Term;

impl Stepper<'_> {
    pub(super) fn cast_data(
        &mut self,
        cast: &Redex,
        ctor: &Ctor,
        fields: &[Term],
    ) -> Outcome<Progress> {
        let classification = match cast.target.node() {
            Node::Data { data, .. } => classify::against_type(self.program, ctor, *data),
            Node::Base(Base::AnyOpen) if !ctor.is_open() => Err(Flaw::Type),
            Node::Base(Base::AnyData | Base::AnyOpen) => {
                // Only from a data type do the fields have types to forget.
                match (cast.source.node(), self.program.ctor(ctor)) {
                    (Node::Data { .. }, Some(decl)) => Ok(Classification::Declared(decl)),
                    _ => Ok(Classification::Untouched),
                }
            }
            _ => Err(Flaw::Type),
        };
        let (rule, decl, places) = match classification {
            Err(flaw) => return self.conflict(cast, flaw),
            Ok(Classification::Untouched) => {
                return self.by(Rule::Identity, &cast.term, cast.value.clone());
            }
            Ok(Classification::Declared(decl)) => (Rule::DataCast, decl, None),
            Ok(Classification::Classified(decl, places)) => (Rule::Classify, decl, Some(places)),
        };
        let is_needed = !self.is_idle(&cast.label);
        let wanted =
            self.compute_type(is_needed, |this| this.arguments(&cast.target, &decl.ctor))?;
        let Some(wanted) = wanted else {
            return self.by(Rule::Identity, &cast.term, cast.value.clone());
        };
        let is_needed = self.needs_source(&cast.label, cast.from, &cast.target);
        let given =
            self.compute_type(is_needed, |this| this.arguments(&cast.source, ctor))?.flatten();
        let field_type = |args: &Option<Vec<Term>>, index, earlier: &[Term]| {
            args.as_ref().map_or_else(Term::dynamic, |args| decl.field_type(index, args, earlier))
        };
        let from = |index, earlier: &[Term]| field_type(&given, index, earlier);
        let to = |index, earlier: &[Term]| field_type(&wanted, index, earlier);
        match self.rebuild(&decl, fields, places, &from, &to, &cast.label)? {
            Ok(next) => self.by(rule, &cast.term, next),
            Err(flaw) => self.conflict(cast, flaw),
        }
    }

    /// The arguments of a type, if it is the one that declares the constructor.
    fn arguments(&mut self, ty: &Term, ctor: &Ctor) -> Outcome<Option<Vec<Term>>> {
        match ty.node() {
            Node::Data { data, .. } if ctor.data() == Some(*data) => {
                self.data_arguments(ty).map(Some)
            }
            _ => Ok(None),
        }
    }

    /// Those of a data type, with the indices evaluated. Other types have none.
    pub(super) fn data_arguments(&mut self, ty: &Term) -> Outcome<Vec<Term>> {
        let Node::Data { data, args } = ty.node() else { return Ok(Vec::new()) };
        let argument = |(index, arg): (usize, &Term)| {
            if is_type_parameter(self.program, *data, index) {
                Ok(arg.clone())
            } else {
                self.evaluate_unseen(arg.clone(), NormalForm::Full)
            }
        };
        args.iter().enumerate().map(argument).collect()
    }

    /// The declared constructor with a cast on each field. `places` are given if the value is
    /// being classified, and say where it has each field.
    pub(super) fn rebuild(
        &mut self,
        decl: &CtorDecl,
        fields: &[Term],
        places: Option<Vec<Option<usize>>>,
        from: FieldType,
        to: FieldType,
        label: &Label,
    ) -> Outcome<Result<Term, Flaw>> {
        let label = Label { lenient: label.lenient || places.is_some(), ..label.clone() };
        let is_declared = places.is_none();
        let places = places.unwrap_or_else(|| (0..fields.len()).map(Some).collect());
        let vars: Vec<Var> =
            decl.ctor.labels.iter().zip(1..).map(|(name, id)| Var { id, name: *name }).collect();
        let names: Vec<Term> = vars.iter().copied().map(Term::var).collect();
        let mut casts = Vec::new();
        let mut is_dependent = false;
        for (index, place) in places.into_iter().enumerate() {
            let ty = to(index, &names);
            let is_closed = ty.free_vars().is_empty();
            let value = match place {
                Some(place) => fields[place].clone(),
                None if self.may_be_missing(&ty, is_closed)? => Term::lit(Lit::Unit),
                None => return Ok(Err(Flaw::MissingField(decl.ctor.labels[index]))),
            };
            let mut label = label.part(Hop::into_part(Some(&decl.ctor), index));
            label.is_prechecked |= is_declared
                && !ty.is_unknown()
                && decl.erased[index].ty.same(&decl.fields[index].ty);
            casts.push((self.labels.cast(&value, &from(index, fields), &ty, label), ty));
            is_dependent |= !is_closed;
        }
        if !is_dependent {
            return Ok(Ok(Term::construct(
                decl.ctor.clone(),
                casts.into_iter().map(|(cast, _)| cast).collect(),
            )));
        }
        // A later type sees each earlier field after its cast, so `let`s name the fields.
        let bind = |body, ((value, ty), var)| {
            Term::new(Node::Let { binder: Binder { var, ty }, value, body })
        };
        Ok(Ok(casts.into_iter().zip(vars).rfold(Term::construct(decl.ctor.clone(), names), bind)))
    }

    /// A missing field counts as null, if its type is an option.
    fn may_be_missing(&mut self, mut ty: &Term, is_closed: bool) -> Outcome<bool> {
        while let Node::Refine { binder, .. } = ty.node() {
            ty = &binder.ty;
        }
        let head = if is_closed { self.unrefined_whnf(ty)? } else { ty.clone() };
        Ok(matches!(head.node(), Node::Data { data, .. } if data.is_option()))
    }
}
