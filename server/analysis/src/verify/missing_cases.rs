//! Missing cases, less those that the prover shows impossible.

use seam_core::{Pattern, Term, grow};
use seam_logic::{Context, Effort, Env, Evaluator, Fact, Value};

use super::Verifier;
use crate::base::{Code, Detail, Finding, listed};
use crate::elaborate::PartialMatch;

const SHOWN_CASES: usize = 6;

impl Verifier<'_> {
    pub(super) fn is_impossible(&mut self, context: &Context) -> bool {
        self.reasoner.prove(context, &Term::bool(false), Effort::Full).is_ok()
    }

    /// Whether evaluation shows that some case takes all values of the pattern.
    fn is_taken(&self, partial: &PartialMatch, pattern: &Pattern) -> bool {
        let mut evaluator = Evaluator::new(&self.reasoner, self.reasoner.limits.quick_steps);
        let env = &Env::default();
        evaluator.known.insert(partial.scrutinee, typical_value(pattern));
        partial.context.facts().take(self.reasoner.limits.facts).any(|fact| {
            matches!(fact, Fact::Missed(test) if test.mentions(partial.scrutinee) && evaluator.is_true(test, env) == Ok(true))
        })
    }

    pub(super) fn report_missing_cases(&mut self, partial: &PartialMatch) {
        // A definition with an error might have shown the cases impossible.
        if partial.missing.is_empty()
            || self.is_impossible(&partial.context)
            || self.items.has_met_error().get()
        {
            return;
        }
        let possible = partial.missing.iter().filter(|(_, pattern)| {
            let case = Fact::Matched(partial.scrutinee, Box::new(pattern.clone()));
            !self.is_taken(partial, pattern) && !self.is_impossible(&partial.context.with(case))
        });
        let mut missing: Vec<_> = possible.map(|(text, _)| text.clone()).collect();
        if missing.is_empty() && partial.missing.len() < self.reasoner.limits.missing_cases {
            return;
        } else if missing.is_empty() {
            missing.push("_".to_owned());
        }
        let mut shown: Vec<_> =
            missing.iter().take(SHOWN_CASES).map(|case| format!("`{case}`")).collect();
        if missing.len() > SHOWN_CASES {
            shown.push("more".to_owned());
        }
        let message = match &missing[..] {
            [only] if only == "_" => "some values fit none of the cases: `_` is missing".to_owned(),
            [_] => format!("the case {} is missing", listed(shown)),
            _ => format!("the cases {} are missing", listed(shown)),
        };
        let finding = Finding::new(Code::MissingCases, partial.range, message);
        self.findings.push(finding.detail(Detail::Cases { site: partial.site, missing }));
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
