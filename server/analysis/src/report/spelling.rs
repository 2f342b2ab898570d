//! How a file has to write the names in a term.

use seam_core::{CtorKind, Global, Name, Node, Pattern, Rewrite, Term};

use super::Analysis;
use crate::FileId;
use crate::hir::Path;
use crate::scope::{BASE_TYPES, Resolver, Value};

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
        let mut qualifier = Qualifier { resolver, is_local: &is_local, is_writable: true };
        let qualified = qualifier.term(term);
        qualifier.is_writable.then_some(qualified)
    }
}

struct Qualifier<'a> {
    resolver: Resolver<'a>,
    is_local: &'a dyn Fn(Name) -> bool,
    is_writable: bool,
}

impl Rewrite for Qualifier<'_> {
    fn term(&mut self, term: &Term) -> Term {
        let mut node = seam_core::grow(|| term.node().rewrite(self));
        let is_writable = match &mut node {
            Node::Global(global) | Node::Data { data: global, .. } => {
                self.spelling(*global).map(|name| global.name = name).is_some()
            }
            Node::Base(base) if BASE_TYPES.contains(base) => {
                self.value(base.name().into()) == Some(Value::Base(*base))
            }
            Node::Prim { prim, .. } if prim.name().starts_with(char::is_alphabetic) => {
                let name = prim.name().into();
                let wrapper = self.resolver.prelude.and_then(|it| it.exported(name).value);
                wrapper.is_some() && self.value(name) == wrapper
            }
            Node::Construct { ctor, .. } => match ctor.kind {
                CtorKind::Declared { item, .. } => self.resolver.name(ctor.name).ctor == Some(item),
                CtorKind::Unclassified => !self.resolver.name(ctor.name).is_bound(),
                CtorKind::Record => true,
            },
            Node::Match { arms, .. } => arms.iter().all(|arm| self.can_name(&arm.pattern)),
            _ => true,
        };
        self.is_writable &= is_writable;
        Term::new(node)
    }
}

impl Qualifier<'_> {
    fn can_name(&self, pattern: &Pattern) -> bool {
        let mut can = true;
        pattern.walk(&mut |part| match part {
            Pattern::Declared { ctor, .. } if !ctor.is_list() => {
                let named = self.resolver.name(ctor.name).ctor;
                can &= matches!(ctor.kind, CtorKind::Declared { item, .. } if named == Some(item));
            }
            _ => {}
        });
        can
    }

    fn value(&self, name: Name) -> Option<Value> {
        self.resolver.name(name).value.filter(|_| !(self.is_local)(name))
    }

    fn spelling(&self, global: Global) -> Option<Name> {
        let is_it = |value: Option<Value>| value.and_then(Value::global) == Some(global);
        if is_it(self.value(global.name)) {
            return Some(global.name);
        }
        let offers_it = |module: &Name| {
            let path = Path { module: Some(*module), name: global.name };
            !(self.is_local)(*module) && is_it(self.resolver.path(path).value)
        };
        let module = self.resolver.imported.names.keys().copied().filter(offers_it).min()?;
        Some(format!("{module}.{}", global.name).as_str().into())
    }
}
