//! The prelude and the `std` modules, which are part of the binary.

pub(crate) const PRELUDE_PATH: &str = "prelude.seam";

/// No `import` can spell this path.
pub(crate) const SAGE_PATH: &str = "sage-primitives.seam";

/// Each file's path and text.
pub(crate) const FILES: &[(&str, &str)] = &[
    (PRELUDE_PATH, include_str!("../../library/prelude.seam")),
    (SAGE_PATH, include_str!("../../library/sage-primitives.seam")),
    ("std/list.seam", include_str!("../../library/std/list.seam")),
    ("std/string.seam", include_str!("../../library/std/string.seam")),
    ("std/map.seam", include_str!("../../library/std/map.seam")),
    ("std/float.seam", include_str!("../../library/std/float.seam")),
    ("std/int.seam", include_str!("../../library/std/int.seam")),
    ("std/option.seam", include_str!("../../library/std/option.seam")),
];
