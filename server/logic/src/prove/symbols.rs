//! The prover's functions and constructors for Seam's values.
//!
//! Any value can be put in the prover's one universe of data, an integer or Boolean in a box.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use seam_core::{Ctor, Global, Lit, Name, Node, Prim, Site, Term, Var};
use seam_prover::{Constructor, Expr, Function, Model, Sort, Value};

use super::encoder::Encoder;
use crate::eval::Hint;
use crate::types::is_container;

/// The outermost form of a value.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Tag {
    Int,
    Bool,
    Unit,
    Pair,
    Str(Arc<str>),
    Ctor(Ctor),
}

/// An operation of which the prover knows only that it is a function of its operands.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Operation {
    Apply,
    Prim(Prim),
    Global(Global),
    Data(Global),
    Product,
    Closure,
    Site(Site),
    Float(u64),
    Field(Name),
    /// A term with holes for its free variables, by its index in [`Symbols::shapes`].
    Shape(usize),
    /// Matching a value of unknown type against a declared constructor.
    Classify(Ctor),
    /// The same for an undeclared one: its name, and its labels or else its number of fields.
    Unpack(Option<Name>, Result<Vec<Name>, usize>),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Aspect {
    Value(Sort),
    Returns,
    Accepts,
    Part(usize),
}

#[derive(Default)]
pub(super) struct Symbols {
    constructors: FxHashMap<Tag, Constructor>,
    tags: FxHashMap<Constructor, Tag>,
    functions: FxHashMap<(Operation, Aspect, usize), Function>,
    shapes: Vec<Term>,
    /// For data that is written out, how many constructors it has.
    sizes: FxHashMap<Expr, u32>,
}

impl Symbols {
    pub(super) fn constructors_in(&self, value: Expr) -> u32 {
        self.sizes.get(&value).copied().unwrap_or(0)
    }
}

impl Encoder<'_, '_> {
    fn constructor(&mut self, tag: &Tag) -> Constructor {
        if let Some(known) = self.symbols.constructors.get(tag) {
            return *known;
        }
        let constructor = self.problem.constructor(&match tag {
            Tag::Int => vec![Sort::Int],
            Tag::Bool => vec![Sort::Bool],
            Tag::Unit | Tag::Str(_) => Vec::new(),
            Tag::Pair => vec![Sort::Data; 2],
            Tag::Ctor(ctor) => vec![Sort::Data; ctor.labels.len()],
        });
        self.symbols.constructors.insert(tag.clone(), constructor);
        self.symbols.tags.insert(constructor, tag.clone());
        constructor
    }

    pub(super) fn build(&mut self, tag: &Tag, parts: &[Expr]) -> Expr {
        let parts: Vec<_> = parts.iter().map(|part| self.at_sort(Sort::Data, *part)).collect();
        let constructor = self.constructor(tag);
        let value = self.problem.construct(constructor, &parts);
        if matches!(tag, Tag::Ctor(_)) {
            let size = parts.iter().map(|part| self.symbols.constructors_in(*part)).sum::<u32>();
            self.symbols.sizes.insert(value, size.min(self.reasoner.limits.term_size) + 1);
        }
        value
    }

    pub(super) fn is(&mut self, tag: &Tag, value: Expr) -> Expr {
        let constructor = self.constructor(tag);
        let value = self.at_sort(Sort::Data, value);
        self.problem.is(constructor, value)
    }

    pub(super) fn part(&mut self, tag: &Tag, index: usize, value: Expr) -> Expr {
        let constructor = self.constructor(tag);
        let value = self.at_sort(Sort::Data, value);
        self.problem.select(constructor, index, value)
    }

    /// Boxes or unboxes a value.
    pub(super) fn at_sort(&mut self, sort: Sort, value: Expr) -> Expr {
        let boxed = |sort| if sort == Sort::Int { Tag::Int } else { Tag::Bool };
        match self.problem.sort(value) {
            own if own == sort => value,
            own if sort == Sort::Data => {
                let constructor = self.constructor(&boxed(own));
                self.problem.construct(constructor, &[value])
            }
            _ => self.part(&boxed(sort), 0, value),
        }
    }

    /// Two values at one sort.
    pub(super) fn alike(&mut self, a: Expr, b: Expr) -> (Expr, Expr) {
        if self.problem.sort(a) == self.problem.sort(b) {
            (a, b)
        } else {
            (self.at_sort(Sort::Data, a), self.at_sort(Sort::Data, b))
        }
    }

    pub(super) fn equal(&mut self, a: Expr, b: Expr) -> Expr {
        let (a, b) = self.alike(a, b);
        self.problem.eq(a, b)
    }

    pub(super) fn literal(&mut self, lit: &Lit) -> Expr {
        match lit {
            Lit::Int(n) => self.problem.int(n.clone()),
            Lit::Bool(b) => self.problem.bool(*b),
            Lit::Unit => self.build(&Tag::Unit, &[]),
            Lit::Str(text) => self.build(&Tag::Str(text.clone()), &[]),
            Lit::Float(x) => self.data(Operation::Float(x.to_bits()), &[]),
        }
    }

    pub(super) fn unknown(
        &mut self,
        operation: Operation,
        aspect: Aspect,
        operands: &[Expr],
    ) -> Expr {
        let operands: Vec<_> = operands.iter().map(|it| self.at_sort(Sort::Data, *it)).collect();
        let sort = match aspect {
            Aspect::Value(sort) => sort,
            Aspect::Returns | Aspect::Accepts => Sort::Bool,
            Aspect::Part(_) => Sort::Data,
        };
        let function = self.symbols.functions.entry((operation, aspect, operands.len()));
        let function = *function.or_insert_with(|| self.problem.function(sort));
        self.problem.apply(function, &operands)
    }

    pub(super) fn data(&mut self, operation: Operation, operands: &[Expr]) -> Expr {
        self.unknown(operation, Aspect::Value(Sort::Data), operands)
    }

    /// A term as an operation on its free variables, so that equal terms get equal values.
    pub(super) fn shape(&mut self, term: &Term) -> (Operation, Vec<Expr>) {
        const FIRST_HOLE: u32 = 1 << 30;
        let free = term.free_vars();
        let hole = |(var, id): (&Var, u32)| (*var, Term::var(Var { id, name: Name::default() }));
        let shape = term.substitute(&free.iter().zip(FIRST_HOLE..).map(hole).collect::<Vec<_>>());
        let shapes = &mut self.symbols.shapes;
        let index = shapes.iter().position(|known| known.same(&shape)).unwrap_or_else(|| {
            shapes.push(shape);
            shapes.len() - 1
        });
        (Operation::Shape(index), free.into_iter().map(|var| self.variable(var)).collect())
    }

    /// Equal for two types only if they say the same of a value. Equal values would not do: a type
    /// also says that the casts in it have passed, and its variables have types of their own.
    pub(super) fn identity(&mut self, ty: &Term) -> Vec<Expr> {
        let mut pending = vec![ty.clone()];
        let mut seen = Vec::new();
        let mut identity = Vec::new();
        while let Some(ty) = pending.pop() {
            let (shape, free) = self.shape(&ty);
            identity.push(self.data(shape, &free));
            // A check that looks the same elsewhere may have been proved there from other facts.
            ty.walk(&mut |part| {
                if let Node::Cast { site, .. } | Node::Match { total: false, site, .. } =
                    part.node()
                {
                    identity.push(self.data(Operation::Site(*site), &[]));
                }
                true
            });
            for var in ty.free_vars() {
                let own = self.reasoner.vars.get(var).map(|variable| variable.ty.clone());
                if !seen.contains(&var) {
                    seen.push(var);
                    pending.extend(own.filter(|own| self.tells_of_parts(own)));
                }
            }
        }
        identity
    }

    /// Whether a type may say something that is stated only once its value is taken apart or called.
    pub(super) fn tells_of_parts(&mut self, ty: &Term) -> bool {
        let mut says_more = false;
        ty.walk(&mut |part| {
            use Node::*;
            says_more |= match part.node() {
                Base(_) | Unknown(_) | Arrow { .. } => false,
                _ if part.has_components() => false,
                Data { data, args } if is_container(*data) => {
                    args.iter().any(|arg| !arg.is_unknown() && !self.reasoner.is_generic(arg))
                }
                Data { .. } => true,
                _ => !self.reasoner.is_generic(part),
            };
            !says_more
        });
        says_more && self.sort(ty) == Sort::Data
    }

    pub(super) fn hint(&self, model: &Model, value: Expr) -> Hint {
        self.suggestion(&model.value(&self.problem, value), 0)
    }

    fn suggestion(&self, value: &Value, depth: usize) -> Hint {
        let (tag, parts) = match value {
            Value::Bool(b) => return Hint::Lit(Lit::Bool(*b)),
            Value::Int(n) => return Hint::Lit(Lit::Int(n.clone())),
            Value::Data(constructor, parts) if depth < 32 => {
                (&self.symbols.tags[constructor], parts)
            }
            _ => return Hint::None,
        };
        let mut parts = parts.iter().map(|part| self.suggestion(part, depth + 1));
        match tag {
            Tag::Int | Tag::Bool => parts.next().unwrap_or_default(),
            Tag::Unit => Hint::None,
            Tag::Str(text) => Hint::Lit(Lit::Str(text.clone())),
            Tag::Pair => Hint::Compound(None, parts.collect()),
            Tag::Ctor(ctor) => Hint::Compound(Some(ctor.name), parts.collect()),
        }
    }
}
