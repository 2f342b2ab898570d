//! Tests of the `seam` program from the outside. `README.md` describes them.

mod cli;
mod examples;
mod layers;
mod library;
mod machine;
mod markdown;
mod properties;
mod protocol;
mod support;
