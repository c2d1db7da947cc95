"""How alike any two stretches of a text are, beyond what their distance apart explains."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import sparse
from scipy.linalg import toeplitz

from tasks.arrays import FloatArray, IntArray, Matrix
from tasks.significance.recurrence.features import VIEWS, ViewedText
from tasks.significance.recurrence.theory import unit_bounds

_REACH = 0.45
"""How far an edge may move, as a share of its shorter block. Under half, so no block vanishes."""
_SCALES_AN_OCTAVE = 4
_NOISE = 1e-5


def unit_likeness(text: ViewedText, units: int) -> Matrix:
    """The likeness of each two units. Every view of the text has the same say in it."""
    bounds = unit_bounds(len(text), units)
    total = np.zeros((units, units), np.float32)
    for kind, sizes in VIEWS.items():
        scores = np.sqrt(text.count(kind, max(sizes), bounds).toarray())
        scores -= scores.mean(axis=0, dtype=np.float64)
        scores /= np.maximum(scores.std(axis=0), _NOISE)
        for size in sizes:
            rows = scores[:, :size]
            rows = rows / np.maximum(np.linalg.norm(rows, axis=1, keepdims=True), _NOISE)
            cosines = rows @ rows.T
            # Near things are alike: each entry loses the mean of all that lie as far apart.
            by_lag = [cosines.trace(lag) / (units - lag) for lag in range(units)]
            cosines -= toeplitz(np.array(by_lag, np.float32))
            if (spread := cosines.std()) > _NOISE:
                total += cosines / spread
    return total


class LikenessSums:
    """Sums of likeness between stretches of the ring. It serves any number of theories.

    A place is a number of units from the text's start, and may lie before it or past its end.
    """

    def __init__(self, of_units: Matrix) -> None:
        self.units = len(of_units)
        self._table = np.zeros((self.units + 1, self.units + 1))
        np.cumsum(of_units, axis=0, dtype=np.float64, out=self._table[1:, 1:])
        np.cumsum(self._table, axis=1, out=self._table)
        steps = np.arange(int(np.log2(self.units) * _SCALES_AN_OCTAVE) + 1)
        self._scales = np.unique(np.round(2 ** (steps / _SCALES_AN_OCTAVE)).astype(np.int64))
        self._moves = np.stack([self._moves_to_breaks(scale) for scale in self._scales])

    def within(self, starts: IntArray, ends: IntArray) -> FloatArray:
        """The sum over all pairs of units in each stretch."""
        return (
            self._before(starts, starts) + self._before(ends, ends) - 2 * self._before(starts, ends)
        )

    def within_union(self, starts: IntArray, ends: IntArray) -> FloatArray:
        """For each row, the sum over all pairs of units in its stretches taken together."""
        turns, places = np.divmod(np.hstack([starts, ends]), self.units)
        signs = np.hstack([-np.ones(starts.shape), np.ones(ends.shape)])
        # A union is a signed sum of the text's beginnings, the whole text among them.
        signs = np.column_stack([signs, (signs * turns).sum(axis=1)])
        places = np.column_stack([places, np.full(len(places), self.units)])
        rows = np.arange(len(places) + 1) * places.shape[1]
        weights = sparse.csr_array(
            (signs.ravel(), places.ravel(), rows), shape=(len(places), self.units + 1)
        )
        return (np.take_along_axis(weights @ self._table, places, axis=1) * signs).sum(axis=1)

    def sharpest_break(self, edges: IntArray, shorter_block: IntArray) -> IntArray:
        """The place near each edge where the text changes most."""
        scale = np.searchsorted(self._scales, shorter_block, side="right") - 1
        return edges + self._moves[scale, edges % self.units]

    def _moves_to_breaks(self, scale: int) -> IntArray:
        reach, side = int(scale * _REACH), max(scale // 2, 1)
        at = np.arange(-reach, self.units + reach)
        # The squared distance between the sums of the units on either side.
        apart = 2 * (self.within(at - side, at) + self.within(at, at + side))
        apart -= self.within(at - side, at + side)
        return sliding_window_view(apart, 2 * reach + 1).argmax(axis=1) - reach

    def _before(self, first: IntArray, second: IntArray) -> FloatArray:
        """The sum between all units before one place and all before another."""
        (turns_1, at_1), (turns_2, at_2) = (
            np.divmod(first, self.units),
            np.divmod(second, self.units),
        )
        whole = self._table[-1]
        return (
            self._table[at_1, at_2]
            + turns_1 * whole[at_2]
            + turns_2 * whole[at_1]
            + turns_1 * turns_2 * whole[-1]
        )
