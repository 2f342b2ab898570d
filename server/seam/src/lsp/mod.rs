//! The language server.
//!
//! One thread reads messages and starts their handlers in order. A handler applies its change, or
//! takes its snapshot, before the next message is read; the work on a snapshot then runs on a
//! thread of its own. To add a request, write a function in `handlers` and name it in `server`.

mod addresses;
mod buffer;
mod cache;
mod capabilities;
mod closed;
mod disk;
mod handlers;
mod links;
mod markup;
mod progress;
mod project;
mod proofs;
mod publish;
mod server;
mod session;
mod settings;
mod snapshot;
mod transport;
mod watch;
mod workspace;

use std::process::ExitCode;

/// With this much the analysis need not map a stack for each question. Only used pages take memory.
const THREAD_STACK: usize = 192 << 20;

/// How many requests are worked on at once.
const WORKERS: usize = 64;

/// Serves on standard input and output until the editor says `exit` or goes away.
pub(crate) fn serve() -> ExitCode {
    let runtime = tokio::runtime::Builder::new_multi_thread()
        .worker_threads(1)
        .max_blocking_threads(WORKERS)
        .thread_stack_size(THREAD_STACK)
        .enable_time()
        .build();
    let runtime = match runtime {
        Ok(runtime) => runtime,
        Err(error) => {
            eprintln!("error: the server cannot start its threads: {error}");
            return ExitCode::FAILURE;
        }
    };
    let status = {
        let _entered = runtime.enter();
        let (service, socket) = server::service();
        transport::run(service, socket)
    };
    runtime.shutdown_background();
    status
}
