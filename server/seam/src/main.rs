//! The Seam command line and language server.

#![forbid(unsafe_code)]

mod cli;
mod counterexamples;
mod files;
mod lsp;

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    cli::main()
}
