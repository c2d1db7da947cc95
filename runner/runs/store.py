"""The run folder: its paths, its lock and its manifest. Only the driver writes to it."""

import contextlib
import json
from collections.abc import Iterator
from pathlib import Path

import filelock
from pydantic import ValidationError

from runner.files import write_text
from runner.runs.locks import NO_LOCKS, check_locks, lacking_locks
from runner.runs.manifest import FORMAT_VERSION, Manifest
from tasks.errors import InputError


class FolderBusyError(InputError):
    """Another process is writing to the run folder."""


class RunFolder:
    def __init__(self, path: Path) -> None:
        self.path = path
        self.manifest = path / "manifest.json"
        self.ledger = path / "ledger.sqlite"
        self.cells = path / "cells.csv"
        self.batches = path / "batches.parquet"
        self.rates = path / "rates.csv"
        self.verdicts = path / "verdicts.csv"
        self.scores = path / "scores.csv"
        self.leaderboard = path / "leaderboard.csv"
        self.report = path / "report.html"
        self.views_digest = path / ".views"
        self._lock = path / ".lock"

    def artifacts(self) -> list[Path]:
        """What goes to MLflow. The texts' words and embeddings do not."""
        paths = [self.manifest, self.cells, self.batches, self.rates, self.report]
        paths += [self.verdicts, self.scores, self.leaderboard]
        return [p for p in (*paths, self.path / "figures", self.path / "tables") if p.exists()]

    def create(self) -> None:
        """Make the folder, unless that would mean writing among someone else's files."""
        try:
            self.path.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise InputError(
                f"--out {self.path}: cannot make this folder ({error.strerror}). Choose another."
            ) from None
        taken = [p.name for p in (self.ledger, *self.artifacts()) if p.exists()]
        if taken and not self.manifest.exists():
            raise InputError(
                f"--out {self.path} has no manifest.json, so it is no run folder, and "
                f"{', '.join(taken)} would be overwritten. Choose another folder."
            )

    @contextlib.contextmanager
    def locked(self) -> Iterator[None]:
        """Keep other writers out. The system frees the lock when its process dies."""
        check_locks(self.path)
        lock = filelock.FileLock(self._lock)
        try:
            # The short wait lets a `runner status` that is looking at the lock go by.
            lock.acquire(timeout=0.3)
        except filelock.Timeout:
            raise FolderBusyError(
                f"{self.path} is in use by another launch. Wait for it (`runner status` shows its "
                "progress), stop it, or choose another --out."
            ) from None
        except (OSError, NotImplementedError) as error:
            if isinstance(error, OSError) and error.errno not in NO_LOCKS:
                raise
            raise lacking_locks(self.path) from None
        try:
            yield
        finally:
            lock.release()

    def is_busy(self) -> bool:
        try:
            with self.locked():
                return False
        except FolderBusyError:
            return True
        except OSError:
            return False  # Nobody writes to a read-only folder.

    def read_manifest(self) -> Manifest:
        if not self.manifest.is_file():
            raise InputError(
                f"{self.path} is not a run folder: it has no manifest.json. "
                "Give the folder that `runner launch` wrote."
            )
        if self.cells.exists() and not self.ledger.exists():
            raise InputError(
                f"{self.ledger} is missing, and the tables beside it cannot be rebuilt without it. "
                "Copy the whole run folder, or use another."
            )
        try:
            content = json.loads(self.manifest.read_bytes())
            if content["format_version"] <= FORMAT_VERSION:
                return Manifest.model_validate(content)
        except (ValueError, ValidationError, KeyError, TypeError) as error:
            raise InputError(
                f"{self.manifest} is damaged or is not a run's manifest "
                f"({str(error).splitlines()[0]}). Restore it, or use another folder."
            ) from None
        raise InputError(
            f"{self.path} has format version {content['format_version']}, and this release reads "
            f"up to {FORMAT_VERSION}. Upgrade to open it."
        )

    def write_manifest(self, manifest: Manifest) -> None:
        write_text(self.manifest, manifest.model_dump_json(indent=1) + "\n")
