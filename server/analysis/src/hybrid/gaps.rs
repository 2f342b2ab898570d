//! Missing cases, less those that the prover shows impossible.

use seam_core::{Pattern, Term, grow};

use super::Judge;
use crate::check::Gap;
use crate::context::{Context, Fact};
use crate::diagnostic::{Finding, listed};
use crate::eval::{Env, Evaluator, Value};
use crate::prove::Effort;
use crate::{Code, Detail};

const SHOWN_CASES: usize = 6;

impl Judge<'_> {
    fn is_impossible(&mut self, context: &Context) -> bool {
        self.types.prove(context, &Term::bool(false), Effort::Full).is_ok()
    }

    /// Whether some case always fits.
    pub(super) fn is_closed(&mut self, gap: &Gap) -> bool {
        self.is_impossible(&gap.context)
    }

    /// Whether evaluation shows that some case takes all values of the pattern.
    fn is_taken(&self, gap: &Gap, pattern: &Pattern) -> bool {
        let mut evaluator = Evaluator::new(&self.types, self.types.limits.quick_steps);
        let env = &Env::default();
        evaluator.known.insert(gap.scrutinee, typical_value(pattern));
        gap.context.facts().take(self.types.limits.facts).any(|fact| {
            matches!(fact, Fact::Missed(test) if test.mentions(gap.scrutinee) && evaluator.is_true(test, env) == Ok(true))
        })
    }

    pub(super) fn gap(&mut self, gap: &Gap) {
        // A definition with an error might have shown the cases impossible.
        if gap.missing.is_empty() || self.is_closed(gap) || self.types.globals.has_met_error.get() {
            return;
        }
        let possible = gap.missing.iter().filter(|(_, pattern)| {
            let case = Fact::Matched(gap.scrutinee, Box::new(pattern.clone()));
            !self.is_taken(gap, pattern) && !self.is_impossible(&gap.context.with(case))
        });
        let mut missing: Vec<_> = possible.map(|(text, _)| text.clone()).collect();
        if missing.is_empty() && gap.missing.len() < self.types.limits.missing_cases {
            return;
        } else if missing.is_empty() {
            missing.push("_".to_owned());
        }
        let mut shown: Vec<_> =
            missing.iter().take(SHOWN_CASES).map(|case| format!("`{case}`")).collect();
        shown.extend((missing.len() > SHOWN_CASES).then(|| "more".to_owned()));
        let message = match &missing[..] {
            [only] if only == "_" => "some values fit none of the cases: `_` is missing".to_owned(),
            [_] => format!("the case {} is missing", listed(shown)),
            _ => format!("the cases {} are missing", listed(shown)),
        };
        let finding = Finding::new(Code::MissingCases, gap.range, message);
        self.findings.push(finding.detail(Detail::Cases { site: gap.site, missing }));
    }
}

/// The value that a missing case stands for, with its wildcards hidden.
fn typical_value(pattern: &Pattern) -> Value {
    grow(|| match pattern {
        Pattern::Lit(lit) => Value::Lit(lit.clone()),
        Pattern::Pair(a, b) => Value::compound(None, vec![typical_value(a), typical_value(b)]),
        Pattern::Declared { ctor, fields, .. } => {
            Value::compound(Some(ctor.clone()), fields.iter().map(typical_value).collect())
        }
        _ => Value::Hidden,
    })
}
