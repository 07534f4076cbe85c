"""Which names the vertices get, and sources that come as several files."""

import pickle

import igraph
import networkx as nx
import pytest

import mce_cliques as mce

PATH = [("a", "b", 0.9), ("b", "c", None), ("c", "d", 0.1)]


def named_networkx():
    graph = nx.Graph([(0, 1, {"weight": 0.9}), (1, 2), (2, 3, {"weight": 0.1})])
    nx.set_node_attributes(graph, dict(enumerate("abcd")), "name")
    return graph


@pytest.mark.parametrize("source", [named_networkx(), igraph.Graph.TupleList(PATH, weights=True)])
def test_label_names_the_vertices_of_a_library_graph(source, canonical):
    def cliques(**keywords):
        return canonical(mce.Graph(source, label="name", **keywords).cliques())

    assert cliques() == canonical(["ab", "bc", "cd"])
    assert cliques(vertices=["a", "b", "d"]) == canonical(["ab", "d"])
    assert cliques(min_weight=0.5, drop_missing=True) == canonical(["ab", "c", "d"])
    with pytest.raises(ValueError, match="attribute 'gene'"):
        mce.Graph(source, label="gene")
    with pytest.raises(ValueError, match="names none of the graph's vertices"):
        mce.Graph(source, vertices=["a", "b"])


def test_label_must_tell_the_vertices_apart():
    graph = named_networkx()
    graph.nodes[3]["name"] = "a"
    with pytest.raises(ValueError, match="2 vertices have the name 'a'"):
        mce.Graph(graph, label="name")


def test_edges_of_an_undirected_graph_are_mutual(karate):
    for edges in [karate.edges, karate.edges(data=True), nx.MultiGraph(karate).edges]:
        assert mce.Graph(edges, mutual=True).count() == 36
    assert mce.Graph(nx.DiGraph([(1, 2), (2, 3), (1, 3)]).edges, mutual=True).maximum() in [(1,), (2,), (3,)]


def test_several_paths_are_one_graph(tmp_path, canonical):
    paths = [tmp_path / "a.txt", tmp_path / "b.txt"]
    paths[0].write_text("1 2\n2 3\n")
    paths[1].write_text("1 3\n")
    for source in [paths, tuple(map(str, paths))]:
        copy = pickle.loads(pickle.dumps(mce.Graph(source)))
        assert canonical(copy.cliques()) == canonical([(1, 2, 3)])
