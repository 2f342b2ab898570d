//! What the names that are not local refer to.

pub(crate) mod sage;

use rustc_hash::FxHashMap;
use seam_core::{Base, Global, Name, Prim};
use seam_syntax::TextRange;

use crate::base::{Code, Db, Finding, Item, Module, Outline};
use crate::front::hir::{Lowered, Path};
use crate::front::lower;
use crate::front::scope::sage::{SageScope, Word};

/// All that one name stands for. It may be a type, a constructor and a module at once.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Meaning {
    pub(crate) value: Option<Value>,
    /// The item that declares a constructor of this name.
    pub(crate) ctor: Option<Global>,
    pub(crate) module: Option<Module>,
    /// The name comes from an import that failed, which has been reported.
    pub(crate) broken: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Value {
    Definition(Global),
    Data(Global),
    Base(Base),
    /// Only the library can name these.
    Primitive(Prim),
    /// Sage's `caseD`, for the data type `D`.
    Case(Global),
    Word(Word),
}

impl From<Value> for Meaning {
    fn from(value: Value) -> Meaning {
        Meaning { value: Some(value), ..Meaning::default() }
    }
}

impl Value {
    pub(crate) fn global(self) -> Option<Global> {
        match self {
            Value::Definition(global) | Value::Data(global) | Value::Case(global) => Some(global),
            Value::Base(_) | Value::Primitive(_) | Value::Word(_) => None,
        }
    }
}

impl Meaning {
    pub(crate) fn is_bound(&self) -> bool {
        self.value.is_some() || self.ctor.is_some() || self.broken
    }

    /// Adds what an outer scope says of the name, unless it is hidden.
    fn or(self, outer: Meaning) -> Meaning {
        if self.broken || matches!(self.value, Some(Value::Definition(_))) {
            return self;
        }
        Meaning { value: self.value.or(outer.value), ctor: self.ctor.or(outer.ctor), ..self }
    }
}

pub(crate) const BASE_TYPES: [Base; 6] =
    [Base::Int, Base::Bool, Base::Unit, Base::String, Base::Float, Base::Type];

/// Of two items with one name, the first counts.
#[derive(Clone, Default, PartialEq, Eq)]
pub(crate) struct Scope {
    pub(crate) names: FxHashMap<Name, Meaning>,
    pub(crate) clashes: Vec<Clash>,
}

/// `item` binds `name` again.
#[derive(Clone, PartialEq, Eq)]
pub(crate) struct Clash {
    pub(crate) item: Item,
    pub(crate) name: Name,
    pub(crate) first: Option<Global>,
}

impl Scope {
    fn get(&self, name: Name) -> Meaning {
        self.names.get(&name).copied().unwrap_or_default()
    }

    /// What the module offers to its importers.
    pub(crate) fn exported(&self, name: Name) -> Meaning {
        if name.starts_with('_') { Meaning::default() } else { self.get(name) }
    }

    fn add(&mut self, item: Item, name: Name, new: Meaning) {
        fn differ<T: PartialEq>(old: Option<T>, new: Option<T>) -> bool {
            old.is_some() && new.is_some() && old != new
        }
        let old = self.names.entry(name).or_default();
        if differ(old.value, new.value) {
            self.clashes.push(Clash { item, name, first: old.value.and_then(Value::global) });
        } else if differ(old.ctor, new.ctor) {
            self.clashes.push(Clash { item, name, first: old.ctor });
        } else if differ(old.module, new.module) {
            self.clashes.push(Clash { item, name, first: None });
        }
        old.value = old.value.or(new.value);
        old.ctor = old.ctor.or(new.ctor);
        old.module = old.module.or(new.module);
        old.broken |= new.broken;
    }
}

/// The error for a name that `module` does not offer.
pub(crate) fn not_exported(offered: &Scope, module: Name, name: Name, at: TextRange) -> Finding {
    if offered.get(name).is_bound() {
        let message = format!("`{name}` is private to `{module}`");
        let help = "a name that starts with `_` cannot be used outside its module";
        return Finding::new(Code::UnboundName, at, message).help(help);
    }
    let public = offered.names.keys().copied().filter(|name| !name.starts_with('_'));
    Finding::new(Code::UnboundName, at, format!("the module `{module}` has no `{name}`"))
        .suggest(name, public)
}

/// The names that a module's own items define.
#[salsa::tracked(returns(ref))]
pub(crate) fn defined(db: &dyn Db, module: Module) -> Scope {
    let mut scope = Scope::default();
    scope.names.reserve(module.items(db).len());
    for &item in module.items(db) {
        let outline = item.outline(db);
        let global = item.global(db);
        if let Some(name) = outline.name() {
            let is_data = matches!(outline, Outline::Data { .. });
            let value = if is_data { Value::Data(global) } else { Value::Definition(global) };
            scope.add(item, name, Meaning { value: Some(value), ..Meaning::default() });
        }
        for &ctor in outline.ctors() {
            scope.add(item, ctor, Meaning { ctor: Some(global), ..Meaning::default() });
        }
    }
    // Sage has shadowing.
    scope.clashes.retain(|clash| !clash.item.is_sage(db));
    scope
}

#[salsa::tracked(returns(deref))]
fn sorted_names(db: &dyn Db, module: Module) -> Vec<Name> {
    let mut names: Vec<_> = defined(db, module).names.keys().copied().collect();
    names.sort_unstable();
    names
}

/// The names that a module's imports bring in.
#[salsa::tracked(returns(ref))]
pub(crate) fn imported(db: &dyn Db, module: Module) -> Scope {
    let mut scope = Scope::default();
    let broken = Meaning { broken: true, ..Meaning::default() };
    for import in module.imports(db) {
        let Outline::Import { path, names } = import.item.outline(db) else { continue };
        let target = import.target.as_ref().ok().copied();
        let as_module = Meaning { module: target, broken: target.is_none(), ..Meaning::default() };
        scope.add(import.item, path[path.len() - 1], as_module);
        for &name in names {
            let offered = target.map(|target| defined(db, target));
            let meaning = offered.map(|offered| offered.exported(name)).filter(Meaning::is_bound);
            scope.add(import.item, name, meaning.unwrap_or(broken));
            let Some(target) = target else { continue };
            for (ctor, item) in ctors_of(db, target, name) {
                scope.add(import.item, ctor, Meaning { ctor: Some(item), ..Meaning::default() });
            }
        }
    }
    for import in module.imports(db) {
        let Outline::Import { names, .. } = import.item.outline(db) else { continue };
        for &name in names {
            let own = defined(db, module).get(name);
            let brought = scope.get(name);
            if let Some(first) = own.value
                && brought.value.is_some()
            {
                scope.clashes.push(Clash { item: import.item, name, first: first.global() });
            }
        }
    }
    scope
}

/// The public constructors that `module` declares for the type called `data`, with their items.
pub(crate) fn ctors_of(db: &dyn Db, module: Module, data: Name) -> Vec<(Name, Global)> {
    let Some(Value::Data(global)) = defined(db, module).exported(data).value else {
        return Vec::new();
    };
    let extensions = extensions(db, module).iter().filter(|(extended, _)| *extended == global);
    let items = std::iter::once(global).chain(extensions.map(|(_, item)| *item));
    let ctors = items.flat_map(|item| {
        db.item(item.id).outline(db).ctors().iter().map(move |ctor| (*ctor, item))
    });
    ctors.filter(|(ctor, _)| !ctor.starts_with('_')).collect()
}

/// Each `extend` item in the module or in what it imports, after the type that it extends.
#[salsa::tracked(returns(deref))]
pub(crate) fn extensions(db: &dyn Db, module: Module) -> Vec<(Global, Global)> {
    let mut found = Vec::new();
    for &target in module.imports(db).iter().filter_map(|import| import.target.as_ref().ok()) {
        for extension in seam_core::grow(|| extensions(db, target)) {
            if !found.contains(extension) {
                found.push(*extension);
            }
        }
    }
    for &item in module.items(db) {
        if let Outline::Extension { data, .. } = item.outline(db)
            && let Some(Value::Data(data)) = Resolver::new(db, item).name(*data).value
        {
            found.push((data, item.global(db)));
        }
    }
    found
}

/// The meaning of each of [`crate::front::hir::Lowered::names`]. It shields an item from changes to
/// names that it does not use.
#[salsa::tracked(returns(deref))]
pub(crate) fn meanings(db: &dyn Db, item: Item) -> Vec<Meaning> {
    resolve(db, item, lower(db, item))
}

/// The meanings of the names of `lowered`, if it stood in the place of `item`.
pub(crate) fn resolve(db: &dyn Db, item: Item, lowered: &Lowered) -> Vec<Meaning> {
    let resolver = Resolver::new(db, item);
    let mut meanings: Vec<_> = lowered.names.iter().map(|path| resolver.path(*path)).collect();
    if let Some(own) = lowered.own_name {
        let is_data = matches!(item.outline(db), Outline::Data { .. });
        let value = if is_data { Value::Data } else { Value::Definition };
        meanings[own.0 as usize] = value(item.global(db)).into();
    }
    meanings
}

/// Looks up names as one item sees them.
pub(crate) struct Resolver<'db> {
    db: &'db dyn Db,
    pub(crate) defined: &'db Scope,
    pub(crate) imported: &'db Scope,
    pub(crate) prelude: Option<&'db Scope>,
    /// If present, it alone counts.
    pub(crate) sage: Option<SageScope<'db>>,
    in_library: bool,
}

impl<'db> Resolver<'db> {
    pub(crate) fn new(db: &'db dyn Db, item: Item) -> Self {
        let home = item.home(db);
        Resolver {
            db,
            defined: defined(db, home.module),
            imported: imported(db, home.module),
            prelude: db.prelude().map(|prelude| defined(db, prelude)),
            sage: item.is_sage(db).then(|| SageScope::new(db, item)),
            in_library: home.in_library,
        }
    }

    pub(crate) fn path(&self, path: Path) -> Meaning {
        let Some(module) = path.module else { return self.name(path.name) };
        let qualifier = self.imported.get(module);
        match qualifier.module {
            Some(module) => defined(self.db, module).exported(path.name),
            None => Meaning { broken: qualifier.broken, ..Meaning::default() },
        }
    }

    pub(crate) fn name(&self, name: Name) -> Meaning {
        if let Some(sage) = &self.sage {
            return sage.name(name);
        }
        let imported = self.imported.get(name);
        let prelude = self.prelude.map(|prelude| prelude.exported(name)).unwrap_or_default();
        let mut meaning = self.defined.get(name).or(imported).or(prelude);
        meaning.module = imported.module;
        meaning.broken = imported.broken && meaning.value.is_none();
        meaning.value = meaning.value.or_else(|| self.built_in(name));
        meaning
    }

    fn built_in(&self, name: Name) -> Option<Value> {
        if self.in_library
            && let Some(primitive) = name.strip_prefix('_')
        {
            return Prim::named(primitive).map(Value::Primitive);
        }
        BASE_TYPES.into_iter().find(|base| base.name() == name.as_str()).map(Value::Base)
    }

    /// The first imported module, by name, that has `name`.
    pub(crate) fn module_offering(&self, name: Name) -> Option<Name> {
        let offers = |module| defined(self.db, module).exported(name).is_bound();
        let modules = self.imported.names.iter().filter(|(_, it)| it.module.is_some_and(offers));
        modules.map(|(module, _)| *module).min()
    }

    /// The names in scope that `name` may be a slip for. In a huge module these are only the ones
    /// that sort near it, so that many errors do not cost the square of its size.
    pub(crate) fn near(&self, module: Module, name: Name) -> Vec<Name> {
        const AROUND: usize = 200;
        if self.defined.names.len() <= 10 * AROUND {
            return self.all().collect();
        }
        let sorted = sorted_names(self.db, module);
        let at = sorted.partition_point(|other| *other < name);
        let near = &sorted[at.saturating_sub(AROUND)..sorted.len().min(at + AROUND)];
        let outer = self.prelude.into_iter().chain([self.imported]).flat_map(|it| it.names.keys());
        near.iter().chain(outer.filter(|name| !name.starts_with('_'))).copied().collect()
    }

    /// Every name in scope, in no order and perhaps more than once.
    pub(crate) fn all(&self) -> impl Iterator<Item = Name> {
        let own = self.defined.names.keys().chain(self.imported.names.keys());
        let prelude = self.prelude.iter().flat_map(|prelude| prelude.names.keys());
        let declared = own.chain(prelude.filter(|name| !name.starts_with('_'))).copied();
        let seam = declared.chain(BASE_TYPES.map(|base| Name::from(base.name())));
        seam.filter(|_| self.sage.is_none()).chain(self.sage.iter().flat_map(SageScope::all))
    }
}
