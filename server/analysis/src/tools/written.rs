//! Tells the variables of the source from those that the checker adds to a program.

use seam_core::{Site, Var};

use crate::queries::checked;
use crate::snapshot::Analysis;

impl Analysis {
    /// Whether the item that holds `site` binds `var` under a name that the user wrote.
    pub fn is_written(&self, site: Site, var: Var) -> bool {
        let Some(at) = self.locate(site) else { return false };
        var.name != "_"
            && self.ask(at.file, |db| checked(db, db.item(site.item)).binders.contains(&Some(var)))
    }
}
