//! Building data: constructors, records and lists.

use seam_core::{Base, Binder, CtorDecl, CtorInfo, Global, Name, Node, Origin, Term};
use seam_logic::{Bound, Role};

use super::application::Call;
use crate::base::{Code, Finding, Place, Reason, counted, listed};
use crate::elaborate::implicit::{Generic, Slots, Solved};
use crate::elaborate::names::Callee;
use crate::elaborate::{Checker, Expected, Mode, Typed, Written};
use crate::front::hir::{Argument, ExprId, Labelled};

pub(in crate::elaborate) fn arrows(fields: &[Binder], result: Term) -> Term {
    fields.iter().rfold(result, |result, field| {
        Term::new(Node::Arrow { param: field.clone(), implicit: false, result })
    })
}

fn list_of(element: Term) -> Term {
    Term::new(Node::Data { data: Global::list(), args: vec![element] })
}

impl Checker<'_> {
    pub(in crate::elaborate) fn call_ctor(
        &mut self,
        decl: &CtorDecl,
        call: Call,
        mode: Mode,
    ) -> Typed {
        let exprs: Vec<_> = call.arguments.iter().map(|argument| argument.value).collect();
        if exprs.len() > decl.fields.len() {
            self.check_for_errors(exprs.iter().copied());
            let finding = self.wrong_count(call.up_to(exprs.len()), decl, exprs.len());
            return self.fail(finding);
        }
        self.construct(call.head, decl, &exprs, None, mode)
    }

    pub(in crate::elaborate) fn cons(
        &mut self,
        whole: ExprId,
        parts: [ExprId; 2],
        mode: Mode,
    ) -> Typed {
        match self.reasoner.items.ctor(&CtorInfo::cons()) {
            Some(decl) => self.construct(whole, &decl, &parts, None, mode),
            None => Typed::error(),
        }
    }

    /// Finds the errors in expressions whose surroundings are in error.
    fn check_for_errors(&mut self, exprs: impl Iterator<Item = ExprId>) {
        let anything = Expected::new(Term::error(), Reason::UnknownField);
        exprs.for_each(|expr| _ = self.check(expr, &anything));
    }

    /// The parameters `X` are solved as implicit arguments. If an index stays unsolved the type is
    /// `?data`, and with too few fields it is a function of the others.
    ///
    /// ```text
    /// D X declares C {lᵢ: Aᵢ}    Γ ⊢ eᵢ ⇐ Aᵢ[X := T, earlier fields := e]
    /// ──────────────────────────────────────────────────────────────────
    /// Γ ⊢ C e… ⇒ D T
    /// ```
    fn construct(
        &mut self,
        head: ExprId,
        decl: &CtorDecl,
        exprs: &[ExprId],
        order: Option<&[usize]>,
        mode: Mode,
    ) -> Typed {
        let (Some(data), Some(item)) = (decl.ctor.data(), decl.ctor.item()) else {
            return Typed::error();
        };
        let implicits =
            if item == data { decl.params.clone() } else { self.reasoner.data_params(data) };
        let args = implicits.iter().map(|param| Term::var(param.var)).collect();
        let generic = Generic {
            ty: arrows(&decl.fields, Term::new(Node::Data { data, args })),
            erased: Some(arrows(&decl.erased, Term::base(Base::AnyData))),
            implicits,
            function: None,
            keeps_empty_types: true,
        };
        let expects = &|index: usize, ty| {
            let ctor = &decl.ctor;
            let label = decl.ctor.labels[index];
            if ctor.is_list() {
                return Expected::written(ty, Reason::Element, None);
            }
            let is_labelled = !ctor.is_positional();
            let reason =
                if is_labelled { Reason::Field(label) } else { Reason::Argument(Some(ctor.name)) };
            Expected::written(ty, reason, Some(Place::Field(item, ctor.name, index)))
        };
        let solved = self.solve(generic, Slots { exprs, order, expects }, mode);
        self.assemble(head, decl, solved, order)
    }

    /// Evaluates the given fields in their written order, and makes a function of the others.
    fn assemble(
        &mut self,
        head: ExprId,
        decl: &CtorDecl,
        Solved { arguments: mut fields, result, is_erased, times, postponed, .. }: Solved,
        order: Option<&[usize]>,
    ) -> Typed {
        let mut first = postponed;
        let mut params = Vec::new();
        if order.is_some() || is_erased || fields.len() < decl.fields.len() {
            for (index, field) in fields.iter_mut().enumerate() {
                if field.computes() || is_erased {
                    let var = self.reasoner.vars.add(
                        decl.ctor.labels[index],
                        Term::dynamic(),
                        Role::Helper,
                    );
                    first.push((times[index], var, std::mem::replace(field, Term::var(var))));
                }
            }
            first.sort_by_key(|(time, ..)| *time);
        }
        let mut rest = result.clone();
        while fields.len() < decl.fields.len() {
            let Node::Arrow { param, result, .. } = rest.node() else { return Typed::error() };
            let own = self.reasoner.vars.fresh(param.var.name, param.ty.clone(), Role::Parameter);
            fields.push(Term::var(own.var));
            rest = result.instantiate(param.var, &Term::var(own.var));
            params.push(own);
        }
        if is_erased {
            // The fields of a `?data` have type `?`.
            let known: Vec<_> = decl.erased.iter().map(|it| it.var).zip(fields.clone()).collect();
            for (field, binder) in fields.iter_mut().zip(&decl.erased) {
                let found = Typed::new(field.clone(), binder.ty.substitute(&known));
                *field = self.view(head, found, &Term::dynamic(), Reason::UnknownField);
            }
        }
        let mut term = Term::construct(decl.ctor.clone(), fields);
        for param in params.into_iter().rev() {
            term = Term::new(Node::Lambda { param, implicit: false, body: term });
        }
        for (_, var, value) in first.into_iter().rev() {
            term =
                Term::new(Node::Let { binder: self.reasoner.vars.binder(var), value, body: term });
        }
        Typed::new(term, result)
    }

    pub(in crate::elaborate) fn unclassified(
        &mut self,
        head: ExprId,
        name: Name,
        arguments: &[Argument],
    ) -> Typed {
        let declared = self.declared_labels(head).filter(|it| it.len() == arguments.len());
        let labels = declared
            .unwrap_or_else(|| (0..arguments.len()).map(CtorInfo::positional_label).collect());
        let values = arguments.iter().map(|argument| argument.value);
        self.undeclared(CtorInfo::unclassified(name, labels), values)
    }

    /// A constructor whose types cannot be seen from here is built unclassified. With these labels
    /// it becomes itself when it is cast.
    fn declared_labels(&self, ctor: ExprId) -> Option<Vec<Name>> {
        if !self.dialect.fields_have_labels {
            return None;
        }
        let id = self.path(ctor)?;
        let lowered = self.items.source(self.meanings[id.0 as usize].ctor?).lowered;
        let decl = lowered.ctors().iter().find(|decl| decl.name == self.lowered[id].name)?;
        Some(decl.fields.iter().map(|(local, _)| lowered[*local].name).collect())
    }

    /// ```text
    /// C is not declared    Γ ⊢ eᵢ ⇐ ?      Γ ⊢ eᵢ ⇐ ?
    /// ───────────────────────────────      ─────────────────────
    /// Γ ⊢ C e… ⇒ ?open                     Γ ⊢ {lᵢ = eᵢ} ⇒ ?data
    /// ```
    fn undeclared(&mut self, ctor: seam_core::Ctor, values: impl Iterator<Item = ExprId>) -> Typed {
        let field = |(value, label): (ExprId, &Name)| {
            let unknown = Term::unknown(Origin::Field(*label));
            let term = self.check(value, &Expected::new(unknown, Reason::UnknownField));
            self.evaluated(&term);
            term
        };
        let fields = values.zip(&ctor.labels).map(field).collect();
        let ty = if ctor.is_open() { Base::AnyOpen } else { Base::AnyData };
        // It may be a declared constructor that cannot be seen from here.
        let ty = if self.items.is_stand_in() { Base::AnyData } else { ty };
        Typed::of_base(Term::construct(ctor, fields), ty)
    }

    pub(in crate::elaborate) fn record(
        &mut self,
        whole: ExprId,
        ctor: Option<ExprId>,
        fields: &[Labelled<ExprId>],
        mode: Mode,
    ) -> Typed {
        let labels = fields.iter().map(|it| it.label);
        let values = fields.iter().map(|it| it.value);
        let decl = ctor.and_then(|ctor| self.declared_ctor(ctor));
        let info = match (ctor, decl) {
            (_, Some(decl)) => return self.labelled(whole, &decl, fields, mode),
            (None, _) => Some(CtorInfo::record(labels.collect())),
            (Some(ctor), _) => match self.callee(ctor, Mode::Infer) {
                Callee::Unclassified(name) => Some(CtorInfo::unclassified(name, labels.collect())),
                Callee::Value(value) if value.term.has_error() => None,
                _ => {
                    let message = "this is not a constructor, so it has no fields";
                    let help = "to pass a record as an argument, put it in parentheses";
                    self.findings.push(self.finding(Code::WrongFields, ctor, message).help(help));
                    None
                }
            },
        };
        let is_distinct =
            self.require_distinct(fields.iter().map(|it| (it.label, it.range)), "field");
        match info {
            Some(info) if is_distinct => self.undeclared(info, values),
            _ => {
                self.check_for_errors(values);
                Typed::error()
            }
        }
    }

    fn labelled(
        &mut self,
        whole: ExprId,
        decl: &CtorDecl,
        fields: &[Labelled<ExprId>],
        mode: Mode,
    ) -> Typed {
        let written = |label: &Name| fields.iter().position(|field| field.label == *label);
        let order: Option<Vec<_>> = decl.ctor.labels.iter().map(written).collect();
        let Some(order) = order.filter(|order| order.len() == fields.len()) else {
            self.check_for_errors(fields.iter().map(|field| field.value));
            let missing = decl.ctor.labels.iter().filter(|label| written(label).is_none());
            let missing = listed(missing.map(|label| format!("`{label}`")));
            let message = format!("`{}` also needs {missing}", decl.ctor.name);
            let lacking = self.finding(Code::WrongFields, whole, message);
            let finding = self.wrong_label(decl, fields).unwrap_or(declared_here(lacking, decl));
            return self.fail(finding);
        };
        let exprs: Vec<_> = order.iter().map(|index| fields[*index].value).collect();
        self.construct(whole, decl, &exprs, Some(&order[..]).filter(|it| !it.is_sorted()), mode)
    }

    /// The error for the first label that is not the constructor's, or that is given twice.
    pub(in crate::elaborate) fn wrong_label<T>(
        &self,
        decl: &CtorDecl,
        fields: &[Labelled<T>],
    ) -> Option<Finding> {
        let ctor = &decl.ctor;
        let mut seen = rustc_hash::FxHashSet::default();
        let wrong =
            fields.iter().find(|it| ctor.position(it.label).is_none() || !seen.insert(it.label))?;
        let label = wrong.label;
        if ctor.position(label).is_some() {
            let message = format!("the field `{label}` is given twice");
            return Some(Finding::new(Code::WrongFields, wrong.range, message));
        }
        let message = format!("`{}` has no field `{label}`", ctor.name);
        let help = if ctor.is_positional() {
            format!("it takes {} without labels", counted(ctor.labels.len(), "field"))
        } else {
            format!("it has {}", listed(ctor.labels.iter().map(|it| format!("`{it}`"))))
        };
        let finding = Finding::new(Code::WrongFields, wrong.range, message).help(help);
        Some(declared_here(finding.suggest(label, ctor.labels.iter().copied()), decl))
    }

    pub(in crate::elaborate) fn wrong_count(
        &self,
        at: ExprId,
        decl: &CtorDecl,
        given: usize,
    ) -> Finding {
        let has = counted(decl.fields.len(), "field");
        let message = format!("`{}` has {has}, but here it is given {given}", decl.ctor.name);
        declared_here(self.finding(Code::WrongFields, at, message), decl)
    }

    /// The join of no types is the empty type.
    ///
    /// ```text
    /// Γ ⊢ eᵢ ⇒ Aᵢ                Γ ⊢ eᵢ ⇐ A
    /// ──────────────────────     ─────────────────
    /// Γ ⊢ [e…] ⇒ List (⊔ Aᵢ)     Γ ⊢ [e…] ⇐ List A
    /// ```
    pub(in crate::elaborate) fn list(&mut self, elements: &[ExprId], mode: Mode) -> Typed {
        let (shape, inner_mode) = self.expected_form(mode);
        let expected = match (shape.as_ref().map(Term::node), mode) {
            (Some(Node::Data { data, args }), Mode::Check(whole)) if data.is_list() => {
                args.first().map(|element| whole.part(element.clone()))
            }
            _ => None,
        };
        let outer = self.context.clone();
        let mut found = Vec::with_capacity(elements.len());
        for &element in elements {
            let typed = self.tail(element, expected.as_ref().map_or(inner_mode, Mode::Check));
            let context = self.context.clone();
            self.evaluated(&typed.term);
            found.push((element, typed, context));
        }
        let mut ty = expected.map_or(Term::base(Base::EMPTY), |expected| expected.ty);
        if ty.has_empty_type() {
            ty = found.iter().fold(Term::base(Base::EMPTY), |common, (_, typed, _)| {
                if typed.ty.same(&common) {
                    return common;
                }
                let ty = self.weakened_type(&outer, typed);
                if matches!(inner_mode, Mode::InferUnderUnknown) {
                    return self.reasoner.join_or_unknown(&outer, &common, &ty);
                }
                self.reasoner.combine(&outer, Bound::Join, &common, &ty).unwrap_or(common)
            });
        }
        let expected = Expected::new(ty, Reason::Element);
        let cast = |(element, typed, context)| {
            self.context = context;
            self.subsume(element, typed, &expected, Written::Implicit)
        };
        Typed::new(Term::list(found.into_iter().map(cast).collect()), list_of(expected.ty))
    }
}

fn declared_here(finding: Finding, decl: &CtorDecl) -> Finding {
    finding.related(decl.ctor.item().map(Place::Name), "it is declared here")
}
