//! The Seam command line and language server.

mod cli;
mod counterexamples;
mod explain;
mod files;
mod lines;
mod lsp;

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    cli::main()
}
