"""A shelf's known pairs, measured in a space that has seen neither book's author."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass

import numpy as np

from tasks.arrays import BoolArray, FloatArray, IntArray
from tasks.authorship.profiles import BLOCK_WORDS
from tasks.authorship.samples import Samples
from tasks.authorship.shelf_limits import coverage_and_order


@dataclass(frozen=True)
class HeldOut:
    """Pairs of rows of `Samples`, their distances, and each side's likeness to the shelf."""

    pairs: IntArray
    distance: FloatArray
    coverage: FloatArray
    order: FloatArray
    remoteness: FloatArray

    @classmethod
    def join(cls, pieces: Sequence["HeldOut"]) -> "HeldOut":
        columns = zip(*(vars(piece).values() for piece in pieces), strict=True)
        return cls(*map(np.concatenate, columns))

    def where(self, chosen: BoolArray) -> "HeldOut":
        return HeldOut(*(column[chosen] for column in vars(self).values()))


# From the training rows, the rows to measure, and pairs of positions among the latter.
Measure = Callable[[Samples, BoolArray, IntArray, IntArray], HeldOut]


def whitened_cosine(
    samples: Samples, training: BoolArray, rows: IntArray, pairs: IntArray
) -> HeldOut:
    columns, space = samples.fit(training)
    profiles = samples.profiles[rows].take(columns, axis=1)
    chosen = np.isin(np.arange(len(samples.features)), columns)
    coverage, order = coverage_and_order(samples.rates[rows], samples.is_pair, chosen)
    distance = space.distances(profiles, samples.words[rows], pairs)
    rates = samples.rates[rows].take(columns, axis=1)
    remote = space.remoteness(profiles, rates, samples.words[rows], BLOCK_WORDS)
    return HeldOut(rows[pairs], distance, coverage[pairs], order[pairs], remote[pairs])


def hold_out(
    samples: Samples,
    groups: Collection[int],
    lengths: Collection[tuple[int, int]],
    measure: Measure = whitened_cosine,
) -> HeldOut:
    """Measure the pairs among these groups' books, at each pair of lengths, on the other books."""
    held = np.isin(samples.group, list(groups))
    rows = np.flatnonzero(held & np.isin(samples.length, list(lengths)))
    book, length = samples.book[rows], samples.length[rows]
    wanted = np.zeros((len(rows), len(rows)), dtype=bool)
    for one, other in lengths:
        wanted |= np.outer(length == one, length == other)
    pairs = np.argwhere((wanted | wanted.T) & (book[:, None] < book))
    return measure(samples, ~held, rows, pairs)


def book_pair_weights(samples: Samples, pairs: IntArray) -> FloatArray:
    """Weights under which a pair of books counts once, however often it was measured."""
    first, second = samples.book[pairs].T
    keys = first * (samples.book.max() + 1) + second
    return 1 / np.bincount(keys)[keys]
