"""Times `mce best`, `mce partition` and `--sample` beside the plainer questions, and prints Markdown.

Usage: python benches/picking.py MCE GRAPH... [--sample GRAPH] [--repeats N]
"""

import argparse
import shutil
import statistics
import subprocess
import tempfile
import time
from pathlib import Path

import numpy as np


class Bench:
    def __init__(self, mce: str, folder: Path, repeats: int) -> None:
        self.mce = mce
        self.folder = folder
        self.repeats = repeats

    def output(self, words: str, *paths: Path) -> str:
        command = [self.mce, *words.split(), *map(str, paths), "--quiet"]
        return subprocess.run(command, cwd=self.folder, check=True, capture_output=True, text=True).stdout

    def seconds(self, words: str) -> float:
        shutil.rmtree(self.folder / "g.cliques", ignore_errors=True)
        command = [self.mce, *words.split(), "g.mce", "--quiet", "--threads=1"]
        started = time.perf_counter()
        subprocess.run(command, cwd=self.folder, check=True, stdout=subprocess.DEVNULL)
        return time.perf_counter() - started

    def compare(self, graph: str, plain: str, *questions: str) -> None:
        rounds = [[self.seconds(words) for words in (plain, *questions)] for _ in range(self.repeats)]
        for at, words in enumerate(questions, 1):
            seconds = statistics.median(turn[at] for turn in rounds)
            ratio = statistics.median(turn[at] / turn[0] for turn in rounds)
            print(f"| {graph} | `{words}` | {seconds:.3g} | {ratio:.2g} | `{plain}` |", flush=True)

    def prepare(self, rows: list[str], flags: str = "") -> None:
        (self.folder / "g.txt").write_text("\n".join(rows) + "\n")
        self.output(f"prep g.txt {flags}")


def with_random_weights(bench: Bench, path: Path) -> None:
    pairs = bench.output("gen copies", path, Path("1")).splitlines()
    weights = np.random.default_rng(1).random(len(pairs))
    bench.prepare(
        [f"{pair} {weight:.4f}" for pair, weight in zip(pairs, weights, strict=True)], "--keep-weights"
    )
    name = path.name.split(".")[0]
    questions = [
        f"best --score {score} {which}" for score in ("sum", "mean") for which in ("-n 100", "--per-vertex")
    ]
    bench.compare(name, "run", *questions)
    bench.compare(name, "max --per-vertex", "partition")


def planted_modules(bench: Bench) -> None:
    """2,000 genes over 60 samples, of which six modules of 200 each follow a signal."""
    chance = np.random.default_rng(1)
    levels = chance.normal(size=(2000, 60))
    levels[:1200] += 1.5 * np.repeat(chance.normal(size=(6, 60)), 200, axis=0)
    correlations = np.corrcoef(levels)
    pairs = zip(*np.nonzero(np.triu(correlations, 1) > 0.62), strict=True)
    bench.prepare([f"{a} {b} {correlations[a, b]:.4f}" for a, b in pairs], "--keep-weights")
    name = f"planted modules, {int(bench.output('run g.mce --count')):.2g} cliques"
    bench.compare(name, "run --count", "best --score mean -n 100", "best --score min -n 100")


def many_components(bench: Bench) -> None:
    (bench.folder / "one.txt").write_text(bench.output("gen gnp 40 0.3"))
    bench.prepare(bench.output("gen copies one.txt 25000").splitlines())
    bench.compare("25,000 components of 40", "max --per-vertex", "partition")


def sampled(bench: Bench, path: Path) -> None:
    bench.output("prep -o g.mce", path)
    bench.compare(path.name.split(".")[0], "run --count", "run --sample 2000 --seed 1")
    rows = [list(map(int, row.split())) for row in bench.output("run g.mce --histogram").splitlines()]
    true = sum(size * count for size, count in rows) / sum(count for _, count in rows)
    draws = bench.output("run g.mce --sample 2000 --seed 1").splitlines()
    drawn = statistics.mean(len(line.split("\t")) for line in draws)
    print(f"\nThe draws' mean size is {drawn:.2f}, and the true one {true:.2f}.")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("mce", type=Path)
    parser.add_argument("graphs", nargs="*", type=Path, help="inputs that are given random weights")
    parser.add_argument("--sample", type=Path, help="an input to draw from")
    parser.add_argument("--repeats", type=int, default=3)
    options = parser.parse_args()
    print("| Graph | Question | Seconds | Times | Those of |\n|---|---|--:|--:|---|")
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(str(options.mce.resolve()), Path(folder), options.repeats)
        for path in options.graphs:
            with_random_weights(bench, path.resolve())
        planted_modules(bench)
        many_components(bench)
        if options.sample:
            sampled(bench, options.sample.resolve())


if __name__ == "__main__":
    main()
