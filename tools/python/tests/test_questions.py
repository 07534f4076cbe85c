"""Each question against networkx's own algorithms."""

import collections
import decimal
import itertools
import random

import networkx as nx
import pytest

import mce_cliques as mce


def sizes(cliques):
    return dict(collections.Counter(map(len, cliques)))


@pytest.fixture(params=range(12))
def reference(request):
    chance = random.Random(request.param)
    graph = nx.gnp_random_graph(chance.randint(1, 30), chance.choice([0.1, 0.4, 0.7]), request.param)
    name = [lambda v: 7 * v - 20, lambda v: f"gene\t{v}\\", lambda v: (v, "x")][request.param % 3]
    return nx.relabel_nodes(graph, name)


def test_maximal_cliques_are_listed_and_counted(reference, canonical):
    graph, expected = mce.Graph(reference, threads=3), list(nx.find_cliques(reference))
    assert canonical(graph.cliques()) == canonical(expected)
    assert (graph.count(), graph.histogram()) == (len(expected), sizes(expected))
    assert [len(clique) for clique in graph.top(5)] == sorted(map(len, expected), reverse=True)[:5]
    assert canonical([graph.maximum()])[0] in canonical(c for c in expected if len(c) == max(sizes(expected)))
    holding = {v: [len(c) for c in expected if v in c] for v in reference}
    assert graph.per_vertex() == {v: (len(own), max(own)) for v, own in holding.items()}
    assert graph.estimate()["cliques"] == len(expected)


def test_keywords_narrow_the_cliques(reference, canonical):
    graph, vertex = mce.Graph(reference), next(iter(reference))
    expected = [c for c in nx.find_cliques(reference) if 2 <= len(c) <= 4 and vertex in c]
    for containing in ([vertex], vertex):
        assert canonical(graph.cliques(min_size=2, max_size=4, containing=containing)) == canonical(expected)
    assert len(list(graph.cliques(limit=3))) == graph.count(limit=3) == min(3, graph.count())


def test_the_complement_gives_independent_sets(reference, canonical):
    graph, expected = mce.Graph(reference), list(nx.find_cliques(nx.complement(reference)))
    assert canonical(graph.cliques(complement=True)) == canonical(expected)
    assert (graph.count(complement=True), graph.histogram(complement=True)) == (
        len(expected),
        sizes(expected),
    )
    assert graph.count(complement=True, min_size=3) == sum(len(c) >= 3 for c in expected)
    assert len(graph.maximum(complement=True)) == max(sizes(expected))


def test_k_cliques_and_communities(reference, canonical):
    graph, expected = mce.Graph(reference), list(nx.enumerate_all_cliques(reference))
    assert graph.k_clique_counts() == sizes(expected)
    assert canonical(graph.k_cliques(3)) == canonical(c for c in expected if len(c) == 3)
    communities = graph.communities(3)
    assert all(type(community) is frozenset for community in communities)
    assert canonical(communities) == canonical(nx.community.k_clique_communities(reference, 3))


def test_the_heaviest_clique(reference):
    chance = random.Random(1)
    weights = {v: decimal.Decimal(chance.randint(0, 500)) / 100 for v in reference}
    heaviest = max(sum(map(weights.get, clique)) for clique in nx.find_cliques(reference))
    for given in (weights, {v: float(weight) for v, weight in weights.items()}):
        assert sum(map(weights.get, mce.Graph(reference).maximum(given))) == heaviest


def test_weights_may_be_a_sequence_or_a_file(tmp_path):
    graph = mce.Graph([(0, 1), (1, 2), (0, 2), (2, 3)])
    (tmp_path / "weights.csv").write_text("vertex,weight\n3,9\n2,1\n1,1\n0,1\n")
    assert sorted(graph.maximum([1, 1, 1, 9])) == sorted(graph.maximum(tmp_path / "weights.csv")) == [2, 3]


def test_counts_have_no_upper_limit(endless):
    assert (endless.count(), endless.histogram()) == (3**40, {40: 3**40})
    assert mce.Graph((2 * pair, 2 * pair + 1) for pair in range(15_000)).count(complement=True) == 2**15_000
    assert mce.Graph(itertools.combinations(range(80), 2)).k_clique_counts()[40] > 2**64


def test_an_empty_graph_has_no_cliques():
    graph = mce.Graph([])
    assert (graph.count(), graph.histogram(), graph.per_vertex(), graph.maximum()) == (0, {}, {}, ())
    assert list(graph.cliques()) == graph.top(3) == graph.communities(2) == []


def test_weights_may_be_pairs_but_must_not_disagree():
    graph = mce.Graph([("a", "b"), ("b", "c"), ("a", "c"), ("c", "d")])
    pairs = [("a", 1), ("b", 1), ("c", 1), ("d", 5), ("d", 5)]
    assert set(graph.maximum(pairs)) == {"c", "d"}
    with pytest.raises(ValueError, match="'d' has two weights"):
        graph.maximum([*pairs, ("d", 0)])
    with pytest.raises(TypeError, match="set"):
        graph.maximum({1, 2, 3, 4})


def test_far_more_threads_than_cores_are_not_started():
    assert mce.Graph([(1, 2)]).count(threads=10**6) == 1


def test_independent_sets_of_a_size_are_counted_without_the_whole_complement():
    graph = mce.Graph([*((2 * pair, 2 * pair + 1) for pair in range(11_000)), ("a", "b"), ("b", "c")])
    assert graph.histogram(complement=True, max_size=11_001) == {11_001: 2**11_000}
    assert graph.count(complement=True, min_size=11_002) == 2**11_000
