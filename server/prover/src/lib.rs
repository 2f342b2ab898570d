//! A deterministic solver for integers, functions and constructors.
