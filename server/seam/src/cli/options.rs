//! Options that several subcommands take.

use clap::builder::{PossibleValuesParser, TypedValueParser};
use seam_analysis::Matching;
use seam_runtime::Semantics;

use crate::files::semantics_named;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub(super) enum Format {
    #[default]
    Human,
    Json,
}

#[derive(clap::Args)]
pub(super) struct FormatOption {
    /// How to report
    #[arg(long, value_enum, default_value_t)]
    pub(super) format: Format,
}

#[derive(clap::Args)]
pub(super) struct MatchingOption {
    /// How strictly a `match` is checked [default: from seam.toml, or complete]
    #[arg(long, value_parser = one_of(&["complete", "exact", "sound"], str::parse::<Matching>))]
    pub(super) matching: Option<Matching>,
}

#[derive(clap::Args)]
pub(super) struct SemanticsOption {
    /// When a cast on a function fails [default: from seam.toml, or lazy]
    #[arg(long, value_parser = one_of(&["lazy", "eager"], semantics_named))]
    pub(super) semantics: Option<Semantics>,
}

fn one_of<T: Clone + Send + Sync + 'static>(
    names: &'static [&'static str],
    named: fn(&str) -> Result<T, String>,
) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(names).try_map(move |name| named(&name))
}
