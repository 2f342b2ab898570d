//! Files, places in them, and their settings.

use std::str::FromStr;

use seam_syntax::TextRange;

/// Names a file for as long as its host lives.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct FileId(pub(crate) u32);

/// How strictly the cases of a `match` must agree with the type of its scrutinee.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Matching {
    #[default]
    Complete,
    Exact,
    Sound,
}

impl FromStr for Matching {
    type Err = String;

    fn from_str(name: &str) -> Result<Self, String> {
        match name {
            "complete" => Ok(Matching::Complete),
            "exact" => Ok(Matching::Exact),
            "sound" => Ok(Matching::Sound),
            _ => Err(format!("expected `complete`, `exact` or `sound`, found `{name}`")),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Location {
    pub file: FileId,
    pub range: TextRange,
}
