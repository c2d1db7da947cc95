"""How often readings are right for authors whom the shelf has never seen.

For each two authors, a whole shelf is made of the others: its features, its space, and, by
holding out two more at a time, its thresholds and limits. That shelf reads the two authors' pairs.
"""

import itertools
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from tasks.arrays import BoolArray, FloatArray, IntArray
from tasks.authorship.baseline import cosine_delta
from tasks.authorship.holdout import HeldOut, Measure, book_pair_weights, hold_out, whitened_cosine
from tasks.authorship.known_pairs import at_noise, pair_noise
from tasks.authorship.likeness import unlikeness
from tasks.authorship.reading import READINGS, decide
from tasks.authorship.samples import WHOLE, Book, Samples
from tasks.authorship.shelf import FEWEST_AUTHORS, calibrate, checked_samples

MEASURES: dict[str, Measure] = {"shelf": whitened_cosine, "cosine Delta": cosine_delta}
REPORTED_LENGTHS = ((WHOLE, WHOLE), (20_000, 20_000), (5_000, 5_000), (5_000, WHOLE))
FEWEST_TO_EVALUATE = FEWEST_AUTHORS + 2
RESAMPLES = 1000
_TURNED_AWAY = len(READINGS)

Folds = Sequence[tuple[int, ...]]


@dataclass(frozen=True)
class Estimate:
    """With a 95% interval from resampling authors."""

    value: float
    low: float
    high: float


@dataclass(frozen=True)
class AuthorRates:
    """The share of an author's pairs that read `different`; None for an author of one book."""

    own_books: float | None
    against_others: float


@dataclass(frozen=True)
class Performance:
    """Shares of each reading. `turned_away` is the part of `unclear` that was unlike the shelf."""

    measure: str
    words: tuple[int | None, int | None]  # None is a whole book
    same_author_pairs: int
    different_author_pairs: int
    auc: Estimate
    same_author: dict[str, Estimate]
    different_authors: dict[str, Estimate]
    turned_away: float
    by_author: dict[str, AuthorRates]


def evaluate(
    books: Sequence[Book], track: Callable[[Folds, str], Iterable[tuple[int, ...]]] = lambda f, _: f
) -> list[Performance]:
    """`track` wraps each long loop, to show progress."""
    samples = checked_samples(books, FEWEST_TO_EVALUATE)
    lengths = [pair for pair in REPORTED_LENGTHS if set(pair) <= set(samples.lengths)]
    results = []
    for name, measure in MEASURES.items():
        folds = list(itertools.combinations(np.unique(samples.group).tolist(), 4))
        inner = inner_folds(samples, track(folds, name), measure)
        outer = [hold_out(samples, groups, lengths, measure) for groups in inner]
        readings = np.concatenate(
            [
                _read(samples, tested, HeldOut.join(pieces))
                for tested, pieces in zip(outer, inner.values(), strict=True)
            ]
        )
        tested = HeldOut.join(outer)
        tested_lengths = np.sort(samples.length[tested.pairs], axis=1)
        for pair in lengths:
            chosen = (tested_lengths == sorted(pair)).all(axis=1)
            results.append(summarise(name, pair, samples, tested.where(chosen), readings[chosen]))
    return results


def inner_folds(
    samples: Samples, folds: Iterable[tuple[int, ...]], measure: Measure
) -> dict[tuple[int, ...], list[HeldOut]]:
    """For each two groups, the known pairs of a shelf without them. One fit serves six shelves."""
    lengths = [(length, length) for length in samples.lengths]
    inner: dict[tuple[int, ...], list[HeldOut]] = defaultdict(list)
    for four in folds:
        held_out = hold_out(samples, four, lengths, measure)
        groups = samples.group[held_out.pairs]
        for absent in itertools.combinations(four, 2):
            involved = np.isin(groups, absent)
            inner[absent].append(held_out.where(~involved[:, 0] & ~involved[:, 1]))
    return inner


def _read(samples: Samples, tested: HeldOut, known_pairs: HeldOut) -> IntArray:
    """Each tested pair's reading, as a position in READINGS, or _TURNED_AWAY."""
    table, limits = calibrate(samples, known_pairs)
    readings = []
    for number, rows in enumerate(tested.pairs):
        sides = zip(tested.coverage[number], tested.order[number], samples.verse[rows], strict=True)
        if any(unlikeness(limits, *side) for side in sides):
            readings.append(_TURNED_AWAY)
        else:
            known = at_noise(table, float(pair_noise(samples.words[rows])))
            readings.append(READINGS.index(decide(tested.distance[number], known)))
    return np.array(readings)


def weighted_auc(ranks: IntArray, same: BoolArray, weights: FloatArray) -> float:
    """From dense ranks, so that a thousand resamples need only one sort. Ties count half."""
    one, two = (np.bincount(ranks[kind], weights[kind], len(ranks)) for kind in (same, ~same))
    return float(two @ (np.cumsum(one) - one / 2) / (one.sum() * two.sum()))


def summarise(
    measure: str, lengths: tuple[int, int], samples: Samples, tested: HeldOut, readings: IntArray
) -> Performance:
    first, second = samples.author[tested.pairs].T
    same = first == second
    once = book_pair_weights(samples, tested.pairs)
    ranks = np.unique(tested.distance, return_inverse=True)[1]
    turned_away = readings == _TURNED_AWAY
    readings = np.where(turned_away, READINGS.index("unclear"), readings)

    def figures(weights: FloatArray) -> list[float]:
        shares = [
            np.bincount(readings[kind], weights[kind], len(READINGS)) / weights[kind].sum()
            for kind in (same, ~same)
        ]
        return [weighted_auc(ranks, same, weights), *np.ravel(shares)]

    def share_different(chosen: BoolArray) -> float:
        hits = readings[chosen] == READINGS.index("different")
        return float(np.average(hits, weights=once[chosen]))

    # A pair counts as often as its authors were drawn; an author drawn twice is not two authors.
    authors = len(samples.authors)
    draws = np.random.default_rng(0).multinomial(authors, [1 / authors] * authors, RESAMPLES)
    weightings = (once * drawn[first] * np.where(same, 1, drawn[second]) for drawn in draws)
    resampled = [figures(w) for w in weightings if w[same].any() and w[~same].any()]
    low, high = np.quantile(resampled, [0.025, 0.975], axis=0)
    auc, *shares = (
        Estimate(*map(float, row)) for row in zip(figures(once), low, high, strict=True)
    )
    return Performance(
        measure=measure,
        words=(lengths[0] or None, lengths[1] or None),
        same_author_pairs=round(once[same].sum()),
        different_author_pairs=round(once[~same].sum()),
        auc=auc,
        same_author=dict(zip(READINGS, shares[: len(READINGS)], strict=True)),
        different_authors=dict(zip(READINGS, shares[len(READINGS) :], strict=True)),
        turned_away=float(np.average(turned_away, weights=once)),
        by_author={
            name: AuthorRates(
                share_different(same & (first == author)) if author in first[same] else None,
                share_different(~same & ((first == author) | (second == author))),
            )
            for author, name in enumerate(samples.authors)
        },
    )
