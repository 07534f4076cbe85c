//! The flags of `mce run` that `mce submit` passes on.

use std::ffi::OsString;
use std::path::Path;
use std::time::Duration;

use clap::{Args, ValueEnum};
use mce_cliques::{Algorithm, Contents, Graph, Runtime, Search};

use super::filters::Filters;
use super::{terminal, units};

#[derive(Args, Clone, Debug)]
pub struct SearchFlags {
    /// The form of the shards [default: tsv]
    #[arg(long, value_enum)]
    pub format: Option<Format>,
    /// Print the number of cliques, and list nothing
    #[arg(long, conflicts_with_all = ["histogram", "format"])]
    pub count: bool,
    /// Print the number of cliques of each size, and list nothing
    #[arg(long, conflicts_with = "format")]
    pub histogram: bool,
    #[command(flatten)]
    pub filters: Filters,
    /// Search the complement, whose maximal cliques are the maximal independent sets
    #[arg(long)]
    pub complement: bool,
    /// How subproblems are solved; all give the same cliques
    #[arg(long, value_enum, value_name = "A", default_value_t = AlgorithmName::Auto)]
    pub algorithm: AlgorithmName,
    /// Save progress and exit 75 after this long, such as 90s, 15m or 2h
    #[arg(long, value_name = "T", value_parser = units::duration)]
    pub time_limit: Option<Duration>,
    /// Replace the results of a different run in DIR, or damaged ones of this run; only files that mce wrote are removed
    #[arg(long)]
    pub overwrite: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, ValueEnum)]
pub enum Format {
    /// One clique a line, labels separated by tabs, for zstdcat
    Tsv,
    /// Smaller and faster, for `mce cat`
    Packed,
    /// A row a clique, for data frames and DuckDB
    Parquet,
}

impl Format {
    pub fn contents(format: Option<Self>) -> Contents {
        match format {
            Some(Self::Packed) => Contents::Packed,
            Some(Self::Parquet) => Contents::Parquet,
            Some(Self::Tsv) | None => Contents::Tsv,
        }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, ValueEnum)]
pub enum AlgorithmName {
    /// Bit rows; the fastest
    #[default]
    Auto,
    /// Eppstein and Strash's linear-space arrays
    Degen,
    /// Eppstein and Strash's later-neighbour lists
    Hybrid,
    /// Tomita's pivot on adjacency lists
    Maxdegree,
    /// Tomita's pivot on an adjacency matrix
    Tomita,
    /// San Segundo's bit-parallel greedy pivot
    Greedy,
}

impl SearchFlags {
    pub fn contents(&self) -> Contents {
        match self.format {
            _ if self.count => Contents::Count,
            _ if self.histogram => Contents::Histogram,
            format => Format::contents(format),
        }
    }

    pub fn search<'a>(&self, graph: &'a Graph, runtime: &'a Runtime) -> Search<'a> {
        let algorithm = match self.algorithm {
            AlgorithmName::Auto => Algorithm::Auto,
            AlgorithmName::Degen => Algorithm::Degen,
            AlgorithmName::Hybrid => Algorithm::Hybrid,
            AlgorithmName::Maxdegree => Algorithm::MaxDegree,
            AlgorithmName::Tomita => Algorithm::Tomita,
            AlgorithmName::Greedy => Algorithm::Greedy,
        };
        self.filters
            .search(graph, runtime)
            .algorithm(algorithm)
            .complement(self.complement)
            .overwrite(self.overwrite)
    }

    /// These flags as arguments of `mce run`, without `--overwrite`.
    pub fn arguments(&self) -> Vec<OsString> {
        let name =
            |value: Option<clap::builder::PossibleValue>| value.map(|value| value.get_name().to_owned());
        let valued = [
            ("format", self.format.and_then(|format| name(format.to_possible_value()))),
            ("min-size", self.filters.min_size.map(|size| size.to_string())),
            ("max-size", self.filters.max_size.map(|size| size.to_string())),
            (
                "algorithm",
                name(self.algorithm.to_possible_value()).filter(|_| self.algorithm != AlgorithmName::Auto),
            ),
            ("time-limit", self.time_limit.map(|limit| format!("{}s", limit.as_secs_f64()))),
        ];
        let valued = valued
            .into_iter()
            .chain(self.filters.containing.iter().map(|label| ("containing", Some(label.clone()))));
        let switches =
            [("--count", self.count), ("--histogram", self.histogram), ("--complement", self.complement)];
        let switches = switches.into_iter().filter(|&(_, is_set)| is_set).map(|(flag, _)| flag.into());
        switches
            .chain(valued.filter_map(|(flag, value)| Some(format!("--{flag}={}", value?).into())))
            .collect()
    }

    /// Creates or checks `dir`, applies `--overwrite`, and gives the unfinished parts, counted from 1.
    pub fn claim(
        &self,
        graph: &Graph,
        runtime: &Runtime,
        dir: &Path,
        parts: u32,
    ) -> anyhow::Result<Vec<u32>> {
        self.filters.check()?;
        warn_if_named_like_a_file(dir);
        Ok(self.search(graph, runtime).part(1, parts).claim(dir, self.contents())?)
    }
}

/// A folder that is there already, or is written with a slash at its end, is meant as one.
pub fn warn_if_named_like_a_file(dir: &Path) {
    const EXTENSIONS: &str = "tsv csv txt tab dat json jsonl parquet packed gz bz2 xz zst zip";
    let is_like_a_file = dir
        .extension()
        .is_some_and(|found| EXTENSIONS.split(' ').any(|known| found.eq_ignore_ascii_case(known)));
    if is_like_a_file && !dir.exists() && !dir.as_os_str().as_encoded_bytes().ends_with(b"/") {
        terminal::say(format_args!(
            "warning: {} will be a folder, not a file; for one file, redirect the output of `mce run -o -` or of `mce cat`",
            dir.display()
        ));
    }
}
