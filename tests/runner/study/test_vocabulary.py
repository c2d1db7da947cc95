"""A study counts what the commands count."""

from dataclasses import fields

import pytest

from runner import compare
from runner.io.counting import Counting
from runner.runs.replay import Replayer
from runner.study.config import Config
from runner.study.plan import Cell
from tasks.errors import InputError
from tests.runner.study.harness import launch_here

pytestmark = pytest.mark.usefixtures("no_report")
SMALL = ("grid.methods=tfidf-kmeans", "grid.unit_lengths=100", "entities=none")


def test_every_option_of_counting_is_a_key_with_its_default():
    in_the_grid, papers = {"tokens", "n", "features"}, {"entities", "masks", "cull"}
    for field in fields(Counting):
        if field.name not in in_the_grid:
            default = Config.model_fields[field.name].default
            assert field.name in papers or (default or None) == (field.default or None)


def test_a_study_keeps_its_list_and_counts_marks_as_compare_does(study, tmp_path):
    books, run = [tmp_path / f"books/{name}_1.txt" for name in ("Ash", "Birch")], tmp_path / "run"
    for book in books:
        book.write_text(book.read_text().replace("u ", "u, "))
    (tmp_path / "list.txt").write_text("ba\nbo\nbe\nbu\nki")
    study.write_text(study.read_text() + "keep: list.txt\npunctuation: true\nstyle: true\n")
    study.write_text(study.read_text().replace("style: false\n", ""))
    results = launch_here(study, run, *SMALL).results
    direct = compare(*books, keep=tmp_path / "list.txt", punctuation=True, surrogates=200)
    assert results.answers.verdicts.set_index("pair").style_mcc["AB"] == pytest.approx(direct.mcc)

    (tmp_path / "list.txt").write_text("ba")
    replay = Replayer(run).replay(Cell("AB", "tfidf-kmeans", "word", 1, 100, 40), "paper", 0)
    assert set(replay.feature_names) == set(direct.rates) == {",", "ba", "bo", "be", "bu", "ki"}
    with pytest.raises(InputError, match="keep has changed"):
        launch_here(study, run, *SMALL)
