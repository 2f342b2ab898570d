//! How values move into data and out of it.
//!
//! Records and unclassified data have no type to follow, so all that have a field share its point.

use rustc_hash::FxHashMap;
use seam_core::{Arm, Ctor, CtorKind, Global, Name, Pattern, Term, grow};

use super::graph::{Form, Point, State};
use super::types::Translation;
use super::{Local, Tracer};

/// A field of data that is not declared.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Field {
    /// Of any constructor.
    Labelled(Name),
    Of(Name, Name),
    At(Name, usize),
}

/// How the program uses one unclassified constructor.
#[derive(Default)]
pub(super) struct Usage {
    /// The different lists of labels with which it is built.
    pub(super) built: Vec<Vec<Name>>,
    /// The number of fields in a pattern without labels.
    pub(super) arity: Option<usize>,
    /// Such a pattern meets values of unknown origin, whose fields may have any labels.
    pub(super) hides_labels: bool,
    /// The labels in its other patterns.
    pub(super) labels: Vec<Name>,
}

/// What is known of records and unclassified data.
#[derive(Default)]
pub(super) struct UndeclaredData {
    pub(super) fields: FxHashMap<Field, Point>,
    /// In the order in which they are first met.
    pub(super) ctors: Vec<Name>,
    pub(super) usages: FxHashMap<Name, Usage>,
    /// For each point, the fields that are taken from it and where they go.
    reads: FxHashMap<Point, Vec<(Field, Point)>>,
    /// The reads that have yet to be looked at.
    unread: Vec<Point>,
    /// The fields of all that is built. They escape as soon as any such value does.
    stored: Vec<Point>,
}

impl UndeclaredData {
    fn usage(&mut self, ctor: Name) -> &mut Usage {
        self.usages.entry(ctor).or_insert_with(|| {
            self.ctors.push(ctor);
            Usage::default()
        })
    }
}

impl Tracer<'_> {
    pub(super) fn construct(&mut self, ctor: &Ctor, fields: &[Term]) -> Point {
        let values: Vec<_> = fields.iter().map(|field| self.trace(field)).collect();
        if let (Some(data), Some(decl)) = (ctor.data(), self.reasoner.items.ctor(ctor)) {
            let whole = self.instance(data);
            for (index, value) in values.into_iter().enumerate() {
                let field = self.field_of(whole, &decl, index);
                self.graph.flow(value, field);
            }
            return whole;
        }
        for (index, (value, &label)) in values.into_iter().zip(&ctor.labels).enumerate() {
            let own = self.field(Field::Of(ctor.name, label));
            self.graph.flow(value, own);
            self.undeclared.stored.push(own);
            for shared in [Field::Labelled(label), Field::At(ctor.name, index)] {
                let shared = self.field(shared);
                self.graph.flow(own, shared);
            }
        }
        if ctor.kind == CtorKind::Record {
            return self.graph.fixed(Form::Record, &[]);
        }
        let built = &mut self.undeclared.usage(ctor.name).built;
        // Two are enough to show that no declaration fits.
        if built.len() < 2 && !built.contains(&ctor.labels) {
            built.push(ctor.labels.clone());
        }
        self.graph.fixed(Form::Unclassified(ctor.name), &[])
    }

    fn field(&mut self, field: Field) -> Point {
        *self.undeclared.fields.entry(field).or_insert_with(|| self.graph.free())
    }

    pub(super) fn select(&mut self, whole: Point, label: Name) -> Point {
        self.read(whole, Field::Labelled(label))
    }

    fn read(&mut self, whole: Point, field: Field) -> Point {
        let reads = self.undeclared.reads.entry(whole).or_default();
        if let Some((_, known)) = reads.iter().find(|(read, _)| *read == field) {
            return *known;
        }
        let result = self.graph.never_guessed();
        reads.push((field, result));
        if !self.graph[whole].is_watched {
            self.graph[whole].is_watched = true;
            self.undeclared.unread.push(whole);
        }
        result
    }

    pub(super) fn cases(&mut self, scrutinee: &Term, arms: &[Arm]) -> Point {
        let scrutinee = self.trace(scrutinee);
        let result = self.graph.free();
        for arm in arms {
            self.pattern(&arm.pattern, scrutinee);
            if let Some(guard) = &arm.guard {
                self.trace(guard);
            }
            let body = self.trace(&arm.body);
            self.graph.flow(body, result);
        }
        let unclassified = arms.iter().filter_map(|arm| match arm.pattern {
            Pattern::Positional { name, .. } => Some(name),
            Pattern::Labelled { name, .. } => name,
            _ => None,
        });
        let unclassified: Vec<_> = unclassified.collect();
        for pair in unclassified.windows(2) {
            self.graph.relate(pair[0], pair[1]);
        }
        result
    }

    fn pattern(&mut self, pattern: &Pattern, value: Point) {
        grow(|| match pattern {
            Pattern::Any => {}
            Pattern::Bind(binder, inner) => {
                self.bind(binder, Local::new(value, binder));
                self.pattern(inner, value);
            }
            Pattern::Lit(lit) => _ = self.graph.used_as(value, Form::Base(lit.base()), &[]),
            Pattern::Pair(first, second) => {
                let parts = [self.graph.free(), self.graph.free()];
                self.graph.used_as(value, Form::Pair, &parts);
                self.pattern(first, parts[0]);
                self.pattern(second, parts[1]);
            }
            Pattern::Declared { ctor, fields, .. } => {
                let Some((data, decl)) = ctor.data().zip(self.reasoner.items.ctor(ctor)) else {
                    return;
                };
                let whole = self.instance(data);
                self.graph.flow(value, whole);
                for (index, field) in fields.iter().enumerate() {
                    let point = self.field_of(whole, &decl, index);
                    self.pattern(field, point);
                }
            }
            Pattern::Positional { name, fields } => {
                self.undeclared.usage(*name).arity = Some(fields.len());
                self.graph.used_as(value, Form::Unclassified(*name), &[]);
                for (index, field) in fields.iter().enumerate() {
                    let point = self.read(value, Field::At(*name, index));
                    self.pattern(field, point);
                }
            }
            Pattern::Labelled { name, fields } => {
                if let Some(name) = name {
                    self.undeclared.usage(*name).labels.extend(fields.iter().map(|field| field.0));
                    self.graph.used_as(value, Form::Unclassified(*name), &[]);
                }
                for (label, field) in fields {
                    let key = name.map_or(Field::Labelled(*label), |name| Field::Of(name, *label));
                    let point = self.read(value, key);
                    self.pattern(field, point);
                }
            }
            Pattern::Test { to, inner, .. } if to.is_unknown() => self.pattern(inner, value),
            Pattern::Test { to, inner, .. } => {
                // A value whose type is tested is meant to have several.
                self.graph[value].is_disputed = true;
                let passed = self.annotation(to, &mut Translation::default());
                self.graph.flow(value, passed);
                self.pattern(inner, passed);
            }
        });
    }

    /// Moves values until nothing changes.
    pub(super) fn propagate(&mut self) {
        self.graph.changed.append(&mut self.undeclared.unread);
        loop {
            self.graph.solve();
            if self.graph.data_escapes && !self.undeclared.stored.is_empty() {
                for field in self.undeclared.stored.drain(..) {
                    self.graph.flow(field, Point::UNKNOWN);
                }
            } else if let Some(whole) = self.graph.changed.pop() {
                for (field, result) in self.undeclared.reads[&whole].clone() {
                    self.deliver_field(whole, field, result);
                }
            } else {
                return;
            }
        }
    }

    fn deliver_field(&mut self, whole: Point, field: Field, result: Point) {
        match (self.graph[whole].state, field) {
            (State::Empty, _) => {}
            (State::Of(Form::Record | Form::Unclassified(_)), _) => {
                let source = self.field(field);
                self.graph.flow(source, result);
            }
            (State::Of(Form::Data { data, .. }), Field::Labelled(label))
                if !self.reasoner.items.is_open(data) =>
            {
                for decl in self.reasoner.items.ctors(data).unwrap_or_default() {
                    let Some(index) = decl.ctor.position(label) else { continue };
                    let source = self.field_of(whole, &decl, index);
                    self.graph.flow(source, result);
                }
            }
            _ => {
                self.graph.flow(whole, Point::UNKNOWN);
                self.graph.flow(Point::UNKNOWN, result);
                if let Field::At(ctor, _) = field {
                    self.undeclared.usage(ctor).hides_labels = true;
                }
                // A declaration of the field still learns from these uses.
                if !matches!(field, Field::Labelled(_)) {
                    let source = self.field(field);
                    self.graph.flow(source, result);
                }
            }
        }
    }

    /// Takes each empty point whose fields are read for the one type among `types` that has them
    /// all, or else for a record. Tells whether there was such a point.
    pub(super) fn guess_by_labels(&mut self, types: &FxHashMap<Name, Vec<Global>>) -> bool {
        let is_open = |point: &Point| {
            let cell = &self.graph[*point];
            cell.is_watched && cell.state == State::Empty && !cell.is_disputed
        };
        let points: Vec<_> = self.graph.points().filter(is_open).collect();
        for &point in &points {
            let holders = self.undeclared.reads[&point].iter().map(|(field, _)| match field {
                Field::Labelled(label) => types.get(label).cloned().unwrap_or_default(),
                _ => Vec::new(),
            });
            let common = holders.reduce(|mut common, others| {
                common.retain(|data| others.contains(data));
                common
            });
            let model = match common.as_deref() {
                Some(&[data]) => self.instance(data),
                _ => self.graph.fixed(Form::Record, &[]),
            };
            self.graph.flow(point, model);
            self.graph[point].is_never_guessed = false;
        }
        !points.is_empty()
    }
}
