//! Which cases of a `match` the earlier ones cover. This is Maranget's test of usefulness, from
//! "Warnings for pattern matching".
//!
//! Unlike the search for missing cases, it never guesses the type of a value of unknown type.

use seam_core::{Lit, grow};
use seam_logic::{Items, Reasoner};

use super::coverage::{Case, Form, Head};

/// The first column is last.
type Row<'a> = Vec<&'a Case>;

/// The indices of the cases that are never chosen, as far as the limit lets it find them. Each case
/// comes with whether it has no guard.
pub(in crate::elaborate) fn covered(reasoner: &Reasoner, cases: &[(Case, bool)]) -> Vec<usize> {
    let mut search = Search { items: &*reasoner.items, steps: reasoner.limits.coverage_steps };
    let mut earlier = Vec::<&Case>::new();
    let mut found = Vec::new();
    for (index, (case, is_unguarded)) in cases.iter().enumerate() {
        let rivals = earlier.iter().filter(|other| may_overlap(other, case));
        search.steps = search.steps.saturating_sub(earlier.len() / 16);
        match search.is_useful(rivals.map(|other| vec![*other]).collect(), vec![case]) {
            Some(true) if *is_unguarded => earlier.push(case),
            Some(true) => {}
            Some(false) => found.push(index),
            None => break,
        }
    }
    found
}

fn form(mut case: &Case) -> Option<&Form> {
    loop {
        match case {
            Case::Any => return None,
            Case::Partial(inner) => case = inner,
            Case::Form(form) => return Some(form),
        }
    }
}

fn may_overlap(earlier: &Case, later: &Case) -> bool {
    form(earlier).zip(form(later)).is_none_or(|(earlier, later)| earlier.head.includes(&later.head))
}

struct Search<'a> {
    items: &'a dyn Items,
    steps: usize,
}

impl Search<'_> {
    /// Whether some value may fit `wanted` and none of the rows. Nothing at the limit.
    fn is_useful<'c>(&mut self, mut rows: Vec<Row<'c>>, mut wanted: Row<'c>) -> Option<bool> {
        self.steps = self.steps.checked_sub(1 + rows.len() * wanted.len())?;
        if rows.is_empty() {
            return Some(true);
        }
        let Some(first) = wanted.pop() else { return Some(false) };
        if let Some(form) = form(first) {
            wanted.extend(form.parts.iter().rev());
            let rows = rows.iter().filter_map(|row| specialise(row, &form.head)).collect();
            return grow(|| self.is_useful(rows, wanted));
        }
        let Some(family) = self.complete_family(&rows) else {
            rows.retain_mut(|row| row.pop().and_then(form).is_none());
            return grow(|| self.is_useful(rows, wanted));
        };
        for head in &family {
            let rows = rows.iter().filter_map(|row| specialise(row, head)).collect();
            let mut wanted = wanted.clone();
            wanted.extend(std::iter::repeat_n(&Case::Any, head.arity()));
            if grow(|| self.is_useful(rows, wanted))? {
                return Some(true);
            }
        }
        Some(false)
    }

    /// All the heads that a value in the first column can have, if its type tells.
    fn complete_family(&self, rows: &[Row]) -> Option<Vec<Head>> {
        let mut forms = rows.iter().filter_map(|row| form(row.last()?));
        forms.find_map(|form| match &form.head {
            _ if form.is_dynamic => None,
            Head::Lit(Lit::Bool(_)) => Some([true, false].map(|b| Head::Lit(Lit::Bool(b))).into()),
            Head::Lit(Lit::Unit) | Head::Pair => Some(vec![form.head.clone()]),
            Head::Ctor(ctor) if !ctor.is_open() => {
                let ctors = self.items.ctors(ctor.data()?)?;
                Some(ctors.iter().map(|decl| Head::Ctor(decl.ctor.clone())).collect())
            }
            _ => None,
        })
    }
}

/// The row for values with this head, with the head's parts in its place.
fn specialise<'a>(row: &Row<'a>, head: &Head) -> Option<Row<'a>> {
    let (first, rest) = row.split_last()?;
    let parts = match form(first) {
        None => vec![&Case::Any; head.arity()],
        Some(form) if form.head.includes(head) => form.parts_for(head),
        Some(_) => return None,
    };
    Some(rest.iter().copied().chain(parts.into_iter().rev()).collect())
}
