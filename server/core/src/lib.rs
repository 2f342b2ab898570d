//! Seam's core calculus: terms, casts and bounded evaluation.
