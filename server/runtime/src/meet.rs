//! The eager semantics' question: do the types that a function has been cast to have a meet?
//!
//! Types have a meet exactly if each two of them are consistent, so a new cast is compared with
//! each earlier one. That also tells which cast to blame.

use seam_core::{Base, Global, Node, Party, Program, Site, Term, Var, Verdict};

use crate::stop::Outcome;

/// A recursive type is unfolded this deep. Going into a result or a last part counts one.
const DEPTH: u32 = 24;
const COST_OF_A_SIDE_BRANCH: u32 = 4;

/// An evaluator, as far as it evaluates types.
pub(crate) trait Types {
    type Env;

    fn program(&self) -> &Program;

    /// Evaluates a type until it is a [type former](is_type_former).
    fn unfold(&mut self, term: &Term, env: &Self::Env) -> Outcome<(Term, Self::Env)>;
}

#[derive(Clone, Copy)]
pub(crate) struct Label {
    pub(crate) site: Site,
    /// Who answers for the function itself.
    pub(crate) party: Party,
}

pub(crate) fn is_type_former(term: &Term) -> bool {
    use Node::*;
    matches!(
        term.node(),
        Base(_) | Unknown(_) | Arrow { .. } | Product(..) | Refine { .. } | Data { .. }
    )
}

pub(crate) fn is_type_parameter(program: &Program, data: Global, index: usize) -> bool {
    let param = program.data.get(&data).and_then(|decl| decl.ctors.first()?.params.get(index));
    param.is_some_and(|param| param.ty.is_base(Base::Type))
}

/// A type with its names unfolded and no refinements. Whatever is not a type, or has to be
/// computed from a function's argument, is `?`.
pub(crate) fn outline<T: Types>(types: &mut T, term: &Term, env: &T::Env) -> Outcome<Term> {
    outline_within(types, term, env, &[], DEPTH)
}

fn outline_within<T: Types>(
    types: &mut T,
    term: &Term,
    env: &T::Env,
    unknown: &[Var],
    depth: u32,
) -> Outcome<Term> {
    let (last, side) = (depth.saturating_sub(1), depth.saturating_sub(COST_OF_A_SIDE_BRANCH));
    Ok(match term.node() {
        _ if depth == 0 => Term::dynamic(),
        Node::Unknown(_) | Node::Base(Base::Vacant) => Term::dynamic(),
        Node::Base(_) => term.clone(),
        Node::Refine { binder, .. } => outline_within(types, &binder.ty, env, unknown, last)?,
        Node::Product(first, second) => Term::product(
            outline_within(types, first, env, unknown, side)?,
            outline_within(types, second, env, unknown, last)?,
        ),
        Node::Arrow { param, result, .. } => Term::arrow(
            outline_within(types, &param.ty, env, unknown, side)?,
            outline_within(types, result, env, &[unknown, &[param.var]].concat(), last)?,
        ),
        Node::Data { data, args } => {
            let argument = |(index, arg)| match is_type_parameter(types.program(), *data, index) {
                true => outline_within(types, arg, env, unknown, side),
                false => Ok(Term::dynamic()),
            };
            Term::new(Node::Data {
                data: *data,
                args: args.iter().enumerate().map(argument).collect::<Outcome<_>>()?,
            })
        }
        _ if unknown.iter().any(|var| term.mentions(*var)) => Term::dynamic(),
        _ => {
            let (head, env) = types.unfold(term, env)?;
            outline_within(types, &head, &env, &[], depth)?
        }
    })
}

/// The cast to blame if a function cannot also have the outline `wanted`, and the outline that
/// stands against it. `history` has the source of each cast so far, from this one backwards.
///
/// It is the cast that a call would fail at: this one for a result, and for an argument the one
/// that made the function's demand unknown.
pub(crate) fn culprit<'h>(
    program: &Program,
    newest: Label,
    wanted: &Term,
    mut history: impl Iterator<Item = (Label, &'h Term)>,
) -> Option<(Label, &'h Term)> {
    history.find_map(|(earlier, source)| {
        let demanding = Label { party: earlier.party.other(), ..earlier };
        let suspects = if clash(program, source, wanted)? { [demanding, newest] } else { [newest, demanding] };
        // The second is for data whose fields use a parameter the other way round.
        let can_be_blamed = |label: &Label| {
            matches!(program.casts.get(&label.site), Some(Verdict::Checked(blames)) if blames.includes(label.party))
        };
        Some((suspects.into_iter().find(can_be_blamed)?, source))
    })
}

/// Nothing if two outlines are consistent, and otherwise whether they clash in an argument.
fn clash(program: &Program, a: &Term, b: &Term) -> Option<bool> {
    let consistent = match (a.node(), b.node()) {
        (Node::Arrow { param: p, result: a, .. }, Node::Arrow { param: q, result: b, .. }) => {
            return clash(program, &p.ty, &q.ty)
                .map(|flipped| !flipped)
                .or_else(|| clash(program, a, b));
        }
        (Node::Product(a, b), Node::Product(x, y)) => {
            return clash(program, a, x).or_else(|| clash(program, b, y));
        }
        (Node::Data { data, args }, Node::Data { data: other, args: others }) if data == other => {
            return args.iter().zip(others).find_map(|(a, b)| clash(program, a, b));
        }
        (Node::Unknown(_), _) | (_, Node::Unknown(_)) => true,
        (Node::Base(Base::AnyData | Base::AnyOpen), Node::Base(Base::AnyData | Base::AnyOpen)) => {
            true
        }
        (Node::Base(a), Node::Base(b)) => a == b,
        (Node::Base(any), Node::Data { data, .. }) | (Node::Data { data, .. }, Node::Base(any)) => {
            *any == Base::AnyData
                || (*any == Base::AnyOpen && program.data.get(data).is_some_and(|decl| decl.open))
        }
        _ => false,
    };
    (!consistent).then_some(false)
}
