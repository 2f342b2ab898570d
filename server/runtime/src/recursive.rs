//! How a `let rec` of something other than a function reaches the run time.

use seam_core::{Node, Term};

/// The expression of a recursive value, if `value` is the thunk that the checker puts it behind.
///
/// That is a function whose parameter has the `id` 0, as no function of the user's has. Each
/// evaluation of the `let rec` computes the expression once, however often the thunk is called.
pub(crate) fn thunk_body(value: &Term) -> Option<&Term> {
    match value.node() {
        Node::Lambda { param, body, .. } if param.var.id == 0 => Some(body),
        _ => None,
    }
}
