//! What typing alone tells of an item's checks. Nothing here waits for a proof.

use seam_core::Node;
use seam_syntax::TextRange;

use crate::base::{Db, FileId, Item};
use crate::front::hir::ExprId;
use crate::front::lower;
use crate::queries::checked;
use crate::snapshot::Analysis;

impl Analysis {
    /// For each item, whether it has a cast that can blame someone or needs a proof.
    pub fn items_have_checks(&self, file: FileId) -> Vec<bool> {
        self.ask(file, |db| self.file(file).items.iter().map(|it| has_checks(db, *it)).collect())
    }

    /// Where the casts stand in the items that touch `range`, whatever becomes of them.
    pub fn cast_sites(&self, file: FileId, range: TextRange) -> Vec<TextRange> {
        self.ask(file, |db| {
            let in_items = self.items(file, Some(range)).flat_map(|(item, parsed)| {
                let (lowered, casts) = (lower(db, item), checked(db, item).casts.iter());
                casts.map(move |cast| lowered.range(ExprId(cast.site.node)) + parsed.start)
            });
            in_items.collect()
        })
    }

    /// How many casts in the item at `index` may take long to prove. That of a literal or of a
    /// value of type `?` does not.
    pub fn count_proofs(&self, file: FileId, index: usize) -> usize {
        self.ask(file, |db| {
            let casts = checked(db, self.file(file).items[index]).casts.iter();
            let proved =
                casts.filter(|cast| cast.consistency.needs_proof && !cast.from.is_unknown());
            proved.filter(|cast| !matches!(cast.value.node(), Node::Lit(_))).count()
        })
    }
}

fn has_checks(db: &dyn Db, item: Item) -> bool {
    let mut casts = checked(db, item).casts.iter().map(|cast| cast.consistency);
    casts.any(|cast| cast.needs_proof || !cast.blames.is_empty())
}
