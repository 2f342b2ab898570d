//! The budget of steps that every part of one search draws on.

use std::cell::Cell;
use std::rc::Rc;

use dashu_int::IBig;
use dashu_int::ops::BitTest;

#[derive(Debug)]
pub(crate) struct OutOfFuel;

pub(crate) type Fueled<T> = Result<T, OutOfFuel>;

/// The fuel between two calls of the interrupt.
const INTERRUPT_INTERVAL: u64 = 2000;

/// A handle on a shared counter: clones draw on the same budget.
#[derive(Clone)]
pub(crate) struct Fuel(Rc<Tank>);

struct Tank {
    left: Cell<u64>,
    /// When no more than this is left, it is time for the interrupt or for the end.
    next_stop: Cell<u64>,
    interrupt: Option<Rc<dyn Fn()>>,
}

impl Fuel {
    pub(crate) fn new(amount: u64, interrupt: Option<Rc<dyn Fn()>>) -> Self {
        let fuel = Fuel(Rc::new(Tank { left: 0.into(), next_stop: 0.into(), interrupt }));
        fuel.set(amount);
        fuel
    }

    pub(crate) fn left(&self) -> u64 {
        self.0.left.get()
    }

    fn set(&self, amount: u64) {
        self.0.left.set(amount);
        self.0.next_stop.set(amount.saturating_sub(INTERRUPT_INTERVAL));
    }

    /// Pays for work that cannot stop halfway. The next `charge` notices if nothing is left.
    pub(crate) fn spend(&self, units: usize) {
        self.0.left.set(self.left().saturating_sub(units as u64));
    }

    pub(crate) fn charge(&self, units: usize) -> Fueled<()> {
        self.spend(units);
        if self.left() > self.0.next_stop.get() { Ok(()) } else { self.stop() }
    }

    #[cold]
    fn stop(&self) -> Fueled<()> {
        self.0.interrupt.iter().for_each(|interrupt| interrupt());
        self.set(self.left());
        if self.left() == 0 { Err(OutOfFuel) } else { Ok(()) }
    }

    /// Runs `work` with at most `limit` of the remaining fuel.
    pub(crate) fn at_most<T>(&self, limit: u64, work: impl FnOnce() -> T) -> T {
        let reserve = self.left().saturating_sub(limit);
        self.set(self.left() - reserve);
        let result = work();
        self.set(self.left() + reserve);
        result
    }
}

/// A factor in the cost of arithmetic on `n`: 1 for everyday numbers, and in the end quadratic in
/// its length, as a gcd is.
pub(crate) fn weight(n: &IBig) -> usize {
    let words = n.bit_len() / 64;
    1 + words + words.saturating_mul(words) / 64
}
