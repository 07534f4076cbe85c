"""Random graphs, saved by real libraries in every form and container, come back as they were.

`MCE_ROUND_TRIPS=3000 pytest -s tools/python/tests/test_round_trip.py` is the long form.
"""

import ast
import os
import re
import warnings
from collections import Counter
from random import Random

import networkx as nx
import pytest
import table_forms as forms

import mce_cliques as mce

SEEDS = int(os.environ.get("MCE_ROUND_TRIPS", "200"))
KEYWORD = r'(\w+)=("[^"]*"|[\w.-]*\w)'


def spelled(vertices, edges):
    return {str(vertex) for vertex in vertices}, {frozenset(map(str, edge)) for edge in edges}


def read(source, keywords):
    """The graph or `None`, and all that was said against it."""
    with warnings.catch_warnings(record=True) as said:
        warnings.simplefilter("always")
        try:
            graph = mce.Graph(source, threads=1, **keywords)
        except ValueError as refusal:
            return None, str(refusal)
    edges = list(graph.k_cliques(2))
    vertices = [vertex for (vertex,) in graph.k_cliques(1)]
    return spelled(vertices, edges), "\n".join(str(warning.message) for warning in said)


def advice(message):
    """Each run of keywords in a message."""
    runs = (run.group() for run in re.finditer(f"{KEYWORD}( {KEYWORD})*", message))
    return [{name: ast.literal_eval(value) for name, value in re.findall(KEYWORD, run)} for run in runs]


def outcome(source, keywords, graph, steps=2):
    """A refusal or a warning must name the keywords that give the graph. They may bring up one more doubt."""
    found, said = read(source, keywords)
    if found == spelled(graph, graph.edges):
        return "read", said
    if steps and any(outcome(source, keywords | more, graph, steps - 1)[0] in GOOD for more in advice(said)):
        return "refused" if found is None else "warned", said
    return "stuck" if found is None else "misread", said


GOOD = ("read", "refused", "warned")


def trips(seed, folder):
    """One table in two containers, or one graph by a library's own writer."""
    random = Random(seed)
    shape = random.choice([*forms.SHAPES, None])
    is_large = random.random() < 0.1
    draw = forms.regular_graph if seed % 5 == 4 else forms.random_graph
    graph, labels = draw(random, 300 if is_large or shape in (forms.edges, forms.lists) else 40)
    path = folder / str(seed)
    if shape is None:
        name, (extension, write, held) = random.choice(list(forms.WRITERS.items()))
        write(graph, path.with_suffix(extension))
        yield f"{name}, {labels}", None, path.with_suffix(extension), {}, held(graph)
        return
    table = shape(random, graph)
    for name, save in random.sample(list(forms.containers(table).items()), 2):
        # An array numbers its rows from 0, and a file from 1.
        graph = forms.numbered(table.graph) if name == "numpy" and "neither" in table.form else table.graph
        yield f"{table.form}, {labels}, {name}", table, save(table, path), table.keywords, graph


def cannot_be_told(form, table):
    """The forms that the same bytes share with another table. `docs/input.md` lists them."""
    if "lists in a cell" in form and "tsv.gz" in form:
        return max(degree for _, degree in table.graph.degree) < 2
    if "lists in columns, from " in form:
        return max(degree for _, degree in table.graph.degree) == len(table.graph) - 1 == table.graph.size()
    if form.startswith("matrix, lower, counts, labels at neither"):
        return table.frame.iloc[:, 0].is_unique
    if table is None or "header" not in form or ", known header" in form:
        return False
    is_text = form.rsplit(", ", 1)[1] in forms.SHEETS
    has_numbers_for_names = is_text and "default header, no index" in form and ", from " in form
    is_short = len(table.frame) < 20 and ("ends later" in form or "no header, counting index" in form)
    is_thin = "ends later" in form and nx.is_forest(table.graph)
    return has_numbers_for_names or is_short or is_thin


def test_no_table_is_misread_and_advice_gives_the_graph(tmp_path):
    outcomes = Counter()
    failures = []
    for seed in range(SEEDS):
        for form, table, source, keywords, graph in trips(seed, tmp_path):
            result, said = outcome(source, keywords, graph)
            if result not in GOOD and cannot_be_told(form, table):
                result = "cannot be told"
            elif result not in GOOD:
                failures.append(f"{seed}: {result}: {form}: {said}")
            outcomes[result] += 1
    print(dict(outcomes))
    assert not failures, "\n".join(failures)
    assert outcomes["read"] >= 0.9 * outcomes.total()


@pytest.mark.parametrize("seed", range(12))
def test_a_table_gives_the_same_graph_in_every_container(seed, tmp_path):
    random = Random(seed)
    graph, _ = forms.random_graph(random, 30)
    shape = [forms.edges, forms.pairs, forms.lists, forms.matrix][seed % 4]
    tables = (shape(random, graph) for _ in range(100))
    table = next(table for table in tables if table.has_header and "default" not in table.form)
    found = {}
    for name, save in forms.containers(table).items():
        found[name] = read(save(table, tmp_path / name.replace(".", " ")), table.keywords)[0]
    assert [name for name in found if found[name] != found["csv"]] == [], table.form
