"""Rows of Python objects as numbered edges, by the keywords that apply to any source."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator, Mapping
from typing import Any

from . import _native
from ._keywords import Reading
from ._prepared import NumberedEdges, is_path


def numbered(rows: Iterable[Any], reading: Reading, vertices: Iterable[Hashable] = ()) -> NumberedEdges:
    """A row is two vertices, and then a weight or attributes. `vertices` are kept even without an edge."""
    is_closed = reading.vertices is not None
    if is_path(reading.vertices):
        raise TypeError("`vertices` must be the vertices themselves, since the source is not a file")
    listed = dict.fromkeys(reading.vertices if is_closed else vertices)
    numbers = {vertex: number for number, vertex in enumerate(listed)}
    pairs = _native.number_pairs(_filtered(rows, reading) if reading.filters else rows, numbers, is_closed)
    if any(map(is_missing, numbers)):
        raise ValueError("an edge lacks one of its vertices; drop the rows with None, NaN or NA")
    return NumberedEdges(pairs, len(numbers), list(numbers), reading.mutual)


def is_missing(vertex: Any) -> bool:
    is_nan = isinstance(vertex, float) and vertex != vertex
    return vertex is None or is_nan or type(vertex).__name__ in ("NAType", "NaTType")


def _filtered(rows: Iterable[Any], reading: Reading) -> Iterator[tuple[Any, Any]]:
    """An edge that is left out becomes two loops, so that its ends stay as vertices."""
    attribute = "weight" if reading.weight_column is None else reading.weight_column
    for first, second, *rest in rows:
        weight = rest[0] if len(rest) == 1 else None
        weight = weight.get(attribute) if isinstance(weight, Mapping) else weight
        is_dropped = reading.drop_missing and is_missing(weight)
        if not is_dropped and (is_missing(weight) or isinstance(weight, str)):
            raise ValueError(
                f"the edge ({first!r}, {second!r}) has the weight {weight!r}, which is no number; "
                "drop or fill such rows, or name the weights with `weight_column`"
            )
        if not is_dropped and reading.keeps(weight):
            yield first, second
        else:
            yield first, first
            yield second, second
