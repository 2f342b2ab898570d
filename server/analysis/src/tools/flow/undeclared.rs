//! What a `data` item for unclassified constructors would have to say.

use rustc_hash::{FxHashMap, FxHashSet};
use seam_core::{CtorInfo, Name, Term};
use seam_syntax::{TextRange, is_capitalised};

use super::Flows;
use super::data::Field;
use super::describe::Describer;
use super::graph::{Form, Point, State};
use crate::base::FileId;
use crate::front::hir::Expr;
use crate::front::lower;
use crate::front::scope::{Resolver, meanings};
use crate::snapshot::Analysis;

/// The fields of one constructor.
#[derive(Clone, Debug)]
pub struct CtorSuggestion {
    pub is_positional: bool,
    pub fields: Vec<(Name, Term)>,
}

impl Analysis {
    /// Whether `name` means anything at the top level of `file`.
    pub fn is_bound(&self, file: FileId, name: &str) -> bool {
        let item = self.file(file).items.first();
        item.is_some_and(|item| Resolver::new(&self.db, *item).name(name.into()).is_bound())
    }

    /// The unclassified constructors in the innermost `match` around `range` that has any, or else
    /// in its item. This needs no types.
    pub fn unclassified(&self, file: FileId, range: TextRange) -> Vec<Name> {
        let Some((item, parsed)) = self.items(file, Some(range)).last() else { return Vec::new() };
        if !parsed.range().contains_range(range) || !parsed.syntax.errors().is_empty() {
            return Vec::new();
        }
        let lowered = lower(&self.db, item);
        let meanings = meanings(&self.db, item);
        let exprs = || lowered.exprs.iter().zip(lowered.ranges.iter().copied());
        let unclassified = exprs().filter_map(|(expr, at)| {
            let Expr::Name(id) = *expr else { return None };
            let path = lowered[id];
            let meaning = meanings[id.0 as usize];
            let is_free = path.module.is_none() && !meaning.is_bound() && meaning.module.is_none();
            if is_free && is_capitalised(&path.name) { Some((path.name, at)) } else { None }
        });
        let mut found: Vec<_> = unclassified.collect();
        let matches = exprs().filter(|(expr, at)| {
            matches!(expr, Expr::Match { .. })
                && at.contains_range(range - parsed.start)
                && found.iter().any(|(_, name)| at.contains_range(*name))
        });
        if let Some((_, innermost)) = matches.min_by_key(|(_, at)| at.len()) {
            found.retain(|(_, at)| innermost.contains_range(*at));
        }
        found.into_iter().map(|(name, _)| name).collect()
    }
}

impl Flows {
    /// Groups `ctors` by the values in which they meet, and adds the others that they meet there.
    /// A family is left out unless the fields of all its constructors are clear.
    pub fn families(&self, ctors: &[Name]) -> Vec<Vec<Name>> {
        let wanted: FxHashSet<_> = ctors.iter().map(|ctor| self.graph.family(*ctor)).collect();
        let mut families = Vec::new();
        let mut indices = FxHashMap::default();
        for &ctor in &self.undeclared.ctors {
            let root = self.graph.family(ctor);
            if wanted.contains(&root) {
                let index = *indices.entry(root).or_insert(families.len());
                families.resize(indices.len(), Vec::new());
                families[index].push(ctor);
            }
        }
        families.retain(|family| family.iter().all(|ctor| self.labels(*ctor).is_some()));
        families
    }

    fn labels(&self, ctor: Name) -> Option<Vec<Name>> {
        let usage = self.undeclared.usages.get(&ctor)?;
        match (&usage.built[..], usage.arity) {
            ([labels], _) => Some(labels.clone()),
            ([], Some(arity)) if !usage.hides_labels => {
                Some((0..arity).map(CtorInfo::positional_label).collect())
            }
            ([], None) => {
                let mut seen = FxHashSet::default();
                Some(usage.labels.iter().copied().filter(|label| seen.insert(*label)).collect())
            }
            _ => None,
        }
    }

    /// For a member of a family. `declared` gives the new type of each such member.
    pub fn ctor_suggestion(
        &self,
        ctor: Name,
        declared: &dyn Fn(Name) -> Option<Term>,
    ) -> Option<CtorSuggestion> {
        let labels = self.labels(ctor)?;
        let field = |(index, &label): (usize, &Name)| {
            let keys = [Field::Of(ctor, label), Field::At(ctor, index)];
            let point = keys.iter().find_map(|key| self.undeclared.fields.get(key));
            let point = point.map_or(Point::UNKNOWN, |point| self.first_use(*point));
            let ty = Describer::in_data(self, declared).describe(point);
            (label, ty.unwrap_or_else(Term::dynamic))
        };
        let fields = labels.iter().enumerate().map(field).collect();
        Some(CtorSuggestion {
            is_positional: CtorInfo::unclassified(ctor, labels).is_positional(),
            fields,
        })
    }

    /// For a field that only input fills, the point that says what its uses need.
    fn first_use(&self, field: Point) -> Point {
        if self.graph[field].state != State::Empty || self.graph[field].is_disputed {
            return field;
        }
        let nearby = self.nearby(field, true, |it| !self.graph[it].is_fixed);
        let mut uses = nearby.into_iter().filter_map(|point| match self.graph[point].state {
            State::Of(form) if form != Form::AnyData => Some((point, form)),
            _ => None,
        });
        let by_family = |form| match form {
            Form::Unclassified(name) => Form::Unclassified(self.graph.family(name)),
            other => other,
        };
        match uses.next() {
            Some((point, form)) if uses.all(|(_, other)| by_family(other) == by_family(form)) => {
                point
            }
            _ => Point::UNKNOWN,
        }
    }
}
