//! A copy of a folder, in memory.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

/// All that is in a folder: each file's contents, and `None` for a folder.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Image(pub(super) BTreeMap<PathBuf, Option<Vec<u8>>>);

impl Image {
    pub fn of(root: &Path) -> Self {
        let mut image = Self::default();
        let mut folders = vec![root.to_owned()];
        while let Some(folder) = folders.pop() {
            for path in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
                image.0.insert(path.strip_prefix(root).unwrap().to_owned(), fs::read(&path).ok());
                folders.extend(path.is_dir().then_some(path));
            }
        }
        image
    }

    pub fn restore(&self) -> tempfile::TempDir {
        let root = tempfile::tempdir().unwrap();
        self.restore_in(root.path());
        root
    }

    pub fn restore_in(&self, root: &Path) {
        fs::create_dir_all(root).unwrap();
        for (name, contents) in &self.0 {
            let path = root.join(name);
            contents.as_ref().map_or_else(|| fs::create_dir(&path), |bytes| fs::write(&path, bytes)).unwrap();
        }
    }
}
