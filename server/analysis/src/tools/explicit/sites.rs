//! The edits that write out the casts of one item.

use std::cell::OnceCell;
use std::collections::BTreeMap;

use rustc_hash::FxHashMap;
use seam_core::{Base, Name, Node, Printer, Term, Var};
use seam_logic::{Reasoner, Role};
use seam_syntax::ast::{AstNode, BinaryOp};
use seam_syntax::{ParsedItem, SyntaxKind, TextRange, TextSize};

use super::edits::Wrap;
use super::hoisting::Hoisting;
use super::names::{FreshNames, Mentions, renamings};
use super::printing::Printing;
use super::rounds::{Change, Round, Style};
use super::{Around, CastForm, Obstacle};
use crate::base::{Db, FileId, Item, Reason};
use crate::elaborate::{Cast, Checked, Trace, Written};
use crate::front::hir::{Expr, ExprId, Lowered};
use crate::front::{Source, lower};
use crate::queries;
use crate::snapshot::Analysis;

pub(super) struct Writer<'a, 'db> {
    pub(super) analysis: &'db Analysis,
    pub(super) db: &'db dyn Db,
    pub(super) file: FileId,
    pub(super) item: Item,
    pub(super) parsed: ParsedItem<'db>,
    pub(super) lowered: &'db Lowered,
    pub(super) casts: Vec<Cast>,
    /// The variable that each local became.
    pub(super) binders: Vec<Option<Var>>,
    pub(super) reasoner: Reasoner<'db>,
    /// Found when it is first needed, since that takes the whole program.
    pub(super) printing: &'a OnceCell<Printing>,
    pub(super) names: &'a mut FreshNames<'db>,
    pub(super) style: Style,
    pub(super) mentions: Mentions,
    /// The labels of fields that a pattern binds to no name, each with the site that needs it.
    pub(super) nameless_fields: Vec<(Name, ExprId)>,
    pub(super) imports: Vec<String>,
    pub(super) hoisting: Hoisting,
}

impl<'a, 'db> Writer<'a, 'db> {
    pub(super) fn new(
        analysis: &'db Analysis,
        db: &'db dyn Db,
        (item, parsed): (Item, ParsedItem<'db>),
        style: Style,
        printing: &'a OnceCell<Printing>,
        names: &'a mut FreshNames<'db>,
    ) -> Self {
        let home = item.home(db);
        let lowered = lower(db, item);
        // The stored result may have dropped the variables.
        let Checked { ty, mut casts, binders, vars, .. } = queries::check(db, item, 0);
        // A pattern or a constructor is the written form of its own casts.
        casts.retain(|cast| cast.written != Written::Form);
        let mut writer = Writer {
            analysis,
            db,
            file: home.file,
            item,
            parsed,
            lowered,
            casts,
            binders,
            reasoner: queries::typing_reasoner(db, home.module, vars),
            printing,
            names,
            style,
            mentions: Mentions::default(),
            nameless_fields: Vec::new(),
            imports: Vec::new(),
            hoisting: Hoisting::default(),
        };
        if style.is_thorough {
            writer.hoisting = Hoisting::new(lowered, &writer.casts);
            writer.ask_to_hoist_from_signature(&ty);
        }
        writer
    }

    /// Names come first, then the casts that can be written, and last the `let`s that others need.
    pub(super) fn write(mut self, round: &mut Round) {
        let casts = std::mem::take(&mut self.casts);
        let mut changes = self.written_casts(&casts, round);
        if !self.nameless_fields.is_empty() {
            let named = self.field_names(&self.trace());
            if !named.is_empty() {
                changes = named;
            }
        }
        if changes.is_empty() && self.style.is_thorough {
            changes = self.hoists(&self.trace(), &casts);
        }
        let places = renamings(self.lowered, &self.mentions, self.names);
        if !places.is_empty() {
            let rename =
                |(range, name): (TextRange, _)| Wrap::replacing(range + self.parsed.start, name);
            round.changes.push(places.into_iter().map(rename).collect());
        } else if self.imports.is_empty() {
            round.changes.extend(changes);
        }
        round.imports.extend(self.imports);
    }

    fn trace(&self) -> Trace<'db> {
        queries::trace(self.db, Source::of(self.db, self.item))
    }

    fn written_casts(&mut self, casts: &[Cast], round: &mut Round) -> Vec<Change> {
        let mut by_site = BTreeMap::<u32, Vec<&Cast>>::new();
        for cast in casts {
            by_site.entry(cast.site.node).or_default().push(cast);
        }
        let keywords = self.keyword_casts();
        let overtaken = self.overtaken_fields(casts);
        let mut changes = Vec::new();
        for (site, casts) in by_site {
            let site = ExprId(site);
            self.reasoner.renew_budget();
            // The checker cuts a generic call's type before any annotation sees it, so no text can
            // stand for that cast. Size does not tell: a type as large can be written elsewhere.
            let written = if casts.iter().any(|cast| cast.to.reason == Reason::TooLarge) {
                Err(Obstacle::TooLarge)
            } else if overtaken.contains(&site) {
                Err(Obstacle::Unstable)
            } else if let Some(both) = self.field_of_several(site, &casts) {
                both
            } else if self.style.form == CastForm::Boxes {
                self.box_up(site, &casts, keywords.get(&site).copied())
            } else {
                self.annotate(site, &casts)
            };
            match written {
                Ok(change) if change.is_empty() => {}
                Ok(_) if casts.iter().any(|cast| self.was_written_in_vain(site, cast)) => {}
                Ok(change) => changes.push(change),
                Err(obstacle) => _ = round.obstacles.insert(self.range(site), obstacle),
            }
        }
        changes
    }

    /// Whether the site is a written cast already, whose type as text was not the type meant.
    fn was_written_in_vain(&mut self, site: ExprId, cast: &Cast) -> bool {
        let (Expr::Annotate { value, .. } | Expr::Cast { value, .. }) = self.lowered[site] else {
            return false;
        };
        if cast.is_explicit() || cast.consistency.changes_precision {
            return false;
        }
        let wanted = self.spell(cast, &cast.to.ty, false);
        if self.spell(cast, &cast.from, false) == wanted {
            return true;
        }
        let without_casts = |ty: &Term| Printer::new().print(&self.reasoner.in_source_terms(ty));
        if without_casts(&cast.from) != without_casts(&cast.to.ty) {
            return false;
        }
        // The two differ only in what does not print, so the thorough style gets one more try.
        !self.style.is_thorough
            || matches!(self.lowered[value], Expr::Annotate { .. } | Expr::Cast { .. })
    }

    /// A new variable, which no text has yet.
    pub(super) fn variable(&mut self, stem: &str, ty: &Term) -> Var {
        let name = self.names.like(stem);
        self.reasoner.vars.add(name.as_str().into(), ty.clone(), Role::Parameter)
    }

    /// Each `cast`, `box` and `unbox`, by its operand.
    fn keyword_casts(&self) -> FxHashMap<ExprId, ExprId> {
        let operand = |(whole, expr): (ExprId, &Expr)| match expr {
            Expr::Cast { value, .. } => Some((*value, whole)),
            _ => None,
        };
        self.lowered.numbered_exprs().filter_map(operand).collect()
    }

    pub(super) fn text(&self) -> &'db str {
        self.analysis.file(self.file).text()
    }

    pub(super) fn range(&self, expr: ExprId) -> TextRange {
        self.lowered.range(expr) + self.parsed.start
    }

    /// Wraps `site`, in place of `whole` and of any parentheses right around that.
    pub(super) fn wrap(
        &self,
        site: ExprId,
        whole: ExprId,
        Around { before, after }: Around,
    ) -> Wrap {
        let mut outer = self.range(whole);
        let text = self.text();
        let one = TextSize::new(1);
        if text[..outer.start().into()].ends_with('(')
            && text[outer.end().into()..].starts_with(')')
        {
            outer = TextRange::new(outer.start() - one, outer.end() + one);
        }
        Wrap { outer, inner: self.range(site), before, after, rank: whole.0 }
    }

    /// Whether the site is the `b, c` of `(a, b, c)`.
    pub(super) fn is_tuple_tail(&self, site: ExprId) -> bool {
        let range = self.lowered.range(site);
        matches!(self.lowered[site], Expr::Pair(..)) && {
            let around = self.parsed.syntax.tree().syntax().covering_element(range);
            around.kind() == SyntaxKind::TupleExpr && around.text_range() != range
        }
    }

    /// Whether an expected type would change `expr` instead of casting it. For a name, a call or a
    /// constructor that depends on whether it `may_be_generic`.
    pub(super) fn takes_expected_type(&self, expr: ExprId, may_be_generic: bool) -> bool {
        match self.lowered[expr] {
            Expr::Fn(_) | Expr::Pair(..) | Expr::List(_) | Expr::Binary(BinaryOp::Cons, ..) => true,
            Expr::If { .. } | Expr::Match { .. } | Expr::Let { .. } | Expr::Sequence(..) => true,
            Expr::Record { ctor, .. } => ctor.is_some() && may_be_generic,
            Expr::Name(_) | Expr::Apply(..) | Expr::Field { .. } => may_be_generic,
            _ => false,
        }
    }

    /// The site's own type, if it needs one to stay as it is.
    fn own_type(&mut self, site: ExprId, cast: &Cast) -> Result<Option<String>, Obstacle> {
        let mut head = self.postponed_value(cast).unwrap_or(&cast.value);
        while let Node::App { function, implicit: false, .. } = head.node() {
            head = function;
        }
        let has_fixed_type = matches!(
            head.node(),
            Node::Var(_) | Node::Global(_) | Node::Cast { .. } | Node::Field { .. }
        );
        if !self.takes_expected_type(site, !has_fixed_type && !is_plain(&cast.from)) {
            return Ok(None);
        }
        // The empty type would be written `?`, and the cast would become one from `?`.
        if cast.from.has_empty_type() && !cast.consistency.changes_precision {
            return Ok(None);
        }
        match self.spell(cast, &cast.from, false) {
            // Without it, each round would only move the cast further in.
            Err(Obstacle::TooLarge) => Err(Obstacle::TooLarge),
            spelled => Ok(spelled.ok()),
        }
    }

    fn annotate(&mut self, site: ExprId, casts: &[&Cast]) -> Result<Change, Obstacle> {
        let is_forced = self.style.is_forced;
        let needs_keyword = |cast: &Cast| is_forced && cast.consistency.needs_proof;
        let needs_writing = |cast: &&Cast| {
            cast.written == Written::Implicit
                || (cast.written == Written::Annotation && needs_keyword(cast))
        };
        let Some(last) = casts.iter().rposition(needs_writing) else { return Ok(Vec::new()) };
        let casts = &casts[..=last];
        if casts.iter().any(|cast| needs_keyword(cast)) {
            let own_type = self.own_type(site, casts[0])?;
            let mut around = self.operand(site, own_type);
            for cast in casts {
                around =
                    around.within(Around::keyword("cast", &self.spell(cast, &cast.to.ty, true)?));
            }
            return Ok(vec![self.wrap(site, site, around)]);
        }
        let mut types = Vec::from_iter(self.own_type(site, casts[0])?);
        for cast in casts {
            types.push(self.spell(cast, &cast.to.ty, false)?);
        }
        // `(x : T) -> U` would declare `x`.
        let next = self.text()[self.range(site).end().into()..]
            .trim_start_matches([' ', '\t', '\r', '\n', ')']);
        let parentheses = 1 + usize::from(next.starts_with("->") || next.starts_with('→'));
        let around = Around::annotation(&types, self.is_tuple_tail(site), parentheses);
        Ok(vec![self.wrap(site, site, around)])
    }

    /// `keyword` is the `cast`, `box` or `unbox` that the site is the operand of.
    fn box_up(
        &mut self,
        site: ExprId,
        casts: &[&Cast],
        keyword: Option<ExprId>,
    ) -> Result<Change, Obstacle> {
        let mut around = Around::default();
        let mut is_compound = false;
        for cast in casts {
            let (next, is_single) = self.boxes(cast)?;
            is_compound |= !is_single || (!around.is_empty() && !next.is_empty());
            around = around.within(next);
        }
        if let Some(whole) = keyword
            && !is_compound
            && casts[0].is_explicit()
            && !self.text()[self.range(whole)].starts_with("cast")
        {
            return Ok(Vec::new());
        }
        // A `box` gives its operand a type by itself.
        let needs_type = is_compound || !around.before.starts_with("(box");
        let own_type = if needs_type { self.own_type(site, casts[0])? } else { None };
        let operand = self.operand(site, own_type);
        let replaces_keyword = casts.iter().any(|cast| cast.is_explicit());
        let whole = if replaces_keyword { keyword.unwrap_or(site) } else { site };
        Ok(vec![self.wrap(site, whole, operand.within(around))])
    }

    /// Makes an atom of the site, with its own type if one is given.
    fn operand(&self, site: ExprId, own_type: Option<String>) -> Around {
        if let Some(ty) = own_type {
            return Around::annotation(&[ty], self.is_tuple_tail(site), 1);
        }
        let is_atom = match self.lowered[site] {
            Expr::Lit(_) => !self.text()[self.range(site)].starts_with('-'),
            Expr::Pair(..) => !self.is_tuple_tail(site),
            Expr::Local(_) | Expr::Name(_) | Expr::Unknown(_) | Expr::List(_) => true,
            _ => false,
        };
        Around::annotation(&[], false, usize::from(!is_atom))
    }

    /// If the constructors give a field different types, its casts have no place in the text.
    /// Taking the field from `?data` gives them one.
    fn field_of_several(
        &mut self,
        site: ExprId,
        casts: &[&Cast],
    ) -> Option<Result<Change, Obstacle>> {
        let Expr::Field { label_range, .. } = self.lowered[site] else { return None };
        let Node::Var(var) = casts[0].value.node() else { return None };
        let variable = self.reasoner.vars.get(*var)?;
        if variable.role != Role::Helper || variable.value.is_some() {
            return None;
        }
        let range = self.range(site);
        let dot = self.text()[..(label_range.start() + self.parsed.start).into()].rfind('.')?;
        let value = TextRange::new(range.start(), TextSize::try_from(dot).ok()?);
        let Around { before, after } = Around::annotation(&["?data".into()], false, 1);
        let unknown = Wrap { outer: value, inner: value, before, after, rank: site.0 };
        Some(self.spell(casts[0], &casts[0].to.ty, false).map(|ty| {
            let around = Around::annotation(&[ty], false, 1);
            vec![unknown, self.wrap(site, site, around)]
        }))
    }
}

/// Whether a value of this type has it whatever is expected.
pub(super) fn is_plain(ty: &Term) -> bool {
    matches!(ty.node(), Node::Base(base) if *base != Base::AnyData)
}
