"""The test of a stated seam, and the search for seams where none is stated."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from tasks import defaults
from tasks.arrays import FloatArray
from tasks.significance.seams.jumps import Jumps

FEWEST_PLACES = math.ceil(1 / defaults.ALPHA)
_TIE = 1e-9
_APART = 2  # boundaries
_NEARLY = 0.8


class Peak(NamedTuple):
    """Places in the curve of jumps."""

    at: int
    first: int
    last: int
    """With `first`, how far the jumps around it stay nearly as great."""


def rank_theory(jumps: Jumps, seams: Sequence[int], gaps: Sequence[float] = ()) -> tuple[int, int]:
    """The theory's rank, and among how many: itself, and itself moved along by whole pieces.

    A seam that leaves the text's end comes in at its start. One seam thus meets every boundary.
    Where `gaps` words were left out at a seam, its rivals pass over as many, since a text drifts.
    """
    scores = {tuple(seams): jumps.of(seams)}
    for shift in range(1, jumps.pieces):
        moved = (np.array(seams) + shift) % jumps.pieces
        order = moved.argsort()
        rival = tuple(moved[order].tolist())
        if rival[0] and rival not in scores:
            scores[rival] = jumps.of(rival, [gaps[at] for at in order] if len(gaps) else ())
    found = np.array(list(scores.values()))
    return int((found >= found[0] - _TIE).sum()), int(np.isfinite(found).sum())


def peaks(curve: FloatArray) -> list[Peak]:
    """The jumps that are greater than their neighbours', the greatest first."""
    found = []
    for at in np.argsort(-curve, kind="stable").tolist():
        start = max(at - _APART, 0)
        if curve[at] > _TIE and start + curve[start : at + _APART + 1].argmax() == at:
            low = np.flatnonzero(np.concatenate([[True], curve < _NEARLY * curve[at], [True]])) - 1
            after = np.searchsorted(low, at)
            found.append(Peak(at, int(low[after - 1]) + 1, int(low[after]) - 1))
    return found
