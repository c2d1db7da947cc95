"""How much the wording changes at each boundary between the pieces of a text."""

from collections.abc import Sequence

import numpy as np
from scipy import sparse

from tasks.arrays import FloatArray, IntArray
from tasks.authorship.whitening import shrink, shrinking
from tasks.significance.seams.pieces import WordCounts

_PART_WORDS = 250
_AXES = 5
_REACH = 0.15
"""Text this share of the whole away from a boundary weighs 1/e of that beside it."""
_GROWTH = 1.3
"""At 1, a novel's first chapters came out on top too often: openings are unlike what follows."""
_TINY = 1e-9


class Jumps:
    """Boundary k lies before piece k. No label is looked at."""

    def __init__(self, text: WordCounts, bounds: IntArray) -> None:
        self.bounds, self.pieces = bounds, len(bounds) - 1
        self._products = _products(text, bounds)
        self._middles = (bounds[:-1] + bounds[1:]) / 2

    def curve(self) -> FloatArray:
        """The jump of each boundary from 1 on."""
        return np.array([self.of([at]) for at in range(1, self.pieces)])

    def of(self, seams: Sequence[int], skipped: Sequence[float] = ()) -> float:
        """The mean jump of rising `seams`, each between the two blocks that meet there.

        At each, `skipped` words are passed over. NaN if that leaves a side empty.
        """
        edges, jumps = [0, *seams, self.pieces], []
        for number, at in enumerate(seams):
            half = skipped[number] / 2 if len(skipped) else 0
            stop, start = np.searchsorted(self._middles, self.bounds[at] + np.array([-half, half]))
            jumps.append(self._between(slice(edges[number], stop), slice(start, edges[number + 2])))
        return float(np.mean(jumps))

    def _between(self, left: slice, right: slice) -> float:
        if left.start >= left.stop or right.start >= right.stop:
            return np.nan
        before, after = self._weights(left, left.stop), self._weights(right, right.start)
        across = before @ self._products[left, right] @ after / (before.sum() * after.sum())
        square = self._within(left, before) + self._within(right, after) - 2 * across
        # A distance between two small sides is less sure.
        return float(square * (1 / before.sum() + 1 / after.sum()) ** -_GROWTH)

    def _weights(self, side: slice, edge: int) -> FloatArray:
        away = np.abs(self.bounds[side.start : side.stop + 1] - self.bounds[edge])
        return np.abs(np.diff(np.exp(-away / (_REACH * self.bounds[-1]))))

    def _within(self, side: slice, weights: FloatArray) -> float:
        """The squared length of a side's mean, without the theme of any one piece."""
        products = self._products[side, side]
        if len(weights) == 1:
            return float(products[0, 0])
        pairs = np.outer(weights, weights)
        np.fill_diagonal(pairs, 0)
        return float((pairs * products).sum() / pairs.sum())


def _products(text: WordCounts, bounds: IntArray) -> FloatArray:
    """The mean inner product of two pieces' parts. Noise has no share in it."""
    sizes = np.diff(bounds)
    counts = np.maximum(2, -(-sizes // _PART_WORDS))
    piece = np.repeat(np.arange(len(sizes)), counts)
    number = np.arange(len(piece)) - (counts.cumsum() - counts)[piece]
    cuts = np.append(bounds[piece] + number * sizes[piece] // counts[piece], bounds[-1])
    lengths = np.diff(cuts)[:, None]
    # Most counts are 0 or 1, so this has about the same mean in a short part as in a long one.
    rows = np.sqrt(text.between(cuts[:-1], cuts[1:])) / lengths
    rows -= (lengths * rows).sum(axis=0) / bounds[-1]
    rows /= np.maximum(np.sqrt((lengths * rows**2).sum(axis=0) / bounds[-1]), _TINY)
    shares = sparse.csr_array((lengths[:, 0] / sizes[piece], (piece, np.arange(len(piece)))))

    # Whatever comes and goes from piece to piece, such as dialogue, is shrunk.
    steps = np.diff(shares @ rows, axis=0) / np.sqrt(1 / sizes[1:] + 1 / sizes[:-1])[:, None]
    _, spreads, axes = np.linalg.svd(steps, full_matrices=False)
    if len(spreads) > 2 * _AXES and spreads[_AXES] > _TINY:
        rows = shrink(rows, shrinking(axes[:_AXES], spreads[_AXES] / spreads[:_AXES]))
    rows /= np.maximum(np.linalg.norm(rows, axis=1, keepdims=True), 1)
    rows *= np.sqrt(text.features * _PART_WORDS / lengths)

    means, squared = shares @ rows, shares.power(2)
    products = means @ means.T
    # A block of one piece has only its own parts, which share a theme: take off the usual excess.
    inside = (products.diagonal() - squared @ (rows**2).sum(axis=1)) / (1 - squared.sum(axis=1))
    beside = np.average(products.diagonal(1), weights=np.minimum(sizes[1:], sizes[:-1]))
    np.fill_diagonal(products, inside - np.average(inside, weights=sizes) + beside)
    return products
