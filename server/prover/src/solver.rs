//! Solving for an editor, which asks much the same after each key and may lose interest at any time.

use std::hash::{Hash, Hasher};
use std::rc::Rc;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use hashlink::LruCache;
use sha2::{Digest, Sha256};

use crate::{Expr, Outcome, Problem};

/// An outcome that took less fuel than this is as quick to find again as to keep.
const LEAST_FUEL: u64 = 1_000;

/// The expressions in all the problems that are remembered, which bounds the size of their models.
const MOST_EXPRESSIONS: usize = 400_000;

/// Gives what [`Problem::solve`] does and takes the same fuel, but solves no problem twice.
pub struct Solver {
    memo: Arc<Memo>,
    interrupt: Rc<dyn Fn()>,
}

/// The latest outcomes. Any number of solvers can share them.
pub struct Memo(Mutex<Outcomes>);

struct Outcomes {
    by_question: LruCache<[u8; 32], Solved>,
    expressions: usize,
}

struct Solved {
    outcome: Outcome,
    fuel_left: u64,
    expressions: usize,
}

impl Solver {
    /// It calls `interrupt` every so often, which may end the work by unwinding.
    pub fn new(memo: Arc<Memo>, interrupt: impl Fn() + 'static) -> Solver {
        Solver { memo, interrupt: Rc::new(interrupt) }
    }

    pub fn solve(&self, problem: &Problem, assertions: &[Expr], fuel: &mut u64) -> Outcome {
        let question = digest((problem.contents(), assertions, *fuel));
        if let Some(solved) = self.memo.outcomes().by_question.get(&question) {
            *fuel = solved.fuel_left;
            return solved.outcome.clone();
        }
        let before = *fuel;
        let outcome = problem.search(assertions, fuel, Some(self.interrupt.clone()));
        if before - *fuel >= LEAST_FUEL {
            let expressions = problem.size();
            let solved = Solved { outcome: outcome.clone(), fuel_left: *fuel, expressions };
            self.memo.outcomes().insert(question, solved);
        }
        outcome
    }
}

impl Default for Memo {
    fn default() -> Memo {
        Memo(Mutex::new(Outcomes { by_question: LruCache::new_unbounded(), expressions: 0 }))
    }
}

impl Memo {
    fn outcomes(&self) -> MutexGuard<'_, Outcomes> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Outcomes {
    fn insert(&mut self, question: [u8; 32], solved: Solved) {
        self.expressions += solved.expressions;
        self.expressions -=
            self.by_question.insert(question, solved).map_or(0, |it| it.expressions);
        while self.expressions > MOST_EXPRESSIONS
            && let Some((_, oldest)) = self.by_question.remove_lru()
        {
            self.expressions -= oldest.expressions;
        }
    }
}

/// A collision would be a false proof, so no ordinary hash will do.
fn digest(question: impl Hash) -> [u8; 32] {
    struct Bytes(Vec<u8>);

    impl Hasher for Bytes {
        fn write(&mut self, bytes: &[u8]) {
            self.0.extend_from_slice(bytes);
        }

        /// Tags and lengths are most of a problem, and nearly all fit in a byte.
        fn write_usize(&mut self, number: usize) {
            self.0.push(number.min(0xff) as u8);
            if number >= 0xff {
                self.write(&number.to_le_bytes());
            }
        }

        fn finish(&self) -> u64 {
            unreachable!("only the bytes are read")
        }
    }

    let mut bytes = Bytes(Vec::with_capacity(4096));
    question.hash(&mut bytes);
    Sha256::digest(bytes.0).into()
}

#[cfg(test)]
mod tests {
    use std::cell::Cell;

    use super::*;
    use crate::Sort;

    /// Whether `x³ + y³ = z³ + gap` for positive numbers, which takes many steps.
    fn cubes(gap: i32) -> (Problem, Vec<Expr>) {
        let mut problem = Problem::default();
        let (one, gap) = (problem.int(1.into()), problem.int(gap.into()));
        let mut assertions = Vec::new();
        let [x, y, z] = [(); 3].map(|()| {
            let base = problem.variable(Sort::Int);
            assertions.push(problem.le(one, base));
            let square = problem.mul(base, base);
            problem.mul(square, base)
        });
        let (left, right) = (problem.add(x, y), problem.add(z, gap));
        assertions.push(problem.eq(left, right));
        (problem, assertions)
    }

    #[test]
    fn only_the_same_question_is_answered_from_memory_and_at_the_same_cost() {
        let interrupts = Rc::new(Cell::new(0));
        let counter = interrupts.clone();
        let solver = Solver::new(Arc::default(), move || counter.set(counter.get() + 1));
        let searches = |gap: i32, fuel: u64| {
            let (mut problem, assertions) = cubes(gap);
            let (mut left, mut left_alone) = (fuel, fuel);
            let outcome = solver.solve(&problem, &assertions, &mut left);
            let alone = problem.solve(&assertions, &mut left_alone);
            assert_eq!((format!("{outcome:?}"), left), (format!("{alone:?}"), left_alone));
            interrupts.replace(0) > 0
        };
        assert!(searches(0, 50_000));
        assert!(!searches(0, 50_000));
        assert!(searches(0, 40_000));
        assert!(searches(4, 50_000));
    }
}
