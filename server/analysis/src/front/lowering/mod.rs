//! From an item's syntax to its [`Outline`] and its [`Lowered`] form.

mod expr;
mod pattern;
mod sage;

use std::cell::Cell;
use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashMap};
use seam_core::{CtorInfo, Name};
use seam_syntax::ast::{self, AstNode, Binding};
use seam_syntax::{ItemSyntax, TextRange};

pub(crate) use self::expr::literal;
use crate::base::{Db, Item, Outline};
use crate::front::hir::{
    CtorDecl, Expr, ExprId, Function, ItemKind, Local, LocalId, Lowered, NameId, Param, Path,
};

pub(crate) fn outline(syntax: &ItemSyntax) -> Outline {
    let defined = |name: Option<ast::Name>| Some(Name::from(name?.text()));
    let used = |name: ast::NameRef| Name::from(name.text());
    let outline = match syntax.tree() {
        ast::Item::Let(item) => defined(item.name()).map(Outline::Definition),
        ast::Item::Data(item) => defined(item.name()).map(|name| Outline::Data {
            name,
            open: item.is_open(),
            ctors: item.ctors().filter_map(|ctor| defined(ctor.name())).collect(),
        }),
        ast::Item::Extend(item) => item.name().map(|name| Outline::Extension {
            data: used(name),
            ctors: item.ctors().filter_map(|ctor| defined(ctor.name())).collect(),
        }),
        ast::Item::Import(item) => item.path().next().map(|_| Outline::Import {
            path: item.path().map(used).collect(),
            names: item.list().iter().flat_map(|list| list.names()).map(used).collect(),
        }),
        ast::Item::Expr(_) => Some(Outline::Expression),
        ast::Item::Assume(item) => Some(Outline::Assumption { holds: item.holds() }),
        ast::Item::Error(_) => None,
    };
    outline.unwrap_or(Outline::Nameless)
}

#[salsa::tracked(returns(ref), no_eq)]
pub(crate) fn lower(db: &dyn Db, item: Item) -> Lowered {
    lower_syntax(item.syntax(db), item.is_sage(db))
}

pub(crate) fn lower_syntax(syntax: &ItemSyntax, is_sage: bool) -> Lowered {
    let mut lowering = Lowering { is_sage, ..Lowering::default() };
    let likely = (usize::from(syntax.text_len()) / 4).min(256);
    lowering.out.exprs.reserve_exact(likely);
    lowering.out.ranges.reserve_exact(likely);
    lowering.out.kind = lowering.item(syntax.tree());
    lowering.out
}

/// The interner is behind locks that all threads share, and most names come up again and again.
fn intern(text: &str) -> Name {
    const SLOTS: usize = 1024;
    thread_local! {
        static RECENT: [Cell<Option<Name>>; SLOTS] = const { [const { Cell::new(None) }; SLOTS] };
    }
    RECENT.with(|recent| {
        let slot = &recent[FxBuildHasher.hash_one(text) as usize % SLOTS];
        let name = slot.get().filter(|name| name.as_str() == text).unwrap_or_else(|| text.into());
        slot.set(Some(name));
        name
    })
}

#[derive(Default)]
struct Lowering {
    out: Lowered,
    is_sage: bool,
    scope: FxHashMap<Name, LocalId>,
    /// For each local in scope, its name and the local that it hides.
    hidden: Vec<(Name, Option<LocalId>)>,
    name_ids: FxHashMap<Path, NameId>,
}

impl Lowering {
    fn item(&mut self, item: ast::Item) -> ItemKind {
        match item {
            ast::Item::Let(item) => {
                self.out.name_range = item.name().map(|name| name.range()).unwrap_or_default();
                let (generics, params, result) = self.header(&item);
                self.out.header_names = self.out.names.len();
                if item.is_rec() {
                    self.see_itself(item.name());
                }
                let body = self.optional(item.body(), item.range());
                ItemKind::Definition(Function { generics, params, result, body })
            }
            ast::Item::Data(item) => {
                self.out.name_range = item.name().map(|name| name.range()).unwrap_or_default();
                let params = self.params(item.params());
                self.out.header_names = self.out.names.len();
                self.see_itself(item.name());
                ItemKind::Data { params, ctors: self.ctors(item.ctors()) }
            }
            ast::Item::Extend(item) => {
                let Some(name) = item.name() else { return ItemKind::Other };
                self.out.name_range = name.range();
                let data = self.free_name(None, &name, name.range());
                ItemKind::Extension { data, ctors: self.ctors(item.ctors()) }
            }
            ast::Item::Expr(item) => ItemKind::Expression(self.optional(item.expr(), item.range())),
            ast::Item::Assume(item) => ItemKind::Expression(self.assumption(&item)),
            ast::Item::Import(_) | ast::Item::Error(_) => ItemKind::Other,
        }
    }

    fn ctors(&mut self, ctors: impl Iterator<Item = ast::CtorDecl>) -> Vec<CtorDecl> {
        ctors.filter_map(|ctor| self.scoped(|this| this.ctor(&ctor))).collect()
    }

    fn ctor(&mut self, ctor: &ast::CtorDecl) -> Option<CtorDecl> {
        let name = ctor.name()?;
        let mut fields = Vec::new();
        for (index, written) in ctor.positional().enumerate() {
            let ty = self.expr(&written);
            fields.push((self.bind(CtorInfo::positional_label(index), written.range()), ty));
        }
        for field in ctor.fields() {
            let Some(label) = field.label() else { continue };
            let ty = self.optional(field.ty(), field.range());
            fields.push((self.bind(Name::from(&label.text()), label.range()), ty));
        }
        for field in ctor.params() {
            let ty = self.or_dynamic(field.ty(), field.range());
            fields.push((self.bind_name(field.name()), ty));
        }
        Some(CtorDecl { name: Name::from(name.text()), range: name.range(), fields })
    }

    /// Leaves the parameters in scope.
    fn header(&mut self, binding: &impl Binding) -> (Vec<LocalId>, Vec<Param>, Option<ExprId>) {
        let generics = binding.generics().map(|name| self.bind_name(Some(name))).collect();
        let params = self.params(binding.params());
        let result = match binding.result_type() {
            None if self.is_sage && binding.is_rec() => {
                Some(self.or_dynamic(None, binding.name().map_or(binding.range(), |it| it.range())))
            }
            written => written.map(|ty| self.expr(&ty)),
        };
        (generics, params, result)
    }

    fn params(&mut self, written: impl Iterator<Item = ast::Param>) -> Vec<Param> {
        let first = self.out.locals.len() as u32;
        let mut params = Vec::new();
        for param in written {
            let exprs = self.out.exprs.len();
            let own = self.out.locals.len() as u32;
            let ty = param.ty().map(|ty| self.expr(&ty));
            let is_earlier =
                |expr: &Expr| matches!(expr, Expr::Local(id) if (first..own).contains(&id.0));
            let dependent = self.out.exprs[exprs..].iter().any(is_earlier);
            params.push(Param { local: self.bind_name(param.name()), ty, dependent });
        }
        params
    }

    fn add(&mut self, expr: Expr, range: TextRange) -> ExprId {
        self.out.exprs.push(expr);
        self.out.ranges.push(range);
        ExprId(self.out.exprs.len() as u32 - 1)
    }

    fn optional(&mut self, expr: Option<ast::Expr>, parent: TextRange) -> ExprId {
        match expr {
            Some(expr) => self.expr(&expr),
            None => self.add(Expr::Missing, TextRange::empty(parent.end())),
        }
    }

    fn path(&mut self, path: Path) -> NameId {
        *self.name_ids.entry(path).or_insert_with(|| {
            self.out.names.push(path);
            NameId(self.out.names.len() as u32 - 1)
        })
    }

    fn free_name(&mut self, module: Option<Name>, name: &ast::NameRef, at: TextRange) -> ExprId {
        let id = self.path(Path { module, name: Name::from(name.text()) });
        self.add(Expr::Name(id), at)
    }

    fn ctor_path(&mut self, path: &ast::CtorPath) -> ExprId {
        let module = path.module().map(|module| Name::from(module.text()));
        match path.name() {
            Some(name) => self.free_name(module, &name, path.range()),
            None => self.add(Expr::Missing, path.range()),
        }
    }

    /// A new local, which is not yet in scope.
    fn declare(&mut self, name: Name, range: TextRange) -> LocalId {
        self.out.locals.push(Local { name, range, uses: 0 });
        LocalId(self.out.locals.len() as u32 - 1)
    }

    fn declare_name(&mut self, name: Option<ast::Name>) -> LocalId {
        match name {
            Some(name) => self.declare(intern(name.text()), name.range()),
            None => self.declare(Name::from("_"), TextRange::default()),
        }
    }

    fn enter(&mut self, local: LocalId) -> LocalId {
        let name = self.out[local].name;
        self.hidden.push((name, self.scope.insert(name, local)));
        local
    }

    fn bind(&mut self, name: Name, range: TextRange) -> LocalId {
        let local = self.declare(name, range);
        self.enter(local)
    }

    fn bind_name(&mut self, name: Option<ast::Name>) -> LocalId {
        let local = self.declare_name(name);
        self.enter(local)
    }

    /// Ends the scope of the locals that `lower` binds.
    fn scoped<T>(&mut self, lower: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.hidden.len();
        let result = lower(self);
        for (name, hidden) in self.hidden.drain(outer..).rev() {
            match hidden {
                Some(local) => self.scope.insert(name, local),
                None => self.scope.remove(&name),
            };
        }
        result
    }
}
