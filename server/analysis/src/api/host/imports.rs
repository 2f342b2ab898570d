//! Finds the file that each import names, and cuts the imports that form cycles.

use std::path::Path;

use salsa::Setter;
use seam_core::Name;

use super::{FileId, Host, Origin};
use crate::base::{Import, Item, Outline, graph};

impl Host {
    pub(super) fn link(&mut self) {
        if self.unlinked.is_empty() {
            return;
        }
        while let Some(file) = self.unlinked.pop() {
            let items = self.file(file).items.clone();
            let wanted = items.iter().filter_map(|item| Some((*item, self.target(file, *item)?)));
            self.wanted[file.0 as usize] = wanted.collect();
        }
        let targets = |wanted: &Vec<(Item, FileId)>| {
            wanted.iter().map(|(_, target)| target.0 as usize).collect()
        };
        let edges: Vec<Vec<usize>> = self.wanted.iter().map(targets).collect();
        let mut component_of = vec![0; edges.len()];
        for (number, component) in graph::components(&edges).iter().enumerate() {
            component.iter().for_each(|file| component_of[*file] = number);
        }
        for file in self.all_files() {
            let in_cycle =
                |to: FileId| component_of[to.0 as usize] == component_of[file.0 as usize];
            self.set_imports(file, in_cycle);
        }
    }

    fn target(&mut self, file: FileId, item: Item) -> Option<FileId> {
        let Outline::Import { path, .. } = item.outline(&self.db) else { return None };
        let relative = relative_path(path);
        self.library_file(&relative).or_else(|| {
            let path = self.file(file).project.root.join(Path::new(&relative));
            Some(self.project_file(&path))
        })
    }

    fn set_imports(&mut self, file: FileId, in_cycle: impl Fn(FileId) -> bool) {
        let mut imports = Vec::new();
        let mut files = Vec::new();
        for &(item, to) in &self.wanted[file.0 as usize] {
            let Outline::Import { path, .. } = item.outline(&self.db) else { continue };
            let name = || relative_path(path);
            let target = match &self.file(to).origin {
                Origin::Missing(why) => Err(format!("cannot import `{}`: {why}", name())),
                _ if to == file => Err(format!("`{}` imports itself", name())),
                _ if in_cycle(to) => {
                    Err(format!("this import is part of a cycle: `{}` needs this file", name()))
                }
                _ => Ok(self.file(to).module),
            };
            if self.file(to).exists() {
                files.push(to);
            }
            imports.push(Import { item, target });
        }
        let module = self.file(file).module;
        let durability = self.durability(file);
        if module.imports(&self.db) != imports {
            self.local_edits.end();
            module.set_imports(&mut self.db).with_durability(durability).to(imports);
        }
        if *self.file(file).imports != files {
            self.file_mut(file).imports = files.into();
        }
    }
}

fn relative_path(path: &[Name]) -> String {
    let parts: Vec<_> = path.iter().map(Name::as_str).collect();
    format!("{}.seam", parts.join("/"))
}
