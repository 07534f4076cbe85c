"""The exception of a time limit."""

from typing import Any


class Stopped(TimeoutError):
    """A `time_limit` passed before the answer was known."""

    #: From `Graph.maximum`: the best clique that was found.
    best: tuple[Any, ...] | None = None
    #: From `Graph.maximum`: no clique is larger than this, or with weights heavier.
    upper_bound: float | None = None
