//! A program as the machine holds it: compiled code, and the tables that instructions refer to.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};
use seam_core::{Ctor, Global, Program, Site, Var};

use super::cast::Check;
use super::code::{Access, Code, CodeId, DataTest, Mark, Op, Reg};
use super::shapes::{ShapeId, Shapes};
use super::templates::Templates;
use super::value::Value;
use crate::Options;

#[derive(Default)]
pub(super) struct Image {
    pub(super) program: Rc<Program>,
    pub(super) options: Options,
    /// The items of the library, by `id`.
    pub(super) library: FxHashSet<u32>,
    pub(super) slot_of: FxHashMap<Global, u32>,
    pub(super) slots: Vec<Slot>,
    /// Definitions of functions that code refers to, but that are not compiled yet.
    pub(super) uncompiled: Vec<(Global, CodeId)>,
    pub(super) codes: Vec<Code>,
    /// The codes by the address of their instructions, as of the last report.
    pub(super) sorted_codes: Vec<CodeId>,
    pub(super) constants: Vec<Value>,
    pub(super) shapes: Shapes,
    pub(super) templates: Templates,
    pub(super) checks: Vec<Check>,
    pub(super) tests: Vec<DataTest>,
    pub(super) accesses: Vec<Access>,
    /// The tail calls that leave a note for reports.
    pub(super) noted_calls: Vec<Site>,
    pub(super) locals: Vec<Local>,
}

/// A top-level definition.
pub(super) struct Slot {
    pub(super) global: Global,
    pub(super) value: Option<Value>,
    pub(super) in_progress: bool,
    /// An audited cast has found that it cannot be evaluated unseen.
    pub(super) must_wait: bool,
    /// Its code, if it is written as a function.
    pub(super) function: Option<CodeId>,
}

/// A variable in a register, for reports. It leads on to the others that are in scope.
#[derive(Clone, Copy)]
pub(super) struct Local {
    pub(super) var: Var,
    pub(super) reg: Reg,
    pub(super) outer: Option<u32>,
}

impl Image {
    pub(super) fn shape(&mut self, ctor: &Ctor) -> ShapeId {
        self.shapes.id(&self.program, ctor)
    }

    pub(super) fn is_users(&self, site: Site) -> bool {
        site != Site::NONE && !self.library.contains(&site.item)
    }

    #[inline(always)]
    pub(super) fn code(&self, code: CodeId) -> &Code {
        &self.codes[code.0 as usize]
    }

    pub(super) fn sort_codes(&mut self) {
        if self.sorted_codes.len() < self.codes.len() {
            let mut sorted: Vec<_> = (0..self.codes.len() as u32).map(CodeId).collect();
            sorted.sort_unstable_by_key(|code| self.code(*code).ops.as_ptr());
            self.sorted_codes = sorted;
        }
    }

    /// The code and the mark of an instruction that has a site. The codes must have been sorted.
    pub(super) fn mark_of(&self, op: *const Op) -> Option<(&Code, Mark)> {
        let after = self.sorted_codes.partition_point(|code| self.code(*code).ops.as_ptr() <= op);
        let code = self.code(self.sorted_codes[after.checked_sub(1)?]);
        let index = u32::try_from((op.addr() - code.ops.as_ptr().addr()) / size_of::<Op>()).ok()?;
        let mark = code.marks[code.marks.binary_search_by_key(&index, |mark| mark.index).ok()?];
        (mark.site != Site::NONE).then_some((code, mark))
    }
}

/// Adds an entry to a table, and gives its index.
pub(super) fn append<T>(table: &mut Vec<T>, entry: T) -> u32 {
    table.push(entry);
    table.len() as u32 - 1
}
