"""What a graph can be made from."""

import gzip
import itertools

import duckdb
import igraph
import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import scipy.sparse

import mce_cliques as mce

WEIGHTED = [(0, 1, 0.9), (1, 2, -0.95), (0, 2, 0.85), (2, 3, 0.1)]


def columns(rows):
    return dict(zip(["source", "target", "weight"], map(list, zip(*rows, strict=True)), strict=False))


def networkx_graph(rows):
    graph = nx.MultiDiGraph()
    graph.add_weighted_edges_from(rows)
    return graph


def sparse(rows):
    first, second, weights = zip(*rows, strict=True)
    return scipy.sparse.csr_array((weights, (first, second)), shape=(1 + max(first + second),) * 2)


TABLES = {
    "pairs": iter,
    "networkx": networkx_graph,
    "pandas": lambda rows: pd.DataFrame(columns(rows)),
    "polars": lambda rows: pl.DataFrame(columns(rows)),
    "lazy": lambda rows: pl.LazyFrame(columns(rows)),
    "arrow": lambda rows: pa.table(columns(rows)),
    "duckdb": lambda rows: duckdb.from_arrow(pa.table(columns(rows))),
}
SOURCES = TABLES | {
    "igraph": lambda rows: igraph.Graph(
        [row[:2] for row in rows], directed=True, edge_attrs={"weight": [row[2] for row in rows]}
    ),
    "sparse": sparse,
    "dense": lambda rows: sparse(rows).toarray(),
    "square frame": lambda rows: pd.DataFrame(sparse(rows).toarray()),
    "array": np.array,
}


@pytest.mark.parametrize("make", SOURCES.values(), ids=SOURCES)
def test_each_source_takes_the_same_keywords(make, canonical):
    def found(rows=WEIGHTED, **keywords):
        return canonical(mce.Graph(make(rows), **keywords).cliques())

    assert found() == canonical([(0, 1, 2), (2, 3)])
    assert found(min_weight=0.8) == canonical([(0, 1), (0, 2), (3,)])
    assert found(min_weight=0.8, abs_weight=True) == canonical([(0, 1, 2), (3,)])
    assert found(min_weight=0.05, max_weight=0.5) == canonical([(0,), (1,), (2, 3)])
    assert found(vertices=[1, 2, 3, 9]) == canonical([(1, 2), (2, 3), (9,)])
    assert found([*WEIGHTED, (2, 0, 1.0)], mutual=True) == canonical([(0, 2), (1,), (3,)])


@pytest.mark.parametrize("make", TABLES.values(), ids=TABLES)
def test_text_that_looks_like_numbers_stays_text(make, canonical):
    rows = [(str(first), str(second), weight) for first, second, weight in WEIGHTED]
    assert canonical(mce.Graph(make(rows)).cliques()) == canonical(["012", "23"])


def test_nodes_come_back_as_the_same_objects():
    nodes = [object(), frozenset([1]), 1, "1", (1,), 1.5]
    (clique,) = mce.Graph(nx.complete_graph(nodes)).cliques()
    assert set(map(id, clique)) == set(map(id, nodes))


def test_igraph_and_matrices_keep_vertices_without_edges():
    assert mce.Graph(igraph.Graph(5, [(0, 1)])).count() == mce.Graph(sparse([(0, 4, 1)])).count() == 4


def test_arrays_of_edges_may_lie_either_way_and_hold_any_labels(canonical):
    edges = np.array([(-5, 2**40), (2**40, 7), (-5, 7), (7, 8)])
    for array in (edges, edges.T, np.asfortranarray(edges), edges.astype(float)):
        assert canonical(mce.Graph(array).cliques()) == canonical([(-5, 7, 2**40), (7, 8)])
    assert canonical(mce.Graph(np.array([["a", "b"]])).cliques()) == canonical(["ab"])
    assert canonical(mce.Graph(np.array([[2**64 - 1, 1]], np.uint64)).cliques()) == canonical(
        [(2**64 - 1, 1)]
    )


def test_a_matrix_of_correlations_keeps_its_labels(canonical):
    values = pd.DataFrame({"a": [1, 2, 3, 4], "b": [8, 6, 4, 1], "c": [1, 0, 0, 1], "constant": [1, 1, 1, 1]})
    graph = mce.Graph(values.corr(), min_weight=0.9, abs_weight=True)
    assert canonical(graph.cliques()) == canonical([("a", "b"), ("c",), ("constant",)])


def test_a_distance_of_zero_is_an_edge_unless_most_are():
    distances = np.array([[0, 0, 5, 5], [0, 0, 5, 5], [5, 5, 0, 9], [5, 5, 9, 0]])
    assert mce.Graph(distances, max_weight=1).histogram() == {1: 2, 2: 1}
    with pytest.raises(ValueError, match="min_weight=0"):
        mce.Graph(np.eye(5), max_weight=1)


def test_the_columns_of_a_frame_are_named_or_clear(canonical):
    frame = pd.DataFrame({"id": range(4), "score": [0.5] * 4, "gene1": list("abac"), "gene2": list("bccd")})
    expected = canonical(["abc", "cd"])
    assert canonical(mce.Graph(frame).cliques()) == expected
    frame.columns = ["row", "score", "bait", "catch"]
    assert canonical(mce.Graph(frame).cliques()) == expected
    with pytest.raises(ValueError, match="columns"):
        mce.Graph(frame[["score", "bait"]])
    for named in (("bait", "catch"), "bait,catch", (3, 4)):
        assert canonical(mce.Graph(frame, columns=named).cliques()) == expected
    assert mce.Graph(frame, columns=(3, 4), min_weight=2, weight_column="row").count() == 3


@pytest.mark.parametrize(
    ("columns", "keywords", "expected"),
    [
        ({"id": [1, 2, 3, 4], "p": [11, 12, 11, 13], "q": [12, 13, 13, 14]}, {}, [(11, 12, 13), (13, 14)]),
        ({"weight": [5, 6, 7, 8], "u": [1, 2, 1, 3], "w": [2, 3, 3, 4]}, {}, [(1, 2, 3), (3, 4)]),
        ({"time": [100, 200, 300, 400], "p": [1, 2, 1, 3], "q": [2, 3, 3, 4]}, {}, [(1, 2, 3), (3, 4)]),
        (
            {"FID1": ["f", "g"], "IID1": ["a", "a"], "FID2": ["f", "g"], "IID2": ["b", "b"]},
            {},
            [("f:a", "f:b"), ("g:a", "g:b")],
        ),
        (
            {"ID1": ["a", "b"], "ID2": ["b", "c"], "NSNP": [9, 9], "KINSHIP": [0.3, 0.01]},
            {"min_weight": 0.1},
            ["ab", "c"],
        ),
        ({"source": ["a"], "target": ["b"], "year": [2020], "score": ["low"]}, {"min_weight": 0.5}, None),
        ({"source": ["a"], "target": ["b"], "weight": np.float32([0.7])}, {"min_weight": 0.7}, ["ab"]),
    ],
)
def test_a_frame_is_read_as_its_file_would_be(canonical, columns, keywords, expected):
    for frame in (pd.DataFrame(columns), pl.DataFrame(columns)):
        if expected is None:
            with pytest.raises(ValueError, match="column"):
                mce.Graph(frame, **keywords)
        else:
            assert canonical(mce.Graph(frame, **keywords).cliques()) == canonical(expected)


def test_views_of_edges_and_stacked_matrices_are_pairs(canonical):
    assert canonical(mce.Graph(nx.MultiGraph(["ab", "ab", "bc"]).edges).cliques()) == canonical(["ab", "bc"])
    stacked = pd.Series([0.9, 0.1], index=pd.MultiIndex.from_tuples([("a", "b"), ("b", "c")]))
    assert canonical(mce.Graph(stacked, min_weight=0.5).cliques()) == canonical(["ab", "c"])


@pytest.mark.parametrize(
    ("source", "error"),
    [
        (5, TypeError),
        ({"ab": ["c"]}, TypeError),
        (["ab", "cd"], TypeError),
        ([1, 2], TypeError),
        ([(1, 2, 3, 4)], ValueError),
        ([([], 2)], TypeError),
        ([(1, None)], ValueError),
        (pd.DataFrame({"a": [1, 2], "b": [3, None]}), ValueError),
        (pd.DataFrame({"a": ["x", None], "b": ["y", "z"]}, dtype="string"), ValueError),
        (pl.DataFrame({"a": [1, 2], "b": [3, None]}), ValueError),
        (np.zeros((5, 4)), ValueError),
        (np.array([[0.5, 1.5]]), ValueError),
        (scipy.sparse.csr_array((2, 3)), ValueError),
    ],
)
def test_what_is_no_graph_is_refused(source, error):
    with pytest.raises(error):
        mce.Graph(source)


@pytest.mark.parametrize(
    ("labels", "kind"),
    [
        (["1", "-2", str(2**63 - 1), str(-(2**63))], int),
        (["1", "007"], str),
        (["1", "-0"], str),
        (["1", "+2"], str),
        (["1", str(2**63)], str),
    ],
)
def test_the_labels_of_a_file_are_integers_only_if_all_are(tmp_path, labels, kind):
    path = tmp_path / "edges.csv"
    path.write_text("".join(f"{a},{b}\n" for a, b in itertools.combinations(labels, 2)))
    (clique,) = mce.Graph(path, header=False).cliques()
    assert sorted(clique) == sorted(map(kind, labels))


def test_a_file_takes_the_reading_flags_and_a_graph_file_none(tmp_path, command, canonical):
    (tmp_path / "edges.gz").write_bytes(gzip.compress(b"w;p;q\n0.9;a;b\n0.1;b;c\n"))
    keywords = {"delimiter": "semicolon", "columns": ("p", "q"), "weight_column": 1, "min_weight": 0.5}
    assert canonical(mce.Graph(tmp_path / "edges.gz", **keywords).cliques()) == canonical(["ab", "c"])
    command("mce-prep", "edges.gz", "--columns", "p,q", "-o", "g.mce")
    assert mce.Graph(str(tmp_path / "g.mce")).count() == 2
    with pytest.raises(ValueError, match="prepared already"):
        mce.Graph(tmp_path / "g.mce", min_weight=1)
