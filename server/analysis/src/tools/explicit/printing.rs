//! Which parts of a program may print.

use rustc_hash::{FxHashMap, FxHashSet};
use seam_core::{Global, Node, Prim, Program, Term};

pub(super) struct Printing {
    definitions: FxHashSet<Global>,
    /// Whether a call of an unknown function may.
    pub(super) functions: bool,
}

impl Printing {
    pub(super) fn of(program: &Program) -> Printing {
        let mut users = FxHashMap::<_, Vec<_>>::default();
        let mut printing = Printing { definitions: FxHashSet::default(), functions: false };
        let mut pending = Vec::new();
        for (global, definition) in &program.definitions {
            definition.body.walk(&mut |part| {
                match part.node() {
                    Node::Global(used) => users.entry(*used).or_default().push(*global),
                    _ if printing.is_source(part) => pending.push(*global),
                    _ => {}
                }
                true
            });
        }
        while let Some(global) = pending.pop() {
            if printing.definitions.insert(global) {
                pending.extend(users.remove(&global).unwrap_or_default());
            }
        }
        printing.functions = printing.definitions.iter().any(|global| {
            let mut found = false;
            program.definitions[global].body.walk(&mut |part| {
                let is_function = matches!(part.node(), Node::Lambda { .. });
                found |= is_function && part.contains(|inner| printing.is_source(inner));
                !is_function
            });
            found
        });
        printing
    }

    pub(super) fn is_source(&self, term: &Term) -> bool {
        match term.node() {
            Node::Prim { prim: Prim::Builtin(builtin), .. } => builtin.writes_output(),
            Node::Global(global) => self.definitions.contains(global),
            _ => false,
        }
    }
}
