//! The forms that can have any type. Every expression is written as an atom.

use super::types::Ty;
use super::{FUEL, Generator, Signature};

impl Generator {
    pub(super) fn expr(&mut self, ty: &Ty, depth: u32) -> String {
        if self.chance(self.lies) {
            let other = self.near(ty);
            return format!("({} : ?)", self.expr(&other, depth.saturating_sub(1)));
        }
        let Some(inner) = depth.checked_sub(1) else {
            let variable = self.variable(ty).filter(|_| self.chance(0.75));
            return variable.unwrap_or_else(|| self.value(ty, 0));
        };
        let form = match self.rng.u32(..38) {
            0..8 => self.use_of_variable(ty, inner),
            8..11 => self.call_for(ty, inner),
            11..13 => Some(self.conditional(ty, inner)),
            13..15 => Some(self.scoped(|this| this.binding(ty, inner))),
            15..18 => Some(self.matching(ty, inner)),
            18..21 => Some(self.annotated(ty, inner)),
            21 => {
                let param = self.ty(1);
                let function = self.expr(&Ty::function(param.clone(), ty.clone()), depth);
                Some(format!("({function} {})", self.expr(&param, inner)))
            }
            22 => Some(self.scoped(|this| this.rare(ty, inner))),
            23 => Some(self.joined(ty, inner)),
            24 => Some(self.generic_call(ty, inner)),
            25 => Some(self.scoped(|this| this.local_function(ty, inner))),
            26 => Some(format!("(print {}; {})", self.literal(), self.expr(ty, depth))),
            _ => None,
        };
        form.unwrap_or_else(|| self.value(ty, depth))
    }

    fn conditional(&mut self, ty: &Ty, depth: u32) -> String {
        let integers = self.integers();
        if self.refined && !integers.is_empty() && self.chance(0.3) {
            let name = self.pick(&integers);
            let then = self.scoped(|this| {
                this.scope.push((name.clone(), Ty::non_zero()));
                this.expr(ty, depth)
            });
            return format!("(if {name} != 0 then {then} else {})", self.expr(ty, depth));
        }
        let condition = self.expr(&Ty::Bool, depth.max(1));
        let (then, otherwise) = (self.expr(ty, depth), self.expr(ty, depth));
        format!("(if {condition} then {then} else {otherwise})")
    }

    /// A type that differs from `ty` in one place, which may be deep inside.
    pub(super) fn near(&mut self, ty: &Ty) -> Ty {
        match (ty, self.rng.u32(..5)) {
            (Ty::Function(a, b), 0 | 1) => Ty::Function(self.near(a).into(), b.clone()),
            (Ty::Function(a, b), 2 | 3) => Ty::Function(a.clone(), self.near(b).into()),
            (Ty::Pair(a, b), 0 | 1) => Ty::Pair(self.near(a).into(), b.clone()),
            (Ty::Pair(a, b), 2 | 3) => Ty::Pair(a.clone(), self.near(b).into()),
            (Ty::List(element), 0..4) => Ty::List(self.near(element).into()),
            (Ty::Option(content), 0..4) => Ty::Option(self.near(content).into()),
            (Ty::Cell(content), 0..4) => Ty::Cell(self.near(content).into()),
            (Ty::Wrap(content), 0..4) => Ty::Wrap(self.near(content).into()),
            (Ty::Switch(content), 0..4) => Ty::Switch(self.near(content).into()),
            (Ty::Refined(..) | Ty::Real(_) | Ty::Truth | Ty::Dependent(..), 0..4) => ty.unrefined(),
            (Ty::Data(index, atom), 0..4) if !atom.is_empty() => self.data_type(*index),
            (Ty::Vector(_), 0..4) => Ty::Vector(self.index()),
            (Ty::Tree(_), 0..4) => Ty::Tree("9".into()),
            _ => self.ty(1),
        }
    }

    /// Whether a value of type `from` is offered for `to`. Some that may not fit are, too.
    fn serves(&mut self, from: &Ty, to: &Ty) -> bool {
        from == to
            || (from.resembles(to)
                && (matches!(to, Ty::Int | Ty::Bool | Ty::Float) || self.chance(0.2)))
    }

    pub(super) fn variable(&mut self, ty: &Ty) -> Option<String> {
        let mut found = self.scope.clone();
        found.retain(|(_, own)| self.serves(own, ty));
        (!found.is_empty()).then(|| self.pick(&found).0)
    }

    /// A variable, called or taken apart until it gives a `ty`.
    fn use_of_variable(&mut self, ty: &Ty, depth: u32) -> Option<String> {
        let mut variables = self.scope.clone();
        self.rng.shuffle(&mut variables);
        variables.into_iter().find_map(|(name, own)| self.reach(name, &own, ty, depth))
    }

    fn reach(&mut self, value: String, own: &Ty, ty: &Ty, depth: u32) -> Option<String> {
        if self.serves(own, ty) || (*own == Ty::Any && self.chance(0.15)) {
            return Some(value);
        }
        match own {
            Ty::Function(param, result) => {
                // The argument is made only once it is known to be needed.
                let hole = self.fresh("§") + "§";
                let call = self.reach(format!("({value} {hole})"), result, ty, depth)?;
                Some(call.replace(&hole, &self.expr(param, depth)))
            }
            Ty::Dependent(name, param, result) => {
                let argument = self.index_argument(param);
                let result = result.substitute(name, &argument);
                self.reach(format!("({value} {argument})"), &result, ty, depth)
            }
            Ty::Computed(atom, first, _) if self.parameters.contains(atom) => {
                let then = self.reach(value, first, ty, depth)?;
                Some(format!("(if {atom} > 0 then {then} else {})", self.expr(ty, 0)))
            }
            Ty::Switch(content) if *ty == Ty::Int => Some(self.switched(&value, content, depth)),
            Ty::Wrap(content) => self.reach(format!("{value}._1"), content, ty, depth),
            Ty::Pair(first, second) => self
                .reach(format!("(fst {value})"), first, ty, depth)
                .or_else(|| self.reach(format!("(snd {value})"), second, ty, depth)),
            Ty::Cell(content) => {
                let put = Ty::Function(content.clone(), Ty::Int.into());
                self.reach(format!("{value}.put"), &put, ty, depth)
                    .or_else(|| self.reach(format!("{value}.get"), content, ty, depth))
            }
            Ty::Loose(_, item) => self.reach(format!("{value}.item"), item, ty, depth),
            Ty::Data(index, atom) => {
                let ctors = self.data[*index].ctors_at(atom);
                let ctor = Some(self.pick(&ctors)).filter(|ctor| ctor.is_labelled)?;
                let (label, field) = self.pick(&ctor.fields);
                let is_dependent = ctor.fields.iter().any(|(other, _)| field.mentions(other));
                if is_dependent || matches!(field, Ty::Data(..)) {
                    return self.serves(&field, ty).then(|| format!("{value}.{label}"));
                }
                self.reach(format!("{value}.{label}"), &field, ty, depth)
            }
            _ => None,
        }
    }

    /// Calls the function in a `Switch`, if it is on.
    pub(super) fn switched(&mut self, value: &str, content: &Ty, depth: u32) -> String {
        let (on, act) = (self.fresh("p"), self.fresh("p"));
        let pattern = format!("{} _ {on} {act}", self.helper("Switch"));
        let call = format!("{act} {}", self.expr(content, depth));
        format!("match {value} with | {pattern} => if {on} then {call} else 0 end")
    }

    /// A small argument that a type will mention.
    pub(super) fn index_argument(&mut self, ty: &Ty) -> String {
        // Later types may divide by it, so they must not be computed before it is checked.
        if *ty == Ty::non_zero() && self.chance(0.15) {
            return "(0 : ?)".into();
        }
        let argument = self.expr(ty, 0);
        if self.chance(0.1) { format!("(print \"index\"; {argument})") } else { argument }
    }

    fn call_for(&mut self, ty: &Ty, depth: u32) -> Option<String> {
        let mut functions = self.functions.clone();
        functions.retain(|function| self.serves(&function.result_at(ty), ty));
        let function = (!functions.is_empty()).then(|| self.pick(&functions))?;
        Some(self.call(&function, ty, depth).0)
    }

    /// A call with `instance` for the type parameter, and its type.
    pub(super) fn call(&mut self, function: &Signature, instance: &Ty, depth: u32) -> (String, Ty) {
        let instance = if function.is_generic { instance } else { &Ty::Generic };
        let (arguments, known) = self.arguments(&function.params, instance, depth);
        let result = substituted(&function.result, &known).instantiate(instance);
        (format!("({} {})", function.name, arguments.join(" ")), result)
    }

    /// A value for each parameter, and the atoms that later types mention in their place.
    pub(super) fn arguments(
        &mut self,
        params: &[(String, Ty)],
        instance: &Ty,
        depth: u32,
    ) -> (Vec<String>, Vec<(String, String)>) {
        let (mut arguments, mut known) = (Vec::new(), Vec::new());
        for (name, ty) in params {
            let ty = substituted(ty, &known).instantiate(instance);
            let is_index = params.iter().any(|(_, other)| other.mentions(name));
            let argument = if name == FUEL {
                self.rng.u32(..4).to_string()
            } else if is_index {
                self.index_argument(&ty)
            } else {
                self.expr(&ty, depth)
            };
            known.push((name.clone(), argument.clone()));
            arguments.push(argument);
        }
        (arguments, known)
    }

    fn binding(&mut self, ty: &Ty, depth: u32) -> String {
        let function = self.functions.last().cloned().filter(|_| self.chance(0.3));
        let (value, own) = match function {
            Some(function) => self.call(&function, &Ty::Int, depth),
            None => {
                let own = self.ty(2);
                (self.expr(&own, depth), own)
            }
        };
        let annotation = self.result_annotation(&own);
        let name = self.bind(&own);
        format!("(let {name}{annotation} = {value} in {})", self.expr(ty, depth))
    }

    fn annotated(&mut self, ty: &Ty, depth: u32) -> String {
        let value = self.expr(ty, depth);
        let blur = if self.blur > 0.0 { 0.4 } else { 0.0 };
        let (first, second) = (self.written(ty, blur), self.annotation(ty));
        match self.rng.u32(..8) {
            0 => format!("(cast {second} {value})"),
            1 => format!("(unbox {second} (box {first} {value}))"),
            2..5 => format!("({value} : {first} : {second})"),
            5 => format!("({value} : {first} : {} : {second})", self.written(ty, blur)),
            _ => format!("({value} : {first})"),
        }
    }

    fn rare(&mut self, ty: &Ty, depth: u32) -> String {
        match self.rng.u32(..5) {
            0 => {
                let other = self.ty(1);
                format!("(print {}; {})", self.expr(&other, depth), self.expr(ty, depth))
            }
            1 | 2 if self.style.telling_types => self.function_test(ty, depth),
            3 if self.refined => self.dependent_call(ty, depth),
            _ => {
                let wrong = self.near(ty);
                let (value, ty) = (self.expr(&wrong, depth), self.annotation(ty));
                format!("({value} : ? : {ty})")
            }
        }
    }
}

pub(super) fn substituted(ty: &Ty, known: &[(String, String)]) -> Ty {
    known.iter().rfold(ty.clone(), |ty, (name, atom)| ty.substitute(name, atom))
}
