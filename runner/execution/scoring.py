"""What a worker does: turn a pair's words or embeddings into the scores of some batches."""

import functools
import traceback
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from runner.study.config import Config, method_table
from runner.study.own_code import OwnCode, with_traceback
from runner.study.plan import BATCH_VALUES, Cell, Commingler, Job
from tasks.arrays import FloatArray, Matrix
from tasks.classify import Method, Options
from tasks.comparison.scoring import Batch, Test
from tasks.compiled.sparse_rows import freeze
from tasks.features.ngrams import NgramCounter
from tasks.features.vocabulary import Counts, Vocabulary
from tasks.features.weighting import WEIGHTINGS
from tasks.seeds import derive_seed
from tasks.significance import pinned_null
from tasks.text.commingling import Commingling


@dataclass(frozen=True)
class PairWords:
    """Each book's words, joined by spaces: one string travels faster than a list of them."""

    text_1: tuple[str, ...]
    text_2: tuple[str, ...]


Material = PairWords | Matrix
"""A pair's words, or the embeddings of text 1's units followed by text 2's."""


@dataclass(frozen=True)
class Scoring:
    """The settings that all batches of a run share."""

    seed: int
    surrogates: int
    vocabulary: Vocabulary
    """A cell gives it its own n-grams and number of features."""
    options: Options
    commingler: Commingler
    sampler: str
    pinned_nulls: dict[str, str]
    own: tuple[OwnCode, ...]

    @classmethod
    def of(
        cls,
        config: Config,
        null_versions: dict[str, int] | None = None,
        keep: frozenset[str] | None = None,
    ) -> "Scoring":
        """`null_versions` and `keep` are a run folder's. By default each null is at its latest."""
        return cls(
            config.seed,
            config.surrogates,
            Vocabulary(cull=config.cull, keep=keep, punctuation=config.punctuation),
            config.classifier_options(),
            Commingler.of(config),
            config.sampler,
            {null: pinned_null(null, version) for null, version in (null_versions or {}).items()},
            tuple(config.grid.own),
        )

    @functools.cached_property
    def methods(self) -> dict[str, Method]:
        return method_table(self.own)

    def classify(self, cell: Cell, batch: int, matrix: Matrix, first: Commingling) -> Batch:
        """`matrix` is in the order of `first`, the commingling of batch 0. Units are its rows."""
        rng = np.random.default_rng(derive_seed(self.seed, "classify", *cell, batch))
        number = derive_seed(self.seed, "test", *cell, batch)
        method = self.methods[cell.method]
        drawn = Batch.classified(method, matrix, first.reference(), self.options, rng, number)
        own = self.commingler.for_batch(cell, batch, first)
        if own == first:
            return drawn
        # A classifier sees each text in its order either way, so moving the labels will do.
        order = np.argsort(first.positions_in(own)[drawn.units], kind="stable")
        return Batch(drawn.units[order], drawn.labels[order], drawn.reference[order], number)

    def test(self, null: str) -> Test:
        return Test(self.pinned_nulls.get(null, null), self.surrogates, self.seed, self.sampler)


class Outcome(NamedTuple):
    job: Job
    scores: FloatArray | None
    error: str | None = None


class CellFeatures:
    """Gives cells their matrices. It keeps the last pair's n-gram codes, counts and matrix."""

    def __init__(self) -> None:
        self._counter: tuple[PairWords, NgramCounter] | None = None
        self._counts: tuple[object, int, Counts] | None = None
        self._weighted: tuple[object, Matrix] | None = None

    def matrix(
        self,
        material: Material,
        cell: Cell,
        commingling: Commingling,
        scoring: Scoring,
        widest: int = 0,
    ) -> tuple[Matrix, list[str] | None]:
        """The weighted rows in commingled order, and the columns' names.

        Counts are taken for `widest` features if that is more, so that they serve later cells.
        """
        if not isinstance(material, PairWords):
            return material[commingling.order()], None
        counts = self._count(
            material, cell, commingling, scoring.vocabulary, max(widest, cell.features)
        )
        weighting = str(scoring.methods[cell.method].weighting)
        if self._weighted is None or self._weighted[0] != (weighting, cell.features):
            self._weighted = None
            rows = np.ascontiguousarray(counts.matrix[:, : cell.features])
            self._weighted = (weighting, cell.features), freeze(WEIGHTINGS[weighting](rows))
        return self._weighted[1], counts.names[: cell.features]

    def _count(
        self,
        words: PairWords,
        cell: Cell,
        commingling: Commingling,
        shared: Vocabulary,
        features: int,
    ) -> Counts:
        if self._counter is None or self._counter[0] != words:
            self._counter = self._counts = self._weighted = None
            sides = ([book.split() for book in side] for side in (words.text_1, words.text_2))
            self._counter = words, NgramCounter(*sides)
        setting = (cell.tokens, cell.n, cell.unit_length)
        key = setting, shared, commingling
        if self._counts is None or self._counts[0] != key or self._counts[1] < features:
            self._counts = self._weighted = None
            counts = self._counter[1].count(
                *setting, features, cull=shared.cull, keep=shared.keep, order=commingling.order()
            )
            self._counts = key, features, counts
        return self._counts[2]


_features = CellFeatures()


def score_jobs(
    material: Material, jobs: Sequence[Job], comminglings: dict[int, Commingling], scoring: Scoring
) -> list[Outcome]:
    """Score each job; `comminglings` is by unit length. One job's error spares the others."""
    widest = max(job.cell.features for job in jobs)
    outcomes = []
    for job in jobs:
        try:
            commingling = comminglings[job.cell.unit_length]
            matrix, _ = _features.matrix(material, job.cell, commingling, scoring, widest)
            outcomes.append(Outcome(job, _score(job, matrix, commingling, scoring)))
            del matrix  # Or the next would be built beside it.
        except (Exception, SystemExit) as error:
            is_own = any(code.name == job.cell.method for code in scoring.own)
            outcomes.append(
                Outcome(job, None, (with_traceback if is_own else describe_error)(error))
            )
    return outcomes


def _score(job: Job, matrix: Matrix, first: Commingling, scoring: Scoring) -> FloatArray:
    scores = np.empty((len(job.nulls), len(job.batches), len(BATCH_VALUES)))
    for column, batch in enumerate(job.batches):
        drawn = scoring.classify(job.cell, batch, matrix, first)
        m, ones = len(drawn.labels), int(np.count_nonzero(drawn.labels))
        for row, null in enumerate(job.nulls):
            result = drawn.score(scoring.test(null))
            scores[row, column] = m, result.mcc, result.pvalue, min(ones, m - ones) / m
    if not np.isfinite(scores).all():
        raise FloatingPointError("a score is not a number")
    return scores


def describe_error(error: BaseException) -> str:
    """The error and the line that raised it."""
    frames = traceback.extract_tb(error.__traceback__)
    place = f" (in {frames[-1].name}, {frames[-1].filename}:{frames[-1].lineno})" if frames else ""
    return f"{type(error).__name__}: {error}{place}"
