//! Each editor feature, on small projects that are written out in the tests.

mod completion;
mod enter;
mod fixes;
mod fixture;
mod hints;
mod hover;
mod indent;
mod inferred;
mod navigation;
mod rename;
mod robustness;
mod structure;
mod warnings;
