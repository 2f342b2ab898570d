//! Which types need which others. It is settled before checking, so that no query meets itself.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::base::{Db, Item, Module, graph};
use crate::front::lower;
use crate::front::scope::meanings;

/// Chains of needs up to this length are followed by plain recursion.
const SHALLOW: usize = 64;

/// The items of the same module whose types are needed for this item's type.
#[salsa::tracked(returns(deref))]
pub(crate) fn needs(db: &dyn Db, item: Item) -> Vec<Item> {
    let lowered = lower(db, item);
    let meanings = meanings(db, item);
    let used = if lowered.is_inferred() { meanings } else { &meanings[..lowered.header_names] };
    let items = used.iter().filter_map(|meaning| meaning.value?.global());
    let module = item.home(db).module;
    items.map(|global| db.item(global.id)).filter(|other| other.home(db).module == module).collect()
}

#[derive(Default, PartialEq, Eq)]
pub(crate) struct Order {
    circular: FxHashSet<Item>,
    /// The items at the end of long chains of needs, each after those that it needs. Asking for
    /// their types in this order keeps the stack low.
    pub(crate) deep: Vec<Item>,
}

#[salsa::tracked(returns(ref))]
pub(crate) fn order(db: &dyn Db, module: Module) -> Order {
    let items = module.items(db);
    let indices: FxHashMap<Item, usize> = items.iter().copied().zip(0..).collect();
    let targets = |item: &Item| needs(db, *item).iter().map(|target| indices[target]).collect();
    let edges: Vec<Vec<usize>> = items.iter().map(targets).collect();
    let mut order = Order::default();
    let mut heights = vec![0; items.len()];
    for component in graph::components(&edges) {
        if graph::is_cycle(&component, &edges) {
            order.circular.extend(component.iter().map(|index| items[*index]));
            continue;
        }
        let index = component[0];
        heights[index] = edges[index].iter().map(|target| heights[*target] + 1).max().unwrap_or(0);
        if heights[index] > SHALLOW {
            db.note_long_chain();
            order.deep.push(items[index]);
        }
    }
    order
}

/// Whether finding the item's type needs that very type.
#[salsa::tracked(returns(copy))]
pub(crate) fn is_circular(db: &dyn Db, item: Item) -> bool {
    // Searching nearby first spares most items from depending on the whole module.
    needs_nearby(db, item, item)
        .unwrap_or_else(|| order(db, item.home(db).module).circular.contains(&item))
}

/// Whether the type of `item` is known to be found before that of `later`, or else to be circular.
pub(crate) fn comes_before(db: &dyn Db, item: Item, later: Item) -> bool {
    needs(db, later).contains(&item)
        || needs(db, item).is_empty()
        || needs_nearby(db, later, item) == Some(true)
}

/// Whether `item` needs `wanted`, perhaps through others. Nothing if a short search cannot tell.
fn needs_nearby(db: &dyn Db, item: Item, wanted: Item) -> Option<bool> {
    let mut pending = needs(db, item).to_vec();
    let mut seen = Vec::new();
    while let Some(next) = pending.pop() {
        if next == wanted {
            return Some(true);
        } else if seen.len() == SHALLOW {
            return None;
        } else if !seen.contains(&next) {
            seen.push(next);
            pending.extend(needs(db, next));
        }
    }
    Some(false)
}
