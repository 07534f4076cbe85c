"""Weights from every kind of source, and long tables."""

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
import scipy.sparse

import mce_cliques as mce

EDGES = [(0, 1, 0.5), (1, 2, -0.25), (0, 2, 1.5), (2, 3, 0.7)]
EXPECTED = [(1.75, [0, 1, 2]), (0.7, [2, 3])]


def weighted_networkx():
    graph = nx.Graph()
    graph.add_weighted_edges_from(EDGES)
    return graph


def ranking(source, **keywords):
    best = mce.Graph(source, keep_weights=True, **keywords).best(score="sum")
    return [(score, sorted(map(int, clique))) for score, clique in best]


def test_every_source_in_memory_keeps_its_weights():
    graph = weighted_networkx()
    matrix = nx.to_numpy_array(graph)
    frame = pd.DataFrame(EDGES, columns=["source", "target", "weight"])
    sources = [EDGES, graph, igraph.Graph.from_networkx(graph), frame, pa.table(frame), matrix]
    for source in [*sources, matrix.astype(np.float32), scipy.sparse.csr_array(matrix), pd.DataFrame(matrix)]:
        assert ranking(source) == EXPECTED, source
    assert ranking(EDGES, abs_weight=True, min_weight=0.2, vertices=[0, 1, 2]) == [(2.25, [0, 1, 2])]


WRITERS = {
    "graphml": nx.write_graphml,
    "gml": nx.write_gml,
    "gexf": nx.write_gexf,
    "net": nx.write_pajek,
    "edgelist": nx.write_edgelist,
    "adjlist": nx.write_multiline_adjlist,
    "csv": lambda graph, path: nx.to_pandas_adjacency(graph).to_csv(path),
    "parquet": lambda graph, path: nx.to_pandas_edgelist(graph).to_parquet(path),
    "xlsx": lambda graph, path: nx.to_pandas_edgelist(graph).to_excel(path, index=False),
    "json": lambda graph, path: nx.to_pandas_edgelist(graph).to_json(path, orient="records"),
    "npz": lambda graph, path: scipy.sparse.save_npz(path, nx.to_scipy_sparse_array(graph)),
    "dot": lambda _, path: path.write_text(
        "strict graph {" + "".join(f"{a} -- {b} [weight={w}];" for a, b, w in EDGES) + "}"
    ),
    "dl": lambda _, path: path.write_text(
        "dl n=4 format=edgelist1 labels embedded data:\n" + "".join(f"{a} {b} {w}\n" for a, b, w in EDGES)
    ),
}


@pytest.mark.parametrize("ending", WRITERS)
def test_every_format_keeps_its_weights(ending, tmp_path):
    WRITERS[ending](weighted_networkx(), tmp_path / f"g.{ending}")
    assert ranking(tmp_path / f"g.{ending}") == EXPECTED


def test_a_graph_without_weights_says_how_to_keep_them():
    with pytest.raises(ValueError, match="keep_weights=True"):
        mce.Graph(EDGES).best()
    with pytest.raises(ValueError, match=r"no weight.*drop_missing"):
        mce.Graph([*EDGES, (3, 4, None)], keep_weights=True)
    assert ranking([*EDGES, (3, 4, None)], drop_missing=True) == EXPECTED


def test_a_long_table_has_a_row_for_each_member(canonical):
    graph = mce.Graph(nx.relabel_nodes(nx.gnp_random_graph(150, 0.4, seed=1), str))
    table = pa.table(graph.table(long=True)).to_pandas()
    assert list(table.columns) == ["set", "vertex"]
    assert list(table["set"].unique()) == list(range(1, graph.count() + 1))
    assert canonical(table.groupby("set")["vertex"].agg(list)) == canonical(graph.cliques())
