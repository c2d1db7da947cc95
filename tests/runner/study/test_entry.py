"""`runner.launch`, and the command that is a thin call of it."""

import json
import sys

import numpy as np
import pandas as pd
import pytest
from typer.testing import CliRunner

from runner.cli import app
from runner.study.entry import launch
from tasks.errors import InputError
from tests.runner.study.harness import write_study


@pytest.fixture(autouse=True)
def _no_timing(monkeypatch):
    monkeypatch.setattr("runner.study.estimate.probe_seconds", lambda: 0.2)


@pytest.fixture
def configs(monkeypatch):
    """The configs that dry runs are given."""
    seen = []
    monkeypatch.setattr("runner.study.entry.estimate", lambda config, *_: seen.append(config))
    return seen


def test_the_result_holds_the_folders_tables(study, tmp_path, no_report):
    overrides = {"grid.unit_lengths": np.array([100]), "blocks": np.int64(4), "lemmas": False}
    run = launch(str(study), out="out", pairs="AB", overrides=overrides, in_process=True)
    assert (run.folder, run.report, run.failed) == (tmp_path / "out", run.folder / "report.html", 0)
    for name, table in {"cells": run.cells, "rates": run.rates}.items():
        saved = pd.read_csv(run.folder / f"{name}.csv")
        assert list(table.columns) == list(saved.columns)
        assert table["significant"].tolist() == saved["significant"].tolist()
    assert set(zip(run.cells["pair"], run.cells["unit_length"], strict=True)) == {("AB", 100)}
    assert "4 done" in str(run)


def test_a_launch_is_a_result_like_the_others(study, tmp_path):
    small = {"grid.unit_lengths": 100, "neural.gpus": 0}
    run = launch(study, pairs="AB", overrides=small, in_process=True)
    found = json.loads(run.to_json())
    assert [row["pair"] for row in found["verdicts"]] == ["AB"]
    assert any("`neural` has no effect" in note for note in found["notes"])
    assert run.save(tmp_path / "copy").read_bytes() == run.report.read_bytes()
    assert set(run.tables) == {path.stem for path in tmp_path.glob("copy/*.csv")}
    assert not list(tmp_path.glob("copy/*.sqlite"))
    assert "&lt;h1" in run._repr_html_()
    with pytest.raises(InputError, match="`address`"):
        launch(study, address="auto", in_process=True)


def test_only_a_reading_flag_that_is_given_overrides_the_config(tmp_path, configs):
    study = write_study(tmp_path, language="la", layer="lemma", speaker=["Ann"], spelling="merge")
    command = ["launch", "--grid", str(study), "--dry-run"]
    for flags in ([], ["--layer=word", "--speaker=Lear, King", "--select=//l[@n='1']"]):
        assert CliRunner().invoke(app, command + flags).exit_code == 0
    assert [(c.language, c.spelling, c.layer, c.speaker, c.select) for c in configs] == [
        ("la", "merge", "lemma", ["Ann"], None),
        ("la", "merge", "word", ["Lear, King"], "//l[@n='1']"),
    ]


@pytest.mark.parametrize(
    ("options", "warning"),
    [
        ({"cpus": 2, "out": "x"}, "--out has no effect"),
        ({"corpus": "books", "available": True}, "--corpus, --available have no effect"),
        ({"speaker": "Ann"}, "The key `speaker` has no effect"),
        ({"overrides": "neural.gpus=0"}, "The key `neural` has no effect"),
        ({"overrides": ["language=de"], "language": "fr"}, "--set language has no effect"),
        ({"overrides": ["seed=1", "starts=2"], "pairs": ["Ash-Birch"]}, None),
    ],
)
def test_an_option_without_effect_is_warned_of(options, warning, configs, caplog):
    launch("demo", dry_run=True, **options)
    assert [message.partition(", since")[0] for message in caplog.messages] == [warning] * bool(
        warning
    )


@pytest.mark.parametrize(
    "settings",
    [
        ["masks=pronuons"],
        ["layer=pos", "spacy_model=no/such/folder"],
        ["entities=spacy", "spacy_model=no/such/folder"],
        ["lemmas=true", "spacy_model=en_core_wbe_sm"],
        ["grid.methods=neural-cosine", "neural.model=./absent"],
    ],
)
def test_a_dry_run_refuses_what_a_launch_refuses(study, settings):
    messages = []
    for dry_run in (True, False):
        with pytest.raises(InputError) as refusal:
            launch(study, overrides=settings, dry_run=dry_run, in_process=True)
        messages.append(str(refusal.value))
    assert messages[0] == messages[1]


def test_a_dry_run_of_full_ends_with_remedies_and_the_estimate(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("tasks.text.pipelines._package_folder", lambda model: None)
    monkeypatch.setattr("huggingface_hub.constants.HF_HUB_CACHE", str(tmp_path))
    estimate = launch("full", dry_run=True)
    assert (estimate.pairs, estimate.cells) == (105, 77_280)
    assert sorted(map(len, estimate.missing.values())) == [1, 2, 3, 14, 18]
    lines = str(estimate).splitlines()
    assert len(lines) <= 13 and lines[-3].startswith("Estimate: ")
    assert list(tmp_path.iterdir()) == []


def test_without_ray_a_launch_runs_in_this_process(study, monkeypatch, caplog, no_report):
    monkeypatch.setitem(sys.modules, "ray", None)
    caplog.set_level("INFO")
    with pytest.raises(InputError, match="Ray is not installed"):
        launch(study, address="auto")
    assert set(launch(study, pairs="AB", overrides="grid.unit_lengths=100").cells["status"]) == {
        "ok"
    }
    assert "on one core" in caplog.text
