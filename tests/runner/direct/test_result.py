"""What all results share, and how a public function speaks to a caller in Python."""

import json
import logging
import threading

import pandas as pd
import pytest

from runner import InputError, compare
from runner.direct.door import entry_point
from runner.direct.result import Result
from runner.errors import naming_keywords
from tests.browser import open_page
from tests.runner.direct.texts import run, run_json, write_book

log = logging.getLogger("runner.test")


@pytest.fixture(scope="module")
def books(tmp_path_factory):
    folder = tmp_path_factory.mktemp("books")
    return [write_book(folder, name, 3000) for name in ("Ann_<i>One", "Bob_One")]


@pytest.fixture(scope="module")
def result(books):
    return compare(*books, surrogates=50)


def test_save_writes_the_tables_and_the_json(result, tmp_path):
    assert result.save(str(tmp_path)) == tmp_path / "report.html"
    assert json.loads((tmp_path / "result.json").read_text()) == result.to_dict()
    assert set(result.tables) == {path.stem for path in tmp_path.glob("*.csv")}
    for name, table in result.tables.items():
        assert table.shape == pd.read_csv(tmp_path / f"{name}.csv").shape
    (tmp_path / "words.csv").write_text("mine")
    with pytest.raises(InputError, match=r"^`folder` .* would replace"):
        result.save(tmp_path)


def test_a_notebook_shows_the_page_in_a_frame(result, tmp_path):
    (tmp_path / "cell.html").write_text(result._repr_html_())
    with open_page((tmp_path / "cell.html").as_uri()) as page:
        assert "Ann_<i>One" in page.frame_locator("iframe").locator("h1").inner_text()
        assert page.errors == []


def test_json_holds_every_warning_and_the_terminal_says_it_once(books, caplog):
    flags = ("--surrogates", 20, "--spacy-model", "other")
    notes = run_json("compare", *books, *flags)["notes"]
    warnings = {r.getMessage() for r in caplog.records if r.levelno >= logging.WARNING}
    assert any("has no effect" in warning for warning in warnings)
    assert warnings <= set(notes)
    assert "has no effect" not in run("compare", *books, *flags)


def test_each_call_keeps_its_own_warnings():
    both, found = threading.Barrier(2, timeout=60), {}

    @entry_point()
    def work(name):
        both.wait()
        log.warning("%s", name)
        log.warning("known")
        both.wait()
        return Result(notes=("known",))

    other = threading.Thread(target=lambda: found.update(b=work("b").notes))
    other.start()
    found["a"] = work("a").notes
    other.join()
    assert found == {"a": ("known", "a"), "b": ("known", "b")}


@pytest.mark.parametrize(
    ("written", "said"),
    [
        ("Try --mask none.", "Try `masks='none'`."),
        ("--unit-length 50 is short", "`unit_length=50` is short"),
        ("--cull 0.5, or leave --cull out.", "`cull=0.5`, or leave `cull` out."),
        ("--mask words.txt", "`masks` words.txt"),
        ("Run `runner shelf build --cull 1`.", None),
        ("a--cull, --cull.txt and --other", None),
    ],
)
def test_flags_become_keywords(written, said):
    with pytest.raises(InputError) as raised, naming_keywords({"masks", "unit_length", "cull"}):
        raise InputError(written)
    assert str(raised.value) == (said or written)


def test_the_command_line_still_names_flags(books):
    with pytest.raises(InputError, match=r"^--unit-length is 0"):
        run("compare", *books, "--unit-length", 0)
