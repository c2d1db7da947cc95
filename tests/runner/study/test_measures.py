"""Measures in a study's grid, from files to verdicts."""

import json
import shutil

import numpy as np
import pandas as pd
import pytest
from scipy.spatial.distance import cityblock, cosine
from scipy.stats import zscore
from sklearn.feature_extraction.text import CountVectorizer

import runner
from runner.runs.books import Books
from runner.runs.store import RunFolder
from tasks.errors import InputError
from tasks.text.synthetic import synthetic_text
from tests.runner.study.harness import launch_here, write_study
from tests.runner.study.test_neural import star

pytestmark = pytest.mark.usefixtures("no_report")

BOOKS = ["Ash_1", "Ash_2", "Birch_1"]


@pytest.fixture
def measured(study):
    return write_study(study.parent, grid={"methods": [], "measures": ["likeness"]})


def scores(views):
    return views.results.answers.scores.set_index(["method", "pair"])["score"]


def test_the_deltas_and_an_own_function_are_their_formulas(measured, tmp_path):
    (tmp_path / "mine.py").write_text("def gap(a, b, times):\n    return times * abs(a - b).sum()")
    own = {"name": "gap", "function": "mine.py:gap", "params": {"times": 2}}
    found = scores(
        launch_here(
            measured,
            tmp_path / "out",
            f"grid.measures={json.dumps(['delta', 'cosine-delta', own])}",
        )
    )
    rates = CountVectorizer().fit_transform(synthetic_text(b, 8000) for b in BOOKS).toarray() / 8000
    z = zscore(rates[:, np.ptp(rates, axis=0) > 0], ddof=1)
    for pair, other in (("AA", 1), ("AB", 2)):
        assert found["delta", pair] == pytest.approx(cityblock(z[0], z[other]) / z.shape[1])
        assert found["cosine-delta", pair] == pytest.approx(cosine(z[0], z[other]))
        assert found["gap", pair] == pytest.approx(2 * cityblock(rates[0], rates[other]))


def test_a_run_in_steps_ends_as_one_at_once_and_then_rests(measured, tmp_path, monkeypatch):
    first = launch_here(measured, tmp_path / "steps", pairs=["AB"]).results.answers.verdicts
    assert "needs 3 texts" in first["reason"][0]
    steps = scores(launch_here(measured, tmp_path / "steps", pairs=["AA"]))
    pd.testing.assert_series_equal(steps, scores(launch_here(measured, tmp_path / "whole")))
    assert steps["likeness", "AA"] < steps["likeness", "AB"]
    monkeypatch.setattr("runner.execution.pair_scoring.open_text", None)
    assert scores(launch_here(measured, tmp_path / "steps")).equals(steps)


def test_pairs_whose_words_are_lost_do_not_stop_the_others(measured, tmp_path):
    launch_here(measured, tmp_path / "out", pairs=["AB"])
    for folder in ("out/words", "cache"):
        shutil.rmtree(tmp_path / folder)
    assert not launch_here(measured, tmp_path / "out", pairs=["AA"]).results.count("failed")
    assert scores(launch_here(measured, tmp_path / "out")).notna().all()


def test_a_copy_of_a_text_and_the_order_of_sides_move_no_score(measured, tmp_path):
    before = scores(launch_here(measured, tmp_path / "out"))
    shutil.copy(tmp_path / "books/Ash_1.txt", tmp_path / "books/Copy.txt")
    pair = "pairs=[{name: BC, text_1: Birch_1, text_2: Copy}]"
    after = scores(launch_here(measured, tmp_path / "out", pair))
    assert after.tolist() == pytest.approx([*before, before["likeness", "AB"]])


def test_a_side_is_joined_unless_its_texts_are_sides_too(measured, tmp_path):
    def found(out, **sides):
        pairs = [{"name": name, "text_1": a, "text_2": b} for name, (a, b) in sides.items()]
        return scores(launch_here(measured, tmp_path / out, f"pairs={json.dumps(pairs)}"))[
            "likeness"
        ]

    (tmp_path / "books/Cedar_1.txt").write_text(synthetic_text("Cedar_1", 8000))
    (tmp_path / "books/Both.txt").write_text(
        "\n\n".join(synthetic_text(b, 8000) for b in BOOKS[:2])
    )
    asked, other = ("Ash_1+Ash_2", "Birch_1"), ("Birch_1", "Cedar_1")
    joined = found("joined", P=("Both", "Birch_1"), Q=other)
    assert found("side", P=asked, Q=other)["P"] == pytest.approx(joined["P"], abs=1e-3)
    apart = found("apart", P=asked, A=("Ash_1", "Birch_1"), B=("Ash_2", "Birch_1"))
    assert apart["P"] == pytest.approx(apart[["A", "B"]].mean())


def test_a_failed_measure_spares_the_others_and_is_tried_again(measured, tmp_path):
    measures = 'grid.measures=[{name: gap, function: "mine.py:gap"}, delta]'
    (tmp_path / "mine.py").write_text("def gap(a, b):\n    return 1 / 0")
    results = launch_here(measured, tmp_path / "out", measures).results
    by_name = results.answers.scores.groupby("method").first()
    assert by_name["status"].to_dict() == {"delta": "ok", "gap": "failed"}
    assert 'mine.py", line 2, in gap' in by_name["error"]["gap"]
    assert results.count("failed") == 2
    (tmp_path / "mine.py").write_text("def gap(a, b):\n    return 1")
    assert scores(launch_here(measured, tmp_path / "out", measures))["gap"].tolist() == [1, 1]
    (tmp_path / "mine.py").write_text("def gap(a, b):\n    return 2")
    with pytest.raises(InputError, match="gap has changed in its source"):
        launch_here(measured, tmp_path / "out", measures)


def test_a_text_that_is_too_short_is_named(measured, tmp_path):
    launch_here(measured, tmp_path / "out")
    (tmp_path / "books/Note.txt").write_text(synthetic_text("Ash_3", 30))
    pair = "pairs=[{name: N, text_1: Ash_1, text_2: Note}]"
    results = launch_here(measured, tmp_path / "out", pair).results
    assert results.answers.scores["status"].tolist() == ["ok", "ok", "too_short"]
    assert results.answers.verdicts["reason"][2].startswith("Note is too short")


@pytest.mark.parametrize(
    "settings", [["language=ru"], ["shelf=none"], ["diacritics=strip"], ["shelf=absent.json"]]
)
def test_a_shelf_that_cannot_be_had_is_refused_before_any_work(measured, tmp_path, settings):
    with pytest.raises(InputError, match=r"no shelf fits|does not exist"):
        launch_here(measured, tmp_path / "out", "grid.measures=shelf", *settings)
    assert not (tmp_path / "out").exists()


def test_the_neural_measure_compares_mean_embeddings_of_each_encoder(measured, tmp_path):
    encoder = star(tmp_path / "star")
    model, tokenizer = (setting.partition("=")[2] for setting in encoder[-2:])
    rival = {"name": "mean", "model": model, "tokenizer": tokenizer, "pooling": "mean"}
    settings = [
        *encoder,
        "grid.methods=",
        "grid.measures=neural",
        f"neural.rivals={json.dumps([rival])}",
    ]
    found = scores(launch_here(measured, tmp_path / "out", *settings))
    books = Books(tmp_path / "out", RunFolder(tmp_path / "out").read_manifest())
    for name, encoder in (("neural", ""), ("neural@mean", "mean")):
        chunks = {c.book: c for pair in ("AA", "AB") for c in books.chunks(pair, 100, encoder)}
        means = np.array([books._embeddings(chunks[book]).mean(0, dtype=float) for book in BOOKS])
        means -= means.mean(axis=0)
        assert found[name, "AB"] == pytest.approx(cosine(means[0], means[2]))
    with pytest.raises(InputError, match=r"neural\.pooling was"):
        launch_here(measured, tmp_path / "out", *settings, "neural.pooling=cls")


def test_a_verdict_on_novels_agrees_with_authorship_and_compare(shared, measured, tmp_path):
    books = [shared / f"english/{name}.txt" for name in ("Conrad_Almayer_1895", "Wells_FirstMen")]
    one, two = (book.stem for book in books)
    pairs = [{"name": a, "text_1": a, "text_2": b} for a, b in ((one, two), (two, one))]
    settings = [f"pairs={json.dumps(pairs)}", "grid.measures=auto", "style=true", "surrogates=1000"]
    results = launch_here(measured, tmp_path / "out", *settings, corpus=shared / "english").results
    reading, test = runner.authorship(*books), runner.compare(*books)
    verdict, turned = results.answers.verdicts.itertuples()
    assert (
        (verdict.reading, verdict.calibration)
        == (reading.reading, "shelf")
        == ("different", "shelf")
    )
    assert verdict.score == turned.score == pytest.approx(reading.distance, abs=1e-4)
    assert verdict.likelihood_ratio == pytest.approx(reading.likelihood_ratio, rel=0.01)
    assert (verdict.style_mcc, verdict.style_p) == (test.mcc, test.p)
    assert (turned.style_mcc, turned.style_p) == (test.mcc, test.p)
