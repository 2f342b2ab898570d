//! The forms that build a value of each type.

use super::Generator;
use super::types::{Relation, Ty};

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
                format!("({} +. {})", self.expr(ty, inner), self.expr(ty, inner))
            }
            Ty::Float => self.pick(&["0.0", "1.5", "2e10"]).into(),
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
            Ty::Pair(a, b) => format!("({}, {})", self.expr(a, inner), self.expr(b, inner)),
            Ty::List(element) => self.list(element, depth),
            Ty::Option(_) if self.chance(0.25) => "None".into(),
            Ty::Option(content) => format!("(Some {})", self.expr(content, inner)),
            Ty::Data(index) => self.constructed(*index, depth),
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
            Ty::Computed(atom) if atom.starts_with(|c: char| c.is_ascii_digit()) => {
                self.expr(if atom == "0" { &Ty::Bool } else { &Ty::Int }, inner)
            }
            Ty::Computed(atom) => {
                let (number, truth) = (self.expr(&Ty::Int, inner), self.expr(&Ty::Bool, inner));
                let ty = self.annotation(ty);
                format!("(if {atom} > 0 then {number} else {truth} : {ty})")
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
                let divisor = self.expr(&Ty::Refined(Relation::NonZero, "0".into()), depth - 1);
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
            Relation::Nat | Relation::NonZero | Relation::Divides | Relation::Reaches => {
                small.to_string()
            }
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
                let function = self.expr(&Ty::function(source.clone(), element.clone()), inner);
                format!("(map {function} {})", self.expr(&Ty::List(source.into()), inner))
            }
            3 => {
                let keep = self.expr(&Ty::function(element.clone(), Ty::Bool), inner);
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

    fn constructed(&mut self, index: usize, depth: u32) -> String {
        let ctors = self.data[index].ctors.clone();
        let ctor = if depth == 0 { ctors[0].clone() } else { self.pick(&ctors) };
        let (values, _) = self.arguments(&ctor.fields, &Ty::Int, depth.saturating_sub(1));
        if !ctor.is_labelled || self.chance(0.4) {
            return format!("({} {})", ctor.name, values.join(" "));
        }
        let labelled = |((label, _), value)| format!("{label} = {value}");
        let mut fields: Vec<_> = ctor.fields.into_iter().zip(values).map(labelled).collect();
        self.rng.shuffle(&mut fields);
        let fields = fields.join(", ");
        if self.style.telling_types && ctors.len() == 1 && self.rng.bool() {
            return format!("({{{fields}}} : {})", self.data[index].name);
        }
        format!("({} {{{fields}}})", ctor.name)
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
