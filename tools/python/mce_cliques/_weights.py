"""The weights of vertices, as the labels and exact decimal text that the extension takes."""

from __future__ import annotations

import math
import numbers
from collections.abc import Iterable, Set
from typing import Any, cast

from ._prepared import Prepared, PreparedCells, PreparedObjects


def labelled_weights(prepared: Prepared, weights: Any) -> list[tuple[str, str]]:
    """`weights` is a mapping, pairs of vertex and number, or a sequence for the vertices from 0 on."""
    by_vertex: dict[Any, Any] = {}
    for vertex, weight in _pairs(weights):
        if vertex in by_vertex and by_vertex[vertex] != weight:
            raise ValueError(
                f"the vertex {vertex!r} has two weights, {by_vertex[vertex]} and {weight}; keep one"
            )
        by_vertex[vertex] = weight
    if isinstance(prepared, PreparedCells):
        labels = {vertex: prepared.label_of(vertex) for vertex in by_vertex}
        return [
            (label, _decimal(vertex, by_vertex[vertex]))
            for vertex, label in labels.items()
            if label is not None
        ]
    if not isinstance(prepared, PreparedObjects):
        return [(str(vertex), _decimal(vertex, weight)) for vertex, weight in by_vertex.items()]
    for vertex in prepared.vertices:
        if vertex not in by_vertex:
            raise ValueError(f"`weights` has none for the vertex {vertex!r}")
    return [
        (str(number), _decimal(vertex, by_vertex[vertex])) for number, vertex in enumerate(prepared.vertices)
    ]


def _pairs(weights: Any) -> Iterable[tuple[Any, Any]]:
    if hasattr(weights, "items"):
        return cast("Iterable[tuple[Any, Any]]", weights.items())
    items = list(weights)
    if all(isinstance(item, tuple) and len(item) == 2 for item in items):
        return items
    if isinstance(weights, Set):
        raise TypeError("`weights` must say which vertex has which weight, and a set does not")
    return enumerate(items)


def _decimal(vertex: Any, weight: Any) -> str:
    if not isinstance(weight, numbers.Number) or isinstance(weight, complex):
        raise TypeError(f"the weight of the vertex {vertex!r} is {weight!r}, which is no number")
    number: Any = weight
    if number != number or not 0 <= number < math.inf:
        raise ValueError(
            f"the weight of the vertex {vertex!r} is {weight!r}; it must be finite and not negative"
        )
    if isinstance(number, numbers.Integral):
        return str(int(number))
    return str(float(number) if isinstance(number, numbers.Rational) else number)
