"""Compute a stored batch again from its seed, keeping all that the grid throws away."""

from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits

from runner.errors import WorkError
from runner.execution.scoring import CellFeatures, Material, Scoring
from runner.runs.books import Books
from runner.runs.ledger import open_ledger
from runner.runs.manifest import Manifest
from runner.runs.store import RunFolder
from runner.study.plan import Cell
from tasks.arrays import BoolArray, Matrix
from tasks.comparison.scoring import Batch, Test
from tasks.errors import InputError
from tasks.significance import SequentialTestResult
from tasks.text.commingling import Commingling


@dataclass(frozen=True)
class Replay:
    predicted: BoolArray
    reference: BoolArray
    units: pd.DataFrame
    """For each labelled unit: its `position` in the commingled text, `book` and `first_word`.

    Positions count from 0. `first_word` counts the book's cleaned words from 1.
    """
    matrix: Matrix
    feature_names: list[str] | None
    result: SequentialTestResult
    _batch: Batch
    _test: Test

    def surrogates(self, count: int) -> BoolArray:
        """The first of the very surrogates that were scored."""
        return self._batch.surrogates(self._test, count)


@dataclass(frozen=True)
class StoredBatch:
    """All that it takes to compute a batch again, for a worker that cannot see the run folder."""

    cell: Cell
    null: str
    batch: int
    mcc: float
    p: float
    scoring: Scoring
    material: Material
    first: Commingling
    """That of batch 0."""
    book_units: list[tuple[str, int]]
    """How many units each book has: text 1's, then text 2's."""

    def replay(self) -> Replay:
        cell, first, scoring = self.cell, self.first, self.scoring
        test = scoring.test(self.null)
        with threadpool_limits(1):
            matrix, names = CellFeatures().matrix(self.material, cell, first, scoring)
            drawn = scoring.classify(cell, self.batch, matrix, first)
            result = drawn.score(test)
        if not np.allclose([result.mcc, result.pvalue], [self.mcc, self.p], rtol=1e-9, atol=0):
            raise WorkError(
                f"Batch {self.batch} of {cell} comes out differently here (MCC {result.mcc:.2f}, p "
                f"{result.pvalue:.4f}; stored {self.mcc:.2f}, {self.p:.4f}), so it is not shown. "
                "Use the package versions in manifest.json and the same kind of processor."
            )
        positions = first.positions_in(scoring.commingler.for_batch(cell, self.batch, first))
        places = pd.concat(
            pd.DataFrame({"book": book, "first_word": 1 + cell.unit_length * np.arange(count)})
            for book, count in self.book_units
        )
        units = places.iloc[first.order()[drawn.units]].reset_index(drop=True)
        units.insert(0, "position", positions[drawn.units])
        rows = matrix[drawn.units]
        return Replay(drawn.labels, drawn.reference, units, rows, names, result, drawn, test)


class Replayer:
    def __init__(
        self, folder: Path, manifest: Manifest | None = None, *, run_code: bool = False
    ) -> None:
        """Folders are passed around, so code that one names is imported only with `run_code`."""
        self._run_code = run_code
        self._folder = RunFolder(folder)
        self._manifest = manifest or self._folder.read_manifest()
        self.books = Books(folder, self._manifest)
        self._scoring = Scoring.of(
            self._manifest.config, self._manifest.null_versions, self._manifest.kept_words
        )

    def replay(self, cell: Cell, null: str, batch: int) -> Replay:
        return self.fetch(cell, null, batch).replay()

    def fetch(self, cell: Cell, null: str, batch: int | None = None) -> StoredBatch:
        """By default the batch of median MCC. Of two, the lower: never better than is typical."""
        batches = self._manifest.config.batches
        with open_ledger(self._folder.ledger, batches) as ledger:
            _, mcc, p, _ = ledger.scores(cell, null).T
        if batch is None:
            batch = int(np.argsort(mcc, kind="stable")[(batches - 1) // 2])
        if not 0 <= batch < batches or np.isnan(mcc[batch]):
            raise InputError(
                f"{cell} has no finished batch {batch} under the null {null}. "
                f"A finished cell has batches 0 to {batches - 1}."
            )
        scoring = self._scoring
        if record := self._manifest.own_code.get(cell.method):
            scoring = replace(scoring, own=(record.reloaded(trusted=self._run_code),))
        material, first = self.books.material(cell), self._manifest.commingling(cell)
        book_units = [
            (book, self.books.word_count(book, cell.stream) // cell.unit_length)
            for book in self._manifest.pairs[cell.pair].books
        ]
        return StoredBatch(
            cell, null, batch, mcc[batch], p[batch], scoring, material, first, book_units
        )
