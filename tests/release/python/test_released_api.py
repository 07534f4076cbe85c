"""What the released Python package promised: its names, keywords, return types and exceptions.

Never change what these tests expect. They leave free the wording of messages and the order of cliques.
"""

import collections.abc
import importlib.metadata
import pathlib
import pickle

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import scipy.sparse

import mce_cliques as mce

STORED = pathlib.Path(__file__).parents[2] / "stored"
PAW = [("a", "b"), ("b", "c"), ("a", "c"), ("c", "d")]
RESOURCES = {"threads": 2, "memory": "1G"}
UNSIZED = {"containing": ["c"], "limit": 9, "complement": False, **RESOURCES}
QUERY = {"min_size": 3, "max_size": 3, **UNSIZED}
UNSET = dict.fromkeys(["min_size", "max_size", "containing", "limit", "threads", "memory"])


def words(cliques, kind=tuple):
    """Each clique as its sorted labels, sorted."""
    cliques = list(cliques)
    assert all(type(clique) is kind for clique in cliques)
    return sorted("".join(sorted(map(str, clique))) for clique in cliques)


def typed(value):
    """Equal only where the types are too, so that 2.0 does not pass for 2."""
    if type(value) is dict:
        return {typed(key): typed(item) for key, item in value.items()}
    return tuple(map(typed, value)) if type(value) is tuple else (type(value), value)


@pytest.fixture
def paw():
    return mce.Graph(PAW)


def test_the_package_keeps_its_names():
    assert {"Graph", "Results", "Table", "__version__"} <= set(mce.__all__)
    assert type(mce.__version__) is str
    entries = {
        (entry.group, entry.name) for entry in importlib.metadata.distribution("mce-cliques").entry_points
    }
    assert {("console_scripts", name) for name in ("mce", "mce-prep", "mce-run")} <= entries
    assert {("networkx.backends", "mce"), ("networkx.backend_info", "mce")} <= entries


def test_a_graph_takes_every_reading_keyword(tmp_path):
    (tmp_path / "t.txt").write_text("!note\nw;p;q\n-1;a;b\n1;b;a\n-5;b;c\n5;c;b\n1;c;d\n1;d;c\n")
    (tmp_path / "v.txt").write_text("a\nb\nc\n")
    for columns, delimiter, weight_column in [
        (("p", "q"), ";", "w"),
        ("2,3", "semicolon", 1),
        ([2, 3], ";", 1),
    ]:
        graph = mce.Graph(
            source=tmp_path / "t.txt",
            input_format="edges",
            columns=columns,
            header=True,
            delimiter=delimiter,
            comment="!",
            encoding="utf-8",
            member=None,
            min_weight=0.5,
            max_weight=2,
            abs_weight=True,
            weight_column=weight_column,
            mutual=True,
            vertices=str(tmp_path / "v.txt"),
            threads=1,
            memory=1 << 30,
            temp_dir=tmp_path,
            progress=False,
        )
        assert words(graph.cliques()) == ["ab", "c"]


def test_each_source_gives_its_kind_of_vertex(tmp_path):
    numbered = nx.Graph([(0, 1), (1, 2), (0, 2), (2, 3)])
    ends = {"source": [0, 1, 0, 2], "target": [1, 2, 2, 3]}
    (tmp_path / "g.txt").write_text("0 1\n1 2\n0 2\n2 3\n")
    for source in [
        numbered,
        iter(numbered.edges),
        igraph.Graph(list(numbered.edges)),
        np.array(numbered.edges),
        nx.to_numpy_array(numbered),
        scipy.sparse.csr_array(nx.to_numpy_array(numbered)),
        nx.to_pandas_adjacency(numbered),
        pd.DataFrame(ends),
        pl.DataFrame(ends),
        pa.table(ends),
        tmp_path / "g.txt",
        str(tmp_path / "g.txt"),
    ]:
        assert typed(tuple(sorted(mce.Graph(source).maximum()))) == typed((0, 1, 2)), type(source)
    assert set(mce.Graph([((1, "x"), 2.5)]).maximum()) == {(1, "x"), 2.5}
    assert words(mce.Graph(PAW, vertices=["a", "b", "z"]).cliques()) == ["ab", "z"]
    assert words(mce.Graph([("a", "b", 1), ("b", "c", 0)], min_weight=1).cliques()) == ["ab", "c"]
    assert "Peru" in mce.Graph(STORED / "v1/borders.mce").per_vertex()


def test_each_question_takes_its_keywords_and_returns_its_type(paw):
    assert typed((paw.count(**UNSET), paw.count(**QUERY), paw.count(complement=True))) == typed((2, 1, 3))
    assert typed(paw.histogram(**QUERY)) == typed(paw.k_clique_counts(**QUERY)) == typed({3: 1})
    assert typed(paw.per_vertex(**QUERY)) == typed({"a": (1, 3), "b": (1, 3), "c": (1, 3)})
    for cliques in (paw.cliques(**QUERY), paw.k_cliques(k=3, **UNSIZED)):
        assert isinstance(cliques, collections.abc.Generator) and words(cliques) == ["abc"]
    assert words(paw.cliques(containing="d")) == ["cd"]
    assert words(paw.cliques(complement=True)) == ["ad", "bd", "c"]
    largest, communities = paw.top(n=1, **QUERY), paw.communities(k=3, **RESOURCES)
    assert type(largest) is type(communities) is list
    assert words(largest) == words(communities, frozenset) == ["abc"]
    figures = paw.estimate(format="parquet", **QUERY)
    assert type(figures) is dict and typed(figures["cliques"]) == typed(1)
    for ending in ("", "_low", "_high"):
        kinds = [type(figures[name + ending]) for name in ("cliques", "bytes", "seconds")]
        assert kinds == [int, int, float]
    assert type(figures["count_seconds"]) is float


def test_maximum_takes_each_form_of_weights(paw, tmp_path):
    weights = {"a": 1, "b": 1, "c": 1, "d": 7.5}
    (tmp_path / "w.csv").write_text("a,1\nb,1\nc,1\nd,7.5\n")
    assert words([paw.maximum(complement=False, **RESOURCES)]) == ["abc"]
    assert len(paw.maximum(complement=True)) == 2
    for given in (weights, list(weights.items()), tmp_path / "w.csv"):
        assert words([paw.maximum(given), paw.maximum(weights=given)]) == ["cd", "cd"]
    assert words([mce.Graph([(0, 1), (1, 2)]).maximum([1, 1, 5])]) == ["12"]


def test_a_table_keeps_its_columns(paw):
    for graph, element in [(paw, pa.string()), (mce.Graph([(1, 2), (2, 3), (1, 3)]), pa.int64())]:
        table = graph.table(min_size=3)
        assert type(table) is mce.Table
        read = pa.table(table)
        assert read.column_names == ["size", "clique"] and read["size"].to_pylist() == [3]
        assert (read["size"].type, read["clique"].type.value_type) == (pa.int64(), element)
        assert pa.table(table).num_rows == 1, "each reader has the cliques listed again"
    assert words(pa.table(paw.table(**QUERY))["clique"].to_pylist(), list) == ["abc"]


@pytest.mark.parametrize("format", ["tsv", "packed", "parquet"])
def test_results_are_saved_and_read(format, paw, tmp_path):
    half = paw.save(tmp_path, format, part=(1, 2))
    assert type(half) is mce.Results and half.complete is False
    for read in (half.count, half.histogram, half.cliques, half.table):
        with pytest.raises(RuntimeError):
            read()
    found = half.count(partial=True)
    assert found == sum(half.histogram(partial=True).values()) == len(list(half.cliques(partial=True)))
    assert found == pa.table(half.table(partial=True)).num_rows
    paw.save(dir=str(tmp_path), format=format, part=(2, 2))
    results = pickle.loads(pickle.dumps(mce.Results(dir=tmp_path)))
    assert typed((results.complete, results.count())) == typed((True, 2))
    assert typed(results.histogram()) == typed({2: 1, 3: 1})
    assert words(results.cliques()) == ["abc", "cd"] and type(results.table()) is mce.Table
    assert words(paw.save(tmp_path, overwrite=True, **QUERY).cliques()) == ["abc"]


def test_a_graph_is_pickled(paw):
    assert words(pickle.loads(pickle.dumps(paw)).cliques()) == ["abc", "cd"]


def test_each_cause_keeps_its_exception(paw, tmp_path):
    paw.save(tmp_path / "out")
    (tmp_path / "cut.mce").write_bytes(b"\x89MCE")
    calls = {
        FileNotFoundError: [lambda: mce.Graph(tmp_path / "absent"), lambda: mce.Results(tmp_path / "absent")],
        FileExistsError: [lambda: paw.save(tmp_path / "out", min_size=3)],
        MemoryError: [lambda: paw.count(memory="1M"), lambda: next(paw.cliques(memory=1))],
        TypeError: [
            lambda: mce.Graph(7),
            lambda: mce.Graph(PAW, delimiter=","),
            lambda: paw.count(minsize=2),
            lambda: paw.count(limit=1.5),
            lambda: paw.k_cliques(2, min_size=2),
        ],
        ValueError: [
            lambda: mce.Graph(tmp_path / "cut.mce"),
            lambda: mce.Graph([("a", None)]),
            lambda: mce.Results(tmp_path),
            lambda: paw.cliques(containing=["z"]),
            lambda: paw.count(min_size=3, max_size=2),
            lambda: paw.count(memory="much"),
            lambda: paw.count(threads=0),
            lambda: paw.save(tmp_path / "other", "csv"),
            lambda: paw.communities(1),
            lambda: paw.maximum({"a": 1}),
        ],
    }
    for exception, failing in calls.items():
        for call in failing:
            with pytest.raises(exception):
                call()


@pytest.mark.filterwarnings("ignore:Note.*conversions to backend graphs")
def test_networkx_keeps_its_backend():
    graph = nx.Graph(PAW)
    nx.set_node_attributes(graph, {"a": 1, "b": 1, "c": 1, "d": 7}, "weight")
    assert words(nx.find_cliques(graph, backend="mce"), list) == ["abc", "cd"]
    assert words(nx.find_cliques(graph, ["d"], backend="mce"), list) == ["cd"]
    assert [len(clique) for clique in nx.enumerate_all_cliques(graph, backend="mce")] == [1] * 4 + [2] * 4 + [
        3
    ]
    assert nx.node_clique_number(graph, "d", backend="mce") == 2
    assert nx.node_clique_number(graph, backend="mce") == {"a": 3, "b": 3, "c": 3, "d": 2}
    heaviest, weight = nx.max_weight_clique(graph, backend="mce")
    assert (words([heaviest], list), weight) == (["cd"], 8)
    assert words(nx.community.k_clique_communities(graph, 3, backend="mce"), frozenset) == ["abc"]
