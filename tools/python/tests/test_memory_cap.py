"""Every command and every method keeps within a small cap, or refuses and names a cap truly."""

import base64
import contextlib
import json
import os
import pathlib
import random
import re
import shutil
import subprocess
import sys
import time

import pytest

ROOT = pathlib.Path(__file__).parents[3]
# The wheel's own executables would count the interpreter too.
MCE = os.environ.get("MCE") or ROOT / os.environ.get("CARGO_TARGET_DIR", "target") / "debug/mce"
MIB = 1 << 20
# The caps are for a release. The test build has 7 MiB more code, and the kernel may map nearly all of it.
EXTRA_CODE = 0 if os.environ.get("MCE") else 6 * MIB
CORE = 12_000

COMMANDS = [
    "prep g.tsv -o g.mce",
    "info g.tsv",
    "run g.tsv --histogram",
    "run g.mce -o -",
    "run g.mce -o tsv",
    "run g.mce -o packed --format packed",
    "run g.mce -o parquet --format parquet",
    "run g.mce --per-vertex",
    "run g.mce --top 20000",
    "run g.mce --estimate",
    "run g.mce --sample 20000",
    "prep g.tsv --keep-weights -o w.mce",
    "best w.mce --score mean -n 20000",
    "best w.mce --score sum --per-vertex",
    "partition g.mce",
    "kcliques g.mce",
    "kcliques g.mce -k 3 -o -",
    "communities g.mce -k 2",
    "communities g.mce -k 3",
    "max g.mce --all",
    "max g.mce --per-vertex",
    "max g.mce --weights w.tsv",
    "max pairs.tsv --complement",
    "run pairs.tsv --count --complement",
    "cat tsv",
    "cat packed",
    "cat parquet",
    "verify g.mce",
    "verify parquet",
    "verify packed --graph g.mce",
    "gen copies g.mce 2",
]

METHODS = [
    "mce.Graph('g.tsv', **allowed)",
    "graph.count(**allowed)",
    "graph.histogram(**allowed)",
    "graph.k_clique_counts(**allowed)",
    "graph.estimate(**allowed)",
    "graph.maximum(**allowed)",
    "graph.save(f'saved-{os.getpid()}', 'parquet', **allowed)",
    "read(graph.table(**allowed))",
    "read(objects.table(**allowed))",
    "answer(graph.cliques(**allowed))",
    "answer(graph.k_cliques(3, **allowed))",
    "answer(graph.top(2000, **allowed))",
    "answer(graph.per_vertex(**allowed))",
    "answer(graph.communities(3, **allowed))",
    "answer(graph.sample(2000, **allowed))",
    "answer(graph.partition(**allowed))",
]

# Each call is made in a child of its own, so that none finds memory that another has freed.
SERVER = """
import collections, json, os, sys, pyarrow as pa, mce_cliques as mce
graph = mce.Graph("g.mce")
objects = mce.Graph([tuple(map(sys.intern, line.split()[:2])) for line in open("g.tsv")][1:])
objects.table()
answer = lambda items: collections.deque(items, 0)
read = lambda table: answer(pa.RecordBatchReader.from_stream(table))
read(mce.Graph([("a", "b")]).table())
status = lambda field: 1024 * int(open("/proc/self/status").read().split(field)[1].split()[0])
for line in sys.stdin:
    if not os.fork():
        call, allowed = json.loads(line)
        before, refusal = status("VmRSS:"), ""
        try:
            eval(call)
        except Exception as error:
            refusal = str(error)
        print(json.dumps([status("VmHWM:") - before, refusal]), flush=True)
        os._exit(0)
    os.wait()
"""


def write_inputs(folder, lengths):
    """A sparse core with a dense spot, among separate pairs. Gives what Python's objects of them may take."""
    chance = random.Random(1)
    core_length, pairs = {"short": (8, 40_000), "long": (1000, 10), "uneven": (2000, 40_000)}[lengths]
    core = ["x" + base64.b64encode(chance.randbytes(core_length * 3 // 4)).decode() for _ in range(CORE)]
    separate = [(f"p{number}", f"q{number}") for number in range(pairs)]
    edges = [(label, other) for label in core for other in chance.sample(core, 2)]
    edges += [(core[a], core[b]) for a in range(27) for b in range(a) if a // 3 != b // 3]
    for name, rows in ("g.tsv", edges + separate), ("pairs.tsv", separate[:3000]):
        (folder / name).write_text(
            "source\ttarget\tweight\n" + "".join(f"{a}\t{b}\t{chance.random():.2f}\n" for a, b in rows)
        )
    labels = core + [label for pair in separate for label in pair]
    (folder / "w.tsv").write_text("".join(f"{label}\t{len(label)}\n" for label in labels))
    return 2 * sum(len(label) + 200 for label in labels)


def run_command(folder, command, threads, mib):
    """Gives its peak, and its refusal if any."""
    if saved := re.search(r" -o (tsv|packed|parquet)", command):
        shutil.rmtree(folder / saved[1], ignore_errors=True)
    arguments = [MCE, *command.split(), "--quiet", f"--threads={threads}", f"--memory={mib}M"]
    child = subprocess.Popen(
        arguments, cwd=folder, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True
    )
    peak = 0
    while child.poll() is None:
        with contextlib.suppress(OSError, IndexError):
            peak = 1024 * int(
                pathlib.Path(f"/proc/{child.pid}/status").read_text().split("VmHWM:")[1].split()[0]
            )
        time.sleep(0.002)
    return peak, child.communicate()[1] if child.returncode else ""


def check(name, attempt, allowance=0):
    """Follows the caps that refusals name on one thread, and then tries 16 threads with room for several."""
    mib, is_promised = 16, False
    for _ in range(5):
        peak, refusal = attempt(1, mib)
        if not refusal:
            break
        named = re.search(r'(at least )?(?:--memory |memory=")(\d+)M"?( would do)?', refusal)
        assert named and bool(named[1]) != bool(named[3]) and not is_promised, f"{name} in {mib}M: {refusal}"
        mib, is_promised = int(named[2]), bool(named[3])
    assert not refusal and peak <= mib * MIB + allowance, f"{name} took {peak // MIB} of {mib}M: {refusal}"
    peak, refusal = attempt(16, 2 * mib)
    assert not refusal and peak <= 2 * mib * MIB + allowance, (
        f"{name} on 16 threads: {peak // MIB}M {refusal}"
    )


@pytest.mark.skipif(sys.platform != "linux", reason="it reads /proc")
@pytest.mark.parametrize("lengths", ["short", "long", "uneven"])
def test_each_job_keeps_its_cap_or_names_one_truly(lengths, tmp_path):
    object_bytes = write_inputs(tmp_path, lengths)
    for command in COMMANDS:
        check(
            command,
            lambda *resources, command=command: run_command(tmp_path, command, *resources),
            EXTRA_CODE,
        )

    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen([sys.executable, "-c", SERVER], cwd=tmp_path, **pipes) as server:
        for call in METHODS:

            def attempt(threads, mib, call=call):
                print(
                    json.dumps([call, {"threads": threads, "memory": f"{mib}M"}]),
                    file=server.stdin,
                    flush=True,
                )
                return json.loads(server.stdout.readline())

            check(call, attempt, EXTRA_CODE + (object_bytes if call.startswith("answer") else 0))
