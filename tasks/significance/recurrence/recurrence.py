"""The test: where a theory's statistic falls among those of invented theories of its shape."""

from dataclasses import dataclass, field

import numpy as np

from tasks import defaults
from tasks.arrays import FloatArray, IntArray
from tasks.significance.limits import check_size
from tasks.significance.recurrence.features import ViewedText
from tasks.significance.recurrence.likeness import LikenessSums, unit_likeness
from tasks.significance.recurrence.theory import Ring

_STRETCH = 0.6
"""The standard deviation of the logarithm of the factor on a block's length."""
_EDGES_AT_ONCE = 200_000
_THEORIES_AT_ONCE = 500
_TIE = 1e-9


@dataclass(frozen=True, eq=False)
class RecurrenceResult:
    statistic: float
    """The likeness of separate blocks of one label, less that of blocks of different labels."""
    pvalue: float
    null_distribution: FloatArray = field(repr=False)
    """The statistic of each invented theory."""

    @property
    def p(self) -> float:
        return self.pvalue

    @property
    def significant(self) -> bool:
        return self.pvalue <= defaults.ALPHA


def run_recurrence(
    text: ViewedText, ring: Ring, n_resamples: int, rng: np.random.Generator
) -> RecurrenceResult:
    """Test one theory of `text`. Its ring must have enough blocks."""
    check_size(ring.units, n_resamples)
    return score_theory(LikenessSums(unit_likeness(text, ring.units)), ring, int(n_resamples), rng)


def score_theory(
    likeness: LikenessSums, ring: Ring, n_resamples: int, rng: np.random.Generator
) -> RecurrenceResult:
    """The same, for a text whose likeness is known."""
    observed = float(recurrence(likeness, ring, ring.edges[np.newaxis])[0])
    step = min(_THEORIES_AT_ONCE, _EDGES_AT_ONCE // len(ring.edges))
    counts = np.diff([*range(0, n_resamples, step), n_resamples])
    null = np.concatenate(
        [recurrence(likeness, ring, invent_edges(likeness, ring, count, rng)) for count in counts]
    )
    # Under the null the theory is one more draw, so it counts too, and p is never 0.
    reached = 1 + int(np.count_nonzero(null >= observed - _TIE))
    return RecurrenceResult(observed, reached / (1 + n_resamples), null)


def recurrence(likeness: LikenessSums, ring: Ring, edges: IntArray) -> FloatArray:
    """The statistic, with the ring's blocks starting at each row of `edges` in turn.

    No pair of units within one block is used, since those share a theme. A label with one block
    takes no part: an odd passage would make any two other labels look alike in themselves.
    """
    ends = np.column_stack([edges[:, 1:], edges[:, 0] + ring.units])
    lengths, inside = ends - edges, likeness.within(edges, ends)
    taking_part = np.isin(ring.labels, ring.recurring)
    # Stretches that tile the ring are summed at the cost of one.
    whole = (edges[:, :1], ends[:, -1:])
    across = likeness.within_union(
        *(whole if taking_part.all() else (edges[:, taking_part], ends[:, taking_part]))
    )
    pairs_across = lengths[:, taking_part].sum(axis=1) ** 2
    alike = []
    for label in ring.recurring:
        own = ring.labels == label
        total = likeness.within_union(edges[:, own], ends[:, own])
        pairs = lengths[:, own].sum(axis=1) ** 2
        across -= total
        pairs_across -= pairs
        separate = total - inside[:, own].sum(axis=1)
        alike.append(separate / (pairs - (lengths[:, own] ** 2).sum(axis=1)))
    return np.mean(alike, axis=0) - across / pairs_across


def invent_edges(
    likeness: LikenessSums, ring: Ring, count: int, rng: np.random.Generator
) -> IntArray:
    """Theories like the ring's, one to a row: the same blocks in the same order, placed by chance.

    Turning the ring keeps blocks that crowd together crowded. Their lengths vary too, or else a
    turn would often lay a regular theory back on itself. Each label keeps its share of the text.
    """
    spare = (ring.lengths - 1) * rng.lognormal(0, _STRETCH, (count, len(ring.edges)))
    for label in np.unique(ring.labels[ring.lengths > 1]):
        own = ring.labels == label
        spare[:, own] *= (ring.lengths[own] - 1).sum() / spare[:, own].sum(axis=1, keepdims=True)
    before = np.column_stack([np.zeros(count), spare[:, :-1].cumsum(axis=1)])
    turned = before + rng.uniform(0, ring.units, (count, 1))
    edges = turned.astype(np.int64) + np.arange(len(ring.edges))
    # Real theories put their edges at real breaks, such as chapters, which makes blocks more
    # distinct. Invented ones must have that advantage too.
    lengths = np.diff(edges, axis=1, append=edges[:, :1] + ring.units)
    return likeness.sharpest_break(edges, np.minimum(lengths, np.roll(lengths, 1, axis=1)))
