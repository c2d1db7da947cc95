"""Rebuild what is derived from a run folder: tables, report and MLflow records."""

import contextlib
import logging
from pathlib import Path

import filelock

from runner.execution import Executor
from runner.files import write_text
from runner.report.study.overview import Views
from runner.runs.store import FolderBusyError, RunFolder
from runner.runs.summary import load_results, write_tables
from runner.tracking.background import BackgroundRecorder
from runner.tracking.location import remember_store
from runner.tracking.records import results_digest

log = logging.getLogger(__name__)


def rebuild_views(
    folder: RunFolder,
    recorder: BackgroundRecorder | None,
    executor: Executor | None = None,
    *,
    only_if_changed: bool = False,
) -> Views:
    # `runner report` may run beside a launch. Whichever writes last has then read last too.
    with filelock.FileLock(folder.path / ".views.lock"):
        results = load_results(folder.path)
        digest = results_digest(results)
        wanted = [folder.cells, folder.batches, folder.rates, folder.report, folder.views_digest]
        wanted += [folder.verdicts, folder.scores, folder.leaderboard]
        current = (
            all(path.exists() for path in wanted) and folder.views_digest.read_text() == digest
        )
        if not (only_if_changed and current):
            from runner.report.study.build import build_report

            log.info("Writing the tables and the report")
            folder.views_digest.unlink(missing_ok=True)
            write_tables(results)
            build_report(results, executor)
            write_text(folder.views_digest, digest)
    address = recorder.finish(results) if recorder else None
    return Views(results, address, mlflow_failed=recorder is not None and address is None)


def report(path: Path) -> Views:
    """Rebuild the views of a run, finished or not."""
    folder = RunFolder(path.absolute())
    folder.read_manifest()  # Refuses a folder that is no run, before a lock file is put there.
    with contextlib.ExitStack() as stack:
        try:
            stack.enter_context(folder.locked())
        except FolderBusyError:
            log.info("A launch is running here, and keeps the MLflow records itself.")
            return rebuild_views(folder, None)
        manifest = folder.read_manifest()
        if remember_store(manifest, folder.path):
            folder.write_manifest(manifest)
        recorder = stack.enter_context(BackgroundRecorder(folder.path, own_config=False))
        return rebuild_views(folder, recorder)
