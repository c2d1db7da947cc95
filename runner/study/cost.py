"""Seconds of one core that work takes. Task sizes, the progress bar and --dry-run all use this.

The constants were fitted on the machine in docs/reproduction.md; `estimate` scales them to another.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass

from runner.study.plan import Cell, Job, PairLayouts, WorkItem, pack
from tasks.compiled.lanes import LANES
from tasks.significance.rings import SLOW_WAVES

# How many of the 300 commonest n-grams a word of English prose brings to its unit, by n.
_HITS_PER_WORD = {"word": (0.5, 0.13, 0.035, 0.01), "char": (3, 3, 2.5, 1.4, 0.8, 0.5)}
_EMBEDDING_DIMENSIONS = 1024
_COUNTING_PER_WORD = {"word": 1.5e-8, "char": 2.9e-8}
# A test with 1,000 surrogates: seconds in any case, and for each label.
_TESTS = {
    "windows": {"paper": (1.1e-3, 8.5e-7), "calibrated": (1.4e-3, 1.7e-6)},
    "independent": {"paper": (5e-4, 1e-5), "calibrated": (7e-4, 1.3e-5)},
}
_TESTS_WITHOUT_RINGS = {"shift": (5e-4, 3e-7), "permutation": (3e-4, 6e-6)}


def embedding_seconds(words: int) -> float:
    """A guess for a large model on a GPU. It only weighs embedding in the progress bar."""
    return words / 20_000


@dataclass(frozen=True)
class CostModel:
    layouts: PairLayouts

    def items(self, jobs: Iterable[Job]) -> list[WorkItem]:
        return list(pack(jobs, self.batch_seconds, self.counting_seconds))

    def counting_seconds(self, cell: Cell) -> float:
        """For the counts that the cells of one n and unit length share."""
        per_word = _COUNTING_PER_WORD.get(cell.tokens, 0)
        return self._units(cell) * (cell.unit_length * per_word + cell.features * 6e-9)

    def batch_seconds(self, job: Job) -> float:
        """For one batch with its tests, and its share of weighting the cell's matrix."""
        cell, config = job.cell, self.layouts.config
        m, filled = self.layouts.labelled(cell), _filled_columns(cell)
        weighting = 4e-9 * self._units(cell) * (cell.features or filled) / config.batches
        if not self.layouts.methods[cell.method].supervised:
            classifying = (6e-4 + m * (8e-7 + 3.4e-8 * filled)) * math.ceil(config.starts / LANES)
        elif cell.tokens:
            by_round = 9e-9 * cell.features + m * (1.5e-9 + 5.8e-11 * filled)
            classifying = 7e-4 + by_round * config.rounds
        else:
            classifying = 1e-4 + 8e-10 * m * filled
        return weighting + classifying + sum(self._test_seconds(null, m) for null in job.nulls)

    def _test_seconds(self, null: str, m: int) -> float:
        config = self.layouts.config
        # Each block has two edges, and a reference with many edges is tested without windows.
        few_edges = 2 * (config.blocks or config.mean_blocks) <= SLOW_WAVES
        prices = _TESTS[config.sampler if few_edges else "independent"] | _TESTS_WITHOUT_RINGS
        fixed, per_label = prices.get(null, prices["calibrated"])
        return fixed / 2 + (fixed / 2 + per_label * m) * config.surrogates / 1000

    def _units(self, cell: Cell) -> int:
        texts = self.layouts.commingling(cell)
        return texts.units_1 + texts.units_2


def _filled_columns(cell: Cell) -> float:
    """How many of a row's entries are not zero, which is what the classifiers' time goes by."""
    if not cell.tokens:
        return _EMBEDDING_DIMENSIONS
    hits = _HITS_PER_WORD[cell.tokens]
    return min(cell.features, hits[min(cell.n, len(hits)) - 1] * cell.unit_length)
