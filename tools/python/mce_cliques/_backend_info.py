"""What networkx asks of each backend when it is imported. So this must not import networkx."""

from __future__ import annotations

from typing import Any

_FUNCTIONS = "find_cliques node_clique_number enumerate_all_cliques max_weight_clique k_clique_communities"


def info() -> dict[str, Any]:
    return {
        "backend_name": "mce",
        "project": "mce-cliques",
        "package": "mce_cliques",
        "short_summary": "Exact, fast clique search.",
        "functions": {name: {} for name in _FUNCTIONS.split()},
    }
