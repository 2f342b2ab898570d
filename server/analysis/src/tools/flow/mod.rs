//! Follows values through checked files, to find the types that their annotations leave out.
//!
//! The result errs toward `?`: if it says that a place holds only integers, then no run of these
//! files brings anything else there. So writing `Int` at that place changes no run.
//!
//! It is a monovariant flow analysis in the manner of 0CFA, except that each call of a generic
//! function has type arguments of its own. `terms`, `types`, `data` and `generics` turn the program
//! into a graph of subset constraints, `graph` solves it with a worklist, `guess` fills what no
//! value reaches, and `describe` reads types off the result.

mod data;
mod describe;
mod generics;
mod graph;
mod guess;
mod omissions;
mod part;
mod terms;
mod types;
mod undeclared;

use rustc_hash::FxHashMap;
use seam_core::{Binder, Global, Name, Prim, Site, Term, Var, Verdict};
use seam_logic::Reasoner;

use self::data::UndeclaredData;
use self::describe::fingerprint;
use self::generics::Parametricity;
use self::graph::{Graph, Point};
use self::guess::Evidence;
use self::omissions::Omission;
pub use self::omissions::{Omitted, Suggestion};
pub use self::part::Part;
use self::types::{DataShape, Written};
pub use self::undeclared::CtorSuggestion;
use crate::base::{Db, FileId, Item, Location};
use crate::front::scope::{Resolver, Value};
use crate::front::{lower, primitive};
use crate::queries::{checked, proving_reasoner, verified};
use crate::snapshot::Analysis;

/// Each round of guesses goes one level deeper into types.
const GUESS_ROUNDS: usize = 32;

/// The parts that values may grow, for each node of the program.
const PARTS_PER_NODE: usize = 64;

/// What is known of the values in some files.
pub struct Flows {
    graph: Graph,
    undeclared: UndeclaredData,
    written: FxHashMap<Point, Written>,
    shapes: FxHashMap<Global, DataShape>,
    omissions: Vec<Omission>,
    checks: Vec<Check>,
}

/// Something that is checked while the program runs.
#[derive(Clone, Debug)]
pub struct Check {
    pub location: Location,
    /// What is checked. It stays the same when only a type elsewhere is written out.
    pub demand: String,
    /// False if all the values that get there pass.
    pub may_fail: bool,
}

struct Local {
    point: Point,
    ty: Term,
    parametricity: Parametricity,
}

impl Local {
    fn new(point: Point, binder: &Binder) -> Local {
        Local { point, ty: binder.ty.clone(), parametricity: Parametricity::Parametric }
    }
}

struct Tracer<'db> {
    reasoner: Reasoner<'db>,
    graph: Graph,
    undeclared: UndeclaredData,
    written: FxHashMap<Point, Written>,
    shapes: FxHashMap<Global, DataShape>,
    parametricities: FxHashMap<Global, Parametricity>,
    /// The library function whose type each primitive has.
    wrappers: FxHashMap<Prim, Global>,
    definitions: FxHashMap<Global, Point>,
    /// For each cast, whether its source and its target say more than their forms.
    refinements: FxHashMap<Site, [bool; 2]>,
    /// The calls of functions that inspect their type arguments, with those arguments.
    inspections: Vec<(Site, String)>,
    /// The id of the item that is being traced. The other fields are about this item.
    item: u32,
    locals: FxHashMap<Var, Local>,
    generics: Vec<Var>,
    in_type: bool,
    traced: FxHashMap<usize, (Term, Point)>,
}

impl Analysis {
    /// Follows the values in `file` and in `importers`, which are taken to be all its users.
    pub fn flows(&self, file: FileId, importers: &[FileId]) -> Flows {
        let items_of = |&file| (0..self.file(file).items.len()).map(move |index| (file, index));
        let items = [file].iter().chain(importers).flat_map(items_of).collect();
        self.flows_in(file, &Part { items, exposed: Vec::new() }, true)
    }

    fn checks(&self, tracer: &Tracer, items: &[Item]) -> Vec<Check> {
        let db = &self.db;
        let mut checks = Vec::new();
        let mut add = |site, demand, may_fail| {
            checks.extend(self.locate(site).map(|location| Check { location, demand, may_fail }));
        };
        for &item in items {
            for (cast, verified) in checked(db, item).casts.iter().zip(&verified(db, item).casts) {
                let Some(Verdict::Checked(blames)) = verified.verdict else { continue };
                let [from, to] = tracer.refinements.get(&cast.site).copied().unwrap_or([true; 2]);
                let guards_source = from && blames.context;
                let may_fail = to || guards_source || tracer.graph.failing.contains(&cast.site);
                let mut demand = fingerprint(&cast.to.ty);
                if guards_source {
                    demand = format!("{} ⇒ {demand}", fingerprint(&cast.from));
                }
                add(cast.site, demand, may_fail);
            }
        }
        for (site, types) in &tracer.inspections {
            add(*site, types.clone(), true);
        }
        checks
    }

    /// Unwinds if the host has changed, for long work that asks this snapshot nothing.
    pub fn stop_if_cancelled(&self) {
        salsa::Database::unwind_if_revision_cancelled(&self.db);
    }
}

impl Flows {
    pub fn checks(&self) -> &[Check] {
        &self.checks
    }
}

impl<'db> Tracer<'db> {
    fn new(analysis: &'db Analysis, file: FileId, items: &[Item]) -> Self {
        let db = &analysis.db;
        let library = analysis.files.iter().filter(|file| file.in_library());
        let wrappers = library.flat_map(|file| file.items.iter());
        let wrappers = wrappers.filter_map(|item| Some((primitive(db, *item)?, item.global(db))));
        let mut graph = Graph::new();
        let nodes: usize = items.iter().map(|item| lower(db, *item).exprs.len()).sum();
        graph.allowance = PARTS_PER_NODE * (nodes + 100);
        Tracer {
            reasoner: proving_reasoner(db, analysis.file(file).module),
            definitions: items
                .iter()
                .map(|item| (item.global(db), graph.never_guessed()))
                .collect(),
            graph,
            undeclared: UndeclaredData::default(),
            written: FxHashMap::default(),
            shapes: FxHashMap::default(),
            parametricities: FxHashMap::default(),
            wrappers: wrappers.collect(),
            refinements: FxHashMap::default(),
            inspections: Vec::new(),
            item: 0,
            locals: FxHashMap::default(),
            generics: Vec::new(),
            in_type: false,
            traced: FxHashMap::default(),
        }
    }

    fn trace_item(&mut self, db: &dyn Db, item: Item) -> Point {
        let global = item.global(db);
        let checked = checked(db, item);
        self.item = global.id;
        self.locals = Default::default();
        self.traced = Default::default();
        self.generics.clear();
        let point = self.trace(&checked.term);
        self.graph.flow(point, self.definitions[&global]);
        self.trace_type(&checked.ty);
        for ctor in checked.data.iter().flat_map(|data| &data.ctors) {
            ctor.fields.iter().for_each(|field| self.trace_type(&field.ty));
        }
        point
    }

    fn solve(&mut self, types_by_label: &FxHashMap<Name, Vec<Global>>) {
        self.propagate();
        for _ in 0..GUESS_ROUNDS {
            let has_guessed = self.graph.guess(Evidence::Uses)
                || self.guess_by_labels(types_by_label)
                || self.graph.guess(Evidence::Neighbours);
            if !has_guessed {
                break;
            }
            self.propagate();
        }
    }
}

/// For each label, the closed data types that have it and that `item` can name without a module.
fn types_by_label(db: &dyn Db, item: Item) -> FxHashMap<Name, Vec<Global>> {
    let resolver = Resolver::new(db, item);
    let mut types = FxHashMap::<_, Vec<_>>::default();
    for name in resolver.all() {
        let Some(Value::Data(data)) = resolver.name(name).value else { continue };
        let decl = checked(db, db.item(data.id)).data.iter().filter(|decl| !decl.open);
        for label in decl.flat_map(|decl| &decl.ctors).flat_map(|ctor| &ctor.ctor.labels) {
            let holders = types.entry(*label).or_default();
            if !holders.contains(&data) {
                holders.push(data);
            }
        }
    }
    types
}
