"""Seeded graphs as the tables that people make of them, in the containers of real libraries."""

from typing import NamedTuple

import duckdb
import igraph
import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import scipy.io
import scipy.sparse

BOUND = 0.5
KNOWN_ENDS = [("source", "target"), ("from", "to"), ("gene1", "gene2"), ("node_a", "node_b")]
UNKNOWN_ENDS = [("account", "counterparty"), ("Spieler", "Gegner"), ("lender", "borrower")]
EXTRAS = {
    "year": lambda random: random.randint(1990, 2020),
    "visits": lambda random: random.randint(1, 9),
    "amount": lambda random: random.randint(1, 50_000),
    "share": lambda random: round(random.uniform(2, 9), 3),
    "channel": lambda random: random.choice(["mail", "phone", "visit"]),
}


class Table(NamedTuple):
    frame: pd.DataFrame
    #: Whether the names of the columns, and the index, are saved.
    has_header: bool
    has_index: bool
    graph: nx.Graph
    keywords: dict
    form: str


def random_graph(random, most_vertices):
    size = round(3 * (most_vertices / 3) ** random.random())
    graph = nx.empty_graph(size)
    while graph.number_of_edges() < 2:
        graph = nx.gnp_random_graph(size, min(0.7, random.choice([2, 5, 12]) / size), random.getrandbits(32))
    return labelled(random, graph)


def regular_graph(random, most_vertices):
    """Their rows have patterns that chance does not give: a list `0 1 2 3` looks like pandas' header."""
    size = random.randint(5, min(most_vertices, 30))
    family = random.choice([nx.complete_graph, nx.star_graph, nx.path_graph, nx.cycle_graph, nx.wheel_graph])
    return labelled(random, family(size))


def labelled(random, graph):
    size = len(graph)
    kind = random.choice(["from 0", "from 1", "sparse", "codes", "words"])
    words = [
        f"{a}{b}{c}"
        for a in "BDKLMPRST"
        for b in ("a", "e", "i", "o", "u", "ai")
        for c in ("n", "ra", "lo", "mir", "s", "via")
    ]
    labels = {
        "from 0": range(size),
        "from 1": range(1, size + 1),
        "sparse": sorted(random.sample(range(100, 1000 * size), size)),
        "codes": [f"g{vertex}" for vertex in range(size)],
        "words": random.sample(words, size),
    }[kind]
    return nx.relabel_nodes(graph, dict(enumerate(labels))), kind


def weights(random, graph):
    """A symmetric matrix in which exactly the edges are above the bound."""
    matrix = np.zeros((len(graph),) * 2)
    vertices = list(graph)
    for row, column in zip(*np.tril_indices(len(graph), -1), strict=True):
        low = 0.55 if graph.has_edge(vertices[row], vertices[column]) else 0.01
        matrix[row, column] = matrix[column, row] = round(random.uniform(low, low + 0.4), 3)
    return matrix


def with_names(random, frame, graph, keywords, form):
    """The first two columns are the ends. They get names, other columns around them, and perhaps an index."""
    header = random.choice(["known", "known", "unknown", "unknown", "default", "no"])
    ends = list(random.choice(KNOWN_ENDS if header == "known" else UNKNOWN_ENDS))
    frame.columns = [*ends, "weight" if header == "known" else "affinity"][: frame.shape[1]]
    for name in random.sample(list(EXTRAS), 0 if form.startswith("pairs") else random.choice([0, 0, 1, 2])):
        frame.insert(random.randint(0, frame.shape[1]), name, [EXTRAS[name](random) for _ in frame.index])
    place = "first" if list(frame.columns[:2]) == ends else "later"
    index = random.choice(["no", "no", "no", "counting", "ends"])
    if header == "default":
        ends = [frame.columns.get_loc(end) for end in ends]
        frame.columns = range(frame.shape[1])
    if index == "ends" and frame.shape[1] > 2 and header != "default":
        frame = frame.set_index(ends[: random.choice([1, 2])])
    elif index == "ends":
        index = "no"
    return Table(
        frame,
        header != "no",
        index != "no",
        graph,
        keywords,
        f"{form}, {header} header, {index} index, ends {place}",
    )


def edges(random, graph):
    rows = list(graph.edges)
    if random.random() < 0.5:
        rows = [tuple(random.sample(row, 2)) for row in random.sample(rows, len(rows))]
    frame = pd.DataFrame(rows)
    graph = nx.Graph(rows)
    if random.random() < 0.6:
        return with_names(random, frame, graph, {}, "edges")
    frame[2] = [round(random.uniform(0.3, 1), 3) for _ in rows]
    graph.remove_edges_from(row for row, weight in zip(rows, frame[2], strict=True) if weight < BOUND)
    return with_names(random, frame, graph, {"min_weight": BOUND}, "weighted edges")


def pairs(random, graph):
    values = pd.DataFrame(weights(random, graph) + np.eye(len(graph)), list(graph), list(graph))
    cells = random.choice(["weights", "gaps", "truths", "bits"])
    stacked = {
        "weights": values,
        "gaps": values.where(values > BOUND),
        "truths": values > BOUND,
        "bits": (values > BOUND) * 1,
    }[cells].stack()
    part = random.choice(["all", "upper"])
    if part == "upper":
        stacked = stacked[np.triu(np.ones(values.shape, bool), 1).ravel()]
    return with_names(
        random,
        stacked.reset_index(),
        graph,
        {"min_weight": BOUND} if cells == "weights" else {},
        f"pairs, {part}, {cells}",
    )


def lists(random, graph):
    frame = pd.DataFrame({"person": list(graph)})
    if random.random() < 0.5:
        separator = random.choice([", ", ";", "|"])
        frame["knows"] = [separator.join(map(str, graph[vertex])) or None for vertex in graph]
        return Table(frame, True, False, graph, {}, "lists in a cell")
    wide = pd.DataFrame([dict(enumerate(graph[vertex])) for vertex in graph]).rename(
        columns=lambda place: f"friend{place + 1}"
    )
    return Table(frame.join(wide), True, False, graph, {}, "lists in columns")


def matrix(random, graph):
    values = weights(random, graph)
    cells = random.choice(["bits", "counts", "similarities", "distances"])
    keywords = {"similarities": {"min_weight": BOUND}, "distances": {"max_weight": BOUND}}.get(cells, {})
    values = {
        "bits": (values > BOUND) * 1,
        "counts": (values > BOUND) * (values * 100 % 9 + 1).astype(int),
        "similarities": values + np.eye(len(graph)),
        "distances": (1 - values - np.eye(len(graph))).round(3),
    }[cells]
    part = random.choice(["whole", "whole", "upper", "lower"])
    frame = pd.DataFrame(values, list(graph), list(graph))
    if part != "whole":
        kept = (np.triu if part == "upper" else np.tril)(np.ones(values.shape, bool))
        frame = frame.where(kept, 0 if cells != "distances" and random.random() < 0.5 else np.nan)
    labels = random.choice(["both", "both", "top", "side", "neither"])
    if labels == "neither":
        graph = nx.convert_node_labels_to_integers(graph, 1)
    has_header = labels in ("both", "top")
    return Table(
        frame,
        has_header,
        labels in ("both", "side"),
        graph,
        keywords,
        f"matrix, {part}, {cells}, labels at {labels}",
    )


SHAPES = [edges, edges, edges, pairs, lists, matrix, matrix]


def flat(table):
    """For the libraries that have no index, and whose names are strings."""
    frame = table.frame.reset_index(allow_duplicates=True) if table.has_index else table.frame
    return frame.rename(columns=str)


def indexed(table):
    return table.frame if table.has_index else table.frame.reset_index(drop=True)


def saved(path, save):
    save(path)
    return path


def by_pandas(table, path, **keywords):
    return saved(
        path,
        lambda path: table.frame.to_csv(path, header=table.has_header, index=table.has_index, **keywords),
    )


def numbers(table):
    return flat(table).to_numpy()


#: Each makes a source of a table and a path without an extension. These keep a header only if asked to.
SHEETS = {
    "csv": lambda table, path: by_pandas(table, path.with_suffix(".csv")),
    "tsv.gz": lambda table, path: by_pandas(table, path.with_suffix(".tsv.gz"), sep="\t", na_rep="NA"),
    "semicolons": lambda table, path: by_pandas(table, path.with_suffix(".csv"), sep=";"),
    "xlsx": lambda table, path: saved(
        path.with_suffix(".xlsx"),
        lambda path: table.frame.to_excel(
            path, header=table.has_header, index=table.has_index, engine="openpyxl"
        ),
    ),
    "polars csv": lambda table, path: saved(
        path.with_suffix(".csv"),
        lambda path: pl.from_pandas(flat(table)).write_csv(path, include_header=table.has_header),
    ),
    "duckdb csv": lambda table, path: saved(
        path.with_suffix(".csv"),
        lambda path: duckdb.from_df(flat(table)).write_csv(str(path), header=table.has_header),
    ),
}
#: These always have a header.
NAMED = {
    "pandas": lambda table, _: indexed(table),
    "polars": lambda table, _: pl.from_pandas(flat(table)),
    "arrow": lambda table, _: pa.Table.from_pandas(indexed(table)),
    "duckdb": lambda table, _: duckdb.from_df(flat(table)),
    "pandas parquet": lambda table, path: saved(path.with_suffix(".parquet"), indexed(table).to_parquet),
    "polars parquet": lambda table, path: saved(
        path.with_suffix(".parquet"), pl.from_pandas(flat(table)).write_parquet
    ),
    "duckdb parquet": lambda table, path: saved(
        path.with_suffix(".parquet"), lambda path: duckdb.from_df(flat(table)).write_parquet(str(path))
    ),
    "json lines": lambda table, path: saved(
        path.with_suffix(".jsonl"), lambda path: flat(table).to_json(path, orient="records", lines=True)
    ),
    "json columns": lambda table, path: saved(path.with_suffix(".json"), flat(table).to_json),
    "json split": lambda table, path: saved(
        path.with_suffix(".json"), lambda path: flat(table).to_json(path, orient="split", index=False)
    ),
}
#: These have none, and hold only numbers.
ARRAYS = {
    "numpy": lambda table, _: numbers(table),
    "savetxt": lambda table, path: saved(
        path.with_suffix(".txt"), lambda path: np.savetxt(path, numbers(table), fmt="%.10g")
    ),
}


def containers(table):
    if table.has_header:
        return SHEETS | NAMED
    are_numbers = all(kind.kind in "iuf" for kind in flat(table).dtypes)
    return SHEETS | ARRAYS if are_numbers else SHEETS


def numbered(graph, first=0):
    return nx.convert_node_labels_to_integers(graph, first)


def by_igraph(graph):
    return igraph.Graph.TupleList([tuple(map(str, edge)) for edge in graph.edges])


#: The writers of graph libraries: the extension, how to save a graph, and the graph that the file then holds.
WRITERS = {
    "networkx edges": (".txt", nx.write_edgelist, lambda graph: nx.Graph(graph.edges)),
    "networkx lists": (".txt", nx.write_adjlist, lambda graph: graph),
    "igraph ncol": (
        ".txt",
        lambda graph, path: by_igraph(graph).write_ncol(str(path), weights=None),
        lambda graph: nx.Graph(graph.edges),
    ),
    "igraph matrix": (
        ".txt",
        lambda graph, path: igraph.Graph.from_networkx(graph).write_adjacency(str(path)),
        lambda graph: numbered(graph, 1),
    ),
    "numpy matrix": (
        ".txt",
        lambda graph, path: np.savetxt(path, nx.to_numpy_array(graph)),
        lambda graph: numbered(graph, 1),
    ),
    "scipy mtx": (
        ".mtx",
        lambda graph, path: scipy.io.mmwrite(path, nx.to_scipy_sparse_array(graph)),
        lambda graph: numbered(graph, 1),
    ),
    "scipy npz": (
        ".npz",
        lambda graph, path: scipy.sparse.save_npz(path, nx.to_scipy_sparse_array(graph)),
        numbered,
    ),
}
