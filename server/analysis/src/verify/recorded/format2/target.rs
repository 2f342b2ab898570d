//! Hashing the type that a cast asks for. It may be a callee's, with arguments filled in, so it is a
//! term. What elaboration has added to it is left out: casts, the types of binders, and implicit
//! arguments of the library.

use rustc_hash::FxHashMap;
use seam_core::{Base, Ctor, CtorKind, Global, Node, Pattern, Term, Var, grow};
use seam_logic::Reasoner;

use super::source::{Writer, base_word};
use crate::front::hir::LocalId;
use crate::verify::recorded::explicit_arguments;
use crate::verify::{CheckedItems, Verifier};

/// Its methods give nothing for a term that is too large, or has no counterpart in the source.
pub(super) struct TypeWriter<'a, 'db> {
    pub(super) source: Writer<'db>,
    reasoner: &'a Reasoner<'db>,
    items: &'a dyn CheckedItems,
    locals: FxHashMap<Var, LocalId>,
    /// The binders in scope within the current term.
    scope: Vec<Var>,
    nodes: usize,
}

impl<'a, 'db> TypeWriter<'a, 'db> {
    pub(super) fn new(source: Writer<'db>, verifier: &'a Verifier<'db>) -> Self {
        let Verifier { reasoner, items, .. } = verifier;
        let vars = &verifier.checked.binders;
        let locals = vars.iter().zip(0..).filter_map(|(var, id)| Some(((*var)?, LocalId(id))));
        TypeWriter {
            source,
            reasoner,
            items: &**items,
            locals: locals.collect(),
            scope: Vec::new(),
            nodes: reasoner.limits.hashed_nodes,
        }
    }

    /// A type less its refinements and indices: enough to tell apart values that print alike.
    pub(super) fn outline(&mut self, ty: &Term) -> Option<()> {
        self.outline_within(ty, self.reasoner.limits.outline_depth)
    }

    fn outline_within(&mut self, ty: &Term, depth: usize) -> Option<()> {
        self.nodes = self.nodes.checked_sub(1)?;
        let depth = depth.checked_sub(1)?;
        let (head, arguments) = ty.spine();
        match head.node() {
            Node::Refine { binder, .. } => self.outline_within(&binder.ty, depth)?,
            Node::Cast { value, .. } | Node::Again(value) if arguments.is_empty() => {
                self.outline_within(value, depth)?;
            }
            Node::Global(alias) => {
                let mut body = self.reasoner.items.body(*alias)?;
                for argument in arguments {
                    let Node::Lambda { param, body: inner, .. } = body.node() else {
                        return self.term(ty);
                    };
                    body = inner.instantiate(param.var, argument);
                }
                let is_type = matches!(
                    body.spine().0.node(),
                    Node::Global(_)
                        | Node::Base(_)
                        | Node::Refine { .. }
                        | Node::Product(..)
                        | Node::Data { .. }
                );
                if is_type { self.outline_within(&body, depth)? } else { self.term(ty)? }
            }
            Node::Base(_) | Node::Unknown(_) => self.term(ty)?,
            Node::Product(first, second) => {
                self.source.word("×");
                self.outline_within(first, depth)?;
                self.outline_within(second, depth)?;
            }
            Node::Data { data, args } => {
                self.global(*data);
                let mut rest = self.reasoner.items.type_of(*data);
                for arg in args {
                    let Node::Arrow { param, result, .. } = rest.node().clone() else {
                        return None;
                    };
                    if param.ty.is_base(Base::Type) {
                        self.outline_within(arg, depth)?;
                    }
                    rest = result;
                }
            }
            _ => self.term(ty)?,
        }
        Some(())
    }

    pub(super) fn term(&mut self, term: &Term) -> Option<()> {
        self.nodes = self.nodes.checked_sub(1)?;
        let depth = self.scope.len();
        grow(|| self.node(term))?;
        self.scope.truncate(depth);
        Some(())
    }

    fn compound<'t>(
        &mut self,
        word: &str,
        parts: impl IntoIterator<Item = &'t Term>,
    ) -> Option<()> {
        self.source.word(word);
        parts.into_iter().try_for_each(|part| self.term(part))
    }

    fn under(&mut self, var: Var, body: &Term) -> Option<()> {
        self.scope.push(var);
        self.term(body)
    }

    fn node(&mut self, term: &Term) -> Option<()> {
        match term.node() {
            Node::Var(var) => self.var(*var)?,
            Node::Global(global) => self.global(*global),
            Node::Lit(lit) => self.source.literal(lit),
            Node::Base(base) => self.source.word(base_word(*base)),
            Node::Unknown(_) => self.source.word("?"),
            Node::Cast { value, .. } | Node::Again(value) => self.term(value)?,
            Node::App { .. } => self.call(term)?,
            Node::Prim { prim, operands, .. } => {
                self.compound(&format!("primitive {} {}", prim.name(), operands.len()), operands)?;
            }
            Node::Lambda { param, body, .. } => {
                self.source.word("fn");
                self.under(param.var, body)?;
            }
            Node::Let { binder, value, body } => {
                self.compound("let", [value])?;
                self.under(binder.var, body)?;
            }
            Node::LetRec { binder, value, body } => {
                self.scope.push(binder.var);
                self.compound("let rec", [value, body])?;
            }
            Node::Arrow { param, result, .. } => {
                self.compound("arrow", [&param.ty])?;
                self.under(param.var, result)?;
            }
            Node::Refine { binder, predicate } => {
                self.compound("refinement", [&binder.ty])?;
                self.under(binder.var, predicate)?;
            }
            Node::If { condition, then, otherwise } => {
                self.compound("if", [condition, then, otherwise])?;
            }
            Node::And(left, right) => self.compound("&&", [left, right])?,
            Node::Or(left, right) => self.compound("||", [left, right])?,
            Node::Pair(first, second) => self.compound("pair", [first, second])?,
            Node::Product(first, second) => self.compound("×", [first, second])?,
            Node::Field { value, label, .. } => {
                self.compound(&format!("field {label}"), [value])?
            }
            Node::Construct { ctor, fields } => {
                self.ctor(ctor);
                self.compound("fields", fields)?;
            }
            Node::Data { data, args } => {
                self.source.word("data");
                self.global(*data);
                self.compound("arguments", args)?;
            }
            Node::Match { scrutinee, arms, .. } => {
                self.compound(&format!("match {}", arms.len()), [scrutinee])?;
                let depth = self.scope.len();
                for arm in arms {
                    self.pattern(&arm.pattern)?;
                    arm.guard.iter().try_for_each(|guard| self.compound("guard", [guard]))?;
                    self.compound("body", [&arm.body])?;
                    self.scope.truncate(depth);
                }
            }
            Node::Error => return None,
        }
        Some(())
    }

    fn call(&mut self, call: &Term) -> Option<()> {
        let db = self.source.db;
        let (head, all) = call.spine();
        let library = match head.node() {
            Node::Global(global) if db.item(global.id).home(db).in_library => *global,
            _ => {
                return self
                    .compound(&format!("call {}", all.len()), [head].into_iter().chain(all));
            }
        };
        let arguments = explicit_arguments(call);
        // Whether a call becomes its primitive depends on the library's result type.
        if let Some(prim) = self.items.signature(library)?.primitive {
            return self
                .compound(&format!("primitive {} {}", prim.name(), arguments.len()), arguments);
        }
        self.compound(&format!("call {}", arguments.len()), [head].into_iter().chain(arguments))
    }

    fn global(&mut self, global: Global) {
        self.source.mention(self.source.db.item(global.id));
    }

    fn var(&mut self, var: Var) -> Option<()> {
        if let Some(depth) = self.scope.iter().rposition(|bound| *bound == var) {
            self.source.word(format_args!("bound {depth}"));
        } else if let Some(local) = self.locals.get(&var) {
            self.source.local(*local);
        } else {
            self.term(self.reasoner.vars.value(var)?)?;
        }
        Some(())
    }

    fn ctor(&mut self, ctor: &Ctor) {
        self.source.word(format_args!("constructor {} {}", ctor.name, ctor.labels.len()));
        ctor.labels.iter().for_each(|label| self.source.word(label));
        match ctor.kind {
            CtorKind::Declared { item, .. } => self.global(item),
            _ => self.source.word("undeclared"),
        }
    }

    fn pattern(&mut self, pattern: &Pattern) -> Option<()> {
        let mut outcome = Some(());
        pattern.walk(&mut |part| match part {
            Pattern::Any => self.source.word("_"),
            Pattern::Lit(lit) => self.source.literal(lit),
            Pattern::Pair(..) => self.source.word("pair"),
            Pattern::Declared { ctor, .. } => self.ctor(ctor),
            Pattern::Positional { name, fields } => {
                self.source.word(format_args!("positional {name} {}", fields.len()));
            }
            Pattern::Labelled { name, fields } => {
                let name = name.unwrap_or_default();
                self.source.word(format_args!("labelled {name} {}", fields.len()));
                fields.iter().for_each(|(label, _)| self.source.word(label));
            }
            Pattern::Bind(binder, _) => {
                self.source.word("bind");
                self.scope.push(binder.var);
            }
            Pattern::Test { to, .. } => outcome = outcome.and(self.compound("typed", [to])),
        });
        outcome
    }
}
