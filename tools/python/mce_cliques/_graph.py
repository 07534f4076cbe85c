"""A graph, and the questions that it answers."""

from __future__ import annotations

import math
import os
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from typing import Any, Literal

from . import _native
from ._edges import Edges, FileEdges, is_path
from ._keywords import (
    LARGEST_SIZE,
    Column,
    Containing,
    Memory,
    Path,
    Reading,
    Resources,
    column_pair,
    delimiter_meant,
    optional_whole,
    sizes,
    whole,
)
from ._prepared import Prepared, prepare
from ._reporter import Reporter
from ._results import Results, tuples
from ._sources import edges_of
from ._stopped import Stopped
from ._table import Table
from ._weights import labelled_weights

Format = Literal["tsv", "packed", "parquet"]
Score = Literal["sum", "mean", "min", "max"]
Clique = tuple[Any, ...]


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
    - `time_limit`: seconds, after which it raises `Stopped`. An iterator counts from its first `next`.

    Cliques come in no fixed order, and so do the vertices within one. The methods' examples ask about:

    >>> graph = Graph([("a", "b"), ("b", "c"), ("a", "c"), ("c", "d")])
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
        keep_weights: bool = False,
        mutual: bool = False,
        vertices: Path | Iterable[Hashable] | None = None,
        threads: int | None = None,
        memory: Memory = None,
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
            keep_weights=bool(keep_weights),
            mutual=mutual,
            vertices=vertices,
        )
        resources = Resources(Reporter(progress), temp_dir).changed(threads, memory)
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

    @property
    def n_vertices(self) -> int:
        """The number of vertices."""
        return self._prepared.native.shape()[0]

    @property
    def n_edges(self) -> int:
        """The number of edges, without loops or repeats."""
        return self._prepared.native.shape()[1]

    @property
    def degeneracy(self) -> int:
        """The largest core number. No clique has more vertices than this and one."""
        return self._prepared.native.shape()[2]

    def count(
        self,
        *,
        min_size: int | None = None,
        max_size: int | None = None,
        containing: Containing = None,
        limit: int | None = None,
        complement: bool = False,
        threads: int | None = None,
        memory: Memory = None,
        time_limit: float | None = None,
    ) -> int:
        """The number of maximal cliques. It is exact at any size, and far faster than listing them.

        >>> graph.count(), graph.count(min_size=3)
        (2, 1)
        """
        question = self._ask(threads, memory, time_limit, complement, min_size, max_size, containing, limit)
        return question.count()

    def histogram(
        self,
        *,
        min_size: int | None = None,
        max_size: int | None = None,
        containing: Containing = None,
        limit: int | None = None,
        complement: bool = False,
        threads: int | None = None,
        memory: Memory = None,
        time_limit: float | None = None,
    ) -> dict[int, int]:
        """The number of maximal cliques of each size.

        >>> graph.histogram()
        {2: 1, 3: 1}
        """
        question = self._ask(threads, memory, time_limit, complement, min_size, max_size, containing, limit)
        return question.histogram()

    def cliques(
        self,
        *,
        min_size: int | None = None,
        max_size: int | None = None,
        containing: Containing = None,
        limit: int | None = None,
        complement: bool = False,
        threads: int | None = None,
        memory: Memory = None,
        time_limit: float | None = None,
    ) -> Iterator[Clique]:
        """Each maximal clique as a tuple, lazily and in bounded memory. Dropping it stops the search.

        >>> [sorted(clique) for clique in graph.cliques(containing="d")]
        [['c', 'd']]
        """
        question = self._ask(threads, memory, time_limit, complement, min_size, max_size, containing, limit)
        return self._tuples(question.cliques())

    def top(
        self,
        n: int,
        *,
        min_size: int | None = None,
        max_size: int | None = None,
        containing: Containing = None,
        limit: int | None = None,
        complement: bool = False,
        threads: int | None = None,
        memory: Memory = None,
        time_limit: float | None = None,
    ) -> list[Clique]:
        """The `n` largest maximal cliques, the largest first. It works where listing all is hopeless.

        >>> [len(clique) for clique in graph.top(5)]
        [3, 2]
        """
        question = self._ask(threads, memory, time_limit, complement, min_size, max_size, containing, limit)
        return list(map(self._prepared.vertices_of, question.top(whole("n", n))))

    def table(
        self,
        *,
        long: bool = False,
        min_size: int | None = None,
        max_size: int | None = None,
        containing: Containing = None,
        limit: int | None = None,
        complement: bool = False,
        threads: int | None = None,
        memory: Memory = None,
        time_limit: float | None = None,
    ) -> Table:
        """The maximal cliques for pyarrow, polars, pandas or DuckDB, with the columns `size` and `clique`.

        With `long` there is a row for each member, with the columns `set` and `vertex`.
        Vertices that are all 64-bit integers stay so, and any others become their `str`.

        >>> import pyarrow
        >>> pyarrow.table(graph.table(min_size=3))["size"].to_pylist()
        [3]
        """
        question = self._ask(threads, memory, time_limit, complement, min_size, max_size, containing, limit)
        return Table(question.cliques(), self._prepared.column(), long)

    def save(
        self,
        dir: Path,
        format: Format = "tsv",
        *,
        part: tuple[int, int] = (1, 1),
        overwrite: bool = False,
        min_size: int | None = None,
        max_size: int | None = None,
        containing: Containing = None,
        limit: int | None = None,
        complement: bool = False,
        threads: int | None = None,
        memory: Memory = None,
        time_limit: float | None = None,
    ) -> Results:
        """Writes the maximal cliques as shards in `dir`, as `mce run` does.

        However it ends, the same call continues it. `part=(i, n)` does only share `i` of `n`, counted
        from 1. `overwrite` replaces the results of another search.

        >>> graph.save("cliques", "parquet").count()
        2
        """
        index, parts = (whole("part", number, 1, LARGEST_SIZE) for number in part)
        named = self._prepared.named(self._resources.changed(threads, memory))
        question = self._ask(
            threads, memory, time_limit, complement, min_size, max_size, containing, limit, named
        )
        question.save(dir, format, (index, parts), overwrite)
        results = Results(dir)
        results._vertex_of = named.vertex_of
        return results

    def per_vertex(
        self,
        *,
        min_size: int | None = None,
        max_size: int | None = None,
        containing: Containing = None,
        limit: int | None = None,
        complement: bool = False,
        threads: int | None = None,
        memory: Memory = None,
        time_limit: float | None = None,
    ) -> dict[Any, tuple[int, int]]:
        """For each vertex in any of the maximal cliques: their number, and the size of the largest.

        >>> graph.per_vertex()["c"]
        (2, 3)
        """
        question = self._ask(threads, memory, time_limit, complement, min_size, max_size, containing, limit)
        vertex_of = self._prepared.vertex_of
        return {vertex_of(label): (cliques, largest) for label, cliques, largest in question.per_vertex()}

    def estimate(
        self,
        format: Format = "tsv",
        *,
        min_size: int | None = None,
        max_size: int | None = None,
        containing: Containing = None,
        limit: int | None = None,
        complement: bool = False,
        threads: int | None = None,
        memory: Memory = None,
        time_limit: float | None = None,
    ) -> dict[str, float | None]:
        """Predicts the `cliques`, `seconds` and `bytes` of `save`, and the `count_seconds` of `count`.

        The first three have a likely range, from `_low` to `_high`. A figure that is not known is `None`.
        `read_bytes` is what is read without a page cache, and `temp_bytes` the temporary disk it needs.

        >>> graph.estimate()["cliques"]
        2
        """
        named = self._prepared.named(self._resources.changed(threads, memory))
        question = self._ask(
            threads, memory, time_limit, complement, min_size, max_size, containing, limit, named
        )
        return {
            name: None if math.isinf(figure) else figure if "seconds" in name else round(figure)
            for name, figure in question.estimate(format)
        }

    def maximum(
        self,
        weights: Mapping[Any, float] | Iterable[tuple[Any, float]] | Sequence[float] | Path | None = None,
        *,
        complement: bool = False,
        threads: int | None = None,
        memory: Memory = None,
        time_limit: float | None = None,
    ) -> Clique:
        """A largest clique, or with `weights` a heaviest one, proved.

        `weights` maps each vertex to a number that is not negative. It may also be pairs of those, a
        sequence for the vertices 0, 1, 2 and so on, or the path of a table of label and weight, or of a
        DIMACS or METIS graph that holds vertex weights.

        After `time_limit`, the `Stopped` has the `best` clique so far and an `upper_bound`.

        >>> sorted(graph.maximum()), sorted(graph.maximum({"a": 1, "b": 1, "c": 1, "d": 5}))
        (['a', 'b', 'c'], ['c', 'd'])
        """
        prepared = self._prepared
        source: Any = weights
        if is_path(weights):
            prepared = prepared.named(self._resources.changed(threads, memory))
        elif weights is not None:
            source = labelled_weights(prepared, weights)
        labels, bound = self._ask(threads, memory, time_limit, complement, prepared=prepared).maximum(source)
        if bound is None:
            return prepared.vertices_of(labels)
        stopped = Stopped(f"the time limit passed before a clique was proved best; none exceeds {bound}")
        stopped.best = prepared.vertices_of(labels)
        stopped.upper_bound = int(bound) if bound.isdigit() else float(bound)
        raise stopped

    def all_maximum(
        self,
        *,
        complement: bool = False,
        threads: int | None = None,
        memory: Memory = None,
        time_limit: float | None = None,
    ) -> Iterator[Clique]:
        """Every maximum clique, lazily. The first comes once the clique number is proved.

        >>> [sorted(clique) for clique in graph.all_maximum()]
        [['a', 'b', 'c']]
        """
        return self._tuples(self._ask(threads, memory, time_limit, complement).all_maximum())

    def maximum_per_vertex(
        self,
        *,
        complement: bool = False,
        threads: int | None = None,
        memory: Memory = None,
        time_limit: float | None = None,
    ) -> dict[Any, Clique]:
        """For each vertex, a largest clique that holds it.

        >>> graph.maximum_per_vertex()["d"]
        ('d', 'c')
        """
        question = self._ask(threads, memory, time_limit, complement)
        return {
            clique[0]: clique for clique in map(self._prepared.vertices_of, question.maximum_per_vertex())
        }

    def best(
        self,
        n: int = 10,
        score: Score = "mean",
        *,
        lowest: bool = False,
        min_size: int | None = None,
        max_size: int | None = None,
        containing: Containing = None,
        threads: int | None = None,
        memory: Memory = None,
        time_limit: float | None = None,
    ) -> list[tuple[float, Clique]]:
        """The `n` maximal cliques that score highest by the weights of their edges, the best first.

        The graph needs `keep_weights=True`. `lowest` ranks from the lowest score, as for distances.

        >>> weighted = mce.Graph([(1, 2, 0.9), (2, 3, 0.5), (1, 3, 0.7), (3, 4, 0.8)], keep_weights=True)
        >>> [(score, sorted(clique)) for score, clique in weighted.best(2)]
        [(0.8, [3, 4]), (0.7, [1, 2, 3])]
        """
        question = self._ask(threads, memory, time_limit, False, min_size, max_size, containing)
        found = question.best(whole("n", n), score, bool(lowest))
        return [(value, self._prepared.vertices_of(labels)) for value, labels in found]

    def best_per_vertex(
        self,
        score: Score = "sum",
        *,
        lowest: bool = False,
        min_size: int | None = None,
        max_size: int | None = None,
        containing: Containing = None,
        threads: int | None = None,
        memory: Memory = None,
        time_limit: float | None = None,
    ) -> dict[Any, tuple[float, Clique]]:
        """For each vertex that has an edge, its best maximal clique, scored as by `best`.

        >>> weighted = mce.Graph([(1, 2, 0.9), (2, 3, 0.5), (1, 3, 0.7), (3, 4, 0.8)], keep_weights=True)
        >>> weighted.best_per_vertex()[4]
        (0.8, (4, 3))
        """
        question = self._ask(threads, memory, time_limit, False, min_size, max_size, containing)
        found = (
            (value, self._prepared.vertices_of(labels))
            for value, labels in question.best(None, score, bool(lowest))
        )
        return {clique[0]: (value, clique) for value, clique in found}

    def partition(
        self,
        min_size: int = 1,
        *,
        threads: int | None = None,
        memory: Memory = None,
        time_limit: float | None = None,
    ) -> list[Clique]:
        """Disjoint cliques, each a maximum clique of what those before it left, down to `min_size`.

        This is greedy, and need not give the fewest cliques.

        >>> [sorted(clique) for clique in graph.partition()]
        [['a', 'b', 'c'], ['d']]
        """
        return list(self._tuples(self._ask(threads, memory, time_limit, min_size=min_size).partition()))

    def sample(
        self,
        n: int,
        seed: int | None = None,
        *,
        min_size: int | None = None,
        max_size: int | None = None,
        containing: Containing = None,
        complement: bool = False,
        threads: int | None = None,
        memory: Memory = None,
        time_limit: float | None = None,
    ) -> list[Clique]:
        """`n` independent, uniform draws from the maximal cliques. A `seed` gives the same ones each time.

        >>> sorted({len(clique) for clique in graph.sample(100, seed=1)})
        [2, 3]
        """
        seed = (
            int.from_bytes(os.urandom(8), "little")
            if seed is None
            else whole("seed", seed, most=2**128) % 2**64
        )
        question = self._ask(threads, memory, time_limit, complement, min_size, max_size, containing)
        return list(self._tuples(question.sample(whole("n", n), seed)))

    def k_clique_counts(
        self,
        *,
        min_size: int | None = None,
        max_size: int | None = None,
        containing: Containing = None,
        limit: int | None = None,
        complement: bool = False,
        threads: int | None = None,
        memory: Memory = None,
        time_limit: float | None = None,
    ) -> dict[int, int]:
        """The number of cliques of each size, maximal or not, without listing them.

        >>> graph.k_clique_counts()
        {1: 4, 2: 4, 3: 1}
        """
        question = self._ask(
            threads, memory, time_limit, complement, min_size, max_size, containing, limit, all_cliques=True
        )
        return question.histogram()

    def k_cliques(
        self,
        k: int,
        *,
        containing: Containing = None,
        limit: int | None = None,
        complement: bool = False,
        threads: int | None = None,
        memory: Memory = None,
        time_limit: float | None = None,
    ) -> Iterator[Clique]:
        """Each clique of `k` vertices, maximal or not, as lazily as `cliques` gives the maximal ones.

        >>> len(list(graph.k_cliques(2)))
        4
        """
        k = whole("k", k, 1)
        question = self._ask(
            threads, memory, time_limit, complement, k, k, containing, limit, all_cliques=True
        )
        return self._tuples(question.cliques())

    def communities(
        self, k: int, *, threads: int | None = None, memory: Memory = None, time_limit: float | None = None
    ) -> list[frozenset[Any]]:
        """The k-clique communities (Palla and others, 2005), the largest first. They may overlap.

        >>> [sorted(community) for community in graph.communities(3)]
        [['a', 'b', 'c']]
        """
        found = self._ask(threads, memory, time_limit).communities(whole("k", k, 2, LARGEST_SIZE))
        return [frozenset(map(self._prepared.vertex_of, labels)) for labels in found]

    def _ask(
        self,
        threads: int | None,
        memory: Memory,
        time_limit: float | None,
        complement: bool = False,
        min_size: int | None = None,
        max_size: int | None = None,
        containing: Containing = None,
        limit: int | None = None,
        prepared: Prepared | None = None,
        all_cliques: bool = False,
    ) -> _native.Question:
        prepared = prepared or self._prepared
        least, most = sizes(min_size, max_size)
        labels = [] if containing is None else prepared.labels_of(containing)
        selection = least, most, labels, optional_whole("limit", limit), bool(complement), all_cliques
        return _native.Question(
            prepared.native, selection, self._resources.changed(threads, memory, time_limit)
        )

    def _tuples(self, listing: _native.Listing, as_lists: bool = False) -> Iterator[Any]:
        return tuples(listing, self._prepared.listed or self._prepared.vertex_of, as_lists)
