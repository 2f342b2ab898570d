//! Gives an argument a name with `let`, so that a type can mention the name in its place.
//!
//! A dependent type repeats the arguments that it depends on. As text such a copy would print
//! again, or need a cast that the type it stands for does not have.

use rustc_hash::{FxHashMap, FxHashSet};
use seam_core::{Node, Term};
use seam_logic::Role;
use seam_syntax::TextRange;
use seam_syntax::ast::BinaryOp;

use super::Around;
use super::edits::Wrap;
use super::rounds::Change;
use super::sites::{Writer, is_plain};
use crate::elaborate::{Cast, Trace};
use crate::front::hir::{Expr, ExprId, ItemKind, Lowered};
use crate::front::lower;
use crate::front::scope::Value;

/// What the thorough style knows of an item's arguments, and which of them it wants named.
#[derive(Default)]
pub(super) struct Hoisting {
    /// For an operand that is evaluated whenever its parent is, and in the same scope, that parent.
    parents: FxHashMap<ExprId, ExprId>,
    /// The arguments that types repeat without their cast, by the address of their term.
    uncast: FxHashMap<usize, Vec<Uncast>>,
    /// Each expression to name, with one that has to be in the scope of the name.
    wanted: Vec<(ExprId, ExprId)>,
    /// The constructors whose fields are all to be named.
    records: Vec<ExprId>,
}

#[derive(Clone, Copy)]
struct Uncast {
    /// What is cast.
    site: ExprId,
    /// The site, with its cast if that is written.
    argument: ExprId,
}

/// The operands that are always evaluated, in their order, and that no binder of `expr` covers.
fn strict_operands(expr: &Expr) -> Vec<ExprId> {
    match expr {
        Expr::Binary(BinaryOp::And | BinaryOp::Or, first, _) | Expr::Sequence(first, _) => {
            vec![*first]
        }
        Expr::Apply(first, second) | Expr::Pair(first, second) | Expr::Binary(_, first, second) => {
            vec![*first, *second]
        }
        Expr::List(elements) => elements.clone(),
        Expr::Record { fields, .. } => fields.iter().map(|field| field.value).collect(),
        Expr::Field { value, .. } | Expr::Cast { value, .. } | Expr::Annotate { value, .. } => {
            vec![*value]
        }
        Expr::Prefix(_, operand) => vec![*operand],
        Expr::If { condition, .. } => vec![*condition],
        Expr::Match { scrutinee, .. } => vec![*scrutinee],
        Expr::Let { recursive: false, function, .. }
            if function.params.is_empty() && function.generics.is_empty() =>
        {
            vec![function.body]
        }
        _ => Vec::new(),
    }
}

impl Hoisting {
    pub(super) fn new(lowered: &Lowered, casts: &[Cast]) -> Hoisting {
        let mut hoisting = Hoisting::default();
        for (parent, expr) in lowered.numbered_exprs() {
            hoisting.parents.extend(strict_operands(expr).into_iter().map(|it| (it, parent)));
        }
        for cast in casts {
            // Later types keep any other cast.
            if cast.consistency.changes_precision || cast.consistency.converts {
                continue;
            }
            let site = ExprId(cast.site.node);
            let argument = match hoisting.parents.get(&site) {
                Some(written) if cast.is_explicit() => *written,
                _ => site,
            };
            if hoisting.is_argument(lowered, argument) {
                let same_term = hoisting.uncast.entry(cast.value.address()).or_default();
                same_term.push(Uncast { site, argument });
            }
        }
        hoisting
    }

    fn is_argument(&self, lowered: &Lowered, expr: ExprId) -> bool {
        match self.parents.get(&expr).map(|parent| &lowered[*parent]) {
            Some(Expr::Apply(_, argument)) => *argument == expr,
            Some(Expr::Record { ctor, .. }) => ctor.is_some(),
            _ => false,
        }
    }

    /// Whether a type may repeat `expr`: as an argument, a `let`'s value or the holder of a field.
    fn may_be_repeated(&self, lowered: &Lowered, expr: ExprId) -> bool {
        let parent = self.parents.get(&expr).map(|parent| &lowered[*parent]);
        self.is_argument(lowered, expr)
            || matches!(parent, Some(Expr::Let { .. } | Expr::Field { .. }))
    }

    /// The arguments that `ty` repeats without their cast.
    fn uncast_in(&self, ty: &Term) -> Vec<Uncast> {
        let mut found = Vec::new();
        ty.walk(&mut |part| {
            if let Node::Cast { value, site, .. } = part.node()
                && let Some(uncast) = self.uncast.get(&value.address())
                && uncast.iter().any(|it| it.site.0 == site.node)
            {
                return false;
            }
            found.extend(self.uncast.get(&part.address()).into_iter().flatten());
            true
        });
        found
    }
}

impl Writer<'_, '_> {
    /// Asks for names for the arguments in `ty` that its text would not bring back.
    pub(super) fn waits_for_hoisting(&mut self, user: ExprId, ty: &Term) -> bool {
        let count = self.hoisting.wanted.len();
        for Uncast { argument, .. } in self.hoisting.uncast_in(ty) {
            // All uses of a variable share one term, so this may be another use than the type's.
            if self.lowered.range(argument).end() <= self.lowered.range(user).start() {
                self.hoisting.wanted.push((argument, argument));
            }
        }
        ty.walk(&mut |part| {
            // It prints without its type.
            if matches!(part.node(), Node::LetRec { .. }) {
                self.ask_to_hoist(part, user);
            }
            true
        });
        self.hoisting.wanted.len() > count
    }

    /// The value of a field whose cast runs after all fields, since it depends on a later one.
    pub(super) fn postponed_value(&self, cast: &Cast) -> Option<&Term> {
        let Node::Var(var) = cast.value.node() else { return None };
        self.reasoner
            .vars
            .get(*var)
            .filter(|variable| variable.role == Role::Helper)?
            .value
            .as_ref()
    }

    /// The fields whose cast, if written in its place, would run before a field that it now follows.
    /// It asks for names for all fields of their constructors.
    pub(super) fn overtaken_fields(&mut self, casts: &[Cast]) -> FxHashSet<ExprId> {
        let mut postponed = FxHashSet::default();
        let mut in_place = FxHashSet::default();
        for cast in casts {
            let sites =
                if self.postponed_value(cast).is_some() { &mut postponed } else { &mut in_place };
            sites.insert(ExprId(cast.site.node));
        }
        let lowered = self.lowered;
        let runs = |expr: &ExprId| {
            in_place.contains(expr)
                || !matches!(lowered[*expr], Expr::Lit(_) | Expr::Local(_) | Expr::Fn(_))
        };
        let mut overtaken = FxHashSet::default();
        for (record, expr) in lowered.numbered_exprs() {
            let Expr::Record { fields, .. } = expr else { continue };
            let Some(last) = fields.iter().rposition(|field| runs(&field.value)) else { continue };
            let count = overtaken.len();
            let earlier = fields[..last].iter().map(|field| field.value);
            overtaken.extend(earlier.filter(|field| postponed.contains(field)));
            if overtaken.len() > count {
                self.hoisting.records.push(record);
            }
        }
        overtaken
    }

    /// Asks for a name for the value that a `match` takes apart.
    pub(super) fn ask_to_hoist_scrutinee(&mut self, scrutinee: ExprId) {
        self.hoisting.wanted.push((scrutinee, scrutinee));
    }

    /// Asks for names for the arguments that other items would meet without their cast.
    pub(super) fn ask_to_hoist_from_signature(&mut self, ty: &Term) {
        let uncast = self.hoisting.uncast_in(ty);
        self.hoisting.wanted.extend(uncast.iter().map(|it| (it.argument, it.argument)));
    }

    /// Asks for a name, in scope at `user`, for the expression that `repeated` came from.
    pub(super) fn ask_to_hoist(&mut self, repeated: &Term, user: ExprId) {
        let Some(inner) = self.some_range_in(repeated) else { return };
        let mut around: Vec<_> = self.hoisting.parents.keys().copied().collect();
        around.retain(|expr| {
            self.lowered.range(*expr).contains_range(inner)
                && self.hoisting.may_be_repeated(self.lowered, *expr)
        });
        around.sort_by_key(|expr| (self.lowered.range(*expr).len(), expr.0));
        if let Some(expr) = around.into_iter().find(|expr| self.path_out(*expr, user).is_some()) {
            self.hoisting.wanted.push((expr, user));
        }
    }

    /// The range of an outermost part of `term` that has a site in this item.
    fn some_range_in(&self, term: &Term) -> Option<TextRange> {
        let item = self.item.global(self.db).id;
        let mut found = None;
        term.walk(&mut |part| {
            match part.node() {
                _ if found.is_some() => return false,
                Node::App { site, .. }
                | Node::Prim { site, .. }
                | Node::Field { site, .. }
                | Node::Match { site, .. }
                | Node::Cast { site, .. }
                    if site.item == item =>
                {
                    found = Some(self.lowered.range(ExprId(site.node)));
                }
                // What a type in it mentions was written elsewhere.
                Node::Refine { .. } | Node::Arrow { .. } | Node::Data { .. } => return false,
                _ => {}
            }
            true
        });
        found
    }

    /// From `expr` outwards to the place for its `let`, which holds `user` and is a whole call.
    /// Nothing if `expr` is not always evaluated there, or if that is where it has a name already.
    fn path_out(&self, expr: ExprId, user: ExprId) -> Option<Vec<ExprId>> {
        let parent = |expr: ExprId| self.hoisting.parents.get(&expr).copied();
        let user = self.lowered.range(user);
        if expr_holds(self.lowered, expr, user) && self.lowered.range(expr) != user {
            return None;
        }
        let mut place = parent(expr)?;
        if matches!(self.lowered[place], Expr::Let { .. }) && expr_holds(self.lowered, place, user)
        {
            return None;
        }
        let mut path = vec![expr, place];
        loop {
            let is_called = parent(place)
                .is_some_and(|it| matches!(self.lowered[it], Expr::Apply(f, _) if f == place));
            if expr_holds(self.lowered, place, user) && !is_called && !self.is_tuple_tail(place) {
                return Some(path);
            }
            place = parent(place)?;
            path.push(place);
        }
    }

    /// One step towards each name that is wanted. To keep the order of evaluation, whatever runs
    /// before an expression is named first.
    pub(super) fn hoists(&mut self, trace: &Trace, casts: &[Cast]) -> Vec<Change> {
        // Such a cast would stay behind, and so run later. A postponed one does so anyway.
        let mut implicit = FxHashSet::default();
        for cast in casts {
            if !cast.is_explicit() && self.postponed_value(cast).is_none() {
                implicit.insert(ExprId(cast.site.node));
            }
        }
        // What moves, and the expression before which it goes.
        let mut steps = Vec::new();
        for &record in &self.hoisting.records {
            // All at once, since a cast stops waiting as soon as the fields that it needs have names.
            let mut fields = strict_operands(&self.lowered[record]);
            fields.retain(|field| self.first_effect(trace, &implicit, *field).is_some());
            steps.push((fields, record));
        }
        for &(expr, user) in &self.hoisting.wanted {
            let Some(path) = self.path_out(expr, user) else { continue };
            let earlier = path.windows(2).rev().flat_map(|pair| {
                let operands = strict_operands(&self.lowered[pair[1]]).into_iter();
                operands.take_while(|operand| *operand != pair[0])
            });
            let mut effects = earlier.filter_map(|it| self.first_effect(trace, &implicit, it));
            steps.push((vec![effects.next().unwrap_or(expr)], path[path.len() - 1]));
        }

        let mut changes = Vec::new();
        let mut moved: Vec<TextRange> = Vec::new();
        for (exprs, place) in steps {
            // Text that moves takes no other edit with it.
            let is_stuck = |expr: &ExprId| {
                let mut shared =
                    moved.iter().filter_map(|other| other.intersect(self.range(*expr)));
                implicit.contains(expr) || shared.any(|range| !range.is_empty())
            };
            if !exprs.is_empty()
                && !exprs.iter().any(is_stuck)
                && let Some(change) = self.hoist(trace, &exprs, place)
            {
                moved.extend(exprs.iter().map(|expr| self.range(*expr)));
                changes.push(change);
            }
        }
        changes
    }

    fn hoist(&mut self, trace: &Trace, exprs: &[ExprId], place: ExprId) -> Option<Change> {
        let mut change = Vec::new();
        let mut before = "(".to_owned();
        for &expr in exprs {
            let seen = &trace.seen[expr.0 as usize];
            let mut annotation = String::new();
            if let Some(ty) = &seen.ty
                && !ty.has_empty_type()
                && self.takes_expected_type(expr, !is_plain(ty))
            {
                annotation = format!(" : {}", self.spell_at(expr, &seen.context, ty, true).ok()?);
            }
            let name = self.names.like("v");
            before += &format!("let {name}{annotation} = {} in ", &self.text()[self.range(expr)]);
            change.push(self.name_in_place_of(expr, &name));
        }
        change.push(self.wrap(place, place, Around { before, after: ")".to_owned() }));
        Some(change)
    }

    /// With spaces where the name would run into its neighbour, as in `f(x)`.
    fn name_in_place_of(&self, expr: ExprId, name: &str) -> Wrap {
        let hole = self.wrap(expr, expr, Around::default()).outer;
        let padding = |neighbour: Option<char>| match neighbour {
            Some(c) if !c.is_whitespace() && !"([,.)]}".contains(c) => " ",
            _ => "",
        };
        let left = padding(self.text()[..hole.start().into()].chars().next_back());
        let right = padding(self.text()[hole.end().into()..].chars().next());
        Wrap::replacing(hole, format!("{left}{name}{right}"))
    }

    /// The part of `expr` that is first to do anything when it is evaluated.
    fn first_effect(
        &self,
        trace: &Trace,
        implicit: &FxHashSet<ExprId>,
        expr: ExprId,
    ) -> Option<ExprId> {
        let (head, arguments) = self.lowered.spine(expr);
        let waits = match &self.lowered[expr] {
            _ if implicit.contains(&expr) => false,
            Expr::Lit(_) | Expr::Unknown(_) | Expr::Local(_) | Expr::Fn(_) => return None,
            Expr::List(elements) if elements.is_empty() => return None,
            _ => arguments.len() < self.arity(trace, head),
        };
        if !waits {
            return Some(expr);
        }
        arguments.iter().find_map(|argument| self.first_effect(trace, implicit, argument.value))
    }

    /// How many arguments `head` takes before anything runs.
    fn arity(&self, trace: &Trace, head: ExprId) -> usize {
        let name = match &self.lowered[head] {
            Expr::Name(name) => *name,
            Expr::Field { qualified: Some(name), .. } if trace.is_path[head.0 as usize] => *name,
            Expr::Local(wanted) => {
                let bound = self.lowered.exprs.iter().find_map(|expr| match expr {
                    Expr::Let { local, function, .. } if local == wanted => Some(function),
                    _ => None,
                });
                return bound.map_or(0, |function| function.params.len());
            }
            _ => return 0,
        };
        match trace.meanings[name.0 as usize].value {
            Some(Value::Definition(global)) => {
                match &lower(self.db, self.db.item(global.id)).kind {
                    ItemKind::Definition(function) => function.params.len(),
                    _ => 0,
                }
            }
            // Constructors and types only gather their arguments.
            _ => usize::MAX,
        }
    }
}

fn expr_holds(lowered: &Lowered, expr: ExprId, range: TextRange) -> bool {
    lowered.range(expr).contains_range(range)
}
