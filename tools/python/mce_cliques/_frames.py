"""Data frames as edges. Their columns are chosen by the rule for a table in a file."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

from . import _native
from ._keywords import Column, Reading
from ._prepared import Edges
from ._reporter import note
from ._rows import is_missing, numbered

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


class EdgeColumns(NamedTuple):
    ends: list[int]
    #: For each end, the columns within which its label counts, as a person's does within a family.
    scopes: list[list[int]]
    #: Whether a label stands alone for as long as it keeps to one scope.
    may_stand_alone: bool
    weight: int | None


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
    columns = _columns(frame, reading)
    if any(columns.scopes) and not (columns.may_stand_alone and _has_one_scope_a_label(frame, columns)):
        ends = [
            _scoped_labels(frame, [*scope, end])
            for scope, end in zip(columns.scopes, columns.ends, strict=True)
        ]
    else:
        if columns.weight is None and (integers := _integer_ends(frame, columns.ends)) is not None:
            from ._arrays import from_ends

            return from_ends(integers, None, reading)
        ends = [_cells(frame, end) for end in columns.ends]
    weights = [] if columns.weight is None else [_weights(frame, columns.weight)]
    return numbered(zip(*ends, *weights, strict=True), reading)


def _integer_ends(frame: Frame, places: list[int]) -> Any:
    if "numpy" not in sys.modules or any(_kinds(frame, place) != {int} for place in places):
        return None
    import numpy

    ends = numpy.column_stack([numpy.asarray(frame.column(place)) for place in places])
    return ends if ends.dtype.kind in "iu" else None


def _cells(frame: Frame, place: int) -> Iterator[Any]:
    for start in range(0, frame.rows, _PIECE):
        yield from frame.cells(place, slice(start, start + _PIECE))


def _weights(frame: Frame, place: int) -> Iterator[Any]:
    if "numpy" in sys.modules:
        import numpy

        from ._arrays import weights_of

        if (column := numpy.asarray(frame.column(place))).dtype == numpy.float32:
            return weights_of(column)
    return _cells(frame, place)


def _scoped_labels(frame: Frame, places: list[int]) -> Iterator[str | None]:
    for cells in zip(*(_cells(frame, place) for place in places), strict=True):
        yield None if is_missing(cells[-1]) else ":".join(map(str, cells))


def _has_one_scope_a_label(frame: Frame, columns: EdgeColumns) -> bool:
    scope_of: dict[Any, list[Any]] = {}
    return all(
        scope_of.setdefault(label, owners) == owners
        for end, scope in zip(columns.ends, columns.scopes, strict=True)
        for label, *owners in zip(*(_cells(frame, place) for place in [end, *scope]), strict=True)
    )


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


def _columns(frame: Frame, reading: Reading) -> EdgeColumns:
    if len(frame.names) < 2:
        raise ValueError("a table of edges needs two columns")
    stated = [_place(frame, column) for column in reading.columns or ()]
    if len(frame.names) == 2 and not stated:
        if float in _kinds(frame, 0) | _kinds(frame, 1):
            raise ValueError(
                f"{frame.names!r} hold measurements; if they are vertices, name them with `columns`"
            )
        stated = [0, 1]
    weight = None if reading.weight_column is None else _place(frame, reading.weight_column)
    if stated and (weight is not None or not reading.filters):
        return EdgeColumns(stated, [[], []], True, weight)

    sample = zip(*(frame.cells(place, slice(_SAMPLE)) for place in range(len(frame.names))), strict=True)
    rows = [
        list(map(str, frame.names)),
        *(["NA" if is_missing(cell) else str(cell) for cell in row] for row in sample),
    ]
    by_number = reading._replace(
        columns=(stated[0] + 1, stated[1] + 1) if stated else None,
        weight_column=None if weight is None else weight + 1,
        vertices=None,
    )
    columns = EdgeColumns(*_native.frame_columns(rows, frame.rows <= _SAMPLE, by_number))
    if columns.weight is not None and columns.weight >= len(frame.names):
        raise ValueError(f"none of {frame.names[:20]!r} is a weight; name it with `weight_column`")
    weighing = "" if columns.weight is None else f", and weights in {frame.names[columns.weight]!r}"
    note(f"read the table with endpoints in {[frame.names[end] for end in columns.ends]!r}{weighing}")
    return columns
