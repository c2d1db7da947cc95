"""What every measure of the distance between texts can do, and the one hold-out."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Protocol, TypeVar

import numpy as np
import scipy

from tasks.arrays import BoolArray, FloatArray, IntArray
from tasks.authorship.space import from_cosines

Fit = TypeVar("Fit")


@dataclass(frozen=True)
class Rows:
    """A row a text, a column a feature, and how rows give distances. A tree resamples them."""

    values: FloatArray
    metric: str | Callable[[FloatArray, FloatArray], float] = "cosine"
    """cosine, mean, sum, minmax, or a function of two rows."""
    signal: FloatArray | None = None
    """What each text's cosines are divided by."""

    def between(self, other: "Rows") -> FloatArray:
        one, two = self.values, other.values
        if callable(self.metric):
            return np.array([[float(self.metric(a, b)) for b in two] for a in one])
        if self.metric == "cosine":
            cosines = unit(one) @ unit(two).T
            if self.signal is None or other.signal is None:
                return np.asarray(np.clip(1 - cosines, 0, 2))
            return from_cosines(cosines / np.outer(self.signal, other.signal))
        apart = scipy.spatial.distance.cdist(*map(np.ascontiguousarray, (one, two)), "cityblock")
        if self.metric == "minmax":
            largest = (one.sum(axis=1)[:, None] + two.sum(axis=1) + apart) / 2
            return np.asarray(apart / np.maximum(largest, 1e-12))
        return np.asarray(apart / one.shape[1] if self.metric == "mean" else apart)

    def distances(self, columns: IntArray | slice = slice(None)) -> FloatArray:
        """Every pair's distance, on these columns."""
        rows = Rows(self.values[:, columns], self.metric, self.signal)
        return symmetric(rows.between(rows))


class Scale(Protocol):
    """A measure that is fitted. Texts are numbered as they were given to the measure."""

    @property
    def description(self) -> str:
        """What it is and counts, to follow "The measure is"."""

    def rows(self, texts: IntArray) -> Rows:
        """Their distances are those of `pairwise`, or come near them."""

    def pairwise(self, texts: IntArray, others: IntArray) -> FloatArray:
        return self.rows(texts).between(self.rows(others))

    def to_authors(self, texts: IntArray, authors: Sequence[IntArray]) -> FloatArray:
        """The mean distance to each author's texts. To their mean, the best known would win."""
        found = self.pairwise(texts, np.concatenate(authors))
        sizes = np.array([len(own) for own in authors])
        return np.asarray(np.add.reduceat(found, sizes.cumsum() - sizes, axis=1) / sizes)


class Measure(Protocol):
    """It is made with all the texts at hand, and counts each once."""

    def fit(self, known: IntArray, authors: IntArray | None = None) -> Scale:
        """Only the `known` texts choose the features, the centre and the scale."""


def hold_out(
    fit: Callable[[BoolArray], Fit], groups: IntArray, folds: Sequence[Sequence[int]]
) -> Iterator[tuple[BoolArray, Fit]]:
    """For each fold, which items are in its groups, and what `fit` makes of all the others."""
    for fold in folds:
        held = np.isin(groups, fold)
        yield held, fit(~held)


def symmetric(matrix: FloatArray) -> FloatArray:
    matrix = (matrix + matrix.T) / 2
    np.fill_diagonal(matrix, 0)
    return matrix


def unit(rows: FloatArray) -> FloatArray:
    return rows / np.maximum(np.linalg.norm(rows, axis=1, keepdims=True), 1e-12)
