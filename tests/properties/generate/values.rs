//! The forms that build a value of each type.

use super::Generator;
use super::declarations::Ctor;
use super::types::{FLOAT_CONDITIONS, Relation, Ty};

impl Generator {
    pub(super) fn value(&mut self, ty: &Ty, depth: u32) -> String {
        let inner = depth.saturating_sub(1);
        match ty {
            Ty::Int => self.integer(depth),
            Ty::Bool => self.boolean(depth),
            Ty::String if depth > 0 && self.rng.bool() => {
                let shown = self.ty(1);
                format!("({} ++ show {})", self.expr(ty, inner), self.expr(&shown, inner))
            }
            Ty::String => self.pick(&["\"\"", "\"a\"", "\"é\\n\""]).into(),
            Ty::Unit => "()".into(),
            Ty::Float if depth > 0 && self.rng.bool() => {
                let operator = self.pick(&["+.", "-.", "*.", "/."]);
                format!("({} {operator} {})", self.expr(ty, inner), self.expr(ty, inner))
            }
            Ty::Float => self.pick(&["0.0", "(-0.0)", "(0.0 /. 0.0)", "1.5", "2e10"]).into(),
            Ty::Real(condition) => self.real(condition, depth),
            Ty::Truth => self.truth(depth),
            Ty::Any => {
                let hidden = self.ty(depth.min(1));
                format!("({} : ?)", self.expr(&hidden, inner))
            }
            Ty::Generic => {
                self.variable(ty).expect("a generic function has a parameter of its type")
            }
            Ty::Refined(relation, atom) => self.refined_value(*relation, atom, depth),
            Ty::Function(param, result) => self.scoped(|this| {
                let (written, _) = this.parameter(param);
                let annotation =
                    if this.chance(0.3) { this.result_annotation(result) } else { String::new() };
                format!("(fn {written}{annotation} => {})", this.expr(result, inner))
            }),
            Ty::Dependent(own, param, result) => self.scoped(|this| {
                let name = this.fresh("d");
                let written = this.annotation(param);
                let known = if written == "Int" { Ty::Int } else { (**param).clone() };
                this.scope.push((name.clone(), known));
                this.parameters.push(name.clone());
                let result = result.substitute(own, &name);
                let annotation = this.result_annotation(&result);
                format!("(fn ({name}: {written}){annotation} => {})", this.expr(&result, inner))
            }),
            Ty::Wrap(content) => format!("({} {})", self.helper("Wrap"), self.expr(content, inner)),
            Ty::Switch(content) => {
                let (switch, seen) = (self.helper("Switch"), self.list(content, 0));
                if self.chance(0.2) {
                    return format!("({switch} {seen} false ())");
                }
                let act = self.expr(&Ty::Function(content.clone(), Ty::Int.into()), inner);
                format!("({switch} {seen} true {act})")
            }
            Ty::Pair(a, b) => format!("({}, {})", self.expr(a, inner), self.expr(b, inner)),
            Ty::List(element) => self.list(element, depth),
            Ty::Option(_) if self.chance(0.25) => "None".into(),
            Ty::Option(content) => format!("(Some {})", self.expr(content, inner)),
            Ty::Data(index, atom) => {
                let ctors = self.data[*index].ctors_at(atom);
                let ctor = if depth == 0 { ctors[0].clone() } else { self.pick(&ctors) };
                self.built_with(ty, &ctor, inner)
            }
            Ty::Loose(name, item) => format!("({name}{{item = {}}})", self.expr(item, inner)),
            Ty::Cell(content) => {
                let put = self.expr(&Ty::Function(content.clone(), Ty::Int.into()), inner);
                format!("({} {} {put})", self.helper("Cell"), self.expr(content, inner))
            }
            Ty::Longer(atom) => {
                let (name, list) = (self.fresh("v"), self.expr(&Ty::List(Ty::Int.into()), inner));
                let longer =
                    self.pick(&["1 :: 2 :: #", "append # [1, 2, 3]", "([1, 2, 3, 4] : ?)"]);
                let longer = longer.replace('#', &name);
                format!(
                    "(let {name} = {list} in if length {name} > {atom} then {name} else {longer})"
                )
            }
            Ty::Vector(length) => self.vector(length),
            Ty::Tree(limit) => self.tree(limit, depth),
            Ty::Computed(atom, first, second) => self.computed(ty, atom, [first, second], inner),
        }
    }

    fn computed(&mut self, ty: &Ty, atom: &str, [first, second]: [&Ty; 2], depth: u32) -> String {
        if let Ok(number) = atom.parse::<i64>() {
            return self.expr(if number > 0 { first } else { second }, depth);
        }
        let (a, b) = (self.expr(first, depth), self.expr(second, depth));
        // Where the checker knows the atom, it would reject the branch that is not taken.
        if self.parameters.iter().any(|name| name == atom) {
            return format!("(if {atom} > 0 then {a} else {b} : {})", self.annotation(ty));
        }
        let (first, second) = (self.written(first, 0.0), self.written(second, 0.0));
        format!("({} {atom} {first} {second} {a} {b})", self.helper("choose"))
    }

    /// A float that meets the condition, or one that has passed a test much like it.
    fn real(&mut self, condition: &'static str, depth: u32) -> String {
        let (_, sure) = FLOAT_CONDITIONS.iter().find(|(own, _)| *own == condition).unwrap();
        if depth == 0 || self.chance(0.3) {
            return sure.to_string();
        }
        let test = if self.chance(0.25) { self.pick(&FLOAT_CONDITIONS).0 } else { condition };
        let name = self.fresh("v");
        let any = self.expr(&Ty::Float, depth - 1);
        format!("(let {name} = {any} in if {} then {name} else {sure})", test.replace('#', &name))
    }

    /// A claim that holds, but not of all floats or not under both semantics.
    fn truth(&mut self, depth: u32) -> String {
        let Some(inner) = depth.checked_sub(1) else { return "true".into() };
        if self.chance(self.style.careless) {
            return self.expr(&Ty::Bool, depth);
        }
        let mut ty = self.ty(1);
        if ty.has_function() {
            ty = Ty::Float;
        }
        let (a, b) = (self.fresh("v"), self.fresh("v"));
        let first = self.expr(&ty, inner);
        match self.rng.u32(..5) {
            4 if self.style.telling_types => {
                // Only a lazy cast lets a function of another type through.
                let function = self.expr(&Ty::function(Ty::Int, Ty::Int), inner);
                let tested = self.pick(&["Bool -> Bool", "Int -> Nat", "? -> String"]);
                let test =
                    format!("match {function} : ? with | (_g: {tested}) => true | _ => false end");
                format!("(let {a} = {test} in {a})")
            }
            0 => format!("(cast {{b: Bool | b}} {})", self.expr(&Ty::Bool, depth)),
            1 | 2 => format!("(let {a} = {first} in {a} == {a})"),
            _ => {
                let claim = format!("{a} != {b} || show {a} == show {b}");
                format!("(let {a} = {first} in let {b} = {} in {claim})", self.expr(&ty, inner))
            }
        }
    }

    pub(super) fn literal(&mut self) -> String {
        match self.rng.i32(-2..9) {
            8 if self.chance(0.1) => "9223372036854775807".into(),
            n if n < 0 => format!("({n})"),
            n => n.to_string(),
        }
    }

    fn integer(&mut self, depth: u32) -> String {
        if depth == 0 {
            return self.literal();
        }
        let left = self.expr(&Ty::Int, depth - 1);
        match self.rng.u32(..10) {
            0 => {
                let element = self.ty(0);
                format!("({left} + length {})", self.expr(&Ty::List(element.into()), depth - 1))
            }
            1 | 2 if self.refined => {
                let divisor = self.expr(&Ty::non_zero(), depth - 1);
                format!("({left} {} {divisor})", self.pick(&["/", "%"]))
            }
            3 if self.refined => format!("({} {left})", self.helper("abs")),
            4 => format!("({left} * {})", self.expr(&Ty::Int, 0)),
            _ => format!("({left} {} {})", self.pick(&["+", "-"]), self.expr(&Ty::Int, depth - 1)),
        }
    }

    fn boolean(&mut self, depth: u32) -> String {
        if depth == 0 {
            return self.pick(&["true", "false"]).into();
        }
        let (operand, operators): (_, &[_]) = match self.rng.u32(..8) {
            0 => return format!("(not {})", self.expr(&Ty::Bool, depth - 1)),
            1 | 2 => (Ty::Bool, &["&&", "||"]),
            4 if self.chance(0.3) => (Ty::Float, &["==", "!=", "<.", ">=."]),
            3 => {
                (Some(self.ty(1)).filter(|ty| !ty.has_function()).unwrap_or(Ty::Int), &["==", "!="])
            }
            _ => (Ty::Int, &["<", "<=", ">", ">=", "==", "!="]),
        };
        let (left, right) = (self.expr(&operand, depth - 1), self.expr(&operand, depth - 1));
        format!("({left} {} {right})", self.pick(operators))
    }

    /// An integer that stands in the relation to `atom`, or one that is likely to.
    fn refined_value(&mut self, relation: Relation, atom: &str, depth: u32) -> String {
        let small = self.rng.u32(1..4);
        let sure = match relation {
            Relation::Nat | Relation::NonZero | Relation::Loud => small.to_string(),
            Relation::Divides | Relation::Reaches => small.to_string(),
            Relation::Quotient => (10 + small).to_string(),
            Relation::Even => (2 * small).to_string(),
            Relation::Above | Relation::Range => format!("({atom} + {small})"),
            Relation::AtMost => format!("({atom} - {small} + 1)"),
            Relation::Equal => format!("(1 + {atom})"),
            Relation::Parity => format!("({atom} - 2 * {})", self.expr(&Ty::Int, 0)),
        };
        if self.chance(self.style.careless / if depth == 0 { 4.0 } else { 1.0 }) {
            return self.expr(&Ty::Int, depth);
        }
        if depth == 0 {
            return sure;
        }
        let any = self.expr(&Ty::Int, depth - 1);
        match self.rng.u32(..20) {
            3 | 4 => format!("({any} : ?)"),
            5 => {
                let ty = self.written(&Ty::Refined(relation, atom.into()), 0.0);
                format!("(cast {ty} {any})")
            }
            6..16 => {
                let name = self.fresh("v");
                // A test that is slightly off is the likeliest to be taken for a proof.
                let bound = if self.chance(0.15) { self.index() } else { atom.into() };
                let condition = self.condition(relation, &name, &bound);
                let otherwise = match self.rng.u32(..12) {
                    0 => format!("{} 0", self.helper("never")),
                    1 => "panic \"no\"".into(),
                    _ => sure,
                };
                format!("(let {name} = {any} in if {condition} then {name} else {otherwise})")
            }
            _ => sure,
        }
    }

    fn list(&mut self, element: &Ty, depth: u32) -> String {
        let (list, inner) = (Ty::List(element.clone().into()), depth.saturating_sub(1));
        match if depth == 0 { 9 } else { self.rng.u32(..10) } {
            0 | 1 => format!("({} :: {})", self.expr(element, inner), self.expr(&list, inner)),
            2 => {
                let source = self.ty(1);
                let function = match self.rng.bool() {
                    true => self.lambda(&[&source], element, inner),
                    false => self.expr(&Ty::function(source.clone(), element.clone()), inner),
                };
                format!("(map {function} {})", self.expr(&Ty::List(source.into()), inner))
            }
            3 => {
                let keep = self.lambda(&[element], &Ty::Bool, inner);
                format!("(filter {keep} {})", self.expr(&list, inner))
            }
            4 => format!("(append {} (reverse {}))", self.expr(&list, inner), self.expr(&list, 0)),
            _ => {
                let elements: Vec<_> =
                    (0..self.rng.usize(..3)).map(|_| self.expr(element, inner)).collect();
                format!("[{}]", elements.join(", "))
            }
        }
    }

    /// A value of the data type `ty`, by position, by label or by a cast that classifies.
    pub(super) fn built_with(&mut self, ty: &Ty, ctor: &Ctor, depth: u32) -> String {
        let Ty::Data(index, atom) = ty else { unreachable!("only data has constructors") };
        let (values, _) = self.arguments(&ctor.fields, &Ty::Generic, depth);
        let is_sole = self.data[*index].ctors.len() == 1 && !self.data[*index].is_open;
        if self.style.telling_types && is_sole && ctor.is_labelled && self.rng.bool() {
            let record = self.record(ctor, values);
            return format!("({record} : {})", self.written(ty, 0.0));
        }
        let mut value = format!("({} {})", ctor.name, values.join(" "));
        if ctor.is_labelled && self.chance(0.6) {
            let labelled = |((label, _), value): (&(String, Ty), _)| format!("{label} = {value}");
            let mut fields: Vec<_> = ctor.fields.iter().zip(values).map(labelled).collect();
            self.rng.shuffle(&mut fields);
            value = format!("({} {{{}}})", ctor.name, fields.join(", "));
        }
        if !atom.is_empty() && self.chance(0.7) {
            value = format!("({value} : {})", self.written(ty, 0.0));
        }
        let is_plain = ctor.fields.iter().all(|(_, ty)| !ty.has_function());
        if self.style.telling_types && is_plain && self.chance(0.12) {
            // With each constructor made an unclassified namesake.
            return format!("(fromJSON (toJSON {value}))");
        }
        value
    }

    fn vector(&mut self, length: &str) -> String {
        let (fill, suffix) = (self.helper("fill"), self.style.suffix);
        match length.parse() {
            Ok(count @ 0..4) if self.rng.bool() => {
                let more = |rest, _| format!("(More{suffix} {} {rest})", self.literal());
                (0..count).fold(format!("(Stop{suffix} ())"), more)
            }
            _ => format!("({fill} {length})"),
        }
    }

    fn tree(&mut self, limit: &str, depth: u32) -> String {
        let (insert, leaf) = (self.helper("insert"), format!("Leaf{}", self.style.suffix));
        if depth == 0 {
            return leaf;
        }
        let (key, rest) = (self.rng.u32(..3), self.expr(&Ty::Tree(limit.into()), depth - 1));
        format!("(if {key} < {limit} then {insert} 0 {limit} {rest} {key} else {leaf})")
    }
}
