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
        let form = match self.rng.u32(..32) {
            0..8 => self.use_of_variable(ty, inner),
            8..11 => self.call_for(ty, inner),
            11..13 => {
                let condition = self.expr(&Ty::Bool, inner.max(1));
                let (then, otherwise) = (self.expr(ty, inner), self.expr(ty, inner));
                Some(format!("(if {condition} then {then} else {otherwise})"))
            }
            13..15 => Some(self.scoped(|this| this.binding(ty, inner))),
            15..18 => Some(self.matching(ty, inner)),
            18..21 => Some(self.annotated(ty, inner)),
            21 => {
                let param = self.ty(1);
                let function = self.expr(&Ty::function(param.clone(), ty.clone()), depth);
                Some(format!("({function} {})", self.expr(&param, inner)))
            }
            22 => Some(self.scoped(|this| this.rare(ty, inner))),
            _ => None,
        };
        form.unwrap_or_else(|| self.value(ty, depth))
    }

    /// A type that differs from `ty` in one place, which may be deep inside.
    fn near(&mut self, ty: &Ty) -> Ty {
        match (ty, self.rng.u32(..5)) {
            (Ty::Function(a, b), 0 | 1) => Ty::Function(self.near(a).into(), b.clone()),
            (Ty::Function(a, b), 2 | 3) => Ty::Function(a.clone(), self.near(b).into()),
            (Ty::Pair(a, b), 0 | 1) => Ty::Pair(self.near(a).into(), b.clone()),
            (Ty::Pair(a, b), 2 | 3) => Ty::Pair(a.clone(), self.near(b).into()),
            (Ty::List(element), 0..4) => Ty::List(self.near(element).into()),
            (Ty::Option(content), 0..4) => Ty::Option(self.near(content).into()),
            (Ty::Cell(content), 0..4) => Ty::Cell(self.near(content).into()),
            (Ty::Refined(..), 0..4) => Ty::Int,
            (Ty::Vector(_), 0..4) => Ty::Vector(self.index()),
            (Ty::Tree(_), 0..4) => Ty::Tree("9".into()),
            _ => self.ty(1),
        }
    }

    /// Whether a value of type `from` is offered for `to`. Some that may not fit are, too.
    fn serves(&mut self, from: &Ty, to: &Ty) -> bool {
        from == to || (from.resembles(to) && (*to == Ty::Int || self.chance(0.2)))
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
            Ty::Pair(first, second) => self
                .reach(format!("(fst {value})"), first, ty, depth)
                .or_else(|| self.reach(format!("(snd {value})"), second, ty, depth)),
            Ty::Cell(content) => {
                let put = Ty::Function(content.clone(), Ty::Int.into());
                self.reach(format!("{value}.put"), &put, ty, depth)
                    .or_else(|| self.reach(format!("{value}.get"), content, ty, depth))
            }
            Ty::Loose(_, item) => self.reach(format!("{value}.item"), item, ty, depth),
            Ty::Data(index) => {
                let ctors = self.data[*index].ctors.clone();
                let ctor = Some(self.pick(&ctors)).filter(|ctor| ctor.is_labelled)?;
                let (label, field) = self.pick(&ctor.fields);
                self.serves(&field, ty).then(|| format!("{value}.{label}"))
            }
            _ => None,
        }
    }

    fn call_for(&mut self, ty: &Ty, depth: u32) -> Option<String> {
        let mut functions = self.functions.clone();
        functions.retain(|function| self.serves(&function.result.instantiate(ty), ty));
        let function = (!functions.is_empty()).then(|| self.pick(&functions))?;
        Some(self.call(&function, ty, depth).0)
    }

    /// A call with `instance` for the type parameter, and its type.
    pub(super) fn call(&mut self, function: &Signature, instance: &Ty, depth: u32) -> (String, Ty) {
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
            let argument = match name == FUEL {
                true => self.rng.u32(..4).to_string(),
                false => self.expr(&ty, if is_index { 0 } else { depth }),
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
        let other = self.ty(1);
        match self.rng.u32(..5) {
            0 => format!("(print {}; {})", self.expr(&other, depth), self.expr(ty, depth)),
            1 => {
                let step = Ty::function(ty.clone(), Ty::function(other.clone(), ty.clone()));
                let (step, start) = (self.expr(&step, depth), self.expr(ty, depth));
                format!("(foldl {step} {start} {})", self.expr(&Ty::List(other.into()), depth))
            }
            2 => {
                let (name, argument) = (self.fresh("g"), self.expr(&other, depth));
                let (param, own) = self.parameter(&other);
                let result = self.result_annotation(ty);
                let body = self.countdown(&name, &[(own, other)], ty, depth);
                format!(
                    "(let rec {name} ({FUEL}: Int) {param}{result} = {body} in {name} 2 {argument})"
                )
            }
            3 if self.refined => self.dependent_function(ty, depth),
            _ => {
                let wrong = self.near(ty);
                let (value, ty) = (self.expr(&wrong, depth), self.annotation(ty));
                format!("({value} : ? : {ty})")
            }
        }
    }

    /// Casts a function to a type whose result mentions the argument, and calls it.
    fn dependent_function(&mut self, ty: &Ty, depth: u32) -> String {
        use super::types::Relation::{Above, AtMost, Equal, Parity};
        let (relation, param) = (self.pick(&[Above, AtMost, Equal, Parity]), self.fresh("d"));
        let result = Ty::Refined(relation, param.clone());
        let body = self.scoped(|this| {
            this.scope.push((param.clone(), Ty::Int));
            this.expr(&result, depth)
        });
        let (through, result) =
            (self.pick(&["", " : ?", " : Int -> Int"]), self.annotation(&result));
        let function = format!("(fn {param} => {body}{through} : ({param}: Int) -> {result})");
        let argument = self.expr(&Ty::Int, 0);
        let name = self.bind(&Ty::Refined(relation, argument.clone()));
        format!("(let {name} = {function} {argument} in {})", self.expr(ty, depth))
    }
}

pub(super) fn substituted(ty: &Ty, known: &[(String, String)]) -> Ty {
    known.iter().rfold(ty.clone(), |ty, (name, atom)| ty.substitute(name, atom))
}
