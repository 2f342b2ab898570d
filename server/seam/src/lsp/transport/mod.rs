//! Carries messages between the standard streams and tower-lsp's service.
//!
//! tower-lsp's own transport ends at the first bad frame, outlives `exit`, dies of a handler's
//! panic, and lets handlers overtake each other. This one does none of that.

mod frames;
mod repair;
mod spelling;

use std::future::poll_fn;
use std::io::{self, BufWriter, Write};
use std::panic::AssertUnwindSafe;
use std::process::ExitCode;
use std::sync::{Arc, mpsc};
use std::time::Duration;

use futures::{FutureExt, SinkExt, StreamExt};
use serde::Serialize;
use serde_json::Value;
use tokio::runtime::Handle;
use tower::Service;
use tower_lsp::jsonrpc::{Error, Id, Request, Response};
use tower_lsp::{ClientSocket, LanguageServer, LspService};

use self::frames::Frames;
pub(super) use self::repair::{has_lone_surrogate, utf16_units};
use self::spelling::Spellings;

/// How long answers that are under way may still take once the input has ended.
const GRACE: Duration = Duration::from_secs(2);

/// Must be called within a runtime.
pub(super) fn run<S: LanguageServer>(mut service: LspService<S>, socket: ClientSocket) -> ExitCode {
    let (outbox, written) = Outbox::open();
    let (mut calls, mut replies) = socket.split();
    let calls_outbox = outbox.clone();
    let forwarding = tokio::spawn(async move {
        while let Some(call) = calls.next().await {
            calls_outbox.send(&repair::call(call));
        }
    });

    let mut status = ExitCode::FAILURE;
    for frame in Frames::new(io::stdin().lock()) {
        match frame.map_or_else(unreadable, classify) {
            Message::Request(request) if request.method() == "exit" => break,
            Message::Request(request) => {
                if request.method() == "shutdown" {
                    status = ExitCode::SUCCESS;
                }
                outbox.spellings.learn(&request);
                start(&mut service, request, &outbox);
            }
            Message::Reply(reply) => _ = Handle::current().block_on(replies.send(reply)),
            Message::Invalid(id, error) => outbox.send(&Response::from_error(id, error)),
        }
    }
    forwarding.abort();
    drop(outbox);
    _ = written.recv_timeout(GRACE);
    status
}

enum Message {
    /// Or a notification.
    Request(Request),
    Reply(Response),
    Invalid(Id, Error),
}

fn classify(mut message: Value) -> Message {
    let has_method = message.get("method").is_some();
    let is_reply = message.get("result").or(message.get("error")).is_some();
    let id = message.get("id").and_then(|id| serde_json::from_value(id.clone()).ok());
    let id = if is_reply { Id::Null } else { id.unwrap_or(Id::Null) };
    let parsed = if is_reply && !has_method {
        serde_json::from_value(message).map(Message::Reply)
    } else if has_method {
        repair::params(&mut message);
        serde_json::from_value(message).map(Message::Request)
    } else {
        Err(serde::de::Error::missing_field("method"))
    };
    parsed.unwrap_or_else(|why| {
        let message = format!("this is not a JSON-RPC 2.0 message: {why}").into();
        Message::Invalid(id, Error { message, ..Error::invalid_request() })
    })
}

fn unreadable(why: String) -> Message {
    Message::Invalid(Id::Null, Error { message: why.into(), ..Error::parse_error() })
}

/// Runs the handler up to its first wait, which keeps handlers in order, and the rest as a task.
fn start<S: LanguageServer>(service: &mut LspService<S>, request: Request, outbox: &Outbox) {
    if Handle::current().block_on(poll_fn(|context| service.poll_ready(context))).is_err() {
        return;
    }
    let id = request.id().cloned();
    let outbox = outbox.clone();
    let handling = AssertUnwindSafe(service.call(request)).catch_unwind();
    let mut answering = Box::pin(async move {
        let error = match handling.await {
            Ok(Ok(Some(response))) => return outbox.send(&response),
            Ok(_) => Error::method_not_found(),
            Err(panic) => super::session::fault(&*panic),
        };
        if let Some(id) = id {
            outbox.send(&Response::from_error(id, error));
        }
    });
    if (&mut answering).now_or_never().is_none() {
        tokio::spawn(answering);
    }
}

/// Sending never waits, so a client that writes a lot before it reads cannot block the server.
#[derive(Clone)]
struct Outbox {
    bodies: mpsc::Sender<Vec<u8>>,
    spellings: Arc<Spellings>,
}

impl Outbox {
    /// The receiver wakes once every outbox is dropped and all is written.
    fn open() -> (Outbox, mpsc::Receiver<io::Result<()>>) {
        let (bodies, queue) = mpsc::channel();
        let (finished, written) = mpsc::channel();
        std::thread::spawn(move || finished.send(write_all(&queue)));
        (Outbox { bodies, spellings: Arc::default() }, written)
    }

    fn send(&self, message: &impl Serialize) {
        let body = self.spellings.serialize(message).expect("messages are made of JSON values");
        // If the editor has stopped reading, there is no one left to tell.
        _ = self.bodies.send(body);
    }
}

fn write_all(queue: &mpsc::Receiver<Vec<u8>>) -> io::Result<()> {
    let mut output = BufWriter::new(io::stdout().lock());
    for body in queue {
        write!(output, "Content-Length: {}\r\n\r\n", body.len())?;
        output.write_all(&body)?;
        output.flush()?;
    }
    Ok(())
}
