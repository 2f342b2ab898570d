//! What a name in an expression stands for.

use std::sync::Arc;

use rustc_hash::FxHashSet;
use seam_core::{Base, CtorDecl, Definitions, Global, Name, Prim, Term};
use seam_syntax::{TextRange, help_for_foreign_word, is_capitalised};

use super::{Checker, Toward, Typed};
use crate::Code;
use crate::diagnostic::Finding;
use crate::hir::{Expr, ExprId, LocalId, NameId, Path};
use crate::scope::{self, Resolver, Value};

/// What stands at the head of an application.
pub(super) enum Callee {
    Value(Typed),
    Definition(Global),
    Data(Global),
    Ctor(Arc<CtorDecl>),
    Unclassified(Name),
    Primitive(Prim),
}

impl Checker<'_> {
    /// The name that `expr` is, perhaps after that of a module.
    pub(super) fn path(&self, expr: ExprId) -> Option<NameId> {
        match self.lowered[expr] {
            Expr::Name(name) => Some(name),
            Expr::Field { value, qualified: Some(qualified), .. } => {
                let Expr::Name(first) = self.lowered[value] else { return None };
                let first = self.meanings[first.0 as usize];
                let is_module = first.module.is_some() || first.broken;
                let is_member = self.meanings[qualified.0 as usize].is_bound();
                (is_module && (is_member || first.value.is_none())).then_some(qualified)
            }
            _ => None,
        }
    }

    pub(super) fn declared_ctor(&self, expr: ExprId) -> Option<Arc<CtorDecl>> {
        let name = self.path(expr)?;
        let item = self.meanings[name.0 as usize].ctor?;
        self.types.globals.data(item)?.ctor(self.lowered[name].name).cloned()
    }

    /// `toward` is what is wanted of the whole application.
    pub(super) fn callee(&mut self, expr: ExprId, toward: Toward) -> Callee {
        let Some(name) = self.path(expr) else {
            return Callee::Value(match self.lowered[expr] {
                Expr::Local(local) => match self.locals[local.0 as usize].clone() {
                    Some(typed) => typed,
                    None => self.not_yet_bound(expr, local),
                },
                Expr::Field { value, label, label_range, .. } => {
                    self.scoped(|this| this.field(expr, value, label, label_range))
                }
                _ => self.infer(expr, Toward::Nothing),
            });
        };
        let (meaning, path) = (self.meanings[name.0 as usize], self.lowered[name]);
        let is_sage = self.is_sage;
        let mut wants_type = || self.shape(toward).0.is_some_and(|base| base.is_base(Base::Type));
        let value = meaning.value.filter(|_| meaning.ctor.is_none() || wants_type());
        match value {
            Some(Value::Definition(global)) => Callee::Definition(global),
            Some(Value::Data(global)) => Callee::Data(global),
            Some(Value::Base(base)) => Callee::Value(Typed::of_base(Term::base(base), Base::Type)),
            Some(Value::Primitive(prim)) => Callee::Primitive(prim),
            Some(Value::Word(word)) => Callee::Value(self.word(word)),
            // `sage_call` has dealt with it, unless its type is in error.
            Some(Value::Case(_)) => Callee::Value(Typed::error()),
            None if meaning.ctor.is_some() => match self.declared_ctor(expr) {
                Some(decl) => Callee::Ctor(decl),
                None if self.types.globals.is_approximate() => Callee::Unclassified(path.name),
                None => Callee::Value(Typed::error()),
            },
            None if meaning.broken => Callee::Value(Typed::error()),
            None if is_sage => Callee::Value(self.unbound(expr, name)),
            None if path.module.is_none() && is_capitalised(&path.name) && !wants_type() => {
                Callee::Unclassified(path.name)
            }
            None => Callee::Value(self.unbound(expr, name)),
        }
    }

    /// The fields of a pattern are matched in the order of their declaration.
    fn not_yet_bound(&mut self, expr: ExprId, local: LocalId) -> Typed {
        if self.findings.iter().any(Finding::is_error) {
            return Typed::error();
        }
        let message = format!("`{}` has no value yet here", self.lowered[local].name);
        let help = "fields are matched in the order of their declaration, so test this in a guard";
        self.fail(self.finding(Code::UnboundName, expr, message).help(help))
    }

    pub(super) fn unbound(&mut self, expr: ExprId, id: NameId) -> Typed {
        let (Path { module, name }, range) = (self.lowered[id], self.lowered.range(expr));
        let resolver = Resolver::new(self.db, self.item);
        if let Some(module) = module {
            return self.fail(match resolver.name(module).module {
                Some(target) => {
                    let offered = scope::defined(self.db, target);
                    let finding = scope::not_exported(offered, module, name, range);
                    match resolver.prelude.is_some_and(|it| it.exported(name).is_bound()) {
                        true => finding.help(format!("it is in the prelude: write `{name}` alone")),
                        false => finding,
                    }
                }
                None => {
                    self.finding(Code::UnboundName, expr, format!("`{module}` is not imported"))
                }
            });
        }
        if self.meanings[id.0 as usize].module.is_some() {
            let finding = self
                .finding(Code::UnboundName, expr, format!("`{name}` is a module, not a value"))
                .help(format!("use one of its names, as in `{name}.something`"));
            return self.fail(finding);
        }
        let kind = if is_capitalised(&name) && !self.is_sage { "the type " } else { "" };
        let mut finding =
            self.finding(Code::UnboundName, expr, format!("{kind}`{name}` is not defined"));
        if resolver.sage.as_ref().is_some_and(|scope| scope.comes_later(name)) {
            let help = "a command sees only the names above it, and its own after `let rec`";
            return self.fail(finding.help(help));
        }
        if let Some(help) = help_for_foreign_word(&name).filter(|_| !self.is_sage) {
            return self.fail(finding.help(help));
        }
        if self.findings.len() < self.types.limits.suggestions {
            let earlier =
                self.lowered.locals.iter().filter(|local| local.range.end() < range.end());
            let others = resolver.near(self.item.home(self.db).module, name);
            finding = finding.suggest(name, earlier.map(|local| local.name).chain(others));
        }
        if let Some(module) = resolver.module_offering(name) {
            finding = finding.help(format!("did you mean `{module}.{name}`?"));
        }
        self.fail(finding)
    }

    /// Reports each name that repeats an earlier one. True if there is none.
    pub(super) fn require_distinct(
        &mut self,
        names: impl Iterator<Item = (Name, TextRange)>,
        noun: &str,
    ) -> bool {
        let (mut seen, before) = (FxHashSet::default(), self.findings.len());
        for (name, range) in names.filter(|(name, _)| *name != "_" && !seen.insert(*name)) {
            let message = format!("there is already a {noun} `{name}` here");
            self.findings.push(Finding::new(Code::DuplicateName, range, message));
        }
        self.findings.len() == before
    }
}
