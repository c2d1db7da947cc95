"""One setting's MCC and p: classify each batch, and set the mean against all their surrogates."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from tasks import defaults
from tasks.arrays import Matrix
from tasks.classify import Method, Options
from tasks.comparison.batches import draw_batches
from tasks.comparison.scoring import Batch, Test
from tasks.comparison.units import Units
from tasks.features.vocabulary import Counts, Vocabulary
from tasks.features.weighting import WEIGHTINGS
from tasks.seeds import derive_seed
from tasks.significance import SequentialTestResult, is_significant

HEADLINE_BATCHES = 100

_TIE = 1e-12  # the mean of equal scores can exceed them by a rounding error
_ALL_UNITS = Options(sample_share=None)


@dataclass(frozen=True)
class Procedure:
    """How divided words are scored."""

    method: Method
    test: Test
    vocabulary: Vocabulary
    unit_length: int | None = None

    def weigh(self, counts: Matrix) -> Matrix:
        return WEIGHTINGS[str(self.method.weighting)](counts)

    def has_enough(self, units: Units) -> bool:
        if self.method.supervised:
            return not self.method.too_short(*units.counts, _ALL_UNITS)
        return min(units.counts) >= 1


@dataclass(frozen=True, eq=False)
class Score:
    procedure: Procedure
    units: Units
    counts: Counts
    batches: list[Batch]

    @cached_property
    def result(self) -> SequentialTestResult:
        return pool(self._each)

    def under(self, test: Test) -> SequentialTestResult:
        return pool([batch.score(test) for batch in self.batches])

    @property
    def typical(self) -> int:
        """The number of the batch whose MCC is nearest the mean."""
        return int(np.argmin([abs(each.mcc - self.result.mcc) for each in self._each]))

    @cached_property
    def _each(self) -> list[SequentialTestResult]:
        return [batch.score(self.procedure.test) for batch in self.batches]

    @cached_property
    def perfect(self) -> SequentialTestResult:
        """What the same batches would give if every unit were classified rightly."""
        right = (replace(b, labels=b.reference ^ b.reference[0]) for b in self.batches)
        return pool([batch.score(self.procedure.test) for batch in right])


def score_setting(units: Units, procedure: Procedure, *, batches: int = HEADLINE_BATCHES) -> Score:
    counts = procedure.vocabulary.fit_count(units.parts)
    tokens, n = procedure.vocabulary.tokens, procedure.vocabulary.n
    rng = np.random.default_rng(derive_seed("own", procedure.test.seed, tokens, n, units.length))
    labelled = []
    for number, drawn in enumerate(draw_batches(units, batches, rng)):
        # Weighted within the batch, or the larger side would set the means that measure both.
        matrix = procedure.weigh(counts.matrix[drawn])
        # False for the first unit's side, so that the draws do not depend on which side is which.
        sides = units.reference[drawn] ^ units.reference[drawn[0]]
        batch = Batch.classified(procedure.method, matrix, sides, _ALL_UNITS, rng, number)
        labelled.append(replace(batch, units=drawn[batch.units]))
    return Score(procedure, units, counts, labelled)


def pool(results: Sequence[SequentialTestResult]) -> SequentialTestResult:
    """The batches' mean |MCC| among the surrogates of all batches.

    A mean varies no more than the single batches that the surrogates imitate, so this errs on
    the safe side. Unlike a mean of p-values, it survives a few failed clusterings.
    """
    statistic = float(np.mean([result.statistic for result in results]))
    surrogates = np.concatenate([result.null_distribution for result in results])
    p = (1 + int(np.count_nonzero(surrogates >= statistic - _TIE))) / (1 + len(surrogates))
    return SequentialTestResult(50 + 50 * statistic, statistic, p, surrogates, results[0].null)


def passes(result: SequentialTestResult, *, corrected: float | None = None) -> bool:
    """A study's rule, with all the surrogates behind this p as the trials of its interval."""
    p, trials = result.pvalue, len(result.null_distribution)
    return bool(is_significant(p if corrected is None else corrected, p, trials, defaults.ALPHA))
