"""The executables of the wheel. They run the same code as those that cargo installs."""

import os
import signal
import sys

from . import _native


def _run(subcommand: str | None) -> int:
    # Python's handler would put an interrupt off until the command had ended.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    return _native.command(sys.argv, subcommand, os.path.abspath(sys.argv[0]))


def mce() -> int:
    return _run(None)


def mce_prep() -> int:
    return _run("prep")


def mce_run() -> int:
    return _run("run")
