"""The package answers each row of the table as the command line does, and so as the library does."""

import csv
import pathlib

import pytest

import mce_cliques as mce

FOLDER = pathlib.Path(__file__).parents[3] / "tests/agreement"
ROWS = list(csv.DictReader((FOLDER / "questions.tsv").read_text().splitlines(), delimiter="\t"))
ARGUMENTS = {"top": [3], "sample": [20, 7], "k_cliques": [3], "communities": [3], "best": [4]}
#: The fields of each line that the command prints, where that is not the answer itself.
LINES = {
    "count": lambda count: [[count]],
    "histogram": dict.items,
    "k_clique_counts": dict.items,
    "per_vertex": lambda table: [[vertex, *row] for vertex, row in table.items()],
    "maximum": lambda clique: [clique],
    "maximum_per_vertex": lambda table: [[vertex, len(clique), *clique] for vertex, clique in table.items()],
    "best": lambda ranking: [[score, *clique] for score, clique in ranking],
    "best_per_vertex": lambda table: [[vertex, score, *clique] for vertex, (score, clique) in table.items()],
}


def test_the_table_has_every_question():
    methods = {name for name, member in vars(mce.Graph).items() if callable(member) and name[0] != "_"}
    assert methods - {row["question"] for row in ROWS} == {"table", "save", "estimate"}


@pytest.mark.parametrize("row", ROWS, ids=lambda row: f"{row['question']} {row['options']}")
def test_the_package_and_the_command_line_agree(row, command):
    options = dict(option.split("=") for option in row["options"].split() if option != "-")
    flags = [f"--{name.replace('_', '-')}={value}".removesuffix("=true") for name, value in options.items()]
    printed = command("mce", *row["command"].split(), FOLDER / "graph.tsv", *flags)
    keywords = {
        name: int(value) if value.isdigit() else value == "true" or value for name, value in options.items()
    }
    method = getattr(mce.Graph(FOLDER / "graph.tsv", keep_weights=True), row["question"])
    lines = LINES.get(row["question"], list)(method(*ARGUMENTS.get(row["question"], []), **keywords))
    expected = [line.split("\t") for line in printed.splitlines()]
    assert sorted(sorted(map(float, line)) for line in lines) == sorted(
        sorted(map(float, line)) for line in expected
    )
