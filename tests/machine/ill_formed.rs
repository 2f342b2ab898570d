//! Programs that no checker should let through, built by hand. They get stuck, and do no harm.

use std::sync::Arc;

use fastrand::Rng;
use seam_core::{
    Arithmetic, Arm, Base, Binder, Blames, Builtin, Comparison, Ctor, CtorDecl, CtorInfo, CtorKind,
    DataDecl, Definition, Equality, ErrorKind, Global, Lit, Name, Node, Pattern, Prim, Program,
    Site, Term, Var, Verdict,
};
use seam_runtime::{Limits, Options, Sandbox, Semantics, Strategy};

fn global(id: u32) -> Global {
    Global { id: 100 + id, name: Name::from(&format!("G{id}")) }
}

fn binder(id: u32, ty: Term) -> Binder {
    Binder { var: Var::new(id, "x"), ty }
}

fn var(id: u32) -> Term {
    Term::var(Var::new(id, "x"))
}

fn labels(names: &[&str]) -> Vec<Name> {
    names.iter().map(|name| Name::from(name)).collect()
}

/// The constructor of `data G0 (A: Type) = Both {a: A, b: Int}`.
fn both() -> Ctor {
    let kind = CtorKind::Declared { data: global(0), item: global(0), open: false };
    Arc::new(CtorInfo { name: Name::from("Both"), labels: labels(&["a", "b"]), kind })
}

fn both_decl() -> CtorDecl {
    let fields = vec![binder(2, var(1)), binder(3, Term::base(Base::Int))];
    CtorDecl::new(both(), vec![binder(1, Term::base(Base::Type))], fields)
}

fn site(node: u32) -> Site {
    Site { item: 101, node, serial: 1 }
}

/// `G1` is the expression, and `G2` a definition that it can use.
fn program(expression: Term, definition: Term, decl: CtorDecl) -> Program {
    let mut program = Program { main: vec![global(1)], ..Program::default() };
    for (id, body) in [(1, expression), (2, definition)] {
        let is_expression = id == 1;
        let definition = Definition { ty: Term::dynamic(), body, is_expression, in_library: false };
        program.definitions.insert(global(id), definition);
    }
    let data = DataDecl { data: global(0), open: false, ctors: vec![Arc::new(decl)] };
    program.data.insert(global(0), Arc::new(data));
    let checked = Verdict::Checked(Blames { expression: true, context: true });
    program.casts.extend([
        (site(0), checked),
        (site(1), Verdict::Safe),
        (site(2), Verdict::Proved),
    ]);
    program
}

/// What a run prints, and the kind of its error.
type Ending = (String, Option<ErrorKind>);

fn on_machine(program: &Program, semantics: Semantics, audit: bool) -> Ending {
    let limits = Limits { calls: 2000, memory: 16 << 20, interrupt: None };
    let mut world = Sandbox::default();
    let ending = seam_runtime::run(program, Options { semantics, audit, limits }, &mut world);
    (world.output, ending.err().map(|error| error.kind))
}

fn on_stepper(program: &Program, strategy: Strategy) -> Ending {
    let mut world = Sandbox::default();
    let ending = seam_runtime::step(program, strategy, 200, &mut world, &mut |_| {});
    (world.output, ending.err().map(|error| error.kind))
}

#[track_caller]
fn gets_stuck(program: &Program, what: &str) {
    let stuck = (String::new(), Some(ErrorKind::Stuck));
    assert_eq!(on_machine(program, Semantics::Lazy, false), stuck, "the machine: {what}");
    assert_eq!(on_stepper(program, Strategy::Lazy), stuck, "the stepper: {what}");
}

#[track_caller]
fn are_stuck(terms: impl IntoIterator<Item = Term>) {
    for term in terms {
        gets_stuck(&program(term.clone(), Term::int(0), both_decl()), &format!("{term:?}"));
    }
}

fn builtin(builtin: Builtin, operands: Vec<Term>) -> Term {
    Term::prim(Prim::Builtin(builtin), operands)
}

fn choice(condition: Term) -> Term {
    Term::new(Node::If { condition, then: Term::int(1), otherwise: Term::int(2) })
}

fn matching(scrutinee: Term, pattern: Pattern) -> Term {
    let arms = vec![Arm { pattern, guard: None, body: Term::int(1) }];
    Term::new(Node::Match { scrutinee, arms, total: true, site: Site::NONE })
}

fn field(value: Term, label: &str) -> Term {
    let label = Name::from(label);
    Term::new(Node::Field { value, label, holders: Vec::new(), site: Site::NONE })
}

fn ints(count: usize) -> Vec<Term> {
    (0..count).map(Term::int).collect()
}

#[test]
fn a_condition_must_be_a_bool() {
    for value in [Term::string("hello"), Term::int(0), Term::lit(Lit::Unit), Term::list(ints(0))] {
        let arm = Arm { pattern: Pattern::Any, guard: Some(value.clone()), body: Term::int(1) };
        let refined = Node::Refine { binder: binder(1, Term::dynamic()), predicate: value.clone() };
        are_stuck([
            Term::prim(Prim::Not, vec![value.clone()]),
            choice(value.clone()),
            choice(builtin(Builtin::Show, vec![value.clone()])),
            Term::new(Node::And(value.clone(), Term::bool(true))),
            Term::new(Node::Or(value.clone(), Term::bool(true))),
            Term::new(Node::Match {
                scrutinee: value,
                arms: vec![arm],
                total: true,
                site: site(0),
            }),
            Term::cast(Term::int(1), Term::base(Base::Int), Term::new(refined), site(0)),
        ]);
    }
}

#[test]
fn an_operand_must_have_its_type() {
    let text = || Term::string("a");
    let improper = Term::construct(CtorInfo::cons(), vec![text(), text()]);
    are_stuck([
        Term::prim(Prim::Fst, vec![Term::construct(both(), ints(2))]),
        Term::prim(Prim::Snd, vec![Term::list(ints(1))]),
        Term::prim(Prim::Int(Arithmetic::Add), vec![Term::bool(true), Term::int(1)]),
        Term::prim(Prim::Int(Arithmetic::Divide), vec![Term::int(1), Term::int(0)]),
        Term::prim(Prim::Float(Arithmetic::Add), ints(2)),
        Term::prim(Prim::CompareInt(Comparison::Less), vec![text(), Term::int(1)]),
        Term::prim(Prim::Concat, vec![text(), Term::int(1)]),
        Term::app(Term::int(1), Term::int(2)),
        field(Term::int(1), "a"),
        builtin(Builtin::Concat, vec![text()]),
        builtin(Builtin::Concat, vec![improper.clone()]),
        builtin(Builtin::ToJson, vec![improper]),
        builtin(Builtin::ReadFile, ints(1)),
        builtin(Builtin::Panic, ints(1)),
        Term::cast(Term::int(1), Term::dynamic(), Term::int(2), site(0)),
    ]);
}

#[test]
fn counts_must_be_right() {
    let declared = |count| Pattern::Declared {
        ctor: both(),
        fields: vec![Pattern::Any; count],
        dynamic: None,
    };
    for count in [0, 1, 3, 1000] {
        let data = Node::Data { data: global(0), args: vec![Term::dynamic(); 2 * count] };
        are_stuck([
            matching(Term::construct(both(), ints(count)), declared(2)),
            matching(Term::construct(both(), ints(2)), declared(count)),
            field(Term::construct(both(), ints(count)), "b"),
            Term::prim(Prim::Concat, vec![Term::string("a"); count]),
            Term::prim(Prim::Negate, ints(2 * count)),
            builtin(Builtin::Print, ints(2 * count)),
            builtin(Builtin::Stdin, ints(count + 1)),
            Term::cast(Term::construct(both(), ints(2)), Term::dynamic(), Term::new(data), site(0)),
        ]);
    }
    let short = CtorDecl { fields: Vec::new(), ..both_decl() };
    gets_stuck(&program(Term::int(1), Term::int(0), short), "a declaration without its fields");
}

#[test]
fn names_must_be_bound() {
    let unbound_type = Term::cast(Term::int(1), Term::dynamic(), var(1), site(0));
    are_stuck([var(1), Term::global(global(9)), unbound_type, Term::error()]);
    gets_stuck(&Program { main: vec![global(9)], ..Program::default() }, "a missing item");
}

/// Makes terms with no regard to types.
struct Generator {
    rng: Rng,
    /// The variables from 1 to this are in scope.
    bound: u32,
    /// Whether it makes types, casts and their like, whose faults may show in either evaluator only.
    has_types: bool,
}

impl Generator {
    /// Seldom another than the right one, since that stops the whole program.
    fn count(&mut self, right: usize) -> usize {
        if self.rng.u32(..100) == 0 { self.rng.usize(..5) } else { right }
    }

    fn terms(&mut self, right: usize, depth: u32) -> Vec<Term> {
        (0..self.count(right)).map(|_| self.term(depth)).collect()
    }

    fn ctor(&mut self) -> Ctor {
        match self.rng.u32(..6) {
            0 => CtorInfo::nil(),
            1 => CtorInfo::cons(),
            2 => CtorInfo::record(labels(&["b", "a"])),
            3 => CtorInfo::unclassified(Name::from("Both"), labels(&["a", "b"])),
            _ => both(),
        }
    }

    fn literal(&mut self) -> Lit {
        match self.rng.u32(..7) {
            0 => Lit::Unit,
            1 | 2 => Lit::Bool(self.rng.bool()),
            3 => Lit::Float(1.5),
            4 => Lit::Str("a".into()),
            5 => Lit::Int(i64::MAX.into()),
            _ => Lit::Int(self.rng.i32(-1..3).into()),
        }
    }

    fn primitive(&mut self, depth: u32) -> Term {
        let prims = [
            (Prim::Int(Arithmetic::Add), 2),
            (Prim::Int(Arithmetic::Subtract), 2),
            (Prim::Int(Arithmetic::Remainder), 2),
            (Prim::Float(Arithmetic::Multiply), 2),
            (Prim::CompareInt(Comparison::AtMost), 2),
            (Prim::CompareFloat(Comparison::Less), 2),
            (Prim::Equal(Equality::Int), 2),
            (Prim::NotEqual(Equality::Opaque), 2),
            (Prim::Concat, 2),
            (Prim::Negate, 1),
            (Prim::NegateFloat, 1),
            (Prim::Not, 1),
            (Prim::Fst, 1),
            (Prim::Snd, 1),
            (Prim::Builtin(Builtin::Print), 1),
            (Prim::Builtin(Builtin::Show), 1),
            (Prim::Builtin(Builtin::ToJson), 1),
            (Prim::Builtin(Builtin::Compare), 2),
            (Prim::Builtin(Builtin::Concat), 1),
            (Prim::Builtin(Builtin::Split), 2),
            (Prim::Builtin(Builtin::Slice), 3),
        ];
        let (prim, count) = prims[self.rng.usize(..prims.len())];
        Term::prim(prim, self.terms(count, depth))
    }

    fn under<T>(&mut self, depth: u32, make: impl FnOnce(&mut Self) -> T) -> (Binder, T) {
        let ty = self.ty(depth);
        self.bound += 1;
        let binder = binder(self.bound, ty);
        let made = make(self);
        self.bound -= 1;
        (binder, made)
    }

    fn ty(&mut self, depth: u32) -> Term {
        if !self.has_types {
            return Term::dynamic();
        }
        let inner = depth.saturating_sub(1);
        match self.rng.u32(..if depth == 0 { 4 } else { 10 }) {
            0 | 1 => Term::dynamic(),
            2 => Term::base(Base::Int),
            3 => Term::base([Base::Bool, Base::Type, Base::AnyData][self.rng.usize(..3)]),
            4 | 5 => {
                let (param, result) = self.under(inner, |this| this.ty(inner));
                Term::new(Node::Arrow { param, implicit: false, result })
            }
            6 => Term::product(self.ty(inner), self.ty(inner)),
            7 => {
                let (binder, predicate) = self.under(inner, |this| this.term(inner));
                Term::new(Node::Refine { binder, predicate })
            }
            8 => {
                let args = (0..self.count(1)).map(|_| self.ty(inner)).collect();
                Term::new(Node::Data { data: global(0), args })
            }
            _ => self.term(inner),
        }
    }

    fn lambda(&mut self, depth: u32) -> Term {
        let (param, body) = self.under(depth, |this| this.term(depth));
        Term::new(Node::Lambda { param, implicit: false, body })
    }

    /// Leaves its variables in scope.
    fn pattern(&mut self, depth: u32) -> Pattern {
        let inner = depth.saturating_sub(1);
        match self.rng.u32(..if depth == 0 { 3 } else { 8 }) {
            0 => Pattern::Lit(self.literal()),
            1 => {
                self.bound += 1;
                Pattern::bind(binder(self.bound, Term::dynamic()))
            }
            3 => Pattern::Pair(Box::new(self.pattern(inner)), Box::new(self.pattern(inner))),
            4 => {
                let ctor = self.ctor();
                let dynamic = (self.has_types && self.rng.bool()).then(|| site(0));
                let fields = (0..self.count(ctor.labels.len())).map(|_| self.pattern(inner));
                Pattern::Declared { fields: fields.collect(), ctor, dynamic }
            }
            5 => {
                let fields = (0..self.rng.u32(..4)).map(|_| self.pattern(inner)).collect();
                Pattern::Positional { name: self.ctor().name, fields }
            }
            6 => Pattern::Labelled { name: None, fields: vec![("a".into(), self.pattern(inner))] },
            7 if self.has_types => Pattern::Test {
                from: self.ty(inner),
                to: self.ty(inner),
                site: site(0),
                inner: Box::new(self.pattern(inner)),
            },
            _ => Pattern::Any,
        }
    }

    fn arm(&mut self, depth: u32) -> Arm {
        let outer = self.bound;
        let pattern = self.pattern(2);
        let guard = (self.rng.u32(..4) == 0).then(|| self.term(depth));
        let body = self.term(depth);
        self.bound = outer;
        Arm { pattern, guard, body }
    }

    fn term(&mut self, depth: u32) -> Term {
        let inner = depth.saturating_sub(1);
        let kinds = if self.has_types { 24 } else { 17 };
        Term::new(match self.rng.u32(..if depth == 0 { 3 } else { kinds }) {
            0 | 1 if self.bound > 0 => return var(self.rng.u32(1..=self.bound)),
            0..=2 => Node::Lit(self.literal()),
            3 | 4 => return self.primitive(inner),
            5 | 6 => return self.lambda(inner),
            7 => return Term::app(self.lambda(inner), self.term(inner)),
            8 => return Term::app(self.term(inner), self.term(inner)),
            9 => {
                let value = self.term(inner);
                let (binder, body) = self.under(inner, |this| this.term(inner));
                Node::Let { binder, value, body }
            }
            10 => {
                let (binder, (value, body)) =
                    self.under(inner, |this| (this.recursive(inner), this.term(inner)));
                Node::LetRec { binder, value, body }
            }
            11 => Node::If {
                condition: self.term(inner),
                then: self.term(inner),
                otherwise: self.term(inner),
            },
            12 => Node::Pair(self.term(inner), self.term(inner)),
            13 => {
                let ctor = self.ctor();
                Node::Construct { fields: self.terms(ctor.labels.len(), inner), ctor }
            }
            14 => return field(self.term(inner), "a"),
            15 => Node::Match {
                scrutinee: self.term(inner),
                arms: (0..self.rng.u32(..4)).map(|_| self.arm(inner)).collect(),
                total: false,
                site: Site::NONE,
            },
            16 => Node::Again(self.term(inner)),
            17 => return self.ty(depth),
            18 => Node::Global(global(self.rng.u32(..4))),
            19 => Node::App {
                function: self.term(inner),
                argument: self.term(inner),
                implicit: self.rng.bool(),
                site: site(0),
            },
            20 if self.rng.u32(..8) == 0 => return var(self.rng.u32(..9)),
            20 => Node::Or(self.term(inner), self.term(inner)),
            _ => Node::Cast {
                value: self.term(inner),
                from: self.ty(2),
                to: self.ty(2),
                site: site(self.rng.u32(..4)),
            },
        })
    }

    /// A function, or the thunk of a recursive value.
    fn recursive(&mut self, depth: u32) -> Term {
        if self.rng.bool() {
            return self.lambda(depth);
        }
        let param = binder(0, Term::base(Base::Unit));
        Term::new(Node::Lambda { param, implicit: false, body: self.term(depth) })
    }

    fn program(seed: u64, has_types: bool) -> Program {
        let mut generator = Generator { rng: Rng::with_seed(seed), bound: 0, has_types };
        program(generator.term(2 + seed as u32 % 4), generator.term(2), both_decl())
    }
}

/// The stepper applies each primitive to terms, so it cannot misread a tag.
#[test]
fn the_machine_gets_stuck_exactly_where_the_stepper_does() {
    let mut stuck = 0;
    for seed in 0..20_000 {
        let program = Generator::program(seed, false);
        let ran = on_machine(&program, Semantics::Lazy, false);
        let stepped = on_stepper(&program, Strategy::Lazy);
        if ran.1 == Some(ErrorKind::Limit) {
            assert_eq!(stepped.1, ran.1, "seed {seed}");
        } else {
            assert_eq!(ran, stepped, "seed {seed}: {:?}", program.definitions[&global(1)].body);
        }
        stuck += u32::from(ran.1 == Some(ErrorKind::Stuck));
    }
    assert!((4_000..16_000).contains(&stuck), "{stuck} programs got stuck");
}

#[test]
fn no_term_makes_an_evaluator_panic() {
    let mut blamed = 0;
    for seed in 0..10_000 {
        let program = Generator::program(seed, true);
        let endings = [
            on_machine(&program, Semantics::Lazy, false),
            on_machine(&program, Semantics::Lazy, true),
            on_machine(&program, Semantics::Eager, true),
            on_stepper(&program, Strategy::Lazy),
            on_stepper(&program, Strategy::Eager),
            on_stepper(&program, Strategy::ByName),
        ];
        blamed += u32::from(endings.iter().any(|(_, kind)| *kind == Some(ErrorKind::Blame)));
    }
    assert!(blamed > 300, "only {blamed} programs came as far as a failed cast");
}
