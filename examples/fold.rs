//! Finds the vertex that is in the most maximal cliques of three or more, on every core:
//! `cargo run --release --example fold -- docs/borders.csv`.

use std::collections::HashMap;
use std::path::PathBuf;

use mce_cliques::{Graph, ReadOptions, Runtime, Search};

fn main() -> mce_cliques::Result<()> {
    let paths: Vec<PathBuf> = std::env::args_os().skip(1).map(PathBuf::from).collect();
    let runtime = Runtime::default();
    let graph = Graph::load(&paths, &ReadOptions::default(), &runtime)?;

    // Each thread counts in a map of its own, and the maps are added up at the end.
    let listing = Search::new(&graph, &runtime).min_size(3).list::<String>();
    let by_thread = listing.fold(HashMap::<String, u64>::new, |counts, clique| {
        clique.iter().for_each(|label| *counts.entry(label.clone()).or_default() += 1);
    })?;
    let mut counts = HashMap::<String, u64>::new();
    for (label, count) in by_thread.into_iter().flatten() {
        *counts.entry(label).or_default() += count;
    }
    if let Some((label, count)) = counts.iter().max_by_key(|&(_, count)| count) {
        println!("{label} is in {count} cliques");
    }
    Ok(())
}
