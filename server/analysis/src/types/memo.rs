//! What a walk over types remembers, so that shared parts and cycles are visited once.

use std::hash::{Hash, Hasher};
use std::mem::discriminant;

use rustc_hash::FxHashMap;
use seam_core::{Lit, Node, Term};

/// A larger type may be exponentially larger as a tree than in memory, so it goes by its address.
const LARGE: u32 = 64;

/// Whether a walk can meet this type again, by another path or within itself.
pub(super) fn may_recur(ty: &Term) -> bool {
    match ty.node() {
        _ if ty.size() > LARGE => true,
        Node::Data { data, .. } => !data.is_list() && !data.is_option(),
        _ => !super::is_computed(ty),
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

/// Answers for `N` types at a `Position`.
pub(super) struct Memo<const N: usize, Position, Answer> {
    answers: FxHashMap<([Key; N], Position), Answer>,
    /// The questions with variables in them, whose answers may rest on what is known.
    trail: Vec<([Key; N], Position)>,
}

impl<const N: usize, Position: Copy + Eq + Hash, Answer: Clone> Memo<N, Position, Answer> {
    pub(super) fn new() -> Self {
        Memo { answers: FxHashMap::default(), trail: Vec::new() }
    }

    pub(super) fn get(&self, types: [&Term; N], at: Position) -> Option<Answer> {
        self.answers.get(&(types.map(|ty| Key(ty.clone())), at)).cloned()
    }

    pub(super) fn insert(&mut self, types: [&Term; N], at: Position, answer: Answer) {
        let key = (types.map(|ty| Key(ty.clone())), at);
        if types.iter().any(|ty| ty.last_var() > 0) {
            self.trail.push(key.clone());
        }
        self.answers.insert(key, answer);
    }

    /// To be taken before a walk goes under a binder, whose type adds to what is known.
    pub(super) fn mark(&self) -> usize {
        self.trail.len()
    }

    /// Forgets the answers that may rest on what has become known since `mark`.
    pub(super) fn rewind(&mut self, mark: usize) {
        for key in self.trail.drain(mark..) {
            self.answers.remove(&key);
        }
    }
}
