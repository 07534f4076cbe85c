"""A graph in the extension, with the way between its labels and the user's vertices."""

from __future__ import annotations

import numbers
from collections.abc import Callable, Hashable, Iterable
from functools import cached_property
from typing import Any

from . import _native
from ._edges import Edges, FileEdges, FrameEdges, NumberedEdges, spellings
from ._keywords import Resources


class Prepared:
    """The labels of `native` are the vertices themselves."""

    def __init__(self, native: _native.NativeGraph) -> None:
        self.native = native
        self.vertex_of: Callable[[str], Any] = int if native.has_integer_labels else str
        #: The vertices, where the labels are their places.
        self.listed: list[Any] | None = None

    def vertices_of(self, labels: Iterable[str]) -> tuple[Any, ...]:
        return tuple(map(self.vertex_of, labels))

    def labels_of(self, containing: Any) -> list[str]:
        """One vertex may stand for a list of one, even where it is a string or a tuple."""
        is_one = isinstance(containing, str) or not isinstance(containing, Iterable)
        if is_one or (isinstance(containing, tuple | frozenset) and self.label_of(containing) is not None):
            containing = [containing]
        labels = []
        for vertex in containing:
            if (label := self.label_of(vertex)) is None:
                raise ValueError(f"`containing` names {vertex!r}, which is not a vertex of the graph")
            labels.append(label)
        return labels

    def label_of(self, vertex: Any) -> str | None:
        """`None` when it is no vertex."""
        return label if self.native.has_label(label := str(vertex)) else None

    def column(self) -> _native.LabelColumn:
        return _native.LabelColumn(self.native.has_integer_labels, None)

    def named(self, resources: Resources) -> Prepared:
        """The graph with labels that mean something outside this process."""
        return self


class PreparedObjects(Prepared):
    """The labels of `native` are places in a list of vertices."""

    def __init__(self, native: _native.NativeGraph, edges: NumberedEdges, vertices: list[Any]) -> None:
        super().__init__(native)
        self.vertices = self.listed = vertices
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
            native = _build(self._edges, self._names, resources)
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


def _build(edges: NumberedEdges, labels: list[str] | None, resources: Resources) -> _native.NativeGraph:
    is_plain = edges.weights is None and not edges.reading.mutual
    reading = None if is_plain else edges.reading._replace(weight_column=None, label=None)
    return _native.NativeGraph.numbered(
        edges.vertex_count, edges.pairs, edges.weights, labels, reading, resources
    )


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
    native = _build(edges, None, resources)
    return Prepared(native) if edges.vertices is None else PreparedObjects(native, edges, edges.vertices)
