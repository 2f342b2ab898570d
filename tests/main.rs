//! Tests of the `seam` program from the outside. `README.md` describes them.

mod cli;
mod machine;
mod markdown;
mod protocol;
mod support;
