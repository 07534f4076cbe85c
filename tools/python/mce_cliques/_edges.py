"""The three forms in which the extension takes edges."""

from __future__ import annotations

import os
from typing import Any, NamedTuple

from ._keywords import Reading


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


Edges = FileEdges | FrameEdges | NumberedEdges


def spellings(vertices: list[Any], may_be_empty: bool = True) -> list[str]:
    """A different label for each vertex."""
    for spell in (str, repr):
        labels = list(map(spell, vertices))
        different = set(labels)
        if len(different) == len(labels) and (may_be_empty or "" not in different):
            return labels
    raise ValueError("two vertices have the same `repr`, so no table or file can tell them apart")


def is_path(source: object) -> bool:
    return isinstance(source, str | bytes | os.PathLike)
