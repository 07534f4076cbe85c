"""Frames, arrays and files whose plainest reading is not the graph that they hold."""

import io
from decimal import Decimal

import duckdb
import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import scipy.sparse as sp

import mce_cliques as mce

KITE = nx.Graph([(0, 1), (1, 2), (0, 2), (2, 3), (3, 4)])
CORR = pd.DataFrame(
    [[1, 0.9, 0.1, 0.1], [0.9, 1, 0.1, 0.1], [0.1, 0.1, 1, 0.9], [0.1, 0.1, 0.9, 1]],
    list("abcd"),
    list("abcd"),
)
EDGES = pd.DataFrame(list(KITE.edges), columns=["source", "target"]).assign(weight=[7, 8, 9, 7, 8])


def sets(cliques):
    return {frozenset(clique) for clique in cliques}


def found(source, **keywords):
    return sets(mce.Graph(source, **keywords).cliques())


def assert_reads(expected, source, **keywords):
    assert found(source, **keywords) == sets(expected)


def test_stack_keeps_nan_in_pandas_3():
    assert_reads(["ab", "cd"], CORR.where(CORR > 0.5).stack())


def test_stack_of_booleans():
    assert_reads(["ab", "cd"], (CORR > 0.5).stack())


def test_decimal_weight_on_the_bound():
    rows = duckdb.sql("FROM (VALUES ('a', 'b', 0.8), ('b', 'c', 0.9)) t(source, target, weight)")
    assert found(rows, min_weight=0.8) == sets(["ab", "bc"])


def test_decimal_weight_on_the_upper_bound():
    assert found([("a", "b", Decimal("0.3"))], max_weight=0.3) == sets(["ab"])


def test_masked_cells_are_no_edges():
    assert_reads([(0, 1), (2, 3)], np.ma.masked_less(CORR.to_numpy(), 0.5))


def test_bsr_padding_as_in_npz(tmp_path):
    matrix = sp.kron(
        nx.to_scipy_sparse_array(nx.path_graph(3)), nx.to_scipy_sparse_array(nx.complete_graph(3))
    )
    sp.save_npz(tmp_path / "m.npz", matrix)
    assert matrix.format == "bsr" and found(matrix) == found(tmp_path / "m.npz")


def test_stored_zeros_warn_as_in_npz():
    matrix = sp.csr_array(CORR.to_numpy())
    matrix.data[matrix.data < 0.5] = 0
    with pytest.warns(Warning, match="zero"):
        mce.Graph(matrix)


def test_ends_in_a_multiindex():
    table = EDGES.groupby(["source", "target"]).agg(n=("weight", "size"), total=("weight", "sum"))
    assert_reads(nx.find_cliques(KITE), table)


def test_source_in_the_index():
    assert_reads(nx.find_cliques(KITE), EDGES.set_index("source"))


def test_itertuples_starts_with_the_index():
    assert_reads(nx.find_cliques(KITE), EDGES[["source", "target"]].set_axis(list("vwxyz")).itertuples())


def test_arrow_table_of_an_adjacency_matrix():
    graph = nx.relabel_nodes(nx.gnp_random_graph(12, 0.35, seed=1), dict(enumerate("pqrstuvwxyzk")))
    table = pa.Table.from_pandas(nx.to_pandas_adjacency(graph, dtype=int))
    assert_reads(nx.find_cliques(graph), table)


def test_matrix_from_read_csv_with_integer_labels():
    graph = nx.relabel_nodes(KITE, lambda node: node + 1)
    frame = pd.read_csv(io.StringIO(nx.to_pandas_adjacency(graph).to_csv()), index_col=0)
    assert mce.Graph(frame, input_format="matrix").count() == 3


def test_float32_matrix_with_a_numpy_bound():
    matrix = np.full((4, 4), 0.7, np.float32)
    assert found(matrix, min_weight=np.float64(0.7)) == found(matrix, min_weight=0.7)


def test_adjacency_matrix_as_lists():
    assert_reads([(0, 1, 2)], [[0, 1, 1], [1, 0, 1], [1, 1, 0]])


def test_booleans_are_no_vertices():
    assert found(np.zeros((2, 2), bool)) == sets([(0,), (1,)])


def test_matrix_with_its_columns_in_another_order():
    graph = nx.relabel_nodes(KITE, dict(enumerate("abcde")))
    assert found(nx.to_pandas_adjacency(graph)[list("edcba")]) == sets(nx.find_cliques(graph))


def test_reordered_matrix_read_back_from_csv():
    frame = pd.read_csv(io.StringIO(nx.to_pandas_adjacency(KITE)[[4, 3, 2, 1, 0]].to_csv()), index_col=0)
    assert sets(map(int, clique) for clique in found(frame, input_format="matrix")) == sets(
        nx.find_cliques(KITE)
    )


def test_polars_correlations():
    assert found(pl.from_pandas(CORR), min_weight=0.8) == sets(["ab", "cd"])


def test_corrcoef_keeps_its_header(tmp_path):
    names = list("pqrstuvw")
    frame = pd.DataFrame(np.corrcoef(np.random.default_rng(2).normal(size=(7, 8)).T), columns=names)
    frame.to_csv(tmp_path / "r.csv", index=False)
    assert set(mce.Graph(tmp_path / "r.csv", min_weight=0.3).per_vertex()) == set(names)


def test_parts_share_one_header(tmp_path):
    (tmp_path / "part-0.csv").write_text("account,counterparty\n1,2\n2,3\n1,3\n")
    (tmp_path / "part-1.csv").write_text("account,counterparty\n")
    (tmp_path / "_SUCCESS").write_text("")
    assert found(tmp_path) == found(sorted(tmp_path.glob("part-*"))) == sets([(1, 2, 3)])


def write_parts(folder, *parts):
    for number, text in enumerate(parts):
        (folder / f"part-{number}.csv").write_text(text)
    return folder


@pytest.mark.parametrize(
    "parts",
    [
        ["account,counterparty\n", "account,counterparty\nann,bob\n", "", "account,counterparty\nbob,cy\n"],
        ["note,source,target\nx,ann,bob\n", "y,bob,cy\n"],
        ["source,target\nann,bob\n", "weight\tto\tfrom\n1\tcy\tbob\n"],
        ["ann bob\n", "graph { bob -- cy }\n"],
    ],
)
@pytest.mark.filterwarnings("error")
def test_parts_are_one_table_and_other_files_their_own(tmp_path, parts):
    assert found(write_parts(tmp_path, *parts)) == sets([("ann", "bob"), ("bob", "cy")])


def test_a_short_part_of_parquet_has_the_columns_of_the_others(tmp_path):
    graph = nx.complete_graph(8)
    frame = pd.DataFrame(
        [(2000 + row, *edge) for row, edge in enumerate(graph.edges)], columns=["p", "k", "m"]
    )
    frame[:1].to_parquet(tmp_path / "0.parquet", index=False)
    (tmp_path / "year=2").mkdir()
    frame[1:].to_parquet(tmp_path / "year=2" / "1.parquet", index=False)
    assert_reads([range(8)], tmp_path)


def test_a_folder_without_a_graph_is_refused(tmp_path):
    with pytest.raises(ValueError, match="holds no files"):
        mce.Graph(tmp_path)
    mce.Graph(KITE).save(tmp_path)
    with pytest.raises(ValueError, match="results of a search"):
        mce.Graph(tmp_path)


def test_missing_weights_are_dropped_on_request_and_counted(tmp_path, caplog):
    (tmp_path / "e.csv").write_text("from,to,weight\na,b,\N{MINUS SIGN}0.9\nb,c,NA\nc,d,0.1\n")
    rows = [("a", "b", -0.9), ("b", "c", None), ("c", "d", 0.1)]
    for source in (tmp_path / "e.csv", rows, pl.DataFrame(rows, ["from", "to", "weight"], orient="row")):
        with pytest.raises(ValueError, match="drop_missing=True"):
            mce.Graph(source, min_weight=0.5)
        caplog.clear()
        with caplog.at_level("INFO"):
            assert_reads(["ab", "c", "d"], source, min_weight=0.5, abs_weight=True, drop_missing=True)
        assert "dropped 1 of 3 edges" in caplog.text and "and 1 whose weight is missing" in caplog.text
