import json

import pandas as pd
import pytest

from tasks.errors import InputError
from tests.browser import open_page
from tests.runner.direct.texts import run, run_json, spliced_rows, write_book, write_table


@pytest.fixture
def labels(tmp_path):
    rows = [(0, 0), (1, 1), (1, 0)] * 9
    return write_table(tmp_path / "labels.csv", ("predicted", "reference"), rows)


def test_a_users_own_file_is_never_replaced(tmp_path, labels):
    (tmp_path / "report.html").write_text("mine")
    with pytest.raises(InputError, match=r"would replace .*report\.html"):
        run("test", labels, "--out", tmp_path)
    assert (tmp_path / "report.html").read_text() == "mine"


def test_out_may_be_neither_a_file_nor_inside_an_input_folder(tmp_path, labels):
    with pytest.raises(InputError, match="is a file"):
        run("test", labels, "--out", labels)
    book = write_book(tmp_path / "books", "Ann_One", 100)
    with pytest.raises(InputError, match="in the input folder"):
        run("compare", book.parent, book, "--out", book.parent)


def test_a_new_result_replaces_the_last_one_but_no_edited_file(tmp_path, labels):
    books = [write_book(tmp_path, name, 400) for name in ("Ann_One", "Bob_One")]
    out = tmp_path / "out"
    run("compare", *books, "--out", out, "--surrogates", 20)
    (out / "notes.txt").write_text("mine")
    with pytest.raises(InputError, match="would replace the input"):
        run("test", out / "units.csv", "--out", out)

    printed = run_json("test", labels, "--out", out)
    assert json.loads((out / "result.json").read_text()) == printed
    assert {path.name for path in out.glob("[a-z]*.*")} == {
        "notes.txt",
        "report.html",
        "result.json",
    }

    (out / "result.json").write_text("{}")
    with pytest.raises(InputError, match="edited since"):
        run("test", labels, "--out", out)


def test_the_page_works_offline_and_labels_stay_text(tmp_path):
    names = {"Ann": "<i>J</i> & $x_1$", "Bob": "=P+1"}
    rows = [(text, names[author]) for text, author in spliced_rows()]
    table = write_table(tmp_path / "t.csv", ("text", "label"), rows)
    printed = run("partition", table, "--out", tmp_path / "out", "--surrogates", 200)
    assert set(pd.read_csv(tmp_path / "out/units.csv").reference) == {names["Ann"], "'=P+1"}
    with open_page((tmp_path / "out/report.html").as_uri()) as page:
        assert page.locator("#verdict strong").inner_text() == printed.splitlines()[0]
        assert names["Ann"] in page.locator("#verdict").inner_text()
        assert page.locator("#map td").count() == 12
        assert page.evaluate("[...document.images].filter(i => i.naturalWidth).length") >= 2
        assert (len(page.requested), page.errors) == (1, [])
