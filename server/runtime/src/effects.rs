//! Built-ins, with their input and output, for both evaluators.

use std::io;

use rustc_hash::FxHashMap;
use seam_core::{Builtin, ErrorKind, Lit, Prim, Printer, Term};

use crate::World;
use crate::stop::{Outcome, Stop};

/// What one run has read and written so far.
#[derive(Default)]
pub(crate) struct Inputs {
    /// Each input is a constant of the run.
    known: FxHashMap<(Builtin, String), Term>,
    is_within_line: bool,
}

/// What becomes of output that is not muted, and of input that has not been read yet.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Access {
    Full,
    /// Either is an error, so that what is being evaluated can be left for later.
    Denied,
    /// Input is read, and output is dropped.
    ReadOnly,
}

pub(crate) struct Effects<'a> {
    world: &'a mut dyn World,
    inputs: &'a mut Inputs,
    /// Nothing is printed while this is above zero.
    pub(crate) muted: u32,
    pub(crate) access: Access,
}

impl<'a> Effects<'a> {
    pub(crate) fn new(world: &'a mut dyn World, inputs: &'a mut Inputs) -> Effects<'a> {
        Effects { world, inputs, muted: 0, access: Access::Full }
    }

    /// The operands are values with no casts in them.
    pub(crate) fn perform(&mut self, builtin: Builtin, operands: &[Term]) -> Outcome<Term> {
        if builtin.reads_input() {
            return match (builtin, operands) {
                (Builtin::Stdin | Builtin::Args, []) => self.read(builtin, String::new()),
                (Builtin::ReadFile, [path]) if let Some(Lit::Str(path)) = path.as_lit() => {
                    self.read(builtin, path.to_string())
                }
                _ => Err(Stop::stuck()),
            };
        }
        if let [value] = operands
            && builtin.writes_output()
            && self.muted == 0
        {
            self.write(value.printed() + if builtin == Builtin::Print { "\n" } else { "" })?;
        }
        // For output this only tests the operands and gives `()`.
        Ok(Prim::Builtin(builtin).apply(operands)?)
    }

    /// Prints the value of a bare expression, on a line of its own.
    pub(crate) fn show_result(&mut self, value: &Term) -> Outcome<()> {
        let start = if self.inputs.is_within_line { "\n" } else { "" };
        self.write(format!("{start}{}\n", Printer::for_values().print(value)))
    }

    fn write(&mut self, text: String) -> Outcome<()> {
        match self.access {
            Access::Full => {}
            Access::Denied => return Err(Stop::effect_denied()),
            Access::ReadOnly => return Ok(()),
        }
        if !text.is_empty() {
            self.inputs.is_within_line = !text.ends_with('\n');
        }
        self.world.write(&text).map_err(|error| match error.kind() {
            io::ErrorKind::BrokenPipe => Stop::output_closed(),
            _ => Stop::new(ErrorKind::Io, format!("cannot write the output: {error}")),
        })
    }

    fn read(&mut self, source: Builtin, path: String) -> Outcome<Term> {
        let key = (source, path);
        if let Some(known) = self.inputs.known.get(&key) {
            return Ok(known.clone());
        }
        if self.access == Access::Denied {
            return Err(Stop::effect_denied());
        }
        let text = |read: io::Result<String>, name: &str| match read {
            Ok(text) => Ok(Term::string(&text)),
            Err(error) => Err(Stop::new(ErrorKind::Io, format!("cannot read {name}: {error}"))),
        };
        let input = match source {
            Builtin::Args => {
                Term::list(self.world.args().iter().map(|arg| Term::string(arg)).collect())
            }
            Builtin::Stdin => text(self.world.stdin(), "standard input")?,
            _ => text(self.world.read_file(&key.1), &format!("{:?}", key.1))?,
        };
        self.inputs.known.insert(key, input.clone());
        Ok(input)
    }
}
