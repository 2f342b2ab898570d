//! The bare expressions, which put a program's definitions to use and to misuse.

use super::Generator;
use super::declarations::FUNCTION_LABEL;
use super::types::Ty;

impl Generator {
    pub(super) fn bare_expressions(&mut self) {
        for signature in self.functions.clone() {
            for _ in 0..2 {
                let instance = self.ty(1);
                let (call, result) = self.call(&signature, &instance, 1);
                self.show_off(call, &result);
            }
        }
        for index in 0..self.data.len() {
            if self.chance(0.7) {
                let leak = self.leak(index);
                self.items.push(leak);
            }
        }
        let ty = self.ty(2);
        let expr = self.expr(&ty, 3);
        self.show_off(expr, &ty);
        if self.refined && self.chance(0.3) {
            self.join_functions();
        }
        if self.refined && self.chance(0.15) {
            self.compare_with_itself();
        }
        if self.refined && self.chance(0.05) {
            self.nest_in_itself();
        }
        if self.refined && self.style.telling_types && self.chance(0.2) {
            self.test_classification();
        }
    }

    pub(super) fn show_off(&mut self, value: String, ty: &Ty) {
        let item = match ty.has_function() && self.chance(0.25) {
            true => self.misuse(format!("({value} : ?)"), ty, 3),
            false => self.observe(value, ty),
        };
        self.items.push(item);
    }

    /// Calls the functions in a value, whose casts would otherwise never be put to the test.
    fn observe(&mut self, value: String, ty: &Ty) -> String {
        if !ty.has_function() {
            return value;
        }
        match ty {
            Ty::Function(param, result) => {
                let argument = self.expr(param, 1);
                self.observe(format!("({value} {argument})"), result)
            }
            Ty::Dependent(name, param, result) => {
                let argument = self.index_argument(param);
                self.observe(format!("({value} {argument})"), &result.substitute(name, &argument))
            }
            Ty::Pair(first, second) => {
                let (a, b) = (self.fresh("p"), self.fresh("p"));
                let seen = (self.observe(a.clone(), first), self.observe(b.clone(), second));
                format!("(let ({a}, {b}) = {value} in ({}, {}))", seen.0, seen.1)
            }
            Ty::Cell(content) => format!("({value}.put {})", self.expr(content, 1)),
            Ty::Switch(content) => self.switched(&value, content, 1),
            Ty::List(element) => {
                let name = self.fresh("p");
                format!("(map (fn {name} => {}) {value})", self.observe(name.clone(), element))
            }
            _ => self.misuse(format!("({value} : ?)"), ty, 3),
        }
    }

    /// Calls a function within a value of unknown type, often with an argument that is wrong.
    fn misuse(&mut self, value: String, ty: &Ty, depth: u32) -> String {
        let Some(inner) = depth.checked_sub(1) else { return value };
        let taking = |param: &Ty| Ty::function(param.clone(), Ty::Int);
        match ty {
            Ty::Function(param, result) => {
                let argument = self.doubtful_argument(param);
                self.misuse(format!("({value} {argument})"), result, inner)
            }
            Ty::Dependent(name, _, result) => {
                let argument = self.pick(&["0", "0", "1", "2", "\"a\""]);
                let index = if argument.starts_with('"') { "1" } else { argument };
                self.misuse(format!("({value} {argument})"), &result.substitute(name, index), inner)
            }
            Ty::Pair(a, _) if a.has_function() => self.misuse(format!("(fst {value})"), a, inner),
            Ty::Pair(_, b) => self.misuse(format!("(snd {value})"), b, inner),
            Ty::List(element) if ty.has_function() => {
                self.misuse(format!("{value}.head"), element, inner)
            }
            Ty::Option(content) | Ty::Wrap(content) if ty.has_function() => {
                self.misuse(format!("{value}._1"), content, inner)
            }
            Ty::Loose(_, item) => self.misuse(format!("{value}.item"), item, inner),
            Ty::Cell(content) => self.misuse(format!("{value}.put"), &taking(content), inner),
            Ty::Switch(content) => self.misuse(format!("{value}.act"), &taking(content), inner),
            Ty::Computed(_, first, _) => self.misuse(value, first, depth),
            Ty::Data(index, atom) => {
                // Nested data is most often built with the first constructor.
                let ctor = self.data[*index].ctors_at(atom).remove(0);
                match ctor.fields.iter().position(|(_, ty)| ty.has_function()) {
                    Some(field) => {
                        let part = format!("{value}.{}", ctor.label(field));
                        self.misuse(part, &ctor.fields[field].1, inner)
                    }
                    None => value,
                }
            }
            _ => value,
        }
    }

    fn doubtful_argument(&mut self, param: &Ty) -> String {
        let ty = if self.chance(0.6) { self.near(param) } else { param.clone() };
        format!("({} : ?)", self.expr(&ty, 0))
    }

    /// Builds data, takes its type away, and misuses a field.
    fn leak(&mut self, index: usize) -> String {
        let data = self.data[index].clone();
        let atom = if data.param.is_some() { self.index() } else { String::new() };
        let ctors = data.ctors_at(&atom);
        let ctor = if self.rng.bool() { ctors[ctors.len() - 1].clone() } else { self.pick(&ctors) };
        let value = self.built_with(&Ty::Data(index, atom.clone()), &ctor, 1);
        let is_promising = |ty: &Ty| ty.has_function() || matches!(ty, Ty::Data(..));
        let Some(field) = ctor.fields.iter().rposition(|(_, ty)| is_promising(ty)) else {
            return value;
        };
        let label = ctor.label(field);
        // Nothing here knows the values of the earlier fields, so any number stands for them.
        let forget = |ty: Ty, (label, _): &(String, Ty)| ty.substitute(label, "1");
        let ty = ctor.fields.iter().fold(ctor.fields[field].1.clone(), forget);
        if let (Some(caller), Ty::Function(param, _)) = (&data.caller, &ty)
            && label == FUNCTION_LABEL
        {
            return format!("({caller} {value} {})", self.doubtful_argument(param));
        }
        let hidden = match &data.hider {
            Some(hider) => format!("({hider} {atom} {value})"),
            None => format!("({value} : ?)"),
        };
        if self.chance(0.3) {
            let name = self.fresh("p");
            let used = self.misuse(name.clone(), &ty, 3);
            let pattern = match ctor.is_labelled {
                true => format!("{{{label} = {name}}}"),
                false => {
                    let part = |place| if place == field { name.as_str() } else { "_" };
                    (0..ctor.fields.len()).map(part).collect::<Vec<_>>().join(" ")
                }
            };
            let used = used.replacen(&name, &format!("({name} : ?)"), 1);
            return format!(
                "match {hidden} with | {} {pattern} => {used} | _ => (0 : ?) end",
                ctor.name
            );
        }
        self.misuse(format!("{hidden}.{label}"), &ty, 3)
    }

    /// Declares data with a field whose refinement looks into that same data, and builds some.
    fn nest_in_itself(&mut self) {
        let (name, label) = (self.global("D"), self.fresh("l"));
        let kids = match self.rng.u32(..3) {
            0 => format!("r.{label}"),
            1 => format!("match r with | {name} _ kids => kids end"),
            _ => {
                let getter = self.global("f");
                self.items.push(format!("let {getter} (r: {name}) = r.{label}"));
                format!("({getter} r)")
            }
        };
        let condition = self.pick(&["length # <= 1", "length # < size", "# == [] || r.size > 0"]);
        let ty = format!("List {{r: {name} | {}}}", condition.replace('#', &kids));
        self.items.push(format!("data {name} = {name} {{size: Int, {label}: {ty}}}"));
        let mut value = format!("({name} 1 {})", self.pick(&["[]", "[]", "(\"a\" : ?)"]));
        for _ in 0..self.rng.usize(1..3) {
            let copies = vec![value; self.rng.usize(1..3)];
            value = format!("({name} {} ([{}] : ?))", self.rng.u32(..4), copies.join(", "));
        }
        self.items.push(format!("length {value}.{label}.head.{label}"));
    }

    /// Claims that a value equals itself, where a float may lie deep inside it.
    fn compare_with_itself(&mut self) {
        let mut ty = self.pick(&[Ty::Float, Ty::Float, Ty::Int]);
        for _ in 0..self.rng.usize(..3) {
            let part = Box::new(ty);
            ty = self.pick(&[Ty::Wrap(part.clone()), Ty::List(part.clone()), Ty::Option(part)]);
        }
        let (mut written, mut value) = (self.written(&ty, 0.0), self.value(&ty, 0));
        if self.chance(0.3) {
            let length = self.rng.usize(1..12);
            written = format!("{} {length} {written}", self.helper("Row"));
            value = format!("({}{value})", "1, ".repeat(length));
        }
        let name = self.global("f");
        self.items.push(format!("let {name} (a: {written}) : {{b: Bool | b}} = a == a"));
        self.items.push(format!("{name} {value}"));
    }
}
