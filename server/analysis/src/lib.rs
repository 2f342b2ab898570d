//! Incremental gradual and hybrid type checking for Seam.
