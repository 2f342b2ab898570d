//! A cast in the program's code.

use std::rc::Rc;

use seam_core::{Ctor, Site, Var};
use smallvec::smallvec;

use super::plan::{Parts, Plan};
use super::quick::NO_STAMP;
use super::{Cast, CastError, Coercion};
use crate::limits::{COPY_DEPTH, MOST_INSTANCES};
use crate::machine::Machine;
use crate::machine::types::{Form, Identity};
use crate::machine::value::Value;
use crate::stop::Outcome;

pub(in crate::machine) struct Check {
    /// For types that mention variables, the instance that is about to be used.
    pub(in crate::machine) coercion: Coercion,
    pub(in crate::machine) site: Site,
    /// Its failure refutes a claim, so the report needs the variables even after a tail call.
    pub(in crate::machine) is_obligation: bool,
    /// The last of the locals that are in scope.
    pub(in crate::machine) innermost: Option<u32>,
    /// The variables that its function captures.
    pub(in crate::machine) captures: Option<Rc<[Var]>>,
    is_audited: bool,
    instances: Vec<Coercion>,
}

impl Check {
    /// `types` are given if they mention no variables.
    pub(in crate::machine) fn new(
        site: Site,
        types: Option<(Value, Value)>,
        innermost: Option<u32>,
        is_obligation: bool,
        is_audited: bool,
    ) -> Check {
        let cast = types.map(|(from, to)| Rc::new(Cast::new(from, to, site, true, is_audited)));
        let coercion = Coercion::new(cast.into_iter().collect());
        Check {
            coercion,
            site,
            is_obligation,
            innermost,
            captures: None,
            is_audited,
            instances: Vec::new(),
        }
    }

    /// The check with which a constructor's pattern classifies a namesake.
    pub(in crate::machine) fn classifying(site: Site, unknown: Value, ctor: Ctor) -> Check {
        // It has no type to go to, so that no part is taken for a repetition of it.
        let check = Check::new(site, Some((unknown, Value::unit())), None, false, false);
        let parts = Parts { source: Form::Unknown, target: Form::Erased(ctor), stamp: NO_STAMP };
        check.coercion.casts()[0].plan.get_or_init(|| Plan::Parts(parts));
        check
    }
}

impl Machine<'_> {
    pub(in crate::machine) fn instantiate_check(&mut self, check: u32, from: Value, to: Value) {
        let index = check as usize;
        let is_wanted = |cast: &Rc<Cast>| {
            are_copies(&cast.to, &to, COPY_DEPTH) && are_copies(&cast.from, &from, COPY_DEPTH)
        };
        let check = &mut self.image.checks[index];
        if let Some(known) =
            check.instances.iter().find(|known| known.casts().iter().all(is_wanted))
        {
            check.coercion = known.clone();
            return;
        }
        // Keeping a type that holds a large value would keep that value alive.
        let lasting = self.image.checks[index].instances.len() < MOST_INSTANCES
            && [&from, &to].into_iter().all(|ty| self.identity(ty).is_some_and(Identity::is_light));
        let check = &mut self.image.checks[index];
        let cast = Cast::new(from, to, check.site, lasting, check.is_audited);
        check.coercion = Coercion::new(smallvec![Rc::new(cast)]);
        if lasting {
            check.instances.push(check.coercion.clone());
        }
    }

    #[inline(never)]
    pub(in crate::machine) fn run_check(&mut self, check: u32, value: Value) -> Outcome<Value> {
        self.coerce(&self.image.checks[check as usize].coercion.clone(), value)
    }

    /// Nothing if the value does not pass.
    pub(in crate::machine) fn try_check(
        &mut self,
        check: u32,
        value: Value,
    ) -> Outcome<Option<Value>> {
        match self.try_coerce(&self.image.checks[check as usize].coercion.clone(), value) {
            Ok(value) => Ok(Some(value)),
            Err(CastError::Mismatch(_)) => Ok(None),
            Err(CastError::Stop(stop)) => Err(stop),
        }
    }
}

/// Whether two values are the same word, or types made from one template and such values.
fn are_copies(a: &Value, b: &Value, depth: u32) -> bool {
    a.bits() == b.bits()
        || a.as_type().zip(b.as_type()).is_some_and(|(a, b)| {
            let mut captures = a.fields().iter().zip(b.fields());
            depth > 0 && a.id() == b.id() && captures.all(|(a, b)| are_copies(a, b, depth - 1))
        })
}
