"""NumPy arrays and SciPy sparse matrices as edges. It is imported only once there is such a source."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy

from ._keywords import Reading
from ._prepared import Edges, IntegerEdges, NumberedEdges
from ._rows import numbered

#: Work is cut into pieces of about this many cells, so that an interrupt is seen soon.
_PIECE = 1 << 18


def from_array(array: Any, reading: Reading) -> Edges:
    reading.refuse_others("an array", "input_format")
    array, form = numpy.asarray(array), reading.input_format
    if array.size == 0:
        return numbered([], reading)
    if array.ndim != 2 or form not in (None, "edges", "matrix"):
        raise ValueError(
            f'an array must have two dimensions, and be "edges" or a "matrix"; this is {array.shape}'
        )
    rows, width = array.shape
    if form is None and rows == width and (width > 3 or (width == 3 and _looks_like_matrix(array))):
        form = "matrix"
    if form == "matrix":
        return from_matrix(array, None, reading)
    if form is None and (rows, width) == (2, 3):
        raise ValueError(
            'a 2 by 3 array may hold two edges or three; give input_format="edges" for a row an edge'
        )
    if rows == 2 and width > 3:
        array = array.T
    elif width not in (2, 3):
        raise ValueError(f"an array of shape {array.shape} is neither a row an edge nor a square matrix")
    return from_ends(array[:, :2], array[:, 2] if array.shape[1] == 3 else None, reading)


def _looks_like_matrix(square: Any) -> bool:
    return bool((square == square.T).all() or numpy.isin(square, (0, 1)).all())


def from_ends(ends: Any, weights: Any, reading: Reading) -> Edges:
    if ends.dtype.kind == "f":
        if not (numpy.abs(ends) <= 2**53).all() or (ends != numpy.floor(ends)).any():
            raise ValueError("the ends of the edges are not all whole numbers, so they cannot be vertices")
        ends = ends.astype(numpy.int64)
    is_plain = not (reading.filters or reading.mutual) and reading.vertices is None
    if is_plain and ends.dtype.kind in "iu" and numpy.can_cast(ends.dtype, numpy.int64):
        return IntegerEdges(ends.astype(numpy.int64, copy=False).tobytes())
    columns = [_cells(ends[:, 0]), _cells(ends[:, 1])] + ([] if weights is None else [weights_of(weights)])
    return numbered(zip(*columns, strict=True), reading)


def _cells(column: Any) -> Iterator[Any]:
    for start in range(0, len(column), _PIECE):
        yield from column[start : start + _PIECE].tolist()


def weights_of(column: Any) -> Iterator[Any]:
    """The float32 nearest to 0.7 is 0.7, as in a file, and not a little less."""
    return (float(str(weight)) for weight in column) if column.dtype == numpy.float32 else _cells(column)


def from_matrix(matrix: Any, labels: list[Any] | None, reading: Reading) -> Edges:
    size = _side(matrix)
    if matrix.dtype.kind not in "biuf":
        raise ValueError(f"a matrix must hold numbers, not {matrix.dtype}")
    zero_is_distance = reading.max_weight is not None and reading.keeps(0)
    if (
        zero_is_distance
        and reading.min_weight is None
        and 2 * (matrix.size - numpy.count_nonzero(matrix) - size) > size * (size - 1)
    ):
        raise ValueError(
            "most cells are zero; give min_weight=0 if those are edges, or min_weight=1e-300 if not"
        )
    step, pieces = max(1, _PIECE // max(1, size)), [numpy.empty((0, 2), numpy.uint32)]
    for start in range(0, size, step):
        cells = matrix[start : start + step]
        is_edge = (cells == cells) & reading.keeps(cells) & (zero_is_distance or cells != 0)
        pieces.append((numpy.argwhere(is_edge) + numpy.array([start, 0])).astype(numpy.uint32))
    return _from_places(numpy.concatenate(pieces), size, labels, reading)


def from_sparse(matrix: Any, reading: Reading) -> Edges:
    reading.refuse_others("a sparse matrix")
    size, entries = _side(matrix), matrix.tocoo(copy=reading.filters)
    if reading.filters:
        entries.sum_duplicates()
    places = numpy.empty((len(entries.data), 2), numpy.uint32)
    places[:, 0], places[:, 1] = entries.row, entries.col
    return _from_places(
        places[reading.keeps(entries.data)] if reading.filters else places, size, None, reading
    )


def _side(matrix: Any) -> int:
    if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1] or matrix.shape[0] >= 2**32:
        raise ValueError(f"a matrix must be square, with fewer than 2**32 rows; this is {matrix.shape}")
    return int(matrix.shape[0])


def _from_places(places: Any, size: int, labels: list[Any] | None, reading: Reading) -> Edges:
    if labels is not None and len(set(labels)) < size:
        raise ValueError("two rows of the matrix have the same label")
    if reading.vertices is None:
        return NumberedEdges(places.tobytes(), size, labels, reading.mutual)
    names = range(size) if labels is None else labels
    rows = ((names[first], names[second]) for first, second in _cells(places))
    return numbered(rows, Reading(vertices=reading.vertices, mutual=reading.mutual))
