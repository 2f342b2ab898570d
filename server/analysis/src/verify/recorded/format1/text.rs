//! Telling whether an entry reads like a cast, whatever the variables are called.

use rustc_hash::FxHashMap;
use seam_core::Term;

use crate::base::Counterexample;
use crate::elaborate::Cast;
use crate::verify::recorded::Values;

/// If it does, the entry's values for the variables in `text`, which is that of the cast.
pub(super) fn values<'e>(cast: &Cast, text: &str, entry: &'e Counterexample) -> Option<Values<'e>> {
    let own = words(text);
    let recorded = words(&entry.text);
    if own.len() != recorded.len() {
        return None;
    }
    let vars: Vec<_> = [&cast.value, &cast.to.ty].into_iter().flat_map(Term::free_vars).collect();
    let mut renamed = FxHashMap::default();
    let mut values = Vec::new();
    for (own, recorded) in own.into_iter().zip(recorded) {
        let var = vars.iter().find(|var| var.name == own);
        let binding = entry.witness.iter().rfind(|binding| binding.name == recorded);
        match var.zip(binding) {
            Some((var, binding)) if *renamed.entry(own).or_insert(recorded) == recorded => {
                values.push((*var, binding.value.as_str()));
            }
            _ if own == recorded => {}
            _ => return None,
        }
    }
    Some(values)
}

/// Each name, and each character between names.
fn words(mut text: &str) -> Vec<&str> {
    let is_in_name = |c: char| c.is_alphanumeric() || c == '_' || c == '\'';
    let mut words = Vec::new();
    while let Some(first) = text.chars().next() {
        let end = text.find(|c| !is_in_name(c)).unwrap_or(text.len());
        let (word, rest) = text.split_at(end.max(first.len_utf8()));
        words.push(word);
        text = rest;
    }
    words
}
