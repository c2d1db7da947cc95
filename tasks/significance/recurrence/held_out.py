"""Which label does each stretch resemble, judged by text that lies well away from it?"""

import itertools
import math
from typing import NamedTuple

import numpy as np
from scipy import sparse

from tasks.arrays import FloatArray, IntArray
from tasks.significance.recurrence.features import VIEWS, ViewedText
from tasks.significance.recurrence.theory import block_bounds, unit_bounds

_SHORTEST_STRETCH = 100
_MOST_STRETCHES = 600
_PARTS_OF_A_LONE_BLOCK = 6
_TIE = 1e-12


class Resemblances(NamedTuple):
    resembles: IntArray
    """The nearest label, or -1 where there is no telling."""
    fit: FloatArray
    """Its own label's lead over the best other, with a typical stretch's as the unit. It grows
    with the root of the length, so that a short passage's noise does not pass for a misfit."""


def group_passages(lengths: IntArray, runs: IntArray) -> IntArray:
    """The first passage of each stretch, then the number of passages.

    A stretch is enough whole passages to be judged. None crosses a bound in `runs`.
    """
    wanted = _stretch_length(int(lengths.sum()))
    before = np.concatenate([[0], lengths.cumsum()])
    firsts = [runs]
    for start, end in itertools.pairwise(runs):
        words = before[end] - before[start]
        count = max(1, round(words / wanted))
        cuts = np.searchsorted(before, before[start] + np.arange(1, count) * words / count)
        firsts.append(cuts[before[cuts] < before[end]])
    return np.unique(np.concatenate(firsts))


def hold_out(text: ViewedText, bounds: IntArray, labels: IntArray) -> FloatArray:
    """How near each stretch is to each label's mean; NaN where the label has no text left.

    `bounds` are the stretches' in words, and `labels` theirs. The means are taken without the
    stretch's block and the nearer half of each neighbour. With less left out, the nearest text
    would be of another label, and with more, of its own: either way drift would sway the answer.
    A label's only block is held out a part at a time, which flatters it, since they share a theme.
    """
    folds = _folds(labels)
    edges, of_fold = bounds[folds], labels[folds[:-1]]
    middles = (edges[:-1] + edges[1:]) // 2
    counts = _ScaledCounts(text, np.union1d(bounds, middles))
    stretches, lengths = counts.between(bounds[:-1], bounds[1:]), np.diff(bounds)
    # Each fold, then its first half, then its second.
    starts = np.column_stack([edges[:-1], edges[:-1], middles]).ravel()
    ends = np.column_stack([edges[1:], middles, edges[1:]]).ravel()
    parts, sizes, mean = counts.between(starts, ends), ends - starts, counts.mean
    squares = parts.power(2).sum(axis=1) - 2 * sizes * (parts @ mean) + sizes**2 * (mean @ mean)
    tallies = np.column_stack([sizes > 0, sizes, sizes**2, squares])
    member = np.equal.outer(np.arange(labels.max() + 1), np.repeat(of_fold, 3)).astype(np.float64)
    all_sums, all_tallies = member[:, ::3] @ parts[::3], member[:, ::3] @ tallies[::3]

    scores = np.empty((len(labels), len(member)))
    for fold, (start, end) in enumerate(itertools.pairwise(folds)):
        # The fold and its neighbours go, and the neighbours' far halves come back.
        signs = {0: -1, -3: -1, 3: -1, -2: 1, 5: 1}
        rows = [3 * fold + step for step in signs if 0 <= 3 * fold + step < len(sizes)]
        change = member[:, rows] * [signs[row - 3 * fold] for row in rows]
        left = all_tallies + change @ tallies[rows]
        sums = all_sums + change @ parts[rows].toarray() - np.outer(left[:, 1], mean)
        means, norms = _label_means(sums, left, counts.noise)
        products = stretches[start:end] @ means.T / lengths[start:end, np.newaxis] - means @ mean
        scores[start:end] = products - norms / 2
    return scores


def judge(
    scores: FloatArray, bounds: IntArray, labels: IntArray
) -> tuple[Resemblances, Resemblances]:
    """The stretches and the blocks, from the stretches' scores."""
    lengths, firsts = np.diff(bounds), block_bounds(labels)[:-1]
    of_block = np.add.reduceat(lengths, firsts)
    means = np.add.reduceat(scores * lengths[:, np.newaxis], firsts) / of_block[:, np.newaxis]
    stretches, blocks = _judge(scores, lengths, labels), _judge(means, of_block, labels[firsts])
    known = stretches.fit[stretches.resembles >= 0]
    typical = float(np.median(np.abs(known))) if len(known) else 1
    return (
        Resemblances(stretches.resembles, stretches.fit / typical),
        Resemblances(blocks.resembles, blocks.fit / typical),
    )


def _judge(scores: FloatArray, lengths: IntArray, labels: IntArray) -> Resemblances:
    rows = np.arange(len(labels))
    known = np.where(np.isnan(scores), -np.inf, scores)
    others = known.copy()
    others[rows, labels] = -np.inf
    lead = scores[rows, labels] - others.max(axis=1)
    told = np.isfinite(lead) & (np.abs(lead) > _TIE)
    fit = np.where(told, lead, np.nan) * np.sqrt(lengths)
    return Resemblances(np.where(told, known.argmax(axis=1), -1), fit)


def _label_means(
    sums: FloatArray, tallies: FloatArray, noise: float
) -> tuple[FloatArray, FloatArray]:
    """Each label's mean, and its squared length as an endless text of that label would have it.

    A small label's mean holds more of its blocks' themes, which would push every block towards
    the largest label. Products between different blocks are free of that.
    """
    # For each label: its blocks, their words, and the squares of their lengths and of their sums.
    folds, words, word_squares, squares = tallies.T
    words = np.where(folds > 0, words, np.nan)
    total = (sums**2).sum(axis=1)
    pairs = np.where(folds > 1, words**2 - word_squares, np.nan)
    norms = np.where(folds > 1, (total - squares) / pairs, total / words**2 - noise / words)
    return sums / words[:, np.newaxis], norms


class _ScaledCounts:
    """Counts in units of their spread, in any span between two of `cuts`.

    Unlike the test's square roots, they add up, so stretches of any length can be compared.
    """

    def __init__(self, text: ViewedText, cuts: IntArray) -> None:
        units = unit_bounds(len(text), math.ceil(len(text) / _stretch_length(len(text))))
        self._cuts = np.union1d(cuts, units)
        says, columns = [], []
        for kind, sizes in VIEWS.items():
            columns.append(text.count(kind, max(sizes), self._cuts))
            ranks = np.arange(columns[-1].shape[1])
            says.append(sum((ranks < size) / np.sqrt(size) for size in sizes))
        self._counts = sparse.hstack(columns, format="csr", dtype=np.float64)
        say, rate = np.concatenate(says), self._counts.sum(axis=0) / len(text)
        squares = self.between(units[:-1], units[1:]).power(2).T @ (1 / np.diff(units))
        variance = np.maximum((squares - len(text) * rate**2) / (len(units) - 1), rate / 2)
        scale = np.sqrt(say / variance)
        self._counts.data *= scale[self._counts.indices]
        self.mean, self.noise = rate * scale, float(say.sum())
        """One word's mean, and its variance summed over the features."""

    def between(self, starts: IntArray, ends: IntArray) -> sparse.csr_array:
        first, last = np.searchsorted(self._cuts, starts), np.searchsorted(self._cuts, ends)
        pieces = np.concatenate([np.arange(*span) for span in zip(first, last, strict=True)])
        rows = np.concatenate([[0], np.cumsum(last - first)])
        shape = len(starts), len(self._cuts) - 1
        return sparse.csr_array((np.ones(len(pieces)), pieces, rows), shape=shape) @ self._counts


def _stretch_length(words: int) -> int:
    return max(_SHORTEST_STRETCH, words // _MOST_STRETCHES)


def _folds(labels: IntArray) -> IntArray:
    """The bounds, in stretches, of what is held out at one time."""
    bounds = block_bounds(labels)
    blocks = np.bincount(labels[bounds[:-1]])
    parts = [
        np.linspace(start, end, _PARTS_OF_A_LONE_BLOCK + 1).round().astype(np.int64)
        for start, end in itertools.pairwise(bounds)
        if blocks[labels[start]] == 1
    ]
    return np.unique(np.concatenate([bounds, *parts]))
