"""Score every run of windows against the rest of the text."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from tasks.arrays import FloatArray, IntArray

FEWEST_WINDOWS = 4
# Windows nearer than this share a scene, so their likeness says little of a hand.
_APART = 2


class Products(NamedTuple):
    """Mean inner products of windows that lie apart. Unlike a mean's square, they hold no noise."""

    inside: FloatArray
    outside: FloatArray
    across: FloatArray
    size: FloatArray
    """k (m - k) / m for k windows of m: it grows with the smaller side."""


class Run(NamedTuple):
    start: int
    stop: int
    score: float


Score = Callable[[Products], FloatArray]


def turned_away(products: Products) -> FloatArray:
    """One minus the cosine of the two sides, for windows that are centred on other books.

    A new scene adds to an author's habits, which leaves the cosine high. A new hand lacks them.
    """
    inside, outside, across, size = products
    # A side that is all noise must not pass for one that points elsewhere.
    floor = np.maximum(0.1 * np.maximum(inside, outside), 1e-9)
    cosine = across / np.sqrt(np.maximum(inside, floor) * np.maximum(outside, floor))
    return (1 - np.clip(cosine, -1, 1)) * np.cbrt(size)


def moved_away(products: Products) -> FloatArray:
    """The squared distance of the two sides, for windows that have no centre but their own."""
    inside, outside, across, size = products
    return np.maximum(inside + outside - 2 * across, 0) * size**0.75


class Search:
    """Summed-area tables make each stretch cost a few look-ups."""

    def __init__(self, rows: FloatArray, score: Score, places: IntArray | None = None) -> None:
        """`places` are the windows' numbers, where some have been taken out."""
        self._places = np.arange(len(rows)) if places is None else places
        self._score = score
        apart = np.abs(self._places[:, None] - self._places) >= _APART
        self._tables = [
            np.pad(table.cumsum(axis=0, dtype=np.float64).cumsum(axis=1), (1, 0))
            for table in (rows @ rows.T * apart, apart)
        ]

    def scores(self, length: int) -> FloatArray:
        """The score of `length` windows from each start; -inf where they span a gap."""
        count = len(self._places)
        start = np.arange(count - length + 1)
        stop, sums = start + length, []
        for table in self._tables:
            inside = table[stop, stop] - 2 * table[start, stop] + table[start, start]
            rows = table[stop, count] - table[start, count]
            sums.append(np.array([inside, table[count, count] - 2 * rows + inside, rows - inside]))
        size = np.full(len(start), length * (count - length) / count)
        inside, outside, across = sums[0] / sums[1]
        whole = self._places[stop - 1] - self._places[start] == length - 1
        return np.where(whole, self._score(Products(inside, outside, across, size)), -np.inf)

    def best(self, taken: Sequence[Run] = ()) -> Run:
        """The strongest stretch of at most half the windows that lies clear of those `taken`."""
        best = Run(0, 0, -np.inf)
        for length in range(FEWEST_WINDOWS, len(self._places) // 2 + 1):
            scores = self.scores(length)
            starts = self._places[: len(scores)]
            for run in taken:
                scores[(starts < run.stop) & (starts + length > run.start)] = -np.inf
            if scores.max() > best.score:
                start = int(starts[scores.argmax()])
                best = Run(start, start + length, float(scores.max()))
        return best


def strongest_runs(rows: FloatArray, score: Score, threshold: float, count: int) -> list[Run]:
    """All that pass the threshold, and then others up to `count`.

    One that passes is taken out before the search goes on, or it would blur the rest.
    """
    places, passed, others = np.arange(len(rows)), list[Run](), list[Run]()
    while (run := (search := Search(rows[places], score, places)).best()).score > threshold:
        passed.append(run)
        places = places[(places < run.start) | (places >= run.stop)]
    while len(passed + others) < count and (run := search.best(others)).stop:
        others.append(run)
    return sorted(passed + others, key=lambda run: -run.score)


def window_edges(words: int, window: int) -> IntArray:
    """Of equal windows that cover a text, each of `window` words or a few more."""
    return np.linspace(0, words, words // window + 1).astype(np.int64)
