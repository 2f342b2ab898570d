//! Sage's primitives. A full call of one is checked as the form of Seam that it stands for.

mod data;
mod dynamic;
mod handlers;

use seam_core::{Base, Equality, Lit, Name, Node, Prim, Term, grow};
use seam_logic::{Bound, Context, is_whnf};
use seam_syntax::ast::{BinaryOp, Unknown};

use super::rules::{Call, Target};
use super::{Checker, Expected, Mode, Typed, Written};
use crate::base::Reason;
use crate::front::hir::{Expr, ExprId, Function};
use crate::front::scope::sage::Word;
use crate::front::scope::{Value, defined};

const OPERATORS: [(&str, BinaryOp); 11] = [
    ("add", BinaryOp::Add),
    ("sub", BinaryOp::Sub),
    ("mul", BinaryOp::Mul),
    ("inteq", BinaryOp::Eq),
    ("lt", BinaryOp::Lt),
    ("leq", BinaryOp::Le),
    ("gt", BinaryOp::Gt),
    ("geq", BinaryOp::Ge),
    ("and", BinaryOp::And),
    ("or", BinaryOp::Or),
    ("iff", BinaryOp::Iff),
];

impl Checker<'_> {
    /// Nothing for a form that is checked as in Seam.
    pub(super) fn sage_form(&mut self, expr: ExprId) -> Option<Typed> {
        let lowered = self.lowered;
        let rule = |this: &mut Self| match &lowered[expr] {
            Expr::Lit(text @ Lit::Str(_)) => Some(this.sage_string(expr, text)),
            Expr::Binary(op, left, right) => this.sage_operator(expr, *op, [*left, *right]),
            _ => {
                let (head, arguments) = lowered.spine(expr);
                this.sage_call(Call { head, arguments: &arguments })
            }
        };
        grow(|| self.scoped(rule))
    }

    fn sage_operator(
        &mut self,
        whole: ExprId,
        op: BinaryOp,
        operands: [ExprId; 2],
    ) -> Option<Typed> {
        let on_integers = (Prim::Equal(Equality::Int), Base::Int, Base::Bool);
        match op {
            BinaryOp::Eq => Some(self.primitive_operator(whole, on_integers, operands)),
            BinaryOp::And | BinaryOp::Or => {
                Some(self.strict_logical(op == BinaryOp::And, operands))
            }
            _ => None,
        }
    }

    fn sage_call(&mut self, call: Call) -> Option<Typed> {
        let name = self.path(call.head)?;
        let (result, done) = match self.meanings[name.0 as usize].value {
            None => {
                let decl = self.declared_ctor(call.head)?;
                self.note_ctor(call.head, Some(&decl));
                self.explicit_ctor(&decl, call)?
            }
            Some(Value::Case(data)) => self.case(data, call),
            Some(Value::Definition(global)) if self.db.item(global.id).home(self.db).in_library => {
                self.sage_primitive(self.lowered[name].name, call)?
            }
            Some(_) => return None,
        };
        Some(self.apply(result, call, done, Target::default()))
    }

    /// Also gives the number of arguments that it takes.
    fn sage_primitive(&mut self, name: Name, call: Call) -> Option<(Typed, usize)> {
        let arguments: Vec<_> = call.arguments.iter().map(|argument| argument.value).collect();
        let operator = OPERATORS.iter().find(|(own, _)| name == *own).map(|(_, op)| *op);
        Some(match (name.as_str(), operator, &arguments[..]) {
            (_, Some(op), &[left, right, ..]) => {
                let whole = call.up_to(2);
                let own = self.sage_operator(whole, op, [left, right]);
                (own.unwrap_or_else(|| self.binary(whole, op, [left, right], Mode::Infer)), 2)
            }
            ("eq", _, &[left, right, ..]) => (self.sage_equality(call.up_to(2), left, right), 2),
            ("fix", _, &[ty, function, ..]) => (self.fixed_point(ty, function)?, 2),
            ("cast", _, &[from, to, value, ..]) => (self.sage_cast(from, to, value), 3),
            _ => return None,
        })
    }

    pub(super) fn word(&self, word: Word) -> Typed {
        match word {
            Word::Bool(value) => Typed::of_base(Term::bool(value), Base::Bool),
            Word::Unit => Typed::of_base(Term::lit(Lit::Unit), Base::Unit),
            Word::Dynamic => Typed::of_base(self.unknown(Unknown::Any), Base::Type),
        }
    }

    /// Sage has no type for strings but `?`.
    fn sage_string(&mut self, expr: ExprId, text: &Lit) -> Typed {
        let found = Typed::of_base(Term::lit(text.clone()), Base::String);
        let ty = Term::dynamic();
        Typed::new(self.view(expr, found, &ty, Reason::Annotation), ty)
    }

    /// Sage's `&&` and `||` evaluate both operands.
    fn strict_logical(&mut self, is_and: bool, operands: [ExprId; 2]) -> Typed {
        let (operator, name) = if is_and { ("&&", "and") } else { ("||", "or") };
        let expected = Expected::base(Base::Bool, Reason::Operand(operator));
        let left = self.check(operands[0], &expected);
        self.evaluated(&left);
        let right = self.check(operands[1], &expected);
        let function =
            self.db.sage_primitives().filter(|_| right.computes()).and_then(|module| {
                defined(self.db, module).exported(Name::from(name)).value?.global()
            });
        let term = match function {
            Some(function) => Term::app(Term::app(Term::global(function), left), right),
            None => Term::new(if is_and { Node::And(left, right) } else { Node::Or(left, right) }),
        };
        Typed::of_base(term, Base::Bool)
    }

    /// `eq` takes any two values, so it needs no cast.
    fn sage_equality(&mut self, whole: ExprId, left: ExprId, right: ExprId) -> Typed {
        let left = self.elaborate(left, Mode::InferUnderUnknown);
        self.evaluated(&left.term);
        let right = self.elaborate(right, Mode::InferUnderUnknown);
        if let [Some(a), Some(b)] = [&left, &right].map(|side| self.closed_code(&side.term)) {
            return Typed::of_base(Term::bool(a.same(&b)), Base::Bool);
        }
        let common = self.reasoner.combine(&self.context, Bound::Join, &left.ty, &right.ty);
        let kind = common.map_or(Equality::Opaque, |ty| self.reasoner.equality(&self.context, &ty));
        let operands = vec![left.term, right.term];
        Typed::of_base(self.operation(whole, Prim::Equal(kind), operands), Base::Bool)
    }

    /// The function or type that `term` spells out or names. A run cannot compare these.
    fn closed_code(&mut self, term: &Term) -> Option<Term> {
        let is_settled = !term.computes() || matches!(term.node(), Node::Global(_));
        if !is_settled || term.has_error() || !term.free_vars().is_empty() {
            return None;
        }
        let head = self.reasoner.whnf(&Context::default(), term);
        if is_whnf(&head) || matches!(head.node(), Node::Lambda { .. }) { Some(head) } else { None }
    }

    fn sage_cast(&mut self, from: ExprId, to: ExprId, value: ExprId) -> Typed {
        let [from, to] = [from, to].map(|ty| self.annotation(ty, Reason::Annotation));
        let found = Typed::new(self.check(value, &from), from.ty);
        Typed::new(self.subsume(value, found, &to, Written::Forced), to.ty)
    }

    /// `fix T (fn f => e)` is `let rec f : T = e in f`, which also works where `T` is `*`.
    fn fixed_point(&mut self, ty: ExprId, function: ExprId) -> Option<Typed> {
        let Expr::Fn(written) = &self.lowered[function] else { return None };
        let ([own], None) = (&written.params[..], written.result) else { return None };
        let is_own = |expr: &Expr| matches!(expr, Expr::Local(local) if *local == own.local);
        let mention = ExprId(self.lowered.exprs.iter().position(is_own)? as u32);
        let generics = Vec::new();
        let params = Vec::new();
        let function = Function { generics, params, result: Some(ty), body: written.body };
        let fixed = self.recursive_binding(own.local, &function, mention, Mode::Infer);
        if let Some(annotation) = own.ty {
            let stated = self.annotation(annotation, Reason::Annotation);
            if self.reasoner.consistency(&self.context, &fixed.ty, &stated.ty).is_none() {
                return Some(self.mismatch(ty, &fixed.ty, &stated));
            }
        }
        Some(fixed)
    }

    /// Sage unfolds a recursive type only on demand, so one may be an argument of its own body, as
    /// in `let rec Tree : * = Sum Int Tree`. Computing the outermost form now moves each such
    /// mention to where it is not evaluated.
    pub(super) fn guard_recursive_type(&mut self, term: &Term, ty: &Term) -> Term {
        match (term.node(), ty.node()) {
            (Node::Lambda { param, implicit, body }, Node::Arrow { result, .. }) => {
                let body = grow(|| self.guard_recursive_type(body, result));
                Term::new(Node::Lambda { param: param.clone(), implicit: *implicit, body })
            }
            (Node::App { .. }, Node::Base(Base::Type)) if self.casts.is_empty() => {
                let head = self.reasoner.whnf(&Context::default(), term);
                if is_whnf(&head) && !head.has_error() { head } else { term.clone() }
            }
            _ => term.clone(),
        }
    }
}
