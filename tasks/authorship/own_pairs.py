"""Judge each pair's score by the known pairs of other authors, among a user's own texts.

A higher score means more different. `sides` has a row for each pair, and two whole numbers that
stand for its authors, or for its texts where those have none. No pair that has either number
takes part in judging it.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from tasks.arrays import BoolArray, FloatArray, IntArray
from tasks.authorship.known_pairs import KnownPairs, Sample, author_weights
from tasks.authorship.reading import READINGS, decide

# Pairs by one author must come from this many authors.
FEWEST_AUTHORS = 3
_BOOKS_AN_AUTHOR = 3
# Past these, authors are held out a group at a time, and pairs by two authors are sampled.
_MOST_FITS, _GROUPS, _MOST_PAIRS = 2000, 50, 20_000
# A pair that is this much noisier than nearly all known ones would be far apart by chance.
_NOISIER = 3


@dataclass(frozen=True)
class Standard:
    """What judges the pairs of some two authors."""

    known: KnownPairs
    one: float
    two: float
    """How many independent pairs by one author, and by two, they are worth."""


@dataclass(frozen=True)
class Judged:
    readings: IntArray
    """Positions in READINGS."""
    likelihood_ratio: FloatArray
    """For one author against two. NaN where too few known pairs are left, or none as short."""


def pairs_of(
    matrix: FloatArray,
    authors: IntArray,
    works: IntArray,
    words: Sequence[int],
    named: BoolArray | bool = True,
) -> tuple[FloatArray, IntArray, BoolArray, BoolArray, IntArray]:
    """The arguments of `judge` for every two texts, as `np.triu_indices` orders them.

    Two pieces or copies of one work are no known pair, nor is a text whose author is not `named`.
    """
    pairs = np.column_stack(np.triu_indices(len(matrix), 1))
    sides = authors[pairs]
    known = np.broadcast_to(named, len(matrix))[pairs].all(axis=1)
    known &= works[pairs[:, 0]] != works[pairs[:, 1]]
    same = sides[:, 0] == sides[:, 1]
    return matrix[*pairs.T], sides, known & same, known & ~same, np.array(words)[pairs]


def p_known(scores: FloatArray, sides: IntArray, same: BoolArray) -> FloatArray:
    """The share of other authors' `same` pairs that score as high. NaN if there is none."""
    p, known = np.full(len(scores), np.nan), np.flatnonzero(same & np.isfinite(scores))
    known = known[np.argsort(scores[known], kind="stable")]
    weights = _weights(sides[known])
    for rows, apart in _held_out(sides, sides[known]):
        if apart.any():
            above = np.append(weights[apart][::-1].cumsum()[::-1], 0)
            places = np.searchsorted(scores[known[apart]], scores[rows])
            p[rows] = (1 + above[places]) / (1 + above[0])
    # Rounded, since weights that add up to 19 must give 0.05 and no more.
    return np.where(np.isfinite(scores), p.round(12), np.nan)


def judge(
    scores: FloatArray, sides: IntArray, same: BoolArray, different: BoolArray, words: IntArray
) -> Judged:
    """`words` has the lengths of each pair's two texts."""
    readings = np.full(len(scores), READINGS.index("unclear"))
    ratios = np.full(len(scores), np.nan)
    for rows, standard in standards(scores, sides, same, different, words):
        known, found = standard.known, scores[rows]
        readings[rows] = decide(found, known.same_below, known.different_above)
        ratios[rows] = known.likelihood_ratio(found, standard.one, standard.two)
    return Judged(readings, ratios)


def standards(
    scores: FloatArray,
    sides: IntArray,
    same: BoolArray,
    different: BoolArray,
    words: IntArray,
    most_fits: int = _MOST_FITS,
) -> Iterator[tuple[IntArray, Standard]]:
    """The pairs that can be judged, some at a time, and what judges them."""
    measured, noise = np.isfinite(scores), (1 / np.maximum(words, 1)).sum(axis=1)
    sampled = np.random.default_rng(0).random(len(scores)) * len(scores) < _MOST_PAIRS
    known = np.flatnonzero(measured & (same | (different & sampled)))
    if not len(known):
        return
    known = known[np.argsort(scores[known], kind="stable")]  # Each fit then sorts in one pass.
    cells = np.unique(_cells(sides), return_inverse=True)[1]
    groups = sides if cells.max() < most_fits else sides % _GROUPS
    weights, by_one = np.ones(len(known)), same[known]
    for kind in (by_one, ~by_one):
        weights[kind] = _weights(sides[known[kind]])

    def sample(chosen: BoolArray) -> Sample:
        pairs = known[chosen]
        authors = min(_distinct(sides.take(pairs, axis=0)), _distinct(cells[pairs]))
        return Sample(scores[pairs], weights[chosen], authors)

    for rows, apart in _held_out(groups, groups[known]):
        one, two = sample(apart & by_one), sample(apart & ~by_one)
        if min(one.independent, two.independent) >= FEWEST_AUTHORS:
            most_noise = _NOISIER * np.quantile(noise[known[apart & by_one]], 0.9)
            worth = one.weights.sum(), min(two.weights.sum(), _BOOKS_AN_AUTHOR * two.independent)
            yield (
                rows[measured[rows] & (noise[rows] <= most_noise)],
                Standard(KnownPairs.of(one, two), *worth),
            )


def _held_out(sides: IntArray, known: IntArray) -> Iterator[tuple[IntArray, BoolArray]]:
    """The pairs of each two authors, and which of the `known` pairs have neither."""
    # Authors who are in no known pair need no fit of their own.
    sides = np.where(np.isin(sides, known), sides, -1)
    order = np.argsort(cells := _cells(sides + 1), kind="stable")
    first, second = np.ascontiguousarray(known.T)
    for rows in np.split(order, np.flatnonzero(np.diff(cells[order])) + 1) if len(order) else ():
        one, other = sides[rows[0]]
        yield rows, (first != one) & (first != other) & (second != one) & (second != other)


def _distinct(numbers: IntArray) -> int:
    return int(np.count_nonzero(np.bincount(numbers.ravel() - numbers.min(initial=0))))


def _cells(sides: IntArray) -> IntArray:
    return np.asarray(sides.min(axis=1) * (sides.max(initial=0) + 1) + sides.max(axis=1))


def _weights(sides: IntArray) -> FloatArray:
    return author_weights(sides.min(axis=1), sides.max(axis=1), np.ones(len(sides)))
