"""The weights of vertices, as the labels and exact decimal text that the extension takes."""

from __future__ import annotations

import math
import numbers
from typing import Any

from ._prepared import Prepared, PreparedObjects


def labelled_weights(prepared: Prepared, weights: Any) -> list[tuple[str, str]]:
    """`weights` maps vertices to numbers, or is a sequence for the vertices 0, 1, 2 and so on."""
    by_vertex = dict(weights.items() if hasattr(weights, "items") else enumerate(weights))
    if not isinstance(prepared, PreparedObjects):
        return [(str(vertex), _decimal(vertex, weight)) for vertex, weight in by_vertex.items()]
    for vertex in prepared.vertices:
        if vertex not in by_vertex:
            raise ValueError(f"`weights` has none for the vertex {vertex!r}")
    return [
        (str(number), _decimal(vertex, by_vertex[vertex])) for number, vertex in enumerate(prepared.vertices)
    ]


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
