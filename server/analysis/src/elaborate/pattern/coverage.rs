//! Which cases a `match` leaves out. This is Maranget's algorithm, from "Warnings for pattern
//! matching": it splits a matrix of patterns column by column.
//!
//! A column of unknown type counts as covered if the cases cover some type that it may have.

use seam_core::{Base, Ctor, Global, Lit, Name, Node, Pattern, Printer, Site, Term, grow};
use seam_logic::{Context, Reasoner};

/// A pattern, as far as coverage goes.
pub(in crate::elaborate) enum Case {
    Any,
    /// It covers nothing that could complete a type.
    Partial(Box<Case>),
    Form(Box<Form>),
}

pub(in crate::elaborate) struct Form {
    pub(in crate::elaborate) head: Head,
    pub(in crate::elaborate) parts: Vec<Case>,
    /// The value's type is unknown.
    pub(in crate::elaborate) is_dynamic: bool,
    /// For a record pattern, the value's data type if it has one.
    data: Option<Global>,
}

#[derive(Clone)]
pub(in crate::elaborate) enum Head {
    Lit(Lit),
    Pair,
    Ctor(Ctor),
    Record(Vec<Name>),
    /// Data of this name with these labels, and whether it may have others too.
    Undeclared(Name, Vec<Name>, bool),
    Type(Term),
}

impl Case {
    pub(in crate::elaborate) fn new(head: Head, parts: Vec<Case>, is_dynamic: bool) -> Case {
        Case::Form(Box::new(Form { head, parts, is_dynamic, data: None }))
    }

    /// The case of an undeclared pattern, for a value of type `data`. A record pattern covers the
    /// constructors that have its labels.
    pub(in crate::elaborate) fn within(mut self, data: Global) -> Case {
        match &mut self {
            Case::Form(form) if matches!(form.head, Head::Record(_)) => form.data = Some(data),
            _ => return self.partial(),
        }
        self
    }

    pub(in crate::elaborate) fn partial(self) -> Case {
        Case::Partial(Box::new(self))
    }
}

impl Form {
    /// Its patterns for the parts of a value with `head`, which its own head includes.
    pub(in crate::elaborate) fn parts_for(&self, head: &Head) -> Vec<&Case> {
        let (own, all) = match (self.head.labels(), head) {
            (Some(own), Head::Record(all) | Head::Undeclared(_, all, _)) => (own, all),
            (Some(own), Head::Ctor(ctor)) => (own, &ctor.labels),
            _ => return self.parts.iter().collect(),
        };
        let position = |label| own.iter().position(|it| it == label);
        all.iter().map(|label| position(label).map_or(&Case::Any, |at| &self.parts[at])).collect()
    }
}

impl Drop for Form {
    fn drop(&mut self) {
        grow(|| self.parts.clear());
    }
}

impl Head {
    pub(in crate::elaborate) fn arity(&self) -> usize {
        match self {
            Head::Pair => 2,
            Head::Ctor(ctor) => ctor.labels.len(),
            Head::Record(labels) | Head::Undeclared(_, labels, _) => labels.len(),
            Head::Lit(_) | Head::Type(_) => 0,
        }
    }

    /// The labels by which a pattern picks some of a value's fields.
    fn labels(&self) -> Option<&[Name]> {
        match self {
            Head::Record(labels) | Head::Undeclared(_, labels, true) => Some(labels),
            _ => None,
        }
    }

    /// Whether every value with the `other` head has this one.
    pub(in crate::elaborate) fn includes(&self, other: &Head) -> bool {
        let has_labels = |own: &[Name]| match other.labels() {
            Some(all) => own.iter().all(|label| all.contains(label)),
            // A positional pattern also fits data with other labels.
            None => own.is_empty() && matches!(other, Head::Undeclared(..)),
        };
        match (self, other) {
            (Head::Record(own), _) => has_labels(own),
            (Head::Undeclared(a, own, true), Head::Undeclared(b, ..)) => a == b && has_labels(own),
            (Head::Lit(a), Head::Lit(b)) => a.equals(b),
            (Head::Undeclared(a, own, false), Head::Undeclared(b, all, false)) => {
                a == b && own == all
            }
            (Head::Type(ty), Head::Lit(lit)) => ty.is_base(lit.base()),
            _ => self.is(other),
        }
    }

    fn is(&self, other: &Head) -> bool {
        match (self, other) {
            (Head::Lit(a), Head::Lit(b)) => a == b,
            (Head::Pair, Head::Pair) | (Head::Record(_), Head::Record(_)) => true,
            (Head::Ctor(a), Head::Ctor(b)) => a == b,
            (Head::Type(a), Head::Type(b)) => a.same(b),
            _ => false,
        }
    }
}

pub(in crate::elaborate) struct Coverage {
    pub(in crate::elaborate) missing: Vec<(String, Pattern)>,
    /// Every value fits some case, whatever the unknown types are.
    pub(in crate::elaborate) is_total: bool,
}

/// Nothing if the budget runs out.
pub(in crate::elaborate) fn of(
    reasoner: &mut Reasoner,
    context: &Context,
    cases: &[&Case],
) -> Option<Coverage> {
    let steps = reasoner.limits.coverage_steps;
    let mut search = Search { reasoner, context, steps, trusting: true, trusted: false };
    let rows = || cases.iter().map(|case| vec![*case]).collect();
    let missing = search.missing(rows(), 1)?;
    search.trusting = false;
    let is_total = missing.is_empty()
        && (!search.trusted || search.missing(rows(), 1).is_some_and(|found| found.is_empty()));
    let describe = |case: &Case| (text(case, Level::Whole), pattern(case));
    Some(Coverage { missing: missing.iter().flatten().map(describe).collect(), is_total })
}

/// The first column is last.
type Row<'a> = Vec<&'a Case>;

struct Search<'a, 'db> {
    reasoner: &'a mut Reasoner<'db>,
    context: &'a Context,
    steps: usize,
    /// Whether a value of unknown type is taken to have the type that its patterns suggest.
    trusting: bool,
    trusted: bool,
}

impl Search<'_, '_> {
    fn missing(&mut self, mut rows: Vec<Row>, width: usize) -> Option<Vec<Vec<Case>>> {
        self.steps = self.steps.checked_sub(1 + rows.len() * width.max(1))?;
        rows.retain(|row| !row.iter().any(|case| matches!(case, Case::Partial(_))));
        if rows.is_empty() {
            return Some(vec![(0..width).map(|_| Case::Any).collect()]);
        }
        if rows.iter().any(|row| row.iter().all(|case| matches!(case, Case::Any))) {
            return Some(Vec::new());
        }
        let mut first = None;
        for (family, is_dynamic) in self.families(&rows) {
            self.trusted |= is_dynamic;
            let found = grow(|| self.split(&rows, width, &family, is_dynamic))?;
            if found.is_empty() {
                return Some(found);
            }
            first.get_or_insert(found);
        }
        if first.is_some() {
            return first;
        }
        rows.retain_mut(|row| matches!(row.pop(), Some(Case::Any)));
        let mut found = grow(|| self.missing(rows, width - 1))?;
        found.iter_mut().for_each(|row| row.push(Case::Any));
        Some(found)
    }

    /// The complete sets of heads that the first column suggests.
    fn families(&mut self, rows: &[Row]) -> Vec<(Vec<Head>, bool)> {
        let mut families = Vec::<(Vec<Head>, bool)>::new();
        let mut types = Vec::<Global>::new();
        let forms = rows.iter().filter_map(|row| match row.last() {
            Some(Case::Form(form)) => Some(form),
            _ => None,
        });
        for form in forms.clone().filter(|form| self.trusting || !form.is_dynamic) {
            let data = if let Head::Ctor(ctor) = &form.head { ctor.data() } else { form.data };
            let family = match &form.head {
                _ if let Some(data) = data => match self.new_family(data, &mut types) {
                    Some(family) => family,
                    None => continue,
                },
                head if families.iter().flat_map(|(family, _)| family).any(|it| it.is(head)) => {
                    continue;
                }
                Head::Lit(Lit::Bool(_)) => [true, false].map(|b| Head::Lit(Lit::Bool(b))).into(),
                Head::Lit(Lit::Unit) | Head::Pair | Head::Type(_) => vec![form.head.clone()],
                Head::Lit(_) | Head::Undeclared(..) | Head::Ctor(_) => continue,
                Head::Record(_) => {
                    let mut all = Vec::new();
                    for form in forms.clone() {
                        let Head::Record(labels) = &form.head else { continue };
                        let new: Vec<_> = labels.iter().filter(|it| !all.contains(*it)).collect();
                        all.extend(new);
                    }
                    vec![Head::Record(all)]
                }
            };
            families.push((family, form.is_dynamic && form.data.is_none()));
        }
        // A pattern `(x: D)` also suggests the constructors of `D`, which other cases may name.
        for form in forms {
            if self.trusting
                && let Head::Type(ty) = &form.head
                && let Node::Data { data, .. } = self.reasoner.whnf(self.context, ty).node()
                && let Some(family) = self.new_family(*data, &mut types)
            {
                families.push((family, true));
            }
        }
        families
    }

    /// The constructors of a closed type that is not yet among those `seen`.
    fn new_family(&self, data: Global, seen: &mut Vec<Global>) -> Option<Vec<Head>> {
        if self.reasoner.items.is_open(data) || seen.contains(&data) {
            return None;
        }
        seen.push(data);
        let ctors = self.reasoner.items.ctors(data).unwrap_or_default();
        Some(ctors.iter().map(|decl| Head::Ctor(decl.ctor.clone())).collect())
    }

    fn split(
        &mut self,
        rows: &[Row],
        width: usize,
        family: &[Head],
        is_dynamic: bool,
    ) -> Option<Vec<Vec<Case>>> {
        let mut all = Vec::new();
        for head in family {
            let rest = rows.iter().filter_map(|row| self.specialise(row, head)).collect();
            for mut row in self.missing(rest, width - 1 + head.arity())? {
                let parts = row.drain(width - 1..).rev().collect();
                row.push(Case::new(head.clone(), parts, is_dynamic));
                all.push(row);
            }
            if all.len() >= self.reasoner.limits.missing_cases {
                all.truncate(self.reasoner.limits.missing_cases);
                break;
            }
        }
        Some(all)
    }

    /// Whether `own` takes every value with the `other` head, at some type that the value may have.
    fn may_include(&mut self, own: &Head, other: &Head) -> bool {
        let ty = match (own, other) {
            (Head::Record(labels), Head::Ctor(ctor)) => {
                return labels.iter().all(|label| ctor.labels.contains(label));
            }
            (Head::Type(ty), _) => self.reasoner.whnf(self.context, ty),
            _ => return false,
        };
        match (other, ty.node()) {
            (Head::Type(other), _) => {
                let consistency = self.reasoner.consistency(self.context, other, &ty);
                consistency.is_some_and(|it| it.is_positive_subtype() && !it.needs_proof)
            }
            (Head::Ctor(_), Node::Base(Base::AnyData)) => true,
            (Head::Lit(lit), Node::Base(base)) => lit.base() == *base,
            (Head::Pair, Node::Product(..)) => true,
            (Head::Ctor(ctor), Node::Data { data, .. }) => ctor.data() == Some(*data),
            _ => false,
        }
    }

    /// The row for values with this head, with the head's parts in its place.
    fn specialise<'a>(&mut self, row: &Row<'a>, head: &Head) -> Option<Row<'a>> {
        let (first, rest) = row.split_last()?;
        let parts = match first {
            Case::Any => vec![&Case::Any; head.arity()],
            Case::Form(form) if form.head.is(head) => form.parts_for(head),
            Case::Form(form) if self.trusting && self.may_include(&form.head, head) => {
                self.trusted = true;
                match form.head {
                    Head::Type(_) => vec![&Case::Any; head.arity()],
                    _ => form.parts_for(head),
                }
            }
            Case::Form(_) | Case::Partial(_) => return None,
        };
        Some(rest.iter().copied().chain(parts.into_iter().rev()).collect())
    }
}

/// A pattern that every value of the case matches.
fn pattern(case: &Case) -> Pattern {
    let Case::Form(form) = case else { return Pattern::Any };
    let parts = || grow(|| form.parts.iter().map(pattern).collect::<Vec<_>>());
    match &form.head {
        Head::Lit(lit) => Pattern::Lit(lit.clone()),
        Head::Ctor(ctor) => Pattern::Declared {
            ctor: ctor.clone(),
            fields: parts(),
            dynamic: form.is_dynamic.then_some(Site::NONE),
        },
        Head::Pair => match <[Pattern; 2]>::try_from(parts()) {
            Ok([first, second]) => Pattern::Pair(first.into(), second.into()),
            Err(_) => Pattern::Any,
        },
        Head::Record(_) | Head::Undeclared(..) | Head::Type(_) => Pattern::Any,
    }
}

#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Level {
    Whole,
    BeforeCons,
    Field,
}

fn text(case: &Case, level: Level) -> String {
    let Case::Form(form) = case else { return "_".to_owned() };
    let part = |index: usize, level| grow(|| text(&form.parts[index], level));
    let (text, loosest) = match &form.head {
        Head::Lit(lit) => (Printer::new().print(&Term::lit(lit.clone())), Level::Field),
        Head::Type(ty) => (format!("(x: {})", Printer::new().print(ty)), Level::Field),
        Head::Undeclared(name, ..) => (name.to_string(), Level::Field),
        Head::Pair => {
            (format!("({}, {})", part(0, Level::Whole), part(1, Level::Whole)), Level::Field)
        }
        Head::Record(labels) => {
            let fields = labels.iter().enumerate();
            let fields: Vec<_> = fields
                .map(|(index, label)| format!("{label} = {}", part(index, Level::Whole)))
                .collect();
            (format!("{{{}}}", fields.join(", ")), Level::Field)
        }
        Head::Ctor(ctor) if ctor.is_list() && form.parts.is_empty() => {
            ("[]".to_owned(), Level::Field)
        }
        Head::Ctor(ctor) if ctor.is_list() => {
            (format!("{} :: {}", part(0, Level::BeforeCons), part(1, Level::Whole)), Level::Whole)
        }
        Head::Ctor(ctor) if form.parts.is_empty() => (ctor.name.to_string(), Level::Field),
        Head::Ctor(ctor) => {
            let fields: Vec<_> =
                (0..form.parts.len()).map(|index| part(index, Level::Field)).collect();
            (format!("{} {}", ctor.name, fields.join(" ")), Level::BeforeCons)
        }
    };
    if level > loosest { format!("({text})") } else { text }
}
