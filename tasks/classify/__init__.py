"""The methods that label a batch's units. A new one is a function and a line in `METHODS`."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from tasks.arrays import BoolArray, Matrix
from tasks.classify.batch import LEAST_DRAWN, Options, Prediction, share_of
from tasks.classify.cosine import classify_by_cosine
from tasks.classify.imposters import classify_by_imposters
from tasks.classify.kmeans import classify_by_two_means

__all__ = ["METHODS", "Method", "Options", "Prediction"]

Classifier = Callable[[Matrix, BoolArray, Options, np.random.Generator], Prediction]


@dataclass(frozen=True)
class Method:
    weighting: str | None
    """A key of `WEIGHTINGS`, or None for neural embeddings."""
    classify: Classifier
    """One batch, from the weighted matrix and the reference, both in commingled order."""
    supervised: bool

    def drawn(self, units_1: int, units_2: int, options: Options) -> int:
        """How many units a batch draws from each text."""
        share = options.train_share if self.supervised else options.sample_share
        return share_of(share, min(units_1, units_2))

    def too_short(self, units_1: int, units_2: int, options: Options) -> bool:
        """Whether too few units are drawn, or training leaves a text with none to test."""
        drawn = self.drawn(units_1, units_2, options)
        return drawn < LEAST_DRAWN or (self.supervised and drawn >= min(units_1, units_2))

    def labelled(self, units_1: int, units_2: int, options: Options) -> int:
        """How many units a batch labels: the m of its test."""
        drawn = 2 * self.drawn(units_1, units_2, options)
        return units_1 + units_2 - drawn if self.supervised else drawn


METHODS: dict[str, Method] = {
    "tfidf-kmeans": Method("tfidf", classify_by_two_means, supervised=False),
    "zscore-kmeans": Method("zscore", classify_by_two_means, supervised=False),
    "delta-kmeans": Method("delta", classify_by_two_means, supervised=False),
    "tfidf-imposters": Method("tfidf", classify_by_imposters, supervised=True),
    "neural-kmeans": Method(None, classify_by_two_means, supervised=False),
    "neural-cosine": Method(None, classify_by_cosine, supervised=True),
}
