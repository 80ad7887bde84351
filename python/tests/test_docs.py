"""Every example in the docstrings, the manual and the notebooks runs."""

import doctest
import importlib
import inspect
import json
import pathlib
import pkgutil
import re

import pytest
import wmta

ROOT = pathlib.Path(__file__).parents[2]


def documented():
    """Each public function, class, method and property, with its docstring."""
    for name in wmta.__all__:
        thing = getattr(wmta, name)
        if callable(thing):
            yield name, thing.__doc__
        if inspect.isclass(thing) and not issubclass(thing, tuple):
            members = ((key, it) for key, it in vars(thing).items() if not key.startswith("_"))
            for key, member in members:
                if inspect.isroutine(member) or isinstance(member, property):
                    yield f"{name}.{key}", getattr(thing, key).__doc__


def run(text, name):
    test = doctest.DocTestParser().get_doctest(text, {"wmta": wmta, "Machine": wmta.Machine}, name, name, 0)
    results = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(test)
    assert results.failed == 0
    return results.attempted


def test_everything_public_has_a_docstring_whose_examples_run():
    docstrings = {"wmta": wmta.__doc__, **dict(documented())}
    assert [name for name, text in docstrings.items() if not text] == []
    assert sum(run(text, name) for name, text in docstrings.items()) > 50


def test_no_module_needs_another_package():
    for module in (it for it in pkgutil.iter_modules(wmta.__path__) if it.name != "torch"):
        source = getattr(importlib.import_module(f"wmta.{module.name}"), "__file__", "")
        if source.endswith(".py"):
            assert not re.search(
                r"^(import|from) (numpy|pynini|torch|typing_extensions)",
                pathlib.Path(source).read_text(),
                re.MULTILINE,
            )


@pytest.mark.parametrize("page", ["README.md", "docs/python.md", "docs/decoding.md", "docs/pynini.md"])
def test_the_manual_shows_what_python_prints(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    blocks = re.findall(r"```pycon\n(.*?)```", (ROOT / page).read_text(encoding="utf-8"), re.DOTALL)
    assert run("\n".join(blocks), page) > 1


def test_the_lessons_show_what_python_prints(monkeypatch):
    monkeypatch.chdir(ROOT / "docs" / "lessons")
    pages = {it.name: it.read_text(encoding="utf-8") for it in pathlib.Path().glob("*.md")}
    blocks = {name: re.findall(r"```pycon\n(.*?)```", page, re.DOTALL) for name, page in pages.items()}
    assert sum(run("\n".join(own), name) > 1 for name, own in blocks.items()) == 13


def test_notebooks_are_stored_without_outputs():
    notebooks = [json.loads(it.read_bytes()) for it in (ROOT / "python" / "notebooks").glob("*.ipynb")]
    assert notebooks
    assert not any(cell.get("outputs") for it in notebooks for cell in it["cells"])


@pytest.mark.parametrize("name", ["tour", "morphology", "three-languages"])
def test_a_notebook_that_needs_no_data_runs(name, tmp_path):
    nbformat, nbclient = pytest.importorskip("nbformat"), pytest.importorskip("nbclient")
    text = (ROOT / "python" / "notebooks" / f"{name}.ipynb").read_text(encoding="utf-8")
    notebook = nbclient.execute(nbformat.reads(text, 4), cwd=tmp_path)
    shown = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    assert any("<svg" in output.get("data", {}).get("text/html", "") for output in shown)
