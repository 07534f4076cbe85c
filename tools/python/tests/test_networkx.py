"""The backend against networkx itself."""

import os
import re
import subprocess
import sys
import warnings

import networkx as nx
import pytest

FUNCTIONS = "find_cliques node_clique_number enumerate_all_cliques max_weight_clique k_clique_communities"


def odd_graphs():
    for seed in range(6):
        graph = nx.gnp_random_graph(25, 0.35, seed)
        graph = nx.relabel_nodes(graph, lambda v: [v, str(v - 1), (v,), frozenset([v])][v % 4])
        graph = nx.MultiGraph(graph) if seed % 2 else graph
        graph.add_edges_from([(0, 0), (0, 4), (0, 4), ("lone", "lone")])
        nx.set_node_attributes(graph, {v: (at * 7 + seed) % 11 for at, v in enumerate(graph)}, "weight")
        yield graph
    yield nx.Graph()


@pytest.fixture(autouse=True)
def quiet_cache():
    with nx.config(warnings_to_ignore={"cache"}):
        yield


@pytest.mark.parametrize("graph", list(odd_graphs()))
def test_the_backend_agrees_with_networkx(graph, canonical):
    some = list(graph)[:3]
    for function, *arguments in [
        (nx.find_cliques,),
        (nx.find_cliques, some[:1]),
        (nx.enumerate_all_cliques,),
        (nx.community.k_clique_communities, 3),
    ]:
        ours, theirs = list(function(graph, *arguments, backend="mce")), list(function(graph, *arguments))
        assert canonical(ours) == canonical(theirs)
        assert set(map(type, ours)) == set(map(type, theirs))
    sizes = [len(clique) for clique in nx.enumerate_all_cliques(graph, backend="mce")]
    assert sizes == sorted(sizes)
    for nodes in [None, some, list(graph), *some]:
        assert nx.node_clique_number(graph, nodes, backend="mce") == nx.node_clique_number(graph, nodes)
    for weight in ("weight", None):
        clique, total = nx.max_weight_clique(graph, weight, backend="mce")
        assert total == nx.max_weight_clique(graph, weight)[1]
        assert total == sum(graph.nodes[v][weight] if weight else 1 for v in clique)


@pytest.mark.parametrize(
    ("error", "call"),
    [
        (ValueError, lambda graph, **how: list(nx.find_cliques(graph, [0, 2], **how))),
        (ValueError, lambda graph, **how: list(nx.find_cliques(graph, [0, 0], **how))),
        (ValueError, lambda graph, **how: list(nx.find_cliques(graph, ["absent"], **how))),
        (nx.NodeNotFound, lambda graph, **how: nx.node_clique_number(graph, ["absent"], **how)),
        (KeyError, lambda graph, **how: nx.max_weight_clique(graph, "absent", **how)),
        (ValueError, lambda graph, **how: nx.max_weight_clique(graph, "fraction", **how)),
        (nx.NetworkXError, lambda graph, **how: list(nx.community.k_clique_communities(graph, 1, **how))),
        (nx.NetworkXNotImplemented, lambda graph, **how: nx.find_cliques(graph.to_directed(), **how)),
    ],
)
def test_the_errors_are_those_of_networkx(error, call):
    graph = nx.path_graph(3)
    nx.set_node_attributes(graph, 0.5, "fraction")
    for backend in ("networkx", "mce"):
        with pytest.raises(error):
            call(graph, backend=backend)


def test_a_changed_graph_or_weight_is_seen():
    graph = nx.path_graph(3)
    nx.set_node_attributes(graph, {0: 1, 1: -1, 2: 2}, "weight")
    assert nx.max_weight_clique(graph, backend="mce") == ([2], 2)
    graph.nodes[0]["weight"] = 5
    assert nx.max_weight_clique(graph, backend="mce") == ([0], 5)
    graph.add_edge(0, 2)
    assert nx.max_weight_clique(graph, backend="mce")[1] == 7


def test_small_graphs_keep_no_file_open():
    graphs, before = [nx.path_graph(4) for _ in range(50)], len(os.listdir("/dev/fd"))
    assert all(len(list(nx.find_cliques(graph, backend="mce"))) == 3 for graph in graphs)
    assert len(os.listdir("/dev/fd")) <= before


def test_each_call_gives_the_same_order():
    graph = nx.gnp_random_graph(150, 0.3, 1)
    for function in nx.find_cliques, nx.enumerate_all_cliques:
        first, *others = (list(function(graph, backend="mce")) for _ in range(5))
        assert all(other == first for other in others)


def test_what_it_declines_falls_back(karate):
    nx.set_node_attributes(karate, 10**40, "weight")
    for call, expected in [
        (lambda **how: nx.node_clique_number(karate, 0, cliques=[[0, 1]], **how), 2),
        (lambda **how: list(nx.community.k_clique_communities(karate, 2, [[0, 1]], **how)), [{0, 1}]),
        (lambda **how: nx.max_weight_clique(karate, **how)[1], 5 * 10**40),
    ]:
        with pytest.raises(NotImplementedError):
            call(backend="mce")
        with nx.config.backend_priority(algos=["mce"]):
            assert call() == expected


def test_the_tests_of_networkx_pass_and_reach_the_backend(tmp_path):
    suites = ["tests.test_clique", "tests.test_max_weight_clique", "community.tests.test_kclique"]
    logged = ["--log-file=log", "--log-file-level=DEBUG"]
    command = [
        sys.executable,
        "-m",
        "pytest",
        *logged,
        "--pyargs",
        *(f"networkx.algorithms.{s}" for s in suites),
    ]
    settings = {"NETWORKX_TEST_BACKEND": "mce", "NETWORKX_FALLBACK_TO_NX": "True"}
    done = subprocess.run(command, cwd=tmp_path, env=os.environ | settings, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout
    reached = re.findall(r"Using backend 'mce' for call to '(\w+)'", (tmp_path / "log").read_text())
    assert set(reached) == set(FUNCTIONS.split())


def test_a_view_follows_the_graph_behind_it():
    graph = nx.path_graph(60_000)
    view = graph.subgraph(range(59_000))
    with warnings.catch_warnings():
        # networkx warns whenever it uses a converted graph again.
        warnings.simplefilter("ignore")
        assert len(list(nx.find_cliques(view, backend="mce"))) == 58_999
        graph.add_edge(0, 2)
        assert len(list(nx.find_cliques(view, backend="mce"))) == 58_998


def test_networkx_knows_which_functions_the_backend_has():
    for name in FUNCTIONS.split():
        assert "mce" in (getattr(nx, name, None) or getattr(nx.community, name)).backends
