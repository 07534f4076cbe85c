"""A graph in the extension, with the way between its labels and the user's vertices."""

from __future__ import annotations

import numbers
import os
from collections.abc import Callable, Hashable
from functools import cached_property
from typing import Any, NamedTuple

from . import _native
from ._keywords import Reading, Resources


class FileEdges(NamedTuple):
    #: One path, or the paths of the parts.
    source: str | list[str]
    reading: Reading

    @property
    def paths(self) -> list[str]:
        return [self.source] if isinstance(self.source, str) else self.source


#: The type of a column's cells, and their native bytes. A "label" or a "text" is a 32-bit place in a list.
StoredColumn = tuple[str, bytes]


class FrameHead(NamedTuple):
    """What a table declares, and its first rows as text."""

    names: list[str] | None
    index_levels: int
    size: tuple[int, int]
    sample: list[tuple[str, ...]]


class FrameEdges(NamedTuple):
    head: FrameHead
    #: Those that are read, by their places.
    columns: dict[int, StoredColumn]
    labels: list[str]
    texts: list[str]
    #: The labels of the only vertices that the graph is to have.
    listed: list[str] | None
    reading: Reading
    #: The vertex of each label that is not plainly itself.
    vertices: dict[str, Any]


class NumberedEdges(NamedTuple):
    #: Two native 32-bit numbers an edge.
    pairs: bytes
    vertex_count: int
    #: The vertex of each number, unless the numbers are the vertices.
    vertices: list[Any] | None
    #: Only its bounds and `mutual` are left to apply.
    reading: Reading
    weights: StoredColumn | None = None

    def build(self, labels: list[str] | None, resources: Resources) -> _native.NativeGraph:
        reading = self.reading._replace(weight_column=None, label=None)
        return _native.NativeGraph.numbered(
            self.vertex_count, self.pairs, self.weights, labels, reading, resources
        )


Edges = FileEdges | FrameEdges | NumberedEdges


def spellings(vertices: list[Any], may_be_empty: bool = True) -> list[str]:
    """A different label for each vertex."""
    for spell in (str, repr):
        labels = list(map(spell, vertices))
        different = set(labels)
        if len(different) == len(labels) and (may_be_empty or "" not in different):
            return labels
    raise ValueError("two vertices have the same `repr`, so no table or file can tell them apart")


class Prepared:
    """The labels of `native` are the vertices themselves."""

    def __init__(self, native: _native.NativeGraph) -> None:
        self.native = native
        self.vertex_of: Callable[[str], Any] = int if native.has_integer_labels else str
        self._complement: _native.NativeGraph | None = None

    def label_of(self, vertex: Any) -> str | None:
        """`None` when it is no vertex."""
        return label if self.native.has_label(label := str(vertex)) else None

    def column(self) -> _native.LabelColumn:
        return _native.LabelColumn(self.native.has_integer_labels, None)

    def named(self, resources: Resources) -> Prepared:
        """The graph with labels that mean something outside this process."""
        return self

    def searched(self, complement: bool, resources: Resources) -> _native.NativeGraph:
        if not complement:
            return self.native
        if self._complement is None:
            self._complement = self.native.complement(resources)
        return self._complement


class PreparedObjects(Prepared):
    """The labels of `native` are places in a list of vertices."""

    def __init__(self, native: _native.NativeGraph, edges: NumberedEdges, vertices: list[Any]) -> None:
        super().__init__(native)
        self.vertices = vertices
        self.vertex_of = lambda label: vertices[int(label)]
        self._edges = edges
        self._named: Prepared | None = None

    @cached_property
    def _numbers(self) -> dict[Hashable, int]:
        return {vertex: number for number, vertex in enumerate(self.vertices)}

    @cached_property
    def _are_integers(self) -> bool:
        kinds = set(map(type, self.vertices))
        are_whole = bool not in kinds and all(issubclass(kind, numbers.Integral) for kind in kinds)
        return (
            are_whole and min(self.vertices, default=0) >= -(2**63) and max(self.vertices, default=0) < 2**63
        )

    @cached_property
    def _names(self) -> list[str]:
        return spellings(self.vertices)

    def label_of(self, vertex: Any) -> str | None:
        number = self._numbers.get(vertex)
        return None if number is None else str(number)

    def column(self) -> _native.LabelColumn:
        return _native.LabelColumn(self._are_integers, self.vertices if self._are_integers else self._names)

    def named(self, resources: Resources) -> Prepared:
        if self._named is None:
            native = self._edges.build(self._names, resources)
            self._named = PreparedNames(native, self.vertices, self._names)
        return self._named


class PreparedNames(Prepared):
    """The labels of `native` are the names of the vertices."""

    def __init__(self, native: _native.NativeGraph, vertices: list[Any], names: list[str]) -> None:
        super().__init__(native)
        self.vertex_of = dict(zip(names, vertices, strict=True)).__getitem__
        self._names = dict(zip(vertices, names, strict=True))

    def label_of(self, vertex: Any) -> str | None:
        return self._names.get(vertex)


class PreparedCells(Prepared):
    """The labels of `native` spell the cells of a table. One of several cells is its own vertex."""

    def __init__(self, native: _native.NativeGraph, vertices: dict[str, Any]) -> None:
        super().__init__(native)
        self.vertex_of = lambda label: vertices.get(label, label)
        self._vertices = vertices

    @cached_property
    def _labels(self) -> dict[Hashable, str]:
        return {vertex: label for label, vertex in self._vertices.items()}

    def label_of(self, vertex: Any) -> str | None:
        label = self._labels.get(vertex, None if vertex in self._vertices else vertex)
        return super().label_of(label) if isinstance(label, str) else None

    def column(self) -> _native.LabelColumn:
        return _native.LabelColumn(False, None)


def _prepare_frame(edges: FrameEdges, resources: Resources) -> Prepared:
    native = _native.NativeGraph.of_frame(edges, resources)
    whole = (vertex for label, vertex in edges.vertices.items() if label.lstrip("-").isdigit())
    if not edges.vertices or (
        native.has_integer_labels and all(isinstance(vertex, numbers.Integral) for vertex in whole)
    ):
        return Prepared(native)
    return PreparedCells(native, edges.vertices)


def prepare(edges: Edges, resources: Resources) -> Prepared:
    if isinstance(edges, FileEdges):
        return Prepared(_native.NativeGraph.read(edges.paths, edges.reading, resources))
    if isinstance(edges, FrameEdges):
        return _prepare_frame(edges, resources)
    native = edges.build(None, resources)
    return Prepared(native) if edges.vertices is None else PreparedObjects(native, edges, edges.vertices)


def is_path(source: object) -> bool:
    return isinstance(source, str | bytes | os.PathLike)
