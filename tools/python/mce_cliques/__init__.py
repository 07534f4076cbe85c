"""Lists every maximal clique of a huge graph: in parallel, exactly, and within a memory cap.

>>> import mce_cliques as mce
>>> graph = mce.Graph([("a", "b"), ("b", "c"), ("a", "c"), ("c", "d")])
>>> graph.count()
2
>>> [sorted(clique) for clique in graph.cliques(min_size=3)]
[['a', 'b', 'c']]
"""

from ._graph import Graph
from ._native import VERSION as __version__
from ._results import Results
from ._table import Table

__all__ = ["Graph", "Results", "Table", "__version__"]
