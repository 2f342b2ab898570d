//! What a generic function does with its type parameters.
//!
//! Types are passed at run time, so a function is not parametric by its type alone: it can cast to
//! a type parameter, test for it, or use it as a value.

use rustc_hash::FxHashSet;
use seam_core::{Global, Node, Pattern, Site, Term, Var};

use crate::reasoner::Reasoner;

pub enum TypeUse<'a> {
    /// A cast whose source or target mentions a type parameter. That of a pattern has no site.
    Cast { from: &'a Term, to: &'a Term, in_from: bool, in_to: bool, site: Option<Site> },
    /// An implicit argument of this definition mentions one.
    Passed(Global),
    /// One is an explicit argument, the last of this call.
    Argument(&'a Term),
    /// One is a value in some other way, or an error hides what happens.
    Other,
}

/// Each use in `function`, with whether a call can run it. The others stand in annotations.
pub fn type_uses(function: &Term) -> Vec<(TypeUse<'_>, bool)> {
    let mut generics: Vec<Var> = Vec::new();
    let mut uses = Vec::new();
    let mut pending = vec![(function, true)];
    let mut seen = FxHashSet::default();
    while let Some((term, runs)) = pending.pop() {
        let mentions = |term: &Term| generics.iter().any(|generic| term.mentions(*generic));
        if (!runs && !mentions(term)) || !seen.insert((term.address(), runs)) {
            continue;
        }
        let mut cast = |from, to, site| {
            let in_from = mentions(from);
            let in_to = mentions(to);
            if in_from || in_to {
                uses.push((TypeUse::Cast { from, to, in_from, in_to, site }, runs));
            }
            [(from, false), (to, false)]
        };
        match term.node() {
            Node::Lambda { param, implicit, body } => {
                pending.extend([(&param.ty, false), (body, runs)]);
                if *implicit {
                    generics.push(param.var);
                }
            }
            Node::Let { binder, value, body } | Node::LetRec { binder, value, body } => {
                pending.extend([(&binder.ty, false), (value, runs), (body, runs)]);
            }
            Node::App { function, argument, implicit: true, .. } => {
                if let Node::Global(callee) = term.spine().0.node()
                    && mentions(argument)
                {
                    uses.push((TypeUse::Passed(*callee), runs));
                }
                pending.extend([(function, runs), (argument, false)]);
            }
            Node::App { function, argument, .. } if argument.size() == 1 && mentions(argument) => {
                uses.push((TypeUse::Argument(term), runs));
                pending.push((function, runs));
            }
            Node::Cast { value, from, to, site } => {
                pending.extend(cast(from, to, Some(*site)));
                pending.push((value, runs));
            }
            Node::Match { scrutinee, arms, .. } => {
                for arm in arms {
                    arm.pattern.walk(&mut |pattern| match pattern {
                        Pattern::Test { from, to, .. } => pending.extend(cast(from, to, None)),
                        Pattern::Bind(binder, _) => pending.push((&binder.ty, false)),
                        _ => {}
                    });
                    pending.extend(arm.guard.iter().chain([&arm.body]).map(|part| (part, runs)));
                }
                pending.push((scrutinee, runs));
            }
            Node::Var(_) if mentions(term) => uses.push((TypeUse::Other, runs)),
            Node::Error => uses.push((TypeUse::Other, runs)),
            node => node.for_each_child(&mut |child| pending.push((child, runs))),
        }
    }
    uses
}

impl Reasoner<'_> {
    /// Whether a definition runs alike at all implicit arguments.
    pub(crate) fn is_parametric(&self, global: Global) -> bool {
        let mut pending = vec![global];
        let mut seen = FxHashSet::from_iter([global]);
        while let Some(global) = pending.pop() {
            let Some(body) = self.items.body(global) else { return false };
            if seen.len() > self.limits.parametric_definitions {
                return false;
            }
            for (found, runs) in type_uses(&body) {
                match found {
                    _ if !runs => {}
                    TypeUse::Cast { site: Some(site), .. } if self.items.cannot_fail(site) => {}
                    TypeUse::Passed(callee) if seen.insert(callee) => pending.push(callee),
                    TypeUse::Passed(_) => {}
                    _ => return false,
                }
            }
        }
        true
    }
}
