//! Expressions whose type the checker has to work out from several that differ a little.

use super::Generator;
use super::types::Ty;

impl Generator {
    /// Two values meet in branches, a list or a generic call, with no type expected of them.
    pub(super) fn joined(&mut self, ty: &Ty, depth: u32) -> String {
        let sides = [self.side(ty, depth), self.side(ty, depth)];
        let condition = self.expr(&Ty::Bool, depth.min(1));
        let name = self.fresh("j");
        format!("(let {name} = {} in {name})", self.one_of(&condition, sides))
    }

    /// A value with its own idea of the type.
    fn side(&mut self, ty: &Ty, depth: u32) -> String {
        let value = self.expr(ty, depth);
        let blur = self.pick(&[0.0, 0.0, 0.3]);
        let is_plain = ty.is_integer() || self.rng.bool();
        if is_plain && self.chance(0.3) {
            return value;
        }
        format!("({value} : {})", self.written(ty, blur))
    }

    fn one_of(&mut self, condition: &str, [a, b]: [String; 2]) -> String {
        match self.rng.u32(..if self.style.go_betweens { 6 } else { 4 }) {
            0 | 1 => format!("(if {condition} then {a} else {b})"),
            2 => format!("match {condition} with | true => {a} | false => {b} end"),
            3 => format!("[{a}, {b}]{}.head", self.pick(&["", ".tail"])),
            _ => format!("({} {condition} {a} {b})", self.helper("either")),
        }
    }

    /// Defines the join of two dependent functions, whose types hold only where they were
    /// written, and calls it with an index that neither expects.
    pub(super) fn join_functions(&mut self) {
        let name = self.global("f");
        let index = self.fresh("k");
        let param = self.related_to(index.clone());
        let item = if self.rng.bool() {
            let sides = [0, 1].map(|_| format!("(fn {}", self.dependent_side(&index, &param)));
            format!("let {name} (c: Bool) = {}", self.one_of("c", sides))
        } else {
            let known = self.taking(&index, &param, true);
            let is_known = self.chance(0.1);
            let unknown = self.taking(&index, &param, is_known);
            format!(
                "let {name} (c: Bool) ({index}: Int) = if {index} != 0 then {known} else {unknown}"
            )
        };
        self.items.push(item);
        for condition in [true, false] {
            let first = self.pick(&["0", "0", "1", "2", "(\"a\" : ?)"]);
            let second = self.literal();
            self.items.push(format!("{name} {condition} {first} ({second} : ?)"));
        }
    }

    /// The rest of a `fn` of the index and then of `param`.
    fn dependent_side(&mut self, index: &str, param: &Ty) -> String {
        match self.rng.u32(..5) {
            0 => format!("{index} => {})", self.taking(index, param, false)),
            1 => format!("({index}: Int) => {})", self.taking(index, param, false)),
            2 => format!("({index}: NonZero) => {})", self.taking(index, param, true)),
            3 => {
                let inner = self.taking(index, param, true);
                format!("({index}: Int) => let _ = cast NonZero {index} in {inner})")
            }
            _ => {
                format!("{} (x: {}) => 0)", self.pick(&["_", "(_: Int)"]), self.pick(&["?", "Int"]))
            }
        }
    }

    /// A `fn` of `param`, whose type may rely on the index not being 0.
    fn taking(&mut self, index: &str, param: &Ty, is_non_zero: bool) -> String {
        self.scoped(|this| {
            let known = if is_non_zero { Ty::non_zero() } else { Ty::Int };
            this.scope.push((index.to_owned(), known));
            let written = this.written(param, 0.1);
            let name = this.fresh("x");
            this.scope.push((name.clone(), param.clone()));
            format!("(fn ({name}: {written}) => {})", this.expr(&Ty::Int, 1))
        })
    }
}
