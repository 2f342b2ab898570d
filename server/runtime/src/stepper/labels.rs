//! Blame labels. A cast that reduction makes needs more than a site, so it has a number in this
//! table in place of one.

use seam_core::{Global, Name, Node, Party, Site, Term};

use crate::PathStep;
use crate::limits::LONGEST_PATH;
use crate::meet::Outline;
use crate::stop::Hop;

/// The `item` of a site that is a number in the table, and the `id` of the function `blame`.
/// The names of local recursive values have the `id`s below it.
pub(super) const MADE: u32 = u32::MAX - 1;

#[derive(Clone)]
pub(super) struct Label {
    pub(super) site: Site,
    /// Who answers for the value.
    pub(super) party: Party,
    pub(super) hops: Vec<Hop>,
    /// The cast is inside a value that is becoming a declared constructor.
    pub(super) lenient: bool,
    /// The cast is inside a field that has had its type since it was built.
    pub(super) is_prechecked: bool,
    /// The type that a report names, if that is not the cast's own.
    pub(super) expected: Option<Term>,
    /// Set once a cast on a function has been found to be a value.
    pub(super) guard: Option<Guard>,
}

/// The two function types of a cast, with their names unfolded.
#[derive(Clone)]
pub(super) struct Guard {
    pub(super) from: Term,
    pub(super) to: Term,
    /// The outline of `from`, under the eager semantics.
    pub(super) outline: Option<Outline>,
}

impl Label {
    /// The label for a part of the value.
    pub(super) fn part(&self, hop: Hop) -> Label {
        let mut part = Label { expected: None, guard: None, ..self.clone() };
        if self.hops.len() < LONGEST_PATH {
            part.hops.push(hop);
        }
        if let Hop::Step(step @ (PathStep::Argument | PathStep::Result)) = hop {
            part.lenient = false;
            part.party = if step == PathStep::Argument { self.party.other() } else { self.party };
        }
        part
    }

    /// Whether the value is, or is inside, the argument of a call.
    pub(super) fn is_in_argument(&self) -> bool {
        let is_call = |hop: &&Hop| matches!(hop, Hop::Step(PathStep::Argument | PathStep::Result));
        self.hops.iter().rfind(is_call) == Some(&Hop::Step(PathStep::Argument))
    }
}

#[derive(Default)]
pub(super) struct Labels(Vec<Label>);

impl Labels {
    pub(super) fn get(&self, site: Site) -> Label {
        match self.0.get(site.node as usize) {
            Some(label) if site.item == MADE => label.clone(),
            _ => Label {
                site,
                party: Party::Expression,
                hops: Vec::new(),
                lenient: false,
                is_prechecked: false,
                expected: None,
                guard: None,
            },
        }
    }

    /// The label of a function that went through a cast.
    pub(super) fn guarded(&self, term: &Term) -> Option<(&Label, &Guard)> {
        let Node::Cast { site: Site { item: MADE, node, .. }, .. } = term.node() else {
            return None;
        };
        let label = self.0.get(*node as usize)?;
        Some((label, label.guard.as_ref()?))
    }

    fn add(&mut self, label: Label) -> Site {
        self.0.push(label);
        Site { item: MADE, node: self.0.len() as u32 - 1, serial: 0 }
    }

    pub(super) fn cast(&mut self, value: &Term, from: &Term, to: &Term, label: Label) -> Term {
        Term::cast(value.clone(), from.clone(), to.clone(), self.add(label))
    }

    /// `blame value`, which fails the labelled cast.
    pub(super) fn blame(&mut self, value: Term, label: Label) -> Term {
        let function = Term::global(Global { id: MADE, name: Name::from("blame") });
        Term::new(Node::App { function, argument: value, implicit: false, site: self.add(label) })
    }
}

pub(super) fn is_blame(function: &Term) -> bool {
    matches!(function.node(), Node::Global(global) if global.id == MADE)
}
