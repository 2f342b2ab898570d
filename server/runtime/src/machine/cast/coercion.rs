//! Coercions: sequences of casts that compose in bounded space.
//!
//! They do the job of the papers' space-efficient coercions, but are not brought to a normal form.
//!
//! At each place in a type, the casts of a sequence check in order or, under an odd number of
//! parameters, in reverse. A check that has passed passes again, so of the occurrences of one cast
//! only the first and the last can fail. Dropping the others keeps blame exact, and keeps a
//! sequence within twice the number of casts in the program.

use std::cell::{Cell, OnceCell, RefCell};
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::{SmallVec, smallvec};

use super::Cast;
use super::quick::Quick;
use crate::limits::MOST_REMEMBERED;
use crate::machine::value::{Boxed, Value};
use crate::meet::{Label, Outline};

pub(super) type Casts = SmallVec<[Rc<Cast>; 2]>;

/// The casts that a function has been through, with their sources, newest first and each once.
pub(super) type History = Rc<[(Label, Outline)]>;

#[derive(Clone)]
pub(in crate::machine) struct Coercion(Rc<Sequence>);

struct Sequence {
    quick: Cell<Quick>,
    casts: Casts,
    /// Its casts are known to agree with each other, as the eager semantics asks.
    has_meet: Cell<bool>,
    /// All its casts are lasting.
    lasting: bool,
    /// What a call through it does to the argument and the result.
    call: RefCell<Option<(Coercion, Coercion)>>,
    /// If it was made for one function under the eager semantics, all that the function has had.
    history: OnceCell<History>,
}

impl Coercion {
    pub(super) fn new(casts: Casts) -> Coercion {
        let lasting = casts.iter().all(|cast| cast.lasting);
        let coercion = Coercion(Rc::new(Sequence {
            quick: Cell::new(Quick::Never),
            casts,
            lasting,
            has_meet: Cell::new(false),
            call: RefCell::new(None),
            history: OnceCell::new(),
        }));
        coercion.update_quick();
        coercion
    }

    pub(super) fn casts(&self) -> &[Rc<Cast>] {
        &self.0.casts
    }

    /// A layer for one function, which stands for all the layers under it.
    pub(super) fn with_history(cast: Rc<Cast>, history: History) -> Coercion {
        let coercion = Coercion::new(smallvec![cast]);
        coercion.0.history.get_or_init(|| history);
        coercion
    }

    pub(super) fn history(&self) -> Option<&History> {
        self.0.history.get()
    }

    /// Joins the quick tests of its casts, which admit more as the casts are used.
    pub(super) fn update_quick(&self) {
        let tests = self.casts().iter().map(|cast| cast.quick.get());
        self.0.quick.set(tests.fold(Quick::Always, Quick::and));
    }

    /// True only if the value would come through as it is.
    #[inline(always)]
    pub(in crate::machine) fn admits(&self, value: &Value) -> bool {
        self.0.quick.get().admits(value)
    }

    #[inline(always)]
    pub(in crate::machine) fn is_idle(&self) -> bool {
        matches!(self.0.quick.get(), Quick::Always)
    }

    #[inline(always)]
    pub(super) fn only_guards(&self) -> bool {
        matches!(self.0.quick.get(), Quick::Guard)
    }

    /// Whether a function that has been through no cast is sure to come through.
    #[inline(always)]
    pub(super) fn passes_any_function(&self) -> bool {
        match self.0.quick.get() {
            Quick::Guard => self.0.has_meet.get(),
            quick => matches!(quick, Quick::Always | Quick::Function),
        }
    }

    #[inline(always)]
    pub(super) fn call(&self) -> Option<(Coercion, Coercion)> {
        self.0.call.borrow().clone()
    }

    pub(super) fn keep_call(&self, call: (Coercion, Coercion)) {
        self.0.call.replace(Some(call));
    }

    #[inline(always)]
    fn address(&self) -> usize {
        Rc::as_ptr(&self.0).addr()
    }
}

/// Makes each sequence of lasting casts once, so that composing is a look-up.
#[derive(Default)]
pub(in crate::machine) struct Coercions {
    by_casts: FxHashMap<SmallVec<[usize; 2]>, Coercion>,
    /// Each entry holds both operands, which keeps their addresses from being used again.
    composed: FxHashMap<(usize, usize), [Coercion; 3]>,
    outlines: FxHashSet<Outline>,
    remembered: usize,
    pub(super) lasting_parts: usize,
    /// Casts of recursive types, which refer back to casts that hold them.
    pub(super) cyclic_casts: Vec<Rc<Cast>>,
}

impl Coercions {
    pub(super) fn sequence(&mut self, casts: Casts) -> Coercion {
        if !casts.iter().all(|cast| cast.lasting) {
            return Coercion::new(casts);
        }
        let casts = without_repeats(casts);
        let key = casts.iter().map(address).collect();
        if let Some(known) = self.by_casts.get(&key) {
            return known.clone();
        }
        self.remember(casts.len());
        self.by_casts.entry(key).or_insert(Coercion::new(casts)).clone()
    }

    /// One coercion for `first` and then `second`. Nothing if either has a cast that was made for
    /// one use, since those never repeat and copying them would take ever longer.
    #[inline]
    pub(in crate::machine) fn compose(
        &mut self,
        first: &Coercion,
        second: &Coercion,
    ) -> Option<Coercion> {
        match self.composed.get(&(first.address(), second.address())) {
            Some([.., both]) => Some(both.clone()),
            None if first.0.lasting && second.0.lasting => Some(self.compose_anew(first, second)),
            None => None,
        }
    }

    #[inline(never)]
    fn compose_anew(&mut self, first: &Coercion, second: &Coercion) -> Coercion {
        let both = self.sequence(first.casts().iter().chain(second.casts()).cloned().collect());
        self.remember(1);
        self.composed.insert(
            (first.address(), second.address()),
            [first.clone(), second.clone(), both.clone()],
        );
        both
    }

    /// Guards a function, in one layer with the casts that it has been through.
    #[inline]
    pub(super) fn wrap(&mut self, function: Value, coercion: &Coercion) -> Value {
        if let Some(Boxed::Guarded { function, coercion: earlier }) = function.as_boxed()
            && let Some(coercion) = self.compose(earlier, coercion)
        {
            return Value::boxed(Boxed::Guarded { function: function.clone(), coercion });
        }
        Value::boxed(Boxed::Guarded { function, coercion: coercion.clone() })
    }

    /// As [`Self::wrap`], if all the casts together have been on a function before. Then their
    /// meet exists, and that is all that a cast which only guards can fail for.
    #[inline(always)]
    pub(super) fn wrap_as_before(&mut self, value: &Value, coercion: &Coercion) -> Option<Value> {
        let (function, coercion) = match value.as_boxed() {
            Some(Boxed::Guarded { function, coercion: earlier }) => {
                (function, self.compose(earlier, coercion)?)
            }
            _ => (value, coercion.clone()),
        };
        if function.as_function().is_none() || !coercion.0.has_meet.get() {
            return None;
        }
        Some(Value::boxed(Boxed::Guarded { function: function.clone(), coercion }))
    }

    /// Notes that `value` has come through `coercion`, for [`Self::wrap_as_before`].
    pub(super) fn note_meet(&mut self, value: &Value, coercion: &Coercion) {
        coercion.0.has_meet.set(true);
        if let Some(Boxed::Guarded { coercion: earlier, .. }) = value.as_boxed()
            && let Some(both) = self.compose(earlier, coercion)
        {
            both.0.has_meet.set(true);
        }
    }

    /// One copy of an outline, however many casts have it.
    pub(in crate::machine) fn share(&mut self, outline: Outline) -> Outline {
        if let Some(known) = self.outlines.get(&outline) {
            return known.clone();
        }
        self.remember(outline.size());
        self.outlines.insert(outline.clone());
        outline
    }

    fn remember(&mut self, weight: usize) {
        self.remembered += weight;
        if self.remembered > MOST_REMEMBERED {
            self.forget();
        }
    }

    fn forget(&mut self) {
        self.remembered = 0;
        self.composed.clear();
        self.outlines.clear();
        // The result of a call through a recursive type may go through the same coercion.
        for coercion in self.by_casts.values() {
            coercion.0.call.take();
        }
        self.by_casts.clear();
    }
}

/// Keeps only the first and the last occurrence of each cast.
fn without_repeats(casts: Casts) -> Casts {
    if casts.len() <= 2 {
        return casts;
    }
    let mut span = FxHashMap::<usize, (usize, usize)>::default();
    for (index, cast) in casts.iter().enumerate() {
        span.entry(address(cast)).or_insert((index, index)).1 = index;
    }
    let can_fail = |(index, cast): &(usize, Rc<Cast>)| {
        let (first, last) = span[&address(cast)];
        *index == first || *index == last
    };
    casts.into_iter().enumerate().filter(can_fail).map(|(_, cast)| cast).collect()
}

fn address(cast: &Rc<Cast>) -> usize {
    Rc::as_ptr(cast).addr()
}

impl Drop for Coercions {
    fn drop(&mut self) {
        self.forget();
        // Counting references frees no cycle, so the edges back are cut.
        for cast in &self.cyclic_casts {
            cast.routes.take();
            cast.sides.take();
        }
    }
}
