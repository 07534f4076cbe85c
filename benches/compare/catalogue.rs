//! Which graphs there are, and what is known of their counts.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::Context;

/// Stands for the file given by `--citations`.
pub const CITATIONS: &str = "citations";

/// After a graph's name: the same graph, with labels of 15 characters.
pub const WITH_TEXT: &str = "+text";

/// Social, web, road and biological networks, then skewed, large and dense graphs.
pub const VARIED: &[&str] = &[
    "soc-Epinions1",
    "soc-Slashdot0902",
    "gowalla",
    "web-NotreDame",
    "road-USA-FLA",
    "BioGrid-All",
    "rmat-17",
    "rmat-21",
    CITATIONS,
    "keller4",
    "johnson16-2-4",
    "p_hat300-2",
    "gnp-1000-0.3",
];

/// A name, the arguments of `mce gen`, and the count by a closed form or an independent program.
const GENERATED: &[(&str, &str, u64)] = &[
    ("rmat-17", "rmat 17 --quadrants 0.55,0.15,0.15 --seed 1 --drop-isolated", 1_717_496),
    ("rmat-21", "rmat 21 --quadrants 0.5,0.15,0.15 --seed 1 --drop-isolated", 16_339_906),
    ("gnp-1000-0.3", "gnp 1000 0.3 --seed 1", 15_435_672),
    ("gnp-500-0.45", "gnp 500 0.45 --seed 13", 23_727_414),
    ("gnp-110-0.88", "gnp 110 0.88 --seed 7", 512_548_591),
    ("moon-moser-30", "moon-moser 30", 3u64.pow(10)),
    ("moon-moser-45", "moon-moser 45", 3u64.pow(15)),
];

#[derive(Clone)]
pub enum Source {
    File(PathBuf),
    Generated(&'static str),
}

#[derive(Clone)]
pub struct Entry {
    pub name: String,
    pub source: Source,
    pub cliques: Option<u64>,
}

impl Entry {
    pub fn file(path: &Path, cliques: Option<u64>) -> Self {
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        // Extensions start with a letter, unlike the end of `C125.9`.
        let is_extension = |&(at, _): &(usize, _)| name[at + 1..].starts_with(char::is_alphabetic);
        let end = name.match_indices('.').find(is_extension).map_or(name.len(), |(at, _)| at);
        Self { name: name[..end].to_owned(), source: Source::File(path.to_owned()), cliques }
    }
}

pub fn generated() -> impl Iterator<Item = Entry> {
    GENERATED.iter().map(|&(name, kind, cliques)| Entry {
        name: name.into(),
        source: Source::Generated(kind),
        cliques: Some(cliques),
    })
}

/// The rows of the folder's `EXPECTED.tsv`.
pub fn corpus(folder: &Path) -> anyhow::Result<Vec<Entry>> {
    let path = folder.join("EXPECTED.tsv");
    let table = fs::read_to_string(&path).with_context(|| format!("cannot read {}", path.display()))?;
    let mut rows = table.lines().map(|line| line.split('\t').collect::<Vec<_>>());
    let header = rows.next().unwrap_or_default();
    let column = |name: &str| {
        header
            .iter()
            .position(|&title| title == name)
            .with_context(|| format!("{} has no column {name}", path.display()))
    };
    let file = column("file")?;
    let cliques = column("maximal_cliques")?;
    Ok(rows
        .filter_map(|row| Some(Entry::file(&folder.join(row.get(file)?), row.get(cliques)?.parse().ok())))
        .collect())
}
