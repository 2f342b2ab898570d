//! Hashing the parts of one item as they are written.

use std::fmt::Display;

use seam_core::{Base, Lit, grow};
use seam_syntax::ast::{BinaryOp, CastKeyword, PrefixOp, Unknown};

use crate::base::{Db, Item, Outline};
use crate::front::Source;
use crate::front::hir::{
    Arm, CtorDecl, Expr, ExprId, Function, ItemKind, LocalId, Lowered, NameId, Param, Pattern,
    PatternKind,
};
use crate::front::scope::sage::Word;
use crate::front::scope::{Meaning, Value};
use crate::verify::recorded::hash::{Hash, Numbering};

pub(super) struct Writer<'db> {
    pub(super) db: &'db dyn Db,
    pub(super) item: Item,
    pub(super) lowered: &'db Lowered,
    meanings: &'db [Meaning],
    pub(super) hash: Hash,
    pub(super) locals: Numbering<LocalId>,
    /// The locals that were used before any binder of theirs was written.
    pub(super) free: Vec<LocalId>,
    /// The project's items that have been mentioned.
    pub(super) mentions: Numbering<Item>,
    /// The expression to mark.
    pub(super) site: Option<ExprId>,
    /// How many of the forms around the current expression put off its evaluation.
    delays: usize,
    /// Whether the site has been met where it runs as soon as evaluation comes by.
    pub(super) has_direct_site: bool,
}

impl<'db> Writer<'db> {
    pub(super) fn new(db: &'db dyn Db, Source { item, lowered, meanings }: Source<'db>) -> Self {
        let mut hash = Hash::default();
        hash.word(if item.is_sage(db) { "sage" } else { "seam" });
        Writer {
            db,
            item,
            lowered,
            meanings,
            hash,
            locals: Numbering::default(),
            free: Vec::new(),
            mentions: Numbering::default(),
            site: None,
            delays: 0,
            has_direct_site: false,
        }
    }

    pub(super) fn word(&mut self, word: impl Display) {
        self.hash.word(word);
    }

    pub(super) fn whole_item(&mut self) {
        let outline = self.item.outline(self.db);
        match &self.lowered.kind {
            ItemKind::Definition(function) => {
                self.word("definition");
                self.function(function);
            }
            ItemKind::Data { params, ctors } => {
                let is_open = matches!(outline, Outline::Data { open: true, .. });
                self.word(if is_open { "open data" } else { "data" });
                self.params(params);
                self.ctors(ctors);
            }
            ItemKind::Extension { data, ctors } => {
                self.word("extend");
                self.expr(*data);
                self.ctors(ctors);
            }
            ItemKind::Expression(expr) => {
                self.word(match outline {
                    Outline::Assumption { holds: true } => "assume",
                    Outline::Assumption { holds: false } => "assumenot",
                    _ => "expression",
                });
                self.expr(*expr);
            }
            ItemKind::Other => self.word("missing"),
        }
    }

    fn ctors(&mut self, ctors: &[CtorDecl]) {
        self.word(ctors.len());
        for ctor in ctors {
            self.word(ctor.name);
            self.word(ctor.fields.len());
            for &(local, ty) in &ctor.fields {
                if self.item.dialect(self.db).fields_have_labels {
                    self.word(self.lowered[local].name);
                }
                self.expr(ty);
                self.bind(local);
            }
        }
    }

    pub(super) fn header(&mut self, function: &Function) {
        self.word(function.generics.len());
        function.generics.iter().for_each(|generic| self.bind(*generic));
        self.params(&function.params);
        self.optional(function.result);
    }

    pub(super) fn function(&mut self, function: &Function) {
        self.header(function);
        self.expr(function.body);
    }

    fn params(&mut self, params: &[Param]) {
        self.word(params.len());
        for param in params {
            self.optional(param.ty);
            self.bind(param.local);
        }
    }

    /// All of a `let` but its body.
    pub(super) fn binding(&mut self, local: LocalId, recursive: bool, function: &Function) {
        self.word(if recursive { "let rec" } else { "let" });
        self.bind(local);
        if recursive || !function.params.is_empty() || !function.generics.is_empty() {
            self.delayed(|this| this.function(function));
        } else {
            self.function(function);
        }
    }

    pub(super) fn bind(&mut self, local: LocalId) {
        let number = self.locals.number(local);
        self.word(format_args!("bind {number}"));
    }

    pub(super) fn local(&mut self, local: LocalId) {
        if self.locals.get(local).is_none() {
            self.free.push(local);
        }
        let number = self.locals.number(local);
        self.word(format_args!("local {number}"));
    }

    pub(super) fn mention(&mut self, item: Item) {
        match item.home(self.db).module.library_path(self.db) {
            Some(path) => {
                let module = path.trim_end_matches(".seam").replace('/', ".");
                self.word(format_args!("library {module}.{}", item.global(self.db).name));
            }
            None => {
                let number = self.mentions.number(item);
                self.word(format_args!("item {number}"));
            }
        }
    }

    fn name(&mut self, name: NameId) {
        let meaning = self.meanings[name.0 as usize];
        let spelling = self.lowered[name].name;
        if let Some(item) = meaning.ctor {
            self.word(format_args!("constructor {spelling}"));
            self.mention(self.db.item(item.id));
        }
        match meaning.value {
            Some(Value::Definition(global) | Value::Data(global)) => {
                self.mention(self.db.item(global.id));
            }
            Some(Value::Case(data)) => {
                self.word("case");
                self.mention(self.db.item(data.id));
            }
            Some(Value::Base(base)) => self.word(base_word(base)),
            Some(Value::Word(Word::Bool(truth))) => self.literal(&Lit::Bool(truth)),
            Some(Value::Word(Word::Unit)) => self.literal(&Lit::Unit),
            Some(Value::Word(Word::Dynamic)) => self.word("?"),
            None if meaning.ctor.is_some() => self.word("no type"),
            Some(Value::Primitive(_)) | None => self.word(format_args!("undeclared {spelling}")),
        }
    }

    /// The name that `module.name` is, unless it reads as a field.
    fn member(&self, value: ExprId, qualified: Option<NameId>) -> Option<NameId> {
        let Expr::Name(first) = self.lowered[value] else { return None };
        let is_module = self.meanings[first.0 as usize].module.is_some();
        qualified.filter(|member| is_module && self.meanings[member.0 as usize].is_bound())
    }

    pub(super) fn literal(&mut self, lit: &Lit) {
        match lit {
            Lit::Unit => self.word("unit"),
            Lit::Bool(truth) => self.word(if *truth { "true" } else { "false" }),
            Lit::Int(n) => self.word(format_args!("integer {n}")),
            Lit::Float(x) => self.word(format_args!("float {:016x}", x.to_bits())),
            Lit::Str(text) => self.word(format_args!("string {text}")),
        }
    }

    fn optional(&mut self, expr: Option<ExprId>) {
        match expr {
            Some(expr) => self.expr(expr),
            None => self.word("omitted"),
        }
    }

    fn delayed(&mut self, write: impl FnOnce(&mut Self)) {
        self.delays += 1;
        write(self);
        self.delays -= 1;
    }

    fn mark(&mut self, expr: ExprId) {
        if self.site == Some(expr) {
            self.word("here");
            self.has_direct_site = self.delays == 0;
        }
    }

    pub(super) fn expr(&mut self, expr: ExprId) {
        self.mark(expr);
        grow(|| self.form(expr));
    }

    fn compound(&mut self, word: &str, parts: &[ExprId]) {
        self.word(word);
        parts.iter().for_each(|part| self.expr(*part));
    }

    fn form(&mut self, expr: ExprId) {
        match &self.lowered[expr] {
            Expr::Missing => self.word("missing"),
            Expr::Lit(lit) => self.literal(lit),
            Expr::Unknown(Unknown::Any) => self.word("?"),
            Expr::Unknown(Unknown::Data) => self.word("?data"),
            Expr::Unknown(Unknown::Open) => self.word("?open"),
            Expr::Local(local) => self.local(*local),
            Expr::Name(name) => self.name(*name),
            Expr::Pair(first, second) => self.compound("pair", &[*first, *second]),
            Expr::List(elements) => self.compound(&format!("list {}", elements.len()), elements),
            Expr::Record { ctor, fields } => {
                self.word(format_args!("record {}", fields.len()));
                self.optional(*ctor);
                for field in fields {
                    self.word(field.label);
                    self.expr(field.value);
                }
            }
            Expr::Refine { local, base, predicate } => {
                self.compound("refinement", &[*base]);
                self.bind(*local);
                self.delayed(|this| this.expr(*predicate));
            }
            Expr::Field { value, label, qualified, .. } => match self.member(*value, *qualified) {
                Some(member) => self.name(member),
                None => self.compound(&format!("field {label}"), &[*value]),
            },
            Expr::Apply(function, argument) => self.compound("apply", &[*function, *argument]),
            Expr::Cast { keyword, ty, value } => {
                let word = match keyword {
                    CastKeyword::Cast => "cast",
                    CastKeyword::Box => "box",
                    CastKeyword::Unbox => "unbox",
                };
                self.compound(word, &[*ty, *value]);
            }
            Expr::Prefix(PrefixOp::Neg, operand) => self.compound("prefix -", &[*operand]),
            Expr::Prefix(PrefixOp::FloatNeg, operand) => self.compound("prefix -.", &[*operand]),
            Expr::Binary(op, left, right) => self.compound(operator_word(*op), &[*left, *right]),
            Expr::Arrow { local, domain, codomain } => self.delayed(|this| {
                this.compound("arrow", &[*domain]);
                local.iter().for_each(|local| this.bind(*local));
                this.expr(*codomain);
            }),
            Expr::Annotate { value, ty } => self.compound("annotation", &[*value, *ty]),
            Expr::Fn(function) => {
                self.word("fn");
                self.delayed(|this| this.function(function));
            }
            Expr::Let { local, recursive, function, body } => {
                self.binding(*local, *recursive, function);
                self.expr(*body);
            }
            Expr::Sequence(first, rest) => self.compound("sequence", &[*first, *rest]),
            Expr::If { condition, then, otherwise } => {
                self.compound("if", &[*condition, *then, *otherwise]);
            }
            Expr::Match { scrutinee, arms, .. } => {
                self.compound(&format!("match {}", arms.len()), &[*scrutinee]);
                for arm in arms {
                    self.arm_head(arm);
                    self.expr(arm.body);
                }
            }
        }
    }

    pub(super) fn arm_head(&mut self, arm: &Arm) {
        self.pattern(&arm.pattern);
        self.optional(arm.guard);
    }

    pub(super) fn pattern(&mut self, pattern: &Pattern) {
        self.mark(pattern.at);
        grow(|| match &pattern.kind {
            PatternKind::Missing => self.word("missing"),
            PatternKind::Any => self.word("_"),
            PatternKind::Bind(local) => self.bind(*local),
            PatternKind::Typed(local, ty) => {
                self.compound("typed", &[*ty]);
                self.bind(*local);
            }
            PatternKind::Lit(lit) => self.literal(lit),
            PatternKind::Tuple(parts) => self.patterns("tuple", parts),
            PatternKind::List { elements, tail: None } => self.patterns("list", elements),
            PatternKind::List { elements, tail: Some(tail) } => {
                self.patterns("cons", elements);
                self.pattern(tail);
            }
            PatternKind::Positional { ctor, fields } => {
                self.patterns("positional", fields);
                self.expr(*ctor);
            }
            PatternKind::Labelled { ctor, fields } => {
                self.word(format_args!("labelled {}", fields.len()));
                self.optional(*ctor);
                for field in fields {
                    self.word(field.label);
                    self.pattern(&field.value);
                }
            }
        });
    }

    fn patterns(&mut self, word: &str, parts: &[Pattern]) {
        self.word(format_args!("{word} {}", parts.len()));
        parts.iter().for_each(|part| self.pattern(part));
    }
}

pub(super) fn base_word(base: Base) -> &'static str {
    match base {
        Base::Unit => "Unit",
        Base::Bool => "Bool",
        Base::Int => "Int",
        Base::Float => "Float",
        Base::String => "String",
        Base::Type => "Type",
        Base::AnyData => "?data",
        Base::AnyOpen => "?open",
        Base::EMPTY => "?",
    }
}

fn operator_word(op: BinaryOp) -> &'static str {
    match op {
        BinaryOp::Sum => "⊎",
        BinaryOp::Pair => "×",
        BinaryOp::Or => "||",
        BinaryOp::And => "&&",
        BinaryOp::Eq => "==",
        BinaryOp::Ne => "!=",
        BinaryOp::Iff => "<=>",
        BinaryOp::Lt => "<",
        BinaryOp::Le => "<=",
        BinaryOp::Gt => ">",
        BinaryOp::Ge => ">=",
        BinaryOp::Cons => "::",
        BinaryOp::Concat => "++",
        BinaryOp::Add => "+",
        BinaryOp::Sub => "-",
        BinaryOp::Mul => "*",
        BinaryOp::Div => "/",
        BinaryOp::Rem => "%",
        BinaryOp::FloatLt => "<.",
        BinaryOp::FloatLe => "<=.",
        BinaryOp::FloatGt => ">.",
        BinaryOp::FloatGe => ">=.",
        BinaryOp::FloatAdd => "+.",
        BinaryOp::FloatSub => "-.",
        BinaryOp::FloatMul => "*.",
        BinaryOp::FloatDiv => "/.",
    }
}
