//! Points that hold values, and the edges along which values move.
//!
//! A point knows only the outermost form of its values, and has further points for their parts. It
//! changes at most twice, so solving takes time in proportion to the size of the graph.

use std::ops::{Index, IndexMut};

use rustc_hash::{FxHashMap, FxHashSet};
use seam_core::{Base, Global, Name, Site, Var};
use smallvec::SmallVec;

/// Values that contain themselves would grow parts for ever, so depth is bounded. A last part adds
/// less to it than the others, since long tuples and parameter lists nest there.
const MAX_DEPTH: u8 = 36;
const LAST_PART: u8 = 2;
const OTHER_PART: u8 = 6;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Point(u32);

impl Point {
    /// Any value may come from here, and anything may be done with a value that goes here.
    pub(super) const UNKNOWN: Point = Point(0);
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Form {
    Base(Base),
    /// Its parts are the argument and the result.
    Function,
    Pair,
    /// Its parts are the type arguments.
    Data {
        data: Global,
        is_covariant: bool,
    },
    Record,
    /// Any constructor in the family of this one.
    Unclassified(Name),
    /// A type parameter, in the item with this id.
    Generic(u32, Var),
    /// Only ever asked for.
    AnyData,
}

/// A flat lattice, from bottom to top.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum State {
    #[default]
    Empty,
    Of(Form),
    /// Values of several forms, or of a form that nobody knows.
    Unknown,
}

#[derive(Default)]
pub(super) struct Cell {
    pub(super) state: State,
    pub(super) parts: SmallVec<[Point; 2]>,
    pub(super) next: SmallVec<[Point; 2]>,
    pub(super) previous: SmallVec<[Point; 2]>,
    /// The program gives it its form, and other values do not get past it.
    pub(super) is_fixed: bool,
    /// The cast that checks the form.
    pub(super) cast: Option<Site>,
    /// Its uses disagree with its values or with each other.
    pub(super) is_disputed: bool,
    /// It may be empty for good reason, like the element of `[]`, and not for lack of callers.
    pub(super) is_never_guessed: bool,
    /// It lies too deep to be followed.
    pub(super) is_cut: bool,
    /// Fields are read from it, which has to be done again when its state changes.
    pub(super) is_watched: bool,
    depth: u8,
}

pub(super) struct Graph {
    cells: Vec<Cell>,
    edges: FxHashSet<(Point, Point)>,
    /// The worklist: edges whose source has news for their target.
    pending: Vec<(Point, Point)>,
    /// How many more parts may be grown.
    pub(super) allowance: usize,
    /// The watched points that have changed.
    pub(super) changed: Vec<Point>,
    /// The casts that a value of another form may reach.
    pub(super) failing: FxHashSet<Site>,
    /// Whether a record or unclassified value gets to where it is not followed.
    pub(super) data_escapes: bool,
    /// A union-find forest of unclassified constructors, in which each tree is a family.
    relatives: FxHashMap<Name, Name>,
}

impl Graph {
    pub(super) fn new() -> Graph {
        Graph {
            cells: vec![Cell { state: State::Unknown, ..Cell::default() }],
            edges: FxHashSet::default(),
            pending: Vec::new(),
            allowance: 0,
            changed: Vec::new(),
            failing: FxHashSet::default(),
            data_escapes: false,
            relatives: FxHashMap::default(),
        }
    }

    pub(super) fn points(&self) -> impl Iterator<Item = Point> + use<> {
        (0..self.cells.len() as u32).map(Point)
    }

    fn add(&mut self, cell: Cell) -> Point {
        self.cells.push(cell);
        Point(self.cells.len() as u32 - 1)
    }

    pub(super) fn free(&mut self) -> Point {
        self.add(Cell::default())
    }

    pub(super) fn never_guessed(&mut self) -> Point {
        self.add(Cell { is_never_guessed: true, ..Cell::default() })
    }

    pub(super) fn fixed(&mut self, form: Form, parts: &[Point]) -> Point {
        let state = State::Of(form);
        let parts = parts.into();
        self.add(Cell { state, parts, is_fixed: true, ..Cell::default() })
    }

    pub(super) fn flow(&mut self, from: Point, to: Point) {
        if from == to || !self.edges.insert((from, to)) {
            return;
        }
        if from != Point::UNKNOWN {
            self[from].next.push(to);
        }
        if to != Point::UNKNOWN {
            self[to].previous.push(from);
        }
        self.pending.push((from, to));
    }

    /// Says that the values at `point` are used as `form`.
    pub(super) fn used_as(&mut self, point: Point, form: Form, parts: &[Point]) -> Point {
        let used = self.fixed(form, parts);
        self.flow(point, used);
        used
    }

    pub(super) fn solve(&mut self) {
        while let Some((from, to)) = self.pending.pop() {
            self.deliver(from, to);
        }
    }

    fn deliver(&mut self, from: Point, to: Point) {
        match (self[from].state, self[to].state) {
            (State::Empty, _) => {}
            (_, State::Unknown) => self.connect(from, Point::UNKNOWN),
            (State::Of(_), State::Empty) => {
                self.shape_like(to, from);
                self.deliver(from, to);
            }
            (State::Of(given), State::Of(held)) if self.agree(given, held) => {
                if held != Form::AnyData {
                    self.connect(from, to);
                }
            }
            _ if self[to].is_fixed => {
                self[from].is_disputed = true;
                self.failing.extend(self.cells[to.0 as usize].cast);
                self.connect(from, Point::UNKNOWN);
                self.connect(Point::UNKNOWN, to);
            }
            _ => {
                self.connect(from, Point::UNKNOWN);
                self.connect(to, Point::UNKNOWN);
                self.change(to, State::Unknown);
            }
        }
    }

    /// Unclassified constructors that meet become one family.
    pub(super) fn agree(&mut self, given: Form, held: Form) -> bool {
        match (given, held) {
            (Form::Unclassified(a), Form::Unclassified(b)) => {
                self.relate(a, b);
                true
            }
            (Form::Data { .. } | Form::Record | Form::Unclassified(_), Form::AnyData) => true,
            _ => given == held,
        }
    }

    /// Gives an empty point the form of `model`, and parts of its own.
    pub(super) fn shape_like(&mut self, point: Point, model: Point) {
        let count = self[model].parts.len();
        let depth = self[point].depth;
        if count > 0 && (depth >= MAX_DEPTH || self.allowance < count) {
            self[point].is_cut = true;
            return self.change(point, State::Unknown);
        }
        self.allowance -= count;
        for index in 0..count {
            let step = if index > 0 && index + 1 == count { LAST_PART } else { OTHER_PART };
            let part = self.add(Cell { depth: depth + step, ..Cell::default() });
            self[point].parts.push(part);
        }
        self.change(point, self[model].state);
    }

    fn change(&mut self, point: Point, state: State) {
        let cell = &mut self.cells[point.0 as usize];
        cell.state = state;
        self.pending.extend(cell.next.iter().map(|next| (point, *next)));
        if cell.is_watched {
            self.changed.push(point);
        }
    }

    /// Joins the parts of two points of one form. Either may be [`Point::UNKNOWN`].
    fn connect(&mut self, from: Point, to: Point) {
        let known = if from == Point::UNKNOWN { to } else { from };
        let State::Of(form) = self[known].state else { return };
        self.data_escapes |=
            to == Point::UNKNOWN && matches!(form, Form::Record | Form::Unclassified(_));
        for index in 0..self[known].parts.len() {
            let part = |whole: Point| *self[whole].parts.get(index).unwrap_or(&Point::UNKNOWN);
            let given = part(from);
            let held = part(to);
            let is_argument = form == Form::Function && index == 0;
            if !is_argument {
                self.flow(given, held);
            }
            if is_argument || matches!(form, Form::Data { is_covariant: false, .. }) {
                self.flow(held, given);
            }
        }
    }

    pub(super) fn relate(&mut self, a: Name, b: Name) {
        let root = self.family(a);
        for member in [self.family(b), a, b].into_iter().filter(|member| *member != root) {
            self.relatives.insert(member, root);
        }
    }

    /// The constructor that stands for the family of `ctor`.
    pub(super) fn family(&self, mut ctor: Name) -> Name {
        while let Some(relative) = self.relatives.get(&ctor) {
            ctor = *relative;
        }
        ctor
    }
}

impl Index<Point> for Graph {
    type Output = Cell;

    fn index(&self, point: Point) -> &Cell {
        &self.cells[point.0 as usize]
    }
}

impl IndexMut<Point> for Graph {
    fn index_mut(&mut self, point: Point) -> &mut Cell {
        &mut self.cells[point.0 as usize]
    }
}
