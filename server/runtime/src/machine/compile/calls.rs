//! Calls. A chain of applications passes as many arguments at once as the function takes.

use seam_core::{Node, Prim, Site, Term};

use super::{Compiler, Destination};
use crate::limits::MOST_AT_ONCE;
use crate::machine::code::{CodeId, Op, Rare, Reg};
use crate::machine::image::append;

struct Argument<'t> {
    term: &'t Term,
    implicit: bool,
    site: Site,
}

impl Compiler<'_> {
    fn spine<'t>(&self, mut head: &'t Term) -> (&'t Term, Vec<Argument<'t>>) {
        let mut arguments = Vec::new();
        while let Node::App { function, argument, implicit, site } = head.node() {
            arguments.push(Argument { term: argument, implicit: *implicit, site: *site });
            head = self.image.without_idle_casts(function);
        }
        arguments.reverse();
        (head, arguments)
    }

    /// The primitive and its operands, if the term calls a function that only passes them on.
    pub(super) fn wrapped_prim<'t>(&self, call: &'t Term) -> Option<(Prim, Vec<&'t Term>, Site)> {
        let (head, arguments) = self.spine(call);
        let Node::Global(global) = head.node() else { return None };
        let (params, body) = self.image.parameters(&self.program.definitions.get(global)?.body);
        let Node::Prim { prim, operands, site } = self.image.without_idle_casts(body).node() else {
            return None;
        };
        let passed = || params.iter().zip(&arguments).filter(|(_, argument)| !argument.implicit);
        let is_wrapper = !self.image.is_users(*site)
            && params.len() == arguments.len()
            && params.iter().enumerate().all(|(index, param)| !params[..index].contains(param))
            && passed().count() == operands.len()
            && passed().zip(operands).all(|((param, _), operand)| {
                matches!(self.image.without_idle_casts(operand).node(), Node::Var(var) if var == param)
            });
        let site = arguments.last()?.site;
        if !is_wrapper {
            return None;
        }
        Some((*prim, passed().map(|(_, argument)| argument.term).collect(), site))
    }

    pub(super) fn call(&mut self, call: &Term, dest: Destination) {
        let base = self.next;
        if let Some((prim, operands, site)) = self.wrapped_prim(call) {
            self.push_prim(prim, &operands, site);
            return self.deliver(base, base, dest);
        }
        let (head, arguments) = self.spine(call);
        let mut rest = &arguments[..];
        let dest_for = |rest: &[Argument]| if rest.is_empty() { dest } else { Destination::Push };
        match self.known_function(head) {
            Some((code, in_library)) => {
                let arity = self.image.code(code).arity as usize;
                let given = rest.split_off(..arity.min(rest.len())).expect("it is in range");
                self.known_call(code, in_library, given, dest_for(rest));
            }
            None => self.expression(head, Destination::Push),
        }
        let in_library = self.hides_library_function(head);
        while !rest.is_empty() {
            let given = rest.split_off(..MOST_AT_ONCE.min(rest.len())).expect("it is in range");
            self.unknown_call(base, in_library, given, dest_for(rest));
        }
    }

    fn known_function(&mut self, head: &Term) -> Option<(CodeId, bool)> {
        let Node::Global(global) = head.node() else { return None };
        let slot = self.image.slot(*global);
        Some((self.image.slots[slot as usize].function?, self.image.library.contains(&global.id)))
    }

    /// Whether only an audited cast keeps this from being a known call into the library. An error
    /// there must point to the same call as in a plain run.
    fn hides_library_function(&self, mut head: &Term) -> bool {
        let mut is_cast = false;
        loop {
            match head.node() {
                Node::Cast { value, site, .. } if self.image.is_trusted(*site) => {
                    is_cast = true;
                    head = value;
                }
                Node::App { function, .. } => head = function,
                Node::Global(global) => return is_cast && self.image.library.contains(&global.id),
                _ => return false,
            }
        }
    }

    /// Notes the user's tail call if a report would miss it most: it ends an item, or it is the last
    /// that the user's code did before the library took over.
    fn note_tail_call(&mut self, site: Site, in_library: bool) {
        if (self.is_item_body || in_library) && self.image.is_users(site) {
            let site = append(&mut self.image.noted_calls, site);
            self.emit(Op::Rare(if self.is_item_body {
                Rare::NoteItemCall { site }
            } else {
                Rare::NoteLibraryCall { site }
            }));
        }
    }

    fn push_argument(&mut self, argument: &Argument) {
        if argument.implicit {
            self.push_type(argument.term);
        } else {
            self.expression(argument.term, Destination::Push);
        }
    }

    fn known_call(
        &mut self,
        code: CodeId,
        in_library: bool,
        arguments: &[Argument],
        dest: Destination,
    ) {
        let base = self.reserve(1);
        for argument in arguments {
            self.push_argument(argument);
        }
        let count = arguments.len() as u32;
        let site = arguments.last().map_or(Site::NONE, |argument| argument.site);
        if count < self.image.code(code).arity {
            self.emit(Op::Partial { base, code, count });
            return self.deliver(base, base, dest);
        }
        if dest == Destination::Return {
            self.note_tail_call(site, in_library);
        }
        match dest {
            Destination::Push => self.emit_at(site, Op::Call { base, code }),
            Destination::Return => self.emit_at(site, Op::TailCall { base, code, count }),
        }
        self.result_at(base);
    }

    /// Applies the function in `base`. If it takes fewer arguments, it is called as soon as it
    /// has them, before the next one is evaluated.
    fn unknown_call(
        &mut self,
        base: Reg,
        in_library: bool,
        arguments: &[Argument],
        dest: Destination,
    ) {
        for (argument, count) in arguments.iter().zip(1..) {
            self.push_argument(argument);
            if (count as usize) < arguments.len() {
                self.emit_at(argument.site, Op::Feed { base, count });
                self.emit(Op::Spend { base, count });
            } else if dest == Destination::Push {
                self.emit_at(argument.site, Op::Apply { base, count });
            } else {
                self.note_tail_call(argument.site, in_library);
                self.emit_at(argument.site, Op::TailApply { base, count });
            }
        }
        self.result_at(base);
    }
}
