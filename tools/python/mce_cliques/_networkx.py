"""The networkx backend. Its functions have networkx's names, arguments, results and errors."""

from __future__ import annotations

import itertools
import math
from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import Any

import networkx

from ._graph import Graph

#: Where each function takes cliques that the caller has found already.
_CLIQUES_PLACE = {"node_clique_number": 2, "k_clique_communities": 2}
#: For more than these, one search of the whole graph is quicker than one around each.
_FEW_NODES = 16
#: With fewer nodes, networkx has its answer before mce has the graph.
_LEAST_NODES = 40
#: A sum of weights up to this is exact.
_HEAVIEST_SUM = 10**37


class BackendGraph:
    """networkx keeps it until the graph changes. Attributes are read at each call, so none is stale."""

    __networkx_backend__ = "mce"

    def __init__(self, original: Any) -> None:
        self.original = original
        self._kept: Graph | None = None

    def prepared(self) -> Graph:
        graph = self._kept or Graph(self.original)
        # A view is frozen, and networkx does not tell it when the graph behind it changes.
        if not networkx.is_frozen(self.original):
            self._kept = graph
        return graph

    def is_directed(self) -> bool:
        return bool(self.original.is_directed())

    def is_multigraph(self) -> bool:
        return bool(self.original.is_multigraph())


def _lists(graph: Graph, **selection: Any) -> Iterator[list[Any]]:
    """networkx's callers number the cliques, and only one thread gives the same order each time."""
    return graph._tuples(graph._ask(1, None, None, **selection).cliques(), as_lists=True)


def _largest_around(graph: Any, node: Any) -> int:
    """It reads only the node's neighbours, so the rest of the graph need not be prepared."""
    around = set(graph[node]) - {node}
    pairs = [(first, second) for first in around for second in around.intersection(graph[first])]
    return 1 + (len(Graph(pairs).maximum()) if pairs else bool(around))


class Backend:
    def can_run(self, name: str, args: tuple[Any, ...], kwargs: Mapping[str, Any]) -> bool | str:
        graph = args[0] if args else kwargs.get("G")
        if graph is not None and graph.is_directed():
            return "the graph is directed"
        place = _CLIQUES_PLACE.get(name, len(args))
        if (args[place] if place < len(args) else kwargs.get("cliques")) is not None:
            return "the cliques are given"
        return True

    def should_run(self, name: str, args: tuple[Any, ...], kwargs: Mapping[str, Any]) -> bool | str:
        graph = args[0] if args else kwargs["G"]
        return len(getattr(graph, "original", graph)) >= _LEAST_NODES or "the graph is too small to gain"

    def convert_from_nx(self, graph: Any, **_attributes: Any) -> BackendGraph:
        return BackendGraph(graph)

    def convert_to_nx(self, result: Any, *, name: str | None = None) -> Any:
        return result.original if isinstance(result, BackendGraph) else result

    def find_cliques(self, G: BackendGraph, nodes: Any = None) -> Iterator[list[Any]]:
        if len(G.original) == 0:
            return
        wanted = [] if nodes is None else list(nodes)
        are_adjacent = (a != b and G.original.has_edge(a, b) for a, b in itertools.combinations(wanted, 2))
        if not (all(node in G.original for node in wanted) and all(are_adjacent)):
            raise ValueError(f"`nodes` must be a clique of the graph, and {nodes!r} is not")
        yield from _lists(G.prepared(), containing=wanted or None)

    def enumerate_all_cliques(self, G: BackendGraph) -> Iterator[list[Any]]:
        graph = G.prepared()
        for size in itertools.count(1):
            cliques = _lists(graph, all_cliques=True, min_size=size, max_size=size)
            if (first := next(cliques, None)) is None:
                return
            yield first
            yield from cliques

    def node_clique_number(
        self, G: BackendGraph, nodes: Any = None, cliques: None = None, separate_nodes: bool = False
    ) -> int | dict[Any, int]:
        is_one = nodes in G.original
        wanted = [nodes] if is_one else list(G.original if nodes is None else nodes)
        for node in wanted:
            if node not in G.original:
                raise networkx.NodeNotFound(f"the node {node!r} is not in the graph")
        if len(wanted) <= _FEW_NODES:
            sizes = {node: _largest_around(G.original, node) for node in wanted}
        else:
            table = G.prepared().per_vertex()
            sizes = {node: table[node][1] for node in wanted}
        return sizes[nodes] if is_one else defaultdict(int, sizes) if nodes is None else sizes

    def max_weight_clique(self, G: BackendGraph, weight: Any = "weight") -> tuple[list[Any], int]:
        if weight is None:
            largest = G.prepared().maximum()
            return list(largest), len(largest)
        weights = {}
        for node, attributes in G.original.nodes(data=True):
            if weight not in attributes:
                raise KeyError(f"the node {node!r} has no attribute {weight!r}")
            if not isinstance(attributes[weight], int):
                raise ValueError(f"the attribute {weight!r} of the node {node!r} must be an integer")
            # A node of negative weight is in no heaviest clique.
            weights[node] = max(0, attributes[weight])
        if sum(weights.values()) > _HEAVIEST_SUM:
            raise NotImplementedError("the weights are too large to add exactly")
        heaviest = [node for node in G.prepared().maximum(weights) if weights[node] > 0]
        return heaviest, sum(weights[node] for node in heaviest)

    def k_clique_communities(self, G: BackendGraph, k: int, cliques: None = None) -> Iterator[frozenset[Any]]:
        if k < 2:
            raise networkx.NetworkXError(f"k must be at least 2, not {k}")
        yield from G.prepared().communities(math.ceil(k))


backend = Backend()
