//! The maximal cliques of a petgraph graph, as its own node indices: `cargo run --example petgraph`.

use mce_cliques::{Graph, Runtime, Search};
use petgraph::graph::{NodeIndex, UnGraph};

fn main() -> mce_cliques::Result<()> {
    let mut borders = UnGraph::<&str, ()>::new_undirected();
    let [peru, chile, bolivia, ecuador] =
        ["Peru", "Chile", "Bolivia", "Ecuador"].map(|name| borders.add_node(name));
    borders.extend_with_edges([(peru, chile), (peru, bolivia), (chile, bolivia), (peru, ecuador)]);

    let ends =
        |edge: &petgraph::graph::Edge<()>| [edge.source(), edge.target()].map(|node| node.index() as u32);
    let edges: Vec<[u32; 2]> = borders.raw_edges().iter().map(ends).collect();
    let runtime = Runtime::default();
    let graph = Graph::from_numbered_edges(borders.node_count() as u32, &edges, &runtime)?;
    for clique in Search::new(&graph, &runtime).list::<usize>() {
        let names: Vec<&str> = clique?.into_iter().map(|node| borders[NodeIndex::new(node)]).collect();
        println!("{}", names.join(", "));
    }
    Ok(())
}
