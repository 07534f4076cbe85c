//! A simulation of power cuts. After every step it notes several things that a cut could leave of a folder.
//!
//! What a sync has covered stays. Of the rest, each change to a name may be lost, whatever became of
//! those before it, and a rename may leave both names. A file may lose its end, or any of its sectors.

use std::collections::{BTreeMap, BTreeSet};
use std::fs::File;
use std::io;
use std::os::unix::fs::{FileExt, MetadataExt};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

use super::{Image, Unsynced};
use crate::disk::{Change, Disk, FileSystem, folder_of};
use crate::random::Random;

/// Far smaller than a real one, so that small files tear too.
const SECTOR_BYTES: usize = 64;
const RANDOM_CUTS_A_STEP: usize = 2;

/// A file by its number, or `None` for a folder.
type Node = Option<u64>;

struct NameChange {
    removed: Option<PathBuf>,
    added: Option<(PathBuf, Node)>,
    /// The folder that is still to be synced.
    unsynced: Option<PathBuf>,
}

/// What becomes of something that was not synced.
#[derive(Clone, Copy, PartialEq)]
enum Fate {
    Lost,
    Kept,
    Torn,
}

struct History {
    root: PathBuf,
    /// Each file, and its contents when it was last synced.
    files: BTreeMap<u64, (File, Vec<u8>)>,
    names: Vec<NameChange>,
    random: Random,
    images: BTreeSet<Image>,
}

pub(crate) struct PowerCuts(Mutex<History>);

fn contents(file: &File) -> Vec<u8> {
    let mut bytes = vec![0; file.metadata().unwrap().len() as usize];
    file.read_exact_at(&mut bytes, 0).unwrap();
    bytes
}

impl PowerCuts {
    /// What is in `root` now counts as synced.
    pub fn in_folder(root: &Path, seed: u64) -> Arc<Self> {
        let (files, names, images) = Default::default();
        let mut history = History { root: root.to_owned(), files, names, random: Random::new(seed), images };
        for path in Image::of(root).0.keys().map(|name| root.join(name)) {
            if path.is_file() {
                history.note_synced(&File::open(&path).unwrap());
            }
            history.note_name(None, Some(&path));
        }
        history.names.iter_mut().for_each(|change| change.unsynced = None);
        Arc::new(Self(Mutex::new(history)))
    }

    pub fn disk(self: &Arc<Self>) -> Disk {
        Disk(self.clone())
    }

    /// What cuts could have left, at the steps since the last call.
    pub fn take_images(&self) -> BTreeSet<Image> {
        std::mem::take(&mut self.0.lock().unwrap().images)
    }

    /// What the worst cut would leave now.
    pub fn synced(&self) -> Image {
        self.0.lock().unwrap().image(Fate::Lost, Fate::Lost)
    }
}

impl History {
    fn note_synced(&mut self, file: &File) {
        self.files.insert(file.metadata().unwrap().ino(), (file.try_clone().unwrap(), contents(file)));
    }

    /// A rename lasts once the folder of its new name is synced.
    fn note_name(&mut self, removed: Option<&Path>, added: Option<&Path>) {
        let node = |path: &Path| path.metadata().ok().filter(|found| found.is_file()).map(|file| file.ino());
        self.names.push(NameChange {
            removed: removed.map(Path::to_owned),
            added: added.map(|path| (path.to_owned(), node(path))),
            unsynced: added.or(removed).map(|path| folder_of(path).to_owned()),
        });
    }

    fn note_cuts(&mut self) {
        use Fate::*;
        let extremes = [(Lost, Lost), (Kept, Lost), (Kept, Torn), (Kept, Kept)];
        for (names, data) in extremes.into_iter().chain([(Torn, Torn); RANDOM_CUTS_A_STEP]) {
            let image = self.image(names, data);
            self.images.insert(image);
        }
    }

    fn image(&mut self, names: Fate, data: Fate) -> Image {
        let mut nodes: BTreeMap<&Path, Node> = BTreeMap::new();
        for NameChange { removed, added, unsynced } in &self.names {
            let fate = match (unsynced, names) {
                (None, _) => Fate::Kept,
                (_, Fate::Torn) => [Fate::Lost, Fate::Kept, Fate::Torn][self.random.below(3) as usize],
                _ => names,
            };
            if let (Some(path), Fate::Kept) = (removed, fate) {
                nodes.remove(path.as_path());
            }
            nodes.extend(
                added.iter().filter(|_| fate != Fate::Lost).map(|(path, node)| (path.as_path(), *node)),
            );
        }
        let mut image = Image::default();
        for (path, node) in nodes {
            let name = path.strip_prefix(&self.root).unwrap();
            if folder_of(path) == self.root || image.0.contains_key(folder_of(name)) {
                let file = node.map(|number| &self.files[&number]);
                let left = file.map(|(file, synced)| left_of(synced, contents(file), data, &mut self.random));
                image.0.insert(name.to_owned(), left);
            }
        }
        image
    }
}

fn left_of(synced: &[u8], mut written: Vec<u8>, fate: Fate, random: &mut Random) -> Vec<u8> {
    match fate {
        Fate::Lost => return synced.to_vec(),
        Fate::Kept => return written,
        Fate::Torn => {}
    }
    if random.below(2) == 0 {
        written.truncate(synced.len() + random.below((written.len() - synced.len()) as u64) as usize);
    }
    for (start, sector) in (0..).step_by(SECTOR_BYTES).zip(written.chunks_mut(SECTOR_BYTES)) {
        if random.below(2) == 0 {
            (start..).zip(sector).for_each(|(at, byte)| *byte = synced.get(at).copied().unwrap_or(0));
        }
    }
    written
}

impl FileSystem for PowerCuts {
    fn create(&self, path: &Path) -> io::Result<File> {
        let mut history = self.0.lock().unwrap();
        let file = Unsynced.create(path)?;
        history.note_synced(&file);
        history.note_name(None, Some(path));
        history.note_cuts();
        Ok(file)
    }

    fn create_nameless(&self, folder: &Path) -> Option<File> {
        Unsynced.create_nameless(folder).inspect(|file| self.0.lock().unwrap().note_synced(file))
    }

    fn apply(&self, change: Change<'_>) -> io::Result<()> {
        let mut history = self.0.lock().unwrap();
        // A graph's sections are written straight to its file, so there is also news before a step.
        if let Change::Sync(_) = change {
            history.note_cuts();
        }
        Unsynced.apply(change)?;
        match change {
            Change::Write { .. } => {}
            Change::Sync(file) => history.note_synced(file),
            Change::SyncFolder(path) => history
                .names
                .iter_mut()
                .for_each(|change| drop(change.unsynced.take_if(|folder| folder == path))),
            Change::CreateFolder(to) | Change::Link { to, .. } => history.note_name(None, Some(to)),
            Change::Rename { from, to } | Change::RenameNew { from, to } => {
                history.note_name(Some(from), Some(to))
            }
            Change::Remove(path) | Change::RemoveFolder(path) => history.note_name(Some(path), None),
        }
        history.note_cuts();
        Ok(())
    }
}
