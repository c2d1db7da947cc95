"""How often readings are right for authors whom the shelf has never seen.

For each two groups of authors, a shelf is made of the others: its features, its space, and, by
holding out two more at a time, its thresholds and limits. That shelf reads the two groups' pairs.
"""

import itertools
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from tasks.arrays import BoolArray, FloatArray, IntArray
from tasks.authorship.baseline import cosine_delta
from tasks.authorship.books import Book
from tasks.authorship.holdout import HeldOut, Measure, book_pair_weights, hold_out, whitened_cosine
from tasks.authorship.known_pairs import pair_noise
from tasks.authorship.reading import READINGS, decide_all
from tasks.authorship.samples import WHOLE, Samples
from tasks.authorship.shelf import FEWEST_AUTHORS, calibrate, checked_samples
from tasks.authorship.shelf_limits import of_another_kind

MEASURES: dict[str, Measure] = {"shelf": whitened_cosine, "cosine Delta": cosine_delta}
REPORTED_LENGTHS = ((WHOLE, WHOLE), (20_000, 20_000), (5_000, 5_000), (5_000, WHOLE))
FEWEST_TO_EVALUATE = FEWEST_AUTHORS + 2
RESAMPLES = 1000
_TURNED_AWAY = len(READINGS)
_SIDES: tuple[Literal["left", "right"], ...] = ("left", "right")

Folds = Sequence[tuple[int, ...]]


@dataclass(frozen=True)
class Interval:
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
    auc: Interval
    same_author: dict[str, Interval]
    different_authors: dict[str, Interval]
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
    unlike = (tested.coverage < limits.coverage) | (tested.order < limits.order)
    unlike |= samples.verse[tested.pairs] > limits.verse
    noise = pair_noise(samples.words[tested.pairs])
    readings = decide_all(tested.distance, noise, table, of_another_kind(*tested.remoteness.T))
    return np.where(unlike.any(axis=1), _TURNED_AWAY, readings)


def _wins(distance: FloatArray, weights: FloatArray, cells: IntArray, authors: int) -> FloatArray:
    """For each author and each two authors, the weight of rightly ordered pairs of pairs.

    A thousand resamples of the AUC then need no sorting. Ties count half.
    """
    order = np.argsort(distance)
    distance, weights, cells = distance[order], weights[order], cells[order]
    wins = np.zeros((authors, authors**2))
    for author in range(authors):
        own = cells == author * (authors + 1)
        below = np.append(0, weights[own].cumsum())
        closer = sum(below[np.searchsorted(distance[own], distance, side)] for side in _SIDES) / 2
        wins[author] = np.bincount(cells, weights * closer, authors**2)
    return wins


def summarise(
    measure: str, lengths: tuple[int, int], samples: Samples, tested: HeldOut, readings: IntArray
) -> Performance:
    first, second = samples.author[tested.pairs].T
    same = first == second
    once = book_pair_weights(samples, tested.pairs)
    turned_away = readings == _TURNED_AWAY
    readings = np.where(turned_away, READINGS.index("unclear"), readings)

    authors = len(samples.authors)
    cells, alone = first * authors + second, np.eye(authors, dtype=bool).ravel()
    wins = _wins(tested.distance, once, cells, authors)
    counts = np.array(
        [np.bincount(cells, once * (readings == r), authors**2) for r in range(len(READINGS))]
    )

    def figures(drawn: IntArray) -> list[float]:
        """A pair counts as often as its authors were drawn; one drawn twice is not two authors."""
        pairs = np.outer(drawn, drawn).ravel() * ~alone
        one, two = counts[:, alone] @ drawn, counts @ pairs
        if not (one.any() and two.any()):
            return []
        return [drawn @ wins @ pairs / (one.sum() * two.sum()), *one / one.sum(), *two / two.sum()]

    def share_different(chosen: BoolArray) -> float:
        hits = readings[chosen] == READINGS.index("different")
        return float(np.average(hits, weights=once[chosen]))

    draws = np.random.default_rng(0).multinomial(authors, [1 / authors] * authors, RESAMPLES)
    low, high = np.quantile(list(filter(None, map(figures, draws))), [0.025, 0.975], axis=0)
    found = figures(np.ones(authors, dtype=np.int64))
    auc, *shares = (Interval(*map(float, row)) for row in zip(found, low, high, strict=True))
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
