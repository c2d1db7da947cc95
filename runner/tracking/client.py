"""Write records to MLflow, so that writing them again, after any crash, makes no duplicate.

Import and use this only under `client_settings()`: without them MLflow calls outside.
"""

import itertools
import logging
import tempfile
import uuid
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import filelock
from mlflow import MlflowClient
from mlflow.entities import Metric, Param, RunTag
from mlflow.store.artifact.artifact_repository_registry import get_artifact_repository
from mlflow.tracking._tracking_service.utils import _artifact_repos_cache
from sqlalchemy.exc import SQLAlchemyError

from runner.files import replacing
from runner.packages import CONFIGS
from runner.runs.locks import check_locks
from runner.runs.manifest import Manifest
from runner.runs.store import RunFolder
from runner.runs.summary import Results
from runner.tracking import database, records
from runner.tracking.children import Child, answer_children, cell_children
from runner.tracking.location import ARTIFACTS, RUN_ID, Store, table_address, view_key
from runner.tracking.records import Point

log = logging.getLogger(__name__)
logging.getLogger("mlflow").setLevel(logging.ERROR)

_ROLE, _DIGEST, _REVISION = "runner.role", "runner.digest", "runner.revision"
_PARENT = "mlflow.parentRunId"
_RUNS_AT_ONCE = 100


class _StoredRun(NamedTuple):
    id: str
    digest: str | None
    """None if the run was left half written."""


class Recorder:
    def __init__(self, store: Store, artifacts: str | None = None) -> None:
        """`artifacts` is a URI, in place of the store's own place for them."""
        self._store, self._artifacts = store, artifacts
        if store.file:
            _create_database(store.file)
        self._client = MlflowClient(store.uri)
        if database.follow_artifacts(store):
            _artifact_repos_cache.clear()
        self._parent: Any = None
        self._children: dict[tuple[str | None, str | None], _StoredRun] = {}

    def open(self, manifest: Manifest) -> None:
        """Find the run folder's parent run and its children, or make the parent."""
        experiment = self._experiment(manifest.config.name)
        found = self._search(manifest.run_id)
        params = records.parent_params(manifest)
        # Settings can change while a folder has no results, and params cannot.
        fitting = (
            run
            for run in found
            if run.data.tags.get(_ROLE) == "parent"
            and all(params.get(key, value) == value for key, value in run.data.params.items())
            and run.info.artifact_uri.startswith(f"{self._artifacts}/" if self._artifacts else "")
        )
        parent = self._parent = next(fitting, None) or self._client.create_run(
            experiment,
            tags={RUN_ID: manifest.run_id, _ROLE: "parent"},
            run_name=manifest.config.name,
        )
        self._log(parent, params=params, tags=records.parent_tags(manifest))
        self._children, strays = {}, []
        for run in found:
            tags, info = run.data.tags, run.info
            key = (tags.get("pair"), tags.get("method"))
            if tags.get(_PARENT) == parent.info.run_id and key not in self._children:
                digest = None if info.status == "RUNNING" else tags.get(_DIGEST)
                self._children[key] = _StoredRun(info.run_id, digest)
            elif run is not parent:
                # Its parent was deleted, or a newer run has its place.
                strays.append(info.run_id)
        self._delete(strays)
        self._client.set_experiment_tag(
            parent.info.experiment_id,
            f"mlflow.sharedViewState.{view_key(manifest.run_id)}",
            records.saved_view(manifest, parent.info.start_time),
        )

    def set_status(self, status: str) -> None:
        if status == self._client.get_run(self._parent.info.run_id).info.status:
            return  # Setting it again would move the run's end time.
        if status == "RUNNING":
            self._client.update_run(self._parent.info.run_id, status)
        else:
            self._client.set_terminated(self._parent.info.run_id, status)

    def record_cells(self, results: Results) -> None:
        self._record(cell_children(results))

    def record_study(self, results: Results) -> str:
        """Bring every record up to date, close the parent, and return the runs table's address."""
        parent, digest = self._parent, records.results_digest(results)
        lost = _DIGEST in parent.data.tags and not self._client.list_artifacts(parent.info.run_id)
        children = [*cell_children(results), *answer_children(results)]
        kept = set() if lost else {child.key for child in children}
        self._delete([self._children.pop(key).id for key in self._children.keys() - kept])
        self._record(children)
        changed = parent.data.tags.get(_DIGEST) != digest
        if changed:
            # A metric cannot be replaced, so rates that have changed go to a later step.
            step = int(parent.data.tags.get(_REVISION, -1)) + 1
            self._log(parent, tags={_REVISION: str(step)} | records.parent_tags(results.manifest))
            self._log(
                parent, points=(p._replace(step=step) for p in records.parent_points(results))
            )
        if changed or lost:
            self._upload(parent, RunFolder(results.folder).artifacts())
            self._log(parent, tags={_DIGEST: digest})
        self.set_status(records.study_status(results))
        database.analyse(self._store)
        view = view_key(results.manifest.run_id)
        return table_address(self._store.address, parent.info.experiment_id, view)

    def record_alone(
        self, name: str, params: dict[str, Any], metrics: dict[str, float], files: Sequence[Path]
    ) -> str:
        run = self._client.create_run(self._experiment(name), run_name=name)
        status = "FAILED"
        try:
            points = (Point(key, value) for key, value in metrics.items())
            self._log(run, params={k: str(v) for k, v in params.items()}, points=points)
            self._upload(run, files)
            status = "FINISHED"
        finally:
            self._client.set_terminated(run.info.run_id, status)
        return table_address(self._store.address, run.info.experiment_id)

    def _upload(self, run: Any, paths: Sequence[Path]) -> None:
        for path in paths:
            if path.is_dir():
                self._client.log_artifacts(run.info.run_id, str(path), path.name)
            else:
                self._client.log_artifact(run.info.run_id, str(path))

    def _record(self, children: Iterable[Child]) -> None:
        """Params cannot change and metrics cannot be replaced, so a changed run is made anew."""
        stored = self._children
        due = (c for c in children if c.key not in stored or stored[c.key].digest != c.digest)
        while some := list(itertools.islice(due, _RUNS_AT_ONCE)):
            self._delete([stored.pop(child.key).id for child in some if child.key in stored])
            runs = self._insert(some) or map(self._create, some)
            for child, run in zip(some, runs, strict=True):
                stored[child.key] = _StoredRun(run, child.digest)

    def _tags(self, child: Child) -> dict[str, str]:
        ours = {RUN_ID: self._parent.data.tags[RUN_ID], _ROLE: child.role, _DIGEST: child.digest}
        return child.tags() | ours | {_PARENT: self._parent.info.run_id}

    def _create(self, child: Child) -> str:
        experiment = self._parent.info.experiment_id
        run = self._client.create_run(experiment, tags=self._tags(child), run_name=child.name)
        self._log(run, params=child.params, points=child.points())
        _upload_bytes(child.files(), partial(self._client.log_artifacts, run.info.run_id))
        self._client.set_terminated(run.info.run_id, child.status)
        return run.info.run_id

    def _insert(self, children: list[Child]) -> list[str] | None:
        """What `_create` does, for many at once. None if the store is no database that we know."""
        if not self._store.is_database:
            return None
        experiment, runs = self._parent.info.experiment_id, []
        files: dict[str, bytes] = {}
        root = self._client.get_experiment(experiment).artifact_location.rstrip("/")
        for child in children:
            run = uuid.uuid4().hex
            files |= {f"{run}/artifacts/{name}": data for name, data in child.files().items()}
            head = (run, child.name, child.status, f"{root}/{run}/artifacts")
            runs.append(
                database.WholeRun(*head, self._tags(child), child.params, [*child.points()])
            )
        # First, so that no run is ever seen without its files.
        _upload_bytes(files, get_artifact_repository(root).log_artifacts)
        try:
            database.insert_runs(self._store, experiment, runs)
        except SQLAlchemyError:
            return None  # A later MLflow may have other tables.
        return [run.id for run in runs]

    def _delete(self, runs: list[str]) -> None:
        if runs and self._store.is_database:
            database.delete_runs(self._store, runs)
        else:
            for run in runs:
                self._client.delete_run(run)

    def _log(
        self,
        run: Any,
        *,
        params: dict[str, str] | None = None,
        tags: dict[str, str] | None = None,
        points: Iterable[Point] = (),
    ) -> None:
        # With the same timestamp, logging a metric twice leaves one value.
        stamp = run.info.start_time
        self._client.log_batch(
            run.info.run_id,
            metrics=[Metric(key, float(value), stamp, step) for key, value, step in points],
            params=[Param(key, value) for key, value in (params or {}).items()],
            tags=[RunTag(key, value) for key, value in (tags or {}).items()],
        )

    def _experiment(self, name: str) -> str:
        own = self._store.artifacts and self._store.artifacts.as_uri()
        experiment = self._client.get_experiment_by_name(name)
        if experiment is None:
            return self._client.create_experiment(name, artifact_location=self._artifacts or own)
        number, location = experiment.experiment_id, experiment.artifact_location
        if experiment.lifecycle_stage == "deleted":
            # Its name stays taken. Restoring it revives every run that it ever had.
            self._client.restore_experiment(number)
            self._delete([r.info.run_id for r in _all_pages(self._client.search_runs, [number])])
        # Release 0.1.0 gave experiments in a database server a place inside the installed package.
        wanted = self._artifacts or (own if Path(location).is_relative_to(CONFIGS) else None)
        if wanted and wanted != location and self._store.is_database:
            database.move_experiment(self._store, number, wanted)
        elif wanted and wanted != location:
            log.warning(
                f"tracking.artifacts has no effect: the server keeps the artifacts of “{name}” in "
                f"{location}, and cannot move them. Rename that experiment in MLflow, and launch "
                "again."
            )
            self._artifacts = None
        return number

    def _search(self, run_id: str) -> list[Any]:
        """Newest first, and in every experiment, since a study may have been renamed."""
        experiments = [e.experiment_id for e in _all_pages(self._client.search_experiments)]
        query = f"tags.`{RUN_ID}` = '{run_id}'"
        return _all_pages(self._client.search_runs, experiments, query)


def _upload_bytes(files: dict[str, bytes], upload: Callable[[str], None]) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        for name, data in files.items():
            Path(scratch, name).parent.mkdir(parents=True, exist_ok=True)
            Path(scratch, name).write_bytes(data)
        if files:
            upload(scratch)


def _all_pages(search: Any, *arguments: object) -> list[Any]:
    page = search(*arguments)
    found = list(page)
    while page.token:
        page = search(*arguments, page_token=page.token)
        found += page
    return found


def _create_database(file: Path) -> None:
    """Under another name: a database whose creation was interrupted cannot be opened or mended."""
    file.parent.mkdir(parents=True, exist_ok=True)
    check_locks(file.parent, "Set MLFLOW_TRACKING_URI to sqlite:////a/local/disk/mlflow.db.")
    with filelock.FileLock(file.with_name(f".{file.name}.lock")):
        if not file.exists():
            from mlflow.store.tracking.sqlalchemy_store import SqlAlchemyStore

            artifacts = file.with_name(ARTIFACTS).as_uri()
            with replacing(file) as scratch:
                SqlAlchemyStore(Store.at(scratch).uri, artifacts).engine.dispose()
