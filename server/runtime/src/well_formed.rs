//! The counts that both evaluators rely on, tested once before a program runs.
//!
//! A [`Program`] can be built by hand. The machine copies fields into registers without bounds
//! checks, so its safety rests on each value having one field for each label of its constructor.

use seam_core::{CtorDecl, CtorKind, Global, Node, Pattern, Prim, Program, Term};

use crate::stop::{Outcome, Stop};

pub(crate) fn check(program: &Program) -> Outcome<()> {
    let mut bodies = program.definitions.values().map(|definition| &definition.body);
    let mut ctors = program.data.values().flat_map(|decl| &decl.ctors);
    if bodies.all(|body| term(program, body)) && ctors.all(|decl| ctor(program, decl)) {
        return Ok(());
    }
    Err(Stop::stuck())
}

fn ctor(program: &Program, decl: &CtorDecl) -> bool {
    let count = decl.ctor.labels.len();
    let mut fields = decl.fields.iter().chain(&decl.erased);
    decl.ctor.data().is_some()
        && decl.fields.len() == count
        && decl.erased.len() == count
        && fields.all(|field| term(program, &field.ty))
}

fn term(program: &Program, term: &Term) -> bool {
    let mut is_well_formed = true;
    term.walk(&mut |part| {
        is_well_formed &= match part.node() {
            Node::Construct { ctor, fields } => fields.len() == ctor.labels.len(),
            Node::Prim { prim, operands, .. } => takes(*prim, operands.len()),
            Node::Data { data, args } => {
                parameter_count(program, *data).is_none_or(|count| count == args.len())
            }
            Node::Match { arms, .. } => arms.iter().all(|arm| pattern(&arm.pattern)),
            _ => true,
        };
        is_well_formed
    });
    is_well_formed
}

fn pattern(pattern: &Pattern) -> bool {
    let mut is_well_formed = true;
    pattern.walk(&mut |part| {
        if let Pattern::Declared { ctor, fields, .. } = part {
            is_well_formed &= fields.len() == ctor.labels.len();
        }
    });
    is_well_formed
}

fn takes(prim: Prim, count: usize) -> bool {
    match prim {
        Prim::Negate | Prim::NegateFloat | Prim::Not | Prim::Fst | Prim::Snd => count == 1,
        Prim::Int(_) | Prim::Float(_) | Prim::CompareInt(_) | Prim::CompareFloat(_) => count == 2,
        Prim::Equal(_) | Prim::NotEqual(_) | Prim::Concat => count == 2,
        // Each tests its own operands.
        Prim::Builtin(_) => true,
    }
}

/// Only a constructor that the `data` item itself declares lists the parameters.
fn parameter_count(program: &Program, data: Global) -> Option<usize> {
    let first = program.data.get(&data)?.ctors.first()?;
    match first.ctor.kind {
        CtorKind::Declared { item, .. } if item == data => Some(first.params.len()),
        _ => None,
    }
}
