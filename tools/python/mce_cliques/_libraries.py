"""The graphs of networkx and igraph, as numbered edges."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Iterable, Sequence
from typing import Any

from . import _native
from ._edges import Edges, NumberedEdges, is_path
from ._keywords import Reading
from ._rows import is_missing, numbered


def from_networkx(graph: Any, reading: Reading) -> Edges:
    reading.refuse_others("a networkx graph", "weight_column", "label")
    reading = reading._replace(mutual=reading.mutual and graph.is_directed())
    numbers = {node: number for number, node in enumerate(graph)}
    vertices = list(numbers)
    if reading.label is not None:
        vertices = _checked_labels([value for _, value in graph.nodes(data=reading.label)], reading.label)
    if not reading.reads_weights and reading.vertices is None:
        pairs = _native.number_adjacency(graph.adjacency(), numbers)
        return NumberedEdges(pairs, len(numbers), vertices, reading)
    vertex_of = dict(zip(numbers, vertices, strict=True))
    rows = ((vertex_of[first], vertex_of[second], data) for first, second, data in graph.edges(data=True))
    return _filtered(rows, reading, vertices)


def from_igraph(graph: Any, reading: Reading) -> Edges:
    reading.refuse_others("an igraph graph", "weight_column", "label")
    reading = reading._replace(mutual=reading.mutual and graph.is_directed())
    labels = None
    if reading.label is not None:
        if reading.label not in graph.vertex_attributes():
            raise ValueError(f"the vertices have no attribute {reading.label!r} for `label`")
        labels = _checked_labels(graph.vs[reading.label], reading.label)
    if not reading.reads_weights and reading.vertices is None:
        return NumberedEdges(
            _native.pack_pairs(graph.get_edgelist, graph.ecount()), graph.vcount(), labels, reading
        )
    vertices = labels or range(graph.vcount())
    rows: Iterable[Any] = ((vertices[first], vertices[second]) for first, second in graph.get_edgelist())
    if reading.reads_weights:
        attribute = "weight" if reading.weight_column is None else reading.weight_column
        if attribute not in graph.edge_attributes():
            raise ValueError(
                f"the edges have no attribute {attribute!r}; name the weight with `weight_column`"
            )
        rows = ((*pair, weight) for pair, weight in zip(rows, graph.es[attribute], strict=True))
    return _filtered(rows, reading, vertices)


def _checked_labels(values: list[Any], attribute: str) -> list[Any]:
    if any(map(is_missing, values)):
        raise ValueError(f"some vertices lack the attribute {attribute!r} that `label` names")
    for value, count in Counter(values).most_common(1):
        if count > 1:
            raise ValueError(f"{count} vertices have the {attribute} {value!r}; give `label` a unique one")
    return values


def _filtered(rows: Iterable[Any], reading: Reading, vertices: Sequence[Hashable]) -> Edges:
    if reading.vertices is not None and not is_path(reading.vertices):
        reading = reading._replace(vertices=list(reading.vertices))
        if reading.vertices and vertices and set(reading.vertices).isdisjoint(vertices):
            raise ValueError(
                f"`vertices` names none of the graph's vertices, such as {vertices[0]!r}; "
                "if it holds the values of an attribute, name that with `label`"
            )
    return numbered(rows, reading, vertices)
