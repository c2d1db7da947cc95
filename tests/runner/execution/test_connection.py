"""Connecting to Ray, and sizing the work by what it has."""

from pathlib import Path
from types import SimpleNamespace

import pytest

from runner.execution.connection import connect
from runner.execution.encoder_pool import cpu_actors
from runner.execution.local_ray import _start, usable_cpus
from runner.execution.waiting import Reminder


def test_the_working_folder_may_be_gone_when_ray_has_connected(tmp_path, monkeypatch):
    # On a real cluster the folder is gone for milliseconds, which no test can aim at.
    (folder := tmp_path / "runtime_resources/working_dir_files/job").mkdir(parents=True)
    monkeypatch.chdir(folder)
    monkeypatch.setattr("ray.init", lambda **_: folder.rmdir())
    connect(address="auto")
    assert Path.cwd() == folder


def test_the_smallest_limit_on_cores_counts(monkeypatch):
    monkeypatch.delenv("SLURM_CPUS_ON_NODE", raising=False)
    monkeypatch.setattr("joblib.cpu_count", lambda: 8)
    assert usable_cpus() == 8
    monkeypatch.setenv("SLURM_CPUS_ON_NODE", "3")
    assert usable_cpus() == 3


@pytest.mark.parametrize(
    ("cores", "gigabytes", "scoring", "on_cluster", "actors"),
    [
        (32, 128, True, False, 16),
        (32, 128, False, False, 32),
        (32, 128, False, True, 30),
        (32, 20, False, False, 8),
        (2, 16, False, False, 2),
        (1, 1, True, False, 1),
    ],
)
def test_actors_are_sized_by_cores_and_memory(cores, gigabytes, scoring, on_cluster, actors):
    resources = {"CPU": cores, "memory": gigabytes * 1e9}
    assert cpu_actors(resources, 2 * 10**9, scoring, on_cluster) == actors


def test_ray_gets_the_memory_of_a_slurm_job(monkeypatch):
    given = {}
    monkeypatch.setattr("runner.execution.local_ray.connect", given.update)
    monkeypatch.delenv("SLURM_MEM_PER_NODE", raising=False)
    monkeypatch.setenv("SLURM_CPUS_ON_NODE", "4")
    for name, megabytes, total in (("CPU", 500, 2000), ("NODE", 8000, 8000)):
        monkeypatch.setenv(f"SLURM_MEM_PER_{name}", str(megabytes))
        _start(None)
        assert given["_memory"] == int(0.7 * total * 2**20)


def test_a_long_wait_is_reported_every_few_minutes(monkeypatch, caplog):
    clock = SimpleNamespace(monotonic=lambda: now)
    monkeypatch.setattr("runner.execution.waiting.time", clock)
    now = 0
    reminder = Reminder()
    for now in range(600):
        reminder.of("GPU", now, 2400)
    assert [m.split(";")[0] for m in caplog.messages] == [
        f"No GPU worker has joined in {minutes} min" for minutes in (3, 6, 9)
    ]
