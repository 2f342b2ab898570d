//! What a name can refer to, where that is declared, and its type.

use seam_core::{Base, CtorDecl, Global, Name, Node, Term};
use seam_logic::Reasoner;

use crate::base::{Db, FileId, Location, Outline, Place};

use crate::front::lower;
use crate::front::scope::{self, Meaning, Value};
use crate::queries::typing_reasoner;
use crate::snapshot::Analysis;
use crate::tools::search::makes_type;

/// Something that has a name. It is valid for one snapshot.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Symbol {
    Local {
        item: Global,
        index: u32,
    },
    Definition(Global),
    Data(Global),
    /// `item` is the `data` or `extend` item that declares it.
    Ctor {
        item: Global,
        name: Name,
    },
    /// The constructors of one type share their labels, since `e.label` reads any of them.
    Field {
        data: Global,
        label: Name,
    },
    /// Sage's `caseD`, for the data type `D`.
    Case(Global),
    Module(FileId),
    Base(Base),
    Unclassified(Name),
    /// The label of a field whose constructor is not known.
    Label(Name),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Function,
    Constant,
    Type,
    TypeParameter,
    Parameter,
    Variable,
    Ctor,
    Field,
    Module,
}

impl Symbol {
    pub(super) fn of_value(value: Value) -> Option<Symbol> {
        match value {
            Value::Definition(global) => Some(Symbol::Definition(global)),
            Value::Data(global) => Some(Symbol::Data(global)),
            Value::Case(data) => Some(Symbol::Case(data)),
            Value::Base(base) => Some(Symbol::Base(base)),
            _ => None,
        }
    }

    pub(super) fn of_ctor(decl: &CtorDecl) -> Option<Symbol> {
        Some(Symbol::Ctor { item: decl.ctor.item()?, name: decl.ctor.name })
    }

    /// The value and the constructor that `name` stands for.
    pub(super) fn all_of(name: Name, meaning: Meaning) -> impl Iterator<Item = Symbol> {
        let ctor = meaning.ctor.map(|item| Symbol::Ctor { item, name });
        meaning.value.and_then(Symbol::of_value).into_iter().chain(ctor)
    }

    /// For a field this is its type in the first constructor that has it.
    pub(super) fn ty(self, db: &dyn Db, reasoner: &Reasoner) -> Option<Term> {
        match self {
            Symbol::Definition(global) | Symbol::Data(global) => {
                Some(reasoner.items.type_of(global))
            }
            Symbol::Ctor { item, name } => {
                ctor_type(db, reasoner, reasoner.items.data(item)?.ctor(name)?)
            }
            Symbol::Field { data, label } => {
                let ctors = reasoner.items.ctors(data)?;
                ctors.iter().find_map(|it| Some(it.fields[it.ctor.position(label)?].ty.clone()))
            }
            Symbol::Base(_) => Some(Term::base(Base::Type)),
            Symbol::Unclassified(_) => Some(Term::base(Base::AnyOpen)),
            Symbol::Local { .. } | Symbol::Case(_) | Symbol::Module(_) | Symbol::Label(_) => None,
        }
    }

    /// `ty` is its type. What a local is depends on its binder, which this does not know.
    pub(super) fn kind(self, ty: Option<&Term>) -> Kind {
        match self {
            Symbol::Data(_) | Symbol::Base(_) => Kind::Type,
            Symbol::Ctor { .. } | Symbol::Unclassified(_) => Kind::Ctor,
            Symbol::Field { .. } | Symbol::Label(_) => Kind::Field,
            Symbol::Case(_) => Kind::Function,
            Symbol::Module(_) => Kind::Module,
            Symbol::Definition(_) => Kind::of_value(ty, Kind::Constant),
            Symbol::Local { .. } => Kind::of_value(ty, Kind::Variable),
        }
    }
}

impl Kind {
    pub(super) fn of_value(ty: Option<&Term>, otherwise: Kind) -> Kind {
        match ty {
            Some(ty) if makes_type(ty) => Kind::Type,
            Some(ty) if matches!(ty.node(), Node::Arrow { .. }) => Kind::Function,
            _ => otherwise,
        }
    }
}

/// A constructor as a function from its fields.
pub(super) fn ctor_type(db: &dyn Db, reasoner: &Reasoner, decl: &CtorDecl) -> Option<Term> {
    let data = decl.ctor.data()?;
    let params =
        if decl.params.is_empty() { reasoner.data_params(data) } else { decl.params.clone() };
    let args = params.iter().map(|param| Term::var(param.var)).collect();
    let implicit = !db.item(data.id).is_sage(db);
    let binders =
        params.iter().map(|it| (it, implicit)).chain(decl.fields.iter().map(|it| (it, false)));
    Some(binders.rfold(Term::new(Node::Data { data, args }), |result, (param, implicit)| {
        Term::new(Node::Arrow { param: param.clone(), implicit, result })
    }))
}

impl Analysis {
    /// Where a symbol's name is declared. Only a field can have several such places: those that
    /// `seen_from` can see count. A module is declared at the start of its file.
    pub fn declarations(&self, symbol: Symbol, seen_from: FileId) -> Vec<Location> {
        let db: &dyn Db = &self.db;
        let within = |item: Global, range| {
            let item = db.item(item.id);
            let file = item.home(db).file;
            Some(Location { file, range: range + self.file(file).start_of(item)? })
        };
        let lowered = |item: Global| lower(db, db.item(item.id));
        let only = match symbol {
            Symbol::Definition(global) | Symbol::Data(global) | Symbol::Case(global) => {
                self.place(Place::Name(global))
            }
            Symbol::Local { item, index } => {
                let local = lowered(item).locals.get(index as usize);
                local.and_then(|local| within(item, local.range))
            }
            Symbol::Ctor { item, name } => {
                let ctor = lowered(item).ctors().iter().find(|ctor| ctor.name == name);
                ctor.and_then(|ctor| within(item, ctor.range))
            }
            Symbol::Field { data, label } => {
                let extensions = scope::extensions(db, self.file(seen_from).module).iter();
                let extensions = extensions.filter(|(of, _)| *of == data).map(|(_, item)| *item);
                let in_item = |item: Global| {
                    let fields = lowered(item).ctors().iter().flat_map(|ctor| &ctor.fields);
                    let locals = fields.map(move |it| &lowered(item)[it.0]);
                    locals
                        .filter(|it| it.name == label)
                        .filter_map(move |it| within(item, it.range))
                };
                return std::iter::once(data).chain(extensions).flat_map(in_item).collect();
            }
            Symbol::Module(file) => Some(Location { file, range: Default::default() }),
            Symbol::Base(_) | Symbol::Unclassified(_) | Symbol::Label(_) => None,
        };
        only.into_iter().collect()
    }

    /// The symbols that a file offers to its importers under `name`.
    pub fn exported(&self, file: FileId, name: &str) -> Vec<Symbol> {
        let name = Name::from(name);
        let offered = scope::defined(&self.db, self.file(file).module);
        Symbol::all_of(name, offered.exported(name)).collect()
    }

    /// The file that each `import` item of `file` names, if that exists, after the item's index.
    pub fn imports(&self, file: FileId) -> Vec<(usize, FileId)> {
        let db = &self.db;
        let source = self.file(file);
        let imports = source.module.imports(db).iter().filter_map(|import| {
            let Outline::Import { path, .. } = import.item.outline(db) else { return None };
            // An import that is part of a cycle has no target.
            let by_path = || {
                let relative: std::path::PathBuf = path.iter().map(Name::as_str).collect();
                let wanted = source.project.root.join(relative.with_extension("seam"));
                source.imports.iter().copied().find(|it| self.file(*it).path() == wanted)
            };
            let target = import.target.as_ref().ok().map(|it| it.file(db)).or_else(by_path)?;
            Some((source.items.iter().position(|item| *item == import.item)?, target))
        });
        imports.collect()
    }

    pub(super) fn reasoner(&self, file: FileId) -> Reasoner<'_> {
        typing_reasoner(&self.db, self.file(file).module, Default::default())
    }
}
