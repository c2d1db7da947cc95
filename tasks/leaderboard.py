"""How well a score tells pairs by two authors from pairs by one, where pairs share authors."""

from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.special import stdtrit

from tasks.arrays import BoolArray, FloatArray, IntArray


class Auc(NamedTuple):
    """The chance that a two-author pair scores higher than a one-author pair; its 95% interval."""

    auc: float = np.nan
    low: float = np.nan
    high: float = np.nan


def linked(count: int, links: list[tuple[int, int]]) -> IntArray:
    """A number for each of `count` texts, which texts share if a chain of links joins them."""
    ends = np.array(links, dtype=np.int64).reshape(-1, 2).T
    graph = coo_array((np.ones(len(links)), tuple(ends)), shape=(count, count))
    return np.asarray(connected_components(graph, directed=False)[1], dtype=np.int64)


def auc_with_interval(scores: FloatArray, different: BoolArray, authors: IntArray) -> Auc:
    """`authors` has a row for each pair, with a number for the author of each side.

    The interval holds every AUC that would make the one found likely, as Wilson's does for a
    share, so it keeps a width at an AUC of 1. The variance is Hanley and McNeil's for independent
    pairs, multiplied by how much shared authors add to it.
    """
    two, one = np.sort(scores[different]), np.sort(scores[~different])
    if not (len(one) and len(two)):
        return Auc()
    placed = np.where(different, _share_below(one, scores), 1 - _share_below(two, scores))
    auc = float(placed[different].mean())
    freedom = min(len(np.unique(authors[kind])) for kind in (different, ~different)) - 1
    if freedom < 1:
        return Auc(auc, 0.0, 1.0)
    size = np.where(different, len(two), len(one))
    influence = (placed - auc) / size
    # Few errors say little of how errors cluster. Until they do, an author's pairs are one pair.
    errors = min(auc, 1 - auc) * min(len(one), len(two))
    worst = _inflation(~different / size, authors)
    found = max(_inflation(influence, authors), 1.0)
    inflation = (errors * found + worst) / (errors + 1)
    reach = stdtrit(freedom, 0.975) ** 2 * inflation / (len(one) * len(two))

    def excess(true: float) -> float:
        shared = (len(one) + len(two) - 2) / 2 * ((1 - true) / (2 - true) + true / (1 + true))
        return float((auc - true) ** 2 - reach * true * (1 - true) * (1 + shared))

    inside = min(max(auc, 1e-9), 1 - 1e-9)
    low = brentq(excess, 0, inside) if auc > 0 else 0.0
    return Auc(auc, low, brentq(excess, inside, 1) if auc < 1 else 1.0)


def cllr(one: FloatArray, two: FloatArray) -> float:
    """The cost of the likelihood ratios of pairs by one author, and by two. NaN counts as 1."""
    if np.isnan(one).all() or np.isnan(two).all():
        return np.nan
    costs = (np.log2(1 + np.nan_to_num(ratios, nan=1)).mean() for ratios in (1 / one, two))
    return float(sum(costs) / 2)


def _share_below(ordered: FloatArray, scores: FloatArray) -> FloatArray:
    """A tie counts as half."""
    below = np.searchsorted(ordered, scores, "left") + np.searchsorted(ordered, scores, "right")
    return below / (2 * len(ordered))


def _inflation(values: FloatArray, authors: IntArray) -> float:
    """The sum of products of any two values whose pairs share an author, over that of squares."""
    first, second = np.sort(authors, axis=1).T
    apart = first != second
    by_author = np.bincount(np.r_[first, second[apart]], np.r_[values, values[apart]])
    # Pairs of the same two authors were counted once for each.
    _, both = np.unique(first[apart] * (second.max() + 1) + second[apart], return_inverse=True)
    together = np.square(by_author).sum() - np.square(np.bincount(both, values[apart])).sum()
    return float(together / squares) if (squares := np.square(values).sum()) else 1.0
