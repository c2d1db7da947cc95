"""A method that is registered runs everywhere, with no other edit."""

import pandas as pd
import pytest

from tasks.classify import METHODS, Method, Prediction
from tasks.classify.batch import draw_units
from tests.runner.direct.texts import run, run_json, spliced_rows, write_book, write_table
from tests.runner.report.made_up import page_of, words_of
from tests.runner.study.harness import launch_here, write_study

# A name that says the opposite of what the method is.
NAME = "neural-imposters"


def one_cluster(matrix, reference, options, rng):
    drawn = draw_units(reference, options.sample_share, rng)
    return Prediction(drawn, matrix[drawn].sum(axis=1) > 1e9)


@pytest.fixture(autouse=True)
def registered(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setitem(METHODS, NAME, Method("zscore", one_cluster, supervised=False))


def test_compare_and_partition_call_it(tmp_path):
    books = [write_book(tmp_path, name, 3000) for name in ("Ann_One", "Bob_One")]
    table = write_table(tmp_path / "t.csv", ("text", "label"), spliced_rows())
    for command in (["compare", *books], ["partition", table]):
        assert run_json(*command, "--surrogates", 20)["mcc"] > 90
        assert run_json(*command, "--surrogates", 20, "--method", NAME)["mcc"] == 50


def test_a_launch_its_report_and_a_calibration_know_it(tmp_path):
    study = write_study(tmp_path, nulls=["calibrated"])
    results = launch_here(study, tmp_path / "run", f"grid.methods={NAME}").results
    assert set(results.cells["mcc"].dropna()) == {50}
    page = page_of(results)
    assert "clustering tells" in words_of(page.select_one("#finding .finding"))
    paragraph = words_of(page.select_one(".paste"))
    assert "z-scored" in paragraph
    assert f"For {NAME}, a batch drew" in paragraph

    text = write_book(tmp_path, "Ann_One", 5000)
    run("calibrate", "--text", text, "--trials", 2, "--nulls", "shift", "--in-process")
    table = pd.read_csv(tmp_path / "runs/calibration/calibration.csv")
    assert table.loc[table["method"] == NAME, "rejected"].tolist() == [0] * 4
