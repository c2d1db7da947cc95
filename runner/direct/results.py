"""What `test`, `compare` and `partition` find."""

from dataclasses import asdict, dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from runner.direct.result import Result
from runner.direct.settings import Settings
from tasks.authorship.reading import Authorship
from tasks.comparison.analysis import MapCell
from tasks.comparison.pooling import Score, passes
from tasks.comparison.scoring import Test
from tasks.comparison.votes import Vote
from tasks.features.importance import Feature
from tasks.significance import SequentialTestResult, wilson_high


@dataclass(frozen=True)
class Verdict(Result):
    """The outcome of the sequential test."""

    REPORT = "runner.report.direct"

    mcc: float
    """50 + 50 |MCC|: 50 is no agreement with the reference, and 100 is perfect."""
    p: float
    p_wilson_high: float
    """How high p might be with endless surrogates. `significant` needs this under 0.05."""
    null: str
    significant: bool
    best_possible_p: float
    """The p of a perfect classifier, or `p` itself if that is lower."""
    can_be_significant: bool
    surrogates: int
    """For each batch."""
    seed: int

    @property
    def pvalue(self) -> float:
        return self.p

    def to_dict(self) -> dict[str, Any]:
        values = {name: getattr(self, name) for name in Verdict.__annotations__}
        return values | {"notes": list(self.notes)}


def verdict_fields(
    result: SequentialTestResult, perfect: SequentialTestResult, test: Test
) -> dict[str, Any]:
    """A Verdict's numbers and what follows from them, in one place so that they cannot part."""
    return {
        "mcc": result.mcc,
        "p": result.pvalue,
        "p_wilson_high": float(wilson_high(result.pvalue, len(result.null_distribution))),
        "null": test.null,
        "significant": passes(result),
        # Labels with errors get other surrogates, and can do a little better than perfect ones.
        "best_possible_p": min(perfect.pvalue, result.pvalue),
        "can_be_significant": passes(result) or passes(perfect),
        "surrogates": test.surrogates,
        "seed": test.seed,
    }


@dataclass(frozen=True)
class ComparedSide:
    name: str
    words: int
    units: int
    marks: tuple[Feature, ...] = field(repr=False)
    """The words that mark the cluster which leans to this side, strongest first."""


@dataclass(frozen=True)
class Comparison(Verdict):
    """The verdict on two texts, or on the two sides of a partition."""

    authorship: Authorship
    unit_length: int
    sides: tuple[ComparedSide, ComparedSide]
    map: tuple[MapCell, ...] = field(repr=False)
    settings: Settings = field(repr=False)
    score: Score = field(repr=False, compare=False)
    vote: Vote = field(repr=False, compare=False)

    @cached_property
    def rates(self) -> dict[str, tuple[float, ...]]:
        """Each feature's uses per 10,000 words, in the units of each side."""
        (names, matrix), second = self.score.counts, self.score.units.reference
        means = np.array([matrix[side].mean(axis=0, dtype=float) for side in (~second, second)])
        rates = (means * 10_000 / self.unit_length).round(2)
        return dict(zip(names, map(tuple, rates.T.tolist()), strict=True))

    def to_dict(self) -> dict[str, Any]:
        sides = [
            {**asdict(side), "marks": [mark._asdict() for mark in side.marks]}
            for side in self.sides
        ]
        return {
            **super().to_dict(),
            "authorship": self.authorship.to_dict(),
            "unit_length": self.unit_length,
            "features": len(self.score.counts.names),
            "batches": len(self.score.batches),
            "sides": sides,
            "map": [asdict(cell) for cell in self.map],
            "settings": self.settings.to_dict(),
        }
