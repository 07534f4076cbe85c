"""What kind of thing a graph is made from. Telling imports no library, since its user has already."""

from __future__ import annotations

import itertools
import os
import sys
from collections.abc import Iterable, Mapping
from typing import Any

from . import _frames, _libraries
from ._edges import Edges, FileEdges, is_path
from ._keywords import Reading
from ._rows import numbered

#: The edges of an undirected networkx graph, which lists each once and means both directions.
_UNDIRECTED_VIEWS = ("EdgeView", "EdgeDataView", "MultiEdgeView", "MultiEdgeDataView")


def _is_instance(source: object, module: str, *names: str) -> bool:
    return isinstance(source, tuple(getattr(sys.modules.get(module), name, ()) for name in names))


def _paths(source: Any) -> list[Any]:
    """Strings that name no file are more likely to be meant as edges, and are refused as such."""
    if is_path(source):
        return [source]
    if not isinstance(source, list | tuple) or not all(map(is_path, source)):
        return []
    are_files = any(isinstance(path, os.PathLike) or os.path.exists(path) for path in source)
    return list(source) if are_files else []


def edges_of(source: Any, reading: Reading) -> Edges:
    # Small graphs mostly come as pairs, and the other tests would take longer than their search.
    is_pair = type(source) is list and source and type(source[0]) is tuple and len(source[0]) == 2
    if is_pair and reading.is_plain:
        return numbered(source, reading)
    reading.check()
    if paths := _paths(source):
        if not (reading.vertices is None or is_path(reading.vertices)):
            raise TypeError(
                "`vertices` must be the path of a file with a label a line, as the source is a file"
            )
        return FileEdges([os.fsdecode(path) for path in paths], reading)
    if _is_instance(source, "networkx", "Graph"):
        return _libraries.from_networkx(source, reading)
    if _is_instance(source, "igraph", "Graph"):
        return _libraries.from_igraph(source, reading)
    if (frame := _frame_of(source)) is not None:
        return _frames.edges_of_frame(frame, reading)
    if _is_instance(source, "scipy.sparse", "spmatrix", "sparray"):
        from ._arrays import from_sparse

        return from_sparse(source, reading)
    if _is_instance(source, "numpy", "ndarray") and (source.ndim != 1 or source.dtype.kind not in "OV"):
        from ._arrays import from_array

        return from_array(source, reading)
    if _is_instance(source, "networkx.classes.reportviews", *_UNDIRECTED_VIEWS):
        reading = reading._replace(mutual=False)
    if _is_instance(source, "networkx.classes.reportviews", "OutEdgeView"):
        source = iter(source)
    if isinstance(source, Mapping) or not isinstance(source, Iterable):
        raise TypeError(
            "a graph is made from a path, a networkx or igraph graph, a matrix, a table or pairs, "
            f"not from {type(source).__name__}"
        )
    rows = iter(source)
    first = list(itertools.islice(rows, 1))
    rows = itertools.chain(first, rows)
    # These are the rows of `itertuples()`, which puts the index first.
    if first and type(first[0]).__name__ == "Pandas" and hasattr(first[0], "_fields"):
        names = ["" if name == "Index" else name for name in first[0]._fields]
        return _frames.edges_of_frame(_frames.of_rows(list(rows), names, int(names[0] == "")), reading)
    reading.refuse_others("pairs", "weight_column")
    return numbered(rows, reading)


def _frame_of(source: Any) -> _frames.Frame | None:
    if _is_instance(source, "pandas", "DataFrame"):
        return _frames.of_pandas(source)
    if _is_instance(source, "pandas", "Series"):
        return _frames.of_pandas(source.to_frame()) if source.index.nlevels > 1 else None
    if _is_instance(source, "polars", "DataFrame", "LazyFrame"):
        return _frames.of_polars(source)
    if hasattr(source, "__arrow_c_stream__") and not _is_instance(source, "polars", "Series"):
        return _frames.of_arrow(source)
    if not isinstance(source, list | tuple) or len(source) < 3:
        return None
    if not all(isinstance(row, list | tuple) and len(row) == len(source) for row in source):
        return None
    # Three rows of three are also three weighted edges, which they stay unless they show a matrix.
    square = _frames.of_rows(source)
    return square if _frames.is_matrix(square) else None
