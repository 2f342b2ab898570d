//! The one rule by which walks over types treat shared parts, cycles and limits.
//!
//! [`Term::parts`] takes a type apart. A [`Walk`] says what to do at one place, and
//! [`Walk::walk`] sees to it that shared parts are not visited anew and that the walk ends.
//!
//! That suits an answer that depends on the types alone. Obligations and the test for `always-fails`
//! also follow a value, which differs at each part, and the form with boxes writes each part out. So
//! they visit every part, and count them against a limit of their own.

use std::hash::{Hash, Hasher};
use std::mem::discriminant;

use rustc_hash::FxHashMap;
use seam_core::{Global, Lit, Node, Part, Term, grow};

use super::is_whnf;
use crate::context::Context;
use crate::reasoner::Reasoner;

/// A walk over `N` types side by side.
pub(super) trait Walk<'db, const N: usize>: Sized {
    /// All that the answer depends on besides the types, such as a polarity.
    type Position: Copy + Eq + Hash;
    type Answer: Clone;

    fn state(&mut self) -> (&mut Reasoner<'db>, &mut Visits<N, Self::Position, Self::Answer>);

    /// The answer at a new place. It calls [`Self::walk`] for the parts.
    fn visit(&mut self, context: &Context, types: [&Term; N], at: Self::Position) -> Self::Answer;

    /// The answer "unknown", which must be safe whatever the types are.
    fn at_limit(&mut self, types: [&Term; N], at: Self::Position) -> Self::Answer;

    /// The answer for types that are met within themselves. Without one they unfold to the limit.
    fn at_cycle(&self) -> Option<Self::Answer> {
        None
    }

    fn walk(&mut self, context: &Context, types: [&Term; N], at: Self::Position) -> Self::Answer {
        if !types.iter().any(|ty| may_recur(ty)) {
            return grow(|| self.visit(context, types, at));
        }
        let key = (types.map(|ty| Key(ty.clone())), at);
        let assumption = self.at_cycle();
        let (reasoner, visits) = self.state();
        if let Some((known, found_in)) = visits.answers.get(&key)
            && visits.carries_over(reasoner, found_in, context)
        {
            return known.clone();
        }
        let unfolds = types.iter().any(|ty| !is_whnf(ty));
        let has_parts = types.iter().any(|ty| ty.size() > 1);
        if (unfolds && visits.unfoldings_left == 0) || (has_parts && !reasoner.spend_parts(1)) {
            return self.at_limit(types, at);
        }
        if let Some(assumption) = assumption {
            visits.answers.insert(key.clone(), (assumption, context.clone()));
        }
        visits.unfoldings_left -= usize::from(unfolds);
        let answer = grow(|| self.visit(context, types, at));
        let (_, visits) = self.state();
        visits.unfoldings_left += usize::from(unfolds);
        visits.answers.insert(key, (answer.clone(), context.clone()));
        answer
    }
}

/// What one walk remembers.
pub(super) struct Visits<const N: usize, Position, Answer> {
    /// Each with the context in which it was found.
    answers: FxHashMap<([Key; N], Position), (Answer, Context)>,
    /// How many more named types may be unfolded, one inside the other.
    unfoldings_left: usize,
    /// The reasoner's count when the walk began.
    uses_of_facts: u64,
}

impl<const N: usize, Position, Answer> Visits<N, Position, Answer> {
    pub(super) fn new(reasoner: &Reasoner, unfoldings_left: usize) -> Self {
        Visits {
            answers: FxHashMap::default(),
            unfoldings_left,
            uses_of_facts: reasoner.uses_of_facts,
        }
    }

    /// Whether what was found in one context holds in another. A binder's type adds facts, which
    /// hold only under that binder. Most walks use no fact, and so share all their answers.
    pub(super) fn carries_over(&self, reasoner: &Reasoner, from: &Context, to: &Context) -> bool {
        reasoner.uses_of_facts == self.uses_of_facts || to.extends(from)
    }
}

/// The type with the parts that `change` gives. Nothing if it gives none, so that names are kept.
pub(super) fn with_changed_parts(
    ty: &Term,
    mut change: impl FnMut(Part) -> Option<Term>,
) -> Option<Term> {
    let parts = ty.parts();
    let mut changed: Option<Vec<Term>> = None;
    for (index, part) in parts.iter().enumerate() {
        if let Some(new) = change(*part) {
            changed.get_or_insert_with(|| parts.iter().map(|it| it.ty.clone()).collect())[index] =
                new;
        }
    }
    Some(ty.with_parts(&changed?))
}

/// The arguments of two calls side by side, if both call one function.
pub(crate) fn aligned_arguments<'a>(a: &'a Term, b: &'a Term) -> Option<Vec<(&'a Term, &'a Term)>> {
    let (f, xs) = a.spine();
    let (g, ys) = b.spine();
    let is_same_function = !xs.is_empty() && xs.len() == ys.len() && f.same(g);
    if is_same_function { Some(xs.into_iter().zip(ys).collect()) } else { None }
}

/// A list or an option holds only its elements, so a walk need not look at its fields.
pub(crate) fn is_container(data: Global) -> bool {
    data.is_list() || data.is_option()
}

/// A larger type may be exponentially larger as a tree than in memory, so it goes by its address.
const LARGE: u32 = 64;

/// Whether a walk can meet this type again, by another path or within itself.
pub(super) fn may_recur(ty: &Term) -> bool {
    match ty.node() {
        _ if ty.size() > LARGE => true,
        Node::Data { data, .. } => !is_container(*data),
        _ => !is_whnf(ty),
    }
}

/// A type as the key of a table. Unfolding a name builds new nodes, so small types go by their form.
#[derive(Clone)]
pub(crate) struct Key(pub(crate) Term);

impl PartialEq for Key {
    fn eq(&self, Key(other): &Key) -> bool {
        self.0.is(other) || (self.0.size().max(other.size()) <= LARGE && self.0.same(other))
    }
}

impl Eq for Key {}

impl Hash for Key {
    fn hash<H: Hasher>(&self, state: &mut H) {
        if self.0.size() > LARGE { self.0.address().hash(state) } else { hash_form(&self.0, state) }
    }
}

/// Leaves out all that [`Term::same`] ignores.
fn hash_form(term: &Term, state: &mut impl Hasher) {
    match term.node() {
        Node::Again(_) => {}
        Node::Global(global) | Node::Data { data: global, .. } => global.id.hash(state),
        Node::Lit(Lit::Int(n)) => n.hash(state),
        node => discriminant(node).hash(state),
    }
    term.node().for_each_child(&mut |child| hash_form(child, state));
}
