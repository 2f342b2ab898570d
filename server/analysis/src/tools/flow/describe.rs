//! Reads a type off a point.

use seam_core::{Base, Name, Node, Printer, Term};

use super::Flows;
use super::graph::{Form, Point, State};

/// A type with more parts than this helps no reader.
const MAX_PARTS: usize = 48;

/// How many points are searched for an alias or a refinement.
const MAX_NEARBY: usize = 48;

/// Which refinements a description takes over from the types nearby.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Refinements {
    None,
    /// Those that the uses of the values ask for.
    Asked,
    /// Those that the values come with.
    Given,
}

pub(super) struct Describer<'a> {
    flows: &'a Flows,
    refinements: Refinements,
    /// The item whose variables the type may mention.
    item: Option<u32>,
    /// The type that is being declared for an unclassified constructor.
    declared: &'a dyn Fn(Name) -> Option<Term>,
    parts: usize,
}

impl<'a> Describer<'a> {
    pub(super) fn in_item(flows: &'a Flows, item: u32, refinements: Refinements) -> Self {
        Describer { flows, refinements, item: Some(item), declared: &|_| None, parts: 0 }
    }

    pub(super) fn in_data(flows: &'a Flows, declared: &'a dyn Fn(Name) -> Option<Term>) -> Self {
        Describer { flows, refinements: Refinements::None, item: None, declared, parts: 0 }
    }

    /// There is none if the type would be endless or too large.
    pub(super) fn describe(&mut self, point: Point) -> Option<Term> {
        let graph = &self.flows.graph;
        let cell = &graph[point];
        self.parts += 1;
        if cell.is_cut || self.parts > MAX_PARTS {
            return None;
        }
        let form = match cell.state {
            _ if cell.is_disputed && !cell.is_fixed => return Some(Term::dynamic()),
            State::Unknown => return Some(Term::dynamic()),
            State::Empty => {
                let is_empty = |point: Point| graph[point].state == State::Empty;
                let has_form = |point: &Point| matches!(graph[*point].state, State::Of(_));
                let neighbour = self.flows.nearby(point, true, is_empty).into_iter().find(has_form);
                return neighbour
                    .map_or(Some(Term::dynamic()), |neighbour| self.describe(neighbour));
            }
            State::Of(form) => form,
        };
        if let Some(written) = self.written(point, form) {
            return Some(written);
        }
        let parts: Vec<_> =
            cell.parts.iter().map(|it| self.describe(*it)).collect::<Option<_>>()?;
        Some(match (form, &parts[..]) {
            (Form::Base(base), _) => Term::base(base),
            (Form::Function, [param, result]) => Term::arrow(param.clone(), result.clone()),
            (Form::Pair, [first, second]) => Term::product(first.clone(), second.clone()),
            // A constructor would take the `?` for its type argument, and check less than it does.
            (Form::Data { is_covariant: false, .. }, _) if parts.iter().any(Term::has_unknown) => {
                Term::dynamic()
            }
            (Form::Data { data, .. }, _) if !self.flows.has_value_parameter(form) => {
                Term::new(Node::Data { data, args: parts })
            }
            (Form::Record, _) => Term::base(Base::AnyData),
            (Form::Unclassified(name), _) => (self.declared)(name).unwrap_or_else(Term::dynamic),
            (Form::Generic(item, var), _) if self.item == Some(item) => Term::var(var),
            _ => Term::dynamic(),
        })
    }

    /// The nearest way in which the program itself writes the type of these values.
    fn written(&self, point: Point, form: Form) -> Option<Term> {
        let Flows { graph, written, .. } = self.flows;
        let is_indexed = self.flows.has_value_parameter(form);
        let search = |forward: bool, may_refine: bool| {
            let nearby = self.flows.nearby(point, forward, |it| !graph[it].is_fixed);
            let alike = nearby.into_iter().filter(|it| graph[*it].state == State::Of(form));
            let found = alike.filter_map(|it| written.get(&it)).find(|written| {
                let is_in_scope =
                    self.item == Some(written.item) || written.ty.free_vars().is_empty();
                let is_wanted = is_in_scope && (may_refine || !written.is_refined);
                // The source could not show a cast within the type.
                is_wanted && !written.ty.contains(|part| matches!(part.node(), Node::Cast { .. }))
            });
            found.map(|written| written.ty.clone())
        };
        match self.refinements {
            Refinements::Asked => search(true, true),
            Refinements::Given => search(false, true),
            // An integer that comes from an `Age` need not be one.
            Refinements::None if matches!(form, Form::Base(_)) => search(true, false),
            Refinements::None => search(true, is_indexed).or_else(|| search(false, is_indexed)),
        }
    }
}

impl Flows {
    /// `start` and the points after or before it, nearest first, going on from those that `passes`.
    pub(super) fn nearby(
        &self,
        start: Point,
        forward: bool,
        passes: impl Fn(Point) -> bool,
    ) -> Vec<Point> {
        let mut found = vec![start];
        let mut done = 0;
        while let Some(&point) = found.get(done) {
            done += 1;
            if point == Point::UNKNOWN || !(point == start || passes(point)) {
                continue;
            }
            let cell = &self.graph[point];
            for neighbour in if forward { &cell.next } else { &cell.previous }.iter() {
                if found.len() == MAX_NEARBY {
                    return found;
                }
                if !found.contains(neighbour) {
                    found.push(*neighbour);
                }
            }
        }
        found
    }

    fn has_value_parameter(&self, form: Form) -> bool {
        matches!(form, Form::Data { data, .. } if self.shapes[&data].is_type.contains(&false))
    }
}

/// `known`, with each `?` filled in from `found`.
pub(super) fn completed(known: &Term, found: &Term) -> Term {
    if !known.has_unknown() || found.is_unknown() {
        return known.clone();
    }
    if let Some(aligned) = known.aligned_parts(found)
        && aligned.len() == known.parts().len()
    {
        let parts = aligned.iter().map(|[known, found]| completed(known.ty, found.ty));
        return known.with_parts(&parts.collect::<Vec<_>>());
    }
    if found.has_unknown() && !known.is_unknown() { known.clone() } else { found.clone() }
}

/// The type as text, less the casts within it, which come and go with annotations.
pub(super) fn fingerprint(ty: &Term) -> String {
    fn uncast(term: &Term) -> Term {
        term.replace(&mut |part| match part.node() {
            Node::Cast { value, .. } => Some(seam_core::grow(|| uncast(value))),
            _ => None,
        })
    }
    Printer::new().print(&uncast(ty))
}
