//! From core terms to instructions.
//!
//! Registers are handed out like a stack: an expression leaves its value in the lowest register
//! that was free, and uses those above it for its parts.

mod calls;
mod casts;
mod conditions;
mod expressions;
mod patterns;

use std::rc::Rc;

use rustc_hash::FxHashMap;
use seam_core::{Global, Node, Program, Site, Term, Var};

use super::code::{Code, CodeId, Mark, Op, Rare, Reg};
use super::image::{Image, Local, Slot, append};
use super::value::Value;

/// Where an expression's value goes.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Destination {
    /// Into the lowest free register, which is then in use.
    Push,
    Return,
}

/// The jumps to a place that has not been reached yet.
#[derive(Default)]
struct Label(Vec<usize>);

/// Compiles one function.
struct Compiler<'a> {
    image: &'a mut Image,
    program: Rc<Program>,
    ops: Vec<Op>,
    marks: Vec<Mark>,
    /// As [`Code::item`].
    item: Option<u32>,
    /// It computes the value of a top-level item, and so runs once.
    is_item_body: bool,
    /// The lowest free register.
    next: Reg,
    registers: u32,
    /// Innermost last.
    scope: FxHashMap<Var, Vec<Reg>>,
    innermost: Option<u32>,
    /// Any variable that is not in scope is taken from the closure.
    captures: Vec<Var>,
    capture_index: FxHashMap<Var, u32>,
}

impl Image {
    pub(super) fn slot(&mut self, global: Global) -> u32 {
        if let Some(slot) = self.slot_of.get(&global) {
            return *slot;
        }
        let program = self.program.clone();
        let body = program.definitions.get(&global).map(|definition| &definition.body);
        let arity = body.map_or(0, |body| self.parameters(body).0.len() as u32);
        let mut function = None;
        if arity > 0 {
            let code = self.reserve_code(arity);
            self.uncompiled.push((global, code));
            function = Some(code);
        }
        let value = function.map(|code| Value::closure(code, arity, 0, |_| Value::unit()));
        let slot = append(
            &mut self.slots,
            Slot { global, value, in_progress: false, must_wait: false, function },
        );
        self.slot_of.insert(global, slot);
        slot
    }

    /// Compiles a type or a predicate as a function of `params`, and every function that it can reach.
    pub(super) fn compile(&mut self, params: &[Var], body: &Term) -> CodeId {
        let code = self.reserve_code(params.len() as u32);
        self.compile_closed(code, None, params, body);
        self.compile_waiting();
        code
    }

    /// As [`Self::compile`], for an item that is not written as a function.
    pub(super) fn compile_item(&mut self, item: Global, body: &Term) -> CodeId {
        let code = self.reserve_code(0);
        self.compile_closed(code, Some(item.id), &[], body);
        self.compile_waiting();
        code
    }

    pub(super) fn compile_waiting(&mut self) {
        let program = self.program.clone();
        while let Some((global, code)) = self.uncompiled.pop() {
            let (params, body) = self.parameters(&program.definitions[&global].body);
            self.compile_closed(code, Some(global.id), &params, body);
        }
    }

    fn compile_closed(&mut self, code: CodeId, item: Option<u32>, params: &[Var], body: &Term) {
        let captures = self.compile_function(code, item, None, params, |compiler| {
            compiler.is_item_body = item.is_some() && params.is_empty();
            compiler.expression(body, Destination::Return)
        });
        // Only an ill-formed program has a free variable here.
        if !captures.is_empty() {
            let code = &mut self.codes[code.0 as usize];
            code.ops = [Op::Rare(Rare::Stuck)].into();
            code.marks = Box::default();
        }
    }

    fn reserve_code(&mut self, arity: u32) -> CodeId {
        CodeId(append(&mut self.codes, Code { arity, ..Code::default() }))
    }

    /// Nested functions are one function of several parameters, as nothing happens between them.
    fn parameters<'t>(&self, mut term: &'t Term) -> (Vec<Var>, &'t Term) {
        let mut params = Vec::new();
        while let Node::Lambda { param, body, .. } = self.without_idle_casts(term).node() {
            params.push(param.var);
            term = body;
        }
        (params, term)
    }

    /// Gives the variables that the function captures. `own` is its name for itself.
    fn compile_function(
        &mut self,
        code: CodeId,
        item: Option<u32>,
        own: Option<Var>,
        params: &[Var],
        body: impl FnOnce(&mut Compiler),
    ) -> Vec<Var> {
        let first_check = self.checks.len();
        let mut compiler = Compiler {
            program: self.program.clone(),
            image: self,
            ops: Vec::new(),
            marks: Vec::new(),
            item,
            is_item_body: false,
            next: 1,
            registers: 1,
            scope: FxHashMap::default(),
            innermost: None,
            captures: Vec::new(),
            capture_index: FxHashMap::default(),
        };
        if let Some(own) = own {
            compiler.bind(own, 0);
        }
        for param in params {
            let reg = compiler.reserve(1);
            compiler.bind(*param, reg);
        }
        body(&mut compiler);
        let Compiler { ops, marks, registers, captures, .. } = compiler;
        let captured: Rc<[Var]> = captures.as_slice().into();
        self.codes[code.0 as usize] = Code {
            ops: ops.into(),
            registers,
            arity: params.len() as u32,
            marks: marks.into(),
            captures: captured.clone(),
            item,
        };
        // The checks of inner functions have their own captures already.
        for check in &mut self.checks[first_check..] {
            check.captures.get_or_insert_with(|| captured.clone());
        }
        captures
    }
}

impl Compiler<'_> {
    fn emit(&mut self, op: Op) {
        self.ops.push(op);
    }

    fn emit_at(&mut self, site: Site, op: Op) {
        self.mark(site);
        self.emit(op);
    }

    /// Says where the next instruction stands in the source.
    fn mark(&mut self, site: Site) {
        self.marks.push(Mark { index: self.ops.len() as u32, site, innermost: self.innermost });
    }

    fn emit_jump(&mut self, label: &mut Label, op: Op) {
        label.0.push(self.ops.len());
        self.emit(op);
    }

    fn place(&mut self, label: Label) {
        let here = self.ops.len();
        for jump in label.0 {
            *self.ops[jump].target().expect("only jumps have labels") = (here - jump - 1) as i32;
        }
    }

    /// Takes `count` registers into use, and gives the first.
    fn reserve(&mut self, count: usize) -> Reg {
        let first = self.next;
        self.next += count as u32;
        self.registers = self.registers.max(self.next);
        first
    }

    /// Frees the registers from `base` on, and takes `base` for a result.
    fn result_at(&mut self, base: Reg) -> Reg {
        self.next = base;
        self.reserve(1)
    }

    /// Makes the value in `src` the result of an expression that started at register `base`.
    fn deliver(&mut self, src: Reg, base: Reg, dest: Destination) {
        match dest {
            Destination::Return => self.emit(Op::Return { src, live: self.next }),
            Destination::Push if src < base => self.emit(Op::Copy { dst: base, src }),
            Destination::Push if src > base => self.emit(Op::Move { dst: base, src }),
            Destination::Push => {}
        }
        self.result_at(base);
    }

    fn bind(&mut self, var: Var, reg: Reg) {
        self.scope.entry(var).or_default().push(reg);
        let local = Local { var, reg, outer: self.innermost };
        self.innermost = Some(append(&mut self.image.locals, local));
    }

    /// Ends the scopes that began since `outer` was the innermost.
    fn unbind_to(&mut self, outer: Option<u32>) {
        while self.innermost != outer {
            let index = self.innermost.expect("`outer` is in scope");
            let local = self.image.locals[index as usize];
            self.scope.get_mut(&local.var).and_then(Vec::pop).expect("the local is in scope");
            self.innermost = local.outer;
        }
    }

    fn register_of(&self, var: Var) -> Option<Reg> {
        self.scope.get(&var)?.last().copied()
    }

    fn push_var(&mut self, var: Var) {
        let dst = self.reserve(1);
        if let Some(src) = self.register_of(var) {
            return self.emit(Op::Copy { dst, src });
        }
        let index =
            *self.capture_index.entry(var).or_insert_with(|| append(&mut self.captures, var));
        self.emit(Op::Captured { dst, index });
    }

    fn push_value(&mut self, value: Value) {
        let dst = self.reserve(1);
        let op = match value.as_word() {
            Some(word) => Op::Word { dst, word },
            None => Op::Constant { dst, index: append(&mut self.image.constants, value) },
        };
        self.emit(op);
    }

    fn push_function(&mut self, own: Option<Var>, lambda: &Term) {
        let (params, body) = self.image.parameters(lambda);
        let code = self.image.reserve_code(params.len() as u32);
        let captures = self.image.compile_function(code, self.item, own, &params, |compiler| {
            compiler.expression(body, Destination::Return)
        });
        if captures.is_empty() {
            return self
                .push_value(Value::closure(code, params.len() as u32, 0, |_| Value::unit()));
        }
        self.push_closure(code, &captures);
    }

    /// A thunk is told from others by its address, so each evaluation makes a new one.
    fn push_thunk(&mut self, own: Var, body: &Term) {
        let code = self.image.reserve_code(1);
        let own_local = self.image.locals.len() as u32;
        let params = [Var::new(0, "_")];
        let captures =
            self.image.compile_function(code, self.item, Some(own), &params, |compiler| {
                let mut unknown = Label::default();
                compiler.emit_jump(
                    &mut unknown,
                    Op::Rare(Rare::Recall { dst: 1, own: own_local, to: 0 }),
                );
                compiler.emit(Op::Return { src: 1, live: compiler.next });
                compiler.place(unknown);
                let src = compiler.push(body);
                compiler.emit(Op::Rare(Rare::Keep { src }));
                compiler.deliver(src, src, Destination::Return);
            });
        self.push_closure(code, &captures);
    }

    fn push_closure(&mut self, code: CodeId, captures: &[Var]) {
        let base = self.next;
        for var in captures {
            self.push_var(*var);
        }
        self.emit(Op::Closure { base, code, len: captures.len() as u32 });
        self.result_at(base);
    }
}
