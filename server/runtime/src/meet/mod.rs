//! The eager semantics' question: do the types that a function has been cast to have a meet?
//!
//! Types have a meet exactly if each two of them are consistent, so a new cast is compared with
//! each earlier one. A threesome would keep only the meet; keeping the types apart also tells which
//! cast to blame.

mod clash;
mod indices;
mod outline;

use std::hash::Hash;

use seam_core::{Base, Global, Node, Party, Program, Site, Step, Term, Verdict};

use self::clash::{Polarity, clash};
pub(crate) use self::outline::Outline;
use crate::limits::LARGEST_BUILT_TYPE;
use crate::stop::Outcome;

/// An evaluator, as far as it evaluates types.
pub(crate) trait Types {
    type Env;
    type Key: Eq + Hash;

    fn program(&self) -> &Program;

    /// Replaces a variable by its value, or evaluates any other type until it is a
    /// [type former](Term::is_type_former).
    fn unfold(&mut self, term: &Term, env: &Self::Env) -> Outcome<(Term, Self::Env)>;

    /// Terms with equal keys have the same value, as long as the terms and environments live.
    fn key(&mut self, term: &Term, env: &Self::Env) -> Outcome<Self::Key>;
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Label {
    pub(crate) site: Site,
    /// Who answers for the function itself.
    pub(crate) party: Party,
}

/// Whether it is a type that, as an expression, has its parts evaluated at once.
pub(crate) fn is_built_now(ty: &Term) -> bool {
    let is_strict = ty.has_components() || matches!(ty.node(), Node::Data { .. });
    is_strict && ty.computes() && ty.size() < LARGEST_BUILT_TYPE
}

pub(crate) fn is_type_parameter(program: &Program, data: Global, index: usize) -> bool {
    let param = program.data.get(&data).and_then(|decl| decl.ctors.first()?.params.get(index));
    param.is_some_and(|param| param.ty.is_base(Base::Type))
}

/// Whether this part of the type is a value argument of data, which the meet ignores.
#[inline]
fn is_index(program: &Program, ty: &Term, step: Step) -> bool {
    match (ty.node(), step) {
        (Node::Data { data, .. }, Step::Argument(index)) => {
            !is_type_parameter(program, *data, index)
        }
        _ => false,
    }
}

/// The cast to blame if a function cannot also have the outline `wanted`, and the outline that
/// stands against it. `history` has the source of each cast so far, from this one backwards.
///
/// It is the cast that a call would fail at: this one for a result, and for an argument the one
/// that made the function's demand unknown.
pub(crate) fn cast_to_blame<'h>(
    program: &Program,
    newest: Label,
    wanted: &Outline,
    mut history: impl Iterator<Item = (Label, &'h Outline)>,
) -> Option<(Label, &'h Outline)> {
    let can_be_blamed = |label: &Label| match program.casts.get(&label.site) {
        Some(Verdict::Checked(blames)) => blames.includes(label.party),
        _ => false,
    };
    history.find_map(|(earlier, source)| {
        let demanding = Label { party: earlier.party.other(), ..earlier };
        // The second is for data whose fields use a parameter the other way round.
        let suspects = match clash(program, source, wanted)? {
            Polarity::Argument => [demanding, newest],
            Polarity::Result => [newest, demanding],
        };
        Some((suspects.into_iter().find(can_be_blamed)?, source))
    })
}
