//! The edits that write out the casts of one item.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;
use seam_core::{Base, Node};
use seam_syntax::ast::{AstNode, BinaryOp};
use seam_syntax::{ParsedItem, SyntaxKind, TextRange, TextSize};

use super::edits::Wrap;
use super::names::{FreshNames, Mentions, renamings};
use super::spelling::Printing;
use super::{CastForm, Obstacle, Round};
use crate::check::{self, Cast, Checked, Written};
use crate::context::Role;
use crate::db::{Db, Item};
use crate::globals::Globals;
use crate::hir::{Expr, ExprId, Lowered};
use crate::lower::lower;
use crate::types::Reasoner;
use crate::{Analysis, FileId};

/// Text for both sides of an atom, which makes an atom again.
#[derive(Default)]
pub(super) struct Around {
    pub(super) before: String,
    pub(super) after: String,
}

impl Around {
    pub(super) fn on(&self, atom: &str) -> String {
        [&self.before, atom, &self.after].concat()
    }

    /// Puts `outer` around it. `is_compound` is set if neither is empty.
    pub(super) fn then(self, outer: Around, is_compound: &mut bool) -> Around {
        *is_compound |= !self.before.is_empty() && !outer.before.is_empty();
        Around { before: outer.before + &self.before, after: self.after + &outer.after }
    }
}

pub(super) struct Writer<'a, 'db> {
    pub(super) analysis: &'db Analysis,
    pub(super) db: &'db dyn Db,
    pub(super) file: FileId,
    pub(super) item: Item,
    parsed: ParsedItem<'db>,
    lowered: &'db Lowered,
    casts: Vec<Cast>,
    pub(super) types: Reasoner<'db>,
    pub(super) printing: &'a Printing,
    pub(super) names: &'a mut FreshNames<'db>,
    pub(super) form: CastForm,
    pub(super) mentions: Mentions,
    pub(super) imports: Vec<String>,
}

impl<'a, 'db> Writer<'a, 'db> {
    pub(super) fn new(
        analysis: &'db Analysis,
        db: &'db dyn Db,
        (item, parsed): (Item, ParsedItem<'db>),
        form: CastForm,
        printing: &'a Printing,
        names: &'a mut FreshNames<'db>,
    ) -> Self {
        let (home, lowered) = (item.home(db), lower(db, item));
        // The stored result may have dropped the variables.
        let Checked { casts, vars, .. } = check::item(db, item, 0);
        let types = Reasoner::new(Globals::for_typing(db, home.module, 0), vars);
        let (file, mentions, imports) = (home.file, Mentions::default(), Vec::new());
        Writer {
            analysis,
            db,
            file,
            item,
            parsed,
            lowered,
            casts,
            types,
            printing,
            names,
            form,
            mentions,
            imports,
        }
    }

    pub(super) fn write(mut self, round: &mut Round) {
        let mut by_site = BTreeMap::<u32, Vec<&Cast>>::new();
        let casts = std::mem::take(&mut self.casts);
        for cast in &casts {
            by_site.entry(cast.site.node).or_default().push(cast);
        }
        let keywords = self.keyword_casts();
        let mut wraps = Vec::new();
        for (site, casts) in by_site {
            let site = ExprId(site);
            let written = match (self.field_of_several(site, &casts), self.form) {
                _ if casts.iter().any(|cast| self.is_futile(site, cast)) => Err(Obstacle::Unstable),
                (Some(both), _) => both,
                (None, CastForm::Annotations) => self.annotate(site, &casts),
                (None, CastForm::Boxes) => self.box_up(site, &casts, keywords.get(&site).copied()),
            };
            match written {
                Ok(written) => wraps.extend(written),
                Err(obstacle) => round.obstacles.push((self.range(site), obstacle)),
            }
        }
        let renamings = renamings(self.lowered, &self.mentions, self.names);
        if !renamings.is_empty() {
            let rename =
                |(range, name): (TextRange, _)| Wrap::replacing(range + self.parsed.start, name);
            round.wraps.extend(renamings.into_iter().map(rename));
        } else if self.imports.is_empty() {
            round.wraps.extend(wraps);
        }
        round.imports.extend(self.imports);
    }

    /// Whether the site is a written cast already, whose type as text was not the type meant.
    fn is_futile(&mut self, site: ExprId, cast: &Cast) -> bool {
        matches!(self.lowered[site], Expr::Annotate { .. } | Expr::Cast { .. })
            && !cast.is_explicit()
            && !cast.fit.changes_precision
            && self
                .spell(cast, &cast.from, false)
                .is_ok_and(|from| self.spell(cast, &cast.to.ty, false) == Ok(from))
    }

    /// Each `cast`, `box` and `unbox`, by its operand.
    fn keyword_casts(&self) -> FxHashMap<ExprId, ExprId> {
        let operand = |(whole, expr): (ExprId, &Expr)| match expr {
            Expr::Cast { value, .. } => Some((*value, whole)),
            _ => None,
        };
        (0..).map(ExprId).zip(&self.lowered.exprs).filter_map(operand).collect()
    }

    fn text(&self) -> &'db str {
        self.analysis.file(self.file).text()
    }

    fn range(&self, expr: ExprId) -> TextRange {
        self.lowered.range(expr) + self.parsed.start
    }

    /// Wraps `site`, in place of `whole` and of any parentheses right around that.
    fn wrap(&self, site: ExprId, whole: ExprId, Around { before, after }: Around) -> Wrap {
        let (mut outer, text, one) = (self.range(whole), self.text(), TextSize::new(1));
        if text[..outer.start().into()].ends_with('(')
            && text[outer.end().into()..].starts_with(')')
        {
            outer = TextRange::new(outer.start() - one, outer.end() + one);
        }
        Wrap { outer, inner: self.range(site), before, after, rank: whole.0 }
    }

    /// Whether the site is the `b, c` of `(a, b, c)`.
    fn is_tuple_tail(&self, site: ExprId) -> bool {
        let range = self.lowered.range(site);
        matches!(self.lowered[site], Expr::Pair(..)) && {
            let around = self.parsed.syntax.tree().syntax().covering_element(range);
            around.kind() == SyntaxKind::TupleExpr && around.text_range() != range
        }
    }

    /// The site's own type, if an expected type would change it instead of casting the site.
    fn own_type(&mut self, site: ExprId, cast: &Cast) -> Option<String> {
        let is_generic = || {
            let mut head = &cast.value;
            while let Node::App { function, implicit: false, .. } = head.node() {
                head = function;
            }
            !matches!(
                head.node(),
                Node::Var(_) | Node::Global(_) | Node::Cast { .. } | Node::Field { .. }
            )
        };
        let is_plain = matches!(cast.from.node(), Node::Base(base) if *base != Base::AnyData);
        let takes_expected_type = match self.lowered[site] {
            Expr::Fn(_) | Expr::Pair(..) | Expr::List(_) | Expr::Binary(BinaryOp::Cons, ..) => true,
            Expr::If { .. } | Expr::Match { .. } | Expr::Let { .. } | Expr::Sequence(..) => true,
            Expr::Record { ctor, .. } => ctor.is_some() && !is_plain,
            Expr::Name(_) | Expr::Apply(..) | Expr::Field { .. } => !is_plain && is_generic(),
            _ => false,
        };
        takes_expected_type.then(|| self.spell(cast, &cast.from, false).ok()).flatten()
    }

    fn annotate(&mut self, site: ExprId, casts: &[&Cast]) -> Result<Vec<Wrap>, Obstacle> {
        let Some(last) = casts.iter().rposition(|cast| cast.written == Written::Not) else {
            return Ok(Vec::new());
        };
        let mut types = Vec::from_iter(self.own_type(site, casts[0]));
        for cast in &casts[..=last] {
            types.push(self.spell(cast, &cast.to.ty, false)?);
        }
        // `(x : T) -> U` would declare `x`.
        let next = self.text()[self.range(site).end().into()..]
            .trim_start_matches([' ', '\t', '\r', '\n', ')']);
        let outer = 1 + usize::from(next.starts_with("->") || next.starts_with('→'));
        let inner = usize::from(self.is_tuple_tail(site));
        let after = format!("{} : {}{}", ")".repeat(inner), types.join(" : "), ")".repeat(outer));
        Ok(vec![self.wrap(site, site, Around { before: "(".repeat(outer + inner), after })])
    }

    /// `keyword` is the `cast`, `box` or `unbox` that the site is the operand of.
    fn box_up(
        &mut self,
        site: ExprId,
        casts: &[&Cast],
        keyword: Option<ExprId>,
    ) -> Result<Vec<Wrap>, Obstacle> {
        let (mut around, mut is_compound) = (Around::default(), false);
        for cast in casts {
            let (next, is_single) = self.boxes(cast)?;
            is_compound |= !is_single;
            around = around.then(next, &mut is_compound);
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
        let own_type = needs_type.then(|| self.own_type(site, casts[0])).flatten();
        let is_atom = match self.lowered[site] {
            Expr::Lit(_) => !self.text()[self.range(site)].starts_with('-'),
            Expr::Pair(..) => !self.is_tuple_tail(site),
            Expr::Local(_) | Expr::Name(_) | Expr::Unknown(_) | Expr::List(_) => true,
            _ => false,
        };
        let is_bare = !is_atom && (own_type.is_none() || self.is_tuple_tail(site));
        let parentheses = usize::from(is_bare) + usize::from(own_type.is_some());
        let annotation = own_type.map(|ty| format!(" : {ty})")).unwrap_or_default();
        let operand = Around {
            before: "(".repeat(parentheses),
            after: ")".repeat(is_bare.into()) + &annotation,
        };
        let whole = keyword.filter(|_| casts.iter().any(|cast| cast.is_explicit())).unwrap_or(site);
        Ok(vec![self.wrap(site, whole, operand.then(around, &mut is_compound))])
    }

    /// If the constructors give a field different types, its casts have no place in the text.
    /// Taking the field from `?data` gives them one.
    fn field_of_several(
        &mut self,
        site: ExprId,
        casts: &[&Cast],
    ) -> Option<Result<Vec<Wrap>, Obstacle>> {
        let Expr::Field { label_range, .. } = self.lowered[site] else { return None };
        let Node::Var(var) = casts[0].value.node() else { return None };
        self.types.vars.get(*var).filter(|variable| variable.role == Role::Helper)?;
        let range = self.range(site);
        let dot = self.text()[..(label_range.start() + self.parsed.start).into()].rfind('.')?;
        let value = TextRange::new(range.start(), TextSize::try_from(dot).ok()?);
        let (before, after) = ("(".to_owned(), " : ?data)".to_owned());
        let unknown = Wrap { outer: value, inner: value, before, after, rank: site.0 };
        Some(self.spell(casts[0], &casts[0].to.ty, false).map(|ty| {
            let around = Around { before: "(".into(), after: format!(" : {ty})") };
            vec![unknown, self.wrap(site, site, around)]
        }))
    }
}
