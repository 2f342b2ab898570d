//! Shows the parameters of the call that is being written.

use std::ops::Range;

use seam_analysis::{Analysis, FileId, Location};
use seam_core::{Node, Printer};
use seam_syntax::TextSize;

use crate::lookup::{documentation, name_at, text_at};
use crate::markdown::prose;

const MAX_TYPE_BYTES: usize = 200;
const MAX_PARAMETERS: usize = 64;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Signature {
    /// Such as `map <A, B> (f: A -> B) (xs: List A) : List B`.
    pub label: String,
    /// The bytes of `label` for each parameter.
    pub parameters: Vec<Range<usize>>,
    pub active: Option<usize>,
    /// In Markdown.
    pub documentation: Option<String>,
}

pub fn signature_help(analysis: &Analysis, file: FileId, offset: TextSize) -> Option<Signature> {
    let call = analysis.call_at(file, offset).filter(|call| !call.ty.has_error())?;
    let name = name_at(analysis, file, call.callee.end());
    let written = name.map(|name| text_at(analysis, Location { file, range: name.range }));
    let mut label = written.unwrap_or("fn").to_owned();
    let mut printer = Printer::new().limit(MAX_TYPE_BYTES);
    let mut rest = &call.ty;
    let mut implicits = Vec::new();
    while let Node::Arrow { param, implicit: true, result } = rest.node() {
        implicits.push(printer.name(param.var));
        rest = result;
    }
    if !implicits.is_empty() {
        label += &format!(" <{}>", implicits.join(", "));
    }
    let mut parameters = Vec::new();
    let mut active = None;
    while let Node::Arrow { param, result, .. } = rest.node()
        && parameters.len() < MAX_PARAMETERS
    {
        let is_active =
            call.label.map_or(call.argument == parameters.len(), |it| it == param.var.name);
        if is_active && active.is_none() {
            active = Some(parameters.len());
        }
        let ty = printer.print(&param.ty);
        // `_1`, `_2`, … are the labels of positional fields.
        let is_nameless = param
            .var
            .name
            .strip_prefix('_')
            .is_some_and(|it| it.bytes().all(|it| it.is_ascii_digit()));
        let text = match is_nameless && !result.mentions(param.var) {
            true if ty.contains(' ') => format!("({ty})"),
            true => ty,
            false => format!("({}: {ty})", printer.name(param.var)),
        };
        label.push(' ');
        parameters.push(label.len()..label.len() + text.len());
        label += &text;
        rest = result;
    }
    label += &format!(" : {}", printer.print(rest));
    let docs = name.and_then(|name| documentation(analysis, name.symbol, file));
    Some(Signature { label, parameters, active, documentation: docs.map(|docs| prose(&docs)) })
}
