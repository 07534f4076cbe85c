"""A folder that a search was saved in."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator
from typing import Any

from . import _native
from ._keywords import Path, Resources
from ._reporter import Reporter
from ._table import Table


def tuples(
    listing: _native.Listing, vertices: Callable[[str], Any] | list[Any], as_lists: bool = False
) -> Iterator[Any]:
    """The threads start with the first `next`, and stop when this is dropped, closed or interrupted."""
    for batch in _native.tuple_batches(listing, vertices, as_lists):
        yield from batch


class Results:
    """The folder of `Graph.save` or `mce run`, as far as it had got when it was opened.

    Labels are `int` if all the graph's labels are 64-bit integers in plain decimal, and `str` if not.
    Reading a result that is not complete raises `RuntimeError`, unless `partial=True` is given.

    >>> import tempfile, mce_cliques as mce
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     _ = mce.Graph([(1, 2), (2, 3)]).save(folder)
    ...     mce.Results(folder).histogram()
    {2: 2}
    """

    def __init__(self, dir: Path) -> None:
        self._path = os.path.abspath(dir)
        self._native = _native.NativeResults(self._path, Resources(Reporter(None)))
        self._vertex_of: Callable[[str], Any] | None = None

    @property
    def complete(self) -> bool:
        """Whether every part of the search is finished."""
        return self._native.is_complete()

    def count(self, *, partial: bool = False) -> int:
        """The number of cliques."""
        return self._checked(partial).count()

    def histogram(self, *, partial: bool = False) -> dict[int, int]:
        """The number of cliques of each size."""
        return self._checked(partial, "count").histogram()

    def cliques(self, *, partial: bool = False) -> Iterator[tuple[Any, ...]]:
        """Each clique as a tuple, lazily. A damaged shard raises `ValueError` when it is reached."""
        native = self._checked(partial, "count", "histogram")
        return tuples(native.listing(), self._vertex_of or (int if native.has_integer_labels() else str))

    def table(self, *, partial: bool = False, long: bool = False) -> Table:
        """The cliques for pyarrow, polars, pandas or DuckDB, as from `Graph.table`."""
        native = self._checked(partial, "count", "histogram")
        return Table(native.listing(), _native.LabelColumn(native.has_integer_labels(), None), long)

    def _checked(self, partial: bool, *too_little: str) -> _native.NativeResults:
        if (contents := self._native.contents()) in too_little:
            raise ValueError(f"{self._path!r} holds only a {contents}; save the cliques in another folder")
        if not partial:
            self._native.require_complete()
        return self._native

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self._path,), {"_vertex_of": self._vertex_of}

    def __repr__(self) -> str:
        return f"<mce_cliques.Results in {self._path!r}, {'complete' if self.complete else 'not complete'}>"
