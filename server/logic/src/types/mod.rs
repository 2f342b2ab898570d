//! Computing with types, and the relations between them.
//!
//! | file | what it has |
//! |---|---|
//! | `reduce` | weak head normal form |
//! | `blame` | consistency `S ∼ T`, and the blame theorem's `<:+` and `<:-` |
//! | `meet` | the meet and the join in precision |
//! | `metavariable` | solving for implicit arguments |
//! | `weaken`, `well_formed` | types that outlive a variable or a fact |
//! | `inspect` | what a type holds, and the type of a term |
//! | `walk` | the one rule for shared parts, cycles and limits |
//! | `oracle` | the questions that these put to the prover |

mod blame;
mod inspect;
mod meet;
mod metavariable;
mod oracle;
mod reduce;
mod walk;
mod weaken;
mod well_formed;

pub use self::blame::Consistency;
pub use self::inspect::fields_of;
pub use self::meet::Bound;
pub use self::metavariable::{Evidence, Metavariable};
pub use self::reduce::{Reduced, case_test, is_whnf, rebuild};
pub(crate) use self::walk::{Key, aligned_arguments, is_container};
pub use self::weaken::empty_to_unknown;
