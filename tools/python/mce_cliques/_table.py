"""Cliques for data frames."""

from __future__ import annotations

from . import _native


class Table:
    """Cliques with the Arrow C stream interface: a row each, with its `size` and its `clique`, a list.
    A long table has a row for each member instead, with the number of its `set` and its `vertex`.

    Give it to `pyarrow.table`, `polars.DataFrame` or `pandas.DataFrame.from_arrow`, or name it in a
    DuckDB query. It holds no rows. Each reader has them listed again, as fast as it takes them.
    """

    def __init__(self, listing: _native.Listing, column: _native.LabelColumn, long: bool = False) -> None:
        self._listing = listing
        self._column = column
        self._long = bool(long)

    def __arrow_c_stream__(self, requested_schema: object = None) -> object:
        return _native.arrow_stream(self._listing, self._column, self._long)

    def __repr__(self) -> str:
        return f"<mce_cliques.Table of {'set and vertex' if self._long else 'size and clique'}>"
