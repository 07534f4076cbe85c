"""What kind of thing a graph is made from. Telling imports no library, since its user has already."""

from __future__ import annotations

import os
import sys
from collections.abc import Iterable, Mapping
from typing import Any

from . import _frames, _native
from ._keywords import Reading
from ._prepared import Edges, FileEdges, NumberedEdges, is_path
from ._rows import numbered


def _is_instance(source: object, module: str, *names: str) -> bool:
    return isinstance(source, tuple(getattr(sys.modules.get(module), name, ()) for name in names))


def edges_of(source: Any, reading: Reading) -> Edges:
    reading.check()
    if is_path(source):
        if not (reading.vertices is None or is_path(reading.vertices)):
            raise TypeError(
                "`vertices` must be the path of a file with a label a line, as the source is a file"
            )
        return FileEdges(os.fsdecode(source), reading)
    if _is_instance(source, "networkx", "Graph"):
        return _from_networkx(source, reading)
    if _is_instance(source, "igraph", "Graph"):
        return _from_igraph(source, reading)
    if _is_instance(source, "pandas", "DataFrame"):
        return _frames.from_pandas(source, reading)
    if _is_instance(source, "polars", "DataFrame", "LazyFrame"):
        return _frames.from_polars(source, reading)
    if _is_instance(source, "scipy.sparse", "spmatrix", "sparray"):
        from ._arrays import from_sparse

        return from_sparse(source, reading)
    if _is_instance(source, "numpy", "ndarray") and (source.ndim != 1 or source.dtype.kind not in "OV"):
        from ._arrays import from_array

        return from_array(source, reading)
    if _is_instance(source, "networkx.classes.reportviews", "OutEdgeView"):
        source = iter(source)
    if _is_instance(source, "pandas", "Series") and source.index.nlevels == 2:
        source = ((*ends, weight) for ends, weight in source.items())
    is_series = _is_instance(source, "pandas", "Series") or _is_instance(source, "polars", "Series")
    if hasattr(source, "__arrow_c_stream__") and not is_series:
        return _frames.from_arrow(source, reading)
    if isinstance(source, Mapping) or not isinstance(source, Iterable):
        raise TypeError(
            "a graph is made from a path, a networkx or igraph graph, a matrix, a table or pairs, "
            f"not from {type(source).__name__}"
        )
    reading.refuse_others("pairs", "weight_column")
    return numbered(source, reading)


def _from_networkx(graph: Any, reading: Reading) -> Edges:
    reading.refuse_others("a networkx graph", "weight_column")
    reading = reading._replace(mutual=reading.mutual and graph.is_directed())
    if reading.filters or reading.vertices is not None:
        return numbered(graph.edges(data=True), reading, graph)
    numbers = {node: number for number, node in enumerate(graph)}
    pairs = _native.number_adjacency(graph.adjacency(), numbers)
    return NumberedEdges(pairs, len(numbers), list(numbers), reading.mutual)


def _from_igraph(graph: Any, reading: Reading) -> Edges:
    reading.refuse_others("an igraph graph", "weight_column")
    reading = reading._replace(mutual=reading.mutual and graph.is_directed())
    if not reading.filters and reading.vertices is None:
        return NumberedEdges(_native.pack_pairs(graph.get_edgelist), graph.vcount(), None, reading.mutual)
    pairs = graph.get_edgelist()
    if reading.filters:
        attribute = "weight" if reading.weight_column is None else reading.weight_column
        if attribute not in graph.edge_attributes():
            raise ValueError(
                f"the edges have no attribute {attribute!r}; name the weight with `weight_column`"
            )
        pairs = ((*pair, weight) for pair, weight in zip(pairs, graph.es[attribute], strict=True))
    return numbered(pairs, reading, range(graph.vcount()))
