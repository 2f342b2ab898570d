//! Records and unclassified data that casts turn into declared data.

use super::Generator;
use super::declarations::Ctor;
use super::types::Ty;

impl Generator {
    /// A record for the constructor with these values, some of which only a lenient cast accepts.
    pub(super) fn record(&mut self, ctor: &Ctor, values: Vec<String>) -> String {
        let mut fields = Vec::new();
        for ((label, ty), value) in ctor.fields.iter().zip(values) {
            let value = match (ty, self.rng.u32(..4)) {
                (Ty::Float | Ty::Real(_), 0..3) => self.rng.u32(..3).to_string(),
                (Ty::Option(_), 0) if ctor.fields.len() > 1 && !fields.is_empty() => continue,
                (Ty::Option(_), 1) => "()".to_owned(),
                (Ty::Option(content), 2) if ctor.fields.iter().all(|it| !ty.mentions(&it.0)) => {
                    self.expr(content, 0)
                }
                _ => value,
            };
            fields.push(format!("{label} = {value}"));
        }
        self.rng.shuffle(&mut fields);
        format!("({{{}}})", fields.join(", "))
    }

    /// A predicate that tells a record from what a cast makes of it, and claims on either side of
    /// that cast.
    pub(super) fn test_classification(&mut self) {
        let scale = self.helper("Scale");
        let test = self.global("is");
        let pattern = match self.rng.u32(..4) {
            0 => format!("{scale} _"),
            1 => "{scale = 2}".to_owned(),
            2 => "{scale = (_x: Float)}".to_owned(),
            _ => "{scale = (_x: Int)}".to_owned(),
        };
        self.items.push(format!(
            "let {test} (v: ?) : Bool = match v with | {pattern} => true | _ => false end"
        ));
        // What holds of the record, and no longer of the declared data.
        let not = if pattern.starts_with('{') && !pattern.contains("Float") { "" } else { "not" };
        let claim = |value: &str| format!("{not} ({test} {value})");
        let name = self.global("f");
        let (before, truth) = (format!("{{v: ? | {}}}", claim("v")), "{b: Bool | b}");
        let record = "({scale = 2})";
        let (definition, argument) = match self.rng.u32(..3) {
            0 => (
                format!("(g: {before} -> {truth}) : {truth} = g {record}"),
                format!("(fn (s: {scale}) => {})", claim("s")),
            ),
            1 => (
                format!("(v: {before}) : {truth} = let s : {scale} = v in {}", claim("s")),
                record.to_owned(),
            ),
            _ => (
                format!(
                    "(v: {before}) : {truth} = match v with | (s: {scale}) => {} | _ => true end",
                    claim("s")
                ),
                record.to_owned(),
            ),
        };
        self.items.push(format!("let {name} {definition}"));
        self.items.push(format!("{name} {argument}"));
    }
}
