//! Running one program after another on the same machine.

use std::mem::take;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};
use seam_core::{CtorKind, Global, Node, Program, Term};

use super::Machine;
use super::cast::Coercions;
use super::image::Image;
use super::memos::Memos;
use super::types::TypeFacts;
use crate::effects::{Access, Effects, Inputs};
use crate::limits::MOST_BYTES;
use crate::stop::Stop;
use crate::{Options, RunError, TracedError, World, well_formed};

/// A machine that keeps the values of definitions from one program to the next.
pub struct Session {
    image: Image,
    coercions: Coercions,
    facts: TypeFacts,
    memos: Memos,
    inputs: Inputs,
}

impl Session {
    pub fn new(options: Options) -> Session {
        let image = Image { options, ..Image::default() };
        Session {
            image,
            coercions: Coercions::default(),
            facts: TypeFacts::default(),
            memos: Memos::default(),
            inputs: Inputs::default(),
        }
    }

    /// As [`run`](crate::run), but a definition that an earlier call evaluated keeps its value,
    /// unless it or something that it mentions has changed. Every bare expression in `main` is
    /// evaluated.
    pub fn run(&mut self, program: &Program, world: &mut dyn World) -> Result<(), RunError> {
        self.run_traced(program, world).map_err(|traced| traced.error)
    }

    /// As [`Self::run`], with the callers and the variables at an error.
    pub fn run_traced(
        &mut self,
        program: &Program,
        world: &mut dyn World,
    ) -> Result<(), Box<TracedError>> {
        self.run_with(program, world, Access::Full)
    }

    /// Runs a program again, on the input that it has read, and prints nothing.
    pub(crate) fn replay(
        program: &Program,
        options: Options,
        inputs: Inputs,
        world: &mut dyn World,
    ) -> Result<(), Box<TracedError>> {
        Session { inputs, ..Session::new(options) }.run_with(program, world, Access::ReadOnly)
    }

    fn run_with(
        &mut self,
        program: &Program,
        world: &mut dyn World,
        access: Access,
    ) -> Result<(), Box<TracedError>> {
        if let Err(stop) = well_formed::check(program) {
            return stop.into_traced();
        }
        self.load(program);
        let limits = self.image.options.limits.clone();
        let mut machine = Machine {
            image: take(&mut self.image),
            coercions: take(&mut self.coercions),
            facts: take(&mut self.facts),
            memos: take(&mut self.memos),
            effects: Effects::new(world, &mut self.inputs),
            memory: (limits.memory as u64).min(MOST_BYTES) as usize,
            calls_until_poll: 0,
            calls_after_poll: limits.calls,
            spare_stacks: Vec::new(),
            postponed: Vec::new(),
        };
        machine.effects.access = access;
        let outcome = program.main.iter().try_for_each(|item| machine.run_item(*item));
        let outcome = machine.finish_audit(outcome);
        Machine {
            image: self.image,
            coercions: self.coercions,
            facts: self.facts,
            memos: self.memos,
            ..
        } = machine;
        outcome.or_else(Stop::into_traced)
    }

    fn load(&mut self, program: &Program) {
        let mut merged = Rc::unwrap_or_clone(take(&mut self.image.program));
        let stale = stale_items(&merged, program);
        self.image.slot_of.retain(|global, _| !stale.contains(global));
        self.image.templates.forget();
        self.facts.forget();
        merged.definitions.retain(|global, _| !stale.contains(global));
        merged.definitions.extend(program.definitions.clone());
        merged.data.extend(program.data.clone());
        merged.casts.extend(&program.casts);
        let library = program.definitions.iter().filter(|(_, definition)| definition.in_library);
        self.image.library.extend(library.map(|(global, _)| global.id));
        self.image.program = Rc::new(merged);
    }
}

/// The old items that the new program changes, and all that mention those.
fn stale_items(old: &Program, new: &Program) -> FxHashSet<Global> {
    let is_changed = |global: &Global| {
        let bodies = old.definitions.get(global).zip(new.definitions.get(global));
        let decls = old.data.get(global).zip(new.data.get(global));
        // Extending an open type leaves its values as good as they were.
        bodies.is_some_and(|(old, new)| old.body != new.body)
            || decls.is_some_and(|(old, new)| {
                if old.open && new.open {
                    !old.ctors.iter().all(|ctor| new.ctors.contains(ctor))
                } else {
                    old != new
                }
            })
    };
    let mut pending: Vec<Global> = old.definitions.keys().copied().filter(is_changed).collect();
    if pending.is_empty() {
        return FxHashSet::default();
    }
    let mut users = FxHashMap::<Global, Vec<Global>>::default();
    for (user, definition) in &old.definitions {
        let ctors = old.data.get(user).into_iter().flat_map(|decl| &decl.ctors);
        let fields = ctors.flat_map(|ctor| &ctor.fields);
        for term in fields.map(|field| &field.ty).chain([&definition.body, &definition.ty]) {
            for_each_mention(term, |used| users.entry(used).or_default().push(*user));
        }
    }
    let mut stale = FxHashSet::default();
    while let Some(global) = pending.pop() {
        if stale.insert(global) {
            pending.extend(users.remove(&global).unwrap_or_default());
        }
    }
    stale
}

fn for_each_mention(term: &Term, mut visit: impl FnMut(Global)) {
    term.walk(&mut |part| {
        match part.node() {
            Node::Global(global) | Node::Data { data: global, .. } => visit(*global),
            Node::Construct { ctor, .. } => {
                if let CtorKind::Declared { item, .. } = ctor.kind {
                    visit(item);
                }
            }
            _ => {}
        }
        true
    });
}
