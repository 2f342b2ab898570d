//! New names, and the renaming of locals that hide what a type mentions or have no name.

use rustc_hash::{FxHashMap, FxHashSet};
use seam_core::Name;
use seam_syntax::TextRange;

use crate::front::hir::{Expr, ExprId, LocalId, Lowered};

pub(super) struct FreshNames<'a> {
    taken: FxHashSet<&'a str>,
    count: usize,
}

impl<'a> FreshNames<'a> {
    pub(super) fn avoiding(text: &'a str) -> Self {
        let is_in_name = |c: char| !c.is_ascii() || c.is_alphanumeric() || matches!(c, '_' | '\'');
        let words =
            text.split(|c: char| !is_in_name(c) || c.is_whitespace() || "λ⋆★→⇒⊎×".contains(c));
        FreshNames { taken: words.collect(), count: 0 }
    }

    pub(super) fn like(&mut self, stem: &str) -> String {
        loop {
            self.count += 1;
            let name = format!("{stem}_{}", self.count);
            if !self.taken.contains(name.as_str()) {
                return name;
            }
        }
    }
}

/// The names that the written types of an item use.
#[derive(Default)]
pub(super) struct Mentions {
    pub(super) locals: FxHashSet<Name>,
    pub(super) others: FxHashSet<Name>,
    /// The parameters called `_`, by the index of their local.
    pub(super) wildcards: FxHashSet<usize>,
}

/// The places to rename so that each mentioned name has one meaning throughout the item.
pub(super) fn renamings(
    lowered: &Lowered,
    mentions: &Mentions,
    names: &mut FreshNames,
) -> Vec<(TextRange, String)> {
    let fields = lowered.ctors().iter().flat_map(|ctor| &ctor.fields);
    let labels: FxHashSet<_> = fields.map(|(local, _)| *local).collect();
    let mut seen = FxHashSet::default();
    let mut renamed = FxHashMap::default();
    let mut places = Vec::new();
    for (id, local) in (0..).map(LocalId).zip(&lowered.locals) {
        let is_namesake = mentions.locals.contains(&local.name) && !seen.insert(local.name);
        if mentions.wildcards.contains(&(id.0 as usize)) {
            places.push((local.range, names.like("x")));
        } else if (is_namesake || mentions.others.contains(&local.name)) && !labels.contains(&id) {
            let name = names.like(&local.name);
            places.push((local.range, name.clone()));
            renamed.insert(id, name);
        }
    }
    for (expr, range) in lowered.exprs.iter().zip(&lowered.ranges) {
        if let Expr::Local(local) = expr {
            places.extend(renamed.get(local).map(|name| (*range, name.clone())));
        }
    }
    places
}

/// The labels of the earlier fields, if `site` is in the type of a constructor's field.
pub(super) fn labels_in_scope(lowered: &Lowered, site: ExprId) -> Vec<Name> {
    let start = lowered.range(site).start();
    let Some(ctor) = lowered.ctors().iter().rfind(|ctor| ctor.range.start() <= start) else {
        return Vec::new();
    };
    let earlier = ctor.fields.iter().filter(|(_, ty)| lowered.range(*ty).end() <= start);
    earlier.map(|(local, _)| lowered[*local].name).collect()
}
