//! Translates expressions into clauses, e-graph terms and linear forms.
//!
//! This is the Plaisted–Greenbaum encoding. A literal is given only the direction of its meaning
//! that the formula needs: it implies its expression, and its negation says nothing unless that is
//! asked for too. Literals start out false, so the theories hear little of the parts of a formula
//! that do not matter.

mod atoms;
mod boolean;
mod data;
mod integer;
mod polynomial;

use batsat::{Callbacks, ClauseKind, Lit, SolverInterface, SolverOpts, lbool};
use dashu_int::IBig;
use rustc_hash::FxHashMap;

use crate::arith::{Form, Var};
use crate::egraph::Term;
use crate::fuel::{Fuel, Fueled};
use crate::problem::{Expr, Problem};
use crate::theory::Theories;
use polynomial::Polynomials;
pub(crate) use polynomial::{Factors, Product};

/// What stands for a variable of the problem.
pub(crate) enum Image {
    Bool(Lit),
    Int(Var),
    Data(Term),
}

/// A literal, and whether its negation and it have been given their meaning.
#[derive(Clone, Copy)]
struct Meaning {
    literal: Lit,
    is_defined: [bool; 2],
}

/// The things that a literal can stand for.
#[derive(PartialEq, Eq, Hash)]
enum Atom {
    /// A conjunction, an equivalence or an `ite`.
    Gate(Expr),
    AtMost(Var, IBig),
    Exactly(Var, IBig),
    Same(Term, Term),
}

pub(crate) struct Encoder<'p> {
    pub(crate) problem: &'p Problem,
    pub(crate) theories: Theories,
    pub(crate) fuel: Fuel,
    pub(crate) variables: Vec<(Expr, Image)>,
    /// The integers that a model chooses freely: variables, fields and results of functions.
    pub(crate) inputs: Vec<(Expr, Var)>,
    /// Data that must differ if the literal is true.
    pub(crate) disequalities: Vec<(Lit, Term, Term)>,
    /// The products that have had no lemmas yet.
    pub(crate) products: Vec<Product>,
    pub(crate) polynomials: Polynomials,
    sat: batsat::Solver<Watchdog>,
    /// A literal that always holds.
    pub(crate) truth: Lit,
    clause: Vec<Lit>,
    atoms: FxHashMap<Atom, Meaning>,
    literals: FxHashMap<(Expr, bool), Lit>,
    forms: FxHashMap<Expr, Form>,
    terms: FxHashMap<Expr, Term>,
    integer_terms: FxHashMap<Form, Term>,
    truth_of_term: FxHashMap<Term, Lit>,
    divisions: FxHashMap<(Form, Form), (Form, Form)>,
}

impl<'p> Encoder<'p> {
    pub(crate) fn new(problem: &'p Problem, fuel: Fuel) -> Self {
        let watchdog = Watchdog { fuel: fuel.clone(), is_refuted: false, learnt: 0 };
        let options = SolverOpts { min_learnts_lim: 1000, ..SolverOpts::default() };
        let mut sat = batsat::Solver::new(options, watchdog);
        let truth = Lit::new(sat.new_var_default(), true);
        sat.add_clause_reuse(&mut vec![truth]);
        Encoder {
            problem,
            theories: Theories::new(truth, fuel.clone()),
            fuel,
            variables: Vec::new(),
            inputs: Vec::new(),
            disequalities: Vec::new(),
            products: Vec::new(),
            sat,
            truth,
            clause: Vec::new(),
            atoms: FxHashMap::default(),
            literals: FxHashMap::default(),
            forms: FxHashMap::default(),
            terms: FxHashMap::default(),
            integer_terms: FxHashMap::default(),
            truth_of_term: FxHashMap::default(),
            divisions: FxHashMap::default(),
            polynomials: Polynomials::default(),
        }
    }

    /// Looks for literals that the clauses and the theories accept, and leaves them in place.
    pub(crate) fn find_assignment(&mut self, assumptions: &[Lit]) -> Fueled<bool> {
        self.retract();
        let result = self.sat.solve_limited_preserving_trail_th(&mut self.theories, assumptions);
        if result == lbool::FALSE || !self.sat.is_ok() {
            return Ok(false);
        }
        self.fuel.charge(1)?;
        Ok(true)
    }

    pub(crate) fn is_true(&self, literal: Lit) -> bool {
        self.sat.raw_value_lit(literal) == lbool::TRUE
    }

    /// Takes the assignment back, which must be done before anything more is encoded.
    pub(crate) fn retract(&mut self) {
        self.sat.pop_model(&mut self.theories);
    }

    pub(crate) fn add_clause(&mut self, literals: &[Lit]) {
        self.fuel.spend(2 + literals.len());
        self.clause.clear();
        self.clause.extend_from_slice(literals);
        self.sat.add_clause_reuse(&mut self.clause);
    }

    /// A literal that the search first tries as false.
    pub(crate) fn fresh_literal(&mut self) -> Lit {
        self.fuel.spend(4);
        Lit::new(self.sat.new_var_default(), true)
    }

    fn constant(&self, b: bool) -> Lit {
        self.truth.apply_sign(b)
    }

    /// The literal for `atom == sign`, and whether the caller must now give it its meaning.
    fn atom(&mut self, atom: Atom, sign: bool) -> (Lit, bool) {
        let meaning = self.atoms.entry(atom).or_insert_with(|| {
            self.fuel.spend(5);
            Meaning { literal: Lit::new(self.sat.new_var_default(), sign), is_defined: [false; 2] }
        });
        let was_defined = std::mem::replace(&mut meaning.is_defined[usize::from(sign)], true);
        (meaning.literal.apply_sign(sign), !was_defined)
    }
}

/// Charges for the SAT solver's own work, and stops it.
struct Watchdog {
    fuel: Fuel,
    /// batsat searches on after it has learnt the empty clause from a theory.
    is_refuted: bool,
    learnt: usize,
}

impl Callbacks for Watchdog {
    fn on_new_clause(&mut self, clause: &[Lit], _: ClauseKind) {
        self.is_refuted |= clause.is_empty();
        self.learnt += 1;
        // Propagation, which batsat does not report, slows down as learnt clauses pile up.
        self.fuel.spend(20 + 2 * clause.len() + self.learnt.isqrt());
    }

    fn stop(&self) -> bool {
        self.is_refuted || self.fuel.left() == 0
    }
}
