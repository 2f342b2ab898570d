//! The Seam command line and language server.

mod files;
mod lines;

fn main() {}
