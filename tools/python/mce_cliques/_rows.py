"""Rows of Python objects as numbered edges, by the keywords that apply to any source."""

from __future__ import annotations

import math
from array import array
from collections.abc import Hashable, Iterable, Iterator, Mapping
from typing import Any

from . import _native
from ._edges import NumberedEdges, is_path
from ._keywords import Reading


def listed_vertices(reading: Reading) -> list[Hashable] | None:
    if reading.vertices is None:
        return None
    if is_path(reading.vertices):
        raise TypeError("`vertices` must be the vertices themselves, since the source is not a file")
    return list(dict.fromkeys(reading.vertices))


def numbered(rows: Iterable[Any], reading: Reading, vertices: Iterable[Hashable] = ()) -> NumberedEdges:
    """A row is two vertices, and then a weight or attributes. `vertices` are kept even without an edge."""
    listed = listed_vertices(reading)
    is_closed = listed is not None
    numbers = {
        vertex: number for number, vertex in enumerate(dict.fromkeys(vertices) if listed is None else listed)
    }
    weights = array("d")

    def weighed() -> Iterator[tuple[Any, Any]]:
        for first, second, *rest in rows:
            if not is_closed or (first in numbers and second in numbers):
                weights.append(_weight(rest, reading))
                yield first, second

    pairs = _native.number_pairs(weighed() if reading.reads_weights else rows, numbers, is_closed)
    if not set(map(type, numbers)) <= {int, str} and any(map(is_missing, numbers)):
        raise ValueError("an edge lacks one of its vertices; drop the rows with None, NaN or NA")
    column = ("float64", weights.tobytes()) if reading.reads_weights else None
    return NumberedEdges(
        pairs, len(numbers), list(numbers), reading._replace(vertices=None) if is_closed else reading, column
    )


def is_missing(vertex: Any) -> bool:
    is_nan = isinstance(vertex, float) and vertex != vertex
    return vertex is None or is_nan or type(vertex).__name__ in ("NAType", "NaTType")


def _weight(after_ends: list[Any], reading: Reading) -> float:
    """NaN where there is none."""
    weight: Any = after_ends[0] if len(after_ends) == 1 else None
    if isinstance(weight, Mapping):
        weight = weight.get("weight" if reading.weight_column is None else reading.weight_column)
    if isinstance(weight, str):
        raise ValueError(
            f"the weight {weight!r} is no number; convert it, or name another with `weight_column`"
        )
    # The float32 nearest to 0.7 is 0.7, as in a file, and not a little less.
    return (
        math.nan
        if is_missing(weight)
        else float(str(weight) if type(weight).__name__ == "float32" else weight)
    )
