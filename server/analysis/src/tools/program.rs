//! The program that running a file runs.

use std::sync::Arc;

use rustc_hash::FxHashSet;
use seam_core::{
    Base, Binder, CtorDecl, CtorKind, DataDecl, Definition, Global, Node, Program, Site, Term,
};
use seam_logic::Items;

use super::search::for_each_ctor;
use crate::base::{Db, FileId, Outline};
use crate::elaborate::Sight;
use crate::queries::{checked, proving_reasoner, verified};
use crate::snapshot::Analysis;

impl Analysis {
    /// The file's items and all that they need. It can be run only if neither the file nor any of
    /// its [dependencies](Self::dependencies) has an error. One that comes from a
    /// [counterexample](crate::base::Diagnostic::counterexample) does not count: its cast is checked.
    pub fn program(&self, file: FileId) -> Program {
        self.ask(file, |db| {
            let items = proving_reasoner(db, self.file(file).module).items;
            let mut program = Program::default();
            let mut pending = vec![Global::list()];
            for item in self.file(file).items.iter() {
                match item.outline(db) {
                    Outline::Definition(_) | Outline::Expression => {
                        program.main.push(item.global(db));
                    }
                    Outline::Data { .. } | Outline::Extension { .. } => {
                        pending.push(item.global(db));
                    }
                    _ => {}
                }
            }
            pending.extend(&program.main);
            let mut seen = FxHashSet::default();
            while let Some(global) = pending.pop() {
                if seen.insert(global) {
                    add(db, &*items, global, &mut program, &mut pending);
                }
            }
            if seen.iter().any(|global| checked(db, db.item(global.id)).sight != Sight::Whole) {
                link_untyped_mentions(&mut program);
            }
            program
        })
    }
}

fn add(
    db: &dyn Db,
    items: &dyn Items,
    global: Global,
    program: &mut Program,
    pending: &mut Vec<Global>,
) {
    let item = db.item(global.id);
    let checked = checked(db, item);
    for (cast, verified) in checked.casts.iter().zip(&verified(db, item).casts) {
        program.casts.extend(verified.verdict.map(|verdict| (cast.site, verdict)));
    }
    [&checked.ty, &checked.term].into_iter().for_each(|term| find_needs(term, pending));
    if let Some(decl) = &checked.data {
        let mut decl = decl.clone();
        if decl.open && decl.data == global {
            let ctors = items.ctors(global).unwrap_or_default();
            decl = Arc::new(DataDecl { ctors, ..(*decl).clone() });
        }
        for ctor in &decl.ctors {
            need_ctor(&ctor.ctor, pending);
            let binders = ctor.params.iter().chain(&ctor.fields);
            binders.for_each(|binder| find_needs(&binder.ty, pending));
        }
        program.data.insert(global, decl);
    }
    let definition = Definition {
        ty: checked.ty.clone(),
        body: checked.term.clone(),
        is_expression: *item.outline(db) == Outline::Expression,
        in_library: item.home(db).in_library,
    };
    program.definitions.insert(global, definition);
}

/// A type that mentions its own definition is written out only to some depth. There the definition
/// is cast from its whole type, by name, so a run checks to any depth.
fn link_untyped_mentions(program: &mut Program) {
    let originals = program.definitions.clone();
    let mut mentioned = FxHashSet::default();
    let type_name =
        |global: Global| Global { name: format!("{}.type", global.name).as_str().into(), ..global };
    let mut link = |term: &Term| {
        term.replace(&mut |part| {
            let (global, site) = part.as_untyped_mention()?;
            mentioned.insert(global);
            let (value, _) = at_unknown_types(global, &originals[&global].ty);
            Some(Term::cast(value, Term::global(type_name(global)), Term::dynamic(), site))
        })
    };
    for definition in program.definitions.values_mut() {
        definition.ty = link(&definition.ty);
        definition.body = link(&definition.body);
    }
    for decl in program.data.values_mut() {
        let mut ctors = Vec::new();
        for old in &decl.ctors {
            let [params, fields, erased] = [&old.params, &old.fields, &old.erased].map(|binders| {
                binders.iter().map(|it| Binder { var: it.var, ty: link(&it.ty) }).collect()
            });
            ctors.push(Arc::new(CtorDecl { ctor: old.ctor.clone(), params, fields, erased }));
        }
        *decl = Arc::new(DataDecl { ctors, ..(**decl).clone() });
    }
    for global in mentioned {
        let own = &program.definitions[&global];
        let (_, body) = at_unknown_types(global, &own.ty);
        let definition = Definition { ty: Term::base(Base::Type), body, ..own.clone() };
        program.definitions.insert(type_name(global), definition);
    }
}

/// The definition and its type, with `?` for each implicit argument.
fn at_unknown_types(global: Global, ty: &Term) -> (Term, Term) {
    let mut function = Term::global(global);
    let mut ty = ty.clone();
    while let Node::Arrow { param, implicit: true, result } = ty.clone().node() {
        ty = result.instantiate(param.var, &Term::dynamic());
        function = Term::implicit_app(function, Term::dynamic(), Site::NONE);
    }
    (function, ty)
}

fn find_needs(term: &Term, needs: &mut Vec<Global>) {
    term.walk(&mut |part| {
        match part.node() {
            Node::Global(global) | Node::Data { data: global, .. } => needs.push(*global),
            _ => for_each_ctor(part, |ctor| need_ctor(ctor, needs)),
        }
        true
    });
}

fn need_ctor(ctor: &seam_core::Ctor, needs: &mut Vec<Global>) {
    if let CtorKind::Declared { data, item, .. } = ctor.kind {
        needs.extend([data, item]);
    }
}
