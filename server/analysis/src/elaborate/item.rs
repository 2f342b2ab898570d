//! Checking whole items.

use std::sync::Arc;

use rustc_hash::FxHashSet;
use seam_core::{Base, Binder, CtorDecl, CtorInfo, CtorKind, DataDecl, Global, Node, Term};
use seam_logic::{Arguments, Role, empty_to_unknown};

use super::rules::Header;
use super::{Checked, Checker, Mode, Sight, Typed};
use crate::base::{Code, Finding, Place};
use crate::front::hir::{self, Expr, ExprId, Function, ItemKind, Param};
use crate::front::order::is_circular;
use crate::front::scope::Value;

impl Checker<'_> {
    pub(crate) fn check_item(mut self) -> Checked {
        let (typed, data) = self.whole_item();
        self.require_own_type();
        let binder = |local: &Option<Typed>| match local.as_ref()?.term.node() {
            Node::Var(var) => Some(*var),
            _ => None,
        };
        Checked {
            is_plain: false,
            ty: empty_to_unknown(&typed.ty),
            term: typed.term,
            data: data.map(Arc::new),
            casts: self.casts,
            partial_matches: self.partial_matches,
            findings: self.findings,
            binders: self.locals.iter().map(binder).collect(),
            local_types: self.locals.into_iter().map(|local| Some(local?.ty)).collect(),
            vars: self.reasoner.vars,
            sight: self.items.sight(),
        }
    }

    /// The type of an item whose body has no say in it, and how much its check could see.
    pub(crate) fn check_header(mut self) -> (Term, Sight) {
        let ty = match &self.lowered.kind {
            ItemKind::Definition(function) => self.definition_header(function).declared_type(),
            ItemKind::Data { params, .. } => self.data_header(params).ty(Term::base(Base::Type)),
            _ => Term::error(),
        };
        (ty, self.items.sight())
    }

    pub(super) fn whole_item(&mut self) -> (Typed, Option<DataDecl>) {
        match &self.lowered.kind {
            ItemKind::Definition(function) => {
                let header = self.definition_header(function);
                let mut typed = self.function_body(header, function, Mode::Infer);
                self.free_outermost_parameters(function.body, &typed.term);
                self.free_returned_binders(&typed.term);
                if self.lowered.own_name.is_some() {
                    typed.term = self.guard_recursive_type(&typed.term, &typed.ty);
                }
                (typed, None)
            }
            ItemKind::Expression(expr) => {
                self.is_in_body = true;
                (self.infer(*expr), None)
            }
            ItemKind::Data { params, ctors } => self.data(params, ctors),
            ItemKind::Extension { data, ctors } => self.extension(*data, ctors),
            ItemKind::Other => (Typed::error(), None),
        }
    }

    /// All the parameters that a definition starts with are its own, also those of a `fn`.
    fn free_outermost_parameters(&mut self, mut body: ExprId, mut term: &Term) {
        // A `cast` that needs no check leaves no term, but hides the types of the `fn` in it.
        let mut written = self.lowered.arity();
        while let Expr::Fn(function) = &self.lowered[body] {
            written += function.params.len();
            body = function.body;
        }
        for _ in 0..written {
            let Node::Lambda { param, body, .. } = term.node() else { break };
            if self.reasoner.vars.get(param.var).is_some() {
                self.reasoner.vars[param.var].arguments = Arguments::Any;
            }
            term = body;
        }
    }

    /// A type that the definition returns may meet any value.
    fn free_returned_binders(&mut self, term: &Term) {
        let mut pending = vec![term];
        while let Some(term) = pending.pop() {
            match term.node() {
                Node::Refine { binder, .. } | Node::Arrow { param: binder, .. }
                    if self.reasoner.vars.get(binder.var).is_some() =>
                {
                    self.reasoner.vars[binder.var].arguments = Arguments::Any;
                }
                Node::Lambda { body, .. } | Node::Let { body, .. } | Node::LetRec { body, .. } => {
                    pending.push(body);
                }
                Node::If { then, otherwise, .. } => pending.extend([then, otherwise]),
                Node::Match { arms, .. } => pending.extend(arms.iter().map(|arm| &arm.body)),
                Node::Arrow { .. } => {}
                _ => pending.extend(term.parts().iter().map(|part| part.ty)),
            }
        }
    }

    fn definition_header(&mut self, function: &Function) -> Header {
        let recursive = function.result.is_none() && is_circular(self.db, self.item);
        let mut header = self.header(function, self.global.name, recursive);
        if let Some(ty) = self.items.supposed(self.global)
            && let Some(result) = &mut header.result
        {
            let params: Vec<_> = header.params.iter().map(|param| Term::var(param.var)).collect();
            result.ty = self.reasoner.result_type(&ty, &params).unwrap_or_else(Term::error);
        }
        header
    }

    /// A header that mentions its own item is checked against a deeper check of itself. An error
    /// there makes this check skip the same place, so it has to be reported here.
    fn require_own_type(&mut self) {
        let db = self.db;
        let header = &self.meanings[..self.lowered.header_names];
        let mentioned = header.iter().filter_map(|meaning| meaning.value?.global());
        let mut in_error =
            mentioned.filter(|global| self.items.type_of(*global).has_error()).peekable();
        let is_unexplained = in_error.peek().is_some()
            && is_circular(db, self.item)
            && in_error.all(|global| is_circular(db, db.item(global.id)))
            && !header.iter().any(|meaning| meaning.broken)
            && !self.findings.iter().any(Finding::is_error);
        if is_unexplained {
            let message = format!(
                "the type of `{}` mentions itself, and does not fit there",
                self.global.name
            );
            self.findings.push(Finding::new(Code::TypeMismatch, self.lowered.name_range, message));
        }
    }

    fn data_header(&mut self, params: &[Param]) -> Header {
        let params = params.iter().map(|param| self.parameter(param, None)).collect();
        Header { params, implicit: 0, result: None }
    }

    fn data(&mut self, params: &[Param], ctors: &[hir::CtorDecl]) -> (Typed, Option<DataDecl>) {
        let header = self.data_header(params);
        let args = header.params.iter().map(|param| Term::var(param.var)).collect();
        let ty = Typed::of_base(Term::new(Node::Data { data: self.global, args }), Base::Type);
        (header.function(ty), Some(self.declare(self.global, &header.params, ctors)))
    }

    fn extension(&mut self, data: ExprId, ctors: &[hir::CtorDecl]) -> (Typed, Option<DataDecl>) {
        let Expr::Name(name) = self.lowered[data] else { return (Typed::error(), None) };
        let meaning = self.meanings[name.0 as usize];
        let written = self.lowered[name].name;
        let closed = |what| {
            let message = format!("`{written}` is {what}, so it cannot be extended");
            Finding::new(Code::ClosedType, self.lowered.range(data), message)
        };
        match meaning.value {
            Some(Value::Data(global)) => {
                if !self.reasoner.items.is_open(global) {
                    let finding = closed("a closed type")
                        .help(format!("declare it with `open data {written}`"))
                        .related(Some(Place::Name(global)), "it is declared here");
                    self.findings.push(finding);
                }
                let unit = Typed::of_base(Term::lit(seam_core::Lit::Unit), Base::Unit);
                (unit, Some(self.declare(global, &[], ctors)))
            }
            Some(_) => (self.fail(closed("not an open data type")), None),
            None if meaning.broken => (Typed::error(), None),
            None => (self.unbound(data, name), None),
        }
    }

    fn declare(&mut self, data: Global, params: &[Binder], ctors: &[hir::CtorDecl]) -> DataDecl {
        let open = self.reasoner.items.is_open(data);
        let kind = CtorKind::Declared { data, item: self.global, open };
        let mut declared = Vec::new();
        let mut names = FxHashSet::default();
        let generics = params.iter().filter(|param| param.ty.is_base(Base::Type));
        let generics: Vec<_> = generics.map(|param| param.var).collect();
        for ctor in ctors {
            let fields = self.scoped(|this| this.declare_fields(ctor));
            if !names.insert(ctor.name) {
                let message = format!("`{}` is already defined", ctor.name);
                self.findings.push(Finding::new(Code::DuplicateName, ctor.range, message));
                continue;
            }
            let labels = if self.dialect.fields_have_labels {
                fields.iter().map(|field| field.var.name).collect()
            } else {
                (0..fields.len()).map(CtorInfo::positional_label).collect()
            };
            let info = Arc::new(CtorInfo { name: ctor.name, labels, kind });
            let mut opaque = Vec::new();
            for field in &fields {
                if self.reasoner.tests_any(&field.ty, &generics) {
                    opaque.push(field.var);
                }
            }
            declared.push(Arc::new(CtorDecl::erasing(info, params.to_vec(), fields, &opaque)));
        }
        DataDecl { data, open, ctors: declared }
    }

    fn declare_fields(&mut self, ctor: &hir::CtorDecl) -> Vec<Binder> {
        if self.dialect.fields_have_labels {
            let lowered = self.lowered;
            let labels = ctor.fields.iter().map(|(local, _)| &lowered[*local]);
            self.require_distinct(labels.map(|label| (label.name, label.range)), "field");
        }
        let declare = |&(local, ty): &(hir::LocalId, ExprId)| {
            let ty = self.ty(ty);
            self.assume(local, ty, Role::Parameter)
        };
        ctor.fields.iter().map(declare).collect()
    }
}
