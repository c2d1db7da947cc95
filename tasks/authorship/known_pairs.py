"""The distances of pairs of known authorship, and the thresholds and ratios that they set."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import scipy

from tasks.arrays import FloatArray, IntArray
from tasks.authorship.holdout import HeldOut, book_pair_weights
from tasks.authorship.samples import WHOLE, Samples
from tasks.authorship.space import reliability

PROMISED_SHARE = 0.05
# Known pairs are measured on a shelf that lacks some authors, which shifts them a little.
AIMED_AT = 0.8 * PROMISED_SHARE
_CONFIDENCE = 0.95
_NEWTON_STEPS = 12
PERCENTILES = np.arange(101)
# Averaged, since one percentile of a few dozen pairs jumps with a single book.
_AROUND_95, _AROUND_5 = slice(93, 98), slice(3, 8)
# An author, or a pair of authors, with many books counts for no more pairs than this.
_MOST_SAME_PAIRS, _MOST_DIFFERENT_PAIRS = 3, 9


@dataclass(frozen=True)
class Sample:
    """Known scores of one kind. Those of one author rise and fall together."""

    values: FloatArray
    weights: FloatArray
    independent: int
    """How many authors, or books, they come from."""

    def percentiles(self) -> FloatArray:
        order = np.argsort(self.values, kind="stable")
        weights = self.weights[order]
        ranks = (np.cumsum(weights) - weights / 2) / weights.sum()
        return np.interp(PERCENTILES / 100, ranks, self.values[order])

    def bound(self, share: float) -> float:
        """What that share of new values stay under, by Student's prediction interval."""
        count, mean = self.independent, np.average(self.values, weights=self.weights)
        if count < 2:
            return float(np.copysign(np.inf, share - 0.5))
        variance = np.average((self.values - mean) ** 2, weights=self.weights)
        spread = np.sqrt(variance * (count + 1) / (count - 1))
        return float(mean + scipy.special.stdtrit(count - 1, share) * spread)


def author_weights(first: IntArray, second: IntArray, weights: FloatArray) -> FloatArray:
    """The pairs' weights, lowered where an author, or two authors, have many."""
    cells = np.unique(first * (second.max(initial=0) + 1) + second, return_inverse=True)[1]
    most = np.where(first == second, _MOST_SAME_PAIRS, _MOST_DIFFERENT_PAIRS)
    return weights * np.minimum(1, most / np.bincount(cells, weights)[cells])


@dataclass(frozen=True)
class KnownPairs:
    """Every percentile of the distance for each kind of pair, at one level of `pair_noise`."""

    noise: float
    same: FloatArray
    different: FloatArray
    same_bound: float | None = None
    """What a new author's pairs rarely exceed. Without it, the percentiles decide."""
    different_bound: float | None = None
    """What two new authors rarely come under, where the pairs are too few for a percentile."""

    @classmethod
    def of(cls, same: Sample, different: Sample) -> "KnownPairs":
        """From a user's own texts, which are few."""
        ranks, bound = same.percentiles(), same.bound(1 - AIMED_AT)
        if same.independent * AIMED_AT >= 1:  # enough to show a long tail
            bound = max(bound, ranks[round(100 * (1 - AIMED_AT)) + 1])
        return cls(1, ranks, different.percentiles(), bound, different.bound(AIMED_AT / 2))

    @property
    def landmarks(self) -> FloatArray:
        """The four distances from which the thresholds follow."""
        same_end, different = self.same[_AROUND_95].mean(), self.different
        bound = max(same_end, self.same_bound or 0)
        nearest = np.fmin(different[1], self.different_bound or np.nan)
        return np.array([same_end, bound, nearest, different[_AROUND_5].mean()])

    def likelihood_ratio(self, distances: FloatArray, one: float, two: float) -> FloatArray:
        """How many times more usual each distance is for one author than for two.

        The pairs are worth `one` and `two` independent ones, and n pairs show at most n to 1.
        """
        known = np.concatenate([self.same[1:-1], self.different[1:-1]])
        middle, spread = known.mean(), max(known.std(), 1e-12)
        # Where the kinds do not overlap, the next pair of the other kind still might fall here.
        targets = np.repeat([(two + 1) / (two + 2), 1 / (one + 2)], len(known) // 2)
        design, fit = np.column_stack([np.ones(len(known)), (known - middle) / spread]), np.zeros(2)
        for _ in range(_NEWTON_STEPS):
            chances = scipy.special.expit(design @ fit)
            curvature = (design.T * chances * (1 - chances)) @ design + 1e-9 * np.eye(2)
            fit += np.linalg.solve(curvature, design.T @ (targets - chances))
        # Where one author's pairs lie no closer than two authors', the distance says nothing.
        logs = (fit[0] + fit[1] * (distances - middle) / spread) * (fit[1] < 0)
        return np.exp(np.clip(logs, -np.log(one + 1), np.log(two + 1)))

    @property
    def same_below(self) -> float:
        return float(_thresholds(*self.landmarks)[0])

    @property
    def different_above(self) -> float:
        return float(_thresholds(*self.landmarks)[1])


def thresholds(table: Sequence[KnownPairs], noise: FloatArray) -> tuple[FloatArray, FloatArray]:
    """`same_below` and `different_above` of `at_noise`, for many pairs."""
    levels, landmarks = [k.noise for k in table], np.array([k.landmarks for k in table])
    return _thresholds(*(np.interp(noise, levels, column) for column in landmarks.T))


def _thresholds(
    same_end: FloatArray, bound: FloatArray, different_1: FloatArray, different_5: FloatArray
) -> tuple[FloatArray, FloatArray]:
    """`same` is short of 99% of different-author pairs, and of the end of the same-author ones.

    It is the stricter threshold, since two authors of a kind that the shelf lacks come out close.
    `different` is past the bound on same-author pairs, and past the middle of any gap between the
    two kinds.
    """
    return np.minimum(different_1, same_end), np.maximum(bound, (same_end + different_5) / 2)


def pair_noise(words: IntArray) -> FloatArray:
    """How much the length correction magnifies the error of a pair with these two word counts."""
    return 1 / reliability(words).prod(axis=-1)


def tabulate(samples: Samples, held_out: HeldOut) -> list[KnownPairs]:
    """The known pairs at each length, longest first."""
    table = []
    lengths = samples.length[held_out.pairs]
    for length in reversed(samples.lengths):
        level = held_out.where((lengths == length).all(axis=1))
        first, second = np.sort(samples.author[level.pairs], axis=1).T
        same = first == second
        weights = book_pair_weights(samples, level.pairs)
        noise = np.average(pair_noise(samples.words[level.pairs]), weights=weights)
        weights = author_weights(first, second, weights)
        kinds = (Sample(level.distance[k], weights[k], 0).percentiles() for k in (same, ~same))
        # An author has too few pairs of whole books for a bound, and there the kinds leave a gap.
        bound = None
        if length != WHOLE:
            bound = rarely_exceeded(level.distance[same], weights[same], first[same])
        table.append(KnownPairs(float(noise), next(kinds), next(kinds), bound))
    return table


def at_noise(table: Sequence[KnownPairs], noise: float) -> KnownPairs:
    """Interpolate between the two nearest lengths; beyond the table, its end holds."""
    place = float(np.interp(noise, [level.noise for level in table], range(len(table))))
    low, high, share = table[int(place)], table[int(np.ceil(place))], place % 1
    return KnownPairs(
        noise,
        low.same + share * (high.same - low.same),
        low.different + share * (high.different - low.different),
        float(low.landmarks[1] + share * (high.landmarks[1] - low.landmarks[1])),
    )


def rarely_exceeded(values: FloatArray, weights: FloatArray, authors: IntArray) -> float:
    """The least value that, with 95% confidence, at most 4% of a new author's values exceed.

    A plain percentile is exceeded far more often. The high values come from the few authors who
    change their manner, so the sample is as small as the number of authors.
    """
    order = np.argsort(-values, kind="stable")
    own = (authors[order, None] == np.unique(authors)) * weights[order, None]
    count = own.shape[1]
    if count < 2:
        return float(values.max())
    shares = own.cumsum(axis=0) / own.sum(axis=0)
    error = shares.std(axis=1, ddof=1) / np.sqrt(count)
    margin = scipy.special.stdtrit(count - 1, _CONFIDENCE) * error
    too_many = shares.mean(axis=1) + margin > AIMED_AT
    return float(values[order][too_many.argmax()])
