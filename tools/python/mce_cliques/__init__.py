"""Lists every maximal clique of a huge graph: in parallel, exactly, and within a memory cap.

>>> import mce_cliques as mce
>>> graph = mce.Graph([("a", "b"), ("b", "c"), ("a", "c"), ("c", "d")])
>>> graph.count()
2
>>> [sorted(clique) for clique in graph.cliques(min_size=3)]
[['a', 'b', 'c']]
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ._graph import Graph
    from ._native import __version__
    from ._results import Results
    from ._stopped import Stopped
    from ._table import Table
else:
    # networkx imports this package to learn of its backend, so the extension is loaded only on first use.
    def __getattr__(name: str) -> object:
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        module = import_module("._native" if name == "__version__" else f"._{name.lower()}", __name__)
        return globals().setdefault(name, getattr(module, name))

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})


__all__ = ["Graph", "Results", "Stopped", "Table", "__version__"]
