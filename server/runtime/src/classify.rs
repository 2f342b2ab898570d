//! What a cast to a data type makes of a constructor.

use std::sync::Arc;

use seam_core::{Ctor, CtorDecl, CtorKind, Definitions, Global, Program};

use crate::stop::Flaw;

pub(crate) enum Classification {
    /// It is unclassified, and the open type has no such constructor.
    Untouched,
    /// The type declares it already.
    Declared(Arc<CtorDecl>),
    /// It becomes this constructor. With the place of each declared field in the value, unless it
    /// is missing there.
    Classified(Arc<CtorDecl>, Vec<Option<usize>>),
}

pub(crate) fn against_type(
    program: &Program,
    ctor: &Ctor,
    data: Global,
) -> Result<Classification, Flaw> {
    let decl = program.data.get(&data).ok_or(Flaw::Type)?;
    match (ctor.kind, &decl.ctors[..]) {
        (CtorKind::Declared { data: own, .. }, _) if own == data => {
            program.ctor(ctor).map(Classification::Declared).ok_or(Flaw::Type)
        }
        (CtorKind::Record, [only]) => against_ctor(only.clone(), ctor),
        (CtorKind::Unclassified, _) => match decl.ctor(ctor.name) {
            Some(namesake) => against_ctor(namesake.clone(), ctor),
            None if decl.open => Ok(Classification::Untouched),
            None => Err(Flaw::Type),
        },
        _ => Err(Flaw::Type),
    }
}

/// Whether a missing field is a fault depends on its type, so that is left to the caller.
pub(crate) fn against_ctor(decl: Arc<CtorDecl>, ctor: &Ctor) -> Result<Classification, Flaw> {
    if let Some(extra) = ctor.labels.iter().find(|label| decl.ctor.position(**label).is_none()) {
        return Err(Flaw::ExtraField(*extra));
    }
    let sources = decl.ctor.labels.iter().map(|label| ctor.position(*label)).collect();
    Ok(Classification::Classified(decl, sources))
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
