//! Each name in an item, and what it refers to.

use rustc_hash::FxHashMap;
use seam_core::{Base, Global, Name, Node, Term};
use seam_logic::{Context, Role};
use seam_syntax::ast::{self, AstNode};
use seam_syntax::{SyntaxKind, TextRange, TextSize, is_capitalised};

use super::{Kind, Symbol, traced};
use crate::base::{Db, FileId, Item};
use crate::elaborate::Trace;
use crate::front::hir::{Expr, ExprId, ItemKind, LocalId, NameId, PatternKind};
use crate::front::scope::{self, Resolver, Value};
use crate::snapshot::Analysis;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Occurrence {
    pub range: TextRange,
    pub symbol: Symbol,
    pub kind: Kind,
    pub is_declaration: bool,
    /// It is a value of type `?`, `?data` or `?open`.
    pub is_unknown: bool,
}

impl Analysis {
    /// The names that refer to something, in the items that touch `range` or else in the whole
    /// file. They are in the order of the text and do not overlap.
    pub fn occurrences(&self, file: FileId, range: Option<TextRange>) -> Vec<Occurrence> {
        self.ask(file, |db| {
            let in_items = self.items(file, range).flat_map(|(item, parsed)| {
                let moved =
                    move |it: &Occurrence| Occurrence { range: it.range + parsed.start, ..*it };
                occurrences(db, item).iter().map(moved)
            });
            in_items.collect()
        })
    }
}

#[salsa::tracked(returns(deref))]
pub(in crate::tools) fn occurrences(db: &dyn Db, item: Item) -> Vec<Occurrence> {
    let trace = traced(db, item);
    let global = item.global(db);
    let mut finder = Finder { db, item, global, trace, locals: Vec::new(), found: Vec::new() };
    let tree = item.syntax(db).tree();
    match &tree {
        ast::Item::Import(import) => finder.import(import),
        _ => {
            finder.declarations();
            finder.uses();
        }
    }
    let mut found = finder.found;
    // Lowering makes up some names, such as the labels of positional fields.
    let is_name = |node: &seam_syntax::SyntaxNode| {
        matches!(node.kind(), SyntaxKind::Name | SyntaxKind::NameRef | SyntaxKind::Label)
    };
    let written = tree.syntax().descendants().filter(is_name).map(|node| node.text_range());
    let written: rustc_hash::FxHashSet<_> = written.collect();
    found.retain(|occurrence| written.contains(&occurrence.range));
    found.sort_by_key(|occurrence| occurrence.range.start());
    found.dedup_by_key(|occurrence| occurrence.range);
    found
}

/// Of two finds at one place, the first counts.
struct Finder<'db> {
    db: &'db dyn Db,
    item: Item,
    global: Global,
    trace: Trace<'db>,
    /// The declaration of each local.
    locals: Vec<Occurrence>,
    found: Vec<Occurrence>,
}

impl Finder<'_> {
    fn describe(&mut self, range: TextRange, symbol: Symbol, ty: Option<Term>) -> Occurrence {
        let ty = ty.or_else(|| match symbol {
            Symbol::Definition(_) | Symbol::Unclassified(_) => {
                symbol.ty(self.db, &self.trace.reasoner)
            }
            Symbol::Label(_) => Some(Term::dynamic()),
            _ => None,
        });
        let base = ty.as_ref().map(|ty| self.trace.reasoner.unrefine(&Context::default(), ty));
        let is_unknown = base.as_ref().is_some_and(|base| {
            matches!(base.node(), Node::Unknown(_) | Node::Base(Base::AnyData | Base::AnyOpen))
        });
        let kind = symbol.kind(base.as_ref());
        Occurrence { range, symbol, kind, is_declaration: false, is_unknown }
    }

    fn add(&mut self, range: TextRange, symbol: Symbol, ty: Option<Term>) {
        let occurrence = self.describe(range, symbol, ty);
        self.found.push(occurrence);
    }

    fn declare(&mut self, range: TextRange, symbol: Symbol) {
        let occurrence = self.describe(range, symbol, None);
        self.found.push(Occurrence { is_declaration: true, ..occurrence });
    }

    fn import(&mut self, import: &ast::ImportItem) {
        let imports = self.item.home(self.db).module.imports(self.db);
        let own = imports.iter().find(|import| import.item == self.item);
        let Some(&target) = own.and_then(|import| import.target.as_ref().ok()) else { return };
        if let Some(last) = import.path().last() {
            self.add(last.range(), Symbol::Module(target.file(self.db)), None);
        }
        for listed in import.list().iter().flat_map(|list| list.names()) {
            let name = Name::from(listed.text());
            let meaning = scope::defined(self.db, target).exported(name);
            if let Some(symbol) = Symbol::all_of(name, meaning).next() {
                self.add(listed.range(), symbol, None);
            }
        }
    }

    fn declarations(&mut self) {
        let lowered = self.trace.lowered;
        let item = self.global;
        let (data, ctors) = match &lowered.kind {
            ItemKind::Definition(_) if !item.name.is_empty() => {
                self.declare(lowered.name_range, Symbol::Definition(item));
                (None, &[][..])
            }
            ItemKind::Data { ctors, .. } if !item.name.is_empty() => {
                self.declare(lowered.name_range, Symbol::Data(item));
                (Some(item), &ctors[..])
            }
            ItemKind::Extension { data, ctors } => (self.extended(*data), &ctors[..]),
            _ => (None, &[][..]),
        };
        let mut fields = FxHashMap::default();
        for ctor in ctors {
            self.declare(ctor.range, Symbol::Ctor { item, name: ctor.name });
            for &(local, ty) in &ctor.fields {
                let label = lowered[local].name;
                let is_written = !lowered[local].range.contains_range(lowered.range(ty));
                if self.item.is_sage(self.db) {
                    // Its name is only a variable for the fields after it.
                    continue;
                }
                let symbol =
                    data.map_or(Symbol::Label(label), |data| Symbol::Field { data, label });
                fields.insert(local, if is_written { Some(symbol) } else { None });
            }
        }
        let mut first_at = FxHashMap::default();
        for (local, index) in lowered.locals.iter().zip(0..) {
            // In Sage's `(x:T.p)`, one written `x` binds both the parameter and the value in `p`.
            let first = *first_at.entry((local.range, local.name)).or_insert(index);
            let field = fields.get(&LocalId(index)).copied();
            let symbol = field.flatten().unwrap_or(Symbol::Local { item, index: first });
            let (term, ty) = self.trace.locals[index as usize].clone().unzip();
            let mut occurrence = self.describe(local.range, symbol, ty);
            if let (None, Some(Node::Var(var))) = (field, term.as_ref().map(Term::node)) {
                occurrence.kind = local_kind(self.trace.reasoner.vars[*var].role, occurrence.kind);
            }
            self.locals.push(occurrence);
            if local.name != "_" && field != Some(None) {
                self.found.push(Occurrence { is_declaration: true, ..occurrence });
            }
        }
    }

    fn extended(&self, expr: ExprId) -> Option<Global> {
        let Expr::Name(name) = self.trace.lowered[expr] else { return None };
        let Value::Data(data) = self.trace.meanings[name.0 as usize].value? else { return None };
        Some(data)
    }

    fn uses(&mut self) {
        let lowered = self.trace.lowered;
        for pattern in lowered.patterns() {
            let (ctor, fields) = match &pattern.kind {
                PatternKind::Positional { ctor, .. } => (Some(*ctor), &[][..]),
                PatternKind::Labelled { ctor, fields } => (*ctor, &fields[..]),
                _ => continue,
            };
            let known = self.trace.at(pattern.at).ctor.as_deref().and_then(Symbol::of_ctor);
            let declared = self.ctor(ctor, known).or(known);
            fields.iter().for_each(|it| self.label(it.range, it.label, declared));
        }
        // Outer expressions first, because they decide what their first name means.
        for (id, expr) in lowered.numbered_exprs().rev() {
            let range = lowered.range(id);
            match expr {
                Expr::Local(local) => {
                    self.found.push(Occurrence { range, ..self.locals[local.0 as usize] });
                }
                Expr::Name(name) => self.name(id, *name),
                Expr::Field { qualified: Some(name), .. } if self.trace.is_path[id.0 as usize] => {
                    self.name(id, *name);
                }
                Expr::Field { value, label, label_range, .. } => {
                    let symbol = self.accessed(*value, *label).unwrap_or(Symbol::Label(*label));
                    self.add(*label_range, symbol, self.trace.at(id).ty.clone());
                }
                Expr::Record { ctor, fields } => {
                    let declared = self.ctor(*ctor, None);
                    fields.iter().for_each(|it| self.label(it.range, it.label, declared));
                }
                _ => {}
            }
        }
    }

    /// Adds the name before braces or in a pattern, which is `known` if the checker has said so.
    fn ctor(&mut self, expr: Option<ExprId>, known: Option<Symbol>) -> Option<Symbol> {
        let Expr::Name(id) = self.trace.lowered[expr?] else { return None };
        let path = self.trace.lowered[id];
        let meaning = self.trace.meanings[id.0 as usize];
        let declared = known.or(meaning.ctor.map(|item| Symbol::Ctor { item, name: path.name }));
        let is_free = path.module.is_none() && !meaning.broken;
        self.path(expr?, id, declared.or(is_free.then_some(Symbol::Unclassified(path.name))));
        declared
    }

    fn label(&mut self, range: TextRange, label: Name, ctor: Option<Symbol>) {
        let field = || {
            let Symbol::Ctor { item, name } = ctor? else { return None };
            let data = self.trace.reasoner.items.data(item)?;
            let decl = data.ctor(name)?;
            let ty = decl.fields[decl.ctor.position(label)?].ty.clone();
            // The type may mention variables of another item, which cannot be evaluated here.
            Some((Symbol::Field { data: data.data, label }, Some(ty).filter(Term::is_unknown)))
        };
        let (symbol, ty) = field().unwrap_or((Symbol::Label(label), None));
        self.add(range, symbol, ty);
    }

    fn accessed(&mut self, value: ExprId, label: Name) -> Option<Symbol> {
        let base = self.trace.base_of(value)?;
        let Node::Data { data, .. } = base.node() else { return None };
        let symbol = Symbol::Field { data: *data, label };
        symbol.ty(self.db, &self.trace.reasoner).map(|_| symbol)
    }

    fn name(&mut self, expr: ExprId, id: NameId) {
        let path = self.trace.lowered[id];
        let meaning = self.trace.meanings[id.0 as usize];
        let seen = self.trace.at(expr);
        let is_free = path.module.is_none() && !meaning.is_bound() && is_capitalised(&path.name);
        let is_unclassified = is_free && !seen.ty.as_ref().is_some_and(Term::has_error);
        let module = meaning.module.map(|module| Symbol::Module(module.file(self.db)));
        let symbol = (seen.ctor.as_deref().and_then(Symbol::of_ctor))
            .or_else(|| Symbol::all_of(path.name, meaning).next())
            .or(module)
            .or(is_unclassified.then_some(Symbol::Unclassified(path.name)));
        self.path(expr, id, symbol);
    }

    /// Adds `name` or `module.name`.
    fn path(&mut self, expr: ExprId, id: NameId, symbol: Option<Symbol>) {
        let path = self.trace.lowered[id];
        let range = self.trace.lowered.range(expr);
        let length = |name: Name| TextSize::of(name.as_str()).min(range.len());
        if let Some(symbol) = symbol {
            self.add(TextRange::new(range.end() - length(path.name), range.end()), symbol, None);
        }
        if let Some(name) = path.module
            && let Some(module) = Resolver::new(self.db, self.item).name(name).module
        {
            let symbol = Symbol::Module(module.file(self.db));
            self.add(TextRange::at(range.start(), length(name)), symbol, None);
        }
    }
}

/// `by_type` is what a local of its type is, if a `let` binds it.
pub(super) fn local_kind(role: Role, by_type: Kind) -> Kind {
    match (role, by_type) {
        (Role::Generic, _) | (Role::Parameter, Kind::Type) => Kind::TypeParameter,
        (Role::Parameter, _) => Kind::Parameter,
        _ => by_type,
    }
}
