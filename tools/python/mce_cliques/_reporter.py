"""Where a job's progress, notes and warnings go."""

import os
import sys
import warnings


def note(text: str) -> None:
    # A program that has not imported it has no handler for notes.
    if logging := sys.modules.get("logging"):
        logging.getLogger("mce_cliques").info("%s", text)


class Reporter:
    """The extension calls it between its waits, and shows no progress in a job's first second."""

    def __init__(self, progress: bool | None) -> None:
        self._progress = progress
        self._width = 0

    def note(self, text: str) -> None:
        note(text)

    def warn(self, text: str) -> None:
        self.clear()
        warnings.warn(text, stacklevel=_depth_of_caller())

    def show(self, stage: str, unit: str, done: int, total: int | None) -> None:
        if not (_is_watched() if self._progress is None else self._progress):
            return
        share = f" ({min(done / total, 0.99):.0%})" if total else ""
        line = f"mce: {stage}, {done:,} {unit}{share}"
        print(f"\r{line:{self._width}}", end="", file=sys.stderr, flush=True)
        self._width = len(line)

    def clear(self) -> None:
        if self._width:
            print(f"\r{'':{self._width}}\r", end="", file=sys.stderr, flush=True)
            self._width = 0


def _is_watched() -> bool:
    is_notebook = type(sys.stderr).__module__.startswith("ipykernel")
    return is_notebook or (sys.stderr is not None and sys.stderr.isatty())


def _depth_of_caller() -> int:
    """The `stacklevel` of the first frame outside this package."""
    depth, frame = 1, sys._getframe(1)
    while frame.f_back and os.path.dirname(frame.f_code.co_filename) == os.path.dirname(__file__):
        depth, frame = depth + 1, frame.f_back
    return depth
