//! Seeded random formulas, as text.

use fastrand::Rng;
use seam_prover::Sort::{self, Bool, Data, Int};

use crate::script::{CONSTRUCTORS, FUNCTIONS, VARIABLES};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Family {
    /// Linear arithmetic with Booleans, and division by constants.
    Linear,
    /// Conjunctions of equations and narrow bands, where the rationals say little.
    Lattice,
    /// `Linear` with functions of integers.
    Functions,
    /// `Functions` with constructors, tests, selectors and boxes.
    Constructors,
    /// Guarded unfoldings of `len` and `app` on lists of boxed integers.
    Unfoldings,
    /// 20 to 100 clauses of three formulas of `Constructors`, which take much backtracking.
    Clauses,
    /// `Functions` with products, and division by anything.
    Products,
}

pub(crate) const FAMILIES: [Family; 7] = [
    Family::Linear,
    Family::Lattice,
    Family::Functions,
    Family::Constructors,
    Family::Unfoldings,
    Family::Clauses,
    Family::Products,
];

/// A sequence of formulas to assert.
pub(crate) fn formulas(family: Family, seed: u64) -> String {
    let mut rng = Rng::with_seed(seed);
    let mut generator = Generator { variables: rng.usize(2..=6), rng, family };
    let mut all = if family == Family::Unfoldings { generator.unfoldings() } else { Vec::new() };
    let count = match family {
        Family::Lattice | Family::Products | Family::Unfoldings => generator.rng.usize(2..=6),
        Family::Clauses => generator.rng.usize(20..=100),
        _ => generator.rng.usize(3..=14),
    };
    all.extend((0..count).map(|_| generator.assertion()));
    all.join("\n")
}

struct Generator {
    rng: Rng,
    family: Family,
    /// How many variables of each sort are in use.
    variables: usize,
}

impl Generator {
    fn assertion(&mut self) -> String {
        let depth = self.rng.u32(1..=3);
        match self.family {
            Family::Lattice => self.band(),
            Family::Clauses => {
                format!("(or {} {} {})", self.formula(0), self.formula(1), self.formula(2))
            }
            _ => self.formula(depth),
        }
    }

    fn band(&mut self) -> String {
        let terms: Vec<_> = (0..self.rng.usize(2..=4)).map(|_| self.multiple(9)).collect();
        let (sum, low) = (format!("(+ {})", terms.join(" ")), self.constant(20));
        match self.rng.u32(0..3) {
            0 => format!("(<= {low} {sum})"),
            _ => format!("(and (<= {low} {sum}) (<= {sum} (+ {low} {})))", self.rng.u32(0..6)),
        }
    }

    fn formula(&mut self, depth: u32) -> String {
        let below = depth.saturating_sub(1);
        match self.rng.u32(if depth == 0 { 5..16 } else { 0..16 }) {
            0..=2 => self.call_one_of(&["and", "or", "=>", "="], &[Bool, Bool], below),
            3 => self.call("not", &[Bool], below),
            4 => self.call("ite", &[Bool; 3], below),
            5 => self.variable(Bool),
            6 if self.has_functions() => self.application(Bool, below),
            7..=9 if self.has_data() => self.call_one_of(&["=", "distinct"], &[Data; 2], below),
            10 if self.has_data() => {
                let (name, _) = self.one_of(&CONSTRUCTORS);
                self.call(&format!("is-{name}"), &[Data], below)
            }
            _ => self.call_one_of(&["<", "<=", "<=", "=", "distinct"], &[Int, Int], below),
        }
    }

    fn integer(&mut self, depth: u32) -> String {
        let below = depth.saturating_sub(1);
        match self.rng.u32(if depth == 0 { 0..6 } else { 0..18 }) {
            0 | 1 => self.constant(6),
            2..=4 => self.variable(Int),
            5 => self.multiple(5),
            6 => self.call("ite", &[Bool, Int, Int], below),
            7 => {
                let operation = self.one_of(&["quotient", "remainder"]);
                format!("({operation} {} {})", self.integer(below), self.constant(5))
            }
            8..=11 if self.has_functions() => self.application(Int, below),
            12..=15 if self.family == Family::Products => {
                self.call_one_of(&["*", "*", "*", "quotient", "remainder"], &[Int, Int], below)
            }
            _ => self.call_one_of(&["+", "-"], &[Int, Int], below),
        }
    }

    fn data(&mut self, depth: u32) -> String {
        let below = depth.saturating_sub(1);
        match self.rng.u32(if depth == 0 { 0..3 } else { 0..10 }) {
            0..=2 => self.variable(Data),
            3 => self.call("ite", &[Bool, Data, Data], below),
            4 | 5 => self.application(Data, below),
            _ => {
                let (name, fields) = self.one_of(&CONSTRUCTORS);
                self.call(name, &fields.iter().map(|field| field.1).collect::<Vec<_>>(), below)
            }
        }
    }

    /// A function or a selector.
    fn application(&mut self, result: Sort, depth: u32) -> String {
        let fields = CONSTRUCTORS.iter().flat_map(|constructor| constructor.1);
        let selectors = fields.map(|&(label, sort)| (label, &[Data][..], sort));
        let fitting: Vec<_> = (FUNCTIONS.into_iter().chain(selectors))
            .filter(|(_, args, sort)| *sort == result && (self.has_data() || !args.contains(&Data)))
            .collect();
        let (name, args, _) = self.one_of(&fitting);
        self.call(name, args, depth)
    }

    fn unfoldings(&mut self) -> Vec<String> {
        let (mut list, other) = (self.variable(Data), self.variable(Data));
        let mut axioms = vec![format!("(<= 0 (len {other}))")];
        for _ in 0..self.rng.u32(1..=6) {
            let (head, tail) = (format!("(left {list})"), format!("(right {list})"));
            let joined = format!("(app {list} {other})");
            axioms.push(format!("(or (is-none {list}) (and (is-pair {list}) (is-number {head})))"));
            axioms.push(format!(
                "(= {joined} (ite (is-none {list}) {other} (pair {head} (app {tail} {other}))))"
            ));
            axioms.push(format!(
                "(=> (is-pair {list}) (= (sorted {list}) (or (is-none {tail}) \
                 (and (<= (amount {head}) (amount (left {tail}))) (sorted {tail})))))"
            ));
            for e in [&list, &joined] {
                axioms.push(format!("(= (len {e}) (ite (is-none {e}) 0 (+ 1 (len (right {e})))))"));
                axioms.push(format!("(<= 0 (len (right {e})))"));
            }
            if self.rng.u32(0..3) == 0 {
                axioms.push(format!("(< (len {joined}) (+ (len {list}) {}))", self.integer(0)));
            }
            list = tail;
        }
        axioms
    }

    fn call(&mut self, head: &str, args: &[Sort], depth: u32) -> String {
        let mut argument = |sort: &Sort| match sort {
            Bool => self.formula(depth),
            Int => self.integer(depth),
            Data => self.data(depth),
        };
        let args: Vec<_> = args.iter().map(&mut argument).collect();
        if args.is_empty() { head.to_owned() } else { format!("({head} {})", args.join(" ")) }
    }

    fn call_one_of(&mut self, heads: &[&str], args: &[Sort], depth: u32) -> String {
        let head = self.one_of(heads);
        self.call(head, args, depth)
    }

    fn variable(&mut self, sort: Sort) -> String {
        let (_, names) =
            VARIABLES.iter().find(|group| group.0 == sort).expect("each sort has some");
        self.one_of(&names[..self.variables.min(names.len())]).to_owned()
    }

    fn constant(&mut self, limit: i32) -> String {
        match self.rng.i32(-limit..=limit) {
            n if n < 0 => format!("(- {})", -n),
            n => n.to_string(),
        }
    }

    fn multiple(&mut self, limit: i32) -> String {
        format!("(* {} {})", self.constant(limit), self.variable(Int))
    }

    fn one_of<T: Copy>(&mut self, options: &[T]) -> T {
        options[self.rng.u32(0..options.len() as u32) as usize]
    }

    fn has_functions(&self) -> bool {
        self.family != Family::Linear
    }

    fn has_data(&self) -> bool {
        matches!(self.family, Family::Constructors | Family::Unfoldings | Family::Clauses)
    }
}
