"""Threads, signals, errors and processes."""

import contextlib
import gc
import multiprocessing
import os
import pathlib
import pickle
import shutil
import signal
import sys
import threading
import time

import networkx as nx
import pyarrow as pa
import pytest

import mce_cliques as mce

on_linux = pytest.mark.skipif(sys.platform != "linux", reason="it reads /proc")


def search_threads():
    """A thread has the name of the one that started it."""
    names = []
    for task in pathlib.Path("/proc/self/task").iterdir():
        with contextlib.suppress(OSError):
            names.append((task / "comm").read_text())
    return names.count("mce\n")


def wait_until(holds):
    deadline = time.monotonic() + 60
    while not holds():
        assert time.monotonic() < deadline
        time.sleep(0.01)


@contextlib.contextmanager
def interrupted(after=0.2):
    """The signal comes from another Python thread, which also shows that the GIL is released."""
    timer = threading.Timer(after, os.kill, (os.getpid(), signal.SIGINT))
    with pytest.raises(KeyboardInterrupt):
        timer.start()
        yield
    timer.join()


@pytest.fixture(scope="module")
def hard():
    return mce.Graph(nx.gnp_random_graph(700, 0.9, 1), threads=2)


@on_linux
def test_an_iterator_is_lazy_and_dropping_it_stops_its_threads(endless):
    wait_until(lambda: search_threads() == 0)
    readers = [endless.cliques, lambda: endless.k_cliques(20)]
    for start in [*readers, lambda: iter(pa.RecordBatchReader.from_stream(endless.table()))]:
        items = start()
        assert search_threads() == 0
        assert len(next(items)) > 0
        assert search_threads() > 0
        del items
        wait_until(lambda: search_threads() == 0)


@on_linux
def test_memory_is_flat_behind_a_slow_reader(python):
    growth = python("""
import itertools, time, mce_cliques as mce
peak = lambda: int(open("/proc/self/status").read().split("VmHWM:")[1].split()[0])
cliques = mce.Graph([(a, b) for a in range(90) for b in range(a) if a // 3 != b // 3], threads=2).cliques()
sum(1 for _ in itertools.islice(cliques, 200_000))
before = peak()
time.sleep(0.5)
sum(1 for _ in itertools.islice(cliques, 2_000_000))
print(peak() - before)
""")
    assert int(growth) < 20_000


@on_linux
@pytest.mark.parametrize(
    "ask",
    [
        lambda graph, _: graph.count(),
        lambda graph, _: graph.per_vertex(),
        lambda graph, _: graph.maximum(),
        lambda graph, _: graph.top(3),
        lambda graph, _: graph.k_clique_counts(),
        lambda graph, _: graph.communities(5),
        lambda graph, _: list(graph.cliques(min_size=60)),
        lambda graph, folder: graph.save(folder, "parquet", min_size=60),
    ],
)
def test_an_interrupt_ends_a_search(ask, hard, tmp_path):
    with interrupted():
        ask(hard, tmp_path)
    wait_until(lambda: search_threads() == 0)


def test_an_interrupt_ends_the_reading_of_a_table(hard):
    with interrupted(), contextlib.suppress(pa.ArrowException):
        pa.table(hard.table(min_size=60))


def test_an_interrupt_ends_the_preparing_of_a_graph(tmp_path):
    with interrupted():
        mce.Graph(endless_pairs(), vertices=[])
    os.mkfifo(pipe := tmp_path / "pipe")
    with open(pipe, "r+b", buffering=0), interrupted():
        mce.Graph(pipe)


def endless_pairs():
    while True:
        yield 1, 2


def test_an_interrupted_save_continues(tmp_path, command):
    command("mce", "gen", "gnp", "280", "0.56", "-o", "g.txt")
    graph, folder = mce.Graph(tmp_path / "g.txt", threads=1), tmp_path / "out"

    def interrupt_after_a_commit():
        wait_until(lambda: any(folder.glob("*.parquet")))
        os.kill(os.getpid(), signal.SIGINT)

    with pytest.raises(KeyboardInterrupt):
        threading.Thread(target=interrupt_after_a_commit).start()
        graph.save(folder, "parquet")
        time.sleep(60)
    assert graph.save(folder, "parquet").histogram() == graph.histogram()
    command("mce", "verify", "out")


def test_errors_are_fitting_exceptions_that_name_keywords(tmp_path, karate):
    graph = mce.Graph(karate)
    graph.save(tmp_path / "out")
    (tmp_path / "cut.mce").write_bytes(b"\x89MCE")
    (tmp_path / "pairs.csv").write_text("a,b\nc,d\n")
    cases = [
        (FileNotFoundError, "absent", lambda: mce.Graph(tmp_path / "absent")),
        (FileNotFoundError, "absent", lambda: mce.Results(tmp_path / "absent")),
        (ValueError, "cut.mce", lambda: mce.Graph(tmp_path / "cut.mce")),
        (ValueError, "weight", lambda: mce.Graph(tmp_path / "pairs.csv", min_weight=1)),
        (ValueError, "unknown format", lambda: mce.Graph(tmp_path / "pairs.csv", input_format="x")),
        (TypeError, "`delimiter`", lambda: mce.Graph(karate, delimiter=",")),
        (MemoryError, r'memory="\d+M" would do', lambda: graph.count(memory="1M")),
        (MemoryError, "would do", lambda: next(graph.cliques(memory=1))),
        (ValueError, "memory", lambda: graph.count(memory="much")),
        (FileExistsError, "overwrite=True", lambda: graph.save(tmp_path / "out", min_size=3)),
        (ValueError, "`format`", lambda: graph.save(tmp_path / "out", "csv")),
        (ValueError, "`containing` names 99", lambda: graph.cliques(containing=[99])),
        (ValueError, "`threads`", lambda: graph.table(threads=0)),
        (ValueError, "min_size=5", lambda: graph.count(min_size=5, max_size=2)),
        (TypeError, "`limit`", lambda: graph.count(limit=1.5)),
        (TypeError, "'minsize'", lambda: graph.histogram(minsize=2)),
        (ValueError, "`k`", lambda: graph.communities(1)),
        (ValueError, "vertex 1", lambda: graph.maximum({0: 1})),
        (ValueError, "vertex 0", lambda: graph.maximum(dict.fromkeys(karate, -1))),
    ]
    for error, words, call in cases:
        with pytest.raises(error, match=words) as raised:
            call()
        assert " --" not in str(raised.value)
    assert graph.save(tmp_path / "out", min_size=3, overwrite=True).count() == graph.count(min_size=3)


def test_a_damaged_shard_is_an_error_for_every_reader(tmp_path, karate):
    results = mce.Graph(karate).save(tmp_path, "parquet")
    shard = next(tmp_path.glob("*.parquet"))
    shard.write_bytes(shard.read_bytes().replace(b"clique", b"claque"))
    for read in (lambda: list(results.cliques()), lambda: pa.table(results.table())):
        with pytest.raises(ValueError, match="damaged"):
            read()


@pytest.mark.parametrize("change", ["copied over", "cut short"])
@pytest.mark.parametrize("route", ["cliques", "table"])
def test_no_wrong_clique_comes_from_a_changed_file(route, change, command, tmp_path):
    for name, scale in ("a", "14"), ("b", "15"):
        command("mce", "gen", "rmat", scale, "--edge-factor", "16", "-o", f"{name}.txt")
        command("mce-prep", f"{name}.txt")
    path = tmp_path / "a.mce"
    graph = mce.Graph(path, threads=1)
    right = set(map(frozenset, graph.cliques()))
    batches = pa.RecordBatchReader.from_stream(graph.table())
    rows = (row for batch in batches for row in batch["clique"].to_pylist())
    cliques = graph.cliques() if route == "cliques" else rows
    next(cliques)
    shutil.copyfile(tmp_path / "b.mce", path) if change == "copied over" else os.truncate(path, 5000)
    with pytest.raises(ValueError, match="was changed"):
        for clique in cliques:
            assert frozenset(clique) in right


def test_a_child_that_is_forked_during_a_call_does_not_hang(python, command):
    """After a change of mode the file is checked again, which keeps the other thread within that check."""
    command("mce", "gen", "rmat", "15", "-o", "g.txt")
    command("mce-prep", "g.txt")
    python("""
import os, signal, threading, time, mce_cliques as mce
graph, done = mce.Graph("g.mce", threads=1), threading.Event()
def ask():
    while not done.is_set():
        os.chmod("g.mce", 0o600)
        graph.count(limit=0)
threading.Thread(target=ask).start()
try:
    for _ in range(50):
        time.sleep(0.003)
        if not (child := os.fork()):
            signal.alarm(60)
            os._exit(graph.count(limit=0))
        assert os.waitpid(child, 0)[1] == 0
finally:
    done.set()
""")


def test_a_warning_points_at_the_caller(tmp_path):
    (tmp_path / "twins.tsv").write_text("caf\u00e9\tx\ncafe\u0301\tx\n", encoding="utf-8")
    with pytest.warns(UserWarning, match="Unicode") as caught:
        mce.Graph(tmp_path / "twins.tsv")
    assert caught[0].filename == __file__


@pytest.mark.parametrize(("progress", "is_terminal"), [(None, True), (None, False), (False, True)])
def test_progress_is_for_those_who_watch(progress, is_terminal, capsys, monkeypatch):
    graph = mce.Graph(nx.gnp_random_graph(300, 0.9, 1), threads=1, progress=progress)
    monkeypatch.setattr(sys.stderr, "isatty", lambda: is_terminal)
    with interrupted(after=2.5):
        graph.count()
    shown = capsys.readouterr().err
    assert (
        (" cliques" in shown and shown.endswith(" \r")) if is_terminal and progress is None else shown == ""
    )


def test_no_temporary_file_has_a_name(tmp_path, karate):
    too_large_for_memory = [(vertex, vertex + 1) for vertex in range(50_000)]
    graph = mce.Graph(too_large_for_memory, temp_dir=tmp_path)
    assert graph.count() == 50_000
    assert os.listdir(tmp_path) == []
    with pytest.raises(FileNotFoundError):
        mce.Graph(too_large_for_memory, temp_dir=tmp_path / "absent")
    assert mce.Graph(karate, temp_dir=tmp_path / "absent").count(complement=True, min_size=2) > 0


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
@pytest.mark.parametrize("method", ["fork", "spawn"])
def test_graphs_and_results_go_to_workers(method, karate, root, tmp_path, endless):
    graphs = [mce.Graph(karate), mce.Graph(root / "docs/borders.csv")]
    running = endless.cliques()
    next(running)
    with multiprocessing.get_context(method).Pool(2) as pool:
        assert pool.map(mce.Graph.count, graphs) == [36, 11]
        assert pool.apply(mce.Results.count, [graphs[0].save(tmp_path)]) == 36
    assert len(next(running)) == 40
    assert pickle.loads(pickle.dumps(graphs[0])).per_vertex() == graphs[0].per_vertex()


@pytest.mark.parametrize("switch", [gc.disable, gc.enable])
def test_the_cycle_collector_is_left_as_it_was(switch, karate):
    switch()
    assert [gc.isenabled() for _ in mce.Graph(karate).cliques()] == [switch is gc.enable] * 36


def test_no_optional_library_is_imported(python):
    loaded = python("""
import sys, mce_cliques as mce
graph = mce.Graph([(1, 2)])
graph.table(), list(graph.cliques()), graph.maximum({1: 1, 2: 2}), graph.save("out")
print(*sys.modules)
""")
    assert "mce_cliques" in loaded.split()
    assert not set(loaded.split()) & {"numpy", "scipy", "pandas", "polars", "pyarrow", "networkx", "igraph"}


@pytest.mark.parametrize(
    "method", ["count", "per_vertex", "maximum", "maximum_per_vertex", "k_clique_counts"]
)
def test_a_time_limit_raises_stopped(method):
    hard = mce.Graph(nx.gnp_random_graph(400, 0.9, seed=1), threads=2)
    with pytest.raises(TimeoutError) as raised:
        getattr(hard, method)(time_limit=0.05)
    assert isinstance(raised.value, mce.Stopped)
    if method == "maximum":
        best = raised.value.best
        assert hard.count(containing=best, limit=1) == 1
        assert 1 < len(best) < raised.value.upper_bound


def test_a_time_limit_ends_an_iterator_and_leaves_a_folder_that_resumes(endless, karate, tmp_path):
    with pytest.raises(mce.Stopped):
        sum(1 for _ in endless.cliques(time_limit=0.05))
    graph = mce.Graph(karate)
    with pytest.raises(mce.Stopped):
        graph.save(tmp_path, time_limit=0)
    assert graph.save(tmp_path, time_limit=1e300).count() == 36
