"""Data frames and arrays as tables for the library, which reads them as it does a file."""

from __future__ import annotations

import sys
from collections.abc import Callable, Hashable, Iterable, Sequence
from numbers import Integral
from typing import Any, NamedTuple

from . import _native
from ._edges import FrameEdges, FrameHead, spellings
from ._keywords import Column, Reading
from ._rows import is_missing, listed_vertices

#: Cells become Python objects this many at a time, so that an interrupt is seen soon.
_PIECE = 1 << 16


class Frame(NamedTuple):
    #: Those of the index come first. An array has none.
    names: list[Any] | None
    index_levels: int
    rows: int
    width: int
    #: Some rows of the column at a place, as Python objects.
    cells: Callable[[int, slice], list[Any]]
    #: The whole column at a place, for `numpy.asarray`.
    column: Callable[[int], Any]
    array: Any = None


def of_pandas(frame: Any) -> Frame:
    levels = frame.index.nlevels
    names = ["" if name is None else name for name in frame.index.names] + frame.columns.tolist()

    def column(place: int) -> Any:
        return frame.index.get_level_values(place) if place < levels else frame.iloc[:, place - levels]

    def cells(place: int, rows: slice) -> Any:
        part = frame.index[rows].get_level_values(place) if place < levels else column(place).iloc[rows]
        return part.tolist()

    return Frame(names, levels, len(frame), len(names), cells, column)


def of_polars(frame: Any) -> Frame:
    frame = frame.collect() if hasattr(type(frame), "collect") else frame
    column = frame.to_series
    return Frame(
        frame.columns, 0, len(frame), frame.width, lambda place, rows: column(place)[rows].to_list(), column
    )


def of_arrow(source: Any) -> Frame:
    import pyarrow

    table = pyarrow.table(source)
    # pandas stores its index last, or else only the rule of a range.
    names, columns, levels = table.column_names, table.columns, 0
    for level in (table.schema.pandas_metadata or {}).get("index_columns", ()):
        if isinstance(level, str) and level in names:
            name, column = level, columns.pop(names.index(level))
            names.remove(level)
        elif isinstance(level, dict) and len(
            numbers := range(level["start"], level["stop"], level["step"])
        ) == len(table):
            if level["name"] is None and len(table) != len(names):
                continue
            name, column = level["name"] or "", pyarrow.array(numbers)
        else:
            continue
        names.insert(levels, name)
        columns.insert(levels, column)
        levels += 1
    return Frame(
        names,
        levels,
        len(table),
        len(names),
        lambda place, rows: columns[place][rows].to_pylist(),
        columns.__getitem__,
    )


def of_rows(rows: Sequence[Sequence[Any]], names: list[Any] | None = None, index_levels: int = 0) -> Frame:
    def cells(place: int, wanted: slice) -> list[Any]:
        return [row[place] for row in rows[wanted]]

    return Frame(names, index_levels, len(rows), len(rows[0]), cells, lambda place: None)


def head_of(frame: Frame) -> FrameHead:
    rows, width = _native.sample_size(frame.width)
    columns = (map(_text, frame.cells(place, slice(rows))) for place in range(width))
    names = None if frame.names is None else list(map(str, frame.names))
    return FrameHead(names, frame.index_levels, (frame.rows, frame.width), list(zip(*columns, strict=True)))


def is_matrix(frame: Frame) -> bool:
    try:
        return _native.frame_columns(head_of(frame), Reading())[0] == "matrix"
    except ValueError:
        return False


def edges_of_frame(frame: Frame, reading: Reading) -> FrameEdges:
    """Only the columns that the library will read are converted."""
    reading.refuse_others("a table", "columns", "weight_column", "input_format")
    listed = listed_vertices(reading)
    reading = reading._replace(
        columns=reading.columns and (_number(frame, reading.columns[0]), _number(frame, reading.columns[1])),
        weight_column=None if reading.weight_column is None else _number(frame, reading.weight_column),
        vertices=None,
    )
    head = head_of(frame)
    shape, label_places, value_places = _native.frame_columns(head, reading)
    if shape == "transposed":
        by_rows = reading._replace(columns=(1, 2), input_format=None, vertices=listed)
        return edges_of_frame(_transposed(frame, value_places[0]), by_rows)

    columns: dict[int, Any] = {place: _numbers(frame, place, "iu") for place in label_places}
    numbers = {vertex: number for number, vertex in enumerate(listed or ())}
    if None in columns.values() or not all(isinstance(vertex, Integral) for vertex in numbers):
        columns = {place: ("label", _numbered(frame, place, numbers)) for place in label_places}
    texts: dict[Hashable, int] = {}
    for place in value_places:
        columns[place] = _numbers(frame, place, "biuf") or ("text", _numbered(frame, place, texts))

    labels = spellings([vertex for vertex in numbers if not is_missing(vertex)], may_be_empty=False)
    vertices = dict(zip(labels, (vertex for vertex in numbers if not is_missing(vertex)), strict=True))
    if shape == "matrix" and frame.names:
        vertices = {str(name): name for name in frame.names[len(label_places) :]} | vertices
    spelled = iter(labels)
    labels = ["" if is_missing(vertex) else next(spelled) for vertex in numbers]
    listed_labels = None if listed is None else labels[: len(listed)]
    return FrameEdges(head, columns, labels, list(map(_text, texts)), listed_labels, reading, vertices)


def _transposed(frame: Frame, first: int) -> Frame:
    if frame.array is not None:
        return of_array(frame.array.T)
    return of_rows([frame.cells(place, slice(2)) for place in range(first, frame.width)])


def of_array(cells: Any) -> Frame:
    """A whole float is the same vertex as the integer, since ends and weights have one type."""

    def column(place: int) -> Any:
        values = cells[:, place]
        is_whole = (
            values.dtype.kind == "f" and (abs(values) <= 2**53).all() and (values == values.round()).all()
        )
        return values.astype("int64") if is_whole else values

    def some(place: int, rows: slice) -> Any:
        return [
            int(cell) if isinstance(cell, float) and cell.is_integer() else cell
            for cell in cells[rows, place].tolist()
        ]

    return Frame(None, 0, len(cells), cells.shape[1], some, column, cells)


def _number(frame: Frame, column: Column) -> Column:
    """A name comes first. Otherwise a number counts from 1, as it does for a file, with any index last."""
    names = frame.names or []
    names = names[frame.index_levels :] + names[: frame.index_levels]
    return names.index(column) + 1 if column in names else column


def _text(cell: Any) -> str:
    return cell if type(cell) is str else "" if is_missing(cell) else str(_hashable(cell))


def _hashable(cell: Any) -> Any:
    """A list of neighbours becomes the text that a file would have."""
    if hasattr(type(cell), "__array__") and cell.ndim:
        cell = cell.tolist()
    return str(list(cell)) if isinstance(cell, list | set) else str(cell) if isinstance(cell, dict) else cell


def _numbers(frame: Frame, place: int, kinds: str) -> tuple[str, bytes] | None:
    """The column as native numbers, if it has one of these kinds of NumPy's."""
    if "numpy" not in sys.modules or (column := frame.column(place)) is None:
        return None
    if not all(isinstance(cell, int | float | None) for cell in frame.cells(place, slice(1))):
        return None
    values = sys.modules["numpy"].asarray(column)
    kind = values.dtype.kind
    # Labels past 63 bits are text to the library.
    if kind not in kinds or (kind == "u" and values.max(initial=0) >= 2**63):
        return None
    name = "int64" if kind in "iu" else "float32" if values.itemsize <= 4 else "float64"
    return name, values.astype(name, copy=False).tobytes()


def _numbered(frame: Frame, place: int, numbers: dict[Hashable, int]) -> bytes:
    """Gives each cell the number that it has in `numbers`, or else the next."""
    codes = bytearray()
    for start in range(0, frame.rows, _PIECE):
        cells: Iterable[Any] = frame.cells(place, slice(start, start + _PIECE))
        try:
            codes += _native.number_cells(cells, numbers)
        except TypeError:
            codes += _native.number_cells(map(_hashable, cells), numbers)
    return bytes(codes)
