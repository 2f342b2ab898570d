//! The files, and how changes to them become changes to the database's inputs.

mod imports;
mod items;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use rayon::prelude::*;
use rustc_hash::FxHashMap;
use salsa::{Durability, Setter};
use seam_logic::Limits;
use seam_syntax::{Edit, Language, Parse};

use crate::base::{Database, FileId, Item, Module, library};
use crate::front::outline;
use crate::snapshot::{Analysis, LocalEdits, Origin, Project, SourceFile};

/// The host's only way to the disk.
pub trait Loader: Send {
    /// The text of a file, or why there is none, as a phrase such as "there is no such file".
    fn read(&self, path: &Path) -> Result<String, String>;

    fn project(&self, path: &Path) -> Project;
}

/// Holds the files. A change cancels the work of all snapshots, and waits until they are dropped.
///
/// Paths are compared as they are given, so they should be absolute and normalised.
pub struct Host {
    db: Database,
    loader: Box<dyn Loader>,
    files: Arc<Vec<Arc<SourceFile>>>,
    /// By path, and by whether the file is in the library.
    ids: FxHashMap<(Arc<Path>, bool), FileId>,
    /// For each file, the inputs of items that are gone. Using them again keeps memory flat.
    spare_items: Vec<Vec<Item>>,
    /// The files whose imports have to be looked up.
    unlinked: Vec<FileId>,
    /// For each file, its `import` items and the files that they name.
    wanted: Vec<Vec<(Item, FileId)>>,
    local_edits: LocalEdits,
}

impl Host {
    pub fn new(loader: impl Loader + 'static) -> Host {
        Host::with_database(Database::default(), Box::new(loader))
    }

    /// A host whose checker runs into its limits at once, for tests of what happens there. The seed
    /// decides which limits are small.
    #[doc(hidden)]
    pub fn with_small_limits(loader: impl Loader + 'static, seed: u64) -> Host {
        Host::with_database(Database::with_limits(Limits::small(seed)), Box::new(loader))
    }

    pub(crate) fn with_database(db: Database, loader: Box<dyn Loader>) -> Host {
        let mut host = Host {
            db,
            loader,
            files: Arc::default(),
            ids: FxHashMap::default(),
            spare_items: Vec::new(),
            unlinked: Vec::new(),
            wanted: Vec::new(),
            local_edits: LocalEdits::default(),
        };
        let prelude = host.library_file(library::PRELUDE_PATH).expect("the prelude is embedded");
        host.db.prelude = Some(host.file(prelude).module);
        host.link();
        host
    }

    pub fn snapshot(&self) -> Analysis {
        Analysis {
            db: self.db.clone(),
            files: self.files.clone(),
            local_edits: self.local_edits.clone(),
            is_provisional: false,
        }
    }

    pub fn file(&self, file: FileId) -> &SourceFile {
        &self.files[file.0 as usize]
    }

    /// The file at `path`, if the host has met it.
    pub fn find(&self, path: &Path) -> Option<FileId> {
        self.ids.get(&(path.into(), false)).copied()
    }

    /// Reads a file and all that it imports, unless the host has them already.
    pub fn load(&mut self, path: &Path) -> Result<FileId, String> {
        let file = self.project_file(path);
        self.link();
        match &self.file(file).origin {
            Origin::Missing(why) => Err(why.clone()),
            _ => Ok(file),
        }
    }

    /// As [`Self::load`] for each, but quicker. A file that cannot be read does not exist.
    pub fn load_all(&mut self, paths: &[PathBuf]) -> Vec<FileId> {
        let files = paths.iter().map(|path| self.project_file(path)).collect();
        self.link();
        files
    }

    /// Loads every `std` module, and returns all files of the library.
    pub fn load_library(&mut self) -> Vec<FileId> {
        let files = library::FILES.iter().filter_map(|(path, _)| self.library_file(path)).collect();
        self.link();
        files
    }

    /// Gives a file a text that counts instead of the loader's until the file is closed.
    pub fn open(&mut self, path: &Path, language: Language, text: Arc<str>) -> FileId {
        let file = self.find(path).unwrap_or_else(|| self.add(path, language, Origin::Opened));
        if self.file(file).parse.language() != language {
            self.set_parse(file, "".into(), Parse::new("", language));
            self.spare_items[file.0 as usize].clear();
        }
        self.set_text(file, Origin::Opened, text);
        self.link();
        file
    }

    /// As [`Self::open`] for each, but parses on all cores.
    pub fn open_all(&mut self, texts: Vec<(&Path, Language, Arc<str>)>) -> Vec<FileId> {
        let parse = |(_, language, text): &(&Path, Language, Arc<str>)| {
            let parse = Parse::new(text, *language);
            let outlines: Vec<_> = parse.items().map(|item| outline(item.syntax)).collect();
            (parse, outlines)
        };
        let parses: Vec<_> = match texts.len() {
            1 => texts.iter().map(parse).collect(),
            _ => texts.par_iter().map(parse).collect(),
        };
        let open = |((path, language, text), (parse, outlines)): (_, (_, Vec<_>))| {
            if self.find(path).is_some() {
                return self.open(path, language, text);
            }
            let file = self.add(path, language, Origin::Opened);
            self.set_outlined(file, text, parse, outlines.into_iter());
            file
        };
        let files = texts.into_iter().zip(parses).map(open).collect();
        self.link();
        files
    }

    /// Replaces the text of an open file by `text`, which `edit` made from it.
    pub fn edit(&mut self, file: FileId, text: Arc<str>, edit: Edit) {
        let parse = self.file(file).parse.edited(&text, edit);
        self.set_parse(file, text, parse);
        self.link();
    }

    /// Goes back to the loader's text.
    pub fn close(&mut self, file: FileId) {
        if self.file(file).origin == Origin::Opened {
            self.read(file);
            self.link();
        }
    }

    /// Reads again the files at or under `path` that are not open.
    pub fn reload(&mut self, path: &Path) {
        for file in self.all_files() {
            let known = self.file(file);
            let is_read = matches!(known.origin, Origin::Loader | Origin::Missing(_));
            if is_read && known.path.starts_with(path) {
                self.read(file);
            }
        }
        self.link();
    }

    /// Asks the loader again for the project of each file.
    pub fn reload_projects(&mut self) {
        for file in self.all_files() {
            if self.file(file).in_library() {
                continue;
            }
            let project = self.loader.project(&self.file(file).path);
            if project != *self.file(file).project {
                self.local_edits.end();
                let module = self.file(file).module;
                if module.matching(&self.db) != project.matching {
                    module.set_matching(&mut self.db).to(project.matching);
                }
                module.set_counterexamples(&mut self.db).to(project.counterexamples.clone());
                self.file_mut(file).project = Arc::new(project);
                self.unlinked.push(file);
            }
        }
        self.link();
    }

    fn all_files(&self) -> impl Iterator<Item = FileId> + use<> {
        (0..self.files.len() as u32).map(FileId)
    }

    fn file_mut(&mut self, file: FileId) -> &mut SourceFile {
        Arc::make_mut(&mut Arc::make_mut(&mut self.files)[file.0 as usize])
    }

    /// Of all but an item's syntax, so that what depends only on names is quick to revalidate.
    fn durability(&self, file: FileId) -> Durability {
        if self.file(file).in_library() { Durability::HIGH } else { Durability::MEDIUM }
    }

    fn library_file(&mut self, path: &str) -> Option<FileId> {
        let (_, text) = library::FILES.iter().find(|(own, _)| *own == path)?;
        let path = Path::new(path);
        Some(self.ids.get(&(path.into(), true)).copied().unwrap_or_else(|| {
            let file = self.add(path, Language::Seam, Origin::Library);
            self.set_text(file, Origin::Library, (*text).into());
            file
        }))
    }

    fn project_file(&mut self, path: &Path) -> FileId {
        self.find(path).unwrap_or_else(|| {
            let is_sage = path.extension().is_some_and(|extension| extension == "sage");
            let language = if is_sage { Language::Sage } else { Language::Seam };
            let file = self.add(path, language, Origin::Loader);
            self.read(file);
            file
        })
    }

    /// Adds a file with no text.
    fn add(&mut self, path: &Path, language: Language, origin: Origin) -> FileId {
        let file = FileId(self.files.len() as u32);
        let in_library = origin == Origin::Library;
        let project = if in_library { Project::default() } else { self.loader.project(path) };
        let module = Module::builder(
            file,
            in_library.then(|| path.to_string_lossy().as_ref().into()),
            Vec::new(),
            Vec::new(),
            project.matching,
            project.counterexamples.clone(),
        )
        .durability(if in_library { Durability::HIGH } else { Durability::MEDIUM })
        .new(&self.db);
        Arc::make_mut(&mut self.files).push(Arc::new(SourceFile {
            path: path.into(),
            origin,
            project: Arc::new(project),
            text: "".into(),
            parse: Parse::new("", language),
            module,
            items: Arc::default(),
            imports: Arc::default(),
            indices: Arc::default(),
            is_ordered: Arc::default(),
            cache: Arc::default(),
        }));
        self.ids.insert((path.into(), in_library), file);
        self.spare_items.push(Vec::new());
        self.wanted.push(Vec::new());
        file
    }

    fn read(&mut self, file: FileId) {
        match self.loader.read(&self.file(file).path) {
            Ok(text) => self.set_text(file, Origin::Loader, text.into()),
            Err(why) => self.set_text(file, Origin::Missing(why), "".into()),
        }
    }

    fn set_text(&mut self, file: FileId, origin: Origin, text: Arc<str>) {
        let old = self.file(file);
        let parse = old.parse.edited(&text, Edit::between(&old.text, &text));
        if old.origin != origin {
            self.file_mut(file).origin = origin;
            self.unlinked.push(file);
        }
        self.set_parse(file, text, parse);
    }
}
