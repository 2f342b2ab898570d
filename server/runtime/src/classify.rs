//! What a cast to a data type makes of a constructor.

use std::sync::Arc;

use seam_core::{Ctor, CtorDecl, CtorKind, Definitions, Global, Program};

use crate::stop::Flaw;

pub(crate) enum Fate {
    /// It is unclassified, and the open type has no such constructor.
    Passes,
    Stays(Arc<CtorDecl>),
    /// With the place of each declared field in the value, unless it is missing there.
    Becomes(Arc<CtorDecl>, Vec<Option<usize>>),
}

pub(crate) fn fate(program: &Program, ctor: &Ctor, data: Global) -> Result<Fate, Flaw> {
    let decl = program.data.get(&data).ok_or(Flaw::Type)?;
    match (ctor.kind, &decl.ctors[..]) {
        (CtorKind::Declared { data: own, .. }, _) if own == data => {
            program.ctor(ctor).map(Fate::Stays).ok_or(Flaw::Type)
        }
        (CtorKind::Record, [only]) => classified(only.clone(), ctor),
        (CtorKind::Unclassified, _) => match decl.ctor(ctor.name) {
            Some(namesake) => classified(namesake.clone(), ctor),
            None if decl.open => Ok(Fate::Passes),
            None => Err(Flaw::Type),
        },
        _ => Err(Flaw::Type),
    }
}

/// Whether a missing field is a fault depends on its type, so that is left to the caller.
pub(crate) fn classified(decl: Arc<CtorDecl>, ctor: &Ctor) -> Result<Fate, Flaw> {
    if let Some(extra) = ctor.labels.iter().find(|label| decl.ctor.position(**label).is_none()) {
        return Err(Flaw::ExtraField(*extra));
    }
    let sources = decl.ctor.labels.iter().map(|label| ctor.position(*label)).collect();
    Ok(Fate::Becomes(decl, sources))
}

/// Whether a lenient cast to `Option` takes this for an option, and not for the content of one.
pub(crate) fn is_optional(ctor: &Ctor) -> bool {
    match ctor.kind {
        CtorKind::Declared { data, .. } => data.is_option(),
        CtorKind::Unclassified => ctor.name == "Some" || ctor.name == "None",
        CtorKind::Record => false,
    }
}

pub(crate) fn option_ctor(program: &Program, option: Global, is_some: bool) -> Option<Ctor> {
    let mut ctors = program.data.get(&option)?.ctors.iter().map(|decl| &decl.ctor);
    ctors.find(|ctor| ctor.labels.len() == usize::from(is_some)).cloned()
}
