"""Run or resume a study: check, compute what the run folder lacks, then rebuild its views."""

import contextlib
import errno
import logging
import sqlite3
from collections.abc import Callable, Iterator, Mapping
from contextlib import AbstractContextManager
from pathlib import Path

from runner.errors import WorkError
from runner.execution import Executor
from runner.execution.connection import warn_if_temporary
from runner.runs.books import Books
from runner.runs.ledger import Ledger, open_ledger
from runner.runs.manifest import Manifest, conflicts, merged
from runner.runs.store import RunFolder
from runner.study.config import NEURAL, Config
from runner.study.cost import CostModel
from runner.study.measuring import PairMeasuring, shelf_of
from runner.study.own_code import LoadedCode, OwnRecord
from runner.study.pair_work import StyleTests, add_streams
from runner.study.plan import Job, PairLayouts, WorkItem, plan_cells
from runner.study.preparation import clean_books
from runner.study.scheduler import Scheduler
from runner.study.supplies import Study, open_study
from runner.study.views import Views, rebuild_views
from runner.tracking.background import BackgroundRecorder
from runner.tracking.location import remember_store
from tasks.errors import InputError
from tasks.neural.hub import DownloadError

log = logging.getLogger(__name__)

_REMEDIES = {
    "The disk is full: free some space": (errno.ENOSPC, errno.EDQUOT, "SQLITE_FULL"),
    "It cannot be written: make it writable": (errno.EACCES, errno.EROFS, "SQLITE_READONLY"),
    "Another program holds its ledger: close that": ("SQLITE_BUSY",),
}


def run_study(
    config: Config, out: Path, executor: Callable[[], AbstractContextManager[Executor]]
) -> Views:
    """`executor` is opened only if something is left to compute."""
    config = with_own_code(config)
    cells = plan_cells(config)
    study, no_model = _open(config, out)
    add_streams(study)
    shelf_of(study.manifest)  # Refuses an unusable one before a folder is made.
    study.manifest.own_code = {c.name: OwnRecord(**c.model_dump()) for c in config.grid.own}
    warn_if_temporary(out)
    folder = RunFolder(out.absolute())
    with _explaining_disk_faults(folder), contextlib.ExitStack() as stack:
        folder.create()
        stack.enter_context(folder.locked())
        manifest = _join_folder(folder, study.manifest)
        recorder = stack.enter_context(BackgroundRecorder(folder.path))
        ledger = stack.enter_context(open_ledger(folder.ledger, config.batches))
        jobs = ledger.plan(cells, config.nulls)
        books = Books(folder.path, manifest)
        styles, measuring = (
            StyleTests(manifest, books, ledger),
            PairMeasuring(manifest, books, ledger),
        )
        if no_model:
            ledger.mark([job for job in jobs if job.cell.stream == "neural"], "failed", no_model)
            jobs = [job for job in jobs if job.cell.stream != "neural"]
            measuring.fail_neural(no_model)
        ledger.commit()
        opened = None
        if jobs or not (styles.is_done and measuring.is_done):
            recorder.begin()
            opened = stack.enter_context(executor())
            clean_books(study, books, opened)
            items = _lay_out(manifest, books, ledger, jobs)
            measuring.run(opened)
            folder.write_manifest(manifest)
            ledger.commit()
            styles.run(opened)
            scored = {job.cell for item in items for job in item.jobs}
            if scored or measuring.sources:
                title = f"Scoring {len(scored):,} cells" if scored else "Embedding the texts"
                scheduler = Scheduler(manifest, books, ledger, opened, recorder.pair_done)
                scheduler.run(items, title, measuring.sources)
                measuring.finish_neural(scheduler.unembedded)
            ledger.commit()
        elif not no_model:
            log.info(f"All {f'{len(cells):,} cells' if cells else 'pairs'} are done already.")
        return rebuild_views(folder, recorder, opened, only_if_changed=True)


def with_own_code(config: Config, given: Mapping[str, object] = {}) -> Config:
    """Import the user's code that the grid uses. `given` has what Python passed, by name."""
    grid = config.grid
    own = [
        code if isinstance(code, LoadedCode) else code.loaded(given.get(code.name))
        for code in grid.own
        if code.name in (*grid.methods, *grid.measures)
    ]
    return config.model_copy(update={"grid": grid.model_copy(update={"own": own})})


def _open(config: Config, out: Path) -> tuple[Study, str | None]:
    """The study; or, while the model hub is down, its n-gram part and the reason."""
    try:
        return open_study(config, out), None
    except DownloadError as error:
        log.warning(f"The neural cells cannot be run. {error}")
        measures = [name for name in config.grid.measures if name != NEURAL]
        without = {"methods": config.grid.ngram_methods, "measures": measures}
        grid = config.grid.model_copy(update=without)
        study = open_study(config.model_copy(update={"grid": grid}), out)
        study.manifest.config = config
        return study, str(error)


def _join_folder(folder: RunFolder, manifest: Manifest) -> Manifest:
    """Write the manifest that covers this launch and what the folder already holds."""
    if folder.manifest.exists():
        stored = folder.read_manifest()
        with open_ledger(folder.ledger, stored.config.batches) as ledger:
            found = conflicts(stored, manifest, embedded_by=ledger.embedded_by())
            for name, code in manifest.own_code.items():
                changes = code.changes_from(stored.own_code.get(name, code))
                if changes and ledger.holds(name):
                    found += changes
                elif changes:
                    ledger.forget(name)
            if found and (ledger.holds() or any(map(ledger.holds, manifest.own_code))):
                raise InputError(
                    f"{folder.path} holds results that this launch must not be mixed with:\n  "
                    + "\n  ".join(found)
                    + "\nUndo the change to resume, or give another --out."
                )
            if found:
                # Nothing was computed, so nothing is lost by starting afresh.
                ledger.forget()
                manifest = manifest.model_copy(update={"run_id": stored.run_id})
            else:
                if any(stored.encoders.get(n) != record for n, record in manifest.encoders.items()):
                    ledger.forget_neural_plan()
                manifest = merged(stored, manifest)
            ledger.commit()
    remember_store(manifest, folder.path)
    folder.write_manifest(manifest)
    return manifest


def _lay_out(manifest: Manifest, books: Books, ledger: Ledger, jobs: list[Job]) -> list[WorkItem]:
    """Draw the comminglings, mark the cells that are too short, and pack the others."""
    layouts = PairLayouts(manifest.config, books.word_count)
    too_short, runnable = layouts.split(jobs)
    manifest.add_comminglings(layouts.drawn)
    manifest.note_packages()
    ledger.mark(too_short, "too_short")
    return CostModel(layouts).items(runnable)


@contextlib.contextmanager
def _explaining_disk_faults(folder: RunFolder) -> Iterator[None]:
    try:
        yield
    except (OSError, sqlite3.OperationalError) as error:
        code = getattr(error, "errno", None) or getattr(error, "sqlite_errorname", None)
        remedy = next(
            (remedy for remedy, codes in _REMEDIES.items() if code in codes),
            "Check that its disk is mounted, has room and can be written",
        )
        raise WorkError(
            f"The run in {folder.path} stopped: {error}. Finished work is kept. {remedy}, "
            "then give the same command again to resume."
        ) from error
