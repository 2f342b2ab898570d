//! Patterns, against the type of the value that they meet.

mod casts;
pub(super) mod coverage;
pub(super) mod redundancy;

use std::sync::Arc;

use rustc_hash::FxHashMap;
use seam_core::{
    Base, Ctor, CtorDecl, CtorInfo, Global, Name, Node, Origin, Pattern, Printer, Term, grow,
};
use seam_logic::Role;
use seam_syntax::TextRange;

use self::coverage::{Case, Head};
use super::Checker;

use crate::base::{Code, Finding, Matching, Place};
use crate::front::hir::{self, ExprId, Labelled, LocalId, PatternKind};

/// What the patterns of one `match` have shown so far.
pub(super) struct Patterns {
    strategy: Matching,
    pub(super) has_error: bool,
    /// The variables of the current case.
    bound: Vec<(Name, TextRange)>,
    /// The part of the scrutinee that the current pattern is for.
    place: usize,
    /// The parts that patterns have been for: each by its parent, the parent's form and its index.
    places: FxHashMap<(usize, Name, usize), usize>,
    /// By place, for values of unknown type.
    suggested: FxHashMap<usize, Suggested>,
}

/// What the constructors of the cases suggest of a value's type.
#[derive(Default)]
struct Suggested {
    /// The first declared type that a case names.
    declared: Option<Global>,
    has_undeclared: bool,
}

impl Patterns {
    pub(super) fn new(strategy: Matching) -> Patterns {
        Patterns {
            strategy,
            has_error: false,
            bound: Vec::new(),
            place: 0,
            places: FxHashMap::default(),
            suggested: FxHashMap::default(),
        }
    }
}

/// A pattern as it is written, or the part of one that remains.
#[derive(Clone, Copy)]
enum Part<'a> {
    Whole(&'a hir::Pattern),
    Omitted,
    Tuple(&'a [hir::Pattern], ExprId),
    List(&'a [hir::Pattern], Option<&'a hir::Pattern>, ExprId),
}

enum Fields<'a> {
    Positional(Vec<Part<'a>>),
    Labelled(&'a [Labelled<hir::Pattern>]),
}

struct Matcher<'a, 'db> {
    checker: &'a mut Checker<'db>,
    state: &'a mut Patterns,
}

impl Checker<'_> {
    pub(super) fn arm_pattern(
        &mut self,
        state: &mut Patterns,
        pattern: &hir::Pattern,
        ty: &Term,
    ) -> (Pattern, Case) {
        let checked =
            self.scoped(|checker| Matcher { checker, state }.part(Part::Whole(pattern), ty));
        state.has_error |= !self.require_distinct(state.bound.drain(..), "variable");
        checked
    }
}

impl Matcher<'_, '_> {
    fn part(&mut self, part: Part, ty: &Term) -> (Pattern, Case) {
        grow(|| match part {
            Part::Omitted => (Pattern::Any, Case::Any),
            Part::Whole(pattern) => self.whole(pattern, ty),
            Part::Tuple([last], _) | Part::List([], Some(last), _) => {
                self.part(Part::Whole(last), ty)
            }
            Part::Tuple([], _) => (Pattern::Any, Case::Any),
            Part::Tuple([first, rest @ ..], at) => {
                self.pair(at, [Part::Whole(first), Part::Tuple(rest, at)], ty)
            }
            Part::List([], _, at) => self.of_list(at, CtorInfo::nil(), Vec::new(), ty),
            Part::List([head, rest @ ..], tail, at) => {
                let parts = vec![Part::Whole(head), Part::List(rest, tail, at)];
                self.of_list(at, CtorInfo::cons(), parts, ty)
            }
        })
    }

    /// The pattern for a part of the current value. `form` is its constructor, or the part's label.
    fn child(&mut self, form: Name, index: usize, part: Part, ty: &Term) -> (Pattern, Case) {
        let parent = self.state.place;
        if self.state.strategy != Matching::Complete {
            let next = self.state.places.len() + 1;
            self.state.place = *self.state.places.entry((parent, form, index)).or_insert(next);
        }
        let checked = self.part(part, ty);
        self.state.place = parent;
        checked
    }

    fn whole(&mut self, pattern: &hir::Pattern, ty: &Term) -> (Pattern, Case) {
        let at = pattern.at;
        self.checker.note_type(at, ty);
        match &pattern.kind {
            PatternKind::Missing => self.error(None),
            PatternKind::Any => (Pattern::Any, Case::Any),
            PatternKind::Bind(local) => (self.bind(*local, ty.clone()), Case::Any),
            PatternKind::Typed(local, written) => self.typed(at, *local, *written, ty),
            PatternKind::Lit(lit) => {
                let (base, own) = (self.checker.unrefine(ty), Term::base(lit.base()));
                let is_unknown_form = self.checker.reasoner.is_unknown_form(&base);
                if !is_unknown_form && !base.same(&own) {
                    return self.mismatch(at, &format!("`{}`", lit.base().name()), ty);
                }
                let case = Case::new(Head::Lit(lit.clone()), Vec::new(), is_unknown_form);
                (self.seen_as_unknown(at, &base, is_unknown_form, Pattern::Lit(lit.clone())), case)
            }
            PatternKind::Tuple(parts) => self.part(Part::Tuple(parts, at), ty),
            PatternKind::List { elements, tail } => {
                self.part(Part::List(elements, tail.as_deref(), at), ty)
            }
            PatternKind::Positional { ctor, fields } => {
                let fields = Fields::Positional(fields.iter().map(Part::Whole).collect());
                self.named(at, Some(*ctor), fields, ty)
            }
            PatternKind::Labelled { ctor, fields } => {
                self.named(at, *ctor, Fields::Labelled(fields), ty)
            }
        }
    }

    fn bind(&mut self, local: LocalId, ty: Term) -> Pattern {
        let written = &self.checker.lowered[local];
        self.state.bound.push((written.name, written.range));
        let var = self.checker.bind(local, ty, Role::Bound);
        Pattern::bind(self.checker.reasoner.vars.binder(var))
    }

    fn error(&mut self, finding: Option<Finding>) -> (Pattern, Case) {
        self.state.has_error = true;
        self.checker.findings.extend(finding);
        (Pattern::Any, Case::Any)
    }

    fn mismatch(&mut self, at: ExprId, form: &str, ty: &Term) -> (Pattern, Case) {
        let ty = Printer::new().print(ty);
        let message = format!("this pattern is for {form}, but the value has type `{ty}`");
        self.error(Some(self.checker.finding(Code::TypeMismatch, at, message)))
    }

    fn pair(&mut self, at: ExprId, [first, second]: [Part; 2], ty: &Term) -> (Pattern, Case) {
        let base = self.checker.unrefine(ty);
        let is_unknown_form = self.checker.reasoner.is_unknown_form(&base);
        let (a, b) = match base.node() {
            Node::Product(a, b) => (a.clone(), b.clone()),
            Node::Unknown(_) | Node::Error => (base.clone(), base.clone()),
            _ if is_unknown_form => (Term::dynamic(), Term::dynamic()),
            _ => {
                self.mismatch(at, "a pair", ty);
                (Term::error(), Term::error())
            }
        };
        let (p, p_case) = self.child(Name::default(), 0, first, &a);
        let (q, q_case) = self.child(Name::default(), 1, second, &b);
        let pattern =
            self.seen_as_unknown(at, &base, is_unknown_form, Pattern::Pair(p.into(), q.into()));
        (pattern, Case::new(Head::Pair, vec![p_case, q_case], is_unknown_form))
    }

    fn of_list(&mut self, at: ExprId, ctor: Ctor, parts: Vec<Part>, ty: &Term) -> (Pattern, Case) {
        let decl = self.checker.reasoner.items.ctor(&ctor);
        self.data(at, Some(ctor.name), decl, Fields::Positional(parts), ty)
    }

    fn named(
        &mut self,
        at: ExprId,
        ctor: Option<ExprId>,
        fields: Fields,
        ty: &Term,
    ) -> (Pattern, Case) {
        let base = self.checker.unrefine(ty);
        let checker = &mut *self.checker;
        let own = match base.node() {
            Node::Data { data, .. } => checker.reasoner.items.ctors(*data).unwrap_or_default(),
            _ => Vec::new(),
        };
        let Some(ctor) = ctor else {
            let only = own.first().filter(|only| own.len() == 1 && !only.ctor.is_open());
            return self.data(at, None, only.cloned(), fields, ty);
        };
        let Some(id) = checker.path(ctor) else { return self.in_error(fields, None) };
        let path = checker.lowered[id];
        let meaning = checker.meanings[id.0 as usize];
        // The scrutinee's own constructor counts even if it is not imported, or is hidden.
        let is_visible = path.module.is_none() && !path.name.starts_with('_');
        let mut namesakes = own;
        namesakes.retain(|decl| is_visible && decl.ctor.name == path.name);
        // Two modules may extend an open type with one name. Then the one in scope is meant.
        let in_scope = namesakes.iter().find(|decl| decl.ctor.item() == meaning.ctor);
        let decl = in_scope.or(namesakes.first()).cloned().or_else(|| checker.declared_ctor(ctor));
        if decl.is_none() && (meaning.broken || path.module.is_some()) {
            if !meaning.broken {
                checker.unbound(ctor, id);
            }
            return self.in_error(fields, None);
        }
        self.data(at, Some(path.name), decl, fields, ty)
    }

    /// Binds the variables of a pattern that is in error.
    fn in_error(&mut self, fields: Fields, finding: Option<Finding>) -> (Pattern, Case) {
        let parts = match fields {
            Fields::Positional(parts) => parts,
            Fields::Labelled(fields) => fields.iter().map(|it| Part::Whole(&it.value)).collect(),
        };
        parts.into_iter().for_each(|part| _ = self.part(part, &Term::error()));
        self.error(finding)
    }

    fn data(
        &mut self,
        at: ExprId,
        name: Option<Name>,
        decl: Option<Arc<CtorDecl>>,
        fields: Fields,
        ty: &Term,
    ) -> (Pattern, Case) {
        let base = self.checker.unrefine(ty);
        self.checker.note_ctor(at, decl.as_ref());
        let owner = decl.as_ref().and_then(|decl| decl.ctor.data());
        let is_foreign = match base.node() {
            Node::Error => return self.in_error(fields, None),
            Node::Data { data, args } if owner == Some(*data) => {
                return self.declared(at, decl.as_deref(), Some(args), fields);
            }
            Node::Data { data, .. } if self.checker.reasoner.items.ctors(*data).is_none() => false,
            Node::Data { data, .. } => {
                owner.is_some() || (name.is_some() && !self.checker.reasoner.items.is_open(*data))
            }
            Node::Base(Base::AnyData | Base::AnyOpen) => false,
            _ if self.checker.reasoner.is_unknown_form(&base) => false,
            _ => {
                self.mismatch(at, "data", ty);
                return self.in_error(fields, None);
            }
        };
        match name {
            Some(name) if is_foreign => self.foreign(at, name, &base),
            Some(name) if !matches!(base.node(), Node::Data { .. }) => {
                self.require_one_type(at, name, owner, &base);
            }
            _ => {}
        }
        let (pattern, case) = match &decl {
            Some(decl) => self.declared(at, Some(decl), None, fields),
            None => self.undeclared(name, fields),
        };
        let pattern = self.seen_as_unknown(at, &base, true, pattern);
        (pattern, if let Node::Data { data, .. } = base.node() { case.within(*data) } else { case })
    }

    fn foreign(&mut self, at: ExprId, name: Name, base: &Term) {
        let Node::Data { data, .. } = base.node() else { return };
        let message = format!("`{name}` is not a constructor of `{}`", data.name);
        let consequence = if self.checker.reasoner.items.is_open(*data) {
            ", so only undeclared data of that name could fit this case"
        } else {
            ", so this case never fits"
        };
        let finding = match self.state.strategy {
            Matching::Complete => {
                self.checker.finding(Code::UnreachableCase, at, message + consequence)
            }
            _ => self.checker.finding(Code::ForeignConstructor, at, message),
        };
        let ctors = self.checker.reasoner.items.ctors(*data).unwrap_or_default();
        let finding = finding.related(Some(Place::Name(*data)), "the type is declared here");
        self.checker.findings.push(finding.suggest(name, ctors.iter().map(|decl| decl.ctor.name)));
    }

    /// Under `exact` and `sound`, the cases for a value of unknown type must suit one type.
    fn require_one_type(&mut self, at: ExprId, name: Name, owner: Option<Global>, base: &Term) {
        if self.state.strategy == Matching::Complete || self.checker.items.is_stand_in() {
            return;
        }
        let state = self.state.suggested.entry(self.state.place).or_default();
        let is_closed = |data| !self.checker.reasoner.items.is_open(data);
        let must_be_open = state.has_undeclared || base.is_base(Base::AnyOpen);
        let is_foreign = match (owner, state.declared) {
            (Some(owner), Some(first)) => owner != first,
            (Some(owner), None) => must_be_open && is_closed(owner),
            (None, first) => first.is_some_and(is_closed),
        };
        if is_foreign {
            let message =
                format!("no type that this value may have has `{name}` and the other cases");
            let finding = self.checker.finding(Code::ForeignConstructor, at, message);
            return self.checker.findings.push(finding);
        }
        state.declared = state.declared.or(owner);
        state.has_undeclared |= owner.is_none();
    }

    /// Without `args` the value's type is unknown.
    fn declared(
        &mut self,
        at: ExprId,
        decl: Option<&CtorDecl>,
        args: Option<&[Term]>,
        fields: Fields,
    ) -> (Pattern, Case) {
        let Some(decl) = decl else { return self.in_error(fields, None) };
        let error = match &fields {
            Fields::Positional(parts) if parts.len() == decl.fields.len() => None,
            Fields::Positional(parts) => Some(self.checker.wrong_count(at, decl, parts.len())),
            Fields::Labelled(fields) => self.checker.wrong_label(decl, fields),
        };
        if error.is_some() {
            return self.in_error(fields, error);
        }
        let binders = if args.is_some() { &decl.fields } else { &decl.erased };
        let params = decl.params.iter().map(|param| param.var);
        let mut known: Vec<_> = params.zip(args.unwrap_or_default().iter().cloned()).collect();
        let mut patterns = Vec::new();
        let mut cases = Vec::new();
        for (index, field) in binders.iter().enumerate() {
            let part = match &fields {
                Fields::Positional(parts) => parts[index],
                Fields::Labelled(fields) => {
                    let written = fields.iter().find(|it| it.label == field.var.name);
                    written.map_or(Part::Omitted, |it| Part::Whole(&it.value))
                }
            };
            let ty = field.ty.substitute(&known);
            let (mut pattern, case) = self.child(decl.ctor.name, index, part, &ty);
            if binders[index + 1..].iter().any(|later| later.ty.mentions(field.var)) {
                let vars = &mut self.checker.reasoner.vars;
                let var = match &pattern {
                    Pattern::Bind(binder, _) => binder.var,
                    _ => {
                        let var = vars.add(field.var.name, ty, Role::Helper);
                        pattern = Pattern::Bind(vars.binder(var), Box::new(pattern));
                        var
                    }
                };
                known.push((field.var, Term::var(var)));
            }
            patterns.push(pattern);
            cases.push(case);
        }
        let ctor = decl.ctor.clone();
        let dynamic = if args.is_none() { Some(self.checker.cast_site(at)) } else { None };
        if let Some(site) = dynamic {
            self.list_field_casts(site, decl);
        }
        let case = Case::new(Head::Ctor(ctor.clone()), cases, dynamic.is_some());
        (Pattern::Declared { ctor, fields: patterns, dynamic }, case)
    }

    fn undeclared(&mut self, name: Option<Name>, fields: Fields) -> (Pattern, Case) {
        let unknown = |label| Term::unknown(Origin::Field(label));
        let form = name.unwrap_or_default();
        match fields {
            Fields::Positional(parts) => {
                let labels: Vec<_> = (0..parts.len()).map(CtorInfo::positional_label).collect();
                let field = |(index, part)| self.child(form, index, part, &unknown(labels[index]));
                let (fields, cases) = parts.into_iter().enumerate().map(field).unzip();
                let case = Case::new(Head::Undeclared(form, labels, false), cases, true);
                (Pattern::Positional { name: form, fields }, case.partial())
            }
            Fields::Labelled(written) => {
                let mut fields = Vec::new();
                let mut cases = Vec::new();
                for Labelled { label, value, .. } in written {
                    let place = Name::from(&format!("{form}.{label}"));
                    let (pattern, case) =
                        self.child(place, 0, Part::Whole(value), &unknown(*label));
                    fields.push((*label, pattern));
                    cases.push(case);
                }
                let labels = written.iter().map(|field| field.label).collect();
                let case = match name {
                    Some(_) => {
                        Case::new(Head::Undeclared(form, labels, true), cases, true).partial()
                    }
                    None => Case::new(Head::Record(labels), cases, true),
                };
                (Pattern::Labelled { name, fields }, case)
            }
        }
    }
}
