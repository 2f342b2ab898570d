//! The semantics written down: terms are rewritten by substitution, one named rule a step.
//!
//! It shares no evaluation with the machine, so each is a check on the other.

mod casts;
mod context;
mod data;
mod labels;
mod patterns;
mod recursive;
mod reduce;
mod rule;
mod tentative;
mod traced;
mod types;
mod values;

use std::mem::{replace, take};
use std::ops::Range;

use rustc_hash::FxHashMap;
use seam_core::{CastStyle, ErrorKind, Global, Lit, Node, Printer, Program, Site, Term, Verdict};

use self::context::Context;
use self::labels::Labels;
use self::recursive::Local;
use self::rule::Rule;
pub use self::traced::step_traced;
use crate::effects::{Access, Effects, Inputs};
use crate::limits::{LONGEST_TERM, UNSHOWN_STEPS};
use crate::stop::{Outcome, Stop};
use crate::{RunError, World, well_formed};

/// The order in which the stepper reduces.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Strategy {
    #[default]
    Lazy,
    Eager,
    /// Lazy casts, with arguments, fields and boxes left unevaluated until they are needed.
    ByName,
}

/// One use of one rule.
#[derive(Clone, Debug)]
pub struct Step {
    /// The item that is being evaluated.
    pub item: Global,
    pub rule: &'static str,
    /// The item's term before the step.
    pub term: String,
    /// The bytes of `term` that reduce, unless they were cut off.
    pub redex: Option<Range<usize>>,
    /// What the rule does, as a sentence.
    pub explanation: &'static str,
    /// The item's value, if this is its last step and prints nothing.
    pub value: Option<String>,
}

/// Runs the program one rule at a time. `on_step` hears of each step before its output is
/// written. More than `max_steps` steps end in the error `limit`.
pub fn step(
    program: &Program,
    strategy: Strategy,
    max_steps: usize,
    world: &mut dyn World,
    on_step: &mut dyn FnMut(Step),
) -> Result<(), RunError> {
    run(program, strategy, max_steps, world, &mut Inputs::default(), Some(on_step))
}

/// As [`step`], without the cost of printing each term.
pub fn reduce(
    program: &Program,
    strategy: Strategy,
    max_steps: usize,
    world: &mut dyn World,
) -> Result<(), RunError> {
    run(program, strategy, max_steps, world, &mut Inputs::default(), None)
}

fn run(
    program: &Program,
    strategy: Strategy,
    max_steps: usize,
    world: &mut dyn World,
    inputs: &mut Inputs,
    on_step: Option<&mut dyn FnMut(Step)>,
) -> Result<(), RunError> {
    let effects = Effects::new(world, inputs);
    let outcome = Stepper::new(program, strategy, max_steps, effects, on_step).run();
    let is_stuck = outcome.as_ref().is_err_and(|error| error.kind == ErrorKind::Stuck);
    if strategy != Strategy::ByName || !is_stuck {
        return outcome;
    }
    // A proof may rest on a value that call by name never computed. That value then does not
    // exist, and the error to report is the one that computing it gives.
    let mut effects = Effects::new(world, inputs);
    effects.access = Access::ReadOnly;
    Stepper::new(program, Strategy::Lazy, max_steps, effects, None).run().and(outcome)
}

struct Stepper<'a> {
    program: &'a Program,
    strategy: Strategy,
    effects: Effects<'a>,
    on_step: Option<&'a mut dyn FnMut(Step)>,
    /// The last step, held back until it is known whether it ends its item.
    held: Option<Step>,
    max_steps: usize,
    shown_steps: usize,
    unshown_steps: usize,
    /// The count of unshown steps at which a tentative evaluation is given up.
    deadline: Option<usize>,
    /// The item whose steps are being shown, if any are.
    item: Option<Global>,
    context: Context,
    /// How many evaluations wait for another.
    depth: usize,
    /// The innermost call that is running in the user's code.
    call: Option<Site>,
    /// The pattern whose cast is being tried.
    attempted: Option<Site>,
    labels: Labels,
    /// `None` while the definition is being evaluated.
    definitions: FxHashMap<Global, Option<Term>>,
    /// The values of local `let rec`s.
    locals: FxHashMap<Global, Local>,
    in_library: FxHashMap<u32, bool>,
    /// Large terms that are known to be values, by address, so that they are not searched again.
    large_values: FxHashMap<usize, Term>,
}

/// How far a term is evaluated. Only call by name tells the two apart.
#[derive(Clone, Copy, PartialEq, Eq)]
enum NormalForm {
    WeakHead,
    Full,
}

impl<'a> Stepper<'a> {
    fn new<'f: 'a>(
        program: &'a Program,
        strategy: Strategy,
        max_steps: usize,
        effects: Effects<'a>,
        on_step: Option<&'a mut (dyn FnMut(Step) + 'f)>,
    ) -> Stepper<'a> {
        Stepper {
            program,
            strategy,
            effects,
            on_step: on_step.map(|on_step| on_step as _),
            held: None,
            max_steps,
            shown_steps: 0,
            unshown_steps: 0,
            deadline: None,
            item: None,
            context: Context::default(),
            depth: 0,
            call: None,
            attempted: None,
            labels: Labels::default(),
            definitions: FxHashMap::default(),
            locals: FxHashMap::default(),
            in_library: program
                .definitions
                .iter()
                .map(|(global, named)| (global.id, named.in_library))
                .collect(),
            large_values: FxHashMap::default(),
        }
    }

    fn run(mut self) -> Result<(), RunError> {
        if let Err(stop) = well_formed::check(self.program) {
            return stop.into_result();
        }
        let outcome = self.program.main.iter().try_for_each(|item| self.run_item(*item));
        self.release_step();
        outcome.or_else(Stop::into_result)
    }

    fn run_item(&mut self, item: Global) -> Outcome<()> {
        self.item = Some(item);
        let value = self.definition(item)?;
        if self.program.definitions.get(&item).is_some_and(|item| item.is_expression) {
            let value = self.without_casts(&value)?;
            if value.as_lit() != Some(&Lit::Unit) {
                self.effects.show_result(&value)?;
            }
        }
        Ok(())
    }

    /// The value of a definition, which is evaluated when it is first needed.
    fn definition(&mut self, global: Global) -> Outcome<Term> {
        if let Some(known) = self.definitions.get(&global) {
            return known.clone().ok_or_else(|| self.placed(Stop::cycle(global.name), Site::NONE));
        }
        let definition = self.program.definitions.get(&global).ok_or_else(Stop::stuck)?;
        self.definitions.insert(global, None);
        self.release_step();
        let shown = if self.item.is_some() && !definition.in_library { Some(global) } else { None };
        // A definition is an item of its own, and prints even if a check is the first to need it.
        let outer = (
            replace(&mut self.item, shown),
            take(&mut self.context),
            take(&mut self.effects.muted),
        );
        let form = if definition.is_expression { NormalForm::Full } else { NormalForm::WeakHead };
        let value = self.evaluate(self.without_proved(&definition.body), form);
        (self.item, self.context, self.effects.muted) = outer;
        // After a tentative evaluation has failed, the definition may be needed in earnest.
        if value.is_err() {
            self.definitions.remove(&global);
        }
        let value = value?;
        if let Some(step) = &mut self.held {
            step.value = Some(printer().print(&value));
        }
        self.release_step();
        self.definitions.insert(global, Some(value.clone()));
        Ok(value)
    }

    fn without_proved(&self, term: &Term) -> Term {
        term.replace(&mut |part| match part.node() {
            Node::Cast { value, site, .. }
                if self.program.casts.get(site) == Some(&Verdict::Proved) =>
            {
                Some(seam_core::grow(|| self.without_proved(value)))
            }
            _ => None,
        })
    }

    /// Evaluates for the sake of a cast or a pattern: no step is shown and nothing is printed.
    fn evaluate_unseen(&mut self, term: Term, form: NormalForm) -> Outcome<Term> {
        let outer = (self.item.take(), take(&mut self.context), self.effects.muted, self.call);
        self.effects.muted += 1;
        let value = self.evaluate(term, form);
        (self.item, self.context, self.effects.muted, self.call) = outer;
        value
    }

    /// Counts and reports the step that is about to be taken.
    fn announce(&mut self, rule: Rule, redex: &Term) -> Outcome<()> {
        let Some(item) = self.item else { return self.count_unshown() };
        if self.shown_steps == self.max_steps {
            let steps = if self.max_steps == 1 { "step" } else { "steps" };
            let message = format!("the program takes more than {} {steps}", self.max_steps);
            return Err(self.placed(Stop::new(ErrorKind::Limit, message), Site::NONE));
        }
        self.shown_steps += 1;
        if self.on_step.is_some() {
            self.release_step();
            // A copy, since the same term may stand in other places too.
            let redex = Term::new(redex.node().clone());
            let (term, redex) = printer().print_marked(&self.context.around(&redex), &redex);
            let (rule, explanation) = rule.describe();
            self.held = Some(Step { item, rule, term, redex, explanation, value: None });
        }
        Ok(())
    }

    fn count_unshown(&mut self) -> Outcome<()> {
        let limit = self.deadline.unwrap_or(self.max_steps.saturating_add(UNSHOWN_STEPS));
        self.unshown_steps += 1;
        if self.unshown_steps > limit {
            let message = "computing the types of the program's casts takes too many steps";
            return Err(self.placed(Stop::new(ErrorKind::Limit, message), Site::NONE));
        }
        Ok(())
    }

    fn release_step(&mut self) {
        if let Some((step, on_step)) = self.held.take().zip(self.on_step.as_mut()) {
            on_step(step);
        }
    }

    fn is_users(&self, site: Site) -> bool {
        self.in_library.get(&site.item) == Some(&false)
    }

    /// Points an error at `site`, or at the user's call if `site` is in the library.
    fn placed(&self, mut stop: Stop, site: Site) -> Stop {
        let users = if self.is_users(site) { Some(site) } else { self.call };
        stop.place(users, Some(site).filter(|site| *site != Site::NONE));
        stop
    }
}

fn printer() -> Printer {
    Printer::new().casts(CastStyle::Calculus).limit(LONGEST_TERM)
}
