//! Which definitions provably return: nothing in them can fail or calls an unknown function, and
//! they recurse only on smaller data, by the size-change principle of Lee, Jones and Ben-Amram.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};
use seam_core::{Builtin, Global, Name, Node, Pattern, Prim, Term, Var, grow};

use crate::reasoner::{Items, Reasoner};

/// A part of a parameter: its position, and the labels that lead to the part.
type Path = (usize, Vec<Name>);

/// Which arguments of the callee are at most which parameters of the caller, and whether smaller.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Call {
    caller: Global,
    callee: Global,
    sizes: BTreeSet<(usize, usize, bool)>,
}

impl Reasoner<'_> {
    /// Whether every full call with arguments of the right types returns, and returns the same
    /// whatever its implicit arguments are.
    pub(super) fn is_total(&mut self, global: Global) -> bool {
        if let Some(known) = self.total.get(&global) {
            return *known;
        }
        let is_total = all_calls(self, global)
            .is_some_and(|calls| always_descends(&calls, self.limits.composed_calls))
            && self.is_parametric(global);
        self.total.insert(global, is_total);
        is_total
    }
}

/// The call graph from `global` on. Nothing if something in it may fail.
fn all_calls(reasoner: &Reasoner, global: Global) -> Option<Vec<Call>> {
    let mut pending = vec![global];
    let mut seen = FxHashSet::from_iter([global]);
    let mut calls = Vec::new();
    while let Some(caller) = pending.pop() {
        let own = calls_of(reasoner, caller)?;
        if seen.len() > reasoner.limits.total_definitions {
            return None;
        }
        pending.extend(own.iter().map(|call| call.callee).filter(|callee| seen.insert(*callee)));
        calls.extend(own);
    }
    Some(calls)
}

/// Nothing if something in the definition may fail.
fn calls_of(reasoner: &Reasoner, caller: Global) -> Option<Vec<Call>> {
    let whole = reasoner
        .items
        .body(caller)
        .filter(|body| body.size() <= reasoner.limits.total_body_size)?;
    let mut scan =
        Scan { items: &*reasoner.items, caller, paths: FxHashMap::default(), calls: Vec::new() };
    let mut body = &whole;
    let mut position = 0;
    while let Node::Lambda { param, body: inner, .. } = body.node() {
        scan.paths.insert(param.var, (position, Vec::new()));
        body = inner;
        position += 1;
    }
    if scan.is_safe(body) { Some(scan.calls) } else { None }
}

pub(super) fn parameter_count(mut body: &Term) -> usize {
    let mut count = 0;
    while let Node::Lambda { body: inner, .. } = body.node() {
        body = inner;
        count += 1;
    }
    count
}

struct Scan<'a> {
    items: &'a dyn Items,
    caller: Global,
    paths: FxHashMap<Var, Path>,
    calls: Vec<Call>,
}

impl Scan<'_> {
    fn is_safe(&mut self, term: &Term) -> bool {
        grow(|| match term.node() {
            Node::Lit(_) => true,
            Node::Error => false,
            Node::Global(_) | Node::App { .. } => self.is_safe_call(term),
            Node::Let { binder, value, body } => {
                self.paths.extend(self.path(value).map(|path| (binder.var, path)));
                self.is_safe(value) && self.is_safe(body)
            }
            Node::LetRec { value, body, .. } => self.is_safe(value) && self.is_safe(body),
            Node::Prim { prim, operands, .. } => {
                let prints = matches!(prim, Prim::Builtin(builtin) if builtin.writes_output());
                (prim.is_total() || prints || *prim == Prim::Builtin(Builtin::Args))
                    && operands.iter().all(|operand| self.is_safe(operand))
            }
            Node::Field { value, holders, .. } => {
                let data = holders.first().and_then(|ctor| self.items.ctors(ctor.data()?));
                data.is_some_and(|ctors| ctors.len() == holders.len()) && self.is_safe(value)
            }
            Node::Match { scrutinee, arms, total, site } => {
                self.is_safe(scrutinee)
                    && arms.iter().all(|arm| {
                        self.bind_term(&arm.pattern, scrutinee);
                        runs_no_cast(&arm.pattern)
                            && arm.guard.iter().chain([&arm.body]).all(|term| self.is_safe(term))
                    })
                    && (*total || self.items.cannot_fail(*site))
            }
            Node::Cast { value, site, .. } => self.is_safe(value) && self.items.cannot_fail(*site),
            Node::If { .. } | Node::And(..) | Node::Or(..) | Node::Pair(..) => self.are_safe(term),
            Node::Construct { .. } | Node::Again(_) => self.are_safe(term),
            // A type's parts are evaluated when it is built.
            _ => term.parts().is_empty() || !term.computes() || self.are_safe(term),
        })
    }

    fn are_safe(&mut self, parent: &Term) -> bool {
        let mut all = true;
        parent.node().for_each_child(&mut |child| all = all && self.is_safe(child));
        all
    }

    fn is_safe_call(&mut self, term: &Term) -> bool {
        let (head, arguments) = term.spine();
        let Node::Global(callee) = *head.node() else { return false };
        let Some(arity) = self.items.body(callee).as_ref().map(parameter_count) else {
            return false;
        };
        let mut call = term;
        while let Node::App { function, argument, implicit, .. } = call.node() {
            if !implicit && !self.is_safe(argument) {
                return false;
            }
            call = function;
        }
        if arguments.len() < arity {
            return true;
        }
        let size = |(to, argument): (usize, &&Term)| {
            self.path(argument).map(|(from, labels)| (from, to, !labels.is_empty()))
        };
        let sizes = arguments.iter().enumerate().filter_map(size).collect();
        self.calls.push(Call { caller: self.caller, callee, sizes });
        arguments.len() == arity
    }

    /// The part of a parameter that `term` is no larger than.
    fn path(&self, term: &Term) -> Option<Path> {
        let within = |value: &Term, label: Name| {
            let (param, mut labels) = grow(|| self.path(value))?;
            labels.push(label);
            Some((param, labels))
        };
        match term.node() {
            Node::Var(var) => self.paths.get(var).cloned(),
            Node::Cast { value, .. } | Node::Again(value) => grow(|| self.path(value)),
            Node::Field { value, label, .. } => within(value, *label),
            Node::Prim { prim: prim @ (Prim::Fst | Prim::Snd), operands, .. } => {
                within(operands.first()?, Name::from(prim.name()))
            }
            // Distinct fields of one value, put together again, are no larger than that value.
            Node::Construct { ctor, fields } => {
                let parent = |(field, label): (&Term, &Name)| {
                    let (param, mut labels) = grow(|| self.path(field))?;
                    if labels.pop()? == *label { Some((param, labels)) } else { None }
                };
                let mut parents = fields.iter().zip(&ctor.labels).map(parent);
                let first = parents.next()??;
                if parents.all(|other| other.as_ref() == Some(&first)) { Some(first) } else { None }
            }
            _ => None,
        }
    }

    fn bind_term(&mut self, pattern: &Pattern, value: &Term) {
        match (pattern, value.node()) {
            (Pattern::Pair(p, q), Node::Pair(a, b)) => grow(|| {
                self.bind_term(p, a);
                self.bind_term(q, b);
            }),
            _ if let Some(path) = self.path(value) => self.bind(pattern, &path),
            _ => {}
        }
    }

    fn bind(&mut self, pattern: &Pattern, path: &Path) {
        let parts: Vec<(Name, &Pattern)> = match pattern {
            Pattern::Bind(binder, inner) => {
                self.paths.insert(binder.var, path.clone());
                return self.bind(inner, path);
            }
            Pattern::Pair(p, q) => vec![(Prim::Fst.name().into(), p), (Prim::Snd.name().into(), q)],
            Pattern::Declared { ctor, fields, .. } => {
                ctor.labels.iter().copied().zip(fields).collect()
            }
            _ => return,
        };
        for (label, part) in parts {
            grow(|| self.bind(part, &(path.0, [&path.1[..], &[label]].concat())));
        }
    }
}

fn runs_no_cast(pattern: &Pattern) -> bool {
    let mut casts = false;
    pattern.walk(&mut |part| {
        casts |= matches!(part, Pattern::Test { .. } | Pattern::Declared { dynamic: Some(_), .. });
    });
    !casts
}

impl Call {
    fn then(&self, next: &Call) -> Call {
        let mut sizes = BTreeSet::new();
        for &(from, middle, smaller) in &self.sizes {
            let onward = next.sizes.iter().filter(|(start, ..)| *start == middle);
            sizes.extend(onward.map(|&(_, to, also)| (from, to, smaller || also)));
        }
        Call { caller: self.caller, callee: next.callee, sizes }
    }
}

/// Whether every endless chain of calls would make some value smaller without end.
fn always_descends(calls: &[Call], most: usize) -> bool {
    let mut known: FxHashSet<Call> = calls.iter().cloned().collect();
    let mut pending: Vec<Call> = known.iter().cloned().collect();
    while let Some(call) = pending.pop() {
        let repeats = call.caller == call.callee && call.then(&call) == call;
        let descends = call.sizes.iter().any(|&(from, to, smaller)| from == to && smaller);
        if (repeats && !descends) || known.len() > most {
            return false;
        }
        let longer =
            calls.iter().filter(|next| next.caller == call.callee).map(|next| call.then(next));
        pending.extend(longer.filter(|longer| known.insert(longer.clone())));
    }
    true
}
