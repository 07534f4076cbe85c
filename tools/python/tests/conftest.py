import itertools
import pathlib
import signal
import subprocess
import sys

import networkx as nx
import pytest

import mce_cliques as mce

ROOT = pathlib.Path(__file__).parents[3]
SCRIPTS = pathlib.Path(sys.executable).parent


@pytest.fixture(autouse=True, scope="session")
def interruptible():
    """A shell's background job starts with SIGINT ignored, and Python then leaves it so."""
    signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture
def root():
    return ROOT


@pytest.fixture
def karate():
    return nx.karate_club_graph()


@pytest.fixture
def canonical():
    """Cliques in an order of their own, with any that is doubled still there twice."""
    return lambda cliques: sorted(sorted(map(repr, clique)) for clique in cliques)


@pytest.fixture
def endless():
    """3**40 maximal cliques."""
    return mce.Graph(
        [(a, b) for a, b in itertools.combinations(range(120), 2) if a // 3 != b // 3], threads=2
    )


@pytest.fixture
def command(tmp_path):
    """Runs one of the wheel's executables."""

    def run(name, *arguments, code=0):
        done = subprocess.run([SCRIPTS / name, *arguments], cwd=tmp_path, capture_output=True, text=True)
        assert done.returncode == code, done.stderr
        return done.stdout

    return run


@pytest.fixture
def python(tmp_path):
    """Runs a program in a process of its own, and gives what it prints."""

    def run(program):
        done = subprocess.run([sys.executable, "-c", program], cwd=tmp_path, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
        return done.stdout

    return run
