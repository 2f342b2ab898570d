//! A type as the meet sees it: a graph, in which a recursive type is a cycle.

use std::collections::VecDeque;
use std::hash::{Hash, Hasher};
use std::mem::discriminant;
use std::rc::Rc;

use rustc_hash::FxHashMap;
use seam_core::{Base, Global, Node, Step, Term, Var};
use smallvec::SmallVec;

use super::indices::shaping_arguments;
use super::{Types, is_index};
use crate::limits::{EXCERPT, MOST_UNFOLDINGS, SHARED_TYPE};
use crate::stop::Outcome;

/// A type with its names unfolded and no refinements. Whatever is not a type, or has to be
/// computed from a function's argument, is `?`. The first part is the whole.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct Outline(pub(super) Rc<[Part]>);

#[derive(Default, PartialEq, Eq, Hash)]
pub(super) struct Part {
    pub(super) head: Head,
    pub(super) children: SmallVec<[usize; 2]>,
}

#[derive(Default, PartialEq, Eq, Hash)]
pub(super) enum Head {
    #[default]
    Unknown,
    Base(Base),
    Data(Global),
    Former(Former),
}

/// A type that stands for all with its former. It has parts, and is not data.
pub(super) struct Former(Term);

impl PartialEq for Former {
    #[inline]
    fn eq(&self, other: &Former) -> bool {
        discriminant(self.0.node()) == discriminant(other.0.node())
    }
}

impl Eq for Former {}

impl Hash for Former {
    fn hash<H: Hasher>(&self, state: &mut H) {
        discriminant(self.0.node()).hash(state);
    }
}

impl Head {
    pub(super) fn is_contravariant_in(&self, index: usize) -> bool {
        matches!(self, Head::Former(Former(ty)) if matches!(ty.parts()[index].step, Step::Parameter))
    }
}

impl Outline {
    pub(crate) fn of<T: Types>(types: &mut T, term: Term, env: T::Env) -> Outcome<Outline> {
        let whole = Place { term: term.clone(), scope: 0, arguments: Vec::new() };
        let mut builder = Builder {
            types,
            parts: vec![Part::default()],
            scopes: vec![(term, env)],
            pending: VecDeque::from([(0, whole)]),
            known: FxHashMap::default(),
            unfoldings: 0,
        };
        // Breadth first, so that a type without end is left unknown only far from its top.
        while let Some((index, place)) = builder.pending.pop_front() {
            builder.parts[index] = builder.part(place)?;
        }
        Ok(Outline(builder.parts.into()))
    }

    pub(crate) fn size(&self) -> usize {
        self.0.len()
    }

    /// The start of the type, with `…` for the rest.
    pub(crate) fn excerpt(&self) -> Term {
        self.term(0, &mut Vec::new(), &mut { EXCERPT })
    }

    fn term(&self, index: usize, within: &mut Vec<usize>, nodes: &mut usize) -> Term {
        if *nodes == 0 || within.contains(&index) {
            return Term::verbatim("…");
        }
        *nodes -= 1;
        let Part { head, children } = &self.0[index];
        within.push(index);
        let args: Vec<Term> =
            children.iter().map(|child| self.term(*child, within, nodes)).collect();
        within.pop();
        match head {
            Head::Unknown => Term::dynamic(),
            Head::Base(base) => Term::base(*base),
            Head::Data(data) => Term::new(Node::Data { data: *data, args }),
            Head::Former(Former(ty)) => {
                ty.ground().expect("only data has no ground type").with_parts(&args)
            }
        }
    }
}

/// A term within a type.
struct Place {
    term: Term,
    scope: usize,
    /// The parameters of the function types around it, whose values are not known.
    arguments: Vec<Var>,
}

/// What makes two places the same part.
#[derive(PartialEq, Eq, Hash)]
enum Key<K> {
    Dependent { address: usize, scope: usize, arguments: Vec<Var> },
    Call(Global, Vec<K>),
    Term(K),
}

struct Builder<'t, T: Types> {
    types: &'t mut T,
    parts: Vec<Part>,
    /// What each unfolding gave. Holding it keeps the keys valid.
    scopes: Vec<(Term, T::Env)>,
    pending: VecDeque<(usize, Place)>,
    known: FxHashMap<Key<T::Key>, usize>,
    unfoldings: usize,
}

impl<T: Types> Builder<'_, T> {
    fn part(&mut self, mut place: Place) -> Outcome<Part> {
        // A program has only so many names and a type only so many variables, and each is entered
        // once. Any other unfolding may make new types for ever.
        let mut is_free = matches!(place.term.node(), Node::Var(_) | Node::Global(_));
        loop {
            place.term = unrefined(&place.term).clone();
            if place.term.is_type_former() {
                return self.former(&place);
            }
            if place.needs_an_argument() {
                return Ok(Part::default());
            }
            if !std::mem::take(&mut is_free) {
                if self.unfoldings == MOST_UNFOLDINGS {
                    return Ok(Part::default());
                }
                self.unfoldings += 1;
            }
            let (term, env) = self.types.unfold(&place.term, &self.scopes[place.scope].1)?;
            place = Place { term: term.clone(), scope: self.scopes.len(), arguments: Vec::new() };
            self.scopes.push((term, env));
        }
    }

    fn former(&mut self, place: &Place) -> Outcome<Part> {
        let ty = &place.term;
        let head = match ty.node() {
            Node::Unknown(_) | Node::Base(Base::EMPTY) => Head::Unknown,
            Node::Base(base) => Head::Base(*base),
            Node::Data { data, .. } => Head::Data(*data),
            _ => Head::Former(Former(ty.clone())),
        };
        let mut children = SmallVec::new();
        for part in ty.parts().iter() {
            children.push(match part.step {
                step if is_index(self.types.program(), ty, step) => self.reserve(),
                Step::Result(param) => self.child(place.inner(part.ty, Some(param.var)))?,
                _ => self.child(place.inner(part.ty, None))?,
            });
        }
        Ok(Part { head, children })
    }

    /// The index of the part at this place, which may be filled in later.
    fn child(&mut self, place: Place) -> Outcome<usize> {
        if let Some(key) = self.key(&place)? {
            if let Some(known) = self.known.get(&key) {
                return Ok(*known);
            }
            self.known.insert(key, self.parts.len());
        }
        let index = self.reserve();
        self.pending.push_back((index, place));
        Ok(index)
    }

    fn reserve(&mut self) -> usize {
        self.parts.push(Part::default());
        self.parts.len() - 1
    }

    /// Nothing for a part that is not worth remembering.
    fn key(&mut self, place: &Place) -> Outcome<Option<Key<T::Key>>> {
        let Place { term, scope, arguments } = place;
        if term.is_type_former() && term.size() < SHARED_TYPE {
            return Ok(None);
        }
        if place.needs_an_argument() {
            let arguments = arguments.clone();
            return Ok(Some(Key::Dependent { address: term.address(), scope: *scope, arguments }));
        }
        let env = &self.scopes[*scope].1;
        let Some((function, shaping)) = shaping_arguments(self.types.program(), term) else {
            return Ok(Some(Key::Term(self.types.key(term, env)?)));
        };
        let keys = shaping.into_iter().map(|argument| self.types.key(argument, env));
        Ok(Some(Key::Call(function, keys.collect::<Outcome<_>>()?)))
    }
}

impl Place {
    fn inner(&self, term: &Term, parameter: Option<Var>) -> Place {
        let term = unrefined(term).clone();
        let around = self.arguments.iter().copied().chain(parameter);
        let mut arguments: Vec<Var> = around.filter(|var| term.mentions(*var)).collect();
        arguments.sort_unstable();
        arguments.dedup();
        Place { term, scope: self.scope, arguments }
    }

    fn needs_an_argument(&self) -> bool {
        !self.arguments.is_empty()
    }
}

fn unrefined(mut term: &Term) -> &Term {
    while let Node::Refine { binder, .. } = term.node() {
        term = &binder.ty;
    }
    term
}
