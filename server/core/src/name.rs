//! What terms refer to: variables, definitions and places in the source.

/// An interned identifier.
pub type Name = ustr::Ustr;

/// A local variable. Both parts make up its identity, and substitution avoids capture.
/// The `id` 0 is for binders that nothing refers to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Var {
    pub id: u32,
    pub name: Name,
}

impl Var {
    pub fn new(id: u32, name: &str) -> Var {
        Var { id, name: Name::from(name) }
    }

    /// The variable's bit in a term's summary of the variables that it mentions.
    pub(crate) fn bit(self) -> u64 {
        1 << (self.id % 64)
    }
}

/// A top-level item. The `id` depends on the order of edits, so nothing may be sorted by it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Global {
    pub id: u32,
    pub name: Name,
}

impl Global {
    /// The prelude's first items, which the language itself refers to.
    pub const WIRED: [&str; 5] = ["List", "Option", "Sum", "Nat", "NonZero"];

    fn wired(id: u32) -> Global {
        Global { id, name: Name::from(Self::WIRED[id as usize]) }
    }

    pub fn list() -> Global {
        Self::wired(0)
    }

    pub fn option() -> Global {
        Self::wired(1)
    }

    pub fn sum() -> Global {
        Self::wired(2)
    }

    pub fn nat() -> Global {
        Self::wired(3)
    }

    pub fn non_zero() -> Global {
        Self::wired(4)
    }

    pub fn is_list(self) -> bool {
        self.id == 0
    }

    pub fn is_option(self) -> bool {
        self.id == 1
    }
}

/// An expression of the source, named without a position so that it survives edits elsewhere.
/// On a cast it is the blame label.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Site {
    /// The `id` of the item's [`Global`].
    pub item: u32,
    pub node: u32,
    /// Tells apart several casts on one expression.
    pub serial: u32,
}

impl Site {
    /// For terms that stand for no source text.
    pub const NONE: Site = Site { item: u32::MAX, node: 0, serial: 0 };
}
