//! Expressions other than calls, casts, conditions and matches.

use seam_core::{Arithmetic, Lit, Node, Prim, Site, Term, Var, grow};

use super::{Compiler, Destination, Label};
use crate::machine::code::{Access, Op, Rare, Reg};
use crate::machine::image::append;
use crate::machine::shapes::ShapeId;
use crate::machine::value::{Value, Word};
use crate::meet::is_built_now;
use crate::recursive::thunk_body;

impl Compiler<'_> {
    pub(super) fn push(&mut self, term: &Term) -> Reg {
        self.expression(term, Destination::Push);
        self.next - 1
    }

    /// A register that holds the value, which may be a variable's own and must not be changed.
    pub(super) fn operand(&mut self, term: &Term) -> Reg {
        let term = self.image.without_idle_casts(term);
        match term.node() {
            Node::Var(var) => self.register_of(*var),
            Node::Cast { value, from, to, site } => {
                grow(|| self.checked_operand(value, from, to, *site))
            }
            _ => None,
        }
        .unwrap_or_else(|| self.push(term))
    }

    pub(super) fn expression(&mut self, term: &Term, dest: Destination) {
        let term = self.image.without_idle_casts(term);
        let base = self.next;
        grow(|| match term.node() {
            Node::App { .. } => self.call(term, dest),
            Node::Cast { value, from, to, site } => self.cast(value, from, to, *site, dest),
            Node::Match { scrutinee, arms, site, .. } => {
                self.matching(scrutinee, arms, *site, dest)
            }
            Node::If { condition, then, otherwise } => {
                self.choice(condition, then, otherwise, dest);
            }
            Node::And(a, b) => self.choice(a, b, &Term::bool(false), dest),
            Node::Or(a, b) => self.choice(a, &Term::bool(true), b, dest),
            Node::Let { binder, value, body } => {
                let reg = self.operand(value);
                self.scoped(binder.var, reg, body, base, dest);
            }
            Node::LetRec { binder, value, body } => {
                match self.image.without_idle_casts(value).node() {
                    _ if let Some(body) = thunk_body(value) => self.push_thunk(binder.var, body),
                    Node::Lambda { .. } => self.push_function(Some(binder.var), value),
                    _ => self.push_stuck(),
                }
                self.scoped(binder.var, base, body, base, dest);
            }
            Node::Var(_) if dest == Destination::Return => {
                let src = self.operand(term);
                self.deliver(src, base, dest);
            }
            _ => {
                self.push_simple(term);
                self.deliver(base, base, dest);
            }
        });
    }

    fn scoped(&mut self, var: Var, reg: Reg, body: &Term, base: Reg, dest: Destination) {
        let outer = self.innermost;
        self.bind(var, reg);
        self.branch(body, base, dest);
        self.unbind_to(outer);
    }

    /// Compiles the last part of an expression that started at register `base`.
    pub(super) fn branch(&mut self, body: &Term, base: Reg, dest: Destination) {
        self.expression(body, dest);
        if dest == Destination::Push {
            self.deliver(self.next - 1, base, dest);
        }
        self.result_at(base);
    }

    fn choice(&mut self, condition: &Term, then: &Term, otherwise: &Term, dest: Destination) {
        let base = self.next;
        let mut second = Label::default();
        let mut end = Label::default();
        self.jump_if(false, condition, &mut second);
        self.expression(then, dest);
        if dest == Destination::Push {
            self.emit_jump(&mut end, Op::Jump { to: 0 });
        }
        self.place(second);
        self.next = base;
        self.expression(otherwise, dest);
        self.place(end);
    }

    /// Pushes an expression that has no part in tail position.
    fn push_simple(&mut self, term: &Term) {
        let base = self.next;
        if let Some(value) = self.constant(term) {
            return self.push_value(value);
        }
        match term.node() {
            Node::Var(var) => self.push_var(*var),
            Node::Global(global) => {
                let slot = self.image.slot(*global);
                let dst = self.reserve(1);
                self.emit(Op::Global { dst, slot });
            }
            Node::Lambda { .. } => self.push_function(None, term),
            Node::Pair(first, second) => self.push_data(ShapeId::PAIR, [first, second]),
            Node::Construct { ctor, fields } => {
                let shape = self.image.shape(ctor);
                self.push_data(shape, fields);
            }
            Node::Prim { prim, operands, site } => {
                self.push_prim(*prim, &operands.iter().collect::<Vec<_>>(), *site);
            }
            Node::Field { value, label, site, .. } => {
                let src = self.operand(value);
                let dst = self.result_at(base);
                let access = append(&mut self.image.accesses, Access { label: *label, last: None });
                self.emit_at(*site, Op::Field { dst, src, access });
            }
            Node::Again(value) => {
                self.emit(Op::Rare(Rare::Mute));
                self.push(value);
                self.emit(Op::Rare(Rare::Unmute));
            }
            _ if is_built_now(term) => self.push_built_type(term),
            _ if term.is_type_former() => self.push_type(term),
            _ => self.push_stuck(),
        }
    }

    fn push_stuck(&mut self) {
        self.reserve(1);
        self.emit(Op::Rare(Rare::Stuck));
    }

    /// The value of a literal, which may be negated.
    pub(super) fn constant(&self, term: &Term) -> Option<Value> {
        self.literal(term).map(Value::from_lit)
    }

    pub(super) fn literal(&self, term: &Term) -> Option<Lit> {
        match self.image.without_idle_casts(term).node() {
            Node::Lit(lit) => Some(lit.clone()),
            Node::Prim { prim: prim @ (Prim::Negate | Prim::NegateFloat), operands, .. } => {
                prim.apply_to_literals(&[operands.first()?.as_lit()?])
            }
            _ => None,
        }
    }

    fn push_data<'t>(&mut self, shape: ShapeId, fields: impl IntoIterator<Item = &'t Term>) {
        let base = self.next;
        for field in fields {
            self.push(field);
        }
        match self.next - base {
            0 => self.push_value(Value::data_from(shape, [])),
            len => self.emit(Op::Construct { base, shape, len }),
        }
        self.result_at(base);
    }

    /// Pushes a type that is evaluated only when a cast needs it.
    pub(super) fn push_type(&mut self, term: &Term) {
        if let Node::Var(var) = term.node() {
            return self.push_var(*var);
        }
        if let Some(closed) = self.image.templates.instantiate(term, &[]) {
            return self.push_value(closed);
        }
        let base = self.next;
        let template = self.image.templates.id(term);
        let vars = self.image.templates[template].vars.clone();
        for var in vars.iter() {
            self.push_var(*var);
        }
        self.emit(Op::Rare(Rare::Type { base, template, len: vars.len() as u32 }));
        self.result_at(base);
    }

    /// Pushes a type whose parts are evaluated now.
    fn push_built_type(&mut self, ty: &Term) {
        let base = self.next;
        for part in ty.parts().iter() {
            self.push(part.ty);
        }
        let len = self.next - base;
        let holes: Vec<Term> = (1..=len).map(|id| Term::var(Var::new(id, "part"))).collect();
        let template = self.image.templates.id(&ty.with_parts(&holes));
        self.emit(Op::Rare(Rare::Type { base, template, len }));
        self.result_at(base);
    }

    pub(super) fn push_prim(&mut self, prim: Prim, operands: &[&Term], site: Site) {
        let base = self.next;
        let op = match (prim, operands) {
            (Prim::Int(op), [a, b]) => self.arithmetic(op, a, b),
            (Prim::Negate, [a]) => self.arithmetic(Arithmetic::Subtract, &Term::int(0), a),
            (Prim::Float(op), [a, b]) => {
                Op::Float { op, dst: base, a: self.operand(a), b: self.operand(b) }
            }
            (Prim::Fst | Prim::Snd, [pair]) => {
                Op::Part { dst: base, src: self.operand(pair), index: u32::from(prim == Prim::Snd) }
            }
            (
                Prim::CompareInt(_) | Prim::CompareFloat(_) | Prim::Equal(_) | Prim::NotEqual(_),
                [_, _],
            )
            | (Prim::Not, [_]) => {
                let mut no = Label::default();
                self.jump_if_prim(false, prim, operands, site, &mut no);
                self.emit(Op::Word { dst: base, word: Word::TRUE });
                self.emit(Op::Jump { to: 1 });
                self.place(no);
                Op::Word { dst: base, word: Word::FALSE }
            }
            _ => {
                for operand in operands {
                    self.push(operand);
                }
                Op::Rare(Rare::Prim { prim, base, count: operands.len() as u32 })
            }
        };
        self.emit_at(site, op);
        self.result_at(base);
    }

    fn arithmetic(&mut self, op: Arithmetic, a: &Term, b: &Term) -> Op {
        let dst = self.next;
        let small = |this: &Self, term, sign: i64| {
            Value::int(this.constant(term)?.as_small()? * sign).as_word()
        };
        // Adding or subtracting a small constant takes one instruction.
        let addition = match op {
            Arithmetic::Add => {
                small(self, b, 1).map(|b| (a, b)).or(small(self, a, 1).map(|a| (b, a)))
            }
            Arithmetic::Subtract => small(self, b, -1).map(|b| (a, b)),
            _ => None,
        };
        if let Some((a, b)) = addition {
            return Op::AddWord { dst, a: self.operand(a), b };
        }
        let (a, b) = (self.operand(a), self.operand(b));
        match op {
            Arithmetic::Add => Op::Add { dst, a, b },
            Arithmetic::Subtract => Op::Subtract { dst, a, b },
            Arithmetic::Multiply => Op::Multiply { dst, a, b },
            Arithmetic::Divide => Op::Divide { dst, a, b },
            Arithmetic::Remainder => Op::Remainder { dst, a, b },
        }
    }
}
