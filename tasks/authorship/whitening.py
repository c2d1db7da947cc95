"""Cosines after the directions in which a shelf's parts scatter have been shrunk.

All works on inner products with the parts, so leaving authors out costs no pass over the features.
"""

from dataclasses import dataclass
from typing import TypeVar

import numpy as np
import scipy  # loads a subpackage at its first use, which a worker that only reads is spared

from tasks.arrays import FloatArray, IntArray, Matrix

RIDGE = 0.1
Rows = TypeVar("Rows", FloatArray, Matrix)


@dataclass(frozen=True)
class Side:
    """What centring and whitening take from some texts' inner products, and the lengths left."""

    shift: FloatArray
    explained: FloatArray
    norms: FloatArray

    def cosines(self, other: "Side", products: FloatArray) -> FloatArray:
        products = products - self.shift[:, None] - other.shift - self.explained.T @ other.explained
        return products / np.outer(self.norms, other.norms)


class Whitening:
    """The inverse of the kept parts' scatter plus a ridge, by the Woodbury identity.

    Each part scatters about the mean of its group. Texts are centred on the mean of all.
    """

    def __init__(self, gram: FloatArray, kept: IntArray, groups: IntArray) -> None:
        gram = gram[kept][:, kept]
        self._kept, self._groups, self._on_centre = kept, groups[kept], gram.mean(axis=1)
        scatter = deviations(deviations(gram, self._groups).T, self._groups)
        scatter[np.diag_indices_from(scatter)] += ridge(scatter)
        self._root = scipy.linalg.cholesky(scatter, lower=True, check_finite=False)

    def side(self, on_parts: FloatArray, squares: FloatArray) -> Side:
        """From texts' inner products with all the parts, and with themselves."""
        on_parts = on_parts[:, self._kept]
        along = deviations((on_parts - self._on_centre).T, self._groups)
        explained = scipy.linalg.solve_triangular(self._root, along, lower=True, check_finite=False)
        shift = on_parts.mean(axis=1) - self._on_centre.mean() / 2
        left = squares - 2 * shift - (explained**2).sum(axis=0)
        return Side(shift, explained, np.sqrt(np.maximum(left, 1e-12)))


def deviations(rows: FloatArray, groups: IntArray) -> FloatArray:
    """Each row less the mean of its group."""
    members = (groups[:, None] == np.unique(groups)).astype(np.float64)
    return rows - (members / members.sum(axis=0)) @ (members.T @ rows)


def ridge(scatter: FloatArray) -> float:
    return RIDGE * float(scatter.diagonal().mean()) + 1e-9


def shrinking(axes: Rows, kept: Rows) -> Rows:
    """Orthonormal `axes`, scaled so that `shrink` keeps these shares of what lies along them."""
    return axes * np.sqrt(1 - kept)[:, None]


def shrink(rows: Rows, axes: Rows) -> Rows:
    """Whitening along a few axes only, which can be stored without the parts that gave them."""
    return rows - rows @ axes.T @ axes
