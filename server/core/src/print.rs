//! Terms as Seam text, on one line, with the fewest parentheses.

mod names;
mod values;

use std::fmt;
use std::ops::Range;

use self::names::Names;
use crate::limits::LONGEST_MESSAGE;
use crate::{Arithmetic, Arm, Binder, Lit, Node, Prim, Term, Var, grow};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CastStyle {
    Hidden,
    /// `e⟨A ⇒ B⟩`
    Calculus,
}

/// How tightly a form binds, loosest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Level {
    Plain,
    Form,
    Arrow,
    Or,
    And,
    Compare,
    Cons,
    Sum,
    Product,
    Prefix,
    Apply,
    Atom,
}

/// Prints terms. Different variables never share a name, across all that one printer prints.
pub struct Printer {
    casts: CastStyle,
    /// Functions print as `<fn>`.
    values: bool,
    limit: usize,
    mark: Option<Term>,
    marked: Option<Range<usize>>,
    names: Names,
    out: String,
}

impl Default for Printer {
    fn default() -> Printer {
        Printer::new()
    }
}

impl Printer {
    /// A printer for messages: casts are hidden, and very long text is cut short.
    pub fn new() -> Printer {
        Printer {
            casts: CastStyle::Hidden,
            values: false,
            limit: LONGEST_MESSAGE,
            mark: None,
            marked: None,
            names: Names::default(),
            out: String::new(),
        }
    }

    /// A printer for the values of a run, which it prints in full.
    pub fn for_values() -> Printer {
        Printer { values: true, ..Printer::new().limit(usize::MAX) }
    }

    pub fn casts(self, casts: CastStyle) -> Printer {
        Printer { casts, ..self }
    }

    /// Cuts the text with `…` after about this many bytes.
    pub fn limit(self, limit: usize) -> Printer {
        Printer { limit, ..self }
    }

    /// The name of a free variable. Of two namesakes, the one met first keeps the plain name.
    pub fn name(&mut self, var: Var) -> String {
        self.names.free(var).to_owned()
    }

    pub fn print(&mut self, term: &Term) -> String {
        self.names.reserve(term);
        self.term(term, Level::Plain);
        let mut text = std::mem::take(&mut self.out);
        if text.len() > self.limit {
            text.truncate(text.floor_char_boundary(self.limit));
            text.push('…');
        }
        text
    }

    /// Also gives the bytes at which the very allocation `mark` was printed.
    pub fn print_marked(&mut self, term: &Term, mark: &Term) -> (String, Option<Range<usize>>) {
        self.mark = Some(mark.clone());
        let text = self.print(term);
        self.mark = None;
        let marked = self.marked.take().filter(|range| range.end <= self.limit);
        (text, marked)
    }

    fn write(&mut self, text: &str) {
        self.out.push_str(text);
    }

    fn bracketed(&mut self, needed: bool, inside: impl FnOnce(&mut Self)) {
        self.write(if needed { "(" } else { "" });
        inside(self);
        self.write(if needed { ")" } else { "" });
    }

    fn separated<T>(&mut self, items: impl IntoIterator<Item = T>, each: fn(&mut Self, T)) {
        for (index, item) in items.into_iter().enumerate() {
            if self.out.len() > self.limit {
                break;
            }
            self.write(if index > 0 { ", " } else { "" });
            each(self, item);
        }
    }

    /// The part of a term that shows, if the term itself leaves no trace in the text.
    fn showing<'a>(&self, term: &'a Term) -> Option<&'a Term> {
        match term.node() {
            Node::Again(inner) | Node::App { function: inner, implicit: true, .. } => Some(inner),
            Node::Lambda { implicit: true, body, .. } => Some(body),
            Node::Cast { value, .. } if self.casts == CastStyle::Hidden => Some(value),
            _ => None,
        }
    }

    fn term(&mut self, term: &Term, context: Level) {
        if self.out.len() > self.limit {
            return;
        }
        let start = self.out.len();
        grow(|| match self.showing(term) {
            Some(inner) => self.term(inner, context),
            None => self.bracketed(self.level(term) < context, |this| this.form(term)),
        });
        if self.mark.as_ref().is_some_and(|mark| mark.is(term)) {
            self.marked.get_or_insert(start..self.out.len());
        }
    }

    fn level(&self, term: &Term) -> Level {
        match term.node() {
            Node::Lit(lit) if values::is_negative(lit) => Level::Prefix,
            Node::Lambda { .. } if self.values => Level::Atom,
            Node::Let { binder, .. } if is_sequence(binder, term) => Level::Plain,
            Node::Lambda { .. } | Node::Let { .. } | Node::LetRec { .. } => Level::Form,
            Node::If { .. } => Level::Form,
            Node::Arrow { .. } => Level::Arrow,
            Node::Or(..) => Level::Or,
            Node::And(..) => Level::And,
            Node::Prim { prim, operands, .. } if !operands.is_empty() => operator_level(*prim),
            Node::App { .. } => Level::Apply,
            Node::Data { args, .. } if !args.is_empty() => Level::Apply,
            Node::Construct { ctor, fields } => values::ctor_level(term, ctor, fields),
            _ => Level::Atom,
        }
    }

    fn form(&mut self, term: &Term) {
        match term.node() {
            Node::Var(var) => self.out.push_str(self.names.free(*var)),
            Node::Global(global) => self.write(&global.name),
            Node::Lit(lit) => self.literal(lit),
            Node::Lambda { .. } if self.values => self.write("<fn>"),
            Node::Lambda { .. } => self.lambda(term),
            Node::App { function, argument, .. } => {
                self.term(function, Level::Apply);
                self.argument(argument);
            }
            Node::Let { binder, value, body } if is_sequence(binder, term) => {
                self.term(value, Level::Arrow);
                self.write("; ");
                self.term(body, Level::Plain);
            }
            Node::Let { binder, value, body } => self.let_in(binder.var, value, body, false),
            Node::LetRec { binder, value, body } => self.let_in(binder.var, value, body, true),
            Node::If { condition, then, otherwise } => {
                self.write("if ");
                self.term(condition, Level::Plain);
                self.write(" then ");
                self.term(then, Level::Plain);
                self.write(" else ");
                self.term(otherwise, Level::Form);
            }
            Node::Or(a, b) => self.infix(a, Level::Or, "||", b, Level::And),
            Node::And(a, b) => self.infix(a, Level::And, "&&", b, Level::Compare),
            Node::Pair(..) | Node::Product(..) => self.tuple(term),
            Node::Prim { prim, operands, .. } => self.primitive(*prim, operands),
            Node::Construct { ctor, fields } => self.construct(term, ctor, fields),
            Node::Field { value, label, .. } => {
                self.term(value, Level::Atom);
                self.write(".");
                self.label(*label);
            }
            Node::Match { scrutinee, arms, .. } => {
                self.write("match ");
                self.term(scrutinee, Level::Plain);
                self.write(" with");
                for arm in arms {
                    self.arm(arm);
                }
                self.write(" end");
            }
            Node::Cast { value, from, to, .. } => {
                self.term(value, Level::Atom);
                self.write("⟨");
                self.infix(from, Level::Plain, "⇒", to, Level::Plain);
                self.write("⟩");
            }
            Node::Again(inner) => self.term(inner, Level::Atom),
            Node::Base(base) => self.write(base.name()),
            Node::Unknown(_) | Node::Error => self.write("?"),
            Node::Arrow { implicit: true, .. } => self.generic(term),
            Node::Arrow { param, result, .. } if result.mentions(param.var) => {
                self.typed_binder(param, result, ["(", ") -> "], Level::Plain);
                self.term(result, Level::Arrow);
                self.names.unbind(1);
            }
            Node::Arrow { param, result, .. } => {
                self.infix(&param.ty, Level::Or, "->", result, Level::Arrow);
            }
            Node::Refine { binder, predicate } => {
                self.typed_binder(binder, predicate, ["{", " | "], Level::Arrow);
                self.term(predicate, Level::Plain);
                self.write("}");
                self.names.unbind(1);
            }
            Node::Data { data, args } => {
                self.write(&data.name);
                self.arguments(args);
            }
        }
    }

    fn arguments(&mut self, arguments: &[Term]) {
        for argument in arguments {
            self.argument(argument);
        }
    }

    fn infix(&mut self, a: &Term, left: Level, operator: &str, b: &Term, right: Level) {
        self.term(a, left);
        self.out.extend([" ", operator, " "]);
        self.term(b, right);
    }

    fn primitive(&mut self, prim: Prim, operands: &[Term]) {
        match (operator_level(prim), operands) {
            (Level::Prefix, [operand]) => {
                self.write(prim.name());
                self.term(operand, Level::Apply);
            }
            (Level::Compare, [a, b]) => self.infix(a, Level::Cons, prim.name(), b, Level::Cons),
            (Level::Cons, [a, b]) => self.infix(a, Level::Sum, prim.name(), b, Level::Cons),
            (Level::Sum, [a, b]) => self.infix(a, Level::Sum, prim.name(), b, Level::Product),
            (Level::Product, [a, b]) => {
                self.infix(a, Level::Product, prim.name(), b, Level::Prefix)
            }
            _ => {
                self.write(prim.name());
                self.arguments(operands);
            }
        }
    }

    /// Prints `x: T` between the two texts, and leaves `x` in scope.
    fn typed_binder(&mut self, binder: &Binder, scope: &Term, around: [&str; 2], level: Level) {
        let name = self.names.choose(binder.var, &[scope]);
        self.out.extend([around[0], &name, ": "]);
        self.term(&binder.ty, level);
        self.write(around[1]);
        self.names.bind(binder.var, name);
    }

    fn binder(&mut self, var: Var, scope: &[&Term]) {
        let name = self.names.choose(var, scope);
        self.write(&name);
        self.names.bind(var, name);
    }

    fn lambda(&mut self, mut term: &Term) {
        self.write("fn");
        let mut count = 0;
        // Nested functions share one `fn`, unless the inner one is marked and needs its own text.
        while let Node::Lambda { param, body, implicit: false } = term.node()
            && (count == 0 || self.mark.as_ref().is_none_or(|mark| !mark.is(term)))
        {
            if param.ty.is_unknown() {
                self.write(" ");
                self.binder(param.var, &[body]);
            } else {
                self.typed_binder(param, body, [" (", ")"], Level::Plain);
            }
            term = body;
            count += 1;
        }
        self.write(" => ");
        self.term(term, Level::Plain);
        self.names.unbind(count);
    }

    fn generic(&mut self, mut term: &Term) {
        let mut count = 0;
        while let Node::Arrow { param, result, implicit: true } = term.node() {
            self.write(if count == 0 { "<" } else { ", " });
            self.binder(param.var, &[result]);
            term = result;
            count += 1;
        }
        self.write("> ");
        self.term(term, Level::Arrow);
        self.names.unbind(count);
    }

    fn let_in(&mut self, var: Var, value: &Term, body: &Term, recursive: bool) {
        let scope: &[&Term] = if recursive { &[value, body] } else { &[body] };
        let name = self.names.choose(var, scope);
        self.out.extend([if recursive { "let rec " } else { "let " }, &name, " = "]);
        if recursive {
            self.names.bind(var, name);
            self.term(value, Level::Plain);
        } else {
            self.term(value, Level::Plain);
            self.names.bind(var, name);
        }
        self.write(" in ");
        self.term(body, Level::Plain);
        self.names.unbind(1);
    }

    fn arm(&mut self, arm: &Arm) {
        let scope: Vec<_> = arm.guard.iter().chain([&arm.body]).collect();
        self.write(" | ");
        self.pattern(&arm.pattern, &scope, Level::Plain);
        if let Some(guard) = &arm.guard {
            self.write(" if ");
            self.term(guard, Level::Arrow);
        }
        self.write(" => ");
        self.term(&arm.body, Level::Plain);
        self.names.unbind(arm.pattern.binders().len());
    }
}

fn is_sequence(binder: &Binder, term: &Term) -> bool {
    let unused = || matches!(term.node(), Node::Let { body, .. } if !body.mentions(binder.var));
    binder.var.id == 0 || (binder.var.name == "_" && unused())
}

fn operator_level(prim: Prim) -> Level {
    match prim {
        Prim::Int(op) | Prim::Float(op) => match op {
            Arithmetic::Add | Arithmetic::Subtract => Level::Sum,
            _ => Level::Product,
        },
        Prim::CompareInt(_) | Prim::CompareFloat(_) => Level::Compare,
        Prim::Equal(_) | Prim::NotEqual(_) => Level::Compare,
        Prim::Concat => Level::Cons,
        Prim::Negate | Prim::NegateFloat => Level::Prefix,
        Prim::Not | Prim::Fst | Prim::Snd | Prim::Builtin(_) => Level::Apply,
    }
}

impl Term {
    /// A value as `print` writes it, which is without quotes if it is a string.
    pub fn printed(&self) -> String {
        match self.as_lit() {
            Some(Lit::Str(text)) => text.to_string(),
            _ => Printer::for_values().print(self),
        }
    }
}

impl fmt::Display for Term {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&Printer::new().print(self))
    }
}
