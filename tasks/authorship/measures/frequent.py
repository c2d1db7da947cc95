"""Measures on the frequencies of the commonest words: the Deltas and their kin."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from tasks.arrays import FloatArray, IntArray
from tasks.authorship.books import Book
from tasks.authorship.measures.protocol import Rows, Scale, unit
from tasks.errors import InputError
from tasks.features.corpus import Parts
from tasks.features.vocabulary import Fitted, Vocabulary
from tasks.text.masks import builtin_mask

# A word that fewer of the texts use is mostly a name or a topic.
_LEAST_SPREAD = 0.2
_SOFT_LIMIT = 2.0

Distance = Callable[[FloatArray, FloatArray], float]
Scaling = Callable[[FloatArray], Rows]


def cast_words(language: str) -> frozenset[str]:
    """Pronouns and titles, which follow a story more than its author."""
    return frozenset(builtin_mask("pronouns", language) + builtin_mask("titles", language))


def burrows_delta(known: FloatArray) -> Scaling:
    """The mean absolute difference of z-scores."""
    scores = z_scores(known)
    return lambda rates: Rows(scores(rates), "mean")


def eders_delta(known: FloatArray) -> Scaling:
    """The sum of those differences, weighted as in stylo: the rarer a word, the less it counts."""
    scores = z_scores(known)
    count = scores(known).shape[1]
    return lambda rates: Rows(scores(rates) * (1 + np.arange(count, 0, -1)) / count, "sum")


def cosine_delta(known: FloatArray) -> Scaling:
    """One minus the cosine of z-scores."""
    scores = z_scores(known)
    return lambda rates: Rows(scores(rates))


def refined_delta(known: FloatArray) -> Scaling:
    """Cosine Delta, with what the shelf's distance adds to it as far as the texts can give it.

    Roots and soft clipping keep a few words from deciding. The directions in which the texts
    differ most, such as period, are shrunk by half: fully whitened, all would be equally far.
    """
    spread = (known > 0).mean(axis=0) >= _LEAST_SPREAD
    spread |= not spread.any()
    scores = z_scores(np.sqrt(known[:, spread]))

    def clipped(rates: FloatArray) -> FloatArray:
        rows = unit(scores(np.sqrt(rates[:, spread])))
        return np.asarray(np.tanh(rows * np.sqrt(rows.shape[1]) / _SOFT_LIMIT))

    _, spreads, axes = np.linalg.svd(clipped(known), full_matrices=False)
    shrunk = np.maximum(spreads, 1e-4 * spreads[0]) ** -0.5
    return lambda rates: Rows((clipped(rates) @ axes.T * shrunk) @ axes)


def unscaled(metric: str | Distance) -> Callable[[FloatArray], Scaling]:
    return lambda _: lambda rates: Rows(rates, metric)


@dataclass(frozen=True)
class Formula:
    title: str
    fit: Callable[[FloatArray], Scaling]
    features: int = 500
    """How many of the commonest words it counts, unless told otherwise."""
    masked: bool = False
    """Whether pronouns and titles are left out."""


FORMULAS = {
    "corpus": Formula("a refined Cosine Delta", refined_delta, 2000, masked=True),
    "delta": Formula("Burrows's Delta", burrows_delta),
    "cosine-delta": Formula("Cosine Delta", cosine_delta),
    "eder": Formula("Eder's Delta", eders_delta),
    "min-max": Formula("min-max", unscaled("minmax")),
}


def rates_of(fitted: Fitted, texts: Parts) -> FloatArray:
    """Each feature's share of all the text's tokens."""
    starts, stops = texts.spans(fitted.vocabulary.tokens, fitted.vocabulary.n)
    return np.asarray(fitted.count(texts) / np.maximum(stops - starts, 1)[:, None], np.float64)


class Frequent:
    def __init__(
        self, formula: Formula, books: Sequence[Book], vocabulary: Vocabulary, language: str
    ) -> None:
        self._formula, self._vocabulary = formula, vocabulary
        self._texts = vocabulary.read(book.plain for book in books).whole()
        self._cast = cast_words(language) if formula.masked and not vocabulary.keep else frozenset()

    def fit(self, known: IntArray, authors: IntArray | None = None) -> Scale:
        vocabulary = self._vocabulary
        most = vocabulary.features or (None if vocabulary.keep else self._formula.features)
        words = replace(vocabulary, features=most and most + len(self._cast))
        fitted = words.fit(self._texts[known])
        columns = np.flatnonzero([name not in self._cast for name in fitted.names])[:most]
        if not len(columns):
            raise InputError("The texts have nothing to count. Lower --cull, or change --keep.")

        def rates(texts: IntArray) -> FloatArray:
            return rates_of(fitted, self._texts[texts])[:, columns]

        scaling = self._formula.fit(rates(known))
        used = scaling(rates(known[:1])).values.shape[1]
        return _Scaled(
            f"{self._formula.title}, on the {used:,} commonest {vocabulary.noun}",
            lambda texts: scaling(rates(texts)),
        )


class _Scaled(Scale):
    description = ""

    def __init__(self, description: str, rows: Callable[[IntArray], Rows]) -> None:
        self.description, self._rows = description, rows

    def rows(self, texts: IntArray) -> Rows:
        return self._rows(texts)


def z_scores(known: FloatArray) -> Callable[[FloatArray], FloatArray]:
    varies = np.ptp(known, axis=0) > 0
    if not varies.any():
        raise InputError(
            "The texts use the words that are counted equally often, so nothing sets a scale. "
            "Check that they are not copies of one text."
        )
    mean, spread = known[:, varies].mean(axis=0), known[:, varies].std(axis=0, ddof=1)
    return lambda values: (values[:, varies] - mean) / spread
