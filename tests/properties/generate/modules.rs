//! Programs of several files, in which open data is extended away from its declaration.

use super::{Generator, words};
use crate::properties::subject::MODULE;

pub(super) struct Module {
    name: String,
    items: Vec<String>,
}

/// The name by which other files import what the item declares.
fn export(item: &str) -> Option<&str> {
    let mut words = item.split(' ');
    match words.next()? {
        "let" | "data" => words.next(),
        "open" => words.nth(1),
        "extend" => words.nth(2),
        _ => None,
    }
}

impl Generator {
    /// One file that declares open data, and sometimes a second that extends it.
    pub(super) fn write_modules(&mut self) {
        self.declare_data(true);
        if self.chance(0.3) {
            self.declare_data(false);
        }
        if self.rng.bool() {
            self.define();
        }
        self.finish_module("base");
        if self.chance(0.3) {
            self.extend_data();
            self.finish_module("more");
        }
    }

    fn finish_module(&mut self, name: &str) {
        let items = self.take_items();
        self.modules.push(Module { name: name.to_owned(), items });
    }

    /// The items of the file that is being written, after the imports that they need.
    fn take_items(&mut self) -> Vec<String> {
        let mut items = Vec::new();
        for module in &self.modules {
            // A type brings its constructors, so it is needed even where it is not named.
            let is_needed = |name: &&str| {
                name.starts_with(char::is_uppercase)
                    || self.items.iter().flat_map(|item| words(item)).any(|word| word == *name)
            };
            let exports = module.items.iter().filter_map(|item| export(item));
            let names: Vec<_> = exports.filter(is_needed).collect();
            if !names.is_empty() {
                items.push(format!("import {} ({})", module.name, names.join(", ")));
            }
        }
        items.append(&mut self.items);
        items
    }

    pub(super) fn text(mut self) -> String {
        let mut text = self.take_items().join("\n") + "\n";
        for Module { name, items } in &self.modules {
            text += &format!("{MODULE}{name}.seam\n{}\n", items.join("\n"));
        }
        text
    }
}
