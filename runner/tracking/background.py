"""Keep MLflow up to date from a thread, so that a slow or dead server never holds up the work."""

import contextlib
import logging
import queue
import threading
import time
from collections import deque
from collections.abc import Callable
from pathlib import Path
from types import TracebackType
from typing import TYPE_CHECKING, Self

from runner.execution.environment import environment
from runner.files import shell_word
from runner.runs.store import RunFolder
from runner.runs.summary import Results, load_results
from runner.tracking.location import artifact_uri, client_settings, locate_store

if TYPE_CHECKING:
    from runner.tracking.client import Recorder

log = logging.getLogger(__name__)

_SECONDS_TO_SAY_GOODBYE = 4
# Finished pairs are recorded together, at ever longer intervals: each round has a fixed cost.
_FIRST_PAUSE_SECONDS, _PAUSE_SHARE = 15, 0.25


class BackgroundRecorder:
    def __init__(self, folder: Path, *, own_config: bool = True) -> None:
        """Only the user's `own_config` may say where artifacts go: a folder can be anybody's."""
        self._folder = folder
        self._manifest = RunFolder(folder).read_manifest()
        self._store = locate_store(self._manifest, folder)
        wanted = self._manifest.config.tracking.artifacts
        self._artifacts = artifact_uri(wanted) if own_config else None
        self._finished_pairs: deque[str] = deque()
        self._recorder: Recorder | None = None
        self._failure: str | None = None
        self._address: str | None = None
        self._aborted = False
        self._queue: queue.SimpleQueue[Callable[[], None] | None] = queue.SimpleQueue()
        self._thread = threading.Thread(target=self._serve, name="mlflow", daemon=True)
        self._settings = contextlib.ExitStack()

    def __enter__(self) -> Self:
        self._afterwards = self._settings.enter_context(environment(client_settings()))
        self._thread.start()
        return self

    def __exit__(
        self, kind: type[BaseException] | None, error: object, trace: TracebackType | None
    ) -> None:
        if kind is not None:
            self._aborted = True
            status = "KILLED" if issubclass(kind, KeyboardInterrupt) else "FAILED"
            self._queue.put(lambda: self._recorder.set_status(status) if self._recorder else None)
        self._queue.put(None)
        self._thread.join(_SECONDS_TO_SAY_GOODBYE)
        # A thread that is still at work keeps the settings that hold MLflow to this machine.
        if self._thread.is_alive():
            self._afterwards |= client_settings()
        self._settings.close()

    def begin(self) -> None:
        self._queue.put(lambda: self._when_well(lambda recorder: recorder.set_status("RUNNING")))

    def pair_done(self, pair: str) -> None:
        self._finished_pairs.append(pair)

    def finish(self, results: Results) -> str | None:
        """Record all that is still missing. Returns the UI's address, or None if MLflow failed."""
        finished = threading.Event()

        def record() -> None:
            self._finished_pairs.clear()
            # A server that was down may be back.
            self._failure = None
            self._address = self._connect().record_study(results)

        self._queue.put(record)
        self._queue.put(finished.set)
        if not finished.wait(3):
            log.info("Recording in MLflow")
        finished.wait()
        if self._failure:
            log.warning(
                f"{self._failure} The results are safe in the run folder. When MLflow works again, "
                f"`runner report {shell_word(self._folder)}` fills it in."
            )
        return self._address

    def _record_pairs(self) -> None:
        if pairs := [self._finished_pairs.popleft() for _ in range(len(self._finished_pairs))]:
            self._when_well(lambda r: r.record_cells(load_results(self._folder, pair=pairs)))

    def _when_well(self, step: Callable[["Recorder"], None]) -> None:
        if self._failure is None and not self._aborted:
            recorder = self._connect()
            if not self._aborted:
                step(recorder)

    def _connect(self) -> "Recorder":
        if self._recorder is None:
            from runner.tracking.client import Recorder

            recorder = Recorder(self._store, self._artifacts)
            recorder.open(self._manifest)
            self._recorder = recorder
        return self._recorder

    def _next_step(self, elapsed: float) -> Callable[[], None] | None:
        try:
            return self._queue.get(timeout=max(_FIRST_PAUSE_SECONDS, _PAUSE_SHARE * elapsed))
        except queue.Empty:
            return self._record_pairs

    def _serve(self) -> None:
        start = time.monotonic()
        while (step := self._next_step(time.monotonic() - start)) is not None:
            try:
                step()
            except Exception as error:
                # What it knows of the store may be out of date now.
                self._recorder = None
                self._failure = self._store.describe_failure(error)
