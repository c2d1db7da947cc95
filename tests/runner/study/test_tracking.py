import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from mlflow import MlflowClient
from sqlalchemy import make_url

from runner.study import views
from runner.tracking import database, record_run
from runner.tracking.background import BackgroundRecorder
from runner.tracking.client import Recorder
from runner.tracking.location import Store, locate_store
from tests.runner.report.made_up import SMALL_GRID, known_pairs_run, made_up_run, pair, scores
from tests.runner.study.harness import (
    RUNNER,
    answers,
    free_port,
    launch_here,
    mlflow_runs,
    run,
    started,
    users_environment,
    wait_for,
)

pytestmark = pytest.mark.usefixtures("no_report")


def history(client, child, key):
    points = client.get_metric_history(child.info.run_id, key)
    return sorted((point.step, point.value) for point in points)


def check_records(uri, out):
    """Every number of cells.csv is in MLflow once, and no run is left open."""
    client, parent, children = mlflow_runs(uri, out)
    cells = pd.read_csv(out / "cells.csv")
    groups = dict(list(cells.groupby(["pair", "method"])))
    assert sorted((c.data.params["pair"], c.data.params["method"]) for c in children) == [*groups]
    assert {run.info.status for run in (parent, *children)} == {"FINISHED"}
    for child in children:
        own = groups[child.data.params["pair"], child.data.params["method"]]
        saved = client.download_artifacts(child.info.run_id, "cells.csv")
        own = own.assign(step=pd.read_csv(saved)["step"].to_numpy()).query("status == 'ok'")
        for null, rows in own.groupby("null"):
            for key, column in (("cell/mcc", "mcc"), (f"cell/p_{null}", "p")):
                expected = sorted(zip(rows["step"], rows[column], strict=True))
                np.testing.assert_allclose(history(client, child, key), expected, rtol=1e-12)
        assert child.data.metrics["best_mcc"] == pytest.approx(own["mcc"].max())
    verdicts = pd.read_csv(out / "verdicts.csv")
    recorded = [run.data.params for run in mlflow_runs(uri, out, "verdict")[2]]
    assert sorted((run["pair"], run["reading"]) for run in recorded) == sorted(
        zip(verdicts["pair"], verdicts["reading"], strict=True)
    )
    saved = client.download_artifacts(parent.info.run_id, "batches.parquet")
    assert pd.read_parquet(saved).equals(pd.read_parquet(out / "batches.parquet"))
    return client, parent, children


def test_cells_rates_and_batches_can_be_read_back(study, tmp_path, store):
    results = launch_here(study, tmp_path / "out", "tracking.batch_metrics=true").results
    views.report(tmp_path / "out")
    client, parent, children = check_records(store, tmp_path / "out")
    assert parent.data.params["surrogates"] == "200"
    assert parent.data.tags["version.ray"] == results.manifest.packages["ray"]
    assert parent.data.metrics["binary_rate_different/tfidf-imposters-word-40/paper"] == 100
    child = next(c for c in children if c.info.run_name == "AA tfidf-kmeans")
    batches = results.batches.query("pair == 'AA' and method == 'tfidf-kmeans' and null == 'paper'")
    steps = pd.read_csv(client.download_artifacts(child.info.run_id, "cells.csv"))
    batches = batches.astype({"tokens": str}).merge(steps, on=["tokens", "unit_length"])
    batches = batches.query("null_y == 'paper'")
    expected = sorted(zip(4 * batches["step"] + batches["batch"], batches["p_x"], strict=True))
    assert history(client, child, "batch/p_paper") == expected


def test_each_figure_stands_beside_its_own_p_and_setting(study, tmp_path, store):
    found = {500: scores(70, 0.001), 1000: scores(95, 0.3), 2000: scores(60, 0.2)}
    grid = SMALL_GRID | {"unit_lengths": list(found)}
    made_up_run(tmp_path / "out", [pair("P")], lambda c, _: found[c.unit_length], grid=grid)
    views.report(tmp_path / "out")
    (child,) = mlflow_runs(store, tmp_path / "out")[2]
    params, metrics = child.data.params, child.data.metrics
    assert params["best_setting"] == "word 1-grams, f = 300, unit length 1000"
    assert metrics["best_mcc"] == metrics["cell/mcc"] == 95
    assert metrics["paper_p_fdr_at_best_mcc"] == metrics["cell/p_paper"] == pytest.approx(0.3)
    assert params["paper_lowest_p_setting"].endswith("unit length 500")
    assert metrics["paper_mcc_at_lowest_p"] == 70
    assert metrics["paper_lowest_p_fdr"] == pytest.approx(0.003)


def test_each_verdict_has_a_run_and_each_method_one_with_its_best_row(study, tmp_path, store):
    answers = known_pairs_run(tmp_path / "out").answers
    board, verdicts = answers.leaderboard, answers.verdicts.set_index("pair")
    views.report(tmp_path / "out")
    recorded = [run.data for run in mlflow_runs(store, tmp_path / "out", "verdict")[2]]
    assert {
        run.params["pair"]: [run.params["reading"], run.metrics["likelihood_ratio"]]
        for run in recorded
    } == verdicts[["reading", "likelihood_ratio"]].T.to_dict("list")
    _, _, runs = mlflow_runs(store, tmp_path / "out", "method")
    assert sorted(run.info.run_name for run in runs) == ["auto", "tfidf-imposters", "tfidf-kmeans"]
    for recorded in runs:
        rows = board[board["method"] == recorded.info.run_name]
        best = rows.loc[rows["auc"].idxmax()]
        setting = "whole texts" if best["kind"] == "measure" else f"length {best['unit_length']}"
        assert recorded.data.params["best_setting"].endswith(setting)
        assert recorded.data.metrics == best["auc":].drop("kind").dropna().to_dict()
        assert {"auc", "auc_low", "auc_high"} <= set(recorded.data.metrics)


def test_rows_put_into_the_database_are_those_that_mlflow_would_write(study, tmp_path, store):
    def written():
        views.report(out)
        client, parent, _ = mlflow_runs(store, out)
        query = f"tags.`mlflow.parentRunId` = '{parent.info.run_id}'"
        found = {}
        for child in client.search_runs([parent.info.experiment_id], query):
            info, data = child.info, child.data
            assert info.artifact_uri == parent.info.artifact_uri.replace(
                parent.info.run_id, info.run_id
            )
            files = [(file.path, file.file_size) for file in client.list_artifacts(info.run_id)]
            histories = {key: history(client, child, key) for key in data.metrics}
            found[info.run_name] = info.status, info.user_id, data.to_dictionary(), histories, files
            client.delete_run(info.run_id)
        return found

    out = launch_here(study, tmp_path / "out", *SMALL).results.folder
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Recorder, "_create", None)
        fast = written()
        patch.undo()
        patch.setitem(database._COLUMNS, "params", "run_uuid key renamed")
        assert written() == fast
    assert {"AB tfidf-kmeans", "AB verdict", "tfidf-kmeans"} <= set(fast)


def test_finished_pairs_are_recorded_before_the_end(study, tmp_path, store, monkeypatch):
    monkeypatch.setattr("runner.tracking.background._FIRST_PAUSE_SECONDS", 0.05)
    made_up_run(tmp_path / "out", [pair("P"), pair("Q")], lambda *_: scores(60, 0.5))
    with BackgroundRecorder(tmp_path / "out") as recorder:
        Recorder(Store(store)).open(recorder._manifest)
        recorder.pair_done("Q")
        (child,) = wait_for(lambda: mlflow_runs(store, tmp_path / "out")[2])
    assert child.info.run_name == "Q tfidf-kmeans"


def test_a_crash_while_logging_leaves_no_duplicate(study, tmp_path, store, monkeypatch):
    with monkeypatch.context() as broken:
        broken.setattr(Recorder, "_insert", lambda *arguments: None)
        broken.setattr("runner.tracking.client._upload_bytes", lambda *arguments: 1 / 0)
        assert launch_here(study, tmp_path / "out").mlflow_failed
    assert "RUNNING" in {child.info.status for child in mlflow_runs(store, tmp_path / "out")[2]}
    views.report(tmp_path / "out")
    check_records(store, tmp_path / "out")


def test_a_server_that_is_down_stops_nothing_and_is_filled_in_later(study, tmp_path, store):
    Recorder(Store(store))
    port = free_port()
    address = f"http://127.0.0.1:{port}"
    env = users_environment(MLFLOW_TRACKING_URI=address)
    done = run(RUNNER, "launch", "--grid", study, "--in-process", cwd=tmp_path, env=env)
    assert "16 done" in done.stdout
    assert f"runner report {tmp_path}/runs/small" in done.stderr
    with started(RUNNER, "ui", "--port", port, cwd=tmp_path) as server:
        wait_for(lambda: answers(address), server)
        assert address in run(RUNNER, "report", "runs/small", cwd=tmp_path, env=env).stdout
        check_records(address, tmp_path / "runs/small")
    assert not (tmp_path / "runs/mlflow.db").exists()


def test_names_are_text_in_queries_and_keys(study, tmp_path, store):
    pairs = 'pairs=[{name: "it\'s (a) `b` = 50% <b>", text_1: Ash_1, text_2: Ash_2}]'
    launch_here(study, tmp_path / "out", pairs, "name=../Ünï's study", "grid.unit_lengths=100")
    check_records(store, tmp_path / "out")


def test_a_password_is_never_printed_or_stored(study, tmp_path, monkeypatch, caplog):
    monkeypatch.setenv("MLFLOW_TRACKING_URI", f"http://me:secret@127.0.0.1:{free_port()}")
    monkeypatch.setenv("MLFLOW_HTTP_REQUEST_MAX_RETRIES", "0")
    assert launch_here(study, tmp_path / "out", "grid.unit_lengths=100").mlflow_failed
    assert "could not be written" in caplog.text
    assert "secret" not in caplog.text + (tmp_path / "out/manifest.json").read_text()
    assert "secret" not in locate_store().address


SMALL = ["grid.unit_lengths=100", "grid.methods=tfidf-kmeans"]


def test_a_project_in_an_odd_folder_may_be_copied_and_moved(study, tmp_path, store, monkeypatch):
    monkeypatch.delenv("MLFLOW_TRACKING_URI")
    first, copy, moved = (tmp_path / "p" / n for n in ("who wrote it?", "My%20Thesis", "a #1 é"))
    (first / "runs").mkdir(parents=True)
    monkeypatch.chdir(first)
    launch_here(study, first / "runs/small", *SMALL)
    monkeypatch.chdir(tmp_path)

    def check(project):
        assert not views.report(project / "runs/small").mlflow_failed
        uri = Store.at(project / "runs/mlflow.db").uri
        _, parent, children = check_records(uri, project / "runs/small")
        assert all(r.info.artifact_uri.startswith(project.as_uri()) for r in (parent, *children))

    check(first)
    shutil.copytree(first, copy)
    check(copy)
    first.rename(moved)
    launch_here(study, moved / "runs/small", *SMALL, "grid.unit_lengths=50")
    check(moved)
    shutil.rmtree(moved / "runs/mlflow-artifacts")
    check(moved)
    assert set((tmp_path / "p").iterdir()) == {copy, moved}
    assert set(tmp_path.rglob("*.db")) == {copy / "runs/mlflow.db", moved / "runs/mlflow.db"}


def test_a_named_file_is_the_one_that_is_meant(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in ("why?", "My%20Thesis"):
        (tmp_path / name).mkdir()
    for typed, meant in {
        "why?/runs/a.db": "why?/runs/a.db",
        "My%20Thesis/a.db": "My%20Thesis/a.db",
        "why%3F/a.db": "why?/a.db",
        "a.db?timeout=9": "a.db",
    }.items():
        monkeypatch.setenv("MLFLOW_TRACKING_URI", f"sqlite:///{typed}")
        store = locate_store()
        assert store.file == tmp_path / meant == Path(make_url(store.uri).database)
    assert make_url(store.uri).query == {"timeout": "9"}


def test_what_is_deleted_in_mlflow_comes_back_once(study, tmp_path, store):
    out, other = tmp_path / "out", tmp_path / "other"
    launch_here(study, other, *SMALL, "name=deleted")
    launch_here(study, out, *SMALL, "name=deleted")
    launch_here(study, out, *SMALL, "name=deleted", "grid.unit_lengths=50")
    client, parent, _ = mlflow_runs(store, out)
    experiment = parent.info.experiment_id
    client.delete_run(parent.info.run_id)
    views.report(out)
    check_records(store, out)
    client.delete_experiment(experiment)
    views.report(out)
    check_records(store, out)
    assert len(client.search_runs([experiment], "tags.`runner.role` = 'child'")) == 2

    # As an earlier release left it, with every run revived.
    client.delete_experiment(experiment)
    client.restore_experiment(experiment)
    views.report(out)
    check_records(store, out)


def test_a_single_run_uploads_only_what_it_is_given(study, tmp_path, store):
    for name in ("ours.csv", "private.txt"):
        (tmp_path / name).write_text(name)
    assert record_run("alone", params={}, metrics={"x": 1}, files=[tmp_path / "ours.csv"])
    client = MlflowClient(store)
    (run,) = client.search_runs([client.get_experiment_by_name("alone").experiment_id])
    assert [file.path for file in client.list_artifacts(run.info.run_id)] == ["ours.csv"]
