"""Every planned cell and every finished batch, in SQLite, so that a write is whole or absent."""

import contextlib
import json
import sqlite3
import time
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from runner.runs.locks import check_locks, lacking_locks
from runner.study.config import NEURAL
from runner.study.plan import BATCH_VALUES, Cell, Job, PairOutcome
from tasks.arrays import FloatArray
from tasks.errors import InputError

# `scores` is little-endian float64: a row a batch, a column a value, NaN until computed.
_SCHEMA = """
CREATE TABLE IF NOT EXISTS cells (
    pair TEXT NOT NULL, method TEXT NOT NULL, tokens TEXT NOT NULL, n INTEGER NOT NULL,
    unit_length INTEGER NOT NULL, features INTEGER NOT NULL, null_name TEXT NOT NULL,
    status TEXT NOT NULL DEFAULT 'pending', error TEXT, scores BLOB,
    UNIQUE (pair, method, tokens, n, unit_length, features, null_name)
)"""
# What a measure or the style test found for a whole pair. `basis` is a digest of all that it rests
# on, and `value` is JSON. Folders of formats 1 and 2 lack this table.
_PAIR_SCHEMA = """
CREATE TABLE IF NOT EXISTS pair_results (
    pair TEXT NOT NULL, name TEXT NOT NULL, basis TEXT NOT NULL,
    status TEXT NOT NULL DEFAULT 'pending', error TEXT, value TEXT, UNIQUE (pair, name)
)"""
PAIR_COLUMNS = ["pair", "name", "status", "error", "value"]
_KEY = ", ".join(Cell._fields)
_ONE_ROW = " AND ".join(f"{name} = ?" for name in (*Cell._fields, "null_name"))


class Ledger:
    def __init__(self, connection: sqlite3.Connection, batches: int) -> None:
        self._db = connection
        self._batches = batches
        self._committed = 0.0

    def commit(self) -> None:
        self._db.commit()
        self._committed = time.monotonic()

    def commit_soon(self) -> bool:
        """At most once a second, since each commit waits for the disk."""
        if due := time.monotonic() - self._committed >= 1:
            self.commit()
        return due

    def embedded_by(self) -> set[str]:
        """The encoders whose cells hold a batch, or whose measure has a score."""
        query = "SELECT DISTINCT method FROM cells WHERE scores IS NOT NULL AND tokens = ''"
        names = [method for (method,) in self._db.execute(query)]
        names += [name for name in self.scored_names() if name.partition("@")[0] == NEURAL]
        return {name.partition("@")[2] for name in names}

    def forget_neural_plan(self) -> None:
        """Drop the neural cells that hold no batch, which were planned for another model."""
        self._db.execute("DELETE FROM cells WHERE scores IS NULL AND tokens = ''")

    def holds(self, name: str | None = None) -> bool:
        """Whether a method or measure has a result; by default, whether any has that counts."""
        cells = self._db.execute("SELECT method, MAX(scores NOT NULL) FROM cells GROUP BY method")
        by_method, scored = dict(cells), self.scored_names()
        if name:
            return bool(by_method.get(name)) or name in scored
        # Beside cells, the results of whole pairs are too cheap to keep a folder from a new start.
        return any(by_method.values()) if by_method else bool(scored)

    def scored_names(self) -> set[str]:
        """The measures that have scored some pair, and the style test if it has."""
        return set(self.read_pairs().query("status == 'ok'")["name"])

    def forget(self, name: str | None = None) -> None:
        """Drop a method or measure, or by default all of them."""
        self._db.execute(_PAIR_SCHEMA)
        for table, column in (("cells", "method"), ("pair_results", "name")):
            self._db.execute(f"DELETE FROM {table} WHERE {column} = COALESCE(?, {column})", [name])

    def plan_pairs(self, name: str, basis: str, pairs: Sequence[str]) -> list[str]:
        """Enter the pairs, and return those that lack a result on this basis."""
        self._db.execute(_PAIR_SCHEMA)
        self._db.executemany(
            "INSERT INTO pair_results (pair, name, basis) VALUES (?, ?, ?) "
            "ON CONFLICT (pair, name) DO UPDATE SET status = 'pending', error = NULL, "
            "value = NULL, basis = excluded.basis "
            "WHERE status = 'failed' OR basis != excluded.basis",
            [(pair, name, basis) for pair in pairs],
        )
        query = "SELECT pair FROM pair_results WHERE name = ? AND status = 'pending'"
        pending = {pair for (pair,) in self._db.execute(query, [name])}
        return [pair for pair in pairs if pair in pending]

    def record_pair(self, pair: str, name: str, found: PairOutcome) -> None:
        self._db.execute(
            "UPDATE pair_results SET status = ?, error = ?, value = ? WHERE pair = ? AND name = ?",
            (found.status, found.error, json.dumps(found.value), pair, name),
        )

    def read_pairs(self, pairs: Sequence[str] | None = None) -> pd.DataFrame:
        rows = []
        if self._db.execute("PRAGMA table_info(pair_results)").fetchall():
            rows = self._select(f"SELECT {', '.join(PAIR_COLUMNS)} FROM pair_results", pairs)
        return pd.DataFrame(rows, columns=PAIR_COLUMNS).fillna({"error": "", "value": "{}"})

    def plan(self, cells: Sequence[Cell], nulls: Sequence[str]) -> list[Job]:
        """Enter the cells, give failed ones a new chance, and return what is left to do."""
        rows = [(*cell, null) for cell in cells for null in nulls]
        self._db.executemany(
            f"INSERT INTO cells ({_KEY}, null_name) VALUES (?, ?, ?, ?, ?, ?, ?) "
            # SQLite before 3.35 needs the conflict's columns named.
            f"ON CONFLICT ({_KEY}, null_name) "
            "DO UPDATE SET status = 'pending', error = NULL WHERE status = 'failed'",
            rows,
        )
        query = f"SELECT {_KEY}, null_name, scores FROM cells WHERE status = 'pending'"
        pending = {row[:-1]: row[-1] for row in self._db.execute(query)}
        every_batch = tuple(range(self._batches))
        jobs = []
        for cell in cells:
            nulls_by_batches = defaultdict(list)
            for null in nulls:
                if (*cell, null) in pending:
                    blob = pending[*cell, null]
                    missing = self._missing(self._scores(blob)) if blob else every_batch
                    nulls_by_batches[missing].append(null)
            jobs += [Job(cell, tuple(names), left) for left, names in nulls_by_batches.items()]
        return jobs

    def record(self, job: Job, scores: FloatArray) -> None:
        """Store `scores`, indexed by the job's nulls, its batches and BATCH_VALUES."""
        for null, rows in zip(job.nulls, scores, strict=True):
            key = (*job.cell, null)
            table, whole = rows.astype("<f8"), len(job.batches) == self._batches
            if not whole:
                table = self.scores(job.cell, null)
                table[list(job.batches)] = rows
            self._db.execute(
                f"UPDATE cells SET status = IFNULL(?, status), scores = ? WHERE {_ONE_ROW}",
                ("ok" if whole or not self._missing(table) else None, table.tobytes(), *key),
            )

    def mark(self, jobs: Iterable[Job], status: str, error: str | None = None) -> None:
        self._db.executemany(
            f"UPDATE cells SET status = ?, error = ? WHERE {_ONE_ROW}",
            [(status, error, *job.cell, null) for job in jobs for null in job.nulls],
        )

    def read(self, pairs: Sequence[str] | None = None) -> tuple[pd.DataFrame, FloatArray]:
        """A row per cell and null, and their scores, indexed by row, batch and BATCH_VALUES."""
        rows = self._select(f"SELECT {_KEY}, null_name, status, error, scores FROM cells", pairs)
        unscored = self._scores(None).tobytes()
        scores = np.frombuffer(b"".join(row[-1] or unscored for row in rows), dtype="<f8")
        scores = scores.reshape(len(rows), self._batches, len(BATCH_VALUES))
        columns = [*Cell._fields, "null", "status", "error"]
        return pd.DataFrame([row[:-1] for row in rows], columns=columns), scores

    def scores(self, cell: Cell, null: str) -> FloatArray:
        query = f"SELECT scores FROM cells WHERE {_ONE_ROW}"
        row = self._db.execute(query, (*cell, null)).fetchone()
        return self._scores(row[0] if row else None)

    def _select(self, query: str, pairs: Sequence[str] | None) -> list[Any]:
        if pairs is None:
            return self._db.execute(query).fetchall()
        return [row for p in pairs for row in self._db.execute(f"{query} WHERE pair = ?", [p])]

    def _scores(self, blob: bytes | None) -> FloatArray:
        if blob is None:
            return np.full((self._batches, len(BATCH_VALUES)), np.nan, dtype="<f8")
        return np.frombuffer(blob, dtype="<f8").reshape(self._batches, len(BATCH_VALUES)).copy()

    @staticmethod
    def _missing(table: FloatArray) -> tuple[int, ...]:
        return tuple(np.flatnonzero(np.isnan(table[:, 0])).tolist())


@contextlib.contextmanager
def open_ledger(path: Path, batches: int) -> Iterator[Ledger]:
    """Open or make the ledger. What is not committed when the block ends is dropped."""
    check_locks(path.parent)
    # No write-ahead log: it does not work on the network file systems that clusters have.
    with contextlib.closing(sqlite3.connect(path, timeout=300)) as connection:
        try:
            connection.execute(_SCHEMA)
            yield Ledger(connection, batches)
        except sqlite3.DatabaseError as error:
            code = getattr(error, "sqlite_errorcode", None)
            if code in (sqlite3.SQLITE_IOERR_LOCK, sqlite3.SQLITE_IOERR_RDLOCK):
                raise lacking_locks(path.parent) from None
            if code in (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB):
                raise InputError(
                    f"{path} is damaged ({error}). Copy it again whole, or use another folder."
                ) from None
            raise
