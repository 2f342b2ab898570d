//! Tests of the `seam` program from the outside. `README.md` describes them.

mod cli;
mod markdown;
mod protocol;
mod support;
