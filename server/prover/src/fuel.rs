//! The budget of steps that every part of one search draws on.

use std::cell::Cell;
use std::rc::Rc;

use dashu_int::IBig;
use dashu_int::ops::BitTest;

#[derive(Debug)]
pub(crate) struct OutOfFuel;

pub(crate) type Fueled<T> = Result<T, OutOfFuel>;

/// A handle on a shared counter: clones draw on the same budget.
#[derive(Clone)]
pub(crate) struct Fuel(Rc<Cell<u64>>);

impl Fuel {
    pub(crate) fn new(amount: u64) -> Self {
        Fuel(Rc::new(Cell::new(amount)))
    }

    pub(crate) fn left(&self) -> u64 {
        self.0.get()
    }

    /// Pays for work that cannot stop halfway. The next `charge` notices if nothing is left.
    pub(crate) fn spend(&self, units: usize) {
        self.0.set(self.left().saturating_sub(units as u64));
    }

    pub(crate) fn charge(&self, units: usize) -> Fueled<()> {
        self.spend(units);
        if self.left() == 0 { Err(OutOfFuel) } else { Ok(()) }
    }

    /// Runs `work` with at most `limit` of the remaining fuel.
    pub(crate) fn at_most<T>(&self, limit: u64, work: impl FnOnce() -> T) -> T {
        let reserve = self.left().saturating_sub(limit);
        self.0.set(self.left() - reserve);
        let result = work();
        self.0.set(self.left() + reserve);
        result
    }
}

/// A factor in the cost of arithmetic on `n`: 1 for everyday numbers, and in the end quadratic in
/// its length, as a gcd is.
pub(crate) fn weight(n: &IBig) -> usize {
    let words = n.bit_len() / 64;
    1 + words + words.saturating_mul(words) / 64
}
