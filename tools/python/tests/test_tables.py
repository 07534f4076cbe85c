"""Cliques in data frames, from `table()` and from Parquet shards."""

import shutil

import duckdb
import networkx as nx
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

import mce_cliques as mce

TABLE_READERS = {
    "pyarrow": lambda table: pa.table(table).to_pydict(),
    "polars": lambda table: pl.DataFrame(table).to_dict(as_series=False),
    "pandas": lambda table: pa.table(pd.DataFrame.from_arrow(table)).to_pydict(),
    "duckdb": lambda cliques: pa.table(duckdb.sql("SELECT * FROM cliques")).to_pydict(),
}
SHARD_READERS = {
    "pyarrow": pq.read_table,
    "polars": lambda folder: pl.read_parquet(folder / "*.parquet"),
    "pandas": pd.read_parquet,
    "duckdb": lambda folder: duckdb.read_parquet(str(folder / "*.parquet")),
}
NAMES = {"numbers": lambda v: 1000 * v - 7000, "text": lambda v: f"gène\t{v}\\n"}


@pytest.fixture(params=NAMES.values(), ids=NAMES)
def reference(request):
    return nx.relabel_nodes(nx.gnp_random_graph(300, 0.15, 1), request.param)


def check(columns, expected, canonical):
    assert list(columns) == ["size", "clique"]
    assert columns["size"] == [len(clique) for clique in columns["clique"]]
    assert canonical(columns["clique"]) == canonical(expected)


@pytest.mark.parametrize("read", TABLE_READERS.values(), ids=TABLE_READERS)
def test_each_library_reads_a_table(read, reference, canonical, tmp_path):
    graph, expected = mce.Graph(reference), list(nx.find_cliques(reference))
    nx.write_graphml(reference, tmp_path / "graph.graphml")
    graph.save(tmp_path / "out")
    tables = [
        graph.table(),
        mce.Graph(tmp_path / "graph.graphml").table(),
        mce.Results(tmp_path / "out").table(),
    ]
    for table in [*tables, tables[0]]:
        check(read(table), expected, canonical)
    check(read(graph.table(min_size=99)), [], canonical)


@pytest.mark.parametrize("read", SHARD_READERS.values(), ids=SHARD_READERS)
def test_each_library_reads_the_shards(read, reference, canonical, tmp_path):
    graph = mce.Graph(reference, threads=3)
    for least in (1, 99):
        for part in (1, 2):
            graph.save(tmp_path / str(least), "parquet", part=(part, 2), min_size=least)
        columns = pa.table(read(tmp_path / str(least))).to_pydict()
        check(columns, [c for c in nx.find_cliques(reference) if len(c) >= least], canonical)


def test_a_table_of_many_full_batches_has_every_vertex():
    graph = mce.Graph([(a + 5, b + 5) for a in range(36) for b in range(a) if a // 3 != b // 3])
    counts = pl.DataFrame(graph.table())["clique"].explode().value_counts()
    assert dict(counts.iter_rows()) == dict.fromkeys(range(5, 41), 3**11)


def test_row_groups_are_large_and_their_ranges_of_size_are_right(tmp_path, command):
    command("mce", "gen", "moon", "39", "-o", "moon.txt")
    with open(tmp_path / "moon.txt", "a") as edges:
        edges.writelines(f"{1000 + leaf} {1001 + leaf}\n" for leaf in range(300_000))
    command(
        "mce-run", "moon.txt", "--format", "parquet", "-o", "out", "--threads=1", "--checkpoint-interval=1h"
    )
    (shard,) = (tmp_path / "out").glob("*.parquet")
    file = pq.ParquetFile(shard)
    assert 3 <= file.num_row_groups <= 6
    for group in range(file.num_row_groups):
        noted, sizes = file.metadata.row_group(group).column(0).statistics, file.read_row_group(group)["size"]
        assert (noted.min, noted.max) == (min(sizes.unique().to_pylist()), max(sizes.unique().to_pylist()))
    assert file.schema_arrow == pa.RecordBatchReader.from_stream(mce.Graph([(1, 2)]).table()).schema
    edges = pl.scan_parquet(shard).filter(pl.col("size") == 2).select(pl.col("clique").list.sum().sum())
    assert edges.collect().item() == sum(2001 + 2 * leaf for leaf in range(300_000))
    query = "SELECT size, count(*), sum(len(clique)) FROM read_parquet(?) GROUP BY size ORDER BY size"
    assert duckdb.execute(query, [str(shard)]).fetchall() == [(2, 300_000, 600_000), (13, 3**13, 13 * 3**13)]


@pytest.mark.parametrize("format", ["tsv", "packed", "parquet"])
def test_results_give_back_what_was_saved(format, reference, canonical, tmp_path):
    graph, expected = mce.Graph(reference), canonical(nx.find_cliques(reference))
    half = graph.save(tmp_path, format, part=(1, 2))
    assert not half.complete
    assert 0 < len(list(half.cliques(partial=True))) == half.count(partial=True) < len(expected)
    for read in (half.cliques, half.table, half.histogram):
        with pytest.raises(RuntimeError, match="missing part 2/2"):
            read()
    for results in (graph.save(tmp_path, format, part=(2, 2)), mce.Results(tmp_path)):
        assert results.complete
        assert (canonical(results.cliques()), results.histogram()) == (expected, graph.histogram())


def test_saved_objects_come_back_and_have_their_names_on_disk(tmp_path, command):
    graph = mce.Graph([((0, 0), 1), (1, "1"), ("1", (0, 0))])
    assert set(next(graph.save(tmp_path / "out").cliques())) == {(0, 0), 1, "1"}
    assert sorted(command("mce", "cat", "out").strip().split("\t")) == ["'1'", "(0, 0)", "1"]


def test_labels_are_text_even_if_no_saved_clique_shows_it(tmp_path):
    mce.Graph([(1, 2), (2, 3), (1, 3), (3, "x")]).save(tmp_path, min_size=3)
    assert sorted(next(mce.Results(tmp_path).cliques())) == ["1", "2", "3"]


def test_the_results_of_the_first_release_open(root, tmp_path):
    shutil.copytree(root / "tests/stored/v1", tmp_path, dirs_exist_ok=True)
    for name, kind in [("borders-tsv", str), ("dense-packed", int)]:
        results = mce.Results(tmp_path / name)
        assert {type(label) for clique in results.cliques() for label in clique} == {kind}
        assert len(pa.table(results.table())) == results.count() > 0
    with pytest.raises(ValueError, match="only a histogram"):
        mce.Results(tmp_path / "dense-unfinished").cliques(partial=True)
