//! `match` expressions and their patterns.

use super::Generator;
use super::declarations::Ctor;
use super::expressions::substituted;
use super::types::{Relation, Ty};

impl Generator {
    pub(super) fn matching(&mut self, ty: &Ty, depth: u32) -> String {
        let (scrutinee, own) = if !self.scope.is_empty() && self.chance(0.6) {
            self.pick(&self.scope.clone())
        } else {
            let own = self.ty(2);
            (self.expr(&own, depth), own)
        };
        let mut arms = String::new();
        for _ in 0..self.rng.usize(..2) {
            arms += &self.scoped(|this| {
                let mut pattern = this.pattern(&own, 2);
                if this.chance(0.4) {
                    pattern += &format!(" if {}", this.expr(&Ty::Bool, 1));
                }
                format!(" | {pattern} => {}", this.expr(ty, depth))
            });
        }
        let heads = self.heads(&own);
        let is_open = matches!(own, Ty::Data(index, _) if self.data[index].is_open);
        for head in 0..heads {
            arms += &self.scoped(|this| {
                let pattern = this.head(&own, head, 0);
                format!(" | {pattern} => {}", this.expr(ty, depth))
            });
        }
        if self.style.telling_types && matches!(own, Ty::Refined(Relation::Nat, _)) {
            let (zero, more) = (self.expr(ty, depth), self.expr(ty, 0));
            arms += &format!(" | 0 => {zero} | k if k > 0 => {more}");
            return format!("match {scrutinee} : Nat with{arms} end");
        }
        if heads == 0 || is_open {
            arms += &format!(" | _ => {}", self.expr(ty, depth));
        }
        format!("match {scrutinee} with{arms} end")
    }

    /// Tests a function against a type that it may not have, and calls it if it passes.
    pub(super) fn function_test(&mut self, ty: &Ty, depth: u32) -> String {
        let param = self.ty(0);
        let tested = Ty::function(param.clone(), ty.clone());
        let own = if self.rng.bool() { self.near(&tested) } else { tested.clone() };
        let function = self.expr(&own, depth);
        let name = self.fresh("x");
        let passed = match self.chance(0.7) {
            true => format!("{name} {}", self.expr(&param, 0)),
            false => self.expr(ty, 0),
        };
        let pattern = format!("({name}: {})", self.annotation(&tested));
        format!("match {function} : ? with | {pattern} => {passed} | _ => {} end", self.expr(ty, 0))
    }

    /// The number of forms that values of the type have, if patterns can list them.
    fn heads(&self, ty: &Ty) -> usize {
        match ty {
            Ty::Pair(..) | Ty::Wrap(_) => 1,
            Ty::Bool | Ty::List(_) | Ty::Option(_) | Ty::Vector(_) | Ty::Tree(_) => 2,
            Ty::Data(index, _) => self.data[*index].ctors.len(),
            _ => 0,
        }
    }

    /// A simple pattern. At depth 0 it matches everything.
    fn pattern(&mut self, ty: &Ty, depth: u32) -> String {
        if depth == 0 || self.chance(0.2) {
            return if self.chance(0.2) { "_".into() } else { self.pattern_variable(ty) };
        }
        if self.style.telling_types && (*ty == Ty::Any || self.chance(0.15)) {
            let tested = match ty {
                Ty::Any => self.ty(1),
                Ty::Int if self.refined => Ty::Refined(Relation::Above, self.index()),
                _ => ty.clone(),
            };
            let written = self.annotation(&tested);
            return format!("({}: {written})", self.pattern_variable(&tested));
        }
        match (ty, self.heads(ty)) {
            (Ty::Int | Ty::Refined(..), _) => self.rng.u32(..3).to_string(),
            (Ty::Float | Ty::Real(_), _) => self.pick(&["0.0", "-0.0", "1.5", "2.0"]).into(),
            (Ty::String, _) => "\"a\"".into(),
            (Ty::Loose(name, item), _) => {
                format!("({name}{{item = {}}})", self.pattern(item, depth - 1))
            }
            (Ty::List(element), _) if self.chance(0.3) => {
                format!("[{}]", self.pattern(element, depth - 1))
            }
            (_, 0) => self.pattern_variable(ty),
            (_, heads) => {
                let head = self.rng.usize(..heads);
                self.head(ty, head, depth - 1)
            }
        }
    }

    fn pattern_variable(&mut self, ty: &Ty) -> String {
        let name = self.fresh("x");
        self.scope.push((name.clone(), ty.clone()));
        name
    }

    fn head(&mut self, ty: &Ty, head: usize, depth: u32) -> String {
        let suffix = self.style.suffix;
        match (ty, head) {
            (Ty::Bool, _) => (head == 0).to_string(),
            (Ty::Pair(a, b), _) => {
                format!("({}, {})", self.pattern(a, depth), self.pattern(b, depth))
            }
            (Ty::List(_), 0) => "[]".into(),
            (Ty::List(element), _) => {
                format!("({} :: {})", self.pattern(element, depth), self.pattern(ty, depth))
            }
            (Ty::Option(_), 0) => "None".into(),
            (Ty::Option(content), _) => format!("(Some {})", self.pattern(content, depth)),
            (Ty::Vector(_), 0) => format!("({} _)", self.ctor_of("Vector", "Stop")),
            (Ty::Vector(length), _) => {
                let (more, rest) = (self.ctor_of("Vector", "More"), format!("({length} - 1)"));
                let first = self.pattern(&Ty::Int, depth);
                format!("({more} {first} {})", self.pattern(&Ty::Vector(rest), depth))
            }
            (Ty::Tree(_), 0) => self.ctor_of("Tree", "Leaf"),
            (Ty::Tree(_), _) => {
                self.helper("Tree");
                let key = self.pattern_variable(&Ty::Refined(Relation::Nat, "0".into()));
                format!("(Node{suffix} {key} {} _)", self.pattern(&Ty::Tree(key.clone()), depth))
            }
            (Ty::Wrap(content), _) => {
                format!("({} {})", self.helper("Wrap"), self.pattern(content, depth))
            }
            (Ty::Data(index, atom), _) => {
                self.ctor_pattern(&self.data[*index].ctors_at(atom)[head], depth)
            }
            _ => unreachable!("the type has no heads"),
        }
    }

    fn ctor_of(&mut self, helper: &'static str, ctor: &str) -> String {
        self.helper(helper);
        format!("{ctor}{}", self.style.suffix)
    }

    fn ctor_pattern(&mut self, ctor: &Ctor, depth: u32) -> String {
        let by_label = ctor.is_labelled && self.rng.bool();
        let (mut parts, mut known) = (Vec::new(), Vec::new());
        for (label, ty) in &ctor.fields {
            let ty = substituted(ty, &known);
            let is_index = ctor.fields.iter().any(|(_, other)| other.mentions(label));
            let part = if is_index { self.pattern_variable(&ty) } else { self.pattern(&ty, depth) };
            known.push((label.clone(), part.clone()));
            parts.push(if by_label { format!("{label} = {part}") } else { part });
        }
        match by_label {
            true => format!("({} {{{}}})", ctor.name, parts.join(", ")),
            false => format!("({} {})", ctor.name, parts.join(" ")),
        }
    }
}
