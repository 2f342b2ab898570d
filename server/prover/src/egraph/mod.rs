//! Congruence closure with constructors and selectors, which can backtrack and explain itself.

mod explain;

use batsat::Lit;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::fuel::Fuel;
use crate::problem::{Constructor, Function, Sort};
use crate::reason::{Implied, Reason, Stop};
use explain::{Cause, ProofForest};

/// A node of the e-graph, as an index.
pub(crate) type Term = usize;

pub(crate) type TermList = SmallVec<[Term; 3]>;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Symbol {
    /// A term whose structure, if it has any, is not the e-graph's business.
    Leaf,
    /// The truth values behave as two constructors.
    Truth(bool),
    Construct(Constructor),
    Select(Constructor, usize),
    Function(Function),
    Div,
    Rem,
}

pub(crate) struct Node {
    pub(crate) symbol: Symbol,
    pub(crate) args: TermList,
    pub(crate) sort: Sort,
    root: Term,
    /// The members of a class form a ring.
    next: Term,
    parents: Vec<Term>,
    /// Literals that say that this term equals another.
    equalities: Vec<(Term, Lit)>,
    /// At a root: the work of visiting the class.
    weight: usize,
    /// At a root: a member that is a constructor application.
    head: Option<Term>,
}

enum Change {
    Merged { small: Term, weight: usize, old_head: Option<Term>, edge: (Term, Term) },
    Signed((Symbol, TermList)),
}

pub(crate) struct EGraph {
    nodes: Vec<Node>,
    /// Applications by symbol and roots of arguments. Keys that name former roots lie unused
    /// until backtracking makes them true again.
    signatures: FxHashMap<(Symbol, TermList), Term>,
    proofs: ProofForest,
    pending: Vec<(Term, Term, Cause)>,
    changes: Vec<Change>,
    /// Consequences that the SAT solver has yet to hear of.
    pub(crate) implied: Vec<Implied>,
    /// Merged integer terms that arithmetic has yet to hear of.
    pub(crate) equal_integers: Vec<(Term, Term)>,
    fuel: Fuel,
}

impl EGraph {
    pub(crate) fn new(fuel: Fuel) -> Self {
        EGraph {
            nodes: Vec::new(),
            signatures: FxHashMap::default(),
            proofs: ProofForest::default(),
            pending: Vec::new(),
            changes: Vec::new(),
            implied: Vec::new(),
            equal_integers: Vec::new(),
            fuel,
        }
    }

    pub(crate) fn nodes(&self) -> &[Node] {
        &self.nodes
    }

    pub(crate) fn root(&self, term: Term) -> Term {
        self.nodes[term].root
    }

    /// A constructor application that equals `term`.
    pub(crate) fn head(&self, term: Term) -> Option<Term> {
        self.nodes[self.root(term)].head
    }

    pub(crate) fn leaf(&mut self, sort: Sort) -> Term {
        self.add(Symbol::Leaf, TermList::new(), sort)
    }

    /// The term for an application, and whether it is new. All are made before the first merge.
    pub(crate) fn apply(&mut self, symbol: Symbol, args: TermList, sort: Sort) -> (Term, bool) {
        debug_assert!(self.changes.is_empty());
        let key = (symbol, args);
        if let Some(&known) = self.signatures.get(&key) {
            return (known, false);
        }
        let term = self.add(symbol, key.1.clone(), sort);
        for &arg in &key.1 {
            self.nodes[arg].parents.push(term);
            self.nodes[arg].weight += 1;
        }
        self.signatures.insert(key, term);
        self.reduce_selector(term);
        (term, true)
    }

    fn add(&mut self, symbol: Symbol, args: TermList, sort: Sort) -> Term {
        self.fuel.spend(4 + args.len());
        let term = self.nodes.len();
        let head = matches!(symbol, Symbol::Construct(_) | Symbol::Truth(_)).then_some(term);
        self.nodes.push(Node {
            symbol,
            args,
            sort,
            root: term,
            next: term,
            parents: Vec::new(),
            equalities: Vec::new(),
            weight: 1,
            head,
        });
        self.proofs.add_term();
        term
    }

    /// From now on `literal` is implied when the terms merge, and denied when their heads differ.
    pub(crate) fn watch(&mut self, a: Term, b: Term, literal: Lit) {
        self.nodes[a].equalities.push((b, literal));
        self.nodes[b].equalities.push((a, literal));
        self.decide_equality(a, b, literal);
    }

    /// Schedules a merge for the next `close`.
    pub(crate) fn equate(&mut self, a: Term, b: Term, reason: Reason) {
        self.pending.push((a, b, Cause::Given(reason)));
    }

    /// Makes the scheduled merges and all that follow from them.
    pub(crate) fn close(&mut self) -> Result<(), Stop> {
        while let Some((a, b, cause)) = self.pending.pop() {
            self.fuel.charge(1)?;
            let (root_a, root_b) = (self.root(a), self.root(b));
            if root_a == root_b {
                continue;
            }
            let a_is_lighter = self.nodes[root_a].weight <= self.nodes[root_b].weight;
            if a_is_lighter { self.merge(a, b, cause)? } else { self.merge(b, a, cause)? }
        }
        Ok(())
    }

    /// Moves the class of `from` into that of `into`.
    fn merge(&mut self, from: Term, into: Term, cause: Cause) -> Result<(), Stop> {
        let (small, large) = (self.root(from), self.root(into));
        let (new_head, old_head) = (self.nodes[small].head, self.nodes[large].head);
        let weight = self.nodes[small].weight;
        self.proofs.link(from, into, cause);
        self.changes.push(Change::Merged { small, weight, old_head, edge: (from, into) });
        self.set_root(small, large);
        self.nodes[large].weight += weight;
        self.nodes[large].head = old_head.or(new_head);
        self.visit_class(small, true);
        if old_head.is_none() && new_head.is_some() {
            self.visit_class(large, false);
        }
        self.swap_successors(small, large);
        if self.nodes[from].sort == Sort::Int {
            self.equal_integers.push((from, into));
        }
        match (new_head, old_head) {
            (Some(a), Some(b)) => self.unify(a, b),
            _ => Ok(()),
        }
    }

    /// Constructors are distinct and injective.
    fn unify(&mut self, a: Term, b: Term) -> Result<(), Stop> {
        let (left, right) = (&self.nodes[a], &self.nodes[b]);
        let reason = Reason::Equal(a, b);
        if left.symbol != right.symbol {
            return Err(Stop::Conflict(vec![reason]));
        }
        let fields = left.args.iter().zip(&right.args);
        self.pending.extend(fields.map(|(&x, &y)| (x, y, Cause::Given(reason))));
        Ok(())
    }

    /// Draws the consequences for the ring of `start` of a new head, and perhaps of a new root.
    fn visit_class(&mut self, start: Term, has_new_root: bool) {
        let mut member = start;
        loop {
            let node = &self.nodes[member];
            let (parents, equalities) = (node.parents.len(), node.equalities.len());
            self.fuel.spend(1 + parents + equalities / 2);
            for index in 0..parents {
                let parent = self.nodes[member].parents[index];
                self.reduce_selector(parent);
                if has_new_root {
                    self.find_congruent(parent);
                }
            }
            for index in 0..equalities {
                let (other, literal) = self.nodes[member].equalities[index];
                self.decide_equality(member, other, literal);
            }
            member = self.nodes[member].next;
            if member == start {
                return;
            }
        }
    }

    fn find_congruent(&mut self, term: Term) {
        let node = &self.nodes[term];
        self.fuel.spend(node.args.len());
        let key = (node.symbol, node.args.iter().map(|&arg| self.root(arg)).collect());
        match self.signatures.get(&key) {
            Some(&other) => self.pending.push((term, other, Cause::Congruence)),
            None => {
                self.signatures.insert(key.clone(), term);
                self.changes.push(Change::Signed(key));
            }
        }
    }

    fn reduce_selector(&mut self, term: Term) {
        if let Symbol::Select(constructor, field) = self.nodes[term].symbol
            && let data = self.nodes[term].args[0]
            && let Some(head) = self.head(data)
            && self.nodes[head].symbol == Symbol::Construct(constructor)
        {
            self.equate(term, self.nodes[head].args[field], Reason::Equal(data, head));
        }
    }

    fn decide_equality(&mut self, a: Term, b: Term, literal: Lit) {
        if self.root(a) == self.root(b) {
            self.implied.push(Implied { literal, because: [Reason::Equal(a, b); 2] });
        } else if let (Some(x), Some(y)) = (self.head(a), self.head(b))
            && self.nodes[x].symbol != self.nodes[y].symbol
        {
            let because = [Reason::Equal(a, x), Reason::Equal(b, y)];
            self.implied.push(Implied { literal: !literal, because });
        }
    }

    fn set_root(&mut self, start: Term, root: Term) {
        let mut member = start;
        while self.nodes[member].root != root {
            self.nodes[member].root = root;
            member = self.nodes[member].next;
        }
    }

    /// Joins two rings, or parts them again.
    fn swap_successors(&mut self, a: Term, b: Term) {
        (self.nodes[a].next, self.nodes[b].next) = (self.nodes[b].next, self.nodes[a].next);
    }

    pub(crate) fn mark(&self) -> usize {
        self.changes.len()
    }

    pub(crate) fn backtrack(&mut self, mark: usize) {
        self.pending.clear();
        self.implied.clear();
        self.equal_integers.clear();
        for change in self.changes.split_off(mark).into_iter().rev() {
            match change {
                Change::Signed(key) => _ = self.signatures.remove(&key),
                Change::Merged { small, weight, old_head, edge } => {
                    let large = self.root(small);
                    self.swap_successors(small, large);
                    self.set_root(small, small);
                    self.nodes[large].weight -= weight;
                    self.nodes[large].head = old_head;
                    self.proofs.unlink(edge);
                }
            }
        }
    }

    /// The occurs check. Data is finite, so no class may be among its own fields, however deep.
    pub(crate) fn check_acyclic(&self) -> Result<(), Stop> {
        self.fuel.charge(self.nodes.len() / 2)?;
        let mut is_done = vec![false; self.nodes.len()];
        let mut place_on_path = vec![None; self.nodes.len()];
        // Each step holds a term, its head, and how many of the head's fields were entered.
        let mut path: Vec<(Term, Term, usize)> = Vec::new();
        for start in 0..self.nodes.len() {
            let mut next = Some(start);
            loop {
                if let Some(term) = next
                    && let Some(head) = self.head(term).filter(|&head| !is_done[head])
                {
                    if let Some(place) = place_on_path[head].replace(path.len()) {
                        let steps =
                            path[place + 1..].iter().map(|step| Reason::Equal(step.0, step.1));
                        return Err(Stop::Conflict(
                            steps.chain([Reason::Equal(term, head)]).collect(),
                        ));
                    }
                    path.push((term, head, 0));
                }
                let Some((_, head, entered)) = path.last_mut() else { break };
                next = self.nodes[*head].args.get(*entered).copied();
                *entered += 1;
                if next.is_none() {
                    is_done[*head] = true;
                    path.pop();
                }
            }
        }
        Ok(())
    }
}
