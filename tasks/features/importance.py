"""The features that set two clusters apart."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from tasks.arrays import BoolArray, FloatArray, Matrix

_BLOCK_VALUES = 1 << 22
# A mean difference under this share of the feature's largest value is rounding, not a difference.
_ROUNDING = 1e-12


class Feature(NamedTuple):
    name: str
    mean: float
    """Cluster True's mean minus cluster False's, averaged over the halves."""
    sd: float


def important_features(
    matrix: Matrix,
    labels: BoolArray,
    names: Sequence[str],
    rng: np.random.Generator,
    *,
    halves: int = 500,
    top: int = 12,
) -> list[Feature]:
    """Up to `top` features of each cluster, by falling mean, over random halves of the units.

    A half that misses a cluster has no difference and is left out. With one cluster, or with
    too few units for any half to hold both, the list is empty.
    """
    differences = _differences(matrix, np.asarray(labels, dtype=np.bool_), rng, halves)
    if differences.size == 0:
        return []
    mean, sd = differences.mean(axis=0), differences.std(axis=0)
    noise = _ROUNDING * np.abs(matrix).max(axis=0)
    order = np.argsort(-mean, kind="stable")
    above, below = order[(mean > noise)[order]], order[(mean < -noise)[order]]
    chosen = [*above[:top], *below[max(len(below) - top, 0) :]]
    return [Feature(names[column], float(mean[column]), float(sd[column])) for column in chosen]


def _differences(
    matrix: Matrix, labels: BoolArray, rng: np.random.Generator, halves: int
) -> FloatArray:
    """A row for each half that holds both clusters."""
    units = len(labels)
    values = matrix.astype(np.float64)
    step = max(_BLOCK_VALUES // max(units, 1), 1)
    blocks = [np.empty((0, matrix.shape[1]))]
    for done in range(0, halves, step):
        drawn = np.zeros((min(step, halves - done), units), dtype=np.bool_)
        for half in drawn:
            half[rng.choice(units, units // 2, replace=False)] = True
        ones = (drawn & labels).sum(axis=1, keepdims=True)
        both = ((ones > 0) & (ones < units // 2))[:, 0]
        weights = np.where(labels, 1 / ones[both], -1 / (units // 2 - ones[both]))
        blocks.append((weights * drawn[both]) @ values)
    return np.concatenate(blocks)
