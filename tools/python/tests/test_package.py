"""The executables, the stubs and the manual."""

import doctest
import inspect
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
