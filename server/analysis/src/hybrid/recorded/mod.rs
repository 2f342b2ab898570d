//! Counterexamples that runs have found.
//!
//! One refutes an obligation that is the same as the one that failed. It also refutes the same check
//! in other surroundings, if evaluation reaches that check with the recorded values.

mod fingerprint;
mod values;

use seam_core::{Party, Printer, Site, Term, Var};

use self::fingerprint::{Fingerprint, fingerprint};
use super::Judge;
use super::witness::Witness;
use crate::check::{Cast, Written};
use crate::db::{Db, Item};
use crate::globals::checked;
use crate::prove::Hints;

/// A longer list in a counterexample refutes only the very obligation that failed.
const LONGEST_REPLAYED: usize = 1_000;

/// An undecided obligation that failed in a run, and the values with which it did.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Counterexample {
    /// A hash of the value that was cast, the type, and the definitions that they mention.
    pub check: String,
    /// A hash of that and of all that happens on the way to it.
    pub obligation: String,
    /// The obligation as it was written, for people.
    pub text: String,
    pub witness: Vec<Binding>,
    /// The value, or the part of it, that failed.
    pub value: String,
    pub party: Party,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Binding {
    /// Which variable of the obligation it is, whatever that is called.
    pub slot: usize,
    pub name: String,
    pub value: String,
}

/// What a run reports of a cast that failed.
pub struct Failure<'a> {
    pub site: Site,
    pub party: Party,
    /// The part of the value that is at fault.
    pub value: &'a str,
    pub locals: &'a [(Var, Term)],
}

impl Counterexample {
    /// A short name by which people can refer to it.
    pub fn id(&self) -> &str {
        self.obligation.get(..8).unwrap_or(&self.obligation)
    }
}

/// Nothing unless the failure shows that an obligation is false.
pub(crate) fn counterexample(db: &dyn Db, item: Item, failure: &Failure) -> Option<Counterexample> {
    let cast = checked(db, item).casts.iter().find(|cast| cast.site == failure.site)?;
    let mut judge = Judge::new(db, item, 0);
    let is_obligation = cast.written != Written::Forced && !cast.fit.blames.includes(failure.party);
    if !is_obligation || !judge.apart(|judge| judge.unproved(cast).parties.includes(failure.party))
    {
        return None;
    }
    let Fingerprint { check, obligation, vars, inputs } = fingerprint(&judge.types, cast)?;
    let named = judge.named(cast);
    let binding = |(slot, var): (usize, &Var)| {
        let (_, value) = failure.locals.iter().rfind(|(own, _)| own == var)?;
        let is_wanted = named.contains(var) || inputs.contains(&slot);
        let (name, value) = (var.name.to_string(), Printer::for_values().print(value));
        is_wanted.then_some(Binding { slot, name, value })
    };
    let mut witness: Vec<_> = vars.iter().enumerate().filter_map(binding).collect();
    witness.sort_by_key(|binding| vars[binding.slot].id);
    let mut printer = Printer::new().limit(200);
    let text = format!("{} : {}", printer.print(&cast.value), printer.print(&cast.to.ty));
    let (value, party) = (failure.value.to_owned(), failure.party);
    Some(Counterexample { check, obligation, text, witness, value, party })
}

impl Judge<'_> {
    /// A witness from the project's counterexamples, and the one that gave it.
    pub(super) fn recorded(&self, cast: &Cast) -> Option<(Witness, String)> {
        let db = self.types.globals.db;
        let all = db.item(cast.site.item).home(db).module.counterexamples(db);
        if all.is_empty() {
            return None;
        }
        let own = fingerprint(&self.types, cast)?;
        let mut related = all.iter().filter(|entry| entry.check == own.check);
        let (entry, values) = match related.clone().find(|it| it.obligation == own.obligation) {
            Some(entry) => {
                let value = |it: &Binding| Some((*own.vars.get(it.slot)?, it.value.clone()));
                (entry, entry.witness.iter().filter_map(value).collect())
            }
            None => related.find_map(|entry| Some((entry, self.replay(cast, &own, entry)?)))?,
        };
        let (culprit, party) = (entry.value.clone(), entry.party);
        let witness = Witness { values, arguments: Vec::new(), culprit, party, call: None };
        Some((witness, entry.id().to_owned()))
    }

    /// Values with which evaluation reaches the cast, and its inputs are as recorded.
    fn replay(
        &self,
        cast: &Cast,
        own: &Fingerprint,
        entry: &Counterexample,
    ) -> Option<Vec<(Var, String)>> {
        let recorded = |slot: &usize| {
            let binding = entry.witness.iter().find(|binding| binding.slot == *slot)?;
            (!binding.value.contains("<fn>")).then(|| (own.vars[*slot], binding.value.as_str()))
        };
        let inputs: Vec<_> = own.inputs.iter().map(recorded).collect::<Option<_>>()?;
        let hints: Hints = inputs.iter().map(|(var, text)| (*var, values::hint(text))).collect();
        self.reach(cast, &hints, &inputs)
    }
}
