//! The top-level definitions of a file.

use seam_core::{Name, Term};
use seam_syntax::{ParsedItem, TextRange};

use crate::base::{Db, FileId, Item, Outline};
use crate::front::lower;
use crate::queries::{checked, signature};
use crate::snapshot::Analysis;

/// A top-level `let` or `data`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct DefinitionInfo {
    pub name: Name,
    pub ty: Term,
    pub is_data: bool,
    pub name_range: TextRange,
    pub range: TextRange,
}

impl Analysis {
    pub fn definitions(&self, file: FileId) -> Vec<DefinitionInfo> {
        let describe = |db: &dyn Db, (item, parsed): (Item, ParsedItem)| {
            Some(DefinitionInfo {
                name: item.outline(db).name()?,
                ty: signature(db, item).ty.clone(),
                is_data: matches!(item.outline(db), Outline::Data { .. }),
                name_range: lower(db, item).name_range + parsed.start,
                range: parsed.range(),
            })
        };
        self.ask(file, |db| self.items(file, None).filter_map(|item| describe(db, item)).collect())
    }

    /// The type of the file's last item, if that is a bare expression.
    pub fn last_type(&self, file: FileId) -> Option<Term> {
        let item = *self.file(file).items.last()?;
        if *item.outline(&self.db) != Outline::Expression {
            return None;
        }
        Some(self.ask(file, |db| checked(db, item).ty.clone()))
    }
}
