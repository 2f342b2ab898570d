//! Tests that need the insides of the crate.

mod incrementality;
mod laws;
mod provisional;

use std::path::Path;

use crate::{Loader, Project};

struct NoFiles;

impl Loader for NoFiles {
    fn read(&self, _: &Path) -> Result<String, String> {
        Err("there is no such file".into())
    }

    fn project(&self, _: &Path) -> Project {
        Project::default()
    }
}
