"""A graph, and the questions that it answers."""

from __future__ import annotations

import math
import os
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any, Literal

from . import _native
from ._keywords import (
    LARGEST_SIZE,
    Column,
    Path,
    QueryKeywords,
    Reading,
    ResourceKeywords,
    Resources,
    Selection,
    UnsizedKeywords,
    check_names,
    column_pair,
    delimiter_meant,
    whole,
)
from ._prepared import Edges, FileEdges, Prepared, is_path, prepare
from ._reporter import Reporter
from ._results import Results, tuples
from ._sources import edges_of
from ._table import Table
from ._weights import labelled_weights

if TYPE_CHECKING:
    from typing_extensions import Unpack

Format = Literal["tsv", "packed", "parquet"]


class Graph:
    """A simple undirected graph, prepared once for any number of questions.

    `source` is a path (any input of `mce prep`, a folder of parts, or a graph file), a list of paths, a
    networkx or igraph graph, a SciPy sparse matrix, a NumPy array of edges or a square one, a pandas,
    polars or Arrow table, or an iterable of pairs. Direction, repeated edges and loops are ignored.
    Later changes to the source are not seen.

    Vertices come back as they were given: networkx's nodes, igraph's indices, or the values of the
    vertex attribute that `label` names. A file's labels are `int` if all are 64-bit integers in plain
    decimal, and `str` if not.

    The keywords from `input_format` to `vertices` are the flags of `mce prep`. `threads` and `memory`
    also hold for each question that does not give its own. Progress is shown on a terminal or in a
    notebook, unless `progress` says otherwise.

    The questions take these keywords:

    - `min_size`, `max_size`: only cliques of such sizes. They are still maximal in the whole graph.
    - `containing`: only cliques that hold all these vertices.
    - `limit`: stop after this many. Which ones is not fixed.
    - `complement`: ask about independent sets instead.
    - `threads`: by default, all that the machine or the batch job allows.
    - `memory`: a cap, in bytes or such as "8G", on all but the Python objects.

    Cliques come in no fixed order, and so do the vertices within one.
    """

    def __init__(
        self,
        source: Any,
        *,
        input_format: str | None = None,
        columns: str | Sequence[Column] | None = None,
        header: bool | None = None,
        delimiter: str | None = None,
        comment: str | None = None,
        encoding: str | None = None,
        member: str | int | None = None,
        label: str | None = None,
        min_weight: float | None = None,
        max_weight: float | None = None,
        abs_weight: bool = False,
        weight_column: Column | None = None,
        drop_missing: bool = False,
        mutual: bool = False,
        vertices: Path | Iterable[Hashable] | None = None,
        threads: int | None = None,
        memory: int | str | None = None,
        temp_dir: Path | None = None,
        progress: bool | None = None,
    ) -> None:
        reading = Reading(
            input_format=input_format,
            columns=column_pair(columns),
            header=header,
            delimiter=delimiter_meant(delimiter),
            comment="" if comment == "none" else comment,
            encoding=encoding,
            member=None if member is None else str(member),
            label=label,
            min_weight=min_weight,
            max_weight=max_weight,
            abs_weight=abs_weight,
            weight_column=weight_column,
            drop_missing=drop_missing,
            mutual=mutual,
            vertices=vertices,
        )
        resources = Resources(Reporter(progress), temp_dir).changed({"threads": threads, "memory": memory})
        self.__setstate__((edges_of(source, reading), resources))

    def __getstate__(self) -> tuple[Edges, Resources]:
        return self._edges, self._resources

    def __setstate__(self, state: tuple[Edges, Resources]) -> None:
        edges, self._resources = state
        self._prepared = prepare(edges, self._resources)
        if isinstance(edges, FileEdges):
            # A copy may be made in another folder.
            listed = edges.reading.vertices and os.path.abspath(edges.reading.vertices)
            paths = [os.path.abspath(path) for path in edges.paths]
            edges = FileEdges(paths, edges.reading._replace(vertices=listed))
        self._edges: Edges = edges

    def __repr__(self) -> str:
        vertices, edges, degeneracy = self._prepared.native.shape()
        return f"<mce_cliques.Graph of {vertices:,} vertices and {edges:,} edges, degeneracy {degeneracy:,}>"

    def count(self, **query: Unpack[QueryKeywords]) -> int:
        """The number of maximal cliques. It is exact at any size, and far faster than listing them."""
        if self._counts_by_components("count", query):
            if query.get("min_size") is not None or query.get("max_size") is not None:
                return sum(self.histogram(**query).values())
            return self._prepared.native.count_independent_sets(False, self._resources.changed(query))[0]
        return self._search("count", query).count()

    def histogram(self, **query: Unpack[QueryKeywords]) -> dict[int, int]:
        """The number of maximal cliques of each size."""
        if self._counts_by_components("histogram", query):
            wanted = Selection.of(query, [], all_cliques=False)
            least, most = wanted.min_size or 0, LARGEST_SIZE if wanted.max_size is None else wanted.max_size
            sizes = self._prepared.native.count_independent_sets(True, self._resources.changed(query))[1]
            return {size: count for size, count in sizes.items() if least <= size <= most}
        return self._search("histogram", query).histogram()

    def cliques(self, **query: Unpack[QueryKeywords]) -> Iterator[tuple[Any, ...]]:
        """Each maximal clique as a tuple, lazily and in bounded memory. Dropping it stops the search."""
        return tuples(self._search("cliques", query).listing(), self._prepared.vertex_of)

    def top(self, n: int, **query: Unpack[QueryKeywords]) -> list[tuple[Any, ...]]:
        """The `n` largest maximal cliques, the largest first. It works where listing all is hopeless."""
        largest = self._search("top", query).top(whole("n", n))
        return [tuple(map(self._prepared.vertex_of, labels)) for labels in largest]

    def table(self, **query: Unpack[QueryKeywords]) -> Table:
        """The maximal cliques for pyarrow, polars, pandas or DuckDB, with the columns `size` and `clique`.

        Vertices that are all 64-bit integers stay so, and any others become their `str`.
        """
        return Table(self._search("table", query).listing(), self._prepared.column())

    def save(
        self,
        dir: Path,
        format: Format = "tsv",
        *,
        part: tuple[int, int] = (1, 1),
        overwrite: bool = False,
        **query: Unpack[QueryKeywords],
    ) -> Results:
        """Writes the maximal cliques as shards in `dir`, as `mce run` does.

        However it ends, the same call continues it. `part=(i, n)` does only share `i` of `n`, counted
        from 1. `overwrite` replaces the results of another search.
        """
        index, parts = (whole("part", number, 1, LARGEST_SIZE) for number in part)
        named = self._prepared.named(self._resources.changed(query))
        self._search("save", query, prepared=named).save(dir, format, (index, parts), overwrite)
        results = Results(dir)
        results._vertex_of = named.vertex_of
        return results

    def per_vertex(self, **query: Unpack[QueryKeywords]) -> dict[Any, tuple[int, int]]:
        """For each vertex in any of the maximal cliques: their number, and the size of the largest."""
        vertex_of, rows = self._prepared.vertex_of, self._search("per_vertex", query).per_vertex()
        return {vertex_of(label): (cliques, largest) for label, cliques, largest in rows}

    def estimate(self, format: Format = "tsv", **query: Unpack[QueryKeywords]) -> dict[str, float | None]:
        """Predicts the `cliques`, `seconds` and `bytes` of `save`, and the `count_seconds` of `count`.

        The first three have a likely range, from `_low` to `_high`. A figure that is not known is `None`.
        `read_bytes` and `temp_bytes` are what is read without a page cache, and the temporary disk that is needed.
        """
        named = self._prepared.named(self._resources.changed(query))
        return {
            name: None if math.isinf(figure) else figure if "seconds" in name else round(figure)
            for name, figure in self._search("estimate", query, prepared=named).estimate(format)
        }

    def maximum(
        self,
        weights: Mapping[Any, float] | Iterable[tuple[Any, float]] | Sequence[float] | Path | None = None,
        *,
        complement: bool = False,
        **resources: Unpack[ResourceKeywords],
    ) -> tuple[Any, ...]:
        """A largest clique, or with `weights` a heaviest one, proved.

        `weights` maps each vertex to a number that is not negative. It may also be pairs of those, a
        sequence for the vertices 0, 1, 2 and so on, or the path of a table of label and weight, or of a
        DIMACS or METIS graph that holds vertex weights.
        """
        check_names("maximum", resources, ResourceKeywords)
        prepared, allowed = self._prepared, self._resources.changed(resources)
        source: Any = weights
        if is_path(weights):
            prepared = prepared.named(allowed)
        elif weights is not None:
            source = labelled_weights(prepared, weights)
        return tuple(map(prepared.vertex_of, prepared.native.maximum(source, complement, allowed)))

    def k_clique_counts(self, **query: Unpack[QueryKeywords]) -> dict[int, int]:
        """The number of cliques of each size, maximal or not, without listing them."""
        return self._search("k_clique_counts", query, all_cliques=True).histogram()

    def k_cliques(self, k: int, **query: Unpack[UnsizedKeywords]) -> Iterator[tuple[Any, ...]]:
        """Each clique of `k` vertices, maximal or not, as lazily as `cliques` gives the maximal ones."""
        check_names("k_cliques", query, UnsizedKeywords)
        sized: QueryKeywords = {"min_size": whole("k", k, 1), "max_size": k, **query}
        return tuples(self._search("k_cliques", sized, all_cliques=True).listing(), self._prepared.vertex_of)

    def communities(self, k: int, **resources: Unpack[ResourceKeywords]) -> list[frozenset[Any]]:
        """The k-clique communities (Palla and others, 2005), the largest first. They may overlap."""
        check_names("communities", resources, ResourceKeywords)
        size, allowed = whole("k", k, 2, LARGEST_SIZE), self._resources.changed(resources)
        found = self._prepared.native.communities(size, allowed)
        return [frozenset(map(self._prepared.vertex_of, labels)) for labels in found]

    def _lists(self, all_cliques: bool, **query: Unpack[QueryKeywords]) -> Iterator[list[Any]]:
        """For networkx, whose callers number cliques: only one thread gives the same order each time."""
        query["threads"] = 1
        listing = self._search("cliques", query, all_cliques).listing()
        return tuples(listing, self._prepared.vertex_of, as_lists=True)

    def _counts_by_components(self, method: str, query: QueryKeywords) -> bool:
        """Such a count is a product over the components, and needs no complement of the whole graph."""
        check_names(method, query, QueryKeywords)
        narrowing = (query.get(name) for name in ("containing", "limit"))
        return bool(query.get("complement")) and all(value is None for value in narrowing)

    def _search(
        self, method: str, query: QueryKeywords, all_cliques: bool = False, prepared: Prepared | None = None
    ) -> _native.NativeSearch:
        check_names(method, query, QueryKeywords)
        prepared, resources = prepared or self._prepared, self._resources.changed(query)
        selection = Selection.of(query, _labels(prepared, query.get("containing")), all_cliques)
        return _native.NativeSearch(
            prepared.searched(bool(query.get("complement")), resources), selection, resources
        )


def _labels(prepared: Prepared, containing: Any) -> list[str]:
    """One vertex may stand for a list of one, even where it is a string or a tuple."""
    if containing is None:
        return []
    is_one = isinstance(containing, str) or not isinstance(containing, Iterable)
    if is_one or (isinstance(containing, tuple | frozenset) and prepared.label_of(containing) is not None):
        containing = [containing]
    labels = []
    for vertex in containing:
        if (label := prepared.label_of(vertex)) is None:
            raise ValueError(f"`containing` names {vertex!r}, which is not a vertex of the graph")
        labels.append(label)
    return labels
