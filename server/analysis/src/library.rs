//! The prelude and the `std` modules, which are part of the binary.

pub(crate) const PRELUDE_PATH: &str = "prelude.seam";

/// Each file's path and text.
pub(crate) const FILES: &[(&str, &str)] =
    &[(PRELUDE_PATH, include_str!("../library/prelude.seam"))];
