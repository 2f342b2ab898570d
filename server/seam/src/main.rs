//! The Seam command line and language server.

fn main() {}
