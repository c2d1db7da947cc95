"""Nothing is lost, and nothing is done twice, whatever dies."""

import os
import signal
from collections import Counter
from contextlib import ExitStack
from itertools import repeat
from pathlib import Path
from types import SimpleNamespace
from unittest import mock

import pandas as pd
import psutil
import pytest

from runner.execution import open_executor
from runner.runs.summary import load_results
from runner.study.config import Neural
from tests.runner.execution.nodes import running_head
from tests.runner.study.harness import (
    BIN,
    RUNNER,
    Probe,
    launch_here,
    mlflow_runs,
    run,
    started,
    stored_batches,
    unshared,
    users_environment,
    wait_for,
    write_study,
)
from tests.runner.study.test_tracking import check_records
from tests.tasks.neural.stand_in_hub import serving_hub
from tests.tasks.neural.tiny_star import build_tiny_star

NGRAMS_ONLY = "--set=grid.methods=tfidf-kmeans,tfidf-imposters"


@pytest.fixture(scope="module")
def lab(tmp_path_factory):
    """A study of four methods, its undisturbed results, and a cluster with one CPU worker."""
    root = tmp_path_factory.mktemp("lab")
    build_tiny_star(root / "study")
    methods = ["tfidf-kmeans", "tfidf-imposters", "neural-kmeans", "neural-cosine"]
    grid = {"methods": methods, "word_ngrams": [1], "char_ngrams": [2], "unit_lengths": [50, 100]}
    study = write_study(
        root / "study", grid=grid, neural={"model": "model", "tokenizer": "tokenizer"}
    )
    store, probe = f"sqlite:///{root}/mlflow.db", Probe(root / "probe")
    env = probe.env | {"MLFLOW_TRACKING_URI": store, "PATH": f"{BIN}:{os.environ['PATH']}"}
    with running_head(root / "home", env) as nodes:
        nodes.add(num_cpus=1)
        launch_here(study, root / "undisturbed")
        yield SimpleNamespace(
            nodes=nodes, study=study, store=store, probe=probe, undisturbed=root / "undisturbed"
        )


@pytest.fixture
def launch(lab, tmp_path):
    """The command, and the keywords to run it with, for a fresh folder and cache."""
    lab.probe.reset()
    env = users_environment(RUNNER_CACHE_DIR=str(tmp_path / "cache"))
    env["RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER"] = "0"
    command = [RUNNER, "launch", "--grid", lab.study, "--out=out", "--address", lab.nodes.address]
    yield command, {"cwd": tmp_path, "env": env}
    lab.probe.reset()


def assert_undisturbed(lab, out):
    assert (out / "cells.csv").read_text() == (lab.undisturbed / "cells.csv").read_text()
    check_records(lab.store, out)


def test_an_actor_and_a_node_are_killed_and_workers_see_no_file(lab, launch, tmp_path):
    command, where = launch
    # The books and the model are at this path for the driver alone.
    (tmp_path / "private").mkdir()
    hidden = unshared("mount", 'mount --bind "$0" private; exec "$@"', lab.study.parent)
    command[command.index(lab.study)] = "private/study.yaml"
    doomed = lab.nodes.add(num_cpus=1, num_gpus=1)
    lab.probe.set("hold-embedded", 1)
    lab.probe.set("hold-scored", 4)
    with started(*hidden, *command, **where) as driver:
        (first,) = wait_for(lambda: lab.probe.held("embedded"), driver)
        # The n-gram cells do not wait for the embeddings.
        wait_for(lambda: len(lab.probe.held("scored")) == 2, driver)
        os.kill(first, signal.SIGKILL)
        wait_for(lambda: len(lab.probe.held("embedded")) == 2, driver)

        finished = stored_batches(tmp_path / "out")
        raylet = doomed.all_processes["raylet"][0].process.pid
        on_node = psutil.Process(raylet).children(recursive=True)
        assert {process.pid for process in on_node} & set(lab.probe.held("scored"))
        lab.nodes.kill(doomed)
        psutil.wait_procs(on_node, timeout=30)
        lab.probe.set("hold-embedded", None)
        lab.probe.set("hold-scored", None)
        replacement = lab.nodes.add(num_cpus=1, num_gpus=1)
        assert driver.wait(timeout=240) == 0, driver.output()
    lab.nodes.kill(replacement)
    assert "actor was lost" in driver.output()
    assert_undisturbed(lab, tmp_path / "out")
    times = Counter(lab.probe.scored())
    assert finished and {times[batch] for batch in finished} == {1}
    assert max(times.values()) > 1
    # Three books at two unit lengths, though Ash_1 is in both pairs; two calls died.
    assert len(lab.probe.log("embedded")) == 6 + 2


def test_the_driver_is_killed_and_started_again(lab, launch, tmp_path):
    command, where = launch
    out, gpu_node = tmp_path / "out", lab.nodes.add(num_cpus=0, num_gpus=1)
    lab.probe.set("hold-scored", 4)
    lab.probe.set("hold-embedded", 2)
    with started(*command, **where) as driver:
        wait_for(lambda: lab.probe.held("scored") and stored_batches(out), driver)
        wait_for(lambda: len(list(out.glob("embeddings/*/[0-9]*.npy"))) == 2, driver)
        wait_for(lambda: lab.probe.held("embedded"), driver)
        assert mlflow_runs(lab.store, out)[1].info.status == "RUNNING"
        held = [psutil.Process(lab.probe.held(kind)[0]) for kind in ("scored", "embedded")]
        driver.kill()
    assert psutil.wait_procs(held, timeout=60)[1] == []
    finished = stored_batches(out)
    lab.probe.reset()
    run(*command, **where)
    lab.nodes.kill(gpu_node)
    assert_undisturbed(lab, out)
    assert sorted(lab.probe.scored()) == sorted(stored_batches(out) - finished)
    assert len(lab.probe.log("embedded")) == 6 - 2


def test_a_cell_that_raises_fails_alone_and_is_tried_again_by_a_job(lab, launch, tmp_path):
    command, where = launch
    out, cell = tmp_path / "out", ["AA", "tfidf-kmeans", "char", 2, 100, 300]
    lab.probe.set("raise", cell)
    done = run(*command, NGRAMS_ONLY, **where, expect=1)
    assert "15 done, 1 failed" in done.stdout
    assert Counter(lab.probe.scored())[*cell, 0] == 3
    failed = pd.read_csv(out / "cells.csv").query("status == 'failed'")
    assert failed["error"].str.contains("planted by a test").tolist() == [True, True]
    assert pd.read_csv(out / "rates.csv")["failed"].max() == 1
    assert mlflow_runs(lab.store, out)[1].info.status == "FAILED"
    status = run(RUNNER, "status", out, **where).stdout
    assert "ZeroDivisionError" in status
    assert "AA, tfidf-kmeans, char 2-grams, f = 300, unit length 100" in status

    lab.probe.reset()
    (tmp_path / "job").mkdir()
    (tmp_path / "job/tasks.py").write_text("raise SystemExit('the wrong tasks')")
    submit = [BIN / "ray", "job", "submit", "--address", lab.nodes.dashboard, "--working-dir=job"]
    job = ["runner", "launch", "--grid", lab.study, "--out", out, NGRAMS_ONLY]
    printed = run(*submit, "--", *job, **where).stdout
    assert "16 done" in printed
    assert "Ray may delete" not in printed
    assert lab.probe.scored() == [(*cell, batch) for batch in range(4)]
    expected = pd.read_csv(lab.undisturbed / "cells.csv").dropna(subset="tokens")
    assert pd.read_csv(out / "cells.csv")["p"].tolist() == expected["p"].tolist()
    check_records(lab.store, out)


def test_a_job_is_warned_of_results_in_its_temporary_folder(lab, launch, tmp_path):
    (tmp_path / "job").mkdir()
    (tmp_path / "job/notes.txt").write_text("Ray uploads no empty folder.")
    submit = [BIN / "ray", "job", "submit", "--address", lab.nodes.dashboard, "--working-dir=job"]
    job = ["runner", "launch", "--grid", lab.study, NGRAMS_ONLY, "--pairs=AB", "--in-process"]
    assert "Ray may delete" in run(*submit, "--", *job, **launch[1]).stdout


def test_a_jobs_folder_may_be_replaced_while_its_tasks_run(lab, tmp_path, monkeypatch):
    (folder := tmp_path / "runtime_resources/working_dir_files/job").mkdir(parents=True)
    monkeypatch.chdir(folder)
    with open_executor(address=lab.nodes.address) as executor:
        folder.rmdir()
        folder.mkdir()
        executor.submit("a tag", abs, -1)
        wait_for(executor.collect)
        assert Path.cwd() == folder


def test_a_gpu_that_never_comes_ends_in_a_message(lab, launch, tmp_path):
    command, where = launch
    done = run(*command, "--set=neural.gpu_timeout=2", **where, expect=1)
    assert "No GPU was granted" in done.stderr
    assert "--set neural.gpus=0" in done.stderr
    results = load_results(tmp_path / "out")
    assert (results.count("ok"), results.count("failed")) == (16, 8)


def test_a_late_node_that_cannot_download_stops_no_actor(lab, tmp_path, caplog):
    lab.probe.reset()
    neural = Neural(model="tiny/model", tokenizer="tiny/tokenizer", actors=2)

    def add_node(name):
        with mock.patch.dict(os.environ, HF_HUB_CACHE=str(tmp_path / name), HF_ENDPOINT=hub.url):
            return lab.nodes.add(num_cpus=0, num_gpus=1)

    def embedded():
        executor.embed("a tag", ["a tale"])
        (done,) = wait_for(executor.collect)
        assert done.error is None
        return done.value.tolist()

    with serving_hub(lab.study.parent) as hub, ExitStack() as stack:
        stack.enter_context(mock.patch.dict(os.environ, no_proxy="127.0.0.1"))
        stack.callback(lab.nodes.kill, add_node("early"))
        executor = stack.enter_context(open_executor(address=lab.nodes.address))
        executor.start_encoders(neural)
        first = embedded()
        hub.faults = {"pytorch_model.bin": repeat(403)}
        stack.callback(lab.nodes.kill, add_node("late"))
        wait_for(lambda: executor.collect() or "The other actors go on" in caplog.text)
        assert "HTTP status 403" in caplog.text
        assert embedded() == first


def test_a_gpu_that_torch_cannot_use_stops_the_launch(lab, launch, tmp_path):
    command, where = launch
    lab.probe.set("real-gpu", True)
    node = lab.nodes.add(num_cpus=0, num_gpus=1)
    done = run(*command, **where, expect=2)
    lab.nodes.kill(node)
    assert "A GPU was granted, but torch sees none: torch 2." in done.stderr
    assert lab.probe.log("embedded") == []


@pytest.mark.parametrize(("slurm", "gpus"), [(True, None), (False, 1)])
def test_on_one_machine_too_a_gpu_that_was_asked_for_must_work(slurm, gpus, monkeypatch):
    from runner.execution.encoder_pool import EncoderPool

    if slurm:
        monkeypatch.setenv("SLURM_JOB_GPUS", "0")
    remote = mock.MagicMock()
    monkeypatch.setattr("ray.remote", remote)
    neural = Neural(gpus=gpus)
    EncoderPool(neural, neural.encoder_options(), {"GPU": 1}, on_cluster=False, task_options={})
    # The test above shows what an actor does with it.
    remote.assert_called_once_with(num_gpus=1, num_cpus=0)


def test_the_callers_own_ray_is_used_and_left_running(lab, launch, tmp_path):
    script = """
import sys, ray, runner
ray.init(address=sys.argv[1])
runner.launch(sys.argv[2], out="out", overrides={"neural.gpus": 0})
print("alive", ray.get(ray.remote(lambda: 42).remote()))
try:
    runner.launch(sys.argv[2], out="other", cpus=1)
except runner.InputError as error:
    print(error)
"""
    done = run(BIN / "python", "-c", script, lab.nodes.address, lab.study, **launch[1])
    assert "alive 42" in done.stdout
    assert "leave out `address` and `cpus`" in done.stdout
    assert lab.probe.scored()
    assert_undisturbed(lab, tmp_path / "out")
