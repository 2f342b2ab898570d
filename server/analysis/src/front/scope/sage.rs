//! Names in a `.sage` file: each item sees those above it, and the nearest hides the others.

use rustc_hash::FxHashMap;
use seam_core::{Base, Name};

use crate::base::{Db, Item, Module, Outline};
use crate::front::hir::ItemKind;
use crate::front::lower;
use crate::front::scope::{Meaning, Value, defined};

/// The primitives that are not definitions of the library.
const BUILT_IN: [(&str, Value); 8] = [
    ("*", Value::Base(Base::Type)),
    ("Int", Value::Base(Base::Int)),
    ("Bool", Value::Base(Base::Bool)),
    ("Unit", Value::Base(Base::Unit)),
    ("Dynamic", Value::Word(Word::Dynamic)),
    ("true", Value::Word(Word::Bool(true))),
    ("false", Value::Word(Word::Bool(false))),
    ("unit", Value::Word(Word::Unit)),
];

/// A name of Sage for what Seam has syntax for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Word {
    Bool(bool),
    Unit,
    Dynamic,
}

#[derive(Default, PartialEq, Eq)]
struct Bindings {
    positions: FxHashMap<Item, usize>,
    /// In order, each with the position of its item.
    names: FxHashMap<Name, Vec<(usize, Meaning)>>,
    assumptions: Vec<(usize, Item)>,
}

#[salsa::tracked(returns(ref))]
fn bindings(db: &dyn Db, module: Module) -> Bindings {
    let mut found = Bindings::default();
    for (position, &item) in module.items(db).iter().enumerate() {
        let global = item.global(db);
        let mut bind =
            |name, meaning| found.names.entry(name).or_default().push((position, meaning));
        match item.outline(db) {
            Outline::Definition(name) => bind(*name, Value::Definition(global).into()),
            Outline::Data { name, ctors, .. } => {
                bind(*name, Value::Data(global).into());
                bind(Name::from(&format!("case{name}")), Value::Case(global).into());
                for ctor in ctors {
                    bind(*ctor, Meaning { ctor: Some(global), ..Meaning::default() });
                }
            }
            Outline::Assumption { .. } => found.assumptions.push((position, item)),
            _ => {}
        }
        found.positions.insert(item, position);
    }
    found
}

/// The `assume` and `assumenot` items above `item`, the nearest first.
#[salsa::tracked(returns(deref))]
pub(crate) fn assumptions(db: &dyn Db, item: Item) -> Vec<Item> {
    let scope = SageScope::new(db, item);
    let above = scope.bindings.assumptions.iter().filter(|(at, _)| *at < scope.position);
    above.rev().map(|(_, assumption)| *assumption).collect()
}

/// The names that one item sees.
pub(crate) struct SageScope<'db> {
    bindings: &'db Bindings,
    position: usize,
    primitives: Option<&'db crate::front::scope::Scope>,
}

impl<'db> SageScope<'db> {
    pub(crate) fn new(db: &'db dyn Db, item: Item) -> Self {
        let bindings = bindings(db, item.home(db).module);
        let position = bindings.positions.get(&item).copied().unwrap_or_default();
        let primitives = db.sage_primitives().map(|module| defined(db, module));
        SageScope { bindings, position, primitives }
    }

    pub(crate) fn name(&self, name: Name) -> Meaning {
        self.above(name).or_else(|| self.primitive(name)).unwrap_or_default()
    }

    fn above(&self, name: Name) -> Option<Meaning> {
        let all = self.bindings.names.get(&name)?;
        let count = all.partition_point(|(at, _)| *at < self.position);
        all[..count].last().map(|(_, meaning)| *meaning)
    }

    fn primitive(&self, name: Name) -> Option<Meaning> {
        if let Some((_, value)) = BUILT_IN.iter().find(|(own, _)| name == *own) {
            return Some((*value).into());
        }
        let name = match name.as_str() {
            "cast" => Name::from("cast'"),
            "cast'" => return None,
            _ => name,
        };
        self.primitives?.names.get(&name).copied()
    }

    /// Whether an item further down, or this one, defines the name.
    pub(crate) fn comes_later(&self, name: Name) -> bool {
        self.bindings.names.contains_key(&name) && self.above(name).is_none()
    }

    pub(crate) fn all(&self) -> impl Iterator<Item = Name> {
        let own = self.bindings.names.keys().copied().filter(|name| self.above(*name).is_some());
        let library = self.primitives.iter().flat_map(|scope| scope.names.keys());
        let library = library.map(|name| name.as_str().trim_end_matches('\''));
        own.chain(library.chain(BUILT_IN.map(|(name, _)| name)).map(Name::from))
    }
}

/// The name and the number of fields of each constructor of a datatype.
#[salsa::tracked(returns(deref))]
pub(crate) fn shapes(db: &dyn Db, item: Item) -> Vec<(Name, usize)> {
    match &lower(db, item).kind {
        ItemKind::Data { ctors, .. } => ctors.iter().map(|it| (it.name, it.fields.len())).collect(),
        _ => Vec::new(),
    }
}

/// The last first. A function may be given a value of a type that is declared below it.
#[salsa::tracked(returns(deref))]
pub(crate) fn datatypes(db: &dyn Db, module: Module) -> Vec<Item> {
    let items = module.items(db).iter().rev().copied();
    items.filter(|item| matches!(item.outline(db), Outline::Data { .. })).collect()
}
