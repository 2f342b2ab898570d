//! Drives `seam lsp` over its standard streams, as an editor would.

mod client;
mod declared;
mod diagnostics;
mod documents;
mod features;
mod formatting;
mod hint_edits;
mod hints;
mod inferred;
mod lenses;
mod links;
mod load;
mod migration;
mod modules;
mod project;
mod runs;
mod stages;
mod sync;
mod text;
mod transport;
