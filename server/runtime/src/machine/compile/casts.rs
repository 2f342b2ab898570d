//! Casts: which of them need no code, and the code of the others.

use seam_core::{Base, Node, Site, Term, Verdict};

use super::{Compiler, Destination};
use crate::Semantics;
use crate::first_order::scalar_under;
use crate::limits::CASTS_FOLLOWED;
use crate::machine::cast::Check;
use crate::machine::code::{Op, Rare, Reg};
use crate::machine::image::{Image, append};

impl Image {
    /// The term without the casts around it that do nothing.
    pub(super) fn without_idle_casts<'t>(&self, mut term: &'t Term) -> &'t Term {
        while let Node::Cast { value, from, to, site } = term.node()
            && self.is_idle(from, to, *site)
        {
            term = value;
        }
        term
    }

    /// Whether the cast has to run only under `--audit`.
    pub(super) fn is_trusted(&self, site: Site) -> bool {
        match self.program.casts.get(&site) {
            Some(Verdict::Proved) => true,
            // An eager function has to remember the types of safe casts too.
            Some(Verdict::Safe) => self.options.semantics == Semantics::Lazy,
            Some(Verdict::Checked(_)) | None => false,
        }
    }

    fn is_idle(&self, from: &Term, to: &Term, site: Site) -> bool {
        let is_ground = |ty: &Term| match ty.node() {
            Node::Arrow { param, result, .. } => param.ty.is_unknown() && result.is_unknown(),
            _ => ty.is_unknown() || scalar_under(&self.program, ty).is_some(),
        };
        (self.is_trusted(site) && !self.options.audit)
            || (to.is_unknown() && is_ground(from))
            || from.is(to)
    }
}

impl Compiler<'_> {
    fn check(&mut self, from: &Term, to: &Term, site: Site) -> u32 {
        self.add_check(from, to, site, self.image.is_trusted(site))
    }

    /// A pattern's cast runs whatever its verdict.
    pub(super) fn pattern_check(&mut self, from: &Term, to: &Term, site: Site) -> u32 {
        self.add_check(from, to, site, false)
    }

    /// Adds a check to the table. If its types mention variables, this emits the code that
    /// prepares it, which must come right before its use.
    fn add_check(&mut self, from: &Term, to: &Term, site: Site, is_audited: bool) -> u32 {
        // With no `?` in the source, only a claim that the checker could not prove can fail.
        let is_obligation =
            !from.has_unknown() && !matches!(to.node(), Node::Base(_) | Node::Unknown(_));
        // What a scalar was cast from makes no difference, and may be costly to evaluate.
        let from =
            if scalar_under(&self.image.program, to).is_some() { &Term::dynamic() } else { from };
        let templates = &mut self.image.templates;
        let closed = templates.instantiate(from, &[]).zip(templates.instantiate(to, &[]));
        let is_open = closed.is_none();
        let check = Check::new(site, closed, self.innermost, is_obligation, is_audited);
        let check = append(&mut self.image.checks, check);
        if is_open {
            let base = self.next;
            self.push_type(from);
            self.push_type(to);
            self.emit(Op::Rare(Rare::Instantiate { base, check }));
            self.next = base;
        }
        check
    }

    /// As [`Self::operand`], for a cast that can leave a variable in its register.
    pub(super) fn checked_operand(
        &mut self,
        value: &Term,
        from: &Term,
        to: &Term,
        site: Site,
    ) -> Option<Reg> {
        let is_in_place = scalar_under(&self.image.program, to).is_some()
            || matches!(to.node(), Node::Base(_) if from.is_unknown());
        if !is_in_place {
            return None;
        }
        let reg = self.operand(value);
        let check = self.check(from, to, site);
        let op = if to.is_base(Base::Int) {
            Op::CheckInt { src: reg, check }
        } else {
            Op::Cast { reg, check }
        };
        self.emit_at(site, op);
        Some(reg)
    }

    pub(super) fn cast(
        &mut self,
        value: &Term,
        from: &Term,
        to: &Term,
        site: Site,
        dest: Destination,
    ) {
        let base = self.next;
        if dest == Destination::Return && self.may_end_in_call(value) {
            let check = self.check(from, to, site);
            self.emit(Op::Defer { check });
            return self.expression(value, dest);
        }
        let reg = self.checked_operand(value, from, to, site).unwrap_or_else(|| {
            let reg = self.push(value);
            let check = self.check(from, to, site);
            self.emit_at(site, Op::Cast { reg, check });
            reg
        });
        self.deliver(reg, base, dest);
    }

    fn may_end_in_call(&self, mut term: &Term) -> bool {
        // Deferring is always right, so a long chain of casts need not be followed to its end.
        for _ in 0..CASTS_FOLLOWED {
            match term.node() {
                Node::Cast { value, .. } => term = value,
                Node::App { .. } => return self.wrapped_prim(term).is_none(),
                Node::If { .. } | Node::Match { .. } | Node::And(..) | Node::Or(..) => break,
                Node::Let { .. } | Node::LetRec { .. } => break,
                _ => return false,
            }
        }
        term.computes()
    }
}
