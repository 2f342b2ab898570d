//! The identity of an obligation in format 1: a hash of its terms and of all that they mention, in
//! which variables and the project's definitions are numbered, not named.
//!
//! Users' databases hold these hashes, so what elaboration has gained since is left out.

use std::collections::VecDeque;
use std::fmt::Display;

use rustc_hash::FxHashMap;
use seam_core::{Binder, Ctor, CtorKind, Global, Node, Pattern, Printer, Term, Var, grow};
use seam_logic::{Fact, Reasoner};

use super::library::released;
use crate::base::Db;
use crate::elaborate::Cast;
use crate::verify::Verifier;
use crate::verify::recorded::explicit_arguments;
use crate::verify::recorded::hash::Hash;
use crate::verify::recorded::replay::is_input;

pub(super) struct Fingerprint {
    /// Of the value and the type alone.
    pub(super) check: String,
    /// Of those and all that happens on the way to them.
    pub(super) obligation: String,
    /// The variables, by number.
    pub(super) vars: Vec<Var>,
    /// The numbers of those on which the check's outcome depends.
    pub(super) inputs: Vec<usize>,
}

struct Writer<'a, 'db> {
    db: &'db dyn Db,
    reasoner: &'a Reasoner<'db>,
    hash: Hash,
    nodes: usize,
    /// The item's variables that the obligation mentions or has in scope.
    vars: Vec<Var>,
    numbers: FxHashMap<Var, usize>,
    /// How many of `vars` have had their definitions written.
    defined: usize,
    /// The binders in scope within the current term, each with its depth.
    bound: FxHashMap<Var, Vec<usize>>,
    scope: Vec<Var>,
    globals: FxHashMap<Global, usize>,
    unwritten: VecDeque<Global>,
}

pub(super) fn fingerprint(verifier: &Verifier, cast: &Cast) -> Option<Fingerprint> {
    let reasoner = &verifier.reasoner;
    let mut writer = Writer {
        db: verifier.db,
        reasoner,
        hash: Hash::default(),
        nodes: reasoner.limits.hashed_nodes,
        vars: Vec::new(),
        numbers: FxHashMap::default(),
        defined: 0,
        bound: FxHashMap::default(),
        scope: Vec::new(),
        globals: FxHashMap::default(),
        unwritten: VecDeque::new(),
    };
    writer.term(&cast.value);
    writer.term(&cast.to.ty);
    if cast.consistency.converts {
        writer.term(&cast.from);
    }
    let check = writer.finish();
    let inputs = (0..writer.vars.len()).filter(|slot| is_input(reasoner, writer.vars[*slot]));
    let inputs = inputs.collect();
    cast.context.facts().for_each(|fact| writer.fact(fact));
    let obligation = writer.finish();
    if writer.nodes > 0 {
        Some(Fingerprint { check, obligation, vars: writer.vars, inputs })
    } else {
        None
    }
}

impl Writer<'_, '_> {
    fn word(&mut self, word: impl Display) {
        self.hash.word(word);
    }

    /// Writes the definitions that have been mentioned, and gives the hash of all so far.
    fn finish(&mut self) -> String {
        while self.nodes > 0 {
            if let Some(&var) = self.vars.get(self.defined) {
                self.defined += 1;
                match self.reasoner.vars.value(var) {
                    Some(value) => self.term(value),
                    None => self.word("given"),
                }
            } else if let Some(global) = self.unwritten.pop_front() {
                self.definition(global);
            } else {
                break;
            }
        }
        self.hash.hex()
    }

    fn definition(&mut self, global: Global) {
        let globals = &self.reasoner.items;
        self.term(&globals.type_of(global));
        self.term(&globals.body(global).unwrap_or_else(Term::error));
        for decl in globals.data(global).iter().flat_map(|data| &data.ctors) {
            self.ctor(&decl.ctor);
            decl.params.iter().chain(&decl.fields).for_each(|binder| self.bind(binder));
            self.leave(0);
        }
    }

    /// The library goes by its names, and the types that they had.
    fn global(&mut self, global: Global) {
        let db = self.db;
        let item = db.item(global.id);
        if item.home(db).in_library {
            self.word(global.name);
            return self.word(released(db, global).map_or("", |it| it.ty));
        }
        let next = self.globals.len();
        let number = *self.globals.entry(global).or_insert(next);
        if number == next {
            self.unwritten.push_back(global);
        }
        self.word(number);
    }

    fn ctor(&mut self, ctor: &Ctor) {
        self.word(format_args!("{} {}", ctor.name, ctor.labels.len()));
        ctor.labels.iter().for_each(|label| self.word(label));
        match ctor.kind {
            CtorKind::Declared { data, item, open } => {
                self.word(if open { "open" } else { "closed" });
                [data, item].into_iter().for_each(|global| self.global(global));
            }
            _ => self.word("undeclared"),
        }
    }

    fn var(&mut self, var: Var) {
        if let Some(depth) = self.bound.get(&var).and_then(|depths| depths.last()).copied() {
            return self.word(format_args!("bound {depth}"));
        }
        let next = self.vars.len();
        let number = *self.numbers.entry(var).or_insert(next);
        if number == next {
            self.vars.push(var);
        }
        self.word(format_args!("free {number}"));
    }

    fn bind(&mut self, binder: &Binder) {
        self.term(&binder.ty);
        self.bound.entry(binder.var).or_default().push(self.scope.len());
        self.scope.push(binder.var);
    }

    fn leave(&mut self, depth: usize) {
        for var in self.scope.drain(depth..) {
            self.bound.get_mut(&var).and_then(Vec::pop);
        }
    }

    fn fact(&mut self, fact: &Fact) {
        let (word, var, term) = match fact {
            Fact::Parameter(var) => ("parameter", Some(*var), Some(&self.reasoner.vars[*var].ty)),
            Fact::Within(var, ty) => ("within", Some(*var), Some(ty)),
            Fact::Defined(var) => ("defined", Some(*var), None),
            Fact::Matched(var, _) => ("matched", Some(*var), None),
            Fact::Evaluated(term) => ("evaluated", None, Some(term)),
            Fact::Condition(term, true) => ("true", None, Some(term)),
            Fact::Condition(term, false) | Fact::Missed(term) => ("false", None, Some(term)),
            #[allow(unreachable_patterns, reason = "later kinds of fact are no part of format 1")]
            _ => return,
        };
        self.word(word);
        var.into_iter().for_each(|var| self.var(var));
        term.into_iter().for_each(|term| self.term(term));
        if let Fact::Matched(_, pattern) = fact {
            self.pattern(pattern);
            self.leave(0);
            pattern.binders().iter().for_each(|binder| self.var(binder.var));
        }
    }

    fn term(&mut self, term: &Term) {
        self.nodes = self.nodes.saturating_sub(1);
        if self.nodes > 0 {
            let depth = self.scope.len();
            grow(|| self.node(term));
            self.leave(depth);
        }
    }

    fn node(&mut self, term: &Term) {
        match term.node() {
            Node::Var(var) => return self.var(*var),
            Node::Again(value) => return self.term(value),
            Node::Lambda { param: binder, body, .. }
            | Node::Arrow { param: binder, result: body, .. }
            | Node::Refine { binder, predicate: body } => {
                self.word(tag(term));
                self.bind(binder);
                return self.term(body);
            }
            Node::Let { binder, value, body } => {
                self.word("let");
                self.term(value);
                self.bind(binder);
                return self.term(body);
            }
            Node::LetRec { binder, value, body } => {
                self.word("rec");
                self.bind(binder);
                return [value, body].into_iter().for_each(|part| self.term(part));
            }
            Node::Match { scrutinee, arms, .. } => {
                self.word(format_args!("match {}", arms.len()));
                self.term(scrutinee);
                let depth = self.scope.len();
                for arm in arms {
                    self.pattern(&arm.pattern);
                    self.term(arm.guard.as_ref().unwrap_or(&Term::bool(true)));
                    self.term(&arm.body);
                    self.leave(depth);
                }
                return;
            }
            Node::App { .. } if let Some((name, operands)) = self.former_primitive(term) => {
                self.word(format_args!("primitive {name} {}", operands.len()));
                return operands.into_iter().for_each(|operand| self.term(operand));
            }
            Node::Lit(_) | Node::Base(_) => self.word(Printer::for_values().print(term)),
            Node::Global(global) | Node::Data { data: global, .. } => {
                self.word(tag(term));
                self.global(*global);
            }
            Node::Prim { prim, operands, .. } => {
                self.word(format_args!("primitive {} {}", prim.name(), operands.len()));
            }
            Node::Construct { ctor, .. } => self.ctor(ctor),
            Node::Field { label, .. } => self.word(format_args!("field {label}")),
            _ => self.word(tag(term)),
        }
        term.node().for_each_child(&mut |child| self.term(child));
    }

    /// A tighter result type keeps a call of the library from becoming its primitive.
    fn former_primitive<'t>(&self, call: &'t Term) -> Option<(&'static str, Vec<&'t Term>)> {
        let Node::Global(global) = call.spine().0.node() else { return None };
        let (name, count) = released(self.db, *global)?.primitive?;
        let operands = explicit_arguments(call);
        if operands.len() == count { Some((name, operands)) } else { None }
    }

    fn pattern(&mut self, pattern: &Pattern) {
        pattern.walk(&mut |part| match part {
            Pattern::Any => self.word("_"),
            Pattern::Pair(..) => self.word("pair"),
            Pattern::Lit(lit) => self.term(&Term::lit(lit.clone())),
            Pattern::Declared { ctor, .. } => self.ctor(ctor),
            Pattern::Positional { name, fields } => {
                self.word(format_args!("{name}/{}", fields.len()))
            }
            Pattern::Labelled { name, fields } => {
                self.word(format_args!("{}{{{}", name.unwrap_or_default(), fields.len()));
                fields.iter().for_each(|(label, _)| self.word(label));
            }
            Pattern::Bind(binder, _) => {
                self.word("bind");
                self.bind(binder);
            }
            Pattern::Test { to, .. } => {
                self.word("test");
                self.term(to);
            }
        });
    }
}

fn tag(term: &Term) -> &'static str {
    match term.node() {
        Node::Lambda { .. } => "fn",
        Node::Arrow { .. } => "arrow",
        Node::Refine { .. } => "refine",
        Node::Global(_) => "global",
        Node::Data { .. } => "data",
        Node::App { .. } => "call",
        Node::If { .. } => "if",
        Node::And(..) => "and",
        Node::Or(..) => "or",
        Node::Pair(..) => "pair",
        Node::Product(..) => "product",
        Node::Cast { .. } => "cast",
        Node::Unknown(_) => "unknown",
        _ => "error",
    }
}
