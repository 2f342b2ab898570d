//! Follows the values in a part of the program, at a cost that does not grow with the rest.

use super::graph::Point;
use super::{Flows, Tracer, types_by_label};
use crate::base::{FileId, Item};
use crate::snapshot::Analysis;

/// Some items, each by its file and its index. The others are known only by their types.
#[derive(Clone, Debug, Default)]
pub struct Part {
    pub items: Vec<(FileId, usize)>,
    /// The definitions among them to which other items may pass anything.
    pub exposed: Vec<(FileId, usize)>,
}

impl Analysis {
    /// Follows the values in `part`, for the annotations that `file` leaves out there. Without
    /// `with_checks` it waits for no proof, and finds no [checks](Flows::checks).
    pub fn flows_in(&self, file: FileId, part: &Part, with_checks: bool) -> Flows {
        // Asking about a file first checks its items in an order that keeps the stack shallow.
        for in_file in part.items.chunk_by(|a, b| a.0 == b.0) {
            self.ask(in_file[0].0, |_| ());
        }
        let item_at = |&(file, index): &(FileId, usize)| self.file(file).items[index];
        self.ask(file, |db| {
            let items: Vec<Item> = part.items.iter().map(item_at).collect();
            let mut tracer = Tracer::new(self, file, &items);
            let mut omissions = Vec::new();
            for (&item, &(home, index)) in items.iter().zip(&part.items) {
                let point = tracer.trace_item(db, item);
                if home == file
                    && let Some(parsed) = self.file(file).parse().item(index)
                {
                    omissions.extend(tracer.omissions(db, item, parsed, point));
                }
            }
            for exposed in part.exposed.iter().map(item_at) {
                tracer.graph.flow(tracer.definitions[&exposed.global(db)], Point::UNKNOWN);
            }
            let first = self.file(file).items.first();
            tracer.solve(&first.map(|item| types_by_label(db, *item)).unwrap_or_default());
            let checks = if with_checks { self.checks(&tracer, &items) } else { Vec::new() };
            let Tracer { graph, undeclared, written, shapes, .. } = tracer;
            Flows { graph, undeclared, written, shapes, omissions, checks }
        })
    }
}
