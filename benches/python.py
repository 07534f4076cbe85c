"""Times the Python package beside igraph and networkx, each from its own graph object, and prints Markdown.

Usage: python benches/python.py INPUT... [--repeats N] [--threads N] [--iterate INPUT]
"""

import argparse
import gc
import os
import resource
import statistics
import time
from collections.abc import Callable, Iterable, Sized
from typing import Any

import igraph
import networkx as nx
import pyarrow

import mce_cliques as mce


def timed(make: Callable[[], Sized]) -> tuple[float, int]:
    gc.collect()
    started = time.perf_counter()
    cliques = make()
    return time.perf_counter() - started, len(cliques)


def by_turns(calls: list[Callable[[], Sized]], repeats: int) -> list[float]:
    """The median seconds of the first call, and then its median ratio to each other."""
    rounds = [[timed(call) for call in calls] for _ in range(repeats)]
    counts = {count for turn in rounds for _, count in turn}
    if len(counts) != 1:
        raise SystemExit(f"the counts differ: {counts}")
    ratios = [statistics.median(turn[0][0] / turn[at][0] for turn in rounds) for at in range(1, len(calls))]
    return [statistics.median(turn[0][0] for turn in rounds), *ratios]


def compare(path: str, repeats: int, threads: int | None) -> list[float]:
    numbers: dict[Any, int] = {}
    edges = [[numbers.setdefault(end, len(numbers)) for end in edge] for edge in mce.Graph(path).k_cliques(2)]
    theirs = igraph.Graph(len(numbers), edges)
    figures = by_turns(
        [
            theirs.maximal_cliques,
            lambda: list(mce.Graph(theirs, threads=threads).cliques()),
            lambda: pyarrow.table(mce.Graph(theirs, threads=threads).table()),
        ],
        repeats,
    )
    graph = nx.Graph(edges)
    return figures + by_turns(
        [lambda: list(nx.find_cliques(graph)), lambda: list(nx.find_cliques(graph, backend="mce"))], repeats
    )


def compare_small(vertices: int, repeats: int) -> list[float]:
    """Microseconds a graph, and the times of mce over those, for 200 graphs with a mean degree of four."""
    graphs = [nx.gnm_random_graph(vertices, 2 * vertices, seed=seed) for seed in range(200)]
    graphs = [graph.subgraph(node for node in graph if graph[node]) for graph in graphs]
    graphs = [nx.convert_node_labels_to_integers(graph) for graph in graphs]
    lists = [list(graph.edges) for graph in graphs]

    def on_each(call: Callable[[Any], Iterable[Any]], sources: list[Any]) -> Callable[[], Sized]:
        return lambda: [None for source in sources for _ in call(source)]

    rivals = [
        (
            lambda pairs: igraph.Graph(pairs).maximal_cliques(),
            lambda pairs: mce.Graph(pairs).cliques(),
            lists,
        ),
        (nx.find_cliques, lambda graph: nx.find_cliques(graph, backend="mce"), graphs),
        (
            lambda graph: range(nx.node_clique_number(graph, 0)),
            lambda graph: range(nx.node_clique_number(graph, 0, backend="mce")),
            graphs,
        ),
    ]
    figures = []
    for theirs, ours, sources in rivals:
        seconds, lead = by_turns([on_each(theirs, sources), on_each(ours, sources)], repeats)
        figures += [1e6 * seconds / len(sources), 1 / lead]
    return figures


def iterate(path: str, threads: int | None) -> None:
    """It runs first, while the peak is still its own."""
    started, count = time.perf_counter(), 0
    for count, _ in enumerate(mce.Graph(path, threads=threads).cliques(), 1):
        if count in (10**6, 10**7, 10**8):
            print(f"Peak after {count:,} cliques: {peak_mib()} MiB.")
    print(f"Peak after all {count:,}: {peak_mib()} MiB, in {time.perf_counter() - started:.1f} s.\n")


def peak_mib() -> int:
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss >> 10


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("inputs", nargs="*")
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--threads", type=int, help="for the calls beside igraph; the backend takes all")
    parser.add_argument("--iterate", help="an input whose cliques are gone through, for the peak memory")
    options = parser.parse_args()
    nx.config.cache_converted_graphs = False
    if options.iterate:
        iterate(options.iterate, options.threads)
    print("| Vertices | igraph, µs | mce over it | networkx, µs | Backend over it | One node, µs | Over it |")
    print("|--:|--:|--:|--:|--:|--:|--:|")
    for vertices in (20, 50, 100, 200):
        figures = " | ".join(f"{figure:.3g}" for figure in compare_small(vertices, 5 * options.repeats))
        print(f"| {vertices} | {figures} |", flush=True)
    print("\n| Graph | igraph | `list(cliques())`, lead | `table()`, lead | networkx | Backend, lead |")
    print("|---|--:|--:|--:|--:|--:|")
    for path in options.inputs:
        figures = " | ".join(f"{figure:.3g}" for figure in compare(path, options.repeats, options.threads))
        print(f"| {os.path.basename(path).split('.')[0]} | {figures} |", flush=True)


if __name__ == "__main__":
    main()
