"""The training step of the supervised methods."""

from typing import NamedTuple

import numpy as np

from tasks.arrays import BoolArray, FloatArray, IntArray, Matrix
from tasks.classify.batch import draw_units


class Training(NamedTuple):
    centroid_1: FloatArray
    centroid_2: FloatArray
    tested: IntArray
    """Every unit that was not drawn, in order."""


def train(matrix: Matrix, reference: BoolArray, share: float, rng: np.random.Generator) -> Training:
    """Draw training units from each text, and average them."""
    drawn = draw_units(reference, share, rng)
    tested = np.ones(len(reference), dtype=np.bool_)
    tested[drawn] = False
    from_2 = reference[drawn]
    return Training(
        matrix[drawn[~from_2]].mean(axis=0, dtype=np.float64),
        matrix[drawn[from_2]].mean(axis=0, dtype=np.float64),
        np.flatnonzero(tested),
    )
