import json
import shutil
from pathlib import Path

import pytest
from threadpoolctl import threadpool_info, threadpool_limits
from typer.testing import CliRunner

from runner import authorship
from runner.cli import app
from runner.direct.authorship import load_shelf, read_authorship
from tasks.authorship.shelf_format import is_unedited_shelf
from tasks.errors import InputError
from tests.tasks.authorship.invented import in_greek, invented_book, write_books

VERSION_1 = Path(__file__).with_name("version-1") / "shelf.json"


def run(*arguments):
    return CliRunner().invoke(app, ["shelf", *map(str, arguments)], catch_exceptions=False)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return write_books(tmp_path_factory.mktemp("books"), authors=8)


@pytest.fixture(scope="module")
def shelf(folder, tmp_path_factory):
    file = tmp_path_factory.mktemp("shelf") / "invented.json"
    result = run("build", folder, "--out", file, "--language", "eo", "--scope", "invented $tales$")
    assert "16 books by 8 authors" in result.stdout
    return file


def test_a_shelf_in_another_language_reads_unseen_authors(shelf):
    one, again, other = invented_book(20, 0), invented_book(20, 1), invented_book(21, 0)
    assert read_authorship(one, again, shelf=shelf).distance < 0.5
    result = read_authorship(one, other, shelf=shelf, language="eo")
    assert result.reading == "different"
    assert "invented $tales$" in result.sentences()[-1]
    assert "is de" in read_authorship(one, other, shelf=shelf, language="de").reason
    assert "unlike the shelf" in read_authorship(one, other).reason


def test_whitening_does_not_part_the_shelfs_own_authors(shelf, folder):
    for author in range(8):
        books = (folder / f"A{author}_T{title}.txt" for title in range(2))
        assert authorship(*books, shelf=shelf).reading != "different"


def test_a_folder_is_its_files_in_order(shelf, folder, tmp_path):
    words = (folder / "A0_T0.txt").read_text().split()
    (tmp_path / "2.txt").write_text(" ".join(words[:1000]))
    (tmp_path / "10.txt").write_text(" ".join(words[1000:]))
    other = folder / "A1_T0.txt"
    whole = authorship(folder / "A0_T0.txt", other, shelf=shelf)
    assert whole.distance is not None
    assert authorship(str(tmp_path), other, shelf=str(shelf)) == whole


@pytest.mark.parametrize("command", [["build", "--out=shelf.json"], ["evaluate"]])
def test_the_work_is_done_on_one_thread(folder, command, tmp_path, monkeypatch):
    def report_threads(*_):
        raise LookupError({pool["num_threads"] for pool in threadpool_info()})

    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("tasks.authorship.shelf.draw_samples", report_threads)
    with threadpool_limits(2), pytest.raises(LookupError, match=r"^\{1\}$"):
        run(*command, folder, "--language=eo")


def test_evaluate_separates_invented_authors(folder):
    printed = run("evaluate", folder, "--language", "eo", "--json").stdout
    whole = json.loads(printed)["results"][0]
    assert (whole["words"], whole["same_author_pairs"]) == ([None, None], 8)
    assert whole["auc"]["value"] > 0.99
    assert whole["different_authors"]["different"]["value"] > 0.9


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("notes.txt", "some words", "not named Author_Title"),
        ("A9_Short.txt", "some words", "A9_Short has 2 words"),
        ("A9_Copy.txt", "preface. " + invented_book(0, 0), "A0_T0 and A9_Copy are largely"),
        ("A9_Other.txt", invented_book(9, 0).replace(" ", "x "), "A9_Other uses few"),
        ("a0_T0.md", "some words", "name the same text"),
    ],
    ids=lambda value: value[:12],
)
def test_a_book_that_would_spoil_the_shelf_is_named(folder, tmp_path, name, text, message):
    books = shutil.copytree(folder, tmp_path / "books")
    (books / name).write_text(text)
    with pytest.raises(InputError, match=message):
        run("build", books, "--out", tmp_path / "shelf.json", "--language", "eo")
    assert not (tmp_path / "shelf.json").exists()


@pytest.mark.parametrize(("authors", "titles"), [(5, 2), (7, 1)])
def test_too_small_a_shelf_is_refused(tmp_path, authors, titles):
    with pytest.raises(InputError, match=f"too small: it has {authors} author"):
        run("build", write_books(tmp_path, authors, titles), "--out", tmp_path / "shelf.json")


def test_build_checks_its_options_and_replaces_no_book(folder, tmp_path):
    with pytest.raises(InputError, match="exists and is not a shelf"):
        run("build", folder, "--out", folder / "A0_T0.txt")
    with pytest.raises(InputError, match="cannot be written"):
        run("build", folder, "--out", folder / "A0_T0.txt" / "shelf.json")
    with pytest.raises(InputError, match="no book is named A0_Typo"):
        run("build", folder, "--out", tmp_path / "shelf.json", "--exclude", "A0_Typo")


def test_build_replaces_a_shelf_only_if_it_is_unedited(folder, shelf, tmp_path):
    assert is_unedited_shelf(shelf.read_bytes())
    assert is_unedited_shelf(VERSION_1.read_bytes())
    edited = tmp_path / "edited.json"
    edited.write_text(shelf.read_text().replace("invented $tales$", "my own words"))
    assert load_shelf(edited).scope == "my own words"
    with pytest.raises(InputError, match="has been edited"):
        run("build", folder, "--out", edited)
    with pytest.raises(InputError, match="Leave --layer out"):
        run("build", folder, "--out", tmp_path / "new.json", "--layer", "pos")


def test_a_version_1_shelf_gives_the_readings_that_it_gave():
    """The shelf and the readings were made by the release that wrote version 1."""
    for pair, stored in json.loads(VERSION_1.with_name("readings.json").read_text()):
        texts = (in_greek(invented_book(*numbers)) for numbers in pair)
        found = read_authorship(*texts, shelf=VERSION_1)
        assert found.reading == stored["reading"] or stored["distance"] == 0 < found.distance
        if stored["distance"] > 0.1:  # nearer ones were clipped, or come close to it
            assert (found.distance, found.reason) == (stored["distance"], stored["reason"])


@pytest.mark.parametrize(
    ("key", "spoil", "message"),
    [
        ("format", lambda _: "other", "not a shelf"),
        ("version", lambda version: version + 1, "another version"),
        ("tokens_version", lambda version: version + 1, "another version"),
        ("mean", lambda values: values[1:], "do not match"),
        ("mean", lambda values: [float("nan"), *values[1:]], "damaged at mean"),
        ("scale", lambda values: [0, *values[1:]], "damaged at scale"),
        ("limits", lambda limits: limits | {"order": float("nan")}, "damaged at limits"),
        ("parts", lambda parts: [parts[0][8:], *parts[1:]], "parts are cut"),
        ("known", lambda levels: levels[::-1], "out of order"),
        ("parts", lambda parts: [parts[0][:80], *parts[1:]], "parts are cut"),
        ("weights", lambda _: None, "do not match"),
        ("fingerprints", lambda prints: prints[1:], "do not match"),
        ("known", lambda _: [], "damaged at known"),
    ],
)
def test_a_damaged_shelf_is_refused(shelf, tmp_path, key, spoil, message):
    stored = json.loads(shelf.read_text())
    stored[key] = spoil(stored[key])
    (tmp_path / "spoilt.json").write_text(json.dumps(stored))
    with pytest.raises(InputError, match=message):
        load_shelf(tmp_path / "spoilt.json")


def test_what_is_no_shelf_is_refused(shelf, tmp_path):
    (tmp_path / "half").write_bytes(shelf.read_bytes()[:5000])
    (tmp_path / "binary").write_bytes(bytes(range(128, 256)))
    for path in (tmp_path, tmp_path / "half", tmp_path / "binary", tmp_path / "absent"):
        with pytest.raises(InputError, match="runner shelf build"):
            load_shelf(path)
