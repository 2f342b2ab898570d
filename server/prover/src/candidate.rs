//! Reads a candidate model off the theories, and finds where they disagree about it: model-based
//! theory combination.
//!
//! Arithmetic may give one value to integers that the e-graph keeps apart. That matters only if it
//! makes a function return two results for the same arguments, or makes distinct data equal.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::deeper;
use crate::egraph::{Symbol, Term};
use crate::encode::{Encoder, Image};
use crate::fuel::Fueled;
use crate::model::{Interpretation, Shape, ValueId, ValueIds};
use crate::problem::Sort;

pub(crate) struct Candidate {
    pub(crate) interpretation: Interpretation,
    /// Integer terms whose accidental equality spoils the candidate.
    pub(crate) coincidences: Vec<(Term, Term)>,
}

impl Candidate {
    pub(crate) fn read(encoder: &Encoder) -> Fueled<Candidate> {
        let terms = encoder.theories.egraph.nodes().len();
        encoder.fuel.charge(4 + 3 * terms + encoder.variables.len())?;
        let interpretation = Interpretation::new();
        let mut reader = Reader { encoder, interpretation, classes: vec![None; terms], opaque: 0 };
        reader.read_variables();
        let mut clashes = reader.read_functions();
        for &(differ, a, b) in &encoder.disequalities {
            if encoder.is_true(differ) && reader.value(a) == reader.value(b) {
                clashes.push((a, b));
            }
        }
        let coincidences = integers_behind(clashes, encoder)?;
        Ok(Candidate { interpretation: reader.interpretation, coincidences })
    }
}

struct Reader<'a> {
    encoder: &'a Encoder<'a>,
    interpretation: Interpretation,
    /// By root.
    classes: Vec<Option<ValueId>>,
    opaque: u32,
}

impl Reader<'_> {
    fn read_variables(&mut self) {
        let encoder = self.encoder;
        for (variable, image) in &encoder.variables {
            let value = match *image {
                Image::Data(term) => self.value(term),
                Image::Bool(literal) => {
                    self.interpretation.intern(Shape::Bool(encoder.is_true(literal)))
                }
                Image::Int(var) => {
                    self.interpretation.intern(Shape::Int(encoder.theories.solution[var].clone()))
                }
            };
            self.interpretation.set_variable(*variable, value);
        }
    }

    /// Fills in the functions. Returns the arguments of applications that contradict each other.
    fn read_functions(&mut self) -> Vec<(Term, Term)> {
        let nodes = self.encoder.theories.egraph.nodes();
        let mut latest: FxHashMap<(Symbol, ValueIds), Term> = FxHashMap::default();
        let mut clashes = Vec::new();
        for (term, node) in nodes.iter().enumerate() {
            if matches!(node.symbol, Symbol::Leaf | Symbol::Truth(_) | Symbol::Construct(_)) {
                continue;
            }
            let args = self.values(&node.args);
            let result = self.value(term);
            match latest.insert((node.symbol, args.clone()), term) {
                None => self.interpretation.set_result(node.symbol, args, result),
                Some(other) if self.value(other) != result => {
                    clashes.extend(node.args.iter().copied().zip(nodes[other].args.clone()));
                }
                Some(_) => {}
            }
        }
        clashes
    }

    fn values(&mut self, terms: &[Term]) -> ValueIds {
        terms.iter().map(|&term| self.value(term)).collect()
    }

    fn value(&mut self, term: Term) -> ValueId {
        let theories = &self.encoder.theories;
        let nodes = theories.egraph.nodes();
        let root = theories.egraph.root(term);
        if let Some(known) = self.classes[root] {
            return known;
        }
        let head = &nodes[theories.egraph.head(root).unwrap_or(root)];
        let shape = match head.symbol {
            Symbol::Truth(b) => Shape::Bool(b),
            Symbol::Construct(c) => Shape::Data(c, deeper(|| self.values(&head.args))),
            _ if head.sort == Sort::Int => {
                Shape::Int(theories.forms[&root].value(&theories.solution))
            }
            _ => {
                self.opaque += 1;
                Shape::Opaque(self.opaque)
            }
        };
        *self.classes[root].insert(self.interpretation.intern(shape))
    }
}

/// Follows pairs of terms with equal values down to the integers that keep their classes apart.
fn integers_behind(mut pairs: Vec<(Term, Term)>, encoder: &Encoder) -> Fueled<Vec<(Term, Term)>> {
    let egraph = &encoder.theories.egraph;
    let mut seen = FxHashSet::default();
    let mut integers = Vec::new();
    while let Some((a, b)) = pairs.pop() {
        encoder.fuel.charge(1)?;
        let (x, y) = (egraph.root(a), egraph.root(b));
        if x == y || !seen.insert((x.min(y), x.max(y))) {
            continue;
        }
        match (egraph.head(a), egraph.head(b)) {
            (Some(a), Some(b)) => {
                let fields = |head: Term| egraph.nodes()[head].args.iter().copied();
                pairs.extend(fields(a).zip(fields(b)));
            }
            _ => integers.push((a, b)),
        }
    }
    Ok(integers)
}
