"""What MLflow's own interface cannot do to its database, or does too slowly."""

import os
import sqlite3
import time
from collections.abc import Sequence
from contextlib import closing
from pathlib import Path
from typing import Any, NamedTuple
from urllib.parse import urlsplit
from urllib.request import url2pathname

from sqlalchemy import NullPool, column, create_engine, insert, table, text

from runner.tracking.location import ARTIFACTS, RUN_ID, Store
from runner.tracking.records import Point

_RUNS = text("SELECT run_uuid FROM runs WHERE experiment_id = :experiment")
_OUR_EXPERIMENTS = text(
    "SELECT DISTINCT experiment_id FROM runs JOIN tags ON runs.run_uuid = tags.run_uuid "
    "WHERE tags.key = :tag"
)
_MOVE_EXPERIMENT = text("UPDATE experiments SET artifact_location = :uri WHERE experiment_id = :id")
_MOVE_RUN = text("UPDATE runs SET artifact_uri = :uri WHERE run_uuid = :id")
_DELETE_RUN = text(
    "UPDATE runs SET lifecycle_stage = 'deleted', deleted_time = :now WHERE run_uuid = :id"
)
_METRIC = "run_uuid key value step timestamp is_nan"
_COLUMNS = {
    "runs": (
        "run_uuid name status artifact_uri experiment_id start_time end_time lifecycle_stage "
        "user_id source_type source_name source_version entry_point_name"
    ),
    "tags": "run_uuid key value",
    "params": "run_uuid key value",
    "metrics": _METRIC,
    "latest_metrics": _METRIC,
}


class WholeRun(NamedTuple):
    id: str
    name: str
    status: str
    artifact_uri: str
    tags: dict[str, str]
    params: dict[str, str]
    points: list[Point]
    """Finite, and by rising step within each key."""


def insert_runs(store: Store, experiment: str, runs: Sequence[WholeRun]) -> None:
    """The rows that MLflow's client would write, in one transaction and a twentieth of its time."""
    now = int(1000 * time.time())
    fixed = (int(experiment), now, now, "active", "unknown", "UNKNOWN", "", "", "")
    rows: dict[str, list[tuple[Any, ...]]] = {name: [] for name in _COLUMNS}
    for run in runs:
        rows["runs"].append((run.id, run.name, run.status, run.artifact_uri, *fixed))
        rows["tags"] += [
            (run.id, *tag) for tag in (*run.tags.items(), ("mlflow.runName", run.name))
        ]
        rows["params"] += [(run.id, *param) for param in run.params.items()]
        metrics = [(run.id, key, float(value), step, now, False) for key, value, step in run.points]
        rows["metrics"] += metrics
        rows["latest_metrics"] += {metric[1]: metric for metric in metrics}.values()
    with create_engine(store.uri, poolclass=NullPool).begin() as database:
        for name, values in rows.items():
            columns = _COLUMNS[name].split()
            statement = insert(table(name, *map(column, columns)))
            if values and store.file:
                # SQLAlchemy's handling of each row would double the time.
                database.exec_driver_sql(str(statement.compile(database)), values)
            elif values:
                database.execute(statement, [dict(zip(columns, v, strict=True)) for v in values])


def delete_runs(store: Store, runs: Sequence[str]) -> None:
    """As MLflow does: they can be restored."""
    with create_engine(store.uri, poolclass=NullPool).begin() as database:
        now = int(1000 * time.time())
        database.execute(_DELETE_RUN, [{"id": run, "now": now} for run in runs])


def follow_artifacts(store: Store) -> bool:
    """Point records at the artifacts beside their file, after a move. Returns whether any moved.

    MLflow stores absolute locations, and would make the old folder again.
    """
    here = store.artifacts
    if here is None or store.file is None:
        return False
    moved = False
    with create_engine(store.uri, poolclass=NullPool).begin() as database:
        experiments = text("SELECT experiment_id, artifact_location FROM experiments")
        for experiment, location in database.execute(experiments).all():
            there = Path(url2pathname(urlsplit(location or "").path))
            if there.name != ARTIFACTS or there == here or not location.startswith("file:"):
                continue
            runs = database.scalars(_RUNS, {"experiment": experiment}).all()
            beside = [run for run in runs if (here / run).is_dir()]
            ours = database.scalars(_OUR_EXPERIMENTS, {"tag": RUN_ID}).all()
            is_gone = experiment in ours and not os.access(there, os.F_OK)
            if not beside and not is_gone:
                continue  # Somebody chose that place.
            database.execute(_MOVE_EXPERIMENT, {"id": experiment, "uri": here.as_uri()})
            for run in runs if is_gone else beside:
                uri = (here / run / "artifacts").as_uri()
                database.execute(_MOVE_RUN, {"id": run, "uri": uri})
            moved = True
    return moved


def move_experiment(store: Store, experiment: str, location: str) -> None:
    """Its later runs keep their artifacts at `location`."""
    with create_engine(store.uri, poolclass=NullPool).begin() as database:
        database.execute(_MOVE_EXPERIMENT, {"id": int(experiment), "uri": location})


def analyse(store: Store) -> None:
    """Without statistics, SQLite plans the UI's sorting badly."""
    if store.file:
        with closing(sqlite3.connect(store.file, timeout=60)) as database:
            database.execute("ANALYZE")
