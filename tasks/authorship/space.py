"""The distance between two profiles, once what varies within an author is taken out of both.

One author's books differ by narrator, genre and the share of dialogue, and so do the shelf's.
Whitening by the scatter of each shelf author's books shrinks those directions. What is left for
two texts to share is habits that authors keep.
"""

import itertools
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from tasks.arrays import FloatArray, IntArray, Matrix
from tasks.authorship.shelf_limits import remoteness
from tasks.authorship.whitening import Whitening, deviations, ridge

# Of the length at which a profile is about half habit and half sampling noise.
NOISY_WORDS = 20_000
SOFT_LIMIT = 2.0
WEIGHT_POWER = 1.5
NOBODY = -1
_KNEE = 0.1
_REMEMBERED_WHITENINGS = 64
# By `within_authors`. The scatter of all books holds each author's habits, so there even a slight
# likeness must count.
_RECOGNISED = {True: 0.7, False: 0.35}


def reliability(words: FloatArray | IntArray) -> FloatArray:
    """About how well the profile of so many words correlates with that of an endless text."""
    return np.sqrt(words / (words + NOISY_WORDS))


def from_cosines(cosines: FloatArray) -> FloatArray:
    """One minus each. A corrected cosine can pass 1 or -1, so the ends are bent, not cut."""
    inside = 1 - np.abs(cosines)
    bent = np.where(inside < _KNEE, _KNEE**2 / (2 * _KNEE - np.minimum(inside, _KNEE)), inside)
    return np.where(cosines > 0, bent, 2 - bent)


def unbent(distances: FloatArray) -> FloatArray:
    """One minus the cosines from which they came, as far as that lies from 0 to 2."""
    bent = np.maximum(np.minimum(distances, 2 - distances), _KNEE / 2)
    inside = np.where(bent < _KNEE, 2 * _KNEE - _KNEE**2 / bent, bent)
    return np.where(distances < 1, inside, 2 - inside)


@dataclass(frozen=True)
class _Projected:
    scores: FloatArray
    squares: FloatArray
    on_parts: FloatArray
    signal: FloatArray
    recognised: IntArray


@dataclass(frozen=True)
class Space:
    """`parts` are the standardised, weighted profiles of the shelf's books, a few to a book."""

    mean: Matrix
    scale: Matrix
    parts: Matrix
    part_authors: IntArray
    weights: Matrix
    within_authors: bool = True
    """A version-1 shelf whitens by the scatter of all its books instead."""

    @classmethod
    def fit(cls, parts: Matrix, authors: IntArray, passages: Matrix) -> "Space":
        """A feature weighs more, the more authors differ in it beside what short passages do."""
        mean, scale = parts.mean(axis=0), np.maximum(passages.std(axis=0), 1e-6)
        habits = np.array([parts[authors == author].mean(axis=0) for author in np.unique(authors)])
        weights = (habits.std(axis=0) / scale) ** WEIGHT_POWER
        weights /= max(np.sqrt(np.mean(weights**2)), 1e-12)
        return cls(mean, scale, _standardise(parts, mean, scale) * weights, authors, weights)

    def standardise(self, profiles: Matrix) -> Matrix:
        return _standardise(profiles, self.mean, self.scale) * self.weights

    def remoteness(
        self, profiles: Matrix, rates: Matrix, words: IntArray, block: int
    ) -> FloatArray:
        if not self.within_authors:  # a version-1 shelf has another scale, and reads as it did
            return np.zeros(len(profiles))
        variances = (rates - profiles**2) / self.scale**2
        return remoteness((profiles - self.mean) / self.scale, variances, words, block)

    def distances(self, profiles: Matrix, words: IntArray, pairs: IntArray) -> FloatArray:
        """The distance for each pair of row numbers."""
        return self.between(profiles, words, profiles, words)[pairs[:, 0], pairs[:, 1]]

    def between(
        self, rows: Matrix, row_words: IntArray, columns: Matrix, column_words: IntArray
    ) -> FloatArray:
        """One minus the length-corrected cosine, from each profile in `rows` to each in `columns`.

        A pair's distance does not depend on the other profiles that are given.
        """
        one = self._project(rows, row_words)
        square = columns is rows and column_words is row_words
        two = one if square else self._project(columns, column_words)
        cosines = one.scores @ two.scores.T
        for a, b in itertools.product(np.unique(one.recognised), np.unique(two.recognised)):
            whitening = self._whitening(frozenset((int(a), int(b))))
            first, second = one.recognised == a, two.recognised == b
            side_1 = whitening.side(one.on_parts[first], one.squares[first])
            side_2 = whitening.side(two.on_parts[second], two.squares[second])
            block = np.ix_(first, second)
            cosines[block] = side_1.cosines(side_2, cosines[block])
        return from_cosines(cosines / np.outer(one.signal, two.signal))

    def whitened(self, profiles: Matrix, words: IntArray) -> FloatArray:
        """Rows whose plain cosines come near those of `between`, for resampling the features.

        They are not equal: here each row leaves out only the author that it resembles itself.
        """
        texts = self._project(profiles, words)
        rows = np.empty_like(texts.scores)
        for author in np.unique(texts.recognised):
            kept, chosen = self.part_authors != author, texts.recognised == author
            scores = texts.scores[chosen] - self.parts[kept].mean(axis=0)
            parts = deviations(self.parts[kept].astype(np.float64), self._groups[kept])
            scatter = parts @ parts.T
            values, vectors = np.linalg.eigh(scatter)
            values += ridge(scatter)
            shrunk = 1 / (values + np.sqrt(ridge(scatter) * values))
            rows[chosen] = scores - (scores @ parts.T @ vectors * shrunk) @ vectors.T @ parts
        return rows

    @property
    def _groups(self) -> IntArray:
        return self.part_authors * self.within_authors

    @cached_property
    def _whitening(self) -> Callable[[frozenset[int]], Whitening]:
        """The whitening without some authors."""
        gram, authors, groups = self._gram, self.part_authors, self._groups
        return lru_cache(_REMEMBERED_WHITENINGS)(
            lambda left_out: Whitening(gram, np.flatnonzero(~np.isin(authors, [*left_out])), groups)
        )

    def __getstate__(self) -> dict[str, object]:
        return {name: value for name, value in vars(self).items() if name[0] != "_"}

    @cached_property
    def _gram(self) -> FloatArray:
        parts = self.parts.astype(np.float64)
        return parts @ parts.T

    def _project(self, profiles: Matrix, words: IntArray) -> _Projected:
        scores, signal = self.standardise(profiles).astype(np.float64), reliability(words)
        squares, on_parts = np.einsum("ij,ij->i", scores, scores), scores @ self.parts.T
        lengths = np.sqrt(np.maximum(squares, 1e-12)) * signal
        return _Projected(scores, squares, on_parts, signal, self._recognise(on_parts, lengths))

    def _recognise(self, on_parts: FloatArray, lengths: FloatArray) -> IntArray:
        """The shelf's author, if any, whom each text much resembles.

        That author leaves the shelf for the text's pairs. Otherwise whitening would erase just
        what tells two of the shelf's own books apart, and they would seem all but identical.
        """
        authors = np.unique(self.part_authors)
        members = (self.part_authors[:, None] == authors).astype(np.float64)
        sizes = np.sqrt(np.maximum((members * (self._gram @ members)).sum(axis=0), 1e-12))
        likeness = on_parts @ members / np.outer(lengths, sizes)
        recognised = likeness.max(axis=1) > _RECOGNISED[self.within_authors]
        return np.where(recognised, authors[likeness.argmax(axis=1)], NOBODY)


def _standardise(profiles: Matrix, mean: Matrix, scale: Matrix) -> Matrix:
    """z-scores squashed into (-1, 1), so that no few words of dialect or topic decide."""
    scores = (profiles - mean) / scale
    size = np.sqrt(np.einsum("ij,ij->i", scores, scores) / len(mean))[:, None]
    scores /= np.maximum(SOFT_LIMIT * size, 1e-12)
    return np.tanh(scores, out=scores)
