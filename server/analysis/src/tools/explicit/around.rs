//! The text that goes around an expression to cast it.

/// Text for both sides of an expression.
#[derive(Clone, Debug, Default)]
pub struct Around {
    pub before: String,
    pub after: String,
}

impl Around {
    /// `e : A : B`, within so many `parentheses`. The `b, c` of `(a, b, c)` gets a pair of its own.
    pub fn annotation(types: &[String], is_tuple_tail: bool, parentheses: usize) -> Around {
        let own = usize::from(is_tuple_tail);
        let mut after = ")".repeat(own);
        after.extend(types.iter().flat_map(|ty| [" : ", ty]));
        Around { before: "(".repeat(parentheses + own), after: after + &")".repeat(parentheses) }
    }

    /// `(keyword atom e)`, for `cast`, `box` and `unbox`.
    pub(super) fn keyword(keyword: &str, atom: &str) -> Around {
        Around { before: format!("({keyword} {atom} "), after: ")".into() }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.before.is_empty()
    }

    pub(super) fn on(&self, atom: &str) -> String {
        [&self.before, atom, &self.after].concat()
    }

    pub(super) fn within(self, outer: Around) -> Around {
        Around { before: outer.before + &self.before, after: self.after + &outer.after }
    }
}
