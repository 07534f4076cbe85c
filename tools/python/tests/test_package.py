"""The executables, the stubs and the manual."""

import ast
import doctest
import graphlib
import inspect
import pathlib
import re
import shutil
import sys

import mce_cliques as mce


def test_the_executables_give_their_output_and_exit_codes(command, root):
    assert command("mce", "--version").split() == ["mce", mce.__version__]
    command("mce-prep", root / "docs/borders.csv", "-o", "g.mce")
    assert command("mce-run", "--count", "g.mce") == "11\n"
    command("mce-run", "absent.mce", code=1)
    command("mce-run", "--absent", code=2)


def test_a_job_script_runs_the_executable_and_not_the_interpreter(command, root):
    command("mce-prep", root / "docs/borders.csv", "-o", "g.mce")
    script = command("mce", "submit", "g.mce", "-o", "out", "--parts", "2", "--dry-run")
    assert re.search(r"/mce'? '?run", script)
    assert sys.executable not in script


def test_all_that_is_public_has_a_docstring_and_its_example_holds():
    for kind in (mce.Graph, mce.Results, mce.Table):
        members = [member for name, member in vars(kind).items() if not name.startswith("_")]
        assert all(map(inspect.getdoc, [kind, *members]))
    assert doctest.testmod(mce) == (0, 4)


def test_every_method_has_named_keywords_and_an_example_that_holds(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    graph = mce.Graph([("a", "b"), ("b", "c"), ("a", "c"), ("c", "d")])
    methods = [member for name, member in vars(mce.Graph).items() if callable(member) and name[0] != "_"]
    for member in [*methods, mce.Results]:
        kinds = {parameter.kind for parameter in inspect.signature(member).parameters.values()}
        assert inspect.Parameter.VAR_KEYWORD not in kinds
        test = doctest.DocTestParser().get_doctest(
            inspect.getdoc(member), {"graph": graph, "mce": mce}, "", None, None
        )
        failed, tried = doctest.DocTestRunner().run(test)
        assert tried and not failed, member


def test_networkx_does_not_load_the_extension(python):
    loaded = "import sys, networkx; print([name for name in sys.modules if name.startswith('mce_cliques.')])"
    assert python(loaded) == "['mce_cliques._backend_info']\n"


def test_the_modules_import_each_other_in_no_circle():
    imports = {}
    for path in pathlib.Path(mce.__file__).parent.glob("_*.py*"):
        nodes = [node for node in ast.walk(ast.parse(path.read_text())) if isinstance(node, ast.ImportFrom)]
        imports[path.stem] = {node.module or name.name for node in nodes if node.level for name in node.names}
    assert "_graph" in graphlib.TopologicalSorter(imports).static_order()


def test_small_graphs_need_no_file_and_no_thread(python):
    program = """
import resource, os, mce_cliques as mce
resource.setrlimit(resource.RLIMIT_NOFILE, (256, 256))
pairs = [(vertex, (7 * vertex + step) % 200) for vertex in range(200) for step in (1, 2, 3)]
graphs = [mce.Graph(pairs, temp_dir="/no/such/folder") for _ in range(3000)]
started = [graph.cliques() for graph in graphs]
assert all(map(next, started))
print(len(os.listdir("/proc/self/task")))
"""
    assert python(program) == "1\n"


def test_the_stubs_match_the_extension(python):
    checked = "from mypy import stubtest as s; exit(s.test_stubs(s.parse_options(%r)))"
    assert "Success" in python(checked % ["mce_cliques._native", "--ignore-missing-stub"])


def program_in(page):
    return "\n".join(re.findall(r"^```python\n(.*?)^```", page.read_text(), re.DOTALL | re.MULTILINE))


def test_the_tutorial_finds_the_modules_that_it_plants(python, root, tmp_path):
    page = root / "docs/tutorial.md"
    printed = python("import matplotlib; matplotlib.use('Agg')\n" + program_in(page))
    shown = re.findall(r"^```text\n(.*?)^```", page.read_text(), re.DOTALL | re.MULTILINE)
    assert printed == "".join(shown)
    assert sorted(path.name for path in tmp_path.glob("*.png")) == ["communities.png", "sizes.png"]


def test_the_examples_of_the_manual_run(python, root, tmp_path):
    shutil.copytree(root / "docs", tmp_path / "docs")
    for page in ("README.md", "docs/python.md"):
        assert python(program_in(root / page))
