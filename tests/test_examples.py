"""The examples run: each public function's, the API page's and the notebook's."""

import doctest
import inspect
import tomllib

import pytest
import yaml

import runner
from tasks.text.synthetic import synthetic_text
from tests.conftest import REPOSITORY

FUNCTIONS = [name for name in runner.__all__ if inspect.isfunction(getattr(runner, name))]


@pytest.fixture(scope="module")
def texts():
    names = [f"{author}_{number}" for author in ("Ash", "Birch", "Cedar") for number in (1, 2, 3)]
    return {name: synthetic_text(name, 20_000) for name in names}


@pytest.mark.parametrize("name", FUNCTIONS)
def test_the_example_runs(name, texts, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "books").mkdir()
    for book, text in texts.items():
        (tmp_path / "books" / f"{book}.txt").write_text(text)
    docstring = inspect.getdoc(getattr(runner, name))
    assert {"Args:", "Returns:", "Example:"} <= set(docstring.splitlines())
    example = doctest.DocTestParser().get_doctest(docstring, {}, name, None, None)
    failed, attempted = doctest.DocTestRunner().run(example)
    assert (failed, attempted > 0) == (0, True)


@pytest.fixture
def beside_the_corpus(shared, tmp_path, monkeypatch):
    (tmp_path / "corpus").symlink_to(shared / "corpus")
    monkeypatch.chdir(tmp_path)


def test_the_api_page_names_every_function_and_prints_what_it_shows(beside_the_corpus):
    page = REPOSITORY / "docs/python.md"
    assert [name for name in FUNCTIONS if f"| `{name}(" not in page.read_text()] == []
    failed, attempted = doctest.testfile(str(page), module_relative=False, encoding="utf-8")
    assert (failed, attempted > 0) == (0, True)


def test_the_notebook_runs_in_a_kernel(beside_the_corpus):
    import nbclient
    import nbformat

    notebook = nbformat.read(REPOSITORY / "examples/tour.ipynb", as_version=4)
    nbclient.execute(notebook, timeout=300)
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", ())]
    pages = [output.get("data", {}).get("text/html", "") for output in outputs]
    assert any(page.startswith("<iframe") and "Probably two authors" in page for page in pages)
    assert any("knightley" in page and "<table" in page for page in pages)


def test_the_citation_is_of_this_version():
    citation = yaml.safe_load((REPOSITORY / "CITATION.cff").read_text())
    project = tomllib.loads((REPOSITORY / "pyproject.toml").read_text())["project"]
    assert (citation["title"], citation["version"]) == (project["name"], runner.__version__)
