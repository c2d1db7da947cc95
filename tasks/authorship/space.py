"""The distance between two profiles, once what the shelf can explain is taken out of both.

Two authors of one period, or two first-person tales, depart from the average book in the same
ways, and so do some of the shelf's books. Whitening by the shelf's covariance shrinks those
directions. What is left for two texts to share is habits that nobody on the shelf has.
"""

from dataclasses import dataclass

import numpy as np
import scipy.linalg

from tasks.arrays import FloatArray, IntArray, Matrix

# Of the length at which a profile is about half habit and half sampling noise.
NOISY_WORDS = 20_000
RIDGE = 0.1
SOFT_LIMIT = 2.0
RECOGNISED = 0.35
NOBODY = -1


def reliability(words: FloatArray | IntArray) -> FloatArray:
    """About how well the profile of so many words correlates with that of an endless text."""
    return np.sqrt(words / (words + NOISY_WORDS))


@dataclass(frozen=True)
class Space:
    """`parts` are the standardised profiles of the shelf's books, a few rows to a book."""

    mean: Matrix
    scale: Matrix
    parts: Matrix
    part_authors: IntArray

    @classmethod
    def fit(cls, profiles: Matrix, authors: IntArray) -> "Space":
        mean, spread = profiles.mean(axis=0), profiles.std(axis=0)
        scale = np.maximum(spread, 1e-6)
        return cls(mean, scale, _standardise(profiles, mean, scale), authors)

    def distances(self, profiles: Matrix, words: IntArray, pairs: IntArray) -> FloatArray:
        """One minus the length-corrected cosine, for each pair of row numbers."""
        scores = _standardise(profiles, self.mean, self.scale)
        signal = reliability(words)
        recognised = np.sort(self._recognise(scores, signal)[pairs], axis=1)
        cosines = np.empty(len(pairs))
        for left_out in np.unique(recognised, axis=0):
            chosen = (recognised == left_out).all(axis=1)
            rows, places = np.unique(pairs[chosen], return_inverse=True)
            first, second = places.reshape(-1, 2).T
            kept = self.parts[~np.isin(self.part_authors, left_out)]
            cosines[chosen] = _whitened_cosines(scores[rows], kept)[first, second]
        return np.clip(1 - cosines / signal[pairs].prod(axis=1), 0, 2)

    def _recognise(self, scores: Matrix, signal: FloatArray) -> IntArray:
        """The shelf's author, if any, whom each text much resembles.

        That author must leave the shelf for the text's pairs, or whitening would erase the very
        habits that two of the author's books share.
        """
        authors = np.unique(self.part_authors)
        centres = np.array([self.parts[self.part_authors == a].mean(axis=0) for a in authors])
        likeness = _unit(scores) @ _unit(centres).T / signal[:, None]
        return np.where(likeness.max(axis=1) > RECOGNISED, authors[likeness.argmax(axis=1)], NOBODY)


def _standardise(profiles: Matrix, mean: Matrix, scale: Matrix) -> Matrix:
    """z-scores squashed into (-1, 1), so that no few words of dialect or topic decide."""
    scores = _unit((profiles - mean) / scale) * np.float32(np.sqrt(len(mean)))
    return np.tanh(scores / np.float32(SOFT_LIMIT))


def _unit(rows: Matrix) -> Matrix:
    return rows / np.maximum(np.linalg.norm(rows, axis=1, keepdims=True), 1e-12)


def _whitened_cosines(scores: Matrix, parts: Matrix) -> FloatArray:
    """Cosines under the inverse of parts' scatter plus a ridge, by the Woodbury identity."""
    centre = parts.mean(axis=0)
    parts, scores = parts - centre, scores - centre
    gram = (parts @ parts.T).astype(np.float64)
    gram[np.diag_indices_from(gram)] += RIDGE * gram.diagonal().mean() + 1e-9
    explained = scipy.linalg.solve_triangular(
        np.linalg.cholesky(gram), parts @ scores.T, lower=True
    )
    products = scores @ scores.T - explained.T @ explained
    norms = np.sqrt(np.maximum(products.diagonal(), 1e-12))
    return products / np.outer(norms, norms)
