"""The reading options in a study, and runs that began with another cleaning."""

import json

import pytest
from typer.testing import CliRunner

from runner.cli import app
from runner.runs.books import Books
from runner.study import corpus, stored_words, supplies
from runner.study.config_file import load_config
from runner.study.supplies import open_study
from tasks.authorship.tokens import tokenise
from tasks.errors import InputError
from tests.runner.io.editions import conllu, tei
from tests.runner.study.harness import launch_here

pytestmark = pytest.mark.usefixtures("no_report")
SMALL = ("grid.methods=tfidf-kmeans", "grid.unit_lengths=100", "entities=none")


def word_keys(study, *overrides):
    manifest = open_study(load_config(study, overrides=overrides)).manifest
    return manifest.texts["Ash_1"].words["ngram"]


def test_each_reading_option_has_its_own_cached_words(study):
    speech = '<sp who="#a"><p><w lemma="x" pos="N">uva</w></p></sp>'
    for book in (study.parent / "books").iterdir():
        book.write_text(tei(speech))
    changes = ["seed=1", "layer=lemma", "layer=pos", "speaker=a", "select=//p", "format=plain"]
    changes += ["spelling=merge", "boundaries=spaces"]
    keys = [word_keys(study, "language=la", change) for change in changes]
    (study.parent / "books/Ash_1.txt").write_text(tei(speech.replace('"x"', '"y"')))
    keys.append(word_keys(study, "language=la", "layer=lemma"))
    assert len(set(keys)) == len(keys)
    with pytest.raises(InputError, match="no morph layer"):
        word_keys(study, "language=la", "layer=morph")


def test_a_launch_counts_the_editions_lemmas_and_corpus_words_shows_them(study, tmp_path):
    for book in (tmp_path / "books").iterdir():
        rows = [f"{n} word {lemma}" for n, lemma in enumerate(book.read_text().split()[:2000], 1)]
        book.with_suffix("").write_text(conllu(*rows))
        book.unlink()
    study.write_text(study.read_text() + "layer: lemma\nentities: none\n")
    manifest = launch_here(study, tmp_path / "run", *SMALL).results.manifest
    stored = Books(tmp_path / "run", manifest).words("Ash_1", "ngram").split()
    shown = CliRunner().invoke(app, ["corpus", "words", "Ash_1", "--grid", str(study)])
    assert stored == shown.stdout.split() and len(set(stored)) > 100
    with pytest.raises(InputError, match="layer was lemma, is word"):
        launch_here(study, tmp_path / "run", *SMALL, "layer=word")


def test_a_run_resumes_on_its_stored_words_after_the_readers_change(study, tmp_path, monkeypatch):
    run, book = tmp_path / "run", tmp_path / "books/Ash_1.txt"
    first = launch_here(study, run, *SMALL).results
    before = json.loads((run / "manifest.json").read_text())

    def another_reader(config, name):
        if name == "Ash_2":
            raise InputError("refused today")
        return corpus.whole_text(name, "plain", "quite another text", config.read_as())

    monkeypatch.setattr(supplies, "open_book", another_reader)
    for module in (supplies, stored_words):
        monkeypatch.setattr(module, "CLEANING_VERSION", 99)
    more = (*SMALL, "grid.features=40,50")
    resumed = launch_here(study, run, *more).results
    assert len(resumed.batches) == 2 * len(first.batches)
    after = json.loads((run / "manifest.json").read_text())
    assert (after["texts"], after["settings"]) == (before["texts"], before["settings"])

    original = book.read_bytes()
    book.write_text("Edited since.")
    with pytest.raises(InputError, match="the text Ash_1 has changed"):
        launch_here(study, run, *more)
    book.write_bytes(original)
    (run / f"words/{before['texts']['Ash_1']['words']['ngram']}.txt").unlink()
    with pytest.raises(InputError, match="Restore the file"):
        launch_here(study, run, *more)


def test_a_text_is_found_in_any_format_and_in_its_authors_folder(tmp_path):
    (tmp_path / "Austen").mkdir()
    names = {"a": "a", "b": "b.conllu", "c": "c.zip", "Vol. 1": "Vol. 1"}
    names["Austen_Emma"] = "Austen/emma.docx"
    for name in [*names.values(), "a.csv", "b.jpg"]:
        (tmp_path / name).write_text("words")
    for name, file in names.items():
        assert corpus.find_text(tmp_path, name) == tmp_path / file


@pytest.mark.parametrize(
    ("flags", "expected"),
    [
        ([], "she met mr lee"),
        (["--as", "compare"], "met lee"),
        (["--as", "compare", "--mask", "titles"], "she met lee"),
        (["--punctuation"], "she met mr . lee ."),
        (
            ["--as", "distances", "--diacritics", "strip"],
            " ".join(tokenise("She met Mr. Lee.", "en")),
        ),
        (["--as", "attribute", "--mask", "titles"], "she met lee"),
        (["--as", "compare", "--keep", "list.txt"], "she lee"),
        (["--as", "attribute"], " ".join(tokenise("She met Mr. Lee.", "en"))),
    ],
)
def test_corpus_words_as_a_command_counts_them(tmp_path, monkeypatch, flags, expected):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "a.txt").write_text("She mét Mr. Lee." if "strip" in flags else "She met Mr. Lee.")
    (tmp_path / "list.txt").write_text("she\nLee")
    result = CliRunner().invoke(app, ["corpus", "words", "a.txt", *flags])
    assert result.stdout.split() == expected.split()
