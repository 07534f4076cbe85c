"""Data frames as edges. Where the columns are in doubt it refuses, and says how to name them."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

from . import _native
from ._keywords import Column, Reading
from ._prepared import Edges
from ._rows import numbered

#: Rows become Python objects this many at a time.
_PIECE = 1 << 16
#: The rows by which a column is judged.
_SAMPLE = 1000


class Frame(NamedTuple):
    names: list[Any]
    rows: int
    #: Some rows of the column at a place, as Python objects.
    cells: Callable[[int, slice], list[Any]]
    #: The whole column at a place, for `numpy.asarray`.
    column: Callable[[int], Any]


def from_pandas(frame: Any, reading: Reading) -> Edges:
    reading.refuse_others("a data frame", "columns", "weight_column", "input_format")
    names = frame.columns.tolist()
    is_square = len(frame) == len(names) > 0 and frame.index.tolist() == names and reading.columns is None
    # Two or three edges under the default labels have that shape too.
    is_labelled = len(names) > 3 or names != list(range(len(names)))
    if reading.input_format == "matrix" or (reading.input_format is None and is_square and is_labelled):
        from ._arrays import from_matrix

        if set(frame.index) == set(names):
            frame = frame if is_square else frame.loc[names]
        elif frame.index.tolist() != list(range(len(frame))):
            raise ValueError("the rows and the columns of the matrix have different labels")
        cells = frame.to_numpy()
        return from_matrix(
            cells if cells.dtype.kind in "biuf" else frame.astype(float).to_numpy(), names, reading
        )

    def column(place: int) -> Any:
        return frame.iloc[:, place]

    return _edges(
        Frame(names, len(frame), lambda place, rows: column(place).iloc[rows].tolist(), column), reading
    )


def from_polars(frame: Any, reading: Reading) -> Edges:
    reading.refuse_others("a polars frame", "columns", "weight_column")
    frame = frame.collect() if hasattr(type(frame), "collect") else frame
    column = frame.to_series
    return _edges(
        Frame(frame.columns, len(frame), lambda place, rows: column(place)[rows].to_list(), column), reading
    )


def from_arrow(source: Any, reading: Reading) -> Edges:
    import pyarrow

    reading.refuse_others("an Arrow table", "columns", "weight_column")
    table = pyarrow.table(source)
    column = table.column
    names = table.column_names
    return _edges(
        Frame(names, len(table), lambda place, rows: column(place)[rows].to_pylist(), column), reading
    )


def _edges(frame: Frame, reading: Reading) -> Edges:
    if reading.input_format not in (None, "edges"):
        raise ValueError(f'a data frame holds "edges" or a "matrix", not {reading.input_format!r}')
    places = [_place(frame, column) for column in reading.columns] if reading.columns else _ends(frame)
    if reading.filters:
        places.append(_weights(frame, places, reading))
    elif "numpy" in sys.modules and all(_kinds(frame, place) == {int} for place in places):
        import numpy

        from ._arrays import from_ends

        ends = numpy.column_stack([numpy.asarray(frame.column(place)) for place in places])
        if ends.dtype.kind in "iu":
            return from_ends(ends, None, reading)
    return numbered(_rows(frame, places), reading)


def _rows(frame: Frame, places: list[int]) -> Iterator[tuple[Any, ...]]:
    for start in range(0, frame.rows, _PIECE):
        yield from zip(*(frame.cells(place, slice(start, start + _PIECE)) for place in places), strict=True)


def _place(frame: Frame, column: Column) -> int:
    """A name comes first. Otherwise a number counts from 1, as it does for a file."""
    if column in frame.names:
        return frame.names.index(column)
    if isinstance(column, int) and 1 <= column <= len(frame.names):
        return column - 1
    raise ValueError(f"the table has no column {column!r}; it has {frame.names[:20]!r}")


def _kinds(frame: Frame, place: int) -> set[type]:
    """The types of the first cells, with whole floats as `int`, and without those that are missing."""
    cells = [cell for cell in frame.cells(place, slice(_SAMPLE)) if cell is not None]
    floats = [cell for cell in cells if isinstance(cell, float) and cell == cell]
    others = {type(cell) for cell in cells if not isinstance(cell, float)}
    return others | {int if cell.is_integer() else float for cell in floats}


def _ends(frame: Frame) -> list[int]:
    if len(frame.names) < 2:
        raise ValueError("a table of edges needs two columns")
    named = _native.named_column_pairs([str(name) for name in frame.names])
    places = named[0] if named else [0, 1]
    kinds = [_kinds(frame, place) for place in places]
    is_clear = len(frame.names) == 2 or len(named) == 1
    if not (is_clear or named):
        leading = frame.cells(0, slice(_SAMPLE))
        is_index = kinds[0] == {int} and len(leading) > 3 and leading == list(range(len(leading)))
        is_clear = kinds[0] == kinds[1] and not is_index and frame.rows != len(frame.names) > 2
        is_clear |= frame.rows == len(frame.names) and kinds[0] == kinds[1] == {str}
    if not is_clear or float in kinds[0] | kinds[1]:
        raise ValueError(
            f"cannot tell which two of the columns {frame.names[:20]!r} hold the vertices; name them with "
            '`columns`, or give a matrix as a pandas frame or a NumPy array with input_format="matrix"'
        )
    return places


def _weights(frame: Frame, ends: list[int], reading: Reading) -> int:
    if reading.weight_column is not None:
        return _place(frame, reading.weight_column)
    others = [place for place in range(len(frame.names)) if place not in ends]
    named = [place for place in others if str(frame.names[place]).lower() == "weight"]
    candidates = named or [place for place in others if str not in _kinds(frame, place)]
    if len(candidates) != 1:
        raise ValueError(
            f"cannot tell which of {frame.names[:20]!r} is the weight; name it with `weight_column`"
        )
    return candidates[0]
