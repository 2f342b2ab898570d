//! How the generator writes its types.

use super::Generator;
use super::types::{Relation, Ty};

impl Generator {
    /// The condition under which `n` stands in the relation to `atom`.
    pub(super) fn condition(&mut self, relation: Relation, n: &str, atom: &str) -> String {
        match relation {
            Relation::Nat => format!("{n} >= 0"),
            Relation::NonZero => format!("{n} != 0"),
            Relation::Above => format!("{n} > {atom}"),
            Relation::AtMost => format!("{n} <= {atom}"),
            Relation::Equal => format!("{n} == {atom} + 1"),
            Relation::Range => format!("{atom} <= {n} && {n} < {atom} + 5"),
            Relation::Parity => format!("{n} % 2 == {atom} % 2"),
            Relation::Even => format!("{} {n}", self.helper("even")),
            Relation::Divides => format!("{} {n} 12", self.helper("divides")),
            Relation::Reaches => format!("{} {n}", self.helper("reaches")),
            Relation::Loud => format!("{} {n}", self.helper("loud")),
            Relation::Quotient if self.is_non_zero(atom) => format!("{n} > 10 / {atom}"),
            Relation::Quotient => format!("{n} > 10 / (cast NonZero {atom})"),
        }
    }

    fn is_non_zero(&self, atom: &str) -> bool {
        let is_known = |(name, ty): &(String, Ty)| name == atom && *ty == Ty::non_zero();
        atom.parse::<i64>().is_ok_and(|n| n != 0) || self.scope.iter().any(is_known)
    }

    /// The type as an atom, with some parts left out.
    pub(super) fn annotation(&mut self, ty: &Ty) -> String {
        let written = self.written(ty, self.blur);
        // Variables have digits in their names, and an alias could not mention them.
        if written.contains(|c: char| c.is_ascii_digit() || c == 'A')
            || written.contains("size")
            || !self.chance(0.05)
        {
            return written;
        }
        let alias = self.global("T");
        self.items.push(format!("let {alias} : Type = {written}"));
        alias
    }

    pub(super) fn written(&mut self, ty: &Ty, blur: f64) -> String {
        if self.chance(blur) {
            return match ty {
                Ty::Data(index, _) if self.data[*index].is_open && self.rng.bool() => "?open",
                Ty::Data(..) | Ty::List(_) | Ty::Vector(_) if self.rng.bool() => "?data",
                Ty::Refined(..) if self.rng.bool() => "Int",
                _ => "?",
            }
            .into();
        }
        let written = self.spelled_out(ty, blur);
        if self.refined && self.chance(0.02) { self.disguised(written) } else { written }
    }

    /// The same type, as the result of a computation.
    fn disguised(&mut self, ty: String) -> String {
        match self.rng.u32(..10) {
            0..3 => format!("({} 1 {ty} String)", self.helper("Choice")),
            3..6 => format!("({} {} {ty})", self.helper("After"), self.rng.u32(..12)),
            6 if self.style.telling_types => {
                format!("({} ({{scale = 2}}) {ty})", self.helper("Scaled"))
            }
            _ => format!("({} {} {ty})", self.helper("Risky"), self.index()),
        }
    }

    fn spelled_out(&mut self, ty: &Ty, blur: f64) -> String {
        match ty {
            Ty::Int => "Int".into(),
            Ty::Bool => "Bool".into(),
            Ty::String => "String".into(),
            Ty::Unit => "Unit".into(),
            Ty::Float => "Float".into(),
            Ty::Any => "?".into(),
            Ty::Generic => "A".into(),
            Ty::Truth => "{b: Bool | b}".into(),
            Ty::Real(condition) => format!("{{r: Float | {}}}", condition.replace('#', "r")),
            Ty::Refined(Relation::Nat, _) => "Nat".into(),
            Ty::Refined(Relation::NonZero, _) => "NonZero".into(),
            Ty::Refined(Relation::Range, atom) if self.rng.bool() => {
                format!("({} {atom} ({atom} + 5))", self.helper("Range"))
            }
            Ty::Refined(relation, atom) => {
                let base = if self.chance(blur / 2.0) { "?" } else { "Int" };
                format!("{{n: {base} | {}}}", self.condition(*relation, "n", atom))
            }
            Ty::Function(a, b) => {
                format!("({} -> {})", self.written(a, blur), self.written(b, blur))
            }
            Ty::Dependent(name, param, result) => self.scoped(|this| {
                let written = this.written(param, blur);
                if written != "Int" {
                    this.scope.push((name.clone(), (**param).clone()));
                }
                format!("(({name}: {written}) -> {})", this.written(result, blur))
            }),
            Ty::Pair(a, b) => format!("({}, {})", self.written(a, blur), self.written(b, blur)),
            Ty::List(element) => format!("(List {})", self.written(element, blur)),
            Ty::Option(content) => format!("(Option {})", self.written(content, blur)),
            Ty::Cell(content) => {
                format!("({} {})", self.helper("Cell"), self.written(content, blur))
            }
            Ty::Switch(content) => {
                format!("({} {})", self.helper("Switch"), self.written(content, blur))
            }
            Ty::Wrap(content) => {
                format!("({} ({} : Type))", self.helper("Wrap"), self.written(content, blur))
            }
            Ty::Longer(atom) => format!("{{ns: List Int | length ns > {atom}}}"),
            Ty::Data(index, atom) if atom.is_empty() => self.data[*index].name.clone(),
            Ty::Data(index, atom) => format!("({} {atom})", self.data[*index].name),
            Ty::Loose("", _) => "?data".into(),
            Ty::Loose(..) => "?open".into(),
            Ty::Vector(length) => format!("({} {length})", self.helper("Vector")),
            Ty::Tree(limit) => format!("({} 0 {limit})", self.helper("Tree")),
            Ty::Computed(atom, a, b) => {
                let (a, b) = (self.written(a, blur), self.written(b, blur));
                // Two spellings of one type give checks that are slow to give up on.
                match self.inlines_choices != self.chance(0.02) {
                    true => format!("(if {atom} > 0 then {a} else {b})"),
                    false => format!("({} {atom} {a} {b})", self.helper("Choice")),
                }
            }
        }
    }
}
