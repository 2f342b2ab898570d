//! Which arguments of a type function decide its outline.
//!
//! `From n = Unit -> ({k: Int | k >= n}, From (n + 1))` never repeats, but its outline does, since
//! `n` is an index that only refinements see.

use rustc_hash::FxHashSet;
use seam_core::{Global, Node, Program, Term, Var};

use super::is_index;

/// The definition that the term calls, and those of its arguments that are more than indices.
pub(super) fn shaping_arguments<'t>(
    program: &Program,
    term: &'t Term,
) -> Option<(Global, Vec<&'t Term>)> {
    let call = Call::of(program, term)?;
    let mut shaping = Vec::new();
    for (param, argument) in call.arguments {
        if shapes(program, param, call.body) {
            shaping.push(argument);
        }
    }
    Some((call.function, shaping))
}

/// A definition with just as many arguments as it has parameters.
struct Call<'p, 't> {
    function: Global,
    arguments: Vec<(Var, &'t Term)>,
    body: &'p Term,
}

impl<'p, 't> Call<'p, 't> {
    fn of(program: &'p Program, term: &'t Term) -> Option<Call<'p, 't>> {
        let (head, given) = term.spine();
        let Node::Global(function) = *head.node() else { return None };
        let mut body = &program.definitions.get(&function)?.body;
        let mut arguments = Vec::new();
        for argument in given {
            let Node::Lambda { param, body: inner, .. } = body.node() else { return None };
            arguments.push((param.var, argument));
            body = inner;
        }
        if matches!(body.node(), Node::Lambda { .. }) {
            return None;
        }
        Some(Call { function, arguments, body })
    }
}

/// False only if the type has the same outline for every value of the variable.
fn shapes(program: &Program, var: Var, ty: &Term) -> bool {
    let mut pending = vec![(var, ty)];
    let mut seen = FxHashSet::default();
    while let Some((var, ty)) = pending.pop() {
        if !ty.mentions(var) || !seen.insert((var, ty.address())) {
            continue;
        }
        match ty.node() {
            Node::Refine { binder, .. } => pending.push((var, &binder.ty)),
            _ if ty.is_type_former() => {
                for part in ty.parts().iter() {
                    if !is_index(program, ty, part.step) {
                        pending.push((var, part.ty));
                    }
                }
            }
            _ => {
                let Some(call) = Call::of(program, ty) else { return true };
                for (param, argument) in call.arguments {
                    if argument.mentions(var) {
                        pending.push((param, call.body));
                    }
                }
            }
        }
    }
    false
}
