//! Reads formulas in SMT-LIB's notation, so that one text serves this prover and Z3.
//!
//! The vocabulary is fixed: see [`VARIABLES`], [`FUNCTIONS`] and [`CONSTRUCTORS`].

use std::collections::{BTreeMap, HashMap};

use seam_prover::Sort::{Bool, Data, Int};
use seam_prover::{Constructor, Expr, Function, Outcome, Problem, Sort, Value};

pub(crate) const VARIABLES: [(Sort, &[&str]); 3] = [
    (Int, &["x", "y", "z", "u", "v", "w"]),
    (Bool, &["p", "q", "r"]),
    (Data, &["a", "b", "c", "d"]),
];

pub(crate) const FUNCTIONS: [(&str, &[Sort], Sort); 7] = [
    ("f", &[Int], Int),
    ("g", &[Int, Int], Int),
    ("good", &[Int], Bool),
    ("pick", &[Bool, Int], Data),
    ("len", &[Data], Int),
    ("sorted", &[Data], Bool),
    ("app", &[Data, Data], Data),
];

pub(crate) const CONSTRUCTORS: [(&str, &[(&str, Sort)]); 5] = [
    ("none", &[]),
    ("pair", &[("left", Data), ("right", Data)]),
    ("node", &[("key", Int), ("rest", Data)]),
    ("number", &[("amount", Int)]),
    ("flag", &[("raised", Bool)]),
];

#[derive(Clone, Copy)]
enum Name {
    Variable(Expr),
    Function(Function),
    Constructor(Constructor),
    Test(Constructor),
    Selector(Constructor, usize),
}

pub(crate) struct Script {
    pub(crate) problem: Problem,
    pub(crate) assertions: Vec<Expr>,
    /// The terms whose values a model may choose, by their text.
    pub(crate) choices: BTreeMap<String, Expr>,
    names: HashMap<String, Name>,
    constructors: HashMap<Constructor, &'static str>,
}

impl Script {
    /// `text` is a sequence of formulas, all of which are asserted.
    pub(crate) fn new(text: &str) -> Script {
        let mut script = Script {
            problem: Problem::default(),
            assertions: Vec::new(),
            choices: BTreeMap::new(),
            names: HashMap::new(),
            constructors: HashMap::new(),
        };
        script.declare();
        let mut rest = text;
        while !rest.trim_start().is_empty() {
            let assertion = script.read(&mut rest);
            script.assertions.push(assertion);
        }
        script
    }

    pub(crate) fn solve(&mut self, mut fuel: u64) -> Outcome {
        self.problem.solve(&self.assertions, &mut fuel)
    }

    /// Reads one expression off the front of `text`.
    pub(crate) fn read(&mut self, text: &mut &str) -> Expr {
        let start = text.trim_start();
        let inside = start.strip_prefix('(').unwrap_or(start);
        let (head, rest) = inside.split_at(inside.find([' ', '\n', ')']).unwrap_or(inside.len()));
        *text = rest;
        let mut args = Vec::new();
        if start.starts_with('(') {
            while !text.trim_start().starts_with(')') {
                args.push(self.read(text));
            }
            *text = &text.trim_start()[1..];
        }
        let name = self.names.get(head).copied();
        let e = match name {
            Some(Name::Variable(e)) => e,
            Some(Name::Function(f)) => self.problem.apply(f, &args),
            Some(Name::Constructor(c)) => self.problem.construct(c, &args),
            Some(Name::Test(c)) => self.problem.is(c, args[0]),
            Some(Name::Selector(c, field)) => self.problem.select(c, field, args[0]),
            None => built_in(&mut self.problem, head, &args),
        };
        if matches!(name, Some(Name::Variable(_) | Name::Function(_) | Name::Selector(..)))
            || matches!(head, "quotient" | "remainder")
        {
            self.choices.insert(start[..start.len() - text.len()].to_owned(), e);
        }
        e
    }

    pub(crate) fn show(&self, value: &Value) -> String {
        match value {
            Value::Bool(b) => b.to_string(),
            Value::Int(n) if *n < 0.into() => format!("(- {})", -n),
            Value::Int(n) => n.to_string(),
            Value::Opaque(n) => format!("(opaque {n})"),
            Value::Data(c, fields) if fields.is_empty() => self.constructors[c].to_owned(),
            Value::Data(c, fields) => {
                let fields: Vec<_> = fields.iter().map(|field| self.show(field)).collect();
                format!("({} {})", self.constructors[c], fields.join(" "))
            }
        }
    }

    fn declare(&mut self) {
        for (sort, names) in VARIABLES {
            for &name in names {
                self.names.insert(name.into(), Name::Variable(self.problem.variable(sort)));
            }
        }
        for (name, _, result) in FUNCTIONS {
            self.names.insert(name.into(), Name::Function(self.problem.function(result)));
        }
        for (name, fields) in CONSTRUCTORS {
            let sorts: Vec<_> = fields.iter().map(|field| field.1).collect();
            let c = self.problem.constructor(&sorts);
            self.constructors.insert(c, name);
            self.names.insert(name.into(), Name::Constructor(c));
            self.names.insert(format!("is-{name}"), Name::Test(c));
            for (at, &(label, _)) in fields.iter().enumerate() {
                self.names.insert(label.into(), Name::Selector(c, at));
            }
        }
    }
}

fn built_in(problem: &mut Problem, head: &str, args: &[Expr]) -> Expr {
    let operation = match (head, args) {
        ("true" | "false", []) => return problem.bool(head == "true"),
        (_, []) => return problem.int(head.parse().expect("an unknown name is a number")),
        ("not", &[e]) => return problem.not(e),
        ("ite", &[c, a, b]) => return problem.ite(c, a, b),
        ("-", &[e]) => {
            let zero = problem.int(0.into());
            return problem.sub(zero, e);
        }
        ("distinct", &[a, b]) => {
            let same = problem.eq(a, b);
            return problem.not(same);
        }
        ("+", _) => Problem::add,
        ("-", _) => Problem::sub,
        ("*", _) => Problem::mul,
        ("quotient", _) => Problem::div,
        ("remainder", _) => Problem::rem,
        ("<=", _) => Problem::le,
        ("<", _) => Problem::lt,
        ("=", _) => Problem::eq,
        ("and", _) => Problem::and,
        ("or", _) => Problem::or,
        ("=>", _) => Problem::implies,
        _ => panic!("`{head}` is not in the vocabulary"),
    };
    args[1..].iter().fold(args[0], |result, &next| operation(problem, result, next))
}
