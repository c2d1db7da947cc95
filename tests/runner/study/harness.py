"""Small studies, the real `runner` command, and ways to look at what it did."""

import contextlib
import functools
import json
import os
import shutil
import signal
import socket
import subprocess
import sys
import time
from pathlib import Path

import psutil
import pytest
import requests
import yaml

from runner.execution import open_executor
from runner.runs.summary import load_results
from runner.study.config_file import load_config
from runner.study.launch import run_study
from runner.study.plan import Cell
from tasks.text.synthetic import synthetic_text
from tests.conftest import QUIET, REPOSITORY

BIN = Path(sys.executable).parent
RUNNER = str(BIN / "runner")


def write_study(folder, **settings):
    """Three generated books and a config of two pairs. Returns the config's path."""
    (folder / "books").mkdir(parents=True, exist_ok=True)
    for book in ("Ash_1", "Ash_2", "Birch_1"):
        (folder / "books" / f"{book}.txt").write_text(synthetic_text(book, 8000))
    config = {
        "name": "small",
        "corpus": "books",
        "pairs": [
            {"name": "AB", "text_1": ["Ash_1"], "text_2": ["Birch_1"], "authors": "different"},
            {"name": "AA", "text_1": ["Ash_1"], "text_2": ["Ash_2"], "authors": "same"},
        ],
        # The verdicts would double a small launch's time, and have tests of their own.
        "style": False,
        "grid": {
            "measures": [],
            "methods": ["tfidf-kmeans", "tfidf-imposters"],
            "word_ngrams": [1],
            "char_ngrams": [2],
            "unit_lengths": [50, 100, 1000],
            "features": [40],
        },
        "blocks": 4,
        "batches": 4,
        "surrogates": 200,
    }
    (folder / "study.yaml").write_text(yaml.safe_dump(config | settings))
    return folder / "study.yaml"


def launch_here(grid, out, *overrides, **options):
    config = load_config(grid, overrides=overrides, **options)
    return run_study(config, out, functools.partial(open_executor, in_process=True))


def users_environment(**added):
    """Without the settings that keep the tests quiet: the product has to make them itself."""
    return {k: v for k, v in os.environ.items() if k not in QUIET} | added


def run(*command, cwd, env=None, expect=0):
    done = subprocess.run(
        list(map(str, command)),
        cwd=cwd,
        env=env or users_environment(),
        capture_output=True,
        text=True,
        timeout=600,
    )
    assert done.returncode == expect, done.stdout + done.stderr
    assert "Traceback" not in done.stderr, done.stderr
    return done


@contextlib.contextmanager
def started(*command, cwd, env=None):
    """A command in a process group of its own, as in a terminal. `output()` is what it printed."""
    log = Path(cwd) / f"output-{time.monotonic_ns()}.log"
    with log.open("w") as stream:
        process = subprocess.Popen(
            list(map(str, command)),
            cwd=cwd,
            env=env or users_environment(),
            stdout=stream,
            stderr=stream,
            start_new_session=True,
            preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        )
    process.output = log.read_text
    try:
        yield process
    finally:
        with contextlib.suppress(psutil.NoSuchProcess):
            for child in psutil.Process(process.pid).children(recursive=True):
                with contextlib.suppress(psutil.NoSuchProcess):
                    child.kill()
        process.kill()
        process.wait()


def wait_for(condition, process=None, timeout=240):
    deadline = time.monotonic() + timeout
    while not (value := condition()):
        assert process is None or process.poll() is None, process.output()
        assert time.monotonic() < deadline, process.output() if process else "timed out"
        time.sleep(0.1)
    return value


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as server:
        return server.getsockname()[1]


def answers(address):
    try:
        return requests.get(f"{address}/health", timeout=5).ok
    except requests.RequestException:
        return False


def unshared(kind, script, *arguments):
    """A command prefix that runs `script` in a new namespace. Skips where that is not allowed."""
    prefix = ["unshare", f"--{kind}"] + ["--map-root-user"] * (os.geteuid() != 0)
    if not shutil.which("unshare") or subprocess.run([*prefix, "true"]).returncode:
        pytest.skip(f"needs `unshare --{kind}`")
    return [*prefix, "sh", "-ec", script, *map(str, arguments)]


def mlflow_runs(uri, folder, role="child"):
    """The client, and the parent and its runs of one role that the store has for a run folder."""
    from mlflow import MlflowClient

    client = MlflowClient(uri)
    run_id = json.loads((folder / "manifest.json").read_text())["run_id"]
    experiments = [experiment.experiment_id for experiment in client.search_experiments()]
    runs = client.search_runs(experiments, f"tags.`runner.run_id` = '{run_id}'")
    (parent,) = [run for run in runs if "mlflow.parentRunId" not in run.data.tags]
    return client, parent, [run for run in runs if run.data.tags["runner.role"] == role]


def stored_batches(folder):
    batches = load_results(folder).batches.fillna({"n": 0, "features": 0})
    return set(batches[[*Cell._fields, "batch"]].itertuples(index=False, name=None))


class Probe:
    """Sees into the workers: logs their work, holds them at a given point, makes a cell raise.

    It also makes work items tiny, so that a small study has many.
    """

    def __init__(self, folder):
        self.folder = folder
        self.env = {
            "PYTHONPATH": f"{Path(__file__).parent / 'probe'}{os.pathsep}{REPOSITORY}",
            "RUNNER_TEST_PROBE": str(folder),
        }
        self.reset()

    def reset(self):
        self.folder.mkdir(exist_ok=True)
        for file in self.folder.iterdir():
            file.unlink(missing_ok=True)

    def set(self, name, value):
        (self.folder / name).write_text(json.dumps(value))

    def held(self, kind):
        return [int(file.name.split("-")[-1]) for file in self.folder.glob(f"held-{kind}-*")]

    def log(self, kind):
        path = self.folder / kind
        return [json.loads(line) for line in path.read_text().splitlines()] if path.exists() else []

    def scored(self):
        return [tuple(batch) for entry in self.log("scored") for batch in entry["what"]]
