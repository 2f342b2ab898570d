//! How a file has to write the names in a term.
//!
//! Every type that is written as source is qualified here and then printed. The editor does so
//! directly where printing loses nothing. Elsewhere `explicit::spelling` first puts back what the
//! printer would leave out, for which it has to check the item again.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use seam_core::{Ctor, CtorInfo, CtorKind, Global, Name, Node, Pattern, Prim, Rewrite, Term, Var};

use crate::base::{Db, FileId};
use crate::front::hir::Path;
use crate::front::primitive;
use crate::front::scope::{BASE_TYPES, Meaning, Resolver, Value};
use crate::snapshot::Analysis;

impl Analysis {
    /// A term that prints as `file` would write `term`, with module names where they are needed.
    /// There is none if the file cannot name some part. `is_local` tells which names are hidden.
    pub fn qualified(
        &self,
        file: FileId,
        term: &Term,
        is_local: impl Fn(Name) -> bool,
    ) -> Option<Term> {
        let resolver = Resolver::new(&self.db, *self.file(file).items.first()?);
        if resolver.sage.is_some() {
            // Terms print as Seam.
            return None;
        }
        let mut qualifier =
            Qualifier { analysis: self, file, resolver, is_local: &is_local, is_writable: true };
        let qualified = qualifier.term(term);
        if !qualifier.is_writable {
            return None;
        }
        let mut renamer = Renamer {
            needed: global_names(&qualified),
            bound: FxHashMap::default(),
            entered: Vec::new(),
        };
        Some(renamer.term(&qualified))
    }

    /// The library function whose calls become `prim`, if `file` depends on its module.
    pub(crate) fn wrapper(&self, file: FileId, prim: Prim) -> Option<Global> {
        let files = self.dependencies(file).into_iter().map(|file| self.file(file));
        let modules = files.filter(|file| file.in_library()).map(|file| file.module);
        let modules = self.db.prelude().into_iter().chain(modules);
        let mut items = modules.flat_map(|module| module.items(&self.db));
        let item = items.find(|item| primitive(&self.db, **item) == Some(prim))?;
        Some(item.global(&self.db))
    }
}

/// The names that a qualified term looks up outside itself. For `module.name` that is `module`.
pub(crate) fn global_names(term: &Term) -> FxHashSet<Name> {
    let mut names = FxHashSet::default();
    term.walk(&mut |part| {
        let name = match part.node() {
            Node::Global(global) | Node::Data { data: global, .. } => global.name.as_str(),
            Node::Construct { ctor, .. } => ctor.name.as_str(),
            Node::Base(base) => base.name(),
            Node::Prim { prim, .. } => prim.name(),
            _ => return true,
        };
        names.extend(name.split('.').next().map(Name::from));
        true
    });
    names
}

struct Qualifier<'a> {
    analysis: &'a Analysis,
    file: FileId,
    resolver: Resolver<'a>,
    is_local: &'a dyn Fn(Name) -> bool,
    is_writable: bool,
}

impl Rewrite for Qualifier<'_> {
    fn term(&mut self, term: &Term) -> Term {
        if !self.is_writable {
            return term.clone();
        }
        let node = seam_core::grow(|| term.node().rewrite(self));
        self.node(node).unwrap_or_else(|| {
            self.is_writable = false;
            term.clone()
        })
    }
}

impl Qualifier<'_> {
    /// Qualifies the names in the node itself.
    fn node(&self, mut node: Node) -> Option<Term> {
        match &mut node {
            Node::Global(global) | Node::Data { data: global, .. } => {
                *global = self.global(*global)?;
            }
            Node::Base(base) if BASE_TYPES.contains(base) => {
                let name = Name::from(base.name());
                let means_it = self.resolver.name(name).value == Some(Value::Base(*base));
                if !means_it || (self.is_local)(name) {
                    return None;
                }
            }
            Node::Prim { prim, operands, .. } if prim.name().starts_with(char::is_alphabetic) => {
                let wrapper = self.global(self.analysis.wrapper(self.file, *prim)?)?;
                if wrapper.name != prim.name() {
                    return Some(operands.drain(..).fold(Term::global(wrapper), Term::app));
                }
            }
            Node::Construct { ctor, .. } => *ctor = self.ctor(ctor)?,
            Node::Match { arms, .. } => {
                for arm in arms {
                    self.pattern(&mut arm.pattern)?;
                }
            }
            _ => {}
        }
        Some(Term::new(node))
    }

    fn pattern(&self, pattern: &mut Pattern) -> Option<()> {
        let parts: Vec<&mut Pattern> = match pattern {
            Pattern::Any | Pattern::Lit(_) => Vec::new(),
            Pattern::Bind(_, inner) | Pattern::Test { inner, .. } => vec![inner],
            Pattern::Pair(first, second) => vec![first, second],
            Pattern::Declared { ctor, fields, .. } => {
                *ctor = self.ctor(ctor)?;
                fields.iter_mut().collect()
            }
            Pattern::Positional { fields, .. } => fields.iter_mut().collect(),
            Pattern::Labelled { fields, .. } => fields.iter_mut().map(|(_, field)| field).collect(),
        };
        parts.into_iter().try_for_each(|part| seam_core::grow(|| self.pattern(part)))
    }

    fn ctor(&self, ctor: &Ctor) -> Option<Ctor> {
        match ctor.kind {
            // A list is written with brackets.
            CtorKind::Declared { item, .. } if !ctor.is_list() => {
                let name = self.spelling(ctor.name, |meaning| meaning.ctor == Some(item))?;
                Some(Arc::new(CtorInfo { name, labels: ctor.labels.clone(), kind: ctor.kind }))
            }
            CtorKind::Unclassified if self.resolver.name(ctor.name).is_bound() => None,
            _ => Some(ctor.clone()),
        }
    }

    fn global(&self, global: Global) -> Option<Global> {
        let is_it = |meaning: Meaning| meaning.value.and_then(Value::global) == Some(global);
        Some(Global { name: self.spelling(global.name, is_it)?, ..global })
    }

    /// `name` or `module.name`, whichever has the wanted meaning.
    fn spelling(&self, name: Name, is_it: impl Fn(Meaning) -> bool) -> Option<Name> {
        if !(self.is_local)(name) && is_it(self.resolver.name(name)) {
            return Some(name);
        }
        let offers_it = |module: &Name| {
            let path = Path { module: Some(*module), name };
            !(self.is_local)(*module) && is_it(self.resolver.path(path))
        };
        let module = self.resolver.imported.names.keys().copied().filter(offers_it).min()?;
        Some(format!("{module}.{name}").as_str().into())
    }
}

/// Renames the variables that a term binds, where they would hide a name that it needs.
struct Renamer {
    needed: FxHashSet<Name>,
    /// How many binders of each variable are in scope.
    bound: FxHashMap<Var, usize>,
    entered: Vec<Var>,
}

impl Renamer {
    fn renamed(&self, mut var: Var) -> Var {
        while self.needed.contains(&var.name) {
            var.name = format!("{}'", var.name).as_str().into();
        }
        var
    }
}

impl Rewrite for Renamer {
    fn term(&mut self, term: &Term) -> Term {
        match term.node() {
            Node::Var(var) if self.bound.get(var).is_some_and(|count| *count > 0) => {
                Term::var(self.renamed(*var))
            }
            node => Term::new(seam_core::grow(|| node.rewrite(self))),
        }
    }

    fn enter(&mut self, var: Var) -> Var {
        *self.bound.entry(var).or_default() += 1;
        self.entered.push(var);
        self.renamed(var)
    }

    fn leave(&mut self, count: usize) {
        for var in self.entered.drain(self.entered.len() - count..) {
            self.bound.entry(var).and_modify(|count| *count -= 1);
        }
    }
}
