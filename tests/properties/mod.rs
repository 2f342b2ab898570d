//! The theorems that Seam rests on, tried on generated programs.
//!
//! `SEAM_PROGRAMS` sets how many programs each property tries, and `SEAM_SEED` the first seed.

mod blame;
mod core_forms;
mod edits;
mod evaluator;
mod fuzz;
pub(crate) mod generate;
mod guarantee;
mod hybrid;
mod invariance;
mod limits;
mod migration;
pub(crate) mod search;
mod shrink;
pub(crate) mod subject;
mod theorems;
mod witness;

use self::generate::Style;
use self::search::{Property, fault};
use self::subject::Subject;

/// The other properties would say little if few programs checked.
#[test]
fn generated_programs_parse_and_most_check() {
    let property = Property { style: Style::mixed(), programs: 60, share: 0.6 };
    property.holds(|text, _| {
        let subject = Subject::new(text);
        match subject.errors().find(|error| error.code.name() == "syntax") {
            Some(error) => fault("a syntax error", &error.message),
            None => Ok(subject.checks()),
        }
    });
}
