//! Local functions, and `fn`s that are passed to generic functions.

use super::types::Ty;
use super::{FUEL, Generator, Signature};

impl Generator {
    /// A `fn`. Its parameter may go without a type even in a program that is fully annotated.
    pub(super) fn lambda(&mut self, params: &[&Ty], result: &Ty, depth: u32) -> String {
        self.scoped(|this| {
            let written: Vec<_> = params.iter().map(|ty| this.inner_parameter(ty).0).collect();
            format!("(fn {} => {})", written.join(" "), this.expr(result, depth))
        })
    }

    /// Its annotation may say less than the body relies on, which only the calls make good.
    fn inner_parameter(&mut self, ty: &Ty) -> (String, String) {
        match self.rng.u32(..5) {
            0 | 1 => {
                let name = self.bind(ty);
                (name.clone(), name)
            }
            2 if ty.is_integer() => {
                let name = self.bind(ty);
                (format!("({name}: Int)"), name)
            }
            _ => self.parameter(ty),
        }
    }

    pub(super) fn generic_call(&mut self, ty: &Ty, depth: u32) -> String {
        let other = self.ty(1);
        match self.rng.u32(if self.style.go_betweens { 0..7 } else { 4..7 }) {
            0 => format!("({} {})", self.helper("same"), self.expr(ty, depth)),
            1 => format!("({} {})", self.helper("forget"), self.expr(ty, depth)),
            2 => {
                let function = self.lambda(&[&other], ty, depth);
                format!("({} {function} {})", self.helper("apply"), self.expr(&other, depth))
            }
            3 => {
                let function = self.lambda(&[&other], ty, depth);
                format!("({} {} {function})", self.helper("feed"), self.expr(&other, depth))
            }
            4 => {
                let function = self.lambda(&[&other], ty, depth);
                format!("(map {function} [{}]).head", self.expr(&other, depth))
            }
            _ => {
                let step = self.lambda(&[ty, &other], ty, depth);
                let start = self.expr(ty, depth);
                format!("(foldl {step} {start} {})", self.expr(&Ty::List(other.into()), depth))
            }
        }
    }

    pub(super) fn local_function(&mut self, ty: &Ty, depth: u32) -> String {
        let name = self.fresh("g");
        let (definition, signature) = self.scoped(|this| match this.rng.u32(..4) {
            0 => this.recursive_value(name, ty, depth),
            kind => this.local_definition(name, kind == 1, ty, depth),
        });
        let (call, _) = self.call(&signature, &Ty::Generic, depth);
        self.functions.push(signature);
        if self.chance(0.6) {
            return format!("({definition} in {call})");
        }
        let result = self.bind(ty);
        format!("({definition} in let {result} = {call} in {})", self.expr(ty, depth))
    }

    fn local_definition(
        &mut self,
        name: String,
        is_recursive: bool,
        result: &Ty,
        depth: u32,
    ) -> (String, Signature) {
        let mut header = format!("let {name}");
        let mut params = Vec::new();
        if is_recursive {
            header = format!("let rec {name} ({FUEL}: Int)");
            params.push((FUEL.to_owned(), Ty::Int));
        }
        for _ in 0..self.rng.usize(1..3) {
            let ty = self.ty(1);
            let (written, name) = self.inner_parameter(&ty);
            header += &format!(" {written}");
            params.push((name, ty));
        }
        header += &self.result_annotation(result);
        let body = match is_recursive {
            true => self.countdown(&name, &params[1..], result, depth + 1),
            false => self.expr(result, depth),
        };
        (
            format!("{header} = {body}"),
            Signature { name, params, result: result.clone(), is_generic: false },
        )
    }

    /// A recursive function that is the value of a computation, which must run only once.
    fn recursive_value(&mut self, name: String, result: &Ty, depth: u32) -> (String, Signature) {
        let written = self.annotation(&Ty::function(Ty::Int, result.clone()));
        let body = self.countdown(&name, &[], result, depth + 1);
        let value = format!("(print \"once\"; fn ({FUEL}: Int) => {body})");
        let definition = format!("let rec {name} : {written} = {value}");
        let params = vec![(FUEL.to_owned(), Ty::Int)];
        (definition, Signature { name, params, result: result.clone(), is_generic: false })
    }

    /// Casts a dependent function and calls it.
    pub(super) fn dependent_call(&mut self, ty: &Ty, depth: u32) -> String {
        let param = self.fresh("d");
        let result = self.related_to(param.clone());
        let own = Ty::Dependent(param.clone(), Ty::Int.into(), result.clone().into());
        let function = self.expr(&own, depth);
        let through = self.pick(&["", " : ?", " : Int -> Int"]);
        let function = format!("({function}{through} : {})", self.annotation(&own));
        let argument = self.index_argument(&Ty::Int);
        let name = self.bind(&result.substitute(&param, &argument));
        format!("(let {name} = {function} {argument} in {})", self.expr(ty, depth))
    }
}
